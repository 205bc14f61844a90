"""Mixtures under pressure: how dissolved gases follow corresponding states, and each measured pair's further excess."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp import CoolProp as coolprop
from scipy import optimize

from output import Settings, cell, write
from pure.fit_reference import Fluid, reference_fluids
from rhomu import Component, NotApplicable
from rhomu.bank.excess_forms import GasParameters
from rhomu.bank.mixtures.excess_model import Blending
from rhomu.equations import critical, pair_excess
from rhomu.equations.arrays import Array, reweighted
from rhomu.properties import DENSITY
from robust import solve
from sources import IDENTITIES, arranged

EQUATIONS = "the mixture models of CoolProp"
_GASES = ("Methane", "Ethane", "n-Propane", "Nitrogen", "CarbonDioxide")
_SOLVENTS = (
    "Ethane",
    "n-Propane",
    "n-Butane",
    "IsoButane",
    "n-Pentane",
    "Isopentane",
    "n-Hexane",
    "n-Heptane",
    "n-Octane",
    "n-Nonane",
    "n-Decane",
    "Methane",
)
_REFRIGERANTS = ("R32", "R125", "R143a", "R134a", "R1234yf", "R1234ze(E)", "R22", "R152A")
_AIR = ("Nitrogen", "Argon", "Oxygen")
_GAS_START = np.array([1.0, 0.1, 0.0, 0.0, 0.0, 0.0])
# How large each of pair_excess.pressure_terms may be. The last five are for pairs that were not measured at 1 atm.
_TERMS = 1e-3 * np.array([6, 3, 2, 4, 2, 25, 15, 10, 40, 25, 15, 20, 8, 5, 3, 5, 3])


def _liquid_states(gas: str, solvent: str) -> Iterator[tuple[float, float, float, float]]:
    """x, T, P and the density, above the bubble point."""
    try:
        state, pures = coolprop.AbstractState("HEOS", f"{gas}&{solvent}"), [Fluid(name) for name in (gas, solvent)]
    except ValueError:  # it has no model of this pair
        return
    for x in (0.05, 0.2, 0.4, 0.6, 0.8, 0.95):
        state.set_mole_fractions([x, 1 - x])
        Tc = state.T_reducing()
        for T in Tc * np.array([0.5, 0.58, 0.66, 0.74, 0.82, 0.89]):
            if T < max(
                x * pures[0].Tt, pures[1].Tt * (1 - x) ** 0.2, 65.0 if gas in _AIR and solvent in _AIR else 91.0
            ):
                continue
            # Raoult's law errs low, so the lowest pressure is well above it.
            bubble = sum(
                z * float(critical.vapour_pressure(T, f.Tc, f.Pc, f.state.acentric_factor()))
                for z, f in zip((x, 1 - x), pures, strict=True)
            )
            for P in (1.3 * bubble + 1e5, 1.5 * bubble + 8e6, 1.5 * bubble + 3e7):
                state.specify_phase(coolprop.iphase_liquid)
                with suppress(ValueError):
                    state.update(coolprop.PT_INPUTS, P, T)
                    if P < 7e7 and 1.9 < state.rhomolar() / state.rhomolar_reducing() < 3.6:
                        yield x, T, P, state.rhomass()


def gas_points() -> pd.DataFrame:
    keys, frames = {name: key for key, name in reference_fluids().items()}, []
    for gas, solvent in [*product(_GASES, _SOLVENTS), *product(_REFRIGERANTS, repeat=2), *product(_AIR, repeat=2)]:
        if Fluid(gas).Tc < Fluid(solvent).Tc and (states := list(_liquid_states(gas, solvent))):
            x, T, P, value = np.array(states).T
            frame = pd.DataFrame({"property": str(DENSITY), "T": T, "P": P, "value": value})
            frame = arranged(
                frame, np.array([[keys[gas], keys[solvent], ""]] * len(x)), np.stack([x, 1 - x, 0 * x], axis=1)
            )
            frames.append(frame.assign(source=EQUATIONS, quality="reference"))
    return pd.concat(frames)


@dataclass(frozen=True)
class Binary:
    blending: Blending
    rows: pd.DataFrame

    @cached_property
    def state(self) -> tuple[Array, Array, list[Array]]:
        return self.rows["T"].to_numpy(), self.rows["P"].to_numpy(), [self.rows[f"x{n}"].to_numpy() for n in "12"]

    def misses(self) -> Array:
        """ln of the measured volume over the model's."""
        with np.errstate(all="ignore"):
            return np.asarray(
                np.log(
                    self.blending.value(*self.state, [pure.at for pure in self.blending.pures])
                    / self.rows["value"].to_numpy()
                )
            )


