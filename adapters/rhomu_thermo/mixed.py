"""thermo's mixture objects, with rhomu's methods beside their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import thermo
from thermo.serialize import object_lookups

import rhomu
from rhomu import Component, Curve, Mixture, NotApplicable, PropertyMethod, RhomuError
from rhomu.plugin import (
    ATMOSPHERE,
    DENSITY,
    VISCOSITY,
    Continued,
    MixingRule,
    Property,
    Zs,
    average,
    liquid_from_record,
    liquid_to_record,
    method_from_record,
    method_to_record,
)
from rhomu_thermo.pure import PureProperty, difference, label

_THINNEST = VISCOSITY.plausible[0]


class _Elsewhere(PropertyMethod):
    """Stands in for the pure liquids while a mixing rule is bound, since their values come from thermo's objects."""

    name = "thermo's objects"
    properties = ("density", "viscosity")

    def bind(self, liquid: Any, property: Property) -> Curve:
        return Curve(lambda T: (1000.0 if property == "density" else 1e-3) + 0 * T, (0.0, 1e4), self.name)


@dataclass(frozen=True)
class AttachedRule:
    components: tuple[Component, ...]
    property: str
    method: PropertyMethod | None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "smooth"}

    def __hash__(self) -> int:
        return hash((self.components, self.property, label(self.method), getattr(self.method, "values", ())))

    @cached_property
    def mixes_thermo_values(self) -> bool:
        return self.method is None or (isinstance(self.method, MixingRule) and self.method.pure is None)

    @cached_property
    def smooth(self) -> Continued:
        method = self.method or rhomu.method("excess")
        if self.mixes_thermo_values:
            method = replace(method, pure=_Elsewhere())  # type: ignore[call-arg]
        origin = getattr(method, "origin", None)
        fitted = dict(zip((c.identity for c in origin.components), origin.x_range, strict=False)) if origin else {}
        shares = [sum(fitted.get(c.identity, (1.0,))) or 1e-9 for c in self.components]
        if len(set(self.components)) < len(shares):
            raise NotApplicable("a liquid is in it twice")
        typical = [share / sum(shares) for share in shares]
        mixture = Mixture(dict(zip(self.components, typical, strict=True)), "mole")
        return Continued(mixture.correlation(self.property, method), typical)


def _foreign_value(model: Any, rule: AttachedRule, index: int, T: float, P: float) -> float:
    """By a method of thermo's or the user's. The effect of pressure is still rhomu's."""
    if not (value := model.T_dependent_property(T)):
        name = rule.components[index].name
        raise RhomuError(f"Neither rhomu nor thermo has the {rule.property} of {name} at {T:.5g} K. Attach a method.")
    value = model.MW / 1000 / value if rule.property == "density" else value
    return float(value * model.current().smooth.pressure_factor(T, P) if isinstance(model, PureProperty) else value)


def mixed_value(rule: AttachedRule, models: Sequence[Any], T: float, P: float, zs: Zs) -> float:
    """The density or the viscosity, from whichever methods the pure liquids' objects are set to."""
    smooth, T, total = rule.smooth, float(T), float(sum(zs))
    x, curve = [float(z) / total for z in zs], smooth.correlation.curve
    smooth.check(T, x)
    if not rule.mixes_thermo_values:
        return smooth.value(T, x) * smooth.pressure_factor(T, P, x)
    values = [1.0] * len(x)
    for index, model in enumerate(models):
        if not x[index]:
            continue
        if (own := getattr(model, "own_curve", None)) is None:
            values[index] = _foreign_value(model, rule, index, T, P)
            continue
        values[index] = own.value(T) if P == ATMOSPHERE else own.value(T) * own.pressure_factor(T, P)
        if not own.low <= T <= own.high and not any(low <= T <= high for *_, low, high in curve.vouched):
            own.check(T)
    # A liquid far above its critical point may be extrapolated below any liquid's viscosity.
    if min(values) < _THINNEST:
        values = [max(value, _THINNEST) for value in values]
    assert curve.rule
    return float(curve.rule(T, x, values))


