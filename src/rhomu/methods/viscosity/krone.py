"""Krone's viscosity equation."""

import math
from collections.abc import Callable

import numpy as np

from rhomu.core.citations import RODRIGUEZ_VISCOSITY
from rhomu.core.curve import Curve
from rhomu.core.models import Equation
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Span, Values
from rhomu.equations.constants import R
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression, scanned
from rhomu.method_bases.triglyceride_alcohol import PaperSystem, tabulated_curve


def krone_row(system: PaperSystem, index: int) -> Callable[[Values], Values]:
    """The viscosity as a function of T, for one composition of Table 1."""
    row = system.rows[index]
    return Equation(viscosity.krone, (row.si("beta", "viscosity_slope"), row.si("E", "molar_energy")))


@register
class Krone(Parametric):
    name = "krone"
    properties = ("viscosity",)
    applies_to = ("component", "mixture")
    equation = "η = beta (T - T0) exp[(E/R)(1/T - 1/303 K)]"
    validity = "278 to 313 K; five triglyceride + alcohol systems and their six pure liquids"
    citation = RODRIGUEZ_VISCOSITY
    reaches_pure_ends = False
    kinds = {"beta": "viscosity_slope", "E": "molar_energy", "T0": "temperature"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return viscosity.krone(T, p["beta"], p["E"], p["T0"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            def regression(T0: float) -> Regression:
                return Regression([1.0, (1 / T - 1 / viscosity.KRONE_T) / R], np.log(y / (T - T0)))

            if "T0" in held:
                candidates = [held["T0"]]
            else:
                candidates = T.min() * np.linspace(0, 0.98, 50)
            T0, (log_beta, E) = scanned(candidates, regression)
            return {"beta": np.exp(log_beta), "E": E, "T0": T0}

        def T_limits(p: Numbers) -> Span:
            return max(p["T0"], 0.0), math.inf

        parameters = (
            Parameter("beta", "viscosity_slope", positive=True),
            Parameter("E", "molar_energy"),
            Parameter("T0", "temperature", usual=0.0, held=True),
        )
        return Model(parameters, function, start, T_limits)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, krone_row, "Table 1")
