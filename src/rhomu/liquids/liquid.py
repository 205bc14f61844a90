"""What Component and Mixture share: choosing a method, binding it, and giving its values with units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rhomu.bank.corresponding_states import general_compression
from rhomu.bank.pressure import reference_line
from rhomu.chemistry.datasheet import viscosity_index_of
from rhomu.chemistry.substance import Substance
from rhomu.core import registry
from rhomu.core.correlation import BareEstimate, Correlation, Estimate, state_si
from rhomu.core.curve import Compression, Curve
from rhomu.core.properties import MEASURES, PROPERTIES, PROPERTY_OF, Property, is_other_measure, property_named
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import Quantity, from_si, numbers, to_si
from rhomu.equations.arrays import Array, Fractions, Values, average
from rhomu.equations.constants import ATMOSPHERE
from rhomu.equations.petroleum import T40, T100
from rhomu.errors import NotApplicable, PhaseWarning, RangeWarning, RhomuError, quoted, silenced, warn
from rhomu.liquids.inverse import temperature_of
from rhomu.liquids.phase_map import PhaseMap
from rhomu.properties import DENSITY, VISCOSITY

_T_STEP, _P_STEP = 0.01, 1e3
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

    if TYPE_CHECKING:

        @property
        def components(self) -> Sequence[Substance]: ...

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        """Without what it has worked out."""
        kept = {
            name: value
            for name, value in self.__dict__.items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }
        return kept | {"_cache": {}}

    @property
    def M(self) -> Any:
        """The molar mass in kg/mol."""
        raise NotImplementedError

    @property
    def interpretations(self) -> tuple[str, ...]:
        """For each name that had to be interpreted, what it was taken as."""
        raise NotImplementedError

    @property
    def molar_mass(self) -> Quantity:
        """In g/mol."""
        return from_si(self.M, "molar_mass").to("g/mol")

    def density(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The density at T and P (1 atm by default), by the best method that applies or by the one named."""
        return self.correlation("density", method)(T, P)

    def viscosity(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The dynamic viscosity at T and P (1 atm by default), by the best method that applies or by the one named."""
        return self.correlation("viscosity", method)(T, P)

    def molar_volume(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The molar mass over the density."""
        return from_si(self.M / self.density(T, P, method).magnitude, "molar_volume", T)

    def kinematic_viscosity(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """`method` is the viscosity's; the density is the default one."""
        return from_si(
            self.viscosity(T, P, method).magnitude / self._bare_density(T, P, method), "kinematic_viscosity", T
        )

    def estimate(self, property: str, T: object, P: object = None, method: Method = None) -> Estimate:
        """The value with its standard uncertainty, method and source, whether it is in range, and its phase."""
        return self._estimate(property, *state_si(T, P), method).with_units(property, T)

    def temperature_at(
        self, *, viscosity: object = None, density: object = None, P: object = None, method: Method = None
    ) -> Quantity:
        """The temperature at which it has this density, or this dynamic or kinematic viscosity. These may be arrays."""
        if (viscosity is None) == (density is None):
            raise RhomuError('Give a viscosity or a density: temperature_at(viscosity="15 cSt").')
        given, property = (density, DENSITY) if viscosity is None else (viscosity, VISCOSITY)
        kind = property.kind_of(given)
        pascal = None if P is None else to_si(P, "pressure")
        correlation = self.correlation(property, method)
        over = self._density_behind(method) if MEASURES[kind].is_per_density else None
        with silenced(RangeWarning, PhaseWarning), np.errstate(all="ignore"):  # trial points are not the user's
            T = temperature_of(correlation, to_si(given, kind), pascal, over, kind)
        for used in filter(None, (correlation, over)):
            used.si(T, pascal)  # for its warnings
        self._phase(T, pascal, True)
        return from_si(T, "temperature", given)

    def expansivity(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The isobaric thermal expansion coefficient, -d ln ρ/dT."""
        density = self.correlation(DENSITY, method)
        kelvin, pascal = self._state_for_derivative(density, T, P)
        colder = density._smooth(kelvin - _T_STEP, pascal)
        hotter = density._smooth(kelvin + _T_STEP, pascal)
        slope = np.log(colder / hotter) / (2 * _T_STEP)
        self._check_derivative("expansivity", slope, density, kelvin + 0.0 * pascal)
        return from_si(numbers(slope), "per_kelvin", T)

    def compressibility(self, T: object, P: object = None, method: Method = None) -> Quantity:
        """The isothermal compressibility, d ln ρ/dP."""
        density = self.correlation(DENSITY, method)
        kelvin, pascal = self._state_for_derivative(density, T, P)
        if not density.compression.is_known:
            raise NotApplicable(
                f"The compressibility of {self.name} is not known: {density.compression.note}. Fit 'tait' to your data."
            )
        lower = density._smooth(kelvin, pascal)
        higher = density._smooth(kelvin, pascal + _P_STEP)
        slope = np.log(higher / lower) / _P_STEP
        self._check_derivative("compressibility", slope, density, kelvin + 0.0 * pascal)
        return from_si(numbers(slope), "per_pascal", T)

    @property
    def viscosity_index(self) -> int | Array:
        """By ASTM D2270, from the kinematic viscosities at 40 and 100 °C. A liquid below 2 cSt at 100 °C has none."""
        thin, thick = (
            self.correlation(VISCOSITY).evaluate(T)[0] / self.correlation(DENSITY).evaluate(T)[0] for T in (T100, T40)
        )
        index = np.round(np.vectorize(viscosity_index_of, otypes=[float])(thick, thin))
        if np.isnan(index).all():
            raise NotApplicable(f"{self.name} has no viscosity index: that needs a liquid of at least 2 cSt at 100 °C.")
        for T in (T40, T100):
            self.correlation(VISCOSITY).si(T)  # for its warnings
        return index if index.ndim else int(index)

    def correlation(self, property: str, method: Method = None) -> Correlation:
        """One method bound to this liquid, for repeated use."""
        found: Correlation = self._resolved(property_named(property), method)
        return found

    def methods(self, property: str) -> list[Availability]:
        """Each method in rank order, with its range or with why it does not apply."""
        candidates = self._ranked(registry.ranked(registry.symbol(property)))
        if not candidates:
            raise RhomuError(f"{quoted(property)} is not a property. Choose {' or '.join(map(repr, PROPERTIES))}.")
        listing = []
        for strategy in candidates:
            try:
                bound = self._resolved(registry.symbol(property), strategy)
                passed_over = bound.curve.standing.passed_over if isinstance(bound, Correlation) else ""
                listing.append(
                    Availability(strategy.name, True, passed_over, bound.source, getattr(bound, "T_range", None))
                )
            except NotApplicable as error:
                listing.append(Availability(strategy.name, False, error.reason))
        return listing

    def _estimate(self, kind: str, T: Values, P: Values | None, method: Method) -> BareEstimate:
        if not is_other_measure(kind):
            return self.correlation(kind, method)._estimate(T, P)
        factors = [main := self.correlation(PROPERTY_OF[kind], method)._estimate(T, P)]

        def density() -> Values:
            factors.append(self._density_behind(method)._estimate(T, P, warns_of_phase=False))
            return factors[-1].value

        value = MEASURES[kind].from_property(main.value, lambda: self.M, density)
        relative = sum(each.relative**2 for each in factors if each.relative is not None) ** 0.5
        return main._replace(
            value=value,
            relative=None if main.relative is None else relative,
            in_range=main.in_range & factors[-1].in_range,
        )

    def _phase(self, T: Values, P: Values | None, warns: bool) -> str | NDArray[np.str_]:
        if not (findings := self._phases.findings(T, P)):
            return "liquid"
        if warns:
            reasons = "; ".join(dict.fromkeys(finding.why() for finding in findings[:3]))
            warn(f"{self.name} is probably not one liquid there: {reasons}. The value is for one liquid.", PhaseWarning)
        labels = np.array("liquid")
        for finding in reversed(findings):
            labels = np.where(finding.where, finding.phase, labels)
        return labels if labels.ndim else str(labels)

    @cached_property
    def _phases(self) -> PhaseMap:
        return PhaseMap(*self._unblended())

    def _unblended(self) -> tuple[Sequence[Substance], Fractions]:
        raise NotImplementedError

    def _resolved(self, property: str, method: Method) -> Any:
        key = (property, method if isinstance(method, str | None) else id(method), registry.revision())
        if (found := self._cache.get(key)) is None:
            if len(self._cache) > 200:
                self._cache.clear()
            bound = self._default(property) if method is None else self._named(property, registry.method(method))
            found = self._cache[key] = (bound, method)  # holding the method keeps its id unique
        return found[0]

    def _bare_density(self, T: object, P: object, method: Method) -> Values:
        return self._density_behind(method).si(*state_si(T, P))

    def _density_behind(self, method: Method) -> Correlation:
        """For a kinematic viscosity: the default density, or else the one that came with a fitted viscosity."""
        try:
            return self.correlation(DENSITY)
        except NotApplicable:
            if method is None or not (own := registry.method(method).companion(DENSITY)):
                raise
            return self.correlation(DENSITY, own)

    def _state_for_derivative(self, density: Correlation, T: object, P: object) -> tuple[Values, Values]:
        """In kelvin and pascal. Where the liquid would boil, the pressure is raised to Raoult's bubble pressure."""
        density(T, P)  # for its checks
        kelvin, pascal = state_si(T, P)
        parts, x = self._unblended()
        with np.errstate(all="ignore"):
            bubble_pressure = average(x, [reference_line(part.plain)(kelvin) for part in parts])
        return kelvin, np.maximum(ATMOSPHERE if pascal is None else pascal, bubble_pressure)

    def _check_derivative(self, name: str, slope: Values, density: Correlation, T: Values) -> None:
        """NaN is only for a state that was given as NaN."""
        is_missing = np.isnan(slope)
        if is_missing.any() and np.any(is_missing & ~np.isnan(density.evaluate(T)[0])):
            raise NotApplicable(
                f"The {name} of {self.name} is not known there: {density.compression.note} gives no value at the "
                "pressure that would keep it liquid."
            )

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
        reasons = "; ".join(
            dict.fromkeys(error.reason for name, error in refusals.items() if not registry.method(name).niche)
        )
        raise NotApplicable(
            f"No method gives the {property} of {self.name}: {reasons}. "
            "Give your own figures to rhomu.fluid (--datasheet), or fit your own data.",
            f"the {property} of {self.name} is not known",
        )

    def _as_default(self, bound: Any, refusals: dict[str, NotApplicable]) -> Any:
        if reason := bound.curve.standing.passed_over:
            raise NotApplicable(reason)
        return bound

    def _bound(self, property: str, strategy: PropertyMethod) -> Any:
        if self.kind not in strategy.applies_to:
            raise NotApplicable("it is for " + ("pure liquids" if self.kind == "mixture" else "mixtures"))
        result = strategy.bind(self, PROPERTIES.get(property) or property)
        return self._correlation(PROPERTIES[property], strategy, result) if isinstance(result, Curve) else result

    def _own_compression(self, property: Property) -> Compression:
        """The effect of pressure that goes with rhomu's default curve."""
        raise NotImplementedError

    def _usual_compression(self, property: Property, curve: Curve) -> Compression:
        if curve.mixing:
            return curve.mixing.compression()
        if property.pressure.general_suits_published:
            return general_compression(self.components, property)
        return self._own_compression(property)

    def _correlation(self, property: Property, strategy: PropertyMethod, curve: Curve, *state: Any) -> Correlation:
        if curve.compression is None:
            curve = replace(curve, compression=partial(self._usual_compression, property, curve))
        return Correlation(self, property, strategy, curve, state)
