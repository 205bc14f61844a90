"""Mixing rules."""

from collections.abc import Sequence
from operator import truediv

from rhomu.equations.elementary import Fractions, Values, average, exp, log, polynomial


def ideal_volume(x: Fractions, M: Sequence[float], densities: Sequence[Values]) -> Values:
    return average(x, list(map(truediv, M, densities)))


def logarithmic(fractions: Fractions, values: Sequence[Values]) -> Values:
    return exp(average(fractions, [log(value) for value in values]))


def redlich_kister(first: Values, second: Values, coefficients: Sequence[Values]) -> Values:
    """One pair's excess, x1 x2 Σ A_k (x1 - x2)^k. Summed over pairs it is Muggianu's rule."""
    return first * second * polynomial(first - second, coefficients)
