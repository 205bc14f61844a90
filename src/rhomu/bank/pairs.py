"""The excess terms of a pair of liquids: from the bank, or predicted from similar pairs."""

import math
from dataclasses import dataclass

import numpy as np

from rhomu.bank import similarity
from rhomu.bank.pure import best_coefficients, credit
from rhomu.chemistry import descriptors, structure
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.core.properties import DENSITY, VISCOSITY, Property
from rhomu.equations import kernel
from rhomu.equations.elementary import Array, Values
from rhomu.errors import NotApplicable

# The terms that are predicted, by their place among the coefficients, and whether each is mirrored.
PREDICTED = {0: False, 1: True, 2: False, 6: False}
# Terms are modelled as asinh(term/scale), which tames the few very large ones.
SCALES = {"density": 0.02, "viscosity": 0.3}
TRAITS = 4
# A pair's range reaches this many kelvin beyond its data.
MARGIN = 25.0
_SIZE_POWER = 0.8


@dataclass(frozen=True)
class Pair:
    """The terms hold with the liquids in the order of their keys."""

    coefficients: tuple[float, ...]
    spread: float  # of the excess where the size-weighted fractions are equal
    source: str
    T_range: tuple[float, float] = (0.0, math.inf)
    gap: tuple[float, ...] = ()  # the first liquid's mole fractions between which the terms are not to be trusted
    gap_spread: float = 0.0
    sources: tuple[str, ...] = ()


@bundled.cached
def weight(identity: Identity) -> float:
    """How much a mole of a liquid counts in mixing."""
    try:
        size = descriptors.size(identity)
    except NotApplicable:
        size = identity.M / 1500  # as for a typical ionic liquid
        if math.isnan(size):
            raise NotApplicable(f"the structure of {identity.name} is not known") from None
    return float((1e4 * size) ** _SIZE_POWER)


@bundled.cached
def traits(substance: Substance) -> Array:
    """The structure's features, then how densely the liquid packs, how it expands, and its viscosity and slope."""
    density, viscosity = (best_coefficients(substance, p) for p in (DENSITY, VISCOSITY))
    packing = density[0] - math.log(substance.M / descriptors.size(substance.identity))
    return np.append(similarity.features(substance), [packing, density[1], *viscosity[:2]])


def _is_ionic_or_mineral(identity: Identity) -> bool:
    return any("." in smiles or structure.matches(smiles, "[!#6;!#8][OX2H]") for _, smiles in identity.parts)


def may_not_mix(first: Identity, second: Identity) -> bool:
    """A rule of thumb: water or a polyol, with a liquid that has many carbons for each polar atom."""

    def count(identity: Identity, smarts: str) -> float:
        return float(identity.mean(lambda smiles: len(structure.matches(smiles, smarts))))

    for polar, other in ((first, second), (second, first)):
        carbons, hydroxyls = count(polar, "[#6]"), count(polar, "[OX2;!H0]")
        watery = hydroxyls and (not carbons or hydroxyls >= max(2, carbons / 2))
        if watery and count(other, "[#6]") > (6.0 if carbons else 3.5) * count(other, "[#7,#8]"):
            return True
    return False


@bundled.cached
def _model(property: Property) -> tuple[bundled.Row, Values, Values, Values, Values]:
    model = bundled.find("pair-models", property)
    assert model
    positions, features, _ = similarity.known()
    extra = similarity.sparse_rows([row["traits"] for row in bundled.rows("pair-liquids")], TRAITS)
    keys = {row["key"]: index for index, row in enumerate(bundled.rows("pair-liquids"))}
    liquids = np.hstack([features[[positions[key] for key in keys]], extra]) * model.floats("scales")
    rows = [row for row in bundled.rows(f"bank-pairs-{property}") if row["weights"]]
    first, second = np.array([[keys[key] for key in row["pair"].split(" + ")] for row in rows]).T
    return model, liquids, first, second, np.array([row.floats("weights") for row in rows])


@bundled.cached
def _likeness(substance: Substance, property: Property) -> tuple[Values, Values]:
    """To the first and to the second liquid of each known pair."""
    model, liquids, first, second, _ = _model(property)
    alike = kernel.matern(kernel.distances((traits(substance) * model.floats("scales"))[None], liquids))[0]
    return alike[first], alike[second]


def spread_terms(excess: Values, nearest: Values, contrast: Values) -> Values:
    """What a prediction's error depends on: its size, the likest known pair, and how unlike the two liquids are."""
    logs = [np.log(np.abs(excess) + 0.3), np.log(1.002 - nearest), np.log(1.01 - contrast)]
    return np.stack(np.broadcast_arrays(1.0, *logs), axis=-1)


@bundled.cached
def _learnt_terms(first: Substance, second: Substance, property: Property) -> Values:
    model, *_, weights = _model(property)
    (ac, ad), (bc, bd) = _likeness(first, property), _likeness(second, property)
    terms, mixing = np.zeros(max(PREDICTED) + 1), model.floats("kernel")
    for column, (place, mirrored) in enumerate(PREDICTED.items()):
        terms[place] = kernel.pair_kernel(ac, ad, bc, bd, mixing, mirrored) @ weights[:, column]
    return terms


def predicted_pair(first: Substance, second: Substance, property: Property) -> Pair:
    model = _model(property)[0]
    (ac, ad), (bc, bd) = _likeness(first, property), _likeness(second, property)
    alike = kernel.matern(np.linalg.norm((traits(first) - traits(second)) * model.floats("scales")))
    # The process gives a liquid a small excess even with itself, which would show in a blend of two similar oils.
    with_themselves = (_learnt_terms(first, first, property) + _learnt_terms(second, second, property)) / 2
    terms = _learnt_terms(first, second, property) - alike * with_themselves
    depends = spread_terms(terms[0], np.maximum(ac * bd, ad * bc).max(), alike)
    coefficients = tuple(map(float, SCALES[property] * np.sinh(terms)))
    return Pair(coefficients, math.exp(depends @ model.floats("spread")), "predicted from similar pairs")


@bundled.cached
def pair(first: Substance, second: Substance, property: Property) -> Pair:
    """`first` is the liquid with the lower key."""
    if row := bundled.find(f"bank-pairs-{property}", f"{first.identity.key} + {second.identity.key}"):
        (low, high), spreads = row.floats("range"), row.floats("uncertainty")
        sources = tuple(row["sources"].split("|"))
        return Pair(
            row.floats("coefficients"), spreads[0], credit(row), (low, high), row.floats("gap"), spreads[1], sources
        )
    unknown = SCALES[property] / 3
    if first == second:
        return Pair((), 0.0, "one liquid twice")
    try:
        if may_not_mix(first.identity, second.identity):
            return Pair((), unknown, "none, as the two may not mix", gap=(0.005, 0.995), gap_spread=2 * unknown)
        return predicted_pair(first, second, property)
    except NotApplicable:
        # Liquefied gases mix nearly ideally. Salts and mineral acids do not.
        odd = any(_is_ionic_or_mineral(each.identity) for each in (first, second))
        return Pair((), unknown, "none, as no similar pair is known", gap=(0.005, 0.995) * odd, gap_spread=5 * unknown)
