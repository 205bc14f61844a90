"""The only place where quantities become SI numbers, and back."""

from __future__ import annotations

import re
import threading
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import pint

from rhomu.equations.arrays import Values
from rhomu.equations.constants import ATMOSPHERE
from rhomu.errors import RhomuError, quoted
from rhomu.text import parsing

if TYPE_CHECKING:
    from pint.facets.plain import PlainQuantity

    Quantity: TypeAlias = PlainQuantity[Any]
else:
    Quantity = pint.Quantity

_GAUGE = re.compile(r"(m?bar|psi|[kM]?Pa|atm)[ _-]?\(?(?:g|gauge|gage)\)?", re.I)
# pint builds its registry on first use, and another thread would find it half built.
_PINT_LOCK = threading.RLock()


class Kind(NamedTuple):
    si: str
    example: str

    @property
    def printed(self) -> str:
        return self.si.replace("**", "").replace("*", " ")


# Those of states, constants and parameters. Each property adds its own when it is registered.
KINDS = {
    "temperature": Kind("K", "80 degC"),
    "pressure": Kind("Pa", "20 MPa"),
    "molar_mass": Kind("kg/mol", "256.4 g/mol"),
    "molar_energy": Kind("J/mol", "21.3 kJ/mol"),
    "temperature_scale": Kind("K", "900 K"),
    "density_slope": Kind("kg/m**3/K", "-0.67 kg/m^3/K"),
    "viscosity_slope": Kind("Pa*s/K", "0.00735 cP/K"),
    "molar_volume_slope": Kind("m**3/mol/K", "0.01 cm^3/mol/K"),
    "fluidity": Kind("1/(Pa*s)", "10 1/cP"),
    "per_pascal": Kind("1/Pa", "0.45 1/GPa"),
    "per_kelvin_squared": Kind("1/K**2", "1e-6 1/K^2"),
    "per_kelvin": Kind("1/K", "0.001 1/K"),
    "attraction": Kind("Pa*m**6/mol**2", "12.3 Pa*m^6/mol^2"),
    "number": Kind("dimensionless", "0.25"),
}


# The commonest units by their SI unit, with scale and offset. They spare a command the half second that pint needs to
# start.
_COMMON = {
    "K": {"K": (1.0, 0.0), "degC": (1.0, 273.15), "°C": (1.0, 273.15)},
    "Pa": {"Pa": (1.0, 0.0), "kPa": (1e3, 0.0), "MPa": (1e6, 0.0), "bar": (1e5, 0.0), "atm": (ATMOSPHERE, 0.0)},
    "kg/m**3": {"kg/m3": (1.0, 0.0), "g/mL": (1e3, 0.0), "g/cm3": (1e3, 0.0)},
    "Pa*s": {"mPa.s": (1e-3, 0.0), "cP": (1e-3, 0.0)},
    "m**2/s": {"cSt": (1e-6, 0.0)},
}


def quantity_class(like: object = None) -> Any:
    """The Quantity of the caller's registry, so that a result combines with the caller's own."""
    if isinstance(like, pint.Quantity):
        return type(like)
    with _PINT_LOCK:
        return pint.get_application_registry().get().Quantity  # type: ignore[no-untyped-call]


def from_si(value: Any, kind: str, like: object = None) -> Quantity:
    cls = quantity_class(like)
    result: Quantity = cls(value, _si_units(cls, kind))
    return result


def to_si(value: object, kind: str) -> Any:
    """A quantity of any registry, or typed text, as an SI float or float array."""
    if isinstance(value, pint.Quantity):
        scale, offset = _conversion(quantity_class(value), value._units, kind)
        magnitude = numbers(value.magnitude)
        if scale != 1.0:
            magnitude = magnitude * scale
        return magnitude + offset if offset else magnitude
    if isinstance(value, str):
        return _text_to_si(value, kind)
    if (inner := _wrapped_quantity(value)) is not None:
        return to_si(inner, kind)
    if kind == "number":
        return numbers(value)
    if getattr(getattr(value, "dtype", None), "kind", "") in ("O", "U"):  # a Series or array of quantities, or of text
        value = value.tolist()  # type: ignore[attr-defined]
    if isinstance(value, list | tuple) and value:
        return numbers([to_si(item, kind) for item in value])
    raise RhomuError(f"{quoted(value)} has no unit. {_how_to_write(kind)}")


def has_units(value: object) -> bool:
    """Whether it is a quantity or typed text, or holds them. numpy would strip the units from some of these."""
    if isinstance(value, pint.Quantity | str):
        return True
    if isinstance(value, list | tuple):
        return any(map(has_units, value[:1]))
    return _wrapped_quantity(value) is not None


