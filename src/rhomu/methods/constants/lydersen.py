"""Lydersen's groups, and Riedel's critical pressure from them."""

from dataclasses import dataclass
from typing import ClassVar

from rhomu.core.bundled import Row
from rhomu.core.registry import register
from rhomu.equations import critical
from rhomu.equations.constants import LITRES_PER_M3
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import Estimator, not_too_large, quoted_by_cedeno, total


@register
@dataclass(frozen=True)
class Lydersen(Estimator):
    """Cedeño et al. print `constant` as 0.576, but computed with 0.567."""

    name = "lydersen"
    table = "lydersen"
    properties: ClassVar[tuple[str, ...]] = ("Tc", "Pc", "Vc")
    rank = 40
    equation = "Tc = Tb/(0.567 + ΣΔT - (ΣΔT)²); Pc as `riedel`; Vc = 0.040 L/mol + ΣΔV"
    citation = quoted_by_cedeno("Lydersen (1955)")

    constant: float = 0.567

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        increments = not_too_large(groups, largest=0.55)  # just past the top, at 0.5
        if property == "Tc":
            return critical.lydersen_Tc(liquid.constant("Tb").si, increments, self.constant)
        if property == "Pc":
            return critical.riedel_Pc(liquid.M, total(groups, "dP"))
        return (0.040 + total(groups, "dV")) / LITRES_PER_M3


@register
class Riedel(Lydersen):
    name = "riedel"
    properties = ("Pc",)
    rank = 39
    equation = "Pc/atm = M/(0.34 + ΣΔP)², with Lydersen's increments"
    citation = quoted_by_cedeno("Riedel")
