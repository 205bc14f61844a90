"""A Component as plain data, for files."""

import math
from typing import Any

from rhomu import limits
from rhomu.chemistry import names, structure
from rhomu.chemistry.identity import Identity
from rhomu.core.units import from_si
from rhomu.errors import quoted
from rhomu.liquids import constants
from rhomu.liquids.component import Component


def typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ValueError(f"{quoted(value)} should be of type {kind.__name__}")
    return value


def numbers(values: Any, count: int | None = None, finite: bool = True) -> tuple[float, ...]:
    found = tuple(float(value) if type(value) is int else typed(value, float) for value in typed(values, list))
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
    elif identity.parts:
        record |= {"key": identity.key, "molecules": {smiles: x for x, smiles in identity.parts}}
    if component.overrides:
        record["constants_SI"] = {name: constant.si for name, constant in component.overrides}
    if component.anchors:
        record["anchors_SI"] = {property: [T, value] for property, T, value in component.anchors}
    return record


def _plain(record: dict[str, Any]) -> Component:
    name = typed(record["name"], str)
    if "smiles" in record:
        return Component(names.from_smiles(typed(record["smiles"], str), name))
    if "molecules" not in record:
        return Component.custom(name)
    molecules = typed(record["molecules"], dict)
    parts = tuple(zip(numbers(list(molecules.values())), map(structure.canonical, molecules), strict=True))
    if min(x for x, _ in parts) < 0 or abs(sum(x for x, _ in parts) - 1) > 1e-6:
        raise ValueError("the molecules' fractions do not add up to 1")
    M = sum(x * structure.molar_mass(smiles) for x, smiles in parts)
    return Component(Identity(typed(record["key"], str), name, M, parts, source="its fatty-acid profile"))


def liquid_from_record(record: dict[str, Any]) -> Component:
    """A damaged record raises KeyError, ValueError or TypeError."""
    own = typed(record.get("constants_SI", {}), dict)
    given = {name: from_si(numbers([value])[0], constants.kind(name)) for name, value in own.items()}
    component = _plain(record).with_constants(None, **given)
    for property, point in typed(record.get("anchors_SI", {}), dict).items():
        T, value = numbers(point, 2)
        component = component.anchored(from_si(T, "temperature"), **{property: from_si(value, property)})
    return component
