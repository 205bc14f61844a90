"""McAllister's three-body model for the kinematic viscosity of a binary."""

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values, average, exp
from rhomu.equations.constants import BINARY
from rhomu.errors import NotApplicable
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric


@register
class McAllister(Parametric):
    """With T_ref, nu12 and nu21 hold there, follow the pure liquids away from it, and B12 and B21 adjust that."""

    name = "mcallister"
    properties = ("viscosity",)
    applies_to = ("mixture",)
    equation = "ln(ν M) = x1³ ln(ν1 M1) + 3 x1² x2 ln(nu12 M12) + 3 x1 x2² ln(nu21 M21) + x2³ ln(ν2 M2)"
    validity = "that of your parameters; binaries"
    citation = "McAllister's three-body model, with parameters that you give or fit"
    knows_composition = True
    needs_pure = ("density", "viscosity")
    kinds = {
        "nu12": "kinematic_viscosity",
        "nu21": "kinematic_viscosity",
        "B12": "temperature_scale",
        "B21": "temperature_scale",
        "T_ref": "temperature",
    }

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        if len(components) != BINARY:
            raise NotApplicable("it is for binaries")
        first, second = components
        M = (first.M, second.M)
        volume = self.volume_function(components)
        density1, density2 = self.pure_functions(components, "density")
        viscosity1, viscosity2 = self.pure_functions(components, "viscosity")

        def of_pures(T: Values) -> tuple[Values, Values]:
            return viscosity1(T) / density1(T), viscosity2(T) / density2(T)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            nu1, nu2 = of_pures(T)
            nu12 = p["nu12"] + 0.0 * T
            nu21 = p["nu21"] + 0.0 * T
            T_ref = p["T_ref"]
            if T_ref:
                nu1_there, nu2_there = of_pures(T_ref)
                change12, change21 = _weighted_means(nu1 / nu1_there, nu2 / nu2_there)
                nu12 = nu12 * change12 * exp(p["B12"] * (1 / T - 1 / T_ref))
                nu21 = nu21 * change21 * exp(p["B21"] * (1 / T - 1 / T_ref))
            kinematic = viscosity.mcallister(x[0], (nu1, nu2), M, nu12, nu21)
            return kinematic * average(x, M) / volume(T, x)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            nu12, nu21 = _weighted_means(*of_pures(float(T.mean())))
            return {"nu12": float(nu12), "nu21": float(nu21), "B12": 0.0, "B21": 0.0}

        is_isotherm = bool(self.origin and self.origin.isothermal)
        if self.origin:
            middle_of_data = sum(self.origin.T_range) / 2
        else:
            middle_of_data = 0.0
        parameters = (
            Parameter("nu12", "kinematic_viscosity", positive=True),
            Parameter("nu21", "kinematic_viscosity", positive=True),
            Parameter("B12", "temperature_scale", usual=0.0, held=is_isotherm),
            Parameter("B21", "temperature_scale", usual=0.0, held=is_isotherm),
            Parameter("T_ref", "temperature", usual=middle_of_data, held=True),
        )
        return Model(parameters, function, start)


def _weighted_means(first: Values, second: Values) -> tuple[Values, Values]:
    """The geometric means for three molecules: two of the first and one of the second, and the reverse."""
    return (first**2 * second) ** (1 / 3), (first * second**2) ** (1 / 3)
