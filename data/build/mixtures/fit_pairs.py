"""The bank of pairs, and the Gaussian process that predicts the pairs that it lacks."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaussian import corners, posterior, tune_pairs
from mixtures.pair_series import PairSeries, pair_series
from output import cell, rounded, sparse, write
from rhomu import Component, NotApplicable
from rhomu.bank import similarity
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.mixtures.pairs import MARGIN, PREDICTED, TRAITS, may_not_mix, model_for, spread_terms, traits
from rhomu.equations import pair_excess
from rhomu.equations.arrays import Array, Mask
from rhomu.equations.kernel import distances, matern, pair_kernel
from rhomu.properties import DENSITY, VISCOSITY
from robust import Solution, covering_factor, ridge
from sources import IDENTITIES

# No pair has a larger excess. Such a series has a slip of unit, or the wrong liquid.
_WILD = {DENSITY: 0.14, VISCOSITY: 0.95}
_TERMS = sum(pair_excess.EXCESS_ORDERS)
# The variance of each predicted term, beside that of the first.
_VARIANCES = (1.0, 0.3, 0.1, 0.05)


def _has_traits(key: str, kind: str) -> bool:
    try:
        return (kind == "salts" or key in similarity.known()[0]) and bool(
            np.isfinite(traits(Component(IDENTITIES[key]), kind)).all()
        )
    except NotApplicable:
        return False


def _gap(series: PairSeries, kept: Mask) -> tuple[float, ...]:
    """The mole fractions between which nothing was measured, if that is most of the range or they may not mix."""
    if "eutectic" in series.quality:
        return ()
    order = np.argsort(series.x[kept])
    x, phi = (np.concatenate([[0], column[kept][order], [1]]) for column in (series.x, series.phi))
    widest = np.argmax(np.diff(phi))
    limit = 0.35 if may_not_mix(*(IDENTITIES[key] for key in series.keys)) else 0.6
    return (x[widest], x[widest + 1]) if np.diff(phi)[widest] > limit else ()


def _learn(
    property: FittedProperty, kind: str, teachers: list[tuple[PairSeries, Solution]], liquids: list[str]
) -> tuple[dict[str, object], Array, Array]:
    """The model's row, and by pair its weights and its terms as the other pairs predict them."""
    matrix = np.array([rounded(traits(Component(IDENTITIES[key]), kind)) for key in liquids])
    position = {key: index for index, key in enumerate(liquids)}
    pairs = np.array([[position[key] for key in series.keys] for series, _ in teachers])
    terms = np.array([first.coefficients[list(PREDICTED)] for _, first in teachers]) / property.excess.usual
    deviations = (
        np.array([np.sqrt(np.diag(first.covariance))[list(PREDICTED)] for _, first in teachers]) / property.excess.usual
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
    predicted = property.excess.usual * np.sinh(left_out)
    errors = np.linalg.norm((predicted - property.excess.usual * terms)[:, :2] * [1, 0.4], axis=1) / 4
    spread = ridge(depends, np.log(errors + 1e-9), np.ones(len(y)), 10.0)
    spread[0] += np.log(covering_factor(errors, np.exp(depends @ spread)))
    row = {"model": f"{property} of {kind}", "pairs": len(y), "left-out median": np.median(errors), "spread": spread}
    return row | {"kernel": cell(mixing, 8), "scales": cell(scales, 8)}, weights, predicted


def _row(series: PairSeries, found: Solution, weights: ArrayLike, teaches: str = "") -> dict[str, object] | None:
    kept = found.trusted
    if not (kept & (series.x > 0) & (series.x < 1)).any() or kept.mean() < 0.3:
        return None
    T, phi = series.T[kept], np.linspace(0, 1, 41)
    if np.abs(pair_excess.excess_terms(phi, 1 - phi, T.mean()) @ found.coefficients).max() > _WILD[series.property]:
        return None
    misses = (series.excess - pair_excess.excess_terms(series.phi, 1 - series.phi, series.T) @ found.coefficients)[kept]
    middle = pair_excess.excess_terms(0.5, 0.5, T.mean())
    spread, gap = np.hypot(np.sqrt(middle @ found.covariance @ middle), np.abs(misses).mean()), _gap(series, kept)
    digits = 4 if series.property is VISCOSITY else 6
    return {
        "pair": " + ".join(series.keys),
        "coefficients": cell(np.trim_zeros(found.coefficients.round(digits), "b"), 5),
        "range": [round(T.min() - MARGIN), round(T.max() + MARGIN)],
        "gap": cell(gap, 4),
        "uncertainty": cell([spread, np.hypot(spread, series.property.excess.usual / 3) if gap else 0], 2),
        "points": int(kept.sum()),
        "scatter": cell(np.abs(misses * series.slope[kept]).mean(), 2),
        "sources": "|".join(sorted(set(series.source[kept]))),
        "teaches": teaches,
        "weights": cell(weights, 6),
    }


def _teaches(series: PairSeries, first: Solution, kind: str) -> bool:
    """Few pairs with a salt are measured over their whole range, so there it is enough that the first term is known."""
    if model_for(*(IDENTITIES[key] for key in series.keys)) != kind or not _row(series, first, []):
        return False
    if kind != "salts" and set(series.quality) == {"eutectic"}:  # bank/mixtures/eutectics.py predicts these
        return False
    is_known = kind == "salts" and float(np.max(series.phi * (1 - series.phi))) > 0.15
    return all(_has_traits(key, kind) for key in series.keys) and (is_known or not _gap(series, first.trusted))


def fit_pairs(folder: Path, data: pd.DataFrame) -> None:
    models = []
    liquids: dict[str, set[str]] = {"liquids": set(), "salts": set()}
    for property in fitted_properties():
        firsts = [(series, series.fit(np.zeros(_TERMS))) for series in pair_series(data, property)]
        rows = {series.keys: _row(series, first, []) for series, first in firsts}
        for kind, listed in liquids.items():
            teachers = [(series, first) for series, first in firsts if _teaches(series, first, kind)]
            own = sorted({key for series, _ in teachers for key in series.keys})
            model, weights, predicted = _learn(property, kind, teachers, own)
            for (series, first), its_weights, terms in zip(teachers, weights, predicted, strict=True):
                mean = np.zeros(_TERMS)
                mean[list(PREDICTED)] = terms
                rows[series.keys] = _row(series, series.fit(mean), its_weights, kind) or _row(
                    series, first, its_weights, kind
                )
            models.append(model)
            listed.update(own)
        about = (
            f"Excess terms of the {property} of pairs, in the form of equations/curves.py.\n"
            "`range` is in K, `gap` holds mole fractions of the first liquid between which nothing was measured,\n"
            "and `weights` serve the prediction of other pairs."
        )
        write(folder, f"bank-pairs-{property}", about, filter(None, rows.values()))
    write(folder, "pair-models", "Gaussian processes for bank/mixtures/pairs.py.", models)
    for kind, listed in liquids.items():
        vectors = {key: traits(Component(IDENTITIES[key]), kind).copy() for key in sorted(listed)}
        for vector in vectors.values() if kind == "liquids" else ():
            vector[:-TRAITS] = 0  # they are in similar-liquids already
        write(
            folder,
            f"pair-{kind}",
            "The traits of the liquids in those pairs, as position:value.",
            [{"key": k, "traits": sparse(v)} for k, v in vectors.items()],
        )
