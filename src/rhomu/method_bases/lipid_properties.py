"""A lipid's surface tension, conductivity, heat capacity and vapour pressure.

All four are rough; docs/accuracy.md says how rough. Only the vapour pressure is a fit. The other constants are round
values from memory of the literature, checked against the few measurements at hand.
"""

from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np

from rhomu.chemistry.lipids import recognise
from rhomu.chemistry.structure import elements
from rhomu.equations.arrays import Values, average
from rhomu.equations.constants import R
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY

FAMILIES = ("ester", "acid", "alcohol", "glyceride")


class Chains(NamedTuple):
    """Means over a lipid's molecules."""

    family: str
    carbons: float
    hydrogens: float
    bonds: float
    esters: float
    acids: float
    hydroxyls: float


def chains_of(component: Component) -> Chains | None:
    try:
        main = recognise(max(component.identity.parts)[1]) if component.identity.parts else None
    except NotApplicable:
        return None
    if not main or main.chain_length < (4 if main.chains == 3 else 6) or component.identity.blend:
        return None
    count, hydrogens = component.identity.count, component.identity.mean(lambda smiles: float(elements(smiles)["H"]))
    counts = (count(smarts) for smarts in ("C=C", "C(=O)O[CX4]", "C(=O)[OH]", "[OH][CX4]"))
    return Chains(main.family if main.family in FAMILIES else "glyceride", count("[#6]"), hydrogens, *counts)


def surface_tension(component: Component, c: Chains, T: Values) -> Values:
    """Macleod's equation with Quayle's parachors, in N/m. An oil's falls more slowly than ρ⁴."""
    parachor = (
        9.0 * c.carbons + 15.5 * c.hydrogens + 17.7 * c.bonds + 51.0 * c.esters + 47.5 * c.acids + 10.0 * c.hydroxyls
    )
    density = component.correlation(DENSITY).at
    cold = density(293.15, None)
    power = 2.8 if c.family == "glyceride" else 3.8
    return 1e-3 * (1e-6 * parachor * cold / component.M) ** 4 * (density(T, None) / cold) ** power


def conductivity(component: Component, c: Chains, T: Values) -> Values:
    """In W/m/K."""
    level, per_carbon, slope = {
        "ester": (0.13, 1e-3, 2e-4),
        "acid": (0.133, 1.2e-3, 1.5e-4),
        "alcohol": (0.148, 1.3e-3, 2e-4),
        "glyceride": (0.139, 5e-4, 1.2e-4),
    }[c.family]
    return level + per_carbon * min(c.carbons, 60) + 0.005 * (c.hydroxyls > 1) - slope * (T - 293.15)


def heat_capacity(component: Component, c: Chains, T: Values) -> Values:
    """In J/mol/K."""
    level, slope = {"ester": (2.0, 3e-3), "acid": (2.08, 4e-3), "alcohol": (2.35, 6e-3), "glyceride": (2.02, 3.3e-3)}[
        c.family
    ]
    return 1e6 * component.M * (level - 0.9 * c.bonds / c.carbons + slope * (T - 298.15)) / 1000


def vapour_terms(c: Chains, T: Values) -> list[Values]:
    """Those of ln(P/Pa): the entropy and the enthalpy of vaporisation at 450 K, each a sum over groups."""
    groups = (1.0, c.carbons / 10, c.bonds, c.esters - 1, c.acids, c.hydroxyls, float(c.family == "glyceride"))
    return [n + 0 * T for n in groups] + [n * (1 - 450 / T) for n in groups]


def vapour_bend(c: Chains, T: Values) -> Values:
    """What the heat capacity of vaporisation adds. It is about 35 J/mol/K, and 3.5 more for each carbon."""
    result: Values = -(35 + 3.5 * c.carbons) / R * (np.log(T / 450) - 1 + 450 / T)
    return result


@cache
def _vapour_coefficients() -> list[float]:
    text = resources.files("rhomu_data").joinpath("fitted/lipid-vapour-pressure.tsv").read_text("utf-8")
    return list(map(float, text.splitlines()[-1].split()))


def vapour_pressure(component: Component, c: Chains, T: Values) -> Values:
    return np.exp(average(vapour_terms(c, T), _vapour_coefficients()) + vapour_bend(c, T))


# By thermo's names.
FUNCTIONS = {
    "SurfaceTension": surface_tension,
    "ThermalConductivityLiquid": conductivity,
    "HeatCapacityLiquid": heat_capacity,
    "VaporPressure": vapour_pressure,
}
