"""A curve with units, and the checks around every evaluation."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from rhomu.core import fast_paths
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import Quantity, from_si, has_units, numbers, plain_si, to_si
from rhomu.equations.arrays import Array, Flags, Fractions, Values, anywhere, nan_unless_positive
from rhomu.equations.constants import ATMOSPHERE
from rhomu.errors import NoLiquid, NotApplicable, RangeWarning, RhomuError, warn

# Papers round their limits: 313 K stands for 40 °C.
_RANGE_SLACK = 0.2
_BLOCK = 16_384
State: TypeAlias = tuple[()] | tuple[Fractions]  # what a curve takes after T
Complaints: TypeAlias = list[tuple[str, Flags]]  # each reason, with where it holds
Result = TypeVar("Result")
AMBIENT_PRESSURES = (0.79e5, 1.11e5)


@dataclass(frozen=True)
class Estimate:
    """A value with its standard uncertainty (None where the method states none) and its origin."""

    value: Quantity
    uncertainty: Quantity | None
    method: str
    source: str
    in_range: Flags
    phase: str | NDArray[np.str_] = "liquid"  # or "boils", "freezes", "splits" or "reacts"


class BareEstimate(NamedTuple):
    """An Estimate in SI numbers. Its uncertainty is relative."""

    value: Values
    relative: Values | None
    method: str
    source: str
    in_range: Flags
    phase: str | NDArray[np.str_]

    def with_units(self, kind: str, like: object) -> Estimate:
        spread = None if self.relative is None else from_si(numbers(self.value * self.relative), kind, like)
        return Estimate(from_si(self.value, kind, like), spread, self.method, self.source, self.in_range, self.phase)


def state_si(T: object, P: object) -> tuple[Values, Values | None]:
    return to_si(T, "temperature"), None if P is None else to_si(P, "pressure")


def _plain_state(T: object, P: object) -> tuple[Array, Values | None]:
    """Kelvin and pascal, from bare numbers or from quantities."""
    kelvin = np.asarray(plain_si(T, "temperature"))
    if P is None:
        return kelvin, None
    return kelvin, plain_si(P, "pressure")


class Subject(Protocol):
    """The liquid, as its correlations know it."""

    name: str

    def correlation(self, property: Property, method: PropertyMethod) -> Correlation: ...

    def _phase(self, T: Values, P: Values | None, warns: bool) -> str | NDArray[np.str_]: ...


class Correlation:
    """One property of one liquid by one method. Call it with quantities, or call `si` with kelvin and pascal."""

    def __init__(
        self, liquid: Subject, property: Property, strategy: PropertyMethod, curve: Curve, state: State = ()
    ) -> None:
        self.liquid, self.property, self.curve = liquid, property, curve
        self.method: str = curve.standing.reported_as or strategy.name
        self.source = curve.source
        self._strategy, self._state, self._critical = strategy, state, curve.T_limits[1]
        self._low = max(curve.T_range[0] - _RANGE_SLACK, math.nextafter(curve.T_limits[0], math.inf))
        self._high = min(curve.T_range[1] + _RANGE_SLACK, math.nextafter(curve.T_limits[1], 0.0))
        self._inside = curve.inside
        self._one_state = fast_paths.of_temperature_alone(curve, state)

    def __call__(self, T: object, P: object = None) -> Quantity:
        kelvin, pascal = state_si(T, P)
        value = self.si(kelvin, pascal)
        self.liquid._phase(kelvin, pascal, True)
        return from_si(value, self.property, T)

    def __reduce__(self) -> tuple[Callable[..., Correlation], tuple[Property, PropertyMethod]]:
        return self.liquid.correlation, (self.property, self._strategy)

    def __repr__(self) -> str:
        return f"<Correlation: {self.property} of {self.liquid.name} by {self.method}>"

    @cached_property
    def T_range(self) -> Quantity:
        """The temperatures between which it gives no RangeWarning."""
        return from_si(np.array(self.curve.T_range), "temperature")

    @cached_property
    def compression(self) -> Compression:
        assert self.curve.compression, "the liquid supplies one when it binds a method"
        return self.curve.compression()

    def estimate(self, T: object, P: object = None) -> Estimate:
        """The value with its standard uncertainty and origin, whether it is in range, and its phase."""
        return self._estimate(*state_si(T, P)).with_units(self.property, T)

    def _estimate(self, T: Values, P: Values | None, warns_of_phase: bool = True) -> BareEstimate:
        value, in_range = self._warned(T, P)
        in_range, phase = in_range & ~np.isnan(value), self.liquid._phase(T, P, warns_of_phase)
        if np.ndim(value):
            phase = np.broadcast_to(phase, np.shape(value))
        relative = self.relative_uncertainty(T, P)
        return BareEstimate(
            value, relative, self.method, self.source, in_range if np.ndim(value) else bool(in_range), phase
        )

    def relative_uncertainty(self, T: Values, P: Values | None = None) -> Values | None:
        """Standard, at kelvin and pascal. None where the method states none."""
        if self.curve.uncertainty is None:
            return None
        T, P = _plain_state(T, P)
        with np.errstate(all="ignore"):
            relative = self.curve.uncertainty(T, *self._state)
            if P is None or _is_reference(P):
                return relative
            further = self.compression.relative_uncertainty(T, P, *self._state)
            return np.hypot(relative, np.where(np.equal(P, ATMOSPHERE), 0.0, further))

    def evaluate(self, T: Values, P: Values | None = None) -> tuple[Values, Flags]:
        """SI values, NaN where there is no liquid, and whether each is in range. It does not warn."""
        value, complaints = self._evaluate(*_plain_state(T, P), strict=False)
        return value, _in_range(value, complaints)

    def at(self, T: Values, P: Values | None) -> Values:
        """The bare equation, with no check but that it is NaN from the critical point up."""
        if type(T) is not float and has_units(T):
            T = to_si(T, "temperature")
        if anywhere(T >= self._critical):
            T = T + 0.0 * nan_unless_positive(self._critical - T)
        value = self.curve.function(T, *self._state)
        if P is None:
            return value
        if type(P) is not float and has_units(P):
            P = to_si(P, "pressure")
        return value * self.compression.factor(T, P, *self._state)

    def _smooth(self, T: Values, P: Values) -> Values:
        """The bare equation for derivatives. Below the vapour pressure it goes on as a superheated liquid."""
        with np.errstate(all="ignore"):
            return self.at(np.asarray(T), None) * self.compression.smooth_factor(np.asarray(T), P, *self._state)

    def covers(self, T: Values) -> Flags:
        """Whether a temperature in kelvin is within the range."""
        if type(T) is not float and has_units(T):
            T = to_si(T, "temperature")
        return (T >= self._low) & (T <= self._high)

    def si(self, T: Values, P: Values | None = None) -> Values:
        """The value in SI at kelvin and pascal, for inner loops. It warns of the range, but not of the phase."""
        # One state within the range needs no arrays and few checks. Anything else goes the long way.
        if type(T) is float and (P is None or type(P) is float):
            function = self._one_state
            try:
                if function and self._low <= T <= self._high and (not self._inside or self._inside(T, *self._state)):
                    value = function(T)
                    if P is not None and P != ATMOSPHERE:
                        factor, least, most = self._plain_compression
                        value = value * factor(T, P, *self._state) if least < P <= most else 0.0
                    if type(value) is float and 0.0 < value < math.inf:
                        return value
            except (ArithmeticError, ValueError, TypeError):  # floats raise, or turn complex, where arrays give NaN
                pass
        elif isinstance(T, int | float) and (P is None or isinstance(P, int | float)):
            return self.si(float(T), None if P is None else float(P))
        return self._warned(T, P)[0]

    @cached_property
    def _plain_compression(self) -> tuple[Callable[..., Values], float, float]:
        """The factor, and the pressures between which there is nothing to say of it."""
        found = self.compression
        highest = 0.0 if found.boils else min(found.P_range[1], found.P_limit)
        return fast_paths.pressure_factor(found.factor), found.P_range[0], highest

    def _warned(self, T: Values, P: Values | None) -> tuple[Values, Flags]:
        if has_units(T) or has_units(P):
            raise RhomuError("si() takes bare kelvin and pascal. For quantities, call the correlation itself.")
        value, complaints = self._evaluate(np.asarray(numbers(T)), None if P is None else numbers(P), strict=True)
        if not complaints:
            return value, True
        reasons = "; ".join(reason for reason, _ in complaints)
        warn(f"{self._subject()} is outside its range: {reasons}.", RangeWarning)
        return value, _in_range(value, complaints)

    def _evaluate(self, T: Array, P: Values | None, strict: bool) -> tuple[Values, Complaints]:
        curve, state = self.curve, self._state
        fractions = state[0] if state else ()
        try:
            shape = np.broadcast_shapes(
                T.shape, np.shape(0.0 if P is None else P), *(np.shape(x) for x in fractions[:1])
            )
        except ValueError:
            raise RhomuError(
                "The arrays of T, P and fractions do not broadcast together. Give them one length."
            ) from None
        complaints: Complaints = []
        with np.errstate(all="ignore"):
            if T.size and not self._low <= T.min() <= T.max() <= self._high:
                T = self._liquid_only(T, strict)
                outside = (T < self._low) | (T > self._high)
                if outside.any():
                    complaints.append((self._range_complaint(T[outside]), outside))
            try:
                value = _in_blocks(curve.function, T, state, shape)
            except ArithmeticError:  # plain floats raise where arrays give infinity
                value = np.full(shape, np.nan)
            if has_units(value):
                raise RhomuError(f"{self._subject()} came with units. A Curve's function gives bare SI numbers.")
            inside = _in_blocks(curve.inside, T, state, shape) if curve.inside else True
            if inside is not True and np.any(outside := np.logical_not(inside) & ~np.isnan(value)):
                complaints.append((curve.inside_note, outside))
            if P is not None and not _is_reference(P):
                value = value * self._pressure_factor(T, P, complaints, strict)
            value = np.asarray(value, dtype=float)
            if value.shape != shape:
                value = np.broadcast_to(value, shape).copy()
            if value.size and not 0.0 < value.min() <= value.max() < math.inf:
                known = ~np.isnan(T + sum(fractions) + (0.0 if P is None else P))
                impossible = ~((value > 0.0) & (value < math.inf)) & known
                if strict and impossible.any():
                    first = np.broadcast_to(T, shape)[impossible][0]
                    raise NoLiquid(
                        f"{self._subject()} has no value at {first:.5g} K: the equation allows no liquid there. "
                        "Stay within its range, or choose another method."
                    )
                value = np.where(impossible, np.nan, value)
        return value if shape else float(value), complaints

    def _liquid_only(self, T: Array, strict: bool) -> Array:
        coldest, hottest = self.curve.T_limits
        impossible = (T <= coldest) | (T >= hottest)
        if strict and impossible.any():
            first = T[impossible][0]
            bound = f"above {coldest:.5g} K" if first <= coldest else f"below the critical point, {hottest:.5g} K"
            raise NoLiquid(f"{self._subject()}: no liquid exists at {first:.5g} K. Give a temperature {bound}.")
        return np.where(impossible, np.nan, T)

    def _range_complaint(self, outside: Array) -> str:
        low, high = self.curve.T_range
        asked = f"{outside.min():.5g}" + (f" to {outside.max():.5g}" if np.ptp(outside) else "")
        return f"{asked} K is not within {low:.5g} to {high:.5g} K"

    def _pressure_factor(self, T: Values, P: Values, complaints: Complaints, strict: bool) -> Values:
        if np.any(P <= 0):
            raise RhomuError("The pressure must be above zero. Write a gauge pressure like '-0.5 barg'.")
        compression = self.compression
        if np.any(beyond := P > compression.P_limit):
            if strict or np.all(beyond):
                raise NotApplicable(f"{self._subject()} cannot be given at that pressure: {compression.note}.")
            P = np.where(beyond, np.nan, P)
        low = compression.P_range[0]
        highest = compression.highest_at(*self._state)
        outside = (P < low) | (P > highest)
        if np.any(outside):
            span = f"{low / 1e6:g} to {np.min(highest) / 1e6:g} MPa"
            complaints.append((f"P is not within {span} ({compression.note})", outside))
        if compression.boils and np.any(boiling := compression.boils(T, P)):
            complaints.append(("the liquid boils at that pressure, so this is the saturated liquid's value", boiling))
        return np.where(np.equal(P, ATMOSPHERE), 1.0, compression.factor(T, P, *self._state))

    def _subject(self) -> str:
        return f"The {self.property} of {self.liquid.name} by {self.method!r}"


def _in_blocks(function: Callable[..., Result], T: Values, state: State, shape: tuple[int, ...]) -> Result | Array:
    """A mixture makes several arrays for each component. In blocks they stay in the cache, and memory stays flat."""
    size = math.prod(shape)
    if not state or size <= 2 * _BLOCK:
        return function(T, *state)
    flat = [np.broadcast_to(array, shape).reshape(-1) if np.ndim(array) else array for array in (T, *state[0])]
    parts = []
    for start in range(0, size, _BLOCK):
        own_T, *x = (np.asarray(array)[start : start + _BLOCK] if np.ndim(array) else array for array in flat)
        parts.append(np.broadcast_to(np.asarray(function(own_T, x)), min(_BLOCK, size - start)))
    return np.concatenate(parts).reshape(shape)


def _is_reference(P: Values) -> bool:
    return bool(np.all(np.equal(P, ATMOSPHERE)))


def _in_range(value: Values, complaints: Complaints) -> Flags:
    inside: Flags = ~np.isnan(value)
    for _, outside in complaints:
        inside = inside & np.logical_not(outside)
    return inside
