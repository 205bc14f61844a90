"""DIPPR's equation 101."""

import numpy as np

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric


@register
class DIPPR101(Parametric):
    name = "dippr101"
    properties = ("viscosity",)
    equation = "ln(η/Pa s) = A + B/T + C ln(T/K) + D (T/K)^E"
    validity = "that of your parameters; a fit holds D at 0 and E at 10, unless they are set free"
    citation = "DIPPR's equation 101, with parameters that you give or fit"
    kinds = dict.fromkeys("ACDE", "number") | {"B": "temperature_scale"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            columns = {"A": 1 + 0 * T, "B": 1 / T, "C": np.log(T), "D": T ** held.get("E", 10.0)}
            rest = np.log(y) - sum(held[name] * column for name, column in columns.items() if name in held)
            free = {name: column for name, column in columns.items() if name not in held}
            return dict(zip(free, linear_start(list(free.values()), rest)[0], strict=True)) if free else {}

        parameters = (
            Parameter("A", "number"),
            Parameter("B", "temperature_scale"),
            Parameter("C", "number", float),
            Parameter("D", "number", float, held=True),
            Parameter("E", "number", lambda: 10.0, held=True),
        )
        return Model(parameters, lambda p, T, x: viscosity.dippr101(T, *(p[name] for name in "ABCDE")), start)
