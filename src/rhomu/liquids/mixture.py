"""A mixture of components."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from rhomu import limits
from rhomu.bank.corresponding_states import general_compression
from rhomu.chemistry.identity import Identity, of_blend
from rhomu.chemistry.substance import is_water
from rhomu.core import registry
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import PROPERTIES, Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import scalar_si, to_si
from rhomu.equations.arrays import Fractions, Values, average, normalised, reweighted
from rhomu.errors import NotApplicable, RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.liquids.composition import Composition, is_made_of_parts
from rhomu.liquids.liquid import Liquid
from rhomu.liquids.strengths import strength_unit
from rhomu.properties import DENSITY

BASES = ("mole", "mass", "volume")
_NO_BROADCAST = "The arrays of fractions do not broadcast together. Give them one length."


class Mixture(Liquid):
    """Liquids with their fractions, which add up to 1 or to 100 and may be arrays.

    Each liquid is a name, a Component or another Mixture. One that occurs twice has its fractions added.
    `basis` is "mole", "mass" or "volume". Volumes are those of the liquids before mixing, measured `at`.
    """

    kind = "mixture"
    components: tuple[Component, ...]
    mole_fractions: tuple[Values, ...]

    def __init__(self, fractions: Mapping[Any, Any], basis: str | None = None, *, at: object = "20 °C") -> None:
        if not isinstance(fractions, Mapping) or not fractions:
            raise RhomuError('Give the fractions by liquid: Mixture({"water": 0.6, "ethanol": 0.4}, basis="mass").')
        if not isinstance(basis, str) or basis not in BASES:
            raise RhomuError(f'Say what the fractions are: basis="mole", "mass" or "volume", not {quoted(basis)}.')
        limits.check_components(len(fractions))
        liquids = [key if isinstance(key, Component | Mixture) else Component(key) for key in fractions]
        given = _checked_fractions([to_si(value, "number") for value in fractions.values()])
        try:
            merged = _merged(liquids, _as_mole_fractions(liquids, given, basis, at))
        except RhomuError:
            raise
        except ValueError:
            raise RhomuError(_NO_BROADCAST) from None
        limits.check_components(len(merged))
        self._fill(tuple(merged), tuple(merged.values()))
        self.__dict__["_interpretations"] = tuple(line for liquid in liquids for line in liquid.interpretations)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mixture) or set(self.components) != set(other.components):
            return False
        theirs = dict(zip(other.components, other.mole_fractions, strict=True))
        pairs = [(x, theirs[c]) for c, x in zip(self.components, self.mole_fractions, strict=True)]
        return all(np.shape(a) == np.shape(b) and np.allclose(a, b, 1e-12, 0, equal_nan=True) for a, b in pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self.components))

    def __repr__(self) -> str:
        fractions = {c.name: x for c, x in zip(self.components, self.mole_fractions, strict=True)}
        return f"Mixture({fractions}, basis='mole')" + "".join(f"  # {line}" for line in self.interpretations)

    @property
    def interpretations(self) -> tuple[str, ...]:
        of_components = [line for component in self.components for line in component.interpretations]
        # A name that was merged with another is among the given ones alone.
        return tuple(dict.fromkeys([*of_components, *self.__dict__.get("_interpretations", ())]))

    @property
    def M(self) -> Values:
        return average(self.mole_fractions, self._molar_masses)

    @property
    def mass_fractions(self) -> tuple[Values, ...]:
        """In the order of `components`, as `mole_fractions` is."""
        return tuple(reweighted(self.mole_fractions, self._molar_masses))

    @cached_property
    def _molar_masses(self) -> list[float]:
        """A component that it never holds need not have one."""
        pairs = zip(self.components, self.mole_fractions, strict=True)
        return [component.M if np.any(x) else 0.0 for component, x in pairs]

    def strength(self, unit: str, solute: str | Component | None = None, *, at: object = "20 °C") -> Values:
        """How much of `solute` it holds, as a number in a unit that rhomu.solution takes, such as "% ABV" or "mol/L".

        Without `solute`, it is the one substance that is not water, or else the first.
        """
        mixture = self._holding(solute)
        substance = mixture._only_solute(unit) if solute is None else Component(solute)
        places = [place for place, each in enumerate(mixture.components) if each.identity == substance.identity]
        measure = strength_unit(unit, substance)
        T = measure.temperature(scalar_si(at, "temperature", "at"))

        def density() -> Values:
            return self.correlation(DENSITY).si(T)

        w = mixture.mass_fractions
        return measure.of(
            mixture.components[places[0]],
            sum(w[place] for place in places),
            sum(mixture.mole_fractions[place] for place in places),
            density,
            T,
        )

    def _holding(self, solute: str | Component | None) -> Mixture:
        """Itself, or else its parts, whichever has the solute among its components."""
        if solute is None:
            return self
        for mixture in (self, self._parts):
            if Component(solute).identity in [component.identity for component in mixture.components]:
                return mixture
        raise RhomuError(f"{quoted(solute)} is not in {self.name}. Name one of its components.")

    def _only_solute(self, unit: str) -> Component:
        if len({component.identity for component in self.components}) > 2:
            raise RhomuError(
                f"Say which of {self.name} the strength is of: strength({unit!r}, {self.components[0].name!r})."
            )
        others = [component for component in self.components if not is_water(component)]
        return (others or self.components)[0]

    def anchored(
        self,
        T: object,
        *,
        density: object = None,
        viscosity: object = None,
        kinematic_viscosity: object = None,
        **others: object,
    ) -> Component:
        """This one composition as a Component, whose curves are scaled to pass through what you measured at T."""
        if np.ndim(self.M) or any(c.overrides or c.anchors for c in self.components):
            raise RhomuError(
                "Anchor a mixture of one composition, whose components have no anchors or constants of their own."
            )
        masses = [(float(w), c.identity) for w, c in zip(self.mass_fractions, self.components, strict=True) if w]
        listed = " + ".join(f"{100 * w:.6g} % {identity.name}" for w, identity in masses)
        blend = replace(
            of_blend(self.name, masses, f"{listed} by mass"), key=" + ".join(f"{w:.9f}*{i.key}" for w, i in masses)
        )
        return Component(blend).anchored(
            T, density=density, viscosity=viscosity, kinematic_viscosity=kinematic_viscosity, **others
        )

    def with_constants(self, published: str, /) -> Mixture:
        """A new Mixture of the same mole fractions, with a published set of constants for each component."""
        return _assembled(tuple(c.with_constants(published) for c in self.components), self.mole_fractions)

    def _fill(self, components: tuple[Component, ...], x: tuple[Values, ...]) -> None:
        name = " + ".join(c.name for c in components[:8]) + f" + {len(components) - 8} more" * (len(components) > 8)
        self.__dict__.update(components=components, mole_fractions=x, name=name, _cache={})

    @cached_property
    def _composition(self) -> Composition:
        return Composition(self.components)

    @cached_property
    def _parts(self) -> Mixture:
        """The same liquid with each blend in it replaced by its parts."""
        if not any(map(is_made_of_parts, self.components)):
            return self
        return _assembled(self._composition.components, tuple(self._composition.fractions(self.mole_fractions)))

    def _unblended(self) -> tuple[Sequence[Component], Fractions]:
        shares: dict[Identity, Values] = defaultdict(float)
        substances: dict[Identity, Component] = {}
        for component, x in zip(self.components, self.mole_fractions, strict=True):
            for part, share in zip(*component._unblended(), strict=True):
                substances.setdefault(part.identity, part)
                shares[part.identity] = shares[part.identity] + share * x
        return list(substances.values()), list(shares.values())

    def _own_compression(self, property: Property) -> Compression:
        for strategy in registry.ranked(property, late=False):
            if strategy.lends_compression:
                with suppress(NotApplicable):
                    return self._bound_whole(property, strategy).compression
        return general_compression(self.components, property)

    def _present(self) -> Mixture:
        """The mixture without the components that it never holds."""
        kept = [(c, x) for c, x in zip(self.components, self.mole_fractions, strict=True) if np.any(x)]
        return _assembled(*zip(*kept, strict=True)) if 0 < len(kept) < len(self.components) else self

    def _default(self, property: str) -> Any:
        present = self._present()
        return super()._default(property) if present is self else present._default(property)

    def _bound(self, property: str, strategy: PropertyMethod) -> Any:
        present = self._present()
        # A mixing rule is the same without the absent components, and is then free of their limits.
        try:
            whole = self._bound_whole(property, strategy)
        except NotApplicable:
            if present is self:
                raise
            return present._bound(property, strategy)
        if present is not self and strategy.reaches_pure_ends:
            try:
                return present._bound(property, strategy)
            except NotApplicable:
                pass
        return whole

    def _bound_whole(self, property: str, strategy: PropertyMethod) -> Correlation:
        """A method sees the parts of a blend, unless the user's parameters are for the components as written."""
        as_written: Callable[[], Correlation] = partial(super()._bound, property, strategy)
        if self._parts is self:
            return as_written()
        by_parts = partial(self._bound_to_parts, PROPERTIES[property], strategy)
        first, second = (as_written, by_parts) if strategy.has_parameters() else (by_parts, as_written)
        try:
            return first()
        except NotApplicable as refusal:
            try:
                return second()
            except NotApplicable:
                raise refusal from None

    def _bound_to_parts(self, property: Property, strategy: PropertyMethod) -> Correlation:
        of_parts = Liquid._bound(self._parts, property, strategy)
        curve = self._composition.recomposition(property).of(of_parts.curve)
        for place, scale in self._composition.anchor_scales(property).items():
            anchored = f"the share of {self.components[place].name} scaled by {scale:.5g} to your measurement"
            curve = replace(curve, source=f"{curve.source}; {anchored}")
        return self._correlation(property, strategy, curve)

    def _correlation(self, property: Property, strategy: PropertyMethod, curve: Curve, *state: Any) -> Correlation:
        return super()._correlation(property, strategy, curve, self.mole_fractions)


