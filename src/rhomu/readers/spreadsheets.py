"""A table as people save it (CSV, TSV, xlsx, JSON, LaTeX, or text from a PDF), read into rows of text."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import json
import os
import re
import zipfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from rhomu import limits
from rhomu.errors import RhomuError, quoted
from rhomu.text.parsing import decimal_mark

if TYPE_CHECKING:
    from openpyxl.cell import Cell

Grid = list[list[str]]
_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")]
_MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


_NUMBERS = re.compile(r"\s*[+−–-]?\d+([.,]\d+)?([eE][+-]?\d+)?( +([+−–-]?\d+([.,]\d+)?([eE][+-]?\d+)?|[−–—-]))+\s*")


class Exact(str):
    """A number that a spreadsheet stored as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


def read_bytes(path: object, limit: int = limits.FILE_BYTES) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise RhomuError(f"{quoted(path)} is not a path. Give the name of a file.")
    try:
        limits.check(Path(path).stat().st_size, limit, "bytes in a file")
        with open(path, "rb") as file:
            content = file.read(limit + 1)
    except RhomuError:
        raise
    except (OSError, ValueError) as error:
        raise RhomuError(f"Cannot read {quoted(str(path))}: {getattr(error, 'strerror', error)}.") from None
    limits.check(len(content), limit, "bytes in a file")
    return content


def decode(content: bytes, encoding: str | None = None) -> str:
    start = content[:2000]
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # 0xA1 is the degree sign of classic Mac files, and an unlikely "¡" in Windows ones.
    legacy = ["mac_roman"] if re.search(rb"\xa1 ?[CF]\b", content[:100_000]) else ["cp1252", "latin-1"]
    # XML says what it is, though an editor may have saved it as UTF-8 since.
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.([\w-]+)", start)
    own = [declared[1].decode()] if declared and not declared[1].lower().startswith(b"utf") else []
    for name in [encoding] if encoding else ["utf-8", *own, *legacy]:
        try:
            text = content.decode(name).lstrip("\ufeff").rstrip("\x1a\0")
        except (UnicodeError, LookupError):
            continue
        if "\0" in text:
            raise RhomuError("The file holds NUL bytes, so it is damaged or not text. Save it as CSV or xlsx.")
        # Western code pages have single letters beyond ASCII. Runs of them are another script, or damaged UTF-8.
        if (
            name in legacy
            and name not in (encoding, *own)
            and (odd := re.search(rb"[\x80-\xff]{3}|[\xc2\xc3\xce][\x80-\xbf]", content))
        ):
            line = content.count(b"\n", 0, odd.start()) + 1
            raise RhomuError(
                f"The encoding of line {line} is unclear. Save it as UTF-8, or set `encoding` (--encoding)."
            )
        return text
    raise RhomuError(f"The file is not in the encoding {encoding!r}. Save it as UTF-8, or set `encoding`.")


