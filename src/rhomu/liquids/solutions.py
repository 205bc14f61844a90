"""A Mixture from the strength of a solution, or from its density or viscosity."""

from collections.abc import Callable

import numpy as np
import pint

from rhomu.core.properties import MEASURES, Property
from rhomu.core.units import KINDS, Quantity, scalar_si
from rhomu.equations.arrays import Array, Values
from rhomu.equations.roots import roots
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.liquids.strengths import strength_unit
from rhomu.properties import DENSITY, VISCOSITY
from rhomu.text import parsing


def solution(
    solute: str | Component,
    strength: str | Quantity | None = None,
    *,
    solvent: str | Component | Mixture = "water",
    at: object = "20 °C",
    density: object = None,
    viscosity: object = None,
) -> Mixture:
    """A solution by its strength, like "40 % ABV", "2 mol/L" or "65 Brix", or by its density or viscosity at `at`.

    Volumes are those of the finished solution at `at`, as in the alcohol tables. US proof is at 60 °F.
    """
    if sum(given is not None for given in (strength, density, viscosity)) != 1:
        raise RhomuError('Give one of a strength, a density and a viscosity: solution("ethanol", "40 % ABV").')
    dissolved, T = Component(solute), scalar_si(at, "temperature", "at")
    medium = solvent if isinstance(solvent, Mixture) else Mixture({solvent: 1.0}, "mole")
    if dissolved in medium.components or np.ndim(medium.M):
        raise RhomuError(f"The solvent must be one liquid or one mixture without {dissolved.name}. Set `solvent`.")
    shares = dict(zip(medium.components, medium.mass_fractions, strict=True))

    def holding(w: Values) -> Mixture:
        return Mixture({dissolved: w, **{c: share * (1 - w) for c, share in shares.items()}}, "mass")

    if strength is not None:
        return holding(_of_strength(holding, dissolved, strength, T))
    if density is not None:
        return holding(_of_value(holding, dissolved, density, DENSITY, T))
    return holding(_of_value(holding, dissolved, viscosity, VISCOSITY, T))


def _grid(solute: Component, count: int) -> Array:
    """The mass fractions to search. A mineral salt with next to no solvent is a melt or a solid, and no solution."""
    is_mineral_salt = "." in (solute.smiles or "") and not solute.identity.is_organic_salt
    return np.linspace(0.0, 0.94 if is_mineral_salt else 1.0, count)


def _of_strength(holding: Callable[[Values], Mixture], solute: Component, strength: object, at: float) -> float:
    if isinstance(strength, pint.Quantity) and not np.ndim(strength.magnitude):
        strength = f"{float(strength.magnitude):.15e} {strength.units:~C}".replace("**", "^")
    if not isinstance(strength, str):
        raise RhomuError(f'The strength {quoted(strength)} has no unit. Write it like "20 wt%" or "2 mol/L".')
    amount, typed = parsing.number_and_unit(strength)
    unit = strength_unit(typed, solute)
    if amount < 0:
        raise RhomuError(f"The strength {quoted(strength)} is negative. Give zero or more.")
    if unit.counted == unit.per == "mass" and amount <= unit.factor:
        return amount / unit.factor
    T = unit.temperature(at)

    def reading(w: Array) -> Values:
        mixture = holding(w)
        return unit.of(solute, w, mixture.mole_fractions[0], lambda: mixture.correlation(DENSITY).evaluate(T)[0], T)

    found = roots(reading, amount, _grid(solute, 41))
    if len(found):
        return float(found[0]) if amount else 0.0
    ends = _grid(solute, 2)
    if abs(np.asarray(reading(ends))[1] / amount - 1) < 1e-4:
        return float(ends[1])
    raise RhomuError(f"No solution of {solute.name} is as strong as {quoted(strength)}. Check the number and its unit.")


def _of_value(
    holding: Callable[[Values], Mixture], solute: Component, given: object, property: Property, T: float
) -> float:
    kind = property.kind_of(given)
    target, name = scalar_si(given, kind, property), holding(0.5).name

    def value(w: Array) -> Values:
        mixture = holding(w)
        own = mixture.correlation(property).evaluate(T)[0]
        return MEASURES[kind].from_property(own, lambda: mixture.M, lambda: mixture.correlation(DENSITY).evaluate(T)[0])

    grid = _grid(solute, 401)
    found = roots(value, target, grid)
    if not len(found):
        # Within its uncertainty, a pure end's own value may lie just outside.
        ends = np.abs(np.asarray(value(grid[[0, -1]])) / target - 1)
        if np.nanmin(ends) < 1e-4:
            return float(grid[[0, -1]][np.nanargmin(ends)])
        inside = holding(grid).correlation(property).evaluate(T)[1]
        reached = np.asarray(value(grid))[np.asarray(inside) if np.any(inside) else slice(None)]
        raise RhomuError(
            f"No strength of {name} has the {property} {quoted(given)} at {T:.5g} K: "
            f"it runs from {np.nanmin(reached):.5g} "
            f"to {np.nanmax(reached):.5g} {KINDS[kind].printed}. Check the value, its unit and `at`."
        )
    sound = found[np.broadcast_to(holding(found).correlation(property).evaluate(T)[1], found.shape)]
    if len(found := sound if len(sound) else found) > 1:
        listed = " and ".join(f"{100 * w:.1f} wt%" for w in found)
        raise RhomuError(
            f"{name} has the {property} {quoted(given)} at {listed}. Give the one that you mean as the strength."
        )
    return float(found[0])
