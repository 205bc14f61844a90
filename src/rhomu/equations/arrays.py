"""Functions that take a float or an array, and are fast on both."""

import math
from collections.abc import Sequence
from operator import mul
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = float | Array
Flags: TypeAlias = bool | np.bool_ | NDArray[np.bool_]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.int_]
Span: TypeAlias = tuple[float, float]
Fractions: TypeAlias = Sequence[Values]

R = 8.31446261815324
ROOM_T = 298.15
ATMOSPHERE = 101325.0
# Added to an amount, so that nothing over nothing has a value.
NEXT_TO_NOTHING = 1e-200


def exp(value: Values) -> Values:
    return math.exp(value) if type(value) is float else np.exp(value)


def log(value: Values) -> Values:
    return math.log(value) if type(value) is float else np.log(value)


def larger(a: Values, b: Values) -> Values:
    return (b if b > a else a) if type(a) is float and type(b) is float else np.maximum(a, b)


def anywhere(condition: Flags) -> bool:
    return condition if type(condition) is bool else bool(np.any(condition))


def everywhere(condition: Flags) -> bool:
    return condition if type(condition) is bool else bool(np.all(condition))


def nan_unless_positive(value: Values) -> Values:
    if type(value) is float:
        return value if value > 0 else math.nan
    return np.where(value > 0, value, np.nan)


def polynomial(value: Values, coefficients: Sequence[Values]) -> Values:
    """Lowest power first."""
    if len(coefficients) < 2:
        return 0.0 * value + sum(coefficients)
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * value + coefficient
    return total


def average(x: Fractions, values: Sequence[Values]) -> Values:
    total: Values = sum(map(mul, x, values))
    return total


def reweighted(x: Fractions, weights: Sequence[Values]) -> list[Values]:
    """Fractions on another basis: with molar masses as weights, mole fractions become mass fractions."""
    amounts = list(map(mul, x, weights))
    total = sum(amounts)
    return [amount / total for amount in amounts]


def normalised(amounts: Fractions) -> list[Values]:
    """Fractions that add up to 1. Where there is nothing at all, they are equal."""
    total = sum(amounts) + len(amounts) * NEXT_TO_NOTHING
    return [(amount + NEXT_TO_NOTHING) / total for amount in amounts]


def beyond(T: Values, T_range: tuple[float, float]) -> Values:
    """How many kelvin T lies outside a range."""
    return np.maximum(0.0, np.maximum(T_range[0] - T, T - T_range[1]))


def smaller(a: Values, b: Values) -> Values:
    return (b if b < a else a) if type(a) is float and type(b) is float else np.minimum(a, b)


def smoothstep(value: Values, start: float, end: float) -> Values:
    """From 0 at `start` to 1 at `end`, without a kink."""
    share = smaller(larger((value - start) / (end - start), 0.0), 1.0)
    return share * share * (3.0 - 2.0 * share)


def compressing(P: Values, reference: Values) -> Values:
    """How far P is above a curve's reference pressure. Between 1 atm and a higher one, the liquid is saturated."""
    boiling = (
        (reference if reference > ATMOSPHERE else 0.0)
        if type(reference) is float
        else np.where(reference > ATMOSPHERE, reference, 0.0)
    )
    return larger(P, boiling) - reference
