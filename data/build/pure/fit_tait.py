"""Tait's equation for each liquid that was measured under pressure. The numbers here are judgements."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from output import cell_of_sources
from point_table import component_of, grid_of, is_of, is_pure, points
from pure.coolprop_fluids import reference_fluids
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.pressure import power_for, reference_line
from rhomu.bank.reference import reference_compression, reference_pressure_of
from rhomu.chemistry.liquid_range import LOWEST_TC, NOMINAL_TC
from rhomu.core import bundled
from rhomu.equations import modulus_curve
from rhomu.equations.arrays import Array, smoothstep
from rhomu.equations.constants import ATMOSPHERE, PA_PER_MPA, ROOM_T
from rhomu.properties import DENSITY
from series import shaping_Tc

_EQUATION = "its reference equation"
_NEARLY_AMBIENT = 2.5e7  # Pa: points up to this pressure also serve the curve at 1 atm
_HIGHEST_TR = 0.951

_NOISE = 2e-4  # of ln ρ
_INDEPENDENT_POINTS = 20
_NOISIER_AT_TC = 8  # further multiples of the noise, which come in from 0.7 Tc
# The prior, and the start: b0 is ln(B/MPa) at 25 °C, and the softening is b1 (Tc - T0)/1000 K.
_USUAL_B0 = 4.6
_SPREAD_OF_B0 = 1.0
_USUAL_SOFTENING = 2.2
_USUAL_SOFTENING_OF_SALTS = 4.0
_SPREAD_OF_SOFTENING = 0.3  # relative
_STARTING_POWER = 1.6
_SPREAD_OF_POWER = 0.08
# A fit is kept if it has so many points, and they fix b0 this well, between these limits.
_FEWEST_POINTS = 4
_WORST_B0 = 0.2
_LEAST_B0 = 2
_MOST_B0 = 6.5
_ERROR_OF_FORM = 0.04  # as a share of the compression

# The grid over a reference fluid.
_HIGHEST_P = 1e8  # Pa
_SHARES_OF_P = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 1.0])
_ABOVE_TRIPLE_POINT = 20  # K
_LOWEST_TR = 0.45
_PROBE_OVER_PC = 4  # the pressure at which the modulus near the critical point is taken


@dataclass(frozen=True)
class Tait:
    """One liquid's fit. The coefficients are b0, b1 and the power of modulus_curve.tait_modulus."""

    Tc: float
    coefficients: Array
    spreads: Array
    rows: pd.DataFrame  # with `ambient`, the density brought to the reference pressure
    scatter: float

    @property
    def is_sound(self) -> bool:
        """Whether its points fix a modulus that a liquid may have."""
        b0, _, _ = self.coefficients
        spread_of_b0, _, _ = self.spreads
        return bool(spread_of_b0 < _WORST_B0 and _LEAST_B0 < b0 < _MOST_B0)


def _fit(key: str, rows: pd.DataFrame, Tc: float) -> Tait:
    T = rows["T"].to_numpy()
    log_density = np.log(rows["value"].to_numpy())
    substance = component_of(key)
    reference_pressure = np.broadcast_to(reference_line(substance)(T), T.shape)
    above = modulus_curve.pressure_above_reference(rows["P"].to_numpy(), reference_pressure)
    # Each isotherm of each source has its own level, so that only the effect of pressure is fitted.
    isotherm = rows.groupby(["source", rows["T"].round(0)]).ngroup().to_numpy()
    crowding = np.sqrt(max(len(T) / _INDEPENDENT_POINTS, 1))
    weight = 1 / (_NOISE * crowding) / (1 + _NOISIER_AT_TC * smoothstep(T / Tc, 0.7, 1.0))
    per_span = 1000 / (Tc - ROOM_T)
    if Tc == NOMINAL_TC:
        usual_softening = _USUAL_SOFTENING_OF_SALTS
    else:
        usual_softening = _USUAL_SOFTENING

    def log_ambient(coefficients: Array) -> Array:
        with np.errstate(invalid="ignore"):  # the search passes through moduli that allow no liquid
            B = modulus_curve.tait_modulus(T, Tc, *coefficients)
            return np.asarray(log_density - np.log(modulus_curve.tait_density_ratio(above, B)))

    def residuals(coefficients: Array) -> Array:
        levels = np.nan_to_num(log_ambient(coefficients))
        means = np.bincount(isotherm, levels) / np.bincount(isotherm)
        b0, b1, power = coefficients
        of_prior = [
            (b0 - _USUAL_B0) / _SPREAD_OF_B0,
            (b1 / per_span - usual_softening) / (_SPREAD_OF_SOFTENING * usual_softening),
            (power - power_for(substance, Tc, b0, b1)) / _SPREAD_OF_POWER,
        ]
        return np.append(weight * (levels - means[isotherm]), of_prior)

    start = [_USUAL_B0, usual_softening * per_span, _STARTING_POWER]
    with np.errstate(invalid="ignore"):
        found = optimize.least_squares(residuals, start, loss="soft_l1", f_scale=1.0)
    return Tait(
        Tc,
        coefficients=found.x,
        spreads=np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac))),
        rows=rows.assign(ambient=np.exp(log_ambient(found.x))),
        scatter=np.median(np.abs(found.fun[: len(T)]) / weight),
    )


