"""From the coefficients of rhomu's own forms to a curve."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rhomu.chemistry import descriptors
from rhomu.chemistry.identity import Identity
from rhomu.core.curve import Curve, Function
from rhomu.core.models import Equation, InQuadrature
from rhomu.core.scales import Scale
from rhomu.equations import curves, uncertainties
from rhomu.equations.arrays import Array, Span, Values, kelvin_outside
from rhomu.equations.constants import ROOM_T

EQUATIONS = "ln ρ is Rackett's term plus a cubic; ln ln(η/0.02 mPa s) is Vogel's term plus two bends"


@dataclass(frozen=True)
class Form:
    """A property's curve, which on the property's scale is linear in four coefficients."""

    coldest: ClassVar[float]  # in K: the form has no value at or below it
    near_critical: ClassVar[float]  # the level of uncertainties.near_critical_uncertainty. A judgement
    targets: ClassVar[tuple[str, str, str]]  # what similar liquids predict, for the first three coefficients

    def function(self, coefficients: Iterable[Values], Tc: float) -> Equation:
        raise NotImplementedError

    def terms(self, T: Values, Tc: float) -> Array:
        raise NotImplementedError

    def scales(self, identity: Identity, Tc: float) -> tuple[list[float], list[float]]:
        """The offset and factor of each target: it is (coefficient - offset) factor."""
        return [0.0] * 3, [1.0] * 3

    def curve(
        self,
        coefficients: Sequence[float],
        Tc: float,
        T_range: Span,
        source: str,
        uncertainty: Function,
        fitted_to: Iterable[str] = (),
    ) -> Curve:
        near_critical = Equation(uncertainties.near_critical_uncertainty, (Tc, T_range[1], self.near_critical))
        return Curve(
            self.function(coefficients, Tc),
            T_range,
            source,
            T_limits=(self.coldest, Tc),
            uncertainty=InQuadrature(uncertainty, near_critical),
            fitted_to=frozenset(fitted_to),
        )


class RackettAndCubic(Form):
    coldest = 0.0
    near_critical = 0.008
    targets = ("packing", "expansion", "density bend")

    def function(self, coefficients: Iterable[Values], Tc: float) -> Equation:
        return Equation(curves.density, (Tc, *map(float, coefficients)))

    def terms(self, T: Values, Tc: float) -> Array:
        return curves.density_terms(T, Tc)

    def scales(self, identity: Identity, Tc: float) -> tuple[list[float], list[float]]:
        return [math.log(identity.M / descriptors.size(identity)), 0.0, 0.0], [1.0, (Tc - ROOM_T) / 1000, 1.0]


class VogelAndBends(Form):
    coldest = curves.VOGEL_C
    near_critical = 0.06
    targets = ("level", "fall", "viscosity bend")

    def function(self, coefficients: Iterable[Values], Tc: float) -> Equation:
        return Equation(curves.viscosity, tuple(map(float, coefficients)))

    def terms(self, T: Values, Tc: float) -> Array:
        return curves.viscosity_terms(T)


@dataclass(frozen=True)
class CoefficientUncertainty:
    """That of a curve whose first three coefficients are predicted, each with a standard deviation."""

    form: Form
    scale: Scale
    function: Equation
    Tc: float
    deviations: tuple[float, ...]
    T_range: Span  # it doubles 100 K beyond this: a judgement

    def __call__(self, T: Values) -> Values:
        on_scale = np.linalg.norm(self.form.terms(T, self.Tc)[..., :3] * self.deviations, axis=-1)
        result: Values = self.scale.slope(self.function(T)) * on_scale * (1 + kelvin_outside(T, self.T_range) / 100)
        return result
