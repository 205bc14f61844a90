"""The bundled tables of rhomu_data: tab-separated, with units in the header and a citation in # lines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import rhomu_data
from rhomu.core.units import typed_unit
from rhomu.equations.arrays import Span
from rhomu.text.spelling import squeezed

Cached = TypeVar("Cached", bound=Callable[..., Any])

_BUNDLED = Path(rhomu_data.__file__).parent
FITTED = _BUNDLED / "fitted"  # what data/build writes
# Beside it: what the papers print, and names and other look-ups. A table's name is unique over the three.
_folders = [FITTED, _BUNDLED / "papers", _BUNDLED / "names"]
_caches: list[Callable[[], None]] = []


def cached_up_to(count: int | None) -> Callable[[Cached], Cached]:
    """Remember what is derived from the tables, until `overlaid` swaps them."""

    def remembering(function: Cached) -> Cached:
        wrapped = lru_cache(count)(function)
        _caches.append(wrapped.cache_clear)
        return cast(Cached, wrapped)

    return remembering


cached = cached_up_to(None)


class Row(dict[str, str]):
    """One line of a table, by column name without the unit."""

    def __init__(self, units: dict[str, str], line: str) -> None:
        cells = line.split("\t")
        super().__init__(zip(units, cells + [""] * (len(units) - len(cells)), strict=True))
        self.units = units

    def si(self, column: str, kind: str) -> float:
        """A cell's number in SI, by the unit in the header."""
        if not self.units[column]:
            return float(self[column])
        scale, offset = typed_unit(self.units[column], kind)
        return float(self[column]) * scale + offset

    def floats(self, column: str) -> tuple[float, ...]:
        """A cell of several numbers."""
        return tuple(map(float, self[column].split()))

    def span(self, column: str) -> Span:
        """A cell of two numbers."""
        low, high = self.floats(column)
        return low, high

    def table(self, column: str) -> tuple[tuple[float, ...], ...]:
        """A cell of several rows of numbers, with "|" between them."""
        return tuple(tuple(map(float, line.split())) for line in self[column].split("|"))


class _Table(NamedTuple):
    units: dict[str, str]  # by column
    lines: list[str]


@cached
def _table(name: str) -> _Table:
    paths = [folder / f"{name}.tsv" for folder in _folders]
    path = next(filter(Path.exists, paths), paths[-1])
    header, *lines = (line for line in path.read_text("utf-8").splitlines() if line and not line.startswith("#"))
    units = {}
    for title in header.split("\t"):
        column, _, unit = title.removesuffix("]").partition(" [")
        units[column] = unit
    return _Table(units, lines)


@cached
def rows(name: str) -> list[Row]:
    """All rows of a table."""
    table = _table(name)
    return [Row(table.units, line) for line in table.lines]


@cached
def _lines_by_key(name: str) -> dict[str, str]:
    return {line.partition("\t")[0]: line for line in _table(name).lines}


def find(name: str, key: str) -> Row | None:
    """The row whose first column is `key`. Only that row is parsed."""
    line = _lines_by_key(name).get(key)
    if line is None:
        return None
    return Row(_table(name).units, line)


def row(name: str, key: str) -> Row:
    """The same, for a row that every bank has."""
    return Row(_table(name).units, _lines_by_key(name)[key])


def forget() -> None:
    """Drop all that was read from the tables, or derived from them."""
    for clear in _caches:
        clear()


@contextmanager
def overlaid(folder: Path) -> Iterator[None]:
    """Read tables from `folder` first. The bank is built and cross-validated through this; it is not thread-safe."""
    _folders.insert(0, folder)
    forget()
    try:
        yield
    finally:
        _folders.remove(folder)
        forget()


@cached
def labelled(table: str) -> dict[str, Row]:
    """A table's rows by the key of each name and synonym."""
    found = {}
    for each in rows(table):
        for column in ("name", "names", "synonyms"):
            for label in filter(None, each.get(column, "").split("|")):
                found[squeezed(label)] = each
    return found
