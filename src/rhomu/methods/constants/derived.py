"""Parameters that follow from other constants, or from one density."""

import math
from dataclasses import dataclass, replace

from rhomu.chemistry import handbook, structure
from rhomu.core.citations import CEDENO, IULIAN
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.core.units import scalar_si
from rhomu.equations import critical, volume
from rhomu.equations.arrays import clipped
from rhomu.equations.constants import ATMOSPHERE, BAR, ROOM_T
from rhomu.errors import Implausible, NotApplicable, RhomuError
from rhomu.liquids import constants
from rhomu.liquids.component import Component
from rhomu.method_bases.corresponding import RANK_IF_CHOSEN
from rhomu.properties import DENSITY

# A row of the COSTALD table is passed over if its ω_SRK is further than this from ω. A judgement.
_OMEGA_SLACK = 0.03
# The reference density is taken at 25 °C, or this many kelvin above the start of the curve's range. A judgement.
_ABOVE_MELTING = 20.0


@register
class Edmister(PropertyMethod):
    name = "edmister"
    properties = ("omega",)
    rank = 20.0
    equation = "ω = (3/7) Tb/(Tc - Tb) log10(Pc/atm) - 1"
    validity = "any liquid with Tb, Tc and Pc"
    citation = f"Eq. 10 of {CEDENO}"
    pressure_unit = ATMOSPHERE

    def bind(self, liquid: Component, property: str) -> Constant:
        Tb, Tc, Pc = (liquid.constant(name).si for name in ("Tb", "Tc", "Pc"))
        if Tb >= Tc:
            raise NotApplicable(f"Tb ({Tb:.5g} K) is not below Tc ({Tc:.5g} K)")
        return Constant(critical.acentric_factor(Tb, Tc, Pc, self.pressure_unit), f"Tb, Tc and Pc ({self.citation})")


@register
class EdmisterInBar(Edmister):
    name = "edmister-bar"
    rank = PropertyMethod.rank
    equation = "as `edmister`, with Pc in bar"
    validity = "for reproducing the paper's Table IV only"
    pressure_unit = BAR
    automatic = False


@register
class FromOmega(PropertyMethod):
    name = "from-omega"
    properties = ("Z_RA", "V_star", "omega_SRK")
    rank = 30
    equation = "Z_RA = 0.29056 - 0.08775 ω; ω_SRK = ω; V* = (0.291 - 0.080 ω_SRK) R Tc/Pc"
    validity = "non-polar liquids; it makes long fatty acids 20 to 30 % too dense"
    citation = f"Eq. 9 of {CEDENO}; Eq. 16 of {IULIAN}"

    def rank_for(self, liquid: Component) -> float:
        if liquid.has_own("omega"):
            return RANK_IF_CHOSEN
        return self.rank

    def bind(self, liquid: Component, property: str) -> Constant:
        if not structure.is_molecular(liquid.identity.smiles):
            raise NotApplicable("it is a salt or a metal")
        if property == "omega_SRK":
            return Constant(liquid.constant("omega").si, "the acentric factor")
        if property == "V_star":
            Tc, Pc, omega = (liquid.constant(name).si for name in ("Tc", "Pc", "omega_SRK"))
            value = volume.hbt_critical_pressure(Tc, V_star=1.0, omega_SRK=omega) / Pc  # Pc goes as 1/V*
        else:
            omega = liquid.constant("omega").si
            value = critical.rackett_parameter_from_omega(omega)
        if value <= 0:
            raise NotApplicable(f"the acentric factor, {omega:.3g}, is too large")
        return Constant(float(value), "the acentric factor", constants.kind(property))


@register
@dataclass(frozen=True)
class ReferenceDensity(PropertyMethod):
    """Give `T` and `density` for a measurement of your own. By default it takes rhomu's best curve."""

    name = "reference-density"
    properties = ("Z_RA", "V_star")
    rank = 10
    equation = "the value with which `rackett` or `hbt` passes through one density"
    validity = "any liquid with one known density"
    citation = CEDENO

    T: float = math.nan
    density: float = math.nan

    def configured(self, **options: object) -> PropertyMethod:
        if options.keys() != {"T", "density"}:
            raise RhomuError('Give one measurement, like T="80 °C" and density="841.4 kg/m3".')
        T = scalar_si(options["T"], "temperature", "T")
        density = scalar_si(options["density"], "density", "density")
        if min(T, density) <= 0:
            raise RhomuError("T and density must be above zero.")
        return replace(self, T=T, density=density)

    def bind(self, liquid: Component, property: str) -> Constant:
        T = self.T
        density = self.density
        fitted_to: frozenset[str] = frozenset()
        Tc = liquid.constant("Tc").si
        if math.isnan(T):
            curve = liquid.best_fitted(DENSITY).curve
            middle = (curve.T_min + curve.T_max) / 2
            T = clipped(ROOM_T, curve.T_min + _ABOVE_MELTING, middle)
            density = float(curve.function(T))
            fitted_to = curve.fitted_to
        if T >= Tc:
            raise NotApplicable(f"the reference, {T:.5g} K, is not below Tc")
        V = liquid.M / density
        if property == "Z_RA":
            value = volume.rackett_parameter(T, V, Tc, liquid.constant("Pc").si)
        else:
            value = V / float(volume.hbt(T, Tc, V_star=1.0, omega_SRK=liquid.constant("omega_SRK").si))
        if not value > 0:  # as for urea, whose acentric factor is far beyond those that HBT is for
            raise NotApplicable(f"no positive {property} gives its density")
        return Constant(value, f"{density:.5g} kg/m³ at {T:.5g} K", constants.kind(property), fitted_to=fitted_to)


@register
class CostaldTable(PropertyMethod):
    name = "costald-table"
    properties = ("Z_RA", "V_star", "omega_SRK")
    rank = 20
    equation = "the tabulated value, where the row's ω_SRK is within 0.03 of ω"
    validity = "the compounds of the table"
    citation = "the COSTALD table of chemicals (Caleb Bell and contributors)"

    def bind(self, liquid: Component, property: str) -> Constant:
        row = handbook.costald_row(liquid.identity)
        if property not in row or liquid.has_own("Tc", "Pc"):
            raise NotApplicable("chemicals does not tabulate it for these critical constants")
        omega = liquid.constant("omega").si
        if abs(row.get("omega_SRK", omega) - omega) > _OMEGA_SLACK:
            raise Implausible(f"omega_SRK = {row['omega_SRK']:.4g} of chemicals (COSTALD): omega is {omega:.3g}")
        return Constant(row[property], "chemicals (COSTALD)", constants.kind(property), estimated=False)
