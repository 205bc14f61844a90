"""Published equations for the viscosity of liquids, in Pa s."""

from collections.abc import Callable

import numpy as np

from rhomu.equations.arrays import Flags, R, Values, anywhere, exp, log, nan_unless_positive, polynomial

# Rodríguez and Galán refer their Arrhenius terms to this temperature.
KRONE_T = 303.0
# After a step of Newton's this small in ln T, the error is about its square.
_LAST_STEP = 3e-3


def krone(T: Values, beta: Values, E: Values, T0: Values = 0.0) -> Values:
    """η = β* (T - T0) exp[(E/R)(1/T - 1/303 K)]."""
    return beta * (T - T0) * exp(E / R * (1 / T - 1 / KRONE_T))


def doolittle(V: Values, A: Values, B: Values, V0: Values) -> Values:
    """η = A exp[B V0/(V - V0)]."""
    return A * exp(B * V0 / nan_unless_positive(V - V0))


def macedo_litovitz(T: Values, V: Values, C: Values, E: Values, gamma: Values, V0: Values) -> Values:
    """η = C* T exp[(E/R)(1/T - 1/303 K) + γ V0/(V - V0)]."""
    return krone(T, C, E) * doolittle(V, 1.0, gamma, V0)


def hildebrand(V: Values, B: float, V0: float) -> Values:
    """1/η = B (V - V0)/V0."""
    return V0 / (B * nan_unless_positive(V - V0))


def vogel(T: Values, A: float, B: float, C: float) -> Values:
    """ln(η/mPa s) = A + B/(T - C)."""
    return 1e-3 * exp(A + B / nan_unless_positive(T - C))


def mcallister(x: Values, nu: tuple[Values, Values], M: tuple[float, float], nu12: Values, nu21: Values) -> Values:
    """The kinematic viscosity of a binary by the three-body model; x is the first component's mole fraction."""
    y, ratio = 1 - x, M[1] / M[0]
    return exp(
        x**3 * log(nu[0])
        + 3 * x**2 * y * log(nu12 * (2 + ratio) / 3)
        + 3 * x * y**2 * log(nu21 * (1 + 2 * ratio) / 3)
        + y**3 * log(nu[1] * ratio)
        - log(x + y * ratio)
    )


def lucas(Tr: Values, excess_Pr: Values, omega: Values) -> Values:
    """Lucas's ratio of a compressed to the saturated liquid's viscosity; excess_Pr is (P - Psat)/Pc."""
    A = 0.9991 - 4.674e-4 / (1.0523 * Tr**-0.03877 - 1.0513)
    D = 0.3257 / (1.0039 - Tr**2.573) ** 0.2906 - 0.2086
    C = polynomial(Tr, (-0.07921, 2.1616, -13.4040, 44.1706, -84.8291, 96.1209, -59.8127, 15.6719))
    result: Values = (1 + D * (excess_Pr / 2.118) ** A) / nan_unless_positive(1 + C * omega * excess_Pr)
    return result


def scaled_temperature(T: Values, rise: Values, gamma: float, density: Callable[[Values], Values]) -> Values:
    """The T at which the uncompressed liquid has the ρ^γ/T that it has at T when it is `rise` times denser."""
    held = T
    now = density(T)
    goal = now * rise
    is_moving: Flags = True
    for _ in range(8):  # Newton's method in ln T
        slope = 1.0 + gamma * (density(held * 0.9999) / now - 1.0) * 1e4
        step = (gamma * log(now / goal) - log(held / T)) / slope
        if is_moving is not True:  # an element of an array stops where it would on its own
            step = np.where(is_moving, step, 0.0)
        held = held * exp(step)
        is_moving = step * step > _LAST_STEP**2
        if not anywhere(is_moving):
            break
        now = density(held)
    return held


def density_scaled(
    T: Values, rise: Values, gamma: float, density: Callable[[Values], Values], viscosity: Callable[[Values], Values]
) -> Values:
    """A compressed liquid's viscosity over the uncompressed one's, where η/(ρ^⅔ T^½) depends on ρ^γ/T alone."""
    same = scaled_temperature(T, rise, gamma, density)
    return viscosity(same) / viscosity(T) * (T / same) ** (0.5 + 2 / 3 / gamma)


def dippr101(T: Values, A: Values, B: Values, C: Values, D: Values, E: Values) -> Values:
    """ln(η/Pa s) = A + B/T + C ln T + D T^E."""
    return exp(A + B / T + C * log(T) + D * T**E)
