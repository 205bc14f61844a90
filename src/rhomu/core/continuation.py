"""rhomu's correlations as a solver needs them: a finite value at any state, and few warnings."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import TypeAlias

import numpy as np

from rhomu.core.correlation import RANGE_SLACK, Correlation
from rhomu.core.curve import MOST_P_LEFT_OUT
from rhomu.core.fast_paths import MODERATE_P, NearAmbient, near_ambient, unwrapped
from rhomu.equations.arrays import Array, Span, Values, clipped
from rhomu.equations.constants import ATMOSPHERE, PA_PER_MPA
from rhomu.errors import NotApplicable, RangeWarning, RhomuError, is_silenced, silenced, warn

MoleFractions: TypeAlias = Sequence[float]

# A curve is tried at this many temperatures, from 2 % above its lower limit to 1 % below its upper one.
_TRIALS = 400
_COLDEST_TRIAL = 2.0  # K
_HOTTEST_TRIAL = 1500.0  # K
# The polynomial for moderate pressures is fitted between these temperatures in K, where most streams are.
_USUAL_STREAMS = (273.0, 450.0)
# A solver's pressure is held between these, in Pa.
_LOWEST_P = 1.0
_HIGHEST_P = 1e9
_SLOPE_STEP = 1e-3  # K
_RETREAT = 2.0  # K: the step back from a temperature at which a mixture has no value


def _attempt(function: Callable[..., Values], *arguments: object) -> float:
    """NaN where an equation has no value."""
    try:
        value = function(*arguments)
    except (ArithmeticError, ValueError):
        return math.nan
    if isinstance(value, float) and 0.0 < value < math.inf:
        return float(value)
    return math.nan


class Notices:
    """A simulation passes through many states, so it is told of each liquid once, and of only so many."""

    most = 8

    def __init__(self) -> None:
        self.said: set[str] = set()

    def muted(self) -> AbstractContextManager[None]:
        """For states that the user did not ask for. Nothing is said inside, and no liquid's one notice is used up."""
        return silenced(RangeWarning)

    def say(self, subject: str, message: str) -> None:
        """Warn, unless this subject, or too many others, had their warning."""
        if is_silenced(RangeWarning) or subject in self.said or len(self.said) >= self.most:
            return
        self.said.add(subject)
        if len(self.said) == self.most:
            ending = "No more such warnings follow."
        else:
            ending = "This is said once."
        warn(f"{message} A solver may only have passed through there. {ending}", RangeWarning)


NOTICES = Notices()


