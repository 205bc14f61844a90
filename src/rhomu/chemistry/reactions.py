"""Classes of liquids that react when they are mixed at ordinary temperatures. Model-labelled."""

from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity

_CLASSES = {
    "water": "[OH2]",
    "an alcohol": "[OX2H][CX4]",
    "an amine": "[$([NH3]),$([NX3;!$(N[C,S,P]=[O,S,N]);!$(N[a,N,O]);!$(N=*)][CX4]),$([NH2][NH2]);!$(NCC(=O)O)]",
    "an amine with hydrogen": "[NX3;!H0;!$(N[C,S,P]=[O,S,N])]",
    "a strong base": "[$([OH-]),$([O-][CX4])]",
    "a carbonate": "[$([O-]C(=O)[O-]),$([O-]C(=O)[OH])]",
    "a hypochlorite": "[O-][ClX1]",
    "a mineral acid": "[$([F,Cl,Br,I;H1]),$([OH][S,P](=O)[!-]),$([OH][N+]=O),$([OH]Cl);!$([OH][S,P][O-])]",
    "a carboxylic acid": "[OH][CX3;!$(CCN)]=O",
    "an acid gas": "[$([CX2](=O)=O),$([SX2](=O)=O),$([SH2]),$([CX2](=O)=S),$([Cl]Cl)]",
    "an anhydride": "[$([OX2]([CX3]=O)[CX3]=O),$([SX3](=O)(=O)=O)]",
    "an acid halide": "[Cl,Br][$([CX3]=O),$(S=O),P,Si,B,Ti,Sn]",
    "an isocyanate": "N=C=O",
    "an alkali metal": "[Li,Na,K;+0;X0]",
    "formaldehyde": "[$([CH2]=O),$([CH](=O)[CH]=O),$([CH](=O)C(Cl)(Cl)Cl)]",
    "an aldehyde": "[CH;$(C[#6])]=O",
    "an epoxide": "C1OC1",
    "an ester": "[CX3](=O)O[CX4]",
}
_PROTIC = ("water", "an alcohol", "an amine with hydrogen", "a strong base")
_PARTNERS = {
    "a mineral acid": ("an amine", "a strong base", "a carbonate", "a hypochlorite", "an epoxide", "an alkali metal"),
    "a carboxylic acid": ("an amine", "a strong base", "a carbonate", "an isocyanate", "an alkali metal"),
    "an acid gas": ("an amine", "a strong base"),
    "an anhydride": _PROTIC,
    "an acid halide": (*_PROTIC, "an amine"),
    "an isocyanate": _PROTIC,
    "an alkali metal": ("water", "an alcohol"),
    "formaldehyde": ("water", "an alcohol", "an amine with hydrogen"),
    "an aldehyde": ("an amine with hydrogen",),
    "an epoxide": ("an amine with hydrogen", "a strong base"),
    "an ester": ("a strong base",),
}


# A liquid is of a class if its mean molecule has more than this many of the group. A judgement.
_FEWEST_GROUPS = 0.3


@cached_by_liquid
def _classes(identity: Identity) -> frozenset[str]:
    if not identity.parts:
        return frozenset()
    return frozenset(name for name, smarts in _CLASSES.items() if identity.count(smarts) > _FEWEST_GROUPS)


def reaction(first: Identity, second: Identity) -> str:
    """Which two classes meet, or ""."""
    for one, other in ((first, second), (second, first)):
        for kind in sorted(_classes(one) & _PARTNERS.keys()):
            for partner in _PARTNERS[kind]:
                if partner in _classes(other):
                    return f"{kind} with {partner.removesuffix(' with hydrogen')}"
    return ""
