"""Which of rhomu's methods goes where, and the report of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rhomu import Component, Mixture, NotApplicable, PropertyMethod, RhomuError
from rhomu.plugin import DENSITY, VISCOSITY, Property, method_or_saved_fit
from rhomu_thermo.mixed import AttachedRule, add_rule
from rhomu_thermo.pure import Attached, PureProperty, add_to


@dataclass
class Report:
    """What `attach` changed, and what it left or could not change, with the reason."""

    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "\n".join(
            [*(f"changed: {line}" for line in self.changed), *(f"unchanged: {line}" for line in self.unchanged)]
        )


@dataclass(frozen=True)
class Choice:
    """A user's wish for one property. With `lenient`, a method that applies to nothing gives way to the default."""

    property: str
    everywhere: PropertyMethod | None = None
    by_liquid: Mapping[Any, PropertyMethod | None] = field(default_factory=dict)
    lenient: bool = False


def _method(wish: Any) -> PropertyMethod | None:
    return None if wish is None or wish is True else method_or_saved_fit(wish)


def choices(density: Any, viscosity: Any, lenient: bool = False) -> list[Choice]:
    found = []
    for property, wish in ((DENSITY, density), (VISCOSITY, viscosity)):
        if isinstance(wish, Mapping):
            own = {key: _method(method) for key, method in wish.items()}
            found.append(Choice(property, own.pop("mixture", None), own, lenient))
        elif wish is not False:
            found.append(Choice(property, _method(wish), lenient=lenient))
    return found


def recognised(model: Any, name: str | None, cas: str | None, smiles: str | None, MW: float) -> Component:
    """The liquid behind a thermo object. A match must have its molar mass, since a name can mean anything."""
    if isinstance(model, PureProperty):
        return model.current().component
    for text in filter(None, (cas, smiles, name)):
        try:
            found = Component(text)
        except RhomuError:
            continue
        if not MW or abs(1000 * found.M / MW - 1) < (0.005 if found.smiles else 0.03):
            return found
    return Component.custom(name or cas or f"a liquid of {MW:g} g/mol", **({"M": f"{MW} g/mol"} if MW else {}))


def _wish_for(component: Component, choice: Choice) -> tuple[PropertyMethod | None, bool]:
    """With whether it was made for this very liquid."""
    for key, method in choice.by_liquid.items():
        if _is_named(component, key):
            return method, True
    return choice.everywhere, False


def _is_named(component: Component, key: Any) -> bool:
    try:
        return str(key).lower() == component.name.lower() or Component(key).identity == component.identity
    except RhomuError:
        return False


def _why_keep(model: Any, attached: Attached) -> str:
    """Why the default does not replace the object's method, or ""."""
    ours, current = attached.smooth.correlation.method, model.method
    if current and (current in model.local_methods or current in model.tabular_data) and current != "VDI_TABULAR":
        return f"{current} is your own method"
    if current and ours in ("thermo", f"thermo:{current}"):
        return f"thermo's {current} is the best that rhomu knows"
    return ""


def planned(components: Sequence[Component], choice: Choice) -> tuple[list[Attached | str], AttachedRule | str]:
    """For each liquid and for their mixture: what to attach, or why there is nothing. Nothing is changed yet."""
    if not choice.lenient and (absent := [k for k in choice.by_liquid if not any(_is_named(c, k) for c in components)]):
        raise RhomuError(f"{absent[0]!r} is not among the liquids: {', '.join(c.name for c in components)}.")
    refusals: list[NotApplicable] = []

    def first_that_applies(make: Any, wish: PropertyMethod | None, insist: bool = False) -> Any:
        for method in (wish, None) if wish else (None,):
            try:
                return (made := make(method)).smooth and made
            except NotApplicable as error:
                if insist and not choice.lenient:
                    raise
                refusals.append(error)
        return refusals[-1].reason

    rule = first_that_applies(lambda m: AttachedRule(tuple(components), choice.property, m), choice.everywhere)
    pures = [
        first_that_applies(lambda m, c=c: Attached(c, choice.property, m), *_wish_for(c, choice)) for c in components
    ]
    used = [each for each in (rule, *pures) if getattr(each, "method", None) is choice.everywhere]
    if choice.everywhere and not used and not choice.lenient:
        raise refusals[0 if len(components) > 1 and "mixture" in choice.everywhere.applies_to else 1]
    return pures, rule


def apply_pure(model: Any, component: Component, property: Property, plan: Attached | str, report: Report) -> None:
    subject = f"{property} of {component.name}"
    if isinstance(plan, str):
        report.unchanged.append(f"{subject}: {plan}")
        return
    before, reason = model.method, "" if plan.method else _why_keep(model, plan)
    name = add_to(model, plan)
    if reason:
        report.unchanged.append(f"{subject}: {reason}")
    else:
        model.select(name)
        report.changed.append(f"{subject}: {before} -> {plan.smooth.correlation.method}")


def apply_rule(model: Any, property: Property, plan: AttachedRule | str, report: Report) -> None:
    subject = f"{property} of the mixture"
    if isinstance(plan, str):
        report.unchanged.append(f"{subject}: {plan}")
        model.TP_zs_ws_cached = [None] * 4
        return
    before, name = model.method, add_rule(model, plan)
    if plan.method is None and str(before).upper() == "LALIBERTE" and _is_laliberte_best(plan):
        report.unchanged.append(f"{subject}: thermo's Laliberte is the best that rhomu knows")
    else:
        model.method = name
        report.changed.append(f"{subject}: {before} -> {plan.smooth.correlation.method}")


def _is_laliberte_best(rule: AttachedRule) -> bool:
    try:
        return bool(
            Mixture(dict.fromkeys(rule.components, 1 / len(rule.components)), "mole").correlation(
                rule.property, "aqueous"
            )
        )
    except NotApplicable:
        return False
