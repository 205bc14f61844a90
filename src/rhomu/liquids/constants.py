"""Constants that come from outside the methods: a user's own, and the published sets."""

from functools import cache
from typing import NamedTuple

from rhomu.chemistry import names
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.core.citations import NOUREDDINI_DOI
from rhomu.core.curve import Constant
from rhomu.core.units import KINDS, scalar_si
from rhomu.errors import RhomuError, quoted, suggestions

GIVEN = "given by the user"


class _Bounds(NamedTuple):
    """A constant's kind of unit, and SI values beyond which no liquid's lies. They are judgements."""

    kind: str
    low: float
    high: float


_CONSTANTS = {
    "M": _Bounds("molar_mass", 1e-3, 1e3),
    "Tb": _Bounds("temperature", 1.0, 1e4),
    "Tc": _Bounds("temperature", 1.0, 2e4),
    "Pc": _Bounds("pressure", 1e3, 1e10),
    "Vc": _Bounds("molar_volume", 1e-5, 1.0),
    "omega": _Bounds("number", -1.0, 5.0),
    "Z_RA": _Bounds("number", 0.02, 0.9),
    "V_star": _Bounds("molar_volume", 1e-5, 1.0),
    "omega_SRK": _Bounds("number", -1.0, 5.0),
}
NAMES = tuple(_CONSTANTS)
SETS = {
    "noureddini": "Noureddini et al. (1992), Table 7",
    "halvorsen": "Halvorsen et al., as quoted by Cedeño et al. (1999)",
    "iulian": "Iulian et al., Table 1",
}


def kind(name: str) -> str:
    """A constant's kind of unit."""
    if name not in _CONSTANTS:
        raise RhomuError(f"{quoted(name)} is not a constant. Choose from: {', '.join(_CONSTANTS)}.")
    return _CONSTANTS[name].kind


def given(name: str, value: object) -> Constant:
    """A user's own value, checked."""
    si = scalar_si(value, kind(name), name)
    _, low, high = _CONSTANTS[name]
    if not low <= si <= high:
        unit = KINDS[kind(name)].si.replace("dimensionless", "")
        raise RhomuError(f"{name} = {quoted(value)} is not within {low:g} to {high:g} {unit}. Check it and its unit.")
    return Constant(si, GIVEN, kind(name), estimated=False)


@cache
def _sets(name: str) -> dict[Identity, bundled.Row]:
    return {names.identify(row["liquid"]): row for row in bundled.rows("constant-sets") if row["set"] == name}


def published_set(name: object, identity: Identity) -> dict[str, Constant]:
    """The constants that one of SETS has for a liquid."""
    label = str(name).strip().lower()
    if label not in SETS:
        raise RhomuError(f"{quoted(name)} is not a set.{suggestions(label, SETS)} Use {', '.join(SETS)}.")
    row = _sets(label).get(identity)
    if row is None:
        covered = ", ".join(member.name for member in _sets(label))
        raise RhomuError(f"The set {label!r} has no constants for {identity.name}. It covers: {covered}.")
    fitted_to: frozenset[str] = frozenset()
    if label == "noureddini":  # its Z_RA was fitted to its own Table 4
        fitted_to = frozenset([NOUREDDINI_DOI])
    found = {}
    for symbol in filter(row.get, _CONSTANTS):
        si = row.si(symbol, kind(symbol))
        found[symbol] = Constant(si, SETS[label], kind(symbol), estimated=False, fitted_to=fitted_to)
    return found
