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
    """A constant from the groups of a paper's table."""

    table: ClassVar[str]
    validity = "molecules that its groups cover"

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        """The constant in SI, from the table's row for each occurrence of a group."""
        raise NotImplementedError

    def bind(self, liquid: Component, property: str) -> Constant:
        if not liquid.smiles:
            raise NotApplicable("it needs the structure of one molecule")
        if not structure.elements(liquid.smiles)["C"]:
            raise NotApplicable("it is for organic compounds")
        value = self.value(liquid, property, structure.groups(liquid.smiles, self.table))
        return Constant(value, f"{self.name}: {self.citation}", constants.kind(property))


def total(groups: list[Row], column: str) -> float:
    """The sum of one increment over the groups."""
    for row in groups:
        if not row[column]:
            raise NotApplicable(f"its table gives no {column} for {row['group']}")
    return sum(float(row[column]) for row in groups)


def not_too_large(groups: list[Row], largest: float) -> float:
    """The sum for Tc. Tb/Tc is a parabola in it, and beyond its top the method sends Tc to thousands of kelvin."""
    found = total(groups, "dT")
    if found > largest:
        raise NotApplicable(f"the molecule is too large for it: its increments add up to {found:.2f}, over {largest}")
    return found


def quoted_by_cedeno(author: str) -> str:
    """The citation of a method whose original was not at hand."""
    return f"{author}, as used by {CEDENO}"
