"""Any organic liquid, from its groups and from the measured liquids that resemble it."""

import numpy as np

from rhomu.bank.forms import EQUATIONS, FORMS, fitted_curve
from rhomu.bank.pure import predicted_coefficients
from rhomu.chemistry.liquid_range import curve_Tc, melting_point
from rhomu.core.citations import MEASUREMENTS
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.elementary import Values, beyond
from rhomu.liquids.component import Component


def usual_range(component: Component) -> tuple[float, float]:
    if component.identity.is_organic_salt:
        return 278.15, 373.15
    Tc = component.constant("Tc").si
    low = min(max(melting_point(component) or 273.15, 0.35 * Tc, 200.0), 0.8 * Tc)
    return low, max(min(0.85 * Tc, 473.15), low + 20)


@register
class Groups(PropertyMethod):
    name = "groups"
    properties = ("density", "viscosity")
    rank = 60
    self_contained = True
    equation = (
        f"{EQUATIONS}; the coefficients come from a Gaussian process on group counts and the boiling point, "
        "or on a salt's ions"
    )
    validity = "organic liquids, from the melting point to 0.85 Tc or 200 °C; ionic liquids from 5 to 100 °C"
    citation = MEASUREMENTS

    def bind(self, liquid: Component, property: Property) -> Curve:
        plain = liquid.plain
        coefficients, spreads = predicted_coefficients(plain, property)
        form, Tc, T_range = FORMS[property], curve_Tc(plain), usual_range(plain)

        def uncertainty(T: Values) -> Values:
            terms, slope = form.terms(T, Tc), property.slope(form.function(coefficients, Tc)(T))
            result: Values = slope * np.linalg.norm(terms[..., :3] * spreads, axis=-1) * (1 + beyond(T, T_range) / 100)
            return result

        source = (
            f"predicted from its {'ions' if plain.identity.is_organic_salt else 'groups'}, "
            "by rhomu's fit to measured liquids"
        )
        return fitted_curve(liquid, property, coefficients, Tc, T_range, source, uncertainty)
