"""The forms of rhomu's own curves. Each is linear in its coefficients once the property is transformed.

Density:    ln ρ = c0 + c1 r + c2 t² + c3 t³, with t = (T - T0)/(Tc - T0) and r Rackett's (1 - t)^(2/7), scaled so
            that c1 is the expansivity at T0 in 1/kK.
Viscosity:  ln ln(η/η∞) = c0 + c1 θ + c2 g + c3 θ g/h, with θ = ln[(T - C)/(T0 - C)], h = (θ² + w²)^½ and g = h - w.
            With c1 = -1 alone this is Vogel's equation. The last two terms straighten out far from T0, so that
            the curve keeps falling beyond the data.
T0 is 298.15 K throughout.
"""

import math
from collections.abc import Sequence

import numpy as np

from rhomu.equations.arrays import ROOM_T, Array, R, Span, Values, beyond, exp, log, polynomial, smaller

VISCOSITY_FLOOR = 2e-5  # η∞ in Pa s, below any liquid's
VOGEL_C = 50.0
TAIT_C = 0.0894
EXCESS_ORDERS = (6, 4, 2)  # how many powers of composition go with T⁰, T¹ and T²
AMBIENT_TERMS = 5  # so many of compressed_terms, at its end, act at 1 atm too
_BEND = 0.5


def density(T: Values, Tc: float, c0: float, c1: float, c2: float, c3: float) -> Values:
    span = Tc - ROOM_T
    t = (T - ROOM_T) / span
    exponent = c0 + c1 * 0.0035 * span * ((1.0 - t) ** (2 / 7) - 1.0) + t * t * (c2 + c3 * t)
    return math.exp(exponent) if type(exponent) is float else np.exp(exponent)  # inlined: this is the hottest line


def density_terms(T: Values, Tc: float) -> Array:
    """The four terms of ln ρ, along a last axis."""
    return np.stack([np.log(density(T, Tc, *unit)) for unit in np.eye(4)], axis=-1)


def viscosity_index_curve(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    theta = log((T - VOGEL_C) / (ROOM_T - VOGEL_C))
    h = (theta * theta + _BEND**2) ** 0.5
    return c0 + c1 * theta + (h - _BEND) * (c2 + c3 * theta / h)


def viscosity(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    return from_index(viscosity_index_curve(T, c0, c1, c2, c3))


def viscosity_terms(T: Values) -> Array:
    return np.stack([viscosity_index_curve(T, *unit) for unit in np.eye(4)], axis=-1)


def index(viscosity: Values) -> Values:
    """ln ln(η/η∞), in which both temperature and mixing act nearly linearly."""
    return log(log(viscosity / VISCOSITY_FLOOR))


def from_index(index: Values) -> Values:
    return VISCOSITY_FLOOR * exp(exp(index))


def tait_modulus(T: Values, Tc: float, b0: float, b1: float, power: float) -> Values:
    """Tait's B plus the reference pressure, in Pa.

    It is e^b0 MPa at T0, where it falls by b1 per kK, and towards Tc it vanishes as a `power` of Tc - T.
    """
    span = Tc - ROOM_T
    left, slope = (Tc - T) / span, b1 * span / 1000
    hot = smaller(left, 1.0)
    return 1e6 * exp(b0 + slope * log(left) + (power - slope) * (log(hot) - hot + 1.0))


def tait_power(Tc: float, b0: float, b1: float, near_critical: float) -> float:
    """The power with which tait_modulus is `near_critical` pascal at 0.94 Tc."""
    span = Tc - ROOM_T
    left, slope = 0.06 * Tc / span, b1 * span / 1000
    missing = math.log(near_critical / 1e6) - b0 - slope * math.log(left)
    return min(max(slope + missing / (math.log(left) - left + 1), 0.6), 2.4)


def tait_rise(above: Values, modulus: Values) -> Values:
    """The density over that at the reference pressure."""
    return 1.0 / (1.0 - TAIT_C * log(1.0 + above / modulus))


def excess_temperature(T: Values) -> Values:
    """The variable of a pair's T dependence: 0 at T0, 0.3 at 30 K above, and bounded far away."""
    t = (T - ROOM_T) / 100
    return t / (1 + t * t / 2) ** 0.5


def excess_terms(first: Values, second: Values, T: Values) -> Array:
    """The terms of a pair's excess along a last axis, in the order of its coefficients."""
    t = excess_temperature(T)
    powers = [(k, j) for j, order in enumerate(EXCESS_ORDERS) for k in range(order)]
    return np.stack([first * second * (first - second) ** k * t**j for k, j in powers], axis=-1)


def excess_blocks(coefficients: Sequence[float], swapped: bool = False) -> list[list[float]]:
    """A pair's coefficients by power of T, without trailing zeros; `swapped` exchanges the two components."""
    blocks, rest = [], list(coefficients)
    for order in EXCESS_ORDERS:
        block, rest = rest[:order], rest[order:]
        while block and not block[-1]:
            block.pop()
        blocks.append([-a if swapped and k % 2 else a for k, a in enumerate(block)])
    while blocks and not blocks[-1]:
        blocks.pop()
    return blocks


def excess_series(difference: Values, t: Values, blocks: Sequence[Sequence[float]]) -> Values:
    """Redlich and Kister's Σ Ak d^k in the difference d of two fractions. Each Ak is a polynomial in t."""
    return polynomial(t, [polynomial(difference, block) for block in blocks])


def growing_uncertainty(T: Values, spread: float, growth: float, T_range: Span) -> Values:
    """A relative uncertainty: `spread` within a range, with about `growth` more at 100 K beyond it."""
    distance = beyond(T, T_range) / 100
    return np.hypot(spread, growth * distance * (2 + distance) / 3)


def near_critical_uncertainty(T: Values, Tc: float, hottest: float, level: float) -> Values:
    """Towards the critical point a curve's form, and the Tc in it, are in doubt. The form is a judgement.

    It is zero up to `hottest` or 0.85 Tc, and beyond grows as the square of the logarithm of the distance to Tc.
    """
    closer = np.log(np.maximum((Tc - min(hottest, 0.85 * Tc)) / (Tc - T), 1.0))
    result: Values = level * closer**2
    return result


def compressed_terms(d: Values, t: Values, p: Values, hot: Values, soft: Values) -> list[Values]:
    """The terms of a pair's further excess volume under pressure, and near a component's critical point.

    `d` is the difference of its fractions, `p` rises from 0 to 1 with pressure, `hot` from 0 to 1 with the lighter
    one's reduced temperature, and `soft` with the mixture's compressibility.
    """
    cold, plain = 1.0 - hot, (1.0, d, d * d)
    return [
        *(p * term for term in (*plain, t * cold, t * d * cold)),
        *(hot * term for term in (*plain, soft, soft * d, soft * d * d, soft * soft)),
        *(cold * term for term in (*plain, t, t * d)),
    ]


def solute_terms(share: Values, T: Values, along: int, across: int) -> Array:
    """The terms of a solute's effect along a last axis. `share` is its mass fraction over the highest that is known."""
    d, t = np.broadcast_arrays(2 * share - 1, excess_temperature(T))
    return np.array(np.polynomial.polynomial.polyvander2d(t, d, [across, along]))


def ice_point(log_activity: Values) -> Values:
    """Where ice forms from water of this ln(activity). Fusion takes 6010 J/mol, less 37 J/mol per K."""
    T = 273.15 / (1.0 - log_activity * R * 273.15 / 6010.0)
    return 273.15 / (1.0 - log_activity * R * 273.15 / (6010.0 - 18.5 * smaller(273.15 - T, 80.0)))
