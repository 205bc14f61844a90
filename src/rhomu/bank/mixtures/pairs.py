"""The excess terms of a pair of liquids: from the bank, or predicted from similar pairs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhomu.bank import similarity
from rhomu.bank.fitted import FittedProperty, fitted_property
from rhomu.bank.mixtures.eutectics import bonds, is_zwitterion
from rhomu.bank.pressure import setting
from rhomu.bank.pure import best_coefficients, credit
from rhomu.chemistry import descriptors, structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import kernel
from rhomu.equations.arrays import Array, Flags, Values, average
from rhomu.errors import NotApplicable

# The terms that are predicted, by their place among the coefficients, and whether each is mirrored.
PREDICTED = {0: False, 1: True, 2: False, 6: False}
TRAITS = 4
# A pair's range reaches this many kelvin beyond its data.
MARGIN = 25.0
_SIZE_POWER = 0.8
# Where McGowan's volume is not known, the size is the molar mass over these, in kg/m³. A judgement.
_SALT_DENSITY = 1500.0
_OIL_DENSITY = 1000.0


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


@cached_by_liquid
def weight(identity: Identity, power: float = _SIZE_POWER) -> float:
    """How much a mole of a liquid counts in mixing: a power of its size in 100 cm³/mol."""
    try:
        size = descriptors.size(identity)
    except NotApplicable:
        size = identity.M / (_SALT_DENSITY if identity.parts else _OIL_DENSITY)
    return float((1e4 * size) ** power)


def mixing_weight(substance: Substance, power: float = _SIZE_POWER) -> float:
    """`weight`, also for a liquid of which nothing is known but the molar mass that the user gave."""
    if math.isnan(substance.identity.M):
        return float((1e4 * substance.M / _OIL_DENSITY) ** power)
    return weight(substance.identity, power)


def property_traits(substance: Substance) -> list[float]:
    """How densely the liquid packs, how it expands, and its viscosity and slope."""
    density, viscosity = (best_coefficients(substance, fitted_property(name)) for name in ("density", "viscosity"))
    return [density[0] - math.log(substance.M / descriptors.size(substance.identity)), density[1], *viscosity[:2]]


def model_for(first: Identity, second: Identity) -> str:
    """Pairs with a salt have a process of their own, on a description that suits both kinds of liquid."""
    return "salts" if first.is_organic_salt or second.is_organic_salt else "liquids"


@cached_by_liquid
def traits(substance: Substance, model: str) -> Array:
    structural = descriptors.polarity(substance.identity) if model == "salts" else similarity.features(substance)
    return np.append(structural, property_traits(substance))


def is_mineral(identity: Identity) -> bool:
    """Without carbon, and none of the reference fluids, such as water and the gases of the air."""
    return bool(identity.parts) and not identity.count("[#6]") and not bundled.find("reference-fluids", identity.key)


def _is_ionic_or_mineral(identity: Identity) -> bool:
    return is_mineral(identity) or any(
        "." in smiles or structure.matches(smiles, "[!#6;!#8][OX2H]") for _, smiles in identity.parts
    )


def may_not_mix(first: Identity, second: Identity) -> bool:
    """A rule of thumb: water or a polyol, with a liquid that has many carbons for each polar atom."""

    if model_for(first, second) == "salts":
        return False
    for polar, other in ((first, second), (second, first)):
        carbons, hydroxyls = polar.count("[#6]"), polar.count("[OX2;!H0]")
        watery = hydroxyls and (not carbons or hydroxyls >= max(2, carbons / 2))
        if watery and other.count("[#6]") > (6.0 if carbons else 3.5) * other.count("[#7,#8]"):
            return True
    return False


@bundled.cached
def _model(name: str) -> tuple[bundled.Row, Array, NDArray[np.int_], NDArray[np.int_], Array]:
    """By its name, such as "density of salts"."""
    model, (property, _, kind) = bundled.find("pair-models", name), name.split()
    assert model
    listed, scales = bundled.rows(f"pair-{kind}"), model.floats("scales")
    keys, liquids = (
        {row["key"]: index for index, row in enumerate(listed)},
        similarity.sparse_rows([row["traits"] for row in listed], len(scales)),
    )
    if kind == "liquids":  # their features are in another table already
        positions, features, _ = similarity.known()
        liquids[:, :-TRAITS] = features[[positions[key] for key in keys]]
    rows = [row for row in bundled.rows(f"bank-pairs-{property}") if row["teaches"] == kind]
    first, second = np.array([[keys[key] for key in row["pair"].split(" + ")] for row in rows]).T
    return model, liquids * scales, first, second, np.array([row.floats("weights") for row in rows])


@cached_by_liquid
def _likeness(substance: Substance, name: str) -> tuple[Array, Array]:
    """To the first and to the second liquid of each known pair."""
    model, liquids, first, second, _ = _model(name)
    alike = kernel.matern(
        kernel.distances((traits(substance, name.split()[-1]) * model.floats("scales"))[None], liquids)
    )[0]
    return alike[first], alike[second]


def spread_terms(excess: Values, nearest: Values, contrast: Values) -> Array:
    """What a prediction's error depends on: its size, the likest known pair, and how unlike the two liquids are."""
    logs = [np.log(np.abs(excess) + 0.3), np.log(1.002 - nearest), np.log(1.01 - contrast)]
    return np.stack(np.broadcast_arrays(1.0, *logs), axis=-1)


