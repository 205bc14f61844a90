"""Redlich and Kister's series for the excess volume or the excess of ln η, and Grunberg and Nissan's one term of it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import ClassVar

import numpy as np

from rhomu.core.properties import PROPERTIES, EveryProperty, Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations import mixing
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.equations.constants import BINARY, ROOM_T
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter, starting_at_zero
from rhomu.method_bases.parametric import Parametric

USUAL_TERMS = 3
_MOST_TERMS = 8


@register
@dataclass(frozen=True)
class RedlichKister(Parametric):
    """A0, A1, … hold at 298.15 K, and dA0, dA1, … are their slopes. Beyond a binary, A0_12 is that of a pair."""

    name = "redlich-kister"
    properties: ClassVar[Sequence[str]] = EveryProperty()
    applies_to = ("mixture",)
    equation = "V - Σ x V, or ln η - Σ x ln η, = x1 x2 Σ [Ak + dAk (T - 298.15 K)] (x1 - x2)^k, summed over pairs"
    validity = "that of your parameters"
    citation = "Redlich and Kister's series, with parameters that you give or fit"
    knows_composition = True
    needs_pure = ("",)
    kinds = {"A0, A1, ...": "", "dA0, dA1, ...": "", "terms": ""}
    coefficient_pattern: ClassVar[str] = r"A\d"

    terms: int = 0  # by default three, or as many as a fit's data can bear

    def suited_to(self, x: Array) -> Parametric:
        if self.terms:
            return self
        pairs = math.comb(len(x), 2)
        _, compositions = np.unique(x.round(4), axis=1).shape
        bearable = (compositions - 1) // pairs
        return replace(self, terms=int(np.clip(bearable, 1, USUAL_TERMS)))

    def labels(self) -> list[str]:
        """The names of one pair's coefficients."""
        return [f"A{k}" for k in range(self.terms or USUAL_TERMS)]

    def names_by_pair(self, count: int) -> dict[tuple[int, int], list[str]]:
        """By the places of each pair's components: the names of its coefficients."""
        names = {}
        for i, j in combinations(range(count), 2):
            suffix = f"_{i + 1}{j + 1}" if count > BINARY else ""
            names[i, j] = [label + suffix for label in self.labels()]
        return names

    def kind_of(self, name: str, property: str) -> str | None:
        found = re.fullmatch(rf"(?P<slope>d?){self.coefficient_pattern}(_\d+)?", name)
        if not found:
            return None
        of_excess, of_slope = PROPERTIES[property or self.properties[0]].excess_kinds
        if found["slope"]:
            return of_slope
        return of_excess

    def configured(self, **options: object) -> PropertyMethod:
        terms = options.pop("terms", self.terms)
        if type(terms) is not int or not 0 <= terms <= _MOST_TERMS:
            raise RhomuError(f"terms is a whole number from 1 to {_MOST_TERMS}, not {quoted(terms)}.")
        coefficients = filter(None, (re.match(r"d?[AJ](?P<power>\d)", name) for name in options))
        needed = max((int(coefficient["power"]) + 1 for coefficient in coefficients), default=0)
        if terms or needed > USUAL_TERMS:
            terms = max(terms, needed)
        property = self.property
        if options and not property:
            property = self.property_by_unit(*next(iter(options.items())))
        return Parametric.configured(replace(self, terms=terms, property=property), **options)

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        pures = self.pure_functions(components, property)
        M = [component.M for component in components if property.ideal_mixing.needs_molar_mass]
        pairs = self.names_by_pair(len(components))
        all_names = [name for names in pairs.values() for name in names]
        of_excess, of_slope = property.excess_kinds
        is_isotherm = bool(self.origin and self.origin.isothermal)
        parameters = [Parameter(name, of_excess, usual=0.0) for name in all_names]
        parameters += [Parameter("d" + name, of_slope, usual=0.0, held=is_isotherm) for name in all_names]

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            excess: Values = 0.0
            for (i, j), names in pairs.items():
                coefficients = [p[name] + p["d" + name] * (T - ROOM_T) for name in names]
                excess = excess + mixing.redlich_kister(x[i], x[j], coefficients)
            return property.mixed(x, M, [pure(T) for pure in pures], excess)

        return Model(tuple(parameters), function, starting_at_zero(parameters))


@register
class GrunbergNissan(RedlichKister):
    name = "grunberg-nissan"
    properties = ("viscosity",)
    equation = "ln η = Σ x ln η + x1 x2 [G + dG (T - 298.15 K)], summed over pairs"
    citation = "Grunberg and Nissan's rule, with parameters that you give or fit"
    kinds = {"G": "number", "dG": "per_kelvin"}
    coefficient_pattern = "G"

    def labels(self) -> list[str]:
        return ["G"]
