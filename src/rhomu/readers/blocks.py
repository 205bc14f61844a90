"""Finding a table's headings, and its blocks of rows. A line between rows, like "p = 10 MPa", starts a new block."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rhomu import limits
from rhomu.core.units import unit_kind
from rhomu.equations.elementary import Array
from rhomu.errors import RhomuError, quoted
from rhomu.readers import spreadsheets
from rhomu.readers.columns import CELL_KINDS, EMPTY_CELL, NUMBER_CELL, PLAIN_CELL, Table, counted
from rhomu.readers.headings import MEASURABLE, Heading, heading, is_derived, without_fillers
from rhomu.readers.titles import Caption, caption, liquids_in

_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|avg\.?|median|std\.?( ?dev\.?)?|sd|min|max", re.I)


_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # but not a sample's number, or a spreadsheet's error


def _score(row: Sequence[str]) -> int:
    if sum(map(bool, row)) < 2:
        return 0
    found = [heading(cell) for cell in row if cell and not PLAIN_CELL.fullmatch(cell)]
    roles = {h.role for h in found if not (h.role in ("temperature", "pressure") and h.subject)}
    keys, values = roles & {"temperature", "fraction", "name"}, roles & {*MEASURABLE, "value"}
    return 2 * len(keys) + bool(values) + any(_is_condition(h) for h in found)


def _is_data(row: Sequence[str]) -> bool:
    return any(NUMBER_CELL.match(cell) and not re.match(r"[\d,]+-[a-z]", cell, re.I) for cell in row)


def _header_index(rows: spreadsheets.Grid) -> int:
    """The row that names the most. Of equals it is the last before any data, since the others are titles."""
    best, top, data_seen = -1, 0, 0
    for index, row in enumerate(rows[:200]):
        score = _score(row)
        if score > top or (score and score == top and not data_seen):
            best, top, data_seen = index, score, 0
        elif (data_seen := data_seen + _is_data(row)) > 20:
            break
    if best < 0:
        raise RhomuError("No row of headings was found. Head the columns like: liquid, T [degC], density [kg/m3].")
    return best


def _with_units(header: list[str], below: list[str]) -> list[str] | None:
    units = [cell.strip("[] ") if cell[:1] != "(" else cell[1:].removesuffix(")") for cell in below]
    if any(map(PLAIN_CELL.fullmatch, units)) or not any(unit and unit_kind(unit, CELL_KINDS) for unit in units):
        return None
    pairs = itertools.zip_longest(header, units, fillvalue="")
    return [f"{name} [{unit}]" if not EMPTY_CELL.fullmatch(unit) else name for name, unit in pairs]


def _is_condition(found: Heading) -> bool:
    return not found.role and (found.T, found.P, found.share) != (None, None, None)


def _spread(row: Sequence[str], width: int) -> list[str]:
    """Each cell over the empty ones to its right, as merged cells are saved."""
    return list(itertools.accumulate([*row, *[""] * width][:width], lambda left, cell: cell or left))


def _qualified(main: Heading, other: Heading) -> Heading:
    """A column's heading from two rows, of which one may name the property, and the other its liquid or conditions."""
    if not other.text or (main.role and main.role not in MEASURABLE):
        return main
    text = f"{main.text} ({other.text})" if main.text else other.text
    if other.role in MEASURABLE and not main.role:
        return replace(_qualified(other, main), text=text)
    if is_derived(other) or is_derived(main):
        return Heading(text)
    if not main.text or (other.role and not main.role):
        return other
    named = other.text if not _is_condition(other) and not other.role and not other.unit else ""
    conditions = {name: getattr(other, name) for name in ("T", "P", "share") if getattr(main, name) is None}
    return replace(
        main, text=text, subject=main.subject or without_fillers(named), unit=main.unit or other.unit, **conditions
    )


def _is_upper_row(row: Sequence[str], header: Sequence[str]) -> bool:
    """Its cells stand above columns, where a title stands at the left."""
    filled = [index for index, cell in enumerate(row) if cell]
    if not filled or filled == [0] or len(row) > len(header) or row[0].endswith(":") or row[0].startswith("#"):
        return False
    found = [heading(row[index]) for index in filled if index]
    return not row[0] or (
        all(_is_condition(h) or h.role in MEASURABLE or liquids_in(h.text) for h in found) and len(header) > 2
    )


def _is_lower_row(row: Sequence[str], header: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell]
    if len(cells) < 2 or row[0] or not any(heading(cell).role in MEASURABLE for cell in header):
        return False
    return not any(map(PLAIN_CELL.fullmatch, cells)) and (
        not _is_data(row) or all(_is_condition(heading(cell)) for cell in cells)
    )


