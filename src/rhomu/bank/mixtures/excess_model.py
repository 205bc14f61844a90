"""A mixture's value from its pure liquids and the excess of each pair, at any temperature and pressure.

A component near or above its critical point is a dissolved gas. It is evaluated at a lower temperature, and its
solvent at a higher one, so that both are at the mixture's reduced temperature, as in corresponding states.
The viscosity of water, a glycol or an amine comes from its hydrogen bonds instead, and a little gas leaves it as it is.

x are mole fractions, and φ (phi) fractions weighted by size. A pair's excess is φ1 φ2 Σ Ak (Φ1 - Φ2)^k, where Φ adds
up φ over the components that are one substance. So it does not change when a component is split in two.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rhomu.bank.excess_forms import GasParameters, not_frozen
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.mixtures.interactions import BinaryInteraction, Member, interaction
from rhomu.bank.mixtures.pairs import in_gap, mixing_weight
from rhomu.bank.pressure import setting
from rhomu.bank.solutes import EUTECTIC_SHARE
from rhomu.chemistry.substance import Substance, SubstanceGroups
from rhomu.core.curve import Compression, PureCurve, StateFunction
from rhomu.equations import curves, mixing, pair_excess
from rhomu.equations.arrays import (
    Array,
    Fractions,
    Values,
    anywhere,
    average,
    everywhere,
    exp,
    kelvin_outside,
    larger,
    reweighted,
    smoothstep,
)
from rhomu.equations.constants import ATMOSPHERE

# A heavier liquid, or a salt, holds a gas no more tightly than one with this critical temperature in K. A judgement.
_HEAVIEST_TC = 800.0
# The pressure in Pa at which a pair's terms for pressure have half of their full effect. A judgement.
_HALF_P = 5e7
# Components that have no value at a state may make up this size-weighted fraction. A judgement.
_MINOR = 0.02


class CorrespondingStates(NamedTuple):
    temperatures: Sequence[Values]  # at which each pure liquid is evaluated
    shares: Sequence[Values]  # how far each pair follows corresponding states
    softness: Values  # it rises with the mixture's compressibility


class Blending:
    def __init__(self, substances: Sequence[Substance], pures: Sequence[PureCurve], property: FittedProperty) -> None:
        self.property = property
        self.form = property.excess
        self.pures = pures
        self.groups = SubstanceGroups.mixing_alike(substances)
        self.batches = SubstanceGroups.identical(substances)
        self._ionic_liquids = [place for place, each in enumerate(substances) if each.identity.is_organic_salt]
        self.M = [substance.M for substance in substances]
        self.weights = [mixing_weight(substance) for substance in substances]
        self.sizes = [mixing_weight(substance, power=1.0) for substance in substances]
        self.Tc = [min(pure.curve.T_limits[1], _HEAVIEST_TC) for pure in pures]
        self.gas = GasParameters(*setting("dissolved gases"))
        (self.fading_pressure,) = setting("fading pressure")
        members = [
            Member(place, substance, self.Tc[place], self.sizes[place]) for place, substance in enumerate(substances)
        ]
        members.sort(key=lambda member: member.substance.stand_in.identity.key)
        self.interactions = [
            interaction(one, other, property)
            for one, other in combinations(members, 2)
            if one.substance.identity != other.substance.identity
        ]
        self.networks = [each.network for each in self.interactions if each.network]
        # Below this temperature no pair follows corresponding states.
        self.onset = min((each.onset for each in self.interactions), default=math.inf)

    def __repr__(self) -> str:
        return f"Blending(form={self.form}, pures={list(self.pures)}, interactions={self.interactions})"

    def weighted(self, x: Fractions) -> Fractions:
        """φ."""
        return reweighted(x, self.weights)

    def mixing_of(self, x: Fractions, phi: Fractions) -> Callable[[Sequence[Values], Values], Values]:
        return partial(self.form.mixed, x, phi, self.M)

    def corresponding_states(self, T: Values, P: Values | None, x: Fractions) -> CorrespondingStates | None:
        """None where all is well below the critical points."""
        if not anywhere(T > self.onset):
            return None
        gas = self.gas
        fractions = reweighted(x, [size**gas.size_power for size in self.sizes])
        shares = [each.corresponding_share(T) for each in self.interactions]
        # The critical temperature of the mixture, as each component feels it.
        felt_Tc: list[Values] = list(self.Tc)
        weakening: Values = 0.0
        for each, share in zip(self.interactions, shares, strict=True):
            i, j = each.first, each.second
            difference = share * (self.Tc[j] - self.Tc[i])
            solvent = each.network.solvent if each.network else None
            if solvent != i:
                felt_Tc[i] = felt_Tc[i] + fractions[j] * difference
            if solvent != j:
                felt_Tc[j] = felt_Tc[j] - fractions[i] * difference
            if solvent is None:
                mismatch = gas.weakening_by_Tc * each.Tc_mismatch + gas.weakening_by_size * each.size_mismatch
                weakening = weakening + share * fractions[i] * fractions[j] * mismatch
        lowering = exp(-weakening)
        temperatures = [T * own / (felt * lowering) for own, felt in zip(self.Tc, felt_Tc, strict=True)]
        return CorrespondingStates(
            temperatures, shares, mixing.compressibility_measure(T, P, average(fractions, self.Tc) * lowering)
        )

    def temperatures(self, T: Values, x: Fractions) -> Sequence[Values]:
        """At which each pure liquid is evaluated."""
        states = self.corresponding_states(T, None, x)
        return states.temperatures if states else [T] * len(x)

    def unfrozen_temperatures(self, T: Values, x: Fractions) -> Sequence[Values]:
        """The same, but no colder than each one's range reaches, unless the mixture itself is."""
        return [self._not_frozen(place, own_T, T) for place, own_T in enumerate(self.temperatures(T, x))]

    def excess(self, T: Values, P: Values | None, phi: Fractions, states: CorrespondingStates | None) -> Values:
        """Of ln V, or of ln ln η."""
        t = curves.bounded_temperature(T)
        fading, p = self.pressure_variables(P)
        totals = self.groups.totals(phi)
        total: Values = 0.0
        for index, each in enumerate(self.interactions):
            share = states.shares[index] if states else 0.0
            difference = totals[each.first] - totals[each.second]
            own: Values = 0.0
            if each.series:
                own = pair_excess.excess_series(difference, t, each.series) * ((1.0 - share) * fading)
            if states and self.form.follows_volume:
                mismatch = self.gas.volume_by_Tc * each.Tc_mismatch + self.gas.volume_by_size * each.size_mismatch
                own = own + share * mismatch
            if each.pressure_terms and (
                P is not None or states or any(each.pressure_terms[-pair_excess.AMBIENT_TERMS :])
            ):
                terms = pair_excess.pressure_terms(difference, t, p, share, states.softness if states else 0.0)
                own = own + average(terms, each.pressure_terms)
            total = total + phi[each.first] * phi[each.second] * own
        return total

    def terms(self, T: Array, P: Array, x: Fractions) -> Array:
        """Those of a binary's further excess under pressure, along a last axis."""
        (binary,) = self.interactions
        phi = self.weighted(x)
        states = self.corresponding_states(T, P, x)
        share = states.shares[0] if states else 0.0
        softness = states.softness if states else 0.0
        _, p = self.pressure_variables(P)
        difference = phi[binary.first] - phi[binary.second]
        terms = pair_excess.pressure_terms(difference, curves.bounded_temperature(T), p, share, softness)
        return np.stack([phi[0] * phi[1] * term for term in terms], axis=-1)

    def rule(self, T: Values, x: Fractions, values: Sequence[Values]) -> Values:
        """For liquids well below their critical points, at 1 atm."""
        phi = self.weighted(x)
        return self.form.mixed(x, phi, self.M, values, self.excess(T, None, phi, None))

    def value(self, T: Values, P: Values | None, x: Fractions, pures: Sequence[StateFunction]) -> Values:
        """The mixture's value. `pures` are the pure liquids as functions of T and P."""
        phi = self.weighted(x)
        states = self.corresponding_states(T, P, x)
        if states:
            values = [
                self.form.corresponding(function, own_T, pure.curve.T_range[0], T, P, self.gas)
                for function, pure, own_T in zip(pures, self.pures, states.temperatures, strict=True)
            ]
        else:
            values = [pure(T, P) for pure in pures]
        values = _with_gaps_filled(values, phi)
        excess = self.excess(T, P, phi, states)
        if states or not self.interactions:
            return self.form.mixed_near_gases(x, phi, self.M, values, excess, self.networks)
        return self.form.mixed(x, phi, self.M, values, excess)

    def _not_frozen(self, place: int, own_T: Values, T: Values) -> Values:
        return not_frozen(own_T, self.pures[place].curve.T_range[0], T)

    def pressure_variables(self, P: Values | None) -> tuple[Values, Values]:
        """What is left of the excess at 1 atm, and the p of the further terms."""
        if P is None:
            return 1.0, 0.0
        above = larger(P - ATMOSPHERE, 0.0)
        fading = 1.0 / (1.0 + above / self.fading_pressure) if self.form.follows_volume else 1.0
        return fading, above / (above + _HALF_P)

    def uncertainty(self, T: Values, x: Fractions) -> Values:
        """Relative and standard, at 1 atm."""
        phi = self.weighted(x)
        states = self.corresponding_states(T, None, x)
        temperatures = states.temperatures if states else [T] * len(x)
        of_each = [self._of_pure(place, own_T, T) for place, own_T in enumerate(temperatures)]
        # The pure liquids' errors are added as if they went together: laboratories err alike on both ends.
        of_pures = average(phi, of_each)
        totals = self.groups.totals(x)
        eutectic = self.eutectic_share(x)
        of_series = self._of_pairs(phi, [_series_spread(each, T, totals, eutectic) for each in self.interactions])
        value = self.value(T, None, x, [pure.at for pure in self.pures])
        well_below_critical = self._slope(value) * np.hypot(of_pures, of_series)
        if not states:
            return well_below_critical
        spreads = [
            self._near_critical_spread(each, share, states.softness)
            for each, share in zip(self.interactions, states.shares, strict=True)
        ]
        return np.hypot(well_below_critical, self._of_pairs(phi, spreads))

    def pressure_spread(self, T: Values, P: Values, x: Fractions) -> Values:
        """The further relative uncertainty under pressure."""
        phi = self.weighted(x)
        of_each = [
            self._of_pure_compression(pure.compression, own_T, P)
            for pure, own_T in zip(self.pures, self.temperatures(T, x), strict=True)
        ]
        reached = P / (P + _HALF_P)
        spreads = [reached * each.spreads.by_pressure for each in self.interactions]
        return np.hypot(average(phi, of_each), self._of_pairs(phi, spreads))

    def _of_pure(self, place: int, own_T: Values, T: Values) -> Values:
        """A pure liquid's uncertainty, on the scale on which it is mixed."""
        curve = self.pures[place].curve
        own_T = np.asarray(self._not_frozen(place, own_T, T))
        value = self.pures[place].at(own_T, None)
        unknown = self.property.tolerances.unknown
        relative = curve.uncertainty(own_T) if curve.uncertainty else unknown
        return np.where(np.isfinite(value), relative / self._slope(value), unknown)

    def _slope(self, value: Values) -> Values:
        """d ln(value) over d(scale). The scale of viscosity ends near a gas's, so it is held there."""
        return np.maximum(self.property.slope(value), 0.5)

    def eutectic_share(self, x: Fractions) -> Values:
        """From 0 without an organic salt to 1 where there is enough of one to make a eutectic solvent."""
        return smoothstep(sum([x[place] for place in self._ionic_liquids], 0.0), 0.0, EUTECTIC_SHARE)

    def _of_pure_compression(self, compression: Compression, own_T: Values, P: Values) -> Values:
        whole_effect = self.property.pressure.typical_slope * larger(P - ATMOSPHERE, 0.0)  # of a typical liquid
        if not compression.is_known:
            return whole_effect
        stated = compression.relative_uncertainty(own_T, P)
        return np.where(np.isfinite(stated), stated, whole_effect)

    def _near_critical_spread(self, binary: BinaryInteraction, share: Values, softness: Values) -> Values:
        """It grows with the compressibility, and with how unlike the two are. The form is a judgement."""
        unlikeness = min(0.3 + 2 * math.sqrt(binary.Tc_mismatch + binary.size_mismatch), 1.5)
        usual = binary.spreads.by_critical_point
        return usual * share * (0.5 + softness) * unlikeness

    def _of_pairs(self, phi: Fractions, spreads: Sequence[Values]) -> Values:
        """From each pair's uncertainty at equal fractions. Only pairs of other substances err independently."""
        by_substances: dict[frozenset[int], Values] = defaultdict(float)
        for each, spread in zip(self.interactions, spreads, strict=True):
            substances = frozenset([self.groups.labels[each.first], self.groups.labels[each.second]])
            by_substances[substances] = by_substances[substances] + 4 * phi[each.first] * phi[each.second] * spread
        variance: Values = sum(spread**2 for spread in by_substances.values())
        return variance**0.5


