"""The counts from which rhomu's own models predict. Rebuild the fitted tables after any change here."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rhomu.chemistry import structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.equations.arrays import Array, Values
from rhomu.errors import NotApplicable

_PATTERNS = """
    [CX4H3] [CX4H2;!R] [CX4H1;!R] [CX4H0;!R] [CX4H2;R] [CX4H1;R] [CX4H0;R] [CX3H2] [CX3H1;!R;$(C=C)]
    [CX3H0;!R;$(C=C)] [CX3;R;$(C=C)] [CX2;$(C#C)] [cH] [cH0] [cR2] [A;R;!R1] [A;r3,r4] [A;r5] [A;r6] [a;r5]
    [OH][CH2,CH3] [OH][CX4H1] [OH][CX4H0] [OH]c [OH][CX4][CX4][OH] [OH][CX4][CX4][O,N;!$([OH])]
    [OX2H0;!R;$(O([CX4])[CX4])] [OX2H0;R;!$(OC=O)] [OX2H0;$(Oc);!$(OC=O)] o [OX2][CX4][OX2]
    [CX3H0;$(C([#6])[#6])]=O [CX3H1;$(C[#6])]=O [CX3](=O)[OH] [CX3;!R](=O)[OX2H0] [CX3;R](=O)[OX2H0] O[CX3](=O)O
    [CX3H1](=O)[O,N] c[CX3]=O [CX3](=O)[NH2,NH1] [CX3](=O)[NX3H0]
    [NX3H2;$(N[CX4])] [NX3H1;$(N([CX4])[CX4])] [NX3H0;$(N([CX4])([CX4])[CX4])] [NX3+0;$(Nc)] [nX2] [nH] [nX3H0]
    C#N [N+](=O)[O-] [NX2] [#7,#8]-[#7+0,#8+0]
    F[CX4] Fc [CX4](F)(F)F Cl[#6;A] Clc Br I [#6;$(*([Cl,Br,I])[Cl,Br,I])]
    [SH] [SX2H0] s [SX3]=O [SX4](=O)=O P [Si] B
    [CH3][O,N,n] [CH3]c [CX4;D3,D4][CX4;D3,D4] [cH0;R1][cH0;R1] C=CC=[C,O]
    [#8;!H0] [#7;!H0] [#8] [#7] a [F,Cl,Br,I] [#6]
""".split()  # noqa: SIM905
COUNT = len(_PATTERNS)
_CATION_HEADS = """
    [n+;r5] [n+;r6] [NX4+;!R] [NX4+;r5] [NX4+;r6] [P+] [S+] [#7+;!H0] [#7;H2,H3] [cH0](n)n [CX3](N)(N)=,-N [OX2H]
    [OX2H0] C#N C=C c1ccccc1 [CX3]=O S(=O)=O F
""".split()  # noqa: SIM905
_CATION_GROUPS = "[CH3] [CX4H2;!R] [CX4H2;R] [CX4;H0,H1] [c] [#7] [#8] [P] [S] F [Si] [OX2H]".split()  # noqa: SIM905
_ANION_GROUPS = """
    [Cl;X0] [Br,I;X0] FB FP FC FS [N-]S C#N [SX4] [PX4] C(=O)[O-] [OX2H] [NX3;!H0] [OX2H0] [CX4;!H0] a [N+](=O)[O-]
    [SX1,SX2] [Cl;!X0] [Br,I;!X0] [!#1;!#5;!#6;!#7;!#8;!#9;!#15;!#16;!#17;!#35;!#53] B [#8] [n-]
""".split()  # noqa: SIM905
_POLAR_GROUPS = """
    [OX2;!H0] [#7;!H0] C(=O)[OH] [OX2H0] [CX3]=O [$(N#C),$([N+](=O)[O-])] [S,P]=O [NX3;!$(NC=O);!$(N=O)] NC=O a F
    [Cl,Br,I;!X0] [CX4;H2,H3;!R] [CX4;R] [Si]
""".split()  # noqa: SIM905


@lru_cache(maxsize=16384)
def _counts(smiles: str) -> Array:
    structure.mcgowan_volume(smiles)  # refuses unusual elements
    if "." in smiles:
        raise NotApplicable("it is a salt")
    parsed = structure.molecule(smiles)
    if any(atom.GetNumRadicalElectrons() or atom.GetIsotope() for atom in parsed.GetAtoms()):
        raise NotApplicable("it is a radical or holds a rare isotope")
    if sum(atom.GetFormalCharge() for atom in parsed.GetAtoms()):
        raise NotApplicable("it is an ion")
    return np.array([len(structure.matches(smiles, pattern)) for pattern in _PATTERNS], dtype=float)


def counts(identity: Identity) -> Array:
    return identity.mean(_counts)


def size(identity: Identity) -> float:
    """McGowan's volume in m³/mol."""
    return float(identity.mean(structure.mcgowan_volume))


@cached_by_liquid
def _is_organic(identity: Identity) -> bool:
    carbons = identity.mean(lambda smiles: structure.elements(smiles)["C"])
    return bool(carbons >= 1 and counts(identity).any())


def require_organic(identity: Identity) -> None:
    if not _is_organic(identity):
        raise NotApplicable("it is not an organic compound of known groups")


def vector(group_counts: Values, volume: Values) -> Array:
    """Groups per 100 cm³/mol, then two measures of size. Liquids that are close in these behave alike."""
    scale = np.asarray(volume)[..., None] * 1e4
    return np.concatenate([group_counts / scale, 1 / scale, np.log(scale)], axis=-1)


def _matched(smiles: str, patterns: Sequence[str]) -> Array:
    return np.array([len(structure.matches(smiles, pattern)) for pattern in patterns], dtype=float)


def salt_vector(identity: Identity) -> Array:
    """Each ion's groups per volume of the salt, in which volumes add up; then the ions' kinds and sizes."""
    if not identity.is_molecule or not (found := structure.ions(identity.parts[0][1])):
        raise NotApplicable("it is not a salt with an organic cation")
    (cation, anion), units = found, len(found[0].split("."))
    plus, minus = (1e4 * structure.ion_volume(ion) for ion in found)
    heads, groups, whole = _matched(cation, _CATION_HEADS), _matched(anion, _ANION_GROUPS), plus + minus
    by_volume = np.concatenate([_matched(cation, _CATION_GROUPS), heads[:7], groups, [units]]) / whole
    charges = structure.charge(cation) / units, -structure.charge(anion) / len(anion.split("."))
    sizes = [np.log(plus / units), np.log(minus), minus / whole, *charges]
    return np.concatenate([by_volume, np.minimum(heads / units, 3), np.minimum(groups, 1), sizes])


@lru_cache(maxsize=16384)
def _polarity(smiles: str) -> Array:
    volume, (cation, anion) = 1e4 * structure.mcgowan_volume(smiles), structure.ions(smiles) or ("", "")
    logP, area = structure.crippen_and_polar_area(smiles)
    of_ions = np.zeros(9)
    if anion:
        size = 1e4 * structure.ion_volume(anion)
        kinds = np.minimum(_matched(cation, ["[#7+;!H0]", "a", "[OX2H]"]), 1)
        of_ions = np.concatenate(
            [[1 / volume, size], _matched(anion, ["F", "[Cl,Br,I;X0]", "[#8]", "[#7]"]) / (3 + 10 * size), kinds]
        )
    groups = _matched(smiles, _POLAR_GROUPS) / volume
    return np.concatenate([[logP / volume, np.log(volume), np.arcsinh(logP), area / volume / 20], groups, of_ions])


def polarity(identity: Identity) -> Array:
    """A short description that suits molecules and organic salts alike. It starts with log P per volume."""
    return identity.mean(_polarity)
