"""Fitting one liquid's points with rhomu's own form."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.chemistry.liquid_range import LOWEST_TC, NOMINAL_TC
from rhomu.equations.arrays import Array, Mask, Values
from rhomu.equations.constants import ROOM_T
from rhomu.properties import VISCOSITY
from robust import Solution, solve
from sources import IDENTITIES, UNATTRIBUTED, is_salt

Prior = tuple[Array, Array]
# Relative errors that a whole source shares, and of its single points.
ERRORS = {
    "density": {
        "measured": (4e-4, 1.2e-4),
        "compressed": (7e-4, 3e-4),
        "reference": (3e-4, 3e-4),
        "handbook": (3e-3, 2e-3),
        "table": (2.5e-3, 1e-3),
        "eutectic": (3e-3, 2e-3),
    },
    "viscosity": {
        "measured": (0.014, 0.006),
        "compiled": (0.02, 0.008),
        "smoothed": (0.04, 0.03),
        "reference": (0.015, 0.012),
        "handbook": (0.04, 0.025),
        "table": (0.1, 0.05),
        "oil": (0.04, 0.02),
        "eutectic": (0.05, 0.02),
    },
}
MEASURED = ("measured", "compiled", "compressed", "oil")
_MOST_SOURCES = 60


def shaping_Tc(key: str) -> float:
    try:
        return NOMINAL_TC if is_salt(key) else float(f"{Component(IDENTITIES[key]).constant('Tc').si:.6g}")
    except NotApplicable:
        return NOMINAL_TC


@dataclass(frozen=True)
class Series:
    """All the points of one property of one liquid."""

    key: str
    property: FittedProperty
    Tc: float
    T: Array
    value: Array
    source: Array
    quality: Array

    def where(self, kept: Mask | slice) -> "Series":
        return Series(
            self.key, self.property, self.Tc, *(a[kept] for a in (self.T, self.value, self.source, self.quality))
        )

    def terms(self, T: Values) -> Array:
        return self.property.form.terms(T, self.Tc)

    def slope(self, value: Values) -> Array:
        """d ln(value) over d(what is fitted)."""
        return np.asarray(self.property.slope(value))

    @cached_property
    def y(self) -> Array:
        return np.asarray(self.property.on_scale(self.value))

    def vague_prior(self) -> Prior:
        salt, level = self.Tc == NOMINAL_TC, np.median(self.y)
        if self.property is VISCOSITY:
            return np.array([level, -1.6 if salt else -1.15, 0, 0]), np.array([2, 0.35, 0.5, 0.3])
        scale = 1000 / (self.Tc - ROOM_T)
        return np.array([level, 0.65 if salt else 0.33 * scale, 0, 0]), np.array([1, 0.15 * scale, 0.15, 0.15])

    @cached_property
    def errors(self) -> Array:
        """By point, the relative error that its source shares, and its own."""
        errors = np.array([ERRORS[self.property][q] for q in self.quality])
        # A salt's viscosity depends on traces of water and halide. Unattributed points come from several papers.
        errors *= 3.0 if self.Tc == NOMINAL_TC and self.property is VISCOSITY else 1.0
        errors[self.source == UNATTRIBUTED, 1] *= 2.0
        return errors

    def fit(self, prior: Prior) -> "Fitted":
        _, which, counts = np.unique(self.source, return_inverse=True, return_counts=True)
        shared, single = (self.errors / self.slope(self.value)[:, None]).T
        if self.property is VISCOSITY:  # the oils are rounded to whole mm²/s
            single = np.hypot(single, (self.quality == "oil") * 0.3e-3 / self.value / self.slope(self.value))
        # A long series errs smoothly, so its points do not count in full.
        noise = single * np.sqrt(np.maximum(counts[which] / 4, 1))
        mean, spread = prior
        spread = spread * [1, 1, 1, 1 if np.ptp(self.T) > 60 else 1e-9]
        shifts = np.eye(len(counts))[which]
        return Fitted(self, solve(self.terms(self.T), self.y, noise, (mean, spread), shifts, shared @ shifts / counts))


@dataclass(frozen=True)
class Fitted:
    series: Series
    solution: Solution

    @cached_property
    def kept(self) -> Series:
        return self.series.where(self.solution.trusted) if self.solution.trusted.any() else self.series

    def value(self, T: Values) -> Array:
        return np.asarray(self.series.property.form.function(self.solution.coefficients, self.series.Tc)(T))

    def spread(self, T: Array) -> Array:
        """The relative standard deviation of the curve itself."""
        terms = self.series.terms(T)
        return np.asarray(
            np.sqrt(np.sum(terms @ self.solution.covariance * terms, axis=-1)) * self.series.slope(self.value(T))
        )


def pure_series(data: pd.DataFrame, property: FittedProperty) -> dict[str, Series]:
    pure = data[(data["property"] == property) & (data["key2"] == "") & (data["P"] < 2e5)]
    # A paper repeats its pure ends in every mixture.
    pure = (
        pure.assign(T=pure["T"].round(2)).groupby(["key1", "source", "quality", "T"], as_index=False)["value"].median()
    )
    found = {}
    for key, rows in pure.groupby("key1"):
        Tc = shaping_Tc(key)
        rows = rows[(rows["T"] < 0.92 * Tc) & (rows["value"] > 3 * property.plausible[0])]
        if Tc >= LOWEST_TC and len(rows):
            spans = rows.groupby("source")["T"].agg(np.ptp).sort_values(ascending=False, kind="stable")
            rows = rows[rows["source"].isin(spans.index[:_MOST_SOURCES])]
            found[key] = Series(key, property, Tc, *(rows[c].to_numpy() for c in ("T", "value", "source", "quality")))
    return found
