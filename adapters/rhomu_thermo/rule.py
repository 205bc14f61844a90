"""rhomu's mixing rule inside a simulation. It covers what it knows; the rest mix in by the host's values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from operator import truediv
from typing import NamedTuple, TypeAlias

from rhomu import Component, Mixture, NotApplicable, PropertyMethod, RhomuError
from rhomu.method_bases.unknowns import NEGLIGIBLE_SHARE, SMALL_SHARE
from rhomu.plugin import ATMOSPHERE, NOTICES, Continued, Correlation, FixedComposition, Property, is_solute
from rhomu_thermo.host import PureModel, is_chosen
from rhomu_thermo.pure import PureProperty, label

# The host's value for a chemical by its place, at T and P: a molar volume or a viscosity, or None.
HostValue: TypeAlias = Callable[[int, float, float], float | None]
_MOST_KEPT = 512
_DILUTE = 1e-6
# Whether a state is in range takes longer to find than its value, so it is asked at a new T, and now and then.
_CHECK_EVERY = 64


@dataclass(frozen=True)
class AttachedRule:
    """With `lenient`, a named method gives way to the default in the streams to which it does not apply."""

    components: tuple[Component, ...]
    property: Property
    method: PropertyMethod | None
    lenient: bool = False

    def __reduce__(
        self,
    ) -> tuple[type[AttachedRule], tuple[tuple[Component, ...], Property, PropertyMethod | None, bool]]:
        return AttachedRule, (self.components, self.property, self.method, self.lenient)

    def __hash__(self) -> int:
        return hash((self.components, self.property, label(self.method), getattr(self.method, "values", ())))

    @cached_property
    def covered(self) -> frozenset[int]:
        """The places of the liquids that rhomu has a curve for, and of the solutes."""
        found = set()
        for index, component in enumerate(self.components):
            with suppress(RhomuError):
                if is_solute(component.identity) or Continued(component.correlation(self.property)):
                    found.add(index)
        return frozenset(found)

    @cached_property
    def _refused(self) -> frozenset[int]:
        """The places of the substances that rhomu recognises, and has no value for."""
        recognised = {index for index, component in enumerate(self.components) if component.identity.parts}
        return frozenset(recognised - self.covered)

    @cached_property
    def _solutes(self) -> frozenset[int]:
        return frozenset(index for index, c in enumerate(self.components) if is_solute(c.identity))

    @cached_property
    def _described_by_rhomu(self) -> frozenset[int]:
        """In a mixture, rhomu takes a solute by its effect and a blend by its parts, and not by the host's object."""
        return self._solutes | {index for index, c in enumerate(self.components) if c.identity.blend}

    @cached_property
    def _parts(self) -> dict[tuple[tuple[int, ...], ...], Part]:
        return {}

    @cached_property
    def whole(self) -> Part:
        """A named method, bound to every chemical. It raises NotApplicable where it cannot be."""
        everything = range(len(self.components))
        try:
            return Part(self, everything, self.method)
        except NotApplicable:
            if not 1 < len(self.covered) < len(everything):
                raise
            return Part(self, sorted(self.covered), self.method)

    def part(self, amounts: Mapping[int, float], models: Sequence[PureModel | None]) -> Part:
        """That of these chemicals which the rule covers."""
        if self.method and not self.lenient:
            return self.whole
        # One whose own model the user has set stays the user's.
        own = tuple(i for i in self._described_by_rhomu if i in amounts and _is_users(models[i]))
        key = (tuple(amounts), own)
        if key not in self._parts:
            if len(self._parts) > _MOST_KEPT:
                self._parts.clear()
            known = sorted(i for i in amounts if i in self.covered and models[i] is not None and i not in own)
            self._parts[key] = self._largest_part(known)
        return self._parts[key]

    def _largest_part(self, known: list[int]) -> Part:
        without_solutes = [index for index in known if index not in self._solutes]
        for places, method in ((known, self.method), (known, None), (without_solutes, None)):
            with suppress(NotApplicable):
                return Part(self, places, method)
        return Part(self, [], None)

    def value(
        self,
        amounts: Mapping[int, float],
        MWs: Sequence[float],
        models: Sequence[PureModel | None],
        host: HostValue,
        T: float,
        P: float,
        for_derivative: bool = False,
    ) -> float:
        """The molar volume or the viscosity of these positive amounts.

        With `for_derivative` it has no kink where a component reaches its vapour pressure.
        """
        part = self.part(amounts, models)
        # By way of masses, since a chemical that stands for a liquid may have another molar mass.
        masses = [amounts.get(index, 0.0) * MWs[index] for index in part.places]
        covered_mass = sum(masses)
        shares: list[Share] = []
        if covered_mass:
            if not part.calls:
                part.adopt(MWs)
            if for_derivative:
                value = part.smooth_value(T, P, masses, models)
            else:
                value = part.value(T, None if P == ATMOSPHERE else P, masses, models)
            if part.members.issuperset(amounts):
                return float(self.property.ideal_mixing.molar(value, 1e-3 * covered_mass / sum(amounts.values())))
            shares.append(Share(covered_mass, value))

        others = {index: amount * MWs[index] for index, amount in amounts.items() if index not in part.members}
        mass = covered_mass + sum(others.values())
        trust = self._trust_in_host(others, models, covered_mass)
        missing_mass = 0.0
        for index, own_mass in others.items():
            theirs = host(index, T, P)
            if theirs and theirs > 0:
                shares.append(Share(own_mass * trust[index], float(self.property.molar(theirs, MWs[index] / 1000))))
            else:
                missing_mass += own_mass
        if missing_mass > 0.01 * mass:
            self._say_missing(amounts, part, host, T, P, bool(shares))
        mean_molar_mass = 1e-3 * mass / sum(amounts.values())
        return float(self.property.molar(_by_mass(self.property, shares), mean_molar_mass))

    def _trust_in_host(
        self, masses: Mapping[int, float], models: Sequence[PureModel | None], covered_mass: float
    ) -> dict[int, float]:
        """For each chemical outside the rule, how far the host's value counts. The remainder is like the rest.

        Where rhomu knows the substance and refuses it, the host's own estimate is what it found wanting. A little of it
        is treated as in a Mixture. With more there is nothing else to go by.
        """
        refused = [index for index in masses if index in self._refused and not _is_users(models[index])]
        trust = dict.fromkeys(masses, 1.0)
        refused_mass = sum(masses[index] for index in refused)
        if not refused_mass:
            return trust
        share = refused_mass / (refused_mass + covered_mass)
        if share > NEGLIGIBLE_SHARE:
            name = self.components[max(refused, key=masses.__getitem__)].name
            how = "is taken to be like the rest of its mixture"
            if share > SMALL_SHARE:
                how = "rests on the simulation's own estimate, which may be far off"
            NOTICES.say(name, f"The {self.property} of {name} is not known, and {how}.")
        return trust | dict.fromkeys(refused, min(max(share / SMALL_SHARE - 1.0, 0.0), 1.0))

    def _say_missing(
        self, amounts: Mapping[int, float], part: Part, host: HostValue, T: float, P: float, has_rest: bool
    ) -> None:
        name = next(
            self.components[index].name for index in amounts if index not in part.members and not host(index, T, P)
        )
        problem = f"Neither rhomu nor the simulation has the {self.property} of {name} at {T:.5g} K"
        if not has_rest:
            raise RhomuError(f"{problem}. Attach a method.")
        NOTICES.say(name, f"{problem}, so it is taken to be like the rest of its mixture.")


