"""The exponent of density scaling, the reference equations' uncertainties, and how well pressure is predicted."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from output import Settings, cell
from pure.fit_reference import reference_fluids, write_reference
from pure.fit_similar import Targets
from pure.fit_tait import reference_states
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.pressure import (
    predicted_tait,
    scaled_compression,
    scaling_exponent,
    scaling_traits,
    tait_compression,
)
from rhomu.bank.reference import has_reference_surface
from rhomu.core import bundled
from rhomu.core.curve import Compression
from rhomu.equations.arrays import Array
from rhomu.liquids.compression import best_compression
from rhomu.properties import DENSITY, VISCOSITY
from robust import covering_factor
from series import MEASURED, shaping_Tc
from sources import IDENTITIES, is_salt

# Scaling that fits an equation worse than this says more about the equation than about the liquid.
_SOUND = 0.03
_START = np.array([7.0, -0.3, 2.0, 1.3, 2.6])
_FEWEST_PAPERS = 3


def _errors(substance: Component, states: pd.DataFrame, denser: Compression, gamma: float) -> tuple[Array, Array]:
    """The error of the predicted ln(factor) at each state, and that logarithm."""
    T, P = states["T"].to_numpy(), states["P"].to_numpy()
    density, viscosity = (substance.best_fitted(each).curve for each in (DENSITY, VISCOSITY))
    with np.errstate(all="ignore"):
        predicted = np.log(scaled_compression(density.function, viscosity.function, denser, gamma, 0.0).factor(T, P))
    return np.nan_to_num(predicted - np.log(states["value"].to_numpy() / viscosity.function(T)), nan=1.0), predicted


def _exponents(data: pd.DataFrame) -> dict[str, tuple[float, pd.DataFrame]]:
    """The best γ of each organic liquid whose viscosity under pressure is known, with its states."""
    rows = data[data["property"].isin([VISCOSITY]) & (data["quality"] == "compressed") & (data["key2"] == "")]
    states = {key: own for key, own in rows.groupby("key1") if own["P"].max() > 5e7 and key not in reference_fluids()}
    for key in reference_fluids():
        if has_reference_surface(key, VISCOSITY) and shaping_Tc(key) > 400 and IDENTITIES[key].count("[#6]"):
            states[key] = reference_states(key, VISCOSITY, 0.85)
    found, grid = {}, np.arange(0.8, 12.01, 0.1)
    for key, own in states.items():
        with suppress(NotApplicable):
            substance = Component(IDENTITIES[key])
            misfits = [np.abs(_errors(substance, own, best_compression(substance, DENSITY), g)[0]).mean() for g in grid]
            found[key] = (
                grid[np.argmin(misfits)]
                if min(misfits) < _SOUND * (1 + is_salt(key)) and np.argmin(misfits) < len(grid) - 1
                else np.nan,
                own,
            )
    return found


def _fitted(exponents: Mapping[str, float]) -> Array:
    known = {scaling_traits(IDENTITIES[key]): gamma for key, gamma in exponents.items() if np.isfinite(gamma)}

    def residuals(p: Array) -> Array:
        misses = [np.log(scaling_exponent(*its, list(p)) / gamma) / 0.15 for its, gamma in known.items()]
        return np.append(misses, (p / _START - 1) / 0.3)

    return np.array(optimize.least_squares(residuals, _START, loss="soft_l1").x)


def fit_pressure(data: pd.DataFrame, left_out: Targets, settings: Settings, checks: Settings) -> None:
    found = _exponents(data)
    settings.set("scaling exponent", _fitted({key: gamma for key, (gamma, _) in found.items()}))
    aads: dict[FittedProperty, list[float]] = {DENSITY: [], VISCOSITY: []}
    shares = []
    for key in reference_fluids():
        if key not in left_out["modulus"] or key not in left_out["softening"] or not IDENTITIES[key].count("[#6]"):
            continue
        substance = Component(IDENTITIES[key])
        tait = predicted_tait(substance, left_out["modulus"][key][0], left_out["softening"][key][0])
        denser, states = tait_compression(substance, *tait, 0.0, ""), reference_states(key, DENSITY)
        T, P = states["T"].to_numpy(), states["P"].to_numpy()
        aads[DENSITY].append(
            np.nanmean(np.abs(substance.correlation(DENSITY).at(T, None) * denser.factor(T, P) / states["value"] - 1))
        )
        if key in found:
            others = _fitted({other: gamma for other, (gamma, _) in found.items() if other != key})
            errors, effects = _errors(
                substance, found[key][1], denser, scaling_exponent(*scaling_traits(substance.identity), list(others))
            )
            aads[VISCOSITY].append(np.abs(np.expm1(errors)).mean())
            shares += [np.abs(errors[effects > 0.1] / effects[effects > 0.1])] * bool(np.isfinite(found[key][0]))
    settings.set("scaling share", [covering_factor(np.concatenate(shares), 1.0)])
    for property, each in aads.items():
        checks.set(
            f"{property} under pressure, each reference fluid left out: fluids, median, "
            "90th percentile and worst AAD in %",
            [len(each), *100 * np.quantile(each, [0.5, 0.9, 1])],
        )


def calibrate_reference(folder: Path, data: pd.DataFrame) -> None:
    """Where several papers measured a fluid, their distance from its equation stands in for a typical uncertainty."""
    measured = data[(data["key2"] == "") & data["quality"].isin(MEASURED) & data["key1"].isin(reference_fluids())]
    for property in fitted_properties():
        rows = [dict(row) for row in bundled.rows(f"reference-{property}")]
        for row in rows:
            own, stated = (
                measured[(measured["key1"] == row["key"]) & (measured["property"] == property)],
                list(map(float, row["uncertainty"].split())),
            )
            if "Water" in reference_fluids()[row["key"]]:
                continue
            correlation = Component(IDENTITIES[row["key"]]).correlation(property, "reference")
            own = own[own["T"] < 0.8 * correlation.curve.T_limits[1]]
            own = own if row["pressure"] else own[own["P"] < 2e5]
            errors = pd.Series(
                np.abs(
                    correlation.at(own["T"].to_numpy(), own["P"].to_numpy() if row["pressure"] else None)
                    / own["value"].to_numpy()
                    - 1
                ),
                own.index,
            )
            for places, chosen in (((0, 1), own["P"] < 2e5), ((2,), own["P"] > 5e6)):
                by_paper = errors[chosen].groupby(own["source"]).median()
                if len(by_paper) >= _FEWEST_PAPERS:
                    for place in places:
                        seen = (
                            covering_factor(by_paper.to_numpy(), 1.0)
                            if len(by_paper) > 15
                            else by_paper.quantile(0.8) / 1.3
                        )
                        stated[place] = float(
                            np.clip(seen * (1.3 if place == 1 else 1.0), stated[place] / 5, 2 * stated[place])
                        )
            row["uncertainty"] = cell(stated, 2)
        write_reference(folder, property, rows)
