"""Curves for substances that are solid alone, inferred from their liquid mixtures. Eutectic solvents rest on these."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from output import Settings, append, cell
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.lipid_model import lipid_coefficients
from rhomu.bank.mixtures.eutectics import BONDS, SOLID_AT, bonds
from rhomu.bank.mixtures.pairs import weight
from rhomu.bank.pure import predicted_coefficients
from rhomu.bank.transitions import tabulated_melting
from rhomu.core import bundled
from rhomu.equations.arrays import reweighted
from rhomu.properties import DENSITY, VISCOSITY
from robust import solve
from series import shaping_Tc
from sources import IDENTITIES, is_salt

SOURCE = "its eutectic mixtures"
# A mixture's own excess, which is the noise here, and how much of it a substance must make up.
_NOISE = {DENSITY: 0.006, VISCOSITY: 0.06}
_LEAST_SHARE = 0.15
_KEYS = ["key1", "key2", "key3"]


def _is_solid(key: str) -> bool:
    melts = tabulated_melting(Component(IDENTITIES[key]))
    return is_salt(key) or not melts or melts.T > SOLID_AT


def _predictions(keys: Iterable[str], property: FittedProperty) -> dict[str, tuple[list[float], list[float]]]:
    found = {}
    for key in keys:
        if not bundled.find(f"bank-{property}", key) and _is_solid(key):
            with suppress(NotApplicable):
                lipid_coefficients(IDENTITIES[key], property)
                continue
            with suppress(NotApplicable):
                found[key] = predicted_coefficients(Component(IDENTITIES[key]), property)
    return found


def _melt_rows(data: pd.DataFrame, property: FittedProperty, settings: Settings) -> list[dict[str, object]]:
    """Each one's level and slope move away from the prediction, as far as all its mixtures together ask."""
    rows = data[
        (data["property"] == property) & (data["key2"] != "") & (data["P"] < 2e5) & (data["quality"] != "smoothed")
    ]
    rows = rows[
        (rows["quality"] == "eutectic")
        | ~(rows["key1"].eq(water := Component("water").identity.key) | rows["key2"].eq(water))
    ]
    open_ = _predictions(sorted({key for n in "123" for key in rows[f"key{n}"]} - {""}), property)
    places, form = {key: 2 * index for index, key in enumerate(open_)}, property.form
    design, misses, noise = [], [], []
    seen: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for keys, own in rows[rows[_KEYS].isin(list(places)).any(axis=1) | (rows["quality"] == "eutectic")].groupby(_KEYS):
        components = [Component(IDENTITIES[key]) for key in keys if key]
        T, x = own["T"].to_numpy(), [own[f"x{n + 1}"].to_numpy() for n in range(len(components))]
        try:
            pures = [c.best_fitted(property).evaluate(T)[0] for c in components]
        except NotApplicable:
            continue
        phi, block = (
            reweighted(x, [weight(c.identity) for c in components]),
            np.zeros((len(T), 2 * len(places) + len(BONDS))),
        )
        miss = property.on_scale(own["value"].to_numpy()) - property.on_scale(
            property.excess.mixed(x, phi, [c.M for c in components], pures, 0.0)
        )
        for key, share in zip(keys, phi, strict=False):
            if key in places and np.any(share > _LEAST_SHARE):
                block[:, places[key] : places[key] + 2] = (
                    form.terms(T, shaping_Tc(key))[:, :2] * np.asarray(share)[:, None]
                )
                seen[key].append(own)
        for (i, first), (j, second) in combinations(enumerate(components), 2) if property.excess.follows_bonds else ():
            block[:, -len(BONDS) :] += np.outer(phi[i] * phi[j], bonds(first, second) or [0.0] * len(BONDS))
        sound = np.isfinite(miss) & block.any(axis=1) & np.isfinite(block).all(axis=1)
        design.append(block[sound])
        misses.append(np.asarray(miss)[sound])
        noise.append(np.full(sound.sum(), _NOISE[property] * np.sqrt(sound.sum())))
    spread = np.append(1.5 * np.array([each[:2] for _, each in open_.values()]), [1.0] * len(BONDS))
    y = np.concatenate(misses)
    found = solve(np.vstack(design), y, np.concatenate(noise), (0 * spread, spread), np.zeros((len(y), 0)), np.zeros(0))
    if property.excess.follows_bonds:
        settings.set("eutectic bonds", list(found.coefficients[-len(BONDS) :]))
    listed: list[dict[str, object]] = []
    for key, frames in seen.items():
        own, place, Tc = pd.concat(frames), places[key], shaping_Tc(key)
        coefficients = np.array(open_[key][0]) + np.append(found.coefficients[place : place + 2], [0, 0])
        slope = property.slope(form.function(coefficients, Tc)(own["T"].median()))
        relative = slope * np.hypot(np.sqrt(found.covariance[place, place]), _NOISE[property] / 2)
        row = {
            "key": key,
            "Tc": Tc,
            "coefficients": cell(coefficients.round(5), 7),
            "range": [min(own["T"].min() - 5, 288), max(own["T"].max() + 5, 353)],
        }
        row |= {
            "measured": [own["T"].min(), own["T"].max()],
            "uncertainty": cell(relative, 2),
            "growth": cell(relative, 2),
        }
        if np.all(np.diff(form.function(coefficients, Tc)(np.linspace(240, min(450, 0.9 * Tc), 30))) < 0):
            listed.append(row | {"points": len(own), "scatter": cell(slope * _NOISE[property], 2), "sources": SOURCE})
    return listed


def fit_melts(folder: Path, data: pd.DataFrame, settings: Settings) -> None:
    for property in fitted_properties():
        append(folder, f"bank-{property}", _melt_rows(data, property, settings))
