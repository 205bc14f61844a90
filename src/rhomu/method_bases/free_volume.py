"""What the three free-volume equations share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomu.core.citations import RODRIGUEZ_VISCOSITY
from rhomu.equations.arrays import Array, Values
from rhomu.method_bases.models import Numbers
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression, scanned


class FreeVolume(Parametric):
    """A viscosity from the molar volume V, and the volume V0 at which the liquid would stop flowing."""

    properties = ("viscosity",)
    applies_to = ("component", "mixture")
    validity = "278 to 313 K; five triglyceride + alcohol systems and their six pure liquids"
    citation = RODRIGUEZ_VISCOSITY
    reaches_pure_ends = False
    needs_pure = ("density",)


def best_V0(V: Values, held: Numbers, other_columns: Sequence[Values], target: Values) -> tuple[float, Array]:
    """Scan V0. The target is then linear in the other columns and, last, in V0/(V - V0)."""

    def regression(V0: float) -> Regression:
        return Regression([*other_columns, V0 / (V - V0)], target)

    if "V0" in held:
        return scanned([held["V0"]], regression)
    free_shares = np.geomspace(0.003, 0.8, 60)
    return scanned(np.min(V) * (1 - free_shares), regression)


class HildebrandLine(NamedTuple):
    """The parameters of equations.viscosity.hildebrand."""

    B: float
    V0: float


def hildebrand_line(V: Values, viscosity: Values) -> HildebrandLine:
    """From the straight line of fluidity against volume."""
    intercept, slope = Regression([1.0, V], 1 / viscosity).coefficients()
    return HildebrandLine(B=-intercept, V0=-intercept / slope)
