"""Critical constants from sums of group increments, and what follows from them."""

import math

from rhomu.equations.elementary import R, Values, exp, log

_ATM = 101325.0


def lydersen_Tc(Tb: float, total: float, constant: float = 0.567) -> float:
    return Tb / (constant + total - total**2)


def riedel_Pc(M: float, total: float) -> float:
    return _ATM * 1000 * M / (0.34 + total) ** 2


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


def acentric_factor(Tb: float, Tc: float, Pc: float, P_unit: float = _ATM) -> float:
    """Cedeño et al., Eq. 10. It wants Pc in atm; their Table IV was computed with P_unit = 1 bar."""
    return 3 / 7 * Tb / (Tc - Tb) * math.log10(Pc / P_unit) - 1


def rackett_parameter_from_omega(omega: float) -> float:
    """Cedeño et al., Eq. 9."""
    return 0.29056 - 0.08775 * omega


def vapour_pressure(T: Values, Tc: Values, Pc: Values, omega: Values) -> Values:
    """The two-point line behind Eq. 10. It is rough, and serves only as the reference of pressure corrections."""
    return Pc * exp(log(10.0) * 7 / 3 * (1 + omega) * (1 - Tc / T))
