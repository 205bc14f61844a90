"""The default for mixtures: the pure liquids, and an excess term for every pair."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from rhomu.bank.citations import MEASUREMENTS
from rhomu.bank.forms import FORMS
from rhomu.bank.pairs import MARGIN, Pair, pair, weight
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import curves
from rhomu.equations.elementary import Fractions, Values, anywhere, average, beyond, reweighted
from rhomu.families.rules import MixingRule, mixed_curve
from rhomu.liquids.mixture import Mixture

Pairs = list[tuple[int, int, Pair]]
# A pair whose size-weighted fractions have a smaller product cannot take a mixture out of range.
_SLIGHT = 0.005


def _pairs(mixture: Mixture, property: Property) -> Pairs:
    identities = [c.identity for c in mixture.components]
    order = sorted(range(len(identities)), key=lambda index: identities[index].key)
    return [
        (i, j, pair(mixture.components[i].plain, mixture.components[j].plain, property))
        for i, j in combinations(order, 2)
    ]


def _in_gap(found: Pair, first: Values, second: Values) -> Values:
    if not found.gap:
        return False
    return (first > found.gap[0] * (first + second)) & (first < found.gap[1] * (first + second))


@register
class Excess(MixingRule):
    name = "excess"
    properties = ("density", "viscosity")
    rank = 20
    equation = (
        "ln(V/Σ x V), and the excess of ln ln(η/0.02 mPa s), are Redlich-Kister series in size-weighted fractions"
    )
    validity = "that of the pure liquids, and within 25 K of a measured pair's data; one liquid phase"
    citation = MEASUREMENTS

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        pures, pairs = self.pures(liquid, property), _pairs(liquid, property)
        M, weights = [c.M for c in liquid.components], [weight(c.identity) for c in liquid.components]
        series = [(i, j, blocks) for i, j, found in pairs if (blocks := curves.excess_blocks(found.coefficients))]

        def rule(T: Values, x: Fractions, values: Sequence[Values]) -> Values:
            phi, t, excess = reweighted(x, weights), curves.excess_temperature(T), 0.0
            for i, j, blocks in series:
                excess = excess + curves.excess(phi[i], phi[j], t, blocks)
            return FORMS[property].mixed(x, phi, M, values, excess)

        names = [c.name for c in liquid.components]
        listed = "; ".join(f"{names[i]} + {names[j]}: {found.source}" for i, j, found in pairs[:6]) or "none"
        fitted_to = frozenset(source for *_, found in pairs for source in found.sources)
        together = [(i, j, p.T_range[0] + MARGIN - 1, p.T_range[1] - MARGIN + 1) for i, j, p in pairs if p.sources]
        curve = mixed_curve(
            rule, pures, f"excess terms ({listed}{'; …' * (len(pairs) > 6)})", together, fitted_to=fitted_to
        )
        curve = replace(curve, uncertainty=_uncertainty(curve, pures, pairs, weights, property))
        return _within_pairs(curve, pairs, weights, names)


def _within_pairs(curve: Curve, pairs: Pairs, weights: list[float], names: list[str]) -> Curve:
    limited, pure_inside = [entry for entry in pairs if entry[2].gap or entry[2].sources], curve.inside
    assert pure_inside
    spans = [pure.curve.T_range for pure in curve.pures] + [(1, 0) if p.gap else p.T_range for *_, p in limited]
    safe_low, safe_high = max(low for low, _ in spans), min(high for _, high in spans)

    def inside(T: Values, x: Fractions) -> Values:
        if type(T) is float and safe_low <= T <= safe_high:  # a flash asks this at every step
            return True
        within, phi = pure_inside(T, x), reweighted(x, weights)
        for i, j, found in limited:
            outside = (T < found.T_range[0]) | (T > found.T_range[1]) | _in_gap(found, x[i], x[j])
            if anywhere(outside):
                within = within & np.logical_not(outside & (phi[i] * phi[j] > _SLIGHT))
        return within

    notes = [curve.inside_note]
    for i, j, found in limited[:6]:
        if found.sources:
            notes.append(f"of {names[i]} + {names[j]} ({found.T_range[0]:.5g} to {found.T_range[1]:.5g} K)")
        if found.gap:
            where = f"from {found.gap[0]:.2g} to {found.gap[1]:.3g} {names[i]} by mole"
            notes.append(f"{names[i]} and {names[j]} are unmeasured, and may not mix, {where}")
    return replace(curve, inside=inside, inside_note=", or ".join(notes))


def _uncertainty(
    curve: Curve, pures: tuple[Correlation, ...], pairs: Pairs, weights: list[float], property: str
) -> Callable[..., Values] | None:
    spreads = [pure.curve.uncertainty for pure in pures if pure.curve.uncertainty]

    def uncertainty(T: Values, x: Fractions) -> Values:
        phi = reweighted(x, weights)
        # The pure liquids' errors are added as if they went together: laboratories err alike on both ends.
        ends = average(
            phi, [u(T) / property.slope(pure.curve.function(T)) for u, pure in zip(spreads, pures, strict=True)]
        )
        variance = ends**2
        for i, j, found in pairs:
            spread = np.where(_in_gap(found, x[i], x[j]), found.gap_spread, found.spread)
            variance = variance + (4 * phi[i] * phi[j] * spread * (1 + beyond(T, found.T_range) / 25)) ** 2
        return property.slope(curve.function(T, x)) * np.sqrt(variance)

    return uncertainty if len(spreads) == len(pures) else None
