"""McAllister's three-body model for the kinematic viscosity of a binary."""

from rhomu.core.properties import Property
from rhomu.core.registry import register
from rhomu.equations import viscosity
from rhomu.equations.arrays import Array, Fractions, Values, average, exp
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
    kinds = dict.fromkeys(("nu12", "nu21"), "kinematic_viscosity") | dict.fromkeys(("B12", "B21"), "temperature_scale")
    kinds |= {"T_ref": "temperature"}

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        if len(components) != 2:
            raise NotApplicable("it is for binaries")
        M, volume = (components[0].M, components[1].M), self.volume_function(components)
        densities, viscosities = (self.pure_functions(components, name) for name in self.needs_pure)
        middle = sum(self.origin.T_range) / 2 if self.origin else 0.0

        def pure(T: Values) -> tuple[Values, Values]:
            return viscosities[0](T) / densities[0](T), viscosities[1](T) / densities[1](T)

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            nu, nu12, nu21 = pure(T), p["nu12"] + 0.0 * T, p["nu21"] + 0.0 * T
            if T_ref := p["T_ref"]:
                first, second = (now / then for now, then in zip(nu, pure(T_ref), strict=True))
                nu12 = nu12 * (first**2 * second) ** (1 / 3) * exp(p["B12"] * (1 / T - 1 / T_ref))
                nu21 = nu21 * (first * second**2) ** (1 / 3) * exp(p["B21"] * (1 / T - 1 / T_ref))
            return viscosity.mcallister(x[0], nu, M, nu12, nu21) * average(x, M) / volume(T, x)

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            first, second = map(float, pure(float(T.mean())))
            return {"nu12": (first**2 * second) ** (1 / 3), "nu21": (first * second**2) ** (1 / 3), "B12": 0, "B21": 0}

        isothermal = bool(self.origin and self.origin.isothermal)
        parameters = (
            *(Parameter(name, "kinematic_viscosity", positive=True) for name in ("nu12", "nu21")),
            *(Parameter(name, "temperature_scale", float, isothermal) for name in ("B12", "B21")),
            Parameter("T_ref", "temperature", lambda: middle, held=True),
        )
        return Model(parameters, function, start)
