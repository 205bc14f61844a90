"""Cross-validate the defaults: python data/build/validate.py MEASUREMENTS

Each fold leaves out compounds, papers, pairs, isotherms and all ternaries, rebuilds the whole bank from the rest,
tuning and calibration included, and then asks the public interface for what was left out.
"""

import hashlib
import logging
import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import click
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from build import all_points, build_bank
from pure.fit_reference import reference_fluids
from rhomu.core import bundled
from scoring import figures, scored
from series import shaping_Tc
from sources import IDENTITIES, UNATTRIBUTED, is_salt

_PARTS = 12
_GAS_TC = 430.0
_RAW = ("measured", "compiled")
_ROWS = [
    *(
        f"density: {row}"
        for row in (
            "a paper on a known compound",
            "a compound",
            "an ionic liquid",
            "an isotherm of a known pair",
            "a pair",
            "a pair with a salt",
            "a ternary",
            "a paper at 1 to 100 MPa",
            "a compressed pair, known at 1 atm",
            "a compressed pair, new",
            "a compressed pair, new, of liquids alone",
            "a compressed pair, new, with a gas",
        )
    ),
    *(
        f"viscosity: {row}"
        for row in (
            "a paper on a known compound",
            "a compound",
            "an organic compound, over T",
            "an ionic liquid",
            "handbook liquids, known or not, over wide T",
            "handbook liquids that are not known, over wide T",
            "an isotherm of a known pair",
            "a pair",
            "a eutectic with a salt",
            "a eutectic without",
            "a ternary",
        )
    ),
]


def _drawn(labels: pd.Series, fold: int, parts: int = _PARTS) -> pd.Series:
    lots = {label: int(hashlib.sha256(label.encode()).hexdigest(), 16) % parts == fold % parts for label in set(labels)}
    return labels.map(lots) & (labels != "")


def split(data: pd.DataFrame, fold: int) -> tuple[pd.DataFrame, dict[str, tuple[pd.DataFrame, list[str]]]]:
    """The training points, and by row of the table the left-out points with what else tells their systems apart."""
    keys = [data[f"key{n}"] for n in "123"]
    pure, ternary = keys[1] == "", keys[2] != ""
    pairs = (keys[0] + " + " + keys[1]).where(~pure, data["ends"]).where(~ternary, "")
    compound = _drawn(keys[0], fold) | _drawn(keys[1], fold) | _drawn(keys[2], fold)
    raw, compressed = data["quality"].isin(_RAW), data["quality"] == "compressed"
    paper = _drawn(data["source"], fold) & (raw | compressed) & (data["source"] != UNATTRIBUTED)
    pair = _drawn(pairs.where(pairs == "", "pair " + pairs), fold)
    level = data["T"].round(0)
    levels = level.where(raw & ~pure).groupby([pairs, data["property"]])
    chosen = levels.transform(
        lambda own: np.nan if own.nunique() < 2 else np.unique(own.dropna())[fold % own.nunique()]
    )
    isotherm = _drawn(pairs.where(pairs == "", "isotherm " + pairs), fold, 3) & (level == chosen)
    fitted_by_others = pure & data["source"].str.startswith("thermo:")
    handbook = fitted_by_others & _drawn("handbook " + keys[0], fold)
    # These are few, so each fold takes a quarter of them.
    eutectic = (data["quality"] == "eutectic") & _drawn(pairs.where(pairs == "", "eutectic " + pairs), fold, 4)
    squeezed_pair = compressed & ~pure & _drawn(pairs.where(pairs == "", "compressed " + pairs), fold, 4)
    gone = (
        pairs.isin(set(pairs[eutectic]) | set(pairs[squeezed_pair & (data["P"] > 0)]) - set(pairs[raw & ~pure])) & ~pure
    )
    training = data[~(compound | paper | pair | isotherm | ternary | handbook | gone | squeezed_pair)]

    def trained(labels: pd.Series, kept: pd.Series) -> pd.Series:
        tagged = data["property"] + labels
        return tagged.isin(set(tagged[training.index][kept[training.index]]))

    salts = {key for key in IDENTITIES if is_salt(key)}
    usable = ~(keys[0].isin(salts) | keys[1].isin(salts) | keys[2].isin(salts))
    # A reference equation knows its fluid, whatever is left out here.
    unknown, spans = (
        ~keys[0].isin(reference_fluids()),
        data["T"].where(pure & raw).groupby([keys[0], data["property"]]).transform(lambda T: T.max() - T.min()),
    )
    is_ionic = keys[0].isin({key for key in salts if IDENTITIES[key].is_organic_salt})
    known, known_pair = trained(keys[0], pure), trained(pairs, ~pure)
    gases = {key for key in {*keys[0][squeezed_pair], *keys[1][squeezed_pair]} if shaping_Tc(key) < _GAS_TC}
    with_gas = keys[0].isin(gases) | keys[1].isin(gases)
    binary = ~pure & ~ternary & raw & ~compound
    new_squeezed = squeezed_pair & ~known_pair & ~compound
    tests = {
        "a paper on a known compound": (pure & raw & paper & known, ["source"]),
        "a compound": (pure & raw & compound & unknown, []),
        "an organic compound, over T": (pure & raw & compound & unknown & (spans >= 20), []),
        "handbook liquids, known or not, over wide T": (handbook & unknown, []),
        "handbook liquids that are not known, over wide T": (fitted_by_others & compound & unknown, []),
        "an isotherm of a known pair": (binary & isotherm & known_pair & ~paper, []),
        "a pair": (binary & pair, []),
        "a ternary": (ternary & raw & ~compound, []),
        "a paper at 1 to 100 MPa": (compressed & paper & pure, ["source"]),
        "a compressed pair, known at 1 atm": (squeezed_pair & known_pair, []),
        "a compressed pair, new": (new_squeezed, []),
        "a compressed pair, new, of liquids alone": (new_squeezed & ~with_gas, []),
        "a compressed pair, new, with a gas": (new_squeezed & with_gas, []),
        "a eutectic without": (eutectic & ~pure, []),
    }
    with_salts = {
        "an ionic liquid": pure & raw & compound & is_ionic,
        "a pair with a salt": binary & pair,
        "a eutectic with a salt": eutectic & ~pure,
    }
    found = {name: (data[rows & usable], by) for name, (rows, by) in tests.items()}
    return training, found | {name: (data[rows & ~usable], []) for name, rows in with_salts.items()}


