"""Looking a name up in `chemicals`, whose synonyms include trade names, polymers and clashing abbreviations."""

import importlib.util
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Protocol

from rhomu.chemistry import structure
from rhomu.errors import UnclearName, quoted
from rhomu.text.parsing import tidy
from rhomu.text.spelling import american, squeezed

# The tables of `chemicals` load on first use, which is not thread-safe.
CHEMICALS_LOCK = threading.RLock()
_SHORT = 6
_STEREO = re.compile(r"^((\([-+/±]+\)|\([rs]\)|dl|[dl])-?)+(?<=[-)])")
# PubChem lists a compound's usual names first.
_USUAL_SYNONYMS = 6
_ENDING = re.compile(
    r"(ane|ene|yne|ol|ole|one|al|ide|ate|ite|ine|in|an|ose|yl|hyde|acid|ether|ester|alcohol|form|urea|ium|ime)$"
)
_NO_COMPOUND = re.compile(
    r"poly|\b(solution|soln|aqueous|mixture|mixed|isomers|blend|oils?|spirits?|wax|resin|gum|rubber|extract|tincture|"
    r"liquor|solvent|naphtha|petroleum|fuel|fluid|gas|crude|commercial|water|ethoxylated?|dimer|oligomer)\b|%"
)
_SYSTEMATIC = re.compile(r"\d'?-[a-z(\[]|\.(alpha|beta|gamma)\.|\([-+]\)|[a-z] \([a-z()\d]+\)$")
# What systematic and trivial chemical names are made of.
_MORPHEMES = """
    meth eth prop but pent hex hept oct non dec undec dodec eicos icos cos heneicos docos triacont mono di tri tetra
    penta hexa hepta octa nona deca bis tris tetrakis bi per iso neo sec tert cyclo spiro cis trans ortho meta para
    alpha beta gamma delta omega epsilon sym unsym fluor chlor brom iod nitr nitros amin amid imin imid cyan thi sulf
    mercapt phosph sil bor hydr ox az carb carbox form acet acr acryl propion butyr valer capr capryl laur myrist
    palmit stear ole linole benz phen tolu xyl cres anis anil naphth naphthal anthrac styr cumen cymen vinyl allyl amyl
    cetyl glyc glycer glycid lact malon succin glutar adip sebac azela pimel suber male fumar phthal tere salicyl
    cinnam citr tartr oxal pyruv levulin croton pival fur furfur pyr pyrr pyrrolid pyrid piper morph quin indol picol
    lutid collid ket alde aldehyde hyde acid ether ester alcohol anhydride urea mesit terp pin camph born menth geran
    sodium potassium lithium calcium magnesium ammonium zinc copper cupr iron ferr alumin nickel cobalt mangan barium
    strontium silver lead tin titan cesium cadmium chrom hydrogen nitrile ir et epoxy oxy dioic endo exo
    yl an en yn ol on al id at it in ic ous ium
    ole ine a e i o
""".split()  # noqa: SIM905
_LOCANT_LETTERS = re.compile(r"\b(?:[nomptsdlrezc]|dl|[ivx]+|h|[a-z](?=[,)]))\b")
# An element that a name promises.
_PROMISES = {
    "chlor": "Cl",
    "brom": "Br",
    "fluoro": "F",
    "iod": "I",
    "amin": "N",
    "nitr": "N",
    "sulf": "S",
    "phosph": "P",
}
_POSITIONS = """
    1- 2- 3- 4- o- m- p- alpha- beta- 1,1- 1,2- 1,3- 1,4- 1,5- 2,3- 2,4- 2,5- 2,6- 1,1,1- 1,1,2- 1,2,3- 1,2,4- 1,1,1,2-
    1,1,2,2-
""".split()  # noqa: SIM905


class Entry(Protocol):
    """A compound of `chemicals`."""

    CASs: str
    smiles: str
    formula: str
    common_name: str
    iupac_name: str
    InChI_key: str
    synonyms: list[str]


class Database(Protocol):
    CAS_index: dict[int, Entry]

    def finish_loading(self) -> None: ...


@cache
def _database() -> Database:
    """BioSTEAM puts a lesser one in the place of that of `chemicals`. Then the module is run again, for rhomu alone."""
    from chemicals import identifiers

    if not hasattr(identifiers.get_pubchem_db(), "finish_loading"):
        spec = identifiers.__spec__
        spec.loader.exec_module(identifiers := importlib.util.module_from_spec(spec))
    found: Database = identifiers.get_pubchem_db()
    return found


