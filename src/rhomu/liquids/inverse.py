"""The temperature at which a liquid has a given value."""

import numpy as np

from rhomu.core.correlation import Correlation
from rhomu.core.units import KINDS, numbers
from rhomu.equations.arrays import Values
from rhomu.equations.roots import bisected
from rhomu.errors import RhomuError

_STEPS = 500
# How many kelvin beyond a curve's range to look.
_COLDER, _HOTTER = 60.0, 200.0


def _celsius(T: float) -> str:
    return f"{T - 273.15:.4g} °C"


def temperature_of(
    correlation: Correlation, targets: Values, P: Values | None, over: Correlation | None, kind: str
) -> Values:
    """`over` is the density, for a kinematic viscosity. A solution within the range wins over one beyond it."""

    def value(T: Values) -> Values:
        return correlation.evaluate(T, P)[0] / (over.evaluate(T, P)[0] if over else 1.0)

    (low, high), (coldest, hottest) = correlation.curve.T_range, correlation.curve.T_limits
    low = max(low - _COLDER, 0.7 * low, coldest + 1)
    grid = np.linspace(low, min(high + _HOTTER, 0.995 * hottest, low + 1000), _STEPS)
    try:
        shape = np.broadcast_shapes(np.shape(targets), np.shape(value(grid[0])))
    except ValueError:
        raise RhomuError(
            "The arrays of values, P and fractions do not broadcast together. Give them one length."
        ) from None
    # By whether they are in range: how many steps of the grid hold a solution, and the first and the last of them.
    counts, first, last = (np.zeros((2, *shape), int) for _ in range(3))
    column = grid.reshape(-1, *[1] * np.ndim(value(grid[0])))
    values, inside = np.asarray(value(column)), np.asarray(correlation.evaluate(column, P)[1])
    for step in range(_STEPS - 1):
        crossed = ((values[step] < targets) & (values[step + 1] >= targets)) | (
            (values[step] > targets) & (values[step + 1] <= targets)
        )
        within = inside[step] | inside[step + 1]
        for side, found in enumerate((crossed & ~within, crossed & within)) if crossed.any() else ():
            first[side], last[side] = (
                np.where(found & (counts[side] == 0), step, first[side]),
                np.where(found, step, last[side]),
            )
            counts[side] += found
    count, earliest, latest = (np.where(counts[1] > 0, each[1], each[0]) for each in (counts, first, last))
    solutions = bisected(value, targets, grid[earliest], grid[earliest + 1])
    if np.any(wrong := (count != 1) & ~np.isnan(targets) & ~np.isnan(values).all(axis=0)):
        index = tuple(np.argwhere(wrong)[0])
        subject = f"the {kind.replace('_', ' ')} {np.broadcast_to(targets, shape)[index]:.6g} {KINDS[kind].printed}"
        if count[index]:
            both = (
                f"{_celsius(solutions[index])} and "
                f"{_celsius(bisected(value, targets, grid[latest], grid[latest + 1])[index])}"
            )
            raise RhomuError(
                f"{correlation.liquid.name} has {subject} at two temperatures, {both}. Use the one that you mean."
            )
        span = (
            f"From {_celsius(grid[0])} to {_celsius(grid[-1])} it lies between {np.nanmin(values):.6g} and "
            f"{np.nanmax(values):.6g}"
        )
        raise RhomuError(
            f"At no temperature does {correlation.liquid.name} have {subject}. {span}. Check the value and its unit."
        )
    result: Values = numbers(np.where(count == 1, solutions, np.nan))
    return result
