"""Ranking methods on measurements."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from tqdm import tqdm

from rhomu.core import registry
from rhomu.core.registry import PropertyMethod
from rhomu.deviations.ranking import Ranking
from rhomu.deviations.scoring import DEFAULT, Score, is_constant, score
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, silenced
from rhomu.readers.measurements import Measurements, System, measured
from rhomu.text import files, formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Methods: TypeAlias = str | PropertyMethod | Iterable[str | PropertyMethod]
_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".txt": "table", ".html": "html"}


@dataclass(frozen=True, eq=False)
class Comparison(Ranking):
    """Methods ranked on measurements, with the figures and files that show it."""

    def plot(self, kind: str | None = None, methods: Iterable[str] | None = None) -> Figure:
        """A matplotlib Figure. `kind` is "T", "x", "excess", "parity" or "ternary"; by default it suits each system."""
        from rhomu.figures.plots import figure

        return figure(self, kind, methods)

    def save(self, path: str | os.PathLike[str]) -> None:
        """By the suffix: a table (.csv, .json, .md, .tex, .txt), a report (.html) or the plot (.png, .svg, .pdf)."""
        suffix = Path(str(path)).suffix.lower()
        if suffix == ".html":
            from rhomu.figures.report import report

            files.write([files.Output(path, report(self), files.REPORT)], self.data.path)
        elif suffix in _SUFFIXES:
            table = formats.render(self.rows(), _SUFFIXES[suffix])
            files.write([files.Output(path, table, files.RANKING)], self.data.path)
        else:
            from rhomu.figures.canvas import save_figure

            save_figure(self.plot(), path, _SUFFIXES)


def _named(methods: Methods) -> dict[str, registry.PropertyMethod | None]:
    listed = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    found: dict[str, registry.PropertyMethod | None] = {}
    for method in listed:
        strategy = None if method == DEFAULT else registry.method(method)
        label = DEFAULT if strategy is None else strategy.name + " (yours)" * bool(getattr(strategy, "values", ()))
        found[label if label not in found else f"{label} {len(found) + 1}"] = strategy
    if not found:
        raise RhomuError(f"methods is {quoted(methods)}. Name at least one, or leave it out for all.")
    return found


def _candidates(system: System) -> dict[str, registry.PropertyMethod | None]:
    strategies = registry.ranked(system.method_property, late=not is_constant(system))
    found = {m.name: m for m in strategies if m.automatic and system.suits(m)}
    # The default for a constant is the table that the measurements come from.
    return {**found} if is_constant(system) else {DEFAULT: None, **found}


def _fits(system: System, data: Measurements) -> list[Score]:
    from rhomu.study.fitting import fit_system, fittable

    scores = []
    for strategy in tqdm(
        fittable(), f"fitting {formats.printable(system.name)}", unit="method", delay=2, disable=None, leave=False
    ):
        if system.suits(strategy):
            label = f"{strategy.name} (fit)"
            try:
                with silenced(DataWarning):
                    result = fit_system(strategy, system, data, {}, [], "relative")
            except NotApplicable as error:
                scores.append(Score(system, label, None, note=error.reason))
                continue
            vague = f"; undetermined: {', '.join(result.undetermined[:4])}" * bool(result.undetermined)
            found = score(system, label, result.method)
            note = f"parameters: {len(result.si_intervals)}{vague}"
            scores.append(replace(found, fitted=True, cross_validated=result.cross_validated_aad, note=note))
    return scores


def compare(data: Measurements, methods: Methods | None = None, *, fit: bool = False) -> Comparison:
    """Rank every applicable method, or those named. With `fit`, those that have parameters are also fitted."""
    named, scores = None if methods is None else _named(methods), []
    for system in tqdm(measured(data).systems, "comparing", unit="system", delay=2, disable=None, leave=False):
        own = [
            score(system, label, strategy)
            for label, strategy in tqdm(
                (named or _candidates(system)).items(), "scoring", unit="method", delay=2, disable=None, leave=False
            )
        ]
        own += _fits(system, data) if fit else []
        scores += sorted(
            own, key=lambda each: (each.n < 0.95 * len(each.system.value), each.merit if each.n else math.inf)
        )
    return Comparison(data, tuple(scores))
