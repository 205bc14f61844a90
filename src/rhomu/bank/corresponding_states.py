"""The effect of pressure by corresponding states: HBT's Tait form, and Lucas's correction.

A curve holds at 1 atm, or at the vapour pressure where that is higher. That is its reference pressure.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from rhomu.chemistry.substance import Substance
from rhomu.core.correlation import AMBIENT_PRESSURES
from rhomu.core.curve import MOST_P_LEFT_OUT, Compression
from rhomu.core.properties import Property
from rhomu.equations import critical, viscosity, volume
from rhomu.equations.arrays import Fractions, Values, average, larger
from rhomu.equations.constants import ATMOSPHERE
from rhomu.equations.modulus_curve import pressure_above_reference
from rhomu.errors import NotApplicable

_HBT_P_MAX = 6.9e7  # Pa
_PURE = (1.0,)
# The rest are judgements, not calibrated.
# Beyond these, both forms give large molecules far too little or far too much.
_LARGEST_OMEGA = 1.3
_SMALLEST_PC = 1e6
# The reduced temperature above which neither is of use to a solver.
_RUNS_AWAY = 0.93
# Standard uncertainties, as shares of the effect of pressure.
_UNCERTAINTY_OF_HBT = 0.4
_UNCERTAINTY_OF_LUCAS = 0.5
_UNCERTAINTY_OF_LUCAS_FOR_WATER = 1.0


def general_compression(components: Sequence[Substance], property: Property) -> Compression:
    """By the property's general model, or left out where that does not apply."""
    model = property.pressure.general_model
    if model is None:
        return left_out("the effect of pressure is left out, since no model of it is known")
    try:
        return model(components)
    except NotApplicable as error:
        return left_out(f"the effect of pressure is left out, since {error.reason}")


def _no_effect(T: Values, P: Values, *x: Fractions) -> Values:
    return 1.0 + 0.0 * P


def left_out(note: str) -> Compression:
    """No effect of pressure at all.

    Parameters
    ----------
    note
        Why, for messages.

    Returns
    -------
    Compression
        It warns above ambient pressure, and refuses above 1 MPa.
    """
    return Compression(_no_effect, note, P_range=(0.0, max(AMBIENT_PRESSURES)), P_limit=MOST_P_LEFT_OUT)


def _constants(components: Sequence[Substance], name: str) -> tuple[float, ...]:
    return tuple(component.constant(name).si for component in components)


@dataclass(frozen=True)
class BubblePressure:
    """By Raoult's law, and at least 1 atm. Each constant has an entry for each component."""

    Tc: tuple[float, ...]
    Pc: tuple[float, ...]
    omega: tuple[float, ...]

    @classmethod
    def of(cls, components: Sequence[Substance]) -> "BubblePressure":
        return cls(_constants(components, "Tc"), _constants(components, "Pc"), _constants(components, "omega"))

    def __call__(self, T: Values, x: Fractions = _PURE) -> Values:
        pressures = [critical.vapour_pressure(T, *each) for each in zip(self.Tc, self.Pc, self.omega, strict=True)]
        return larger(average(x, pressures), ATMOSPHERE)


@dataclass(frozen=True)
class HbtFactor:
    """The density at P over that at the reference pressure, by Tait's equation with HBT's parameters."""

    V_star: tuple[float, ...]
    omega_SRK: tuple[float, ...]
    reference: BubblePressure  # it holds the critical constants

    def __call__(self, T: Values, P: Values, x: Fractions = _PURE) -> Values:
        Tc, V_star, omega = volume.hbt_mixing(x, self.reference.Tc, self.V_star, self.omega_SRK)
        Pc: Values = self.reference.Pc[0]
        if len(self.V_star) > 1:
            Pc = volume.hbt_critical_pressure(Tc, V_star, omega)
        B, C = volume.hbt_tait_parameters(T, Tc, Pc, omega)
        lowest = self.reference(T, x)
        return 1 / volume.tait(lowest + pressure_above_reference(P, lowest), lowest, B, C)


@dataclass(frozen=True)
class LucasFactor:
    """The viscosity at P over that at the reference pressure, with the mole averages of the constants."""

    reference: BubblePressure  # it holds the critical constants

    def __call__(self, T: Values, P: Values, x: Fractions = _PURE) -> Values:
        constants = self.reference
        # Lucas's power has no value below the reference, where the effect is under 0.2 %.
        excess = larger(P - self.reference(T, x), 0.0) / average(x, constants.Pc)
        return viscosity.lucas(T / average(x, constants.Tc), excess, average(x, constants.omega))


def by_hbt(components: Sequence[Substance]) -> Compression:
    """A general model of the effect of pressure on the density."""
    _constants(components, "Tc")  # where several are lacking, this is the one to name
    V_star = _constants(components, "V_star")
    omega = _constants(components, "omega_SRK")
    if max(omega) > _LARGEST_OMEGA:
        raise NotApplicable(f"HBT's Tait form fails for an acentric factor above {_LARGEST_OMEGA}")
    factor = HbtFactor(V_star, omega, BubblePressure.of(components))
    return Compression(
        factor,
        "HBT's Tait form",
        P_range=(0.0, _HBT_P_MAX),
        uncertainty=_UNCERTAINTY_OF_HBT,
        runs_away=_RUNS_AWAY,
        reference=factor.reference,
    )


def by_lucas(components: Sequence[Substance]) -> Compression:
    """A general model of the effect of pressure on the viscosity."""
    constants = BubblePressure.of(components)
    if max(constants.omega) > _LARGEST_OMEGA or min(constants.Pc) < _SMALLEST_PC:
        raise NotApplicable("Lucas's correction fails for molecules this large")
    factor = LucasFactor(constants)
    if any(component.smiles == "O" for component in components):
        # Water's viscosity hardly moves, and below 306 K even falls.
        note = "Lucas's correction overstates the effect on water"
        return Compression(
            factor,
            note,
            P_range=(0.0, 1e7),
            P_limit=1e9,
            uncertainty=_UNCERTAINTY_OF_LUCAS_FOR_WATER,
            runs_away=_RUNS_AWAY,
        )
    return Compression(factor, "Lucas's correction", uncertainty=_UNCERTAINTY_OF_LUCAS, runs_away=_RUNS_AWAY)
