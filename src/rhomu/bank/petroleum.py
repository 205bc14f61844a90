"""The curves of a liquid that is known by its datasheet."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rhomu.bank.fitted import DatasheetForm
from rhomu.bank.pressure import HIGHEST_P, TaitFactor, scaled_compression, scaling_exponent, setting
from rhomu.chemistry.datasheet import Datasheet, Points
from rhomu.core import bundled
from rhomu.core.curve import Compression, Curve, Function
from rhomu.core.models import ReferencePressure
from rhomu.equations.arrays import Array, Span, Values, log, smoothstep
from rhomu.equations.constants import ROOM_T
from rhomu.equations.petroleum import T15, T40, USUAL_SLOPE, from_walther_scale, table_density, walther_scale
from rhomu.errors import NotApplicable

# Standard uncertainties: of a datasheet's own figures, and of an expansivity from the tables or from two densities.
_AT_DENSITIES = 5e-4
_AT_VISCOSITIES = 0.01
_OF_TABLES_EXPANSION = 0.06
_OF_MEASURED_EXPANSION = 0.03
_NO_DENSITY = 0.05
# Where two points or an index give the slope, only the line's own bend is in doubt.
_OF_KNOWN_SLOPE = 0.06
_OF_TYPICAL_SLOPE = 0.15
SLOPES = (3.2, 4.3)  # a predicted B stays within these


def _traits(at_15: float, T: float, nu: float) -> Span:
    """The density, and the level of the viscosity at 40 °C, within what the data span."""
    level = float(walther_scale(nu)) + USUAL_SLOPE * math.log10(T / T40)
    return min(max((at_15 - 870) / 100, -1.2), 1.2), min(max(level, -0.7), 0.55)


def slope_terms(at_15: float, T: float, nu: float) -> Array:
    """What Walther's B depends on."""
    density, level = _traits(at_15, T, nu)
    return np.array([1.0, density, level, level**2, density * level, density**2])


def slope_spread(at_15: float, T: float, nu: float, other_T: Values) -> Values:
    """How much less sure B is than when warm: in the cold, and where wax makes an oil thick for its density."""
    density, level = _traits(at_15, T, nu)
    waxy = smoothstep(level - 0.5 * density, 0.0, 0.12) * smoothstep(313.0 - T, 0.0, 20.0)
    return (1 + 2 * smoothstep(308.0 - np.minimum(T, other_T), 0.0, 22.0)) * (1 + 1.5 * waxy)


def _walther_line(sheet: Datasheet) -> tuple[float, float, float]:
    """A, B, and the standard uncertainty of B."""
    if line := sheet.walther_line:
        return *line, _OF_KNOWN_SLOPE if not sheet.typical[0] + sheet.typical[1] else _OF_TYPICAL_SLOPE
    (T, nu), fitted = sheet.viscosities[0], bundled.find("petroleum-slope", "B")
    assert fitted
    B = float(np.clip(slope_terms(sheet.density_line[0], T, nu) @ fitted.floats("coefficients"), *SLOPES))
    return float(walther_scale(nu)) + B * math.log10(T), B, float(fitted["uncertainty"])


@dataclass(frozen=True)
class Misses:
    """What a line lacks to pass through every point. It passes through one or two by itself."""

    T: tuple[float, ...]
    misses: tuple[float, ...]

    def __call__(self, T: Values) -> Values:
        if len(self.T) < 3:
            return 0.0
        return np.interp(T, self.T, self.misses)


@dataclass(frozen=True)
class TableDensity:
    """By the petroleum tables' form, through a datasheet's points."""

    at_15: float
    expansivity: float
    lacking: Misses

    def __call__(self, T: Values) -> Values:
        return table_density(T, self.at_15, self.expansivity) + self.lacking(T)


@dataclass(frozen=True)
class WaltherViscosity:
    """The kinematic viscosity by Walther's line through a datasheet's points, times the density."""

    A: float
    B: float
    lacking: Misses
    density: Function

    def kinematic(self, T: Values) -> Values:
        return from_walther_scale(self.A - self.B * log(T) / math.log(10) + self.lacking(T))

    def __call__(self, T: Values) -> Values:
        return self.kinematic(T) * self.density(T)


@dataclass(frozen=True)
class DensityUncertainty:
    """That of the points, of the expansion away from them, and of the form near the critical point."""

    sheet: Datasheet

    def __call__(self, T: Values) -> Values:
        sheet = self.sheet
        _, expansivity = sheet.density_line
        at_points = math.hypot(_AT_DENSITIES if sheet.densities else _NO_DENSITY, sheet.typical[0])
        share = _OF_MEASURED_EXPANSION if sheet.measures_expansion else _OF_TABLES_EXPANSION
        of_expansion = share * expansivity * T * _from_nearest(T, sheet.densities)
        near_critical = 0.15 * smoothstep(T / sheet.constants["Tc"], 0.65, 1.1) ** 2  # a judgement
        return np.hypot(at_points, np.hypot(of_expansion, near_critical))


