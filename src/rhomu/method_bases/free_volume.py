"""What the three free-volume equations share."""

from collections.abc import Callable, Sequence

import numpy as np

from rhomu.core.citations import RODRIGUEZ_VISCOSITY
from rhomu.equations.arrays import Array, Values
from rhomu.method_bases.models import Numbers, linear_start
from rhomu.method_bases.parametric import Parametric


class FreeVolume(Parametric):
    properties = ("viscosity",)
    applies_to = ("component", "mixture")
    validity = "278 to 313 K; five triglyceride + alcohol systems and their six pure liquids"
    citation = RODRIGUEZ_VISCOSITY
    reaches_pure_ends = False
    needs_pure = ("density",)


def best_V0(
    V: Values, held: Numbers, columns: Callable[[Values], Sequence[Values]], target: Values
) -> tuple[float, Array]:
    """Scan V0, given which the other parameters follow linearly. `columns` takes V0/(V - V0)."""
    candidates = [held["V0"]] if "V0" in held else np.min(V) * (1 - np.geomspace(0.003, 0.8, 60))
    fits = [(V0, *linear_start(columns(V0 / (V - V0)), target)) for V0 in candidates]
    V0, coefficients, _ = min(fits, key=lambda fit: fit[2])
    return V0, coefficients


def hildebrand_line(V: Values, viscosity: Values) -> tuple[float, float]:
    """B and V0 from the straight line of fluidity against volume."""
    (intercept, slope), _ = linear_start([1.0, V], 1 / viscosity)
    return -intercept, -intercept / slope
