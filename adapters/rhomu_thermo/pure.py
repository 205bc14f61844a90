"""thermo's VolumeLiquid and ViscosityLiquid, with rhomu's methods beside their own.

Subclasses, because methods added by `add_method` are lost in JSON, and thermo turns their errors into None.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import thermo
from thermo.serialize import object_lookups

from rhomu import Component, PropertyMethod
from rhomu.plugin import (
    DENSITY,
    VISCOSITY,
    Continued,
    liquid_from_record,
    liquid_to_record,
    method_from_record,
    method_to_record,
)

PRESSURE_METHOD = "RHOMU"  # in capitals, as BioSTEAM demands


def label(method: PropertyMethod | None) -> str:
    """The name under which thermo lists a method."""
    return "rhomu" if method is None else f"rhomu:{method.name}"


@dataclass(frozen=True)
class Attached:
    component: Component
    property: str
    method: PropertyMethod | None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "smooth"}

    def __hash__(self) -> int:
        return hash((self.component, self.property, label(self.method), getattr(self.method, "values", ())))

    @cached_property
    def smooth(self) -> Continued:
        return Continued(self.component.correlation(self.property, self.method))


class Restorable:
    def __new__(cls, *arguments: Any, **options: Any) -> Any:
        # In a new process, thermo looks up CoolProp's fluids without having loaded them.
        thermo.coolprop.has_CoolProp()
        return super().__new__(cls)


class PureProperty(Restorable):
    rhomu_property: ClassVar[str]
    attached: dict[str, Attached]
    all_methods: set[str]
    all_methods_P: set[str]
    ranked_methods: list[str]
    ranked_methods_P: list[str]
    T_limits: dict[str, tuple[float, float]]
    MW: float
    _method: str
    _method_P: str

    @property
    def method(self) -> str:
        return self._method

    @method.setter
    def method(self, name: str) -> None:
        if name in self.__dict__.get("attached", ()):
            self._method = name
        else:
            thermo.VolumeLiquid.method.fset(self, name)
        self.T_cached = self.TP_cached = None  # thermo forgets the second

    def add(self, attached: Attached) -> str:
        name, smooth = label(attached.method), attached.smooth
        # New containers, since copies of a thermo object share theirs.
        self.attached = self.__dict__.get("attached", {}) | {name: attached}
        self.all_methods, self.all_methods_P = {*self.all_methods, name}, {*self.all_methods_P, PRESSURE_METHOD}
        self.ranked_methods = list(dict.fromkeys([name, *self.ranked_methods]))
        self.ranked_methods_P = list(dict.fromkeys([PRESSURE_METHOD, *self.ranked_methods_P]))
        low, high = smooth.correlation.curve.T_range
        self.T_limits = self.T_limits | {name: (max(low, smooth.coldest), min(high, smooth.hottest))}
        self.MW = self.MW or 1000 * attached.component.M
        return name

    def select(self, name: str) -> None:
        self.method, self.method_P = name, PRESSURE_METHOD

    @property
    def own_curve(self) -> Continued | None:
        """rhomu's curve for the selected method. That may be thermo's own fit, which rhomu continues better."""
        if attached := self.attached.get(self._method):
            return attached.smooth
        smooth = self.current().smooth
        return smooth if smooth.correlation.method == f"thermo:{self._method}" else None

    def current(self) -> Attached:
        """The selected method if it is rhomu's, or else the first that was attached."""
        return self.attached.get(self._method) or next(iter(self.attached.values()))

    def calculate(self, T: float, method: str) -> Any:
        if (attached := self.attached.get(method)) is None:
            return super().calculate(T, method)  # type: ignore[misc]
        value = attached.smooth.value(float(T))
        return self.MW / 1000 / value if self.rhomu_property == "density" else value

    def T_dependent_property(self, T: float) -> Any:
        if (attached := self.attached.get(self._method)) is None:
            return super().T_dependent_property(T)  # type: ignore[misc]
        attached.smooth.check(T)
        return self.calculate(T, self._method)

    def T_dependent_property_derivative(self, T: float, order: int = 1) -> Any:
        if self._method not in self.attached or order > 3:
            return super().T_dependent_property_derivative(T, order)  # type: ignore[misc]
        return difference(lambda t: self.calculate(t, self._method), T, 0.05 * order**2, order)

    def calculate_P(self, T: float, P: float, method: str) -> Any:
        if method != PRESSURE_METHOD:
            return super().calculate_P(T, P, method)  # type: ignore[misc]
        value, factor = self.T_dependent_property(T), self.current().smooth.pressure_factor(float(T), P)
        return value and (value / factor if self.rhomu_property == "density" else value * factor)

    def TP_dependent_property(self, T: float, P: float) -> Any:
        if self._method_P == PRESSURE_METHOD:
            return self.calculate_P(T, P, PRESSURE_METHOD)
        return super().TP_dependent_property(T, P)  # type: ignore[misc]

    def test_method_validity(self, T: float, method: str) -> Any:
        return method in self.attached or super().test_method_validity(T, method)  # type: ignore[misc]

    def test_method_validity_P(self, T: float, P: float, method: str) -> Any:
        return method == PRESSURE_METHOD or super().test_method_validity_P(T, P, method)  # type: ignore[misc]

    def _custom_as_json(self, d: dict[str, Any], cache: Any) -> None:
        super()._custom_as_json(d, cache)  # type: ignore[misc]
        d["attached"] = {
            name: [liquid_to_record(each.component), method_to_record(each.method, each.smooth)]
            for name, each in self.attached.items()
        }

    def _custom_from_json(self, *arguments: Any) -> None:
        super()._custom_from_json(*arguments)  # type: ignore[misc]
        self.attached = {
            name: Attached(liquid_from_record(liquid), self.rhomu_property, method_from_record(method))
            for name, (liquid, method) in self.__dict__["attached"].items()
        }


def difference(function: Any, at: float, step: float, order: int) -> float:
    """A central difference. thermo's step of a microkelvin leaves only noise in a second derivative."""
    stencil = {1: {-1: -0.5, 1: 0.5}, 2: {-1: 1.0, 0: -2.0, 1: 1.0}, 3: {-2: -0.5, -1: 1.0, 1: -1.0, 2: 0.5}}[order]
    return float(sum(weight * function(at + n * step) for n, weight in stencil.items()) / step**order)


class VolumeLiquid(PureProperty, thermo.VolumeLiquid):
    rhomu_property = DENSITY


class ViscosityLiquid(PureProperty, thermo.ViscosityLiquid):
    rhomu_property = VISCOSITY


CLASSES: dict[str, Any] = {"density": VolumeLiquid, "viscosity": ViscosityLiquid}
object_lookups.update({cls.__full_path__: cls for cls in CLASSES.values()})


def add_to(model: Any, attached: Attached) -> str:
    """In place, since phases and mixtures hold references to the object."""
    attached.smooth  # noqa: B018  (a method that does not apply must fail before anything changes)
    if not isinstance(model, PureProperty):
        model.__class__ = CLASSES[attached.property]
    return str(model.add(attached))
