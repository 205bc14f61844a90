"""Ranking methods on measurements."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from rhomu.core import registry
from rhomu.core.registry import MethodLike, PropertyMethod
from rhomu.deviations.ranking import NEARLY_ALL, Ranking
from rhomu.deviations.scoring import DEFAULT, Score, is_constant, score
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, silenced
from rhomu.readers.measurements import Measurements, System, measured
from rhomu.text import files, formats
from rhomu.text.progress import progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Methods: TypeAlias = MethodLike | Iterable[MethodLike]
# By the label in the ranking. None is the default.
Candidates: TypeAlias = dict[str, PropertyMethod | None]
_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".txt": "table", ".html": "html"}
_MOST_UNDETERMINED = 4  # parameters that a note names


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Ranking):
    """Methods ranked on measurements, from `compare`. It prints as the ranking over all systems.

    Examples
    --------
    >>> rhomu.compare(rhomu.dataset("noureddini-oils"), ["lund", "linear"])
    system  property  method ...
    all     density   linear ...
    all     density   lund ...
    """

    def plot(self, kind: str | None = None, methods: Iterable[str] | None = None) -> Figure:
        """The measurements beside the methods, with their deviations.

        Parameters
        ----------
        kind
            "T", "x", "excess", "parity" or "ternary". By default it is what suits each system.
        methods
            Which to draw. By default they are rhomu's default, thermo's, and the best of the rest.

        Returns
        -------
        matplotlib.figure.Figure
            It is not shown or saved.

        Raises
        ------
        RhomuError
            If matplotlib is not installed, or that kind suits no system.

        Examples
        --------
        >>> figure = rhomu.compare(rhomu.dataset("noureddini-oils"), "lund").plot("parity")
        >>> figure.axes[0].get_ylabel()
        'calculated'
        """
        from rhomu.figures.plots import figure

        return figure(self, kind, methods)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the ranking, a report or the plot.

        Parameters
        ----------
        path
            Its suffix decides: a table (.csv, .json, .md, .tex, .txt), a report (.html) or the plot (.png, .svg, .pdf).

        Raises
        ------
        RhomuError
            If that would overwrite the measurements, or a file of another kind.

        Examples
        --------
        >>> rhomu.compare(rhomu.dataset("noureddini-oils"), "lund").save("ranking.csv")
        """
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


def _named(methods: Methods) -> Candidates:
    is_several = isinstance(methods, Iterable) and not isinstance(methods, str)
    found: Candidates = {}
    for method in cast("Iterable[MethodLike]", methods if is_several else [methods]):
        strategy = None
        label = DEFAULT
        if method != DEFAULT:
            strategy = registry.method(method)
            label = strategy.name
            if strategy.has_parameters():
                label += " (yours)"
        if label in found:
            label += f" {len(found) + 1}"
        found[label] = strategy
    if not found:
        raise RhomuError(f"methods is {quoted(methods)}. Name at least one, or leave it out for all.")
    return found


def _candidates(system: System) -> Candidates:
    found: Candidates = {}
    if not is_constant(system):  # the default for a constant is the table that the measurements come from
        found[DEFAULT] = None
    for strategy in registry.ranked(system.method_property, late=not is_constant(system)):
        if strategy.automatic and system.suits(strategy):
            found[strategy.name] = strategy
    return found


def _fits(system: System, data: Measurements) -> Iterator[Score]:
    from rhomu.study.fitting import fit_system, fittable

    for strategy in progress(fittable(), f"fitting {formats.printable(system.name)}", unit="method"):
        if not system.suits(strategy):
            continue
        label = f"{strategy.name} (fit)"
        try:
            with silenced(DataWarning):
                result = fit_system(strategy, system, data)
        except NotApplicable as error:
            yield Score(system, label, None, note=error.reason)
            continue
        note = f"parameters: {len(result.si_intervals)}"
        if result.undetermined:
            note += f"; undetermined: {', '.join(result.undetermined[:_MOST_UNDETERMINED])}"
        found = score(system, label, result.method)
        yield replace(found, fitted=True, cross_validated=result.cross_validated_aad, note=note)


def _place_in_ranking(found: Score) -> tuple[bool, float]:
    """Those that miss points come after the rest, and those that do not apply come last."""
    misses_points = found.n < NEARLY_ALL * found.system.count
    if not found.n:
        return misses_points, math.inf
    return misses_points, found.merit


def compare(data: Measurements, methods: Methods | None = None, *, fit: bool = False) -> Comparison:
    """Rank methods on measurements.

    Parameters
    ----------
    data
        From `read_measurements` or `dataset`.
    methods
        Names, methods or fits. "default" is rhomu's choice for each liquid. By default all that apply are ranked.
    fit
        Whether to fit the methods that have parameters too. Those are ranked by their cross-validated deviation.

    Returns
    -------
    Comparison
        A method that does not apply to a system is listed with the reason.

    Raises
    ------
    RhomuError
        If a method is not known.

    Examples
    --------
    >>> ranking = rhomu.compare(rhomu.dataset("noureddini-acids"), ["default", "rackett"])
    >>> sorted(ranking.to_pandas(overall=True)["method"])
    ['default', 'rackett']
    """
    named = None if methods is None else _named(methods)
    scores = []
    for system in progress(measured(data).systems, "comparing", unit="system"):
        candidates = progress((named or _candidates(system)).items(), "scoring", unit="method")
        own = [score(system, label, strategy) for label, strategy in candidates]
        if fit:
            own += _fits(system, data)
        scores += sorted(own, key=_place_in_ranking)
    return Comparison(data, tuple(scores))
