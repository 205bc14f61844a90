"""Linear least squares with a prior, an offset for each source, and heavy tails on both offsets and points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rhomu.equations.arrays import Array, Mask, Values

# Judgements, not calibrated.
_DEGREES_OF_FREEDOM = 3.0  # of Student's distribution
# The scales shrink step by step, so that the fit settles on the majority rather than on the nearest series.
_ANNEALING = (30, 10, 5, 3, 2, 1.4, 1, 1, 1, 1)
# An outlier lies so many standard deviations off.
_OUTLYING_POINT = 8
_OUTLYING_SOURCE = 10
# A point belongs to an outlying source where that offset acts on it with this share or more.
_SHARE_OF_OFFSET = 0.5

# A spread this small holds a coefficient at its expected value.
FIXED = 1e-9


class Prior(NamedTuple):
    """What each coefficient is expected to be, and its standard deviation about that."""

    mean: Array
    spread: Array


def about_zero(spread: Array) -> Prior:
    """The prior of coefficients that are expected to vanish."""
    return Prior(np.zeros_like(spread), spread)


@dataclass(frozen=True)
class Solution:
    """The result of `solve`."""

    coefficients: Array
    covariance: Array
    offsets: Array
    trusted: Mask  # by point: neither it nor its source is an outlier

    @property
    def deviations(self) -> Array:
        """The standard deviation of each coefficient."""
        return np.asarray(np.sqrt(np.diag(self.covariance)))


def student_weights(residuals: Array) -> Array:
    """The weights with which least squares fits Student's distribution. Residuals are in standard deviations."""
    return (_DEGREES_OF_FREEDOM + 1) / (_DEGREES_OF_FREEDOM + residuals**2)


def solve(
    terms: Array,
    y: Array,
    noise: Array,
    prior: tuple[Array, Array],
    shifts: Array | None = None,
    shift_scale: Values = 1.0,
) -> Solution:
    """Fit y = terms · coefficients + shifts · offsets, by iteratively reweighted least squares.

    `shifts` has a column for each offset, and `shift_scale` says how large each is expected to be.
    """
    if shifts is None:
        shifts = np.zeros((len(y), 0))
    mean, spread = prior
    count = len(mean)
    # In these scaled variables each unknown has a prior of 0 ± 1, and each point an error of 1.
    design = np.hstack([terms * spread, shifts * shift_scale]) / noise[:, None]
    target = (y - terms @ mean) / noise
    point_weights = np.ones(len(y))
    precision = np.ones(design.shape[1])
    for slack in _ANNEALING:
        normal = design.T @ (design * point_weights[:, None]) + np.diag(precision)
        scaled = np.linalg.solve(normal, design.T @ (point_weights * target))
        residuals = target - design @ scaled
        point_weights = np.minimum(student_weights(residuals / slack), 1.0)
        precision[count:] = np.minimum(student_weights(scaled[count:] / slack), 1.0)

    scaled_offsets = scaled[count:]
    is_outlying_source = np.abs(scaled_offsets) > _OUTLYING_SOURCE
    share_of_outlying = np.abs(shifts[:, is_outlying_source]).sum(axis=1)
    return Solution(
        coefficients=mean + scaled[:count] * spread,
        covariance=np.linalg.inv(normal)[:count, :count] * np.outer(spread, spread),
        offsets=scaled_offsets * shift_scale,
        trusted=(np.abs(residuals) < _OUTLYING_POINT) & (share_of_outlying < _SHARE_OF_OFFSET),
    )


def ridge(terms: Array, y: Array, noise: Array, spread: Values) -> Array:
    """A robust regression whose coefficients are expected within `spread` of zero."""
    spreads = np.broadcast_to(spread, terms.shape[1])
    return solve(terms, y, noise, about_zero(spreads)).coefficients


class Sources:
    """Which source each point is from."""

    def __init__(self, names: Array) -> None:
        _, self._which, self.sizes = np.unique(names, return_inverse=True, return_counts=True)
        # A column for each source, with 1 at its points.
        self.membership = np.eye(len(self.sizes))[self._which]

    def crowding(self, independent: int) -> Array:
        """A factor on each point's noise. A long series errs smoothly, so only so many of its points count in full."""
        return np.asarray(np.sqrt(np.maximum(self.sizes[self._which] / independent, 1)))

    def means(self, values: Array) -> Array:
        """The mean of each source's values."""
        return np.asarray(values @ self.membership / self.sizes)

    def pure_ends(self, phi: Array) -> Array:
        """Two shifts for each source: its own error in each pure liquid, which is not to end up in the excess."""
        return np.hstack([self.membership * phi[:, None], self.membership * (1 - phi)[:, None]])


def covering_factor(errors: Array, spreads: Values, weights: Array | None = None) -> float:
    """The factor on `spreads` with which twice the result covers 95 % of the errors."""
    if weights is None:
        weights = np.ones(len(errors))
    ratios = np.abs(errors) / spreads
    order = np.argsort(ratios)
    covered = np.cumsum(weights[order])
    at_95_percent = np.searchsorted(covered, 0.95 * covered[-1])
    return float(ratios[order][at_95_percent] / 2)
