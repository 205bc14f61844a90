"""Vogel's viscosity equation."""

import numpy as np

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric


@register
class Vogel(Parametric):
    name = "vogel"
    properties = ("viscosity",)
    applies_to = ("component", "mixture")
    equation = "ln(η/mPa s) = A + B/(T - C)"
    validity = "that of your parameters"
    citation = "Vogel's equation, with parameters that you give or fit"
    kinds = {"A": "number", "B": "temperature_scale", "C": "temperature"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            candidates = [held["C"]] if "C" in held else T.min() * np.linspace(-0.5, 0.95, 59)
            fits = [(C, *linear_start([1.0, 1 / (T - C)], np.log(1000 * y))) for C in candidates]
            C, (A, B), _ = min(fits, key=lambda fit: fit[2])
            return {"A": A, "B": B, "C": C}

        return Model(
            tuple(Parameter(*item) for item in self.kinds.items()),
            lambda p, T, x: viscosity.vogel(T, p["A"], p["B"], p["C"]),
            start,
            lambda p: (max(p["C"], 0.0), np.inf),
        )
