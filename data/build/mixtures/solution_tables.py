"""Handbooks' tables of solutions in water. Unlike a correlation, each is a record of measurements."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from mixtures.aqueous import in_water
from rhomu import Component, RhomuError
from rhomu.equations.constants import GRAMS_PER_KG, ZERO_CELSIUS
from rhomu.properties import DENSITY, VISCOSITY

CRC = "the CRC Handbook's aqueous solutions"
PERRY = "Perry's Handbook"

_CRC_T = 293.15  # K
_PA_S_PER_MPA_S = 1e-3
_KG_M3_PER_G_CM3 = 1000
_SAME_MOLAR_MASS = 0.01  # relative


def _solute(name: str, cas: str, grams_per_mole: float) -> Component | None:
    """By the name that a user would give, so that "lactic acid" gets the rows of D-lactic acid."""
    for text in (name.removeprefix("D-"), cas):
        try:
            found = Component(text)
        except RhomuError:
            continue
        if abs(GRAMS_PER_KG * found.M / grams_per_mole - 1) < _SAME_MOLAR_MASS:
            return found
    return None


def crc_solutions(folder: Path) -> Iterator[tuple[Component, pd.DataFrame]]:
    """Each solute of the CRC Handbook's table, with its rows."""
    table = pd.read_csv(folder / "solutions_20C.csv")
    for (name, cas, grams_per_mole), rows in table.groupby(["solute", "CAS", "molar_mass_g_mol"]):
        if "hydrate" in name:  # the table does not say whether its mass fractions count the water of crystallisation
            continue
        solute = _solute(name, cas, grams_per_mole)
        if solute:
            yield solute, rows


def _from_crc(folder: Path) -> Iterator[pd.DataFrame]:
    for solute, rows in crc_solutions(folder):
        w = rows["mass_fraction"].to_numpy()
        yield in_water(solute, DENSITY, w, _CRC_T, rows["density_kg_m3"].to_numpy(), CRC)
        yield in_water(solute, VISCOSITY, w, _CRC_T, _PA_S_PER_MPA_S * rows["viscosity_mPa_s"].to_numpy(), CRC)


def _caustic_soda() -> Iterator[pd.DataFrame]:
    table = pd.read_csv(Path(__file__).with_name("caustic-soda.tsv"), sep="\t", comment="#", index_col="percent")
    w = table.index.to_numpy() / 100
    for celsius, densities in table.items():
        T = float(celsius) + ZERO_CELSIUS
        yield in_water(Component("NaOH"), DENSITY, w, T, _KG_M3_PER_G_CM3 * densities.to_numpy(), PERRY)


def tabulated_solutions(folder: Path) -> pd.DataFrame:
    """All such points."""
    return pd.concat([*_from_crc(folder), *_caustic_soda()]).assign(quality="tabulated")
