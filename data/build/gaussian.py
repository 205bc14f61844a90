"""Gaussian processes over liquids and over pairs, with a length scale for each feature."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, sparse

from rhomu.equations.arrays import Array, Indices
from rhomu.equations.kernel import distances, matern, pair_kernel
from robust import student_weights

_MOST_FOR_TUNING = 2200
_STEPS = 22


@dataclass(frozen=True)
class Posterior:
    weights: Array
    left_out: Array  # each target as the others predict it
    noise: Array


def _inverse(matrix: Array) -> tuple[Array, float]:
    """With half the log-determinant."""
    factor = linalg.cholesky(matrix, lower=True, check_finite=False)
    half_log = float(np.log(np.diag(factor)).sum())
    lower = linalg.lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    return lower + np.tril(lower, -1).T, half_log


def posterior(kernel: Array, y: Array, noise: Array) -> Posterior:
    """Targets that their neighbours contradict get more noise, so that a wrong series does not spread."""
    used = noise
    for _ in range(3):
        inverse = _inverse(kernel + np.diag(used**2))[0]
        weights, precision = inverse @ y, np.diag(inverse)
        errors, own = weights / precision, np.maximum(1 / precision - used**2, 0) + noise**2
        last, used = used, np.sqrt(noise**2 + own * np.maximum(0.6 / student_weights(errors / own**0.5) - 1, 0))
    return Posterior(weights, y - errors, last)


def _evidence(kernel: Array, y: Array, variance: Array) -> tuple[float, Array]:
    """The negative log-likelihood, and its derivative by the kernel."""
    inverse, half_log = _inverse(kernel + np.diag(variance))
    weights = inverse @ y
    return float(half_log + y @ weights / 2), (inverse - np.outer(weights, weights)) / 2


def _by_scales(by_kernel: Array, apart: Array, scaled: Array) -> Array:
    """Carry a derivative by Matérn's kernel over to the logarithms of the scales."""
    inner = -(by_kernel + by_kernel.T) * np.exp(-apart)
    return np.asarray(inner.sum(axis=1) @ scaled**2 - np.sum(scaled * (inner @ scaled), axis=0))


