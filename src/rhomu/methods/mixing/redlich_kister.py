"""Redlich and Kister's series for the excess volume or the excess of ln η, and Grunberg and Nissan's one term of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import ClassVar

import numpy as np

from rhomu.core.properties import PROPERTIES, EveryProperty, Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.core.units import is_of_kind
from rhomu.equations import mixing
from rhomu.equations.arrays import Array, Fractions, Values
from rhomu.equations.constants import ROOM_T
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.method_bases.models import Model, Numbers, Parameter
from rhomu.method_bases.parametric import Parametric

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

    terms: int = 0  # by default three, or as many as a fit's data can bear

    def suited_to(self, x: Array) -> Parametric:
        pairs, compositions = len(x) * (len(x) - 1) // 2, np.unique(x.round(4), axis=1).shape[1]
        return replace(self, terms=self.terms or int(np.clip((compositions - 1) // pairs, 1, 3)))

    def labels(self) -> list[str]:
        return [f"A{k}" for k in range(self.terms or 3)]

    def names_by_pair(self, count: int) -> dict[tuple[int, int], list[str]]:
        return {
            (i, j): [label + f"_{i + 1}{j + 1}" * (count > 2) for label in self.labels()]
            for i, j in combinations(range(count), 2)
        }

    def kind_of(self, name: str, property: str) -> str | None:
        if not (found := re.fullmatch(r"(d?)(A\d|G)(_\d+)?", name)) or (found[2] == "G") != (self.labels() == ["G"]):
            return None
        return PROPERTIES[property or self.properties[0]].excess_kinds[bool(found[1])]

    def configured(self, **options: object) -> PropertyMethod:
        terms = options.pop("terms", self.terms)
        if type(terms) is not int or not 0 <= terms <= _MOST_TERMS:
            raise RhomuError(f"terms is a whole number from 1 to {_MOST_TERMS}, not {quoted(terms)}.")
        needed = max((int(found[1]) + 1 for name in options if (found := re.match(r"d?[AJ](\d)", name))), default=0)
        terms = max(terms, needed) if terms or needed > 3 else 0
        property = self.property
        if options and not property:
            name, value = next(iter(options.items()))
            suited = [each for each in self.properties if is_of_kind(value, self.kind_of(name, each) or "number")]
            property = (suited or self.properties)[0]
        return Parametric.configured(replace(self, terms=terms, property=property), **options)

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        pures = self.pure_functions(components, property)
        M = [c.M for c in components if property.ideal_mixing.needs_molar_mass]
        pairs = self.names_by_pair(len(components))
        isothermal = bool(self.origin and self.origin.isothermal)
        parameters = tuple(
            Parameter(prefix + name, self.kind_of(prefix + name, property) or "", float, isothermal and bool(prefix))
            for prefix in ("", "d")
            for names in pairs.values()
            for name in names
        )

        def function(p: Numbers, T: Values, x: Fractions) -> Values:
            excess = sum(
                mixing.redlich_kister(x[i], x[j], [p[name] + p["d" + name] * (T - ROOM_T) for name in names])
                for (i, j), names in pairs.items()
            )
            return property.mixed(x, M, [pure(T) for pure in pures], excess)

        return Model(parameters, function, lambda *_: {parameter.name: 0.0 for parameter in parameters})


@register
class GrunbergNissan(RedlichKister):
    name = "grunberg-nissan"
    properties = ("viscosity",)
    equation = "ln η = Σ x ln η + x1 x2 [G + dG (T - 298.15 K)], summed over pairs"
    citation = "Grunberg and Nissan's rule, with parameters that you give or fit"
    kinds = {"G": "number", "dG": "per_kelvin"}

    def labels(self) -> list[str]:
        return ["G"]
