"""Constants from the tables of `chemicals`, unchecked."""

import math

from rhomu.chemistry import names
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.synonyms import CHEMICALS_LOCK

CHEMICALS = "the tables of chemicals"


# These sources of `chemicals` are themselves estimates.
ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS")


@cached_by_liquid
def tabulated(identity: Identity, name: str) -> tuple[tuple[str, float], ...]:
    """What `chemicals` holds for Tm, Tb, Tc, Pc, Vc or omega, as (source, SI value), its best first."""
    cas = names.cas_number(identity)
    if not cas:
        return ()
    with CHEMICALS_LOCK:
        import chemicals

        lookup = getattr(chemicals, name)
        sources = [source for source in getattr(chemicals, f"{name}_methods")(cas) if source != "ACENTRIC_DEFINITION"]
        return tuple((source, float(lookup(cas, method=source))) for source in sources)


def measured(identity: Identity, name: str) -> list[float]:
    """Those of the tabulated values that are no estimates."""
    return [value for source, value in tabulated(identity, name) if source not in ESTIMATES]


@cached_by_liquid
def costald_row(identity: Identity) -> dict[str, float]:
    """Z_RA, V_star and omega_SRK as `chemicals` tabulates them, unchecked."""
    cas = names.cas_number(identity)
    if not cas:
        return {}
    with CHEMICALS_LOCK:
        from chemicals import volume

        table = volume.rho_data_COSTALD
    if cas not in table.index:
        return {}
    row = {"Z_RA": table.at[cas, "Z_RA"], "V_star": table.at[cas, "Vchar"], "omega_SRK": table.at[cas, "omega_SRK"]}
    return {name: float(value) for name, value in row.items() if not math.isnan(value)}
