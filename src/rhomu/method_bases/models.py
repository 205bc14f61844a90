"""An equation with its parameters left open. One Model serves both evaluation and fitting."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rhomu.equations.arrays import Array, Fractions, Values, polynomial
from rhomu.liquids.component import Component

Numbers = Mapping[str, float]


# Compositions closer than this in every mole fraction count as one.
SAME_COMPOSITION = 5e-4


class Parameter(NamedTuple):
    name: str
    kind: str
    usual: Callable[[], float] | None = None  # its value where none is given
    held: bool = False  # a fit keeps it at its usual value, unless it is set free
    positive: bool = False


@dataclass(frozen=True)
class Model:
    """An equation for one liquid, with its parameters left open."""

    parameters: tuple[Parameter, ...]
    function: Callable[[Numbers, Values, Fractions], Values]
    # (T, x, measured, held parameters): starting values for a fit
    start: Callable[[Array, Fractions, Array, Numbers], Numbers]
    T_limits: Callable[[Numbers], tuple[float, float]] = lambda p: (0.0, math.inf)
    # (parameters, T, P, x), for an equation with its own effect of pressure: the value over that at 1 atm
    factor: Callable[[Numbers, Values, Values, Fractions], Values] | None = None
    # Where each composition has its own parameters: the model of one, and the compositions
    one_row: Model | None = None
    rows: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True)
class PureEnd:
    """ln of a pure liquid's property as a polynomial in 1000 K/T - 3, continued straight beyond its range."""

    T_range: tuple[float, float]
    coefficients: tuple[float, ...]

    def __call__(self, T: Values) -> Values:
        u = 1000 / T - 3
        inside = np.clip(u, 1000 / self.T_range[1] - 3, 1000 / self.T_range[0] - 3)
        slope = polynomial(inside, [power * c for power, c in enumerate(self.coefficients)][1:])
        logarithm = polynomial(inside, self.coefficients) + slope * (u - inside)
        return float(np.exp(logarithm)) if type(T) is float else np.exp(logarithm)


@dataclass(frozen=True)
class Origin:
    """What a fit was made on. It makes the fitted method independent of later changes to the defaults."""

    components: tuple[Component, ...]
    T_range: tuple[float, float]
    source: str
    x_range: tuple[tuple[float, float], ...] = ()
    rows: tuple[tuple[float, ...], ...] = ()  # the compositions, where each has its own parameters
    pures: tuple[tuple[str, tuple[PureEnd, ...]], ...] = ()  # by property
    uncertainty: float | None = None
    fingerprint: str = ""
    P_max: float | None = None  # where the equation has its own effect of pressure

    @property
    def isothermal(self) -> bool:
        return self.T_range[1] - self.T_range[0] < 1.0


def suffixed(name: str, count: int) -> list[str]:
    """A parameter's name for each component: "Z_RA" alone, or "Z_RA_1", "Z_RA_2"."""
    return [name] if count == 1 else [f"{name}_{number}" for number in range(1, count + 1)]


def between_rows(x: Values, nodes: Sequence[float], evaluate: Callable[[int], Values]) -> Values:
    """Interpolate the logarithm between rows. Their parameters are too strongly correlated to interpolate."""
    total: Values = 0.0
    for index, unit in enumerate(np.eye(len(nodes))):
        weight = np.interp(x, nodes, unit)
        if np.any(weight):
            total = total + np.where(weight != 0, weight * np.log(evaluate(index)), 0.0)
    value = np.exp(total)
    return value if np.ndim(value) else float(value)


def linear_start(columns: Sequence[Values], target: Values) -> tuple[Array, float]:
    """Least-squares coefficients of the columns, and the sum of squares that is left."""
    design = np.stack(np.broadcast_arrays(*columns, target)[:-1], axis=-1)
    scale = np.abs(design).max(axis=0) + 1e-300
    coefficients = np.linalg.lstsq(design / scale, target, rcond=None)[0] / scale
    return coefficients, float(np.sum((design @ coefficients - target) ** 2))


def by_rows(model: Model, rows: tuple[tuple[float, ...], ...]) -> Model:
    labels = [f"@{row[0]:.4f}" for row in rows]

    def of_row(p: Numbers, label: str) -> dict[str, float]:
        return {q.name: p[q.name + label] for q in model.parameters if q.name + label in p}

    def function(p: Numbers, T: Values, x: Fractions) -> Values:
        return between_rows(x[0], [row[0] for row in rows], lambda i: model.function(of_row(p, labels[i]), T, rows[i]))

    def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
        values: dict[str, float] = {}
        for row, label in zip(rows, labels, strict=True):
            own = np.abs(x[0] - row[0]) <= SAME_COMPOSITION
            values |= {name + label: v for name, v in model.start(T[own], row, y[own], of_row(held, label)).items()}
        return values

    def limits(p: Numbers) -> tuple[float, float]:
        lows, highs = zip(*(model.T_limits(of_row(p, label)) for label in labels), strict=True)
        return max(lows), min(highs)

    parameters = tuple(q._replace(name=q.name + label) for label in labels for q in model.parameters)

    def factor(p: Numbers, T: Values, P: Values, x: Fractions) -> Values:
        own = model.factor
        assert own
        return between_rows(x[0], [row[0] for row in rows], lambda i: own(of_row(p, labels[i]), T, P, rows[i]))

    return Model(parameters, function, start, limits, factor if model.factor else None, model, rows)
