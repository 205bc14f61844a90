"""Coefficients for tools that cannot call Python."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from rhomu.core.properties import Property
from rhomu.core.units import KINDS, from_si
from rhomu.equations import viscosity, volume
from rhomu.equations.arrays import Array, Span, Values, polynomial
from rhomu.errors import RhomuError
from rhomu.liquids.liquid import Method
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import linear_start
from rhomu.text.formats import Record

FORMS_TO = ("dippr", "polynomial")
_POINTS, _DIGITS, _HIGHEST_DEGREE = 201, 10, 7


class Exported(NamedTuple):
    equation: str
    unit: str
    coefficients: dict[str, float]
    values: Values  # in SI, from the coefficients as they are printed


def _rounded(names: Iterable[str], values: Iterable[float], digits: int = _DIGITS) -> dict[str, float]:
    return {name: float(f"{value:.{digits}g}") for name, value in zip(names, values, strict=True)}


def _dippr105(T: Array, rho: Array, M: float, Tc: float) -> Exported:
    def solved(C: float, D: float) -> Array:
        """ln A and ln B follow linearly."""
        return linear_start([1.0, -1 - (1 - T / C) ** D], np.log(rho / M / 1000))[0]

    def misses(p: Array) -> Array:
        A, B = np.exp(solved(*p))
        return np.log(volume.dippr105(T, A, B, p[0], p[1]) * 1000 * M / rho)

    start = np.array([min(max(Tc, T[-1] + 2), 2000.0), 2 / 7])
    # A faint pull keeps C near the critical temperature where the range does not say otherwise.
    found = optimize.least_squares(
        lambda p: np.append(misses(p), 1e-5 * np.log(p / start)),
        start,
        bounds=([T[-1] + 0.5, 0.05], [5000, 1.5]),
        x_scale=start,
    ).x
    printed = _rounded("ABCD", [*np.exp(solved(*found)), *found])
    return Exported(
        "DIPPR 105: A/B^(1 + (1 - T/C)^D)", "kmol/m3", printed, 1000 * M * volume.dippr105(T, *printed.values())
    )


def _dippr101(T: Array, eta: Array) -> Exported:
    fits = [
        (*linear_start([1.0, 1 / T, np.log(T), T**E], np.log(eta)), E) for E in (1.0, 2.0, 6.0, 10.0, -3.0, -6.0, -9.0)
    ]
    coefficients, _, E = min(fits, key=lambda fit: fit[1])
    printed = _rounded("ABCDE", [*coefficients, E], 12)
    return Exported(
        "DIPPR 101: exp(A + B/T + C ln T + D T^E)", "Pa s", printed, viscosity.dippr101(T, *printed.values())
    )


def _polynomial(T: Array, values: Array, property: Property, degree: int | None) -> Exported:
    for power in [degree] if degree else range(1, _HIGHEST_DEGREE + 1):
        series = np.polynomial.Polynomial.fit(T, values, power, w=1 / values).convert()
        printed = _rounded([f"a{n}" for n in range(len(series.coef))], series.coef, 15)
        if np.abs((given := polynomial(T, list(printed.values()))) / values - 1).max() < property.tolerances.export:
            break
    equation = " + ".join(name + " T" * (n > 0) + f"^{n}" * (n > 1) for n, name in enumerate(printed))
    return Exported(f"polynomial: {equation}", KINDS[property].printed, printed, given)


def export(
    liquid: AnyLiquid, property: Property, T_range: Span, P: str | None, method: Method, to: str, degree: int | None
) -> Record:
    """The equation takes kelvin. Its deviation is from rhomu's curve, whose own uncertainty stands beside it."""
    if T_range[1] - T_range[0] < 1:
        raise RhomuError("Give a range of temperature, like -T 20..180degC.")
    T = np.linspace(*T_range, 10 * _POINTS - 9)
    estimate = liquid.estimate(property, from_si(T, "temperature"), P, method)
    values = np.asarray(estimate.value.magnitude)
    if to == "polynomial" or property.dippr_equation == 100:
        found = _polynomial(T, values, property, degree)
    elif property.dippr_equation == 101:
        found = _dippr101(T, values)
    else:
        found = _dippr105(T, values, float(liquid.M), liquid.correlation(property, method).curve.T_limits[1])
    spread = math.nan if estimate.uncertainty is None else float(100 * np.max(estimate.uncertainty.magnitude / values))
    largest = 100 * float(np.abs(found.values / values - 1).max())
    digit = 10 ** math.floor(math.log10(largest + 1e-9) - 1)
    about: Record = {"liquid": liquid.name, "property": str(property), "equation": found.equation, "unit": found.unit}
    about |= {
        "M [kg/kmol]": 1000 * float(liquid.M) if "kmol" in found.unit else None,
        "T min [K]": T_range[0],
        "T max [K]": T_range[1],
    }
    return about | {
        "largest deviation [%]": max(math.ceil(largest / digit) * digit, 0.001),
        "uncertainty [%]": spread,
        **found.coefficients,
    }
