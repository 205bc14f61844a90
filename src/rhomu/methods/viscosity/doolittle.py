"""Doolittle's free-volume equation."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.free_volume import FreeVolume, best_V0
from rhomu.method_bases.models import Model, Numbers
from rhomu.method_bases.triglyceride_alcohol import OfVolume, PaperSystem, tabulated_curve

# Table 2 prints 0.043 mPa s here, which has lost a digit: 0.10 agrees with Table 1.
_RECOVERED_A = {("tributyrin", "ethanol", "0.1"): 1e-4}


def doolittle_row(system: PaperSystem, index: int, as_printed: bool = False) -> Callable[[Values], Values]:
    """The viscosity as a function of T, for one composition of Table 2."""
    row = system.rows[index]
    A = row.si("A", "viscosity")
    if not as_printed:
        A = _RECOVERED_A.get((row["triglyceride"], row["alcohol"], row["x"]), A)
    coefficients = (A, float(row["B"]), row.si("V0", "molar_volume"))
    return OfVolume(viscosity.doolittle, coefficients, system, x=float(row["x"]))


@register
class Doolittle(FreeVolume):
    name = "doolittle"
    equation = "η = A exp[B V0/(V - V0)]"
    kinds = {"A": "viscosity", "B": "number", "V0": "molar_volume"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        volume = self.volume_function(components)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return viscosity.doolittle(volume(T, x), p["A"], p["B"], p["V0"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            V0, (log_A, B) = best_V0(volume(T, x), held, other_columns=[1.0], target=np.log(y))
            return {"A": np.exp(log_A), "B": abs(B), "V0": V0}

        return Model(self.listed_parameters(positive=self.kinds), function, start)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, doolittle_row, "Table 2 (A of tributyrin + ethanol at x = 0.1 is recovered)")


@register
class DoolittleAsPrinted(Doolittle):
    name = "doolittle-printed"
    validity = "as `doolittle`, with Table 2's misprint left in; for reproduction only"
    automatic = False

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, partial(doolittle_row, as_printed=True), "Table 2 as printed")
