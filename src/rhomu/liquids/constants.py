"""Constants that come from outside the methods: a user's own, and the published sets."""

from functools import cache

from rhomu.chemistry import names
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.core.curve import Constant
from rhomu.core.units import KINDS, scalar_si
from rhomu.errors import RhomuError, quoted, suggestions

GIVEN = "given by the user"
# The kind of each constant, and SI bounds that no liquid's passes.
_CONSTANTS = {
    "M": ("molar_mass", 1e-3, 1e3),
    "Tb": ("temperature", 1.0, 1e4),
    "Tc": ("temperature", 1.0, 2e4),
    "Pc": ("pressure", 1e3, 1e10),
    "Vc": ("molar_volume", 1e-5, 1.0),
    "omega": ("number", -1.0, 5.0),
    "Z_RA": ("number", 0.02, 0.9),
    "V_star": ("molar_volume", 1e-5, 1.0),
    "omega_SRK": ("number", -1.0, 5.0),
}
NAMES = tuple(_CONSTANTS)
SETS = {
    "noureddini": "Noureddini et al. (1992), Table 7",
    "halvorsen": "Halvorsen et al., as quoted by Cedeño et al. (1999)",
    "iulian": "Iulian et al., Table 1",
}


def kind(name: str) -> str:
    if name not in _CONSTANTS:
        raise RhomuError(f"{quoted(name)} is not a constant. Choose from: {', '.join(_CONSTANTS)}.")
    return _CONSTANTS[name][0]


def given(name: str, value: object) -> Constant:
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
    label = str(name).strip().lower()
    if label not in SETS:
        raise RhomuError(f"{quoted(name)} is not a set.{suggestions(label[:100], SETS)} Use {', '.join(SETS)}.")
    if (row := _sets(label).get(identity)) is None:
        covered = ", ".join(member.name for member in _sets(label))
        raise RhomuError(f"The set {label!r} has no constants for {identity.name}. It covers: {covered}.")
    fitted_to = frozenset(["10.1007/BF02637677"] if label == "noureddini" else [])  # its Z_RA, to its own Table 4
    return {c: Constant(row.si(c, kind(c)), SETS[label], kind(c), False, fitted_to) for c in _CONSTANTS if row.get(c)}
