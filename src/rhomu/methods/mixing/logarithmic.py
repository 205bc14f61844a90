"""Logarithms of viscosities that add, weighted by mole, mass or volume."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rhomu.core.curve import Curve, Function
from rhomu.core.ideal_mixing import LogarithmsAdd
from rhomu.core.properties import EveryProperty, Property
from rhomu.core.registry import register
from rhomu.equations.arrays import Fractions, Values, reweighted
from rhomu.equations.mixing import logarithmic
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.mixture import BASES, Mixture
from rhomu.method_bases.rules import MixingRule, mixed_curve


@dataclass(frozen=True)
class LogarithmicRule:
    """By mole. With molar masses it is by mass, and with densities too it is by volume."""

    M: tuple[float, ...] = ()
    densities: tuple[Function, ...] = ()

    def __call__(self, T: Values, x: Fractions, values: Sequence[Values]) -> Values:
        if self.densities:
            x = reweighted(x, [mass / density(T) for mass, density in zip(self.M, self.densities, strict=True)])
        elif self.M:
            x = reweighted(x, self.M)
        return logarithmic(x, values)


def _adds_logarithms(property: Property) -> bool:
    return isinstance(property.ideal_mixing, LogarithmsAdd)


@register
@dataclass(frozen=True)
class Logarithmic(MixingRule):
    name = "logarithmic"
    properties = EveryProperty(_adds_logarithms)
    rank = 50
    equation = "ln η = Σ x ln η"
    citation = "Arrhenius's rule"

    basis: str = "mole"

    def __post_init__(self) -> None:
        if self.basis not in BASES:
            raise RhomuError(f'basis is "mole", "mass" or "volume", not {quoted(self.basis)}.')

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        rule = LogarithmicRule()
        if self.basis != "mole":
            rule = LogarithmicRule(M=tuple(component.M for component in liquid.components))
        if self.basis == "volume":
            densities = tuple(component.correlation("density").curve.function for component in liquid.components)
            rule = replace(rule, densities=densities)
        return mixed_curve(rule, liquid.components, self.pures(liquid, property), f"logarithmic mixing by {self.basis}")


@register
@dataclass(frozen=True)
class LogarithmicByMass(Logarithmic):
    name = "logarithmic-mass"
    rank = 51
    equation = "ln η = Σ w ln η"

    basis: str = "mass"


@register
@dataclass(frozen=True)
class LogarithmicByVolume(Logarithmic):
    name = "logarithmic-volume"
    rank = 52
    equation = "ln η = Σ φ ln η"

    basis: str = "volume"
