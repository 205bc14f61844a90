"""attach(), for each kind of thermo object."""

import warnings
from collections.abc import Sequence
from typing import Any

import thermo
from thermo.flash.flash_base import Flash
from thermo.serialize import object_lookups

from rhomu import Component, NotApplicable, RangeWarning, RhomuError
from rhomu.plugin import DENSITY, VISCOSITY, quoted, warn
from rhomu_thermo.choosing import Choice, Report, apply_pure, apply_rule, choices, planned, recognised
from rhomu_thermo.critical_constants import mend_mixture
from rhomu_thermo.mixed import AttachedRule, add_rule, selected_rule
from rhomu_thermo.phase import Liquid
from rhomu_thermo.pure import PureProperty, Restorable

_NAMES = {DENSITY: "VolumeLiquid", VISCOSITY: "ViscosityLiquid"}
STANDARD_T = {"STP": 298.15, "60F": 288.7055555555555}


def attach(obj: Any, density: Any = None, viscosity: Any = None) -> Report:
    """Give a Chemical, Mixture, Stream, PropertyCorrelationsPackage or flasher rhomu's liquid properties, in place.

    `density` and `viscosity` each take a method's name, a method, a fit or a saved fit's path; a dict of those by
    liquid, with "mixture" for the rule; or False, to leave that property alone. By default rhomu's best is used.
    """
    return attach_choices(obj, choices(density, viscosity))


def attach_choices(obj: Any, wishes: list[Choice]) -> Report:
    report = Report()
    if isinstance(obj, thermo.Chemical):
        _to_models([_of_chemical(obj)], {p: [getattr(obj, name)] for p, name in _NAMES.items()}, {}, wishes, report)
        _refresh_chemical(obj)
    elif isinstance(obj, thermo.Mixture):
        _to_mixture(obj, wishes, report)
    elif isinstance(obj, thermo.PropertyCorrelationsPackage):
        to_package(obj, wishes, report)
        report.unchanged.append("the volume of a flash's liquid phase: attach the flasher, or use rhomu_thermo.Liquid")
    elif isinstance(obj, Flash):
        _to_flasher(obj, wishes, report)
    else:
        raise RhomuError(
            f"Cannot attach to {quoted(obj)}. Pass a Chemical, Mixture, Stream, PropertyCorrelationsPackage or flasher."
        )
    return report


def _of_chemical(chemical: Any) -> Component:
    return recognised(chemical.VolumeLiquid, chemical.name, chemical.CAS, chemical.smiles, chemical.MW)


def _to_models(
    components: Sequence[Component], pures: dict[str, Any], mixed: dict[str, Any], wishes: list[Choice], report: Report
) -> None:
    plans = [planned(components, wish) for wish in wishes]
    for wish, (for_pures, rule) in zip(wishes, plans, strict=True):
        if pures[wish.property] is None:
            report.unchanged.append(f"{wish.property}: the package has no such correlations")
            continue
        for model, component, plan in zip(pures[wish.property], components, for_pures, strict=True):
            apply_pure(model, component, wish.property, plan, report)
        if mixed.get(wish.property) is not None:
            apply_rule(mixed[wish.property], wish.property, rule, report)


