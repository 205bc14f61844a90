"""Joback's groups."""

from rhomu.chemistry import structure
from rhomu.core.bundled import Row
from rhomu.core.registry import register
from rhomu.equations import critical
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import Estimator, not_too_large, quoted_by_cedeno, total


@register
class Joback(Estimator):
    name = "joback"
    table = "joback"
    properties = ("Tc", "Pc", "Vc")
    rank = 45
    equation = "Tc = Tb/(0.584 + 0.965 ΣΔT - (ΣΔT)²); Pc/bar = (0.113 + 0.0032 atoms - ΣΔP)^-2; Vc = 17.5 cm³/mol + ΣΔV"
    citation = quoted_by_cedeno("Joback and Reid (1987)")

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        increments = not_too_large(groups, largest=0.52)  # just past the top, at 0.48
        if property == "Tc":
            return critical.joback_Tc(liquid.constant("Tb").si, increments)
        if property == "Pc":
            return critical.joback_Pc(structure.elements(liquid.smiles).total(), total(groups, "dP"))
        return (17.5 + total(groups, "dV")) * 1e-6
