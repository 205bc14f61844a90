"""Fitting one pair's excess."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.mixtures.interactions import WARM
from rhomu.bank.mixtures.pairs import weight
from rhomu.bank.solutes import is_solute
from rhomu.equations import pair_excess
from rhomu.equations.arrays import Array, Values, reweighted
from rhomu.properties import VISCOSITY
from robust import Solution, solve
from sources import IDENTITIES, is_salt

# By quality, as relative errors: of a source's pure ends, and of its single points.
_ERRORS = {
    "density": {"measured": (6e-5, 1.5e-4), "handbook": (3e-4, 1e-3), "eutectic": (3e-4, 1.5e-3)},
    "viscosity": {
        "measured": (0.001, 0.006),
        "compiled": (0.001, 0.007),
        "smoothed": (0.015, 0.04),
        "eutectic": (0.01, 0.05),
        "handbook": (0.002, 0.008),
    },
}
_USUAL = {"density": 0.01, "viscosity": 0.12}
_LARGEST = {"density": 0.14, "viscosity": 0.9}
# How large each term may be, beside the first.
_PATTERN = np.array([1, 0.5, 0.3, 0.2, 0.15, 0.12, 0.3, 0.2, 0.12, 0.08, 0.08, 0.05])


@dataclass(frozen=True)
class PairSeries:
    keys: tuple[str, str]
    property: FittedProperty
    T: Array
    x: Array  # of the first liquid
    phi: Array
    excess: Array
    slope: Array  # d ln(value) over d(excess)
    source: Array
    quality: Array

    def fit(self, mean: Array) -> Solution:
        _, which, counts = np.unique(self.source, return_inverse=True, return_counts=True)
        ends, single = (np.array([_ERRORS[self.property][q] for q in self.quality]) / self.slope[:, None]).T
        size = max(_USUAL[self.property], 4 * np.quantile(np.abs(self.excess), 0.8))
        noise = np.hypot(single, 0.001 * size) * np.sqrt(np.maximum(counts[which] / 30, 1))
        member = np.eye(len(counts))[which]
        # A source's pure liquids may differ from the bank's, which is not to end up in the excess.
        shifts = np.hstack([member * self.phi[:, None], member * (1 - self.phi)[:, None]])
        terms, spread = pair_excess.excess_terms(self.phi, 1 - self.phi, self.T), size * _PATTERN
        if np.ptp(self.T) < 25:
            spread[-2:] = 1e-9
        for _ in range(2):
            found = solve(terms, self.excess, noise, (mean, spread), shifts, np.tile(ends @ member / counts, 2))
            unsupported = (mean == 0) & (np.abs(found.coefficients) < 0.6 * np.sqrt(np.diag(found.covariance)))
            spread = np.where(unsupported & (np.arange(len(mean)) > 1) & (np.arange(len(mean)) != 6), 1e-9, spread)
        return found


def _excess(
    keys: tuple[str, str], property: FittedProperty, pures: list[Values], x: Array, value: Array
) -> tuple[Array, Array]:
    """The first liquid's size-weighted fraction, and the excess."""
    phi = np.asarray(reweighted((x, 1 - x), [weight(IDENTITIES[key]) for key in keys])[0])
    M = [IDENTITIES[key].M for key in keys]
    ideal = property.excess.mixed((x, 1 - x), (phi, 1 - phi), M, pures, 0.0)
    return phi, np.asarray(property.excess.between(value, ideal))


def _series(
    keys: tuple[str, str], property: FittedProperty, rows: pd.DataFrame, components: dict[str, Component]
) -> PairSeries | None:
    T, value, source, quality = (rows[column].to_numpy() for column in ("T", "value", "source", "quality"))
    x = np.where(rows["key1"] == keys[0], rows["x1"], 0.0)
    pures = [components[key].correlation(property).evaluate(T)[0] for key in keys]
    with np.errstate(all="ignore"):
        (phi, excess), swapped = (_excess(keys, property, pures, fraction, value) for fraction in (x, 1 - x))
    # Nearer to a critical point, corresponding states take over.
    kept = (np.abs(excess) < _LARGEST[property]) & (
        T < (WARM + 0.05) * min(components[key].correlation(property).curve.T_limits[1] for key in keys)
    )
    for name in set(source):
        own = (source == name) & np.isfinite(excess)
        if own.sum() > 2:
            as_given, mirrored = (np.sqrt(np.mean(e[own] ** 2)) for e in (excess, swapped[1]))
            ends = np.abs(excess[own & (phi * (1 - phi) < 0.01)])
            is_swapped = (
                quality[own][0] != "eutectic" and mirrored < 0.35 * as_given and as_given > _USUAL[property] / 2
            )
            is_other_liquid = len(ends) > 1 and np.median(ends) > _USUAL[property] * 1.5
            if is_swapped or is_other_liquid or kept[own].mean() < 0.8:
                kept &= source != name
    if not (kept & (x > 0) & (x < 1)).any():
        return None
    slope = np.asarray(property.slope(value))
    return PairSeries(keys, property, *(column[kept] for column in (T, x, phi, excess, slope, source, quality)))


def pair_series(data: pd.DataFrame, property: FittedProperty) -> list[PairSeries]:
    """The pairs whose pure liquids both have a curve of rhomu's own."""
    rows = data[(data["property"] == property) & (data["key3"] == "") & (data["quality"] != "compressed")]
    rows = rows.assign(pair=np.where(rows["key2"] == "", rows["ends"], rows["key1"] + " + " + rows["key2"]))
    components, water = {}, Component("water").identity.key
    for key in {*rows["key1"], *rows["key2"]} - {""}:
        with suppress(NotApplicable):
            component = Component(IDENTITIES[key])
            if (
                component.best_fitted(property).method != "groups"
                or component.identity.is_organic_salt
                or property is VISCOSITY
            ):
                components[key] = component
    found = []
    for pair, own in rows[rows["pair"] != ""].groupby("pair"):
        first, second = pair.split(" + ")
        if (
            first in components
            and second in components
            and not (water in pair and any(is_solute(IDENTITIES[key]) and is_salt(key) for key in (first, second)))
        ):
            found.append(_series((first, second), property, own, components))
    return [series for series in found if series]
