"""Which systems and methods a comparison's figure shows, and in what kind of plot."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rhomu.core import registry
from rhomu.deviations.ranking import Ranking
from rhomu.deviations.scoring import DEFAULT, Score, is_constant
from rhomu.errors import RhomuError, quoted
from rhomu.figures.canvas import COLOURS
from rhomu.readers.measurements import System
from rhomu.text import formats

KINDS = ("T", "x", "excess", "parity", "ternary")
MOST_PANELS = 12
_MOST_METHODS = 5


@dataclass(frozen=True)
class Panel:
    """Systems that share axes, with the score of each drawn method on each of them."""

    systems: list[System]
    scores: dict[str, list[Score]]
    colours: dict[str, str]


def kinds_for(system: System) -> list[str]:
    """The plots that suit a system, the best first."""
    count = len(system.components)
    if is_constant(system):
        return ["parity"]
    varies = np.ptp(system.x, axis=1).max() > 1e-3
    if count == 3:
        return ["ternary", "parity"] if varies else ["T", "ternary", "parity"]
    if system.pressure is not None or (count > 3 and varies):
        return ["parity"]
    return ["x", "excess", "T", "parity"] if varies else ["T", "parity"]


def _baselines(study: Ranking) -> list[str]:
    return list(dict.fromkeys([DEFAULT, *(each.method for each in study.scores if registry.is_baseline(each.method))]))


def _drawn_methods(study: Ranking, methods: Iterable[str] | None) -> dict[str, list[str]]:
    """By property: those named, or else the default, a plugin's baseline, and the best of the rest."""
    rows, baselines = study.rows(overall=True), _baselines(study)
    named = None if methods is None else [methods] if isinstance(methods, str) else list(methods)
    if unknown := [name for name in named or () if name not in {row["method"] for row in rows}]:
        raise RhomuError(f"{quoted(unknown[0])} has no values in this comparison. Choose from its 'method' column.")
    chosen: dict[str, list[str]] = {}
    for property in dict.fromkeys(system.property for system in study.data.systems):
        own = [row for row in rows if row["property"] == property]
        first = [row for row in own if row["method"] in baselines]
        # One that only repeats another's numbers would hide behind it.
        distinct = {round(formats.number(row["AAD [%]"]), 9): row["method"] for row in reversed([*first, *own])}
        order = [str(row["method"]) for row in (*first, *own) if row["method"] in distinct.values()]
        chosen[property] = named or list(dict.fromkeys(order))[:_MOST_METHODS]
    return chosen


def panels(study: Ranking, kind: str | None, methods: Iterable[str] | None) -> list[tuple[Panel, str]]:
    if kind not in (None, *KINDS):
        raise RhomuError(f"kind is {quoted(kind)}. Choose from: {', '.join(KINDS)}.")
    chosen, scores = _drawn_methods(study, methods), study.by_system()
    names = list(dict.fromkeys([*_baselines(study), *(name for each in chosen.values() for name in each)]))
    colours = {name: COLOURS[index % len(COLOURS)] for index, name in enumerate(names)}

    def panel(systems: list[System]) -> Panel:
        # With several isotherms, five methods would hide the points.
        crowded = methods is None and any(len(s.components) > 1 and np.ptp(s.T) > 1 for s in systems)
        own = []
        for system in systems:
            applying = {each.method: each for each in scores[system] if each.n}
            wanted = [method for method in chosen[system.property] if method in applying][: 2 if crowded else None]
            own += [each for method, each in applying.items() if method in wanted]
        return Panel(
            systems, {m: [s for s in own if s.method == m] for m in dict.fromkeys(s.method for s in own)}, colours
        )

    if kind == "parity" or (kind is None and len(scores) > MOST_PANELS):
        return [(panel([s for s in scores if s.property == property]), "parity") for property in chosen]
    found = [(panel([s]), kind or kinds_for(s)[0]) for s in scores if kind is None or kind in kinds_for(s)]
    if not 0 < len(found) <= MOST_PANELS:
        problem = (
            f"suits {len(found)} systems, and a figure holds {MOST_PANELS}; select fewer"
            if found
            else "suits no system"
        )
        raise RhomuError(f"A plot of kind {kind!r} {problem}. The kind 'parity' takes all.")
    return found
