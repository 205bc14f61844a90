"""Constants from the tables of `chemicals`, where they can be right."""

import math
from contextlib import suppress

from rhomu.bank.group_constants import predicted_constant
from rhomu.chemistry import handbook, structure
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations import critical
from rhomu.equations.constants import BAR
from rhomu.errors import Implausible, NotApplicable
from rhomu.liquids import constants
from rhomu.liquids.component import Component

# How each is printed: its unit, and the SI value of that.
_UNITS = {"Tb": (" K", 1.0), "Tc": (" K", 1.0), "Pc": (" bar", BAR), "Vc": (" cm³/mol", 1e-6), "omega": ("", 1.0)}
# Sources that compile measurements. The others mix them with estimates, and do not say which is which.
MEASURED = ("HEOS", "IUPAC", "MATTHEWS", "CRC", "WEBBOOK", "CRC_ORG", "CRC_INORG", "COMMON_CHEMISTRY")
# The limits are judgements. How far a value may lie from the group estimate, as ln of their ratio:
_TOLERANCE = {"Tb": 0.08, "Tc": 0.045, "Pc": 0.3, "Vc": 0.2}
_FEWEST_CARBONS = 3  # for the groups to judge a molecule
_OMEGA_TOLERANCE = 0.08  # plus as much again for each unit of ω
_LEAST_TC_OVER_TB = 1.04


def _objection(liquid: Component, name: str, value: float) -> str:
    """Why a value cannot be right, or ""."""
    if name == "omega":
        expected = critical.acentric_factor(*(liquid.constant(each).si for each in ("Tb", "Tc", "Pc")))
        if abs(value - expected) > _OMEGA_TOLERANCE * (1 + abs(expected)):
            return f"Tb, Tc and Pc give {expected:.2f}"
        return ""
    Tb = liquid.constant("Tb").si if name == "Tc" else math.nan
    if not value > 0:
        return "it is not positive"
    if value < _LEAST_TC_OVER_TB * Tb:
        return "it is not above the boiling point"
    expected = predicted_constant(liquid.identity, name, Tb)
    carbons = structure.elements(liquid.identity.smiles)["C"]
    widening = max(1.0, 3.0 - carbons / 6)  # for molecules of fewer than 12 carbons
    if carbons >= _FEWEST_CARBONS and abs(math.log(value / expected)) > _TOLERANCE[name] * widening:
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
        unit, scale = _UNITS[property]
        passed_over = []
        for source, value in handbook.tabulated(liquid.identity, property):
            objection = ""
            if source != "HEOS":  # the reference equations of state need no second opinion
                with suppress(NotApplicable):
                    objection = _objection(liquid.plain, property, value)
            if objection:
                passed_over.append(f"{property} = {value / scale:.4g}{unit} of chemicals ({source}): {objection}")
            elif source not in handbook.ESTIMATES:
                return Constant(
                    value,
                    source=f"chemicals ({source})",
                    kind=constants.kind(property),
                    estimated=source not in MEASURED,
                    fitted_to=frozenset([handbook.CHEMICALS]),
                    passed_over=tuple(passed_over),
                )
        if passed_over:
            raise Implausible("; ".join(passed_over))
        raise NotApplicable("chemicals does not tabulate it")
