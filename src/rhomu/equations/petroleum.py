"""The equations of the petroleum standards, from memory; tests check them against worked examples and `chemicals`.

Viscosities are kinematic, in m²/s.
"""

import math

from rhomu.equations.arrays import Values, anywhere, exp, log, nan_unless_positive, polynomial, smaller

T15 = 288.15
T40, T100 = 313.15, 373.15
T60F = 288.70555555555555
_WATER_AT_60F = 999.016
USUAL_SLOPE = 3.7


def _walther_shift(cSt: Values) -> Values:
    return 0.7 + exp(-1.47 - cSt * (1.84 + 0.51 * cSt))


def walther_scale(nu: Values) -> Values:
    """log log Z of ASTM D341, which is a straight line against log T."""
    cSt = 1e6 * nu
    return log(nan_unless_positive(log(cSt + _walther_shift(cSt)) / math.log(10))) / math.log(10)


def from_walther_scale(level: Values) -> Values:
    Z = exp(math.log(10) * 10.0 ** smaller(level, 2.0))
    cSt = Z - 0.7
    for _ in range(6):  # Newton's method, in place of the standard's approximate inverse
        shift = _walther_shift(cSt)
        cSt = cSt - (cSt + shift - Z) / (1.0 - (shift - 0.7) * (1.84 + 1.02 * cSt))
        if not anywhere(cSt < 8.0):
            break
    return 1e-6 * cSt


def walther(T: Values, A: Values, B: Values) -> Values:
    """log log Z = A - B log T."""
    return from_walther_scale(A - B * log(T) / math.log(10))


def along_walther(T: Values, known_T: float, nu: float, B: Values) -> Values:
    return from_walther_scale(walther_scale(nu) - B * log(T / known_T) / math.log(10))


def saybolt_universal(nu: Values, T: float) -> Values:
    """Seconds, by ASTM D2161."""
    cSt = 1e6 * nu
    at_100F = 4.6324 * cSt + (1.0 + 0.03264 * cSt) / (1e-5 * polynomial(cSt, (3930.2, 262.7, 23.97, 1.646)))
    return at_100F * (1.0 + 0.000061 * (1.8 * T - 559.67))


def saybolt_furol(nu: Values, T: float) -> Values:
    """Seconds at 122 °F, by ASTM D2161. At 210 °F they are about 1.6 % more."""
    cSt = 1e6 * nu
    return (0.4717 * cSt + 13924 / (cSt * cSt - 72.59 * cSt + 6816)) * (1.0 + 0.016 * (T - 323.15) / 48.9)


def density_of_api_gravity(api: float) -> float:
    """At 60 °F."""
    return 141.5 / (api + 131.5) * _WATER_AT_60F


def table_expansivity(at_15: float, is_lubricant: bool) -> float:
    """At 15 °C, by the petroleum measurement tables (ASTM D1250): 54D for lubricants, and 54B for other products."""
    if is_lubricant:
        return 0.6278 / at_15
    if at_15 < 770.5:
        return 346.4228 / at_15**2 + 0.4388 / at_15
    if at_15 < 787.5:
        return -0.00336312 + 2680.3206 / at_15**2
    return 594.5418 / at_15**2 if at_15 < 838.5 else 186.9696 / at_15**2 + 0.4862 / at_15


def table_density(T: Values, at_15: float, expansivity: float) -> Values:
    rise = expansivity * (T - T15)
    return at_15 * exp(-rise * (1.0 + 0.8 * rise))


def riazi_daubert(Tb: float, gravity: float) -> tuple[float, float, float]:
    """A petroleum fraction's molar mass, Tc and Pc (Riazi and Daubert, 1980)."""
    rankine = 1.8 * Tb
    M = 4.5673e-8 * rankine**2.1962 * gravity**-1.0164
    return (
        M,
        24.2787 * rankine**0.58848 * gravity**0.3596 / 1.8,
        6894.757 * 3.12281e9 * rankine**-2.3125 * gravity**2.3201,
    )
