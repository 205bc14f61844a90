"""The vapour pressure that the adapters give lipids, and how rough it and their other properties are."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from output import Settings, write
from rhomu import Component
from rhomu.bank.transitions import melting
from rhomu.equations.arrays import Array
from rhomu.method_bases.lipid_properties import FUNCTIONS, chains_of, vapour_bend, vapour_terms
from robust import ridge

# By the measurements' name: thermo's, and the factor to SI.
_NAMES = {
    "surface_tension": ("SurfaceTension", 1e-3),
    "thermal_conductivity": ("ThermalConductivityLiquid", 1.0),
    "heat_capacity": ("HeatCapacityLiquid", 1.0),
}


def fit_lipid_properties(folder: Path, measurements: Path, checks: Settings) -> None:
    raw = pd.read_csv(measurements / "lipid_properties.csv.gz")
    aads: dict[str, list[float]] = defaultdict(list)
    series = []
    for (name, smiles), rows in raw.groupby(["property", "smiles1"]):
        component = Component.from_smiles(smiles)
        melts = melting(component)
        rows = rows[(rows["T_K"] > (melts.T if melts else 0)) & (rows["value"] > 0)]
        if (chains := chains_of(component)) and len(T := rows["T_K"].to_numpy()):
            if name in _NAMES:
                theirs, factor = _NAMES[name]
                aads[name].append(np.abs(FUNCTIONS[theirs](component, chains, T) / (factor * rows["value"]) - 1).mean())
            else:
                series.append(
                    (
                        np.stack(vapour_terms(chains, T), axis=1),
                        np.log(1000 * rows["value"].to_numpy()) - vapour_bend(chains, T),
                    )
                )

    def fitted(kept: Sequence[tuple[Array, Array]]) -> Array:
        noise = np.concatenate([np.full(len(y), 0.1 * len(y) ** 0.5) for _, y in kept])
        return ridge(
            np.vstack([terms for terms, _ in kept]),
            np.concatenate([y for _, y in kept]),
            noise,
            np.tile([30, 10, 0.3, 5, 5, 5, 2], 2),
        )

    for index, (terms, y) in enumerate(series):
        aads["vapour_pressure"].append(
            np.abs(np.expm1(terms @ fitted(series[:index] + series[index + 1 :]) - y)).mean()
        )
    write(
        folder,
        "lipid-vapour-pressure",
        "Coefficients for vapour_terms of method_bases/lipid_properties.py.",
        [{"coefficients": fitted(series)}],
    )
    for name, each in aads.items():
        checks.set(
            f"{name.replace('_', ' ')} of lipids: compounds, median and 90th percentile AAD in %",
            [len(each), *100 * np.quantile(each, [0.5, 0.9])],
        )
