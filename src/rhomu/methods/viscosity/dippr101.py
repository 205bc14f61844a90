"""DIPPR's equation 101."""

import numpy as np

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression

_USUAL_E = 10.0


@register
class DIPPR101(Parametric):
    name = "dippr101"
    properties = ("viscosity",)
    equation = "ln(η/Pa s) = A + B/T + C ln(T/K) + D (T/K)^E"
    validity = "that of your parameters; a fit holds D at 0 and E at 10, unless they are set free"
    citation = "DIPPR's equation 101, with parameters that you give or fit"
    kinds = {"A": "number", "B": "temperature_scale", "C": "number", "D": "number", "E": "number"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return viscosity.dippr101(T, p["A"], p["B"], p["C"], p["D"], p["E"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            columns = {"A": np.ones_like(T), "B": 1 / T, "C": np.log(T), "D": T ** held.get("E", _USUAL_E)}
            free = {name: column for name, column in columns.items() if name not in held}
            if not free:
                return {}
            of_held = sum(held[name] * column for name, column in columns.items() if name in held)
            return Regression(list(free.values()), np.log(y) - of_held).named(free)

        parameters = (
            Parameter("A", "number"),
            Parameter("B", "temperature_scale"),
            Parameter("C", "number", usual=0.0),
            Parameter("D", "number", usual=0.0, held=True),
            Parameter("E", "number", usual=_USUAL_E, held=True),
        )
        return Model(parameters, function, start)
