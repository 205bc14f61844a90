"""Rows as a text table, CSV, JSON, Markdown, LaTeX or HTML. Users' text stays text in each."""

import csv
import html
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from rhomu.errors import RhomuError, quoted
from rhomu.text import digits

Cell: TypeAlias = str | float | bool | None
Record: TypeAlias = dict[str, Cell]
Rows: TypeAlias = Sequence[Mapping[str, Cell]]
FORMATS = ("table", "csv", "json", "markdown", "latex")
_LATEX_SYMBOLS = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "η": "eta",
    "μ": "mu",
    "ν": "nu",
    "ρ": "rho",
    "ω": "omega",
    "σ": "sigma",
    "Δ": "Delta",
    "Σ": "Sigma",
    "∞": "infty",
    "·": "cdot",
    "τ": "tau",
    "±": "pm",
}
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "³": "$^3$",
    "²": "$^2$",
    "°": r"$^\circ$",
    **{character: "\\" + character for character in "&%$#_{}"},
    **{letter: f"$\\{name}$" for letter, name in _LATEX_SYMBOLS.items()},
}
# In characters of normal type: a line of a page, the widest column that does not wrap, and the gap between columns.
_LATEX_LINE = 70
_LATEX_COLUMN = 30
_LATEX_GAP = 2.4
_HUNDRED_PER_CENT = 100


class AllDigits(float):
    """A number that is printed with all its digits."""


class Rounded(float):
    """A number that tables for reading print with so many decimal places. CSV and JSON keep its digits."""

    places: int

    @classmethod
    def to(cls, value: float, places: int) -> "Rounded":
        """Mark a number with its places."""
        rounded = cls(value)
        rounded.places = places
        return rounded


@dataclass(frozen=True)
class _TextTable:
    titles: list[str]
    body: list[list[str]]
    is_numeric: list[bool]  # for each column

    @classmethod
    def of(cls, rows: Rows) -> "_TextTable":
        columns = list(rows[0])
        body = []
        for row in rows:
            body.append([shown(row[column], column) for column in columns])
        return cls(list(map(printable, columns)), body, [_holds_numbers(rows, column) for column in columns])

    @property
    def widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(self.titles, *self.body, strict=True)]


def _holds_numbers(rows: Rows, column: str) -> bool:
    return any(isinstance(row[column], int | float) and not isinstance(row[column], bool) for row in rows)


def printable(text: str) -> str:
    """On one line, and without codes that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e]+", " ", text)


def number(cell: Cell) -> float:
    """A cell's number, or NaN where it holds none."""
    if not isinstance(cell, int | float):
        return math.nan
    return float(cell)


