"""The forms that stand in for a reference equation of state, over the whole liquid region.

With u = (1 - T/Tc)^½, the logarithm of a property at the reference pressure is a polynomial in u - ½. Pressure adds
q times a polynomial in u - ½ and q, where q = ln[1 + (P - P_reference)/B] and B is a power of u.
"""

from collections.abc import Sequence
from typing import TypeAlias

from rhomu.equations.arrays import Values, anywhere, compressing, exp, larger, log, polynomial, smaller

Rows: TypeAlias = tuple[tuple[float, ...], ...]
# In Pa: the surfaces are fitted up to here.
HIGHEST_P = 2.5e8


def as_rows(coefficients: Sequence[Sequence[float]]) -> Rows:
    """For `surface`, from a row for each power of q with the lowest powers first: the highest powers first."""
    return tuple(tuple(map(float, reversed(row))) for row in reversed(coefficients))


def surface(u: Values, q: Values, rows: Rows) -> Values:
    """Σ a_jk u^k q^j, by Horner's rule."""
    total: Values = 0.0
    for row in rows:
        of_row: Values = 0.0
        for coefficient in row:
            of_row = of_row * u + coefficient
        total = total * q + of_row
    return total


def wagner(T: Values, Tc: float, Pc: float, a: Sequence[float]) -> Values:
    """The vapour pressure. Above Tc it goes on straight in 1/T, as a dissolved gas's does roughly."""
    tau = 1.0 - T / Tc
    u = larger(tau, 0.0) ** 0.5
    return Pc * exp((a[0] * tau + u**3 * (a[1] + u * u * (a[2] + a[3] * u**5))) * Tc / T)


def saturated(T: Values, Tc: float, coefficients: Sequence[float], coldest: float, in_inverse_T: bool) -> Values:
    """The value at the reference pressure.

    Below `coldest` its logarithm goes on straight, in T or in 1/T. Mixtures that freeze far below it depend on that.
    """
    if not anywhere(T < coldest):
        return exp(polynomial((1.0 - T / Tc) ** 0.5 - 0.5, coefficients))

    def logarithm(T: Values) -> Values:
        return polynomial((1.0 - T / Tc) ** 0.5 - 0.5, coefficients)

    slope = (logarithm(coldest + 1e-3) - logarithm(coldest)) / 1e-3
    held = larger(T, coldest)
    below = (T - held) * coldest / T if in_inverse_T else T - held
    return exp(logarithm(held) + slope * below)


def compression_factor(
    T: Values, P: Values, reference: Values, Tc: float, coldest: float, B: Sequence[float], rows: Rows
) -> Values:
    """The value at P over that at the reference pressure. Far beyond the fitted pressures it goes on straight in q.

    `B` is the level and the power of the modulus.
    """
    u = (1.0001 - larger(T, coldest) / Tc) ** 0.5
    modulus = B[0] * u ** B[1]
    above = compressing(P, reference)
    q = log(1.0 + above / modulus)
    fitted_q = log(1.0 + smaller(above, HIGHEST_P) / modulus) if anywhere(above > HIGHEST_P) else q
    return exp(q * surface(u - 0.5, fitted_q, rows))
