"""Doolittle's free-volume equation."""

from collections.abc import Callable

import numpy as np

from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.free_volume import FreeVolume, best_V0
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.triglyceride_alcohol import OfVolume, PaperSystem, tabulated_curve

# Table 2 prints 0.043 mPa s here, which has lost a digit: 0.10 agrees with Table 1.
_RECOVERED_A = {("tributyrin", "ethanol", "0.1"): 1e-4}


def doolittle_row(system: PaperSystem, index: int, as_printed: bool = False) -> Callable[[Values], Values]:
    row = system.rows[index]
    A, B, V0, x = row.si("A", "viscosity"), float(row["B"]), row.si("V0", "molar_volume"), float(row["x"])
    if not as_printed:
        A = _RECOVERED_A.get((row["triglyceride"], row["alcohol"], row["x"]), A)
    return OfVolume(viscosity.doolittle, (A, B, V0), system, x)


@register
class Doolittle(FreeVolume):
    name = "doolittle"
    equation = "η = A exp[B V0/(V - V0)]"
    kinds = {"A": "viscosity", "B": "number", "V0": "molar_volume"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        volume = self.volume_function(components)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            V0, (level, B) = best_V0(volume(T, x), held, lambda crowding: [1.0, crowding], np.log(y))
            return {"A": np.exp(level), "B": abs(B), "V0": V0}

        return Model(
            tuple(Parameter(*item, positive=True) for item in self.kinds.items()),
            lambda p, T, x: viscosity.doolittle(volume(T, x), p["A"], p["B"], p["V0"]),
            start,
        )

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, doolittle_row, "Table 2 (A of tributyrin + ethanol at x = 0.1 is recovered)")


@register
class DoolittleAsPrinted(Doolittle):
    name = "doolittle-printed"
    validity = "as `doolittle`, with Table 2's misprint left in; for reproduction only"
    automatic = False

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, lambda system, index: doolittle_row(system, index, True), "Table 2 as printed")
