"""The solutes of the bank, and what solutes do to water's freezing point."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from mixtures.aqueous import ANTIFREEZES, BRINES, LALIBERTE, MELINDER, RECALLED, freezing_points, recalled
from output import Settings, cell, write
from rhomu import Component, Mixture
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.solutes import ions_per_unit
from rhomu.bank.transitions import tabulated_melting
from rhomu.equations import solutions
from rhomu.equations.arrays import Array
from rhomu.properties import DENSITY, VISCOSITY
from robust import solve
from sources import IDENTITIES, is_salt

# Relative errors of a point, by quality; by source where one is better or worse than its kind.
_NOISE = {
    DENSITY: {"measured": 3e-4, LALIBERTE: 4e-4, RECALLED: 1e-4, "": 1.5e-3},
    VISCOSITY: {"measured": 0.015, "": 0.025, "smoothed": 0.08},
}
# A new laboratory's, and how large the terms of an effect usually are.
_LABORATORY = {DENSITY: 0.0015, VISCOSITY: 0.012}
_USUAL = {DENSITY: 0.08, VISCOSITY: 0.4}
_WARMING = {DENSITY: 0.05, VISCOSITY: 0.1}
# How far, in L/kg, a solution's growth with T may differ from that of a weaker one where nothing was measured.
# A judgement.
_STEADINESS = 0.003
_HIGH_MELTING = 365.0


def _with_water(data: pd.DataFrame) -> pd.DataFrame:
    """The rows of water and one other substance, with its key and its mass fraction."""
    water = Component("water").identity
    rows = data[
        (data["key2"] != "")
        & (data["key3"] == "")
        & (data["P"] < 2e5)
        & ((data["key1"] == water.key) | (data["key2"] == water.key))
    ]
    is_first = rows["key1"] != water.key
    key, x = rows["key1"].where(is_first, rows["key2"]), rows["x1"].where(is_first, rows["x2"])
    mass = x * key.map(lambda each: IDENTITIES[each].M)
    pure = data[(data["key2"] == "") & (data["source"].isin([RECALLED, LALIBERTE]))]
    return pd.concat(
        [rows.assign(solute=key, w=mass / (mass + (1 - x) * water.M)), pure.assign(solute=pure["key1"], w=1.0)]
    )


def _is_solute(key: str, rows: pd.DataFrame) -> bool:
    identity = IDENTITIES[key]
    if identity.is_organic_salt or not identity.is_molecule:
        return False
    if is_salt(key) or identity.count("[#6]") == 0 or identity.name == "formaldehyde":
        return not identity.count("[OH2]") and identity.name not in ("hydrazine", "carbon dioxide")
    melts = tabulated_melting(Component(identity))
    return bool(
        melts
        and melts.T > _HIGH_MELTING
        and rows["w"].max() > 0.02
        and identity.count("[#7,#8]") >= 0.4 * identity.count("[#6]")
    )


def _steady_expansion(w: Array, T: Array, strongest: float, along: int, across: int) -> tuple[Array, Array]:
    """The rows and targets of a prior, for where a solution's density was measured strong, and hot, but not both.

    Each says that there a kilogram of it grows with T as one of the strongest solution that was measured so hot does.
    """
    start = float(T[w == w.max()].max())
    water = Component("water").correlation(DENSITY)

    def growth_of_solute(strength: float, temperature: float) -> Array:
        at_start = solutions.solute_terms(strength / strongest, start, along, across)
        at_end = solutions.solute_terms(strength / strongest, temperature, along, across)
        return strength * np.ravel(at_end - at_start)

    rows, targets = [], []
    for temperature in np.linspace(start, T.max(), 7)[1:]:
        measured = float(w[T >= temperature].max())
        if measured > 0.9 * strongest:
            continue
        growth_of_water = 1000 / water.at(temperature, None) - 1000 / water.at(start, None)
        for strength in np.linspace(measured, strongest, 7)[1:]:
            rows.append(growth_of_solute(strength, temperature) - growth_of_solute(measured, temperature))
            targets.append((strength - measured) * growth_of_water)
    return np.reshape(rows, (-1, (along + 1) * (across + 1))), np.array(targets)


def _hottest_by_strength(w: Array, T: Array, strongest: float) -> list[float]:
    """At even steps from no solute to the strongest: the highest T of the data that are about so strong or more."""
    steps = np.linspace(0.0, min(strongest, w.max()), 11)
    return [float(T[w >= strength - 0.05 * strongest].max()) for strength in steps]


def _row(key: str, property: FittedProperty, rows: pd.DataFrame) -> dict[str, object]:
    T, w, value = (rows[column].to_numpy(float) for column in ("T", "w", "value"))
    water = Component("water").correlation(property).evaluate(T)[0]
    effect = np.asarray(property.solutes.effect(value, water, w))
    sensitivity = w * property.solutes.sensitivity(value)
    errors = _NOISE[property]
    relative = np.array(
        [errors.get(s, errors.get(q, errors[""])) for s, q in zip(rows["source"], rows["quality"], strict=True)]
    )
    crowding = np.sqrt(np.maximum(rows.groupby("source")["T"].transform("size").to_numpy() / 40, 1))
    strongest, span = float(np.round(w.max(), 4)), np.ptp(T)
    along, across = min(2 + int(7 * strongest), len(set(w.round(2))) - 1), 3 if span > 60 else 2 if span > 25 else 1
    sizes = _USUAL[property] * np.outer(
        [1, 1, 0.6, 0.4][: across + 1], np.maximum(0.6 ** np.arange(along + 1), 0.5 * (strongest > 0.9))
    )
    sizes[1:] *= 1.0 if span > 15 else 0.1
    mean = np.zeros_like(sizes)
    mean[:2, 0], sizes[0, 0] = (np.median(effect), _WARMING[property]), 1.0
    terms = solutions.solute_terms(w / strongest, T, along, across)
    steady, targets = terms[:0], effect[:0]
    if property is DENSITY:
        steady, targets = _steady_expansion(w, T, strongest, along, across)
    found = solve(
        np.vstack([terms, steady]),
        np.append(effect, targets),
        np.append(relative * crowding / sensitivity, np.full(len(steady), _STEADINESS)),
        (mean.ravel(), sizes.ravel()),
        np.zeros((len(w) + len(steady), 0)),
        np.zeros(0),
    )
    found = replace(found, trusted=found.trusted[: len(w)])
    misses = np.abs(terms @ found.coefficients - effect)[found.trusted]
    kept = rows[found.trusted] if found.trusted.any() else rows
    scatter = np.average(misses, weights=sensitivity[found.trusted] ** 2) if len(misses) else _USUAL[property]
    return {
        "key": key,
        "name": IDENTITIES[key].name,
        "strongest": strongest,
        "range": [min(kept["T"].min(), 288.15) - 3, max(kept["T"].max(), 298.15) + 3],
        "hottest": cell(_hottest_by_strength(kept["w"].to_numpy(), kept["T"].to_numpy(), strongest), 4),
        "uncertainty": cell(
            np.hypot(1.5 * scatter, _LABORATORY[property] * (1 + 2 * (set(rows["source"]) == {RECALLED}))), 2
        ),
        "points": len(kept),
        "scatter": cell(np.mean(misses * sensitivity[found.trusted]) if len(misses) else 0.0, 2),
        "sources": "|".join(sorted(set(kept["source"]))),
        "coefficients": "|".join(cell(line, 5) for line in found.coefficients.reshape(across + 1, along + 1)),
    }


def fit_solutes(folder: Path, data: pd.DataFrame, settings: Settings) -> None:
    rows = _with_water(data)
    rows = rows[(rows["w"] > 2e-4) & (rows["T"] < 430) & (rows["quality"] != "eutectic")]
    keys = {
        key
        for key, own in rows[rows["property"].isin([DENSITY])].groupby("solute")
        if len(own) > 1 and _is_solute(key, own)
    }
    for property in fitted_properties():
        own = rows[(rows["property"] == property) & rows["solute"].isin(keys)]
        fitted = [_row(key, property, points) for key, points in own.groupby("solute")]
        about = (
            f"The effect of solutes on water's {property}, in the form of bank/solutes.py. "
            "`hottest` is in K, at even steps from no solute to the strongest.\n"
            "Rows that name a source 'from memory' are unchecked."
        )
        write(folder, f"bank-solutes-{property}", about, fitted)
        settings.set(
            f"typical solute {property}",
            [np.median([float(str(row["coefficients"]).split("|")[0].split()[0]) for row in fitted])],
        )


def fit_freezing(folder: Path) -> None:
    lines = [(Component(name), *freezing_points(code), MELINDER) for name, code in (ANTIFREEZES | BRINES).items()]
    lines += [
        (liquid, w, t + 273.15, RECALLED) for liquid, name, _, w, t, _ in recalled() if name not in fitted_properties()
    ]
    rows, grid = [], np.linspace(-1.5, 0, 600)
    for solute, w, T, source in lines:
        x, water = Mixture({solute: w, "water": 1 - w}, "mass").mole_fractions
        ideal = np.log(water / (water + x * ions_per_unit(solute.identity)))
        factor = np.interp(T, solutions.ice_point(grid), grid) / ideal
        terms = np.polynomial.polynomial.polyfit(w, factor, 2 if len(w) < 6 else 3, w=w)
        rows.append(
            {
                "key": solute.identity.key,
                "name": solute.name,
                "strongest": w.max(),
                "coefficients": cell(terms, 4),
                "source": source,
            }
        )
    write(
        folder,
        "bank-freezing",
        "The osmotic factor of bank/transitions.py, as a polynomial in the mass fraction.",
        rows,
    )
