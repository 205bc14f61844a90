"""What the heading of a column says: its role, its unit, and the liquid or temperature that it is for."""

import re
from dataclasses import dataclass, replace

from rhomu.core.units import typed_unit, unit_kind
from rhomu.text import parsing

MEASURABLE = ("density", "specific_gravity", "molar_volume", "viscosity", "kinematic_viscosity")
# The kinds of unit that a measured value may have.
UNIT_KINDS = ("density", "molar_volume", "viscosity", "kinematic_viscosity")
# By role: the words that may stand anywhere in a heading, and the symbols that must start it.
_ROLES = {
    "specific_gravity": (r"specific[ _]gravity|relative[ _]density|sp\.? ?gr\.?", r"s\.?g\.?|d(?= ?\^?\d+ ?/ ?\d)"),
    "kinematic_viscosity": (r"kin(?:ematic|\.)?[ _]visc(?:osity|\.)?", "nu|ν|kv"),
    "viscosity": (r"(?:(?:dynamic|dyn\.?|absolute)[ _])?(?:viscosity|viscosities|viskosität|visc\.?)", "eta|η|mu|μ"),
    "density": (r"(?:mass[ _])?(?:density|densities|dichte|dens\.?)", "rho|ρ|ϱ|d"),
    "molar_volume": ("molar[ _]volume", "v_?m|v"),
    "temperature": (r"temperature?|temp\.?", "t|θ"),
    "pressure": (r"pressure|press\.?|druck", "p"),
}
_EDGE = r"(?![^\W\d_])"
_FILLER = re.compile(
    r"(?<![\w-])(?:of|at|in|the|exp|expt|exptl|experimental|meas|measured|obs|values?)(?![\w-])\.?", re.I
)
_DERIVED = re.compile(
    r"excess|deviation|\bcalc|\bpred|\blit\b|\bliterature|vapou?r|\bgas\b|^[δ∆]|^ln\b|^log|apparent|partial", re.I
)
_UNCERTAIN = re.compile(
    r"^(?:u|u_?c|u_?r|s|σ)(?=$|[ (\[/_])|uncertaint(?:y|ies)|\bunc\b\.?|"
    r"std\.?(?: ?dev\.?)?|standard deviation|\bsd\b|±|\+/-|\berror\b",
    re.I,
)
_NAME = re.compile(
    r"(?:liquid|compound|component|substance|name|sample|system|mixture|fluid|oil|chemical|material)s?"
    r"(?: name)?[ _]?(\d?)"
)
_BASES = {
    "mole": r"(?:mole?|molar)[ _-]?(?:frac(?:tion|\.)?|%|percent)|% ?mol",
    "mass": r"(?:mass|weight|wt\.?)[ _-]?(?:frac(?:tion|\.)?|%|percent)|% ?(?:\(?w/w\)?|wt|mass)|w/w ?%?",
    "volume": r"(?:volume|vol\.?)[ _-]?(?:frac(?:tion|\.)?|%|percent)|% ?(?:\(?v/v\)?|vol)|v/v ?%?",
    "": r"fraction|%|concentration",
}
_FRACTION_SYMBOLS = {"x": "mole", "w": "mass", "φ": "volume", "phi": "volume"}
_REFERENCE = re.compile(
    r"(?:(?P<T>\d+(?:[.,]\d+)?|\bt) ?(?P<T_unit>°? ?[cf]\b)? ?/ ?|(?:water|ref\w*\.?|rel\w*\.?)[^\d]*)"
    r"(?P<ref>\d+(?:[.,]\d+)?) ?(?P<unit>(?:°|deg)? ?[cfk]\b)?",
    re.I,
)


@dataclass(frozen=True)
class Heading:
    text: str
    role: str = ""  # a property, temperature, pressure, uncertainty, fraction, name, property, unit, value, or ""
    unit: str = ""
    scale: float = 1.0  # the cells times this are in `unit`
    subject: str = ""  # what else it says: a liquid's name or number, or what an uncertainty is of
    T: float | None = None
    basis: str = ""
    reference: str = ""  # of a specific gravity: the water's temperature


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


def _bare(text: str) -> str:
    """Without separators at its ends, or brackets around the whole."""
    text = re.sub(r"\( *\)|\[ *\]", "", text).strip(" ,:;/_·*×")
    while re.fullmatch(r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)", text):
        text = text[1:-1].strip()
    return text


def split_unit(text: str, kinds: tuple[str, ...]) -> tuple[str, str, str]:
    """What stands before the unit, the unit, and its kind. The unit is the longest end of the text that is one."""
    for cut in [0, *(found.start() for found in re.finditer(r"[\[(/,_ ]", text[:200]))]:
        unit = _bare(re.sub(r"^\W*in ", "", text[cut:]))
        if unit and (kind := unit_kind(unit, kinds)):
            return text[:cut], unit, kind
    return text, "", ""


