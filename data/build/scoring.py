"""rhomu's, thermo's and CoolProp's errors on a table of points."""

from contextlib import suppress

import numpy as np
import pandas as pd
from CoolProp import CoolProp as coolprop

from pure.fit_reference import reference_fluids
from rhomu import Component, Mixture, RhomuError
from rhomu.bank.fitted import fitted_property
from rhomu.equations.constants import ATMOSPHERE
from rhomu.properties import VISCOSITY
from sources import IDENTITIES


def _by_coolprop(rows: pd.DataFrame) -> float:
    """Its AAD in per cent, with the phase given. It is NaN where it lacks the liquid, the pair or every point."""
    first, errors = rows.iloc[0], []
    keys = [first[f"key{n}"] for n in "123" if first[f"key{n}"]]
    try:
        state = coolprop.AbstractState("HEOS", "&".join(reference_fluids()[key] for key in keys))
    except (KeyError, ValueError):
        return np.nan
    for T, P, value, *x in rows[["T", "P", "value", "x1", "x2", "x3"]].to_numpy(float):
        with suppress(ValueError):
            state.set_mole_fractions(x[: len(keys)])
            state.specify_phase(coolprop.iphase_liquid)
            state.update(coolprop.PT_INPUTS, P, T)
            errors.append(
                abs(
                    (state.viscosity() if fitted_property(first["property"]) is VISCOSITY else state.rhomass()) / value
                    - 1
                )
            )
    return 100 * float(np.nanmean(errors)) if np.isfinite(errors).any() else np.nan


def scored(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """A row for each group: the AADs in per cent, and how many points twice rhomu's uncertainty covers."""
    results = []
    for _, own in rows.groupby(["property", "key1", "key2", "key3", *by]):
        first = own.iloc[0]
        fractions = {
            Component(IDENTITIES[first[f"key{n}"]]): own[f"x{n}"].to_numpy() for n in "123" if first[f"key{n}"]
        }
        liquid = Mixture(fractions, "mole") if len(fractions) > 1 else next(iter(fractions))
        T, P = own["T"].to_numpy(), own["P"].to_numpy() if own["P"].max() > 2e5 else ATMOSPHERE
        result = {"system": liquid.name, "points": 0, "covered": 0, "rhomu": np.nan, "thermo": np.nan}
        for label, method in (("rhomu", None), ("thermo", "thermo")):
            try:
                correlation = liquid.correlation(first["property"], method)
                errors = np.abs(correlation.evaluate(T, P)[0] / own["value"].to_numpy() - 1)
            except RhomuError:
                continue
            if np.isfinite(errors).any():
                result[label] = 100 * np.nanmean(errors)
                if method is None and (spread := correlation.relative_uncertainty(T, P)) is not None:
                    result |= {"points": np.isfinite(errors).sum(), "covered": np.sum(errors <= 2 * spread)}
        results.append(result | {"CoolProp": _by_coolprop(own)})
    return pd.DataFrame(results)


def figures(values: pd.Series) -> str:
    values = values.dropna()
    return (
        " / ".join(
            f"{float(f'{values.quantile(q):.2g}'):g}" if values.quantile(q) < 1e6 else "refused" for q in (0.5, 0.9)
        )
        if len(values)
        else "none"
    )
