"""rhomu's model of acids, esters, alcohols, glycerides, oils and biodiesel, from their chains."""

from dataclasses import replace
from functools import partial

from rhomu.bank.curve_forms import EQUATIONS
from rhomu.bank.fitted import FITTED_NAMES, FittedProperty
from rhomu.bank.lipid_model import lipid_coefficients, lipid_uncertainty, liquid_range
from rhomu.core import bundled
from rhomu.core.citations import MEASUREMENTS, NOUREDDINI
from rhomu.core.curve import Curve
from rhomu.core.models import growing
from rhomu.core.registry import PropertyMethod, register
from rhomu.liquids.component import Component
from rhomu.liquids.compression import best_compression

# The uncertainty grows above this temperature in K, even within the range. A judgement, not calibrated.
_GROWS_ABOVE = 373.15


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
        low, high = liquid_range(plain, property)
        uncertainty = lipid_uncertainty(plain.identity, property)
        source = f"predicted from {plain.identity.source}, by rhomu's lipid model"
        if uncertainty.is_unchecked:
            source += "; unchecked, as no such lipid is among its data"
        as_member = bundled.find("lipid-members", f"{plain.identity.key} {property}")
        curve = property.form.curve(
            coefficients,
            Tc=plain.constant("Tc").si,
            T_range=(low, high),
            source=source,
            uncertainty=growing(uncertainty.relative, property.lipids.growth, (low, min(high, _GROWS_ABOVE))),
            fitted_to=as_member["sources"].split("|") if as_member else (),
        )
        return replace(curve, compression=partial(best_compression, liquid, property))
