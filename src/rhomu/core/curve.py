"""What a method gives once it is bound to a liquid: a curve, or a constant."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np

from rhomu.core.units import Quantity, from_si, has_units, to_si
from rhomu.equations import volume
from rhomu.equations.arrays import Flags, Fractions, Span, Values

Function: TypeAlias = Callable[..., Values]
StateFunction: TypeAlias = Callable[[Values, Values | None], Values]
Rule: TypeAlias = Callable[[Values, Fractions, Sequence[Values]], Values]  # (T, x, the pure liquids' values)
PairRange: TypeAlias = tuple[int, int, float, float]  # two components, and a range of T
# In Pa. It moves a density by about 0.1 % and a viscosity by 2 %: worth a warning. More is refused.
MOST_P_LEFT_OUT = 1e6


@dataclass(frozen=True)
class Constant:
    """A constant of a liquid in SI, with where it comes from."""

    si: float
    source: str
    kind: str = "number"
    estimated: bool = True
    fitted_to: frozenset[str] = frozenset()
    passed_over: tuple[str, ...] = ()

    @property
    def value(self) -> Quantity:
        return from_si(self.si, self.kind)


@dataclass(frozen=True)
class Compression:
    """The effect of pressure on a curve."""

    factor: Callable[..., Values]  # (T, P), or (T, P, x): the value over that at the reference pressure
    note: str
    P_range: tuple[float, float] = (0.0, 1e8)
    P_limit: float = math.inf
    uncertainty: float = 0.0  # as a share of ln(factor)
    boils: Callable[[Values, Values], Flags] | None = (
        None  # where the value is the saturated liquid's, and out of range
    )
    runs_away: float = 1.0  # the share of Tc above which it is of no use to a solver
    spread: Function | None = None  # takes what `factor` takes: a further relative uncertainty
    # Of T, or of T and x: the pressure at which the factor is 1, where it is flat below that, as a boiling liquid's is
    reference: Function | None = None
    superheated: Function | None = None  # for a mixture of such liquids: `factor` without their kinks
    highest_P: Function | None = None  # of x: the top of P_range, where that depends on the composition

    @cached_property
    def smooth_factor(self) -> Function:
        """For derivatives: it goes on through the vapour pressure, as a superheated liquid does."""
        if self.superheated:
            return self.superheated
        if self.reference:
            return volume.superheated(self.factor, self.reference)
        return self.factor

    @property
    def is_known(self) -> bool:
        """Whether pressure has any effect here. If not, it is only tolerated, up to MOST_P_LEFT_OUT."""
        return self.P_limit > MOST_P_LEFT_OUT

    def highest_at(self, *x: Fractions) -> Values:
        """The top of its range."""
        return self.highest_P(*x) if self.highest_P else self.P_range[1]

    def relative_uncertainty(self, T: Values, P: Values, *x: Fractions) -> Values:
        further = self.spread(T, P, *x) if self.spread else 0.0
        return np.hypot(self.uncertainty * np.log(self.factor(T, P, *x)), further) if self.uncertainty else further


class PureCurve(Protocol):
    """A pure liquid's correlation, as a mixing rule needs it."""

    curve: Curve
    method: str

    @property
    def compression(self) -> Compression: ...

    def at(self, T: Values, P: Values | None) -> Values: ...


def smoothly_compressed(pure: PureCurve) -> StateFunction:
    """A pure liquid as a function of T and P, without the kink at its vapour pressure."""

    def value(T: Values, P: Values | None) -> Values:
        if P is None:
            return pure.at(T, None)
        return pure.at(T, None) * pure.compression.smooth_factor(T, P)

    return value


class Separable(Protocol):
    """A rule whose excess does not depend on the pure liquids' values, at temperatures up to `onset`."""

    onset: float

    def weighted(self, x: Fractions) -> Fractions: ...

    def excess(self, T: Values, P: Values | None, phi: Fractions, states: None) -> Values: ...

    def pressure_variables(self, P: Values | None) -> tuple[Values, Values]:
        """The two in which the excess is linear. They are 1 and 0 at 1 atm."""

    def mixing_of(self, x: Fractions, phi: Fractions) -> Callable[[Sequence[Values], Values], Values]:
        """A function of the pure liquids' values and the excess."""