def shown(value: Cell, column: str = "") -> str:
    """A cell as it is printed for reading. The title of its column sets how many digits a number gets."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return _shown_number(value, column)
    return printable(str(value))


def _shown_number(value: float, column: str) -> str:
    if math.isnan(value):
        return ""
    if isinstance(value, AllDigits):
        return repr(value)
    if isinstance(value, Rounded):
        return digits.fixed(value, value.places)
    if "[%]" in column:
        return _shown_percentage(value)
    is_uncertainty = column.startswith(("uncertainty", "s(")) or column in ("s", "σ")
    if is_uncertainty:
        to_two_digits = float(f"{value:.2g}")
        return f"{to_two_digits:g}"
    return f"{value:.6g}"


def _shown_percentage(value: float) -> str:
    if abs(value) < 1:
        return f"{value:.3f}"
    if abs(value) < _HUNDRED_PER_CENT:
        return f"{value:.2f}"
    return f"{value:.4g}"


def aligned(rows: Rows) -> list[Record]:
    """With as many decimal places throughout a column as its most exact number needs."""
    result = [dict(row) for row in rows]
    for column in rows[0]:
        with_numbers = [row for row in result if isinstance(row[column], float) and math.isfinite(number(row[column]))]
        places = max((_places_shown(row[column], column) for row in with_numbers), default=0)
        for row in with_numbers:
            row[column] = Rounded.to(number(row[column]), places)
    return result


def without_column(rows: Rows, column: str) -> list[Record]:
    """Copies of the rows without one column."""
    copies = [dict(row) for row in rows]
    for row in copies:
        del row[column]
    return copies


def with_all_columns(rows: Rows) -> list[Record]:
    """Each row with every column that any of them has. What it lacks is empty."""
    columns: Record = dict.fromkeys(column for row in rows for column in row)
    return [{**columns, **row} for row in rows]


def _places_shown(value: Cell, column: str) -> int:
    without_exponent = f"{float(shown(value, column)):.7f}"
    _, _, decimals = without_exponent.rstrip("0").partition(".")
    return len(decimals)


def render(rows: Rows, format: str, exact: bool = False) -> str:
    """The rows in one of FORMATS, or as HTML. With `exact`, a column whose title is one word keeps all its digits."""
    if format not in _WRITERS:
        raise RhomuError(f"{quoted(format)} is not a format. Choose from: {', '.join(FORMATS)}.")
    if not rows and format != "json":
        return ""
    if exact:
        rows = list(map(_with_all_digits, rows))
    return _WRITERS[format](rows)


def _with_all_digits(row: Mapping[str, Cell]) -> Record:
    result = dict(row)
    for column, value in row.items():
        if isinstance(value, float) and " " not in column:
            result[column] = AllDigits(value)
    return result


def _table(rows: Rows) -> str:
    table = _TextTable.of(rows)
    widths = table.widths
    lines = []
    for cells in (table.titles, *table.body):
        padded = map(_padded, cells, widths, table.is_numeric)
        lines.append("  ".join(padded).rstrip() + "\n")
    return "".join(lines)


def _padded(cell: str, width: int, is_numeric: bool) -> str:
    if is_numeric:
        return cell.rjust(width)
    return cell.ljust(width)


def _csv(rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, rows[0]))
    for row in rows:
        writer.writerow(map(_csv_cell, row.values()))
    return text.getvalue()


def _csv_cell(value: Cell) -> Cell:
    if isinstance(value, str):
        text = printable(value)
        if re.match(r"\s*[=+@-]", text):
            return "'" + text  # or a spreadsheet would run it as a formula
        return text
    if not isinstance(value, float) or isinstance(value, AllDigits):
        return value
    if math.isnan(value):
        return ""
    return f"{value:.10g}"


def _json(rows: Rows) -> str:
    records = [dict(zip(row, map(_json_cell, row.values()), strict=True)) for row in rows]
    return json.dumps(records, indent=2) + "\n"


def _json_cell(value: Cell) -> Cell:
    if not isinstance(value, float) or isinstance(value, AllDigits):
        return value
    if not math.isfinite(value):
        return None
    return float(f"{value:.12g}")


def escaped(text: str, format: str) -> str:
    """Text that stays text in a format."""
    text = printable(text)
    if format == "latex":
        text = "".join(_LATEX.get(character, character) for character in text)
        text = text.replace(r"V\textasciicircum{}E", "$V^E$")
        return text.replace(r"\textasciicircum{}k", "$^k$")
    if format == "markdown":
        return re.sub(r"([\\`*_|~$]|\](?=[(\[]))", r"\\\1", html.escape(text, quote=False))
    return text


def _markdown(rows: Rows) -> str:
    table = _TextTable.of(rows)
    rule = "|" + "".join("--:|" if is_numeric else "---|" for is_numeric in table.is_numeric) + "\n"
    return _markdown_line(table.titles) + rule + "".join(map(_markdown_line, table.body))


def _markdown_line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(escaped(cell, "markdown") for cell in cells) + " |\n"


def _latex(rows: Rows) -> str:
    """Long text wraps, and a table that is still too wide is scaled to the page, for which it needs graphicx."""
    table = _TextTable.of(rows)
    columns = "".join(map(_latex_column, table.is_numeric, table.widths))
    head = _latex_line(table.titles)
    body = "".join(map(_latex_line, table.body))
    tabular = f"\\begin{{tabular}}{{{columns}}}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}"
    total_width = sum(min(width, _LATEX_COLUMN) + _LATEX_GAP for width in table.widths)
    if total_width <= _LATEX_LINE:
        return tabular + "\n"
    return f"\\resizebox{{\\linewidth}}{{!}}{{{tabular}}}\n"


def _latex_column(is_numeric: bool, width: int) -> str:
    if is_numeric:
        return "r"
    if width <= _LATEX_COLUMN:
        return "l"
    return "p{5cm}"


def _latex_line(cells: Sequence[str]) -> str:
    return " & ".join(escaped(cell, "latex") for cell in cells) + " \\\\\n"


def latex_table(rows: Rows, caption: str, per_page: int = 40) -> str:
    """As LaTeX floats, of which each fits on a page."""
    heading = f"\\caption{{{escaped(caption, 'latex')}}}"
    floats = []
    for start in range(0, len(rows), per_page):
        page = _latex(rows[start : start + per_page])
        floats.append(f"\\begin{{table}}[htbp]\n\\centering\n{heading}\n{page}\\end{{table}}\n")
        heading = "(continued)\\par"
    return "".join(floats)


def latex_document(body: str) -> str:
    """A whole document around some tables."""
    packages = "\\usepackage[T1]{fontenc}\n\\usepackage{graphicx}\n\\extrafloats{200}"
    return f"\\documentclass{{article}}\n{packages}\n\\begin{{document}}\n{body}\\end{{document}}\n"


def _html(rows: Rows) -> str:
    table = _TextTable.of(rows)
    head = _html_line(table.titles, "th", table.is_numeric)
    body = "".join(_html_line(cells, "td", table.is_numeric) for cells in table.body)
    return f"<table>\n{head}{body}</table>\n"


def _html_line(cells: Sequence[str], tag: str, numeric: Sequence[bool]) -> str:
    line = "<tr>"
    for cell, is_numeric in zip(cells, numeric, strict=True):
        style = ' class="number"' if is_numeric else ""
        line += f"<{tag}{style}>{html.escape(cell)}</{tag}>"
    return line + "</tr>\n"


_WRITERS = {"table": _table, "csv": _csv, "json": _json, "markdown": _markdown, "latex": _latex, "html": _html}
