"""From a table's columns to measured points in SI."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rhomu.core.units import KINDS, scalar_si, typed_unit, unit_kind
from rhomu.equations.elementary import Values
from rhomu.errors import NotApplicable, RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.readers.columns import Table, counted
from rhomu.readers.composition import composition, row_groups
from rhomu.readers.headings import MEASURABLE, UNIT_KINDS, Heading, heading
from rhomu.readers.layout import Layout, Options, layout_of, stated_in_title, title_temperature
from rhomu.readers.measurements import System, system_of

# SI values outside these are more likely a slip of unit than a liquid's.
USUAL = {
    "density": (300.0, 14_000.0),
    "molar_volume": (1e-5, 5e-3),
    "viscosity": (1e-5, 1e5),
    "kinematic_viscosity": (2e-8, 1e2),
    "temperature": (120.0, 1000.0),
    "pressure": (500.0, 5e9),
}
_OPTION = {"temperature": "T_unit", "pressure": "P_unit"}


def _si(
    table: Table, column: int, own: Heading, options: Options, rows: Any = slice(None)
) -> tuple[Values, Values, float]:
    """A column in SI, the uncertainties within its cells, and the factor from its own unit."""
    numbers, spreads, in_cells = table.numbers(column)
    kind, option = own.role, _OPTION.get(own.role, "unit")
    if kind == "specific_gravity":
        if (water := options.reference or own.reference) in (None, ""):
            raise RhomuError(
                f"{table.place(column)}: relative to water at what temperature? "
                'Set `reference` (--reference), like "4 °C".'
            )
        kind, offset = "density", 0.0
        scale = Component("water").correlation("density").si(scalar_si(water, "temperature", "reference"))
    else:
        title, chosen = stated_in_title(table.title), getattr(options, option)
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
    values, (low, high) = np.full(len(numbers), np.nan), (0.0, np.inf) if options.allow_unusual else USUAL[kind]
    values[rows] = numbers[rows] * scale * own.scale + offset
    if (odd := (values <= low) | (values >= high)).any():
        index = int(odd.argmax())
        advice = (
            "Correct it" if values[index] <= 0 else "Is the unit right? If so, set `allow_unusual` (--allow-unusual)"
        )
        raise RhomuError(
            f"{table.place(column, index)}: {numbers[index]:g} is {values[index]:.4g} {KINDS[kind].si}, "
            f"which is far from any liquid's {kind.replace('_', ' ')}. {advice}."
        )
    return values, spreads * scale * own.scale, scale * own.scale


def _uncertainty(table: Table, column: int, kind: str, values: Values, scale: float) -> Values:
    own, (numbers, _, in_cells) = table.headings[column], table.numbers(column)
    if (numbers < 0).any():
        raise RhomuError(f"{table.place(column, int((numbers < 0).argmax()))}: an uncertainty cannot be negative.")
    if own.unit == "relative" or in_cells == "%":
        return values * numbers * (0.01 if in_cells == "%" else own.scale)
    return numbers * (typed_unit(in_cells or own.unit, kind)[0] if in_cells or own.unit else scale)


def _by_row(table: Table, layout: Layout, column: int, options: Options) -> Iterator[tuple[Heading, Any]]:
    """A column's heading with its rows: several, where other columns give each row's property or unit."""
    own, count = layout.values[column], len(table.row_numbers)
    labels = [
        table.columns[layout.single[role]] if role in layout.single else [""] * count for role in ("property", "unit")
    ]
    if own.role != "value" and "unit" not in layout.single:
        by_option = (
            unit_kind(options.unit or "", ("kinematic_viscosity",)) if own.role == "viscosity" and not own.unit else ""
        )
        yield replace(own, role=by_option or own.role), slice(None)
        return
    groups: dict[tuple[str, str], list[int]] = {}
    for index, (name, unit) in enumerate(zip(*labels, strict=True)):
        groups.setdefault((name if name == name else "", unit if unit == unit else ""), []).append(index)
    for (name, unit), rows in groups.items():
        stated = heading(f"{name or options.property or own.text} [{unit or own.unit}]".removesuffix(" []"))
        role = (
            stated.role
            if stated.role in MEASURABLE
            else ""
            if name
            else unit_kind(unit or options.unit or "", UNIT_KINDS)
        )
        if role:
            yield replace(own, role=role, unit=stated.unit or unit, reference=stated.reference), np.array(rows)
        elif name:
            table.skipped.append(counted(table.row_numbers[rows], f"of {quoted(name)}"))
        else:
            raise RhomuError(f"{table.place(column, rows[0])}: no property is named. Set `property` (--property).")


def _temperatures(table: Table, layout: Layout, options: Options) -> Values:
    """None where the table has none but in the headings of its values."""
    if (column := layout.single.get("temperature")) is not None:
        if options.T is not None:
            raise RhomuError(f"{table.place(column)} gives the temperatures. Leave out `T` (-T).")
        return _si(table, column, table.headings[column], options)[0]
    stated = title_temperature(table.title) if options.T is None else scalar_si(options.T, "temperature", "T")
    sections = np.full(len(table.row_numbers), np.nan) if table.section_T is None else table.section_T
    T = np.where(np.isnan(sections), stated or np.nan, sections)
    return None if np.isnan(T).all() else T


def read_points(table: Table, options: Options) -> tuple[list[System], list[str]]:
    """The points, and the headings of the columns that were not used. Skipped rows are added to the table's."""
    if not len(table.row_numbers):
        raise RhomuError("The table has headings but no rows of numbers.")
    layout, nothing = layout_of(table, options), np.full(len(table.row_numbers), np.nan)
    T, column = _temperatures(table, layout, options), layout.single.get("pressure")
    P = (
        nothing
        if column is None or np.isnan(table.numbers(column)[0]).all()
        else _si(table, column, table.headings[column], options)[0]
    )
    shares = {}
    for column, own in layout.fractions.items():
        numbers, _, in_cells = table.numbers(column)
        shares[column] = numbers * (0.01 if in_cells == "%" else own.scale)
    groups, systems = list(row_groups(table, layout, options)), []
    valued, incomplete = np.zeros(len(nothing), bool), np.zeros(len(nothing), bool)
    for column in layout.values:
        for own, selected in _by_row(table, layout, column, options):
            if own.T is None and T is None:
                raise RhomuError(
                    f"{table.place(column)}: at what temperature? Add a column like 'T [degC]', or set `T` (-T)."
                )
            kind = own.role.replace("specific_gravity", "density")
            values, spreads, scale = _si(table, column, own, options, selected)
            if column in layout.uncertainties:
                spreads = _uncertainty(table, layout.uncertainties[column], kind, values, scale)
            has_column = "temperature" in layout.single and own.role == "specific_gravity"
            own_T = T if own.T is None or has_column else np.full(len(values), own.T)
            valued |= ~np.isnan(values)
            for named, rows in groups:
                if not len(rows := rows[~np.isnan(values[rows])]):
                    continue
                if (named := own.subject or named) == "":
                    incomplete[rows] = True
                    continue
                components, x = composition(table, layout, options, named, shares, rows)
                whole = ~np.isnan(own_T[rows] + x.sum(axis=0))
                incomplete[rows[~whole]], rows = True, rows[whole]
                try:
                    more = {"P": P[rows], "x": x[:, whole], "uncertainty": spreads[rows]}
                    systems.append(system_of(components, kind, own_T[rows], values[rows], **more))
                except NotApplicable as error:
                    raise RhomuError(f"{table.place(column)} needs a molar mass: {error.reason}.") from None
    for rows, why in ((~valued, "without a value"), (incomplete, "without a temperature, liquid or composition")):
        if rows.any() and not (why == "without a value" and "property" in layout.single and table.skipped):
            table.skipped.append(counted(table.row_numbers[rows], why))
    return systems, layout.ignored