def _binaries(data: pd.DataFrame) -> dict[str, Binary]:
    rows, found = (
        data[data["property"].isin([DENSITY]) & (data["P"] > 1.02e5) & (data["key2"] != "") & (data["key3"] == "")],
        {},
    )
    for keys, own in rows.groupby(["key1", "key2"]):
        components = [Component(IDENTITIES[key]) for key in keys]
        with suppress(NotApplicable):
            blending = Blending(components, [c.best_fitted(DENSITY) for c in components], DENSITY)
            blending.interactions[0] = replace(blending.interactions[0], pressure_terms=())
            found[" + ".join(keys)] = Binary(blending, own)
    return found


def _fit_gases(binaries: Sequence[Binary]) -> Array:
    thinned = [Binary(b.blending, b.rows.iloc[:: max(1, len(b.rows) // 40)]) for b in binaries if not b.blending.onset]

    def residuals(p: Array) -> Array:
        for binary in thinned:
            binary.blending.gas = GasParameters(*p)
        misses = np.concatenate([np.nan_to_num(binary.misses(), nan=0.03) for binary in thinned])
        return np.append(misses / 0.004, (p - _GAS_START) / 0.1)

    return np.array(optimize.least_squares(residuals, _GAS_START, loss="cauchy", max_nfev=25).x)


def _fit_fading(binaries: Sequence[Binary]) -> float:
    def misfit(fading: float) -> float:
        for binary in binaries:
            binary.blending.fading_pressure = fading
        return float(
            np.mean(
                [
                    np.log(np.nanmean(np.abs(b.misses())) + 3e-4)
                    for b in binaries
                    if b.blending.onset > b.rows["T"].max()
                ]
            )
        )

    return float(min(np.geomspace(3e7, 5e8, 9), key=misfit))


def _row(name: str, binary: Binary) -> dict[str, object] | None:
    misses, (T, P, x) = binary.misses(), binary.state
    terms = binary.blending.terms(T, P, x)
    states = binary.blending.corresponding_states(T, P, x)
    soft = np.broadcast_to(states.softness if states else 0.0, T.shape)
    kept = np.abs(misses) < 0.03 + 0.1 * soft
    if kept.sum() < 5 or kept.sum() < 0.5 * np.isfinite(misses).sum():
        return None
    rows, phi = binary.rows[kept], np.asarray(reweighted(x, binary.blending.weights)[0])[kept]
    _, which, counts = np.unique(rows["source"], return_inverse=True, return_counts=True)
    member = np.eye(len(counts))[which]
    noise = (3e-4 + 4e-3 * soft[kept] ** 2) * np.sqrt(np.maximum(counts[which] / 40, 1))
    spread = _TERMS * np.where(
        (np.arange(len(_TERMS)) >= len(_TERMS) - pair_excess.AMBIENT_TERMS)
        & bool(binary.blending.interactions[0].pair.sources),
        1e-6,
        1.0,
    )
    shifts = np.hstack([member * phi[:, None], member * (1 - phi)[:, None]])
    found = solve(terms[kept], misses[kept], noise, (0 * spread, spread), shifts, np.full(shifts.shape[1], 1e-4))
    scatter = np.abs(misses[kept] - terms[kept] @ found.coefficients).mean()
    row = {
        "pair": name,
        "coefficients": cell(found.coefficients.round(5), 4),
        "points": int(found.trusted.sum()),
        "scatter": cell(scatter, 2),
    }
    return row | {"sources": "|".join(sorted(set(rows["source"])))}


def fit_compressed_pairs(folder: Path, data: pd.DataFrame, settings: Settings) -> None:
    about = "The further excess volume of pairs under pressure, as the coefficients of pair_excess.pressure_terms."
    write(folder, "bank-pairs-compressed", about, [{"pair": "none yet"}])
    settings.set("dissolved gases", _GAS_START)
    settings.set("fading pressure", [1e8])
    binaries = list(_binaries(data).values())
    settings.set("dissolved gases", _fit_gases(binaries))
    settings.set("fading pressure", [_fit_fading(binaries)])
    write(folder, "bank-pairs-compressed", about, filter(None, [_row(*each) for each in _binaries(data).items()]))
