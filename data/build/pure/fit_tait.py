"""Tait's equation for each liquid that was measured under pressure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from pure.fit_reference import reference_fluids
from rhomu import Component
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.pressure import power_for, reference_line
from rhomu.bank.reference import reference_compression, reference_pressure_of
from rhomu.chemistry.liquid_range import LOWEST_TC, NOMINAL_TC
from rhomu.core import bundled
from rhomu.equations import modulus_curve
from rhomu.equations.arrays import Array, smoothstep
from rhomu.equations.constants import ATMOSPHERE, ROOM_T
from rhomu.equations.modulus_curve import pressure_above_reference
from rhomu.properties import DENSITY
from series import shaping_Tc
from sources import IDENTITIES, points

# Points up to this pressure also serve the curve at 1 atm.
_NEARLY_AMBIENT = 2.5e7
_EQUATION = "its reference equation"


@dataclass(frozen=True)
class Tait:
    Tc: float
    coefficients: Array
    spreads: Array
    rows: pd.DataFrame  # with `ambient`, the density brought to the reference pressure
    scatter: float


def _fit(key: str, rows: pd.DataFrame, Tc: float) -> Tait:
    T, P, y = rows["T"].to_numpy(), rows["P"].to_numpy(), np.log(rows["value"].to_numpy())
    substance, scale = Component(IDENTITIES[key]), 1000 / (Tc - ROOM_T)
    above = pressure_above_reference(P, reference_line(substance)(T) + 0 * T)
    # Each isotherm of each source has its own level, so that only the effect of pressure is fitted.
    isotherm = rows.groupby(["source", rows["T"].round(0)]).ngroup().to_numpy()
    weight = 1 / (2e-4 * np.sqrt(max(len(T) / 20, 1))) / (1 + 8 * smoothstep(T / Tc, 0.7, 1.0))
    usual = 1.0 + 1.2 * (Tc != NOMINAL_TC) + 3.0 * (Tc == NOMINAL_TC)

    def ambient(b: Array) -> Array:
        with np.errstate(invalid="ignore"):  # the search passes through moduli that allow no liquid
            return np.asarray(
                y - np.log(modulus_curve.tait_density_ratio(above, modulus_curve.tait_modulus(T, Tc, *b)))
            )

    def residuals(b: Array) -> Array:
        levels = np.nan_to_num(ambient(b))
        scatter = levels - (np.bincount(isotherm, levels) / np.bincount(isotherm))[isotherm]
        priors = [
            (b[0] - 4.6) / 1.0,
            (b[1] / scale - usual) / (0.3 * usual),
            (b[2] - power_for(substance, Tc, b[0], b[1])) / 0.08,
        ]
        return np.append(weight * scatter, priors)

    with np.errstate(invalid="ignore"):
        found = optimize.least_squares(residuals, [4.6, usual * scale, 1.6], loss="soft_l1", f_scale=1.0)
    spreads = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    return Tait(
        Tc, found.x, spreads, rows.assign(ambient=np.exp(ambient(found.x))), np.median(np.abs(found.fun[:-3]) / weight)
    )


def reference_states(key: str, property: FittedProperty, hottest: float = 0.95) -> pd.DataFrame:
    """A grid over a reference fluid's liquid, to 100 MPa."""
    correlation = Component(IDENTITIES[key]).correlation(property, "reference")
    Tc, top = correlation.curve.T_limits[1], min(correlation.compression.P_range[1], 1e8)
    T = np.linspace(max(correlation.curve.T_range[0] + 20, 0.45 * Tc), hottest * Tc, 9)
    T, P = (grid.ravel() for grid in np.meshgrid(T, top * np.array([0.05, 0.1, 0.25, 0.5, 0.75, 1.0])))
    return points(property, key, T, correlation.at(T, P), _EQUATION, "compressed").assign(P=P)


def near_critical_modulus() -> float:
    """Tait's B over Pc at 0.94 Tc, as the median of the reference fluids."""
    ratios = []
    for row in bundled.rows("reference-fluids"):
        T, Pc, compression = 0.94 * float(row["Tc"]), float(row["Pc"]), reference_compression(row["key"], DENSITY)
        rise = compression.factor(T, reference_pressure_of(row)(T) + 4 * Pc)
        ratios.append(4 / np.expm1((1 - 1 / rise) / modulus_curve.TAIT_C))
    return float(np.median(ratios))


def fit_tait(data: pd.DataFrame) -> dict[str, Tait]:
    fits = {}
    measured = data[(data["quality"] == "compressed") & (data["key2"] == "") & data["property"].isin([DENSITY])]
    for key, rows in pd.concat([measured, *(reference_states(key, DENSITY) for key in reference_fluids())]).groupby(
        "key1"
    ):
        Tc = shaping_Tc(key)
        rows = rows[rows["T"] < 0.951 * Tc]
        if (
            Tc >= LOWEST_TC
            and len(rows) > 3
            and (tait := _fit(key, rows, Tc)).spreads[0] < 0.2
            and 2 < tait.coefficients[0] < 6.5
        ):
            fits[key] = tait
    return fits


def ambient_points(fits: dict[str, Tait]) -> pd.DataFrame:
    rows = pd.concat([tait.rows for tait in fits.values()]).dropna()
    rows = rows[(rows["P"] <= _NEARLY_AMBIENT) & (rows["source"] != _EQUATION)]
    return rows.assign(value=rows["ambient"], P=ATMOSPHERE).drop(columns="ambient")


def tait_rows(fits: dict[str, Tait]) -> list[dict[str, object]]:
    return [
        {
            "key": key,
            "Tc": tait.Tc,
            "coefficients": tait.coefficients,
            "P_max [MPa]": tait.rows["P"].max() / 1e6,
            "uncertainty": f"{np.hypot(tait.spreads[0], 0.04):.2g}",
            "points": len(tait.rows),
            "scatter": f"{tait.scatter:.2g}",
            "sources": "|".join(sorted(set(tait.rows["source"]))),
        }
        for key, tait in fits.items()
        if key not in reference_fluids()
    ]
