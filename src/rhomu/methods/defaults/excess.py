"""The default for mixtures: the pure liquids, and an excess term for every pair."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rhomu.bank.mixtures.blending import Blending, Link
from rhomu.bank.mixtures.pairs import MARGIN, in_gap
from rhomu.bank.solutes import is_solute
from rhomu.core.citations import MEASUREMENTS
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Curve, Mixing
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations.elementary import Flags, Fractions, Values, anywhere, reweighted
from rhomu.families.rules import MixingRule, mixed_curve
from rhomu.liquids.mixture import Mixture

# A pair whose size-weighted fractions have a smaller product cannot take a mixture out of range.
_SLIGHT = 0.005


@register
class Excess(MixingRule):
    name = "excess"
    properties = ("density", "viscosity")
    rank = 20
    equation = (
        "ln(V/Σ x V), and the excess of ln ln(η/0.02 mPa s), are Redlich-Kister series in size-weighted fractions; "
        "a dissolved gas follows corresponding states"
    )
    validity = "that of the pure liquids, and within 25 K of a measured pair's data; one liquid phase"
    citation = MEASUREMENTS

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        pures, names = self.pures(liquid, property), [c.name for c in liquid.components]
        blending = Blending(liquid.components, pures, property)
        if any(c.identity.is_organic_salt for c in liquid.components):
            blending.links = [_held_by_salt(link, liquid) for link in blending.links]
        links, functions = blending.links, [pure.at for pure in pures]
        listed = "; ".join(f"{names[k.i]} + {names[k.j]}: {k.pair.source}" for k in links[:6]) or "none"
        together = [
            (k.i, k.j, k.pair.T_range[0] + MARGIN - 1, k.pair.T_range[1] - MARGIN + 1) for k in links if k.pair.sources
        ]
        fitted_to = frozenset(source for link in links for source in link.pair.sources)
        curve = mixed_curve(
            blending.rule, pures, f"excess terms ({listed}{'; …' * (len(links) > 6)})", together, fitted_to
        )
        mixing = Mixing(blending.rule, pures, tuple(together), blending.value, blending.fixed)
        curve = replace(
            curve,
            function=lambda T, x: blending.value(T, None, x, functions),
            T_limits=(curve.T_limits[0], max(pure.curve.T_limits[1] for pure in pures)),
            uncertainty=blending.uncertainty if all(pure.curve.uncertainty for pure in pures) else None,
            compression=lambda: replace(
                mixing.compression(), uncertainty=0.0, spread=blending.pressure_spread, P_range=(0.0, _highest_P(pures))
            ),
            mixing=mixing,
        )
        return _within_pairs(curve, blending, names)


def _held_by_salt(link: Link, liquid: Mixture) -> Link:
    """A solute's pair with water ends at its solubility. In a eutectic solvent it goes on, less surely."""
    if not link.pair.gap or not any(is_solute(liquid.components[index].identity) for index in (link.i, link.j)):
        return link
    return replace(link, pair=replace(link.pair, gap=(), spread=link.pair.gap_spread))


def _highest_P(pures: Sequence[Correlation]) -> float:
    """A light component's own limit says little of a mixture that holds some of it."""
    return (
        max(pures, key=lambda pure: pure.curve.T_limits[1]).compression.P_range[1]
        if all(p.compression.P_limit > 1e6 for p in pures)
        else min(p.compression.P_range[1] for p in pures)
    )


def _within_pairs(curve: Curve, blending: Blending, names: list[str]) -> Curve:
    limited, pure_inside = [link for link in blending.links if link.pair.gap or link.pair.sources], curve.inside
    assert pure_inside
    spans = [pure.curve.T_range for pure in blending.pures] + [
        (1, 0) if k.pair.gap else k.pair.T_range for k in limited
    ]
    safe_low, safe_high = max(low for low, _ in spans), min(high for _, high in spans)

    def inside(T: Values, x: Fractions) -> Flags:
        if type(T) is float and safe_low <= T <= safe_high:  # a flash asks this at every step
            return True
        # What counts for a dissolved gas is the temperature at which it is evaluated.
        own_T = [
            np.maximum(own, np.minimum(T, pure.curve.T_range[0]))
            for own, pure in zip(blending.state(T, None, x).temperatures, blending.pures, strict=True)
        ]
        within, phi = (
            pure_inside(T, x, own_T if anywhere(T > blending.onset) else None),
            reweighted(x, blending.weights),
        )
        for link in limited:
            low, high = link.pair.T_range
            outside = (T < low) | (T > high) & (not link.compressed) | in_gap(link.pair, x[link.i], x[link.j])
            if anywhere(outside):
                within = within & np.logical_not(outside & (phi[link.i] * phi[link.j] > _SLIGHT))
        return within

    notes = [curve.inside_note]
    for link in limited[:6]:
        found, first, second = link.pair, names[link.i], names[link.j]
        if found.sources:
            notes.append(f"of {first} + {second} ({found.T_range[0]:.5g} to {found.T_range[1]:.5g} K)")
        if found.gap:
            notes.append(
                f"{first} and {second} are unmeasured, and may not mix, "
                f"from {found.gap[0]:.2g} to {found.gap[1]:.3g} {first} by mole"
            )
    return replace(curve, inside=inside, inside_note=", or ".join(notes))
