"""Walther's equation for the kinematic viscosity."""

import numpy as np

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.equations.petroleum import walther, walther_scale
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression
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

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return walther(T, p["A"], p["B"]) * density(T)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            return Regression([1.0, -np.log10(T)], walther_scale(y / density(T))).named("AB")

        return Model(self.listed_parameters(), function, start)
