"""What Rackett's and the HBT equation share: their parameters are the constants of the components."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar, TypeAlias

from rhomu.chemistry.liquid_range import melting_point
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.equations.arrays import Array, Flags, Fractions, Span, Values, clipped
from rhomu.liquids.component import Component
from rhomu.liquids.constants import kind
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Numbers, Parameter, suffixed
from rhomu.method_bases.parametric import Parametric

# By each constant's name: its SI value for each component.
Constants: TypeAlias = dict[str, list[float]]
# The rank of a method whose own parameter the user has given, which is before all others.
RANK_IF_CHOSEN = 5
# Judgements: a pure liquid's range starts this many kelvin below its melting point, and no higher than this Tr.
_SUPERCOOLING = 5.0
_HIGHEST_START = 0.8


class CorrespondingStates(Parametric):
    """A density from critical constants."""

    properties = ("density",)
    applies_to = ("component", "mixture")
    knows_composition = True
    fitted: ClassVar[tuple[str, ...]]  # the constants that a fit adjusts; the first is the one that sets the level
    reduced_range: ClassVar[Span]

    def needs(self, count: int) -> tuple[str, ...]:
        """The constants of each component, where there are `count` components."""
        raise NotImplementedError

    def density(self, constants: Constants, M: list[float]) -> Callable[..., Values]:
        """The equation with these constants."""
        raise NotImplementedError

    def pseudo_critical(self, constants: Constants, x: Fractions) -> Values:
        """A mixture's critical temperature, by the method's own rule."""
        raise NotImplementedError

    def rank_for(self, liquid: AnyLiquid) -> float:
        """A user who gives a liquid this method's own parameter means it to be used."""
        if isinstance(liquid, Component) and liquid.has_own(self.fitted[0]):
            return RANK_IF_CHOSEN
        return self.rank

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        count = len(components)
        M = [component.M for component in components]
        labels = {name: suffixed(name, count) for name in self.needs(count)}
        parameters = []
        for name, of_components in labels.items():
            for label, component in zip(of_components, components, strict=True):
                usual = partial(_si, component, name)
                is_held = name not in self.fitted
                parameters.append(Parameter(label, kind(name), usual, held=is_held, positive="omega" not in name))

        def constants_in(p: Numbers) -> Constants:
            return {name: list(map(p.__getitem__, of_components)) for name, of_components in labels.items()}

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return self.density(constants_in(p), M)(T, x)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            V_star = [3 * mass / y.mean() for mass in M]  # about three times the liquid's volume
            typical = {"Z_RA": [0.25] * count, "omega_SRK": [0.5] * count, "V_star": V_star}
            values: dict[str, float] = {}
            for name in self.fitted:
                values.update(zip(labels[name], typical[name], strict=True))
            return values

        def T_limits(p: Numbers) -> Span:
            return 0.0, max(constants_in(p)["Tc"])

        return Model(tuple(parameters), function, start, T_limits)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        components = liquid.components
        constants: Constants = {}
        origins = []
        fitted_to: set[str] = set()
        for name in self.needs(len(components)):
            of_components = [component.constant(name) for component in components]
            constants[name] = [constant.si for constant in of_components]
            sources = dict.fromkeys(constant.source for constant in of_components)
            origins.append(f"{name} from {' and '.join(sources)}")
            fitted_to.update(*(constant.fitted_to for constant in of_components))
        lowest_Tr, highest_Tr = self.reduced_range
        Tc = constants["Tc"]
        curve = Curve(
            self.density(constants, [component.M for component in components]),
            T_range=(lowest_Tr * min(Tc), highest_Tr * max(Tc)),
            source=f"{self.citation}; {'; '.join(origins)}",
            T_limits=(0.0, max(Tc)),
            fitted_to=frozenset(fitted_to),
        )
        if len(components) > 1:
            note = f"T is not within {lowest_Tr} to {highest_Tr} of the mixture's critical temperature"
            return replace(curve, inside=partial(self._is_in_range, constants), inside_note=note)
        supercooled = (melting_point(components[0]) or 0.0) - _SUPERCOOLING
        coldest = clipped(supercooled, curve.T_min, _HIGHEST_START * curve.Tc)
        return replace(curve, T_range=(coldest, curve.T_max))

    def _is_in_range(self, constants: Constants, T: Values, x: Fractions) -> Flags:
        low, high = self.reduced_range
        reduced = T / self.pseudo_critical(constants, x)
        return (reduced >= low) & (reduced <= high)


def _si(component: Component, name: str) -> float:
    return component.constant(name).si
