"""Scores, ranked within each system and over all."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rhomu.deviations.scoring import DEFAULT, Score
from rhomu.readers.measurements import Measurements, System
from rhomu.text import formats
from rhomu.text.formats import Record

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Ranking:
    """Within each system the scores run from best to worst, and then come the methods that do not apply."""

    data: Measurements
    scores: tuple[Score, ...]

    def __str__(self) -> str:
        return formats.render(self.rows(overall=True), "table") or "No method applies. to_pandas() gives the reasons."

    def rows(self, overall: bool = False) -> list[Record]:
        """The table as a list of dicts: by system, or over all of them."""
        rows = self._overall() if overall else [_row(each) for each in self.scores]
        if all(math.isnan(each.cross_validated) for each in self.scores):
            return [{column: value for column, value in row.items() if not column.startswith("CV")} for row in rows]
        return rows

    def to_pandas(self, overall: bool = False) -> pd.DataFrame:
        """A row for each system and method, or with `overall` for each method over all systems."""
        import pandas as pd

        return pd.DataFrame(self.rows(overall))

    def by_system(self) -> dict[System, list[Score]]:
        grouped = defaultdict(list)
        for each in self.scores:
            grouped[each.system].append(each)
        return grouped

    def _overall(self) -> list[Record]:
        """Means over all points. Methods that miss points come last, since their figures do not compare."""
        grouped, points = defaultdict(list), defaultdict[str, int](int)
        for system in self.data.systems:
            points[system.property] += len(system.value)
        for each in self.scores:
            if each.n:
                grouped[each.system.property, each.method].append(each)
        ranked: list[tuple[int, bool, float, int, Record]] = []
        for (property, method), scores in grouped.items():
            n = sum(each.n for each in scores)
            means = {
                a: sum(getattr(each, a) * each.n for each in scores) / n for a in ("aad", "bias", "cross_validated")
            }
            total = Score(
                scores[0].system, method, None, n, means["aad"], means["bias"], cross_validated=means["cross_validated"]
            )
            total = replace(
                total, largest=max((s.largest for s in scores), key=abs), outside=sum(s.outside for s in scores)
            )
            note = f"on {n} of {points[property]} points" * (n < points[property])
            row = _row(replace(total, fitted=any(s.fitted for s in scores), note=note)) | {"system": "all"}
            ranked.append((list(points).index(property), n < 0.95 * points[property], total.merit, len(ranked), row))
        return [entry[-1] for entry in sorted(ranked)]


def system_rows(scores: list[Score]) -> tuple[list[Record], list[str]]:
    """One system's table, and a line for each reason why methods do not apply."""
    dropped = {"system", "property", *(["CV AAD [%]"] * all(math.isnan(each.cross_validated) for each in scores))}
    refused = defaultdict(list)
    for each in scores:
        if not each.n:
            refused[each.note].append(each.method)
    rows = [
        {column: value for column, value in _row(each).items() if column not in dropped} for each in scores if each.n
    ]
    return rows, [f"{', '.join(methods)}: {reason}" for reason, methods in refused.items()]


def _row(each: Score) -> Record:
    return {
        "system": each.system.name,
        "property": each.system.property,
        "method": each.method,
        "n": each.n,
        "AAD [%]": each.aad,
        "CV AAD [%]": each.cross_validated,
        "bias [%]": each.bias,
        "largest [%]": each.largest,
        "out of range": each.outside,
        "fitted to these data": each.fitted,
        "note": "; ".join(filter(None, [each.note, each.system.phase_note if each.method == DEFAULT else ""])),
    }
