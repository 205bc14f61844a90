"""Ambrose's groups."""

from rhomu.chemistry import structure
from rhomu.core.bundled import Row
from rhomu.core.registry import register
from rhomu.equations import critical
from rhomu.equations.arrays import polynomial
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import Estimator, quoted_by_cedeno, total

_LARGEST_ALCOHOL = 22  # carbons. A judgement


def _increments(groups: list[Row], column: str, carbons: int) -> float:
    return sum(float(polynomial(carbons, row.floats(column))) for row in groups)


def _delta_platt(smiles: str) -> int:
    """A branched alkane's pairs of carbons three bonds apart, less those of the straight one."""
    atoms = structure.elements(smiles)
    if atoms.keys() != {"C", "H"} or atoms["H"] != 2 * atoms["C"] + 2:
        return 0
    return len(structure.matches(smiles, "CCCC")) - max(atoms["C"] - 3, 0)


@register
class Ambrose(Estimator):
    name = "ambrose"
    table = "ambrose"
    properties = ("Tc", "Pc", "Vc")
    rank = 30
    equation = "Tc = Tb [1 + 1/(1.242 + ΣΔT)]; Pc/bar = M/(0.339 + ΣΔP)²; Vc = 40 cm³/mol + ΣΔV"
    validity = "molecules that its groups cover; the -OH increments are unchecked"
    citation = quoted_by_cedeno("Ambrose (1978, 1979)")

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        if property == "Vc":
            return (40 + total(groups, "dV")) * 1e-6
        smiles = liquid.identity.smiles
        carbons = structure.elements(smiles)["C"]
        has_hydroxyl = any(len(row.floats("dT")) > 1 for row in groups)  # its increment is a polynomial
        if has_hydroxyl and carbons > _LARGEST_ALCOHOL:
            raise NotApplicable("the molecule is too large for its -OH increment, a parabola in the carbon count")
        if property == "Tc":
            increments = _increments(groups, "dT", carbons) - 0.023 * _delta_platt(smiles)
            return critical.ambrose_Tc(liquid.constant("Tb").si, increments)
        increments = _increments(groups, "dP", carbons) - 0.026 * _delta_platt(smiles)
        return critical.ambrose_Pc(liquid.M, increments)
