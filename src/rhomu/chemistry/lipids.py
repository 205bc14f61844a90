"""Recognising a lipid in a structure."""

from dataclasses import dataclass
from functools import lru_cache

from rhomu.chemistry import structure
from rhomu.errors import NotApplicable

GLYCERIDES = ("monoglyceride", "diglyceride", "triglyceride")
_ACYL = "[CX3](=O)[OX2]"
_GLYCEROL = "[OX2][CH2][CH1]([OX2])[CH2][OX2]"


@dataclass(frozen=True)
class Lipid:
    """The counts that set a lipid's properties, for the whole molecule."""

    family: str  # "acid", "ester", "alcohol", or one of GLYCERIDES
    carbons: int
    chains: int
    bonds: int
    hydroxyls: int  # beside that of an acid or a fatty alcohol
    alkyl: int  # carbons on the alcohol's side of an ester
    trans: int
    conjugated: bool

    @property
    def chain_length(self) -> float:
        return (self.carbons - self.alkyl) / self.chains


@lru_cache(maxsize=4096)
def recognise(smiles: str) -> Lipid:
    def count(smarts: str) -> int:
        return len(structure.matches(smiles, smarts))

    no = NotApplicable("it is not a straight-chain acid, ester, alcohol or glyceride")
    atoms = structure.elements(smiles)
    odd = "[$([R]),$([!#6;!#8]),$([!+0]),$([!0]),$(*#*),$([CX2]),$([CD4]),$(OO),$([CD3]([#6])([#6])[#6]),$(OC=C)]"
    if "." in smiles or count(odd) or not atoms["O"]:
        raise no
    acyls, esters, hydroxyls = count(_ACYL), count("[CX3](=O)O[CX4]"), count("[OX2H][CX4]")
    if atoms["O"] != 2 * acyls + hydroxyls or count("[CX3H1]=O"):
        raise no
    if not acyls and count("[OX2H][CH2]") == 1:
        family, alkyl, hydroxyls = "alcohol", 0, hydroxyls - 1
    elif acyls == 1 and not esters:
        family, alkyl = "acid", 0
    elif acyls == esters and 1 <= acyls <= 3 and _is_glyceride(smiles, acyls):
        family, alkyl = GLYCERIDES[acyls - 1], 3
    elif acyls == esters == 1 and count("C(=O)O[CH2,CH3]") and not count("[OX2H][CH2]"):
        family, alkyl = "ester", _alkyl_carbons(smiles)
    else:
        raise no
    chains = max(acyls, 1)
    if hydroxyls > chains + (3 - chains if family in GLYCERIDES else 0):
        raise no
    bonds = structure.molecule(smiles).GetBonds()
    trans = sum(str(bond.GetStereo()) in ("STEREOE", "STEREOTRANS") for bond in bonds)
    return Lipid(family, atoms["C"], chains, count("C=C"), hydroxyls, alkyl, trans, bool(count("C=CC=[C,O]")))


def _is_glyceride(smiles: str, acyls: int) -> bool:
    backbones = structure.matches(smiles, _GLYCEROL)
    oxygens = {match[2] for match in structure.matches(smiles, _ACYL)}
    return len(backbones) == 1 and len(oxygens & set(backbones[0])) == acyls


def _alkyl_carbons(smiles: str) -> int:
    ((_, _, oxygen, first),) = structure.matches(smiles, "[CX3](=O)O[CX4]")
    seen, frontier = {oxygen}, [first]
    while frontier:
        seen.add(index := frontier.pop())
        neighbours = structure.molecule(smiles).GetAtomWithIdx(index).GetNeighbors()
        frontier += [atom.GetIdx() for atom in neighbours if atom.GetIdx() not in seen]
    return len(seen) - 1
