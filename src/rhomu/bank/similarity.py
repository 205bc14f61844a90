"""Prediction from similar liquids, by Gaussian processes whose weights are tabulated. Salts have their own."""

import math
from typing import NamedTuple

import numpy as np

from rhomu.bank.group_constants import predicted_constant
from rhomu.chemistry import descriptors
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import kernel
from rhomu.equations.arrays import Array
from rhomu.errors import NotApplicable

TARGETS = ("packing", "expansion", "density bend", "level", "fall", "viscosity bend", "modulus", "softening", "melting")


class Prediction(NamedTuple):
    value: float
    spread: float  # a standard deviation, which grows with the distance to the nearest known liquid


def family_of(identity: Identity) -> str:
    return "salts" if identity.is_organic_salt else "liquids"


@cached_by_liquid
def features(substance: Substance) -> Array:
    """For a molecule: the descriptors, two measures of the boiling point, and two of the critical point."""
    identity = substance.identity
    if identity.is_organic_salt:
        return descriptors.salt_vector(identity)
    vector, size = (
        descriptors.vector(descriptors.counts(identity), descriptors.size(identity)),
        descriptors.size(identity),
    )
    Tb, Tc, Pc = (substance.constant(name).si for name in ("Tb", "Tc", "Pc"))
    try:
        surprise = math.log(Tb / predicted_constant(identity, "Tb"))
    except NotApplicable:
        surprise = 0.0
    return np.append(vector, [math.log(Tb / 400), surprise, math.log(Tc / Tb), math.log(Pc * size / Tc)])


def sparse_rows(texts: list[str], width: int) -> Array:
    """A matrix from lines like "0:1.5 7:0.25"."""
    matrix = np.zeros((len(texts), width))
    for row, text in zip(matrix, texts, strict=True):
        numbers = text.replace(":", " ").split()
        row[list(map(int, numbers[::2]))] = list(map(float, numbers[1::2]))
    return matrix


@bundled.cached
def known(family: str = "liquids") -> tuple[dict[str, int], Array, Array]:
    """The liquids that the models learnt from: their positions by key, their features, and their weights by target."""
    rows, width = bundled.rows(f"similar-{family}"), len(bundled.rows(f"similar-{family}-models")[0].floats("scales"))
    positions = {row["key"]: index for index, row in enumerate(rows)}
    weights = sparse_rows([row["weights"] for row in rows], len(TARGETS))
    return positions, sparse_rows([row["features"] for row in rows], width), weights


class _Process(NamedTuple):
    """One target's Gaussian process."""

    scales: Array  # of the features
    neighbours: Array  # the scaled features of the liquids that it learnt from
    squared_lengths: Array  # of those rows
    weights: Array
    mean: float
    linear: Array
    bounds: tuple[float, ...]
    spread: tuple[float, ...]  # at no distance from a known liquid, and its rise with that distance


@bundled.cached
def _process(family: str, target: str) -> _Process:
    row = bundled.find(f"similar-{family}-models", target)
    if not row:
        raise NotApplicable(f"too few such {family} were measured")
    _, matrix, all_weights = known(family)
    weights = all_weights[:, TARGETS.index(target)]
    scales = np.array(row.floats("scales"))
    neighbours = matrix[weights != 0] * scales
    return _Process(
        scales=scales,
        neighbours=neighbours,
        squared_lengths=(neighbours * neighbours).sum(axis=1),
        weights=weights[weights != 0],
        mean=float(row["mean"]),
        linear=np.array(row.floats("linear")),
        bounds=row.floats("bounds"),
        spread=row.floats("spread"),
    )


@cached_by_liquid
def predict(substance: Substance, target: str) -> Prediction:
    process = _process(family_of(substance.identity), target)
    own = features(substance)
    distances = kernel.distances((own * process.scales)[None], process.neighbours, process.squared_lengths)[0]
    value = float(process.mean + own @ process.linear + kernel.matern(distances) @ process.weights)
    low, high = process.bounds
    bounded = min(max(value, low), high)
    floor, rise = process.spread
    return Prediction(bounded, float(floor + rise * distances.min() + abs(value - bounded)))