def _lookup(how: str, text: str) -> Entry | None:
    with CHEMICALS_LOCK:
        found: Entry | None = getattr(_database(), how)(text) or None
        return found


def by_cas(cas: str) -> Entry | None:
    """Among the synonyms are a compound's withdrawn numbers, but also those of cuts and polymers that hold it."""
    if entry := _lookup("search_CAS", cas):
        return entry
    if entry := _lookup("search_name", cas):
        raise _question(cas, [entry], "is not the CAS number of one compound that rhomu knows")
    return None


def by_key(inchi_key: str) -> Entry | None:
    return _lookup("search_InChI_key", inchi_key)


@cache
def _entries() -> list[Entry]:
    with CHEMICALS_LOCK:
        _database().finish_loading()
        return list(_database().CAS_index.values())


@cache
def _handbook_names() -> dict[str, str]:
    """The CRC Handbook's own name for each compound, with its CAS number."""
    with CHEMICALS_LOCK:
        from chemicals import miscdata

        columns = miscdata.CRC_organic_data["Name"], miscdata.CRC_inorganic_data["Chemical"]
    return {squeezed(name): cas for column in columns for cas, name in column.dropna().items() if not name.isupper()}


@cache
def _by_squeezed_name() -> dict[str, Entry]:
    return {
        _plain(name).replace(" ", "").replace("-", ""): entry
        for entry in reversed(_entries())
        for name in entry.synonyms[:_USUAL_SYNONYMS]
    }


@cache
def _by_atoms() -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in _entries():
        found[entry.formula].append(entry)
    return found


def _is_made_of_morphemes(word: str) -> bool:
    reached = {0}
    for start in range(len(word)):
        if start in reached:
            reached.update(start + len(part) for part in _MORPHEMES if word.startswith(part, start))
    return len(word) in reached


def _plain(name: str) -> str:
    """A listed name as a typed one arrives here: without Greek letters and primes."""
    return name.lower() if name.isascii() else american(tidy(name))


def _is_evidence(name: str, entry: Entry) -> bool:
    primary = name in (own := _plain(entry.common_name), _STEREO.sub("", own), entry.iupac_name.lower())
    usual = list(dict.fromkeys(_plain(synonym) for synonym in entry.synonyms))[:_USUAL_SYNONYMS]
    if _NO_COMPOUND.search(name) and not (primary and "poly" not in name):
        return False
    fragments = [part for part in entry.smiles.split(".") if "c" in part.lower().replace("cl", "")]
    if len(set(fragments)) > 1 and "+" not in entry.smiles and not re.search("(ate|ide)$", name):
        return False  # a blend
    if len(squeezed(name)) <= _SHORT:
        is_word = (
            len(name) > 4
            and name.isalpha()
            and bool(_ENDING.search(name))
            and (primary or (name in usual[:3] and name[-3:] in ("ane", "ene")))
        )
        return is_word or name == entry.iupac_name.lower() or _handbook_names().get(squeezed(name)) == entry.CASs
    if primary:
        return not re.fullmatch(r"[a-z]+ [a-z]?-?\d{2,}[a-z]?", name)  # as "tween 80" is
    if any(word in name and symbol not in entry.formula for word, symbol in _PROMISES.items()):
        return False
    words = re.findall("[a-z]+", _LOCANT_LETTERS.sub("", name))
    is_code = re.search(r"(^|[ -])\d{2,}$| \d+$|\d{3}| [a-z]$", name)
    if (
        words
        and not is_code
        and all(map(_is_made_of_morphemes, words))
        and _ENDING.search(re.sub(r"[^a-z]+$|,.*[a-z]-$", "", name))
    ):
        return True
    # Trade names have no locants within them, and no formula.
    if not is_code and len("".join(words)) > 6 and _SYSTEMATIC.search(name):
        return True
    is_named = name in usual and not is_code and bool(_ENDING.search(name))
    return is_named or _handbook_names().get(squeezed(name)) == entry.CASs


