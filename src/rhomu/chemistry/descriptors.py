"""The counts from which rhomu's own models predict. Rebuild the fitted tables after any change here."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rhomu.chemistry import structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.equations.arrays import Array, Values
from rhomu.errors import NotApplicable

# Sizes are counted in 100 cm³/mol, which is this many to a m³/mol.
PER_100_CM3 = 1e4
# The groups, as SMARTS: carbons and rings; oxygen; nitrogen; halogens; other elements; neighbours; totals.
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

_CHARGED_HEADS = 7  # so many of _CATION_HEADS, at their start, are the charged atom itself
ION_DESCRIPTORS = 9  # so many entries of `polarity`, at its end, are zero but for a salt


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
    return _matched(smiles, _PATTERNS)


def counts(identity: Identity) -> Array:
    """How often each group occurs in its mean molecule."""
    return identity.mean(_counts)


def size(identity: Identity) -> float:
    """McGowan's volume in m³/mol."""
    return float(identity.mean(structure.mcgowan_volume))


@cached_by_liquid
def _is_organic(identity: Identity) -> bool:
    return bool(identity.count("[#6]") >= 1 and counts(identity).any())


def require_organic(identity: Identity) -> None:
    """Refuse a liquid that the groups do not describe."""
    if not _is_organic(identity):
        raise NotApplicable("it is not an organic compound of known groups")


def vector(group_counts: Values, volume: Values) -> Array:
    """Groups per 100 cm³/mol, then two measures of size. Liquids that are close in these behave alike."""
    scale = np.asarray(volume)[..., None] * PER_100_CM3
    return np.concatenate([group_counts / scale, 1 / scale, np.log(scale)], axis=-1)


def _matched(smiles: str, patterns: Sequence[str]) -> Array:
    return np.array([len(structure.matches(smiles, pattern)) for pattern in patterns], dtype=float)


def salt_vector(identity: Identity) -> Array:
    """Each ion's groups per volume of the salt, in which volumes add up; then the ions' kinds and sizes."""
    ions = identity.is_molecule and structure.ions(identity.smiles)
    if not ions:
        raise NotApplicable("it is not a salt with an organic cation")
    cations = len(ions.cations.split("."))
    anions = len(ions.anions.split("."))
    cation_size = PER_100_CM3 * structure.ion_volume(ions.cations)
    anion_size = PER_100_CM3 * structure.ion_volume(ions.anions)
    salt_size = cation_size + anion_size
    heads = _matched(ions.cations, _CATION_HEADS)
    anion_groups = _matched(ions.anions, _ANION_GROUPS)

    amounts = [_matched(ions.cations, _CATION_GROUPS), heads[:_CHARGED_HEADS], anion_groups, np.array([cations])]
    by_volume = np.concatenate(amounts) / salt_size
    kind_of_cation = np.minimum(heads / cations, 3)
    kind_of_anion = np.minimum(anion_groups, 1)
    sizes = [np.log(cation_size / cations), np.log(anion_size), anion_size / salt_size]
    charges = [structure.charge(ions.cations) / cations, -structure.charge(ions.anions) / anions]
    return np.concatenate([by_volume, kind_of_cation, kind_of_anion, sizes, charges])


@lru_cache(maxsize=16384)
def _polarity(smiles: str) -> Array:
    """The divisors only bring each entry to about 1."""
    volume = PER_100_CM3 * structure.mcgowan_volume(smiles)
    logP, polar_area = structure.crippen_and_polar_area(smiles)
    overall = [logP / volume, np.log(volume), np.arcsinh(logP), polar_area / volume / 20]
    groups = _matched(smiles, _POLAR_GROUPS) / volume
    of_ions = np.zeros(ION_DESCRIPTORS)
    ions = structure.ions(smiles)
    if ions:
        anion_size = PER_100_CM3 * structure.ion_volume(ions.anions)
        anion_atoms = _matched(ions.anions, ["F", "[Cl,Br,I;X0]", "[#8]", "[#7]"]) / (3 + 10 * anion_size)
        kind_of_cation = np.minimum(_matched(ions.cations, ["[#7+;!H0]", "a", "[OX2H]"]), 1)
        of_ions = np.concatenate([[1 / volume, anion_size], anion_atoms, kind_of_cation])
    return np.concatenate([overall, groups, of_ions])


def polarity(identity: Identity) -> Array:
    """A short description that suits molecules and organic salts alike. It starts with log P per volume."""
    return identity.mean(_polarity)
