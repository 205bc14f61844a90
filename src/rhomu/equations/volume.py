"""Published equations for the volume of liquids."""

import math
from collections.abc import Callable, Sequence

from rhomu.equations.arrays import (
    Fractions,
    R,
    Values,
    anywhere,
    average,
    exp,
    larger,
    log,
    nan_unless_positive,
    polynomial,
    reweighted,
)


def linear_density(T: Values, c: float, m: float) -> Values:
    """ρ = c + m t in kg/m³, with t in °C (Noureddini et al., Tables 5 and 6)."""
    return c + m * (T - 273.15)


def rackett(T: Values, Tc: Values, Tc_over_Pc: Values, Z_RA: Values) -> Values:
    """V = (R Tc/Pc) Z_RA^[1 + (1 - T/Tc)^(2/7)] in m³/mol (Spencer and Danner)."""
    return R * Tc_over_Pc * Z_RA * exp(log(Z_RA) * distance_to_critical(T, Tc) ** (2 / 7))


def distance_to_critical(T: Values, Tc: Values) -> Values:
    """1 - T/Tc, such that its powers are NaN above Tc. Arrays do that by themselves; floats would turn complex."""
    tau = 1.0 - T / Tc
    return math.nan if type(tau) is float and tau <= 0 else tau


def rackett_parameter(T: float, V: float, Tc: float, Pc: float) -> float:
    """The Z_RA with which Rackett's equation gives the volume V at T."""
    return float((V * Pc / (R * Tc)) ** (1 / (1 + (1 - T / Tc) ** (2 / 7))))


def chueh_prausnitz(x: Fractions, Tc: Sequence[float], Vc: Sequence[float]) -> Values:
    """A mixture's critical temperature (Iulian et al., Eqs. 9 to 12)."""
    phi = reweighted(x, Vc)

    def cross(i: int, j: int) -> float:
        return float(8 * (Vc[i] * Vc[j] * Tc[i] * Tc[j]) ** 0.5 / (Vc[i] ** (1 / 3) + Vc[j] ** (1 / 3)) ** 3)

    indices = range(len(x))
    return average(phi, [average(phi, [cross(i, j) for j in indices]) for i in indices])


def hbt(T: Values, Tc: Values, V_star: Values, omega_SRK: Values) -> Values:
    """V = V* V0 (1 - ω_SRK Vδ) in m³/mol (Hankinson and Thomson)."""
    Tr = T / Tc
    V0 = polynomial(distance_to_critical(T, Tc) ** (1 / 3), (1.0, -1.52816, 1.43907, -0.81446, 0.190454))
    V_delta = polynomial(Tr, (-0.296123, 0.386914, -0.0427258, -0.0480645)) / (Tr - 1.00001)
    return V_star * V0 * (1 - omega_SRK * V_delta)


def hbt_mixing(
    x: Fractions, Tc: Sequence[float], V_star: Sequence[float], omega_SRK: Sequence[float]
) -> tuple[Values, Values, Values]:
    """A mixture's Tc, V* and ω_SRK (Iulian et al., Eqs. 13 to 15)."""
    surface, length = (average(x, [V**power for V in V_star]) for power in (2 / 3, 1 / 3))
    V_mixture = (average(x, V_star) + 3 * surface * length) / 4
    root = average(x, [(V * T) ** 0.5 for V, T in zip(V_star, Tc, strict=True)])
    return root**2 / V_mixture, V_mixture, average(x, omega_SRK)


def hbt_critical_pressure(Tc: Values, V_star: Values, omega_SRK: Values) -> Values:
    """Iulian et al., Eq. 16."""
    return (0.291 - 0.080 * omega_SRK) * R * Tc / V_star


def hbt_tait_parameters(T: Values, Tc: Values, Pc: Values, omega_SRK: Values) -> tuple[Values, Values]:
    """B in Pa and C of Tait's equation (Thomson, Brobst and Hankinson)."""
    e = exp(4.79594 + 0.250047 * omega_SRK + 1.14188 * omega_SRK**2)
    B = Pc * polynomial(distance_to_critical(T, Tc) ** (1 / 3), (-1.0, -9.070217, 62.45326, -135.1102, e))
    return B, 0.0861488 + 0.0344483 * omega_SRK


def tait(P: Values, P_reference: Values, B: Values, C: Values) -> Values:
    """V(P)/V(P_reference) = 1 - C ln[(B + P)/(B + P_reference)]."""
    return 1 - C * log(nan_unless_positive((B + P) / (B + P_reference)))


def rodriguez_galan(T: Values, M: Values, a: float, b: float, c: float) -> Values:
    """ρ in kg/m³ from ln(1/ρ) = a/M + b T + c, where ρ is in g/cm³, and a and M share a unit."""
    return 1000.0 * exp(-(a / M + b * T + c))


def rodriguez_galan_parameters(
    T: tuple[float, float], M: Sequence[float], densities: Sequence[Sequence[float]]
) -> tuple[float, float, float]:
    """a, b and c from two liquids' molar masses and their densities at two temperatures."""
    logs = [[math.log(1000.0 / rho) for rho in pair] for pair in densities]
    b = sum(hot - cold for cold, hot in logs) / 2 / (T[1] - T[0])
    first, second = (sum(pair) / 2 for pair in logs)
    a = (first - second) / (1 / M[0] - 1 / M[1])
    return a, b, first - a / M[0] - b * sum(T) / 2


def lund(T: Values, saponification_value: float, iodine_value: float) -> Values:
    """An oil's density in kg/m³: Lund's specific gravity at 15/15 °C, with a slope of -0.67 kg/m³ per K."""
    return 999.10 * (0.8475 + 0.00030 * saponification_value + 0.00014 * iodine_value) - 0.67 * (T - 288.15)


def dippr105(T: Values, A: Values, B: Values, C: Values, D: Values) -> Values:
    """A/B^[1 + (1 - T/C)^D], a molar density in the unit of A."""
    return A / B ** (1.0 + distance_to_critical(T, C) ** D)


def density_by_group_volumes(T: Values, M: float, coefficients: Sequence[float]) -> Values:
    """Ramírez-Verduzco's M/(A + B T + C T²), where each coefficient is a sum over the groups."""
    return M / polynomial(T, coefficients)


def superheated(factor: Callable[..., Values], reference: Callable[..., Values]) -> Callable[..., Values]:
    """Continue the effect of pressure f(T, P) below the reference pressure P0(T), where f is 1.

    At a deficit d = P0 - P, ln f = ln f(P0 + 2d) - 3 ln f(P0 + d). That is the parabola through those two points and
    P0, so the first two derivatives are continuous. Both callables may take a mixture's fractions last.
    """

    def continued(T: Values, P: Values, *x: Fractions) -> Values:
        P0 = reference(T, *x)
        if not anywhere(P < P0):
            return factor(T, P, *x)
        deficit = larger(P0 - P, 0.0)
        below = factor(T, P0 + 2 * deficit, *x) / factor(T, P0 + deficit, *x) ** 3
        return factor(T, larger(P, P0), *x) * below

    return continued
