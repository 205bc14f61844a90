"""Everything that the tables are fitted to, as one table of points in SI."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from rhomu import Component, RhomuError
from rhomu.chemistry import names, structure
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.core.bundled import labelled
from rhomu.core.citations import NOUREDDINI_DOI, RODRIGUEZ_VISCOSITY
from rhomu.core.properties import property_named
from rhomu.equations.constants import ATMOSPHERE
from rhomu.method_bases.triglyceride_alcohol import systems
from rhomu.methods.viscosity.krone import krone_row
from rhomu.properties import VISCOSITY
from rhomu.text.spelling import squeezed

# Columns: property, T, P, value, key1..3 in sorted order, x1..3, source, quality.
_FILES = {
    "density_thermoml": "measured",
    "density_compressed": "compressed",
    "viscosity_thermoml": "measured",
    "viscosity_orvnet": "compiled",
    "viscosity_smoothed": "smoothed",
    "density_thermoml_more": "measured",
    "density_compressed_pairs": "compressed",
    "viscosity_thermoml_more": "compiled",
    "viscosity_eutectic": "eutectic",
}
_KNOWN_BAD = {("10.1021/acs.jced.6b00526", "viscosity")}
UNATTRIBUTED = "the ThermoML Archive"
IDENTITIES: dict[str, Identity] = {}


def known(identity: Identity) -> str:
    return IDENTITIES.setdefault(identity.key, identity).key


@cache
def key_of(smiles: str, name: str = "", cas: str = "") -> str:
    try:
        found = names.from_smiles(smiles, name or None, cas)
        # Sugars and menthol come in several ring and stereo forms under one name.
        row = labelled("compounds").get(squeezed(name))
        if row and ("@" in row["smiles"]) and structure.elements(row["smiles"]) == structure.elements(smiles):
            found = names.from_smiles(row["smiles"])
        return known(found)
    except RhomuError:
        return "?"


def is_salt(key: str) -> bool:
    return bool(key) and any("." in smiles for _, smiles in IDENTITIES[key].parts)


def points(property: str, key: str, T: object, value: object, source: str, quality: str) -> pd.DataFrame:
    columns = {"property": property, "T": T, "P": 101325.0, "value": value, "key1": key, "key2": "", "key3": ""}
    return pd.DataFrame(columns | {"x1": 1.0, "x2": 0.0, "x3": 0.0, "source": source, "quality": quality})


def _uncompressed(frame: pd.DataFrame) -> pd.DataFrame:
    """Where no pressure is stated, a ladder of viscosities at one temperature is an isotherm. Its foot is kept."""
    states = frame.groupby(["key1", "key2", "x1", frame["T"].round(0)])["value"]
    ladder = (frame["source"] == UNATTRIBUTED) & (states.transform("size") >= 3)
    return frame[~(ladder & (frame["value"] > 1.06 * states.transform("quantile", 0.1)))]


def _file(path: Path, quality: str) -> pd.DataFrame:
    raw = pd.read_csv(path, low_memory=False)
    property, blank = property_named(path.name.partition("_")[0]), pd.Series(np.nan, raw.index)
    keys, fractions = [], []
    for n in "123":
        pairs = zip(
            *(raw.get(f"{text}{n}", blank).astype(object).fillna("") for text in ("smiles", "name")), strict=True
        )
        keys.append([key_of(smiles, name) if smiles else "" for smiles, name in pairs])
        fractions.append(raw.get(f"x{n}", blank).fillna(0.0))
    value = raw["viscosity_mPa_s"] / 1000 if property is VISCOSITY else raw["density_kg_m3"]
    P = 1000 * raw.get("P_kPa", blank).fillna(101.325)
    source = raw["source"].fillna(UNATTRIBUTED).str.lower().replace(UNATTRIBUTED.lower(), UNATTRIBUTED)
    source = "OrVNet " + source if "orvnet" in path.name else source
    compressed = (P > 2e5) | (quality == "compressed")
    frame = pd.DataFrame(
        {"property": str(property), "T": raw["T_K"], "P": P.where(compressed, ATMOSPHERE), "value": value}
    )
    frame = arranged(frame, np.array(keys).T, np.array(fractions).T)
    frame = frame.assign(source=source, quality=np.where(compressed, "compressed", quality)).dropna()
    return _uncompressed(frame) if property is VISCOSITY else frame


def arranged(frame: pd.DataFrame, keys: np.ndarray, x: np.ndarray) -> pd.DataFrame:
    """Absent components dropped, the rest in the order of their keys. `ends` names the pair of a pure end."""
    named = np.sort(np.where(keys == "", "~", keys), axis=1)
    ends = np.where(
        (named[:, 1] != "~") & (named[:, 2] == "~"), np.char.add(np.char.add(named[:, 0], " + "), named[:, 1]), ""
    )
    keys = np.where(x > 1e-7, keys, "~")
    order = np.argsort(keys, axis=1)
    keys, x = np.take_along_axis(keys, order, 1), np.take_along_axis(x, order, 1)
    keys, x = np.where(keys == "~", "", keys), np.where(keys == "~", 0.0, x)
    sound = (np.abs(x.sum(axis=1) - 1) < 0.01) & (keys != "?").all(axis=1) & (keys[:, 0] != keys[:, 1])
    columns = {f"key{n + 1}": keys[:, n] for n in range(3)} | {f"x{n + 1}": x[:, n] for n in range(3)}
    return frame.assign(**columns, ends=ends).where(pd.Series(sound, frame.index) & (frame["value"] > 0))


def _papers() -> list[pd.DataFrame]:
    frames = []
    for row in [*bundled.rows("noureddini-acids"), *bundled.rows("noureddini-oils")]:
        point = [row.si("T", "temperature")], row.si("density", "density")
        frames.append(points("density", known(names.identify(row["liquid"])), *point, NOUREDDINI_DOI, "measured"))
    T = np.array([283.0, 293.0, 303.0, 313.0])
    for system in systems():
        keys = [known(c.identity) for c in (system.triglyceride, system.alcohol)]
        for index, row in enumerate(system.rows):
            frame = points("viscosity", "", T, krone_row(system, index)(T), RODRIGUEZ_VISCOSITY, "compiled")
            x = [float(row["x"]), 1 - float(row["x"]), 0.0]
            frames.append(arranged(frame, np.array([[*keys, ""]] * len(T)), np.array([x] * len(T))))
        density = keys[0], T, system.triglyceride.M / system.volume(T, 1.0)
        frames.append(points("density", *density, "Rodríguez and Galán (1994)", "handbook"))
    return frames


def oil_viscosities(folder: Path) -> pd.DataFrame:
    """Kinematic viscosities in m²/s, for the oils that have a profile. Acagorula's rapeseed is the canola kind."""
    raw = pd.read_csv(folder / "oil_viscosity.csv").fillna("")
    frames = []
    for row in raw[~raw["variety"].str.contains("Hydrogenated")].itertuples():
        name = "canola" if row.oil == "Rapeseed" and row.source.startswith("Acagorula") else row.oil
        try:
            key = known(Component(f"{name} oil").identity)
        except RhomuError:
            continue
        frames.append(
            points("kinematic", key, [row.T_K], 1e-6 * row.kinematic_viscosity_mm2_s, row.doi or row.source, "oil")
        )
    return pd.concat(frames)


def measurements(folder: Path) -> pd.DataFrame:
    frames = [_file(folder / f"{name}.csv.gz", quality) for name, quality in _FILES.items()]
    data = pd.concat([*frames, *_papers(), oil_viscosities(folder)], ignore_index=True).fillna({"ends": ""})
    return data[[pair not in _KNOWN_BAD for pair in zip(data["source"], data["property"], strict=True)]]
