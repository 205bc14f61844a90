"""Fisher's critical temperature of fatty acids."""

from rhomu.chemistry import lipids
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.critical import fisher_Tc
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component


@register
class Fisher(PropertyMethod):
    name = "fisher"
    properties = ("Tc",)
    rank = 55
    equation = "Tc/K = (n + 13.4)/(0.024984 + 0.00072433 n), with n carbons"
    validity = "fatty acids"
    citation = "Fisher, doi:10.1007/BF02670103 (from a secondary source)"

    def bind(self, liquid: Component, property: str) -> Constant:
        if liquid.smiles:
            part = lipids.recognise(liquid.smiles)
        else:
            part = None
        if not part or part.family != "acid" or part.hydroxyls:
            raise NotApplicable("it is for fatty acids")
        return Constant(fisher_Tc(part.carbons), f"fisher: {self.citation}", "temperature")
