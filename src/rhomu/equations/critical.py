"""Critical constants from sums of group increments, and what follows from them.

"Cedeño et al." is Cedeño, Prieto, Alonso and Bada, Grasas y Aceites (1999).
"""

import math

from rhomu.equations.arrays import Values, average, exp, log
from rhomu.equations.constants import ATMOSPHERE, BAR, GRAMS_PER_KG, R

# Ambrose and Walton's coefficients. A row goes with ω⁰, ω¹ and ω², and a column with each power of τ.
_AMBROSE_WALTON = (
    (-5.97616, 1.29874, -0.60394, -1.06841),
    (-5.03365, 1.11505, -5.41217, -7.46628),
    (-0.64771, 2.41539, -4.26979, 3.25259),
)
WAGNER_POWERS = (1.0, 1.5, 2.5, 5.0)
# The term in ω² is small, so substitution converges in a few steps.
_SUBSTITUTIONS = 6


def lydersen_Tc(Tb: float, total: float, constant: float = 0.567) -> float:
    """Tc = Tb/(0.567 + ΣΔT - (ΣΔT)²).

    Units: K. `total` is the sum of the groups' increments.
    Range: molecules that the groups cover. Tc runs away as the denominator nears zero.
    Source: Lydersen (1955). Eq. 1 of Cedeño et al. misprints the constant as 0.576.
    """
    return Tb / (constant + total - total**2)


def riedel_Pc(M: float, total: float) -> float:
    """Pc/atm = (M in g/mol)/(0.34 + ΣΔP)².

    Units: M in kg/mol; the result in Pa. `total` is the sum of Lydersen's increments.
    Range: molecules that the groups cover.
    Source: Riedel, as Eq. 7 of Cedeño et al.
    """
    return ATMOSPHERE * GRAMS_PER_KG * M / (0.34 + total) ** 2


def ambrose_Tc(Tb: float, total: float) -> float:
    """Tc = Tb [1 + 1/(1.242 + ΣΔT)].

    Units: K. `total` is the sum of the groups' increments.
    Range: molecules that the groups cover.
    Source: Ambrose (1978, 1979), as used by Cedeño et al.
    """
    return Tb * (1 + 1 / (1.242 + total))


def ambrose_Pc(M: float, total: float) -> float:
    """Pc/bar = (M in g/mol)/(0.339 + ΣΔP)².

    Units: M in kg/mol; the result in Pa. `total` is the sum of the groups' increments.
    Range: molecules that the groups cover.
    Source: Ambrose (1978, 1979), as used by Cedeño et al.
    """
    return BAR * GRAMS_PER_KG * M / (0.339 + total) ** 2


def joback_Tc(Tb: float, total: float) -> float:
    """Tc = Tb/(0.584 + 0.965 ΣΔT - (ΣΔT)²).

    Units: K. `total` is the sum of the groups' increments.
    Range: molecules that the groups cover. Tc runs away as the denominator nears zero.
    Source: Joback and Reid (1987), as used by Cedeño et al.
    """
    return Tb / (0.584 + 0.965 * total - total**2)


def joback_Pc(atoms: int, total: float) -> float:
    """Pc/bar = 1/(0.113 + 0.0032 atoms - ΣΔP)².

    Units: Pa. `atoms` counts hydrogen too, and `total` is the sum of the groups' increments.
    Range: molecules that the groups cover.
    Source: Joback and Reid (1987), as used by Cedeño et al.
    """
    return BAR / (0.113 + 0.0032 * atoms - total) ** 2


def fedors_Tc(total: float) -> float:
    """Tc = 535 K log10 ΣΔ.

    Units: K. `total` is the sum of the groups' increments.
    Range: molecules that the groups cover.
    Source: Fedors (1982), as used by Cedeño et al.
    """
    return 535 * math.log10(total)


def fisher_Tc(carbons: float) -> float:
    """Tc/K = (n + 13.4)/(0.024984 + 0.00072433 n), with n carbons.

    Units: K.
    Range: fatty acids.
    Source: Fisher, doi:10.1007/BF02670103, from a secondary source.
    """
    return (carbons + 13.4) / (0.024984 + 0.00072433 * carbons)


def van_der_waals(a: Values, b: Values) -> tuple[Values, Values]:
    """Tc = 8a/(27 b R) and Pc = a/(27 b²).

    Units: a in Pa m⁶/mol² and b in m³/mol; the results in K and Pa.
    Range: exact for van der Waals's equation of state.
    Source: Eqs. 5 and 8 of Cedeño et al.
    """
    Tc = 8 * a / (27 * b * R)
    Pc = a / (27 * b**2)
    return Tc, Pc


def acentric_factor(Tb: float, Tc: float, Pc: float, P_unit: float = ATMOSPHERE) -> float:
    """ω = (3/7) Tb/(Tc - Tb) log10(Pc/atm) - 1.

    Units: K and Pa.
    Range: any liquid with Tb below Tc.
    Source: Edmister's equation, Eq. 10 of Cedeño et al. Their Table IV was computed with `P_unit` = 1 bar.
    """
    return 3 / 7 * Tb / (Tc - Tb) * math.log10(Pc / P_unit) - 1


def rackett_parameter_from_omega(omega: float) -> float:
    """Z_RA = 0.29056 - 0.08775 ω.

    Units: none.
    Range: non-polar liquids. It makes long fatty acids 20 to 30 % too dense.
    Source: Eq. 9 of Cedeño et al.
    """
    return 0.29056 - 0.08775 * omega


def vapour_pressure(T: Values, Tc: Values, Pc: Values, omega: Values) -> Values:
    """log10(P/Pc) = (7/3)(1 + ω)(1 - Tc/T).

    Units: K and Pa.
    Range: from Tb to Tc. It is rough, and serves only as the pressure from which a hot liquid is compressed.
    Source: the straight line in 1/T on which `acentric_factor` rests.
    """
    return Pc * exp(log(10.0) * 7 / 3 * (1 + omega) * (1 - Tc / T))


def ambrose_walton_terms(Tb: float, Tc: float, Pc: float) -> list[float]:
    """The four coefficients of Wagner's equation, from ln(P/Pc) = f0 + ω f1 + ω² f2.

    ω is the acentric factor that makes the liquid boil at Tb.

    Units: K and Pa. The coefficients have none.
    Range: up to Tc. It was developed on alkanes and 1-alkanols.
    Source: Ambrose and Walton, doi:10.1351/pac198961081395, as in chemicals.Ambrose_Walton.
    """
    tau = 1 - Tb / Tc
    powers = [tau**power for power in WAGNER_POWERS]
    f0, f1, f2 = (float(average(row, powers)) * Tc / Tb for row in _AMBROSE_WALTON)
    omega = 0.0
    for _ in range(_SUBSTITUTIONS):
        omega = (math.log(ATMOSPHERE / Pc) - f0 - f2 * omega**2) / f1
    return [a + omega * (b + omega * c) for a, b, c in zip(*_AMBROSE_WALTON, strict=True)]
