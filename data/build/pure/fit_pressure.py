"""The exponent of density scaling, and how well pressure is predicted. The numbers here are judgements."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from output import Settings
from point_table import IDENTITIES, component_of, is_of, is_pure, is_salt
from pure.coolprop_fluids import reference_fluids
from pure.fit_similar import Targets
from pure.fit_tait import reference_states
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.pressure import (
    predicted_tait,
    scaled_compression,
    scaling_exponent,
    scaling_traits,
    tait_compression,
)
from rhomu.bank.reference import has_reference_surface
from rhomu.core.curve import Compression
from rhomu.equations.arrays import Array
from rhomu.liquids.compression import best_compression
from rhomu.properties import DENSITY, VISCOSITY
from robust import covering_factor
from series import shaping_Tc

# Which liquids have a γ of their own.
_MEASURED_TO = 5e7  # Pa
_LEAST_TC = 400  # K, of a reference fluid
_HIGHEST_TR = 0.85
_GAMMAS = np.arange(0.8, 12.01, 0.1)
# Scaling that fits an equation worse than this says more about the equation than about the liquid.
_SOUND = 0.03
_SOUND_FOR_SALTS = 0.06
# The parameters of scaling_exponent start here, and are expected within a share of that.
_START = np.array([7.0, -0.3, 2.0, 1.3, 2.6])
_SPREAD_OF_START = 0.3
_NOISE = 0.15  # of ln γ
_CLEAR_EFFECT = 0.1  # of ln η: the share of a smaller effect that is missed says little


class _Exponent(NamedTuple):
    """A liquid's best γ, or NaN if none is good, and the states that it was found from."""

    gamma: float
    states: pd.DataFrame


def _errors(substance: Component, states: pd.DataFrame, of_density: Compression, gamma: float) -> tuple[Array, Array]:
    """The error of the predicted ln(factor) at each state, and that logarithm."""
    T = states["T"].to_numpy()
    P = states["P"].to_numpy()
    density = substance.best_fitted(DENSITY).curve.function
    viscosity = substance.best_fitted(VISCOSITY).curve.function
    compression = scaled_compression(density, viscosity, of_density, gamma, uncertainty=0.0)
    with np.errstate(all="ignore"):
        predicted = np.log(compression.factor(T, P))
    actual = np.log(states["value"].to_numpy() / viscosity(T))
    return np.nan_to_num(predicted - actual, nan=1.0), predicted


def _is_organic(key: str) -> bool:
    return IDENTITIES[key].has("[#6]")


def _compressed_viscosities(data: pd.DataFrame) -> dict[str, pd.DataFrame]:
    rows = data[is_of(data, VISCOSITY) & is_pure(data) & (data["quality"] == "compressed")]
    states = {}
    for key, own in rows.groupby("key1"):
        if own["P"].max() > _MEASURED_TO and key not in reference_fluids():
            states[key] = own
    for key in reference_fluids():
        if has_reference_surface(key, VISCOSITY) and shaping_Tc(key) > _LEAST_TC and _is_organic(key):
            states[key] = reference_states(key, VISCOSITY, _HIGHEST_TR)
    return states


def _best_gamma(key: str, states: pd.DataFrame) -> float:
    substance = component_of(key)
    of_density = best_compression(substance, DENSITY)
    misfits = []
    for gamma in _GAMMAS:
        errors, _ = _errors(substance, states, of_density, gamma)
        misfits.append(np.abs(errors).mean())
    best = _GAMMAS[np.argmin(misfits)]
    is_sound = min(misfits) < (_SOUND_FOR_SALTS if is_salt(key) else _SOUND)
    if is_sound and best < _GAMMAS.max():
        return float(best)
    return np.nan


def _fitted(exponents: Mapping[str, _Exponent]) -> list[float]:
    """The parameters of scaling_exponent."""
    by_traits = {}
    for key, exponent in exponents.items():
        if np.isfinite(exponent.gamma):
            by_traits[scaling_traits(IDENTITIES[key])] = exponent.gamma

    def residuals(parameters: Array) -> Array:
        misses = []
        for traits, gamma in by_traits.items():
            misses.append(np.log(scaling_exponent(*traits, list(parameters)) / gamma) / _NOISE)
        return np.append(misses, (parameters / _START - 1) / _SPREAD_OF_START)

    return list(optimize.least_squares(residuals, _START, loss="soft_l1").x)


def _left_out_compression(key: str, left_out: Targets) -> Compression:
    """Tait's equation as the other liquids predict it."""
    substance = component_of(key)
    parameters = predicted_tait(substance, left_out["modulus"][key].value, left_out["softening"][key].value)
    return tait_compression(substance, parameters, uncertainty=0.0, note="")


def _aad_of_density(key: str, compression: Compression) -> float:
    states = reference_states(key, DENSITY)
    T = states["T"].to_numpy()
    P = states["P"].to_numpy()
    predicted = component_of(key).correlation(DENSITY).at(T, None) * compression.factor(T, P)
    return float(np.nanmean(np.abs(predicted / states["value"] - 1)))


def fit_pressure(data: pd.DataFrame, left_out: Targets, settings: Settings, checks: Settings) -> None:
    """Set the exponent's parameters and its uncertainty, and check both properties on the reference fluids."""
    exponents = {}
    for key, states in _compressed_viscosities(data).items():
        with suppress(NotApplicable):
            exponents[key] = _Exponent(_best_gamma(key, states), states)
    settings.set("scaling exponent", _fitted(exponents))

    aads: dict[FittedProperty, list[float]] = {DENSITY: [], VISCOSITY: []}
    shares_missed = []
    for key in reference_fluids():
        if key not in left_out["modulus"] or key not in left_out["softening"] or not _is_organic(key):
            continue
        of_density = _left_out_compression(key, left_out)
        aads[DENSITY].append(_aad_of_density(key, of_density))
        if key not in exponents:
            continue
        of_others = _fitted({other: exponent for other, exponent in exponents.items() if other != key})
        gamma = scaling_exponent(*scaling_traits(IDENTITIES[key]), of_others)
        errors, effects = _errors(component_of(key), exponents[key].states, of_density, gamma)
        aads[VISCOSITY].append(np.abs(np.expm1(errors)).mean())
        if np.isfinite(exponents[key].gamma):
            is_clear = effects > _CLEAR_EFFECT
            shares_missed.append(np.abs(errors[is_clear] / effects[is_clear]))
    settings.set("scaling share", [covering_factor(np.concatenate(shares_missed), 1.0)])
    for property, each in aads.items():
        checks.set(
            f"{property} under pressure, each reference fluid left out: fluids, median, "
            "90th percentile and worst AAD in %",
            [len(each), *100 * np.quantile(each, [0.5, 0.9, 1])],
        )
