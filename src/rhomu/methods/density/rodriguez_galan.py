"""Rodríguez and Galán's density of a binary from its mean molar mass."""

from dataclasses import dataclass

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.citations import RODRIGUEZ_DENSITY
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Array, Fractions, Span, Values, average
from rhomu.equations.constants import BINARY
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Numbers
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression
from rhomu.method_bases.triglyceride_alcohol import T_RANGE, find_system

_SAME_MASS = 1e-3  # relative


@dataclass(frozen=True)
class ByMeanMolarMass:
    """The equation with one system's parameters."""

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
        M = [component.M for component in components]

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return volume.rodriguez_galan(T, average(x, M), p["a"], p["b"], p["c"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            cm3_per_gram = 1000 / y
            return Regression([1 / average(x, M), T, 1.0], np.log(cm3_per_gram)).named("abc")

        return Model(self.listed_parameters(), function, start)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        components = liquid.components
        try:
            system, _ = find_system(liquid)
        except NotApplicable:
            if len(components) != BINARY:
                raise NotApplicable("it is for pairs, and for the paper's six pure liquids") from None
            coefficients, T_range = _from_pure_densities(components)
            source = f"{RODRIGUEZ_DENSITY}; a, b and c derived from the two pure densities"
        else:
            coefficients = system.coefficients
            T_range = T_RANGE
            source = f"{RODRIGUEZ_DENSITY}, Table I"
        function = ByMeanMolarMass(tuple(component.M for component in components), *coefficients)
        return Curve(function, T_range, source, T_limits=(0.0, max(map(hottest_liquid, components))))


def _from_pure_densities(pair: tuple[Component, ...]) -> tuple[tuple[float, float, float], Span]:
    """a, b and c, and the range over which they were derived."""
    first, second = pair
    curves = [component.correlation("density").curve for component in pair]
    if abs(first.M / second.M - 1) < _SAME_MASS:
        raise NotApplicable("it cannot tell apart two liquids of the same molar mass")
    # The paper's 35 K, moved up where a liquid is still solid there.
    papers_low, papers_high = T_RANGE
    low = max(papers_low, *(curve.T_min for curve in curves))
    high = low + papers_high - papers_low
    if high >= min(curve.Tc for curve in curves):
        raise NotApplicable("the two are not liquid over a common range")
    densities = [(float(curve.function(low)), float(curve.function(high))) for curve in curves]
    return volume.rodriguez_galan_parameters((low, high), (first.M, second.M), densities), (low, high)
