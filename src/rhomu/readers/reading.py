"""Reading a user's measurements."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rhomu import limits
from rhomu.core.properties import MEASURES
from rhomu.core.units import Quantity
from rhomu.errors import DataWarning, RhomuError, quoted, warn
from rhomu.liquids.mixture import BASES
from rhomu.readers import spreadsheets
from rhomu.readers.checks import checked
from rhomu.readers.measurements import Measurements, gathered
from rhomu.readers.tables.blocks import from_grid
from rhomu.readers.tables.columns import Table, from_frame
from rhomu.readers.tables.layout import Named, Options
from rhomu.readers.tables.points import read_points
from rhomu.readers.thermoml import read_thermoml
from rhomu.text import words

if TYPE_CHECKING:
    import pandas as pd


def read_measurements(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    liquid: Named | None = None,
    property: str | None = None,
    unit: str | None = None,
    T: Quantity | str | None = None,
    T_unit: str | None = None,
    P_unit: str | None = None,
    basis: str | None = None,
    reference: Quantity | str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    allow_unusual: bool = False,
) -> Measurements:
    """Read a table of measurements. The options supply what the table does not say, and never overrule it.

    Parameters
    ----------
    source
        The path of a CSV, TSV, xlsx, JSON, LaTeX or ThermoML file, or a DataFrame.
    liquid
        A name, a Component, or several, like "water + ethanol".
    property, unit
        What the values are, such as "viscosity" and "mPa s".
    T
        The temperature of all points.
    T_unit, P_unit
        The units of the columns of temperature and pressure.
    basis
        That of the fractions: "mole", "mass" or "volume".
    reference
        The temperature of the water behind a specific gravity.
    decimal
        The decimal mark, "." or ",".
    sheet
        The name of a workbook's sheet.
    encoding
        That of a text file, such as "cp1250".
    allow_unusual
        Whether to accept values that look like a slip of unit.

    Returns
    -------
    Measurements
        Its ``account()`` says how the file was read.

    Raises
    ------
    RhomuError
        If the table is unclear. The message names the row or column, and the option that settles it.

    Warns
    -----
    DataWarning
        If rows or columns were left out, a liquid was not recognised, or points look misread.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"T [°C]": [20, 40], "density [g/mL]": [0.9982, 0.9922]})
    >>> rhomu.read_measurements(table, liquid="water")
    <the DataFrame: 2 points in 1 system>
    """
    if isinstance(property, str):
        property = re.sub("[ -]", "_", property.strip().lower())
    _check_choice("property", property, MEASURES)
    _check_choice("basis", basis, BASES)
    _check_choice("decimal", decimal, ".,")
    _check_texts(unit=unit, T_unit=T_unit, P_unit=P_unit, sheet=sheet, encoding=encoding)
    options = Options(liquid, property, unit, T, T_unit, P_unit, basis, reference, allow_unusual)

    if hasattr(source, "columns") and hasattr(source, "dtypes"):
        return checked(_of_tables("the DataFrame", [from_frame(source, decimal)], options), allow_unusual)
    content = spreadsheets.read_bytes(source)
    name = Path(source).name
    if _is_xml(content):
        limits.check(len(content), limits.XML_BYTES, "bytes in an XML file")
        # Decoded here, since an editor changes the encoding without changing the declaration.
        data = read_thermoml(name, spreadsheets.decode(content, encoding).lstrip(), allow_unusual)
    else:
        rows = spreadsheets.grid(content, sheet=sheet, encoding=encoding)
        data = _of_tables(name, from_grid(rows, decimal), options)
    return checked(replace(data, path=Path(source).resolve()), allow_unusual)


def _check_choice(name: str, value: object, known: Iterable[str]) -> None:
    if value is not None and value not in list(known):
        raise RhomuError(f"{name} is {quoted(value)}. Choose from: {' '.join(known)}")


def _check_texts(**options: object) -> None:
    for name, value in options.items():
        if not isinstance(value, str | None):
            raise RhomuError(f"{name} must be text, not {quoted(value)}.")


def _is_xml(content: bytes) -> bool:
    """In any encoding, with or without a byte order mark."""
    start = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return bool(re.match(rb"<(\?xml|!DOCTYPE|!--|(\w+:)?DataReport)", start))


def _of_tables(name: str, tables: Sequence[Table], options: Options) -> Measurements:
    """From the blocks of one table, which share their headings and their list of what was skipped."""
    named_liquids = {table.caption.liquids for table in tables} - {None}
    if options.liquid is not None and len(named_liquids) > 1:
        raise RhomuError(f"{name} names several liquids. Leave out `liquid` (--liquid).")
    blocks = [read_points(table, options) for table in tables]
    skipped = list(dict.fromkeys(tables[0].skipped))
    ignored = blocks[0].ignored
    if ignored:
        skipped.append(f"Did not use the {words.plural('column', len(ignored))} {', '.join(map(quoted, ignored))}")
    data = gathered(name, [system for block in blocks for system in block.systems], skipped)
    if skipped:
        warn(f"{name}: {'. '.join(skipped)}.", DataWarning)
    return replace(data, columns=tuple(blocks[0].how_read))
