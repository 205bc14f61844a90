"""Linear least squares with a prior, an offset for each source, and heavy tails on both offsets and points."""

from dataclasses import dataclass

import numpy as np

from rhomu.equations.arrays import Array, Mask, Values

_DEGREES = 3.0
# The scales shrink step by step, so that the fit settles on the majority rather than on the nearest series.
_ANNEALING = (30, 10, 5, 3, 2, 1.4, 1, 1, 1, 1)


@dataclass(frozen=True)
class Solution:
    coefficients: Array
    covariance: Array
    offsets: Array
    trusted: Mask  # by point: neither it nor its source is an outlier


def student_weights(residuals: Array) -> Array:
    return (_DEGREES + 1) / (_DEGREES + residuals**2)


def solve(
    terms: Array, y: Array, noise: Array, prior: tuple[Array, Array], shifts: Array, shift_scale: Array
) -> Solution:
    """`shifts` has a column for each offset, and `shift_scale` says how large each is expected to be."""
    mean, spread = prior
    design = np.hstack([terms * spread, shifts * shift_scale]) / noise[:, None]
    target, count = (y - terms @ mean) / noise, len(mean)
    point_weights, precision = np.ones(len(y)), np.ones(design.shape[1])
    for slack in _ANNEALING:
        normal = design.T @ (design * point_weights[:, None]) + np.diag(precision)
        scaled = np.linalg.solve(normal, design.T @ (point_weights * target))
        residuals = target - design @ scaled
        point_weights = np.minimum(student_weights(residuals / slack), 1.0)
        precision[count:] = np.minimum(student_weights(scaled[count:] / slack), 1.0)
    covariance = np.linalg.inv(normal)[:count, :count] * np.outer(spread, spread)
    trusted = (np.abs(residuals) < 8) & (np.abs(shifts) @ (np.abs(scaled[count:]) > 10) < 0.5)
    return Solution(mean + scaled[:count] * spread, covariance, scaled[count:] * shift_scale, trusted)


def ridge(terms: Array, y: Array, noise: Array, spread: Values) -> Array:
    """A robust regression whose coefficients are expected within `spread` of zero."""
    spread = np.broadcast_to(spread, terms.shape[1])
    return solve(terms, y, noise, (0 * spread, spread), np.zeros((len(y), 0)), np.zeros(0)).coefficients


def covering_factor(errors: Array, spreads: Values, weights: Array | None = None) -> float:
    """The factor on `spreads` with which twice the result covers 95 % of the errors."""
    ratios = np.abs(errors) / spreads
    order = np.argsort(ratios)
    share = np.cumsum(np.ones(len(order)) if weights is None else weights[order])
    return float(ratios[order][np.searchsorted(share, 0.95 * share[-1])] / 2)
