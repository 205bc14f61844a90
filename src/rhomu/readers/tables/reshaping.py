"""Tables that are printed to save space: in halves side by side, on their side, or with repeats left blank."""

import itertools
import re
from collections.abc import Iterator

from rhomu.core.properties import MEASURES
from rhomu.errors import RhomuError, quoted
from rhomu.readers.spreadsheets import Grid, collected
from rhomu.readers.tables.columns import NUMBER_CELL, Table
from rhomu.readers.tables.header import filled_cells, header_index, repeated
from rhomu.readers.tables.headings import heading

_VARIABLES = ("temperature", "pressure", "fraction")
_KEYS = (*_VARIABLES, "name")
_SHORTEST_SERIES = 3  # cells, with the heading
# A table on its side starts within so many rows, and has fewer than so many.
_ROWS_SEARCHED = 20
_MOST_TURNED = 30


def _has_cells(row: list[str]) -> bool:
    return len(row) > 1


def _is_series(row: list[str]) -> bool:
    """Like "T/K, 293.15, 303.15"."""
    return len(row) >= _SHORTEST_SERIES and all(map(NUMBER_CELL.match, row[1:])) and heading(row[0]).role in _VARIABLES


def upright(rows: Grid) -> Grid:
    """Turn a table whose temperatures or compositions run along a row, and whose rows below hold properties."""
    for index, row in enumerate(rows[:_ROWS_SEARCHED]):
        if not _is_series(row):
            continue
        table = list(itertools.takewhile(_has_cells, rows[index:]))
        if len(table) < _MOST_TURNED and any(heading(label).role in MEASURES for label, *_ in table):
            turned = map(list, itertools.zip_longest(*table, fillvalue=""))
            return collected([*rows[:index], *turned, *rows[index + len(table) :]])
    return rows


def _parts(rows: Grid) -> list[slice]:
    """The columns of each part. A part starts where the first heading repeats."""
    whole = [slice(0, None)]
    try:
        header = rows[header_index(rows)]
    except RhomuError:
        return whole
    if heading(header[0]).role not in _KEYS:
        return whole
    starts = [index for index, cell in enumerate(header) if cell == header[0]]
    parts = [slice(start, end) for start, end in itertools.zip_longest(starts, starts[1:])]
    if all(filled_cells(header[part]) > 1 for part in parts):
        return parts
    return whole


def side_by_side(rows: Grid) -> Iterator[tuple[int, Grid]]:
    """Each part whose headings repeat those to its left, with its first column. Titles go to every part."""
    parts = _parts(rows)
    if len(parts) == 1:
        yield 0, rows
        return
    for part in parts:
        yield part.start, collected(list(row) if _is_title(row) else row[part] for row in rows)


def _is_title(row: list[str]) -> bool:
    return len(row) == 1 and not re.fullmatch(r"[\d.,]+", row[0])


def _is_in_runs(cells: list[str]) -> bool:
    """One blank among filled cells is a missing value. Here every run has its blanks."""
    if len(cells) < _SHORTEST_SERIES or not cells[0] or cells[-1]:
        return False
    return not any(above and below for above, below in itertools.pairwise(cells))


def fill_down(table: Table) -> None:
    """A name, temperature or pressure that is printed once for a run of rows holds for them all."""
    roles = [own.role for own in table.headings]
    for index, (own, cells) in enumerate(zip(table.headings, table.columns, strict=True)):
        # Beside other fractions or names, a blank says that this liquid is absent.
        if own.role in _KEYS and roles.count(own.role) == 1 and isinstance(cells, list) and _is_in_runs(cells):
            table.columns[index] = repeated(cells)
            table.skipped.append(f"Took each blank under {quoted(own.text)} to repeat the cell above it")