def grid(content: bytes, *, sheet: str | None = None, encoding: str | None = None) -> Grid:
    """The cells of a file, stripped. Empty rows stay, so that row numbers are those that the user sees."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RhomuError("This is an old or encrypted Excel file. Save it as xlsx or CSV.")
    rows = _workbook(content, sheet) if content.startswith(b"PK") else _of_text(decode(content, encoding))
    if not any(map(any, rows)):
        raise RhomuError("The file is empty.")
    return rows


def collected(rows: Iterable[list[str]]) -> Grid:
    result, cells = [], 0
    for row in rows:
        while row and not row[-1]:
            row.pop()
        result.append(row)
        cells += len(row)
        if len(row) > limits.COLUMNS or cells > limits.CELLS or len(result) > limits.ROWS:
            limits.check(len(row), limits.COLUMNS, "columns")
            limits.check(cells, limits.CELLS, "cells")
            limits.check(len(result), limits.ROWS, "rows")
    return result


def cell_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(value) if value == value else ""
    return "" if value is None else str(value).strip()


def _tabular(text: str) -> Grid:
    """A LaTeX table. Its caption becomes the title, and a cell that spans columns is followed by empty ones."""
    title = re.findall(r"\\caption\{(.*)\}", text)
    body = re.split(r"\\end\{tabular", re.split(r"\\begin\{tabular\}.*", text)[1])[0]
    body = re.sub(r"\\(hline|\w+rule(\(\w+\))?(\{[\d-]+\})?|cline\{.*?\})|(?<!\\)%.*", "", body)
    spanning = r"\\multicolumn\{(\d{1,2})\}\{.*?\}\{([^&\n]*)\}"
    body = re.sub(spanning, lambda found: found[2] + " &" * (int(found[1]) - 1), body)
    rows = [[line] for line in title] + [re.split(r"(?<!\\)&", line) for line in body.split("\\\\")]
    return collected([re.sub(r"\\(?=%)|\$", "", " ".join(cell.split())) for cell in row] for row in rows)


def _of_text(text: str) -> Grid:
    if text.count("\\begin{tabular}") > 1:
        raise RhomuError("The file has several tables. Put each in a file of its own.")
    if "\\begin{tabular}" in text:
        return _tabular(text)
    return _records(text) if re.match(r'\s*(\[\s*[\[{]|\{\s*")', text) else _delimited(text)


def _records(text: str) -> Grid:
    """JSON as a list of records or of rows, or as columns. Other entries beside the list become its title."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise RhomuError(f"The file is not valid JSON ({error}). Save it anew, or as CSV.") from None
    title: Grid = []
    if isinstance(document, dict):
        lists = {
            key: list(value.values()) if isinstance(value, dict) else value
            for key, value in document.items()
            if isinstance(value, list | dict)
        }
        title = [[f"{key}: {value}"] for key, value in document.items() if key not in lists]
        if lists.keys() >= {"columns", "data"}:
            document = [lists["columns"], *lists["data"]]
        else:
            document = (
                next(iter(lists.values()))
                if len(lists) == 1
                else [list(lists), *map(list, itertools.zip_longest(*lists.values()))]
            )
    if all(isinstance(row, dict) for row in document):
        names = list(dict.fromkeys(name for row in document for name in row))
        document = [names, *([row.get(name) for name in names] for row in document)]
    if not all(isinstance(row, list) and not any(isinstance(cell, list | dict) for cell in row) for row in document):
        raise RhomuError(
            'The JSON is nested too deeply. Give a list of records, like [{"T [K]": 293.15, "density [kg/m3]": 790}].'
        )
    return collected([*title, *([cell_text(cell) for cell in row] for row in document)])


def _aligned(lines: list[str]) -> Grid:
    """Columns that spaces keep apart. In text from a PDF, single spaces also stand within headings."""
    rows = [
        line.split()
        if _NUMBERS.fullmatch(line) and "±" not in line
        else re.split(r"\s{2,}|(?<=\d) (?=[\d.-])", line.strip())
        for line in lines
    ]
    first = next((index for index, line in enumerate(lines) if _NUMBERS.fullmatch(line)), 0)
    if (
        above := next(
            (
                index
                for index in reversed(range(first))
                if len(rows[index]) > 1 or "/" in lines[index] or "(" in lines[index]
            ),
            None,
        )
    ) is not None:
        for continuation in (
            r" (?=[(\[/])|(?<=/) |(?<=Pa) (?=s)| (?=c?m[-−⁻^]|s[-−⁻^]|mol[-−⁻^])|(?:(?<=10\d)|(?<=[²³⁶])) (?=[ρην])",
            r" (?=[a-z]{2,}\b)",
        ):
            if len(rows[above]) < len(rows[first]) or re.search(r"\xa0", lines[above]):
                lines[above] = re.sub(
                    r"[(\[][^)\]]*[)\]]",
                    lambda found: found[0].replace(" ", "\xa0"),
                    re.sub(continuation, "\xa0", lines[above].strip()),
                )
                if len(cells := re.split(" +", lines[above])) == len(rows[first]):
                    rows[above] = [cell.replace("\xa0", " ") for cell in cells]
                    break
    # A short row does not show which of its cells is missing.
    if first and (
        short := next(
            (
                n
                for n, row in enumerate(rows, 1)
                if n > first and _NUMBERS.fullmatch(lines[n - 1]) and len(row) != len(rows[first])
            ),
            0,
        )
    ):
        raise RhomuError(
            f"Row {short} has another number of cells than row {first + 1}. Put a dash in each empty cell."
        )
    return collected(rows)