def reference_states(key: str, property: FittedProperty, highest_Tr: float = 0.95) -> pd.DataFrame:
    """A grid over a reference fluid's liquid, to 100 MPa."""
    correlation = component_of(key).correlation(property, "reference")
    Tc = correlation.curve.Tc
    coldest = max(correlation.curve.T_min + _ABOVE_TRIPLE_POINT, _LOWEST_TR * Tc)
    top = min(correlation.compression.P_max, _HIGHEST_P)
    T, P = grid_of(np.linspace(coldest, highest_Tr * Tc, 9), top * _SHARES_OF_P)
    return points(property, key, T, correlation.at(T, P), _EQUATION, "compressed").assign(P=P)


def near_critical_modulus() -> float:
    """Tait's B over Pc near the critical point, as the median of the reference fluids."""
    ratios = []
    for row in bundled.rows("reference-fluids"):
        T = modulus_curve.NEAR_CRITICAL_TR * float(row["Tc"])
        P = reference_pressure_of(row)(T) + _PROBE_OVER_PC * float(row["Pc"])
        density_ratio = reference_compression(row["key"], DENSITY).factor(T, P)
        # Tait's equation, solved for B.
        ratios.append(_PROBE_OVER_PC / np.expm1((1 - 1 / density_ratio) / modulus_curve.TAIT_C))
    return float(np.median(ratios))


def fit_tait(data: pd.DataFrame) -> dict[str, Tait]:
    """The sound fits, by key. Reference fluids are fitted too, since they teach the prediction."""
    measured = data[is_of(data, DENSITY) & is_pure(data) & (data["quality"] == "compressed")]
    from_equations = [reference_states(key, DENSITY) for key in reference_fluids()]
    fits = {}
    for key, rows in pd.concat([measured, *from_equations]).groupby("key1"):
        Tc = shaping_Tc(key)
        rows = rows[rows["T"] < _HIGHEST_TR * Tc]
        if Tc < LOWEST_TC or len(rows) < _FEWEST_POINTS:
            continue
        tait = _fit(key, rows, Tc)
        if tait.is_sound:
            fits[key] = tait
    return fits


def ambient_points(fits: dict[str, Tait]) -> pd.DataFrame:
    """The measurements at a low pressure, brought to 1 atm."""
    rows = pd.concat([tait.rows for tait in fits.values()]).dropna()
    rows = rows[(rows["P"] <= _NEARLY_AMBIENT) & (rows["source"] != _EQUATION)]
    return rows.assign(value=rows["ambient"], P=ATMOSPHERE).drop(columns="ambient")


def _row(key: str, tait: Tait) -> dict[str, object]:
    spread_of_b0, _, _ = tait.spreads
    return {
        "key": key,
        "Tc": tait.Tc,
        "coefficients": tait.coefficients,
        "P_max [MPa]": tait.rows["P"].max() / PA_PER_MPA,
        "uncertainty": f"{np.hypot(spread_of_b0, _ERROR_OF_FORM):.2g}",
        "points": len(tait.rows),
        "scatter": f"{tait.scatter:.2g}",
        "sources": cell_of_sources(tait.rows["source"]),
    }


def tait_rows(fits: dict[str, Tait]) -> list[dict[str, object]]:
    """For the liquids that have no reference equation."""
    return [_row(key, tait) for key, tait in fits.items() if key not in reference_fluids()]