class MixtureProperty:
    rhomu_property: ClassVar[str]
    attached: dict[str, AttachedRule]
    all_methods: set[str]
    ranked_methods: list[str]
    MWs: list[float]
    _method: str

    def pure_models(self) -> Any:
        return getattr(self, "VolumeLiquids" if self.rhomu_property == "density" else "ViscosityLiquids")

    def calculate(self, T: float, P: float, zs: Zs, ws: Zs, method: str) -> Any:
        if (rule := self.attached.get(method)) is None:
            return super().calculate(T, P, zs, ws, method)  # type: ignore[misc]
        value = mixed_value(rule, self.pure_models(), T, P, zs)
        if self.rhomu_property == "viscosity":
            return value
        return average(zs, self.MWs) / sum(zs) / 1000 / value

    def mixture_property(self, T: float, P: float, zs: Any = None, ws: Any = None) -> Any:
        if self._method not in self.attached:
            return super().mixture_property(T, P, zs, ws)  # type: ignore[misc]
        zs = self._complete_zs_ws(zs, ws)[0] if zs is None else zs  # type: ignore[attr-defined]
        return self.calculate(T, P, zs, ws, self._method)

    def __call__(self, T: float, P: float, zs: Any = None, ws: Any = None) -> Any:
        """Not cached, since thermo's cache misses a change of a pure liquid's method."""
        return self.mixture_property(T, P, zs, ws)

    def calculate_derivative_T(self, T: float, P: float, zs: Zs, ws: Zs, method: str, order: int = 1) -> Any:
        if method not in self.attached or order > 3:
            return super().calculate_derivative_T(T, P, zs, ws, method, order)  # type: ignore[misc]
        return difference(lambda t: self.calculate(t, P, zs, ws, method), T, 0.05 * order**2, order)

    def test_method_validity(self, T: float, P: float, zs: Zs, ws: Zs, method: str) -> Any:
        return method in self.attached or super().test_method_validity(T, P, zs, ws, method)  # type: ignore[misc]

    def _custom_as_json(self, d: dict[str, Any], cache: Any) -> None:
        super()._custom_as_json(d, cache)  # type: ignore[misc]
        d["attached"] = {
            name: [list(map(liquid_to_record, rule.components)), method_to_record(rule.method)]
            for name, rule in self.attached.items()
        }

    def _custom_from_json(self, *arguments: Any) -> None:
        super()._custom_from_json(*arguments)  # type: ignore[misc]
        self.attached = {
            name: AttachedRule(tuple(map(liquid_from_record, liquids)), self.rhomu_property, method_from_record(method))
            for name, (liquids, method) in self.__dict__["attached"].items()
        }


class VolumeLiquidMixture(MixtureProperty, thermo.VolumeLiquidMixture):
    rhomu_property = DENSITY


class ViscosityLiquidMixture(MixtureProperty, thermo.ViscosityLiquidMixture):
    rhomu_property = VISCOSITY


CLASSES: dict[str, Any] = {"density": VolumeLiquidMixture, "viscosity": ViscosityLiquidMixture}
object_lookups.update({cls.__full_path__: cls for cls in CLASSES.values()})


def add_rule(model: Any, rule: AttachedRule) -> str:
    """In place. It returns the name under which thermo lists the rule."""
    rule.smooth  # noqa: B018  (a method that does not apply must fail before anything changes)
    name = label(rule.method)
    if not isinstance(model, MixtureProperty):
        model.__class__ = CLASSES[rule.property]
    model.attached = model.__dict__.get("attached", {}) | {name: rule}
    model.all_methods, model.ranked_methods = (
        {*model.all_methods, name},
        list(dict.fromkeys([name, *model.ranked_methods])),
    )
    return name


def selected_rule(model: Any) -> AttachedRule | None:
    return model.attached.get(model._method) if isinstance(model, MixtureProperty) else None