@dataclass(frozen=True)
class Mixing:
    """How a mixture's curve follows from those of its pure liquids."""

    rule: Rule
    pures: tuple[PureCurve, ...]
    measured_together: tuple[PairRange, ...] = ()  # there the pair is liquid, though either may be solid on its own
    # (T, P, x, the pure liquids as functions of T and P): for a rule that needs more than their values at T and P
    at_state: Callable[[Values, Values | None, Fractions, Sequence[StateFunction]], Values] | None = None
    separable: Separable | None = None

    def value(self, T: Values, P: Values | None, x: Fractions, pures: Sequence[StateFunction]) -> Values:
        return self.at_state(T, P, x, pures) if self.at_state else self.rule(T, x, [pure(T, P) for pure in pures])

    def at_reference(self, T: Values, x: Fractions) -> Values:
        """The mixture's curve."""
        return self.value(T, None, x, [pure.at for pure in self.pures])

    def factor(self, T: Values, P: Values, x: Fractions) -> Values:
        """Compress each pure liquid, then mix."""
        pures = [pure.at for pure in self.pures]
        return self.value(T, P, x, pures) / self.value(T, None, x, pures)

    def superheated(self, T: Values, P: Values, x: Fractions) -> Values:
        """The same for derivatives. In a liquid mixture, a light component is often below its own vapour pressure."""
        pures = [smoothly_compressed(pure) for pure in self.pures]
        return self.value(T, P, x, pures) / self.value(T, None, x, pures)

    def compression(self) -> Compression:
        of_pures = [pure.compression for pure in self.pures]
        tightest = min(of_pures, key=lambda each: (each.P_limit, each.P_range[1]))
        return Compression(
            self.factor,
            tightest.note,
            P_range=(0.0, min(each.P_range[1] for each in of_pures)),
            P_limit=tightest.P_limit,
            uncertainty=max(0.15, *(each.uncertainty for each in of_pures)),
            superheated=self.superheated,
        )


@dataclass(frozen=True)
class Standing:
    """Where a curve is not simply its method's."""

    passed_over: str = ""  # why it is never the default
    reported_as: str = ""  # the method to name, where one hands over to another


def _in_kelvin(span: Span) -> Span:
    low, high = span
    if has_units(low) or has_units(high):
        return to_si(low, "temperature"), to_si(high, "temperature")
    return span


@dataclass(frozen=True, init=False)
class Curve:
    """A method's equation with one liquid's parameters, in SI.

    Every callable takes `T` for a Component and `T, x` for a Mixture, where `x` holds one mole fraction per
    component. Each of these may be a float or an array. `doubt`, `label`, `rule`, `pures` and `vouched` are other
    names for the parts of `standing` and `mixing`.
    """

    function: Function
    T_range: Span
    source: str
    T_limits: Span  # no liquid exists at or beyond these
    uncertainty: Function | None  # relative, standard
    fitted_to: frozenset[str]  # DOIs of the data behind the parameters
    inside: Callable[..., Flags] | None  # whatever limits the range beside T
    inside_note: str
    compression: Callable[[], Compression] | None  # None: the property's general effect of pressure
    standing: Standing
    mixing: Mixing | None

    def __init__(
        self,
        function: Function,
        T_range: Span,
        source: str,
        T_limits: Span = (0.0, math.inf),
        uncertainty: Function | None = None,
        fitted_to: frozenset[str] = frozenset(),
        inside: Callable[..., Flags] | None = None,
        inside_note: str = "",
        compression: Callable[[], Compression] | None = None,
        doubt: str | None = None,
        label: str | None = None,
        rule: Rule | None = None,
        pures: tuple[PureCurve, ...] = (),
        vouched: tuple[PairRange, ...] = (),
        *,
        standing: Standing = Standing(),
        mixing: Mixing | None = None,
    ) -> None:
        T_range = _in_kelvin(T_range)
        T_limits = _in_kelvin(T_limits)
        standing = Standing(
            standing.passed_over if doubt is None else doubt, standing.reported_as if label is None else label
        )
        if rule := rule or (mixing.rule if mixing and (pures or vouched) else None):
            mixing = Mixing(
                rule, pures or (mixing.pures if mixing else ()), vouched or (mixing.measured_together if mixing else ())
            )
        given = (function, T_range, source, T_limits, uncertainty, fitted_to, inside, inside_note, compression)
        self.__dict__.update(zip(self.__dataclass_fields__, (*given, standing, mixing), strict=True))

    @property
    def doubt(self) -> str:
        return self.standing.passed_over

    @property
    def label(self) -> str:
        return self.standing.reported_as

    @property
    def rule(self) -> Rule | None:
        return self.mixing.rule if self.mixing else None

    @property
    def pures(self) -> tuple[PureCurve, ...]:
        return self.mixing.pures if self.mixing else ()

    @property
    def vouched(self) -> tuple[PairRange, ...]:
        return self.mixing.measured_together if self.mixing else ()
