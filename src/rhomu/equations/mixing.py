"""Mixing rules. x are mole fractions."""

from collections.abc import Sequence
from operator import mul, truediv

from rhomu.equations import curves
from rhomu.equations.arrays import Fractions, Values, average, exp, larger, log, polynomial

# The three constants of compressibility_measure. Each is a judgement, not calibrated.
_COMPRESSIBILITY_SCALE = 0.1
_LEAST_DISTANCE = 0.05
_STIFFENING_P = 1.5e8  # Pa


def ideal_volume(x: Fractions, M: Sequence[float], densities: Sequence[Values]) -> Values:
    """V = Σ x M/ρ.

    Units: kg/mol and kg/m³; the result in m³/mol.
    Range: any mixture.
    Source: the definition of an ideal mixture.
    """
    return average(x, list(map(truediv, M, densities)))


def logarithmic(fractions: Fractions, values: Sequence[Values]) -> Values:
    """ln y = Σ f ln y, with fractions f on any basis.

    Units: those of the values.
    Range: any mixture.
    Source: Arrhenius's rule for viscosities.
    """
    return exp(average(fractions, [log(value) for value in values]))


def redlich_kister(first: Values, second: Values, coefficients: Sequence[Values]) -> Values:
    """One pair's excess, x1 x2 Σ A_k (x1 - x2)^k.

    Units: those of the coefficients.
    Range: all fractions. Summed over the pairs of a larger mixture it is Muggianu's rule.
    Source: Redlich and Kister's series.
    """
    return first * second * polynomial(first - second, coefficients)


def density_with_excess(x: Fractions, M: Sequence[float], densities: Sequence[Values], excess: Values) -> Values:
    """ρ = Σ x M/(e^excess Σ x M/ρ): the excess is that of ln V.

    Units: kg/mol and kg/m³.
    Range: any mixture.
    Source: rhomu's own rule.
    """
    molar_mass: Values = sum(map(mul, x, M))
    volume: Values = sum(map(mul, x, map(truediv, M, densities)))
    return molar_mass / (volume * exp(excess))


def viscosity_with_excess(phi: Fractions, viscosities: Sequence[Values], excess: Values) -> Values:
    """ln ln(η/η∞) = Σ φ ln ln(η/η∞) + excess, with fractions φ that are weighted by size.

    Units: Pa s.
    Range: liquids whose viscosities are above η∞.
    Source: rhomu's own rule.
    """
    levels = list(map(curves.log_log, viscosities))
    return curves.from_log_log(average(phi, levels) + excess)


def compressibility_measure(T: Values, P: Values | None, Tc: Values) -> Values:
    """s = 0.1/(1 - T/Tc + P/150 MPa + 0.05): about 0.2 far from a mixture's critical point, and 2 at it.

    Units: K and Pa. The result has none.
    Range: any state. Above Tc, 1 - T/Tc counts as zero.
    Source: a judgement, not calibrated.
    """
    distance = larger(1.0 - T / Tc, 0.0)
    if P is not None:
        distance = distance + P / _STIFFENING_P
    return _COMPRESSIBILITY_SCALE / (distance + _LEAST_DISTANCE)
