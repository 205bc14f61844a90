"""A property's own ideal mixture, such as volumes that add."""

from collections.abc import Sequence
from dataclasses import dataclass

from rhomu.core.curve import Curve
from rhomu.core.ideal_mixing import IdealMixing, LogarithmsAdd
from rhomu.core.properties import EveryProperty, Property
from rhomu.core.registry import register
from rhomu.equations.arrays import Fractions, Values
from rhomu.liquids.mixture import Mixture
from rhomu.method_bases.rules import MixingRule, mixed_curve


@dataclass(frozen=True)
class IdealRule:
    mixing: IdealMixing
    M: tuple[float, ...]

    def __call__(self, T: Values, x: Fractions, values: Sequence[Values]) -> Values:
        return self.mixing.mixed(x, self.M, values)


@register
class Ideal(MixingRule):
    name = "ideal"
    # Where logarithms add, the method is "logarithmic".
    properties = EveryProperty(lambda each: not isinstance(each.ideal_mixing, LogarithmsAdd))
    rank = 50
    equation = "V = Σ x V"
    citation = "the ideal mixture"

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        mixing = property.ideal_mixing
        M = tuple(component.M for component in liquid.components if mixing.needs_molar_mass)
        return mixed_curve(IdealRule(mixing, M), liquid.components, self.pures(liquid, property), "ideal mixing")
