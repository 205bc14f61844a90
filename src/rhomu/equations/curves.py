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

from rhomu.equations.elementary import ROOM_T, Values, exp, log, polynomial

VISCOSITY_FLOOR = 2e-5  # η∞ in Pa s, below any liquid's
VOGEL_C = 50.0
TAIT_C = 0.0894
EXCESS_ORDERS = (6, 4, 2)  # how many powers of composition go with T⁰, T¹ and T²
_BEND = 0.5


def density(T: Values, Tc: float, c0: float, c1: float, c2: float, c3: float) -> Values:
    span = Tc - ROOM_T
    t = (T - ROOM_T) / span
    exponent = c0 + c1 * 0.0035 * span * ((1.0 - t) ** (2 / 7) - 1.0) + t * t * (c2 + c3 * t)
    return math.exp(exponent) if type(exponent) is float else np.exp(exponent)  # inlined: this is the hottest line


def density_terms(T: Values, Tc: float) -> Values:
    """The four terms of ln ρ, along a last axis."""
    return np.stack([np.log(density(T, Tc, *unit)) for unit in np.eye(4)], axis=-1)


def viscosity_index_curve(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    theta = log((T - VOGEL_C) / (ROOM_T - VOGEL_C))
    h = (theta * theta + _BEND**2) ** 0.5
    return c0 + c1 * theta + (h - _BEND) * (c2 + c3 * theta / h)


def viscosity(T: Values, c0: float, c1: float, c2: float, c3: float) -> Values:
    return from_index(viscosity_index_curve(T, c0, c1, c2, c3))


def viscosity_terms(T: Values) -> Values:
    return np.stack([viscosity_index_curve(T, *unit) for unit in np.eye(4)], axis=-1)


def index(viscosity: Values) -> Values:
    """ln ln(η/η∞), in which both temperature and mixing act nearly linearly."""
    return log(log(viscosity / VISCOSITY_FLOOR))


def from_index(index: Values) -> Values:
    return VISCOSITY_FLOOR * exp(exp(index))


def tait_modulus(T: Values, Tc: float, b0: float, b1: float) -> Values:
    """Tait's B in Pa. It is e^b0 MPa at T0, where it falls by b1 per kK, and vanishes at Tc."""
    span = Tc - ROOM_T
    return 1e6 * math.exp(b0) * ((Tc - T) / span) ** (b1 * span / 1000)


def excess_temperature(T: Values) -> Values:
    """The variable of a pair's T dependence: 0 at T0, 0.3 at 30 K above, and bounded far away."""
    t = (T - ROOM_T) / 100
    return t / (1 + t * t / 2) ** 0.5


def excess_terms(first: Values, second: Values, T: Values) -> Values:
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


def excess(first: Values, second: Values, t: Values, blocks: Sequence[Sequence[float]]) -> Values:
    """Redlich and Kister's series in size-weighted fractions, with `t` from excess_temperature."""
    difference, total = first - second, 0.0
    for block in reversed(blocks):
        total = total * t + polynomial(difference, block)
    return first * second * total
