"""Scores, ranked within each system and over all."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING

from rhomu.deviations.scoring import DEFAULT, Score
from rhomu.readers.measurements import Measurements, System
from rhomu.text import formats, notebook, words
from rhomu.text.formats import Record

if TYPE_CHECKING:
    import pandas as pd


# A method with values at fewer than this share of the points is ranked last. A judgement.
NEARLY_ALL = 0.95

_NONE_APPLIES = "No method applies. to_pandas() gives the reasons."


@dataclass(frozen=True, eq=False)
class Ranking:
    """Within each system the scores run from best to worst, and then come the methods that do not apply."""

    data: Measurements
    scores: tuple[Score, ...]

    def __repr__(self) -> str:
        return formats.render(self.rows(overall=True), "table") or _NONE_APPLIES

    def _repr_html_(self) -> str:
        rows = self.rows(overall=True)
        if rows:
            notes = ["AAD is the mean absolute deviation. to_pandas() has each system."]
        else:
            notes = [_NONE_APPLIES]
        return notebook.captioned(f"Methods on {self.data.name}", rows, notes)

    def rows(self, overall: bool = False) -> list[Record]:
        """The ranking as plain data.

        Parameters
        ----------
        overall
            Whether to give a row for each method over all systems, in place of one for each system and method.

        Returns
        -------
        list of dict
            With the mean absolute deviation (AAD), the bias and the largest deviation, all in per cent.

        Examples
        --------
        >>> rhomu.compare(rhomu.dataset("noureddini-oils"), ["lund", "linear"]).rows(overall=True)[0]["method"]
        'linear'
        """
        if overall:
            rows = self._overall()
        else:
            rows = list(map(_row, self.scores))
        return _without_columns(rows, _unused_columns(self.scores))

    def to_pandas(self, overall: bool = False) -> pd.DataFrame:
        """The ranking as a table.

        Parameters
        ----------
        overall
            As for `rows`.

        Returns
        -------
        DataFrame
            With those rows.

        Examples
        --------
        >>> len(rhomu.compare(rhomu.dataset("noureddini-oils"), ["lund", "linear"]).to_pandas())
        14
        """
        import pandas as pd

        return pd.DataFrame(self.rows(overall))

    def by_system(self) -> dict[System, list[Score]]:
        """The scores, grouped.

        Returns
        -------
        dict
            For each system, its scores from best to worst.
        """
        grouped = defaultdict(list)
        for score in self.scores:
            grouped[score.system].append(score)
        return grouped

    def _overall(self) -> list[Record]:
        points: Counter[str] = Counter()
        for system in self.data.systems:
            points[system.property] += system.count
        rows = []
        for property, count in points.items():
            of_property = [score for score in self.scores if score.n and score.system.property == property]
            rows += [_row(total) | {"system": "all"} for total in _ranked_totals(of_property, count)]
        return rows


def _ranked_totals(scores: Sequence[Score], points: int) -> list[Score]:
    """One for each method. Those that miss points come last, since their figures do not compare."""
    by_method = defaultdict(list)
    for score in scores:
        by_method[score.method].append(score)
    totals = sorted((_total(own, points) for own in by_method.values()), key=attrgetter("merit"))
    complete = [total for total in totals if total.n >= NEARLY_ALL * points]
    return complete + [total for total in totals if total.n < NEARLY_ALL * points]


def _total(scores: Sequence[Score], points: int) -> Score:
    """One method's means over all of its points."""
    n = sum(score.n for score in scores)
    return Score(
        system=scores[0].system,
        method=scores[0].method,
        strategy=None,
        n=n,
        aad=sum(score.aad * score.n for score in scores) / n,
        bias=sum(score.bias * score.n for score in scores) / n,
        largest=max((score.largest for score in scores), key=abs),
        outside=sum(score.outside for score in scores),
        fitted=any(score.fitted for score in scores),
        cross_validated=sum(score.cross_validated * score.n for score in scores) / n,
        note=f"on {n} of {points} points" if n < points else "",
    )


def _unused_columns(scores: Sequence[Score]) -> set[str]:
    if all(math.isnan(score.cross_validated) for score in scores):
        return {"CV AAD [%]"}
    return set()


def _without_columns(rows: list[Record], columns: set[str]) -> list[Record]:
    for column in columns:
        rows = formats.without_column(rows, column)
    return rows


def system_rows(scores: list[Score]) -> tuple[list[Record], list[str]]:
    """One system's table, and a line for each reason why methods do not apply."""
    rows = [_row(score) for score in scores if score.n]
    refused = defaultdict(list)
    for score in scores:
        if not score.n:
            refused[score.note].append(score.method)
    reasons = [f"{', '.join(methods)}: {reason}" for reason, methods in refused.items()]
    return _without_columns(rows, {"system", "property", *_unused_columns(scores)}), reasons


def _row(score: Score) -> Record:
    notes = [score.note]
    if score.method == DEFAULT:
        notes.append(score.system.phase_note)
    return {
        "system": score.system.name,
        "property": score.system.property,
        "method": score.method,
        "n": score.n,
        "AAD [%]": score.aad,
        "CV AAD [%]": score.cross_validated,
        "bias [%]": score.bias,
        "largest [%]": score.largest,
        "out of range": score.outside,
        "fitted to these data": score.fitted,
        "note": words.joined(notes),
    }
