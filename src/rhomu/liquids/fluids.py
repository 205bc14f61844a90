"""A Component from the figures of a datasheet, as they are typed."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from rhomu import limits
from rhomu.bank.petroleum import datasheet_density
from rhomu.chemistry.datasheet import Datasheet, Points, slope_for_index, viscosity_index_of
from rhomu.chemistry.identity import of_datasheet
from rhomu.core.units import KINDS, Quantity, is_of_kind, scalar_si
from rhomu.equations.arrays import Span
from rhomu.equations.petroleum import T40, T60F, T100, density_of_api_gravity, saybolt_furol, saybolt_universal, walther
from rhomu.equations.roots import roots
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY, KINEMATIC_VISCOSITY, VISCOSITY
from rhomu.text import parsing

Readings: TypeAlias = Mapping[str | Quantity, str | Quantity]
_SAYBOLT = {
    r"s\.?u\.?s\.?|s\.?s\.?u\.?|saybolt( universal)?( s(ec(onds)?)?)?": saybolt_universal,
    r"sfs|ssf|saybolt furol( s(ec(onds)?)?)?": saybolt_furol,
}
# Outside these, a figure is more likely a slip of unit.
_DENSITIES, _VISCOSITIES, _TEMPERATURES = (450.0, 3000.0), (2.1e-7, 20.0), (150.0, 750.0)


def _points(given: Readings | None, name: str, read: Callable[[str | Quantity, float], float], usual: Span) -> Points:
    if given is None:
        return ()
    if not isinstance(given, Mapping):
        example = KINDS[name if name in KINDS else DENSITY].example
        raise RhomuError(f'Give each {name} with its temperature, like {name}={{"40 °C": "{example}"}}.')
    limits.check(len(given), limits.DATASHEET_POINTS, "points in a datasheet")
    found: dict[float, float] = {}
    for at, value in given.items():
        T = round(scalar_si(at, "temperature", f"the temperature of a {name}"), 9)
        if not _TEMPERATURES[0] < T < _TEMPERATURES[1] or not usual[0] < (si := read(value, T)) < usual[1]:
            raise RhomuError(
                f"The {name} {quoted(value)} at {quoted(at)} is far from any datasheet's. Check both units."
            )
        if abs(found.setdefault(T, si) / si - 1) > 2e-3:
            raise RhomuError(f"The datasheet has two values of the {name} at {quoted(at)}. Keep one.")
    return tuple(sorted(found.items()))


def _kinematic(value: str | Quantity, T: float, densities: Datasheet) -> float:
    if isinstance(value, str):
        amount, unit = parsing.number_and_unit(value)
        for spelling, seconds in _SAYBOLT.items():
            if re.fullmatch(spelling, unit.lower()):
                found = roots(
                    partial(seconds, T=T),
                    amount,
                    np.geomspace(1.8e-6 if seconds is saybolt_universal else 4.8e-5, 20, 50),
                )
                if not len(found):
                    raise RhomuError(
                        f"{quoted(value)} is below the Saybolt scale, which starts at 32 SUS or 25 SFS. Give it in cSt."
                    )
                return float(found[0])
    if not is_of_kind(value, VISCOSITY):
        return scalar_si(value, KINEMATIC_VISCOSITY.name, VISCOSITY)
    if not densities.densities:
        raise RhomuError(f"The dynamic viscosity {quoted(value)} needs a density. Give `density` or `api_gravity` too.")
    return scalar_si(value, VISCOSITY, VISCOSITY) / float(datasheet_density(densities, "").function(T))


def _with_index(sheet: Datasheet, index: float) -> Datasheet:
    if not sheet.viscosities:
        raise RhomuError('A viscosity index needs one viscosity, like viscosity={"40 °C": "46 cSt"}.')
    if line := sheet.walther_line:
        own = viscosity_index_of(*(float(walther(T, *line)) for T in (T40, T100)))
        # Two figures of two digits each leave the index this loose.
        if abs(own - index) > 8 + 0.05 * abs(index):
            raise RhomuError(
                f"The viscosities give a viscosity index of {own:.0f}, not {index:g}. Check them, "
                "or leave the index out."
            )
        return sheet
    if not (slope := slope_for_index(*sheet.viscosities[0], index)):
        raise RhomuError(
            f"No oil of that viscosity has an index of {index:g}; below 2 cSt at 100 °C there is none. "
            "Give a second viscosity."
        )
    return replace(sheet, slope=slope)


def from_figures(
    name: str,
    density: Readings | None,
    viscosity: Readings | None,
    api_gravity: float | None,
    viscosity_index: float | None,
    pour_point: str | Quantity | None,
) -> Component:
    if not isinstance(name, str) or not name.strip():
        raise RhomuError(f'{quoted(name)} is not a name. Write rhomu.fluid("my oil", density=..., viscosity=...).')
    limits.check_text(name)
    densities = _points(density, DENSITY, lambda value, T: scalar_si(value, DENSITY, DENSITY), _DENSITIES)
    if api_gravity is not None:
        if not -20 < (api := scalar_si(api_gravity, "number", "api_gravity")) < 120:
            raise RhomuError(f"An API gravity of {api:g} is far from any oil's. Check it.")
        densities = tuple(sorted([*densities, (T60F, density_of_api_gravity(api))]))
    known = Datasheet(densities)
    if not densities and not viscosity:
        raise RhomuError(
            f'Give {name} a density or a viscosity, like density={{"15 °C": "875 kg/m3"}}, '
            f'viscosity={{"40 °C": "46 cSt"}}.'
        )
    pours = None if pour_point is None else scalar_si(pour_point, "temperature", "pour_point")
    _check(name, known)
    sheet = Datasheet(
        densities, _points(viscosity, VISCOSITY, partial(_kinematic, densities=known), _VISCOSITIES), pour_point=pours
    )
    _check(name, sheet)
    return Component(
        of_datasheet(
            name.strip(),
            sheet
            if viscosity_index is None
            else _with_index(sheet, scalar_si(viscosity_index, "number", "viscosity_index")),
        )
    )


def _check(name: str, sheet: Datasheet) -> None:
    if problem := sheet.contradiction():
        raise RhomuError(
            f"The points of {name} contradict each other: {problem}. Check their values, units and temperatures."
        )
