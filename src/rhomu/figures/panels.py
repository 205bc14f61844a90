"""Which systems and methods a comparison's figure shows, and in what kind of plot."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rhomu.core import registry
from rhomu.deviations.ranking import Ranking
from rhomu.deviations.scoring import DEFAULT, Score, is_constant
from rhomu.equations.constants import TERNARY
from rhomu.errors import RhomuError, quoted
from rhomu.figures.canvas import COLOURS
from rhomu.readers.measurements import System
from rhomu.text import formats

KINDS = ("T", "x", "excess", "parity", "ternary")
MOST_PANELS = 12
_MOST_METHODS = 5
_MOST_METHODS_AMONG_ISOTHERMS = 2  # more would hide the points
_ONE_COMPOSITION = 1e-3  # mole fractions that vary by less


@dataclass(frozen=True)
class Panel:
    """Systems that share axes, with the score of each drawn method on each of them."""

    kind: str
    systems: list[System]
    scores: dict[str, list[Score]]
    colours: dict[str, str]


def kinds_for(system: System) -> list[str]:
    """The plots that suit a system, the best first."""
    if is_constant(system):
        return ["parity"]
    count = len(system.components)
    composition_varies = np.ptp(system.x, axis=1).max() > _ONE_COMPOSITION
    if count == TERNARY and composition_varies:
        return ["ternary", "parity"]
    if count == TERNARY:
        return ["T", "ternary", "parity"]
    if system.pressure is not None or (count > TERNARY and composition_varies):
        return ["parity"]
    if composition_varies:
        return ["x", "excess", "T", "parity"]
    return ["T", "parity"]


def _baselines(study: Ranking) -> list[str]:
    return list(dict.fromkeys([DEFAULT, *(each.method for each in study.scores if registry.is_baseline(each.method))]))


def _best_methods(rows: formats.Rows, baselines: Sequence[str]) -> list[str]:
    """The baselines, and then the best of the rest. One that only repeats another's numbers would hide behind it."""
    of_baselines = [row for row in rows if row["method"] in baselines]
    by_deviation: dict[float, str] = {}
    for row in (*of_baselines, *rows):
        by_deviation.setdefault(round(formats.number(row["AAD [%]"]), 9), str(row["method"]))
    return list(by_deviation.values())[:_MOST_METHODS]


def _drawn_methods(study: Ranking, methods: Iterable[str] | None) -> dict[str, list[str]]:
    """By property: those named, or else the best."""
    rows = study.rows(overall=True)
    if isinstance(methods, str):
        named = [methods]
    else:
        named = list(methods or ())
    with_values = {row["method"] for row in rows}
    for name in named:
        if name not in with_values:
            raise RhomuError(f"{quoted(name)} has no values in this comparison. Choose from its 'method' column.")
    chosen = {}
    for property in dict.fromkeys(system.property for system in study.data.systems):
        own = [row for row in rows if row["property"] == property]
        chosen[property] = named or _best_methods(own, _baselines(study))
    return chosen


def panels(study: Ranking, kind: str | None, methods: Iterable[str] | None) -> list[Panel]:
    """One for each system that the kind suits. A parity plot has one for each property."""
    if kind not in (None, *KINDS):
        raise RhomuError(f"kind is {quoted(kind)}. Choose from: {', '.join(KINDS)}.")
    chosen = _drawn_methods(study, methods)
    scores = study.by_system()
    names = dict.fromkeys([*_baselines(study), *itertools.chain(*chosen.values())])
    colours = dict(zip(names, itertools.cycle(COLOURS)))

    def panel(kind: str, systems: list[System]) -> Panel:
        has_isotherms = any(system.is_mixture and np.ptp(system.T) > 1 for system in systems)
        drawn = defaultdict(list)
        for system in systems:
            applying = {each.method: each for each in scores[system] if each.n}
            wanted = [method for method in chosen[system.property] if method in applying]
            if has_isotherms and methods is None:
                wanted = wanted[:_MOST_METHODS_AMONG_ISOTHERMS]
            for method, score in applying.items():
                if method in wanted:
                    drawn[method].append(score)
        return Panel(kind, systems, dict(drawn), colours)

    if kind == "parity" or (kind is None and len(scores) > MOST_PANELS):
        by_property = defaultdict(list)
        for system in scores:
            by_property[system.property].append(system)
        return [panel("parity", systems) for systems in by_property.values()]
    return [panel(kind or kinds_for(system)[0], [system]) for system in _suited(scores, kind)]


def _suited(systems: Iterable[System], kind: str | None) -> list[System]:
    suited = [system for system in systems if kind is None or kind in kinds_for(system)]
    if not suited:
        raise RhomuError(f"A plot of kind {kind!r} suits no system. The kind 'parity' takes all.")
    if len(suited) > MOST_PANELS:
        raise RhomuError(
            f"A plot of kind {kind!r} suits {len(suited)} systems, and a figure holds {MOST_PANELS}; select fewer. "
            "The kind 'parity' takes all."
        )
    return suited
