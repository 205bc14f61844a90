"""A lipid's surface tension, conductivity, heat capacity and vapour pressure.

All four are rough; docs/accuracy.md says how rough. Only the vapour pressure is a fit. The other constants are round
values from memory of the literature, checked against the few measurements at hand.
"""

from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np

from rhomu.bank import lipid_model
from rhomu.chemistry.lipids import recognise
from rhomu.chemistry.structure import elements
from rhomu.equations.arrays import Values, average
from rhomu.equations.constants import CM3_PER_M3, GRAMS_PER_KG, ROOM_T, R
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY

_SHORTEST_CHAIN = 6
_SHORTEST_IN_TRIGLYCERIDE = 4
_T20 = 293.15
_VAPOUR_T = 450.0  # K: where the vapour pressure's entropy and enthalpy hold


class Chains(NamedTuple):
    """Means over a lipid's molecules."""

    family: str
    carbons: float
    hydrogens: float
    bonds: float
    esters: float
    acids: float
    hydroxyls: float


class _Family(NamedTuple):
    """Round values from memory."""

    conductivity: float  # W/(m K) at 20 °C, before the carbons
    conductivity_per_carbon: float
    conductivity_fall: float  # for each K
    heat_capacity: float  # J/(g K) at 25 °C, without double bonds
    heat_capacity_rise: float  # for each K
    tension_power: float  # the surface tension follows this power of the density. An oil's falls more slowly than ρ⁴


_FAMILIES = {
    "ester": _Family(0.13, 1e-3, 2e-4, 2.0, 3e-3, 3.8),
    "acid": _Family(0.133, 1.2e-3, 1.5e-4, 2.08, 4e-3, 3.8),
    "alcohol": _Family(0.148, 1.3e-3, 2e-4, 2.35, 6e-3, 3.8),
    "glyceride": _Family(0.139, 5e-4, 1.2e-4, 2.02, 3.3e-3, 2.8),
}
_MOST_CARBONS = 60  # beyond which the conductivity rises no further
_CONDUCTIVITY_OF_POLYOLS = 0.005  # is added for more than one hydroxyl group
_HEAT_CAPACITY_PER_BOND = -0.9  # J/(g K), for each double bond per carbon


def _hydrogens(smiles: str) -> float:
    return float(elements(smiles)["H"])


def chains_of(component: Component) -> Chains | None:
    """None for a liquid that is no lipid, or whose chains are too short."""
    identity = component.identity
    if not identity.parts or identity.blend:
        return None
    try:
        main = recognise(max(identity.parts).smiles)
    except NotApplicable:
        return None
    if main.family == "triglyceride":
        shortest = _SHORTEST_IN_TRIGLYCERIDE
    else:
        shortest = _SHORTEST_CHAIN
    if main.chain_length < shortest:
        return None
    return Chains(
        family=lipid_model.family(main),
        carbons=identity.count("[#6]"),
        hydrogens=identity.mean(_hydrogens),
        bonds=identity.count("C=C"),
        esters=identity.count("C(=O)O[CX4]"),
        acids=identity.count("C(=O)[OH]"),
        hydroxyls=identity.count("[OH][CX4]"),
    )


def surface_tension(component: Component, chains: Chains, T: Values) -> Values:
    """In N/m. At 20 °C it is Macleod's σ = (parachor/V)⁴, in mN/m and cm³/mol, with Quayle's parachors."""
    parachor = 9.0 * chains.carbons + 15.5 * chains.hydrogens + 17.7 * chains.bonds
    parachor += 51.0 * chains.esters + 47.5 * chains.acids + 10.0 * chains.hydroxyls
    density = component.correlation(DENSITY)
    at_20 = density.at(_T20, None)
    volume = CM3_PER_M3 * component.M / at_20
    tension_at_20 = 1e-3 * (parachor / volume) ** 4
    return tension_at_20 * (density.at(T, None) / at_20) ** _FAMILIES[chains.family].tension_power


def conductivity(component: Component, chains: Chains, T: Values) -> Values:
    """In W/(m K)."""
    family = _FAMILIES[chains.family]
    at_20 = family.conductivity + family.conductivity_per_carbon * min(chains.carbons, _MOST_CARBONS)
    if chains.hydroxyls > 1:
        at_20 += _CONDUCTIVITY_OF_POLYOLS
    return at_20 - family.conductivity_fall * (T - _T20)


def heat_capacity(component: Component, chains: Chains, T: Values) -> Values:
    """In J/(mol K)."""
    family = _FAMILIES[chains.family]
    at_25 = family.heat_capacity + _HEAT_CAPACITY_PER_BOND * chains.bonds / chains.carbons
    per_gram = at_25 + family.heat_capacity_rise * (T - ROOM_T)
    return GRAMS_PER_KG * component.M * per_gram


def vapour_terms(chains: Chains, T: Values) -> list[Values]:
    """Those of ln(P/Pa): the entropy and the enthalpy of vaporisation at 450 K, each a sum over groups."""
    is_glyceride = float(chains.family == "glyceride")
    groups = (1.0, chains.carbons / 10, chains.bonds, chains.esters - 1, chains.acids, chains.hydroxyls, is_glyceride)
    of_entropy = [count + 0 * T for count in groups]
    of_enthalpy = [count * (1 - _VAPOUR_T / T) for count in groups]
    return of_entropy + of_enthalpy


def vapour_bend(chains: Chains, T: Values) -> Values:
    """What the fall of the heat of vaporisation with T adds to ln P."""
    fall = 35 + 3.5 * chains.carbons  # J/(mol K), from memory
    result: Values = -fall / R * (np.log(T / _VAPOUR_T) - 1 + _VAPOUR_T / T)
    return result


@cache
def _vapour_coefficients() -> list[float]:
    """data/build/pure/fit_lipid_properties.py fits them."""
    text = resources.files("rhomu_data").joinpath("fitted/lipid-vapour-pressure.tsv").read_text("utf-8")
    return list(map(float, text.splitlines()[-1].split()))


def vapour_pressure(component: Component, chains: Chains, T: Values) -> Values:
    """In Pa."""
    return np.exp(average(vapour_terms(chains, T), _vapour_coefficients()) + vapour_bend(chains, T))


# By thermo's names.
FUNCTIONS = {
    "SurfaceTension": surface_tension,
    "ThermalConductivityLiquid": conductivity,
    "HeatCapacityLiquid": heat_capacity,
    "VaporPressure": vapour_pressure,
}
