"""Fitting one pair's excess. The numbers here are judgements, not calibrated."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from point_table import IDENTITIES, component_of, identities_of, is_of, is_pure, is_salt, water_key
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.mixtures.interactions import CORRESPONDING_FROM
from rhomu.bank.mixtures.pairs import size_weight
from rhomu.bank.solutes import is_solute
from rhomu.equations import pair_excess
from rhomu.equations.arrays import Array, Mask, Values, reweighted
from rhomu.properties import VISCOSITY
from robust import FIXED, Prior, Solution, Sources, solve
from series import Errors, values_at

Keys: TypeAlias = tuple[str, str]

# By property and quality. The shared error is that of a source's pure ends.
_ERRORS = {
    "density": {
        "measured": Errors(6e-5, 1.5e-4),
        "tabulated": Errors(6e-5, 1.5e-4),
        "handbook": Errors(3e-4, 1e-3),
        "eutectic": Errors(3e-4, 1.5e-3),
    },
    "viscosity": {
        "measured": Errors(0.001, 0.006),
        "compiled": Errors(0.001, 0.007),
        "tabulated": Errors(0.001, 0.004),
        "smoothed": Errors(0.015, 0.04),
        "eutectic": Errors(0.01, 0.05),
        "handbook": Errors(0.002, 0.008),
    },
}
_INDEPENDENT_POINTS = 30  # of one source
_ERROR_OF_FORM = 0.001  # of the first term's size
# The usual size of the first term, and the largest excess that is no slip.
_USUAL = {"density": 0.01, "viscosity": 0.12}
_LARGEST = {"density": 0.14, "viscosity": 0.9}

# How large each term may be beside the first: those of t⁰, then of t¹, then of t².
_PATTERN = np.array([1, 0.5, 0.3, 0.2, 0.15, 0.12, 0.3, 0.2, 0.12, 0.08, 0.08, 0.05])
_TERMS_OF_T_SQUARED = slice(-2, None)
_SPAN_FOR_T_SQUARED = 25  # K
_ALWAYS_FITTED = [0, 1, 6]  # the terms of 1, d and t
_SUPPORTED = 0.6  # standard deviations from zero. A smaller term is dropped

_NEARER_CRITICAL = 0.05  # a pair is fitted this far in T/Tc beyond where corresponding states begin
# What makes a source's series unsound.
_FEWEST_TO_JUDGE = 3
_PURE_END = 0.01  # φ1 φ2 is below this
_SWAPPED_IS_BETTER = 0.35  # with its liquids swapped, its excess falls to this share
_OTHER_LIQUID = 1.5  # its pure ends miss by so many usual terms
_LEAST_SHARE_KEPT = 0.8


@dataclass(frozen=True)
class PairSeries:
    """All the points of one property of one pair."""

    keys: Keys
    property: FittedProperty
    T: Array
    x: Array  # of the first liquid
    phi: Array
    excess: Array
    slope: Array  # d ln(value) over d(excess)
    source: Array
    quality: Array

    def terms(self) -> Array:
        """What the coefficients multiply, at each point."""
        return pair_excess.excess_terms(self.phi, 1 - self.phi, self.T)

    def fit(self, mean: Array) -> Solution:
        """The coefficients, which are expected near `mean`. A second fit drops the terms that lack support."""
        sources = Sources(self.source)
        relative = np.array([_ERRORS[self.property][quality] for quality in self.quality])
        of_ends, single = (relative / self.slope[:, None]).T
        size = max(_USUAL[self.property], 4 * np.quantile(np.abs(self.excess), 0.8))  # φ1 φ2 is at most 1/4
        noise = np.hypot(single, _ERROR_OF_FORM * size) * sources.crowding(_INDEPENDENT_POINTS)
        shifts = sources.pure_ends(self.phi)
        shift_scale = np.tile(sources.means(of_ends), 2)
        spread = size * _PATTERN
        if np.ptp(self.T) < _SPAN_FOR_T_SQUARED:
            spread[_TERMS_OF_T_SQUARED] = FIXED
        terms = self.terms()
        first = solve(terms, self.excess, noise, Prior(mean, spread), shifts, shift_scale)

        is_unsupported = (mean == 0) & (np.abs(first.coefficients) < _SUPPORTED * first.deviations)
        is_unsupported[_ALWAYS_FITTED] = False
        spread[is_unsupported] = FIXED
        return solve(terms, self.excess, noise, Prior(mean, spread), shifts, shift_scale)


def _excess(keys: Keys, property: FittedProperty, pures: list[Values], x: Array, value: Array) -> tuple[Array, Array]:
    """The first liquid's size-weighted fraction, and the excess."""
    identities = identities_of(keys)
    phi, _ = reweighted((x, 1 - x), [size_weight(identity) for identity in identities])
    M = [identity.M for identity in identities]
    ideal = property.excess.mixed((x, 1 - x), (phi, 1 - phi), M, pures, 0.0)
    return np.asarray(phi), np.asarray(property.excess.between(value, ideal))


