"""Judging the reference equations on measurements: their uncertainties, and those that are plainly off.

The limits are judgements.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from output import cell
from point_table import MEASURED, component_of, is_ambient, is_of, is_pure
from pure.coolprop_fluids import reference_fluids
from pure.fit_reference import write_reference
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.core import bundled
from robust import covering_factor
from series import FAR_OFF

_HIGHEST_TR = 0.8
_HIGH_PRESSURE = 5e6  # Pa
_FEWEST_PAPERS = 3
_MANY_PAPERS = 15  # with more, their 95th percentile is known
_80TH_PERCENTILE = 1.3  # in standard deviations, of a normal error's size
_WORSE_AWAY_FROM_ROOM = 1.3
# The result stays within these multiples of the typical value.
_LEAST = 1 / 5
_MOST = 2
# An equation is passed over if so many sources lie further than FAR_OFF from it, and on the same side.
_FEWEST_SOURCES = 3


def _seen(errors: pd.Series, sources: pd.Series, typical: float, factor: float = 1.0) -> float:
    """The standard uncertainty that these papers show, or the typical one if they are too few."""
    by_paper = errors.groupby(sources).median()
    if len(by_paper) < _FEWEST_PAPERS:
        return typical
    if len(by_paper) > _MANY_PAPERS:
        seen = covering_factor(by_paper.to_numpy(), 1.0)
    else:
        seen = by_paper.quantile(0.8) / _80TH_PERCENTILE
    return float(np.clip(seen * factor, _LEAST * typical, _MOST * typical))


def _calibrated(row: bundled.Row, property: FittedProperty, points: pd.DataFrame) -> list[float]:
    correlation = component_of(row["key"]).correlation(property, "reference")
    points = points[points["T"] < _HIGHEST_TR * correlation.curve.Tc]
    if row["pressure"]:
        P = points["P"].to_numpy()
    else:
        points = points[is_ambient(points)]
        P = None
    errors = (correlation.at(points["T"].to_numpy(), P) / points["value"] - 1).abs()
    ambient = errors[is_ambient(points)]
    compressed = errors[points["P"] > _HIGH_PRESSURE]
    near_room, elsewhere, by_pressure = row.floats("uncertainty")
    return [
        _seen(ambient, points["source"], near_room),
        _seen(ambient, points["source"], elsewhere, _WORSE_AWAY_FROM_ROOM),
        _seen(compressed, points["source"], by_pressure),
    ]


def _objection(key: str, property: FittedProperty, points: pd.DataFrame) -> str:
    """Why the equation should not be the default, or "". Papers have the last word, and else handbooks."""
    correlation = component_of(key).correlation(property, "reference")
    curve = correlation.curve
    points = points[is_ambient(points) & points["T"].between(curve.T_min, _HIGHEST_TR * curve.Tc)]
    if points.empty:
        return ""
    errors = np.log(correlation.at(points["T"].to_numpy(), None) / points["value"])
    by_source = errors.groupby(points["source"]).median()
    by_paper = errors[points["quality"].isin(MEASURED)].groupby(points["source"]).median()
    bias = by_paper.median() if len(by_paper) else by_source.median()
    agreeing = int(np.sum(np.sign(bias) * by_source > FAR_OFF[property]))
    if abs(bias) <= FAR_OFF[property] or agreeing < _FEWEST_SOURCES:
        return ""
    side = "above" if bias > 0 else "below"
    return f"it lies about {100 * abs(np.expm1(bias)):.0f} % {side} {agreeing} other sources"


def calibrate_reference(folder: Path, data: pd.DataFrame) -> None:
    """Where several papers measured a fluid, their distance from its equation stands in for a typical uncertainty."""
    others = data[is_pure(data) & (data["quality"] != "reference") & data["key1"].isin(reference_fluids())]
    for property in fitted_properties():
        rows = []
        for row in bundled.rows(f"reference-{property}"):
            revised = dict(row)
            if "Water" not in reference_fluids()[row["key"]]:  # its equations are better than any one paper
                points = others[(others["key1"] == row["key"]) & is_of(others, property)]
                measured = points[points["quality"].isin(MEASURED)]
                revised["uncertainty"] = cell(_calibrated(row, property, measured), 2)
                revised["objection"] = _objection(row["key"], property, points)
            rows.append(revised)
        write_reference(folder, property, rows)
