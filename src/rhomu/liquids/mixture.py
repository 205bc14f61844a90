"""A mixture of components."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from rhomu import limits
from rhomu.bank.compression import general_compression
from rhomu.chemistry.identity import of_blend
from rhomu.core import registry
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import DENSITY, Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import scalar_si, to_si
from rhomu.equations.elementary import Fractions, Values, average, reweighted
from rhomu.errors import NotApplicable, RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.liquids.liquid import Liquid
from rhomu.liquids.strengths import strength_unit

BASES = ("mole", "mass", "volume")


class Mixture(Liquid):
    """Components with their fractions, which add up to 1 or to 100 and may be arrays.

    `basis` is "mole", "mass" or "volume". Volumes are those of the pure liquids before mixing, measured `at`.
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
        components = tuple(key if isinstance(key, Component) else Component(key) for key in fractions)
        if len(set(components)) < len(components):
            twice = next(c for c in components if components.count(c) > 1)
            raise RhomuError(f"{twice.name} is in the mixture twice, under two names. Add its fractions together.")
        x = _normalised([to_si(value, "number") for value in fractions.values()])
        if basis == "volume":
            T = scalar_si(at, "temperature", "at")
            x = reweighted(x, [c.correlation("density").si(T) for c in components])
        if basis != "mole":
            x = reweighted(x, [1 / c.M for c in components])
        for fraction in x:
            if isinstance(fraction, np.ndarray):
                fraction.flags.writeable = False
        self._fill(components, tuple(x))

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
        return tuple(line for component in self.components for line in component.interpretations)

    @property
    def M(self) -> Values:
        return average(self.mole_fractions, [c.M for c in self.components])

    @property
    def mass_fractions(self) -> tuple[Values, ...]:
        """In the order of `components`, as `mole_fractions` is."""
        return tuple(reweighted(self.mole_fractions, [c.M for c in self.components]))

    def strength(self, unit: str, solute: str | Component | None = None, *, at: object = "20 °C") -> Values:
        """How much of `solute` it holds, as a number in a unit that rhomu.solution takes, such as "% ABV" or "mol/L".

        Without `solute`, it is the one component that is not water, or else the first.
        """
        keys = [c.identity for c in self.components]
        others = [index for index, c in enumerate(self.components) if c.smiles != "O"]
        if solute is None and len(self.components) > 2:
            raise RhomuError(
                f"Say which of {self.name} the strength is of: strength({unit!r}, {self.components[0].name!r})."
            )
        if solute is not None and Component(solute).identity not in keys:
            raise RhomuError(f"{quoted(solute)} is not in {self.name}. Name one of its components.")
        index = (others or [0])[0] if solute is None else keys.index(Component(solute).identity)
        measure = strength_unit(unit, self.components[index])
        T = measure.temperature(scalar_si(at, "temperature", "at"))
        w, x = self.mass_fractions[index], self.mole_fractions[index]
        return measure.of(self.components[index], w, x, lambda: self.correlation(DENSITY).si(T), T)

    def anchored(
        self, T: object, *, density: object = None, viscosity: object = None, kinematic_viscosity: object = None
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
            T, density=density, viscosity=viscosity, kinematic_viscosity=kinematic_viscosity
        )

    def with_constants(self, published: str, /) -> Mixture:
        """A new Mixture of the same mole fractions, with a published set of constants for each component."""
        return _assembled(tuple(c.with_constants(published) for c in self.components), self.mole_fractions)

    def _fill(self, components: tuple[Component, ...], x: tuple[Values, ...]) -> None:
        name = " + ".join(c.name for c in components[:8]) + f" + {len(components) - 8} more" * (len(components) > 8)
        self.__dict__.update(components=components, mole_fractions=x, name=name, _cache={})

    def _unblended(self) -> tuple[Sequence[Component], Fractions]:
        shares: dict[Component, Values] = defaultdict(float)
        for component, x in zip(self.components, self.mole_fractions, strict=True):
            for part, share in zip(*component._unblended(), strict=True):
                shares[part] = shares[part] + share * x
        return list(shares), list(shares.values())

    def _own_compression(self, property: Property) -> Compression:
        try:
            result: Compression = super()._bound(property, registry.method("excess")).compression
            return result
        except NotApplicable:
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
            whole = super()._bound(property, strategy)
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

    def _correlation(self, property: Property, strategy: PropertyMethod, curve: Curve, *state: Any) -> Correlation:
        return super()._correlation(property, strategy, curve, self.mole_fractions)


def _assembled(components: tuple[Component, ...], x: tuple[Values, ...]) -> Mixture:
    mixture = object.__new__(Mixture)
    mixture._fill(components, x)
    return mixture


def _normalised(fractions: list[Values]) -> list[Values]:
    try:
        total = sum(fractions[1:], fractions[0])
    except ValueError:
        raise RhomuError("The arrays of fractions do not broadcast together. Give them one length.") from None
    # 1 - 0.9 - 0.1 is slightly negative in floating point.
    if any(np.any(x < -1e-12) for x in fractions):
        raise RhomuError("A fraction is negative. Give each between 0 and 1.")
    off = [np.abs(total / whole - 1) > 0.0101 for whole in (1.0, 100.0)]
    if off[0].any() and off[1].any():
        worst = np.asarray(total)[off[0]].flat[0]
        raise RhomuError(f"The fractions add up to {worst:.6g}. Make them add up to 1, or to 100.")
    return [np.maximum(x, 0.0) / total if np.ndim(total) else max(x, 0.0) / total for x in fractions]


AnyLiquid: TypeAlias = Component | Mixture


def unblended(liquid: AnyLiquid) -> AnyLiquid:
    """With each named blend in it replaced by its components."""
    components, x = liquid._unblended()
    return _assembled(tuple(components), tuple(x)) if any(c.identity.blend for c in liquid.components) else liquid
