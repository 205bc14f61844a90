"""The forms of rhomu's own curves for a pure liquid. T0 is 298.15 K throughout.

Each is linear in its four coefficients on the property's scale, so a fit is a linear regression.
"""

import math

import numpy as np

from rhomu.equations.arrays import Array, Values, exp, log
from rhomu.equations.constants import ROOM_T

# η∞ in Pa s, below any liquid's viscosity. A judgement.
VISCOSITY_FLOOR = 2e-5
# Vogel's C in K, the same for all liquids. A judgement.
VOGEL_C = 50.0
# w: the width in θ over which the viscosity's bends straighten out. A judgement.
_BEND_WIDTH = 0.5
# 7/2 undoes the slope of Rackett's power 2/7, and 1/1000 puts c1 in 1/kK.
_EXPANSIVITY_SCALE = 0.0035


def density(T: Values, Tc: float, c0: float, c1: float, c2: float, c3: float) -> Values:
    """ln ρ = c0 + 0.0035 c1 (Tc - T0) [(1 - t)^(2/7) - 1] + c2 t² + c3 t³, with t = (T - T0)/(Tc - T0).

    Units: K and kg/m³, with T0 = 298.15 K. e^c0 is the density at T0, and c1 the expansivity there in 1/kK.
    Range: below Tc. Each row of the bank has its own.
    Source: rhomu's own form. The term in c1 is Rackett's.
    """
    span = Tc - ROOM_T
    t = (T - ROOM_T) / span
    rackett = c1 * _EXPANSIVITY_SCALE * span * ((1.0 - t) ** (2 / 7) - 1.0)
    exponent = c0 + rackett + t * t * (c2 + c3 * t)
    # exp() is written out, as this is the line that a simulation calls most.
    if type(exponent) is float:
        return math.exp(exponent)
    return np.exp(exponent)


def density_terms(T: Values, Tc: float) -> Array:
    """The four terms of ln ρ in `density`, along a last axis: what each coefficient multiplies."""
    return np.stack([np.log(density(T, Tc, *unit)) for unit in np.eye(4)], axis=-1)


def viscosity(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    """ln ln(η/η∞) = c0 + c1 θ + c2 g + c3 g θ/h.

    Here θ = ln[(T - C)/(T0 - C)], h = (θ² + w²)^½ and g = h - w. Near T0 the last two terms are a square and a
    cube. Far from it they are straight, so that the curve keeps falling beyond the data.

    Units: K and Pa s, with T0 = 298.15 K, C = 50 K, w = 0.5 and η∞ = 0.00002 Pa s.
    Range: above C. Each row of the bank has its own.
    Source: rhomu's own form. With c1 = -1 and no bends it is Vogel's equation.
    """
    return from_log_log(_log_log_viscosity(T, c0, c1, c2, c3))


def viscosity_terms(T: Values) -> Array:
    """The four terms of ln ln(η/η∞) in `viscosity`, along a last axis: what each coefficient multiplies."""
    return np.stack([_log_log_viscosity(T, *unit) for unit in np.eye(4)], axis=-1)


def _log_log_viscosity(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    theta = log((T - VOGEL_C) / (ROOM_T - VOGEL_C))
    h = (theta * theta + _BEND_WIDTH**2) ** 0.5
    g = h - _BEND_WIDTH
    return c0 + c1 * theta + g * (c2 + c3 * theta / h)


def log_log(viscosity: Values) -> Values:
    """ln ln(η/η∞): the scale on which both temperature and mixing act nearly linearly.

    Units: Pa s.
    Range: above η∞.
    Source: rhomu's own scale, like Walther's log log Z.
    """
    return log(log(viscosity / VISCOSITY_FLOOR))


def from_log_log(level: Values) -> Values:
    """η = η∞ exp(exp(level)), in Pa s: the inverse of `log_log`."""
    return VISCOSITY_FLOOR * exp(exp(level))


def bounded_temperature(T: Values) -> Values:
    """t = s/(1 + s²/2)^½, with s = (T - T0)/100 K. Pairs' excess and solutes' effects are polynomials in it.

    Units: K. The result is 0 at T0 and about 0.3 at 30 K above.
    Range: any T. It stays within ±√2, so that a polynomial in it cannot run away.
    Source: rhomu's own variable.
    """
    s = (T - ROOM_T) / 100
    return s / (1 + s * s / 2) ** 0.5
