"""Where a liquid is liquid, for methods that state no range of their own."""

import math

import numpy as np

from rhomu.chemistry import descriptors, handbook, lipids
from rhomu.chemistry.substance import Substance
from rhomu.errors import NotApplicable

NOMINAL_TC = 1500.0
# rhomu's forms are referred to room temperature, which must be well below the critical point.
LOWEST_TC = 350.0


def hottest_liquid(component: Substance) -> float:
    """The critical temperature, or infinity where none is known."""
    try:
        return component.constant("Tc").si
    except NotApplicable:
        return math.inf


def melting_point(component: Substance) -> float | None:
    """The tabulated one. For a fat without one, a rule of thumb from its saturated chains."""
    identity = component.identity
    if tabulated := [value for source, value in handbook.tabulated(identity, "Tm") if source not in handbook.ESTIMATES]:
        return float(np.median(tabulated))
    try:
        parts = [(x, lipids.recognise(smiles)) for x, smiles in identity.parts]
    except NotApplicable:
        return None

    def saturated(length: int) -> float:
        return sum(x * max(1 - part.bonds / part.chains, 0) for x, part in parts if part.chain_length >= length)

    if parts and all(part.family == "ester" for _, part in parts):
        return 303.0 if saturated(16) > 0.9 else 285.0 if saturated(16) > 0.35 else None
    return 333.0 if saturated(16) > 0.9 else 313.0 if saturated(16) > 0.35 else 298.0 if saturated(12) > 0.35 else None


def curve_Tc(substance: Substance) -> float:
    """The critical temperature that shapes rhomu's curves. A salt has none, and gets a nominal one."""
    if not substance.identity.is_organic_salt:
        descriptors.require_organic(substance.identity)
    return NOMINAL_TC if substance.identity.is_organic_salt else substance.constant("Tc").si
