"""Methods whose parameters a user can give or fit."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import ClassVar

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import scalar_si
from rhomu.equations import mixing
from rhomu.equations.arrays import Array, Flags, Fractions, Values, kelvin_outside
from rhomu.errors import NotApplicable, RhomuError
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid
from rhomu.method_bases.models import SAME_COMPOSITION, Model, Origin, PureEnd, by_rows


@dataclass(frozen=True)
class Parametric(PropertyMethod):
    """Subclasses write `model`, and `published` where a paper gives parameters."""

    kinds: ClassVar[Mapping[str, str]] = {}  # by parameter, without its suffix
    knows_composition: ClassVar[bool] = False  # False: a mixture needs parameters for each composition
    has_pressure: ClassVar[bool] = False  # True: its model has a `factor`
    needs_pure: ClassVar[tuple[str, ...]] = ()  # the pure properties that the model reads; "" is the one asked for

    values: tuple[tuple[str, float], ...] = ()
    property: str = ""
    origin: Origin | None = field(default=None, repr=False)

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        raise NotImplementedError

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        raise NotApplicable("it has no parameters of its own; give them to rhomu.method, or fit them")

    def has_parameters(self) -> bool:
        return bool(self.values)

    def suited_to(self, x: Array) -> Parametric:
        """The method as it should be fitted to these compositions, which have a row for each component."""
        return self

    def kind_of(self, name: str, property: str) -> str | None:
        stem = name.partition("@")[0]
        return self.kinds.get(stem) or self.kinds.get(stem.rstrip("0123456789").removesuffix("_"))

    def configured(self, **options: object) -> PropertyMethod:
        values = dict(self.values)
        for name, value in options.items():
            if not (kind := self.kind_of(name, self.property)):
                raise RhomuError(f"{self.name!r} has no parameter {name!r}. It takes: {', '.join(self.kinds)}.")
            values[name] = scalar_si(value, kind, name)
        return replace(self, values=tuple(values.items()))

    def bind(self, liquid: AnyLiquid, property: Property) -> Curve:
        if not self.values:
            return self.published(liquid, property)
        if self.property not in ("", property):
            raise NotApplicable(f"its parameters are for {self.property}")
        given = liquid.components
        places = Places(self._places(given))
        model = self.model_for(given, property, places)
        function = WithParameters(self, given, property, places, self._complete(model))
        limits = model.T_limits(function.parameters)
        curve = Curve(function, limits, "parameters given by the user", limits)
        curve = self._within_liquid_range(curve, given, property)
        if model.factor:
            highest = self.origin.P_max * 1.001 if self.origin and self.origin.P_max else math.inf
            own = partial(Compression, function.factor, f"{self.name}'s own parameters", (0.0, highest))
            curve = replace(curve, compression=own)
        elif self.origin:
            curve = replace(curve, compression=partial(fit_compression, liquid, property))
        return _with_origin(curve, self.origin, liquid, places) if self.origin else curve

    def model_for(self, given: tuple[Component, ...], property: Property, places: Places) -> Model:
        """The whole model, with a liquid's components in the order of the parameters."""
        order = [own[0] if own else None for own in places.of_each]
        return self.whole_model(tuple(given[place] for place in order if place is not None), property, order)

    def companion(self, property: Property) -> PropertyMethod | None:
        ends = dict(self.origin.pures).get(property, ()) if self.origin else ()
        return _FromFit(ends[0]) if len(ends) == 1 else None

    def whole_model(
        self, components: tuple[Component, ...], property: Property, order: Sequence[int | None] = ()
    ) -> Model:
        """The model, with a set of parameters for each composition where it needs that."""
        if self.origin and None in order:  # one of the fit's components is absent
            components = self.origin.components
        model = self.model(components, property)
        return by_rows(model, self.origin.rows) if self.origin and len(self.origin.rows) > 1 else model

    def pure_functions(self, components: tuple[Component, ...], property: str) -> Sequence[Callable[..., Values]]:
        if self.origin and property in dict(self.origin.pures):
            return dict(self.origin.pures)[property]
        return [component.correlation(property).curve.function for component in components]

    def volume_function(self, components: tuple[Component, ...]) -> Callable[[Values, Fractions], Values]:
        """The molar volume of the ideal mixture."""
        M, densities = [c.M for c in components], self.pure_functions(components, "density")
        return lambda T, x: mixing.ideal_volume(x, M, [density(T) for density in densities])

    def _within_liquid_range(self, curve: Curve, given: tuple[Component, ...], property: Property) -> Curve:
        """Take over the range of the pure curves that the model reads, and the critical point where it is known."""
        (low, high), (coldest, hottest) = curve.T_range, curve.T_limits
        for needed in () if self.origin else self.needs_pure:
            for pure in (c.correlation(needed or property).curve for c in given):
                low, high = max(low, pure.T_range[0]), min(high, pure.T_range[1])
                coldest, hottest = max(coldest, pure.T_limits[0]), min(hottest, pure.T_limits[1])
        if hottest == math.inf:
            hottest = max(map(hottest_liquid, given))
        return replace(curve, T_range=(low, min(high, hottest)), T_limits=(coldest, hottest))

    def _places(self, given: tuple[Component, ...]) -> list[list[int]]:
        """Where each of the fit's components stands in this liquid: nowhere, once, or several times if it is split."""
        if not self.origin:
            return [[place] for place in range(len(given))]
        fitted = self.origin.components
        places: list[list[int]] = [[] for _ in fitted]
        for place, component in enumerate(given):
            same_substance = [index for index, each in enumerate(fitted) if each.identity == component.identity]
            if not same_substance:
                raise NotApplicable(f"it was fitted to {' + '.join(each.name for each in fitted)}")
            index = fitted.index(component) if component in fitted else same_substance[0]
            places[index].append(place)
        return places

    def _complete(self, model: Model) -> dict[str, float]:
        values, names = dict(self.values), [parameter.name for parameter in model.parameters]
        if unused := [name for name in values if name not in names]:
            raise NotApplicable(f"{unused[0]} is no parameter for this liquid, which takes {', '.join(names)}")
        for parameter in model.parameters:
            if parameter.name not in values:
                if parameter.usual is None:
                    raise NotApplicable(f"its parameter {parameter.name} is missing")
                values[parameter.name] = parameter.usual()
            if parameter.positive and values[parameter.name] <= 0:
                raise NotApplicable(f"its parameter {parameter.name} must be above zero")
        return values


