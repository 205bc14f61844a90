"""Points of liquids in water from correlations and handbooks, where the measurements are too few."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from numpy.typing import ArrayLike
from thermo import electrochem

from handbook import key_of_cas
from rhomu import Component, Mixture
from rhomu.bank.fitted import FITTED_NAMES, fitted_property
from rhomu.bank.transitions import solubility
from rhomu.equations.arrays import Array, Mask, Values
from rhomu.equations.constants import ATMOSPHERE, ROOM_T
from rhomu.properties import DENSITY, VISCOSITY
from sources import IDENTITIES, arranged, known

MELINDER = "Melinder (2010), as fitted by CoolProp"
RECALLED = "handbook values from memory"
LALIBERTE = "Laliberté (2009)"
_GENOTELLE = "Génotelle's equation, from memory"
ANTIFREEZES = {
    "ethylene glycol": "MEG",
    "propylene glycol": "MPG",
    "glycerol": "MGL",
    "ethanol": "MEA",
    "methanol": "MMA",
}
BRINES = {
    "NaCl": "MNA",
    "CaCl2": "MCA",
    "MgCl2": "MMG",
    "LiCl": "MLI",
    "K2CO3": "MKC",
    "potassium acetate": "MKA",
    "potassium formate": "MKF",
    "ammonia": "MAM",
}
# These have better data, or are gases that follow corresponding states.
_NO_SOLUTES = ("Ethanol", "Hydrogen Cyanide", "Carbon Dioxide", "Sulfur Dioxide")
# Above this many °C, his fit no longer falls with temperature.
_HOTTEST = {"Ammonia": 65}
_COLDEST = 238.15
# Shares of the expansivity that a solution has when colder. Both are judgements.
_STARTS_TO_FALL = 0.85
_STOPS_EXPANDING = 0.5
_SYMBOLS = {DENSITY: "D", VISCOSITY: "V"}


def in_water(
    solute: Component, property: str, w: ArrayLike, T: ArrayLike, value: ArrayLike, source: str, solvent: str = "water"
) -> pd.DataFrame:
    mass = np.atleast_1d(np.asarray(w, dtype=float))
    mixture = Mixture({solute: mass, solvent: 1 - mass}, "mass")
    keys = np.array([[*(known(c.plain.identity) for c in mixture.components), ""]] * len(mass))
    frame = pd.DataFrame({"property": str(property), "T": T, "P": ATMOSPHERE, "value": value}, index=range(len(mass)))
    x = np.stack([*mixture.mole_fractions, 0 * mass], axis=1)
    return (
        arranged(frame, keys, x)
        .assign(source=source, quality="handbook" if solvent == "water" else "eutectic")
        .dropna()
    )


def recalled() -> Iterator[tuple[Component, str, float, Array, Array, str]]:
    """The liquid, the property, T, the mass fractions with their values as printed, and the solvent."""
    for row in pd.read_csv(Path(__file__).with_name("recalled.tsv"), sep="\t", comment="#").itertuples():
        percent, values = np.array([point.split(":") for point in row.values.split()], dtype=float).T
        name, _, solvent = row.liquid.partition(" + ")
        yield Component(name), row.property, row.t + 273.15, percent / 100, values, solvent or "water"


def freezing_points(code: str) -> tuple[Array, Array]:
    w = np.linspace(0, PropsSI("fraction_max", f"INCOMP::{code}"), 9)[1:].round(6)
    return w, np.array([PropsSI("T_freeze", "T", 300, "P", 1e6, f"INCOMP::{code}[{each}]") for each in w])


def _from_coolprop() -> Iterator[pd.DataFrame]:
    for name, code in (ANTIFREEZES | BRINES).items():
        for w, freezes in zip(*freezing_points(code), strict=True):
            fluid = f"INCOMP::{code}[{w}]"
            T = np.linspace(max(freezes + 1, _COLDEST), PropsSI("Tmax", fluid) - 0.1, 6).round(1)
            for property, symbol in _SYMBOLS.items():
                values = [PropsSI(symbol, "T", t, "P", 1e6, fluid) for t in T]
                yield in_water(Component(name), property, [w] * len(T), T, values, MELINDER)
    w, T = (grid.ravel() for grid in np.meshgrid(np.linspace(0.05, 0.65, 13), np.linspace(293.15, 393.15, 6)))
    for property, symbol in _SYMBOLS.items():
        values = [PropsSI(symbol, "T", t, "P", 1e6, f"INCOMP::LiBr[{each:.3f}]") for each, t in zip(w, T, strict=True)]
        yield in_water(Component("LiBr"), property, w, T, values, "Pátek and Klomfar (2006), as fitted by CoolProp")


def _sucrose_viscosity(w: Values, T: Values) -> Array:
    moles, cold = w / (19 - 18 * w), (303.15 - T) / (T - 182.15)
    return np.array(1e-3 * 10 ** (22.46 * moles - 0.114 + cold * (1.1 + 43.1 * moles**1.25)))


def _from_memory() -> Iterator[pd.DataFrame]:
    w, T = (grid.ravel() for grid in np.meshgrid(np.linspace(0.3, 0.8, 11), np.linspace(283.15, 353.15, 8)))
    yield in_water(Component("sucrose"), VISCOSITY, w, T, _sucrose_viscosity(w, T), _GENOTELLE)
    for liquid, name, at, shares, printed, solvent in recalled():
        if name in FITTED_NAMES:
            property = fitted_property(name)
            values = printed / property.measure.as_printed.factor
            yield in_water(liquid, property, shares, at, values, RECALLED, solvent)
            if property is VISCOSITY and liquid.name in ("glucose", "fructose"):
                # A syrup thins with heat as the sucrose syrup of the same viscosity does.
                grid = np.linspace(0, 0.85, 200)
                alike = np.interp(np.log(values), np.log(_sucrose_viscosity(grid, at)), grid)
                for other in (278.15, 313.15, 333.15, 353.15):
                    yield in_water(liquid, property, shares, other, _sucrose_viscosity(alike, other), _GENOTELLE)


def _from_laliberte() -> Iterator[pd.DataFrame]:
    functions = {DENSITY: ("", electrochem.Laliberte_density), VISCOSITY: (".1", electrochem.Laliberte_viscosity)}
    for cas, row in electrochem.Laliberte_data.iterrows():
        if (
            row["Name"] in _NO_SOLUTES
            or (key := key_of_cas(cas)) == "?"
            or abs(1000 * IDENTITIES[key].M / row["MW"] - 1) > 0.01
        ):
            continue
        for property, (suffix, function) in functions.items():
            low, high, most = (float(row[name + suffix]) for name in ("Min T", "Max T", "Max w"))
            if not math.isnan(most):
                temperatures = (
                    np.unique(np.linspace(max(low, -20), min(high, _HOTTEST.get(row["Name"], 130)), 6)) + 273.15
                )
                w, T = (grid.ravel() for grid in np.meshgrid(np.linspace(0, most, 11)[1:], temperatures))
                # His range is a box, whose cold and strong corner had no data.
                limit = solubility(IDENTITIES[key])
                w, T = (array[w <= 1.05 * limit(T)] for array in (w, T)) if limit else (w, T)
                values = np.array([function(t, [each], [cas]) for each, t in zip(w, T, strict=True)])
                if property is DENSITY:
                    kept = _expands_as_a_liquid(w, T, values)
                    w, T, values = w[kept], T[kept], values[kept]
                if len(w):
                    yield in_water(Component(IDENTITIES[key]), property, w, T, values, LALIBERTE)


def _expands_as_a_liquid(w: Array, T: Array, rho: Array) -> Mask:
    """Which of Laliberté's densities to keep. In the strong and hot corner of his box, some fits stop expanding.

    Of such a fit, each strength is kept up to where its expansivity starts to fall. Of a fit that does not expand even
    at room temperature, only the level there is of use.
    """
    from_room = np.abs(T - ROOM_T)
    # Each point's expansivity, from the next colder one, over the highest so far at its strength.
    left = np.ones(len(w))
    for strength in np.unique(w):
        own = np.flatnonzero(w == strength)  # coldest first
        expansivity = -np.diff(np.log(rho[own])) / np.diff(T[own])
        first_step = int(np.argmin(from_room[own]))
        if np.any(expansivity[first_step:] <= 0):
            return np.asarray(from_room == from_room.min())
        highest = np.maximum.accumulate(expansivity)
        left[own[first_step + 1 :]] = expansivity[first_step:] / highest[first_step:]
    if np.all(left > _STOPS_EXPANDING):
        return np.ones(len(w), bool)
    return left > _STARTS_TO_FALL


def aqueous_points() -> pd.DataFrame:
    return pd.concat([*_from_coolprop(), *_from_memory(), *_from_laliberte()])