def _delimited(text: str) -> Grid:
    limits.check(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    declared = re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.I)
    separator = declared[1] if declared else _separator(text[:200_000])
    lines = io.StringIO(text[declared.end() :] if declared else text, newline=None)
    if separator is None:
        return _aligned(lines.read().split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        # A Markdown table starts each line with its separator.
        start = int(separator == "|" and bool(re.search(r"(?m)^\|", text[:2000])))
        return collected(
            _one_line([cell.strip() for cell in row[start * (len(row) > 1) :]], reader.line_num) for row in reader
        )
    except (csv.Error, ValueError) as error:
        if isinstance(error, RhomuError):
            raise
        raise RhomuError(f"Row {reader.line_num} cannot be read ({error}). Check its quotation marks.") from None


def _one_line(row: list[str], line: int) -> list[str]:
    if len(row[-1:]) and row[-1].count("\n") > 3:
        raise RhomuError(f"A quotation mark before row {line} is never closed. Close or remove it.")
    return row


def _separator(sample: str) -> str | None:
    """The mark that splits most lines alike. Tab and semicolon win ties, since commas may be decimal."""
    lines = [re.sub('"[^"]*"', "", line) for line in sample.splitlines()[:300] if line.strip()]

    def agreement(mark: str) -> float:
        counts = Counter(line.count(mark) for line in lines if mark in line)
        return counts.total() + max(counts.values(), default=0) / (len(lines) + 1)

    best = max("\t;|", key=agreement)
    if agreement(best) >= max(1, 0.6 * agreement(",")):
        return best
    aligned = sum(bool(re.search(r"[^\s,] {2,}[^\s,]", line)) + 2 * bool(_NUMBERS.fullmatch(line)) for line in lines)
    return "," if agreement(",") >= max(1, aligned) else None


def _workbook(content: bytes, sheet: str | None) -> Grid:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check(sum(item.file_size for item in archive.infolist()), limits.FILE_BYTES, "bytes in a workbook")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        grids = {}
        for page in book.worksheets:
            if sheet is None or page.title == sheet:
                page.reset_dimensions()
                grids[page.title] = collected([_shown(cell) for cell in row] for row in page.iter_rows())
    except RhomuError:
        raise
    except Exception as error:  # a damaged workbook raises many unrelated types
        raise RhomuError(f"The file is not a readable xlsx workbook ({type(error).__name__}). Save it anew.") from None
    filled = [rows for rows in grids.values() if any(map(any, rows))]
    # A sheet of notes has no column of numbers.
    filled = [
        rows for rows in filled if sum(any(re.fullmatch(r"[\d.,]+", c) for c in row) for row in rows[:500]) > 1
    ] or filled
    if len(filled) > 1 or not grids:
        raise RhomuError(f"The workbook has the sheets {quoted(book.sheetnames)}. Choose one with `sheet` (--sheet).")
    return filled[0] if filled else []


def _shown(cell: Cell) -> str:
    if isinstance(cell.value, int | float) and "%" in cell.number_format:
        return f"{100 * cell.value:.9f} %"
    return cell_text(cell.value)


def decimal_mark_of(cells: Iterable[str]) -> str | None:
    """The decimal mark that a table's numbers prove, or None where they prove neither or both."""
    numeric = re.compile(r"[+-]?[\d.,]+(?:[eE][+-]?\d+)?")
    marks = {decimal_mark(cell) for cell in cells if type(cell) is str and numeric.fullmatch(cell)} - {None}
    return marks.pop() if len(marks) == 1 else None
