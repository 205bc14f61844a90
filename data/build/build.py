"""Remake every fitted table from a folder of measurements: python data/build/build.py MEASUREMENTS [OUTPUT]"""

import logging
from pathlib import Path

import click
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import rhomu_data
from aqueous import aqueous_points
from fit_constants import fit_constants
from fit_lipids import fit_lipids, fit_model, members
from fit_pairs import fit_pairs
from fit_pure import fit_pure
from fit_similar import fit_similar
from fit_tait import Tait, ambient_points, fit_tait, tait_rows
from handbook import handbook
from output import write
from rhomu.bank.lipid_model import coefficients_from, mean_terms
from rhomu.core import bundled
from rhomu.equations import curves
from series import Fitted, curve_Tc, pure_series
from sources import IDENTITIES, measurements

log = logging.getLogger("build")


def _with_dynamic_viscosities(data: pd.DataFrame, densities: dict[str, Fitted]) -> pd.DataFrame:
    """The oils' kinematic viscosities, times the density by the lipid model."""
    model, oils = (
        fit_model(list(members(densities, "density").values()), "density"),
        data[data["property"] == "kinematic"],
    )
    rho = [
        curves.density(
            T,
            curve_Tc(key),
            *coefficients_from(model, mean_terms(IDENTITIES[key], "density"), IDENTITIES[key].M, "density"),
        )
        for key, T in zip(oils["key1"], oils["T"], strict=True)
    ]
    return pd.concat([data, oils.assign(property="viscosity", value=oils["value"] * np.array(rho))])


def first_fits(data: pd.DataFrame) -> tuple[dict[str, dict[str, Fitted]], dict[str, Tait]]:
    """Each liquid on its own, with a vague prior."""
    taits, fits = fit_tait(data), {}
    data = pd.concat([data, ambient_points(taits)])
    for property in ("density", "viscosity"):
        fits[property] = {key: series.fit(series.vague_prior()) for key, series in pure_series(data, property).items()}
        if property == "density":
            data = _with_dynamic_viscosities(data, fits[property])
    return fits, taits


def build_bank(folder: Path, data: pd.DataFrame) -> None:
    """Later steps read the tables of earlier ones, so call this inside `bundled.overlaid(folder)`."""
    log.info("pure liquids, each on its own")
    fits, taits = first_fits(data)
    about = "Tait's B in the form of equations/curves.py. The uncertainty is a share of the compression."
    write(folder, "bank-tait", about, tait_rows(taits))
    log.info("the lipid model")
    fit_lipids(folder, fits)
    log.info("similar liquids")
    left_out = fit_similar(folder, [fitted for found in fits.values() for fitted in found.values()], taits)
    log.info("the bank of pure liquids")
    fit_pure(folder, fits, left_out)
    log.info("pairs")
    fit_pairs(folder, data)


def all_points(folder: Path) -> pd.DataFrame:
    return pd.concat([measurements(folder), handbook(), aqueous_points()], ignore_index=True)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("output", type=click.Path(file_okay=False, path_type=Path), default=Path(rhomu_data.__file__).parent)
def main(folder: Path, output: Path) -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    output.mkdir(parents=True, exist_ok=True)
    # One thread, since the order of sums would otherwise move the last digits from run to run.
    with bundled.overlaid(output), threadpool_limits(1):
        log.info("constants")
        fit_constants(output)
        build_bank(output, all_points(folder))


if __name__ == "__main__":
    main()
