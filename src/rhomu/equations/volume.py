"""Published equations for the volume of liquids.

"Noureddini et al." is JAOCS 69 (1992) 1184, doi:10.1007/BF02637677. "Iulian et al." is Iulian, Nita, Ciocirlan,
Catrinciuc and Fedeles, Rev. Chim. (Bucharest). "Rodríguez and Galán" is their paper on densities (1994).
"""

import math
from collections.abc import Callable, Sequence

from rhomu.equations.arrays import (
    Fractions,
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
from rhomu.equations.constants import ZERO_CELSIUS, R

_KG_M3_PER_G_CM3 = 1000.0
_WATER_AT_15C = 999.10  # kg/m³


def linear_density(T: Values, c: float, m: float) -> Values:
    """ρ = c + m t, with t in °C.

    Units: K, kg/m³ and kg/(m³ K).
    Range: the paper's lines go from the melting point or 23.9 °C to 110 °C.
    Source: Noureddini et al., Tables 5 and 6.
    """
    return c + m * (T - ZERO_CELSIUS)


def rackett(T: Values, Tc: Values, Tc_over_Pc: Values, Z_RA: Values) -> Values:
    """V = (R Tc/Pc) Z_RA^[1 + (1 - T/Tc)^(2/7)].

    Units: K and K/Pa; the result in m³/mol. Tc/Pc stands alone since a mixture averages it.
    Range: the saturated liquid, below Tc.
    Source: Rackett's equation as Spencer and Danner modified it; Eq. 1 of Noureddini et al.
    """
    return R * Tc_over_Pc * Z_RA * exp(log(Z_RA) * _distance_to_critical(T, Tc) ** (2 / 7))


def _distance_to_critical(T: Values, Tc: Values) -> Values:
    """1 - T/Tc, such that its powers are NaN above Tc. Arrays do that by themselves; floats would turn complex."""
    tau = 1.0 - T / Tc
    if type(tau) is float and tau <= 0:
        return math.nan
    return tau


def rackett_parameter(T: float, V: float, Tc: float, Pc: float) -> float:
    """The Z_RA with which `rackett` gives the volume V in m³/mol at T: that equation, solved for it."""
    exponent = 1 + (1 - T / Tc) ** (2 / 7)
    return float((V * Pc / (R * Tc)) ** (1 / exponent))


def chueh_prausnitz(x: Fractions, Tc: Sequence[float], Vc: Sequence[float]) -> Values:
    """A mixture's Tc = Σ Σ φi φj Tcij, with φ ∝ x Vc and Tcij = 8 (Vci Vcj Tci Tcj)^½/(Vci^⅓ + Vcj^⅓)³.

    Units: K and m³/mol.
    Range: any mixture.
    Source: Chueh and Prausnitz's rule, as Eqs. 9 to 12 of Iulian et al.
    """
    phi = reweighted(x, Vc)

    def of_pair(i: int, j: int) -> float:
        return float(8 * (Vc[i] * Vc[j] * Tc[i] * Tc[j]) ** 0.5 / (Vc[i] ** (1 / 3) + Vc[j] ** (1 / 3)) ** 3)

    components = range(len(x))
    inner_sums = []
    for i in components:
        inner_sums.append(average(phi, [of_pair(i, j) for j in components]))
    return average(phi, inner_sums)


def hbt(T: Values, Tc: Values, V_star: Values, omega_SRK: Values) -> Values:
    """V = V* V0 (1 - ω_SRK Vδ), where V0 and Vδ depend on T/Tc.

    Units: K and m³/mol.
    Range: the saturated liquid, from 0.25 to 0.95 Tc.
    Source: Hankinson and Thomson, doi:10.1002/aic.690250412. Eq. 1 of Iulian et al. misprints it.
    """
    Tr = T / Tc
    V0 = polynomial(_distance_to_critical(T, Tc) ** (1 / 3), (1.0, -1.52816, 1.43907, -0.81446, 0.190454))
    V_delta = polynomial(Tr, (-0.296123, 0.386914, -0.0427258, -0.0480645)) / (Tr - 1.00001)
    return V_star * V0 * (1 - omega_SRK * V_delta)


def hbt_mixing(
    x: Fractions, Tc: Sequence[float], V_star: Sequence[float], omega_SRK: Sequence[float]
) -> tuple[Values, Values, Values]:
    """A mixture's Tc = [Σ x (V* Tc)^½]²/V*, V* = [Σ x V* + 3 (Σ x V*^⅔)(Σ x V*^⅓)]/4 and ω_SRK = Σ x ω_SRK.

    Units: K and m³/mol.
    Range: any mixture.
    Source: Hankinson and Thomson's rules, as Eqs. 13 to 15 of Iulian et al.
    """
    surface = average(x, [V ** (2 / 3) for V in V_star])
    length = average(x, [V ** (1 / 3) for V in V_star])
    V_mixture = (average(x, V_star) + 3 * surface * length) / 4
    root = average(x, [(V * T) ** 0.5 for V, T in zip(V_star, Tc, strict=True)])
    return root**2 / V_mixture, V_mixture, average(x, omega_SRK)


def hbt_critical_pressure(Tc: Values, V_star: Values, omega_SRK: Values) -> Values:
    """Pc = (0.291 - 0.080 ω_SRK) R Tc/V*.

    Units: K and m³/mol; the result in Pa.
    Range: a mixture's constants from `hbt_mixing`.
    Source: Eq. 16 of Iulian et al.
    """
    return (0.291 - 0.080 * omega_SRK) * R * Tc / V_star


def hbt_tait_parameters(T: Values, Tc: Values, Pc: Values, omega_SRK: Values) -> tuple[Values, Values]:
    """B and C of `tait`. B/Pc is a quartic in (1 - T/Tc)^⅓, and C is linear in ω_SRK.

    Units: K and Pa. B is in Pa.
    Range: rhomu uses it up to 69 MPa, and for ω_SRK up to 1.3.
    Source: Thomson, Brobst and Hankinson, doi:10.1002/aic.690280420.
    """
    e = exp(4.79594 + 0.250047 * omega_SRK + 1.14188 * omega_SRK**2)
    B = Pc * polynomial(_distance_to_critical(T, Tc) ** (1 / 3), (-1.0, -9.070217, 62.45326, -135.1102, e))
    C = 0.0861488 + 0.0344483 * omega_SRK
    return B, C


def tait(P: Values, P_reference: Values, B: Values, C: Values) -> Values:
    """V(P)/V(P_reference) = 1 - C ln[(B + P)/(B + P_reference)].

    Units: Pa.
    Range: that of B and C.
    Source: Tait's equation.
    """
    return 1 - C * log(nan_unless_positive((B + P) / (B + P_reference)))


def rodriguez_galan(T: Values, M: Values, a: float, b: float, c: float) -> Values:
    """ln(1/ρ) = a/M + b T + c, with ρ in g/cm³ and M the mean molar mass.

    Units: K; a and M share theirs. The result is in kg/m³.
    Range: the paper's parameters are for triglyceride + alcohol, from 278 to 313 K.
    Source: Eq. 1 of Rodríguez and Galán.
    """
    return _KG_M3_PER_G_CM3 * exp(-(a / M + b * T + c))


def rodriguez_galan_parameters(
    T: tuple[float, float], M: Sequence[float], densities: Sequence[Sequence[float]]
) -> tuple[float, float, float]:
    """a, b and c of `rodriguez_galan`, from two liquids' molar masses and their densities at two temperatures."""
    cold_T, hot_T = T
    first_M, second_M = M
    first_cold, first_hot = (math.log(_KG_M3_PER_G_CM3 / rho) for rho in densities[0])
    second_cold, second_hot = (math.log(_KG_M3_PER_G_CM3 / rho) for rho in densities[1])
    b = ((first_hot - first_cold) + (second_hot - second_cold)) / 2 / (hot_T - cold_T)
    first_mean = (first_cold + first_hot) / 2
    second_mean = (second_cold + second_hot) / 2
    a = (first_mean - second_mean) / (1 / first_M - 1 / second_M)
    c = first_mean - a / first_M - b * (cold_T + hot_T) / 2
    return a, b, c


def lund(T: Values, saponification_value: float, iodine_value: float) -> Values:
    """An oil's specific gravity at 15/15 °C is 0.8475 + 0.00030 SV + 0.00014 IV.

    Units: K, mg KOH/g and g iodine/100 g; the result is a density in kg/m³.
    Range: oils without hydroxy acids. rhomu takes it to 110 °C with a slope of -0.67 kg/m³ per K.
    Source: Lund, as quoted in JAOCS 76 (1999) 1415.
    """
    gravity = 0.8475 + 0.00030 * saponification_value + 0.00014 * iodine_value
    above_15C = T - 288.15
    return _WATER_AT_15C * gravity - 0.67 * above_15C


def dippr105(T: Values, A: Values, B: Values, C: Values, D: Values) -> Values:
    """ρ/M = A/B^[1 + (1 - T/C)^D].

    Units: K. The result is a molar density in the unit of A.
    Range: below C.
    Source: DIPPR's equation 105.
    """
    return A / B ** (1.0 + _distance_to_critical(T, C) ** D)


def density_by_group_volumes(T: Values, M: float, coefficients: Sequence[float]) -> Values:
    """ρ = M/(A + B T + C T²), where each coefficient is a sum over the groups.

    Units: K and kg/mol, with the volume in m³/mol; the result in kg/m³.
    Range: alkyl esters. rhomu takes it to hold to 100 °C.
    Source: Ramírez-Verduzco, doi:10.3390/su14116804.
    """
    return M / polynomial(T, coefficients)


def superheated(factor: Callable[..., Values], reference: Callable[..., Values]) -> Callable[..., Values]:
    """The effect of pressure f(T, P), continued below the reference pressure P0(T) at which f is 1.

    At a deficit d = P0 - P, ln f = ln f(P0 + 2d) - 3 ln f(P0 + d). That is the parabola through those two points and
    P0, so the first two derivatives are continuous.

    Units: K and Pa. Both callables may take a mixture's fractions last.
    Range: for derivatives near P0.
    Source: rhomu's own continuation.
    """

    def continued(T: Values, P: Values, *x: Fractions) -> Values:
        P0 = reference(T, *x)
        if not anywhere(P < P0):
            return factor(T, P, *x)
        deficit = larger(P0 - P, 0.0)
        below = factor(T, P0 + 2 * deficit, *x) / factor(T, P0 + deficit, *x) ** 3
        return factor(T, larger(P, P0), *x) * below

    return continued
