"""Walther's slope of a petroleum oil from its density and one viscosity."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from output import Settings, cell, write
from rhomu.bank.petroleum import SLOPES, datasheet_viscosity, slope_spread, slope_terms
from rhomu.chemistry.datasheet import Datasheet
from rhomu.equations.arrays import Array
from rhomu.equations.petroleum import (
    T15,
    T60F,
    USUAL_SLOPE,
    density_of_api_gravity,
    from_walther_scale,
    table_density,
    walther_scale,
)

_ABOVE_POUR_POINT, _LEAST_SPAN, _FOLDS = 10.0, 8.0, 10


def _pairs(folder: Path) -> pd.DataFrame:
    """Each two viscosities of one oil, in both orders. Only oils with a known pour point count."""
    raw, found = pd.read_csv(folder / "petroleum.csv.gz"), []
    for oil, rows in raw.groupby("oil_id"):
        measured, api = rows.dropna(subset="density_kg_m3"), rows["API"].iloc[0]
        densities = tuple(zip(measured["T_K"], measured["density_kg_m3"], strict=True))[:1] or (
            (T60F, density_of_api_gravity(api)),
        )
        if not np.isfinite(densities[0][1]):
            continue
        at_15, expansivity = Datasheet(densities).density_line
        nu = (1e-6 * rows["kinematic_viscosity_mm2_s"]).fillna(
            1e-3 * rows["viscosity_mPa_s"] / table_density(rows["T_K"], at_15, expansivity)
        )
        points = (
            nu[(nu > 3e-7) & (rows["T_K"] >= rows["pour_point_K"] + _ABOVE_POUR_POINT)].groupby(rows["T_K"]).median()
        )
        for (T, known), (other_T, wanted) in itertools.permutations(points.items(), 2):
            if abs(T - other_T) >= _LEAST_SPAN:
                found.append({"oil": oil, "at_15": at_15, "T": T, "known": known, "other_T": other_T, "wanted": wanted})
    return pd.DataFrame(found)


def fit_petroleum(folder: Path, measurements: Path, checks: Settings) -> None:
    pairs = _pairs(measurements)
    T, known, other_T, wanted = (pairs[name].to_numpy() for name in ("T", "known", "other_T", "wanted"))
    terms = np.array([slope_terms(*each) for each in zip(pairs["at_15"], T, known, strict=True)])
    apart = np.log10(other_T / T)
    slopes = (walther_scale(known) - walther_scale(wanted)) / apart
    oil = pairs.groupby("oil").ngroup().to_numpy()
    doubt = np.array([slope_spread(*each) for each in zip(pairs["at_15"], T, known, other_T, strict=True)])

    def fitted(kept: NDArray[np.bool_]) -> Array:
        """Close to the least absolute deviations, since wax gives the slopes long tails."""
        misses = np.ones(len(T))
        for _ in range(30):
            weighted = terms[kept].T / (np.bincount(oil)[oil] * np.maximum(misses, 0.1) * (1 + misses))[kept]
            found = np.linalg.solve(
                weighted @ terms[kept] + np.eye(terms.shape[1]), weighted @ (slopes[kept] - USUAL_SLOPE)
            )
            misses = np.abs(terms @ found + USUAL_SLOPE - slopes)
        return np.asarray(found + USUAL_SLOPE * np.eye(len(found))[0])

    left_out = np.zeros(len(T))
    for fold in range(_FOLDS):
        left_out[oil % _FOLDS == fold] = np.clip(terms[oil % _FOLDS == fold] @ fitted(oil % _FOLDS != fold), *SLOPES)
    spread = np.quantile(np.abs(left_out - slopes) / doubt, 0.9) / 2
    write(
        folder,
        "petroleum-slope",
        "Walther's B as a sum over slope_terms of bank/petroleum.py.",
        [{"name": "B", "coefficients": fitted(oil >= 0), "uncertainty": cell(spread, 2)}],
        "Fitted by rhomu (data/build/build.py) to NOAA's ADIOS oil database, and the sources that it names.",
    )
    errors, usual = (
        np.abs(from_walther_scale(walther_scale(known) - B * apart) / wanted - 1) for B in (left_out, USUAL_SLOPE)
    )
    covered = []
    for row, error in zip(pairs.itertuples(), errors, strict=True):
        uncertainty = datasheet_viscosity(Datasheet(((T15, row.at_15),), ((row.T, row.known),)), "").uncertainty
        covered.append(bool(uncertainty and error <= 2 * uncertainty(np.array(row.other_T))))
    figures = [
        oil.max() + 1,
        *(
            100 * median
            for each in (errors, usual)
            for median in (np.median(each), pd.Series(each).groupby(oil).mean().median())
        ),
        100 * np.mean(covered),
    ]
    checks.set(
        "petroleum oils from one viscosity, left out in ten folds: oils, "
        "median error in % over points and over oils, both again with one slope for all, % within 2u",
        figures,
    )
