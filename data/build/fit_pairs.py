"""The bank of pairs, and the Gaussian process that predicts the pairs that it lacks."""

from pathlib import Path

import numpy as np
import pandas as pd

from fit_similar import has_features
from gaussian import corners, posterior, tune_pairs
from output import cell, rounded, sparse, write
from pair_series import PairSeries, pair_series
from rhomu import Component, NotApplicable
from rhomu.bank.pairs import MARGIN, PREDICTED, SCALES, TRAITS, may_not_mix, spread_terms, traits
from rhomu.core.properties import Property
from rhomu.equations import curves
from rhomu.equations.elementary import Values
from rhomu.equations.kernel import distances, matern, pair_kernel
from robust import Solution, covering_factor, ridge
from sources import IDENTITIES

_TERMS = sum(curves.EXCESS_ORDERS)
# The variance of each predicted term, beside that of the first.
_VARIANCES = (1.0, 0.3, 0.1, 0.05)


def _has_traits(key: str) -> bool:
    try:
        return has_features(key) and bool(np.isfinite(traits(Component(IDENTITIES[key]))).all())
    except NotApplicable:
        return False


def _gap(series: PairSeries, kept: Values) -> tuple[float, ...]:
    """The mole fractions between which nothing was measured, if that is most of the range or they may not mix."""
    order = np.argsort(series.x[kept])
    x, phi = (np.concatenate([[0], column[kept][order], [1]]) for column in (series.x, series.phi))
    widest = np.argmax(np.diff(phi))
    limit = 0.35 if may_not_mix(*(IDENTITIES[key] for key in series.keys)) else 0.6
    return (x[widest], x[widest + 1]) if np.diff(phi)[widest] > limit else ()


def _learn(
    property: Property, teachers: list[tuple[PairSeries, Solution]], liquids: list[str]
) -> tuple[dict[str, object], Values, Values]:
    """The model's row, and by pair its weights and its terms as the other pairs predict them."""
    matrix = np.array([rounded(traits(Component(IDENTITIES[key]))) for key in liquids])
    position = {key: index for index, key in enumerate(liquids)}
    pairs = np.array([[position[key] for key in series.keys] for series, _ in teachers])
    terms = np.array([first.coefficients[list(PREDICTED)] for _, first in teachers]) / SCALES[property]
    deviations = (
        np.array([np.sqrt(np.diag(first.covariance))[list(PREDICTED)] for _, first in teachers]) / SCALES[property]
    )
    y, noise = np.arcsinh(terms), deviations / np.hypot(1, terms)
    scales, mixing, scatter = tune_pairs(matrix, pairs, y[:, 0], noise[:, 0])
    alike = matern(distances(matrix * scales, matrix * scales))
    ac, ad, bc, bd = corners(alike, pairs)
    weights, left_out = np.zeros_like(y), np.zeros_like(y)
    for column, (mirrored, variance) in enumerate(zip(PREDICTED.values(), _VARIANCES, strict=True)):
        kernel = variance * pair_kernel(ac, ad, bc, bd, mixing, mirrored)
        # A term that the data do not fix has shrunk to zero, which says nothing about it.
        vague = np.where(noise[:, column] > 0.35 * variance**0.5, 5.0, 1.0)
        found = posterior(kernel, y[:, column], np.hypot(noise[:, column] * vague, scatter))
        weights[:, column], left_out[:, column] = variance * found.weights, found.left_out
    nearest = (np.maximum(ac * bd, ad * bc) - 2 * np.eye(len(y))).max(axis=1)
    depends = spread_terms(left_out[:, 0], nearest, alike[pairs[:, 0], pairs[:, 1]])
    predicted = SCALES[property] * np.sinh(left_out)
    errors = np.linalg.norm((predicted - SCALES[property] * terms)[:, :2] * [1, 0.4], axis=1) / 4
    spread = ridge(depends, np.log(errors + 1e-9), np.ones(len(y)), 10.0)
    spread[0] += np.log(covering_factor(errors, np.exp(depends @ spread)))
    row = {"property": property, "pairs": len(y), "left-out median": np.median(errors), "spread": spread}
    return row | {"kernel": cell(mixing, 8), "scales": cell(scales, 8)}, weights, predicted


def _row(series: PairSeries, found: Solution, weights: Values) -> dict[str, object] | None:
    kept = found.trusted
    if not (kept & (series.x > 0) & (series.x < 1)).any() or kept.mean() < 0.3:
        return None
    T = series.T[kept]
    misses = (series.excess - curves.excess_terms(series.phi, 1 - series.phi, series.T) @ found.coefficients)[kept]
    middle = curves.excess_terms(0.5, 0.5, T.mean())
    spread, gap = np.hypot(np.sqrt(middle @ found.covariance @ middle), np.abs(misses).mean()), _gap(series, kept)
    digits = 6 if series.property == "density" else 4
    return {
        "pair": " + ".join(series.keys),
        "coefficients": cell(np.trim_zeros(found.coefficients.round(digits), "b"), 5),
        "range": [round(T.min() - MARGIN), round(T.max() + MARGIN)],
        "gap": cell(gap, 4),
        "uncertainty": cell([spread, np.hypot(spread, SCALES[series.property] / 3) if gap else 0], 2),
        "points": int(kept.sum()),
        "scatter": cell(np.abs(misses * series.slope[kept]).mean(), 2),
        "sources": "|".join(sorted(set(series.source[kept]))),
        "weights": cell(weights, 6),
    }


def fit_pairs(folder: Path, data: pd.DataFrame) -> None:
    models, liquids = [], set()
    for property in SCALES:
        firsts = [(series, series.fit(np.zeros(_TERMS))) for series in pair_series(data, property)]
        teachers = [
            (series, first)
            for series, first in firsts
            if all(map(_has_traits, series.keys)) and _row(series, first, []) and not _gap(series, first.trusted)
        ]
        own = sorted({key for series, _ in teachers for key in series.keys})
        model, weights, predicted = _learn(property, teachers, own)
        taught = {series.keys: index for index, (series, _) in enumerate(teachers)}
        rows: list[dict[str, object] | None] = []
        for series, first in firsts:
            if (index := taught.get(series.keys)) is None:
                rows.append(_row(series, first, []))
                continue
            mean = np.zeros(_TERMS)
            mean[list(PREDICTED)] = predicted[index]
            rows.append(_row(series, series.fit(mean), weights[index]) or _row(series, first, weights[index]))
        about = (
            f"Excess terms of the {property} of pairs, in the form of equations/curves.py.\n"
            "`range` is in K, `gap` holds mole "
            "fractions of the first liquid between which nothing was measured,\n"
            "and `weights` serve the prediction of other pairs."
        )
        write(folder, f"bank-pairs-{property}", about, [row for row in rows if row])
        models.append(model)
        liquids |= set(own)
    write(folder, "pair-models", "Gaussian processes for methods/pairs.py, by property.", models)
    listed = [{"key": key, "traits": sparse(traits(Component(IDENTITIES[key]))[-TRAITS:])} for key in sorted(liquids)]
    write(folder, "pair-liquids", "The traits of the liquids in those pairs, beside their features.", listed)
