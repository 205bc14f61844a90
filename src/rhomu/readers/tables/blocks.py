"""A table's blocks of rows. A line between rows, like "p = 10 MPa", starts a new block."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from rhomu import limits
from rhomu.core.properties import MEASURES
from rhomu.equations.arrays import Array
from rhomu.errors import RhomuError, quoted
from rhomu.readers import spreadsheets
from rhomu.readers.tables.columns import PLAIN_CELL, Table, counted
from rhomu.readers.tables.header import find_headings, is_condition, is_data, is_rule, naming_score, with_units
from rhomu.readers.tables.headings import Heading, heading
from rhomu.readers.tables.reshaping import fill_down, side_by_side, upright
from rhomu.readers.tables.titles import Caption, caption, stated_in_title

_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|avg\.?|median|std\.?( ?dev\.?)?|sd|min|max", re.I)


_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # but not a sample's number, or a spreadsheet's error


def _line(row: Sequence[str]) -> str:
    return ", ".join(filter(None, row)).replace(":, ", ": ").replace("=, ", "= ")


def _is_words(row: Sequence[str]) -> bool:
    """A line of text, in one cell or in several."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        return not re.fullmatch(r"[+−-]?[\d.,]+([eE][+-]?\d+)?", cells[0])
    return (
        bool(_COMMENT.match(row[0]))
        or not is_data(row)
        or row[0].endswith((":", "="))
        or all(is_condition(heading(cell)) for cell in cells[:3])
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
        if not is_plain and (not any(row) or row in repeats or is_rule(row)):
            continue
        if not is_plain and _is_words(row):
            if not _COMMENT.match(row[0]) and (
                naming_score(row) > 2 or (sum(map(bool, row)) > 1 and with_units(repeats[0], row))
            ):
                raise RhomuError(f"Row {number} starts a second table. Put each table in a file of its own.")
            if blocks[-1].rows:
                blocks.append(_Block())
            blocks[-1].lines.append((number, _line(row)))
        elif _SUMMARY.fullmatch(row[0]):
            summaries.append(number)
        elif len(row) > width and is_data(row[width:]):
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
                f"Row {number}, {quoted(line)}, stands between the data and is not understood. If it is a remark, "
                "start it "
                "with #. If it names a liquid, add a column headed 'liquid'."
            )
        notes.append(number)
    return caption(line for _, line in block.lines)


def _property_in(block: _Block, headings: list[Heading]) -> Heading | None:
    """Where the columns are headed by conditions alone, a line may say what the block below it holds."""
    if not any(own.role in MEASURES for own in headings):
        for index, (_, line) in enumerate(block.lines):
            if (found := heading(line)).role in MEASURES and found.unit and not found.subject:
                if (found.T, found.P, found.share) == (None, None, None):
                    del block.lines[index]
                return found
    return None


def _tables(rows: spreadsheets.Grid, decimal: str | None, offset: int, left: Table | None) -> Iterator[Table]:
    headings, first, last = find_headings(rows)
    skipped = left.skipped if left else []
    blocks = _split(rows, first, last, len(headings), skipped)
    footer = blocks.pop().lines if len(blocks) > 1 and not blocks[-1].rows else []
    title = [*(_line(row) for row in rows[:first] if any(row) and not is_rule(row)), *(line for _, line in footer)]
    proven = decimal or spreadsheets.decimal_mark_of(
        cell for row in itertools.islice((row for b in blocks for row in b.rows), 20_000) for cell in row
    )
    stated, quantity, notes = caption(title), stated_in_title(title), [number for number, _ in footer]
    if left:  # it goes on from the foot of the part to its left, unless it has a title of its own
        stated = left.caption if title == left.title else stated.after(left.caption)
        quantity = left.quantity if title == left.title or not quantity.role else quantity
    for block in blocks:
        quantity = _property_in(block, headings) or quantity
        stated = _between(block, any(h.role == "name" for h in headings), notes).after(stated)
        columns: list[list[str] | Array] = [
            [row[index] if index < len(row) else "" for row in block.rows] for index in range(len(headings))
        ]
        table = Table(
            title, headings, columns, np.array(block.numbers, int), decimal, proven, stated, skipped, quantity, offset
        )
        fill_down(table)
        yield table
    skipped += [counted(sorted(notes), "without numbers")] if notes else []


def from_grid(rows: spreadsheets.Grid, decimal: str | None) -> list[Table]:
    """A table for each block. They share one list of what was skipped."""
    tables: list[Table] = []
    for offset, part in side_by_side(upright(rows)):
        tables += list(_tables(part, decimal, offset, tables[-1] if tables else None))
    return tables
