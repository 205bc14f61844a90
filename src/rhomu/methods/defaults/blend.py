"""A named blend, as the mixture that it is."""

from dataclasses import replace

from rhomu.core.citations import MEASUREMENTS
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture, unblended


@register
class Blend(PropertyMethod):
    name = "blend"
    properties = ("density", "viscosity")
    rank = 8
    niche = True
    self_contained = True
    equation = "the default for the mixture of its components"
    validity = "named blends of fixed composition, such as Dowtherm A, R410A and B20"
    citation = MEASUREMENTS

    def bind(self, liquid: Component, property: Property) -> Curve:
        mixture = unblended(liquid)
        if not isinstance(mixture, Mixture):
            raise NotApplicable("it is not a named blend")
        whole, x = mixture.correlation(property), mixture.mole_fractions
        curve, spread, inside = whole.curve, whole.curve.uncertainty, whole.curve.inside

        def compression() -> Compression:
            return replace(whole.compression, factor=lambda T, P: whole.compression.factor(T, P, x))

        return Curve(
            lambda T: curve.function(T, x),
            curve.T_range,
            f"{liquid.identity.source}; {curve.source}. {liquid.identity.note}".removesuffix(". "),
            curve.T_limits,
            (lambda T: spread(T, x)) if spread else None,
            inside=(lambda T: inside(T, x)) if inside else None,
            inside_note=curve.inside_note,
            compression=compression,
        )