@dataclass(frozen=True)
class Places:
    """Where each component that the parameters refer to stands in a liquid: nowhere, once, or several times."""

    of_each: Sequence[Sequence[int]]

    def arranged(self, x: Fractions) -> list[Values]:
        return [sum((x[place] for place in own), 0.0) for own in self.of_each]


@dataclass(frozen=True, repr=False)
class WithParameters:
    """A method's model with its parameters filled in. These are in SI."""

    method: Parametric
    components: tuple[Component, ...]
    property: Property
    places: Places
    parameters: Mapping[str, float]

    def __call__(self, T: Values, x: Fractions = (1.0,)) -> Values:
        return self._model.function(self.parameters, T, self.places.arranged(x))

    def factor(self, T: Values, P: Values, x: Fractions = (1.0,)) -> Values:
        assert self._model.factor
        return self._model.factor(self.parameters, T, P, self.places.arranged(x))

    def __repr__(self) -> str:
        return f"<{self.method.equation}; in SI {dict(self.parameters)}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_model"}

    @cached_property
    def _model(self) -> Model:
        return self.method.model_for(self.components, self.property, self.places)


def _with_origin(curve: Curve, origin: Origin, liquid: AnyLiquid, places: Places) -> Curve:
    """A fit's own range and uncertainty."""
    if origin.x_range:
        inside = partial(_is_among_fitted, origin, places)
        x = liquid.mole_fractions
        if origin.rows and not np.all(inside(0.0, x) | np.isnan(sum(x))):
            raise NotApplicable("its parameters hold only for the compositions that were fitted")
        curve = replace(curve, inside=inside, inside_note="the composition lies beyond those that were fitted")
    if origin.uncertainty is not None:
        curve = replace(curve, uncertainty=partial(_fits_uncertainty, origin.uncertainty, origin.T_range))
    return replace(curve, T_range=origin.T_range, source=origin.source, fitted_to=frozenset([origin.fingerprint]))


def _is_among_fitted(origin: Origin, places: Places, T: Values, x: Fractions = (1.0,)) -> Flags:
    within: Flags = True
    for fraction, (low, high) in zip(places.arranged(x), origin.x_range, strict=True):
        within = within & (fraction >= low - SAME_COMPOSITION) & (fraction <= high + SAME_COMPOSITION)
    return within


def _fits_uncertainty(spread: float, T_range: tuple[float, float], T: Values, x: Fractions = ()) -> Values:
    """It doubles at a quarter of the data's span beyond them."""
    reach = max(T_range[1] - T_range[0], 10.0) / 4
    return spread * (1 + kelvin_outside(T, T_range) / reach)


@dataclass(frozen=True)
class _FromFit(PropertyMethod):
    """The density that was measured beside a fitted viscosity."""

    name = "the fit's density"
    properties = ("density",)
    end: PureEnd

    def bind(self, liquid: Component, property: Property) -> Curve:
        return Curve(
            self.end, self.end.T_range, self.name, uncertainty=partial(_fits_uncertainty, 0.0, self.end.T_range)
        )


def fit_compression(liquid: AnyLiquid, property: Property) -> Compression:
    """The effect of pressure that a fit takes out of its points, and puts back when it is used."""
    return liquid._own_compression(property)
