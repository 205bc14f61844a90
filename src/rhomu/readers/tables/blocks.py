"""A table's blocks of rows. A line between rows, like "p = 10 MPa", starts a new block."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rhomu import limits
from rhomu.core.properties import MEASURES
from rhomu.errors import RhomuError, quoted
from rhomu.readers import spreadsheets
from rhomu.readers.tables.columns import PLAIN_CELL, SAMPLED_ROWS, Table, skipped_rows
from rhomu.readers.tables.header import Header, filled_cells, find_headings, is_data, is_rule, naming_score, with_units
from rhomu.readers.tables.headings import Heading, heading
from rhomu.readers.tables.reshaping import fill_down, side_by_side, upright
from rhomu.readers.tables.titles import Caption, caption, stated_in_title

_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|avg\.?|median|std\.?( ?dev\.?)?|sd|min|max", re.I)


_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # but not a sample's number, or a spreadsheet's error


_REMARK = re.compile(r"#|\W*(notes?|table|continued|page|run|series|repeat)\b", re.I)
# A row that names more than this is one of headings.
_MOST_NAMING_IN_REMARK = 2


def _line(row: Sequence[str]) -> str:
    return ", ".join(filter(None, row)).replace(":, ", ": ").replace("=, ", "= ")


def _is_plain_row(row: Sequence[str]) -> bool:
    """A quick test that passes most rows of data, and nothing else."""
    if len(row) <= 1 or not row[0] or not PLAIN_CELL.fullmatch(row[-1]):
        return False
    return not row[0].startswith("#") and not row[0].endswith((":", "="))


def _is_words(row: Sequence[str]) -> bool:
    """A line of text, in one cell or in several."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        return not re.fullmatch(r"[+−-]?[\d.,]+([eE][+-]?\d+)?", cells[0])
    if _COMMENT.match(row[0]) or not is_data(row) or row[0].endswith((":", "=")):
        return True
    return all(heading(cell).is_condition for cell in cells[:3])


def _starts_a_table(row: list[str], first_header_row: list[str]) -> bool:
    if _COMMENT.match(row[0]):
        return False
    if naming_score(row) > _MOST_NAMING_IN_REMARK:
        return True
    return filled_cells(row) > 1 and bool(with_units(first_header_row, row))


class _Line(NamedTuple):
    number: int
    text: str


@dataclass
class _Block:
    lines: list[_Line] = field(default_factory=list)  # those that stand before it
    rows: spreadsheets.Grid = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # of those rows, as the user counts

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]


def _split(rows: spreadsheets.Grid, header: Header, skipped: list[str]) -> list[_Block]:
    """The rows below the header."""
    header_rows = [row for row in rows[header.first : header.last + 1] if any(row)]
    width = len(header.headings)
    blocks = [_Block()]
    summaries = []
    for number, row in itertools.islice(enumerate(rows, start=1), header.last + 1, None):
        is_plain = _is_plain_row(row)
        if not is_plain and (not any(row) or row in header_rows or is_rule(row)):
            continue
        if not is_plain and _is_words(row):
            if _starts_a_table(row, header_rows[0]):
                raise RhomuError(f"Row {number} starts a second table. Put each table in a file of its own.")
            if blocks[-1].rows:
                blocks.append(_Block())
            blocks[-1].lines.append(_Line(number, _line(row)))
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
    if summaries:
        skipped.append(skipped_rows(summaries, "of totals or means"))
    return blocks


def _remarks(block: _Block, has_names: bool) -> list[int]:
    """The rows of the lines that say nothing. One might name another liquid, unless each row names its own."""
    numbers = []
    for line in block.lines:
        if caption([line.text]) != Caption():
            continue
        if not has_names and not _REMARK.match(line.text):
            raise RhomuError(
                f"Row {line.number}, {quoted(line.text)}, stands between the data and is not understood. "
                "If it is a remark, start it with #. If it names a liquid, add a column headed 'liquid'."
            )
        numbers.append(line.number)
    return numbers


def _property_in(block: _Block, headings: list[Heading]) -> Heading | None:
    """Where the columns are headed by conditions alone, a line may say what the block below it holds."""
    if any(own.role in MEASURES for own in headings):
        return None
    for line in block.lines:
        found = heading(line.text)
        if found.role in MEASURES and found.unit and not found.subject:
            if not found.has_conditions:  # then it has nothing more to say
                block.lines.remove(line)
            return found
    return None


def _tables(rows: spreadsheets.Grid, decimal: str | None, offset: int, left: Table | None) -> Iterator[Table]:
    """Those of one part of the file. `left` is the last table of the part to its left."""
    header = find_headings(rows)
    headings = header.headings
    skipped = left.skipped if left else []
    blocks = _split(rows, header, skipped)
    footer = []
    if len(blocks) > 1 and not blocks[-1].rows:
        footer = blocks.pop().lines
    title = [_line(row) for row in rows[: header.first] if any(row) and not is_rule(row)]
    title += [line.text for line in footer]
    first_rows = itertools.islice((row for block in blocks for row in block.rows), SAMPLED_ROWS)
    proven_decimal = decimal or spreadsheets.decimal_mark_of(itertools.chain.from_iterable(first_rows))

    stated = caption(title)
    quantity = stated_in_title(title)
    if left and title == left.title:  # it goes on from the foot of the part to its left
        stated = left.caption
        quantity = left.quantity
    elif left:
        stated = stated.after(left.caption)
        if not quantity.role:
            quantity = left.quantity

    has_names = any(own.role == "name" for own in headings)
    without_numbers = [line.number for line in footer]
    for block in blocks:
        quantity = _property_in(block, headings) or quantity
        without_numbers += _remarks(block, has_names)
        stated = caption(line.text for line in block.lines).after(stated)
        table = Table(
            title=title,
            headings=headings,
            columns=[block.column(index) for index in range(len(headings))],
            row_numbers=np.array(block.numbers, int),
            decimal=decimal,
            proven_decimal=proven_decimal,
            caption=stated,
            skipped=skipped,
            quantity=quantity,
            offset=offset,
        )
        fill_down(table)
        yield table
    if without_numbers:
        skipped.append(skipped_rows(sorted(without_numbers), "without numbers"))


def from_grid(rows: spreadsheets.Grid, decimal: str | None) -> list[Table]:
    """A table for each block. They share one list of what was skipped."""
    tables: list[Table] = []
    left = None
    for offset, part in side_by_side(upright(rows)):
        tables += _tables(part, decimal, offset, left)
        left = tables[-1]
    return tables
