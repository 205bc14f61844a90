"""Fedors's critical temperature, which needs no boiling point."""

from rhomu.chemistry import structure
from rhomu.core import bundled
from rhomu.core.registry import register
from rhomu.equations import critical
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import Estimator, quoted_by_cedeno, total

_SMALLEST_RING = 5


@register
class Fedors(Estimator):
    name = "fedors"
    table = "fedors"
    properties = ("Tc",)
    equation = "Tc/K = 535 log10 ΣΔ"
    validity = "C, H and O; the table is from memory, checked for the acids' groups only, and its ring rows not at all"
    citation = quoted_by_cedeno("Fedors (1982)")

    def value(self, liquid: Component, property: str, groups: list[bundled.Row]) -> float:
        rings = structure.rings(liquid.identity.smiles)
        if any(size < _SMALLEST_RING for size in rings):
            raise NotApplicable("its table has no ring of fewer than five atoms")
        corrections = {row["group"]: row for row in bundled.rows(self.table)}
        groups = groups + [corrections["ring of five or more"]] * len(rings)
        groups += [corrections["heteroatom in a ring"]] * len(structure.matches(liquid.identity.smiles, "[R;!#6]"))
        return critical.fedors_Tc(total(groups, "dT"))
