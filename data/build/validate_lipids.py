"""Judge the lipid model with each compound or oil left out: python data/build/validate_lipids.py MEASUREMENTS"""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import pandas as pd

from build import all_points, first_fits
from pure.fit_lipids import left_out_models, members
from rhomu import Component, RhomuError, oil
from rhomu.bank.fitted import FittedProperty
from rhomu.equations.arrays import Array, Values
from rhomu.properties import DENSITY
from scoring import figures
from series import MEASURED
from sources import IDENTITIES

_PUBLISHED = {"density": ("ramirez-verduzco", "lund"), "viscosity": ("rabelo",)}


def _aad(predicted: Values, measured: Array) -> float:
    return float(100 * np.mean(np.abs(predicted / measured - 1)))


def _by_method(
    liquid: Component, property: FittedProperty, methods: tuple[str, ...], T: Array, measured: Array
) -> float:
    for method in methods:
        try:
            return _aad(liquid.correlation(property, method).evaluate(T)[0], measured)
        except RhomuError:
            continue
    return np.nan


def _goering_profiles(folder: Path) -> dict[str, Component]:
    """The one source that has soybean, corn and crambe oil."""
    table = pd.read_csv(folder / "oil_profiles.csv", dtype=str)
    oils = {}
    for _, row in table[
        table["source"].str.startswith("Goering") & table["oil"].isin(["Soybean", "Corn", "Crambe"])
    ].iterrows():
        shares = {
            column.split("_")[1]: share
            for column, share in row.dropna().items()
            if ":" in column and "ricin" not in column
        }
        oils[f"{row['oil'].lower()} oil"] = oil(shares, "mass", name=f"{row['oil'].lower()} oil, Goering's profile")
    return oils


def lipid_errors(folder: Path) -> pd.DataFrame:
    """A row for each lipid and property. Every measured point counts, wrong series too; oils' viscosities to 60 °C."""
    rows, profiles = [], _goering_profiles(folder)
    for property, fits in first_fits(all_points(folder))[0].items():
        group = members(fits, property)
        for key, model in left_out_models(group, property).items():
            series, identity = group[key].fitted.series, IDENTITIES[key]
            own = series.where(
                np.isin(series.quality, [*MEASURED, "smoothed"]) & ((series.quality != "oil") | (series.T < 333.5))
            )
            liquids = [(Component(identity), group[key].family if identity.is_molecule else "oil")]
            liquids += [(profiles[key], "")] if key in profiles and property is DENSITY else []
            for liquid, family in liquids if len(own.T) else ():
                member = (
                    replace(group[key], terms=property.lipids.terms(liquid.identity), M=liquid.M)
                    if not family
                    else group[key]
                )
                rows.append(
                    {
                        "name": liquid.name,
                        "property": property,
                        "family": family,
                        "rhomu": _aad(member.predicted(model, own.T), own.value),
                        "thermo": _by_method(liquid, property, ("thermo",), own.T, own.value),
                        "published": _by_method(liquid, property, _PUBLISHED[property], own.T, own.value),
                    }
                )
    return pd.DataFrame(rows)


def table(errors: pd.DataFrame) -> str:
    lines = ["| left out | liquids | rhomu | thermo | published model |", "|---" * 5 + "|"]
    groups = {
        "acids and esters": ["acid", "ester"],
        "alcohols": ["alcohol"],
        "triglycerides": ["glyceride"],
        "oils": ["oil"],
    }
    singles = {"density": ("soybean oil", "corn oil", "crambe oil"), "viscosity": ("castor oil",)}
    for property, own in errors.groupby("property"):
        for label, families in groups.items():
            rows = own[own["family"].isin(families)]
            cells = " | ".join(figures(rows[column]) for column in ("rhomu", "thermo", "published"))
            lines.append(f"| {property}: {label} | {len(rows)} | {cells} |")
        for row in own[own["name"].str.startswith(singles[property])].sort_values("name").itertuples():
            published = "none" if np.isnan(row.published) else f"{row.published:.2g}"
            lines.append(f"| {property}: {row.name} | 1 | {row.rhomu:.2g} | none | {published} |")
    return "\n".join(lines)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--details", type=click.Path(dir_okay=False, path_type=Path), help="Write each lipid's errors here.")
def main(folder: Path, details: Path | None) -> None:
    errors = lipid_errors(folder)
    if details:
        errors.to_csv(details, index=False)
    click.echo("Median / 90th percentile over liquids of the AAD in %.\n\n" + table(errors))


if __name__ == "__main__":
    main()
