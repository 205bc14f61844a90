"""From a name, CAS number, InChI or SMILES to an identity: the bundled data first, then `chemicals`."""

import re
import threading
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from rhomu import limits
from rhomu.chemistry import shorthand, structure
from rhomu.chemistry.identity import Identity, of_molecule, of_profile
from rhomu.core import bundled
from rhomu.errors import RhomuError, quoted, suggestions
from rhomu.text.parsing import tidy

_CAS = re.compile(r"\d{2,7}-\d\d-\d")
_INCHI_KEY = re.compile("[A-Z]{14}-[A-Z]{10}-[A-Z]")
_ESTERS = re.compile(r"(.+?) (?:(methyl|ethyl|propyl|butyl) esters?|biodiesel|fame)|biodiesel (?:from|of) (.+)")
# `chemicals` lists some of these as synonyms of one of their constituents.
_BLENDS = re.compile(r"(.+ )?(oil|fat|grease|biodiesel|diesel|gasoline|petrol|kerosene|fuel|butter)s?")
# The tables of `chemicals` load on first use, which is not thread-safe.
CHEMICALS_LOCK = threading.RLock()


def identify(name: object) -> Identity:
    if not isinstance(name, str) or not name.strip():
        raise RhomuError(f'{quoted(name)} is not the name of a liquid. Write Component("oleic acid").')
    limits.check_text(name)
    return _identify(tidy(name))


@lru_cache(maxsize=4096)
def _identify(text: str) -> Identity:
    lower = text.lower()
    if row := _compounds().get(lower):
        return of_molecule(row["name"], row["smiles"], row["cas"])
    if oil := _named_oil(lower):
        return oil
    if lower.startswith("inchi="):
        return from_smiles(structure.from_inchi("InChI=" + text[6:]))
    if smiles := shorthand.lipid(text):
        return from_smiles(smiles, lower if re.search("[a-z]{3}", lower) and not text.isupper() else text)
    if _BLENDS.fullmatch(lower):
        raise RhomuError(
            f"{quoted(text)} is not a named liquid.{suggestions(text, [*_oils(), 'soybean biodiesel'])} "
            "Give its fatty acids to rhomu.oil or rhomu.biodiesel (--profile), or see `rhomu show`."
        )
    # "CO" and "CCO" are SMILES here, though `chemicals` has such synonyms.
    if re.fullmatch(r"([CNOcno\d()=#/\\]|Cl|Br|\[[^]]+\])+", text) and (smiles := _as_smiles(text)):
        return from_smiles(smiles)
    if (entry := _search(text)) and (smiles := _as_smiles(entry.smiles)):
        return from_smiles(smiles, entry.common_name if _CAS.fullmatch(text) else lower, entry.CASs)
    if smiles := _as_smiles(text) or _measured().get(lower):
        return from_smiles(smiles, None if _as_smiles(text) else lower)
    hint = suggestions(text[:100], {*_compounds(), *_oils(), *shorthand.known_names(), *_measured()})
    raise RhomuError(f"{quoted(text)} is not a known liquid.{hint} A CAS number, InChI or SMILES also works.")


def from_smiles(smiles: str, name: str | None = None, cas: str = "") -> Identity:
    identity = of_molecule(name or smiles, smiles, cas)
    if row := _compounds().get(identity.parts[0][1]):
        return replace(identity, name=row["name"], cas=row["cas"])
    return identity


@lru_cache(maxsize=4096)
def cas_number(identity: Identity) -> str:
    """The CAS number under which `chemicals` knows a molecule, or ""."""
    if identity.cas or not identity.is_molecule:
        return identity.cas
    entry = _search(identity.key)
    return str(entry.CASs) if entry else ""


def _search(text: str) -> Any:
    """By name, CAS number or InChIKey. Formulas are not searched: they name no isomer."""
    with CHEMICALS_LOCK:
        from chemicals.identifiers import get_pubchem_db

        database = get_pubchem_db()
        if _CAS.fullmatch(text):
            return database.search_CAS(text) or database.search_name(text)
        if _INCHI_KEY.fullmatch(text):
            return database.search_InChI_key(text)
        if re.fullmatch(r"c\d+h\d+([a-z]{1,2}\d*)*", text.lower()):
            return None
        return database.search_name(text.lower()) or database.search_name(text)


def _as_smiles(text: str) -> str | None:
    try:
        return structure.canonical(text)
    except RhomuError as error:
        if "limit" in str(error):
            raise
        return None


@cache
def _compounds() -> dict[str, bundled.Row]:
    def labels(row: bundled.Row) -> list[str]:
        return [row["name"], row["cas"], row["smiles"], *row["synonyms"].split("|")]

    return {label: row for row in bundled.rows("compounds") for label in labels(row) if label}


@bundled.cached
def _measured() -> dict[str, str]:
    """The names in the bank."""
    return {row["name"].lower(): row["smiles"] for row in bundled.rows("bank-liquids") if row["name"] and row["smiles"]}


@cache
def _oils() -> dict[str, bundled.Row]:
    names = {}
    for row in bundled.rows("named-oils"):
        for word in filter(None, [row["name"].removesuffix(" oil"), *row["synonyms"].split("|")]):
            names[word.replace("-", " ") + " oil"] = row
    return names


def _named_oil(lower: str) -> Identity | None:
    esters = _ESTERS.fullmatch(lower)
    word = (esters[1] or esters[3] if esters else lower).replace("-", " ")
    if not (row := _oils().get(word.removesuffix(" oil") + " oil")):
        return None
    alkyl = esters[2] or "methyl" if esters else None
    name = f"{row['name'].removesuffix(' oil')} {alkyl} ester" if alkyl else row["name"]
    pairs = (entry.split("=") for entry in row["profile"].split())
    identity = of_profile(name, {shorthand.fatty_acid(label): float(share) for label, share in pairs}, "mass", alkyl)
    return replace(identity, key=name, source=f"a typical profile ({row['source']})", note=row["note"])
