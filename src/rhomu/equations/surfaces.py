"""The forms that stand in for a reference equation of state, over the whole liquid region.

With u = (1 - T/Tc)^½, the logarithm of a property at the reference pressure is a polynomial in u. Pressure adds
q times a polynomial in u and q, where q = ln[1 + (P - P_reference)/B] and B is a power of u.
"""

import functools
from collections.abc import Callable, Sequence

from rhomu.equations.elementary import Values, anywhere, compressing, exp, larger, log, smaller

_HIGHEST_P = 2.5e8


def _nested(variable: str, terms: Sequence[str]) -> str:
    return functools.reduce(lambda inner, term: f"({term} + {variable} * {inner})", reversed(terms))


def unrolled(*rows: Sequence[float]) -> Callable[..., Values]:
    """A polynomial in u, or with several rows in u and q, lowest powers first.

    It is written out as one expression of float literals, which runs three times as fast as a loop.
    """
    body = _nested("q", [_nested("u", [repr(float(c)) for c in row]) for row in rows])
    function: Callable[..., Values] = eval(f"lambda u, q=0.0: {body}", {"__builtins__": {}})
    return function


def wagner(T: Values, Tc: float, Pc: float, a: Sequence[float]) -> Values:
    """The vapour pressure. Above Tc it goes on straight in 1/T, as a dissolved gas's does roughly."""
    tau = 1.0 - T / Tc
    u = larger(tau, 0.0) ** 0.5
    return Pc * exp((a[0] * tau + u**3 * (a[1] + u * u * (a[2] + a[3] * u**5))) * Tc / T)


def ambient_curve(Tc: float, low: float, coefficients: Sequence[float], arrhenius: bool) -> Callable[[Values], Values]:
    """Below `low` the logarithm goes on straight in T, or in 1/T. Mixtures that freeze far below it depend on that."""
    series, power = unrolled(coefficients), float(arrhenius)
    slope = float(series((1 - (low + 1e-3) / Tc) ** 0.5 - 0.5) - series((1 - low / Tc) ** 0.5 - 0.5)) / 1e-3

    def function(T: Values) -> Values:
        is_cold = anywhere(T < low)
        held = larger(T, low) if is_cold else T
        logarithm = series((1.0 - held / Tc) ** 0.5 - 0.5)
        return exp(logarithm + slope * (T - held) * (low / T) ** power if is_cold else logarithm)

    return function


def reference_factor(
    Tc: float, low: float, reference: Callable[[Values], Values], B: Sequence[float], rows: Sequence[Sequence[float]]
) -> Callable[[Values, Values], Values]:
    """The value at P over that at the reference pressure. Far beyond the fitted pressures it goes on straight in q."""
    series, (level, power) = unrolled(*rows), B

    def factor(T: Values, P: Values) -> Values:
        u = (1.0001 - larger(T, low) / Tc) ** 0.5
        modulus, above = level * u**power, compressing(P, reference(T))
        q = log(1.0 + above / modulus)
        fitted = log(1.0 + smaller(above, _HIGHEST_P) / modulus) if anywhere(above > _HIGHEST_P) else q
        return exp(q * series(u - 0.5, fitted))

    return factor
