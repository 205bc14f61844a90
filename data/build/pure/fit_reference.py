"""Compact surfaces for the fluids that have a reference equation in CoolProp."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import CoolProp
import numpy as np
from CoolProp import CoolProp as coolprop
from numpy.polynomial import chebyshev, polynomial

from output import cell, rounded, write
from rhomu import Component, NotApplicable, RhomuError
from rhomu.bank.fitted import FittedProperty, fitted_properties
from rhomu.bank.reference import reference_pressure_of
from rhomu.chemistry.liquid_range import LOWEST_TC
from rhomu.core import bundled
from rhomu.equations import surfaces
from rhomu.equations.arrays import Array, Span, Values
from rhomu.equations.constants import ATMOSPHERE
from rhomu.equations.roots import roots
from rhomu.properties import DENSITY, VISCOSITY
from rhomu_thermo.builtin import pure_model
from sources import IDENTITIES, known

_CREDIT = "Fitted by rhomu (data/build/build.py) to the equations named in each row, as CoolProp (MIT) implements them."
_TOP = 2.5e8
_HOTTEST = 0.992
# The relative error of the curve, and of the surface, that is good enough. Water is known far better than the rest.
_TOLERANCES = {DENSITY: (2e-4, 6e-4), VISCOSITY: (2e-3, 8e-3)}
_FOR_WATER = {DENSITY: (1e-5, 6e-5), VISCOSITY: (3e-4, 1.2e-3)}
# Water is fitted this far down. Colder, it goes on straight: in antifreeze it has lost its anomalies.
_WATER_FROM = {DENSITY: 272.0, VISCOSITY: 268.0}
# Standard uncertainties near room temperature, elsewhere, and added at 50 MPa, where no measurements tell otherwise.
# They are typical of what the equations' papers state, from memory.
_STATED = {DENSITY: (1e-3, 1e-3, 1e-3), VISCOSITY: (0.025, 0.03, 0.03)}
_STATED_FOR_WATER = {DENSITY: (5e-6, 3e-5, 5e-5), VISCOSITY: (1.5e-3, 5e-3, 5e-3)}
_VALUE = {DENSITY: "rhomass", VISCOSITY: "viscosity"}
_PAPER = {DENSITY: "BibTeX-EOS", VISCOSITY: "BibTeX-VISCOSITY"}
# Spin isomers have the structure of the ordinary gas.
_SPIN_ISOMERS = ("Ortho", "Para")


@cache
def reference_fluids() -> dict[str, str]:
    """CoolProp's name for each pure fluid, by key."""
    found = {}
    for name in sorted(coolprop.get_global_param_string("fluids_list").split(",")):
        if coolprop.get_fluid_param_string(name, "pure") == "true" and not name.startswith(_SPIN_ISOMERS):
            for text in (name if re.match(r"R\d|HFE", name) else "", coolprop.get_fluid_param_string(name, "CAS")):
                with suppress(RhomuError):
                    found[known(Component(text).plain.identity)] = name
                    break
    return found


@cache
def _citation(keys: str) -> str:
    library = (Path(CoolProp.__file__).parent / "CoolPropBibTeXLibrary.bib").read_text("utf-8", "replace")
    cited = []
    for key in keys.split(","):
        entry = re.search(rf"(?is)@\w+\{{{re.escape(key)},(.*?)\n\}}", library)
        doi = re.search(r"(?i)doi\s*=\s*\{+(?:https?://(?:dx\.)?doi.org/)?([^}]+)", entry[1]) if entry else None
        cited.append(key + (f" (doi:{doi[1]})" if doi else ""))
    return " and ".join(cited) + ", by way of CoolProp"


class Fluid:
    def __init__(self, name: str) -> None:
        self.name, self.state = name, coolprop.AbstractState("HEOS", name)
        self.Tc, self.Pc, self.Tt = (
            self.state.T_critical(),
            self.state.p_critical(),
            max(self.state.Ttriple(), self.state.Tmin()),
        )
        self.P_max = min(self.state.pmax(), 2e8)

    def temperatures(self, low: float, count: int) -> Array:
        """Closer together towards both ends."""
        ends = np.sqrt(1 - np.array([low, _HOTTEST * self.Tc]) / self.Tc)
        return np.array(self.Tc * (1 - (ends[0] + np.diff(ends) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2) ** 2))

    def saturated(self, T: float) -> Span:
        """The pressure, and the liquid's molar density."""
        self.state.update(coolprop.QT_INPUTS, 0, max(T, self.Tt + 1e-6))
        return self.state.p(), self.state.rhomolar()

    def isotherm(self, property: FittedProperty, T: float, pressures: Iterable[float]) -> Array:
        """By Newton's method from the saturated liquid, which also reaches states where the solid is stable."""
        values, rho = [], self.saturated(T)[1]
        self.state.specify_phase(coolprop.iphase_liquid)
        for P in pressures:
            try:
                for _ in range(60):
                    self.state.update(coolprop.DmolarT_INPUTS, rho, T)
                    step = (P - self.state.p()) / self.state.first_partial_deriv(
                        coolprop.iP, coolprop.iDmolar, coolprop.iT
                    )
                    if abs(step) < 1e-11 * rho:
                        break
                    rho += min(max(step, -0.05 * rho), 0.05 * rho)
                values.append(getattr(self.state, _VALUE[property])() if abs(step) < 1e-8 * rho else np.nan)
            except ValueError:
                values.append(np.nan)
        self.state.unspecify_phase()
        return np.array(values)

    def freezes_above(self, T: float) -> float:
        try:
            return float(self.state.melting_line(coolprop.iP, coolprop.iT, T)) if self.name != "Water" else math.inf
        except ValueError:
            return math.inf if self.state.has_melting_line() else 1e6 + 5e6 * (T - self.Tt)


