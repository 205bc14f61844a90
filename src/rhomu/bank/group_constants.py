"""Boiling points and critical constants from groups. data/build/pure/fit_constants.py fits the increments.

These are sums over groups: exp(Tb/222.5 K), Tb/(Tc - Tb), (M/Pc)^½ in g/mol and bar, and Vc in 100 cm³/mol.
The first three level off for large molecules.
"""

import math
import re

import numpy as np

from rhomu.chemistry import descriptors
from rhomu.chemistry.identity import Identity, of_molecule
from rhomu.core import bundled
from rhomu.equations.arrays import Array
from rhomu.equations.constants import BAR, GRAMS_PER_KG
from rhomu.errors import NotApplicable

_TB_SCALE = 222.5  # K. It is not fitted
_PC_SCALE = GRAMS_PER_KG * BAR
# Below these sums a molecule is too small for groups. They are judgements.
_LEAST_SUM = {"Tb": 2.0, "Tc": 1.0, "Pc": 0.4, "Vc": 0.4}


def terms(identity: Identity) -> Array:
    """Its groups' counts, and a 1 for the constant term."""
    descriptors.require_organic(identity)
    return np.append(descriptors.counts(identity), 1.0)


def additive(name: str, value: float, Tb: float, M: float) -> float:
    """The function of a constant that is a sum over groups."""
    if name == "Tb":
        return math.exp(value / _TB_SCALE)
    if name == "Tc":
        return Tb / (value - Tb)
    if name == "Pc":
        return math.sqrt(_PC_SCALE * M / value)
    return descriptors.PER_100_CM3 * value


def _from_sum(name: str, total: float, Tb: float, M: float) -> float:
    """The inverse of `additive`."""
    if name == "Tb":
        return _TB_SCALE * math.log(total)
    if name == "Tc":
        return Tb * (1 + 1 / total)
    if name == "Pc":
        return _PC_SCALE * M / total**2
    return total / descriptors.PER_100_CM3


def predicted_constant(identity: Identity, name: str, Tb: float = math.nan) -> float:
    """Tb, Tc, Pc or Vc in SI. Tc needs the boiling point."""
    # The groups put a fluoroalkene's boiling point some 80 K too high. That of its alkane is closer.
    if name == "Tb" and identity.is_molecule and identity.has("FC=C"):
        saturated = re.sub(r"[/\\]|(?<![ONS])=(?=C|\d)", "", identity.smiles)
        identity = of_molecule(identity.name, saturated)
    increments = bundled.row("group-constants", name).floats("increments")
    total = float(terms(identity) @ increments)
    if total < _LEAST_SUM[name]:
        raise NotApplicable("the molecule is too small for a group method")
    return _from_sum(name, total, Tb, identity.M)