def _root_mean_square(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _is_swapped(excess: Array, if_swapped: Array, usual: float) -> bool:
    """Whether a source's fractions are those of the other liquid."""
    as_given = _root_mean_square(excess)
    return _root_mean_square(if_swapped) < _SWAPPED_IS_BETTER * as_given and as_given > usual / 2


def _is_other_liquid(excess: Array, phi: Array, usual: float) -> bool:
    """Whether a source's pure ends are not those of these liquids."""
    at_ends = np.abs(excess[phi * (1 - phi) < _PURE_END])
    return bool(len(at_ends) > 1 and np.median(at_ends) > usual * _OTHER_LIQUID)


def _series(
    keys: Keys, property: FittedProperty, rows: pd.DataFrame, components: dict[str, Component]
) -> PairSeries | None:
    T = rows["T"].to_numpy()
    value = rows["value"].to_numpy()
    source = rows["source"].to_numpy()
    quality = rows["quality"].to_numpy()
    x = np.where(rows["key1"] == keys[0], rows["x1"], 0.0)  # the second liquid's pure end has it under key1
    correlations = [components[key].correlation(property) for key in keys]
    pures = [values_at(correlation, T) for correlation in correlations]
    with np.errstate(all="ignore"):
        phi, excess = _excess(keys, property, pures, x, value)
        _, if_swapped = _excess(keys, property, pures, 1 - x, value)

    lower_Tc = min(correlation.curve.Tc for correlation in correlations)
    kept: Mask = (np.abs(excess) < _LARGEST[property]) & (T < (CORRESPONDING_FROM + _NEARER_CRITICAL) * lower_Tc)
    usual = _USUAL[property]
    for name in set(source):
        own = (source == name) & np.isfinite(excess)
        if own.sum() < _FEWEST_TO_JUDGE:
            continue
        is_swapped = quality[own][0] != "eutectic" and _is_swapped(excess[own], if_swapped[own], usual)
        if is_swapped or _is_other_liquid(excess[own], phi[own], usual) or kept[own].mean() < _LEAST_SHARE_KEPT:
            kept &= source != name
    if not (kept & (x > 0) & (x < 1)).any():
        return None
    slope = np.asarray(property.slope(value))
    return PairSeries(
        keys,
        property,
        T=T[kept],
        x=x[kept],
        phi=phi[kept],
        excess=excess[kept],
        slope=slope[kept],
        source=source[kept],
        quality=quality[kept],
    )


def _is_known_well_enough(component: Component, property: FittedProperty) -> bool:
    """A predicted density errs by more than a pair's excess."""
    try:
        is_predicted = component.best_fitted(property).method == "groups"
    except NotApplicable:
        return False
    return not is_predicted or component.identity.is_organic_salt or property is VISCOSITY


def _is_salt_solution(keys: Keys) -> bool:
    """Those are fitted as solutes."""
    return water_key() in keys and any(is_solute(IDENTITIES[key]) and is_salt(key) for key in keys)


def pair_series(data: pd.DataFrame, property: FittedProperty) -> list[PairSeries]:
    """The pairs whose pure liquids both have a curve of rhomu's own."""
    rows = data[is_of(data, property) & (data["key3"] == "") & (data["quality"] != "compressed")]
    rows = rows.assign(pair=np.where(is_pure(rows), rows["ends"], rows["key1"] + " + " + rows["key2"]))
    components = {}
    for key in {*rows["key1"], *rows["key2"]} - {""}:
        component = component_of(key)
        if _is_known_well_enough(component, property):
            components[key] = component
    found = []
    for pair, own in rows[rows["pair"] != ""].groupby("pair"):
        first, second = pair.split(" + ")
        if first in components and second in components and not _is_salt_solution((first, second)):
            found.append(_series((first, second), property, own, components))
    return [series for series in found if series]
