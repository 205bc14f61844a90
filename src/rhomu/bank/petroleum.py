"""The curves of a liquid that is known by its datasheet."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rhomu.bank.pressure import HIGHEST_P, scaled_compression, scaling_exponent, setting
from rhomu.chemistry.datasheet import Datasheet, Points
from rhomu.core import bundled
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import DENSITY, VISCOSITY
from rhomu.equations import curves
from rhomu.equations.elementary import ATMOSPHERE, ROOM_T, Array, Span, Values, log, smoothstep
from rhomu.equations.petroleum import T15, T40, USUAL_SLOPE, from_walther_scale, table_density, walther_scale
from rhomu.errors import NotApplicable

# Standard uncertainties: of a datasheet's own figures, and of an expansivity from the tables or from two densities.
_AT_POINTS = {DENSITY: 5e-4, VISCOSITY: 0.01}
_OF_EXPANSION = {False: 0.06, True: 0.03}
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


def _through(points: Points, misses: Sequence[float]) -> Callable[[Values], Values]:
    """What a line lacks to pass through every point."""
    known = [T for T, _ in points]
    return (lambda T: 0.0) if len(points) < 3 else lambda T: np.interp(T, known, misses)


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


def _density_function(sheet: Datasheet) -> Callable[[Values], Values]:
    at_15, expansivity = sheet.density_line
    lacking = _through(
        sheet.densities, [rho - float(table_density(T, at_15, expansivity)) for T, rho in sheet.densities]
    )
    return lambda T: table_density(T, at_15, expansivity) + lacking(T)


def datasheet_density(sheet: Datasheet, source: str) -> Curve:
    expansivity, Tc = sheet.density_line[1], sheet.constants["Tc"]
    level = math.hypot(_AT_POINTS[DENSITY] if sheet.densities else _NO_DENSITY, sheet.typical[0])
    how = "a line through its densities" if sheet.measures_expansion else "the expansion of the petroleum tables"

    def uncertainty(T: Values) -> Values:
        away = expansivity * T * _from_nearest(T, sheet.densities)
        return np.hypot(
            level, np.hypot(away * _OF_EXPANSION[sheet.measures_expansion], 0.15 * smoothstep(T / Tc, 0.65, 1.1) ** 2)
        )

    def compression() -> Compression:
        # Liquids that expand more are softer. These moduli, in MPa, are about those of squalane, dodecane and heptane.
        b0 = math.log(float(np.interp(expansivity, [5e-4, 7.8e-4, 9.6e-4, 1.24e-3, 1.6e-3], [190, 120, 90, 62, 42])))
        b1 = 1000 * 2.6 / (Tc - ROOM_T)

        def factor(T: Values, P: Values) -> Values:
            return curves.tait_rise(P - ATMOSPHERE, curves.tait_modulus(T, Tc, b0, b1, 1.7))

        return Compression(factor, "Tait's equation, as for a hydrocarbon", (0.0, HIGHEST_P), uncertainty=0.12)

    how = how if sheet.densities else "which has no density, so that of a mineral oil is assumed"
    return Curve(
        _density_function(sheet),
        _T_range(sheet, sheet.densities),
        f"{source}, {'with ' * bool(sheet.densities)}{how}",
        (0.0, Tc),
        uncertainty,
        compression=compression,
    )


def datasheet_viscosity(sheet: Datasheet, source: str) -> Curve:
    if not sheet.viscosities:
        raise NotApplicable("its datasheet has no viscosity")
    (A, B, of_slope), density = _walther_line(sheet), datasheet_density(sheet, source)
    lacking = _through(
        sheet.viscosities, [float(walther_scale(nu)) - A + B * math.log10(T) for T, nu in sheet.viscosities]
    )
    level = math.hypot(_AT_POINTS[VISCOSITY], sheet.typical[1], 0.0 if sheet.densities else _NO_DENSITY)

    def kinematic(T: Values) -> Values:
        return from_walther_scale(A - B * log(T) / math.log(10) + lacking(T))

    def uncertainty(T: Values) -> Values:
        sensitivity = np.log(kinematic(T * 0.999) / kinematic(T)) * 1e3 / B
        doubt = 1.0 if sheet.walther_line else slope_spread(sheet.density_line[0], *sheet.viscosities[0], T)
        # Waxy oils thicken as they cool, in ways that no line shows.
        colder = np.maximum(min(sheet.viscosities[0][0], 293.15) - T, 0.0) / 300
        return np.hypot(level, np.hypot(sensitivity * of_slope * doubt * _from_nearest(T, sheet.viscosities), colder))

    def compression() -> Compression:
        assert density.compression
        gamma = scaling_exponent(sheet.constants["M"] / 1000, 0.0, False, setting("scaling exponent"))
        return scaled_compression(density, curve, density.compression(), gamma, 0.25)

    how = (
        "through its viscosities"
        if len(sheet.viscosities) > 1
        else "by its viscosity index"
        if sheet.slope
        else "with the slope of like petroleum oils"
    )
    curve = Curve(
        lambda T: kinematic(T) * density.function(T),
        _T_range(sheet, sheet.viscosities),
        f"{source}, by Walther's line (ASTM D341) {how}",
        (100.0, density.T_limits[1]),
        uncertainty,
        compression=compression,
    )
    return curve
