"""Array helpers: each takes a float or an array, and is fast on both.

numpy takes about a microsecond for one number, which is longer than a whole equation takes in plain floats. So these
functions test the type first.
"""

import math
from collections.abc import Iterable, Sequence
from operator import mul
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = float | Array
Flags: TypeAlias = bool | np.bool_ | NDArray[np.bool_]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.int_]
Span: TypeAlias = tuple[float, float]  # the lowest and the highest value
Fractions: TypeAlias = Sequence[Values]  # one entry for each component

# Added to an amount, so that nothing over nothing has a value.
NEXT_TO_NOTHING = 1e-200


def exp(value: Values) -> Values:
    """The exponential."""
    if type(value) is float:
        return math.exp(value)
    return np.exp(value)


def log(value: Values) -> Values:
    """The natural logarithm."""
    if type(value) is float:
        return math.log(value)
    return np.log(value)


def larger(a: Values, b: Values) -> Values:
    """The larger of two values, element by element."""
    if type(a) is not float or type(b) is not float:
        return np.maximum(a, b)
    if b > a:
        return b
    return a


def smaller(a: Values, b: Values) -> Values:
    """The smaller of two values, element by element."""
    if type(a) is not float or type(b) is not float:
        return np.minimum(a, b)
    if b < a:
        return b
    return a


def clipped(value: float, low: float, high: float) -> float:
    """The nearest number from `low` to `high`."""
    return min(max(value, low), high)


def is_between(value: float, span: Span) -> bool:
    """Whether a number lies strictly between two others. NaN does not."""
    low, high = span
    return low < value < high


def common_span(spans: Iterable[Span]) -> Span:
    """What all of these cover."""
    lows, highs = zip(*spans, strict=True)
    return max(lows), min(highs)


def whole_span(spans: Iterable[Span]) -> Span:
    """From the lowest to the highest that any of these covers."""
    lows, highs = zip(*spans, strict=True)
    return min(lows), max(highs)


def anywhere(condition: Flags) -> bool:
    """Whether a condition holds for any element."""
    if type(condition) is bool:
        return condition
    return bool(np.any(condition))


def everywhere(condition: Flags) -> bool:
    """Whether a condition holds for every element."""
    if type(condition) is bool:
        return condition
    return bool(np.all(condition))


def nan_unless_positive(value: Values) -> Values:
    """The value where it is above zero, and NaN elsewhere."""
    if type(value) is not float:
        return np.where(value > 0, value, np.nan)
    if value > 0:
        return value
    return math.nan


def polynomial(value: Values, coefficients: Sequence[Values]) -> Values:
    """Σ a_k value^k by Horner's rule. The coefficients start with a_0."""
    if len(coefficients) <= 1:
        return 0.0 * value + sum(coefficients)  # a constant, in the shape of `value`
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * value + coefficient
    return total


def average(x: Fractions, values: Sequence[Values]) -> Values:
    """Σ x_i value_i.

    Parameters
    ----------
    x
        A fraction for each component, as a float or an array.
    values
        A value for each.

    Returns
    -------
    float or array
        Their weighted mean.
    """
    total: Values = sum(map(mul, x, values))
    return total


def total_at(fractions: Fractions, places: Iterable[int]) -> Values:
    """The sum of the fractions at these places."""
    return sum([fractions[place] for place in places], 0.0)


def reweighted(x: Fractions, weights: Sequence[Values]) -> list[Values]:
    """Fractions on another basis.

    Parameters
    ----------
    x
        A fraction for each component, as a float or an array.
    weights
        A weight for each. With molar masses, mole fractions become mass fractions.

    Returns
    -------
    list
        The new fractions, which add up to 1.
    """
    amounts = list(map(mul, x, weights))
    total = sum(amounts)
    return [amount / total for amount in amounts]


def normalised(amounts: Fractions) -> list[Values]:
    """Fractions that add up to 1. Where there is nothing at all, they are equal."""
    total = sum(amounts) + len(amounts) * NEXT_TO_NOTHING
    return [(amount + NEXT_TO_NOTHING) / total for amount in amounts]


def least_squares(terms: ArrayLike, targets: ArrayLike) -> Array:
    """The coefficients c with which `terms @ c` comes closest to the targets."""
    coefficients, *_ = np.linalg.lstsq(np.asarray(terms), np.asarray(targets), rcond=None)
    return np.asarray(coefficients)


def kelvin_outside(T: Values, T_range: Span) -> Values:
    """How many kelvin T lies outside a range: zero within it."""
    low, high = T_range
    return np.maximum(0.0, np.maximum(low - T, T - high))


def smoothstep(value: Values, start: float, end: float) -> Values:
    """3s² - 2s³, where s goes from 0 at `start` to 1 at `end`: a step without a kink."""
    share = smaller(larger((value - start) / (end - start), 0.0), 1.0)
    return share * share * (3.0 - 2.0 * share)
