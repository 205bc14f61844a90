"""All the roots of a smooth function that takes arrays.

scipy's solvers are not used here. Importing them takes as long as a whole command does, and the one for arrays drops
elements as they converge, which a function of a Mixture's arrays of fractions cannot follow.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rhomu.equations.arrays import Array, Values

_HALVINGS = 48


def crossings(values: Array, targets: Array) -> NDArray[np.bool_]:
    """For each target, the steps of a grid in which `values` reach it. The grid's axis comes first."""
    below, above = values < targets, values > targets
    reached = values == targets
    found: NDArray[np.bool_] = (below[:-1] & above[1:]) | (above[:-1] & below[1:]) | reached[1:]
    found[0] |= reached[0]
    return found


def bisected(function: Callable[[Array], Values], targets: Values, low: Array, high: Array) -> Array:
    """Where `function` equals each target, between ends at which it lies on either side."""
    side = np.sign(function(low) - targets)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        same = (np.sign(function(middle) - targets) == side) & (side != 0)
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return (low + high) / 2


def roots(function: Callable[[Array], Values], target: float, grid: Array) -> Array:
    steps = np.flatnonzero(crossings(np.asarray(function(grid)), np.array(target)))
    return bisected(function, target, grid[steps], grid[steps + 1]) if len(steps) else np.zeros(0)
