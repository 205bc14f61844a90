"""Liquid states of CoolProp's fluids, with its values. They are not the states that the surfaces were fitted to."""

from functools import cache

import numpy as np
import pytest


def _coolprop():
    return pytest.importorskip("CoolProp.CoolProp")


def fluids():
    """Spin isomers share a CAS number, and blends have none."""
    source = _coolprop()
    return [
        name for name in source.FluidsList() if source.get_fluid_param_string(name, "CAS").replace("-", "").isdigit()
    ]


@cache
def states(fluid, count=7):
    """T, P, density, viscosity (NaN where there is none) and the CAS number: just above saturation, and to 100 MPa."""
    source = _coolprop()
    state, rows = source.AbstractState("HEOS", fluid), []
    for T in np.linspace(state.Ttriple() + 1.0, 0.95 * state.T_critical(), count):
        state.update(source.QT_INPUTS, 0.0, T)
        lowest = max(1.002 * state.p(), 101325.0)
        for P in [lowest, *(P for P in (5e6, 2.5e7, 6e7, 1e8) if lowest < P <= state.pmax())]:
            try:
                state.update(source.PT_INPUTS, P, T)
            except ValueError:  # it is solid there
                continue
            try:
                viscosity = state.viscosity()
            except ValueError:
                viscosity = np.nan
            rows.append((T, P, state.rhomass(), viscosity if viscosity > 0 else np.nan))
    return (*np.array(rows).T, source.get_fluid_param_string(fluid, "CAS"))
