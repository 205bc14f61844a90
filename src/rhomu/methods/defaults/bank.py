"""The bank of curves that rhomu fitted to measurements, and the liquids for which thermo's reference fit is better."""

from dataclasses import replace
from functools import partial

from rhomu.bank.curve_forms import EQUATIONS
from rhomu.bank.fitted import FITTED_NAMES, FittedProperty
from rhomu.bank.pure import credit
from rhomu.core import bundled
from rhomu.core.citations import MEASUREMENTS
from rhomu.core.curve import Curve
from rhomu.core.models import growing
from rhomu.core.registry import PropertyMethod, register
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.compression import best_compression


@register
class Bank(PropertyMethod):
    name = "bank"
    properties = FITTED_NAMES
    rank = 20
    self_contained = True
    equation = f"{EQUATIONS}; Tait's equation for pressure"
    validity = "measured liquids, over the range of their data; a narrow range is widened to 50 K"
    citation = MEASUREMENTS

    def bind(self, liquid: Component, property: FittedProperty) -> Curve:
        if not (row := bundled.find(f"bank-{property}", liquid.identity.key)):
            raise NotApplicable("the bank has no measurements of it")
        (low, high), (first, last) = row.floats("range"), row.floats("measured")
        curve = property.form.curve(
            row.floats("coefficients"),
            float(row["Tc"]),
            (low, high),
            credit(row),
            uncertainty=growing(float(row["uncertainty"]), float(row["growth"]), (first, last)),
            fitted_to=frozenset(row["sources"].split("|")),
        )
        return replace(curve, compression=partial(best_compression, liquid, property))