class Continued:
    """The correlation itself wherever it is sound. Beyond that, ln(value) keeps its slope and then levels off.

    Its methods take kelvin and pascal, and for a mixture its mole fractions last. They give SI floats.

    Parameters
    ----------
    correlation
        What is continued.
    *typical
        For a mixture, the mole fractions at which to find where it is sound.

    Raises
    ------
    NotApplicable
        If it gives no plausible value at any temperature.
    """

    def __init__(self, correlation: Correlation, *typical: MoleFractions) -> None:
        self.correlation = correlation
        self.function = correlation.curve.function
        self.warned = False
        self._of_float = unwrapped(self.function)
        low, high = correlation.curve.T_range
        self.low = low - RANGE_SLACK
        self.high = high + RANGE_SLACK
        self.coldest, self.hottest = self._sound_range(*typical)

    def _sound_range(self, *typical: MoleFractions) -> Span:
        """Of the stretches of plausible values, the one that covers most of the curve's own range."""
        lower_limit, upper_limit = self.correlation.curve.T_limits
        grid = np.linspace(max(1.02 * lower_limit, _COLDEST_TRIAL), min(0.99 * upper_limit, _HOTTEST_TRIAL), _TRIALS)
        with np.errstate(all="ignore"):
            values = np.broadcast_to(self.function(grid, *typical), grid.shape)
        least, most = self.correlation.property.plausible
        sound = np.flatnonzero((values > least) & (values < most))
        if not len(sound):
            raise NotApplicable(f"{self.correlation.method!r} gives no value that is typical of a liquid")
        stretches = np.split(grid[sound], np.flatnonzero(np.diff(sound) > 1) + 1)

        def coverage(T: Array) -> tuple[int, int]:
            return int(np.sum((T >= self.low) & (T <= self.high))), len(T)

        best = max(stretches, key=coverage)
        return float(best[0]), float(best[-1])

    def value(self, T: float, *zs: MoleFractions) -> float:
        """The value at the reference pressure."""
        if self.coldest <= T <= self.hottest:
            if not zs:  # a pure liquid's curve was tried here already
                return float(self.function(T))
            value = _attempt(self.function, T, *zs)
            if value > 0:
                return value
        if math.isnan(T):
            return math.nan
        return self._extended(T, *zs)

    def check(self, T: float, *zs: MoleFractions) -> None:
        """Warn, once, of a state outside the range."""
        if self.warned:
            return
        curve = self.correlation.curve
        if T < self.low or T > self.high or (curve.inside and not curve.inside(T, *zs)):
            low, high = curve.T_range
            self._warn(f"at {T:.5g} K", curve.inside_note or f"the range is {low:.5g} to {high:.5g} K")

    def at(self, T: float, P: float | None) -> float:
        """A pure liquid's value."""
        if self.coldest <= T <= self.hottest:
            value = self._of_float(T)
        else:
            value = self.value(T)
        if P is None:
            return float(value)
        shortcut = self._near_ambient
        if ATMOSPHERE <= P <= MODERATE_P and shortcut.low <= T <= shortcut.high:
            return float(value * shortcut.factor(T, P))
        return float(value * self.pressure_factor(T, P))

    @cached_property
    def _near_ambient(self) -> NearAmbient:
        if not self.correlation._strategy.self_contained:
            return NearAmbient()
        usual_low, usual_high = _USUAL_STREAMS
        low = max(self.low + RANGE_SLACK, self.coldest, usual_low)
        high = min(self.high, self.hottest, usual_high)
        tolerance = 1e-6 * self.correlation.property.tolerances.continuation
        return near_ambient(self.correlation.compression, (low, high), tolerance)

    def pressure_factor(self, T: float, P: float | None, *zs: MoleFractions) -> float:
        """The value at P over that at the reference pressure."""
        if P == ATMOSPHERE or P is None:
            return 1.0
        compression = self.correlation.compression
        _, highest = compression.P_range
        if P > highest and not self.warned:
            why = compression.note
            if compression.is_known:
                why = f"the range is up to {highest / PA_PER_MPA:g} MPa, by {compression.note}"
            self._warn(f"at {P / PA_PER_MPA:.4g} MPa", why)
        if not (self.coldest <= T <= self._hottest_compressible and _LOWEST_P <= P <= MOST_P_LEFT_OUT):
            T = clipped(T, self.coldest, self._hottest_compressible)
            P = clipped(float(P), _LOWEST_P, min(compression.P_limit, _HIGHEST_P))
        factor = _attempt(compression.factor, T, float(P), *zs)
        return factor if factor > 0 else 1.0

    def smooth_pressure_factor(self, T: float, P: float, *zs: MoleFractions) -> float:
        """The same for derivatives: without the kink at the vapour pressure."""
        compression = self.correlation.compression
        T = clipped(T, self.coldest, self._hottest_compressible)
        factor = _attempt(compression.smooth_factor, T, min(float(P), compression.P_limit, _HIGHEST_P), *zs)
        if factor > 0:
            return factor
        return self.pressure_factor(T, P, *zs)

    @cached_property
    def _hottest_compressible(self) -> float:
        return min(self.hottest, self.correlation.compression.runs_away * self.correlation.curve.Tc)

    def _extended(self, T: float, *zs: MoleFractions) -> float:
        """ln(value/at_edge) = limit tanh[slope (T - edge)/limit], from the last temperature that has a value."""
        edge = clipped(T, self.coldest, self.hottest)
        middle = (max(self.low, self.coldest) + min(self.high, self.hottest)) / 2
        inward = math.copysign(1.0, middle - edge)
        limit = self.correlation.property.tolerances.continuation
        with np.errstate(all="ignore"):
            # A mixture's equation may end sooner at this composition than at the typical one.
            for _ in range(_TRIALS):
                at_edge = _attempt(self.function, edge, *zs)
                just_inside = _attempt(self.function, edge + _SLOPE_STEP * inward, *zs)
                if at_edge > 0 and just_inside > 0:
                    slope = math.log(just_inside / at_edge) / (_SLOPE_STEP * inward)
                    return at_edge * math.exp(limit * math.tanh(slope * (T - edge) / limit))
                edge += _RETREAT * inward
        raise RhomuError(
            f"{self.correlation.method!r} has no value for {self.correlation.liquid.name} at this composition. "
            "Attach another method."
        )

    def _warn(self, where: str, why: str) -> None:
        if is_silenced(RangeWarning):
            return
        self.warned = True
        name = self.correlation.liquid.name
        NOTICES.say(name, f"The {self.correlation.property} of {name} was extrapolated {where} ({why}).")
