"""Rodríguez and Galán's density of a binary from its mean molar mass."""

from dataclasses import dataclass

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.citations import RODRIGUEZ_DENSITY
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Array, Fractions, Values, average
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Numbers, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.triglyceride_alcohol import T_RANGE, find_system


@dataclass(frozen=True)
class ByMeanMolarMass:
    M: tuple[float, ...]
    a: float
    b: float
    c: float

    def __call__(self, T: Values, x: Fractions = (1.0,)) -> Values:
        return volume.rodriguez_galan(T, average(x, self.M), self.a, self.b, self.c)


@register
class RodriguezGalan(Parametric):
    name = "rodriguez-galan"
    properties = ("density",)
    applies_to = ("component", "mixture")
    equation = "ln(1/ρ) = a/M + b T + c, with ρ in g/cm³ and M the mean molar mass"
    validity = "278 to 313 K; five triglyceride + alcohol systems, or any pair from its pure densities"
    citation = RODRIGUEZ_DENSITY
    reaches_pure_ends = False
    knows_composition = True
    kinds = {"a": "molar_mass", "b": "per_kelvin", "c": "number"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        M = [c.M for c in components]

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            return dict(zip("abc", linear_start([1 / average(x, M), T, 1.0], np.log(1000 / y))[0], strict=True))

        return Model(
            tuple(Parameter(*item) for item in self.kinds.items()),
            lambda p, T, x: volume.rodriguez_galan(T, average(x, M), p["a"], p["b"], p["c"]),
            start,
        )

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        components = liquid.components
        M = [c.M for c in components]
        try:
            coefficients, T_range = find_system(liquid)[0].coefficients, T_RANGE
            source = f"{RODRIGUEZ_DENSITY}, Table I"
        except NotApplicable:
            if len(components) != 2:
                raise NotApplicable("it is for pairs, and for the paper's six pure liquids") from None
            coefficients, T_range = _from_pure_densities(components)
            source = f"{RODRIGUEZ_DENSITY}; a, b and c derived from the two pure densities"
        function = ByMeanMolarMass(tuple(M), *coefficients)
        return Curve(function, T_range, source, (0.0, max(map(hottest_liquid, components))))


def _from_pure_densities(pair: tuple[Component, ...]) -> tuple[tuple[float, float, float], tuple[float, float]]:
    M, curves = [c.M for c in pair], [c.correlation("density").curve for c in pair]
    if abs(M[0] / M[1] - 1) < 1e-3:
        raise NotApplicable("it cannot tell apart two liquids of the same molar mass")
    # The paper's 35 K, moved up where a liquid is still solid there.
    low = max(T_RANGE[0], *(curve.T_range[0] for curve in curves))
    T = (low, low + T_RANGE[1] - T_RANGE[0])
    if T[1] >= min(curve.T_limits[1] for curve in curves):
        raise NotApplicable("the two are not liquid over a common range")
    return volume.rodriguez_galan_parameters(T, M, [[float(curve.function(t)) for t in T] for curve in curves]), T
