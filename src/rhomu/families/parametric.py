"""Methods whose parameters a user can give or fit. One Model serves both evaluation and fitting."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rhomu.chemistry.liquid_range import hottest_liquid
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import scalar_si
from rhomu.equations import mixing
from rhomu.equations.elementary import Fractions, Values, beyond, polynomial
from rhomu.errors import NotApplicable, RhomuError
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import AnyLiquid

Numbers = Mapping[str, float]
# Compositions closer than this in every mole fraction count as one.
SAME_COMPOSITION = 5e-4


class Parameter(NamedTuple):
    name: str
    kind: str
    usual: Callable[[], float] | None = None  # its value where none is given
    held: bool = False  # a fit keeps it at its usual value, unless it is set free
    positive: bool = False


@dataclass(frozen=True)
class Model:
    """An equation for one liquid, with its parameters left open."""

    parameters: tuple[Parameter, ...]
    function: Callable[[Numbers, Values, Fractions], Values]
    # (T, x, measured, held parameters): starting values for a fit
    start: Callable[[Values, Fractions, Values, Numbers], Numbers]
    T_limits: Callable[[Numbers], tuple[float, float]] = lambda p: (0.0, math.inf)


@dataclass(frozen=True)
class PureEnd:
    """ln of a pure liquid's property as a polynomial in 1000 K/T - 3, continued straight beyond its range."""

    T_range: tuple[float, float]
    coefficients: tuple[float, ...]

    def __call__(self, T: Values) -> Values:
        u = 1000 / T - 3
        inside = np.clip(u, 1000 / self.T_range[1] - 3, 1000 / self.T_range[0] - 3)
        slope = polynomial(inside, [power * c for power, c in enumerate(self.coefficients)][1:])
        logarithm = polynomial(inside, self.coefficients) + slope * (u - inside)
        return float(np.exp(logarithm)) if type(T) is float else np.exp(logarithm)


@dataclass(frozen=True)
class Origin:
    """What a fit was made on. It makes the fitted method independent of later changes to the defaults."""

    components: tuple[Component, ...]
    T_range: tuple[float, float]
    source: str
    x_range: tuple[tuple[float, float], ...] = ()
    rows: tuple[tuple[float, ...], ...] = ()  # the compositions, where each has its own parameters
    pures: tuple[tuple[str, tuple[PureEnd, ...]], ...] = ()  # by property
    uncertainty: float | None = None
    fingerprint: str = ""

    @property
    def isothermal(self) -> bool:
        return self.T_range[1] - self.T_range[0] < 1.0


@dataclass(frozen=True)
class Parametric(PropertyMethod):
    """Subclasses write `model`, and `published` where a paper gives parameters."""

    kinds: ClassVar[Mapping[str, str]] = {}  # by parameter, without its suffix
    knows_composition: ClassVar[bool] = False  # False: a mixture needs parameters for each composition
    needs_pure: ClassVar[tuple[str, ...]] = ()  # the pure properties that the model reads; "" is the one asked for

    values: tuple[tuple[str, float], ...] = ()
    property: str = ""
    origin: Origin | None = field(default=None, repr=False)

    def model(self, components: tuple[Component, ...], property: Property) -> Model:
        raise NotImplementedError

    def published(self, liquid: AnyLiquid, property: Property) -> Curve:
        raise NotApplicable("it has no parameters of its own; give them to rhomu.method, or fit them")

    def suited_to(self, x: Values) -> Parametric:
        """The method as it should be fitted to these compositions, which have a row for each component."""
        return self

    def kind_of(self, name: str, property: Property) -> str | None:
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
        order = self._order(given)
        model = self.whole_model(tuple(given[index] for index in order if index is not None), property, order)
        values = self._complete(model)
        origin, limits = self.origin, model.T_limits(values)

        def arranged(x: Sequence[Values]) -> list[Values]:
            return [0.0 if index is None else x[index] for index in order]

        def function(T: Values, x: Fractions = (1.0,)) -> Values:
            return model.function(values, T, arranged(x))

        curve = Curve(function, limits, "parameters given by the user", limits)
        curve = self._within_liquid_range(curve, given, property)
        if not origin:
            return curve
        curve = replace(curve, compression=lambda: fit_compression(liquid, property))
        return self._with_origin(curve, origin, liquid, arranged)

    def whole_model(
        self, components: tuple[Component, ...], property: Property, order: Sequence[int | None] = ()
    ) -> Model:
        """The model, with a set of parameters for each composition where it needs that."""
        if self.origin and None in order:
            components = self.origin.components
        model = self.model(components, property)
        return _by_rows(model, self.origin.rows) if self.origin and len(self.origin.rows) > 1 else model

    def pure_functions(self, components: tuple[Component, ...], property: Property) -> Sequence[Callable[..., Values]]:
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

    def _order(self, given: tuple[Component, ...]) -> list[int | None]:
        """Where each of the fit's components stands in this liquid."""
        if not self.origin:
            return list(range(len(given)))
        keys, fitted = [c.identity.key for c in given], [c.identity.key for c in self.origin.components]
        if not set(keys) <= set(fitted):
            raise NotApplicable(f"it was fitted to {' + '.join(c.name for c in self.origin.components)}")
        return [keys.index(key) if key in keys else None for key in fitted]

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

    def _with_origin(self, curve: Curve, origin: Origin, liquid: AnyLiquid, arranged: Any) -> Curve:
        def inside(T: Values, x: Fractions = (1.0,)) -> Values:
            within = True
            for fraction, (low, high) in zip(arranged(x), origin.x_range, strict=True):
                within = within & (fraction >= low - SAME_COMPOSITION) & (fraction <= high + SAME_COMPOSITION)
            return within

        if origin.x_range:
            x = getattr(liquid, "mole_fractions", (1.0,))
            if origin.rows and not np.all(inside(0.0, x) | np.isnan(sum(x))):
                raise NotApplicable("its parameters hold only for the compositions that were fitted")
            curve = replace(curve, inside=inside, inside_note="the composition lies beyond those that were fitted")
        if (spread := origin.uncertainty) is not None:
            low, high = origin.T_range
            reach = max(high - low, 10.0) / 4

            def uncertainty(T: Values, x: Fractions = ()) -> Values:
                return spread * (1 + beyond(T, (low, high)) / reach)

            curve = replace(curve, uncertainty=uncertainty)
        return replace(curve, T_range=origin.T_range, source=origin.source, fitted_to=frozenset([origin.fingerprint]))


