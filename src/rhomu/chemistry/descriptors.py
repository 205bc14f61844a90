"""The counts from which rhomu's own models predict. Rebuild the fitted tables after any change here."""

from functools import lru_cache

import numpy as np

from rhomu.chemistry import structure
from rhomu.chemistry.identity import Identity
from rhomu.equations.elementary import Values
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


@lru_cache(maxsize=16384)
def _counts(smiles: str) -> Values:
    structure.mcgowan_volume(smiles)  # refuses salts and unusual elements
    parsed = structure.molecule(smiles)
    if any(atom.GetNumRadicalElectrons() or atom.GetIsotope() for atom in parsed.GetAtoms()):
        raise NotApplicable("it is a radical or holds a rare isotope")
    if sum(atom.GetFormalCharge() for atom in parsed.GetAtoms()):
        raise NotApplicable("it is an ion")
    return np.array([len(structure.matches(smiles, pattern)) for pattern in _PATTERNS], dtype=float)


def counts(identity: Identity) -> Values:
    return identity.mean(_counts)


def size(identity: Identity) -> float:
    """McGowan's volume in m³/mol."""
    return float(identity.mean(structure.mcgowan_volume))


def require_organic(identity: Identity) -> None:
    if identity.mean(lambda smiles: structure.elements(smiles)["C"]) < 1 or not counts(identity).any():
        raise NotApplicable("it is not an organic compound of known groups")


def vector(group_counts: Values, volume: Values) -> Values:
    """Groups per 100 cm³/mol, then two measures of size. Liquids that are close in these behave alike."""
    scale = np.asarray(volume)[..., None] * 1e4
    return np.concatenate([group_counts / scale, 1 / scale, np.log(scale)], axis=-1)