def plain_si(value: object, kind: str) -> Values:
    """Where bare SI numbers are expected: they are taken as they are, and whatever has units is converted."""
    result: Values = to_si(value, kind) if has_units(value) else numbers(value)
    return result


def scalar_si(value: object, kind: str, name: str) -> float:
    try:
        result = to_si(value, kind)
    except RhomuError as error:
        raise RhomuError(f"{name}: {error}") from None
    if not isinstance(result, float) or not np.isfinite(result):
        raise RhomuError(f"{name} must be one finite value, not {quoted(value)}.")
    return result


def numbers(value: Any) -> Any:
    """A float, or an array of floats. Masked entries become NaN."""
    if type(value) is float:
        return value
    if isinstance(value, pint.Quantity):
        raise RhomuError("A quantity is nested in another, as Q(quantity, unit) does. Pass the inner one alone.")
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        array = value.astype(float).filled(np.nan) if hasattr(value, "filled") else np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise RhomuError(f"{quoted(value)} is not a real number or an array of them.") from None
    return array if array.ndim else float(array)


@lru_cache(maxsize=512)
def typed_unit(text: str, kind: str) -> tuple[float, float]:
    """Scale and offset from a typed unit to SI. It may start with a power of ten, as in a table's heading."""
    if kind == "pressure" and (gauge := _GAUGE.fullmatch(text.strip())):
        return typed_unit(gauge[1], kind)[0], ATMOSPHERE
    if (common := _COMMON.get(KINDS[kind].si, {}).get(text)) and (kind == "temperature" or not common[1]):
        return common
    cls, units = quantity_class(), None
    multiple, rest = parsing.without_multiple(text, kind, KINDS[kind].si)
    for name, power in parsing.unit_powers(rest, kind, KINDS[kind].si):
        try:
            factor = cls(1.0, name)._units ** power
        except Exception:  # pint's parser raises several unrelated types
            raise RhomuError(f"{quoted(text)} is not a known unit of {kind.replace('_', ' ')}.") from None
        units = factor if units is None else units * factor
    scale, offset = _conversion(cls, units, kind)
    return multiple * scale, offset


def unit_kind(text: str, kinds: tuple[str, ...]) -> str:
    """The first of these kinds that a typed unit is of, or ""."""
    known = [si for si, units in _COMMON.items() if text in units]
    for kind in (kind for kind in kinds if not known or KINDS[kind].si in known):
        try:
            typed_unit(text, kind)
            return kind
        except RhomuError:
            continue
    return ""


def _text_to_si(text: str, kind: str) -> float:
    try:
        magnitude, unit = parsing.number_and_unit(text)
        if not unit and kind != "number":
            raise RhomuError(f"{quoted(text)} has no unit.")
        scale, offset = typed_unit(unit, kind) if unit else (1.0, 0.0)
    except RhomuError as error:
        advice = _how_to_write(kind)
        raise RhomuError(str(error) if advice in str(error) else f"{error} {advice}") from None
    return magnitude * scale + offset


def _wrapped_quantity(value: Any) -> object:
    """The quantity inside a pint-pandas Series or a pint-xarray DataArray."""
    inner = getattr(getattr(value, "array", value), "quantity", None)
    if inner is None and hasattr(value, "dims"):
        inner = value.data
    return inner if isinstance(inner, pint.Quantity) else None


@lru_cache(maxsize=512)
def _si_units(cls: Any, kind: str) -> Any:
    return cls(1.0, KINDS[kind].si)._units


@lru_cache(maxsize=512)
def _conversion(cls: Any, units: Any, kind: str) -> tuple[float, float]:
    """Scale and offset, remembered because pint takes fifty times longer to convert than an equation to run."""
    if kind == "temperature" and any(name.startswith("delta_") for name in units):
        raise RhomuError(f"{units} is a temperature difference, not a temperature. {_how_to_write(kind)}")
    span = 2.0**20  # large and exact, so that subtracting the offset loses no digits
    try:
        offset, far = (float(cls(point, units).m_as(KINDS[kind].si)) for point in (0.0, span))
    except (pint.PintError, ArithmeticError):
        raise RhomuError(f"'{units}' is not a unit of {kind.replace('_', ' ')}. {_how_to_write(kind)}") from None
    if offset and kind != "temperature":
        raise RhomuError(f"'{units}' has an offset, which this value cannot have. {_how_to_write(kind)}")
    return float(f"{(far - offset) / span:.15g}"), offset


def _how_to_write(kind: str) -> str:
    magnitude, _, unit = KINDS[kind].example.partition(" ")
    return f'Write it as "{magnitude} {unit}" or Q({magnitude}, "{unit}").' if unit else f"Write it as {magnitude}."


def is_of_kind(value: object, kind: str) -> bool:
    try:
        to_si(value, kind)
    except RhomuError:
        return False
    return True