def fit_compression(liquid: AnyLiquid, property: Property) -> Compression:
    """The effect of pressure that a fit takes out of its points, and puts back when it is used."""
    return liquid._own_compression(property)


def suffixed(name: str, count: int) -> list[str]:
    """A parameter's name for each component: "Z_RA" alone, or "Z_RA_1", "Z_RA_2"."""
    return [name] if count == 1 else [f"{name}_{number}" for number in range(1, count + 1)]


def between_rows(x: Values, nodes: Sequence[float], evaluate: Callable[[int], Values]) -> Values:
    """Interpolate the logarithm between rows. Their parameters are too strongly correlated to interpolate."""
    total: Values = 0.0
    for index, unit in enumerate(np.eye(len(nodes))):
        weight = np.interp(x, nodes, unit)
        if np.any(weight):
            total = total + np.where(weight != 0, weight * np.log(evaluate(index)), 0.0)
    value = np.exp(total)
    return value if np.ndim(value) else float(value)


def linear_start(columns: Sequence[Values], target: Values) -> tuple[Values, float]:
    """Least-squares coefficients of the columns, and the sum of squares that is left."""
    design = np.stack(np.broadcast_arrays(*columns, target)[:-1], axis=-1)
    scale = np.abs(design).max(axis=0) + 1e-300
    coefficients = np.linalg.lstsq(design / scale, target, rcond=None)[0] / scale
    return coefficients, float(np.sum((design @ coefficients - target) ** 2))


def _by_rows(model: Model, rows: tuple[tuple[float, ...], ...]) -> Model:
    labels = [f"@{row[0]:.4f}" for row in rows]

    def of_row(p: Numbers, label: str) -> dict[str, float]:
        return {q.name: p[q.name + label] for q in model.parameters if q.name + label in p}

    def function(p: Numbers, T: Values, x: Fractions) -> Values:
        return between_rows(x[0], [row[0] for row in rows], lambda i: model.function(of_row(p, labels[i]), T, rows[i]))

    def start(T: Values, x: Fractions, y: Values, held: Numbers) -> Numbers:
        values: dict[str, float] = {}
        for row, label in zip(rows, labels, strict=True):
            own = np.abs(x[0] - row[0]) <= SAME_COMPOSITION
            values |= {name + label: v for name, v in model.start(T[own], row, y[own], of_row(held, label)).items()}
        return values

    def limits(p: Numbers) -> tuple[float, float]:
        lows, highs = zip(*(model.T_limits(of_row(p, label)) for label in labels), strict=True)
        return max(lows), min(highs)

    parameters = tuple(q._replace(name=q.name + label) for label in labels for q in model.parameters)
    return Model(parameters, function, start, limits)
