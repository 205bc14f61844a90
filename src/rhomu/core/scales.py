"""The scales on which properties are fitted, mixed and given an uncertainty."""

from dataclasses import dataclass
from typing import Protocol

from rhomu.equations import curves
from rhomu.equations.arrays import Values, log


class Scale(Protocol):
    """A transformation of a property's values."""

    def of(self, value: Values) -> Values:
        """The value on this scale, where both temperature and mixing act nearly linearly."""

    def slope(self, value: Values) -> Values:
        """d ln(value) over d(scale)."""


@dataclass(frozen=True)
class Logarithmic:
    """ln(value)."""

    def of(self, value: Values) -> Values:
        return log(value)

    def slope(self, value: Values) -> Values:
        return 1.0 + 0.0 * value


@dataclass(frozen=True)
class DoubleLogarithmic:
    """ln ln(η/η∞), for a viscosity."""

    def of(self, value: Values) -> Values:
        return curves.log_log(value)

    def slope(self, value: Values) -> Values:
        return log(value / curves.VISCOSITY_FLOOR)