def _tuned(objective: Callable[[Array], tuple[float, Array]], start: Array, centre: Array) -> Array:
    def penalised(logs: Array) -> tuple[float, Array]:
        value, gradient = objective(np.exp(logs))
        return value + np.sum((logs - centre) ** 2) / 3, gradient + (logs - centre) / 1.5

    bounds = list(zip(centre - 5, centre + 4, strict=True))
    return np.asarray(
        optimize.minimize(penalised, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": _STEPS}).x
    )


def typical_sizes(features: Array) -> Array:
    """A feature's spread, but not less than a quarter of its usual value where it is present."""
    # A group that none of these liquids has counts as one group per 100 cm³/mol usually does.
    present = (np.abs(features).sum(axis=0) + 1) / ((features != 0).sum(axis=0) + 1)
    return np.asarray(
        np.maximum(np.maximum(features.std(axis=0), present / 4 * ((features == 0).mean(axis=0) > 0.3)), 1e-3)
    )


def _for_tuning(noise: Array) -> Indices:
    shuffled = np.random.default_rng(0).permutation(len(noise))
    return shuffled[np.argsort(noise[shuffled] > np.quantile(noise, 0.25) * 2, kind="stable")[:_MOST_FOR_TUNING]]


@dataclass(frozen=True)
class LiquidProcess:
    scales: Array
    mean: float
    linear: Array
    weights: Array
    left_out: Array


def fit_liquids(features: Array, y: Array, noise: Array) -> LiquidProcess:
    """Matérn's kernel plus a linear trend."""
    sizes, centre, level, unit = typical_sizes(features), features.mean(axis=0), np.median(y), y.std()
    z, y, noise = (features - centre) / sizes, (y - level) / unit, noise / unit

    def parts(p: Array, rows: Indices) -> tuple[Array, Array, Array]:
        apart = distances(z[rows] * p[3:], z[rows] * p[3:])
        return apart, p[0] * matern(apart), p[1] * (z[rows] @ z[rows].T + 100)

    def objective(p: Array) -> tuple[float, Array]:
        apart, smooth, trend = parts(p, chosen)
        value, slope = _evidence(smooth + trend, y[chosen], tuning_noise**2 + p[2])
        amplitudes = [np.sum(slope * smooth), np.sum(slope * trend), np.trace(slope) * p[2]]
        return value, np.append(amplitudes, _by_scales(slope * p[0], apart, z[chosen] * p[3:]))

    chosen, logs = _for_tuning(noise), np.log([0.5, 0.003, 0.005, *[0.1] * z.shape[1]])
    prior = logs
    for _ in range(2):
        p = np.exp(logs)
        robust = posterior(np.add(*parts(p, chosen)[1:]), y[chosen], np.sqrt(noise[chosen] ** 2 + p[2])).noise
        tuning_noise = np.sqrt(np.maximum(robust**2 - p[2], 0))
        logs = _tuned(objective, logs, prior)
    p = np.exp(logs)
    found = posterior(np.add(*parts(p, np.arange(len(y)))[1:]), y, np.sqrt(noise**2 + p[2]))
    linear = unit * p[1] * (z.T @ found.weights) / sizes
    mean = level + unit * p[1] * 100 * found.weights.sum() - centre @ linear
    return LiquidProcess(p[3:] / sizes, mean, linear, unit * p[0] * found.weights, level + unit * found.left_out)


def corners(alike: Array, pairs: Indices) -> list[Array]:
    """The kernels ac, ad, bc and bd between all pairs (a, b) and (c, d)."""
    return [alike[pairs[:, row]][:, pairs[:, column]] for row in (0, 1) for column in (0, 1)]


def tune_pairs(features: Array, pairs: Indices, y: Array, noise: Array) -> tuple[Array, Array, float]:
    """The scales of the features, the weights of pair_kernel, and the scatter that no feature explains."""
    sizes, chosen = typical_sizes(features), _for_tuning(noise)
    z, pairs, y, noise = (features - features.mean(axis=0)) / sizes, pairs[chosen], y[chosen], noise[chosen]
    rows = np.arange(len(pairs))
    picks = [sparse.csr_matrix((np.ones(len(rows)), (pairs[:, n], rows)), (len(z), len(rows))) for n in (0, 1)]

    def objective(p: Array) -> tuple[float, Array]:
        apart = distances(z * p[4:], z * p[4:])
        ac, ad, bc, bd = corners(matern(apart), pairs)
        value, slope = _evidence(pair_kernel(ac, ad, bc, bd, p, False), y, tuning_noise**2 + p[3])
        contrast = ac - ad - bc + bd
        amplitudes = [np.vdot(slope, part) for part in (contrast**2, ac * bd + ad * bc, ac + ad + bc + bd)]
        by_liquids = np.zeros_like(apart)
        for row, column, sign, partner in ((0, 0, 1, bd), (0, 1, -1, bc), (1, 0, -1, ad), (1, 1, 1, ac)):
            by_corner = slope * (2 * sign * p[0] * contrast + p[1] * partner + p[2])
            by_liquids += (picks[column] @ (picks[row] @ by_corner).T).T
        return value, np.append(p[:4] * [*amplitudes, np.trace(slope)], _by_scales(by_liquids, apart, z * p[4:]))

    logs = prior = np.log([0.5, 0.1, 0.02, 0.005, *[0.1] * z.shape[1]])
    for _ in range(2):
        p = np.exp(logs)
        ac, ad, bc, bd = corners(matern(distances(z * p[4:], z * p[4:])), pairs)
        kernel = pair_kernel(ac, ad, bc, bd, p, False)
        tuning_noise = np.sqrt(np.maximum(posterior(kernel, y, np.sqrt(noise**2 + p[3])).noise ** 2 - p[3], 0))
        logs = _tuned(objective, logs, prior)
    p = np.exp(logs)
    return p[4:] / sizes, p[:3], float(p[3] ** 0.5)
