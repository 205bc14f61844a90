"""The components and mole fractions of a table's rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rhomu import limits
from rhomu.equations.arrays import Array, Values, reweighted
from rhomu.errors import NotApplicable, RhomuError
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.liquids.strengths import strength_unit
from rhomu.properties import DENSITY
from rhomu.readers.measurements import is_custom, liquid_named, split_names
from rhomu.readers.tables.columns import Table
from rhomu.readers.tables.conditions import Share, basis_in
from rhomu.readers.tables.headings import Heading
from rhomu.readers.tables.layout import Layout, Named, Options
from rhomu.readers.tables.titles import liquids_in
from rhomu.text import parsing

RowIndices: TypeAlias = NDArray[np.int_]


def _components(named: Named) -> list[Component]:
    if isinstance(named, str):
        numbered = [re.sub(r" ?\((\d)\)$", r"\t\1", name).partition("\t") for name in split_names(named)]
        in_order = sorted(numbered, key=lambda each: each[2]) if all(number for *_, number in numbered) else numbered
        named = [name for name, *_ in in_order]
    listed = named if isinstance(named, Sequence) else [named]
    return [liquid_named(name) if isinstance(name, str) else Component(name) for name in listed]


def row_groups(table: Table, layout: Layout, options: Options) -> Iterator[tuple[Named | None, RowIndices]]:
    """What the rows name, with the rows that name it. It is None where nothing is named, and "" for an empty cell."""
    if options.liquid is not None or not layout.names:
        if layout.names and len(set(table.texts(layout.names[0])) - {""}) > 1:
            raise RhomuError(f"{table.place(layout.names[0])} names several liquids. Leave out `liquid` (--liquid).")
        yield table.caption.liquids if options.liquid is None else options.liquid, np.arange(len(table.row_numbers))
        return
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, cells in enumerate(zip(*map(table.texts, layout.names), strict=True)):
        groups.setdefault(cells, []).append(index)
    limits.check(len(groups), limits.SYSTEMS, "different liquids")
    # Where the title names the liquid, a column of samples only numbers them.
    is_label = table.caption.liquids and table.headings[layout.names[0]].text.lower().startswith("sample")
    for cells, rows in groups.items():
        name = " + ".join(filter(None, cells))
        yield (
            table.caption.liquids if is_label and (not name or is_custom(liquid_named(name))) else name,
            np.array(rows),
        )


class Amounts(NamedTuple):
    """One liquid's fraction or strength in each row, from a column or from a title."""

    values: Array
    heading: Heading
    place: Callable[..., str]


def stated_amounts(table: Table, share: Share, column: int | None) -> Amounts:
    """A composition that holds for a whole column or block. The title may say of what, and on which basis."""
    title = parsing.tidy("; ".join(table.title))
    basis = basis_in(title)[0]
    named = re.search(r"(?i)(?:%|percent|fractions?|concentrations?) (?:by \w+ )?of ([^;,]+)", title) or re.search(
        r"(?i)%(?: by \w+| w/w| v/v)? ([^;,]+?)(?: in | \+ |[;,]|$)", title
    )
    of = share.of or (liquids_in(named[1]) or "" if named else "")
    found = Heading("", "fraction", share.unit, subject="" if " + " in of else of, basis=share.basis or basis or "")
    return Amounts(
        np.full(len(table.row_numbers), share.amount),
        found,
        lambda *_: "The title" if column is None else table.place(column),
    )


