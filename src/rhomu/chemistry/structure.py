"""Molecular structure, through RDKit."""

from collections import Counter
from functools import lru_cache
from typing import Any

from rhomu import limits
from rhomu.core import bundled
from rhomu.errors import NotApplicable, RhomuError, quoted

# McGowan's atomic volumes in cm³/mol; each bond takes 6.56 off.
_MCGOWAN = {"H": 8.71, "B": 18.32, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48}
_MCGOWAN |= {"Si": 26.83, "P": 24.87, "S": 22.91, "Cl": 20.95, "Br": 26.21, "I": 34.53}
_NOBLE_GASES = ("He", "Ne", "Ar", "Kr", "Xe", "Rn")


def _chem() -> Any:
    from rdkit import Chem

    return Chem


def _quietly(function: str, argument: Any) -> Any:
    from rdkit import rdBase

    with rdBase.BlockLogs():
        return getattr(_chem(), function)(argument)


@lru_cache(maxsize=4096)
def molecule(smiles: str) -> Any:
    # RDKit takes whatever follows a space as a title, so "CO 2" would be methanol.
    parsed = _quietly("MolFromSmiles", smiles) if smiles.isascii() and len(smiles.split()) == 1 else None
    if parsed is None or not parsed.GetNumAtoms() or "*" in smiles:
        raise RhomuError(f"{quoted(smiles)} is not a valid SMILES. Ethanol, for one, is 'CCO'.")
    limits.check(parsed.GetNumAtoms(), limits.ATOMS, "atoms in a molecule")
    return parsed


def canonical(smiles: str) -> str:
    limits.check_text(smiles)
    return str(_chem().MolToSmiles(molecule(smiles)))


def from_inchi(inchi: str) -> str:
    parsed = _quietly("MolFromInchi", inchi) if inchi.isascii() else None
    if parsed is None:
        raise RhomuError(f"{quoted(inchi)} is not a valid InChI. Check it, or give a name or SMILES.")
    return canonical(_chem().MolToSmiles(parsed))


@lru_cache(maxsize=4096)
def key(smiles: str) -> str:
    """The InChIKey. A lone stereocentre is ignored, since mirror images have the same properties."""
    chem = _chem()
    copy = chem.Mol(molecule(smiles))
    centres = [atom for atom in copy.GetAtoms() if atom.GetChiralTag() != chem.ChiralType.CHI_UNSPECIFIED]
    if len(centres) == 1:
        centres[0].SetChiralTag(chem.ChiralType.CHI_UNSPECIFIED)
    return str(_quietly("MolToInchiKey", copy)) or smiles


@lru_cache(maxsize=4096)
def elements(smiles: str) -> Counter[str]:
    return Counter(atom.GetSymbol() for atom in _chem().AddHs(molecule(smiles)).GetAtoms())


def molar_mass(smiles: str) -> float:
    return float(sum(atom.GetMass() for atom in _chem().AddHs(molecule(smiles)).GetAtoms())) / 1000


def formula_mass(atoms: Counter[str]) -> float:
    """In kg/mol, or zero where a symbol is no element's."""
    table = _chem().GetPeriodicTable()
    weights = {table.GetElementSymbol(number): table.GetAtomicWeight(number) for number in range(1, 104)}
    known = atoms.keys() <= weights.keys()
    mass: float = sum(weights[symbol] * n for symbol, n in atoms.items()) / 1000 if known else 0.0
    return mass


@lru_cache(maxsize=4096)
def mcgowan_volume(smiles: str) -> float:
    """A measure of size in m³/mol, some 80 % of the liquid's volume."""
    atoms = elements(smiles)
    if "." in smiles:
        raise NotApplicable("it is a salt or a mixture of molecules")
    if unknown := sorted(atoms.keys() - _MCGOWAN.keys()):
        raise NotApplicable(f"no group covers {unknown[0]}")
    bonds = int(_chem().AddHs(molecule(smiles)).GetNumBonds())
    return (sum(_MCGOWAN[symbol] * count for symbol, count in atoms.items()) - 6.56 * bonds) * 1e-6


@lru_cache(maxsize=512)
def _pattern(smarts: str) -> Any:
    return _chem().MolFromSmarts(smarts)


def matches(smiles: str, smarts: str) -> tuple[tuple[int, ...], ...]:
    return tuple(molecule(smiles).GetSubstructMatches(_pattern(smarts), maxMatches=10_000))


def is_molecular(smiles: str) -> bool:
    """Neither a salt nor a bare metal, for which corresponding states mean nothing."""
    return not smiles or ("." not in smiles and not elements(smiles).keys().isdisjoint([*_MCGOWAN, *_NOBLE_GASES]))


def rings(smiles: str) -> list[int]:
    """The size of each ring."""
    return [len(ring) for ring in molecule(smiles).GetRingInfo().AtomRings()]


def groups(smiles: str, table: str) -> list[bundled.Row]:
    """The rows of a group table that tile the molecule, one per occurrence. Larger groups take their atoms first."""
    if "." in smiles:
        raise NotApplicable("it is a salt or a mixture of molecules")
    free = set(range(molecule(smiles).GetNumAtoms()))
    found = []
    for row in sorted(
        (r for r in bundled.rows(table) if r["smarts"]), key=lambda r: -_pattern(r["smarts"]).GetNumAtoms()
    ):
        for atoms in matches(smiles, row["smarts"]):
            if free.issuperset(atoms):
                free.difference_update(atoms)
                found.append(row)
    if free:
        atom = molecule(smiles).GetAtomWithIdx(min(free))
        raise NotApplicable(f"no group of its table covers atom {min(free) + 1} ({atom.GetSymbol()}) of {smiles}")
    return found
