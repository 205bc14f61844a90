"""Which columns of a table hold what: long or wide, and with what the title and the options add."""

import re
from dataclasses import dataclass, replace
from typing import Any

from rhomu.core.units import unit_kind
from rhomu.errors import RhomuError, quoted
from rhomu.readers.columns import Table
from rhomu.readers.headings import MEASURABLE, UNIT_KINDS, Heading, heading, is_derived, split_unit, temperature_in
from rhomu.readers.measurements import is_custom, liquid_named
from rhomu.text import parsing

_COUNTER = re.compile(
    r"(no\.?|nr\.?|#|n|id|run|index|row|point|date|time|year|replicate|ref\.?|source|unnamed.*|)", re.I
)


@dataclass(frozen=True)
class Options:
    liquid: Any = None
    property: str | None = None
    unit: str | None = None
    T: Any = None
    T_unit: str | None = None
    P_unit: str | None = None
    basis: str | None = None
    reference: Any = None
    allow_unusual: bool = False


@dataclass(frozen=True)
class Layout:
    values: dict[int, Heading]  # by column; `subject` is a liquid's name or ""
    fractions: dict[int, Heading]
    uncertainties: dict[int, int]  # by column of values
    single: dict[str, int]  # temperature, pressure, property, unit
    names: list[int]
    ignored: list[str]


def stated_in_title(title: list[str]) -> Heading:
    """The one property that the title names, with its unit."""
    found: dict[str, Heading] = {}
    for line in title:
        for piece in (line, *re.split(r"[;,]| and | of | at | for ", line)):
            if (stated := heading(piece)).role in MEASURABLE:
                units = [
                    stated.unit,
                    *re.findall(r"[\[(]([^\])]+)[\])]", line),
                    split_unit(parsing.tidy(line), UNIT_KINDS)[1],
                ]
                unit = next((unit for unit in units if unit and unit_kind(unit, UNIT_KINDS)), "")
                found.setdefault(stated.role.removeprefix("kinematic_"), replace(stated, unit=unit))
    return found.popitem()[1] if len(found) == 1 else Heading("")


def title_temperature(title: list[str]) -> float | None:
    return temperature_in(parsing.tidy("; ".join(title)[:2000]))[0]


def title_liquids(title: list[str]) -> str | None:
    """What a title like "Density of water (1) + ethanol (2) at 25 °C" names, if all of it is recognised."""
    for line in title:
        found = re.search(
            r"(?i)(?:\bof |\bfor |^(?:liquid|sample|system)[:,] ?|^)"
            r"((?:(?! of | for ).)+?)(?: at .*| in .*|[,;] .*|\.)?$",
            line[:300],
        )
        text = re.sub(r" ?\(\d\)", "", found[1]) if found else ""
        if len(text) > 3 and not any(is_custom(liquid_named(name)) for name in text.split(" + ")):
            return text
    return None


def _only(table: Table, role: str) -> int | None:
    columns = [index for index, h in enumerate(table.headings) if h.role == role]
    columns = [index for index in columns if not table.headings[index].subject] or columns
    # The same temperature in two units is common. Anything else is for the user to settle.
    if len(columns) > 1 and len({table.headings[index].unit.lower() for index in columns}) < len(columns):
        raise RhomuError(f"{table.place(columns[1])} is a second {role}. Keep one, with one row for each point.")
    return columns[0] if columns else None


def _wide_columns(table: Table, options: Options, others: list[int], has_T: bool) -> dict[int, Heading]:
    """Columns that are headed by a liquid or by a temperature alone."""
    title, found = stated_in_title(table.title), {}
    for index in others:
        own = table.headings[index]
        if re.fullmatch(r"-?\d+([.,]\d+)?", own.text):
            if has_T or not options.T_unit:
                advice = "Give one row for each point." if has_T else "If it is a temperature, set `T_unit` (--T-unit)."
                raise RhomuError(f"{table.place(index)} is headed by a bare number. {advice}")
            own = Heading(own.text, T=temperature_in(f"{own.text} {options.T_unit}")[0])
        unit = own.unit or options.unit or title.unit
        role = (options.property or title.role or "") if not unit else unit_kind(unit, UNIT_KINDS) or options.property
        if not role and "property" not in [h.role for h in table.headings]:
            raise RhomuError(
                f"{table.place(index)}: no property is named. Set `property` and `unit` (--property, --unit)."
            )
        found[index] = replace(
            own, role=role or "value", scale=1.0 if own.unit else title.scale, reference=title.reference
        )
    return found


