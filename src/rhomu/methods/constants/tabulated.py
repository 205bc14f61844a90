"""Constants from the tables of `chemicals`, where they can be right."""

import math

from rhomu.bank.group_constants import predicted_constant
from rhomu.chemistry import handbook, structure
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations import critical
from rhomu.errors import Implausible, NotApplicable
from rhomu.liquids import constants
from rhomu.liquids.component import Component

_UNITS = {"Tb": (" K", 1.0), "Tc": (" K", 1.0), "Pc": (" bar", 1e5), "Vc": (" cm³/mol", 1e-6), "omega": ("", 1.0)}
# How far a value may lie from the group estimate, as ln of their ratio. Small molecules are allowed more.
_TOLERANCE = {"Tb": 0.08, "Tc": 0.045, "Pc": 0.3, "Vc": 0.2}
# Sources that compile measurements. The others mix them with estimates, and do not say which is which.
MEASURED = ("HEOS", "IUPAC", "MATTHEWS", "CRC", "WEBBOOK", "CRC_ORG", "CRC_INORG", "COMMON_CHEMISTRY")


def _objection(liquid: Component, name: str, value: float) -> str:
    """Why a value cannot be right, or ""."""
    if name == "omega":
        expected = critical.acentric_factor(*(liquid.constant(c).si for c in ("Tb", "Tc", "Pc")))
        return f"Tb, Tc and Pc give {expected:.2f}" if abs(value - expected) > 0.08 + 0.08 * abs(expected) else ""
    Tb = liquid.constant("Tb").si if name == "Tc" else math.nan
    if not value > 0 or value < 1.04 * Tb:
        return "it is not above the boiling point" if value > 0 else "it is not positive"
    expected, carbons = predicted_constant(liquid.identity, name, Tb), structure.elements(liquid.smiles or "")["C"]
    if carbons > 2 and abs(math.log(value / expected)) > _TOLERANCE[name] * max(1.0, 3.0 - carbons / 6):
        unit, scale = _UNITS[name]
        return f"its structure gives about {expected / scale:.3g}{unit}"
    return ""


@register
class Tabulated(PropertyMethod):
    name = "tabulated"
    properties = ("Tb", "Tc", "Pc", "Vc", "omega")
    rank = 10
    equation = "the first tabulated value that agrees with the structure and with the other constants"
    validity = "compounds with a CAS number"
    citation = "the tables of chemicals (Caleb Bell and contributors)"
    automatic = False

    def bind(self, liquid: Component, property: str) -> Constant:
        if property == "omega" and liquid.has_own("Tb", "Tc", "Pc"):
            raise NotApplicable("the table's value does not go with your constants")
        plain, passed_over, (unit, scale) = liquid.plain, [], _UNITS[property]
        for source, value in handbook.tabulated(liquid.identity, property):
            try:
                # The reference equations of state need no second opinion.
                objection = "" if source == "HEOS" else _objection(plain, property, value)
            except NotApplicable:
                objection = ""
            if objection:
                passed_over.append(f"{property} = {value / scale:.4g}{unit} of chemicals ({source}): {objection}")
            elif source not in handbook.ESTIMATES:
                kind, origin = constants.kind(property), frozenset([handbook.CHEMICALS])
                return Constant(
                    value, f"chemicals ({source})", kind, source not in MEASURED, origin, tuple(passed_over)
                )
        if passed_over:
            raise Implausible("; ".join(passed_over))
        raise NotApplicable("chemicals does not tabulate it")
