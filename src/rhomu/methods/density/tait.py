"""Tait's equation, for densities measured under pressure."""

import math

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import modulus_curve, volume
from rhomu.equations.arrays import Array, Fractions, Values, exp, polynomial
from rhomu.equations.constants import ATMOSPHERE, ROOM_T
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric

_USUAL = {"B0": 1e8, "b": 6e-3, "C": modulus_curve.TAIT_C}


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
        span = self.origin.T_range[1] - self.origin.T_range[0] if self.origin else math.inf

        def factor(p: Numbers, T: Values, P: Values, x: Fractions) -> Values:
            return 1 / volume.tait(P, ATMOSPHERE, p["B0"] * exp(-p["b"] * (T - ROOM_T)), p["C"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            return _USUAL | {"a0": y.min() + 0.7 * (T.max() - ROOM_T) * (span > 1), "a1": -70.0, "a2": 0.0}

        parameters = (
            Parameter("a0", "density"),
            Parameter("a1", "density", float, held=span < 1),
            Parameter("a2", "density", float, held=span < 25),
            Parameter("B0", "pressure", positive=True),
            Parameter("b", "per_kelvin", float, held=span < 1),
            Parameter("C", "number", lambda: modulus_curve.TAIT_C, positive=True),
        )
        return Model(
            parameters,
            lambda p, T, x: polynomial((T - ROOM_T) / 100, [p["a0"], p["a1"], p["a2"]]),
            start,
            factor=factor,
        )
