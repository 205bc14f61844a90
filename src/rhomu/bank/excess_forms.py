"""How the pure liquids' values and the pairs' excess make a mixture's value, and what a dissolved gas does to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from rhomu.core.curve import StateFunction
from rhomu.equations import curves, mixing
from rhomu.equations.arrays import Fractions, Values, average, exp, larger, log, smaller

# ln ln(η/η∞) runs away near η∞, so a viscosity counts as at least this on that scale. A judgement.
_THINNEST = 1.25 * curves.VISCOSITY_FLOOR


class GasParameters(NamedTuple):
    """Those of corresponding states, fitted by data/build/mixtures/fit_compressed_pairs.py."""

    size_power: float  # of a component's size, in the weights of the mixture's critical temperature
    weakening_by_Tc: float  # how far unlike molecules lower that temperature
    weakening_by_size: float
    volume_by_Tc: float  # the excess volume of unlike molecules
    volume_by_size: float
    pressure_power: float  # of a component's temperature over the mixture's, in its pressure


class PairUncertainties(NamedTuple):
    """The relative standard uncertainty of a pair at equal fractions. Each is a judgement, not calibrated."""

    by_pressure: float
    by_critical_point: float


class GasInNetwork(NamedTuple):
    """A gas, and a solvent that hydrogen bonds hold together, by their places."""

    gas: int
    solvent: int


@dataclass(frozen=True)
class ExcessForm:
    """Which function of a property the pairs' excess is added to."""

    usual: ClassVar[float]  # the size of a typical first term. Terms are predicted as asinh(term/usual)
    follows_volume: ClassVar[bool]  # it fades under pressure, and pairs that were measured so have further terms
    follows_bonds: ClassVar[bool]  # hydrogen bonds decide it in eutectic solvents, and for a gas in water

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        """A mixture's value, from mole fractions, size-weighted fractions and the pairs' excess."""
        raise NotImplementedError

    def mixed_near_gases(
        self,
        x: Fractions,
        phi: Fractions,
        M: Sequence[float],
        values: Sequence[Values],
        excess: Values,
        networks: Sequence[GasInNetwork],
    ) -> Values:
        """The same, where a component may be near its critical point."""
        return self.mixed(x, phi, M, values, excess)

    def between(self, value: Values, ideal: Values) -> Values:
        """The excess that makes `value` of the mixture without one."""
        raise NotImplementedError

    def corresponding(
        self, pure: StateFunction, own_T: Values, coldest: float, T: Values, P: Values | None, gas: GasParameters
    ) -> Values:
        """A pure liquid's value in the state that corresponds to the mixture's. Its own range starts at `coldest`."""
        raise NotImplementedError

    def uncertainties(
        self, *, is_polar_gas: bool, is_in_network: bool, is_measured_under_pressure: bool
    ) -> PairUncertainties:
        """What pressure and a critical point add to a pair's uncertainty."""
        raise NotImplementedError


def not_frozen(own_T: Values, coldest: float, T: Values) -> Values:
    """A gas is taken no colder than its range reaches, unless the mixture itself is."""
    return larger(own_T, smaller(T, coldest))


class ExcessOfLogVolume(ExcessForm):
    """For the density: ln V = ln Σ x V + excess."""

    usual = 0.02
    follows_volume = True
    follows_bonds = False

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        return mixing.density_with_excess(x, M, values, excess)

    def between(self, value: Values, ideal: Values) -> Values:
        return log(ideal / value)

    def corresponding(
        self, pure: StateFunction, own_T: Values, coldest: float, T: Values, P: Values | None, gas: GasParameters
    ) -> Values:
        if P is None:
            return pure(own_T, None)
        return pure(own_T, P * (own_T / T) ** gas.pressure_power)

    def uncertainties(
        self, *, is_polar_gas: bool, is_in_network: bool, is_measured_under_pressure: bool
    ) -> PairUncertainties:
        """Corresponding states suit hydrocarbons, and polar molecules less well."""
        if is_measured_under_pressure and is_polar_gas:
            return PairUncertainties(by_pressure=4e-4, by_critical_point=4e-3)
        if is_measured_under_pressure:
            return PairUncertainties(by_pressure=4e-4, by_critical_point=2e-3)
        if is_polar_gas:
            return PairUncertainties(by_pressure=1e-3, by_critical_point=5.25e-2)
        return PairUncertainties(by_pressure=1e-3, by_critical_point=2.25e-2)


class ExcessOfLogLog(ExcessForm):
    """For the viscosity: ln ln(η/η∞) = Σ φ ln ln(η/η∞) + excess."""

    usual = 0.3
    follows_volume = False
    follows_bonds = True

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        return mixing.viscosity_with_excess(phi, values, excess)

    def between(self, value: Values, ideal: Values) -> Values:
        return curves.log_log(value) - curves.log_log(ideal)

    def mixed_near_gases(
        self,
        x: Fractions,
        phi: Fractions,
        M: Sequence[float],
        values: Sequence[Values],
        excess: Values,
        networks: Sequence[GasInNetwork],
    ) -> Values:
        """Hydrogen, and any liquid near its critical point, is too thin for ln ln η. What it lacks mixes by ln η."""
        held = [larger(viscosity, _THINNEST) for viscosity in values]
        lacking = [log(viscosity / floor) for viscosity, floor in zip(values, held, strict=True)]
        for gas, solvent in networks:
            # This makes up for the gas's own thinness, so that the first of it changes nothing.
            excess = excess + phi[gas] * phi[solvent] * (curves.log_log(held[solvent]) - curves.log_log(held[gas]))
        return self.mixed(x, phi, M, held, excess) * exp(average(phi, lacking))

    def corresponding(
        self, pure: StateFunction, own_T: Values, coldest: float, T: Values, P: Values | None, gas: GasParameters
    ) -> Values:
        """In corresponding states a viscosity goes as the root of T."""
        own_T = not_frozen(own_T, coldest, T)
        return pure(own_T, P) * (T / own_T) ** 0.5

    def uncertainties(
        self, *, is_polar_gas: bool, is_in_network: bool, is_measured_under_pressure: bool
    ) -> PairUncertainties:
        if is_in_network:
            # In water that is 3.5 % for each mol% of gas, so that twice it covers CO2 in doi:10.1021/je5009125.
            return PairUncertainties(by_pressure=0.05, by_critical_point=0.6)
        return PairUncertainties(by_pressure=0.05, by_critical_point=0.2)
