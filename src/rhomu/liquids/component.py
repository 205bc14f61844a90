"""A pure liquid or a pseudo-component."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from rhomu.bank.fitted import FittedProperty
from rhomu.chemistry import names
from rhomu.chemistry.datasheet import Datasheet
from rhomu.chemistry.identity import Identity, of_datasheet, stand_in
from rhomu.core import registry
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression, Constant, Curve
from rhomu.core.models import Anchored
from rhomu.core.properties import MEASURES, PROPERTIES, PROPERTY_OF, Property
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import Quantity, scalar_si
from rhomu.equations.arrays import Fractions, Values
from rhomu.errors import Implausible, NotApplicable, RhomuError, quoted
from rhomu.liquids import constants
from rhomu.liquids.compression import best_compression
from rhomu.liquids.liquid import Liquid, Method
from rhomu.properties import DENSITY

_SOLD_IN_WATER = re.compile(r"(hydro(chlor|brom|fluor)ic|muriatic) ?acid|\blye\b")
_IODINE, _POTASH = 0.253809, 0.0561056  # kg/mol of I2 and KOH


class Component(Liquid):
    """A liquid by name, abbreviation, CAS number, formula, InChI, SMILES, or lipid or ion shorthand."""

    kind = "component"
    identity: Identity
    overrides: tuple[tuple[str, Constant], ...]
    anchors: tuple[tuple[str, float, float], ...]  # property, T, value

    def __init__(self, name: str | Component | Identity) -> None:
        if isinstance(name, Component):
            self.__dict__.update(name.__getstate__())
        else:
            identity = name if isinstance(name, Identity) else names.identify(name)
            self.__dict__.update(identity=identity, name=identity.name, overrides=(), anchors=(), _cache={})

    @classmethod
    def from_smiles(cls, smiles: str, name: str | None = None) -> Component:
        """A molecule by its structure, without any lookup of names."""
        if not isinstance(smiles, str):
            raise RhomuError(f"{quoted(smiles)} is not a SMILES. Ethanol, for one, is 'CCO'.")
        identity = names.from_smiles(smiles.strip())
        return cls(replace(identity, name=name) if name else identity)

    @classmethod
    def custom(cls, name: str, **known: object) -> Component:
        """A liquid that rhomu does not know, for your own fits and constants. It takes what with_constants takes."""
        return cls(Identity(f"custom:{str(name).strip().lower()}", str(name), math.nan)).with_constants(None, **known)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Component) and self._state() == other._state()

    def __hash__(self) -> int:
        return hash(self._state())

    def __repr__(self) -> str:
        changed = [*dict(self.overrides), *(anchor[0] for anchor in self.anchors)]
        own = f" with its own {', '.join(changed)}" if changed else ""
        return f"Component({self.name!r}){own}" + "".join(f"  # {line}" for line in self.interpretations)

    @property
    def interpretations(self) -> tuple[str, ...]:
        typed = self.identity.typed
        return (f"{quoted(typed)} was taken as {names.described(self.identity)}",) if typed else ()

    @property
    def components(self) -> tuple[Component, ...]:
        """Itself, so that code can treat it as a mixture of one."""
        return (self,)

    @property
    def mole_fractions(self) -> tuple[Values, ...]:
        return (1.0,)

    @property
    def plain(self) -> Component:
        """The same substance without your constants and anchors."""
        changed = self.overrides or self.anchors or self.identity.typed
        return Component(replace(self.identity, typed="")) if changed else self

    @property
    def stand_in(self) -> Component:
        """The plain substance that it mixes like: itself, an isotopologue's parent, or a datasheet's alkane."""
        identity = stand_in(self.identity)
        return self.plain if identity is self.identity else Component(identity)

    @property
    def smiles(self) -> str | None:
        """None for an oil, a blend or a datasheet."""
        return self.identity.parts[0][1] if self.identity.is_molecule else None

    @property
    def cas(self) -> str | None:
        """Its CAS number, if it has one."""
        return names.cas_number(self.identity) or None

    @property
    def M(self) -> float:
        return self.constant("M").si

    @property
    def iodine_value(self) -> float:
        """In g of iodine per 100 g."""
        return 100 * _IODINE * self.identity.count("C=C") / self.M

    @property
    def saponification_value(self) -> float:
        """In mg of KOH per g."""
        return 1000 * _POTASH * self.identity.count("[CX3](=O)[OX2]") / self.M

    def constant(self, name: str, method: Method = None) -> Constant:
        """M, Tb, Tc, Pc, Vc, omega, Z_RA, V_star or omega_SRK, with `.value`, `.source` and `.estimated`."""
        name = registry.symbol(name)
        kind = constants.kind(name)
        if method is None:
            for own, constant in self.overrides:
                if own == name:
                    return constant
        if name != "M":
            found: Constant = self._resolved(name, method)
            return found
        if math.isnan(self.identity.M):
            raise NotApplicable(f"the molar mass of {self.name} is not known; give it as M=")
        return Constant(self.identity.M, self.identity.source, kind, estimated=not self.identity.is_molecule)

    def boiling_temperature(self, method: Method = None) -> Quantity:
        """At 1 atm. There are also critical_temperature, critical_pressure, critical_volume and acentric_factor."""
        return self.constant("Tb", method).value

    def critical_temperature(self, method: Method = None) -> Quantity:
        return self.constant("Tc", method).value

    def critical_pressure(self, method: Method = None) -> Quantity:
        return self.constant("Pc", method).value

    def critical_volume(self, method: Method = None) -> Quantity:
        return self.constant("Vc", method).value

    def acentric_factor(self, method: Method = None) -> Quantity:
        return self.constant("omega", method).value

    def with_constants(self, published: str | None = None, /, **values: object) -> Component:
        """A new Component with a published set ("noureddini", "halvorsen", "iulian") or with constants of your own."""
        merged = dict(self.overrides)
        if published is not None:
            merged |= constants.published_set(published, self.identity)
        merged |= {registry.symbol(name): constants.given(registry.symbol(name), v) for name, v in values.items()}
        if "Tb" in merged and "Tc" in merged and merged["Tb"].si >= merged["Tc"].si:
            raise RhomuError(f"Tb ({merged['Tb'].si:.5g} K) must be below Tc ({merged['Tc'].si:.5g} K). Check both.")
        return self._changed(overrides=tuple(sorted(merged.items())))

    def anchored(
        self,
        T: object,
        *,
        density: object = None,
        viscosity: object = None,
        kinematic_viscosity: object = None,
        **others: object,
    ) -> Component:
        """A new Component whose curves are scaled to pass through what you measured at T."""
        given = {"density": density, "viscosity": viscosity, "kinematic_viscosity": kinematic_viscosity} | others
        given = {name: value for name, value in given.items() if value is not None}
        if unknown := [name for name in given if name not in MEASURES or not MEASURES[name].si_unit]:
            raise RhomuError(f"{quoted(unknown[0])} cannot be anchored. Give any of: {', '.join(PROPERTIES)}.")
        if not given or len({PROPERTY_OF[name] for name in given}) < len(given):
            raise RhomuError('Give a density, one viscosity, or both: anchored("25 °C", density="917 kg/m3").')
        kelvin = scalar_si(T, "temperature", "T")
        result = self
        for name in sorted(given, key=lambda name: PROPERTY_OF[name] is not DENSITY):  # others may need the density
            measured = scalar_si(given[name], name, name)
            if measured <= 0:
                raise RhomuError(f"The {PROPERTY_OF[name]} must be above zero.")
            value = MEASURES[name].to_property(measured, lambda: self.M, partial(result._density_at, kelvin))
            result = result._anchored(PROPERTY_OF[name], kelvin, float(value))
        return result

    def best_fitted(self, property: str) -> Correlation:
        """The plain substance's curve by the first method that rests on rhomu's own tables, and on no other method."""
        for strategy in registry.ranked(property, late=False):
            if strategy.self_contained and self.kind in strategy.applies_to:
                with suppress(NotApplicable):
                    return self.plain.correlation(property, strategy)
        raise NotApplicable(f"no {property} of it is known")

    def has_own(self, *constant_names: str) -> bool:
        return any(name in constant_names for name, _ in self.overrides)

    def _anchored(self, property: Property, T: float, value: float) -> Component:
        try:
            expected = self.correlation(property).evaluate(T)[0]
        except NotApplicable:
            if not isinstance(property, FittedProperty):
                raise
            return self._with_point(property, T, value)
        if not 1 / property.tolerances.anchor < value / expected < property.tolerances.anchor:
            raise RhomuError(
                f"That {property} is {value / expected:.3g} times what {self.name} should have at {T:.5g} K. "
                "Check its unit and temperature."
            )
        sheet = self.identity.datasheet
        if sheet and isinstance(property, FittedProperty) and not property.datasheet.is_stated(sheet):
            return self._with_point(property, T, value)
        others = [anchor for anchor in self.anchors if anchor[0] != property]
        return self._changed(anchors=tuple(sorted([*others, (property, T, value)])))

    def _with_point(self, property: FittedProperty, T: float, value: float) -> Component:
        """Where there is no curve, or only a typical one, the point becomes the liquid's datasheet."""
        identity = self.identity
        sheet = property.datasheet.with_point(identity.datasheet or Datasheet(), T, value, partial(self._density_at, T))
        if not sheet.densities and identity.parts:
            sheet = replace(sheet, densities=((T, self._density_at(T)),))
        new = of_datasheet(
            self.name,
            sheet,
            f"{identity.source}, anchored to your measurement"
            if identity.datasheet and "anchored" not in identity.source
            else identity.source or "your measurement",
            identity.note * any(sheet.typical),
        )
        return self._changed(
            identity=replace(identity, datasheet=sheet) if identity.parts else new,
            anchors=self.anchors + ((property, T, value),) * bool(identity.parts),
        )

    def _density_at(self, T: float) -> float:
        try:
            return float(self.correlation(DENSITY).evaluate(T)[0])
        except NotApplicable:
            raise RhomuError(
                f'The density of {self.name} is not known. Anchor that too: anchored(T, density="...", ...).'
            ) from None

    def _changed(self, **changes: object) -> Component:
        result = Component(self)
        result.__dict__.update(changes)
        return result

    def _state(self) -> tuple[Any, ...]:
        return self.identity, self.overrides, self.anchors

    def _default(self, property: str) -> Any:
        if property in PROPERTIES and _SOLD_IN_WATER.search(self.identity.typed.lower()):
            raise NotApplicable(
                f"{quoted(self.identity.typed)} is a solution of {self.name} in water. Give its strength, like "
                f'rhomu.solution({self.name!r}, "30 wt%") or --strength; for the pure substance, '
                f"name it {self.name!r}.",
                f"{self.identity.typed} needs a strength",
            )
        return super()._default(property)

    def _unblended(self) -> tuple[Sequence[Component], Fractions]:
        if not self.identity.blend:
            return [self], [1.0]
        shares: dict[Component, Values] = defaultdict(float)
        for x, part in self.identity.blend:
            for substance, share in zip(*Component(part)._unblended(), strict=True):
                shares[substance] += x * share
        return list(shares), list(shares.values())

    def _own_compression(self, property: Property) -> Compression:
        return best_compression(self, property)

    def _as_default(self, bound: Any, refusals: dict[str, NotApplicable]) -> Any:
        if not isinstance(bound, Constant):
            return super()._as_default(bound, refusals)
        reasons = [error.reason for error in refusals.values() if isinstance(error, Implausible)]
        passed_over = tuple(each for reason in reasons for each in reason.split("; "))
        return replace(bound, passed_over=passed_over + bound.passed_over)

    def _correlation(self, property: Property, strategy: PropertyMethod, curve: Curve, *state: Any) -> Correlation:
        if self.has_own("Tc"):
            curve = replace(curve, T_limits=(curve.T_limits[0], min(curve.T_limits[1], self.constant("Tc").si)))
        for anchored, T, value in self.anchors:
            if anchored == property:
                curve = _scaled(curve, T, value)
        return super()._correlation(property, strategy, curve)


def _scaled(curve: Curve, T: float, value: float) -> Curve:
    function = curve.function
    if not curve.T_limits[0] < T < curve.T_limits[1] or not function(T) > 0:
        raise NotApplicable(f"it has no value at the anchor, {T:.5g} K")
    scale = value / function(T)
    source = f"{curve.source}; scaled by {scale:.5g} to your measurement at {T:.5g} K"
    return replace(curve, function=Anchored(function, float(scale), T), source=source)
