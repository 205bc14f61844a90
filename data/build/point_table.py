"""The table of points that everything is fitted to, in SI, and the liquids behind its keys.

Its columns are property, T, P, value, source and quality; key1 to key3, which name the components in sorted order and
are empty where there are fewer; x1 to x3, their mole fractions; and ends, which names the pair of a pure end.
"""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from rhomu import Component, RhomuError
from rhomu.chemistry import names, structure
from rhomu.chemistry.identity import Identity
from rhomu.core.bundled import labelled
from rhomu.equations.arrays import Array
from rhomu.equations.constants import ATMOSPHERE
from rhomu.text.spelling import squeezed

IDENTITIES: dict[str, Identity] = {}  # by key
UNKNOWN = "?"  # the key of a structure that could not be read
KEYS = ["key1", "key2", "key3"]
FRACTIONS = ["x1", "x2", "x3"]

# The qualities that are measurements, and not smoothed or tabulated values.
MEASURED = ("measured", "compiled", "compressed", "oil")
UNATTRIBUTED = "the ThermoML Archive"  # the source of points whose paper is not known
COMPRESSED_FROM = 2e5  # Pa: a lower pressure counts as 1 atm
ABOVE_ATMOSPHERE = 1.02e5  # Pa: a lower pressure is that of an open vessel

_ABSENT = "~"  # it sorts after every key
_LEAST_FRACTION = 1e-7
_SUM_TOLERANCE = 0.01  # of the mole fractions


def known(identity: Identity) -> str:
    """Its key, under which it is remembered from now on."""
    return IDENTITIES.setdefault(identity.key, identity).key


@cache
def key_of(smiles: str, name: str = "", cas: str = "") -> str:
    """The key of a structure, or UNKNOWN."""
    try:
        found = names.from_smiles(smiles, name or None, cas)
        # Sugars and menthol come in several ring and stereo forms under one name.
        row = labelled("compounds").get(squeezed(name))
        has_stereo_forms = row and "@" in row["smiles"]
        if row and has_stereo_forms and structure.elements(row["smiles"]) == structure.elements(smiles):
            found = names.from_smiles(row["smiles"])
        return known(found)
    except RhomuError:
        return UNKNOWN


def component_of(key: str) -> Component:
    """The liquid behind a key."""
    return Component(IDENTITIES[key])


def identities_of(keys: Iterable[str]) -> list[Identity]:
    """The identity behind each key."""
    return [IDENTITIES[key] for key in keys]


def water_key() -> str:
    """The key of water."""
    return Component("water").identity.key


def is_salt(key: str) -> bool:
    """Whether its structure has separate ions."""
    if not key:
        return False
    return any("." in part.smiles for part in IDENTITIES[key].parts)


def is_pure(data: pd.DataFrame) -> pd.Series:
    """By row."""
    return data["key2"] == ""


def is_binary(data: pd.DataFrame) -> pd.Series:
    """By row."""
    return (data["key2"] != "") & (data["key3"] == "")


def is_ambient(data: pd.DataFrame) -> pd.Series:
    """By row: whether the pressure is too low to matter."""
    return data["P"] < COMPRESSED_FROM


def is_of(data: pd.DataFrame, property: str) -> pd.Series:
    """By row: whether it is a value of this property."""
    return data["property"] == str(property)


def grid_of(first: ArrayLike, second: ArrayLike) -> tuple[Array, Array]:
    """Each combination of two lists' values, as two flat arrays."""
    firsts, seconds = np.meshgrid(np.asarray(first), np.asarray(second))
    return firsts.ravel(), seconds.ravel()


def points(property: str, key: str, T: ArrayLike, value: ArrayLike, source: str, quality: str) -> pd.DataFrame:
    """Rows for a pure liquid at 1 atm."""
    state = {"property": property, "T": T, "P": ATMOSPHERE, "value": value}
    composition = {"key1": key, "key2": "", "key3": "", "x1": 1.0, "x2": 0.0, "x3": 0.0}
    return pd.DataFrame(state | composition | {"source": source, "quality": quality})


def _pair_names(keys: NDArray[np.str_]) -> NDArray[np.str_]:
    """By row, like "a + b" where it names two components, present or not."""
    first, second, third = np.sort(np.where(keys == "", _ABSENT, keys), axis=1).T
    joined = np.char.add(np.char.add(first, " + "), second)
    return np.where((second != _ABSENT) & (third == _ABSENT), joined, "")


def arranged(frame: pd.DataFrame, keys: NDArray[np.str_], x: Array) -> pd.DataFrame:
    """The frame with these keys and fractions: absent components dropped, and the rest in the order of their keys.

    Rows that make no sense become NaN.
    """
    ends = _pair_names(keys)
    keys = np.where(x > _LEAST_FRACTION, keys, _ABSENT)
    order = np.argsort(keys, axis=1)
    keys = np.take_along_axis(keys, order, axis=1)
    x = np.take_along_axis(x, order, axis=1)
    is_absent = keys == _ABSENT
    keys = np.where(is_absent, "", keys)
    x = np.where(is_absent, 0.0, x)

    adds_up = np.abs(x.sum(axis=1) - 1) < _SUM_TOLERANCE
    is_known = (keys != UNKNOWN).all(axis=1)
    is_distinct = keys[:, 0] != keys[:, 1]
    is_sound = pd.Series(adds_up & is_known & is_distinct, frame.index) & (frame["value"] > 0)
    columns = dict(zip(KEYS, keys.T, strict=True)) | dict(zip(FRACTIONS, x.T, strict=True))
    return frame.assign(**columns, ends=ends).where(is_sound)


def arranged_binary(frame: pd.DataFrame, keys: Sequence[str], x1: ArrayLike, x2: ArrayLike) -> pd.DataFrame:
    """The same, where all rows are of one pair."""
    x = np.zeros((len(frame), len(KEYS)))
    x[:, 0] = x1
    x[:, 1] = x2
    return arranged(frame, np.array([[*keys, ""]] * len(frame)), x)
