"""Group increments for boiling points and critical constants."""

from pathlib import Path

import numpy as np
from chemicals import critical, miscdata

from handbook import key_of_cas
from output import write
from rhomu import NotApplicable
from rhomu.bank.group_constants import additive, terms
from rhomu.chemistry import structure
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.equations.arrays import Array, Indices, Mask
from rhomu.equations.constants import R
from robust import ridge
from sources import IDENTITIES

_CREDIT = (
    "Fitted by rhomu (data/build/build.py) to the IUPAC and CRC tables of chemicals (Caleb Bell and contributors)."
)
_NOISE = {"Tb": 0.04, "Tc": 0.025, "Pc": 0.015, "Vc": 0.02}
Known = dict[Identity, dict[str, float]]


def _tabulated() -> Known:
    found: Known = {}
    frames = [(miscdata.CRC_organic_data, ["Tb"])]
    frames += [(table, ["Tc", "Pc", "Vc"]) for table in (critical.critical_data_CRC, critical.critical_data_IUPAC)]
    for table, columns in frames:
        for cas, row in table[columns].dropna(how="all").iterrows():
            if (key := key_of_cas(cas)) != "?":
                found.setdefault(IDENTITIES[key], {}).update(row.dropna())
    return found


def _group_rows(known: Known) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for name, noise in _NOISE.items():
        design, sums = [], []
        for identity, values in known.items():
            Tb = values.get("Tb", np.nan)
            if name in values and (name != "Tc" or values["Tc"] > 1.1 * Tb) and not Tb < 250:
                try:
                    design.append(terms(identity))
                except NotApplicable:
                    continue
                sums.append(additive(name, values[name], Tb, identity.M))
        y = np.array(sums)
        spread = np.append(np.full(len(design[0]) - 1, 0.1 * np.median(y)), 10.0)
        rows.append(
            {"constant": name, "compounds": len(y), "increments": ridge(np.array(design), y, noise * y, spread)}
        )
    return rows


def _lydersen_counts(identity: Identity) -> Array:
    groups = [row["group"] for row in structure.groups(identity.parts[0][1], "lydersen")]
    return np.array([groups.count(row["group"]) for row in bundled.rows("lydersen")], dtype=float)


def _forman_thodos_rows(known: Known) -> tuple[list[dict[str, object]], list[float]]:
    """With the error in Tc of each compound when it is left out."""
    design, a, b, measured = [], [], [], []
    for identity, values in known.items():
        atoms = structure.elements(identity.parts[0][1])
        if {"Tc", "Pc"} <= values.keys() and atoms.keys() <= {"C", "H", "O"} and atoms["C"] >= 3:
            try:
                design.append(_lydersen_counts(identity))
            except NotApplicable:
                continue
            measured.append(Tc := values["Tc"])
            a.append((27 * (R * Tc) ** 2 / 64 / values["Pc"]) ** (2 / 3))
            b.append((R * Tc / 8 / values["Pc"]) ** 0.75)
    counts = np.array(design)

    def fitted(kept: Mask | Indices) -> list[Array]:
        return [ridge(counts[kept], y[kept], 0.03 * y[kept], y.mean()) for y in (np.array(a), np.array(b))]

    errors, index = [], np.arange(len(counts))
    for fold in range(10):
        sums = [counts[index % 10 == fold] @ increments for increments in fitted(index % 10 != fold)]
        errors += list(8 * sums[0] ** 1.5 / (27 * R * sums[1] ** (4 / 3)) / np.array(measured)[index % 10 == fold] - 1)
    rows = zip(bundled.rows("lydersen"), *fitted(index), (counts > 0).sum(axis=0), strict=True)
    return [
        {"group": r["group"], "smarts": r["smarts"], "a": da, "b": db, "compounds": n}
        for r, da, db, n in rows
        if n >= 3
    ], errors


def fit_constants(folder: Path) -> None:
    known = _tabulated()
    about = "Increments for the counts of chemistry/descriptors.py, and a constant term."
    write(folder, "group-constants", about, _group_rows(known), _CREDIT)
    rows, errors = _forman_thodos_rows(known)
    about = (
        "Increments of a^(2/3) and b^(3/4), with a in Pa m6/mol2 and b in m3/mol.\n"
        "They are rhomu's fit, not Forman and Thodos's.\n"
        f"Median error in Tc over {len(errors)} compounds, in tenfold cross-validation: "
        f"{100 * np.median(np.abs(errors)):.1f} %."
    )
    write(folder, "forman-thodos", about, rows, _CREDIT)
