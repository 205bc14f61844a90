"""Ramírez-Verduzco's group volumes for alkyl esters."""

import numpy as np

from rhomu.bank.lipid_model import liquid_range
from rhomu.chemistry import lipids, structure
from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.curve import Curve
from rhomu.core.models import Equation
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.arrays import Array
from rhomu.equations.constants import CM3_PER_M3
from rhomu.equations.volume import density_by_group_volumes
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.method_bases.estimator import total

_HOTTEST = 373.15  # K. A judgement


def _sums(smiles: str) -> Array:
    """A, B and C over an ester's groups, for the volume in cm³/mol."""
    if lipids.recognise(smiles).family != "ester":
        raise NotApplicable("it is for alkyl esters")
    groups = structure.groups(smiles, "ramirez-verduzco")
    return np.array([total(groups, column) for column in "ABC"])


@register
class RamirezVerduzco(PropertyMethod):
    name = "ramirez-verduzco"
    properties = ("density",)
    equation = "V = Σ n (A + B T + C T²)"
    validity = "alkyl esters and biodiesel; taken to hold to 100 °C"
    citation = "Ramírez-Verduzco, doi:10.3390/su14116804"

    def bind(self, liquid: Component, property: Property) -> Curve:
        coefficients = liquid.identity.mean(_sums) / CM3_PER_M3
        function = Equation(density_by_group_volumes, (liquid.M, tuple(coefficients.tolist())))
        coldest, _ = liquid_range(liquid)
        return Curve(function, (coldest, _HOTTEST), self.citation, T_limits=(0.0, hottest_liquid(liquid)))
