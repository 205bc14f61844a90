"""The components and mole fractions of a table's rows."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rhomu import limits
from rhomu.equations.elementary import Values
from rhomu.errors import NotApplicable, RhomuError
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.readers.columns import Table
from rhomu.readers.layout import Layout, Options, title_liquids
from rhomu.readers.measurements import liquid_named, split_names


def _components(named: Any) -> list[Component]:
    if isinstance(named, str):
        named = [re.sub(r" \(\d\)$", "", name) for name in split_names(named)]
    listed = named if isinstance(named, list | tuple) else [named]
    return [liquid_named(name) if isinstance(name, str) else Component(name) for name in listed]


def row_groups(table: Table, layout: Layout, options: Options) -> Iterator[tuple[Any, Values]]:
    """What the rows name, with the rows that name it. It is None where nothing is named, and "" for an empty cell."""
    if options.liquid is not None or not layout.names:
        named = options.liquid if options.liquid is not None else title_liquids(table.title)
        if layout.names and len(set(table.columns[layout.names[0]]) - {""}) > 1:
            raise RhomuError(f"{table.place(layout.names[0])} names several liquids. Leave out `liquid` (--liquid).")
        yield named, np.arange(len(table.row_numbers))
        return
    columns = [table.columns[index] for index in layout.names]
    columns = [[f"{n:g}" if n == n else "" for n in c] if isinstance(c, np.ndarray) else c for c in columns]
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, cells in enumerate(zip(*columns, strict=True)):
        groups.setdefault(cells, []).append(index)
    limits.check(len(groups), limits.SYSTEMS, "different liquids")
    for cells, rows in groups.items():
        yield " + ".join(filter(None, cells)), np.array(rows)


def composition(
    table: Table, layout: Layout, options: Options, named: Any, shares: dict[int, Values], rows: Values
) -> tuple[list[Component], Values]:
    """The mole fractions are NaN where a row lacks one. `shares` holds each column of fractions, scaled to 1."""
    components = [] if named is None else _components(named)
    if not layout.fractions:
        if not components:
            raise RhomuError("No liquid is named. Add a column headed 'liquid', or set `liquid` (--liquid).")
        if len(components) > 1:
            raise RhomuError(
                f"Row {table.row_numbers[rows[0]]} is a mixture. Add a column like 'x({components[0].name})'."
            )
        return components, np.ones((1, len(rows)))
    given: dict[Component, Values] = {}
    for column, own in layout.fractions.items():
        if np.isnan(share := shares[column][rows]).all():
            continue
        if own.subject and not own.subject.isdigit():
            component = liquid_named(own.subject)
        elif (number := int(own.subject or 1)) <= len(components) and number:
            component = components[number - 1]
        else:
            raise RhomuError(f'{table.place(column)}: of which liquid? Set `liquid` (--liquid) like "water + ethanol".')
        if component in given:
            raise RhomuError(f"{table.place(column)} is a second fraction of {component.name}. Keep one.")
        given[component] = share
    first = next(iter(layout.fractions))
    components += [component for component in given if component not in components]
    missing, total = [c for c in components if c not in given], sum(given.values(), np.zeros(len(rows)))
    if len(missing) == 1:
        given[missing[0]] = np.maximum(1 - total, 0.0)
        total = np.maximum(total, 1.0)
    elif missing:
        raise RhomuError(
            f"Row {table.row_numbers[rows[0]]} has no fractions of {missing[0].name} and {missing[1].name}. Add one."
        )
    elif len(given) > 1:  # an empty cell is zero where the others make up the whole
        filled = {component: np.nan_to_num(share) for component, share in given.items()}
        whole = sum(filled.values())
        scale = 100.0 if np.median(whole) > 50 else 1.0
        given = {c: np.where(np.abs(whole / scale - 1) < 0.01, filled[c], share) / scale for c, share in given.items()}
        total = sum(given.values())
    wrong = (np.abs(total - 1) > 0.0101) | (np.array(list(given.values())) < 0).any(axis=0)
    if wrong.any():
        raise RhomuError(
            f"{table.place(first, rows[wrong.argmax()])}: the fractions do not add up to 1. Put % in the heading if "
            'they are per cent; if a liquid has no column, name all with `liquid` (--liquid), like "water + ethanol".'
        )
    return components, _by_mole(table, first, layout.fractions[first].basis, options, {c: given[c] for c in components})


def _by_mole(table: Table, column: int, stated: str, options: Options, fractions: dict[Component, Values]) -> Values:
    if stated and options.basis not in (None, stated):
        raise RhomuError(f"{table.place(column)} is by {stated}, not by {options.basis}. Leave out `basis` (--basis).")
    if not (basis := stated or options.basis):
        raise RhomuError(f'{table.place(column)} has no basis. Set `basis` (--basis) to "mole", "mass" or "volume".')
    try:
        return np.array(Mixture(fractions, basis).mole_fractions)
    except NotApplicable as error:
        raise RhomuError(f"{table.place(column)}: {error.reason}. Pass Component.custom liquids as `liquid`.") from None