def _with_bare_numbers(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """Where "T/K" or "p/MPa" spans columns that are headed 298.15, 308.15 and so on."""
    spanning = _spread(upper, len(lower))
    kinds = [heading(cell) for cell in spanning]
    bare = [
        i
        for i, cell in enumerate(lower)
        if i
        and NUMBER_CELL.match(cell)
        and re.fullmatch(r"[\d.,-]+", cell)
        and kinds[i].unit
        and kinds[i].role in ("temperature", "pressure")
    ]
    if len(bare) < 2 or len({spanning[i] for i in bare}) > 1 or NUMBER_CELL.match(lower[0]):
        return None
    return [
        lower[0] or upper[0],
        *(f"{cell} {kinds[i].unit}" if i in bare else cell for i, cell in enumerate(lower) if i),
    ]


def _headings(rows: spreadsheets.Grid) -> tuple[list[Heading], int, int]:
    """With the first and the last of the rows that they take."""
    first = last = _header_index(rows)
    below = next(
        (index for index in range(last + 1, len(rows)) if any(rows[index]) and not _is_rule(rows[index])), last
    )
    for above, under in ((first - 1, first), (first, below)):
        if 0 <= above < under and (found := _with_bare_numbers(rows[above], rows[under])):
            return list(map(heading, found)), above, under
    header = rows[first]
    if below > last and (joined := _with_units(header, rows[below])):
        header, last = joined, below
    headings = list(map(heading, header))
    if last == first < below and _is_lower_row(rows[below], header):
        width, last = max(len(header), len(rows[below])), below
        lower = [*rows[below], *[""] * width]
        headings = [
            _qualified(heading(cell), heading(under))
            for cell, under in zip(_spread(header, width), lower, strict=False)
        ]
    while first and _is_upper_row(rows[first - 1], [h.text for h in headings]):
        first -= 1
        upper = [heading(cell) for cell in _spread(rows[first], len(headings))]
        headings = [_qualified(own, above) for own, above in zip(headings, upper, strict=True)]
    return headings, first, last


def _is_rule(row: Sequence[str]) -> bool:
    return all(re.fullmatch(r"[-=_:+ ]{3,}|", cell) for cell in row)


def _line(row: Sequence[str]) -> str:
    return ", ".join(filter(None, row)).replace(":, ", ": ").replace("=, ", "= ")


def _is_words(row: Sequence[str]) -> bool:
    """A line of text, in one cell or in several."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        return not re.fullmatch(r"[+−-]?[\d.,]+([eE][+-]?\d+)?", cells[0])
    return (
        bool(_COMMENT.match(row[0]))
        or not _is_data(row)
        or row[0].endswith((":", "="))
        or all(_is_condition(heading(cell)) for cell in cells[:3])
    )


@dataclass
class _Block:
    lines: list[tuple[int, str]] = field(default_factory=list)  # those that stand before it
    rows: spreadsheets.Grid = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)


def _split(rows: spreadsheets.Grid, first: int, last: int, width: int, skipped: list[str]) -> list[_Block]:
    repeats, blocks, summaries = [row for row in rows[first : last + 1] if any(row)], [_Block()], []
    for number, row in enumerate(itertools.islice(rows, last + 1, None), last + 2):
        is_plain = (
            len(row) > 1
            and bool(row[0])
            and bool(PLAIN_CELL.fullmatch(row[-1]))
            and row[0][0] != "#"
            and row[0][-1] not in ":="
        )
        if not is_plain and (not any(row) or row in repeats or _is_rule(row)):
            continue
        if not is_plain and _is_words(row):
            if not _COMMENT.match(row[0]) and (
                _score(row) > 2 or (sum(map(bool, row)) > 1 and _with_units(repeats[0], row))
            ):
                raise RhomuError(f"Row {number} starts a second table. Put each table in a file of its own.")
            if blocks[-1].rows:
                blocks.append(_Block())
            blocks[-1].lines.append((number, _line(row)))
        elif _SUMMARY.fullmatch(row[0]):
            summaries.append(number)
        elif len(row) > width and _is_data(row[width:]):
            raise RhomuError(
                f"Row {number} has {len(row)} cells, but there are {width} headings. Head every column; "
                "with decimal commas, separate the cells by semicolons."
            )
        else:
            blocks[-1].rows.append(row)
            blocks[-1].numbers.append(number)
    limits.check(len(blocks), limits.SYSTEMS, "blocks of rows")
    skipped += [counted(summaries, "of totals or means")] if summaries else []
    return blocks


def _between(block: _Block, has_names: bool, notes: list[int]) -> Caption:
    """A line that is not understood might name another liquid, unless each row names its own."""
    for number, line in block.lines:
        if caption([line]) != Caption():
            continue
        if (
            not has_names
            and not line.startswith("#")
            and not re.match(r"(?i)\W*(notes?|table|continued|page|run|series|repeat)\b", line)
        ):
            raise RhomuError(
                f"Row {number}, {quoted(line)}, stands between the data and is not understood. If it is a remark, start it "
                "with #. If it names a liquid, add a column headed 'liquid'."
            )
        notes.append(number)
    return caption(line for _, line in block.lines)


def from_grid(rows: spreadsheets.Grid, decimal: str | None) -> list[Table]:
    """A table for each block. They share one list of what was skipped."""
    headings, first, last = _headings(rows)
    skipped: list[str] = []
    blocks = _split(rows, first, last, len(headings), skipped)
    footer = blocks.pop().lines if len(blocks) > 1 and not blocks[-1].rows else []
    title = [*(_line(row) for row in rows[:first] if any(row) and not _is_rule(row)), *(line for _, line in footer)]
    proven = decimal or spreadsheets.decimal_mark_of(
        cell for row in itertools.islice((row for b in blocks for row in b.rows), 20_000) for cell in row
    )
    stated, tables, notes = caption(title), [], [number for number, _ in footer]
    for block in blocks:
        stated = _between(block, any(h.role == "name" for h in headings), notes).after(stated)
        columns: list[list[str] | Array] = [
            [row[index] if index < len(row) else "" for row in block.rows] for index in range(len(headings))
        ]
        tables.append(Table(title, headings, columns, np.array(block.numbers, int), decimal, proven, stated, skipped))
    skipped += [counted(sorted(notes), "without numbers")] if notes else []
    return tables
