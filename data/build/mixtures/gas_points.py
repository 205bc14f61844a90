"""Densities of liquids with dissolved gases, from CoolProp's mixture models. The grid and its limits are judgements."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from CoolProp import CoolProp as coolprop

from point_table import arranged_binary
from pure.coolprop_fluids import Fluid, reference_fluids
from rhomu.equations import critical
from rhomu.properties import DENSITY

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

_MOLE_FRACTIONS = (0.05, 0.2, 0.4, 0.6, 0.8, 0.95)  # of the gas
_REDUCED_TEMPERATURES = np.array([0.5, 0.58, 0.66, 0.74, 0.82, 0.89])
_COLDEST = 91.0  # K
_COLDEST_AIR = 65.0
_HIGHEST_P = 7e7  # Pa
# A liquid's density lies between these multiples of the reducing density.
_THINNEST = 1.9
_DENSEST = 3.6


class _State(NamedTuple):
    x: float
    T: float
    P: float
    density: float


def _coldest(gas: Fluid, solvent: Fluid, x: float) -> float:
    """Roughly where one of the two would freeze out."""
    is_air = gas.name in _AIR and solvent.name in _AIR
    return float(max(x * gas.Tt, solvent.Tt * (1 - x) ** 0.2, _COLDEST_AIR if is_air else _COLDEST))


def _vapour_pressure(fluid: Fluid, T: float) -> float:
    return float(critical.vapour_pressure(T, fluid.Tc, fluid.Pc, fluid.state.acentric_factor()))


def _pressures(gas: Fluid, solvent: Fluid, x: float, T: float) -> tuple[float, ...]:
    """Raoult's law errs low, so the lowest is well above it."""
    bubble = x * _vapour_pressure(gas, T) + (1 - x) * _vapour_pressure(solvent, T)
    return 1.3 * bubble + 1e5, 1.5 * bubble + 8e6, 1.5 * bubble + 3e7


def _liquid_states(gas: Fluid, solvent: Fluid) -> Iterator[_State]:
    try:
        state = coolprop.AbstractState("HEOS", f"{gas.name}&{solvent.name}")
    except ValueError:  # it has no model of this pair
        return
    for x in _MOLE_FRACTIONS:
        state.set_mole_fractions([x, 1 - x])
        for T in state.T_reducing() * _REDUCED_TEMPERATURES:
            if T < _coldest(gas, solvent, x):
                continue
            for P in _pressures(gas, solvent, x, T):
                state.specify_phase(coolprop.iphase_liquid)
                with suppress(ValueError):
                    state.update(coolprop.PT_INPUTS, P, T)
                    reduced_density = state.rhomolar() / state.rhomolar_reducing()
                    if P < _HIGHEST_P and _THINNEST < reduced_density < _DENSEST:
                        yield _State(x, T, P, state.rhomass())


def gas_points() -> pd.DataFrame:
    """All such points."""
    keys = {name: key for key, name in reference_fluids().items()}
    pairs = [*product(_GASES, _SOLVENTS), *product(_REFRIGERANTS, repeat=2), *product(_AIR, repeat=2)]
    frames = []
    for gas_name, solvent_name in pairs:
        gas = Fluid(gas_name)
        solvent = Fluid(solvent_name)
        if gas.Tc >= solvent.Tc:
            continue
        states = list(_liquid_states(gas, solvent))
        if not states:
            continue
        x, T, P, density = np.array(states).T
        frame = pd.DataFrame({"property": str(DENSITY), "T": T, "P": P, "value": density})
        frame = arranged_binary(frame, [keys[gas_name], keys[solvent_name]], x, 1 - x)
        frames.append(frame.assign(source=EQUATIONS, quality="reference"))
    return pd.concat(frames)
