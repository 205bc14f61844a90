"""Cedeño et al.'s study: which sources of Tb, Tc, Pc and Z_RA make Rackett's equation fit measured densities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from rhomu.core import bundled, registry
from rhomu.core.units import from_si, scalar_si
from rhomu.deviations.scoring import score
from rhomu.errors import NotApplicable, RhomuError
from rhomu.figures.canvas import COLOURS, new_figure, plain
from rhomu.liquids.component import Component
from rhomu.liquids.constants import SETS
from rhomu.properties import DENSITY
from rhomu.readers.datasets import bundled_densities
from rhomu.readers.measurements import Measurements, System, measured
from rhomu.text import formats
from rhomu.text.formats import Record

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_SOURCES = ("Tb from", "Tc from", "Pc from", "Z_RA from")


@dataclass(frozen=True, eq=False)
class RackettStudy:
    """`rows` has one entry for each combination, the best first."""

    system: System
    rows: list[Record]

    def __str__(self) -> str:
        return formats.render(self.rows, "table")

    def to_pandas(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows)

    def plot(self) -> Figure:
        """The AAD of every combination, by the source of Tc and coloured by that of Z_RA."""
        figure = new_figure(8, 5)
        axes, methods = figure.subplots(), list(dict.fromkeys(row["Tc from"] for row in self.rows))
        for colour, source in zip(COLOURS, dict.fromkeys(row["Z_RA from"] for row in self.rows), strict=False):
            own = [row for row in self.rows if row["Z_RA from"] == source]
            places = [methods.index(row["Tc from"]) for row in own]
            axes.plot(
                [formats.number(row["AAD [%]"]) for row in own],
                places,
                "o",
                color=colour,
                alpha=0.5,
                label=f"Z_RA from {source}",
            )
        axes.set_yticks(range(len(methods)), map(str, methods))
        axes.set(
            xscale="log", xlabel="AAD of Rackett's density / %", ylabel="source of Tc", title=plain(self.system.name)
        )
        axes.xaxis.set_major_formatter("{x:g}")
        axes.invert_yaxis()
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
        return figure


def _values(liquid: Component, name: str) -> dict[str, float]:
    found = {}
    for strategy in registry.ranked(name, late=False):
        try:
            found[strategy.name] = liquid.constant(name, strategy).si
        except NotApplicable:
            continue
    found.pop("lydersen" if name == "Pc" else "", None)  # the same as Riedel's
    return found


def _combinations(
    liquid: Component, system: System, boiling: dict[str, float]
) -> Iterator[tuple[tuple[str, ...], Component]]:
    middle = np.argsort(system.T)[len(system.T) // 2]
    one_point = {"T": from_si(system.T[middle], "temperature"), "density": from_si(system.value[middle], "density")}
    routes = {"omega": registry.method("from-omega"), "one density": registry.method("reference-density", **one_point)}
    for Tb_source, Tb in boiling.items():
        boils = liquid.with_constants(Tb=from_si(Tb, "temperature"))
        for (Tc_source, Tc), (Pc_source, Pc) in product(_values(boils, "Tc").items(), _values(boils, "Pc").items()):
            if Tc > max(Tb, system.T.max()):
                critical = boils.with_constants(Tc=from_si(Tc, "temperature"), Pc=from_si(Pc, "pressure"))
                for route, strategy in routes.items():
                    try:
                        yield (
                            (Tb_source, Tc_source, Pc_source, route),
                            critical.with_constants(Z_RA=critical.constant("Z_RA", strategy).si),
                        )
                    except RhomuError:
                        continue
    for name in SETS:
        try:
            yield ("", name, name, f"the set {name}"), liquid.with_constants(name)
        except RhomuError:
            continue


def rackett_study(
    liquid: str | Component, data: Measurements | None = None, Tb: Mapping[str, object] | None = None
) -> RackettStudy:
    """Rank every combination on a liquid's measured densities. `Tb` adds boiling points of your own, by name."""
    liquid = Component(liquid)
    systems = bundled_densities().values() if data is None else measured(data).systems
    own = [s for s in systems if s.property is DENSITY and [c.identity for c in s.components] == [liquid.identity]]
    if not own:
        raise RhomuError(
            f"There are no densities of {liquid.name} to rank against. Give measurements as `data` (--data)."
        )
    quoted_by_paper = [row for row in bundled.rows("cedeno-boiling") if row["liquid"] == liquid.name]
    boiling = _values(liquid, "Tb") | {row["source"]: row.si("Tb", "temperature") for row in quoted_by_paper}
    boiling |= {str(name): scalar_si(value, "temperature", "Tb") for name, value in (Tb or {}).items()}
    rows: list[Record] = []
    for sources, variant in _combinations(liquid, own[0], boiling):
        system = System((variant,), DENSITY, own[0].T, own[0].P, own[0].x, own[0].value, own[0].uncertainty)
        if (found := score(system, "rackett", registry.method("rackett"))).n:
            Tc, Pc, Z_RA = (variant.constant(name).si for name in ("Tc", "Pc", "Z_RA"))
            numbers = {"Tc [K]": Tc, "Pc [bar]": Pc / 1e5, "Z_RA": Z_RA, "AAD [%]": found.aad, "bias [%]": found.bias}
            rows.append({**dict(zip(_SOURCES, sources, strict=True)), **numbers})
    if not rows:
        raise RhomuError(
            f"No method gives the constants of {liquid.name}. Give a boiling point as `Tb`, or choose another liquid."
        )
    return RackettStudy(own[0], sorted(rows, key=lambda row: formats.number(row["AAD [%]"])))
