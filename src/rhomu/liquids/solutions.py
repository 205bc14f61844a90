"""A Mixture from the strength of a solution, or from its density or viscosity."""

from dataclasses import dataclass

import numpy as np
import pint

from rhomu.core.correlation import quiet_value
from rhomu.core.properties import MEASURES, Property
from rhomu.core.units import KINDS, Quantity, scalar_si
from rhomu.equations.arrays import Array, Mask, Values
from rhomu.equations.roots import roots
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.liquids.strengths import strength_unit
from rhomu.properties import DENSITY, VISCOSITY
from rhomu.text import parsing

# A mineral salt with less solvent than this leaves is a melt or a solid, and no solution. By mass; a judgement.
_STRONGEST_SALT = 0.94
# A pure liquid may miss a reading by this share and still be what was meant.
_END_SLACK = 1e-4


def solution(
    solute: str | Component,
    strength: str | Quantity | None = None,
    *,
    solvent: str | Component | Mixture = "water",
    at: Quantity | str = "20 °C",
    density: Quantity | str | None = None,
    viscosity: Quantity | str | None = None,
) -> Mixture:
    """A solution by its strength, or by its density or viscosity.

    Parameters
    ----------
    solute
        A name or a Component.
    strength
        Like "20 wt%", "40 % ABV", "2 mol/L" or "65 Brix". Volumes are those of the finished solution, as in the
        alcohol tables.
    solvent
        One liquid, or one mixture.
    at
        The temperature of the volumes, the density or the viscosity. US proof is always at 60 °F.
    density, viscosity
        A measured value, in place of the strength. A viscosity may be dynamic or kinematic.

    Returns
    -------
    Mixture
        The solute comes first.

    Raises
    ------
    RhomuError
        If no solution has that strength or value, or if two do.

    Examples
    --------
    >>> round(rhomu.solution("ethanol", "40 % ABV").strength("wt%"), 1)
    33.3
    """
    if sum(given is not None for given in (strength, density, viscosity)) != 1:
        raise RhomuError('Give one of a strength, a density and a viscosity: solution("ethanol", "40 % ABV").')
    dissolved = Component(solute)
    T = scalar_si(at, "temperature", "at")
    if not isinstance(solvent, Mixture):
        solvent = Mixture({solvent: 1.0}, "mole")
    if dissolved in solvent.components or np.ndim(solvent.M):
        raise RhomuError(f"The solvent must be one liquid or one mixture without {dissolved.name}. Set `solvent`.")
    series = _Dilutions(dissolved, solvent)
    if strength is not None:
        return series.holding(_of_strength(series, strength, T))
    if density is not None:
        return series.holding(_of_value(series, density, DENSITY, T))
    return series.holding(_of_value(series, viscosity, VISCOSITY, T))


@dataclass(frozen=True)
class _Dilutions:
    """All solutions of one solute in one solvent."""

    solute: Component
    solvent: Mixture

    def holding(self, w: Values) -> Mixture:
        """That with the mass fraction w of the solute."""
        fractions = {self.solute: w}
        for component, share in zip(self.solvent.components, self.solvent.mass_fractions, strict=True):
            fractions[component] = share * (1 - w)
        return Mixture(fractions, "mass")

    def grid(self, count: int) -> Array:
        """The mass fractions to search."""
        if self.solute.identity.is_mineral_salt:
            strongest = _STRONGEST_SALT
        else:
            strongest = 1.0
        return np.linspace(0.0, strongest, count)

    def in_range(self, property: Property, T: float, w: Array) -> Mask:
        _, in_range = self.holding(w).correlation(property).evaluate(T)
        return np.broadcast_to(in_range, w.shape)


def _of_strength(series: _Dilutions, strength: object, at: float) -> float:
    """The mass fraction of the solute at that strength."""
    solute = series.solute
    if isinstance(strength, pint.Quantity) and not np.ndim(strength.magnitude):
        strength = f"{float(strength.magnitude):.15e} {strength.units:~C}".replace("**", "^")
    if not isinstance(strength, str):
        raise RhomuError(f'The strength {quoted(strength)} has no unit. Write it like "20 wt%" or "2 mol/L".')
    amount, typed_unit = parsing.number_and_unit(strength)
    unit = strength_unit(typed_unit, solute)
    if amount < 0:
        raise RhomuError(f"The strength {quoted(strength)} is negative. Give zero or more.")
    if unit.counted == unit.per == "mass" and amount <= unit.factor:
        return amount / unit.factor
    T = unit.temperature(at)

    def reading(w: Array) -> Values:
        mixture = series.holding(w)

        def density() -> Values:
            return quiet_value(mixture.correlation(DENSITY), T)

        return unit.of(solute, w=w, x=mixture.mole_fractions[0], density=density, T=T)

    found = roots(reading, amount, series.grid(41))
    if len(found):
        return float(found[0]) if amount else 0.0
    ends = series.grid(2)
    _, of_strongest = np.asarray(reading(ends))
    if abs(of_strongest / amount - 1) < _END_SLACK:
        return float(ends[-1])
    raise RhomuError(f"No solution of {solute.name} is as strong as {quoted(strength)}. Check the number and its unit.")


def _of_value(series: _Dilutions, given: object, property: Property, T: float) -> float:
    """The mass fraction of the solute at which a property has that value."""
    kind = property.kind_of(given)
    target = scalar_si(given, kind, property)
    name = series.holding(0.5).name

    def value(w: Array) -> Array:
        mixture = series.holding(w)
        own = quiet_value(mixture.correlation(property), T)
        if MEASURES[kind].is_per_density:
            own = own / quiet_value(mixture.correlation(DENSITY), T)
        return np.asarray(own)

    grid = series.grid(401)
    found = roots(value, target, grid)
    if not len(found):
        ends = series.grid(2)
        misses = np.abs(value(ends) / target - 1)
        if np.nanmin(misses) < _END_SLACK:
            return float(ends[np.nanargmin(misses)])
        reached = _preferring(value(grid), series.in_range(property, T, grid))
        raise RhomuError(
            f"No strength of {name} has the {property} {quoted(given)} at {T:.5g} K: "
            f"it runs from {np.nanmin(reached):.5g} to {np.nanmax(reached):.5g} {KINDS[kind].printed}. "
            "Check the value, its unit and `at`."
        )
    found = _preferring(found, series.in_range(property, T, found))
    if len(found) > 1:
        listed = " and ".join(f"{100 * w:.1f} wt%" for w in found)
        raise RhomuError(
            f"{name} has the {property} {quoted(given)} at {listed}. Give the one that you mean as the strength."
        )
    return float(found[0])


def _preferring(values: Array, in_range: Mask) -> Array:
    """Those in range, or all where none is."""
    if in_range.any():
        return values[in_range]
    return values
