"""What the bank knows of how two components of a mixture act on each other."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

from rhomu.bank.excess_forms import GasInNetwork, PairUncertainties
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.mixtures.pairs import LIQUEFIED_GAS, Pair, is_mineral, pair, pair_key
from rhomu.bank.pure import credit
from rhomu.bank.solutes import is_solute
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.equations import pair_excess
from rhomu.equations.arrays import Values, smoothstep

# The lighter liquid's reduced temperatures between which a pair goes over to corresponding states. A judgement.
CORRESPONDING_FROM = 0.7
FULLY_CORRESPONDING = 0.95
# A datasheet's liquid mixes like an alkane, to this share of a usual first term. A judgement.
_UNCERTAINTY_OF_STAND_IN = 1 / 15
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
    uncertainties: PairUncertainties

    @cached_property
    def series(self) -> list[list[float]]:
        """The Redlich-Kister coefficients, by power of temperature."""
        return pair_excess.excess_blocks(self.pair.coefficients)

    @cached_property
    def has_ambient_pressure_terms(self) -> bool:
        """Whether some of its `pressure_terms` act at 1 atm too."""
        return any(self.pressure_terms[-pair_excess.AMBIENT_TERMS :])

    @property
    def onset(self) -> float:
        """The temperature above which corresponding states come in."""
        if self.is_gas_in_liquid:
            return 0.0
        return CORRESPONDING_FROM * self.lighter_Tc

    def corresponding_share(self, T: Values) -> Values:
        """From 0, where the pair follows its own series, to 1, where it follows corresponding states."""
        if self.is_gas_in_liquid:
            return 1.0
        return smoothstep(T / self.lighter_Tc, CORRESPONDING_FROM, FULLY_CORRESPONDING)

    def mismatch(self, weight_of_Tc: float, weight_of_size: float) -> float:
        """How unlike the two molecules are."""
        return weight_of_Tc * self.Tc_mismatch + weight_of_size * self.size_mismatch

    def is_network_solvent(self, place: int) -> bool:
        """Whether that component is a solvent that the gas leaves as it is."""
        return self.network is not None and self.network.solvent == place


def interaction(one: Member, other: Member, property: FittedProperty) -> BinaryInteraction:
    """That of two different substances."""
    first, second = _as_tabulated(one, other, property)
    key = pair_key(first.substance.identity, second.substance.identity)
    identities = (first.substance.identity, second.substance.identity)
    lighter, heavier = sorted((first, second), key=attrgetter("Tc"))
    is_measured = bundled.find(f"bank-pairs-{property}", key) is not None
    is_gas_in_liquid = lighter.Tc < LIQUEFIED_GAS and not is_measured and not any(map(is_mineral, identities))
    if is_gas_in_liquid:
        found = Pair(coefficients=(), uncertainty=0.0, source="by corresponding states")
    else:
        found = pair(first.substance, second.substance, property)

    pressure_terms: tuple[float, ...] = ()
    compressed = property.excess.follows_volume and bundled.find("bank-pairs-compressed", key)
    if one.substance.identity.datasheet or other.substance.identity.datasheet:
        uncertainty = math.hypot(found.uncertainty, _UNCERTAINTY_OF_STAND_IN * property.excess.usual)
        found = Pair(found.coefficients, uncertainty, source="as for an alkane")
    elif compressed:
        pressure_terms = compressed.floats("coefficients")
        found = replace(found, source=f"{found.source}; under pressure, {credit(compressed)}")

    network = None
    if is_gas_in_liquid and property.excess.follows_bonds and forms_network(heavier.substance.identity):
        network = GasInNetwork(gas=lighter.place, solvent=heavier.place)
    return BinaryInteraction(
        first=first.place,
        second=second.place,
        pair=found,
        pressure_terms=pressure_terms,
        gap_is_solubility=bool(found.gap) and any(map(is_solute, identities)),
        lighter_Tc=lighter.Tc,
        is_gas_in_liquid=is_gas_in_liquid,
        network=network,
        Tc_mismatch=math.log(first.Tc / second.Tc) ** 2,
        size_mismatch=math.log(first.size / second.size) ** 2,
        uncertainties=property.excess.uncertainties(
            is_polar_gas=is_gas_in_liquid and any(each.has(_POLAR_ATOMS) for each in identities),
            is_in_network=network is not None,
            is_measured_under_pressure=bool(pressure_terms),
        ),
    )


def forms_network(identity: Identity) -> bool:
    """Water, glycols, alkanolamines and the like: two sites for hydrogen bonds, and one to every four carbons.

    The limits are a judgement. Plain alcohols and polyglycols lie outside them, and a gas does thin those.
    """
    if not identity.parts:
        return False
    sites = identity.count("[OX2;!H0]") + identity.count("[OH2]") + identity.count(_AMINE)
    return sites >= max(2.0, identity.count("[#6]") / 4)


def _as_tabulated(one: Member, other: Member, property: FittedProperty) -> list[Member]:
    """The two in the order of their keys: as themselves if they were measured together, or else as their stand-ins."""
    themselves = [replace(each, substance=each.substance.plain) for each in (one, other)]
    first, second = sorted(themselves, key=_key_of)
    if bundled.find(f"bank-pairs-{property}", pair_key(first.substance.identity, second.substance.identity)):
        return [first, second]
    stand_ins = [replace(each, substance=each.substance.stand_in) for each in (one, other)]
    return sorted(stand_ins, key=_key_of)


def _key_of(member: Member) -> str:
    return member.substance.identity.key
