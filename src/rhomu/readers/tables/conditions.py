"""Temperatures, pressures and concentrations as they stand in a title or a heading."""

import re
from typing import NamedTuple

from rhomu.core.units import typed_unit
from rhomu.text import parsing

_NUMBER = r"\d+(?:[.,]\d+)?"
_P_UNITS = r"[kMGh]?Pa|m?bar|atm|psi|mmHg|torr"
_BASES = {
    "mole": r"(?:mole?|molar)[ _-]?(?:frac(?:tions?|\.)?|%|percent)|% ?(?:by )?mol(?:e\b)?",
    "mass": (
        r"(?:mass|weight|wt\.?)[ _-]?(?:frac(?:tions?|\.)?|%|percent)|% ?(?:by )?(?:\(?[wm]/[wm]\)?|wt\.?|mass|"
        r"weight)|w/w ?%?"
    ),
    "volume": r"(?:volume|vol\.?)[ _-]?(?:frac(?:tions?|\.)?|%|percent)|% ?(?:by )?(?:\(?v/v\)?|vol(?:ume)?)|v/v ?%?",
}
SYMBOLS = {"x": "mole", "w": "mass", "φ": "volume", "phi": "volume"}
# Units of concentration that need the solute and the solvent, and often the density.
STRENGTHS = (
    r"m?mol ?[·*]? ?(?:/ ?(?:kg|l|dm\^?3)|(?:kg|l)\^?-1|dm\^?-3)|g ?(?:/ ?(?:l|kg)|[·*]? ?l\^?-1)|mg/l|ppm|molal|"
    r"molar(?= solution)|"
    r"°? ?(?:brix|bx)|% ?abv|abv|proof|% ?w/v"
)


class Share(NamedTuple):
    """A fraction, or with the basis "strength" an amount in `unit`."""

    amount: float
    basis: str
    of: str = ""
    unit: str = ""


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _without(text: str, found: re.Match[str]) -> str:
    return text[: found.start()] + text[found.end() :]


def basis_in(text: str) -> tuple[str | None, str]:
    """The basis that words like "wt%" or "mole fraction" state, and the text without them."""
    for basis, words in _BASES.items():
        if found := re.search(words, text, re.I):
            return basis, _without(text, found)
    return None, text


def temperature_in(text: str) -> tuple[float | None, str]:
    """A temperature such as "T = 298.15 K" or "at 25 °C", and the text without it."""
    pattern = r"(?:\b(?:t|temp\w*) ?[=:,]? ?|@ ?)?(?<![\w.,])(-?\d+(?:[.,]\d+)?) ?((?:°|deg\w* ?)[cfk]|[cfk])\b"
    found = list(re.finditer(pattern, text, re.I))
    if len(found) == 1:
        number, unit = found[0].groups()
    elif len(found := list(re.finditer(r"\bt ?/ ?(°?[cfk]) ?= ?(-?\d+(?:[.,]\d+)?)", text, re.I))) == 1:
        unit, number = found[0].groups()
    else:
        return None, text
    scale, offset = typed_unit(unit, "temperature")
    return float(number.replace(",", ".")) * scale + offset, text[: found[0].start()] + text[found[0].end() :]


def pressure_in(text: str) -> tuple[float | None, str]:
    """A pressure such as "p = 10 MPa" or "p/MPa = 10", and the text without it."""
    pattern = (
        r"(?:\b(?:p|pressures?)(?: of)? ?[=:,]? ?|"
        rf"@ ?)?(?<![\w.,^-])({_NUMBER}(?:e\d)?) ?((?:{_P_UNITS})(?: ?\(?[ag]\)?)?)(?!\w|[ ·*.]s\b)"
    )
    if len(found := list(re.finditer(pattern, text, re.I))) == 1:
        number, unit = found[0].groups()
    elif len(found := list(re.finditer(rf"\bp ?[/(\[] ?({_P_UNITS})[)\]]? ?[=:] ?({_NUMBER})", text, re.I))) == 1:
        unit, number = found[0].groups()
    else:
        return None, text
    scale, offset = typed_unit(unit.rstrip(")") + ")" * ("(" in unit), "pressure")
    return parsing.number(
        number, "," if re.fullmatch(r"0,\d+|\d+,\d{1,2}|101,325|1,013", number) else None
    ) * scale + offset, _without(text, found[0])


def share_in(text: str) -> tuple[Share | None, str]:
    """One composition such as "x1 = 0.25", "30 wt%" or "0.5 mol/kg", and the text without it."""
    symbolic = rf"(?<!\w)(100 ?)?(x|w|φ|phi) ?_?(\d|\([^()]+\)|[a-z]+(?= ?=))? ?= ?({_NUMBER})( ?%)?"
    if len(found := list(re.finditer(symbolic, text, re.I))) == 1:
        hundred, symbol, of, number, percent = found[0].groups()
        return Share(
            _float(number) / (100 if hundred or percent else 1), SYMBOLS[symbol.lower()], (of or "").strip("()")
        ), _without(text, found[0])
    worded = (
        rf"(?<![\w.,^(-])({_NUMBER}) ?(?:(?P<strength>(?:{STRENGTHS}|(?-i:M))(?![\w/]))|"
        rf"(?P<fraction>{'|'.join(_BASES.values())}|%))"
    )
    if len(found := list(re.finditer(worded, text, re.I))) != 1:
        return None, text
    amount, rest = _float(found[0][1]), _without(text, found[0])
    if found[0]["strength"]:
        return Share(amount, "strength", unit=found[0]["strength"]), rest
    return Share(amount / (1 if "frac" in found[0][0].lower() else 100), basis_in(found[0]["fraction"])[0] or ""), rest


def leftover_condition(text: str) -> str:
    """A number with a unit that could change a value, or ""."""
    units = rf"(?:°|deg\w* ?)[cf]|(?-i:[KM])|{_P_UNITS}|{STRENGTHS}|(?:wt|mass|mol|vol)\.? ?%|%"
    found = re.search(rf"(?<![\w.,^-])(?:{_NUMBER}\)? ?(?:{units})(?!\w)|[xw] ?\d? ?= ?{_NUMBER})", text, re.I)
    return found[0] if found else ""