def _fluid_row(key: str, fluid: Fluid) -> dict[str, object]:
    T = fluid.temperatures(fluid.Tt, 60)
    P, u = np.array([fluid.saturated(t)[0] for t in T]), np.sqrt(1 - T / fluid.Tc)
    T, P, u = T[P > 1e-2], P[P > 1e-2], u[P > 1e-2]
    weight = np.where(P > 1e3, 1.0, 0.05)
    design = np.stack([u**n * fluid.Tc / T * weight for n in (2, 3, 5, 10)], axis=1)
    terms = rounded(np.linalg.lstsq(design, np.log(P / fluid.Pc) * weight, rcond=None)[0], 8)
    Tb = roots(
        lambda t: surfaces.wagner(t, fluid.Tc, fluid.Pc, list(terms)), ATMOSPHERE, np.linspace(0.3, 1, 50) * fluid.Tc
    )
    # Tait's B, from the compressibility at two temperatures. Any B of about that size would serve.
    probes = fluid.Tc * np.array([max(0.6, fluid.Tt / fluid.Tc + 0.02), 0.97])
    pairs = [fluid.isotherm(DENSITY, t, fluid.saturated(t)[0] + np.array([0, 1e-3 * fluid.Pc])) for t in probes]
    moduli = [1e-4 * fluid.Pc / np.log(pair[1] / pair[0]) for pair in pairs]
    power, level = np.polyfit(np.log(1 - probes / fluid.Tc) / 2, np.log(moduli), 1)
    row = {
        "key": key,
        "name": fluid.name,
        "Tc": cell(fluid.Tc, 8),
        "Pc": cell(fluid.Pc, 8),
        "Tb": Tb[0],
        "Tt": fluid.Tt,
    }
    return row | {"P_max": fluid.P_max, "wagner": cell(terms, 8), "B": cell([np.exp(level), power], 4)}


def _curve(T: Array, values: Array, Tc: float, tolerance: float, weight: Values = 1.0) -> Array:
    """The shortest polynomial that is good enough, or else the longest."""
    u, y = np.sqrt(1 - T / Tc) - 0.5, np.log(values)
    for degree in range(4, 17):
        series = chebyshev.Chebyshev.fit(u, y, degree, w=weight * np.ones(len(T)))
        if np.abs((series(u) - y) * weight).max() < tolerance:
            break
    return np.array(series.convert(kind=polynomial.Polynomial).coef)


def _surface(fluid: Fluid, row: bundled.Row, property: FittedProperty, T: Array, tolerance: float) -> list[Array]:
    (level, power), reference, points = row.floats("B"), reference_pressure_of(row), []
    for t in map(float, T):
        u = (1 - t / fluid.Tc + 1e-4) ** 0.5
        q = np.linspace(0, 1, 21) * np.log1p(_TOP / (level * u**power))
        P = reference(t) + level * u**power * np.expm1(q)
        with np.errstate(invalid="ignore"):
            y = np.log(fluid.isotherm(property, t, P))
        # Beyond an equation's limits its values only steady the fit, and only while they keep rising gently.
        stated, steps = P <= min(1.1 * fluid.P_max, fluid.freezes_above(t)), np.diff(y)
        wild = ~((steps < 1.5 * np.append(steps[0], steps[:-1])) & (steps > 0) & (y[1:] - y[0] < 5)) & ~stated[1:]
        lost = np.maximum.accumulate(wild | np.isnan(steps))
        if np.isnan(steps[0]):
            continue
        steps[lost] = steps[~lost][-1] if not lost.all() else abs(steps[0])
        weight = np.where(lost, 0.004, np.where(stated[1:], np.where(P[1:] > 1.1e8, 0.5, 1.0), 0.02))
        # Near room temperature the first small rises set the compressibility.
        weight *= np.clip(0.03 / np.abs(np.cumsum(steps)), 1.0, 4.0) if 270 < t < 360 and property is DENSITY else 1.0
        points.append([np.full(20, u - 0.5), q[1:], np.cumsum(steps), weight * (1.0 if t < 0.982 * fluid.Tc else 0.3)])
    centred, q, rise, weight = np.hstack(points)
    for across, along in ((3, 2), (4, 2), (4, 3), (5, 3), (6, 4), (7, 5), (9, 6), (12, 7))[
        : 8 if "Water" in fluid.name else 6
    ]:
        design = polynomial.polyvander2d(q, centred, [along, across]) * q[:, None]
        used, sizes = weight, np.abs(design).max(axis=0)
        for _ in range(4):  # a pole in a viscosity equation must not spoil the rest
            found = np.linalg.lstsq(design * used[:, None] / sizes, rise * used, rcond=1e-11)[0] / sizes
            errors = np.abs(design @ found - rise) * weight
            used = weight / np.sqrt(1 + (errors / (4 * tolerance)) ** 2)
        if errors.max() < tolerance:
            break
    return list(found.reshape(along + 1, across + 1))


