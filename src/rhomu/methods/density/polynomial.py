"""A polynomial in temperature, for the density or for the logarithm of the viscosity."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rhomu.core.properties import PROPERTIES, EveryProperty, Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations.arrays import Array, Fractions, Values, exp, polynomial
from rhomu.equations.constants import ROOM_T
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric
from rhomu.method_bases.starting_values import Regression

_MOST_TERMS = 7


@register
@dataclass(frozen=True)
class Polynomial(Parametric):
    """Its variable has no unit, so that every coefficient has that of the value."""

    name = "polynomial"
    properties = EveryProperty()
    applies_to = ("component", "mixture")
    equation = "ρ, or ln(η/mPa s), = a0 + a1 τ + a2 τ² + …, with τ = (T - 298.15 K)/100 K"
    validity = "that of your parameters"
    citation = "a polynomial, with parameters that you give or fit"
    kinds = {"a0, a1, ...": "", "terms": ""}

    terms: int = 3

    def kind_of(self, name: str, property: str) -> str | None:
        if not re.fullmatch(r"a\d(@.*)?", name):
            return None
        described = PROPERTIES[property or self.properties[0]]
        if described.spans_decades:
            return "number"
        return described

    def configured(self, **options: object) -> PropertyMethod:
        powers_given = [int(name[1]) for name in options if self.kind_of(name, "")]
        terms = options.pop("terms", max(powers_given, default=self.terms - 1) + 1)
        if type(terms) is not int or not 1 <= terms <= _MOST_TERMS:
            raise RhomuError(f"terms is a whole number from 1 to {_MOST_TERMS}, not {quoted(terms)}.")
        property = self.property
        if options and not property:
            property = self.property_by_unit("a0", next(iter(options.values())))
        return Parametric.configured(replace(self, terms=terms, property=property), **options)

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        names = [f"a{power}" for power in range(self.terms)]
        to_printed = property.measure.as_printed.factor  # a logarithm is that of the value in its printed unit

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            total = polynomial((T - ROOM_T) / 100, [p[name] for name in names])
            if property.spans_decades:
                return exp(total) / to_printed
            return total

        def start(T: Array, x: Fractions, y: Array, held: Numbers) -> Numbers:
            columns = [((T - ROOM_T) / 100) ** power for power in range(self.terms)]
            if property.spans_decades:
                target = np.log(to_printed * y)
            else:
                target = y
            return Regression(columns, target).named(names)

        parameters = tuple(Parameter(name, self.kind_of(name, property) or "", usual=0.0) for name in names)
        return Model(parameters, function, start)
