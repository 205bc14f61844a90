"""rhomu's correlations as a solver needs them: a finite value at any state, and few warnings."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property

import numpy as np

from rhomu.core.correlation import Correlation
from rhomu.core.fast_paths import MODERATE_P, NearAmbient, near_ambient, unwrapped
from rhomu.equations.arrays import Values
from rhomu.equations.constants import ATMOSPHERE
from rhomu.errors import NotApplicable, RangeWarning, RhomuError, is_silenced, silenced, warn

Zs = Sequence[float]


def _attempt(function: Callable[..., Values], *arguments: object) -> float:
    """NaN where an equation has no value."""
    try:
        value = function(*arguments)
    except (ArithmeticError, ValueError):
        return math.nan
    return float(value) if isinstance(value, float) and 0.0 < value < math.inf else math.nan


class Notices:
    """A simulation passes through many states, so it is told of each liquid once, and of only so many."""

    most = 8

    def __init__(self) -> None:
        self.said: set[str] = set()

    def muted(self) -> AbstractContextManager[None]:
        """For states that the user did not ask for. Nothing is said inside, and no liquid's one notice is used up."""
        return silenced(RangeWarning)

    def say(self, subject: str, message: str) -> None:
        if is_silenced(RangeWarning):
            return
        if subject not in self.said and len(self.said) < self.most:
            self.said.add(subject)
            last = " No more such warnings follow." if len(self.said) == self.most else " This is said once."
            warn(f"{message} A solver may only have passed through there.{last}", RangeWarning)


NOTICES = Notices()


class Continued:
    """The correlation itself wherever it is sound. Beyond that, ln(value) keeps its slope and then levels off."""

    def __init__(self, correlation: Correlation, *typical: Zs) -> None:
        self.correlation, self.function, self.warned = correlation, correlation.curve.function, False
        curve, (least, most) = correlation.curve, correlation.property.plausible
        self._of_float = unwrapped(self.function)
        grid = np.linspace(max(1.02 * curve.T_limits[0], 2.0), min(0.99 * curve.T_limits[1], 1500.0), 400)
        with np.errstate(all="ignore"):
            values = np.broadcast_to(self.function(grid, *typical), grid.shape)
        sound = np.flatnonzero((values > least) & (values < most))
        if not len(sound):
            raise NotApplicable(f"{correlation.method!r} gives no value that is typical of a liquid")
        self.low, self.high = curve.T_range[0] - 0.2, curve.T_range[1] + 0.2
        runs = np.split(sound, np.flatnonzero(np.diff(sound) > 1) + 1)
        run = max(runs, key=lambda run: (np.sum((grid[run] >= self.low) & (grid[run] <= self.high)), len(run)))
        self.coldest, self.hottest = float(grid[run[0]]), float(grid[run[-1]])

    def value(self, T: float, *zs: Zs) -> float:
        if self.coldest <= T <= self.hottest:
            if not zs:  # a pure liquid's curve was tried here already
                return float(self.function(T))
            if (value := _attempt(self.function, T, *zs)) > 0:
                return value
        return self._extended(T, *zs) if T == T else math.nan

    def check(self, T: float, *zs: Zs) -> None:
        inside = self.correlation.curve.inside
        if not self.warned and (T < self.low or T > self.high or (inside and not inside(T, *zs))):
            low, high = self.correlation.curve.T_range
            self._warn(f"at {T:.5g} K", self.correlation.curve.inside_note or f"the range is {low:.5g} to {high:.5g} K")

    def at(self, T: float, P: float | None) -> float:
        """A pure liquid's value."""
        value = self._of_float(T) if self.coldest <= T <= self.hottest else self.value(T)
        if P is None:
            return float(value)
        quick = self._near_ambient
        if ATMOSPHERE <= P <= MODERATE_P and quick.low <= T <= quick.high:
            return float(value * quick.factor(T, P))
        return float(value * self.pressure_factor(T, P))

    @cached_property
    def _near_ambient(self) -> NearAmbient:
        if not self.correlation._strategy.self_contained:
            return NearAmbient()
        T_range = (max(self.low + 0.2, self.coldest, 273.0), min(self.high, self.hottest, 450.0))
        tolerance = 1e-6 * self.correlation.property.tolerances.continuation
        return near_ambient(self.correlation.compression, T_range, tolerance)

    def pressure_factor(self, T: float, P: float | None, *zs: Zs) -> float:
        if P == ATMOSPHERE or P is None:
            return 1.0
        compression = self.correlation.compression
        if P > compression.P_range[1] and not self.warned:
            self._warn(
                f"at {P / 1e6:.4g} MPa",
                f"the range is up to {compression.P_range[1] / 1e6:g} MPa, by {compression.note}"
                if compression.is_known
                else compression.note,
            )
        if not (self.coldest <= T <= self._compressible and 1.0 <= P <= 1e6):
            T, P = min(max(T, self.coldest), self._compressible), min(max(float(P), 1.0), compression.P_limit, 1e9)
        factor = _attempt(compression.factor, T, float(P), *zs)
        return factor if factor > 0 else 1.0

    def smooth_pressure_factor(self, T: float, P: float, *zs: Zs) -> float:
        """For derivatives: without the kink at the vapour pressure."""
        compression = self.correlation.compression
        T = min(max(T, self.coldest), self._compressible)
        factor = _attempt(compression.smooth_factor, T, min(float(P), compression.P_limit, 1e9), *zs)
        return factor if factor > 0 else self.pressure_factor(T, P, *zs)

    @cached_property
    def _compressible(self) -> float:
        return min(self.hottest, self.correlation.compression.runs_away * self.correlation.curve.T_limits[1])

    def _extended(self, T: float, *zs: Zs) -> float:
        edge = min(max(T, self.coldest), self.hottest)
        inward = math.copysign(1.0, (max(self.low, self.coldest) + min(self.high, self.hottest)) / 2 - edge)
        with np.errstate(all="ignore"):
            # A mixture's equation may end sooner at this composition than at the typical one.
            for _ in range(400):
                at_edge, within = (_attempt(self.function, edge + step * inward, *zs) for step in (0.0, 1e-3))
                if at_edge > 0 and within > 0:
                    slope = math.log(within / at_edge) / (1e-3 * inward)
                    reach = self.correlation.property.tolerances.continuation
                    return at_edge * math.exp(reach * math.tanh(slope * (T - edge) / reach))
                edge += 2.0 * inward
        raise RhomuError(
            f"{self.correlation.method!r} has no value for {self.correlation.liquid.name} at this composition. "
            "Attach another method."
        )

    def _warn(self, where: str, why: str) -> None:
        if is_silenced(RangeWarning):
            return
        self.warned = True
        correlation = self.correlation
        name = correlation.liquid.name
        NOTICES.say(name, f"The {correlation.property} of {name} was extrapolated {where} ({why}).")
