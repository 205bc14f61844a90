"""The kernel of the Gaussian processes that predict from structure."""

import numpy as np

from rhomu.equations.arrays import Array


def distances(a: Array, b: Array, squares_of_b: Array | None = None) -> Array:
    """Euclidean distances between the rows of two matrices. The squared lengths of b's rows may be given."""
    squared = a @ b.T
    squared *= -2
    squared += (a * a).sum(axis=1)[:, None]
    squared += (b * b).sum(axis=1) if squares_of_b is None else squares_of_b
    return np.sqrt(np.maximum(squared, 0, out=squared), out=squared)


def matern(distance: Array) -> Array:
    """Matérn's kernel of order 3/2."""
    return (1 + distance) * np.exp(-distance)


def pair_kernel(ac: Array, ad: Array, bc: Array, bd: Array, weights: Array, mirrored: bool) -> Array:
    """How alike the pairs (a, b) and (c, d) are, from the kernels of their liquids.

    It is the same when a and b change places, or with `mirrored` changes sign. The contrast vanishes where a is b.
    """
    contrast = ac - ad - bc + bd
    if mirrored:
        return np.asarray(weights[1] * (ac * bd - ad * bc) + weights[2] * contrast)
    return np.asarray(weights[0] * contrast**2 + weights[1] * (ac * bd + ad * bc) + weights[2] * (ac + ad + bc + bd))
