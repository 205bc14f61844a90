"""Where a pure liquid freezes or boils, and what a solute does to water's freezing point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rhomu.bank.fitted import FITTED_NAMES
from rhomu.bank.reference import saturation
from rhomu.bank.similarity import predict
from rhomu.bank.solutes import ions_per_unit
from rhomu.chemistry import descriptors, handbook, lipids, structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import critical, surfaces
from rhomu.equations.arrays import Values, polynomial, smaller
from rhomu.equations.constants import R
from rhomu.errors import NotApplicable

# Walden's entropy of fusion, over R.
_WALDEN = 6.8
# A predicted melting point is this many kelvin too uncertain to be taken at its word.
MELTING_DOUBT = 20.0


class Melting(NamedTuple):
    T: float
    entropy: float  # of fusion, over R
    margin: float  # how far below T a state must be to be called solid
    how: str


def tabulated_melting(substance: Substance) -> Melting | None:
    identity = substance.identity
    if fluid := bundled.find("reference-fluids", identity.key):
        values = [float(fluid["Tt"])]
    else:
        values = [value for source, value in handbook.tabulated(identity, "Tm") if source not in handbook.ESTIMATES]
    if fluid and (listed := [v for s, v in handbook.tabulated(identity, "Tm") if s not in handbook.ESTIMATES]):
        # Some equations start well above the triple point.
        values = values if values[0] < np.median(listed) + 2 else listed
    if not values:
        return None
    T, heats = (
        float(np.median(values)),
        [v for s, v in handbook.tabulated(identity, "Hfus") if s not in handbook.ESTIMATES],
    )
    entropy = float(np.median(heats)) / R / T if heats else _WALDEN * max(1.0, substance.M / 0.15)
    return Melting(T, max(entropy, 1.0), 0.3 + min(float(np.median(np.abs(np.array(values) - T))), 10.0), "tabulated")


def _of_fat(identity: Identity) -> Melting:
    """Where a fat sets or a biodiesel clouds, by a rule of thumb from its saturated chains."""
    parts = [(x, lipids.recognise(smiles)) for x, smiles in identity.parts]
    long, medium = (sum(x * (part.bonds == 0) for x, part in parts if part.chain_length >= n) for n in (16, 12))
    family = max(parts, key=lambda part: part[0])[1].family
    if family == "ester":
        T = float(np.interp(long, [0.05, 0.15, 0.5, 1.0], [263, 271, 286, 305]))
    else:
        T = max(
            float(np.interp(long, [0.05, 0.15, 0.3, 0.4, 0.5, 1.0], [255, 262, 278, 303, 308, 335])),
            297.0 * (medium > 0.6),
        )
    return Melting(T + 8.0 * (family == "acid"), 25.0, 3.0, "by a rule of thumb for fats")


def predicted_melting(substance: Substance) -> Melting | None:
    identity = substance.identity
    if identity.is_organic_salt:
        is_halide = identity.count("[Cl,Br,I;X0]") and identity.M < 0.4
        return Melting(350.0, _WALDEN, MELTING_DOUBT, "as is usual for an organic halide") if is_halide else None
    if "." in (substance.smiles or ""):
        return Melting(700.0, _WALDEN, 250.0, "as is usual for a mineral salt")
    if identity.key.startswith("PEG "):
        return Melting(338.0 - 24.0 / identity.M, 25.0, 4.0, "by a rule of thumb for polyglycols")
    try:
        if not identity.is_molecule:
            return _of_fat(identity) if identity.parts else None
        descriptors.require_organic(identity)
        entropy = _WALDEN * max(1.0, substance.M / 0.15)
        return Melting(
            math.exp(predict(substance, "melting").value),
            entropy,
            MELTING_DOUBT,
            "predicted from its groups, to about 30 K",
        )
    except NotApplicable:
        return None


@cached_by_liquid
def melting(substance: Substance) -> Melting | None:
    if sheet := substance.identity.datasheet:
        return None if sheet.pour_point is None else Melting(sheet.pour_point, 25.0, 0.0, "its pour point")
    if row := bundled.find("bank-melting", substance.identity.key):
        T, entropy, margin = row.floats("melting")
        return Melting(T, entropy, margin, "tabulated")
    found = tabulated_melting(substance) or predicted_melting(substance)
    # A liquid that was measured is liquid there, whatever a prediction says.
    rows = (bundled.find(f"bank-{property}", substance.identity.key) for property in FITTED_NAMES)
    coldest = min(
        (row.floats("measured")[0] for row in rows if row and "eutectic" not in row["sources"]), default=math.inf
    )
    return found._replace(T=min(found.T, coldest)) if found and found.how != "tabulated" else found


class Boiling(NamedTuple):
    pressure: Callable[[Values], Values]
    margin: float  # the factor by which it may be too high


@cached_by_liquid
def boiling(substance: Substance) -> Boiling | None:
    """None for a salt, or where nothing is known."""
    if reference := saturation(substance.identity.key):
        return Boiling(reference, 1.01)
    try:
        if not structure.is_molecular(substance.smiles or "") and "." in (substance.smiles or ""):
            return None
        Tb, Tc, Pc = (substance.constant(name) for name in ("Tb", "Tc", "Pc"))
    except NotApplicable:
        return None
    terms = critical.ambrose_walton_terms(Tb.si, Tc.si, Pc.si)
    return Boiling(lambda T: surfaces.wagner(T, Tc.si, Pc.si, terms), 1.6 if Tb.estimated else 1.06)


def osmotic_factor(identity: Identity, w: Values) -> Values:
    """ln of water's activity over that in an ideal solution of the solute's particles, at a mass fraction."""
    row = bundled.find("bank-freezing", identity.key)
    if not row:
        # On the high side, since a false alarm is as bad as a miss.
        return 1.0 + w * (6.0 if ions_per_unit(identity) > 1 else 1.5)
    return polynomial(smaller(w, float(row["strongest"])), row.floats("coefficients"))


def solubility(identity: Identity) -> Callable[[Values], Values] | None:
    """The mass fraction that water dissolves at T."""
    if not (row := bundled.find("solubilities", identity.key)):
        return None
    t, percent = np.array(sorted(tuple(map(float, point.split(":"))) for point in row["solubility"].split())).T
    return lambda T: np.interp(T - 273.15, t, percent / 100)


def aversion_to_water(identity: Identity) -> float:
    """ln of the activity coefficient at infinite dilution, from log P.

    The line is a judgement, from memory of the lower alcohols and ketones. Acids, amines, amides and the like, which
    water holds, count as ideal.
    """
    if (
        not identity.is_molecule
        or not identity.count("[#6]")
        or identity.count("[$([!#6;!#8;!F;!Cl;!$(N#C)]),$([OH]C=O),$([OH]c)]")
    ):
        return 0.0
    logP = structure.crippen_and_polar_area(identity.parts[0][1])[0]
    return min(max(1.5 + 1.5 * logP, 0.0), 4.0) if identity.M > 0.031 else 0.0
