"""The small objects that curves are made of. Each shows its equation and coefficients, and can be pickled."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rhomu.equations import surfaces, uncertainties
from rhomu.equations.arrays import Span, Values, anywhere, larger
from rhomu.equations.constants import ATMOSPHERE


@dataclass(frozen=True, repr=False)
class Equation:
    """A function of rhomu.equations as a function of T alone. The coefficients are its other arguments, in order."""

    function: Callable[..., Values]
    coefficients: tuple[object, ...]

    def __call__(self, T: Values) -> Values:
        return self.function(T, *self.coefficients)

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self.named_coefficients.items())
        return f"{self.function.__name__}(T, {listed})"

    @property
    def named_coefficients(self) -> dict[str, object]:
        names = list(inspect.signature(self.function).parameters)[1:]
        return dict(zip(names, self.coefficients, strict=False))


@dataclass(frozen=True)
class Anchored:
    """A curve that is scaled to pass through a user's measurement at the temperature `at`."""

    curve: Callable[[Values], Values]
    scale: float
    at: float

    def __call__(self, T: Values) -> Values:
        return self.scale * self.curve(T)


@dataclass(frozen=True)
class InQuadrature:
    """Uncertainties that are independent of each other, as one."""

    first: Callable[[Values], Values]
    second: Callable[[Values], Values]

    def __call__(self, T: Values) -> Values:
        return np.hypot(self.first(T), self.second(T))


@dataclass(frozen=True)
class ReferencePressure:
    """The pressure at which a curve holds: 1 atm, or above the boiling point the vapour pressure."""

    Tb: float = math.inf
    vapour_pressure: Callable[[Values], Values] | None = None

    def __call__(self, T: Values) -> Values:
        if self.vapour_pressure and anywhere(T > self.Tb):
            return larger(self.vapour_pressure(T), ATMOSPHERE)
        return ATMOSPHERE


@dataclass(frozen=True)
class SurfaceFactor:
    """The effect of pressure by surfaces.compression_factor."""

    Tc: float
    coldest: float
    B: tuple[float, ...]
    rows: surfaces.Rows
    reference: ReferencePressure

    def __call__(self, T: Values, P: Values) -> Values:
        return surfaces.compression_factor(T, P, self.reference(T), self.Tc, self.coldest, self.B, self.rows)


def growing(spread: float, growth: float, T_range: Span) -> Equation:
    """A relative standard uncertainty that grows outside a range, for a Curve.

    Parameters
    ----------
    spread
        The uncertainty within the range.
    growth
        What is added to it in quadrature, 100 K outside.
    T_range
        In kelvin.

    Returns
    -------
    Equation
        A function of T.
    """
    return Equation(uncertainties.growing_uncertainty, (spread, growth, T_range))
