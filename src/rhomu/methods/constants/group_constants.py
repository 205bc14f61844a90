"""rhomu's own group method for boiling points and critical constants."""

from rhomu.bank.group_constants import predicted_constant
from rhomu.chemistry import descriptors, handbook
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.liquids import constants
from rhomu.liquids.component import Component


@register
class GroupConstants(PropertyMethod):
    name = "group-constants"
    properties = ("Tb", "Tc", "Pc", "Vc")
    rank = 20
    equation = "exp(Tb/222.5 K), Tb/(Tc - Tb), (M/Pc)^½ and Vc are sums over groups"
    validity = "organic molecules, oils and biodiesels; beyond about 30 carbons nothing measured supports it"
    citation = "rhomu's fit to the constants tabulated in chemicals"

    def bind(self, liquid: Component, property: str) -> Constant:
        descriptors.require_organic(liquid.identity)
        if property == "Tc":
            value = predicted_constant(liquid.identity, property, Tb=liquid.constant("Tb").si)
        else:
            value = predicted_constant(liquid.identity, property)
        source = f"its groups ({self.citation})"
        return Constant(value, source, constants.kind(property), fitted_to=frozenset([handbook.CHEMICALS]))
