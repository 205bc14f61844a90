"""rhomu's model of acids, esters, alcohols, glycerides, oils and biodiesel, from their chains."""

from rhomu.bank.forms import EQUATIONS, fitted_curve
from rhomu.bank.lipid_model import lipid_coefficients, lipid_spread, liquid_range
from rhomu.core import bundled
from rhomu.core.citations import MEASUREMENTS, NOUREDDINI
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.curves import growing
from rhomu.liquids.component import Component

_GROWTH = {"density": 0.004, "viscosity": 0.12}


@register
class LipidModel(PropertyMethod):
    name = "lipid"
    properties = ("density", "viscosity")
    rank = 40
    self_contained = True
    equation = f"{EQUATIONS}; the coefficients come from the family, carbons, double bonds and hydroxyl groups"
    validity = (
        "straight-chain acids, esters, alcohols and glycerides; smooth to 260 °C, flagged beyond the family's data"
    )
    citation = f"{MEASUREMENTS}; {NOUREDDINI}; the oil viscosities compiled by Forest Gregg"

    def bind(self, liquid: Component, property: Property) -> Curve:
        plain = liquid.plain
        coefficients = lipid_coefficients(plain.identity, property)
        T_range, (spread, caveat) = liquid_range(plain, property), lipid_spread(plain.identity, property)
        fitted = bundled.find("lipid-members", f"{plain.identity.key} {property}")
        return fitted_curve(
            liquid,
            property,
            coefficients,
            plain.constant("Tc").si,
            T_range,
            f"predicted from {plain.identity.source}, by rhomu's lipid model{caveat}",
            uncertainty=growing(spread, _GROWTH[property], (T_range[0], min(T_range[1], 373.15))),
            fitted_to=frozenset(fitted["sources"].split("|") if fitted else ()),
        )