@cached_by_liquid
def _learnt_terms(first: Substance, second: Substance, name: str) -> Array:
    model, *_, weights = _model(name)
    (ac, ad), (bc, bd) = _likeness(first, name), _likeness(second, name)
    terms, mixing = np.zeros(max(PREDICTED) + 1), np.array(model.floats("kernel"))
    for column, (place, mirrored) in enumerate(PREDICTED.items()):
        terms[place] = kernel.pair_kernel(ac, ad, bc, bd, mixing, mirrored) @ weights[:, column]
    return terms


def predicted_pair(first: Substance, second: Substance, property: FittedProperty) -> Pair:
    kind = model_for(first.identity, second.identity)
    model = _model(name := f"{property} of {kind}")[0]
    (ac, ad), (bc, bd) = _likeness(first, name), _likeness(second, name)
    alike = kernel.matern(
        np.asarray(np.linalg.norm((traits(first, kind) - traits(second, kind)) * model.floats("scales")))
    )
    # The process gives a liquid a small excess even with itself, which would show in a blend of two similar oils.
    with_themselves = (_learnt_terms(first, first, name) + _learnt_terms(second, second, name)) / 2
    terms = _learnt_terms(first, second, name) - alike * with_themselves
    depends = spread_terms(terms[0], np.maximum(ac * bd, ad * bc).max(), alike)
    coefficients = tuple(map(float, property.excess.usual * np.sinh(terms)))
    spread = math.exp(depends @ model.floats("spread"))
    # A halide is half of a eutectic solvent, and its own curve is only inferred.
    is_eutectic = property.excess.follows_bonds and any(each.identity.count("[Cl,Br,I;X0]") for each in (first, second))
    return Pair(coefficients, math.hypot(spread, 0.1 * is_eutectic), "predicted from similar pairs")


@cached_by_liquid
def pair(first: Substance, second: Substance, property: FittedProperty) -> Pair:
    """`first` is the liquid with the lower key."""
    if row := bundled.find(f"bank-pairs-{property}", f"{first.identity.key} + {second.identity.key}"):
        (low, high), spreads = row.floats("range"), row.floats("uncertainty")
        sources = tuple(row["sources"].split("|"))
        return Pair(
            row.floats("coefficients"), spreads[0], credit(row), (low, high), row.floats("gap"), spreads[1], sources
        )
    unknown = property.excess.usual / 3
    if first == second:
        return Pair((), 0.0, "one liquid twice")
    # Liquefied gases mix nearly ideally. Salts and mineral acids do not.
    both = first.identity, second.identity
    is_hydrated = "O" in (first.smiles, second.smiles) and any(each.parts and is_zwitterion(each) for each in both)
    odd = is_hydrated or any(each.parts and _is_ionic_or_mineral(each) for each in both)
    try:
        if is_hydrated or any(map(is_mineral, both)):
            raise NotApplicable("no such pair is like another")
        kinds = bonds(first, second) if property.excess.follows_bonds else None
        if kinds and (any(kinds) or not may_not_mix(first.identity, second.identity)):
            excess = float(average(kinds, setting("eutectic bonds")))
            return Pair((excess,), math.hypot(0.025, 0.12 * any(kinds)), "as is usual for such a eutectic")
        if may_not_mix(first.identity, second.identity):
            return Pair((), unknown, "none, as the two may not mix", gap=(0.005, 0.995), gap_spread=2 * unknown)
        return predicted_pair(first, second, property)
    except NotApplicable:
        return Pair(
            (), unknown, "none, as no similar pair is known", gap=(1e-4, 0.9999) * bool(odd), gap_spread=5 * unknown
        )


def in_gap(found: Pair, first: Values, second: Values) -> Flags:
    if not found.gap:
        return False
    return (first > found.gap[0] * (first + second)) & (first < found.gap[1] * (first + second))
