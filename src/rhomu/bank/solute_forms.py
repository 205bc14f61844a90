"""What the effect of a solute is, for each property that solutes have one on."""

from dataclasses import dataclass
from typing import ClassVar

from rhomu.core.scales import DoubleLogarithmic
from rhomu.equations import solutions
from rhomu.equations.arrays import Values
from rhomu.equations.constants import LITRES_PER_M3


@dataclass(frozen=True)
class SoluteForm:
    """How solutes' effects make a solution's value."""

    # Standard uncertainties of an effect. Each is a judgement, not calibrated.
    unmeasured: ClassVar[float]  # of a solute that is taken as a typical salt
    beyond_data: ClassVar[float]  # for each unit of mass fraction beyond the strongest that was measured
    other_solvent: ClassVar[float]  # where none of the solvent is water
    other_solutes: ClassVar[float]  # for each unit of mass fraction of solutes beside the main one
    under_pressure: ClassVar[float]  # as a share of a typical liquid's effect of pressure

    def value(self, of_solvent: Values, dissolved: Values, effects: Values) -> Values:
        """The solution's value. `dissolved` is Σ w, and `effects` the sum of w times each effect."""
        raise NotImplementedError

    def effect(self, solution: Values, of_solvent: Values, w: Values) -> Values:
        """That of one solute, from its solution's value."""
        raise NotImplementedError

    def sensitivity(self, value: Values) -> Values:
        """The size of d ln(value) over d(effects)."""
        raise NotImplementedError

    def stiffening(self, dissolved: Values) -> Values:
        """The share by which pressure acts less on the solution than on its solvent."""
        return 0.0


class ApparentVolume(SoluteForm):
    """In L/kg."""

    unmeasured = 0.15
    beyond_data = 0.15
    other_solvent = 0.08
    other_solutes = 0.03
    under_pressure = 0.15

    def value(self, of_solvent: Values, dissolved: Values, effects: Values) -> Values:
        return solutions.density(of_solvent, dissolved, effects)

    def effect(self, solution: Values, of_solvent: Values, w: Values) -> Values:
        return solutions.apparent_volume(solution, of_solvent, w)

    def sensitivity(self, value: Values) -> Values:
        return value / LITRES_PER_M3

    def stiffening(self, dissolved: Values) -> Values:
        return solutions.stiffening(dissolved)


class RiseOfLogLog(SoluteForm):
    """Of ln ln(η/η∞)."""

    unmeasured = 0.6
    beyond_data = 1.2
    other_solvent = 0.5
    other_solutes = 0.3
    under_pressure = 0.4

    def value(self, of_solvent: Values, dissolved: Values, effects: Values) -> Values:
        return solutions.viscosity(of_solvent, effects)

    def effect(self, solution: Values, of_solvent: Values, w: Values) -> Values:
        return solutions.viscosity_rise(solution, of_solvent, w)

    def sensitivity(self, value: Values) -> Values:
        return DoubleLogarithmic().slope(value)
