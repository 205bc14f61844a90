"""A Component as plain data, for files."""

import dataclasses
import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from rhomu import limits
from rhomu.chemistry import names, structure
from rhomu.chemistry.datasheet import Datasheet
from rhomu.chemistry.identity import Identity, of_blend, of_datasheet
from rhomu.core.units import from_si
from rhomu.errors import quoted
from rhomu.liquids import constants
from rhomu.liquids.component import Component

Checked = TypeVar("Checked")


def of_type(value: object, kind: type[Checked]) -> Checked:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ValueError(f"{quoted(value)} should be of type {kind.__name__}")
    return value


def listed_numbers(values: object, count: int | None = None, finite: bool = True) -> tuple[float, ...]:
    found = tuple(float(value) if type(value) is int else of_type(value, float) for value in of_type(values, list))
    if len(found) != (count or len(found)) or not 0 < len(found) <= 2 * limits.COMPONENTS:
        raise ValueError(f"{quoted(values)} has the wrong number of entries")
    if finite and not all(map(math.isfinite, found)):
        raise ValueError(f"{quoted(values)} should be finite")
    return found


def liquid_to_record(component: Component) -> dict[str, Any]:
    identity = component.identity
    record: dict[str, Any] = {"name": identity.name}
    if component.smiles:
        record["smiles"] = component.smiles
    elif identity.blend:
        record |= {
            "key": identity.key,
            "blend": [{"x": x, **liquid_to_record(Component(part))} for x, part in identity.blend],
        }
    elif not identity.parts and (sheet := identity.datasheet):
        record["datasheet_SI"] = {
            name: np.array(value).tolist() for name, value in dataclasses.asdict(sheet).items() if value
        }
    elif identity.parts:
        record |= {"key": identity.key, "molecules": {smiles: x for x, smiles in identity.parts}}
    if component.overrides:
        record["constants_SI"] = {name: constant.si for name, constant in component.overrides}
    if component.anchors:
        record["anchors_SI"] = {property: [T, value] for property, T, value in component.anchors}
    return record


def _plain(record: dict[str, Any]) -> Component:
    name = of_type(record["name"], str)
    if "smiles" in record:
        return Component(names.from_smiles(of_type(record["smiles"], str), name))
    if "blend" in record:
        parts = [(listed_numbers([part["x"]])[0], _plain(part).identity) for part in of_type(record["blend"], list)]
        return Component(
            replace(
                of_blend(name, [(x * part.M, part) for x, part in parts], "its components"),
                key=of_type(record["key"], str),
            )
        )
    if sheet := of_type(record.get("datasheet_SI", {}), dict):
        densities, viscosities = (
            tuple((T, value) for T, value in map(listed_numbers, sheet.get(k, [])))
            for k in ("densities", "viscosities")
        )
        slope, pour_point = (listed_numbers([sheet[k]])[0] if k in sheet else None for k in ("slope", "pour_point"))
        by_density, by_viscosity = listed_numbers(sheet["typical"], 2)
        return Component(
            of_datasheet(name, Datasheet(densities, viscosities, slope, pour_point, (by_density, by_viscosity)))
        )
    if "molecules" not in record:
        return Component.custom(name)
    molecules = of_type(record["molecules"], dict)
    shares = tuple(zip(listed_numbers(list(molecules.values())), map(structure.canonical, molecules), strict=True))
    if min(x for x, _ in shares) < 0 or abs(sum(x for x, _ in shares) - 1) > 1e-6:
        raise ValueError("the molecules' fractions do not add up to 1")
    M = sum(x * structure.molar_mass(smiles) for x, smiles in shares)
    return Component(Identity(of_type(record["key"], str), name, M, shares, source="its fatty-acid profile"))


def liquid_from_record(record: dict[str, Any]) -> Component:
    """A damaged record raises KeyError, ValueError or TypeError."""
    own = of_type(record.get("constants_SI", {}), dict)
    given = {name: from_si(listed_numbers([value])[0], constants.kind(name)) for name, value in own.items()}
    component = _plain(record).with_constants(None, **given)
    for property, point in of_type(record.get("anchors_SI", {}), dict).items():
        T, value = listed_numbers(point, 2)
        component = component.anchored(from_si(T, "temperature"), **{property: from_si(value, property)})
    return component
