"""The kernels of the Gaussian processes that predict from structure."""

import numpy as np

from rhomu.equations.arrays import Array


def distances(a: Array, b: Array, squares_of_b: Array | None = None) -> Array:
    """The Euclidean distance from each row of `a` to each row of `b`. The squared lengths of b's rows may be given."""
    if squares_of_b is None:
        squares_of_b = (b * b).sum(axis=1)
    # |a - b|² = |a|² - 2 a·b + |b|², in place since the matrices are large.
    squared = a @ b.T
    squared *= -2
    squared += (a * a).sum(axis=1)[:, None]
    squared += squares_of_b
    np.maximum(squared, 0, out=squared)
    return np.sqrt(squared, out=squared)


def matern(distance: Array) -> Array:
    """k = (1 + r) e^-r: how alike two liquids are, from 1 for the same one down to 0.

    Units: none. r is the distance between their scaled descriptors.
    Range: r ≥ 0.
    Source: Matérn's kernel of order 3/2.
    """
    return (1 + distance) * np.exp(-distance)


def pair_kernel(ac: Array, ad: Array, bc: Array, bd: Array, weights: Array, antisymmetric: bool) -> Array:
    """How alike the pairs (a, b) and (c, d) are, from the kernels k_ac, k_ad, k_bc and k_bd of their liquids.

    With the contrast κ = k_ac - k_ad - k_bc + k_bd, which vanishes where a is b, it is

        w0 κ² + w1 (k_ac k_bd + k_ad k_bc) + w2 (k_ac + k_ad + k_bc + k_bd).

    A term that changes sign when a and b change places has the `antisymmetric` one, w1 (k_ac k_bd - k_ad k_bc) + w2 κ.

    Units: none.
    Range: any two pairs.
    Source: rhomu's own form. data/build/mixtures/fit_pairs.py fits the weights.
    """
    of_contrast, of_matching, of_single = weights[:3]
    contrast = ac - ad - bc + bd
    if antisymmetric:
        return np.asarray(of_matching * (ac * bd - ad * bc) + of_single * contrast)
    matching = ac * bd + ad * bc
    return np.asarray(of_contrast * contrast**2 + of_matching * matching + of_single * (ac + ad + bc + bd))