def _fold(data: pd.DataFrame, fold: int) -> pd.DataFrame:
    training, tests = split(data, fold)
    results = []
    with tempfile.TemporaryDirectory() as folder, bundled.overlaid(Path(folder)), threadpool_limits(1):
        build_bank(Path(folder), training, {})
        for name, (rows, by) in tests.items():
            for property, own in rows.groupby("property"):
                if f"{property}: {name}" in _ROWS:
                    results.append(scored(own, by).assign(row=f"{property}: {name}", fold=fold))
    return pd.concat(results)


def table(results: pd.DataFrame) -> str:
    lines = [
        "| left out | systems | rhomu | thermo | thermo has a value | rhomu has a value | within 2u |",
        "|---" * 7 + "|",
    ]
    for name in _ROWS:
        own = results[results["row"] == name]
        if "ternary" in name:  # every fold leaves out the same ones
            own = own.groupby("system").mean(numeric_only=True)
        theirs = "is the source" if "handbook" in name else figures(own["thermo"])
        cells = [name, len(own), figures(own["rhomu"].fillna(1e9)), theirs, f"{own['thermo'].notna().mean():.0%}"]
        cells += [f"{own['rhomu'].notna().mean():.0%}", f"{own['covered'].sum() / own['points'].sum():.0%}"]
        lines.append("| " + " | ".join(map(str, cells)).replace("%", " %") + " |")
    lines += ["", "| left out, where CoolProp has a value | systems | rhomu | CoolProp |", "|---" * 4 + "|"]
    for name in _ROWS:
        if len(own := results[(results["row"] == name) & results["CoolProp"].notna()]) > 4:
            lines.append(f"| {name} | {len(own)} | {figures(own['rhomu'].fillna(1e9))} | {figures(own['CoolProp'])} |")
    results = results[~results["row"].str.contains("new, |over T")]  # these repeat systems of other rows
    mixed, measured = results["row"].str.contains("pair|ternary|eutectic"), ~results["row"].str.contains("handbook")
    lines.append("")
    for label, own in (("pure liquids", results[~mixed & measured]), ("mixtures", results[mixed])):
        for property in ("density", "viscosity"):
            rows = own[own["row"].str.startswith(property)]
            share = 100 * rows["covered"].sum() / rows["points"].sum()
            lines.append(f"- 2u covers {share:.1f} % of {rows['points'].sum():,} {property} points of {label}.")
    return "\n".join(
        [*lines, f"- rhomu gave no value for {results['rhomu'].isna().sum()} of {len(results):,} systems."]
    )


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--folds", default="0,1,2,3", help=f"Which of the {_PARTS} folds to run.", show_default=True)
@click.option("--details", type=click.Path(dir_okay=False, path_type=Path), help="Write each system's errors here.")
def main(folder: Path, folds: str, details: Path | None) -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    data = all_points(folder)
    # Forked, so that the workers have the identities behind the keys.
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        results = pd.concat(pool.map(partial(_fold, data), map(int, folds.split(","))))
    if details:
        results.to_csv(details, index=False)
    click.echo("Median / 90th percentile over systems of the AAD in %.\n\n" + table(results))


if __name__ == "__main__":
    main()
