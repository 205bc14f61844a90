"""The relative standard uncertainty of a mixture by the excess model: that of its pure liquids, and of its pairs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rhomu.bank.mixtures.excess_model import HALF_P, ExcessModel
from rhomu.bank.mixtures.interactions import BinaryInteraction
from rhomu.bank.mixtures.pairs import in_gap
from rhomu.core.curve import Compression, PureCurve
from rhomu.equations.arrays import Fractions, Values, average, kelvin_outside, larger
from rhomu.equations.constants import ATMOSPHERE

# All of these are judgements, not calibrated.
# A pair's uncertainty grows by its own size every so many kelvin beyond its range, but only so many times.
_DOUBLING_DISTANCE = 25.0
_MOST_WIDENINGS = 3.0
# The scale of viscosity ends near a gas's, so d ln(value)/d(scale) is held above this.
_LEAST_SLOPE = 0.5
# Near a critical point, a pair's unlikeness goes between these.
_LEAST_UNLIKENESS = 0.3
_MOST_UNLIKENESS = 1.5


@dataclass(frozen=True)
class ExcessUncertainty:
    """Call it with T and x for the uncertainty at 1 atm."""

    model: ExcessModel

    def __call__(self, T: Values, x: Fractions) -> Values:
        model = self.model
        phi = model.weighted(x)
        # The pure liquids' errors are added as if they went together: laboratories err alike on both ends.
        of_pures = average(phi, list(map(self._of_pure, model.pures, model.unfrozen_temperatures(T, x))))
        totals = model.groups.totals(x)
        eutectic = model.eutectic_share(x)
        of_series = self._of_pairs(phi, [_of_series(binary, T, totals, eutectic) for binary in model.interactions])
        value = model.value(T, None, x, [pure.at for pure in model.pures])
        well_below_critical = self._slope(value) * np.hypot(of_pures, of_series)

        states = model.corresponding_states(T, None, x)
        if not states:
            return well_below_critical
        near_critical = [
            _near_critical(binary, share, states.compressibility)
            for binary, share in zip(model.interactions, states.gas_shares, strict=True)
        ]
        return np.hypot(well_below_critical, self._of_pairs(phi, near_critical))

    def of_pressure(self, T: Values, P: Values, x: Fractions) -> Values:
        """What the pressure adds."""
        model = self.model
        phi = model.weighted(x)
        of_pures = [
            self._of_pure_compression(pure.compression, own_T, P)
            for pure, own_T in zip(model.pures, model.temperatures(T, x), strict=True)
        ]
        p = P / (P + HALF_P)
        of_pairs = [p * binary.uncertainties.by_pressure for binary in model.interactions]
        return np.hypot(average(phi, of_pures), self._of_pairs(phi, of_pairs))

    def _of_pure(self, pure: PureCurve, own_T: Values) -> Values:
        """A pure liquid's uncertainty, on the scale on which it is mixed."""
        own_T = np.asarray(own_T)
        value = pure.at(own_T, None)
        if_unknown = self.model.property.tolerances.unknown
        if pure.curve.uncertainty:
            relative = pure.curve.uncertainty(own_T)
        else:
            relative = if_unknown
        return np.where(np.isfinite(value), relative / self._slope(value), if_unknown)

    def _of_pure_compression(self, compression: Compression, own_T: Values, P: Values) -> Values:
        """Where nothing is stated, it is the whole effect of pressure on a typical liquid."""
        typical_effect = self.model.property.pressure.typical_slope * larger(P - ATMOSPHERE, 0.0)
        if not compression.is_known:
            return typical_effect
        stated = compression.relative_uncertainty(own_T, P)
        return np.where(np.isfinite(stated), stated, typical_effect)

    def _slope(self, value: Values) -> Values:
        return np.maximum(self.model.property.slope(value), _LEAST_SLOPE)

    def _of_pairs(self, phi: Fractions, at_equal_fractions: Sequence[Values]) -> Values:
        """Each pair counts with 4 φ1 φ2. Only pairs of other substances err independently."""
        labels = self.model.groups.labels
        by_substances: dict[frozenset[int], Values] = defaultdict(float)
        for binary, uncertainty in zip(self.model.interactions, at_equal_fractions, strict=True):
            substances = frozenset([labels[binary.first], labels[binary.second]])
            weight = 4 * phi[binary.first] * phi[binary.second]
            by_substances[substances] = by_substances[substances] + weight * uncertainty
        variance: Values = sum(uncertainty**2 for uncertainty in by_substances.values())
        return variance**0.5


def _of_series(binary: BinaryInteraction, T: Values, x: Fractions, eutectic_share: Values) -> Values:
    """That of a pair's excess at equal fractions."""
    pair = binary.pair
    is_unmeasured = in_gap(pair, x[binary.first], x[binary.second])
    uncertainty: Values = np.where(is_unmeasured, pair.gap_uncertainty, pair.uncertainty)
    if binary.gap_is_solubility:
        uncertainty = uncertainty + eutectic_share * (pair.gap_uncertainty - uncertainty)
    widenings = np.minimum(kelvin_outside(T, pair.T_range) / _DOUBLING_DISTANCE, _MOST_WIDENINGS)
    widened: Values = uncertainty * (1 + widenings)
    return widened


def _near_critical(binary: BinaryInteraction, gas_share: Values, compressibility: Values) -> Values:
    """It grows with the compressibility, and with how unlike the two are. The form is a judgement."""
    unlikeness = min(_LEAST_UNLIKENESS + 2 * math.sqrt(binary.mismatch(1.0, 1.0)), _MOST_UNLIKENESS)
    return binary.uncertainties.by_critical_point * gas_share * (0.5 + compressibility) * unlikeness