def _models_of(holder: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    pures, mixed = ({p: getattr(holder, name + ending) for p, name in _NAMES.items()} for ending in ("s", "Mixture"))
    return pures, mixed


def quiet_volume(model: Any, T: float | None) -> Any:
    """For thermo's standard values, which it wants even where the substance is solid."""
    if not T or not isinstance(model, PureProperty) or model._method not in model.attached:
        return T and model.T_dependent_property(T)
    return model.calculate(T, model._method)


def _refresh_chemical(chemical: Any) -> None:
    """thermo computes these once, when it makes the object."""
    for name, T in (STANDARD_T | {"Tb": chemical.Tb, "Tm": chemical.Tm}).items():
        setattr(chemical, f"Vml_{name}", V := quiet_volume(chemical.VolumeLiquid, T))
        if name in STANDARD_T and V:
            setattr(chemical, f"rhoml_{name}", 1 / V)
            setattr(chemical, f"rhol_{name}", chemical.MW / 1000 / V)


def _to_mixture(mixture: Any, wishes: list[Choice], report: Report) -> None:
    report.changed += [
        f"Tb, Tc, Pc, Vc and omega of {name}: thermo's were impossible" for name in mend_mixture(mixture)
    ]
    _to_models(list(map(_of_chemical, mixture.Chemicals)), *_models_of(mixture), wishes, report)
    for chemical in mixture.Chemicals:
        _refresh_chemical(chemical)
    for own, theirs in {
        "Vml_STP": "",
        "rholm_STP": "rhoml_STP",
        "rhol_STP": "",
        "Vml_60F": "",
        "rhoml_60F": "",
        "rhol_60F": "",
    }.items():
        setattr(mixture, f"{own}s", [getattr(chemical, theirs or own) for chemical in mixture.Chemicals])
    if type(mixture) is thermo.Stream:
        mixture.__class__ = Stream
    if isinstance(mixture, thermo.Stream) and getattr(mixture, "status", None) is True and hasattr(mixture, "n"):
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            mixture.set_extensive_flow(mixture.n)
            mixture.set_extensive_properties()


def _components_of(package: Any) -> list[Component]:
    constants, models = package.constants, package.VolumeLiquids or [None] * package.constants.N
    listed = zip(models, constants.names, constants.CASs, constants.smiless, constants.MWs, strict=True)
    return [recognised(*each) for each in listed]


def to_package(package: Any, wishes: list[Choice], report: Report, components: Sequence[Component] = ()) -> None:
    _to_models(components or _components_of(package), *_models_of(package), wishes, report)
    if type(package) is thermo.PropertyCorrelationsPackage:
        package.__class__ = PropertyCorrelationsPackage


def _to_flasher(flasher: Any, wishes: list[Choice], report: Report) -> None:
    package = flasher.correlations
    to_package(package, wishes, report)
    if not any(wish.property == "density" for wish in wishes):
        return
    for liquid in {id(phase): phase for phase in flasher.liquids}.values():
        kind = type(liquid).__name__
        if (
            type(liquid) in (thermo.GibbsExcessLiquid, Liquid)
            and package.VolumeLiquidMixture
            and not liquid.use_eos_volume
        ):
            liquid.__class__ = Liquid
            liquid.follow(package.VolumeLiquidMixture)
            report.changed.append(f"volume of the {kind} phase: it follows the mixture's method")
        else:
            report.unchanged.append(
                f"volume of the {kind} phase: it has its own equation; use rhomu_thermo.Liquid instead"
            )


def _carry_rules(sources: Sequence[Any], target: Any, components: Sequence[Component]) -> None:
    """thermo makes new mixture objects for a subset or a sum, which would drop the rule."""
    for property, name in _NAMES.items():
        rules = [rule for source in sources if (rule := selected_rule(getattr(source, f"{name}Mixture", None)))]
        model = getattr(target, f"{name}Mixture")
        for method in dict.fromkeys([rules[0].method, None]) if rules and model is not None else ():
            try:
                model.method = add_rule(model, AttachedRule(tuple(components), property, method))
                break
            except NotApplicable as error:
                warn(f"The {property} rule of the new mixture is not the attached one: {error.reason}.", UserWarning)


class PropertyCorrelationsPackage(Restorable, thermo.PropertyCorrelationsPackage):
    def subset(self, idxs: Any) -> Any:
        return self._carried([self], super().subset(idxs))

    def __add__(self, other: Any) -> Any:
        return self._carried([self, other], super().__add__(other))

    def __radd__(self, other: Any) -> Any:
        return self._carried([self], thermo.PropertyCorrelationsPackage.__add__(other, self))

    @staticmethod
    def _carried(sources: list[Any], new: Any) -> Any:
        new.__class__ = PropertyCorrelationsPackage
        _carry_rules(sources, new, _components_of(new))
        return new


class Stream(thermo.Stream):
    def __add__(self, other: Any) -> Any:
        return self._carried(super().__add__(other), other)

    def __radd__(self, other: Any) -> Any:
        return self._carried(thermo.Stream.__add__(other, self), other)

    def __sub__(self, other: Any) -> Any:
        return self._carried(super().__sub__(other), other)

    def _carried(self, new: Any, other: Any) -> Any:
        wishes = []
        for property, name in _NAMES.items():
            models = [getattr(chemical, name) for chemical in (*other.Chemicals, *self.Chemicals)]
            own = [model.attached.get(model.method) for model in models if isinstance(model, PureProperty)]
            if rule := selected_rule(getattr(self, f"{name}Mixture")):
                wishes.append(
                    Choice(property, rule.method, {each.component: each.method for each in own if each}, True)
                )
        attach_choices(new, wishes)
        return new


object_lookups[PropertyCorrelationsPackage.__full_path__] = PropertyCorrelationsPackage
