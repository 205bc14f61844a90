"""Curves for substances that are solid alone, inferred from their liquid mixtures. Eutectic solvents rest on these.

Each solid's level and slope move away from the prediction, as far as all its mixtures together ask. The numbers here
are judgements, not calibrated. Temperatures are in K.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from output import Settings, append, cell
from point_table import FRACTIONS, IDENTITIES, KEYS, component_of, is_ambient, is_of, is_pure, is_salt, water_key
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.lipid_model import lipid_coefficients
from rhomu.bank.mixtures.eutectics import BONDS, SOLID_AT, bonds
from rhomu.bank.mixtures.pairs import size_weight
from rhomu.bank.pure import PredictedCurve, predicted_coefficients
from rhomu.bank.transitions import tabulated_melting
from rhomu.core import bundled
from rhomu.equations.arrays import Array, Fractions, reweighted
from rhomu.properties import DENSITY, VISCOSITY
from robust import about_zero, solve
from series import shaping_Tc, values_at

SOURCE = "its eutectic mixtures"
_MOVED = 2  # coefficients of each solid: the level and the slope
_WIDENING = 1.5  # of their predicted deviations
_NOISE = {DENSITY: 0.006, VISCOSITY: 0.06}  # a mixture's own excess
_LEAST_SHARE = 0.15  # of a mixture, for it to say something about a solid
# The stated range covers these two temperatures at least, and has a margin.
_COOL = 288
_WARM = 353
_MARGIN = 5
# A curve is kept if it falls all the way between these.
_COLDEST = 240
_HOTTEST = 450
_HIGHEST_TR = 0.9


def _is_solid(key: str) -> bool:
    melts = tabulated_melting(component_of(key))
    return is_salt(key) or not melts or melts.T > SOLID_AT


def _is_lipid(key: str, property: FittedProperty) -> bool:
    try:
        lipid_coefficients(IDENTITIES[key], property)
    except NotApplicable:
        return False
    return True


def _predicted_solids(rows: pd.DataFrame, property: FittedProperty) -> dict[str, PredictedCurve]:
    """The solids in these rows that have no better curve than the prediction."""
    found = {}
    for key in sorted(set(rows[KEYS].to_numpy().ravel()) - {""}):
        if bundled.find(f"bank-{property}", key) or not _is_solid(key) or _is_lipid(key, property):
            continue
        try:
            found[key] = predicted_coefficients(component_of(key), property)
        except NotApplicable:
            continue
    return found


def _mixtures(data: pd.DataFrame, property: FittedProperty) -> pd.DataFrame:
    """Without solutions in water, unless they are eutectic solvents."""
    rows = data[is_of(data, property) & ~is_pure(data) & is_ambient(data) & (data["quality"] != "smoothed")]
    has_water = (rows["key1"] == water_key()) | (rows["key2"] == water_key())
    return rows[(rows["quality"] == "eutectic") | ~has_water]


def _bond_terms(components: Sequence[Component], phi: Fractions, count: int) -> Array:
    terms = np.zeros((count, len(BONDS)))
    for first, second in combinations(range(len(components)), 2):
        counted = bonds(components[first], components[second])
        if counted:
            terms += np.outer(phi[first] * phi[second], counted)
    return terms


class _Regression:
    """One linear fit for all solids. Its unknowns are two for each solid, and then the weights of BONDS."""

    def __init__(self, solids: dict[str, PredictedCurve], property: FittedProperty) -> None:
        self.solids = solids
        self.property = property
        self.columns = {key: slice(_MOVED * place, _MOVED * (place + 1)) for place, key in enumerate(solids)}
        self.design: list[Array] = []
        self.misses: list[Array] = []
        self.noise: list[Array] = []
        self.mixtures_of: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(self, keys: Sequence[str], rows: pd.DataFrame) -> None:
        """Add one mixture's points."""
        property = self.property
        components = [component_of(key) for key in keys]
        T = rows["T"].to_numpy()
        x = [rows[column].to_numpy() for column in FRACTIONS[: len(keys)]]
        try:
            pures = [values_at(component.best_fitted(property), T) for component in components]
        except NotApplicable:
            return
        phi = reweighted(x, [size_weight(component.identity) for component in components])
        ideal = property.excess.mixed(x, phi, [component.M for component in components], pures, 0.0)
        misses = np.asarray(property.on_scale(rows["value"].to_numpy()) - property.on_scale(ideal))

        block = np.zeros((len(T), _MOVED * len(self.solids) + len(BONDS)))
        for key, share in zip(keys, phi, strict=True):
            if key in self.solids and np.any(share > _LEAST_SHARE):
                terms = property.form.terms(T, shaping_Tc(key))[:, :_MOVED]
                block[:, self.columns[key]] = terms * np.asarray(share)[:, None]
                self.mixtures_of[key].append(rows)
        if property.excess.follows_bonds:
            block[:, -len(BONDS) :] = _bond_terms(components, phi, len(T))
        is_sound = np.isfinite(misses) & block.any(axis=1) & np.isfinite(block).all(axis=1)
        self.design.append(block[is_sound])
        self.misses.append(misses[is_sound])
        # Each mixture counts as one point.
        self.noise.append(np.full(is_sound.sum(), _NOISE[property] * np.sqrt(is_sound.sum())))

    def solved(self) -> tuple[Array, Array]:
        """The unknowns, and their standard deviations."""
        of_solids = _WIDENING * np.array([each.deviations[:_MOVED] for each in self.solids.values()])
        prior = about_zero(np.append(of_solids, np.ones(len(BONDS))))
        found = solve(np.vstack(self.design), np.concatenate(self.misses), np.concatenate(self.noise), prior)
        return found.coefficients, found.deviations


