"""Finding a liquid in Rodríguez and Galán's tables of triglyceride + alcohol, and reading their rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core import bundled
from rhomu.core.citations import RODRIGUEZ_VISCOSITY
from rhomu.core.curve import Curve
from rhomu.equations.arrays import Fractions, Values, average
from rhomu.equations.volume import rodriguez_galan
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import between_rows

T_RANGE = (278.0, 313.0)


@dataclass(frozen=True)
class PaperSystem:
    """One of the papers' five binaries."""

    triglyceride: Component
    alcohol: Component
    density_row: bundled.Row

    @cached_property
    def coefficients(self) -> tuple[float, float, float]:
        """a, b and c of the density."""
        row = self.density_row
        return row.si("a", "molar_mass"), float(row["b"]), float(row["c"])

    @cached_property
    def rows(self) -> list[bundled.Row]:
        """The parameters of the viscosity, with a row for each composition."""
        names = itemgetter("triglyceride", "alcohol")
        return [row for row in bundled.rows("rodriguez-galan-viscosity") if names(row) == names(self.density_row)]

    def volume(self, T: Values, x: float) -> Values:
        """Eq. 1's pure ends, mixed ideally. Eq. 1 itself is up to 1 % off in between, which free volume magnifies."""
        masses = self.triglyceride.M, self.alcohol.M
        return average((x, 1 - x), [M / rodriguez_galan(T, M, *self.coefficients) for M in masses])


@dataclass(frozen=True)
class OfVolume:
    """An equation of the molar volume, for one row of the paper."""

    equation: Callable[..., Values]
    coefficients: tuple[float, ...]
    system: PaperSystem
    x: float  # of the triglyceride

    def __call__(self, T: Values) -> Values:
        return self.equation(self.system.volume(T, self.x), *self.coefficients)


class OfTemperatureAndVolume(OfVolume):
    """The same, for an equation that takes T too."""

    def __call__(self, T: Values) -> Values:
        return self.equation(T, self.system.volume(T, self.x), *self.coefficients)


@dataclass(frozen=True)
class BetweenRows:
    """The viscosity at any composition, from a function of T for each row of the paper."""

    is_triglyceride: tuple[float, ...]  # 1 or 0, for each component
    nodes: tuple[float, ...]  # the triglyceride's mole fraction in each row
    rows: tuple[Callable[[Values], Values], ...]

    def __call__(self, T: Values, x: Fractions = (1.0,)) -> Values:
        def at_row(index: int) -> Values:
            return self.rows[index](T)

        return between_rows(average(x, self.is_triglyceride), self.nodes, at_row)


@bundled.cached
def systems() -> list[PaperSystem]:
    """All five."""
    rows = bundled.rows("rodriguez-galan-density")
    return [PaperSystem(Component(row["triglyceride"]), Component(row["alcohol"]), row) for row in rows]


def find_system(liquid: AnyLiquid) -> tuple[PaperSystem, tuple[float, ...]]:
    """The liquid's system, and for each component 1 if it is the triglyceride, or else 0.

    A pure liquid is the end of the first system that holds it.
    """
    identities = [c.identity for c in liquid.components]
    for system in systems():
        if set(identities) <= {system.triglyceride.identity, system.alcohol.identity}:
            return system, tuple(float(identity == system.triglyceride.identity) for identity in identities)
    raise NotApplicable("it is not among Rodríguez and Galán's triglycerides and alcohols")


def tabulated_curve(
    liquid: AnyLiquid,
    of_row: Callable[[PaperSystem, int], Callable[[Values], Values]],
    table: str,
    T_range: tuple[float, float] = T_RANGE,
) -> Curve:
    """A liquid's viscosity from one of the paper's tables. `of_row` gives the function of T for one of its rows."""
    system, is_triglyceride = find_system(liquid)
    nodes = tuple(float(row["x"]) for row in system.rows)
    function = BetweenRows(is_triglyceride, nodes, tuple(of_row(system, index) for index in range(len(nodes))))
    limits = (0.0, max(map(hottest_liquid, liquid.components)))
    return Curve(
        function, T_range, f"{RODRIGUEZ_VISCOSITY}, {table}", limits, fitted_to=frozenset([RODRIGUEZ_VISCOSITY])
    )
