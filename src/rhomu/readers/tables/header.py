"""Finding the rows that head a table, and joining them into one heading for each column."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rhomu.core.properties import MEASURES
from rhomu.core.units import unit_kind
from rhomu.errors import RhomuError
from rhomu.readers import spreadsheets
from rhomu.readers.tables.columns import EMPTY_CELL, NUMBER_CELL, PLAIN_CELL, cell_kinds
from rhomu.readers.tables.conditions import Conditions
from rhomu.readers.tables.headings import Heading, heading, is_derived, without_fillers
from rhomu.readers.tables.titles import liquids_in

# The header is sought in so many rows, and no further than so many rows of data.
_ROWS_SEARCHED = 200
_DATA_ROWS_SEARCHED = 20
_NARROWEST_GROUPED = 3  # columns of a table whose upper row has a heading at its left too


class Header(NamedTuple):
    """A heading for each column, and the first and the last of the rows that they take."""

    headings: list[Heading]
    first: int
    last: int


def filled_cells(row: Sequence[str]) -> int:
    """How many are not empty."""
    return len(row) - row.count("")


def naming_score(row: Sequence[str]) -> int:
    """How much a row reads like headings: 2 for each kind of key, 1 for values, and 1 for conditions."""
    if filled_cells(row) <= 1:
        return 0
    headings = [heading(cell) for cell in row if cell and not PLAIN_CELL.fullmatch(cell)]
    # "Temperature of the bath" is prose.
    roles = {own.role for own in headings if not (own.role in ("temperature", "pressure") and own.subject)}
    score = 2 * len(roles & {"temperature", "fraction", "name"})
    if roles & {*MEASURES, "value"}:
        score += 1
    if any(own.is_condition for own in headings):
        score += 1
    if not score and "pressure" in roles:
        return 1
    return score


def is_data(row: Sequence[str]) -> bool:
    """Whether it holds a number. "1,4-dioxane" is none."""
    return any(NUMBER_CELL.match(cell) and not re.match(r"[\d,]+-[a-z]", cell, re.I) for cell in row)


def header_index(rows: spreadsheets.Grid) -> int:
    """The row that names the most. Of equals it is the last before any data, since the others are titles."""
    best = None
    best_score = 0
    data_rows_since = 0
    for index, row in enumerate(rows[:_ROWS_SEARCHED]):
        score = naming_score(row)
        if score > best_score or (score and score == best_score and not data_rows_since):
            best = index
            best_score = score
            data_rows_since = 0
        elif is_data(row):
            data_rows_since += 1
        if data_rows_since > _DATA_ROWS_SEARCHED:
            break
    if best is None:
        raise RhomuError("No row of headings was found. Head the columns like: liquid, T [degC], density [kg/m3].")
    return best


def _unbracketed(cell: str) -> str:
    if cell.startswith("("):
        return cell[1:].removesuffix(")")
    return cell.strip("[] ")


def with_units(header: list[str], below: list[str]) -> list[str] | None:
    """The headings joined with the row below them, if that is one of units."""
    units = list(map(_unbracketed, below))
    if any(map(PLAIN_CELL.fullmatch, units)) or not any(unit and unit_kind(unit, cell_kinds()) for unit in units):
        return None
    pairs = itertools.zip_longest(header, units, fillvalue="")
    return [name if EMPTY_CELL.fullmatch(unit) else f"{name} [{unit}]" for name, unit in pairs]


def repeated(cells: Sequence[str]) -> list[str]:
    """With each empty cell as the one before it."""
    result = []
    last = ""
    for cell in cells:
        last = cell or last
        result.append(last)
    return result


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row, *[""] * width][:width]


def _unmerged(row: Sequence[str], width: int) -> list[str]:
    """Each cell over the empty ones to its right, as merged cells are saved."""
    return repeated(_padded(row, width))


def _qualified(main: Heading, other: Heading) -> Heading:
    """A column's heading from two rows, of which one may name the property, and the other its liquid or conditions."""
    if not other.text or (main.role and main.role not in MEASURES):
        return main
    if main.text:
        text = f"{main.text} ({other.text})"
    else:
        text = other.text
    if other.role in MEASURES and not main.role:
        return replace(_qualified(other, main), text=text)
    if is_derived(other.text) or is_derived(main.text):
        return Heading(text)
    if not main.text or (other.role and not main.role):
        return other
    subject = main.subject
    if not subject and not other.is_condition and not other.role and not other.unit:
        subject = without_fillers(other.text)
    conditions = {name: getattr(other, name) for name in Conditions._fields if getattr(main, name) is None}
    return replace(main, text=text, subject=subject, unit=main.unit or other.unit, **conditions)


