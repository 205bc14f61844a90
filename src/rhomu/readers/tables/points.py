"""From a table's columns to measured points in SI."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from rhomu.core.properties import MEASURES, PROPERTIES
from rhomu.core.units import KINDS, scalar_si, typed_unit, unit_kind
from rhomu.equations.arrays import Array
from rhomu.errors import NotApplicable, RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY
from rhomu.readers.checks import decades_off
from rhomu.readers.measurements import System, system_of
from rhomu.readers.tables.columns import Table, counted
from rhomu.readers.tables.composition import Amounts, composition, row_groups, stated_amounts
from rhomu.readers.tables.headings import Heading, coverage_in, heading, unit_kinds
from rhomu.readers.tables.layout import Layout, Options, layout_of

# SI values outside these are more likely a slip of unit than a liquid's.
_USUAL = {"temperature": (120.0, 1000.0), "pressure": (500.0, 5e9)}
Selection: TypeAlias = slice | NDArray[np.int_]
_LIQUID = re.compile(r"(?i)|l|.*liq.*|subcooled|compressed|supercooled|solution|melt")
_NO_LIQUID = re.compile(r"(?i)[vgs]|sc|.*(vap|gas|steam|solid|cryst|critical|two|glass|ice|nematic|smectic).*")
_OPTION = {"temperature": "T_unit", "pressure": "P_unit"}


def _is_ratio(role: str) -> bool:
    """As a specific gravity is."""
    return role not in _USUAL and role not in unit_kinds()


def _si(
    table: Table, column: int, own: Heading, options: Options, rows: Selection = slice(None)
) -> tuple[Array, Array, float]:
    """A column in SI, the uncertainties within its cells, and the factor from its own unit."""
    numbers, spreads, in_cells = table.numbers(column)
    kind, option = own.role, _OPTION.get(own.role, "unit")
    if _is_ratio(kind):
        if (water := options.reference or own.reference) in (None, ""):
            raise RhomuError(
                f"{table.place(column)}: relative to water at what temperature? "
                'Set `reference` (--reference), like "4 °C".'
            )
        kind, offset = "density", 0.0
        scale = float(Component("water").correlation("density").si(scalar_si(water, "temperature", "reference")))
    else:
        title, chosen = table.quantity, getattr(options, option)
        unit = in_cells or (own.unit if unit_kind(own.unit, (kind,)) else "")
        # An option fills a gap. It does not overrule a unit in the file.
        if (
            unit
            and chosen
            and unit_kind(chosen, (kind,))
            and not np.allclose(typed_unit(unit, kind), typed_unit(chosen, kind), 1e-9, 0)
        ):
            raise RhomuError(
                f"{table.place(column)} is in {unit}, not {chosen}. Correct the file, or leave out `{option}`."
            )
        unit = unit or chosen or own.unit or (title.unit if title.role == kind else "")
        flag = f"`{option}` (--{option.replace('_', '-')})"
        if not unit:
            raise RhomuError(f"{table.place(column)} has no unit. Add it to the heading, or set {flag}.")
        try:
            scale, offset = typed_unit(unit, kind)
        except RhomuError:
            raise RhomuError(
                f"{table.place(column)}: {quoted(unit)} is no unit of {kind.replace('_', ' ')}. "
                f"Correct it, or set {flag}."
            ) from None
    low, high = _USUAL.get(kind) or MEASURES[kind].usual
    if options.allow_unusual:
        low, high = 0.0, np.inf
    values = np.full(len(numbers), np.nan)
    values[rows] = numbers[rows] * scale * own.scale + offset
    if (odd := (values <= low) | (values >= high)).any():
        index = int(odd.argmax())
        advice = (
            "Correct it" if values[index] <= 0 else "Is the unit right? If so, set `allow_unusual` (--allow-unusual)"
        )
        raise RhomuError(
            f"{table.place(column, index)}: {numbers[index]:g} is {values[index]:.4g} {KINDS[kind].printed}, "
            f"which is far from any liquid's {kind.replace('_', ' ')}. {advice}."
        )
    return values, spreads * scale * own.scale, scale * own.scale


def _uncertainty(table: Table, column: int, kind: str, values: Array, scale: float) -> Array:
    own, (numbers, _, in_cells) = table.headings[column], table.numbers(column)
    if (numbers < 0).any():
        raise RhomuError(f"{table.place(column, int((numbers < 0).argmax()))}: an uncertainty cannot be negative.")
    title = "; ".join(table.title)
    is_expanded = own.coverage is not None or (
        re.search(r"(?i)expanded", title) and not re.match(r"u(_?[cr])?\b|s|.*[Ss]t(andar)?d", own.text)
    )
    coverage = own.coverage or coverage_in(title) or 2.0 if is_expanded else 1.0
    if own.unit == "relative" or in_cells == "%":
        return values * numbers * (0.01 if in_cells == "%" else own.scale) / coverage
    return (
        numbers * (typed_unit(in_cells or own.unit, kind)[0] * own.scale if in_cells or own.unit else scale) / coverage
    )


def _by_row(table: Table, layout: Layout, column: int, options: Options) -> Iterator[tuple[Heading, Selection]]:
    """A column's heading with its rows: several, where other columns give each row's property or unit."""
    own, count = layout.values[column], len(table.row_numbers)
    labels = [
        table.texts(layout.single[role]) if role in layout.single else [""] * count for role in ("property", "unit")
    ]
    if own.role != "value" and "unit" not in layout.single:
        per_density = tuple(name for name, measure in MEASURES.items() if measure.is_per_density)
        by_option = unit_kind(options.unit or "", per_density) if own.role in PROPERTIES and not own.unit else ""
        yield replace(own, role=by_option or own.role), slice(None)
        return
    groups: dict[tuple[str, str], list[int]] = {}
    for index, (name, unit) in enumerate(zip(*labels, strict=True)):
        groups.setdefault((name, unit), []).append(index)
    for (name, unit), rows in groups.items():
        stated = heading(f"{name or options.property or own.text} [{unit or own.unit}]".removesuffix(" []"))
        role = (
            stated.role
            if stated.role in MEASURES
            else ""
            if name
            else unit_kind(unit or options.unit or "", unit_kinds())
        )
        if role:
            yield replace(own, role=role, unit=stated.unit or unit, reference=stated.reference), np.array(rows)
        elif name:
            table.skipped.append(counted(table.row_numbers[rows], f"of {quoted(name)}"))
        else:
            raise RhomuError(f"{table.place(column, rows[0])}: no property is named. Set `property` (--property).")


def _temperatures(table: Table, layout: Layout, options: Options) -> Array | None:
    """None where the table has none but in the headings of its values."""
    if (column := layout.single.get("temperature")) is not None:
        if options.T is not None:
            raise RhomuError(f"{table.place(column)} gives the temperatures. Leave out `T` (-T).")
        return _si(table, column, table.headings[column], options)[0]
    stated = table.caption.T or (None if options.T is None else scalar_si(options.T, "temperature", "T"))
    if stated and options.T is not None and abs(scalar_si(options.T, "temperature", "T") - stated) > 0.5:
        raise RhomuError(f"The file gives the temperature as {stated:.5g} K. Correct it, or leave out `T` (-T).")
    return None if stated is None else np.full(len(table.row_numbers), stated)


def _pressures(table: Table, layout: Layout, options: Options) -> Array:
    stated, column = np.full(len(table.row_numbers), table.caption.P or np.nan), layout.single.get("pressure")
    if column is None or np.isnan(table.numbers(column)[0]).all():
        return stated
    found = _si(table, column, table.headings[column], options)[0]
    return np.where(np.isnan(found), stated, found)


def _check_caption(table: Table, layout: Layout) -> None:
    """What a title says must either be used, or stand in a column too."""
    has_P = "pressure" in layout.single or any(own.P for own in layout.values.values())
    has_T = "temperature" in layout.single or any(own.T for own in layout.values.values())
    has_x = bool(layout.fractions) or any(own.share for own in layout.values.values())
    for text in (*table.caption.unclear, *table.caption.ranges):
        is_T, is_P = (
            re.search(r"(?i)\d\)? ?(°|deg|K\b|[CF]\b)", text),
            re.search(r"(?i)Pa\b|bar|atm|psi|mmHg|torr", text),
        )
        if not (has_P if is_P else has_T if is_T else has_x):
            what = "pressure" if is_P else "temperature" if is_T else "composition"
            raise RhomuError(
                f"The title says {quoted(text)}, but no column says which {what} each row has. Add one, "
                "or take that out."
            )


def _is_liquid(table: Table, layout: Layout) -> NDArray[np.bool_]:
    if (column := layout.single.get("phase")) is None:
        return np.full(len(table.row_numbers), table.caption.is_liquid is not False)
    verdicts = {}
    for index, cell in enumerate(cells := table.texts(column)):
        if cell not in verdicts:
            if not _NO_LIQUID.fullmatch(cell) and not _LIQUID.fullmatch(cell):
                raise RhomuError(
                    f"{table.place(column, index)}: {quoted(cell)} is no phase. Write liquid, vapour or solid."
                )
            verdicts[cell] = not _NO_LIQUID.fullmatch(cell)
    return np.array([verdicts[cell] for cell in cells])


class _Block:
    """The columns of one block that all its values share."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.layout = table, options, layout_of(table, options)
        _check_caption(table, self.layout)
        self.T, self.P, self.liquid = (
            _temperatures(table, self.layout, options),
            _pressures(table, self.layout, options),
            _is_liquid(table, self.layout),
        )
        self.amounts = [self._amounts(column, own) for column, own in self.layout.fractions.items()]
        if share := table.caption.share:
            if self.amounts:
                raise RhomuError(
                    "Both the title and a column give a composition. Give each liquid's fraction in a column."
                )
            self.amounts = [stated_amounts(table, share, None)]
        self.groups = list(row_groups(table, self.layout, options))
        self.valued, self.incomplete = np.zeros(len(self.P), bool), np.zeros(len(self.P), bool)

    def _amounts(self, column: int, own: Heading) -> Amounts:
        numbers, _, in_cells = self.table.numbers(column)
        return Amounts(numbers * (0.01 if in_cells == "%" else own.scale), own, partial(self.table.place, column))

    def systems(self, column: int, own: Heading, selected: Selection) -> list[System]:
        table = self.table
        has_column = "temperature" in self.layout.single and _is_ratio(own.role)
        if (T := self.T if own.T is None or has_column else np.full(len(self.P), own.T)) is None:
            raise RhomuError(
                f"{table.place(column)}: at what temperature? Add a column like 'T [degC]', or set `T` (-T)."
            )
        chosen = np.arange(len(T))[selected]
        kind = DENSITY if _is_ratio(own.role) else own.role
        values, spreads, scale = _si(table, column, own, self.options, chosen[self.liquid[chosen]])
        if column in self.layout.uncertainties:
            spreads = _uncertainty(table, self.layout.uncertainties[column], kind, values, scale)
        P = self.P if own.P is None else np.full(len(T), own.P)
        amounts, found = [stated_amounts(table, own.share, column)] if own.share else self.amounts, []
        self.valued |= ~np.isnan(values)
        for named, rows in self.groups:
            if not len(rows := rows[~np.isnan(values[rows])]):
                continue
            if (named := own.subject or named) == "":
                self.incomplete[rows] = True
                continue
            components, x = composition(table, self.options, named, amounts, rows, T[rows])
            whole = ~np.isnan(T[rows] + x.sum(axis=0))
            self.incomplete[rows[~whole]], rows = True, rows[whole]
            try:
                found.append(
                    system_of(
                        components, kind, T[rows], values[rows], P=P[rows], x=x[:, whole], uncertainty=spreads[rows]
                    )
                )
            except NotApplicable as error:
                raise RhomuError(f"{table.place(column)} needs a molar mass: {error.reason}.") from None
        return found

    def either_way(self, column: int, own: Heading, selected: Selection) -> list[System]:
        """A power of ten in a heading is written both ways round, so the liquid decides which is meant."""
        if own.other_scale is None:
            return self.systems(column, own, selected)
        readings, errors = [], []
        for scale in (own.scale, own.other_scale):
            try:
                found = self.systems(column, replace(own, scale=scale), selected)
                readings.append((scale, found, [d for system in found[:5] if (d := decades_off(system)) is not None]))
            except RhomuError as error:
                errors.append(error)
        if not readings:
            raise errors[0]
        scale, found, off = min(readings, key=lambda reading: np.abs(reading[2]).sum())
        if not off and len(readings) > 1 and not own.text[0].isdigit():
            raise RhomuError(
                f"{self.table.place(column)}: the power of ten may be meant either way. "
                "Head it with a plain unit, like mPa s."
            )
        if scale != own.scale:
            self.table.skipped.append(
                f"Took the numbers of {quoted(own.text)} times {scale:g}, since only that suits the liquid"
            )
        return found


