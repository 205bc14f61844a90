"""thermo's functions of scalars, for arrays."""

import math
from collections.abc import Callable

import numpy as np

from rhomu.plugin import Array, Values

# Longer arrays are interpolated, by a Chebyshev series of the lowest degree that is exact at a sample.
_LONGEST_LOOP = 2000
_DEGREES = (7, 12, 20, 40)
_SAMPLE_SIZE = 61
_EXACT = 1e-10  # relative


def elementwise(function: Callable[..., float | None], *arguments: Values) -> Values:
    """The function at each element. Where thermo fails it gives None or a complex number, which become NaN."""

    def at_one_point(*values: float) -> float:
        if math.isnan(sum(values)):
            return math.nan
        result = function(*values)
        if isinstance(result, float) and result > 0:
            return result
        return math.nan

    if all(np.ndim(argument) == 0 for argument in arguments):
        return at_one_point(*map(float, arguments))
    arrays = np.broadcast_arrays(*arguments)
    columns = [array.ravel().tolist() for array in arrays]
    results = np.fromiter(map(at_one_point, *columns), dtype=float)
    return results.reshape(arrays[0].shape)


def of_temperature(function: Callable[[float], float | None], T: Values) -> Values:
    """The same for a function of T alone, which is fast for long arrays too."""
    if type(T) is float:
        result = function(T)
        if not isinstance(result, float):
            return math.nan
        return result
    if np.size(T) <= _LONGEST_LOOP:
        return elementwise(function, T)
    series = _series_of_logarithm(function, low=np.fmin.reduce(T, axis=None), high=np.fmax.reduce(T, axis=None))
    if series is not None:
        return np.asarray(np.exp(series(T)))
    distinct, places = np.unique(T, return_inverse=True)
    values = np.asarray(elementwise(function, distinct))
    return values[places].reshape(np.shape(T))


def _series_of_logarithm(
    function: Callable[[float], float | None], low: float, high: float
) -> np.polynomial.Chebyshev | None:
    """None where no series is exact."""
    if not -math.inf < low < high < math.inf:
        return None

    def logarithm(T: Array) -> Array:
        return np.asarray(np.log(elementwise(function, T)))

    sample = np.linspace(low, high, _SAMPLE_SIZE)
    exact = logarithm(sample)
    for degree in _DEGREES:
        series = np.polynomial.Chebyshev.interpolate(logarithm, degree, [low, high])
        if np.allclose(series(sample), exact, rtol=0, atol=_EXACT):
            return series
    return None