def _equation_row(fluid: Fluid, row: bundled.Row, property: FittedProperty) -> dict[str, object] | None:
    is_water, reference = fluid.name == "Water", reference_pressure_of(row)
    tolerances, low = (
        (_FOR_WATER if is_water else _TOLERANCES)[property],
        _WATER_FROM[property] if is_water else fluid.Tt,
    )
    T = fluid.temperatures(low, 120)
    if paper := coolprop.get_fluid_param_string(fluid.name, _PAPER[property]):
        values, source = (
            np.array([fluid.isotherm(property, t, [float(reference(float(t)))])[0] for t in T]),
            _citation(paper),
        )
    else:
        values, source = _thermos_fit(row["key"], T), "NIST's REFPROP, as fitted by thermo"
    sound = np.isfinite(values) & (values > 0)
    # Some viscosity equations fail, or run into a pole, towards the triple point.
    with np.errstate(invalid="ignore"):
        falls = np.append(np.diff(np.log(values)) < 0, True) & (values < 1e3) if property is VISCOSITY else sound
    first = max(np.flatnonzero(~(sound & falls) & (T < 0.8 * fluid.Tc)), default=-1) + 1
    T, values = T[first:][sound[first:]], values[first:][sound[first:]]
    if len(T) < 40:
        return None
    weight = np.where(T > 0.982 * fluid.Tc, 0.2, 1.0) * (np.where((T > 273) & (T < 320), 3.0, 0.3) if is_water else 1.0)
    surface = _surface(fluid, row, property, fluid.temperatures(T[0], 40), tolerances[1]) if paper else []
    return {
        "key": row["key"],
        "range": [max(T[0], fluid.Tt), min(0.985 * fluid.Tc, T[-1])],
        "fitted from": cell(T[0], 8),
        "uncertainty": (_STATED_FOR_WATER if is_water else _STATED)[property],
        "source": source,
        "coefficients": cell(_curve(T, values, fluid.Tc, tolerances[0], weight), 11),
        "pressure": "|".join(cell(line, 11 if "Water" in fluid.name else 8) for line in surface),
    }


def _thermos_fit(key: str, T: Array) -> Array:
    """For a liquefied gas without a viscosity in CoolProp, since the bank's form is for liquids at room temperature."""
    component = Component(IDENTITIES[key])
    try:
        if component.constant("Tc").si < LOWEST_TC + 70:
            model = pure_model(component, VISCOSITY, "REFPROP_FIT")
            low, high = model.T_limits["REFPROP_FIT"]
            return np.array([model.T_dependent_property(float(t)) if low <= t <= high else np.nan for t in T])
    except NotApplicable:
        pass
    return np.full(len(T), np.nan)


def fit_reference(folder: Path) -> None:
    fluids = {key: Fluid(name) for key, name in reference_fluids().items()}
    about = "Reference fluids in SI: their vapour pressures and B in the forms of equations/surfaces.py."
    write(folder, "reference-fluids", about, [_fluid_row(*each) for each in fluids.items()], _CREDIT)
    for property in fitted_properties():
        rows = [_equation_row(fluids[row["key"]], row, property) for row in bundled.rows("reference-fluids")]
        write_reference(folder, property, filter(None, rows))


def write_reference(folder: Path, property: FittedProperty, rows: Iterable[Mapping[str, object]]) -> None:
    about = (
        f"The {property} of reference fluids in SI, in the forms of equations/surfaces.py. "
        "The uncertainties are relative:\n"
        "near room temperature, elsewhere, and added at 50 MPa. "
        "They come from the scatter of measurements about the equation\n"
        "where there are enough, and are otherwise typical values from memory."
    )
    write(folder, f"reference-{property}", about, rows, _CREDIT)
