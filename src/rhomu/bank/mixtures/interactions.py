"""What the bank knows of how two components of a mixture act on each other."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from rhomu.bank.excess_forms import GasInNetwork, PairSpreads
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.mixtures.pairs import Pair, is_mineral, pair
from rhomu.bank.pure import credit
from rhomu.bank.solutes import is_solute
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import pair_excess
from rhomu.equations.arrays import Values, smoothstep

# The lighter liquid's reduced temperatures between which a pair goes over to corresponding states. A judgement.
WARM = 0.7
HOT = 0.95
# With a lower critical temperature than this, in K, a liquid's unmeasured pairs always follow corresponding states.
LIQUEFIED_GAS = 430.0
# Corresponding states suit hydrocarbons, and molecules with these atoms less well.
_POLAR_ATOMS = "[#8,#9,#16,Cl]"
_AMINE = "[NX3;!$(N[C,S,P]=[O,S,N]);!$(N=*)]"


@dataclass(frozen=True)
class Member:
    """A component, with its place in the mixture and what corresponding states need of it."""

    place: int
    substance: Substance
    Tc: float
    size: float


@dataclass(frozen=True)
class BinaryInteraction:
    """Two components by their places in the mixture, in the order in which the pair's coefficients hold."""

    first: int
    second: int
    pair: Pair
    pressure_terms: tuple[float, ...]  # the coefficients of pair_excess.pressure_terms, where it was measured so
    gap_is_solubility: bool  # a solute's data end where it crystallises. In a eutectic solvent it goes on, less surely
    lighter_Tc: float
    is_gas_in_liquid: bool  # then it follows corresponding states at every temperature
    network: GasInNetwork | None  # where hydrogen bonds keep the solvent's value, whatever gas dissolves in it
    Tc_mismatch: float  # the square of ln(Tc1/Tc2)
    size_mismatch: float  # the same of their sizes
    spreads: PairSpreads

    @cached_property
    def series(self) -> list[list[float]]:
        """The Redlich-Kister coefficients, by power of temperature."""
        return pair_excess.excess_blocks(self.pair.coefficients)

    @property
    def onset(self) -> float:
        """The temperature above which corresponding states come in."""
        if self.is_gas_in_liquid:
            return 0.0
        return WARM * self.lighter_Tc

    def corresponding_share(self, T: Values) -> Values:
        """From 0, where the pair follows its own series, to 1, where it follows corresponding states."""
        if self.is_gas_in_liquid:
            return 1.0
        return smoothstep(T / self.lighter_Tc, WARM, HOT)


def interaction(one: Member, other: Member, property: FittedProperty) -> BinaryInteraction:
    """That of two different substances."""
    first, second = _as_tabulated(one, other, property)
    keys = _keys(first.substance, second.substance)
    lighter_Tc = min(first.Tc, second.Tc)
    identities = (first.substance.identity, second.substance.identity)
    is_gas_in_liquid = (
        lighter_Tc < LIQUEFIED_GAS
        and not bundled.find(f"bank-pairs-{property}", keys)
        and not any(map(is_mineral, identities))
    )
    if is_gas_in_liquid:
        found = Pair((), 0.0, "by corresponding states")
    else:
        found = pair(first.substance, second.substance, property)

    pressure_terms: tuple[float, ...] = ()
    if one.substance.identity.datasheet or other.substance.identity.datasheet:
        found = Pair(found.coefficients, math.hypot(found.spread, property.excess.usual / 15), "as for an alkane")
    elif property.excess.follows_volume and (row := bundled.find("bank-pairs-compressed", keys)):
        pressure_terms = row.floats("coefficients")
        found = replace(found, source=f"{found.source}; under pressure, {credit(row)}")

    gas, solvent = sorted((first, second), key=lambda member: member.Tc)
    network = None
    if is_gas_in_liquid and property.excess.follows_bonds and forms_network(solvent.substance.identity):
        network = GasInNetwork(gas.place, solvent.place)
    is_polar_gas = is_gas_in_liquid and any(each.parts and each.count(_POLAR_ATOMS) for each in identities)
    return BinaryInteraction(
        first=first.place,
        second=second.place,
        pair=found,
        pressure_terms=pressure_terms,
        gap_is_solubility=bool(found.gap) and any(map(is_solute, identities)),
        lighter_Tc=lighter_Tc,
        is_gas_in_liquid=is_gas_in_liquid,
        network=network,
        Tc_mismatch=math.log(first.Tc / second.Tc) ** 2,
        size_mismatch=math.log(first.size / second.size) ** 2,
        spreads=property.excess.spreads(is_polar_gas, network is not None, bool(pressure_terms)),
    )


def forms_network(identity: Identity) -> bool:
    """Water, glycols, alkanolamines and the like: two sites for hydrogen bonds, and one to every four carbons.

    The limits are a judgement. Plain alcohols and polyglycols lie outside them, and a gas does thin those.
    """
    if not identity.parts:
        return False
    sites = identity.count("[OX2;!H0]") + identity.count("[OH2]") + identity.count(_AMINE)
    return sites >= max(2.0, identity.count("[#6]") / 4)


def _keys(first: Substance, second: Substance) -> str:
    return f"{first.identity.key} + {second.identity.key}"


def _as_tabulated(one: Member, other: Member, property: FittedProperty) -> list[Member]:
    """The two in the order of their keys: as themselves if they were measured together, or else as their stand-ins."""
    themselves = [replace(each, substance=each.substance.plain) for each in (one, other)]
    first, second = sorted(themselves, key=_key_of)
    if bundled.find(f"bank-pairs-{property}", _keys(first.substance, second.substance)):
        return [first, second]
    stand_ins = [replace(each, substance=each.substance.stand_in) for each in (one, other)]
    return sorted(stand_ins, key=_key_of)


def _key_of(member: Member) -> str:
    return member.substance.identity.key
