"""Looking a name up in `chemicals`, whose synonyms include trade names, polymers and clashing abbreviations."""

import importlib.util
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Protocol

from rhomu.chemistry import structure
from rhomu.core import bundled
from rhomu.errors import UnclearName, quoted
from rhomu.text.parsing import tidy
from rhomu.text.spelling import american, squeezed

# The tables of `chemicals` load on first use, which is not thread-safe.
CHEMICALS_LOCK = threading.RLock()
# The lengths, in letters, are judgements. A name up to _SHORT may well be an abbreviation.
_SHORT = 6
_SHORTEST_WORD = 5
_SKELETON = 14  # an InChIKey starts with so many letters for the molecule without its stereochemistry
_FEWEST_CARBONS_WITH_ISOMERS = 3
_STEREO = re.compile(r"^((\([-+/±]+\)|\([rs]\)|dl|[dl])-?)+(?<=[-)])")
# PubChem lists a compound's usual names first.
_USUAL_SYNONYMS = 6
_ENDING = re.compile(
    r"(ane|ene|yne|ol|ole|one|al|ide|ate|ite|ine|in|an|ose|yl|hyde|acid|ether|ester|alcohol|form|urea|ium|ime|"
    r"nitrile|lactam)$"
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
    """The index of `chemicals`."""

    CAS_index: dict[int, Entry]

    def finish_loading(self) -> None: ...


@cache
def _database() -> Database:
    """BioSTEAM puts a lesser one in the place of that of `chemicals`. Then the module is run again, for rhomu alone."""
    from chemicals import identifiers

    if not hasattr(identifiers.get_pubchem_db(), "finish_loading"):
        spec = identifiers.__spec__
        identifiers = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(identifiers)
    found: Database = identifiers.get_pubchem_db()
    return found


def _lookup(how: str, text: str) -> Entry | None:
    with CHEMICALS_LOCK:
        found: Entry | None = getattr(_database(), how)(text) or None
        return found


def by_cas(cas: str) -> Entry | None:
    """Among the synonyms are a compound's withdrawn numbers, but also those of cuts and polymers that hold it."""
    entry = _lookup("search_CAS", cas)
    if entry:
        return entry
    as_synonym = _lookup("search_name", cas)
    if as_synonym:
        raise _question(cas, [as_synonym], "is not the CAS number of one compound that rhomu knows")
    return None


def by_key(inchi_key: str) -> Entry | None:
    """The compound with this InChIKey."""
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
        _unspaced(_plain(name)): entry for entry in reversed(_entries()) for name in entry.synonyms[:_USUAL_SYNONYMS]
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
    if name.isascii():
        return name.lower()
    return american(tidy(name))


def _unspaced(name: str) -> str:
    return name.replace(" ", "").replace("-", "")


def _is_handbook_name(name: str, entry: Entry) -> bool:
    return _handbook_names().get(squeezed(name)) == entry.CASs


def _is_blend(name: str, entry: Entry) -> bool:
    organic_fragments = {part for part in entry.smiles.split(".") if "c" in part.lower().replace("cl", "")}
    return len(organic_fragments) > 1 and "+" not in entry.smiles and not re.search("(ate|ide)$", name)


def _is_evidence(name: str, entry: Entry) -> bool:
    """Whether a synonym is surely this compound's, and no trade name, product or abbreviation."""
    common_name = _plain(entry.common_name)
    is_primary = name in (common_name, _STEREO.sub("", common_name), entry.iupac_name.lower())
    usual = list(dict.fromkeys(map(_plain, entry.synonyms)))[:_USUAL_SYNONYMS]
    if _NO_COMPOUND.search(name) and (not is_primary or "poly" in name):
        return False
    is_its_polymer = name in (f"para{common_name}", f"meta{common_name}")  # as paraformaldehyde is
    if _is_blend(name, entry) or is_its_polymer:
        return False
    if len(squeezed(name)) <= _SHORT:
        is_word = len(name) >= _SHORTEST_WORD and name.isalpha() and bool(_ENDING.search(name))
        is_usual_hydrocarbon = name in usual[:3] and name.endswith(("ane", "ene"))
        if is_word and (is_primary or is_usual_hydrocarbon):
            return True
        return name == entry.iupac_name.lower() or _is_handbook_name(name, entry)
    if is_primary:
        return not re.fullmatch(r"[a-z]+ [a-z]?-?\d{2,}[a-z]?", name)  # as "tween 80" is
    if any(word in name and symbol not in entry.formula for word, symbol in _PROMISES.items()):
        return False
    return _reads_as_chemical(name, is_usual=name in usual) or _is_handbook_name(name, entry)


def _reads_as_chemical(name: str, is_usual: bool) -> bool:
    is_product_code = re.search(r"(^|[ -])\d{2,}$| \d+$|\d{3}| [a-z]$", name)
    if is_product_code:
        return False
    words = re.findall("[a-z]+", _LOCANT_LETTERS.sub("", name))
    without_tail = re.sub(r"[^a-z]+$|,.*[a-z]-$", "", name)
    if words and all(map(_is_made_of_morphemes, words)) and _ENDING.search(without_tail):
        return True
    # Trade names have no locants within them, and no formula.
    if len("".join(words)) > _SHORT and _SYSTEMATIC.search(name):
        return True
    return is_usual and bool(_ENDING.search(name))


def _isomers(name: str, entry: Entry) -> list[Entry]:
    """Those that a name without its locants could as well be. A plain chain's "1-" goes without saying."""
    if re.search(r"\d|^[a-z]{1,5}-|yl |ylamine", name) or name == entry.iupac_name.lower():
        return []
    if entry.common_name.lower() == f"1-{name}" and not re.search(r"\d", entry.smiles):
        return []
    listed = {synonym.lower() for synonym in entry.synonyms}
    if not any(prefix + name in listed for prefix in _POSITIONS):
        return []
    by_skeleton = {entry.InChI_key[:_SKELETON]: entry}
    for prefix in _POSITIONS:
        other = _lookup("search_name", prefix + name)
        if other and other.formula == entry.formula:
            by_skeleton.setdefault(other.InChI_key[:_SKELETON], other)
    is_its_name = name == entry.common_name.lower() or _is_handbook_name(name, entry)
    if len(by_skeleton) == 1 or is_its_name:
        return []
    return list(by_skeleton.values())


def _described(entry: Entry) -> str:
    name = entry.common_name
    if len(name) <= _SHORT and entry.iupac_name:
        name = entry.iupac_name
    return f"{name[:70]} ({entry.formula}, CAS {entry.CASs})"


def _question(text: str, candidates: Sequence[Entry], why: str) -> UnclearName:
    listed = " or ".join(map(_described, candidates[:5]))
    return UnclearName(
        f"{quoted(text)} {why}. If you mean {listed}, give that CAS number. Otherwise give the full chemical name or a "
        "SMILES; for a product, give its datasheet to rhomu.fluid (--datasheet)."
    )


def _in_handbook(name: str) -> Entry | None:
    cas = _handbook_names().get(squeezed(name))
    if not cas or _NO_COMPOUND.search(name):
        return None
    return _lookup("search_CAS", cas)


def _with_other_spacing(name: str) -> Entry | None:
    key = _unspaced(name)
    entry = _by_squeezed_name().get(key)
    if not entry:
        return None
    as_listed = next(own for own in map(_plain, entry.synonyms) if _unspaced(own) == key)
    if _is_evidence(as_listed, entry) and not _isomers(as_listed, entry):
        return entry
    return None


def by_name(spellings: Sequence[str]) -> Entry | None:
    """The compound that one of these lower-case spellings names. A match without good evidence is a question."""
    doubtful = None
    for name in spellings:
        entry = _lookup("search_name", name)
        if not entry:
            continue
        if bundled.find("trusted-synonyms", name):
            return entry
        if not _is_evidence(name, entry):
            doubtful = doubtful or entry
            continue
        isomers = _isomers(name, entry)
        if isomers:
            raise _question(name, isomers, "does not say which isomer")
        return entry
    for name in spellings:
        entry = _in_handbook(name)
        if not entry and not doubtful:
            entry = _with_other_spacing(name)
        if entry:
            return entry
    if doubtful:
        why = "is an abbreviation, a trade name or a product, and may mean several things"
        raise _question(spellings[0], [doubtful], why)
    return None


def _written_out(bracket: re.Match[str]) -> str:
    group, count = bracket.groups()
    return group * int(count or 1)


def atoms_of(formula: str) -> Counter[str]:
    """The atoms of "Ca(NO3)2" or "C2H5OH". It is empty where the text is no formula."""
    atoms: Counter[str] = Counter()
    if re.fullmatch(r"([A-Z][a-z]?\d{0,3}|\((?:[A-Z][a-z]?\d{0,3})+\)\d{0,2})+", formula):
        without_brackets = re.sub(r"\((\w+)\)(\d*)", _written_out, formula)
        for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", without_brackets):
            atoms[symbol] += int(count or 1)
    return atoms


def hill_formula(atoms: Mapping[str, float]) -> str:
    """In alphabetical order, but with C and H first where there is carbon."""
    order = sorted(atoms)
    if "C" in atoms:
        order = list(dict.fromkeys(["C", "H", *order]))
    formula = ""
    for symbol in filter(atoms.get, order):
        formula += symbol
        if atoms[symbol] != 1:
            formula += f"{atoms[symbol]:g}"
    return formula


def by_formula(text: str) -> Entry | None:
    """The one compound that a formula can be."""
    atoms = atoms_of(text)
    # Capitals alone are more often an abbreviation than a formula, and so is a letter with a number.
    if not structure.formula_mass(atoms) or re.fullmatch(r"[A-Z]+|.*\D0.*|[A-Z]\d\d+|[A-Z]{3,}\d\d+", text):
        return None
    with_those_atoms = _by_atoms().get(hill_formula(atoms), [])
    unlabelled = [entry for entry in with_those_atoms if entry.smiles and not re.search(r"\[\d", entry.smiles)]
    # "C2H5OH" says more than "C2H6O" does.
    spelt_so = [
        entry for entry in unlabelled if text != entry.formula and text.lower() in map(str.lower, entry.synonyms)
    ]
    by_skeleton = {entry.InChI_key[:_SKELETON]: entry for entry in reversed(spelt_so or unlabelled)}
    candidates = list(reversed(by_skeleton.values()))
    if not candidates:
        return None
    # One known compound of many carbons is only one of its possible isomers.
    is_salt = any("." in entry.smiles for entry in candidates)
    leaves_no_isomer = spelt_so or atoms["C"] < _FEWEST_CARBONS_WITH_ISOMERS or is_salt
    if leaves_no_isomer and (len(candidates) == 1 or not atoms["C"]):
        return candidates[0]
    raise _question(text, candidates, "is a formula that fits several compounds")
