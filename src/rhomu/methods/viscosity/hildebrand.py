"""Hildebrand's equation: fluidity is proportional to the free volume."""

from collections.abc import Callable

import numpy as np

from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values, clipped
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.free_volume import FreeVolume, HildebrandLine, hildebrand_line
from rhomu.method_bases.models import Model, Numbers
from rhomu.method_bases.triglyceride_alcohol import T_RANGE, OfVolume, PaperSystem, tabulated_curve
from rhomu.methods.viscosity.krone import krone_row

# Below this the recovered V0 is too close to the liquid's volume.
RECOVERED_RANGE = (283.0, T_RANGE[1])


def recovered(system: PaperSystem, index: int) -> HildebrandLine:
    """B and V0, which the paper does not print, from the curve of its Table 1."""
    T = np.linspace(*T_RANGE, 8)
    x = float(system.rows[index]["x"])
    return hildebrand_line(system.volume(T, x), krone_row(system, index)(T))


def _row(system: PaperSystem, index: int) -> Callable[[Values], Values]:
    return OfVolume(viscosity.hildebrand, tuple(recovered(system, index)), system, x=float(system.rows[index]["x"]))


@register
class Hildebrand(FreeVolume):
    name = "hildebrand"
    equation = "1/η = B (V - V0)/V0"
    validity = FreeVolume.validity.replace("278", "283")
    kinds = {"B": "fluidity", "V0": "molar_volume"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        volume = self.volume_function(components)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            return viscosity.hildebrand(volume(T, x), p["B"], p["V0"])

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            V = volume(T, x)
            smallest = float(np.min(V))  # V0 must stay below it
            V0 = held.get("V0") or clipped(float(hildebrand_line(V, y).V0), 0.3 * smallest, 0.998 * smallest)
            return {"B": np.median(V0 / (V - V0) / y), "V0": V0}

        return Model(self.listed_parameters(positive=self.kinds), function, start)

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        return tabulated_curve(liquid, _row, "B and V0 recovered by rhomu from Table 1", RECOVERED_RANGE)
