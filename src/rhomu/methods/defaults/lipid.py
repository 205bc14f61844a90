"""rhomu's model of acids, esters, alcohols, glycerides, oils and biodiesel, from their chains."""

from dataclasses import replace
from functools import partial

from rhomu.bank.curve_forms import EQUATIONS
from rhomu.bank.fitted import FITTED_NAMES, FittedProperty
from rhomu.bank.lipid_model import lipid_coefficients, lipid_spread, liquid_range
from rhomu.core import bundled
from rhomu.core.citations import MEASUREMENTS, NOUREDDINI
from rhomu.core.curve import Curve
from rhomu.core.models import growing
from rhomu.core.registry import PropertyMethod, register
from rhomu.liquids.component import Component
from rhomu.liquids.compression import best_compression


@register
class LipidModel(PropertyMethod):
    name = "lipid"
    properties = FITTED_NAMES
    rank = 40
    self_contained = True
    equation = f"{EQUATIONS}; the coefficients come from the family, carbons, double bonds and hydroxyl groups"
    validity = (
        "straight-chain acids, esters, alcohols and glycerides; smooth to 260 °C, flagged beyond the family's data"
    )
    citation = f"{MEASUREMENTS}; {NOUREDDINI}; the oil viscosities compiled by Forest Gregg"

    def bind(self, liquid: Component, property: FittedProperty) -> Curve:
        plain = liquid.plain
        coefficients = lipid_coefficients(plain.identity, property)
        T_range, (spread, caveat) = liquid_range(plain, property), lipid_spread(plain.identity, property)
        fitted = bundled.find("lipid-members", f"{plain.identity.key} {property}")
        curve = property.form.curve(
            coefficients,
            plain.constant("Tc").si,
            T_range,
            f"predicted from {plain.identity.source}, by rhomu's lipid model{caveat}",
            uncertainty=growing(spread, property.lipids.growth, (T_range[0], min(T_range[1], 373.15))),
            fitted_to=frozenset(fitted["sources"].split("|") if fitted else ()),
        )
        return replace(curve, compression=partial(best_compression, liquid, property))