def _with_gaps_filled(values: list[Values], phi: Fractions) -> list[Values]:
    """Where a minor component has no value, as beyond its critical point, it is taken to be like the rest."""
    if everywhere(sum(values) < math.inf):
        return values
    has_value = [np.isfinite(value) for value in values]
    weights = [np.where(flags, share, 0.0) for flags, share in zip(has_value, phi, strict=True)]
    known_share = sum(weights)
    mean = average(weights, [np.where(flags, value, 0.0) for flags, value in zip(has_value, values, strict=True)])
    like_the_rest = np.where(known_share > 1.0 - _MINOR, mean / np.maximum(known_share, _MINOR), np.nan)
    return [np.where(flags, value, like_the_rest) for flags, value in zip(has_value, values, strict=True)]


def _series_spread(binary: BinaryInteraction, T: Values, x: Fractions, eutectic: Values) -> Values:
    """That of a pair's excess. It doubles 25 K beyond the pair's range, and stops at fourfold: a judgement."""
    pair = binary.pair
    spread: Values = np.where(in_gap(pair, x[binary.first], x[binary.second]), pair.gap_spread, pair.spread)
    if binary.gap_is_solubility:
        spread = spread + eutectic * (pair.gap_spread - spread)
    widened: Values = spread * (1 + np.minimum(kelvin_outside(T, pair.T_range) / 25, 3.0))
    return widened
