"""DIPPR's equation 105, a Rackett equation with four free parameters."""

import math

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Array, Fractions, Span, Values
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression

_RACKETTS_POWER = 2 / 7
_LOWEST_GUESSED_C = 900.0  # K, for a liquid whose critical temperature is not known. A judgement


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
        (liquid,) = components
        M = liquid.M
        if self.origin:
            hottest_point = max(self.origin.T_range)
        else:
            hottest_point = 0.0

        def usual_C() -> float:
            Tc = hottest_liquid(liquid)
            if hottest_point < Tc < math.inf:
                return Tc
            return max(2 * hottest_point, _LOWEST_GUESSED_C)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return M * volume.dippr105(T, p["A"], p["B"], p["C"], p["D"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            C = held.get("C") or usual_C()
            D = held.get("D", _RACKETTS_POWER)
            exponent = 1 + (1 - T / C) ** D
            log_A, log_B = Regression([1.0, -exponent], np.log(y / M)).coefficients()
            return {"A": np.exp(log_A), "B": np.exp(log_B)}

        def T_limits(p: Numbers) -> Span:
            return 0.0, p["C"]

        parameters = (
            Parameter("A", "molar_density", positive=True),
            Parameter("B", "number", positive=True),
            Parameter("C", "temperature", usual=usual_C, held=True, positive=True),
            Parameter("D", "number", usual=_RACKETTS_POWER, held=True, positive=True),
        )
        return Model(parameters, function, start, T_limits)
