"""What a liquid is, apart from any of its properties."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from rhomu import limits
from rhomu.chemistry import shorthand, structure
from rhomu.chemistry.datasheet import Datasheet
from rhomu.chemistry.shorthand import Chain
from rhomu.equations.arrays import Array
from rhomu.errors import NotApplicable, RhomuError, quoted

Counted = TypeVar("Counted", float, Array)
_ISOTOPE = re.compile(r"\[\d")  # in a SMILES
_ALCOHOLS = {alkyl.removesuffix("yl") + "anol": alkyl for alkyl in ("methyl", "ethyl", "propyl", "butyl")}


@dataclass(frozen=True)
class Identity:
    """A molecule, or a pseudo-component: molecules of one kind with their mole fractions."""

    key: str
    name: str = field(compare=False)
    M: float = field(compare=False)  # NaN where a user's own liquid has none
    parts: tuple[tuple[float, str], ...] = field(default=(), compare=False)
    cas: str = field(default="", compare=False)
    source: str = field(default="", compare=False)
    note: str = field(default="", compare=False)
    is_molecule: bool = field(default=False, compare=False)
    blend: tuple[tuple[float, Identity], ...] = field(default=(), compare=False)  # by mole, for a named blend
    datasheet: Datasheet | None = field(default=None, compare=False)
    typed: str = field(default="", compare=False)  # the user's text, where it had to be interpreted
    official_name: str = field(default="", compare=False)  # where `name` is only a synonym

    @property
    def is_organic_salt(self) -> bool:
        return self.is_molecule and "." in self.parts[0][1] and bool(structure.ions(self.parts[0][1]))

    def count(self, smarts: str) -> float:
        """How often a pattern occurs in its mean molecule."""
        return self.mean(lambda smiles: float(len(structure.matches(smiles, smarts))))

    def mean(self, count: Callable[[str], Counted]) -> Counted:
        """The mole average of something that is counted on a SMILES."""
        if not self.parts:
            raise NotApplicable("its structure is not known")
        first, *rest = (count(smiles) * x for x, smiles in self.parts)
        for each in rest:
            first = first + each
        return first


def of_molecule(name: str, smiles: str, cas: str = "") -> Identity:
    smiles = structure.ionised(structure.canonical(smiles))
    mass = structure.molar_mass(smiles)
    return Identity(structure.key(smiles), name, mass, ((1.0, smiles),), cas, "its structure", is_molecule=True)


def of_profile(
    name: str, amounts: Mapping[Chain, float], basis: str, alcohol: str | None = None, free_acid: float = 0.0
) -> Identity:
    """An oil, or with `alcohol` its esters. `free_acid` is a mass fraction.

    The models count groups, so an oil is represented by one simple triglyceride for each of its acids.
    """
    moles = {
        chain: amount / (structure.molar_mass(shorthand.acid(chain)) if basis == "mass" else 1.0)
        for chain, amount in amounts.items()
        if amount > 0
    }
    alkyl = None if alcohol is None else _alkyl(alcohol)
    bound = {(shorthand.ester(c, alkyl) if alkyl else shorthand.glyceride(c, c, c)): n for c, n in moles.items()}
    free = {shorthand.acid(chain): n for chain, n in moles.items()}
    per_kilogram: dict[str, float] = {}
    for molecules, share in ((bound, 1 - free_acid), (free, free_acid)):
        mass = sum(n * structure.molar_mass(smiles) for smiles, n in molecules.items())
        per_kilogram |= {structure.canonical(smiles): share * n / mass for smiles, n in molecules.items() if share}
    total = sum(per_kilogram.values())
    parts = tuple((per_kilogram[smiles] / total, smiles) for smiles in sorted(per_kilogram))
    key = " ".join(f"{x:.9f}*{smiles}" for x, smiles in parts)
    return Identity(key, name, 1 / total, parts, source="its fatty-acid profile")


def _alkyl(alcohol: object) -> str:
    word = str(alcohol).strip().lower().removeprefix("1-").removeprefix("n-")
    if word not in _ALCOHOLS and word not in _ALCOHOLS.values():
        raise RhomuError(f"alcohol is {quoted(alcohol)}. Choose one of: {', '.join(_ALCOHOLS)}.")
    return _ALCOHOLS.get(word, word)


def of_blend(name: str, masses: Sequence[tuple[float, Identity]], source: str) -> Identity:
    """A mixture of fixed composition that goes by one name."""
    total = sum(mass / part.M for mass, part in masses)
    blend = tuple((mass / part.M / total, part) for mass, part in masses)
    has_structure = all(part.parts for _, part in blend)
    parts = tuple((x * share, smiles) for x, part in blend for share, smiles in part.parts) if has_structure else ()
    return Identity(name, name, sum(x * part.M for x, part in blend), parts, source=source, blend=blend)


def of_datasheet(name: str, sheet: Datasheet, source: str = "its datasheet", note: str = "") -> Identity:
    return Identity(f"{name}: {sheet}", name, sheet.constants["M"], source=source, note=note, datasheet=sheet)


def stand_in(identity: Identity) -> Identity:
    """The substance that it mixes and splits like.

    For an isotopologue that is its parent, and for a liquid known only by its datasheet the alkane of its size.
    """
    if identity.is_molecule and _ISOTOPE.search(identity.parts[0][1]):
        return of_molecule(identity.name, structure.with_natural_isotopes(identity.parts[0][1]))
    if not identity.datasheet or identity.parts:
        return identity
    carbons = min(max(round(identity.datasheet.constants["M"] / 0.014), 5), limits.CHAIN_CARBONS)
    return of_molecule(f"the alkane C{carbons}H{2 * carbons + 2}", "C" * carbons)
