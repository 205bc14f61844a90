"""A mixture's value from its pure liquids and the excess of each pair, at any temperature and pressure.

A component near or above its critical point is a dissolved gas. It is evaluated at a lower temperature, and its
solvent at a higher one, so that both are at the mixture's reduced temperature, as in corresponding states.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rhomu.bank.forms import FORMS
from rhomu.bank.mixtures.pairs import SCALES, Pair, in_gap, is_mineral, pair, weight
from rhomu.bank.pressure import setting
from rhomu.bank.pure import credit
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.core.curve import FixedMixture, PureCurve, StateFunction
from rhomu.core.properties import DENSITY, VISCOSITY, Property
from rhomu.equations import curves
from rhomu.equations.elementary import (
    ATMOSPHERE,
    Array,
    Fractions,
    Span,
    Values,
    anywhere,
    average,
    beyond,
    exp,
    larger,
    reweighted,
    smaller,
    smoothstep,
)

# The lighter liquid's reduced temperatures between which a pair goes over to corresponding states.
WARM, HOT = 0.7, 0.95
# With a lower critical temperature than this, a liquid's unmeasured pairs always follow corresponding states.
_LIQUEFIED_GAS = 430.0
# A heavier liquid, or a salt, holds a gas no more tightly than one with this critical temperature.
_HEAVIEST = 800.0
_HALF_P = 5e7
_THINNEST = 1.25 * curves.VISCOSITY_FLOOR
# Of a pair's excess at equal fractions, per unit of the pressure's and of the critical point's terms: measured, or not.
_SPREADS = {DENSITY: ((4e-4, 2e-3), (1e-3, 1.5e-2)), VISCOSITY: ((0.05, 0.2), (0.05, 0.2))}


@dataclass(frozen=True)
class Link:
    """Two components, by their places and in the order of their keys."""

    i: int
    j: int
    pair: Pair
    blocks: list[list[float]]
    lightest: float  # the lower critical temperature, or zero where the pair is always a gas in a liquid
    compressed: tuple[float, ...]
    unlike: Span  # in critical temperature and in size
    hot_spread: float = 1.0  # corresponding states suit hydrocarbons, and the rest less well

    def hot(self, T: Values) -> Values:
        return smoothstep(T / self.lightest, WARM, HOT) if self.lightest else 1.0


class Shift(NamedTuple):
    temperatures: Sequence[Values]  # at which each pure liquid is evaluated
    hot: Sequence[Values]  # by link
    soft: Values


class Blending:
    def __init__(self, substances: Sequence[Substance], pures: Sequence[PureCurve], property: Property) -> None:
        self.property, self.form, self.pures = property, FORMS[property], pures
        self.M, self.weights = [s.M for s in substances], [weight(s.identity) for s in substances]
        self.Tc = [min(pure.curve.T_limits[1], _HEAVIEST) for pure in pures]
        self.gases, (self.fading,) = setting("dissolved gases"), setting("fading pressure")
        self.sizes = [weight(s.identity, 1.0) for s in substances]
        order = sorted(range(len(substances)), key=lambda index: substances[index].stand_in.identity.key)
        self.links = [self._link(i, j, substances[i], substances[j]) for i, j in combinations(order, 2)]
        self.onset = WARM * min((link.lightest for link in self.links), default=math.inf)
        self._cold = Shift((), [0.0] * len(self.links), 0.0)

    def _link(self, i: int, j: int, first: Substance, second: Substance) -> Link:
        is_exact, first, second = (
            not (first.identity.datasheet or second.identity.datasheet),
            first.stand_in,
            second.stand_in,
        )
        keys, lightest = f"{first.identity.key} + {second.identity.key}", min(self.Tc[i], self.Tc[j])
        is_gas = lightest < _LIQUEFIED_GAS and not bundled.find(f"bank-pairs-{self.property}", keys)
        is_gas = is_gas and not (is_mineral(first.identity) or is_mineral(second.identity))
        found = Pair((), 0.0, "by corresponding states") if is_gas else pair(first, second, self.property)
        row = None if self.property.logarithmic else bundled.find("bank-pairs-compressed", keys)
        if not is_exact:
            found, row = (
                Pair(found.coefficients, math.hypot(found.spread, SCALES[self.property] / 15), "as for an alkane"),
                None,
            )
        if row:
            found = replace(found, source=f"{found.source}; under pressure, {credit(row)}")
        unlike = math.log(self.Tc[i] / self.Tc[j]) ** 2, math.log(self.sizes[i] / self.sizes[j]) ** 2
        terms = row.floats("coefficients") if row else ()
        is_polar = is_gas and any(
            each.identity.parts and each.identity.count("[#8,#9,#16,Cl]") for each in (first, second)
        )
        blocks, doubt = (
            curves.excess_blocks(found.coefficients),
            (2.0 if terms else 3.5) if is_polar else 1.0 if terms else 1.5,
        )
        return Link(
            i, j, found, blocks, 0.0 if is_gas else lightest, terms, unlike, 1.0 if self.property.logarithmic else doubt
        )

    def state(self, T: Values, P: Values | None, x: Fractions) -> Shift:
        if not anywhere(T > self.onset):
            return Shift([T] * len(x), *self._cold[1:])
        power, by_Tc, by_size = self.gases[:3]
        shares, hot = reweighted(x, [size**power for size in self.sizes]), [link.hot(T) for link in self.links]
        lifts: list[Values] = [0.0] * len(x)
        weakening: Values = 0.0
        for link, share in zip(self.links, hot, strict=True):
            i, j, gap = link.i, link.j, share * (self.Tc[link.j] - self.Tc[link.i])
            lifts[i], lifts[j] = lifts[i] + shares[j] * gap, lifts[j] - shares[i] * gap
            weakening = weakening + share * shares[i] * shares[j] * (by_Tc * link.unlike[0] + by_size * link.unlike[1])
        kept = exp(-weakening)
        temperatures = [T * Tc / ((Tc + lift) * kept) for Tc, lift in zip(self.Tc, lifts, strict=True)]
        room = larger(1.0 - T / (average(shares, self.Tc) * kept), 0.0) + (0.0 if P is None else P / 1.5e8)
        return Shift(temperatures, hot, 0.1 / (room + 0.05))

    def excess(self, T: Values, P: Values | None, phi: Fractions, state: Shift) -> Values:
        t, (fading, p) = curves.excess_temperature(T), (1.0, 0.0) if P is None else self._of_pressure(P)
        total: Values = 0.0
        for link, hot in zip(self.links, state.hot, strict=True):
            first, second = phi[link.i], phi[link.j]
            if link.blocks:
                total = total + curves.excess(first, second, t, link.blocks) * ((1.0 - hot) * fading)
            if state.hot is not self._cold.hot and not self.property.logarithmic:
                total = total + first * second * hot * (self.gases[3] * link.unlike[0] + self.gases[4] * link.unlike[1])
            if link.compressed and (P is not None or state.hot is not self._cold.hot or any(link.compressed[-5:])):
                terms = curves.compressed_terms(first - second, t, p, hot, state.soft)
                total = total + first * second * average(terms, link.compressed)
        return total

    def terms(self, T: Array, P: Array, x: Fractions) -> Array:
        """Those of a binary's further excess, along a last axis."""
        (link,), phi, state = self.links, reweighted(x, self.weights), self.state(T, P, x)
        t, p = curves.excess_temperature(T), self._of_pressure(P)[1]
        terms = curves.compressed_terms(phi[link.i] - phi[link.j], t, p, state.hot[0], state.soft)
        return np.stack([phi[0] * phi[1] * term for term in terms], axis=-1)

    def rule(self, T: Values, x: Fractions, values: Sequence[Values]) -> Values:
        """For liquids well below their critical points, at 1 atm."""
        phi = reweighted(x, self.weights)
        return self.form.mixed(x, phi, self.M, values, self.excess(T, None, phi, self._cold))

    def value(self, T: Values, P: Values | None, x: Fractions, pures: Sequence[StateFunction]) -> Values:
        state, phi = self.state(T, P, x), reweighted(x, self.weights)
        if state.hot is self._cold.hot:
            values = [pure(T, P) for pure in pures]
        else:
            values = [self._shifted(*each, T, P) for each in zip(pures, self.pures, state.temperatures, strict=True)]
        return self.form.mixed(x, phi, self.M, values, self.excess(T, P, phi, state))

    def _shifted(self, function: StateFunction, pure: PureCurve, own_T: Values, T: Values, P: Values | None) -> Values:
        if not self.property.logarithmic:
            return function(own_T, P if P is None else P * (own_T / T) ** self.gases[5])
        own_T = larger(own_T, smaller(T, pure.curve.T_range[0]))
        return larger(function(own_T, P) * (T / own_T) ** 0.5, _THINNEST)

    def _cold_excess(self, phi: Sequence[float]) -> Callable[[Values, Values | None], Values]:
        """`excess` of fixed fractions below `onset`: a parabola in t that fades, and a part bilinear in t and p."""
        series, corners = [0.0] * len(curves.EXCESS_ORDERS), [0.0] * 4
        for link in self.links:
            first, second = phi[link.i], phi[link.j]
            for power, block in enumerate(link.blocks):
                series[power] += float(curves.excess(first, second, 0.0, [block]))
            for corner in range(4 * bool(link.compressed)):
                terms = curves.compressed_terms(first - second, corner % 2, corner // 2, 0.0, 0.0)
                corners[corner] += first * second * float(average(terms, link.compressed))
        (a, b, c), (level, warm, pressed, both) = series, corners

        def excess(T: Values, P: Values | None) -> Values:
            t = curves.excess_temperature(T)
            ambient, plain = a + t * (b + t * c), level + t * (warm - level)
            if P is None:
                return ambient + plain
            fading, p = self._of_pressure(P)
            return ambient * fading + plain + p * (pressed + t * (both - pressed) - plain)

        return excess

    def _of_pressure(self, P: Values) -> tuple[Values, Values]:
        """What is left of the excess at 1 atm, and the p of the further terms."""
        above = larger(P - ATMOSPHERE, 0.0)
        return 1.0 if self.property.logarithmic else 1.0 / (1.0 + above / self.fading), above / (above + _HALF_P)

    def fixed(self, x: Sequence[float]) -> tuple[FixedMixture, float]:
        """`value` of fixed fractions, and the temperature up to which it holds."""
        phi = list(map(float, reweighted(x, self.weights)))
        excess, mixed = self._cold_excess(phi), self.form.fixed(x, phi, self.M)
        return lambda T, P, pures: mixed([pure(T, P) for pure in pures], excess(T, P)), self.onset

    def _of_pairs(self, phi: Fractions, sizes: Sequence[Values], kind: int) -> Values:
        spreads = [_SPREADS[self.property][not link.compressed][kind] for link in self.links]
        squares = [
            (4 * phi[link.i] * phi[link.j] * size * u) ** 2
            for link, size, u in zip(self.links, sizes, spreads, strict=True)
        ]
        return np.sqrt(sum(squares))

    def uncertainty(self, T: Values, x: Fractions) -> Values:
        state, phi, slope = self.state(T, None, x), reweighted(x, self.weights), self.property.slope
        pures = [pure.at for pure in self.pures]
        ends = []
        for pure, own_T in zip(self.pures, state.temperatures, strict=True):
            assert pure.curve.uncertainty
            held = np.maximum(own_T, np.minimum(T, pure.curve.T_range[0]))
            ends.append(pure.curve.uncertainty(held) / np.maximum(slope(pure.curve.function(held)), 0.5))
        # The pure liquids' errors are added as if they went together: laboratories err alike on both ends.
        variance = average(phi, ends) ** 2
        for link in self.links:
            found = link.pair
            spread = np.where(in_gap(found, x[link.i], x[link.j]), found.gap_spread, found.spread)
            outside = np.minimum(beyond(T, found.T_range) / 25, 3.0)
            variance = variance + (4 * phi[link.i] * phi[link.j] * spread * (1 + outside)) ** 2
        sizes = [
            link.hot_spread * hot * (0.5 + state.soft) * min(0.3 + 2 * sum(link.unlike) ** 0.5, 1.5)
            for link, hot in zip(self.links, state.hot, strict=True)
        ]
        return np.hypot(slope(self.value(T, None, x, pures)) * np.sqrt(variance), self._of_pairs(phi, sizes, 1))

    def pressure_spread(self, T: Values, P: Values, x: Fractions) -> Values:
        state, phi = self.state(T, P, x), reweighted(x, self.weights)
        ends = [
            pure.compression.relative_uncertainty(own_T, P)
            for pure, own_T in zip(self.pures, state.temperatures, strict=True)
        ]
        return np.hypot(average(phi, ends), self._of_pairs(phi, [P / (P + _HALF_P)] * len(self.links), 0))
