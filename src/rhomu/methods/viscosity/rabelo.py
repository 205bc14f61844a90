"""Rabelo et al.'s viscosity of fatty acids and triglycerides."""

import math

from rhomu.bank.lipid_model import liquid_range
from rhomu.chemistry import lipids
from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core import bundled
from rhomu.core.curve import Curve
from rhomu.core.models import Equation
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.viscosity import vogel
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component

_HOTTEST = 383.15  # K. A judgement


@register
class Rabelo(PropertyMethod):
    name = "rabelo"
    properties = ("viscosity",)
    equation = "ln(η/mPa s) = A + B/(T - C), with A and C from the numbers of carbons and double bonds"
    validity = "fatty acids, triglycerides and oils without hydroxyl groups; taken to hold to 110 °C"
    citation = "Rabelo et al., doi:10.1007/s11746-000-0197-z (from a secondary source; the logarithm is inferred)"

    def bind(self, liquid: Component, property: Property) -> Curve:
        if not liquid.identity.parts:
            raise NotApplicable("its structure is not known")
        parts = lipids.lipids_of(liquid.identity)
        family, *other_families = {lipid.family for _, lipid in parts}
        row = bundled.find("rabelo", family)
        if not row or other_families or any(lipid.hydroxyls for _, lipid in parts):
            raise NotApplicable("it is for acids alone or triglycerides alone, without hydroxyl groups")
        carbons = sum(x * lipid.carbons for x, lipid in parts)
        bonds = sum(x * lipid.bonds for x, lipid in parts)
        p = {name: float(value) for name, value in row.items() if name != "family"}
        A = (p["A1"] - p["A2"]) / (1 + math.exp((carbons - p["A3"]) / p["A4"])) + p["A2"] + p["A5"] * bonds**2
        C = p["C1"] + p["C2"] * carbons + p["C3"] * bonds
        coldest, _ = liquid_range(liquid)
        function = Equation(vogel, (A, p["B"], C))
        return Curve(function, (coldest, _HOTTEST), self.citation, T_limits=(C, hottest_liquid(liquid)))
