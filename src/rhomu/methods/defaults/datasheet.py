"""A liquid from its datasheet."""

from dataclasses import replace

from rhomu.bank.fitted import FITTED_NAMES, FittedProperty
from rhomu.core.curve import Curve
from rhomu.core.registry import PropertyMethod, register
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component


@register
class FromDatasheet(PropertyMethod):
    name = "datasheet"
    properties = FITTED_NAMES
    rank = 65
    self_contained = True
    equation = "log log Z = A - B log T (ASTM D341); ρ = ρ15 exp[-α Δt (1 + 0.8 α Δt)] (ASTM D1250)"
    validity = (
        "liquids from rhomu.fluid, and typical fuels and oils; from 0 °C, or 10 K above the pour point, to 150 °C"
    )
    citation = "your datasheet; the slope through a single viscosity is rhomu's fit to NOAA's ADIOS oil database"

    def bind(self, liquid: Component, property: FittedProperty) -> Curve:
        sheet = liquid.identity.datasheet
        if not sheet:
            raise NotApplicable("it has no datasheet")
        curve = property.datasheet.curve(sheet, liquid.identity.source)
        return replace(curve, source=f"{curve.source}. {liquid.identity.note}".removesuffix(". "))
