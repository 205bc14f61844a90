"""Critical constants from sums of group increments, and what follows from them."""

import math

from rhomu.equations.arrays import ATMOSPHERE, R, Values, exp, log


def lydersen_Tc(Tb: float, total: float, constant: float = 0.567) -> float:
    return Tb / (constant + total - total**2)


def riedel_Pc(M: float, total: float) -> float:
    return ATMOSPHERE * 1000 * M / (0.34 + total) ** 2


def ambrose_Tc(Tb: float, total: float) -> float:
    return Tb * (1 + 1 / (1.242 + total))


def ambrose_Pc(M: float, total: float) -> float:
    return 1e5 * 1000 * M / (0.339 + total) ** 2


def joback_Tc(Tb: float, total: float) -> float:
    return Tb / (0.584 + 0.965 * total - total**2)


def joback_Pc(atoms: int, total: float) -> float:
    return 1e5 / (0.113 + 0.0032 * atoms - total) ** 2


def fedors_Tc(total: float) -> float:
    return 535 * math.log10(total)


def fisher_Tc(carbons: float) -> float:
    return (carbons + 13.4) / (0.024984 + 0.00072433 * carbons)


def van_der_waals(a: Values, b: Values) -> tuple[Values, Values]:
    """Tc and Pc from a in Pa m⁶/mol² and b in m³/mol (Cedeño et al., Eqs. 5 and 8)."""
    return 8 * a / (27 * b * R), a / (27 * b**2)


def acentric_factor(Tb: float, Tc: float, Pc: float, P_unit: float = ATMOSPHERE) -> float:
    """Cedeño et al., Eq. 10. It wants Pc in atm; their Table IV was computed with P_unit = 1 bar."""
    return 3 / 7 * Tb / (Tc - Tb) * math.log10(Pc / P_unit) - 1


def rackett_parameter_from_omega(omega: float) -> float:
    """Cedeño et al., Eq. 9."""
    return 0.29056 - 0.08775 * omega


def vapour_pressure(T: Values, Tc: Values, Pc: Values, omega: Values) -> Values:
    """The two-point line behind Eq. 10. It is rough, and serves only as the reference of pressure corrections."""
    return Pc * exp(log(10.0) * 7 / 3 * (1 + omega) * (1 - Tc / T))


# Ambrose and Walton's terms in τ, τ^1.5, τ^2.5 and τ^5, for ω^0, ω^1 and ω^2.
_AMBROSE_WALTON = (
    (-5.97616, 1.29874, -0.60394, -1.06841),
    (-5.03365, 1.11505, -5.41217, -7.46628),
    (-0.64771, 2.41539, -4.26979, 3.25259),
)


def ambrose_walton_terms(Tb: float, Tc: float, Pc: float) -> list[float]:
    """Wagner's four coefficients, with the acentric factor that makes the liquid boil at Tb."""
    tau = 1 - Tb / Tc
    f0, f1, f2 = (
        sum(a * tau**n for a, n in zip(row, (1, 1.5, 2.5, 5), strict=True)) * Tc / Tb for row in _AMBROSE_WALTON
    )
    omega = 0.0
    for _ in range(6):
        omega = (math.log(ATMOSPHERE / Pc) - f0 - f2 * omega**2) / f1
    return [a + omega * (b + omega * c) for a, b, c in zip(*_AMBROSE_WALTON, strict=True)]
