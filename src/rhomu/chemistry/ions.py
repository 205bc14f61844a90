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
# A chain is written "C4", "b" or "1-butyl".
_CHAIN = rf"c(?P<count>\d\d?)|(?P<initial>[{''.join(_INITIALS)}])|(?:1n?|n)(?P<word>{'|'.join(_ALKYLS)})"
# Without brackets, a shorter word like "CHI" or "TBAI" is more likely something else than a salt.
_SHORTEST_BARE = 6


class Ion(NamedTuple):
    """An ion, or a whole salt."""

    name: str
    smiles: str


# By what follows the chain. The name and the SMILES each have a place for the chain.
_HEADS = {
    "mim|c1im|3methylimidazolium": Ion("1-{}-3-methylimidazolium", "{}n1cc[n+](C)c1"),
    "mmim|dmim|c1c1im|c1mim|2,3dimethylimidazolium": Ion("1-{}-2,3-dimethylimidazolium", "{}n1cc[n+](C)c1C"),
    "py|pyridinium": Ion("1-{}pyridinium", "{}[n+]1ccccc1"),
    "mpyrr?|c1pyrr?|[1n]methylpyrrolidinium": Ion("1-{}-1-methylpyrrolidinium", "{}[N+]1(C)CCCC1"),
    "mpip|c1pip|[1n]methylpiperidinium": Ion("1-{}-1-methylpiperidinium", "{}[N+]1(C)CCCCC1"),
}
_ONIUMS = {"n": "ammonium", "p": "phosphonium"}


@cache
def _listed(*, cations: bool) -> dict[str, Ion]:
    """The table's cations or its anions, by the key of each name."""
    found = {}
    for row in bundled.rows("ions"):
        is_cation = structure.charge(row["smiles"]) > 0
        if is_cation == cations:
            for label in (row["name"], *row["synonyms"].split("|")):
                found[squeezed(label)] = Ion(row["name"], row["smiles"])
    return found


def _onium(key: str) -> Ion | None:
    """From "N4444" or "P6,6,6,14"."""
    found = re.fullmatch(r"([np])([1-8]),?([1-8]),?([1-8]),?([1-8]|1[024])", key)
    if not found:
        return None
    atom, *digits = found.groups()
    lengths = list(map(int, digits))
    name = "".join(f"({_ALKYLS[length - 1]})" for length in lengths) + _ONIUMS[atom]
    first, second, third, fourth = ("C" * length for length in lengths)
    return Ion(name, f"{first}[{atom.upper()}+]({second})({third}){fourth}")


def _chain_length(found: re.Match[str]) -> int:
    if found["count"]:
        return int(found["count"])
    if found["initial"]:
        return _INITIALS[found["initial"]]
    return _ALKYLS.index(found["word"]) + 1


def _ring_with_chain(key: str) -> Ion | None:
    """From "bmim", "C4mim" or "pyr14"."""
    key = re.sub(r"^c1(c\d\d?)im$", r"\1mim", key)
    key = re.sub(r"^(pyrr?|pip)1,?([2-8])$", r"c\2m\1", key)
    if key == "dmim":
        raise UnclearName("'dmim' is 1,3-dimethyl- or 1-decyl-3-methylimidazolium. Write C1mim or C10mim.")
    for spellings, head in _HEADS.items():
        found = re.fullmatch(f"(?:{_CHAIN})(?:{spellings})", key)
        if not found:
            continue
        length = _chain_length(found)
        if 0 < length <= limits.CHAIN_CARBONS:
            if length <= len(_ALKYLS):
                alkyl = _ALKYLS[length - 1]
            else:
                alkyl = f"C{length}"
            return Ion(head.name.format(alkyl), head.smiles.format("C" * length))
    return None


def ionic_liquid(text: str) -> Ion | None:
    """The salt's name and SMILES."""
    key = squeezed(re.sub(r"[\[\]{}+]|\^", "", text))
    if len(key) < _SHORTEST_BARE and "[" not in text:
        return None
    for label, anion in _listed(cations=False).items():
        if not key.endswith(label):
            continue
        rest = key.removesuffix(label)
        cation = _listed(cations=True).get(rest) or _onium(rest) or _ring_with_chain(rest)
        if cation:
            return Ion(f"{cation.name} {anion.name}", f"{cation.smiles}.{anion.smiles}")
    return None
