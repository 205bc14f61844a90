"""The effect of pressure on a curve that brings none of its own.

A curve holds at 1 atm, or at the vapour pressure where that is higher. That is its reference pressure.
"""

from collections.abc import Callable, Sequence

import numpy as np

from rhomu.chemistry.substance import Substance
from rhomu.core.correlation import AMBIENT_PRESSURES
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import DENSITY, VISCOSITY, Property
from rhomu.core.units import ATMOSPHERE
from rhomu.equations import critical, viscosity, volume
from rhomu.equations.elementary import Fractions, Values, average, larger
from rhomu.errors import NotApplicable

# Beyond these, both forms give large molecules far too little or far too much.
_LARGEST_OMEGA = 1.3
_SMALLEST_PC = 1e6
_HBT_P_MAX = 6.9e7


def general_compression(components: Sequence[Substance], property: Property, curve: Curve | None = None) -> Compression:
    if curve and curve.rule:
        return _through_rule(curve.rule, curve)
    try:
        return {DENSITY: _hbt, VISCOSITY: _lucas}[property](components)
    except NotApplicable as error:
        return left_out(f"the effect of pressure is left out, since {error.reason}")


def left_out(note: str) -> Compression:
    """No correction. 1 MPa moves a density by 0.1 % and a viscosity by 2 %: worth a warning. More is refused."""
    return Compression(lambda T, P, *x: 1.0 + 0.0 * P, note, (0.0, AMBIENT_PRESSURES[1]), P_limit=1e6)


def reference_pressure(components: Sequence[Substance]) -> tuple[Callable[..., Values], Callable[..., Values] | None]:
    """The reference pressure as a function of (T, x), and for a pure liquid the test of whether it boils."""
    constants = [[c.constant(name).si for name in ("Tc", "Pc", "omega")] for c in components]

    def saturation(T: Values, x: Fractions = (1.0,)) -> Values:
        return average(x, [critical.vapour_pressure(T, *each) for each in constants])

    def boils(T: Values, P: Values) -> Values:
        # The line is too rough below 10 kPa.
        return (saturation(T) > np.maximum(1.25 * P, 1e4)) & (P != ATMOSPHERE)

    return lambda *state: larger(saturation(*state), ATMOSPHERE), boils if len(components) == 1 else None


def tait_factor(P: Values, reference: Values, B: Values, C: Values) -> Values:
    """The density at P over that at the reference. Between 1 atm and a higher reference the liquid is saturated."""
    return 1 / volume.tait(larger(P, reference * (reference > ATMOSPHERE)), reference, B, C)


def _hbt(components: Sequence[Substance]) -> Compression:
    Tc, V_star, omega = ([c.constant(name).si for c in components] for name in ("Tc", "V_star", "omega_SRK"))
    if max(omega) > _LARGEST_OMEGA:
        raise NotApplicable(f"HBT's Tait form fails for an acentric factor above {_LARGEST_OMEGA}")
    reference, boils = reference_pressure(components)
    pure = components[0].constant("Pc").si if len(components) == 1 else None

    def factor(T: Values, P: Values, x: Fractions = (1.0,)) -> Values:
        mixed = volume.hbt_mixing(x, Tc, V_star, omega)
        Pc = pure or volume.hbt_critical_pressure(*mixed)
        return tait_factor(P, reference(T, x), *volume.hbt_tait_parameters(T, mixed[0], Pc, mixed[2]))

    return Compression(factor, "HBT's Tait form", (0.0, _HBT_P_MAX), uncertainty=0.4, boils=boils)


def _lucas(components: Sequence[Substance]) -> Compression:
    Tc, Pc, omega = ([c.constant(name).si for c in components] for name in ("Tc", "Pc", "omega"))
    if max(omega) > _LARGEST_OMEGA or min(Pc) < _SMALLEST_PC:
        raise NotApplicable("Lucas's correction fails for molecules this large")
    reference, boils = reference_pressure(components)

    def factor(T: Values, P: Values, x: Fractions = (1.0,)) -> Values:
        # Lucas's power has no value below the reference, where the effect is under 0.2 %.
        excess = larger(P - reference(T, x), 0.0) / average(x, Pc)
        return viscosity.lucas(T / average(x, Tc), excess, average(x, omega))

    if any(c.smiles == "O" for c in components):
        # Water's viscosity hardly moves, and below 306 K even falls.
        return Compression(factor, "Lucas's correction overstates the effect on water", (0.0, 1e7), 1e9, 1.0, boils)
    return Compression(factor, "Lucas's correction", uncertainty=0.5, boils=boils)


def _through_rule(rule: Callable[..., Values], curve: Curve) -> Compression:
    """Compress each pure liquid, then mix."""
    each = [pure.compression for pure in curve.pures]

    def factor(T: Values, P: Values, x: Fractions) -> Values:
        values = [pure.curve.function(T) for pure in curve.pures]
        compressed = [value * c.factor(T, P) for value, c in zip(values, each, strict=True)]
        return rule(T, x, compressed) / rule(T, x, values)

    tightest = min(each, key=lambda c: (c.P_limit, c.P_range[1]))
    spread = max(0.15, *(c.uncertainty for c in each))
    return Compression(factor, tightest.note, (0.0, min(c.P_range[1] for c in each)), tightest.P_limit, spread)
