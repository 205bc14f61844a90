"""An equation with its parameters left open. One Model serves both evaluation and fitting."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from rhomu.equations.arrays import Array, Fractions, Span, Values, common_span, polynomial
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component

Numbers: TypeAlias = Mapping[str, float]  # parameters in SI, by name

# Compositions closer than this in every mole fraction count as one.
SAME_COMPOSITION = 5e-4
# Data that span less than this, in K, are one isotherm.
_ISOTHERM = 1.0


class Parameter(NamedTuple):
    """One open number of an equation."""

    name: str
    kind: str  # of unit
    usual: float | Callable[[], float] | None = None  # its value where none is given, or a function that gives that
    held: bool = False  # a fit keeps it at its usual value, unless it is set free
    positive: bool = False

    @property
    def stem(self) -> str:
        """Its name without the composition that it may be for: "A" of "A@0.2500"."""
        stem, _, _ = self.name.partition("@")
        return stem

    def usual_value(self) -> float:
        """Its value where none is given."""
        if self.usual is None:
            raise NotApplicable(f"its parameter {self.name} is missing")
        if callable(self.usual):
            return self.usual()
        return self.usual


def _without_limits(parameters: Numbers) -> Span:
    return 0.0, math.inf


@dataclass(frozen=True)
class Model:
    """An equation for one liquid, with its parameters left open."""

    parameters: tuple[Parameter, ...]
    # (parameters, T, x): the value
    function: Callable[[Numbers, Values, Fractions], Values]
    # (T, x, measured, held parameters): starting values for a fit
    start: Callable[[Array, Fractions, Array, Numbers], Numbers]
    T_limits: Callable[[Numbers], Span] = _without_limits
    # (parameters, T, P, x), for an equation with its own effect of pressure: the value over that at 1 atm
    factor: Callable[[Numbers, Values, Values, Fractions], Values] | None = None
    # Where each composition has its own parameters: the model of one, and the compositions
    one_row: Model | None = None
    rows: tuple[tuple[float, ...], ...] = ()


def starting_at_zero(parameters: Sequence[Parameter]) -> Callable[[Array, Fractions, Array, Numbers], Numbers]:
    """A Model's `start`, for the terms of an excess."""

    def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
        return {parameter.name: 0.0 for parameter in parameters}

    return start


@dataclass(frozen=True)
class PureEnd:
    """ln of a pure liquid's property as a polynomial in u = 1000 K/T - 3, continued straight beyond its range."""

    T_range: Span
    coefficients: tuple[float, ...]

    def __call__(self, T: Values) -> Values:
        low, high = self.T_range
        u = self.variable(T)
        inside = np.clip(u, self.variable(high), self.variable(low))
        derivative = [power * coefficient for power, coefficient in enumerate(self.coefficients)][1:]
        logarithm = polynomial(inside, self.coefficients) + polynomial(inside, derivative) * (u - inside)
        value: Values = np.exp(logarithm)
        if type(T) is float:
            return float(value)
        return value

    @staticmethod
    def variable(T: Values) -> Values:
        """u."""
        return 1000 / T - 3


@dataclass(frozen=True)
class Origin:
    """What a fit was made on. It makes the fitted method independent of later changes to the defaults."""

    components: tuple[Component, ...]
    T_range: Span
    source: str
    x_range: tuple[Span, ...] = ()
    rows: tuple[tuple[float, ...], ...] = ()  # the compositions, where each has its own parameters
    pures: tuple[tuple[str, tuple[PureEnd, ...]], ...] = ()  # by property
    uncertainty: float | None = None
    fingerprint: str = ""
    P_max: float | None = None  # where the equation has its own effect of pressure

    @property
    def T_span(self) -> float:
        """How many kelvin its data span."""
        low, high = self.T_range
        return high - low

    @property
    def isothermal(self) -> bool:
        """Whether its data are at one temperature."""
        return self.T_span < _ISOTHERM


def suffixed(name: str, count: int) -> list[str]:
    """A parameter's name for each component: "Z_RA" alone, or "Z_RA_1", "Z_RA_2"."""
    if count == 1:
        return [name]
    return [f"{name}_{number}" for number in range(1, count + 1)]


def between_rows(x: Values, nodes: Sequence[float], evaluate: Callable[[int], Values]) -> Values:
    """Interpolate the logarithm between rows. Their parameters are too strongly correlated to interpolate."""
    total: Values = 0.0
    for index, unit in enumerate(np.eye(len(nodes))):
        weight = np.interp(x, nodes, unit)
        if np.any(weight):
            total = total + np.where(weight != 0, weight * np.log(evaluate(index)), 0.0)
    value = np.exp(total)
    if np.ndim(value):
        return value
    return float(value)


class _ByRows:
    """A model with a set of parameters for each composition of a binary. Their names end like "@0.2500"."""

    def __init__(self, one_row: Model, rows: tuple[tuple[float, ...], ...]) -> None:
        self.one_row = one_row
        self.rows = rows
        self.nodes = [x_first for x_first, *_ in rows]
        self.labels = [f"@{x_first:.4f}" for x_first in self.nodes]

    def parameters(self) -> tuple[Parameter, ...]:
        of_one = self.one_row.parameters
        return tuple(each._replace(name=each.name + label) for label in self.labels for each in of_one)

    def of_row(self, p: Numbers, index: int) -> dict[str, float]:
        label = self.labels[index]
        return {each.name: p[each.name + label] for each in self.one_row.parameters if each.name + label in p}

    def function(self, p: Numbers, T: Values, x: Fractions) -> Values:
        def at_row(index: int) -> Values:
            return self.one_row.function(self.of_row(p, index), T, self.rows[index])

        return between_rows(x[0], self.nodes, at_row)

    def factor(self, p: Numbers, T: Values, P: Values, x: Fractions) -> Values:
        def at_row(index: int) -> Values:
            assert self.one_row.factor
            return self.one_row.factor(self.of_row(p, index), T, P, self.rows[index])

        return between_rows(x[0], self.nodes, at_row)

    def start(self, T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
        values = {}
        for index, row in enumerate(self.rows):
            own = np.abs(x[0] - self.nodes[index]) <= SAME_COMPOSITION
            for name, value in self.one_row.start(T[own], row, y[own], self.of_row(held, index)).items():
                values[name + self.labels[index]] = value
        return values

    def T_limits(self, p: Numbers) -> Span:
        return common_span(self.one_row.T_limits(self.of_row(p, index)) for index in range(len(self.rows)))


def by_rows(model: Model, rows: tuple[tuple[float, ...], ...]) -> Model:
    """The model with its own parameters at each of these compositions."""
    whole = _ByRows(model, rows)
    factor = whole.factor if model.factor else None
    return Model(whole.parameters(), whole.function, whole.start, whole.T_limits, factor, one_row=model, rows=rows)
