"""What Rackett's and the HBT equation share: their parameters are the constants of the components."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rhomu.chemistry.liquid_range import melting_point
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.equations.arrays import Array, Flags, Fractions, Values
from rhomu.liquids import constants
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Numbers, Parameter, suffixed
from rhomu.method_bases.parametric import Parametric

Lists = dict[str, list[float]]


class CorrespondingStates(Parametric):
    properties = ("density",)
    applies_to = ("component", "mixture")
    knows_composition = True
    fitted: ClassVar[tuple[str, ...]]  # the constants that a fit adjusts; the first is the one that sets the level
    reduced_range: ClassVar[tuple[float, float]]

    def needs(self, count: int) -> tuple[str, ...]:
        """The constants of each component, where there are `count` components."""
        raise NotImplementedError

    def density(self, c: Lists, M: list[float]) -> Callable[..., Values]:
        raise NotImplementedError

    def pseudo_critical(self, c: Lists, x: Fractions) -> Values:
        raise NotImplementedError

    def rank_for(self, liquid: AnyLiquid) -> float:
        """A user who gives a liquid this method's own parameter means it to be used."""
        return 5 if isinstance(liquid, Component) and liquid.has_own(self.fitted[0]) else self.rank

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        count, M = len(components), [c.M for c in components]
        parameters = tuple(
            Parameter(label, constants.kind(name), partial(_si, c, name), name not in self.fitted, "omega" not in name)
            for name in self.needs(count)
            for label, c in zip(suffixed(name, count), components, strict=True)
        )

        def lists(p: Numbers) -> Lists:
            return {name: [p[label] for label in suffixed(name, count)] for name in self.needs(count)}

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            typical = {"Z_RA": [0.25] * count, "omega_SRK": [0.5] * count, "V_star": [3 * m / y.mean() for m in M]}
            return {k: v for name in self.fitted for k, v in zip(suffixed(name, count), typical[name], strict=True)}

        return Model(
            parameters, lambda p, T, x: self.density(lists(p), M)(T, x), start, lambda p: (0.0, max(lists(p)["Tc"]))
        )

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        components = liquid.components
        found = {name: [c.constant(name) for c in components] for name in self.needs(len(components))}
        lists = {name: [constant.si for constant in each] for name, each in found.items()}
        origins = (f"{name} from {' and '.join(dict.fromkeys(c.source for c in found[name]))}" for name in found)
        source = f"{self.citation}; {'; '.join(origins)}"
        fitted_to = frozenset(doi for each in found.values() for constant in each for doi in constant.fitted_to)
        function, (low, high), Tc = self.density(lists, [c.M for c in components]), self.reduced_range, lists["Tc"]
        if len(components) == 1:
            coldest = min(max(low * Tc[0], (melting_point(components[0]) or 0.0) - 5), 0.8 * Tc[0])
            return Curve(function, (coldest, high * Tc[0]), source, (0.0, Tc[0]), fitted_to=fitted_to)
        inside = partial(self._is_in_range, lists)
        note = f"T is not within {low} to {high} of the mixture's critical temperature"
        T_range = (low * min(Tc), high * max(Tc))
        return Curve(function, T_range, source, (0.0, max(Tc)), fitted_to=fitted_to, inside=inside, inside_note=note)

    def _is_in_range(self, c: Lists, T: Values, x: Fractions) -> Flags:
        low, high = self.reduced_range
        reduced = T / self.pseudo_critical(c, x)
        return (reduced >= low) & (reduced <= high)


def _si(component: Component, name: str) -> float:
    return component.constant(name).si
