"""Any organic liquid, from its groups and from the measured liquids that resemble it."""

from dataclasses import replace
from functools import partial

from rhomu.bank.curve_forms import EQUATIONS, CoefficientUncertainty
from rhomu.bank.fitted import FITTED_NAMES, FittedProperty
from rhomu.bank.pure import predicted_coefficients
from rhomu.chemistry.liquid_range import curve_Tc, melting_point
from rhomu.core.citations import MEASUREMENTS
from rhomu.core.curve import Curve
from rhomu.core.registry import PropertyMethod, register
from rhomu.liquids.component import Component
from rhomu.liquids.compression import best_compression


def usual_range(component: Component) -> tuple[float, float]:
    if component.identity.is_organic_salt:
        return 278.15, 373.15
    Tc = component.constant("Tc").si
    low = min(max(melting_point(component) or 273.15, 0.35 * Tc, 200.0), 0.8 * Tc)
    return low, max(min(0.85 * Tc, 473.15), low + 20)


@register
class Groups(PropertyMethod):
    name = "groups"
    properties = FITTED_NAMES
    rank = 60
    self_contained = True
    equation = (
        f"{EQUATIONS}; the coefficients come from a Gaussian process on group counts and the boiling point, "
        "or on a salt's ions"
    )
    validity = "organic liquids, from the melting point to 0.85 Tc or 200 °C; ionic liquids from 5 to 100 °C"
    citation = MEASUREMENTS

    def bind(self, liquid: Component, property: FittedProperty) -> Curve:
        plain = liquid.plain
        coefficients, spreads = predicted_coefficients(plain, property)
        Tc = curve_Tc(plain)
        T_range = usual_range(plain)
        function = property.form.function(coefficients, Tc)
        uncertainty = CoefficientUncertainty(property.form, property.scale, function, Tc, tuple(spreads), T_range)
        source = (
            f"predicted from its {'ions' if plain.identity.is_organic_salt else 'groups'}, "
            "by rhomu's fit to measured liquids"
        )
        curve = property.form.curve(coefficients, Tc, T_range, source, uncertainty)
        return replace(curve, compression=partial(best_compression, liquid, property))
