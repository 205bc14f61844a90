"""Lund's density of an oil from its saponification and iodine values."""

from rhomu.bank.lipid_model import liquid_range
from rhomu.chemistry import lipids
from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.curve import Curve
from rhomu.core.models import Equation
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.volume import lund
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component

# What counts as an oil: this mole fraction of triglycerides, with chains at least this long. Both are judgements.
_LEAST_FAT = 0.95
_SHORTEST_CHAIN = 8
_HOTTEST = 383.15  # K, as for Noureddini's oils


def _is_plain_fat(smiles: str) -> bool:
    part = lipids.recognise(smiles)
    return part.family == "triglyceride" and not part.hydroxyls and part.chain_length >= _SHORTEST_CHAIN


@register
class Lund(PropertyMethod):
    name = "lund"
    properties = ("density",)
    equation = "specific gravity at 15/15 °C = 0.8475 + 0.00030 SV + 0.00014 IV, less 0.67 kg/m³ per K"
    validity = "oils without hydroxy acids; taken to hold to 110 °C"
    citation = "Lund, as quoted in JAOCS 76 (1999) 1415"

    def bind(self, liquid: Component, property: Property) -> Curve:
        if liquid.identity.mean(_is_plain_fat) < _LEAST_FAT:
            raise NotApplicable("it is for triglyceride oils without hydroxy acids")
        coldest, _ = liquid_range(liquid)
        function = Equation(lund, (liquid.saponification_value, liquid.iodine_value))
        return Curve(function, (coldest, _HOTTEST), self.citation, T_limits=(0.0, hottest_liquid(liquid)))
