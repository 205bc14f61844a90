"""The temperature at which a liquid has a given value: a grid finds the step that holds it, and bisection the rest."""

from dataclasses import dataclass

import numpy as np

from rhomu.core.correlation import Correlation, quiet_value
from rhomu.core.curve import Curve
from rhomu.core.units import KINDS, numbers
from rhomu.equations.arrays import Array, Indices, Mask, Values
from rhomu.equations.constants import ZERO_CELSIUS
from rhomu.equations.roots import bisected
from rhomu.errors import RhomuError

_GRID_POINTS = 500
# The grid goes this many kelvin beyond a curve's range, and is at most this wide. All are judgements.
_COLDER = 60.0
_HOTTER = 200.0
_WIDEST = 1000.0


@dataclass
class _Crossings:
    """For each target: how many steps of the grid hold a solution, and the first and the last of them."""

    count: Indices
    first: Indices
    last: Indices

    @classmethod
    def none(cls, shape: tuple[int, ...]) -> "_Crossings":
        return cls(np.zeros(shape, int), np.zeros(shape, int), np.zeros(shape, int))

    def add(self, step: int, found: Mask) -> None:
        self.first = np.where(found & (self.count == 0), step, self.first)
        self.last = np.where(found, step, self.last)
        self.count = np.where(found, self.count + 1, self.count)


def _celsius(T: float) -> str:
    return f"{T - ZERO_CELSIUS:.4g} °C"


def _grid(curve: Curve) -> Array:
    coldest, Tc = curve.T_limits
    low = max(curve.T_min - _COLDER, 0.7 * curve.T_min, coldest + 1)
    high = min(curve.T_max + _HOTTER, 0.995 * Tc, low + _WIDEST)
    return np.linspace(low, high, _GRID_POINTS)


def _crossings(values: Array, in_range: Mask, targets: Values, shape: tuple[int, ...]) -> _Crossings:
    """Those within the curve's range, or for a target that has none there, those beyond it."""
    within = _Crossings.none(shape)
    beyond = _Crossings.none(shape)
    for step in range(_GRID_POINTS - 1):
        rises_through = (values[step] < targets) & (values[step + 1] >= targets)
        falls_through = (values[step] > targets) & (values[step + 1] <= targets)
        crossed = rises_through | falls_through
        if crossed.any():
            is_within = in_range[step] | in_range[step + 1]
            within.add(step, crossed & is_within)
            beyond.add(step, crossed & ~is_within)
    has_one_within = within.count > 0
    return _Crossings(
        count=np.where(has_one_within, within.count, beyond.count),
        first=np.where(has_one_within, within.first, beyond.first),
        last=np.where(has_one_within, within.last, beyond.last),
    )


def temperature_of(
    correlation: Correlation, targets: Values, P: Values | None, density: Correlation | None, kind: str
) -> Values:
    """In kelvin. For a kinematic viscosity, the correlation's value is divided by `density`."""

    def value_at(T: Values) -> Values:
        value = quiet_value(correlation, T, P)
        if density:
            return value / quiet_value(density, T, P)
        return value

    grid = _grid(correlation.curve)
    state_shape = np.shape(value_at(grid[0]))  # that of P and the fractions
    try:
        shape = np.broadcast_shapes(np.shape(targets), state_shape)
    except ValueError:
        raise RhomuError(
            "The arrays of values, P and fractions do not broadcast together. Give them one length."
        ) from None
    column = grid.reshape(-1, *[1] * len(state_shape))
    values = np.asarray(value_at(column))
    _, in_range = correlation.evaluate(column, P)
    found = _crossings(values, np.asarray(in_range), targets, shape)
    solutions = bisected(value_at, targets, grid[found.first], grid[found.first + 1])

    was_given_as_nan = np.isnan(targets) | np.isnan(values).all(axis=0)
    has_no_single_answer = (found.count != 1) & ~was_given_as_nan
    if not np.any(has_no_single_answer):
        result: Values = numbers(np.where(found.count == 1, solutions, np.nan))
        return result

    index = tuple(np.argwhere(has_no_single_answer)[0])
    name = correlation.liquid.name
    subject = f"the {kind.replace('_', ' ')} {np.broadcast_to(targets, shape)[index]:.6g} {KINDS[kind].printed}"
    if found.count[index]:
        hottest = bisected(value_at, targets, grid[found.last], grid[found.last + 1])
        both = f"{_celsius(solutions[index])} and {_celsius(hottest[index])}"
        raise RhomuError(f"{name} has {subject} at two temperatures, {both}. Use the one that you mean.")
    raise RhomuError(
        f"At no temperature does {name} have {subject}. From {_celsius(grid[0])} to {_celsius(grid[-1])} it lies "
        f"between {np.nanmin(values):.6g} and {np.nanmax(values):.6g}. Check the value and its unit."
    )
