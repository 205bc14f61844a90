"""A binary's excess volumes or viscosity deviations, and Redlich and Kister's series through them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rhomu.core.properties import PROPERTIES
from rhomu.deviations.scoring import calculate
from rhomu.equations.arrays import Array, Span
from rhomu.equations.constants import ATMOSPHERE, ROOM_T
from rhomu.liquids.component import Component
from rhomu.readers.measurements import Measurements, System

_MOST_TERMS = 7
_CONFIDENCE = 0.95
# Points within this many kelvin, or this share in pressure, are one isotherm.
_SAME_T, _SAME_P = 0.3, 0.02


@dataclass(frozen=True)
class Series:
    """The coefficients of x1 x2 Σ Ak (x1 - x2)^k. Over temperature, their slopes from 298.15 K follow them."""

    coefficients: Array
    covariance: Array
    sigma: float
    terms: int

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    def at(self, x1: Array) -> Array:
        return _design(x1, None, self.terms) @ self.coefficients

    def at_infinite_dilution(self, component: int) -> Span:
        """That component's partial excess, with its standard error."""
        signs = (-1.0 if component == 0 else 1.0) ** np.arange(self.terms)
        return float(signs @ self.coefficients), float(np.sqrt(signs @ self.covariance @ signs))


def _design(x1: Array, T: Array | None, terms: int) -> Array:
    plain = (x1 * (1 - x1))[:, None] * (2 * x1 - 1)[:, None] ** np.arange(terms)
    return plain if T is None else np.hstack([plain, plain * (T - ROOM_T)[:, None]])


def _least_squares(design: Array, y: Array, terms: int) -> Series:
    coefficients = np.linalg.lstsq(design, y, rcond=None)[0].astype(float)
    variance = np.sum((design @ coefficients - y) ** 2) / (len(y) - design.shape[1])
    return Series(coefficients, variance * np.linalg.pinv(design.T @ design), float(variance**0.5), terms)


def fitted_series(x1: Array, y: Array, T: Array | None = None, terms: int | None = None) -> Series | None:
    """The pure liquids are exact, and do not count. Terms are added while an F-test favours one or two more."""
    inside = (x1 > 0) & (x1 < 1)
    x1, y, T = x1[inside], y[inside], None if T is None else T[inside]
    per_term = 1 if T is None else 2
    most = min((len(y) - 1) // per_term, len(set(x1.round(4))), terms or _MOST_TERMS)
    fits = [_least_squares(_design(x1, T, count), y, count) for count in range(1, most + 1)]
    if not fits or terms:
        return fits[-1] if fits else None

    def is_better(longer: Series, shorter: Series) -> bool:
        left, before = (len(y) - len(each.coefficients) for each in (longer, shorter))
        gain = (shorter.sigma**2 * before - longer.sigma**2 * left) / (before - left)
        return bool(left > 1 and gain > longer.sigma**2 * special.fdtri(before - left, left, _CONFIDENCE))

    best = fits[0]
    # Two ahead, since a symmetric curve has no use for its odd terms.
    while better := [each for each in fits[best.terms : best.terms + 2] if is_better(each, best)]:
        best = better[0]
    return best


@dataclass(frozen=True)
class Isotherm:
    """`ends` are the pure liquids' molar volumes or viscosities, and `excess` is in the same unit."""

    points: System
    ends: Span
    borrowed: tuple[str, ...]  # the liquids whose end is rhomu's, since the file has none
    excess: Array

    @property
    def T(self) -> float:
        return float(self.points.T.mean())

    @property
    def P(self) -> float | None:
        return None if self.points.pressure is None else float(self.points.pressure.mean())


def _at_state(system: System, T: float, P: float) -> NDArray[np.bool_]:
    pressures = ATMOSPHERE if system.pressure is None else system.pressure
    return (np.abs(system.T - T) < _SAME_T) & (np.abs(pressures / P - 1) < _SAME_P)


def _end(component: Component, like: System, data: Measurements) -> tuple[float, bool]:
    """A pure liquid's value, and whether it is the file's. The binary's own rows come first."""
    T, P = float(like.T.mean()), ATMOSPHERE if like.pressure is None else float(like.pressure.mean())
    for system in (like, *data.systems, *data.rest):
        if component in system.components and system.property == like.property:
            own = _at_state(system, T, P) & (system.x[system.components.index(component)] > 1 - 1e-9)
            if own.any():
                return float(system.value[own].mean()), True
    return float(calculate(component, like.property, None, T, P)[0]), False


def isotherms(system: System, data: Measurements) -> list[Isotherm]:
    """An excess volume, or a deviation from the mole average of the viscosities."""
    found, left = [], np.ones(len(system.T), bool)
    pressures = np.full(len(left), ATMOSPHERE) if system.pressure is None else system.pressure
    property, M = PROPERTIES[system.method_property], [c.M for c in system.components]
    while left.any():
        first = np.flatnonzero(left)[np.lexsort((system.T[left], pressures[left]))[0]]
        own = left & _at_state(system, system.T[first], pressures[first])
        left, points = left & ~own, system.where(np.flatnonzero(own)[np.argsort(system.x[0][own], kind="stable")])
        ends = [_end(component, points, data) for component in system.components]
        molar = [float(property.molar(value, mass)) for (value, _), mass in zip(ends, M, strict=True)]
        excess = np.asarray(property.molar(points.value, M @ points.x) - molar @ points.x)
        borrowed = tuple(c.name for c, (_, is_own) in zip(system.components, ends, strict=True) if not is_own)
        found.append(
            Isotherm(points, (molar[0], molar[1]), borrowed, np.where(points.x.max(axis=0) > 1 - 1e-9, 0.0, excess))
        )
    return found
