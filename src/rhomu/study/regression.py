"""Nonlinear least squares, with intervals and cross-validation."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from rhomu.equations.arrays import Array
from rhomu.errors import NotApplicable
from rhomu.method_bases.models import Model, Parameter

# Up to this many points each is left out in turn; more are split into ten parts.
_LEAVE_ONE_OUT = 30
# Directions that the data fix this much less than the best-fixed one count as not fixed at all.
_SINGULAR = 1e-8


@dataclass(frozen=True)
class Solution:
    values: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    undetermined: tuple[str, ...]
    aad: float
    cross_validated_aad: float
    cross_validated_rms: float


@dataclass(frozen=True)
class Problem:
    """Positive parameters are fitted as logarithms."""

    model: Model
    T: Array
    x: list[Array]
    y: Array
    scales: Array
    held: Mapping[str, float]
    P: Array | None = None  # for a model with its own effect of pressure

    @cached_property
    def free(self) -> list[Parameter]:
        return [parameter for parameter in self.model.parameters if parameter.name not in self.held]

    def values(self, point: Array) -> dict[str, float]:
        own = {p.name: np.exp(v) if p.positive else v for p, v in zip(self.free, point, strict=True)}
        return {p.name: own[p.name] if p.name in own else self.held[p.name] for p in self.model.parameters}

    def calculated(self, point: Array) -> Array:
        """Where each composition has its own parameters, every point takes those of its own, all in one call."""
        model, x, values = self.model.one_row or self.model, self.x, self.values(point)
        if self.model.one_row:
            by_row = np.reshape(list(values.values()), (len(self.model.rows), -1))[self._row]
            values, x = (
                dict(zip((p.name for p in model.parameters), by_row.T, strict=True)),
                list(np.array(self.model.rows)[self._row].T),
            )
        rise = model.factor(values, self.T, self.P, x) if model.factor and self.P is not None else 1.0
        return model.function(values, self.T, x) * rise + 0 * self.y

    @cached_property
    def _row(self) -> NDArray[np.int_]:
        return np.asarray(np.abs(self.x[0][:, None] - np.array(self.model.rows)[:, 0]).argmin(axis=1))

    @cached_property
    def _together(self) -> list[tuple[Array, Array]]:
        """Parameters that share no point can be moved at once. For each set: its members, and their points."""
        stems, labels = zip(*(p.name.partition("@")[::2] for p in self.free), strict=True)
        rows = [f"{row[0]:.4f}" for row in self.model.rows]
        reach = np.array(
            [self._row == rows.index(label) if label else np.ones(len(self.y)) for label in labels], dtype=float
        ).T
        sets = [np.equal(stems, stem).astype(float) for stem in dict.fromkeys(stems)]
        return [(members, reach * members) for members in sets]

    def solve(self) -> Solution:
        with np.errstate(all="ignore"):
            start = self._start()
            steps = self._steps(start)
            best, slopes = self._minimised(start, steps, np.ones(len(self.y), bool))
            errors, left_out = self.calculated(best) / self.y - 1, self._left_out(best, steps, slopes) / self.y - 1
            if not np.isfinite(errors).all():
                raise NotApplicable("no parameters give a value at every point")
            half_widths = steps * self._half_widths(slopes, errors * self.y / self.scales)
            ends = [self.values(best + sign * half_widths) for sign in (-1, 1)]
        left_out = np.where(np.isfinite(left_out), left_out, np.inf)
        return Solution(
            {name: float(value) for name, value in self.values(best).items()},
            {p.name: (float(ends[0][p.name]), float(ends[1][p.name])) for p in self.free},
            tuple(p.name for p, v, width in zip(self.free, best, half_widths, strict=True) if _is_vague(p, v, width)),
            float(100 * np.abs(errors).mean()),
            float(100 * np.abs(left_out).mean()),
            float(np.sqrt(np.mean(left_out**2))),
        )

    def _start(self) -> Array:
        try:
            guesses = self.model.start(self.T, self.x, self.y, self.held)
        except np.linalg.LinAlgError:
            raise NotApplicable("the fixed parameters allow no liquid at some points") from None
        values = [guesses[p.name] if p.name in guesses or not p.usual else p.usual() for p in self.free]
        start = np.array([np.log(v) if p.positive else v for p, v in zip(self.free, values, strict=True)], dtype=float)
        if not np.isfinite(self.calculated(start)).all():
            raise NotApplicable("its equation allows no liquid at some points")
        return start

    def _steps(self, start: Array) -> Array:
        """For each parameter, the change that moves the result by about 1 %. It puts them all on one scale."""
        steps, now = [], self.calculated(start)
        for unit, value in zip(np.eye(len(start)), start, strict=True):
            step = 1.0
            for trial in np.geomspace(1e-16, 1e4, 11):
                effect = np.abs(self.calculated(start + unit * trial) / now - 1).max()
                if effect > 1e-9 and value + trial != value:
                    step = 0.01 * trial / effect
                    break
            steps.append(step)
        return np.array(steps)

    def _minimised(
        self, start: Array, steps: Array, used: NDArray[np.bool_], thorough: bool = True
    ) -> tuple[Array, Array]:
        typical = np.median(self.y / self.scales)

        def residuals(shift: Array) -> Array:
            found = ((self.calculated(start + shift * steps) - self.y) / self.scales)[used] / typical
            return np.where(np.abs(found) < 1e3, found, 1e3)

        def slopes(shift: Array) -> Array:
            return np.asarray(
                np.sum(
                    [
                        (residuals(shift + 1e-4 * own) - residuals(shift - 1e-4 * own))[:, None] / 2e-4 * reach[used]
                        for own, reach in self._together
                    ],
                    axis=0,
                )
            )

        # A faint pull towards the start keeps a parameter that no point depends on where it is.
        found = optimize.least_squares(
            lambda shift: np.append(residuals(shift), 1e-9 * shift),
            np.zeros(len(start)),
            lambda shift: np.vstack([slopes(shift), 1e-9 * np.eye(len(shift))]),
            method="lm",
            x_scale=1.0,
            ftol=1e-12 if thorough else 1e-5,
            xtol=1e-10 if thorough else 1e-5,
            gtol=1e-12,
            max_nfev=400 if thorough else 15,
        )
        return start + found.x * steps, typical * found.jac[: used.sum()]

    def _half_widths(self, slopes: Array, residuals: Array) -> Array:
        degrees = len(self.y) - len(self.free)
        _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
        fixed = strengths > _SINGULAR * strengths[0]
        variance = np.sum((directions[fixed] / strengths[fixed, None]) ** 2, axis=0) * np.sum(residuals**2) / degrees
        unbounded = np.abs(directions[~fixed]).max(axis=0, initial=0.0) > 1e-5
        return np.where(unbounded, np.inf, special.stdtrit(degrees, 0.975) * np.sqrt(variance))

    def _left_out(self, best: Array, steps: Array, slopes: Array) -> Array:
        count = len(self.y)
        parts = count if count <= _LEAVE_ONE_OUT else 10
        # Dealt in order of composition, so that no part takes all the points of one.
        shuffled = np.random.default_rng(0).permutation(count)
        part = np.empty(count, int)
        part[shuffled[np.argsort(np.broadcast_to(self.x[0], count)[shuffled], kind="stable")]] = (
            np.arange(count) % parts
        )
        predicted = np.empty(count)
        for index in range(parts):
            own = part == index
            # Where the rest leave a parameter open, it would stay where the left-out points put it.
            if _rank(slopes[~own]) < _rank(slopes):
                predicted[own] = np.nan
            else:
                predicted[own] = self.calculated(self._minimised(best, steps, ~own, False)[0])[own]
        return predicted


def _rank(slopes: Array) -> int:
    strengths = np.linalg.svd(slopes, compute_uv=False)
    return int(np.sum(strengths > _SINGULAR * strengths[0]))


def _is_vague(parameter: Parameter, value: float, half_width: float) -> bool:
    """A term of a series may well be zero. Other parameters are vague when not even their size is known."""
    if parameter.positive:
        return bool(half_width > np.log(3))
    return bool(np.isinf(half_width) or (parameter.usual is None and half_width > 2 * abs(value) + 1e-9))