def _is_users(model: PureModel | None) -> bool:
    return model is None or is_chosen(model) or bool(getattr(model, "hook", None))


class Share(NamedTuple):
    mass: float
    value: float  # a density or a viscosity


def _by_mass(property: Property, shares: Sequence[Share]) -> float:
    """Volumes add, and ln η is averaged by mass, since a pseudo-chemical's molar mass is often a mere 1."""
    mass = sum(share.mass for share in shares)
    return float(
        property.mixed([share.mass / mass for share in shares], [1.0] * len(shares), [s.value for s in shares])
    )


PureFunction: TypeAlias = Callable[[float, float | None], float]


class Composition(NamedTuple):
    masses: list[float]
    x: list[float]
    fixed: FixedComposition | None = None


class PureLiquid(NamedTuple):
    """One of the liquids that a rule mixes."""

    members: list[int]  # which of a Part's chemicals are this substance. None is, where it is a part of a blend
    fallback: Continued  # rhomu's own curve


class Part:
    """The chemicals of a stream that rhomu's rule covers. Two that are one substance mix with the others as one."""

    def __init__(self, rule: AttachedRule, places: Iterable[int], method: PropertyMethod | None) -> None:
        self.places = list(places)
        self.members = frozenset(self.places)
        self.property = rule.property
        self.last = Composition([], [])
        self.calls = 0
        self.checked = (math.inf, -math.inf)  # the temperatures whose range was checked
        components = [rule.components[index] for index in self.places]
        liquids = list(dict.fromkeys(components))
        self.slots = [liquids.index(each) for each in components] if len(liquids) < len(components) else None
        self.M = [component.M for component in components]
        if not liquids:
            return
        typical = _typical_fractions(liquids, method)
        correlation = Mixture(dict(zip(liquids, typical, strict=True)), "mole").correlation(rule.property, method)
        self.continued = Continued(correlation, typical)
        # A rule that names its own method for the pure liquids does not follow the host's objects.
        self.mixing = correlation.curve.mixing if getattr(method, "pure", None) is None else None
        self.pures = [
            PureLiquid([n for n, component in enumerate(components) if component == pure.liquid], Continued(pure))
            for pure in (self.mixing.pures if self.mixing else ())
            if isinstance(pure, Correlation)
        ]

    def adopt(self, MWs: Sequence[float]) -> None:
        """The host's molar masses, where they differ only by the atomic weights. Its mole fractions then stay exact."""
        theirs = [MWs[index] / 1000 for index in self.places]
        self.M = [new if abs(new / own - 1) < 1e-3 else own for new, own in zip(theirs, self.M, strict=True)]

    def _pure(self, liquid: PureLiquid, masses: list[float], models: Sequence[PureModel | None]) -> PureFunction:
        if len(liquid.members) == 1:
            return self._of_model(models[self.places[liquid.members[0]]], liquid.fallback)
        # A user's copy of a chemical may have values of its own, so each counts by its share.
        present = [n for n in liquid.members if masses[n] > 0]
        if not present:
            return liquid.fallback.at
        functions = {n: self._of_model(models[self.places[n]], liquid.fallback) for n in present}
        return lambda T, P: _by_mass(self.property, [Share(masses[n], own(T, P)) for n, own in functions.items()])

    def _of_model(self, model: PureModel | None, fallback: Continued) -> PureFunction:
        if model is None:
            return fallback.at
        if isinstance(model, PureProperty) and (own := model.in_mixtures()):
            return own.at

        def by_host(T: float, P: float | None) -> float:
            """By a method of the host's or the user's. Unless it is a hook, the effect of pressure is still rhomu's."""
            hooked = getattr(model, "hook", None)
            if not (value := attempted(lambda: model(T, P or ATMOSPHERE) if hooked else model.T_dependent_property(T))):
                return fallback.at(T, P)
            value = float(self.property.molar(value, model.MW / 1000))
            return max(value, self.property.plausible[0]) * (1.0 if hooked else fallback.pressure_factor(T, P))

        return by_host

    def _composition(self, masses: list[float]) -> Composition:
        """A stream is often asked again at another state, and from then on it takes the fast path."""
        last = self.last
        if masses != last.masses:
            x = list(map(truediv, masses, self.M))
            total = sum(x)
            x = [moles / total for moles in x]
            if slots := self.slots:
                x = [sum(z for z, own in zip(x, slots, strict=True) if own == slot) for slot in range(max(slots) + 1)]
            last = self.last = Composition(masses, x)
        elif not last.fixed and self.mixing and self.mixing.separable:
            last = self.last = Composition(masses, last.x, FixedComposition(self.mixing.separable, last.x))
        return last

    def value(self, T: float, P: float | None, masses: list[float], models: Sequence[PureModel | None]) -> float:
        _, x, fixed = self._composition(masses)
        self.calls += 1
        if not self.continued.warned and not (self.checked[0] <= T <= self.checked[1] and self.calls % _CHECK_EVERY):
            self.checked = (min(self.checked[0], T - 1), max(self.checked[1], T + 1))
            self.continued.check(T, x)
        if not self.mixing:
            return self.continued.value(T, x) * self.continued.pressure_factor(T, P, x)
        pures: list[Callable[..., float]] = [self._pure(liquid, masses, models) for liquid in self.pures]
        if len(x) == 1 and len(pures) == 1:
            return pures[0](T, P)
        try:
            if fixed and T <= fixed.hottest:
                return float(fixed.value(T, P, [pure(T, P) for pure in pures]))
            return float(self.mixing.value(T, P, x, pures))
        except ArithmeticError:  # far below any liquid's temperature
            return self.property.plausible[1]
        except ValueError:  # far above it
            return self.property.plausible[0]

    def smooth_value(self, T: float, P: float, masses: list[float], models: Sequence[PureModel | None]) -> float:
        """The value without the kink at a vapour pressure."""
        uncompressed = self.value(T, None, masses, models)
        return uncompressed * self.continued.smooth_pressure_factor(T, P, self._composition(masses).x)


def _typical_fractions(liquids: Sequence[Component], method: PropertyMethod | None) -> list[float]:
    """A composition at which to bind the rule, which then serves all others."""
    origin = getattr(method, "origin", None)
    fitted = dict(zip((c.identity for c in origin.components), origin.x_range, strict=False)) if origin else {}
    shares = []
    for liquid in liquids:
        if method is None and is_solute(liquid.identity):
            shares.append(_DILUTE)  # so that none is refused for being too strong
        else:
            shares.append(sum(fitted.get(liquid.identity, (1.0,))) or 1e-9)
    return [share / sum(shares) for share in shares]


def attempted(host: Callable[[], float | None]) -> float | None:
    """Where thermo has no value it gives None, and under BioSTEAM it raises."""
    try:
        return host()
    except (RuntimeError, ValueError, TypeError, ArithmeticError):
        return None