def _is_upper_row(row: Sequence[str], width: int) -> bool:
    """Its cells stand above columns, where a title stands at the left."""
    if not any(row[1:]) or len(row) > width or row[0].endswith(":") or row[0].startswith("#"):
        return False
    if not row[0]:
        return True
    groups = [heading(cell) for cell in row[1:] if cell]
    all_head_groups = all(own.is_condition or own.role in MEASURES or liquids_in(own.text) for own in groups)
    return all_head_groups and width >= _NARROWEST_GROUPED


def _is_lower_row(row: Sequence[str], header: Sequence[str]) -> bool:
    """It names the liquids or the conditions under a heading that spans them."""
    cells = [cell for cell in row if cell]
    if len(cells) <= 1 or row[0] or not any(heading(cell).role in MEASURES for cell in header):
        return False
    if any(map(PLAIN_CELL.fullmatch, cells)):
        return False
    return not is_data(row) or all(heading(cell).is_condition for cell in cells)


def _with_bare_numbers(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """Where "T/K" or "p/MPa" spans columns that are headed 298.15, 308.15 and so on."""
    if not lower or NUMBER_CELL.match(lower[0]):
        return None
    spanning = _unmerged(upper, len(lower))
    joined = [lower[0] or spanning[0], *lower[1:]]
    above_numbers = []
    for index in range(1, len(lower)):
        above = heading(spanning[index])
        is_number = NUMBER_CELL.match(lower[index]) and re.fullmatch(r"[\d.,-]+", lower[index])
        if is_number and above.unit and above.role in ("temperature", "pressure"):
            joined[index] = f"{lower[index]} {above.unit}"
            above_numbers.append(spanning[index])
    one_heading_spans_several = len(above_numbers) > 1 and len(set(above_numbers)) == 1
    if not one_heading_spans_several:
        return None
    return joined


def find_headings(rows: spreadsheets.Grid) -> Header:
    """The main row of headings, joined with any rows of units, groups or conditions next to it."""
    main = header_index(rows)
    filled_below = (index for index in range(main + 1, len(rows)) if any(rows[index]) and not is_rule(rows[index]))
    below = next(filled_below, main)
    for upper, lower in ((main - 1, main), (main, below)):
        joined = 0 <= upper < lower and _with_bare_numbers(rows[upper], rows[lower])
        if joined:
            return Header(list(map(heading, joined)), upper, lower)
    headings, last = _with_row_below(rows, main, below)
    first = main
    while first and _is_upper_row(rows[first - 1], len(headings)):
        first -= 1
        groups = map(heading, _unmerged(rows[first], len(headings)))
        headings = list(map(_qualified, headings, groups))
    return Header(headings, first, last)


def _with_row_below(rows: spreadsheets.Grid, main: int, below: int) -> tuple[list[Heading], int]:
    """The headings, and the last row that they take."""
    if below > main:
        joined = with_units(rows[main], rows[below])
        if joined:
            return list(map(heading, joined)), below
        if _is_lower_row(rows[below], rows[main]):
            width = max(len(rows[main]), len(rows[below]))
            upper = map(heading, _unmerged(rows[main], width))
            lower = map(heading, _padded(rows[below], width))
            return list(map(_qualified, upper, lower)), below
    return list(map(heading, rows[main])), main


def is_rule(row: Sequence[str]) -> bool:
    """Whether it only draws a line."""
    return all(re.fullmatch(r"[-=_:+ ]{3,}|", cell) for cell in row)
