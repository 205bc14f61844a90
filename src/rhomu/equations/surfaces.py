"""The forms that stand in for a reference equation of state, over the whole liquid region.

Their variable of temperature is u = (1 - T/Tc)^½. data/build/pure/fit_reference.py fits them to CoolProp.
"""

from collections.abc import Sequence
from typing import TypeAlias

from rhomu.equations.arrays import Values, anywhere, exp, larger, log, polynomial, smaller
from rhomu.equations.modulus_curve import pressure_above_reference

Rows: TypeAlias = tuple[tuple[float, ...], ...]
# In Pa: the surfaces are fitted up to here.
HIGHEST_P = 2.5e8
# u is taken from this multiple of Tc under pressure, so that the modulus is not quite zero at Tc.
BEYOND_TC = 1.0001
_SLOPE_STEP = 1e-3  # K


def as_rows(coefficients: Sequence[Sequence[float]]) -> Rows:
    """The rows of `compression_factor`, highest powers first, from a row for each power of q with lowest first."""
    return tuple(tuple(map(float, reversed(row))) for row in reversed(coefficients))


def surface(u: Values, q: Values, rows: Rows) -> Values:
    """Σ a_jk u^k q^j, by Horner's rule: the polynomial of `compression_factor`."""
    total: Values = 0.0
    for row in rows:
        of_row: Values = 0.0
        for coefficient in row:
            of_row = of_row * u + coefficient
        total = total * q + of_row
    return total


def wagner(T: Values, Tc: float, Pc: float, coefficients: Sequence[float]) -> Values:
    """The vapour pressure: ln(P/Pc) = (a τ + b τ^1.5 + c τ^2.5 + d τ^5) Tc/T, with τ = 1 - T/Tc.

    Units: K and Pa.
    Range: up to Tc. Above it only the first term is kept, which is roughly what a dissolved gas does.
    Source: Wagner's equation in its 2.5-5 form, as in chemicals.Wagner.
    """
    a, b, c, d = coefficients
    tau = 1.0 - T / Tc
    u = larger(tau, 0.0) ** 0.5
    series = a * tau + u**3 * (b + u * u * (c + d * u**5))
    return Pc * exp(series * Tc / T)


def saturated(T: Values, Tc: float, coefficients: Sequence[float], coldest: float, in_inverse_T: bool) -> Values:
    """ln y = Σ a_k (u - ½)^k, with u = (1 - T/Tc)^½. y is at 1 atm, or at the vapour pressure where that is higher.

    Units: K; the result in SI.
    Range: from `coldest` to Tc. Below it ln y goes on straight, in T or in 1/T, for mixtures that freeze lower.
    Source: rhomu's own form.
    """
    if not anywhere(T < coldest):
        return exp(_log_saturated(T, Tc, coefficients))
    at_coldest = _log_saturated(coldest, Tc, coefficients)
    slope = (_log_saturated(coldest + _SLOPE_STEP, Tc, coefficients) - at_coldest) / _SLOPE_STEP
    held_T = larger(T, coldest)
    distance = T - held_T
    if in_inverse_T:
        distance = distance * coldest / T
    return exp(_log_saturated(held_T, Tc, coefficients) + slope * distance)


def _log_saturated(T: Values, Tc: float, coefficients: Sequence[float]) -> Values:
    return polynomial((1.0 - T / Tc) ** 0.5 - 0.5, coefficients)


def compression_factor(
    T: Values, P: Values, reference: Values, Tc: float, coldest: float, B: Sequence[float], rows: Rows
) -> Values:
    """ln[y(P)/y(P0)] = q Σ a_jk (u - ½)^k q^j, with q = ln[1 + (P - P0)/(B0 u^n)].

    Units: K and Pa. P0 is `reference`, and `B` holds B0 and n.
    Range: from `coldest` to Tc, and up to HIGHEST_P. Beyond that pressure it goes on straight in q.
    Source: rhomu's own form. q is the logarithm of Tait's equation.
    """
    level, power = B
    u = (BEYOND_TC - larger(T, coldest) / Tc) ** 0.5
    modulus = level * u**power
    above = pressure_above_reference(P, reference)
    q = log(1.0 + above / modulus)
    q_within_fit = q
    if anywhere(above > HIGHEST_P):
        q_within_fit = log(1.0 + smaller(above, HIGHEST_P) / modulus)
    return exp(q * surface(u - 0.5, q_within_fit, rows))
