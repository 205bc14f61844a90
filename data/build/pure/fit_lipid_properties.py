"""The vapour pressure that the adapters give lipids, and how rough it and their other properties are."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from output import Settings, write
from rhomu import Component
from rhomu.bank.transitions import melting
from rhomu.equations.arrays import Array
from rhomu.method_bases.lipid_properties import FUNCTIONS, chains_of, vapour_bend, vapour_terms
from robust import ridge

# By the measurements' name: thermo's, and the factor from their unit to SI.
_THERMOS_NAMES = {
    "surface_tension": "SurfaceTension",
    "thermal_conductivity": "ThermalConductivityLiquid",
    "heat_capacity": "HeatCapacityLiquid",
}
_TO_SI = {"surface_tension": 1e-3, "thermal_conductivity": 1.0, "heat_capacity": 1.0}
_PA_PER_KPA = 1000
# Judgements: the error of one compound's ln P, and how large each of vapour_terms may be. They come twice.
_NOISE = 0.1
_SPREADS = np.tile([30, 10, 0.3, 5, 5, 5, 2], 2)


class _VapourSeries(NamedTuple):
    """One compound's points."""

    terms: Array
    y: Array  # ln P, less the bend that is not fitted


def _fitted(compounds: Sequence[_VapourSeries]) -> Array:
    """Each compound counts alike, however many points it has."""
    terms = np.vstack([each.terms for each in compounds])
    y = np.concatenate([each.y for each in compounds])
    noise = np.concatenate([np.full(len(each.y), _NOISE * len(each.y) ** 0.5) for each in compounds])
    return ridge(terms, y, noise, _SPREADS)


def fit_lipid_properties(folder: Path, measurements: Path, checks: Settings) -> None:
    """Write the vapour pressure's coefficients, and each property's errors."""
    raw = pd.read_csv(measurements / "lipid_properties.csv.gz")
    aads: dict[str, list[float]] = defaultdict(list)
    compounds = []
    for (name, smiles), rows in raw.groupby(["property", "smiles1"]):
        component = Component.from_smiles(smiles)
        melts = melting(component)
        coldest = melts.T if melts else 0
        rows = rows[(rows["T_K"] > coldest) & (rows["value"] > 0)]
        chains = chains_of(component)
        if not chains or rows.empty:
            continue
        T = rows["T_K"].to_numpy()
        measured = rows["value"].to_numpy()
        if name in _THERMOS_NAMES:
            predicted = FUNCTIONS[_THERMOS_NAMES[name]](component, chains, T)
            aads[name].append(np.abs(predicted / (_TO_SI[name] * measured) - 1).mean())
        else:
            terms = np.stack(vapour_terms(chains, T), axis=1)
            compounds.append(_VapourSeries(terms, np.log(_PA_PER_KPA * measured) - vapour_bend(chains, T)))

    for left_out in compounds:
        coefficients = _fitted([each for each in compounds if each is not left_out])
        errors = np.expm1(left_out.terms @ coefficients - left_out.y)
        aads["vapour_pressure"].append(np.abs(errors).mean())
    about = "Coefficients for vapour_terms of method_bases/lipid_properties.py."
    write(folder, "lipid-vapour-pressure", about, [{"coefficients": _fitted(compounds)}])
    for name, each in aads.items():
        median, percentile_90 = 100 * np.quantile(each, [0.5, 0.9])
        label = f"{name.replace('_', ' ')} of lipids: compounds, median and 90th percentile AAD in %"
        checks.set(label, [len(each), median, percentile_90])
