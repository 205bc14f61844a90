"""A straight line in temperature."""

from functools import cache, partial

from rhomu.chemistry import names
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core import bundled
from rhomu.core.citations import NOUREDDINI, NOUREDDINI_DOI
from rhomu.core.curve import Curve
from rhomu.core.models import Equation
from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations.volume import linear_density
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.liquids.compression import best_compression
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import Model, Parameter, linear_start
from rhomu.method_bases.parametric import Parametric


@cache
def _rows() -> dict[Identity, bundled.Row]:
    return {names.identify(row["liquid"]): row for row in bundled.rows("noureddini-linear")}


@register
class Linear(Parametric):
    name = "linear"
    properties = ("density",)
    applies_to = ("component", "mixture")
    rank = 30
    niche = True
    equation = "ρ = c + m t, with t in °C"
    validity = "seven oils and eight acids, from the melting point or 23.9 °C to 110 °C"
    citation = NOUREDDINI
    kinds = {"c": "density", "m": "density_slope"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        return Model(
            (Parameter("c", "density"), Parameter("m", "density_slope")),
            lambda p, T, x: linear_density(T, p["c"], p["m"]),
            lambda T, x, y, held: dict(zip("cm", linear_start([1.0, T - 273.15], y)[0], strict=True)),
        )

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        if not isinstance(liquid, Component) or not (row := _rows().get(liquid.identity)):
            raise NotApplicable("Noureddini et al. did not measure it")
        c, m = row.si("c", "density"), row.si("m", "density_slope")
        return Curve(
            Equation(linear_density, (c, m)),
            (row.si("T_min", "temperature"), row.si("T_max", "temperature")),
            f"{NOUREDDINI}, Tables 5 and 6",
            (0.0, hottest_liquid(liquid)),
            fitted_to=frozenset([NOUREDDINI_DOI]),
            compression=partial(best_compression, liquid, property),
        )
