"""Which effect of pressure goes with a pure liquid's default curve."""

from typing import Protocol

from rhomu.bank.corresponding_states import general_compression
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.substance import Substance
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression
from rhomu.core.properties import Property
from rhomu.errors import NotApplicable


class FittedSubstance(Substance, Protocol):
    """A Component, as this module needs it."""

    @property
    def plain(self) -> "FittedSubstance": ...

    def best_fitted(self, property: str) -> Correlation: ...


def best_compression(component: FittedSubstance, property: Property) -> Compression:
    """The first of the property's own models that applies, or else its general one."""
    return _by_own_model(component.plain, property) or general_compression((component,), property)


@cached_by_liquid
def _by_own_model(component: FittedSubstance, property: Property) -> Compression | None:
    identity = component.identity
    for model in property.pressure.own_models:
        try:
            if identity.datasheet or identity.blend:  # their curves bring their own
                return component.best_fitted(property).compression
            return model(component, property, component.best_fitted)
        except NotApplicable:
            continue
    return None
