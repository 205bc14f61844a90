"""Finding the headings and the body of a table, and reading its columns as numbers."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rhomu import limits
from rhomu.core.units import unit_kind
from rhomu.equations.elementary import Values
from rhomu.errors import RhomuError, quoted
from rhomu.readers import spreadsheets
from rhomu.readers.headings import MEASURABLE, UNIT_KINDS, Heading, heading, temperature_in
from rhomu.text import parsing

_NUMBER = re.compile(r"[+−-]?[.,]?\d")
_PLAIN = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d{1,2})?", re.A)
_EMPTY = re.compile(r"[-–—−]*|\.+|…|n/?a|n\.a\.|#n/a|nan|n\.? ?d\.?|none|null|solid|\?", re.I)
_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|avg\.?|median|std\.?( ?dev\.?)?|sd|min|max", re.I)
_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # but not a sample's number, or a spreadsheet's error
_CELL_KINDS = ("temperature", "pressure", *UNIT_KINDS)


@dataclass
class Table:
    title: list[str]
    headings: list[Heading]
    columns: list[Any]  # each a list of text, or an array of floats
    row_numbers: Values
    decimal: str | None = None  # as the user gave it
    proven_decimal: str | None = None
    section_T: Values = None  # from rows like "T = 298.15 K" between the data
    skipped: list[str] = field(default_factory=list)

    def place(self, column: int, index: int | None = None) -> str:
        where = f"column {column + 1} ({quoted(self.headings[column].text)})"
        return where[0].upper() + where[1:] if index is None else f"Row {self.row_numbers[index]}, {where}"

    def has_numbers(self, column: int) -> bool:
        cells = self.columns[column]
        return isinstance(cells, np.ndarray) or any(map(_NUMBER.match, cells))

    def numbers(self, column: int) -> tuple[Values, Values, str]:
        """The numbers, NaN where a cell is empty; what follows "±" in its cells; and a unit that they all carry."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            if np.isinf(cells).any():
                raise RhomuError(f"{self.place(column, int(np.isinf(cells).argmax()))}: it is infinite. Correct it.")
            return cells, np.full(len(cells), np.nan), ""
        own_mark = self.decimal or spreadsheets.decimal_mark_of(itertools.islice(cells, 20_000))
        values, spreads, units = np.empty(len(cells)), np.full(len(cells), np.nan), set()
        plain = _PLAIN.fullmatch if "," not in (own_mark, self.proven_decimal) else lambda cell: type(cell) is not str
        for index, cell in enumerate(cells):
            if plain(cell):
                values[index] = float(cell)
                continue
            try:
                values[index], spreads[index], unit = self._cell(cell, own_mark)
            except RhomuError as error:
                advice = (
                    ' Set `decimal` (--decimal) to "," or ".".' if " may be " in str(error) else " Correct or empty it."
                )
                raise RhomuError(f"{self.place(column, index)}: {error}{advice}") from None
            units.add(unit)
            if len(units - {""}) > 1:
                raise RhomuError(f"{self.place(column, index)}: its unit differs from that above it. Use one unit.")
        return values, spreads, max(units, default="")

    def _cell(self, cell: str, own_mark: str | None) -> tuple[float, float, str]:
        if _EMPTY.fullmatch(cell):
            return math.nan, math.nan, ""
        if isinstance(cell, spreadsheets.Exact):
            return float(cell), math.nan, ""
        limits.check_text(cell)
        text = parsing.tidy(cell).replace("+/-", "±")
        found = re.fullmatch(r"([+-]?[\d.,' ]*\d\.?(?:[eE][+-]?\d+)?) ?(?:± ?([\d.,]+(?:[eE][+-]?\d+)?))? ?(.*)", text)
        if not found or (found[3] not in ("", "%") and not unit_kind(found[3], _CELL_KINDS)):
            raise RhomuError(f"{quoted(cell)} is not a number.")
        spread = parsing.number(found[2], "," if "," in found[2] else ".") if found[2] else math.nan
        return self._number(found[1], own_mark), spread, found[3]

    def _number(self, text: str, own_mark: str | None) -> float:
        if mark := self.decimal or parsing.decimal_mark(text) or own_mark:
            return parsing.number(text, mark)
        # Other columns can show that a mark is decimal, but not that it groups thousands here.
        if self.proven_decimal == "," and "." in text:
            raise RhomuError(f"{quoted(text)} may be {text} or {text.replace('.', '')}.")
        return parsing.number(text, "," if self.proven_decimal == "," else None)


