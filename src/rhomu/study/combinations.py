"""Cedeño et al.'s study: which sources of Tb, Tc, Pc and Z_RA make Rackett's equation fit measured densities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rhomu.core import bundled, registry
from rhomu.core.units import Quantity, from_si, scalar_si
from rhomu.deviations.scoring import Score, score
from rhomu.equations.constants import BAR
from rhomu.errors import NotApplicable, RhomuError
from rhomu.figures.canvas import COLOURS, new_figure, plain
from rhomu.liquids.component import Component
from rhomu.liquids.constants import SETS
from rhomu.properties import DENSITY
from rhomu.readers.datasets import bundled_densities
from rhomu.readers.measurements import Measurements, System, measured
from rhomu.text import formats, notebook
from rhomu.text.formats import Record

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class _Combination(NamedTuple):
    """Where each constant comes from, and the liquid that has them."""

    Tb: str
    Tc: str
    Pc: str
    Z_RA: str
    liquid: Component


@dataclass(frozen=True, eq=False, repr=False)
class RackettStudy:
    """The result of `rackett_study`.

    Attributes
    ----------
    rows : list of dict
        One for each combination, the best first.

    Examples
    --------
    >>> rhomu.rackett_study("oleic acid").rows[0]["Z_RA from"]
    'one density'
    """

    system: System
    rows: list[Record]

    def __repr__(self) -> str:
        return formats.render(self.rows, "table")

    def _repr_html_(self) -> str:
        return notebook.captioned(f"Rackett's equation for {self.system.name}", self.rows)

    def to_pandas(self) -> pd.DataFrame:
        """The combinations as a table.

        Returns
        -------
        DataFrame
            With the rows of `rows`.
        """
        import pandas as pd

        return pd.DataFrame(self.rows)

    def plot(self) -> Figure:
        """The AAD of every combination, by the source of Tc and coloured by that of Z_RA.

        Returns
        -------
        matplotlib.figure.Figure
            It is not shown or saved.
        """
        figure = new_figure(8, 5)
        axes = figure.subplots()
        Tc_sources = list(dict.fromkeys(row["Tc from"] for row in self.rows))
        for colour, source in zip(COLOURS, dict.fromkeys(row["Z_RA from"] for row in self.rows), strict=False):
            own = [row for row in self.rows if row["Z_RA from"] == source]
            deviations = [formats.number(row["AAD [%]"]) for row in own]
            places = [Tc_sources.index(row["Tc from"]) for row in own]
            axes.plot(deviations, places, "o", color=colour, alpha=0.5, label=f"Z_RA from {source}")
        axes.set_yticks(range(len(Tc_sources)), map(str, Tc_sources))
        axes.set(
            xscale="log", xlabel="AAD of Rackett's density / %", ylabel="source of Tc", title=plain(self.system.name)
        )
        axes.xaxis.set_major_formatter("{x:g}")
        axes.invert_yaxis()
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
        return figure


def _values(liquid: Component, name: str) -> dict[str, float]:
    """A constant by each method that gives it."""
    found = {}
    for strategy in registry.ranked(name, late=False):
        with suppress(NotApplicable):
            found[strategy.name] = liquid.constant(name, strategy).si
    if name == "Pc":
        found.pop("lydersen", None)  # it is Riedel's
    return found


def _estimated(liquid: Component, system: System, boiling: dict[str, float]) -> Iterator[_Combination]:
    middle = np.argsort(system.T)[system.count // 2]
    one_point = {"T": from_si(system.T[middle], "temperature"), "density": from_si(system.value[middle], "density")}
    routes = {"omega": registry.method("from-omega"), "one density": registry.method("reference-density", **one_point)}
    for Tb_source, Tb in boiling.items():
        with_Tb = liquid.with_constants(Tb=from_si(Tb, "temperature"))
        for (Tc_source, Tc), (Pc_source, Pc) in product(_values(with_Tb, "Tc").items(), _values(with_Tb, "Pc").items()):
            if Tc <= max(Tb, system.T.max()):
                continue
            critical = with_Tb.with_constants(Tc=from_si(Tc, "temperature"), Pc=from_si(Pc, "pressure"))
            for route, strategy in routes.items():
                with suppress(RhomuError):
                    complete = critical.with_constants(Z_RA=critical.constant("Z_RA", strategy).si)
                    yield _Combination(Tb_source, Tc_source, Pc_source, route, complete)


def _published(liquid: Component) -> Iterator[_Combination]:
    for name in SETS:
        with suppress(RhomuError):
            yield _Combination(Tb="", Tc=name, Pc=name, Z_RA=f"the set {name}", liquid=liquid.with_constants(name))


def _row(combination: _Combination, found: Score) -> Record:
    constant = combination.liquid.constant
    return {
        "Tb from": combination.Tb,
        "Tc from": combination.Tc,
        "Pc from": combination.Pc,
        "Z_RA from": combination.Z_RA,
        "Tc [K]": constant("Tc").si,
        "Pc [bar]": constant("Pc").si / BAR,
        "Z_RA": constant("Z_RA").si,
        "AAD [%]": found.aad,
        "bias [%]": found.bias,
    }


def _densities_of(liquid: Component, data: Measurements | None) -> System:
    if data is None:
        systems = tuple(bundled_densities().values())
    else:
        systems = measured(data).systems
    for system in systems:
        if system.property is DENSITY and [each.identity for each in system.components] == [liquid.identity]:
            return system
    raise RhomuError(f"There are no densities of {liquid.name} to rank against. Give measurements as `data` (--data).")


def rackett_study(
    liquid: str | Component, data: Measurements | None = None, Tb: Mapping[str, Quantity | str] | None = None
) -> RackettStudy:
    """Rank every combination of sources for Tb, Tc, Pc and Z_RA, by how well Rackett's equation then fits.

    Parameters
    ----------
    liquid
        A name or a Component.
    data
        Its measured densities. By default they are Noureddini et al.'s.
    Tb
        Boiling points of your own to try as well, by name.

    Returns
    -------
    RackettStudy
        The combinations, the best first.

    Raises
    ------
    RhomuError
        If there are no densities of the liquid, or no method gives its constants.

    Examples
    --------
    >>> len(rhomu.rackett_study("oleic acid").rows) > 100
    True
    """
    liquid = Component(liquid)
    system = _densities_of(liquid, data)
    quoted_by_paper = [row for row in bundled.rows("cedeno-boiling") if row["liquid"] == liquid.name]
    boiling = _values(liquid, "Tb") | {row["source"]: row.si("Tb", "temperature") for row in quoted_by_paper}
    boiling |= {str(name): scalar_si(value, "temperature", "Tb") for name, value in (Tb or {}).items()}
    rows = []
    for combination in (*_estimated(liquid, system, boiling), *_published(liquid)):
        found = score(replace(system, components=(combination.liquid,)), "rackett", registry.method("rackett"))
        if found.n:
            rows.append(_row(combination, found))
    if not rows:
        raise RhomuError(
            f"No method gives the constants of {liquid.name}. Give a boiling point as `Tb`, or choose another liquid."
        )
    return RackettStudy(system, sorted(rows, key=itemgetter("AAD [%]")))
