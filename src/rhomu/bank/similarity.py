"""Prediction from similar liquids, by Gaussian processes whose weights are tabulated."""

import math
from typing import NamedTuple

import numpy as np

from rhomu.bank.group_constants import predicted_constant
from rhomu.chemistry import descriptors
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import kernel
from rhomu.equations.elementary import Array, Values
from rhomu.errors import NotApplicable

# The descriptors with their two measures of size, two of the boiling point, and two of the critical point.
FEATURES = descriptors.COUNT + 6
TARGETS = ("packing", "expansion", "density bend", "level", "fall", "viscosity bend", "modulus", "softening")


class Prediction(NamedTuple):
    value: float
    spread: float  # a standard deviation, which grows with the distance to the nearest known liquid


@bundled.cached
def features(substance: Substance) -> Array:
    identity = substance.identity
    vector = descriptors.vector(descriptors.counts(identity), descriptors.size(identity))
    Tb, Tc, Pc = (substance.constant(name).si for name in ("Tb", "Tc", "Pc"))
    try:
        surprise = math.log(Tb / predicted_constant(identity, "Tb"))
    except NotApplicable:
        surprise = 0.0
    return np.append(
        vector, [math.log(Tb / 400), surprise, math.log(Tc / Tb), math.log(Pc * descriptors.size(identity) / Tc)]
    )


def sparse_rows(texts: list[str], width: int) -> Values:
    """A matrix from lines like "0:1.5 7:0.25"."""
    matrix = np.zeros((len(texts), width))
    for row, text in zip(matrix, texts, strict=True):
        numbers = text.replace(":", " ").split()
        row[list(map(int, numbers[::2]))] = list(map(float, numbers[1::2]))
    return matrix


@bundled.cached
def known() -> tuple[dict[str, int], Values, Values]:
    """The liquids that the models learnt from: their positions by key, their features, and their weights by target."""
    rows = bundled.rows("similar-liquids")
    positions = {row["key"]: index for index, row in enumerate(rows)}
    weights = sparse_rows([row["weights"] for row in rows], len(TARGETS))
    return positions, sparse_rows([row["features"] for row in rows], FEATURES), weights


@bundled.cached
def _model(target: str) -> tuple[bundled.Row, Values, Values, Values]:
    row = bundled.find("similar-models", target)
    assert row
    _, matrix, weights = known()
    own, scales = weights[:, TARGETS.index(target)], np.array(row.floats("scales"))
    return row, scales, matrix[own != 0] * scales, own[own != 0]


@bundled.cached
def predict(substance: Substance, target: str) -> Prediction:
    row, scales, neighbours, weights = _model(target)
    own = features(substance)
    distances = kernel.distances((own * scales)[None], neighbours)[0]
    value = float(row["mean"]) + own @ row.floats("linear") + kernel.matern(distances) @ weights
    low, high = row.floats("bounds")
    floor, rise = row.floats("spread")
    bounded = float(np.clip(value, low, high))
    return Prediction(bounded, float(floor + rise * distances.min() + abs(value - bounded)))
