"""What the adapter relies on in thermo's property objects, which ship without types."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, TypeAlias, TypeVar

import thermo

from rhomu.plugin import DENSITY, VISCOSITY, Zs

Json: TypeAlias = "str | float | bool | list[Json] | tuple[Json, ...] | dict[str, Json] | None"
# thermo's names for each property's classes and attributes.
NAMES = {DENSITY: "VolumeLiquid", VISCOSITY: "ViscosityLiquid"}
REFERENCE_FITS = ("HEOS_FIT", "REFPROP_FIT", "COOLPROP")


class Model(Protocol):
    """Any of thermo's property objects."""

    method: str | None
    all_methods: set[str]
    ranked_methods: list[str]


class PureModel(Model, Protocol):
    CASRN: str | None
    MW: float
    method_P: str | None
    all_methods_P: set[str]
    ranked_methods_P: list[str]
    T_limits: dict[str, tuple[float, float]]
    local_methods: dict[str, Callable[[float], float]]
    extra_correlations_internal: set[str]

    def __call__(self, T: float, P: float) -> float | None: ...

    def calculate(self, T: float, method: str) -> float | None: ...

    def T_dependent_property(self, T: float) -> float | None: ...

    def TP_dependent_property(self, T: float, P: float) -> float | None: ...

    def add_correlation(self, name: str, model: str, Tmin: float, Tmax: float, **coefficients: float) -> None: ...


class MixtureModel(Model, Protocol):
    MWs: list[float]
    T_limits: dict[str, tuple[float, float]]

    def mixture_property(self, T: float, P: float, zs: Zs | None = None, ws: Zs | None = None) -> float | None: ...


Host = TypeVar("Host")


def become(host: Model | thermo.Phase | thermo.Mixture, subclass: type[Host]) -> Host:
    """Turn one of thermo's objects into our subclass of it, in place.

    Phases, mixtures and users all hold references to these objects, so new ones would not reach them. thermo's own
    hook, `add_method`, is lost in JSON, turns errors into None, and does not exist for mixtures.
    """
    if not isinstance(host, subclass):
        host.__class__ = subclass
    assert isinstance(host, subclass)
    return host


def is_chosen(model: Model) -> bool:
    """Whether a user added or selected its method: it is not the one that thermo would pick."""
    ranked = [name for name in type(model).ranked_methods if name in model.all_methods]
    if model.method is None or model.method in ranked[:1] or model.method.startswith("rhomu"):
        return False
    # thermo's own fits in its JSON tables are not all ranked.
    is_builtin = model.method in getattr(model, "extra_correlations_internal", ()) and model.method not in ranked
    return not is_builtin or bool(set(ranked) & set(REFERENCE_FITS))


def has_chosen_pressure(model: PureModel) -> bool:
    ranked = [name for name in type(model).ranked_methods_P if name in model.all_methods_P]
    return model.method_P not in (None, "RHOMU", *ranked[:1])
