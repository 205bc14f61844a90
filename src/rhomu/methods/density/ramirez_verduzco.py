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
from rhomu.equations.volume import density_by_group_volumes
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component


def _sums(smiles: str) -> Array:
    if lipids.recognise(smiles).family != "ester":
        raise NotApplicable("it is for alkyl esters")
    return np.asarray(
        np.sum([[float(row[c]) for c in "ABC"] for row in structure.groups(smiles, "ramirez-verduzco")], axis=0)
    )


@register
class RamirezVerduzco(PropertyMethod):
    name = "ramirez-verduzco"
    properties = ("density",)
    equation = "V = Σ n (A + B T + C T²)"
    validity = "alkyl esters and biodiesel; taken to hold to 100 °C"
    citation = "Ramírez-Verduzco, doi:10.3390/su14116804"

    def bind(self, liquid: Component, property: Property) -> Curve:
        coefficients, M = (1e-6 * liquid.identity.mean(_sums)).tolist(), liquid.M
        T_range = (liquid_range(liquid)[0], 373.15)
        return Curve(
            Equation(density_by_group_volumes, (M, tuple(coefficients))),
            T_range,
            self.citation,
            (0.0, hottest_liquid(liquid)),
        )
