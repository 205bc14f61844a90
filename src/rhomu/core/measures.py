"""The ways in which people state a property: its units, its headings in tables, and how it is printed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rhomu.equations.arrays import Span, Values


class Printed(NamedTuple):
    """How a quantity stands in a paper's table."""

    name: str
    symbol: str
    unit: str
    factor: float  # from SI


@dataclass(frozen=True, kw_only=True)
class Wording:
    """How the heading of a column names a measure. Both are regular expressions, and case is ignored."""

    words: str  # these may stand anywhere in it
    symbols: str  # these must start it
    unit_may_show: tuple[str, ...] = ()  # other measures that the column holds instead, if its unit is theirs
    is_last_resort: bool = False  # True: its words and symbols are common, so every other heading is tried first


@dataclass(frozen=True, kw_only=True)
class Measure:
    """A property, or another quantity that says the same, as a molar volume says what a density does."""

    name: str
    si_unit: str = ""  # as pint spells it. A ratio, like a specific gravity, has none
    example: str = ""  # a value as a user would type it
    usual: Span = (0.0, math.inf)  # in SI. A measurement outside these is more likely a slip of unit
    heading: Wording | None = None
    thermoml: str = ""  # its name in the ThermoML schema
    printed: Printed | None = None
    axis_unit: str = ""  # `printed.unit` as a figure's axis has it
    excess: Printed | None = None  # by default, its deviation in the same unit
    excess_axis_unit: str = ""
    # The property is the measure to this power, times the molar mass if the measure is molar.
    power: int = 1
    is_molar: bool = False
    is_per_density: bool = False  # True: it is the property over the density, and its measurements are kept as they are

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def example_unit(self) -> str:
        return self.example.partition(" ")[2]

    @property
    def as_printed(self) -> Printed:
        return self.printed or Printed(self.label, self.label, self.si_unit, 1.0)

    @property
    def excess_as_printed(self) -> Printed:
        own = self.as_printed
        return self.excess or Printed(f"{self.label} deviation", f"Δ{own.symbol}", own.unit, own.factor)

    def from_property(self, value: Values, M: Callable[[], Values], density: Callable[[], Values]) -> Values:
        """In SI. The molar mass and the density are asked for only if they are needed."""
        if self.is_per_density:
            return value / density()
        mass = M() if self.is_molar else 1.0
        return value / mass if self.power == 1 else mass / value

    def to_property(self, value: Values, M: Callable[[], Values], density: Callable[[], Values]) -> Values:
        """The inverse of from_property."""
        if self.is_per_density:
            return value * density()
        return (M() if self.is_molar else 1.0) * value**self.power
