"""Ionic liquids from their shorthand ("[bmim][BF4]", "C2mim NTf2") or their ions' names."""

import re
from functools import cache
from typing import NamedTuple

from rhomu import limits
from rhomu.chemistry import structure
from rhomu.core import bundled
from rhomu.errors import UnclearName
from rhomu.text.spelling import squeezed

_ALKYLS = "methyl ethyl propyl butyl pentyl hexyl heptyl octyl nonyl decyl undecyl dodecyl tridecyl tetradecyl".split()  # noqa: SIM905
_INITIALS = {"m": 1, "e": 2, "p": 3, "b": 4, "h": 6, "o": 8, "d": 10}
_CHAIN = rf"c(\d\d?)|([{''.join(_INITIALS)}])|1n?({'|'.join(_ALKYLS)})|n({'|'.join(_ALKYLS)})"
# By what follows the chain: the name and the SMILES, each with a place for the chain.
_HEADS = {
    "mim|c1im|3methylimidazolium": ("1-{}-3-methylimidazolium", "{}n1cc[n+](C)c1"),
    "mmim|dmim|c1c1im|c1mim|2,3dimethylimidazolium": ("1-{}-2,3-dimethylimidazolium", "{}n1cc[n+](C)c1C"),
    "py|pyridinium": ("1-{}pyridinium", "{}[n+]1ccccc1"),
    "mpyrr?|c1pyrr?|[1n]methylpyrrolidinium": ("1-{}-1-methylpyrrolidinium", "{}[N+]1(C)CCCC1"),
    "mpip|c1pip|[1n]methylpiperidinium": ("1-{}-1-methylpiperidinium", "{}[N+]1(C)CCCCC1"),
}


class Ion(NamedTuple):
    name: str
    smiles: str


@cache
def _listed(sign: str) -> dict[str, Ion]:
    rows = [row for row in bundled.rows("ions") if ("+" if structure.charge(row["smiles"]) > 0 else "-") == sign]
    return {
        squeezed(label): Ion(row["name"], row["smiles"])
        for row in rows
        for label in (row["name"], *row["synonyms"].split("|"))
    }


def _cation(key: str) -> Ion | None:
    if key in _listed("+"):
        return _listed("+")[key]
    if onium := re.fullmatch(r"([np])([1-8]),?([1-8]),?([1-8]),?([1-8]|1[024])", key):
        chains = [int(length) for length in onium.groups()[1:]]
        name = "(" + ")(".join(_ALKYLS[n - 1] for n in chains) + ")" + {"n": "ammonium", "p": "phosphonium"}[onium[1]]
        return Ion(name, "{}[{}+]({})({}){}".format("C" * chains[0], onium[1].upper(), *("C" * n for n in chains[1:])))
    key = re.sub(r"^(pyrr?|pip)1,?([2-8])$", r"c\2m\1", re.sub(r"^c1(c\d\d?)im$", r"\1mim", key))
    for heads, (name, smiles) in _HEADS.items():
        if found := re.fullmatch(f"(?:{_CHAIN})(?:{heads})", key):
            length = (
                int(found[1])
                if found[1]
                else _INITIALS[found[2]]
                if found[2]
                else _ALKYLS.index(found[3] or found[4]) + 1
            )
            if key == "dmim":
                raise UnclearName("'dmim' is 1,3-dimethyl- or 1-decyl-3-methylimidazolium. Write C1mim or C10mim.")
            if 0 < length <= limits.CHAIN_CARBONS:
                return Ion(
                    name.format(_ALKYLS[length - 1] if length <= len(_ALKYLS) else f"C{length}"),
                    smiles.format("C" * length),
                )
    return None


def ionic_liquid(text: str) -> Ion | None:
    """The salt's name and SMILES."""
    key = squeezed(re.sub(r"[\[\]{}+]|\^", "", text))
    for label, anion in _listed("-").items():
        # "CHI" and "TBAI" are more likely something else than a salt in shorthand.
        if key.endswith(label) and (len(key) > 5 or "[" in text) and (cation := _cation(key.removesuffix(label))):
            return Ion(f"{cation.name} {anion.name}", f"{cation.smiles}.{anion.smiles}")
    return None