def _score(row: Sequence[str]) -> int:
    if sum(map(bool, row)) < 2:
        return 0
    found = [heading(cell) for cell in row if cell and not _PLAIN.fullmatch(cell)]
    roles = {h.role for h in found if not (h.role in ("temperature", "pressure") and h.subject)}
    keys, values = roles & {"temperature", "fraction", "name"}, roles & {*MEASURABLE, "value"}
    return 2 * len(keys) + bool(values) + any(h.T and not h.role for h in found)


def _is_data(row: Sequence[str]) -> bool:
    return any(_NUMBER.match(cell) and not re.match(r"[\d,]+-[a-z]", cell, re.I) for cell in row)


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
    if any(map(_PLAIN.fullmatch, units)) or not any(unit and unit_kind(unit, _CELL_KINDS) for unit in units):
        return None
    pairs = itertools.zip_longest(header, units, fillvalue="")
    return [f"{name} [{unit}]" if not _EMPTY.fullmatch(unit) else name for name, unit in pairs]


def from_grid(rows: spreadsheets.Grid, decimal: str | None) -> Table:
    start = _header_index(rows)
    title, header = [", ".join(filter(None, row)) for row in rows[:start] if any(row)], rows[start]
    repeats = [header]
    below = next((index for index in range(start + 1, len(rows)) if any(rows[index])), None)
    if below is not None and (joined := _with_units(header, rows[below])):
        header, start = joined, below
        repeats.append(rows[below])
    width, body, numbers, notes, summaries, sections, T = len(header), [], [], [], [], [], math.nan
    for number, row in enumerate(itertools.islice(rows, start + 1, None), start + 2):
        filled = len(row) - row.count("")
        if not filled or row in repeats:
            continue
        lone = max(row, key=len) if filled == 1 else ""
        if lone and re.match(r"(?i)(at|t|temp\w*)\b", lone) and (stated := temperature_in(parsing.tidy(lone))[0]):
            T = stated
        elif _COMMENT.match(row[0]) or not (_PLAIN.fullmatch(row[-1]) or _is_data(row)):
            if not _COMMENT.match(row[0]) and (_score(row) > 2 or _with_units(header, row)):
                raise RhomuError(f"Row {number} starts a second table. Put each table in a file of its own.")
            notes.append(number)
        elif _SUMMARY.fullmatch(row[0]):
            summaries.append(number)
        elif len(row) > width and _is_data(row[width:]):
            raise RhomuError(
                f"Row {number} has {len(row)} cells, but there are {width} headings. Head every column; "
                "with decimal commas, separate the cells by semicolons."
            )
        else:
            body.append(row)
            numbers.append(number)
            sections.append(T)
    columns = [[row[index] if index < len(row) else "" for row in body] for index in range(width)]
    proven = decimal or spreadsheets.decimal_mark_of(cell for row in body[:20_000] for cell in row)
    table = Table(
        title, list(map(heading, header)), columns, np.array(numbers, int), decimal, proven, np.array(sections)
    )
    table.skipped += [
        counted(*each) for each in ((notes, "without numbers"), (summaries, "of totals or means")) if each[0]
    ]
    return table


def from_frame(frame: Any, decimal: str | None) -> Table:
    limits.check(len(frame), limits.ROWS, "rows")
    limits.check(frame.shape[1], limits.COLUMNS, "columns")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "name" for name in frame.index.names], allow_duplicates=True)
    headings, columns = [], []
    for label, series in frame.items():
        if isinstance(label, tuple):  # as pint-pandas' dequantify() leaves it
            label = f"{label[0]} [{label[1]}]" if label[1] and str(label[1]).lower() != "no unit" else label[0]
        if (units := getattr(series.dtype, "units", None)) is not None:
            label, series = f"{label} [{units:D}]".replace(" [dimensionless]", ""), series.pint.magnitude
        headings.append(heading(str(label)))
        if series.dtype.kind in "fiu":
            columns.append(series.to_numpy(float, na_value=np.nan))
        else:
            columns.append(
                [
                    "" if empty else spreadsheets.cell_text(cell)
                    for cell, empty in zip(series, series.isna(), strict=True)
                ]
            )
    texts = (cell for column in columns if isinstance(column, list) for cell in column[:20_000])
    return Table(
        [], headings, columns, np.arange(1, len(frame) + 1), decimal, decimal or spreadsheets.decimal_mark_of(texts)
    )


def counted(numbers: Sequence[int], why: str) -> str:
    listed = ", ".join(map(str, numbers[:6])) + ", …" * (len(numbers) > 6)
    return f"Skipped {len(numbers)} row{'s' * (len(numbers) > 1)} {why} ({listed})"
