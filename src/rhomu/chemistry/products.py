"""Named liquids that are not one compound: oils and their products, polyglycols, and typical fuels and lubricants."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from rhomu.chemistry import shorthand, structure
from rhomu.chemistry.datasheet import Datasheet, slope_for_index
from rhomu.chemistry.identity import Identity, of_blend, of_datasheet, of_profile
from rhomu.chemistry.shorthand import Chain
from rhomu.core import bundled
from rhomu.core.bundled import labelled
from rhomu.equations.arrays import Span
from rhomu.equations.petroleum import T15, T40, T100
from rhomu.errors import RhomuError
from rhomu.text.spelling import squeezed

_ESTERS = re.compile(r"(.+?) (?:(methyl|ethyl|propyl|butyl) esters?|biodiesel|fame)|biodiesel (?:from|of) (.+)")
_ANCHOR_IT = (
    "It is typical, and its uncertainty is the spread of real ones. Anchor it to a measurement of yours: anchored(), "
    "or --anchor."
)
_ISO_GRADES = (2, 3, 5, 7, 10, 15, 22, 32, 46, 68, 100, 150, 220, 320, 460, 680, 1000, 1500)
# SAE J300 and J306, from memory: cSt at 100 °C; and by winter grade the usual index, density, and cSt on its own.
_SUMMER = {
    8: (4.0, 6.1),
    12: (5.0, 7.1),
    16: (6.1, 8.2),
    20: (6.9, 9.3),
    30: (9.3, 12.5),
    40: (12.5, 16.3),
    50: (16.3, 21.9),
    60: (21.9, 26.1),
    80: (7, 11),
    85: (11, 13.5),
    90: (13.5, 18.5),
    110: (18.5, 24),
    140: (24, 32.5),
}
_WINTER = {
    0: (175, 845, 4.5),
    5: (165, 853, 5),
    10: (150, 868, 6),
    15: (138, 878, 7),
    20: (125, 885, 8.5),
    25: (115, 890, 11),
    75: (160, 868, 6),
    80: (100, 893, 10),
    85: (97, 903, 13),
}
_POLYGLYCOL = re.compile(
    r"(peg|peo|polyethyleneglycol|poly\(ethyleneglycol\)|macrogol|ppg|polypropyleneglycol)(\d{3,4})"
)


@cache
def oils() -> dict[str, bundled.Row]:
    names = {}
    for row in bundled.rows("named-oils"):
        for word in filter(None, [row["name"].removesuffix(" oil"), *row["synonyms"].split("|")]):
            names[word.replace("-", " ") + " oil"] = row
    return names


def _profile(text: str) -> dict[Chain, float]:
    return {shorthand.fatty_acid(label): float(share) for label, share in (entry.split("=") for entry in text.split())}


def named_oil(lower: str) -> Identity | None:
    esters = _ESTERS.fullmatch(lower)
    word = squeezed(esters[1] or esters[3] if esters else lower).removesuffix("oil") + "oil"
    if not (row := next((row for name, row in oils().items() if name.replace(" ", "") == word), None)):
        return None
    alkyl = esters[2] or "methyl" if esters else None
    name = f"{row['name'].removesuffix(' oil')} {alkyl} ester" if alkyl else row["name"]
    identity = of_profile(name, _profile(row["profile"]), "mass", alkyl)
    return replace(identity, key=name, source=f"a typical profile ({row['source']})", note=row["note"])


def oil_product(key: str) -> Identity | None:
    if not (row := labelled("oil-products").get(key)):
        return None
    if row["of"] in oils() and not row["free acid"]:
        return named_oil(row["of"] + f" {row['alkyl']} ester" * bool(row["alkyl"]))
    profile = _profile(oils()[row["of"]]["profile"] if row["of"] in oils() else row["of"])
    identity = of_profile(row["name"], profile, "mass", free_acid=float(row["free acid"] or 0))
    acid = f" with {100 * float(row['free acid']):g} % free acid" if row["free acid"] else ""
    return replace(identity, source=f"a typical profile{acid}")


def polyglycol(key: str) -> Identity | None:
    """The two neighbouring oligomers that make up the mean molar mass in its name."""
    if not (found := _POLYGLYCOL.fullmatch(key)):
        return None
    label, unit = ("PPG", "CC(C)O") if "pp" in found[1] or "prop" in found[1] else ("PEG", "CCO")
    M, water = int(found[2]) / 1000, structure.molar_mass("O")
    units, longer = divmod((M - water) / (structure.molar_mass("O" + unit) - water), 1)
    if not 0.15 <= M <= 4:
        raise RhomuError(f"rhomu knows {label} from 150 to 4000 g/mol. Give the datasheet of yours to rhomu.fluid.")
    parts = tuple((x, structure.canonical("O" + unit * int(n))) for x, n in ((1 - longer, units), (longer, units + 1)))
    name = f"{label} {found[2]}"
    return Identity(name, name, M, parts, source=f"oligomers of mean molar mass {found[2]} g/mol")


def _typical(name: str, density: float, point: Span, index: float | None, spreads: Span) -> Identity:
    sheet = Datasheet(((T15, density),), (point,), index and slope_for_index(*point, index), typical=spreads)
    return of_datasheet(name, sheet, f"a typical {name}", _ANCHOR_IT)


def typical_fuel(key: str) -> Identity | None:
    if not (row := labelled("typical-fuels").get(key)):
        return None
    by_density, by_viscosity = row.floats("spreads")
    point = (T40, 1e-6 * float(row["viscosity at 40 °C"]))
    return _typical(row["name"], float(row["density at 15 °C"]), point, None, (by_density, by_viscosity))


def lubricant_grade(key: str) -> Identity | None:
    """A mineral oil in the middle of its grade. The densities and viscosity indices are typical values from memory."""
    key = re.sub("(hydraulic|engine|motor|gear|turbine|lube)?oil$", "", key)
    if (found := re.fullmatch(r"(?:isovg|iso|vg|hlp)(\d+)", key)) and (grade := int(found[1])) in _ISO_GRADES:
        cSt = {2: 2.2, 3: 3.2, 5: 4.6, 7: 6.8}.get(grade, grade)
        return _typical(
            f"ISO VG {grade}",
            862 + 10 * math.log(cSt / 15),
            (T40, 1e-6 * cSt),
            100 if grade >= 10 else None,
            (0.014, 0.058),
        )
    if not (found := re.fullmatch(r"(sae)?(?:(\d\d?)w)?/?(\d+)?", key)) or not (found[1] or (found[2] and found[3])):
        return None
    winter, summer = found[2] and int(found[2]), found[3] and int(found[3])
    if (found[2] and winter not in _WINTER) or (found[3] and summer not in _SUMMER) or not (found[2] or found[3]):
        return None
    (low, high), (index, density, alone) = (
        _SUMMER.get(int(summer or 0), (0, 0)),
        _WINTER[int(winter)] if found[2] else (98, 890, 0),
    )
    name = "SAE " + "-".join(filter(None, [found[2] and f"{winter}W", found[3]]))
    cSt, spread = ((low + high) / 2, (high - low) / (high + low) / 3**0.5) if summer else (alone, 0.15)
    return _typical(name, density, (T100, 1e-6 * cSt), index if summer else 105, (0.014, spread))


def fuel_blend(key: str, ethanol: Callable[[], Identity]) -> Identity | None:
    """B20 and E10 are by volume, at 15 °C."""
    if not (found := re.fullmatch(r"([be])([1-9]\d?)", key)):
        return None
    fuel, added, density = (
        (typical_fuel("diesel"), oil_product("b100"), 885.0)
        if found[1] == "b"
        else (typical_fuel("gasoline"), ethanol(), 793.6)
    )
    assert fuel and fuel.datasheet and added
    share = int(found[2])
    masses = [((100 - share) * fuel.datasheet.density_line[0], fuel), (share * density, added)]
    return replace(
        of_blend(key.upper(), masses, f"{share} % {added.name} in a typical {fuel.name}, by volume"), note=_ANCHOR_IT
    )