def _assembled(components: tuple[Component, ...], x: tuple[Values, ...]) -> Mixture:
    mixture = object.__new__(Mixture)
    mixture._fill(components, x)
    return mixture


def part_of(mixture: Mixture, places: Sequence[int], amounts: Fractions | None = None) -> Mixture:
    """Some of its components, in the proportions that they have in it, or in these moles of every component."""
    amounts = mixture.mole_fractions if amounts is None else amounts
    components = tuple(mixture.components[place] for place in places)
    return _assembled(components, tuple(normalised([amounts[place] for place in places])))


def _checked_fractions(fractions: list[Values]) -> list[Values]:
    try:
        total = sum(fractions[1:], fractions[0])
    except ValueError:
        raise RhomuError(_NO_BROADCAST) from None
    # 1 - 0.9 - 0.1 is slightly negative in floating point.
    if any(np.any(x < -1e-12) for x in fractions):
        raise RhomuError("A fraction is negative. Give each between 0 and 1.")
    off = [np.abs(total / whole - 1) > 0.0101 for whole in (1.0, 100.0)]
    if off[0].any() and off[1].any():
        worst = np.asarray(total)[off[0]].flat[0]
        raise RhomuError(f"The fractions add up to {worst:.6g}. Make them add up to 1, or to 100.")
    return [np.maximum(x, 0.0) / total if np.ndim(total) else max(x, 0.0) / total for x in fractions]


