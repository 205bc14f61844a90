"""rhomu's and thermo's errors on a table of points."""

import numpy as np
import pandas as pd

from rhomu import Component, Mixture, RhomuError
from rhomu.equations.elementary import ATMOSPHERE
from sources import IDENTITIES


def scored(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """A row for each group: both AADs in per cent, and how many points twice rhomu's uncertainty covers."""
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
        results.append(result)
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
