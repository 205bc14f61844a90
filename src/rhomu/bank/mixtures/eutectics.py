"""The excess viscosity of a eutectic solvent without a salt, by the kind of bond that holds it together."""

from typing import NamedTuple

from rhomu.bank.transitions import tabulated_melting
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance

# At least one of the two must be solid at this temperature in K.
SOLID_AT = 298.0
# data/build/pure/fit_melts.py fits the excess that each of these brings.
BONDS = ("zwitterion", "acid and base", "phenol and acceptor", "zwitterion and base")
# In kg/mol. Smaller liquids are solvents, whose pairs are better predicted from measured ones. A judgement.
_SOLVENT_MASS = 0.09
_ACID = "[$(C=O),$(S=O)][OH]"
_AMINE = "[NX3;!$(N[C,S]=[O,N]);!$(Na);!$(N=*);!$(N[O,N])]"
_AZOLE = "[nX2;r5]"  # it counts as half a base
_ACCEPTOR = "[$(O=P),$(O=CN),$(O=C([#6])[#6]),$([OX2]([#6])[#6]),$(O=S)]"


class _Roles(NamedTuple):
    """How far a molecule is each of these, from 0 to 1."""

    zwitterion: float
    acid: float
    base: float
    phenol: float
    acceptor: float


@cached_by_liquid
def _roles(identity: Identity) -> _Roles:
    roles = _Roles(
        zwitterion=0.0,
        acid=float(identity.has(_ACID)),
        base=min(identity.count(_AMINE) + identity.count(_AZOLE) / 2, 1.0),
        phenol=float(identity.has("c[OH]")),
        acceptor=float(identity.has(_ACCEPTOR)),
    )
    if identity.has("[N+;X4]") or (roles.acid and roles.base):
        return roles._replace(zwitterion=1.0, acid=0.0, base=0.0)
    return roles


def is_zwitterion(identity: Identity) -> bool:
    """Whether it carries both charges, as betaine and the amino acids do."""
    return bool(identity.parts) and not identity.is_organic_salt and bool(_roles(identity).zwitterion)


def _is_polar_molecule(identity: Identity) -> bool:
    return identity.is_molecule and not identity.is_salt and identity.has("[#6]~[#7,#8,#15]")


def bonds(first: Substance, second: Substance) -> list[float] | None:
    """How far each of BONDS holds. None where the two are no such solvent."""
    identities = (first.identity, second.identity)
    if not all(map(_is_polar_molecule, identities)):
        return None
    a, b = map(_roles, identities)
    strengths = [
        max(a.zwitterion, b.zwitterion),
        max(a.acid * b.base, b.acid * a.base),
        max(a.phenol * b.acceptor, b.phenol * a.acceptor),
        max(a.zwitterion * b.base, b.zwitterion * a.base),
    ]
    has_special_bond = any(strengths)
    are_large_with_hydroxyls = all(each.M > _SOLVENT_MASS and each.has("[OH]") for each in identities)
    if not has_special_bond and not are_large_with_hydroxyls:
        return None
    for substance in (first, second):
        melting = tabulated_melting(substance)
        # Without a melting point, such a bond is taken as the sign of a solid.
        if melting:
            is_solid = melting.T > SOLID_AT
        else:
            is_solid = has_special_bond
        if is_solid:
            return strengths
    return None