def _isomers(name: str, entry: Entry) -> list[Entry]:
    """Those that a name without its locants could as well be. A plain chain's "1-" goes without saying."""
    if re.search(r"\d|^[a-z]{1,5}-|yl |ylamine", name) or name == entry.iupac_name.lower():
        return []
    if entry.common_name.lower() == f"1-{name}" and not re.search(r"\d", entry.smiles):
        return []
    found = {entry.InChI_key[:14]: entry}
    listed = {synonym.lower() for synonym in entry.synonyms}
    if not any(prefix + name in listed for prefix in _POSITIONS):
        return []
    for prefix in _POSITIONS:
        if (other := _lookup("search_name", prefix + name)) and other.formula == entry.formula:
            found.setdefault(other.InChI_key[:14], other)
    is_its_name = name == entry.common_name.lower() or _handbook_names().get(squeezed(name)) == entry.CASs
    return list(found.values()) if len(found) > 1 and not is_its_name else []


def _question(text: str, candidates: Sequence[Entry], why: str) -> UnclearName:
    listed = " or ".join(
        f"{(e.common_name if len(e.common_name) > _SHORT else e.iupac_name or e.common_name)[:70]} ({e.formula}, "
        f"CAS {e.CASs})"
        for e in candidates[:5]
    )
    return UnclearName(
        f"{quoted(text)} {why}. If you mean {listed}, give that CAS number. Otherwise give the full chemical name or a "
        "SMILES; for a product, give its datasheet to rhomu.fluid (--datasheet)."
    )


def by_name(spellings: Sequence[str]) -> Entry | None:
    """The compound that one of these lower-case spellings names. A match without good evidence is a question."""
    doubtful: list[Entry] = []
    for name in spellings:
        if entry := _lookup("search_name", name):
            if not _is_evidence(name, entry):
                doubtful.append(entry)
            elif isomers := _isomers(name, entry):
                raise _question(name, isomers, "does not say which isomer")
            else:
                return entry
    for name in spellings:
        if (
            (cas := _handbook_names().get(squeezed(name)))
            and (entry := _lookup("search_CAS", cas))
            and not _NO_COMPOUND.search(name)
        ):
            return entry
        key = name.replace(" ", "").replace("-", "")
        if not doubtful and (entry := _by_squeezed_name().get(key)):
            listed = [own for own in map(_plain, entry.synonyms) if own.replace(" ", "").replace("-", "") == key]
            if _is_evidence(listed[0], entry) and not _isomers(listed[0], entry):
                return entry
    if doubtful:
        raise _question(
            spellings[0], doubtful[:1], "is an abbreviation, a trade name or a product, and may mean several things"
        )
    return None


def atoms_of(formula: str) -> Counter[str]:
    """The atoms of "Ca(NO3)2" or "C2H5OH". It is empty where the text is no formula."""
    if not re.fullmatch(r"([A-Z][a-z]?\d{0,3}|\((?:[A-Z][a-z]?\d{0,3})+\)\d{0,2})+", formula):
        return Counter()
    atoms: Counter[str] = Counter()
    for symbol, count in re.findall(
        r"([A-Z][a-z]?)(\d*)", re.sub(r"\((\w+)\)(\d*)", lambda m: m[1] * int(m[2] or 1), formula)
    ):
        atoms[symbol] += int(count or 1)
    return atoms


def hill_formula(atoms: Mapping[str, float]) -> str:
    order = sorted(atoms, key=lambda symbol: ({"C": 0, "H": 1}.get(symbol, 2) if "C" in atoms else 2, symbol))
    return "".join(symbol + f"{atoms[symbol]:g}" * (atoms[symbol] != 1) for symbol in order if atoms[symbol])


def by_formula(text: str) -> Entry | None:
    """Capitals alone are more often an abbreviation than a formula, and so is a letter with a number."""
    atoms = atoms_of(text)
    if not structure.formula_mass(atoms) or re.fullmatch(r"[A-Z]+|.*\D0.*|[A-Z]\d\d+|[A-Z]{3,}\d\d+", text):
        return None
    fitting = [e for e in _by_atoms().get(hill_formula(atoms), []) if e.smiles and not re.search(r"\[\d", e.smiles)]
    spelt_out = [e for e in fitting if text != e.formula and text.lower() in map(str.lower, e.synonyms)]
    candidates = list({e.InChI_key[:14]: e for e in reversed(spelt_out or fitting)}.values())[::-1]
    # One known compound of many carbons is only one of its possible isomers.
    if (
        candidates
        and (spelt_out or atoms["C"] < 3 or any("." in e.smiles for e in candidates))
        and (len(candidates) == 1 or not atoms["C"])
    ):
        return candidates[0]
    if candidates:
        raise _question(text, candidates, "is a formula that fits several compounds")
    return None
