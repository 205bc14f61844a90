"""Whether two liquids split into two layers: as measured, or as boosted trees predict it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhomu.bank.mixtures.pairs import may_not_mix
from rhomu.chemistry import descriptors, structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.equations.arrays import Array, Span
from rhomu.errors import NotApplicable

TEMPERATURES = np.arange(243.15, 474.0, 10.0)


_METAL = "[Li,Na,K,Rb,Cs,Ga,In,Sn,Pb,Bi,Hg;+0]"


@dataclass(frozen=True)
class Gap:
    """The first liquid's mole fractions, and the temperatures, between which a pair splits."""

    x_range: Span
    T_range: Span
    how: str


def pair_features(first: Identity, second: Identity, T: Array) -> Array:
    """A row for each temperature. The more polar liquid comes first."""
    polar, other = sorted(
        (descriptors.polarity(first), descriptors.polarity(second)), key=lambda v: (v[-9] == 0, v[0], v[1])
    )
    return (
        np.column_stack([T, np.tile(np.concatenate([polar, other, (polar - other)[:6]]), (len(T), 1))])
        .astype(np.float32)
        .astype(float)
    )


@bundled.cached
def _trees() -> tuple[NDArray[np.int_], Array, Array]:
    """Complete binary trees: each node's feature and threshold, and each leaf's value."""
    rows = bundled.rows("split-trees")
    features, thresholds, leaves = (
        np.array([row.floats(name) for row in rows]) for name in ("features", "thresholds", "leaves")
    )
    return features.astype(int), thresholds, leaves


def split_odds(rows: Array) -> Array:
    """The log odds of a split, shifted so that zero is where rhomu says so."""
    features, thresholds, leaves = _trees()
    tree, row, inner = np.arange(len(features)), np.arange(len(rows))[:, None], features.shape[1]
    node = np.zeros((len(rows), len(tree)), int)
    for _ in range(inner.bit_length()):
        node = 2 * node + 1 + (rows[row, features[tree, node]] > thresholds[tree, node])
    return np.array(leaves[tree, node - inner].sum(axis=1))


def usual_gap(first: Identity, second: Identity) -> Span:
    """For a pair whose mutual solubilities are not known. It errs on the side of one liquid."""
    if any(identity.is_molecule and identity.parts[0][1] == "O" for identity in (first, second)):
        other, swapped = (second, False) if first.parts[0][1] == "O" else (first, True)
        logP = other.mean(lambda smiles: structure.crippen_and_polar_area(smiles)[0])
        # Hansch's line for the solubility of liquids in water, from memory, times three.
        dissolved = 0.02 if other.is_organic_salt else min(max(3 * 10 ** (0.98 - 1.34 * logP) / 55.5, 1e-6), 0.04)
        donors, acceptors = other.count("[#7,#8;!H0]"), other.count("[#7,#8]")
        wet = (
            0.6
            if donors >= 1 or other.is_organic_salt
            else 0.25
            if acceptors > 5e-3 * other.M * 1000
            else 0.1
            if acceptors
            else 0.01
        )
        return (dissolved, 1 - wet) if swapped else (wet, 1 - dissolved)
    # The larger molecule is the less soluble one.
    ratio = descriptors.size(first) / descriptors.size(second)
    low, high = min(0.12 / ratio**0.4, 0.25), 1 - min(0.12 * ratio**0.4, 0.25)
    return low / (low + (1 - low) * ratio), high / (high + (1 - high) * ratio)


def _is_liquefied_gas(identity: Identity) -> bool:
    fluid = bundled.find("reference-fluids", identity.key)
    return bool(fluid and float(fluid["Tc"]) < 430)


def predicted_gap(first: Identity, second: Identity) -> Gap | None:
    if (first.count(_METAL) == 1 == first.count("*")) != (second.count(_METAL) == 1 == second.count("*")):
        return Gap((1e-6, 1 - 1e-6), (0.0, math.inf), "as a metal does")
    try:
        # The trees have seen next to no gases.
        if (_is_liquefied_gas(first) or _is_liquefied_gas(second)) and not may_not_mix(first, second):
            return None
        split = TEMPERATURES[split_odds(pair_features(first, second, TEMPERATURES)) > 0]
        if not len(split) and not may_not_mix(first, second):
            return None
        is_plain = not len(split) or may_not_mix(first, second)
        low = 0.0 if is_plain or split[0] < 300 else split[0] - 5
        high = math.inf if is_plain or split[-1] == TEMPERATURES[-1] else split[-1] + 5
        return Gap(usual_gap(first, second), (low, high), "predicted from similar pairs")
    except NotApplicable:
        return None


@cached_by_liquid
def gap(first: Identity, second: Identity) -> Gap | None:
    """`first` is the liquid with the lower key."""
    if not (row := bundled.find("bank-splits", f"{first.key} + {second.key}")):
        return predicted_gap(first, second) if first.parts and second.parts else None
    if not row["gap"]:
        return None
    (x_low, x_high), (low, high) = row.floats("gap"), row.floats("range")
    return Gap((x_low, x_high), (low, high), row["how"])