def _row(key: str, property: FittedProperty, coefficients: Array, deviation: float, T: pd.Series) -> dict[str, object]:
    """Empty if the curve does not fall with temperature. `deviation` is that of its level."""
    Tc = shaping_Tc(key)
    function = property.form.function(coefficients, Tc)
    grid = np.linspace(_COLDEST, min(_HOTTEST, _HIGHEST_TR * Tc), 30)
    if not np.all(np.diff(function(grid)) < 0):
        return {}
    slope = property.slope(function(T.median()))
    uncertainty = slope * np.hypot(deviation, _NOISE[property] / 2)
    return {
        "key": key,
        "Tc": Tc,
        "coefficients": cell(coefficients.round(5), 7),
        "range": [min(T.min() - _MARGIN, _COOL), max(T.max() + _MARGIN, _WARM)],
        "measured": [T.min(), T.max()],
        "uncertainty": cell(uncertainty, 2),
        "growth": cell(uncertainty, 2),
        "points": len(T),
        "scatter": cell(slope * _NOISE[property], 2),
        "sources": SOURCE,
    }


def fit_melts(folder: Path, data: pd.DataFrame, settings: Settings) -> None:
    """Add their rows to the bank of pure liquids."""
    for property in fitted_properties():
        rows = _mixtures(data, property)
        solids = _predicted_solids(rows, property)
        regression = _Regression(solids, property)
        has_solid = rows[KEYS].isin(list(solids)).any(axis=1)
        for keys, own in rows[has_solid | (rows["quality"] == "eutectic")].groupby(KEYS):
            regression.add([key for key in keys if key], own)
        unknowns, deviations = regression.solved()
        if property.excess.follows_bonds:
            settings.set("eutectic bonds", list(unknowns[-len(BONDS) :]))

        table_rows = []
        for key, mixtures in regression.mixtures_of.items():
            columns = regression.columns[key]
            coefficients = np.array(solids[key].coefficients)
            coefficients[:_MOVED] += unknowns[columns]
            table_rows.append(_row(key, property, coefficients, deviations[columns.start], pd.concat(mixtures)["T"]))
        append(folder, f"bank-{property}", filter(None, table_rows))
