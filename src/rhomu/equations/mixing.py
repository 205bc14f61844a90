"""Mixing rules."""

from collections.abc import Sequence
from operator import mul, truediv

from rhomu.equations import curves
from rhomu.equations.arrays import Fractions, Values, average, exp, larger, log, polynomial


def ideal_volume(x: Fractions, M: Sequence[float], densities: Sequence[Values]) -> Values:
    return average(x, list(map(truediv, M, densities)))


def logarithmic(fractions: Fractions, values: Sequence[Values]) -> Values:
    return exp(average(fractions, [log(value) for value in values]))


def redlich_kister(first: Values, second: Values, coefficients: Sequence[Values]) -> Values:
    """One pair's excess, x1 x2 Σ A_k (x1 - x2)^k. Summed over pairs it is Muggianu's rule."""
    return first * second * polynomial(first - second, coefficients)


def density_with_excess(x: Fractions, M: Sequence[float], densities: Sequence[Values], excess: Values) -> Values:
    """ρ = Σ x M/(Σ x V e^excess): the excess is that of ln V."""
    return sum(map(mul, x, M)) / (sum(map(mul, x, map(truediv, M, densities))) * exp(excess))


def viscosity_with_excess(phi: Fractions, viscosities: Sequence[Values], excess: Values) -> Values:
    """ln ln(η/η∞) = Σ φ ln ln(η/η∞) + excess, with φ the fractions weighted by size."""
    return curves.from_index(average(phi, list(map(curves.index, viscosities))) + excess)


def softness(T: Values, P: Values | None, Tc: Values) -> Values:
    """A measure of a mixture's compressibility: 0.2 far from its critical point, and 2 at it. A judgement."""
    distance = larger(1.0 - T / Tc, 0.0)
    if P is not None:
        distance = distance + P / 1.5e8
    return 0.1 / (distance + 0.05)