def _quantity(text: str) -> Heading | None:
    power = re.match(parsing.POWER_OF_TEN + r"[ ·*×x]*|(1000) ?[·*×]? ?(?=\D)", text)
    plain, exponent = (text[power.end() :], int(power[1] or 3)) if power else (text, 0)
    for role, (words, symbols) in _ROLES.items():
        worded = re.search(rf"(?<![^\W_])(?:{words}){_EDGE}", plain, re.I)
        if not (found := worded or re.match(f"(?:{symbols})(?:exp)?{_EDGE}", plain, re.I)):
            continue
        after = plain[found.end() :]
        if power := re.match(r" ?[·*×x] ?" + parsing.POWER_OF_TEN, after):
            after, exponent = after[power.end() :], int(power[1])
        heading = Heading(text, role, scale=10.0**-exponent)
        if role == "specific_gravity" and (water := _REFERENCE.search(after)):
            # 60/60 is in °F by convention; 20/4 and the like are in °C.
            unit = water["unit"] or water["T_unit"] or ("F" if water["ref"] == "60" else "C")
            heading = replace(heading, reference=f"{water['ref']} {unit}")
            measured_at = f" {water['T']} {water['T_unit'] or unit}" if water["T"] and water["T"][0].isdigit() else ""
            after = after[: water.start()] + after[water.end() :] + measured_at
        T, after = temperature_in(after) if role in MEASURABLE else (None, after)
        after = re.sub(r" at\W*$", "", after)
        # The unit decides between the two viscosities, and between ν and v.
        kinds = {"viscosity": (role, "kinematic_viscosity"), "molar_volume": (role, "kinematic_viscosity")}.get(
            role, (role,)
        )
        middle, unit, kind = split_unit(after, () if role == "specific_gravity" else kinds)
        if unit and re.search(r"[\[(/][^\])]*\w[^\])]*$|10 ?(\^|\*\*|0)|\de[+-]?\d", middle, re.I):
            # Only the end of it is a unit. Dropping the rest could be a factor of a thousand.
            middle, unit = "", _bare(after)
        bracket = None if unit or role == "specific_gravity" else re.search(r"[\[(]([^\])]+)[\])]\s*$|^ ?/(.+)", after)
        if bracket and not _FILLER.fullmatch(stated := (bracket[1] or bracket[2]).strip()):
            middle, unit = after[: bracket.start()], stated  # no unit that is known, which the reader will say
        subject = _bare(_FILLER.sub("", _bare(f"{_bare(plain[: found.start()])} {_bare(middle)}"))).strip("^ ")
        if not worded and (
            subject.lower() in ("e", "m", "b", "c") or (not kind and (subject or found[0].lower() in "dv"))
        ):
            continue
        return replace(heading, role=kind or role, unit=unit, subject=subject, T=T)
    return None


def _fraction(text: str) -> Heading | None:
    percent = 0.01 if "%" in text or "percent" in text.lower() or text.startswith("100") else 1.0
    rest, basis = re.sub(r"^100 ?[·*×]? ?", "", text), None
    for name, words in _BASES.items():
        if found := re.search(words, rest, re.I):
            rest, basis = rest[: found.start()] + rest[found.end() :], name
            break
    rest = _bare(_FILLER.sub("", rest.replace("%", "")))
    if symbol := re.match(r"(x|w|φ|phi)(?=$|[\d _(\[,/])", rest, re.I):
        rest, basis = _bare(rest[symbol.end() :]), basis or _FRACTION_SYMBOLS[symbol[1].lower()]
    return None if basis is None else Heading(text, "fraction", scale=percent, subject=rest, basis=basis)


def _uncertainty(text: str, marker: re.Match[str]) -> Heading:
    rest = text[: marker.start()] + " " + text[marker.end() :]
    relative = "%" in rest or bool(re.match("u_?r", marker[0], re.I) or re.search(r"\brel", rest, re.I))
    rest = re.sub(r"(?i)\b(standard|expanded|combined|relative|rel\.?)|%", "", rest)
    label, unit, _ = split_unit(rest, UNIT_KINDS)
    label = _bare(_FILLER.sub("", _bare(label)))
    of = (_quantity(label) or _fraction(label)) if label else None
    scale = 0.01 if "%" in text else 1.0
    return Heading(text, "uncertainty", "relative" if relative else unit, scale, of.role if of else label)


def heading(cell: str) -> Heading:
    text = parsing.tidy(cell[:300])
    lower = text.lower()
    if lower in ("property", "unit", "units", "value"):
        return Heading(text, lower.removesuffix("s"))
    if found := _NAME.fullmatch(lower):
        return Heading(text, "name", subject=found[1])
    if marker := _UNCERTAIN.search(text):
        return _uncertainty(text, marker)
    if not text or _DERIVED.search(text):
        return Heading(text)
    T, rest = temperature_in(text)
    if T is not None and not _bare(_FILLER.sub("", rest)):
        return Heading(text, T=T)
    if found_heading := _quantity(text) or _fraction(text):
        return found_heading
    if lower in ("°c", "°f", "degc", "degf", "k"):
        return Heading(text, "temperature", text)
    label, unit, _ = split_unit(text, UNIT_KINDS)
    return Heading(text, unit=unit, subject=_bare(label))


def is_derived(found: Heading) -> bool:
    """An excess property, a calculated value and the like, which is no measurement."""
    return bool(_DERIVED.search(found.text))
