"""Linear regressions, which give a fit its starting values."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rhomu.equations.arrays import NEXT_TO_NOTHING, Array, Values, least_squares


class Regression(NamedTuple):
    """A target that is a weighted sum of columns. A column may be one number."""

    columns: Sequence[Values]
    target: Values

    def coefficients(self) -> Array:
        """The weights, by least squares."""
        design = self._design()
        scale = np.abs(design).max(axis=0) + NEXT_TO_NOTHING  # so that columns of very different size all count
        return np.asarray(least_squares(design / scale, self.target) / scale)

    def named(self, names: Iterable[str]) -> dict[str, float]:
        """The weights, under these names."""
        return dict(zip(names, self.coefficients(), strict=True))

    def sum_of_squares(self) -> float:
        """What the best weights leave."""
        return float(np.sum((self._design() @ self.coefficients() - self.target) ** 2))

    def _design(self) -> Array:
        *columns, _ = np.broadcast_arrays(*self.columns, self.target)
        return np.stack(columns, axis=-1)


def scanned(candidates: Iterable[float], regression: Callable[[float], Regression]) -> tuple[float, Array]:
    """For an equation that is linear but for one parameter: its best value among these, and the weights with it."""

    def misfit(candidate: float) -> float:
        return regression(candidate).sum_of_squares()

    best = min(candidates, key=misfit)
    return best, regression(best).coefficients()