AnyLiquid: TypeAlias = Component | Mixture


def _as_mole_fractions(liquids: Sequence[AnyLiquid], given: Fractions, basis: str, at: object) -> Fractions:
    if basis == "mole":
        return given
    # One that is absent need not have a density or a molar mass.
    is_present = [bool(np.any(fraction)) for fraction in given]
    T = scalar_si(at, "temperature", "at")
    moles_per_unit: list[Values] = []
    for liquid, present in zip(liquids, is_present, strict=True):
        if not present:
            moles_per_unit.append(1.0)
        elif basis == "mass":
            moles_per_unit.append(1 / liquid.M)
        else:
            moles_per_unit.append(liquid.correlation(DENSITY).si(T) / liquid.M)
    return reweighted(given, moles_per_unit)


def _merged(liquids: Sequence[AnyLiquid], x: Fractions) -> dict[Component, Values]:
    """The mole fraction of each component of these liquids, all of one shape."""
    merged: dict[Component, Values] = {}
    for liquid, fraction in zip(liquids, x, strict=True):
        for component, share in zip(liquid.components, liquid.mole_fractions, strict=True):
            merged[component] = merged.get(component, 0.0) + fraction * share
    shape = np.broadcast_shapes(*map(np.shape, merged.values()))
    if not shape:
        return {component: float(fraction) for component, fraction in merged.items()}
    # These views are read-only, as a Mixture is.
    return {component: np.broadcast_to(fraction, shape) for component, fraction in merged.items()}
