"""Lipid shorthand and names, turned into structures."""

import re
from dataclasses import dataclass
from functools import cache

from rhomu import limits
from rhomu.core import bundled
from rhomu.errors import RhomuError, quoted, suggestions
from rhomu.text.parsing import tidy

ALKYLS = {"methyl": "C", "ethyl": "CC", "propyl": "CCC", "butyl": "CCCC", "isopropyl": "C(C)C", "isobutyl": "CC(C)C"}
_NUMERALS = "but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec nonadec "
_NUMERALS += "eicos heneicos docos tricos tetracos"
_GLYCERIDES = {"mono": 1, "di": 2, "tri": 3, "mg": 1, "mag": 1, "dg": 2, "dag": 2, "tg": 3, "tag": 3}
# A, B and E are left out: MEA and MMA mean something else to most people.
_LETTERS = {"La": "laur", "M": "myrist", "P": "palmit", "Po": "palmitole", "S": "stear", "O": "ole", "L": "linole"}
_LETTERS |= {"Ln": "linolen", "R": "ricinole"}
_LETTER = "La|Ln|Po|[MPSOLR]"
_SHORTHAND = re.compile(r"c? ?(\d+) ?: ?(\d+)(?![\d.])(.*)", re.A)
_MODIFIER = re.compile(
    r"[ ,;()_-]*(?:(?:n|w|omega) ?-? ?(?P<n>\d\d?)|(?P<oh>oh)|(?P<trans>trans|t\b)|cis|c\b|delta"
    r"|(?P<at>\d\d?)(?P<shape>[ctez](?![a-z]))?|$)",
    re.A,
)


@dataclass(frozen=True)
class Chain:
    """A straight chain. Positions count from the carboxyl carbon."""

    carbons: int
    bonds: tuple[int, ...] = ()
    trans: tuple[int, ...] = ()
    hydroxyl: int = 0

    def smiles(self, head: str = "C(=O)") -> str:
        """The chain from its first carbon outwards, to follow an oxygen."""
        text = head
        for carbon in range(2, self.carbons + 1):
            if carbon - 1 in self.bonds:
                text += "="
            elif carbon - 2 in self.bonds:
                before = re.findall(r"[/\\]", text)[-1]
                text += before if carbon - 2 in self.trans else {"/": "\\", "\\": "/"}[before]
            elif carbon in self.bonds:
                text += "/"
            text += "C(O)" if carbon == self.hydroxyl else "C"
        return text


def acid(chain: Chain) -> str:
    return "O" + chain.smiles()


def ester(chain: Chain, alkyl: str) -> str:
    return f"O({ALKYLS[alkyl]})" + chain.smiles()


def glyceride(*chains: Chain | None) -> str:
    return "C(O{})C(O{})CO{}".format(*(chain.smiles() if chain else "" for chain in chains))


@cache
def _stems() -> dict[str, Chain]:
    stems = {}
    for row in bundled.rows("fatty-acids"):
        bonds = row["bonds"].split()
        positions = tuple(int(bond.rstrip("t")) for bond in bonds)
        trans = tuple(int(bond[:-1]) for bond in bonds if bond.endswith("t"))
        stems[row["stem"]] = Chain(int(row["carbons"]), positions, trans, int(row["hydroxyl"] or 0))
    return stems | {f"{numeral}ano": Chain(n) for n, numeral in enumerate(_NUMERALS.split(), start=4)}


def known_names() -> list[str]:
    forms = ("{}ic acid", "methyl {}ate", "ethyl {}ate", "tri{}in")
    return [form.format(stem) for stem in _stems() for form in forms]


def _plain(text: str) -> str:
    text = tidy(text).lower()
    for letter, word in {"α": "alpha", "γ": "gamma", "ω": "omega", "δ": "delta", "∆": "delta"}.items():
        text = text.replace(letter, word)
    return re.sub(r"\b(alpha|gamma) ", r"\1-", text)


def _from_shorthand(text: str) -> Chain | None:
    if not (found := _SHORTHAND.fullmatch(text)):
        return None
    carbons, count, rest = int(found[1]), int(found[2]), found[3]
    limits.check(carbons, limits.CHAIN_CARBONS, "carbons in a chain")
    omega, hydroxy, all_trans, positions, trans = None, False, False, [], []
    while rest:
        if not (part := _MODIFIER.match(rest)):
            return None
        omega = int(part["n"]) if part["n"] else omega
        hydroxy, all_trans = hydroxy or bool(part["oh"]), all_trans or bool(part["trans"])
        if part["at"]:
            positions.append(int(part["at"]))
            trans += positions[-1:] if part["shape"] in ("t", "e") else []
        rest = rest[part.end() :]
    impossible = RhomuError(f"{quoted(text)} is no possible fatty acid. Write it like C18:1, 18:2n-6 or C18:1-OH.")
    if carbons < 2 or 2 * count >= carbons:
        raise impossible
    like = [c for c in _stems().values() if (c.carbons, len(c.bonds), bool(c.hydroxyl)) == (carbons, count, hydroxy)]
    if not positions and like and omega is None:
        positions = list(like[0].bonds)
    elif not positions:
        if omega is None:
            omega = max(1, min({1: 9, 2: 6}.get(count, 3), carbons - 3 * count))
        positions = [carbons - omega - 3 * index for index in range(count)]
    bonds = tuple(sorted(positions))
    hydroxyl = 0 if not hydroxy else like[0].hydroxyl if like else carbons - 6
    crowded = any(b + 1 in bonds or hydroxyl in (b, b + 1) or not 2 <= b < carbons for b in bonds)
    if len(set(bonds)) != count or crowded or (hydroxy and hydroxyl < 2):
        raise impossible
    return Chain(carbons, bonds, bonds if all_trans else tuple(sorted(trans)), hydroxyl)


