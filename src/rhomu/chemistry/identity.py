"""What a liquid is, apart from any of its properties."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rhomu.chemistry import shorthand, structure
from rhomu.chemistry.shorthand import Chain
from rhomu.errors import NotApplicable, RhomuError, quoted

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

    def mean(self, count: Callable[[str], Any]) -> Any:
        """The mole average of something that is counted on a SMILES."""
        if not self.parts:
            raise NotApplicable("its structure is not known")
        return sum(x * count(smiles) for x, smiles in self.parts)


def of_molecule(name: str, smiles: str, cas: str = "") -> Identity:
    smiles = structure.canonical(smiles)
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
