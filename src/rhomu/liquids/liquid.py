"""What Component and Mixture share: choosing a method, binding it, and giving its values with units."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, TypeAlias

import numpy as np

from rhomu.bank.compression import general_compression
from rhomu.core import registry
from rhomu.core.correlation import Correlation, Estimate
from rhomu.core.curve import Curve
from rhomu.core.properties import PROPERTIES, property_named
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import Quantity, from_si
from rhomu.errors import NotApplicable, RhomuError, quoted

Method: TypeAlias = str | PropertyMethod | None


@dataclass(frozen=True)
class Availability:
    """Whether a method applies to a liquid: with its source and range if so, with the reason if not."""

    method: str
    applies: bool
    reason: str = ""
    source: str = ""
    T_range: Quantity | None = None


class Liquid:
    kind: ClassVar[str]
    name: str
    _cache: dict[Any, Any]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_cache": {}}

    @property
    def M(self) -> Any:
        """The molar mass in kg/mol."""
        raise NotImplementedError

    @property
    def molar_mass(self) -> Quantity:
        return from_si(self.M, "molar_mass").to("g/mol")

    def density(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The density at T and P (1 atm by default), by the best method that applies or by the one named."""
        return self.correlation("density", method)(T, P)

    def viscosity(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The dynamic viscosity at T and P (1 atm by default), by the best method that applies or by the one named."""
        return self.correlation("viscosity", method)(T, P)

    def molar_volume(self, T: object, P: object = None, method: Method = None) -> Quantity:
        return from_si(self.M / self.density(T, P, method).magnitude, "molar_volume", T)

    def kinematic_viscosity(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """`method` is the viscosity's; the density is the default one."""
        return from_si(self.viscosity(T, P, method).magnitude / self.density(T, P).magnitude, "kinematic_viscosity", T)

    def estimate(self, property: str, T: object, P: object = None, method: Method = None) -> Estimate:
        """The value with its standard uncertainty, method, source, and whether it is in range."""
        if property == "molar_volume":
            rho = self.estimate("density", T, P, method)
            return _derived(rho, self.M / rho.value.magnitude, property, [rho])
        if property == "kinematic_viscosity":
            eta, rho = self.estimate("viscosity", T, P, method), self.estimate("density", T, P)
            return _derived(eta, eta.value.magnitude / rho.value.magnitude, property, [eta, rho])
        return self.correlation(property, method).estimate(T, P)

    def correlation(self, property: str, method: Method = None) -> Correlation:
        """One method bound to this liquid, for repeated use."""
        found: Correlation = self._resolved(property_named(property), method)
        return found

    def methods(self, property: str) -> list[Availability]:
        """Each method in rank order, with its range or with why it does not apply."""
        candidates = self._ranked(registry.ranked(registry.symbol(property)))
        if not candidates:
            raise RhomuError(f"{quoted(property)} is not a property. Choose 'density' or 'viscosity'.")
        listing = []
        for strategy in candidates:
            try:
                bound = self._resolved(registry.symbol(property), strategy)
                doubt = bound.curve.doubt if isinstance(bound, Correlation) else ""
                listing.append(Availability(strategy.name, True, doubt, bound.source, getattr(bound, "T_range", None)))
            except NotApplicable as error:
                listing.append(Availability(strategy.name, False, error.reason))
        return listing

    def _resolved(self, property: str, method: Method) -> Any:
        key = (property, method if isinstance(method, str | None) else id(method), registry.revision())
        if (found := self._cache.get(key)) is None:
            if len(self._cache) > 200:
                self._cache.clear()
            bound = self._default(property) if method is None else self._named(property, registry.method(method))
            found = self._cache[key] = (bound, method)  # holding the method keeps its id unique
        return found[0]

    def _ranked(self, strategies: list[PropertyMethod]) -> list[PropertyMethod]:
        return sorted((m for m in strategies if self.kind in m.applies_to), key=lambda m: m.rank_for(self))

    def _named(self, property: str, strategy: PropertyMethod) -> Any:
        try:
            if property not in strategy.properties:
                raise NotApplicable(f"it gives {' and '.join(strategy.properties)}")
            return self._bound(property, strategy)
        except NotApplicable as error:
            advice = f"See methods({property!r}), or `rhomu show`, for those that do."
            message = f"{strategy.name!r} gives no {property} for {self.name}: {error.reason}. {advice}"
            raise type(error)(message, error.reason) from None

    def _default(self, property: str) -> Any:
        refusals: dict[str, NotApplicable] = {}
        for late, last_rank in ((False, registry.LATE_RANK), (True, registry.BY_NAME_ONLY)):
            for strategy in self._ranked(registry.ranked(property, late=late and property in PROPERTIES)):
                if strategy.rank_for(self) < last_rank and strategy.name not in refusals:
                    try:
                        return self._as_default(self._bound(property, strategy), refusals)
                    except NotApplicable as error:
                        refusals[strategy.name] = error
        reasons = "; ".join(dict.fromkeys(error.reason for error in refusals.values()))
        raise NotApplicable(
            f"No method gives the {property} of {self.name}: {reasons}. Supply constants, or fit your own data.",
            f"the {property} of {self.name} is not known",
        )

    def _as_default(self, bound: Any, refusals: dict[str, NotApplicable]) -> Any:
        if bound.curve.doubt:
            raise NotApplicable(bound.curve.doubt)
        return bound

    def _bound(self, property: str, strategy: PropertyMethod) -> Any:
        if self.kind not in strategy.applies_to:
            raise NotApplicable("it is for " + ("pure liquids" if self.kind == "mixture" else "mixtures"))
        result = strategy.bind(self, PROPERTIES.get(property, property))
        return self._correlation(property, strategy, result) if isinstance(result, Curve) else result

    def _correlation(self, property: str, strategy: PropertyMethod, curve: Curve, *state: Any) -> Correlation:
        if curve.compression is None:
            curve = replace(curve, compression=partial(general_compression, self.components, property, curve))
        return Correlation(self, property, strategy, curve, state)


def _derived(main: Estimate, value: Any, kind: str, factors: list[Estimate]) -> Estimate:
    relative = [f.uncertainty.magnitude / f.value.magnitude for f in factors if f.uncertainty is not None]
    spread = value * sum(part**2 for part in relative) ** 0.5
    in_range = np.logical_and.reduce([f.in_range for f in factors])
    return replace(
        main,
        value=from_si(value, kind, main.value),
        uncertainty=None if main.uncertainty is None else from_si(spread, kind, main.value),
        in_range=in_range if np.ndim(in_range) else bool(in_range),
    )