def _uncertainty_columns(table: Table, values: dict[int, Heading]) -> dict[int, int]:
    found = {}
    for index, own in enumerate(table.headings):
        if own.role == "uncertainty":
            kind = unit_kind(own.unit, UNIT_KINDS)
            fitting = [i for i, h in values.items() if own.subject in ("", h.role, h.subject) and kind in ("", h.role)]
            fitting = fitting or [i for i, h in values.items() if h.role.endswith(own.subject or "?")]
            # A bare "uncertainty" after the temperature is the temperature's.
            follows_state = (
                not own.subject
                and not kind
                and table.headings[index - 1].role in ("temperature", "pressure", "fraction")
            )
            if fitting and not follows_state:
                found[max([i for i in fitting if i < index], default=fitting[0])] = index
    return found


def layout_of(table: Table, options: Options) -> Layout:
    headings = table.headings
    roles = ("temperature", "pressure", "property", "unit")
    single = {role: index for role in roles if (index := _only(table, role)) is not None}
    names = [index for index, h in enumerate(headings) if h.role == "name"]
    numbered = [index for index in names if headings[index].subject]
    # Of "sample" and "liquid", the one that holds liquids.
    names = numbered or sorted(names, key=lambda index: headings[index].text.lower().startswith(("sample", "name")))[:1]
    values = {
        index: h for index, h in enumerate(headings) if h.role in (*MEASURABLE, "value") and table.has_numbers(index)
    }
    fractions = {index: h for index, h in enumerate(headings) if h.role == "fraction" and table.has_numbers(index)}
    others = [i for i, h in enumerate(headings) if not h.role and not is_derived(h) and not _COUNTER.fullmatch(h.text)]
    numeric = [index for index in others if table.has_numbers(index)]
    named_apart = bool(names or fractions or options.liquid is not None)
    if named_apart:  # then "Density, run 2" names no liquid
        values = {index: replace(h, subject="") for index, h in values.items()}
    if values:
        liquids = [i for i in numeric if not headings[i].unit and not is_custom(liquid_named(headings[i].text))]
        fractions |= {i: replace(headings[i], role="fraction") for i in liquids if len(liquids) > 1}
    else:
        values = _wide_columns(table, options, numeric, "temperature" in single)
        if named_apart and (stray := [index for index, h in values.items() if h.T is None and h.subject][1:]):
            raise RhomuError(f"{table.place(stray[0])}: the liquid is named twice, here and apart. Name it once.")
        values = {index: replace(h, subject="") if named_apart else h for index, h in values.items()}
    if not values:
        raise RhomuError(
            f"No column holds a density or viscosity. The headings are {quoted([h.text for h in headings])}."
        )
    # Purities and yields are in per cent too.
    fractions = {
        i: h for i, h in fractions.items() if h.basis or len(h.subject) < 2 or not is_custom(liquid_named(h.subject))
    }
    fractions = _one_basis(fractions)
    uncertainties = _uncertainty_columns(table, values)
    used = {*values, *fractions, *uncertainties.values(), *single.values(), *names}
    ignored = [h.text for index, h in enumerate(headings) if index not in used and not _COUNTER.fullmatch(h.text)]
    return Layout(values, fractions, uncertainties, single, names, ignored)


def _one_basis(fractions: dict[int, Heading]) -> dict[int, Heading]:
    """A table may give the composition both ways; the first will do."""
    first = next(iter(fractions.values()), None)
    return {index: h for index, h in fractions.items() if first and h.basis == first.basis}
