"""Walther's equation for the kinematic viscosity."""

import numpy as np

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations.arrays import Array, Fractions
from rhomu.equations.petroleum import walther, walther_scale
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric
from rhomu.properties import DENSITY


@register
class Walther(Parametric):
    name = "walther"
    properties = ("viscosity",)
    equation = "log log Z = A - B log(T/K), where Z is ν/cSt + 0.7 with a small term below 2 cSt; η = ν ρ"
    validity = "that of your parameters; above 0.21 cSt"
    citation = "Walther's equation as in ASTM D341, with parameters that you give or fit"
    needs_pure = ("density",)
    kinds = {"A": "number", "B": "number"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        (density,) = self.pure_functions(components, DENSITY)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            return dict(zip("AB", linear_start([1.0, -np.log10(T)], walther_scale(y / density(T)))[0], strict=True))

        return Model(
            tuple(Parameter(*item) for item in self.kinds.items()),
            lambda p, T, x: walther(T, p["A"], p["B"]) * density(T),
            start,
        )
