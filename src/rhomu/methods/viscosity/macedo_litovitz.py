"""Macedo and Litovitz's equation, which joins an activation energy and the free volume."""

import math
from collections.abc import Callable

import numpy as np

from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.equations.constants import R
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.free_volume import FreeVolume, best_V0
from rhomu.method_bases.models import Model, Numbers
from rhomu.method_bases.triglyceride_alcohol import OfTemperatureAndVolume, PaperSystem, tabulated_curve
from rhomu.methods.viscosity.hildebrand import RECOVERED_RANGE, recovered


def _row(system: PaperSystem, index: int) -> Callable[[Values], Values]:
    row = system.rows[index]
    C = row.si("C", "viscosity_slope")
    E = row.si("Ev", "molar_energy")
    x = float(row["x"])
    # Table 3 lacks V0 and gamma. V0 is Hildebrand's, as in the paper; gamma makes Tables 1 and 3 agree at 303 K.
    V0 = recovered(system, index).V0
    gamma = math.log(row.si("beta", "viscosity_slope") / C) * (system.volume(viscosity.KRONE_T, x) - V0) / V0
    return OfTemperatureAndVolume(viscosity.macedo_litovitz, (C, E, float(gamma), V0), system, x)


@register
class MacedoLitovitz(FreeVolume):
    name = "macedo-litovitz"
    equation = "η = C T exp[(E/R)(1/T - 1/303 K) + gamma V0/(V - V0)]"
    validity = FreeVolume.validity.replace("278", "283")
    kinds = {"C": "viscosity_slope", "E": "molar_energy", "gamma": "number", "V0": "molar_volume"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        volume = self.volume_function(components)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return viscosity.macedo_litovitz(T, volume(T, x), p["C"], p["E"], p["gamma"], p["V0"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            arrhenius = (1 / T - 1 / viscosity.KRONE_T) / R
            V0, (log_C, E, gamma) = best_V0(volume(T, x), held, other_columns=[1.0, arrhenius], target=np.log(y / T))
            return {"C": np.exp(log_C), "E": E, "gamma": gamma, "V0": V0}

        return Model(self.listed_parameters(positive=("C", "V0")), function, start)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, _row, "Table 3, with gamma and V0 recovered by rhomu", RECOVERED_RANGE)
