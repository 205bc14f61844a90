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
    """The rule with one mixture's molar masses, where it needs them."""

    mixing: IdealMixing
    M: tuple[float, ...]

    def __call__(self, T: Values, x: Fractions, values: Sequence[Values]) -> Values:
        return self.mixing.mixed(x, self.M, values)


def _adds_no_logarithms(property: Property) -> bool:
    """Where logarithms add, the method is "logarithmic"."""
    return not isinstance(property.ideal_mixing, LogarithmsAdd)


@register
class Ideal(MixingRule):
    name = "ideal"
    properties = EveryProperty(_adds_no_logarithms)
    rank = 50
    equation = "V = Σ x V"
    citation = "the ideal mixture"

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        mixing = property.ideal_mixing
        M = tuple(component.M for component in liquid.components if mixing.needs_molar_mass)
        return mixed_curve(IdealRule(mixing, M), liquid.components, self.pures(liquid, property), "ideal mixing")
