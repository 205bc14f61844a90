"""A block of rows under its headings, and its columns as numbers."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rhomu import limits
from rhomu.core.units import unit_kind
from rhomu.equations.arrays import Array
from rhomu.errors import RhomuError, quoted
from rhomu.readers import spreadsheets
from rhomu.readers.tables.headings import Heading, heading, unit_kinds
from rhomu.readers.tables.titles import Caption
from rhomu.text import parsing

if TYPE_CHECKING:
    import pandas as pd

NUMBER_CELL = re.compile(r"[+−-]?[.,]?\d")
PLAIN_CELL = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d{1,2})?", re.A)
EMPTY_CELL = re.compile(r"[-–—−]*|\.+|…|n/?a|n\.a\.|#n/a|nan|n\.? ?d\.?|none|null|solid|\?", re.I)


def cell_kinds() -> tuple[str, ...]:
    """The kinds of unit that may stand in a cell."""
    return ("temperature", "pressure", *unit_kinds())


def _plain_number(text: str) -> str:
    """Without a footnote's mark; "1.2×10^-3" as 1.2e-3; and "0.9971(2)" with its uncertainty spelt out."""
    text = re.sub(r" ?[×x·] ?10\^\(?([+-]?\d+)\)?", r"e\1", re.sub(r"(?<=\d)(\*+|[†‡]| ?\^[a-e])$", "", text))
    concise = re.fullmatch(r"(\d+[.,](\d+)) ?\((\d{1,2})\)", text)
    return f"{concise[1]} ± {concise[3]}e-{len(concise[2])}" if concise else text


@dataclass
class Table:
    title: list[str]
    headings: list[Heading]
    columns: list[list[str] | Array]  # each a list of text, or an array of floats
    row_numbers: NDArray[np.int_]
    decimal: str | None = None  # as the user gave it
    proven_decimal: str | None = None
    caption: Caption = field(default_factory=Caption)
    skipped: list[str] = field(default_factory=list)
    quantity: Heading = field(default_factory=lambda: Heading(""))  # the property that a title names
    offset: int = 0  # how many of the file's columns stand to its left

    def place(self, column: int, index: int | None = None) -> str:
        where = f"column {self.offset + column + 1} ({quoted(self.headings[column].text)})"
        return where[0].upper() + where[1:] if index is None else f"Row {self.row_numbers[index]}, {where}"

    def texts(self, column: int) -> list[str]:
        cells = self.columns[column]
        return [f"{n:g}" if n == n else "" for n in cells] if isinstance(cells, np.ndarray) else cells

    def has_numbers(self, column: int) -> bool:
        cells = self.columns[column]
        return isinstance(cells, np.ndarray) or any(map(NUMBER_CELL.match, cells))

    def numbers(self, column: int) -> tuple[Array, Array, str]:
        """The numbers, NaN where a cell is empty; what follows "±" in its cells; and a unit that they all carry."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            if np.isinf(cells).any():
                raise RhomuError(f"{self.place(column, int(np.isinf(cells).argmax()))}: it is infinite. Correct it.")
            return cells, np.full(len(cells), np.nan), ""
        own_mark = self.decimal or spreadsheets.decimal_mark_of(itertools.islice(cells, 20_000))
        values, spreads, units = np.empty(len(cells)), np.full(len(cells), np.nan), set()
        plain = (
            PLAIN_CELL.fullmatch if "," not in (own_mark, self.proven_decimal) else lambda cell: type(cell) is not str
        )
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
        if EMPTY_CELL.fullmatch(cell):
            return math.nan, math.nan, ""
        if isinstance(cell, spreadsheets.Exact):
            return float(cell), math.nan, ""
        limits.check_text(cell)
        text = _plain_number(parsing.tidy(cell).replace("+/-", "±"))
        found = re.fullmatch(r"([+-]?[\d.,' ]*\d\.?(?:[eE][+-]?\d+)?) ?(?:± ?([\d.,]+(?:[eE][+-]?\d+)?))? ?(.*)", text)
        if not found or (found[3] not in ("", "%") and not unit_kind(found[3], cell_kinds())):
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


def from_frame(frame: pd.DataFrame, decimal: str | None) -> Table:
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


def counted(numbers: Sequence[int] | NDArray[np.int_], why: str) -> str:
    listed = ", ".join(map(str, numbers[:6])) + ", …" * (len(numbers) > 6)
    return f"Skipped {len(numbers)} row{'s' * (len(numbers) > 1)} {why} ({listed})"
