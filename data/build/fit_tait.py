"""Tait's equation for each liquid that was measured under pressure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from rhomu import Component, NotApplicable
from rhomu.bank.compression import reference_pressure, tait_factor
from rhomu.bank.forms import LOWEST_TC
from rhomu.core.units import ATMOSPHERE
from rhomu.equations import curves
from rhomu.equations.elementary import ROOM_T, Values
from series import curve_Tc
from sources import IDENTITIES

# Points up to this pressure also serve the curve at 1 atm.
_NEARLY_AMBIENT = 2.5e7


@dataclass(frozen=True)
class Tait:
    Tc: float
    coefficients: Values
    spreads: Values
    rows: pd.DataFrame  # with `ambient`, the density brought to the reference pressure
    scatter: float


def _reference(key: str, T: Values) -> Values:
    try:
        return reference_pressure((Component(IDENTITIES[key]),))[0](T)
    except NotApplicable:
        return np.full(len(T), ATMOSPHERE)


def _fit(key: str, rows: pd.DataFrame, Tc: float) -> Tait:
    T, P, y = rows["T"].to_numpy(), rows["P"].to_numpy(), np.log(rows["value"].to_numpy())
    reference, scale = _reference(key, T), 1000 / (Tc - ROOM_T)
    # Each isotherm of each source has its own level, so that only the effect of pressure is fitted.
    isotherm = rows.groupby(["source", rows["T"].round(0)]).ngroup().to_numpy()
    weight = 1 / (2e-4 * np.sqrt(max(len(T) / 20, 1)))

    def ambient(b: Values) -> Values:
        return y - np.log(tait_factor(P, reference, curves.tait_modulus(T, Tc, *b), curves.TAIT_C))

    def residuals(b: Values) -> Values:
        levels = np.nan_to_num(ambient(b))
        scatter = levels - (np.bincount(isotherm, levels) / np.bincount(isotherm))[isotherm]
        return np.append(weight * scatter, [(b[0] - 4.6) / 1.0, (b[1] / scale - 2.2) / 0.7])

    found = optimize.least_squares(residuals, [4.6, 2.2 * scale], loss="soft_l1", f_scale=1.0)
    spreads = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    return Tait(
        Tc, found.x, spreads, rows.assign(ambient=np.exp(ambient(found.x))), np.median(np.abs(found.fun)) / weight
    )


def fit_tait(data: pd.DataFrame) -> dict[str, Tait]:
    fits = {}
    for key, rows in data[(data["quality"] == "compressed") & (data["key2"] == "")].groupby("key1"):
        Tc = curve_Tc(key)
        rows = rows[rows["T"] < 0.9 * Tc]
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
    rows = rows[rows["P"] <= _NEARLY_AMBIENT]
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
    ]
