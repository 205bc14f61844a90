"""Judge the solutes with one kind of source left out: python data/build/validate_solutes.py MEASUREMENTS"""

import tempfile
from pathlib import Path

import click
import pandas as pd

from build import all_points
from mixtures.fit_solutes import fit_solutes
from mixtures.solution_tables import CRC
from output import Settings
from point_table import is_ambient, is_binary, is_of, water_key
from rhomu.bank.fitted import fitted_properties
from rhomu.core import bundled
from scoring import figures, markdown_heading, markdown_row, scored


def _solutions_still_known(rows: pd.DataFrame, property: str) -> pd.DataFrame:
    """The rows of water with a solute that the other sources cover."""
    solutes = [row["key"] for row in bundled.rows(f"bank-solutes-{property}")]
    keys = rows[["key1", "key2"]]
    is_solution = is_binary(rows) & keys.eq(water_key()).any(axis=1) & keys.isin(solutes).any(axis=1)
    return rows[is_solution & is_of(rows, property) & is_ambient(rows)]


def _lines(label: str, data: pd.DataFrame, is_left_out: pd.Series) -> list[str]:
    lines = []
    with tempfile.TemporaryDirectory() as folder, bundled.overlaid(Path(folder)):
        fit_solutes(Path(folder), data[~is_left_out], Settings(Path(folder), "unused", ""))
        for property in fitted_properties():
            scores = scored(_solutions_still_known(data[is_left_out], property), by=["source"])
            if scores.empty:
                continue
            covered = f"{100 * scores['covered'].sum() / scores['points'].sum():.0f} %"
            errors = [figures(scores[column]) for column in ("rhomu", "thermo")]
            lines.append(markdown_row(f"{property}: {label}", len(scores), *errors, covered))
    return lines


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    """Print the table of solutions in the manual's page on accuracy."""
    data = all_points(folder)
    lines = markdown_heading("left out", "systems", "rhomu", "thermo", "within 2u")
    lines += _lines("the CRC Handbook's table", data, data["source"] == CRC)
    lines += _lines("all papers", data, data["quality"].isin(["measured", "compiled"]))
    click.echo("Median / 90th percentile over systems of the AAD in %.\n\n" + "\n".join(lines))


if __name__ == "__main__":
    main()
