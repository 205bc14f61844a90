"""Tait's equation, for densities measured under pressure."""

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import modulus_curve, volume
from rhomu.equations.arrays import Array, Fractions, Values, exp, polynomial
from rhomu.equations.constants import ATMOSPHERE, ROOM_T
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric

# Starting values, in SI: about those of an organic liquid.
_START = {"B0": 1e8, "b": 6e-3, "C": modulus_curve.TAIT_C, "a1": -70.0, "a2": 0.0}
_SPAN_FOR_CURVATURE = 25.0  # K: narrower data leave a2 at zero. A judgement


@register
class Tait(Parametric):
    name = "tait"
    properties = ("density",)
    applies_to = ("component", "mixture")
    equation = (
        "ρ = (a0 + a1 τ + a2 τ²)/{1 - C ln[(B + P)/(B + 1 atm)]}, "
        "with τ = (T - 298.15 K)/100 K and B = B0 exp[-b (T - 298.15 K)]"
    )
    validity = "that of your parameters"
    citation = "Tait's equation, with parameters that you give or fit"
    has_pressure = True
    kinds = dict.fromkeys(("a0", "a1", "a2"), "density") | {"B0": "pressure", "b": "per_kelvin", "C": "number"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        is_isotherm = bool(self.origin and self.origin.isothermal)
        is_narrow = bool(self.origin and self.origin.T_span < _SPAN_FOR_CURVATURE)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return polynomial((T - ROOM_T) / 100, [p["a0"], p["a1"], p["a2"]])

        def factor(p: Numbers, T: Values, P: Values, x: Fractions) -> Values:
            B = p["B0"] * exp(-p["b"] * (T - ROOM_T))
            return 1 / volume.tait(P, ATMOSPHERE, B, p["C"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            a0 = y.min()  # that of the hottest point at the lowest pressure
            if not is_isotherm:
                a0 -= _START["a1"] * (T.max() - ROOM_T) / 100
            return _START | {"a0": a0}

        parameters = (
            Parameter("a0", "density"),
            Parameter("a1", "density", usual=0.0, held=is_isotherm),
            Parameter("a2", "density", usual=0.0, held=is_narrow),
            Parameter("B0", "pressure", positive=True),
            Parameter("b", "per_kelvin", usual=0.0, held=is_isotherm),
            Parameter("C", "number", usual=modulus_curve.TAIT_C, positive=True),
        )
        return Model(parameters, function, start, factor=factor)