def read_points(table: Table, options: Options) -> tuple[list[System], list[str], list[str]]:
    """The points, the headings that were not used, and how the others were read. Skipped rows join the table's."""
    if not len(table.row_numbers):
        raise RhomuError("The table has headings but no rows of numbers.")
    block = _Block(table, options)
    layout, systems = block.layout, []
    for column in layout.values:
        for own, selected in _by_row(table, layout, column, options):
            systems += block.either_way(column, own, selected)
    lacking = {"that are not of a liquid": ~block.liquid, "without a value": ~block.valued & block.liquid}
    for why, rows in (lacking | {"without a temperature, liquid or composition": block.incomplete}).items():
        if rows.any() and not (why == "without a value" and "property" in layout.single and table.skipped):
            table.skipped.append(counted(table.row_numbers[rows], why))
    roles = (
        {index: role for role, index in layout.single.items()}
        | dict.fromkeys(layout.names, "liquid")
        | dict.fromkeys(layout.uncertainties.values(), "uncertainty")
    )
    roles |= {
        i: "strength" if h.basis == "strength" else f"{h.basis or options.basis} fraction"
        for i, h in layout.fractions.items()
    }
    roles |= {i: h.role.replace("_", " ") for i, h in layout.values.items()}
    return (
        systems,
        layout.ignored,
        [f"{quoted(table.headings[index].text)} as {role}" for index, role in sorted(roles.items())],
    )
