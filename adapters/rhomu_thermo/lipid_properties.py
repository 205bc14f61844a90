"""A lipid's surface tension, conductivity, heat capacity and vapour pressure, where the host's are far off.

All four are rough; docs/accuracy.md says how rough. Only the vapour pressure is a fit. The other constants are round
values from memory of the literature, checked against the few measurements at hand.
"""

import math
import re
from collections.abc import Mapping
from functools import cache, partial
from importlib import resources
from typing import NamedTuple

import numpy as np

from rhomu import Component, NotApplicable
from rhomu.plugin import DENSITY, Array, R, Values, average, elements, recognise
from rhomu_thermo.host import REFERENCE_FITS, PureModel, is_chosen
from rhomu_thermo.rule import attempted

LIPID_PROPERTIES = ("SurfaceTension", "ThermalConductivityLiquid", "HeatCapacityLiquid", "VaporPressure")
FAMILIES = ("ester", "acid", "alcohol", "glyceride")
_NAME = "rhomu lipid"
_T = np.linspace(283.15, 533.15, 11)
# Methods of thermo that estimate from critical constants or structure alone.
_ESTIMATES = re.compile(
    "BROCK|PITZER|SASTRI|ZUO|MIQUEU|Aleem|GHARAGHEIZI|NICOLA|SATO|SHEFFY|BAHADORI|LAKSHMI|Dadgostar|DADGOSTAR|ROWLINSON|"
    "Rowlinson|AMBROSE|LEE_KESLER|BOILING_CRITICAL|SANJARI|EDALAT|EOS$"
)
# How far the host's value may lie from ours, as a factor.
_TOLERATED = dict(zip(LIPID_PROPERTIES, (1.1, 1.12, 1.12, 10.0), strict=True))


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
    text = resources.files("rhomu_data").joinpath("lipid-vapour-pressure.tsv").read_text("utf-8")
    return list(map(float, text.splitlines()[-1].split()))


def vapour_pressure(component: Component, c: Chains, T: Values) -> Values:
    return np.exp(average(vapour_terms(c, T), _vapour_coefficients()) + vapour_bend(c, T))


FUNCTIONS = dict(zip(LIPID_PROPERTIES, (surface_tension, conductivity, heat_capacity, vapour_pressure), strict=True))


def _replace(name: str, model: PureModel, T: Array, values: Array) -> None:
    """As one of thermo's own correlations, which survive JSON."""
    if name == "VaporPressure":
        A, B, C = map(float, np.linalg.lstsq(np.stack([T**0, 1 / T, np.log(T)], axis=1), np.log(values), rcond=None)[0])
        model.add_correlation(_NAME, "DIPPR101", 250.0, float(T[-1]), A=A, B=B, C=C, D=0.0, E=0.0)
    else:
        A, B, C = map(float, np.polynomial.polynomial.polyfit(T, values, 2))
        model.add_correlation(_NAME, "DIPPR100", 250.0, float(T[-1]), A=A, B=B, C=C)
    model.method = _NAME
    if hasattr(model, "method_P"):  # thermo's corrections rest on critical constants that these liquids lack
        model.method_P = "NEGLECT_P"


def give_lipid_properties(component: Component, models: Mapping[str, PureModel], insist: bool = False) -> list[str]:
    """It returns a line for the report, if anything changed. With `insist`, a user's own methods go too."""
    changed, chains = [], chains_of(component)
    for name, model in models.items() if chains else ():
        if (
            not chains
            or model.method == _NAME
            or (is_chosen(model) and not insist and not _ESTIMATES.match(model.method or ""))
        ):
            continue
        T = _T[_T < 0.85 * component.correlation(DENSITY).curve.T_limits[1]]
        values, probe = np.asarray(FUNCTIONS[name](component, chains, T)), len(T) - 2 if name == "VaporPressure" else 3
        theirs = attempted(partial(model.T_dependent_property, float(T[probe])))
        # An estimate of the vapour pressure rests on the boiling point, and is sound where that was measured.
        is_estimate = _ESTIMATES.match(model.method or "") and (
            name != "VaporPressure" or component.constant("Tb").estimated
        )
        if model.method not in REFERENCE_FITS and (
            is_estimate or not theirs or abs(math.log(abs(theirs) / values[probe])) > math.log(_TOLERATED[name])
        ):
            _replace(name, model, T, values)
            changed.append(
                re.sub("(?<=[a-z])(?=[A-Z])", " ", name.removesuffix("Liquid")).lower().replace("vapor", "vapour")
            )
    return [f"{', '.join(changed)} of {component.name}: rhomu's rough values for lipids"] * bool(changed)
