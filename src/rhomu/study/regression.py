"""Nonlinear least squares, with intervals and cross-validation."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from rhomu.equations.arrays import Array, Indices, Mask, Span
from rhomu.errors import NotApplicable
from rhomu.method_bases.models import Model, Parameter

# Up to this many points each is left out in turn. More are split into so many parts.
_LEAVE_ONE_OUT = 30
_PARTS = 10
# Directions that the data fix this much less than the best-fixed one count as not fixed at all.
_SINGULAR = 1e-8
# A parameter is unbounded if it has more than this share in such a direction.
_SHARE_OF_DIRECTION = 1e-5
# A relative change of the result that is more than rounding.
_NOTICEABLE = 1e-9
# A residual that is larger, or NaN, counts as this, so that the search turns back.
_WORST_RESIDUAL = 1e3
_DERIVATIVE_STEP = 1e-4
# A faint pull towards the start keeps a parameter that no point depends on where it is.
_PULL = 1e-9
# When the search stops: for the fit itself, and for each fit of the cross-validation, which starts from that.
_THOROUGH = {"ftol": 1e-12, "xtol": 1e-10, "max_nfev": 400}
_QUICK = {"ftol": 1e-5, "xtol": 1e-5, "max_nfev": 15}


@dataclass(frozen=True)
class Solution:
    """The parameters in SI with their 95 % intervals, and the deviations. The AADs are in per cent."""

    values: dict[str, float]
    intervals: dict[str, Span]
    undetermined: tuple[str, ...]
    aad: float
    cross_validated_aad: float
    cross_validated_rms: float  # relative


class _Together(NamedTuple):
    """Parameters that share no point, so that all their derivatives come from one evaluation."""

    members: Array  # 1 or 0, for each free parameter
    points: Array  # 1 or 0, for each point and parameter: whether that member acts on that point


class _Minimum(NamedTuple):
    point: Array
    slopes: Array  # of each scaled deviation, with each parameter in units of its step


@dataclass(frozen=True)
class Problem:
    """A model and its points. A `point` of the search holds the free parameters, the positive ones as logarithms."""

    model: Model
    T: Array
    x: list[Array]
    y: Array
    scales: Array  # what each deviation is divided by
    held: Mapping[str, float]
    P: Array | None = None  # for a model with its own effect of pressure

    def solve(self) -> Solution:
        """Fit, find the intervals, and cross-validate."""
        with np.errstate(all="ignore"):
            start = self._start()
            steps = self._steps(start)
            best, slopes = self._minimised(start, steps, np.ones(len(self.y), bool), _THOROUGH)
            deviations = self._calculated(best) / self.y - 1
            if not np.isfinite(deviations).all():
                raise NotApplicable("no parameters give a value at every point")
            left_out = self._left_out(best, steps, slopes) / self.y - 1
            half_widths = steps * self._half_widths(slopes, deviations * self.y / self.scales)
            lows = self._values(best - half_widths)
            highs = self._values(best + half_widths)
        left_out = np.where(np.isfinite(left_out), left_out, np.inf)
        with_widths = zip(self._free, best, half_widths, strict=True)
        return Solution(
            values={name: float(value) for name, value in self._values(best).items()},
            intervals={each.name: (float(lows[each.name]), float(highs[each.name])) for each in self._free},
            undetermined=tuple(each.name for each, value, width in with_widths if _is_vague(each, value, width)),
            aad=float(100 * np.abs(deviations).mean()),
            cross_validated_aad=float(100 * np.abs(left_out).mean()),
            cross_validated_rms=float(np.sqrt(np.mean(left_out**2))),
        )

    @cached_property
    def _free(self) -> list[Parameter]:
        return [parameter for parameter in self.model.parameters if parameter.name not in self.held]

    def _values(self, point: Array) -> dict[str, float]:
        """Every parameter, in the model's order."""
        values = dict(self.held)
        for parameter, value in zip(self._free, point, strict=True):
            if parameter.positive:
                values[parameter.name] = np.exp(value)
            else:
                values[parameter.name] = value
        return {parameter.name: values[parameter.name] for parameter in self.model.parameters}

    def _calculated(self, point: Array) -> Array:
        model = self.model
        values = self._values(point)
        x = self.x
        if model.one_row:  # each point takes the parameters of its own composition, all in one call
            by_row = np.reshape(list(values.values()), (len(model.rows), -1))
            x = list(np.array(model.rows)[self._row].T)
            model = model.one_row
            values = dict(zip((each.name for each in model.parameters), by_row[self._row].T, strict=True))
        calculated = np.broadcast_to(model.function(values, self.T, x), self.y.shape)
        if model.factor and self.P is not None:
            return np.asarray(calculated * model.factor(values, self.T, self.P, x))
        return calculated

    @cached_property
    def _row(self) -> Indices:
        """For each point, which of the model's compositions it has."""
        x_first = np.array(self.model.rows)[:, 0]
        return np.asarray(np.abs(self.x[0][:, None] - x_first).argmin(axis=1))

    def _points_of(self, parameter: Parameter) -> Mask:
        """Those that it acts on."""
        _, _, composition = parameter.name.partition("@")
        if not composition:
            return np.ones(len(self.y), bool)
        labels = [f"{x_first:.4f}" for x_first, *_ in self.model.rows]
        return np.asarray(self._row == labels.index(composition))

    @cached_property
    def _together(self) -> list[_Together]:
        """The same parameter at different compositions."""
        stems = [parameter.stem for parameter in self._free]
        acts_on = np.array(list(map(self._points_of, self._free)), dtype=float).T
        sets = [np.equal(stems, stem).astype(float) for stem in dict.fromkeys(stems)]
        return [_Together(members, acts_on * members) for members in sets]

    def _start(self) -> Array:
        try:
            guesses = self.model.start(self.T, self.x, self.y, self.held)
        except np.linalg.LinAlgError:
            raise NotApplicable("the fixed parameters allow no liquid at some points") from None
        start = np.zeros(len(self._free))
        for index, parameter in enumerate(self._free):
            if parameter.name in guesses:
                value = guesses[parameter.name]
            else:
                value = parameter.usual_value()
            start[index] = np.log(value) if parameter.positive else value
        if not np.isfinite(self._calculated(start)).all():
            raise NotApplicable("its equation allows no liquid at some points")
        return start

    def _steps(self, start: Array) -> Array:
        """For each parameter, the change that moves the result by about 1 %. It puts them all on one scale."""
        at_start = self._calculated(start)
        steps = np.ones(len(start))
        for index, unit in enumerate(np.eye(len(start))):
            for trial in np.geomspace(1e-16, 1e4, 11):
                effect = np.abs(self._calculated(start + unit * trial) / at_start - 1).max()
                if effect > _NOTICEABLE and start[index] + trial != start[index]:
                    steps[index] = 0.01 * trial / effect
                    break
        return steps

    def _minimised(self, start: Array, steps: Array, used: Mask, stopping: Mapping[str, float]) -> _Minimum:
        """By Levenberg and Marquardt's method, on the used points. It searches a shift from the start, in steps."""
        typical = np.median(self.y / self.scales)

        def residuals(shift: Array) -> Array:
            scaled = (self._calculated(start + shift * steps) - self.y) / self.scales
            found = scaled[used] / typical
            return np.where(np.abs(found) < _WORST_RESIDUAL, found, _WORST_RESIDUAL)

        def with_pull(shift: Array) -> Array:
            return np.append(residuals(shift), _PULL * shift)

        def jacobian(shift: Array) -> Array:
            slopes = np.zeros((int(used.sum()), len(shift)))
            for members, points in self._together:
                step = _DERIVATIVE_STEP * members
                derivative = (residuals(shift + step) - residuals(shift - step)) / (2 * _DERIVATIVE_STEP)
                slopes += derivative[:, None] * points[used]
            return np.vstack([slopes, _PULL * np.eye(len(shift))])

        found = optimize.least_squares(
            with_pull, np.zeros(len(start)), jacobian, method="lm", x_scale=1.0, gtol=1e-12, **stopping
        )
        return _Minimum(start + found.x * steps, typical * found.jac[: used.sum()])

    def _half_widths(self, slopes: Array, residuals: Array) -> Array:
        """Of the 95 % intervals, in steps, from the singular values of the slopes."""
        freedom = len(self.y) - len(self._free)
        _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
        is_fixed = strengths > _SINGULAR * strengths[0]
        of_unit_scatter = np.sum((directions[is_fixed] / strengths[is_fixed, None]) ** 2, axis=0)
        variance = of_unit_scatter * np.sum(residuals**2) / freedom
        is_unbounded = np.abs(directions[~is_fixed]).max(axis=0, initial=0.0) > _SHARE_OF_DIRECTION
        return np.where(is_unbounded, np.inf, special.stdtrit(freedom, 0.975) * np.sqrt(variance))

    def _left_out(self, best: Array, steps: Array, slopes: Array) -> Array:
        """Each point, as a fit without its part of the points predicts it."""
        count = len(self.y)
        parts = count if count <= _LEAVE_ONE_OUT else _PARTS
        # Dealt in order of composition, so that no part takes all the points of one.
        shuffled = np.random.default_rng(0).permutation(count)
        x_first = np.broadcast_to(self.x[0], count)
        in_order = shuffled[np.argsort(x_first[shuffled], kind="stable")]
        part = np.empty(count, int)
        part[in_order] = np.arange(count) % parts

        predicted = np.full(count, np.nan)
        for index in range(parts):
            is_left_out = part == index
            # Where the rest leave a parameter open, it would stay where the left-out points put it.
            if _rank(slopes[~is_left_out]) >= _rank(slopes):
                refitted = self._minimised(best, steps, ~is_left_out, _QUICK).point
                predicted[is_left_out] = self._calculated(refitted)[is_left_out]
        return predicted


def _rank(slopes: Array) -> int:
    strengths = np.linalg.svd(slopes, compute_uv=False)
    return int(np.sum(strengths > _SINGULAR * strengths[0]))


def _is_vague(parameter: Parameter, value: float, half_width: float) -> bool:
    """Whether not even its size is known. The limits are judgements."""
    if parameter.positive:
        return bool(half_width > np.log(3))
    if parameter.usual is not None:  # a term of a series may well be zero
        return bool(np.isinf(half_width))
    return bool(half_width > 2 * abs(value) + _NOTICEABLE)