def _chain(text: str, ending: str) -> Chain | None:
    found = re.fullmatch(f"(.+?){ending}", text)
    return (_stems().get(found[1]) if found else None) or _from_shorthand(text)


def fatty_acid(label: str) -> Chain:
    """The acid that a line of a GC report names: "Myristic (C14:0)", "C18:2n6c", "methyl oleate"."""
    limits.check_text(label)
    text = " ".join(re.sub(r"\b(acid|methyl|ester|fame|me|undifferentiated)\b", " ", _plain(label)).split())
    text = re.sub(r"^(all-)?cis-(?:\d+(?:,\d+)*-)?(?=[a-z]+(?<!eno)ic)", "", text)
    if whole := _chain(text, "(?:ic|ate)"):
        return whole
    names = [word for word in re.findall(r"[a-z][a-z-]+(?:ic|ate)\b", text) if _chain(word, "(?:ic|ate)")]
    if len(names) == 1:
        named = _chain(names[0], "(?:ic|ate)")
        short = _from_shorthand(text.replace(names[0], "").strip(" ()[],-"))
        if named and short:
            if (named.carbons, len(named.bonds)) != (short.carbons, len(short.bonds)):
                raise RhomuError(f"The name and the shorthand in {quoted(label)} are different acids. Correct one.")
            return short if short.trans else named
    hint = suggestions(text[:100], [f"{stem}ic" for stem in _stems()])
    raise RhomuError(f"{quoted(label)} is not a known fatty acid.{hint} Write it like C18:1, 18:2n-6 or oleic acid.")


def lipid(name: str) -> str | None:
    """The SMILES of a lipid's name or shorthand, or None where it is neither."""
    if re.fullmatch(f"(?:{_LETTER}){{3}}", name):
        return glyceride(*(_stems()[_LETTERS[letter]] for letter in re.findall(_LETTER, name)))
    text = _plain(name)
    if chain := _chain(text, "ic acid") or _from_shorthand(text.removesuffix(" acid")):
        return acid(chain)
    return _ester(text) or _alcohol(text) or _glyceride(text)


def _ester(text: str) -> str | None:
    text = re.sub(r"[ -](fame|me)$", " methyl ester", re.sub(r"[ -](faee|ee)$", " ethyl ester", text))
    alkyl = "|".join(ALKYLS)
    if (found := re.fullmatch(f"(?:n-)?({alkyl}) (.+)", text)) and (chain := _chain(found[2], "ate")):
        return ester(chain, found[1])
    if (found := re.fullmatch(f"(.+?),? ({alkyl}) ester", text)) and (chain := _chain(found[1], "ic acid")):
        return ester(chain, found[2])
    return None


def _alcohol(text: str) -> str | None:
    text = text.replace("cetyl alcohol", "palmityl alcohol")
    found = re.fullmatch(r"(?:1-|n-)?(.+ano)l", text)
    chain = _stems().get(found[1]) if found else None
    # "Capryl alcohol" is 2-octanol in the trade.
    if text.endswith(" alcohol") and not text.startswith("capryl "):
        chain = _chain(text.removesuffix(" alcohol"), "yl")
    return "O" + chain.smiles("C") if chain else None


def _glyceride(text: str) -> str | None:
    chains: list[Chain | None] = []
    if found := re.fullmatch(r"(ta?g|da?g|ma?g) ?\(?([^()]+)\)?", text):
        chains = [_from_shorthand(part.strip()) for part in re.split("[/_]", found[2])]
        chains *= _GLYCERIDES[found[1]] if len(chains) == 1 else 1
        if len(chains) != _GLYCERIDES[found[1]]:
            return None
    elif found := re.fullmatch(r"(?:1-|2-|1,2-|1,3-|glycer[yo]l )?(mono|di|tri)-?(.+)", text):
        chains = [_chain(found[2], "ate" if text.startswith("glycer") else "in")] * _GLYCERIDES[found[1]]
    if not chains or None in chains:
        return None
    if len(chains) == 1:
        return glyceride(None, chains[0], None) if text.startswith("2-") else glyceride(chains[0], None, None)
    if len(chains) == 2:
        return glyceride(*chains, None) if text.startswith("1,2-") else glyceride(chains[0], None, chains[1])
    return glyceride(*chains)
