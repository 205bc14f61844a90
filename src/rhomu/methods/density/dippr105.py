"""DIPPR's equation 105, a Rackett equation with four free parameters."""

import math

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Array, Fractions
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric


@register
class DIPPR105(Parametric):
    name = "dippr105"
    properties = ("density",)
    equation = "ρ/M = A/B^[1 + (1 - T/C)^D]"
    validity = (
        "that of your parameters; a fit holds C at the critical temperature and D at 2/7, unless they are set free"
    )
    citation = "DIPPR's equation 105, with parameters that you give or fit"
    kinds = {"A": "molar_density", "B": "number", "C": "temperature", "D": "number"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        (liquid,), hottest = components, self.origin.T_range[1] if self.origin else 0.0
        M = liquid.M

        def usual_C() -> float:
            Tc = hottest_liquid(liquid)
            return Tc if hottest < Tc < math.inf else max(2 * hottest, 900.0)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            C, D = held.get("C") or usual_C(), held.get("D", 2 / 7)
            return dict(zip("AB", np.exp(linear_start([1.0, -1 - (1 - T / C) ** D], np.log(y / M))[0]), strict=True))

        parameters = (
            Parameter("A", "molar_density", positive=True),
            Parameter("B", "number", positive=True),
            Parameter("C", "temperature", usual_C, held=True, positive=True),
            Parameter("D", "number", lambda: 2 / 7, held=True, positive=True),
        )
        return Model(
            parameters,
            lambda p, T, x: M * volume.dippr105(T, p["A"], p["B"], p["C"], p["D"]),
            start,
            lambda p: (0.0, p["C"]),
        )
