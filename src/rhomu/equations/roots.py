"""All the roots of a smooth function that takes arrays.

scipy's solvers are not used here. Importing them takes as long as a whole command does, and the one for arrays drops
elements as they converge, which a function of a Mixture's arrays of fractions cannot follow.
"""

from collections.abc import Callable

import numpy as np

from rhomu.equations.arrays import Array, Mask, Values

_HALVINGS = 48  # they narrow a step of a grid down to the rounding of a float


def crossings(values: Array, targets: Array) -> Mask:
    """For each target, the steps of a grid in which `values` reach it. The grid's axis comes first."""
    below = values < targets
    above = values > targets
    reached = values == targets
    rises_through = below[:-1] & above[1:]
    falls_through = above[:-1] & below[1:]
    found: Mask = rises_through | falls_through | reached[1:]
    found[0] |= reached[0]
    return found


def bisected(function: Callable[[Array], Values], targets: Values, low: Array, high: Array) -> Array:
    """Where `function` equals each target, between ends at which it lies on either side."""
    sign_at_low = np.sign(function(low) - targets)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        root_is_higher = (np.sign(function(middle) - targets) == sign_at_low) & (sign_at_low != 0)
        low = np.where(root_is_higher, middle, low)
        high = np.where(root_is_higher, high, middle)
    return (low + high) / 2


def roots(function: Callable[[Array], Values], target: float, grid: Array) -> Array:
    """Every argument at which `function` equals the target: at most one in each step of the grid."""
    steps = np.flatnonzero(crossings(np.asarray(function(grid)), np.array(target)))
    if not len(steps):
        return np.zeros(0)
    return bisected(function, target, grid[steps], grid[steps + 1])