def _of_strengths(
    components: list[Component], amounts: Sequence[Amounts], rows: RowIndices, T: Array
) -> tuple[list[Component], Array]:
    """Molalities of any number of solutes; any other strength of one."""
    solutes = [_subject(each, components or [], default_water=True) for each in amounts]
    solvents = [c for c in components if c not in solutes] or [Component("water")]
    units = [
        strength_unit(each.heading.unit.replace(" ", "").replace("*", "·"), solute)
        for each, solute in zip(amounts, solutes, strict=True)
    ]
    if len(solvents) > 1 or solvents[0] in solutes or (len(solutes) > 1 and units[0].per != "solvent"):
        raise RhomuError(
            f"{amounts[0].place()}: such a strength needs one solute and one solvent. Give mass or mole fractions."
        )
    if units[0].per == "solvent":
        moles = [
            *(each.values[rows] / unit.factor for each, unit in zip(amounts, units, strict=True)),
            np.full(len(rows), 1 / solvents[0].M),
        ]
        x = np.array(moles) / sum(moles)
    else:
        w, mass = np.linspace(0, 1, 2001), np.full(len(rows), np.nan)
        grid = Mixture({solutes[0]: w, solvents[0]: 1 - w}, "mass")
        # The alcohol tables hold at 20 °C; a molarity is taken at the row's own temperature.
        at = np.full(len(rows), 293.15) if units[0].counted == "volume" else T.round(0)
        for level in np.unique(at[~np.isnan(at)]):
            own = units[0].temperature(level)
            reading = units[0].of(solutes[0], w, grid.mole_fractions[0], partial(_density, grid, own), own)
            mass[at == level] = np.interp(
                amounts[0].values[rows][at == level], np.nan_to_num(reading, nan=np.inf), w, right=np.nan
            )
        x = np.array(reweighted([mass, 1 - mass], [1 / solutes[0].M, 1 / solvents[0].M]))
    if np.any(x < 0):
        raise RhomuError(f"{amounts[0].place()} has a negative strength. Correct it.")
    order = [*components, *(c for c in (*solutes, *solvents) if c not in components)]
    return order, x[[[*solutes, *solvents].index(c) for c in order]]


def _density(mixture: Mixture, T: float) -> Values:
    return mixture.correlation(DENSITY).evaluate(T)[0]


def _subject(amounts: Amounts, components: list[Component], default_water: bool = False) -> Component:
    """The liquid whose amounts these are. Unnamed and unnumbered, a per cent or a strength is of what is not water."""
    own = amounts.heading
    if own.subject and not own.subject.isdigit():
        return liquid_named(own.subject)
    solutes = [c for c in components if c.smiles != "O"]
    if not own.subject and len(solutes) == 1 and (default_water or not re.match(r"(100 ?)?[xwφ]\b", own.text.lower())):
        return solutes[0]
    if 0 < (number := int(own.subject or 1)) <= len(components):
        return components[number - 1]
    raise RhomuError(f'{amounts.place()}: of which liquid? Set `liquid` (--liquid) like "water + ethanol".')


def composition(
    table: Table, options: Options, named: Named | None, amounts: Sequence[Amounts], rows: RowIndices, T: Array
) -> tuple[list[Component], Array]:
    """The mole fractions are NaN where a row lacks one."""
    components = [] if named is None else _components(named)
    if amounts and amounts[0].heading.basis == "strength":
        return _of_strengths(components, amounts, rows, T)
    if not amounts:
        if not components:
            raise RhomuError("No liquid is named. Add a column headed 'liquid', or set `liquid` (--liquid).")
        if len(components) > 1:
            raise RhomuError(
                f"Row {table.row_numbers[rows[0]]} is a mixture. Add a column like 'x({components[0].name})'."
            )
        return components, np.ones((1, len(rows)))
    given: dict[Component, Array] = {}
    for each in amounts:
        if np.isnan(share := each.values[rows]).all():
            continue
        if (component := _subject(each, components)) in given:
            raise RhomuError(f"{each.place()} is a second fraction of {component.name}. Keep one.")
        given[component] = share
    first = amounts[0]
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
        total = np.sum(list(given.values()), axis=0)
    wrong = (np.abs(total - 1) > 0.0101) | (np.array(list(given.values())) < 0).any(axis=0)
    if wrong.any():
        raise RhomuError(
            f"{first.place(rows[wrong.argmax()])}: the fractions do not add up to 1. Put % in the heading if "
            'they are per cent; if a liquid has no column, name all with `liquid` (--liquid), like "water + ethanol".'
        )
    return components, _by_mole(first.place(), first.heading.basis, options, {c: given[c] for c in components})


def _by_mole(place: str, stated: str, options: Options, fractions: dict[Component, Array]) -> Array:
    if stated and options.basis not in (None, stated):
        raise RhomuError(f"{place} is by {stated}, not by {options.basis}. Leave out `basis` (--basis).")
    if not (basis := stated or options.basis):
        raise RhomuError(f'{place} has no basis. Set `basis` (--basis) to "mole", "mass" or "volume".')
    try:
        return np.array(Mixture(fractions, basis).mole_fractions)
    except NotApplicable as error:
        raise RhomuError(f"{place}: {error.reason}. Pass Component.custom liquids as `liquid`.") from None
