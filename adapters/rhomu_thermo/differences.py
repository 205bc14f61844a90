"""Derivatives by central differences. thermo's step of a microkelvin leaves only noise in a second derivative."""

from collections.abc import Callable

# Judgements: short beside the curvature of a property, and long beside its rounding.
_T_STEP = 0.05  # K
P_STEP = 2e4  # Pa

# By the order of the derivative: the weight of the value at each number of steps from the centre.
_STENCILS = {
    1: {-1: -0.5, 1: 0.5},
    2: {-1: 1.0, 0: -2.0, 1: 1.0},
    3: {-2: -0.5, -1: 1.0, 1: -1.0, 2: 0.5},
}
HIGHEST_ORDER = max(_STENCILS)


def difference(function: Callable[[float], float], at: float, step: float, order: int) -> float:
    """The derivative of this order."""
    total = sum(weight * function(at + steps * step) for steps, weight in _STENCILS[order].items())
    return float(total / step**order)


def derivative_by_T(function: Callable[[float], float], T: float, order: int) -> float:
    """With a step that grows with the order."""
    return difference(function, T, _T_STEP * order**2, order)


def derivative_by_P(function: Callable[[float], float], P: float, order: int) -> float:
    """With a step that grows with the order."""
    return difference(function, P, P_STEP * order, order)
