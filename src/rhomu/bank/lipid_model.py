"""The model of acids, esters, alcohols, glycerides, oils and biodiesel, from their chains."""

import math
from collections.abc import Mapping

import numpy as np

from rhomu.bank.fitted import FittedProperty, LipidForm
from rhomu.chemistry import lipids, structure
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.lipids import GLYCERIDES, Lipid
from rhomu.chemistry.liquid_range import melting_point
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations.arrays import Array, Values
from rhomu.errors import NotApplicable

FAMILIES = ("acid", "ester", "alcohol", "glyceride")

_HYDROXYLS = 8  # their place among the viscosity terms


def family(part: Lipid) -> str:
    return "glyceride" if part.family in GLYCERIDES else part.family


def volume_terms(part: Lipid) -> Array:
    """Counts whose sum gives the molar volume. Partial glycerides lie between glycerol and the triglyceride."""
    glyceride = part.family in GLYCERIDES
    esterified = part.chains / 3 if glyceride else 1.0
    own = np.array([family(part) == name for name in FAMILIES]) * esterified
    length = part.carbons if not glyceride else max(part.carbons - 3, 1) / max(part.chains, 1)
    on_chains = part.hydroxyls - (3 - part.chains if glyceride else 0)
    shared = [part.carbons, part.bonds, on_chains, 1 - esterified, part.alkyl == 1, part.alkyl == 2]
    return np.concatenate([shared, own, own * 4 / length, own * part.carbons / 10, own * part.bonds])


def viscosity_terms(part: Lipid) -> Values:
    glyceride = part.family in GLYCERIDES
    own = np.array([family(part) == name for name in FAMILIES], dtype=float)
    size = math.log(part.carbons / (57 if glyceride else 18))
    bonds, hydroxyls = 18 * part.bonds / part.carbons, 18 * part.hydroxyls / part.carbons
    short = (2 / part.chain_length) ** 3 * part.chains / 3 if glyceride else 0.0
    methyl = (part.alkyl == 1) * 18 / part.carbons
    # A chain's second double bond does not do what its first did.
    further = 18 * max(part.bonds - part.chains, 0) / part.carbons
    shared = [size, size**2, bonds, math.log1p(further), hydroxyls, short, methyl]
    return np.concatenate([own, shared, own * size, own * size**2, own * math.log1p(further)])


def parts_of(identity: Identity) -> list[tuple[float, str, Lipid]]:
    if not identity.parts:
        raise NotApplicable("its structure is not known")
    parts = [(x, smiles, lipids.recognise(smiles)) for x, smiles in identity.parts]
    for x, _, part in parts:
        shortest = 12 if part.hydroxyls and part.family not in GLYCERIDES else 2 if part.family == "triglyceride" else 4
        if x > 0.5 and (part.chain_length < shortest or part.alkyl > 4):
            raise NotApplicable("it is for chains of four carbons or more, and for methyl to butyl esters")
    return parts


def _mean_volume_terms(identity: Identity) -> Array:
    return np.array(sum(x * volume_terms(part) for x, _, part in parts_of(identity)))


def _mean_viscosity_terms(identity: Identity) -> Array:
    parts = parts_of(identity)
    weights = [x * structure.mcgowan_volume(smiles) for x, smiles, _ in parts]
    return np.array(np.average([viscosity_terms(part) for *_, part in parts], axis=0, weights=weights))


def _density_coefficients(model: Mapping[str, Array], terms: Array, M: Values) -> list[Values]:
    """Volumes are in cm³/mol, and their slopes in cm³/mol per kK."""
    V = terms @ model["volume"]
    return [np.log(1e6 * M / V), terms @ model["expansion"] / V, terms[..., 6:10] @ model["density bend"], 0.0]


def _viscosity_coefficients(model: Mapping[str, Array], terms: Array, M: Values) -> list[Values]:
    # This bend lets the effect of hydroxyl groups fade with heat, where a straight line would make it negative.
    fading = -terms[..., _HYDROXYLS] * model["fall"][_HYDROXYLS]
    return [terms @ model["level"], terms @ model["fall"], terms[..., :4] @ model["viscosity bend"] + fading, 0.0]


DENSITY_OF_LIPIDS = LipidForm(
    terms=_mean_volume_terms, coefficients=_density_coefficients, unchecked=0.01, growth=0.004
)
VISCOSITY_OF_LIPIDS = LipidForm(
    terms=_mean_viscosity_terms, coefficients=_viscosity_coefficients, unchecked=0.35, growth=0.12
)


@bundled.cached
def _model() -> dict[str, Array]:
    return {row["target"]: np.array(row.floats("coefficients")) for row in bundled.rows("lipid-model")}


def lipid_coefficients(identity: Identity, property: FittedProperty) -> list[float]:
    return [float(c) for c in property.lipids.coefficients(_model(), property.lipids.terms(identity), identity.M)]


def family_row(identity: Identity, property: str) -> bundled.Row:
    main = max(parts_of(identity), key=lambda part: part[0])[2]
    row = bundled.find("lipid-families", f"{family(main)} {property}")
    assert row
    return row


def liquid_range(liquid: Substance, property: str = "density") -> tuple[float, float]:
    """From the melting point to the top of the family's data."""
    low = melting_point(liquid) or 273.15
    high = min(float(family_row(liquid.identity, property)["T_max"]), 0.85 * liquid.constant("Tc").si)
    return max(low - 2, 263.15), max(high, low + 20)


def lipid_spread(identity: Identity, property: FittedProperty) -> tuple[float, str]:
    """The relative uncertainty, and a caveat where the liquid is unlike the model's data."""
    odd = sum(
        x * bool(part.family in GLYCERIDES[:2] or part.trans or part.conjugated or part.chain_length > 26)
        + x * bool(part.hydroxyls and part.family not in GLYCERIDES)
        + x * bool(part.bonds > 3 * part.chains) / 2
        for x, _, part in parts_of(identity)
    )
    hydroxy = sum(x for x, _, part in parts_of(identity) if part.hydroxyls) / 3
    extra = min(max(odd, hydroxy), 1.0) * property.lipids.unchecked
    caveat = "; unchecked, as no such lipid is among its data" if odd > 0.4 else ""
    return math.hypot(float(family_row(identity, property)["uncertainty"]), extra), caveat
