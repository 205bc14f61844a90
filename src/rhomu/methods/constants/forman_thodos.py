"""Forman and Thodos's route to the critical point through the van der Waals constants."""

import math
from dataclasses import dataclass, replace

from rhomu.chemistry import handbook
from rhomu.core.bundled import Row
from rhomu.core.citations import CEDENO
from rhomu.core.curve import Constant
from rhomu.core.registry import PropertyMethod, register
from rhomu.core.units import scalar_si
from rhomu.equations.critical import van_der_waals
from rhomu.errors import NotApplicable, RhomuError
from rhomu.liquids import constants
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import Estimator, total

_MOST_GROUPS = 30


@register
@dataclass(frozen=True)
class FormanThodos(Estimator):
    """Give `a` and `b` to use van der Waals constants of your own."""

    name = "forman-thodos"
    table = "forman-thodos"
    properties = ("Tc", "Pc")
    rank = 60
    equation = "Tc = 8a/(27 b R); Pc = a/(27 b²); a^(2/3) and b^(3/4) are sums over groups"
    validity = f"C, H and O, up to {_MOST_GROUPS} groups"
    citation = f"Eqs. 5 and 8 of {CEDENO}; the increments are rhomu's fit, not Forman and Thodos's"

    a: float = math.nan
    b: float = math.nan

    def configured(self, **options: object) -> PropertyMethod:
        if options.keys() != {"a", "b"}:
            raise RhomuError('Give both constants, like a=Q(12.3, "Pa*m^6/mol^2") and b=Q(560, "cm^3/mol").')
        a = scalar_si(options["a"], "attraction", "a")
        b = scalar_si(options["b"], "molar_volume", "b")
        if min(a, b) <= 0:
            raise RhomuError("a and b must be above zero.")
        return replace(self, a=a, b=b)

    def bind(self, liquid: Component, property: str) -> Constant:
        if math.isnan(self.a):
            return replace(super().bind(liquid, property), fitted_to=frozenset([handbook.CHEMICALS]))
        return Constant(
            _critical_constant(property, self.a, self.b),
            "van der Waals constants given by the user",
            constants.kind(property),
        )

    def value(self, liquid: Component, property: str, groups: list[Row]) -> float:
        if len(groups) > _MOST_GROUPS:
            raise NotApplicable(f"the molecule is too large for it: it has over {_MOST_GROUPS} groups")
        a = total(groups, "a") ** (3 / 2)
        b = total(groups, "b") ** (4 / 3)
        return _critical_constant(property, a, b)


def _critical_constant(name: str, a: float, b: float) -> float:
    Tc, Pc = van_der_waals(a, b)
    return float(Tc if name == "Tc" else Pc)