@dataclass(frozen=True)
class ViscosityUncertainty:
    """That of the points, of the slope away from them, and of wax in the cold."""

    sheet: Datasheet
    line: WaltherViscosity
    of_slope: float  # the standard uncertainty of B

    def __call__(self, T: Values) -> Values:
        sheet = self.sheet
        coldest_T, coldest_nu = sheet.viscosities[0]
        at_points = math.hypot(_AT_VISCOSITIES, sheet.typical[1], 0.0 if sheet.densities else _NO_DENSITY)
        sensitivity = np.log(self.line.kinematic(T * 0.999) / self.line.kinematic(T)) * 1e3 / self.line.B
        widening = 1.0 if sheet.walther_line else slope_spread(sheet.density_line[0], coldest_T, coldest_nu, T)
        of_slope = sensitivity * self.of_slope * widening * _from_nearest(T, sheet.viscosities)
        # Waxy oils thicken as they cool, in ways that no line shows. A judgement.
        of_wax = np.maximum(min(coldest_T, 293.15) - T, 0.0) / 300
        return np.hypot(at_points, np.hypot(of_slope, of_wax))


def _from_nearest(T: Values, points: Points) -> Values:
    """In ln T. Between two points it counts for less."""
    known = np.log([each for each, _ in points] or [T15])
    apart = np.abs(np.log(T)[..., None] - known).min(axis=-1)
    result: Values = np.where((np.log(T) > known[0]) & (np.log(T) < known[-1]), 0.5, 1.0) * apart
    return result


def _T_range(sheet: Datasheet, points: Points) -> Span:
    known = [T for T, _ in points] or [T15]
    coldest = 253.15 if (sheet.at_40 or 0.0) < 2e-6 else 273.15
    return min(coldest if sheet.pour_point is None else sheet.pour_point + 10, *known), max(
        min(423.15, 0.78 * sheet.constants["Tc"]), *known
    )


def _density_compression(sheet: Datasheet) -> Compression:
    # Liquids that expand more are softer. These moduli, in MPa, are about those of squalane, dodecane and heptane.
    _, expansivity = sheet.density_line
    modulus = float(np.interp(expansivity, [5e-4, 7.8e-4, 9.6e-4, 1.24e-3, 1.6e-3], [190, 120, 90, 62, 42]))
    Tc = sheet.constants["Tc"]
    factor = TaitFactor(
        Tc, b0=math.log(modulus), b1=1000 * 2.6 / (Tc - ROOM_T), power=1.7, reference=ReferencePressure()
    )
    return Compression(factor, "Tait's equation, as for a hydrocarbon", (0.0, HIGHEST_P), uncertainty=0.12)


def _viscosity_compression(sheet: Datasheet, line: WaltherViscosity) -> Compression:
    gamma = scaling_exponent(sheet.constants["M"] / 1000, 0.0, False, setting("scaling exponent"))
    return scaled_compression(line.density, line, _density_compression(sheet), gamma, 0.25)


def datasheet_density(sheet: Datasheet, source: str) -> Curve:
    at_15, expansivity = sheet.density_line
    lacking = Misses(
        tuple(T for T, _ in sheet.densities),
        tuple(rho - float(table_density(T, at_15, expansivity)) for T, rho in sheet.densities),
    )
    if not sheet.densities:
        how = "which has no density, so that of a mineral oil is assumed"
    elif sheet.measures_expansion:
        how = "with a line through its densities"
    else:
        how = "with the expansion of the petroleum tables"
    return Curve(
        TableDensity(at_15, expansivity, lacking),
        _T_range(sheet, sheet.densities),
        f"{source}, {how}",
        T_limits=(0.0, sheet.constants["Tc"]),
        uncertainty=DensityUncertainty(sheet),
        compression=partial(_density_compression, sheet),
    )


def datasheet_viscosity(sheet: Datasheet, source: str) -> Curve:
    if not sheet.viscosities:
        raise NotApplicable("its datasheet has no viscosity")
    A, B, of_slope = _walther_line(sheet)
    density = datasheet_density(sheet, source)
    lacking = Misses(
        tuple(T for T, _ in sheet.viscosities),
        tuple(float(walther_scale(nu)) - A + B * math.log10(T) for T, nu in sheet.viscosities),
    )
    line = WaltherViscosity(A, B, lacking, density.function)
    if len(sheet.viscosities) > 1:
        how = "through its viscosities"
    elif sheet.slope:
        how = "by its viscosity index"
    else:
        how = "with the slope of like petroleum oils"
    return Curve(
        line,
        _T_range(sheet, sheet.viscosities),
        f"{source}, by Walther's line (ASTM D341) {how}",
        T_limits=(100.0, density.T_limits[1]),
        uncertainty=ViscosityUncertainty(sheet, line, of_slope),
        compression=partial(_viscosity_compression, sheet, line),
    )


def _has_own_density(sheet: Datasheet) -> bool:
    return bool(sheet.densities) and not sheet.typical[0]


def _has_own_viscosity(sheet: Datasheet) -> bool:
    return not sheet.typical[1]


def _with_density(sheet: Datasheet, T: float, value: float, density: Callable[[], float]) -> Datasheet:
    return replace(sheet, densities=((T, value),), typical=(0.0, sheet.typical[1]))


def _with_viscosity(sheet: Datasheet, T: float, value: float, density: Callable[[], float]) -> Datasheet:
    return replace(sheet, viscosities=((T, value / density()),), typical=(sheet.typical[0], 0.0))


DENSITY_IN_DATASHEETS = DatasheetForm(curve=datasheet_density, is_stated=_has_own_density, with_point=_with_density)
VISCOSITY_IN_DATASHEETS = DatasheetForm(
    curve=datasheet_viscosity, is_stated=_has_own_viscosity, with_point=_with_viscosity
)
