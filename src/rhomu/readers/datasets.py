"""The measurements that come with rhomu."""

from functools import cache

import numpy as np

from rhomu.chemistry import handbook, structure
from rhomu.chemistry.synonyms import CHEMICALS_LOCK
from rhomu.core import bundled
from rhomu.core.citations import NOUREDDINI, NOUREDDINI_DOI
from rhomu.errors import RhomuError, quoted, suggestions
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY
from rhomu.readers.measurements import Measurements, System, gathered, system_of

_TABLES = {"noureddini-oils": "Table 3", "noureddini-acids": "Table 4"}
NAMES = (*_TABLES, "critical-constants")


# Points count as copied from a bundled table if over half of them are this close to its own, in K and kg/m³.
_SAME_T = 0.06
_SAME_DENSITY = 0.051
_LARGER_THAN_BUNDLED = 50  # points
# A critical constant further than this factor from rhomu's is taken for a misprint.
_MISPRINT = 5.0
_FEWEST_CARBONS = 2


def dataset(name: str) -> Measurements:
    """Measurements that come with rhomu.

    Parameters
    ----------
    name
        "noureddini-oils", "noureddini-acids" or "critical-constants".

    Returns
    -------
    Measurements
        For `compare` and `fit`.

    Raises
    ------
    RhomuError
        If there is no such dataset.

    Examples
    --------
    >>> len(rhomu.dataset("noureddini-oils").systems)
    7
    """
    if not isinstance(name, str) or name not in NAMES:
        hint = suggestions(str(name), NAMES)
        raise RhomuError(f"{quoted(name)} is not a dataset.{hint} There are: {', '.join(NAMES)}.")
    if name == "critical-constants":
        return _critical_constants()
    return densities_in(name, f"{NOUREDDINI}, {_TABLES[name]}")


def densities_in(table: str, citation: str = "") -> Measurements:
    """One of Noureddini's tables."""
    points = []
    for row in bundled.rows(table):
        T = row.si("T", "temperature")
        density = row.si("density", "density")
        points.append(system_of([Component(row["liquid"])], "density", T, [density], NOUREDDINI_DOI))
    return gathered(table, points, citation=citation)


def _critical_constants() -> Measurements:
    with CHEMICALS_LOCK:
        from chemicals.critical import critical_data_IUPAC as table
    points = []
    misprints = []
    for cas, row in table.iterrows():
        try:
            component = Component(cas)
        except RhomuError:
            continue
        if structure.elements(component.identity.smiles)["C"] < _FEWEST_CARBONS:
            continue
        for name, value in row[["Tc", "Pc", "Vc"]].dropna().items():
            if 1 / _MISPRINT < value / component.constant(name).si < _MISPRINT:
                points.append(system_of([component], name, np.nan, [value], handbook.CHEMICALS))
            else:
                misprints.append(f"Skipped the {name} of {component.name}, which is misprinted as {value:g}")
    return gathered("critical-constants", points, misprints, "The IUPAC critical constants, as tabulated in chemicals")


@cache
def bundled_densities() -> dict[Component, System]:
    """Noureddini's, by liquid."""
    return {system.components[0]: system for name in _TABLES for system in densities_in(name).systems}


def _is_copied_from_noureddini(system: System) -> bool:
    if system.property is not DENSITY or system.count >= _LARGER_THAN_BUNDLED:
        return False
    known = bundled_densities().get(system.components[0])
    if not known:
        return False
    same_T = np.abs(system.T[:, None] - known.T) < _SAME_T
    same_density = np.abs(system.value[:, None] - known.value) < _SAME_DENSITY
    is_copied = (same_T & same_density).any(axis=1)
    return bool(is_copied.sum() > system.count / 2)


def origins(system: System) -> set[str]:
    """All that a method's `fitted_to` may call these points, including a bundled table that they were copied from."""
    found = {system.source.lower(), system.fingerprint} - {""}
    if _is_copied_from_noureddini(system):
        found.add(NOUREDDINI_DOI.lower())
    return found
