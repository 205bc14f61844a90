"""attach(), for thermosteam's chemicals and its mixture rule."""

import gc
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from rhomu.plugin import Property, quoted

try:
    import thermosteam
except ImportError as error:
    raise ImportError('rhomu_biosteam needs BioSTEAM. Install it with: pip install "rhomu[biosteam]"') from error
from thermosteam.mixture import IdealMixture

from rhomu import Component, RhomuError
from rhomu_thermo.choosing import Choice, Report, apply_pure, choices, planned, recognised
from rhomu_thermo.mixed import AttachedRule, mixed_value

_NAMES = {"density": "V", "viscosity": "mu"}


def _liquid_model(chemical: Any, property: Property) -> Any:
    """None for a chemical that is locked as a solid or a gas."""
    model = getattr(chemical, _NAMES[property])
    return model.l if not chemical.locked_state else model if chemical.locked_state == "l" else None


def _component(chemical: Any) -> Component:
    return recognised(_liquid_model(chemical, "density"), chemical.ID, chemical.CAS, chemical.smiles, chemical.MW)


class Rule:
    """rhomu's rule for the liquids that are present. Other phases, and solids in a liquid, stay BioSTEAM's."""

    def __init__(self, original: Any, chemicals: Sequence[Any], wish: Choice) -> None:
        self.original, self.chemicals, self.wish = original, tuple(chemicals), wish
        self.var, self.models = original.var, original.models
        self._rules: dict[tuple[int, ...], AttachedRule | None] = {}
        self._liquids = [_liquid_model(chemical, wish.property) for chemical in chemicals]

    def _rule(self, present: tuple[int, ...]) -> AttachedRule | None:
        """Bound for each set of chemicals that occurs, since a flowsheet has far more chemicals than any stream."""
        if present not in self._rules:
            wish = Choice(self.wish.property, self.wish.everywhere, lenient=True)
            rule = planned([_component(self.chemicals[index]) for index in present], wish)[1]
            self._rules[present] = None if isinstance(rule, str) else rule
        return self._rules[present]

    def __call__(self, phase: str, mol: Any, T: float, P: float) -> Any:
        amounts = mol.dct if hasattr(mol, "dct") else dict(enumerate(mol))
        present = tuple(
            sorted(index for index, amount in amounts.items() if amount > 0 and self._liquids[index] is not None)
        )
        if phase not in ("l", "L") or len(present) < 2 or not (rule := self._rule(present)):
            return self.original(phase, mol, T, P)
        zs = [amounts[index] for index in present]
        value = mixed_value(rule, [self._liquids[index] for index in present], T, P, zs)
        if self.wish.property == "viscosity":
            return value * sum(amounts.values())  # BioSTEAM's rules are proportional to the amount
        others = sum(
            amount * self.models[i](phase, T, P) for i, amount in amounts.items() if amount and i not in present
        )
        return others + sum(z * self.chemicals[index].MW for z, index in zip(zs, present, strict=True)) / 1000 / value


class Mixture(IdealMixture):
    """A subclass, because Thermo.subset makes its new mixture through `from_chemicals`."""

    __slots__ = ()

    def from_chemicals(self, chemicals: Any, *arguments: Any, **options: Any) -> Any:
        new = IdealMixture.from_chemicals(chemicals, *arguments, **options)
        _with_rules(new, tuple(chemicals), [rule.wish for rule in (self.V, self.mu) if isinstance(rule, Rule)])
        return new


def _with_rules(mixture: Any, chemicals: Sequence[Any], wishes: list[Choice]) -> None:
    for wish in wishes:
        current = getattr(mixture, _NAMES[wish.property])
        setattr(mixture, _NAMES[wish.property], Rule(getattr(current, "original", current), chemicals, wish))
    if type(mixture) is IdealMixture:
        mixture.__class__ = Mixture


def _is_for_mixtures(wish: Choice) -> bool:
    """Such a method is used in the streams to which it applies, which are not known yet."""
    return bool(wish.everywhere and "mixture" in wish.everywhere.applies_to)


def _forget_stream_properties() -> None:
    """Streams cache their properties, and nothing lists all the streams there are."""
    for each in gc.get_objects():
        if issubclass(type(each), thermosteam.Stream) and hasattr(each, "_property_cache"):
            each.reset_cache()
            getattr(each._imol, "_data_cache", {}).clear()


def attach(obj: Any = None, density: Any = None, viscosity: Any = None) -> Report:
    """Give a Thermo, a Stream's Thermo, or by default the current one, rhomu's liquid properties and mixing rules.

    A Chemical or Chemicals gets the pure properties alone. `density` and `viscosity` are as for rhomu_thermo.attach.
    """
    try:
        obj = thermosteam.settings.get_thermo() if obj is None else getattr(obj, "thermo", obj)
    except RuntimeError:
        raise RhomuError(
            "BioSTEAM has no chemicals yet. Call settings.set_thermo first, or pass what to attach to."
        ) from None
    listed = [obj] if isinstance(obj, thermosteam.Chemical) else getattr(obj, "chemicals", obj)
    chemicals = list(listed) if isinstance(listed, Iterable) else [None]
    if not all(isinstance(chemical, thermosteam.Chemical) for chemical in chemicals):
        raise RhomuError(f"Cannot attach to {quoted(obj)}. Pass a Thermo, Stream, Chemicals or Chemical.")
    liquids = [chemical for chemical in chemicals if _liquid_model(chemical, "density") is not None]
    components, wishes, report = list(map(_component, liquids)), choices(density, viscosity), Report()
    for wish, plans in [
        (wish, planned(components, replace(wish, lenient=wish.lenient or _is_for_mixtures(wish)))[0]) for wish in wishes
    ]:
        for chemical, component, plan in zip(liquids, components, plans, strict=True):
            apply_pure(_liquid_model(chemical, wish.property), component, wish.property, plan, report)
    if isinstance(mixture := getattr(obj, "mixture", None), IdealMixture):
        _with_rules(mixture, chemicals, wishes)
        report.changed += [
            f"{w.property} of mixtures: {w.everywhere.name if w.everywhere else 'excess'}" for w in wishes
        ]
    else:
        report.unchanged.append("the mixing rules: attach to a Thermo with an IdealMixture for those")
    _forget_stream_properties()
    return report
