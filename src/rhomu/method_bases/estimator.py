"""What the published group methods for critical constants share."""

from typing import ClassVar

from rhomu.chemistry import structure
from rhomu.core.bundled import Row
from rhomu.core.citations import CEDENO
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod
from rhomu.errors import NotApplicable
from rhomu.liquids import constants
from rhomu.liquids.component import Component


class Estimator(PropertyMethod):
    table: ClassVar[str]
    validity = "molecules that its groups cover"

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        raise NotImplementedError

    def bind(self, liquid: Component, property: str) -> Constant:
        if not liquid.smiles:
            raise NotApplicable("it needs the structure of one molecule")
        if not structure.elements(liquid.smiles)["C"]:
            raise NotApplicable("it is for organic compounds")
        value = self.value(liquid, property, structure.groups(liquid.smiles, self.table))
        return Constant(value, f"{self.name}: {self.citation}", constants.kind(property))


def total(groups: list[Row], column: str) -> float:
    if missing := [row["group"] for row in groups if not row[column]]:
        raise NotApplicable(f"its table gives no {column} for {missing[0]}")
    return sum(float(row[column]) for row in groups)


def not_too_large(groups: list[Row], largest: float) -> float:
    """The sum for Tc. Tb/Tc is a parabola in it, and beyond its top the method sends Tc to thousands of kelvin."""
    if (found := total(groups, "dT")) > largest:
        raise NotApplicable(f"the molecule is too large for it: its increments add up to {found:.2f}, over {largest}")
    return found


def quoted_by_cedeno(author: str) -> str:
    return f"{author}, as used by {CEDENO}"
