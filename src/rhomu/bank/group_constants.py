"""Boiling points and critical constants from groups. The forms level off for large molecules."""

import math
import re

import numpy as np

from rhomu.chemistry import descriptors
from rhomu.chemistry.identity import Identity, of_molecule
from rhomu.core import bundled
from rhomu.equations.arrays import Array
from rhomu.errors import NotApplicable

_TB_SCALE = 222.5


def terms(identity: Identity) -> Array:
    descriptors.require_organic(identity)
    return np.append(descriptors.counts(identity), 1.0)


def additive(name: str, value: float, Tb: float, M: float) -> float:
    """The function of a constant that is a sum over groups."""
    if name == "Tb":
        return math.exp(value / _TB_SCALE)
    return Tb / (value - Tb) if name == "Tc" else math.sqrt(1e8 * M / value) if name == "Pc" else 1e4 * value


def _from_sum(name: str, total: float, Tb: float, M: float) -> float:
    if name == "Tb":
        return _TB_SCALE * math.log(total)
    return Tb * (1 + 1 / total) if name == "Tc" else 1e8 * M / total**2 if name == "Pc" else total / 1e4


def predicted_constant(identity: Identity, name: str, Tb: float = math.nan) -> float:
    row = bundled.find("group-constants", name)
    assert row
    # The groups put a fluoroalkene's boiling point some 80 K too high. That of its alkane is closer.
    if name == "Tb" and identity.is_molecule and identity.count("FC=C"):
        identity = of_molecule(identity.name, re.sub(r"[/\\]|(?<![ONS])=(?=C|\d)", "", identity.parts[0][1]))
    total = float(terms(identity) @ row.floats("increments"))
    if total < {"Tb": 2.0, "Tc": 1.0}.get(name, 0.4):
        raise NotApplicable("the molecule is too small for a group method")
    return _from_sum(name, total, Tb, identity.M)
