"""Fitting one liquid's points with rhomu's own form. The numbers here are judgements, not calibrated."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from point_table import UNATTRIBUTED, component_of, is_ambient, is_of, is_pure, is_salt
from rhomu import NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.chemistry.liquid_range import LOWEST_TC, NOMINAL_TC
from rhomu.core.correlation import Correlation
from rhomu.equations.arrays import Array, Mask, Values
from rhomu.equations.constants import ROOM_T
from rhomu.properties import VISCOSITY
from robust import FIXED, Prior, Solution, Sources, solve


class Errors(NamedTuple):
    """Relative errors: the one that a whole source shares, and that of its single points."""

    shared: float
    single: float


# By property and quality.
ERRORS = {
    "density": {
        "measured": Errors(4e-4, 1.2e-4),
        "compressed": Errors(7e-4, 3e-4),
        "reference": Errors(3e-4, 3e-4),
        "tabulated": Errors(5e-4, 2e-4),
        "handbook": Errors(3e-3, 2e-3),
        "table": Errors(2.5e-3, 1e-3),
        "eutectic": Errors(3e-3, 2e-3),
    },
    "viscosity": {
        "measured": Errors(0.014, 0.006),
        "compiled": Errors(0.02, 0.008),
        "smoothed": Errors(0.04, 0.03),
        "reference": Errors(0.015, 0.012),
        "tabulated": Errors(0.02, 0.008),
        "handbook": Errors(0.04, 0.025),
        "table": Errors(0.1, 0.05),
        "oil": Errors(0.04, 0.02),
        "eutectic": Errors(0.05, 0.02),
    },
}
# Measurements contradict a source that lies further from them than this, in ln.
FAR_OFF = {"density": 0.01, "viscosity": 0.12}
_WORSE_FOR_SALTS = 3.0  # a salt's viscosity depends on traces of water and halide
_WORSE_UNATTRIBUTED = 2.0  # such points come from several papers
_ROUNDING_OF_OILS = 0.3e-3  # Pa s: they are given in whole mm²/s
_INDEPENDENT_POINTS = 4  # of one source
_SPAN_FOR_LAST_TERM = 60  # K
_MOST_SOURCES = 60  # of one liquid: those with the widest spans
_HIGHEST_TR = 0.92
_ABOVE_LEAST_PLAUSIBLE = 3  # a value below so many times the least plausible one is of a vapour, or a slip


def shaping_Tc(key: str) -> float:
    """The critical temperature in the liquid's curves, to the digits that are stored."""
    if is_salt(key):
        return NOMINAL_TC
    try:
        Tc = component_of(key).constant("Tc").si
    except NotApplicable:
        return NOMINAL_TC
    return float(f"{Tc:.6g}")


def values_at(correlation: Correlation, T: Values, P: Values | None = None) -> Values:
    """A correlation's values in SI, in its range or not."""
    values, _ = correlation.evaluate(T, P)
    return values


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
        """Some of the points."""
        return replace(
            self, T=self.T[kept], value=self.value[kept], source=self.source[kept], quality=self.quality[kept]
        )

    def terms(self, T: Values) -> Array:
        """What the curve's coefficients multiply."""
        return self.property.form.terms(T, self.Tc)

    def slope(self, value: Values) -> Array:
        """d ln(value) over d(what is fitted)."""
        return np.asarray(self.property.slope(value))

    @cached_property
    def y(self) -> Array:
        """The values on the scale on which they are fitted."""
        return np.asarray(self.property.on_scale(self.value))

    @cached_property
    def is_salt(self) -> bool:
        """Or like one, in having no critical point."""
        return self.Tc == NOMINAL_TC

    def vague_prior(self) -> Prior:
        """A usual slope through the middle of the points, and no bends."""
        level = np.median(self.y)
        if self.property is VISCOSITY:
            slope = -1.6 if self.is_salt else -1.15
            return Prior(mean=np.array([level, slope, 0, 0]), spread=np.array([2, 0.35, 0.5, 0.3]))
        per_span = 1000 / (self.Tc - ROOM_T)  # a liquid expands faster the nearer its critical point is
        slope = 0.65 if self.is_salt else 0.33 * per_span
        return Prior(mean=np.array([level, slope, 0, 0]), spread=np.array([1, 0.15 * per_span, 0.15, 0.15]))

    def _errors(self) -> tuple[Array, Array]:
        """By point, on the fitted scale: the error that its source shares, and its own."""
        shared, single = np.array([ERRORS[self.property][quality] for quality in self.quality]).T
        if self.is_salt and self.property is VISCOSITY:
            shared *= _WORSE_FOR_SALTS
            single *= _WORSE_FOR_SALTS
        single[self.source == UNATTRIBUTED] *= _WORSE_UNATTRIBUTED
        slope = self.slope(self.value)
        rounding = np.where(self.quality == "oil", _ROUNDING_OF_OILS, 0.0) / self.value
        return shared / slope, np.hypot(single / slope, rounding / slope)

    def fit(self, prior: Prior) -> "Fitted":
        """The curve, with an offset for each source."""
        sources = Sources(self.source)
        shared, single = self._errors()
        noise = single * sources.crowding(_INDEPENDENT_POINTS)
        spread = prior.spread.astype(float)
        if np.ptp(self.T) <= _SPAN_FOR_LAST_TERM:
            spread[-1] *= FIXED
        prior = Prior(prior.mean, spread)
        solution = solve(self.terms(self.T), self.y, noise, prior, sources.membership, sources.means(shared))
        return Fitted(self, solution)


@dataclass(frozen=True)
class Fitted:
    """A series with its curve."""

    series: Series
    solution: Solution

    @cached_property
    def kept(self) -> Series:
        """The points without the outliers."""
        if not self.solution.trusted.any():
            return self.series
        return self.series.where(self.solution.trusted)

    def value(self, T: Values) -> Array:
        """The curve, in SI."""
        function = self.series.property.form.function(self.solution.coefficients, self.series.Tc)
        return np.asarray(function(T))

    def spread(self, T: Array) -> Array:
        """The relative standard deviation of the curve itself."""
        terms = self.series.terms(T)
        variance = np.sum(terms @ self.solution.covariance * terms, axis=-1)
        return np.asarray(np.sqrt(variance) * self.series.slope(self.value(T)))


def pure_series(data: pd.DataFrame, property: FittedProperty) -> dict[str, Series]:
    """Each liquid's points at 1 atm, by its key."""
    pure = data[is_of(data, property) & is_pure(data) & is_ambient(data)]
    # A paper repeats its pure ends in every mixture.
    pure = pure.assign(T=pure["T"].round(2))
    pure = pure.groupby(["key1", "source", "quality", "T"], as_index=False)["value"].median()
    least_plausible, _ = property.plausible
    found = {}
    for key, rows in pure.groupby("key1"):
        Tc = shaping_Tc(key)
        rows = rows[(rows["T"] < _HIGHEST_TR * Tc) & (rows["value"] > _ABOVE_LEAST_PLAUSIBLE * least_plausible)]
        if Tc < LOWEST_TC or rows.empty:
            continue
        spans = rows.groupby("source")["T"].agg(np.ptp)
        widest = spans.sort_values(ascending=False, kind="stable").index[:_MOST_SOURCES]
        rows = rows[rows["source"].isin(widest)]
        found[key] = Series(
            key,
            property,
            Tc,
            T=rows["T"].to_numpy(),
            value=rows["value"].to_numpy(),
            source=rows["source"].to_numpy(),
            quality=rows["quality"].to_numpy(),
        )
    return found
