"""Measured points, grouped into systems."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rhomu.core.correlation import AMBIENT_PRESSURES
from rhomu.core.properties import MEASURES, PROPERTIES, PROPERTY_OF, is_other_measure
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import KINDS
from rhomu.equations.arrays import Array, Values
from rhomu.equations.constants import ATMOSPHERE
from rhomu.errors import DataWarning, RhomuError, quoted, warn
from rhomu.liquids import constants
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.text import formats

if TYPE_CHECKING:
    import pandas as pd


SAMPLE = 3000


@dataclass(frozen=True, eq=False)
class System:
    """One property of one liquid or set of components, in SI. Unknown pressures and uncertainties are NaN."""

    components: tuple[Component, ...]
    property: str
    T: Array
    P: Array
    x: Array  # mole fractions, a row for each component
    value: Array
    uncertainty: Array
    source: str = ""

    @cached_property
    def name(self) -> str:
        return " + ".join(component.name for component in self.components)

    @cached_property
    def method_property(self) -> str:
        """The property as methods list it. A kinematic viscosity comes from their dynamic one."""
        return str(PROPERTY_OF.get(self.property, self.property))

    @cached_property
    def liquid(self) -> Component | Mixture:
        return self.at(list(self.x))

    @cached_property
    def pressure(self) -> Array | None:
        """To evaluate at: None if all is ambient. A laboratory's air pressure counts as 1 atm."""
        raised = (self.P < AMBIENT_PRESSURES[0]) | (self.P > AMBIENT_PRESSURES[1])
        return np.where(raised, self.P, ATMOSPHERE) if raised.any() else None

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(np.sort(self.value).astype("<f4").tobytes()).hexdigest()[:16]

    @cached_property
    def summary(self) -> str:
        def spanned(values: Array, unit: str) -> str:
            return (
                f"{np.nanmin(values):.5g}"
                + f" to {np.nanmax(values):.5g}" * bool(np.nanmax(values) > np.nanmin(values))
                + unit
            )

        kind = KINDS[kind_of(self.property)].printed
        parts = [
            spanned(self.value, f" {kind}"),
            *(
                spanned(each, unit)
                for each, unit in ((self.T, " K"), (self.P / 1e6, " MPa"))
                if not np.isnan(each).all()
            ),
        ]
        parts += [f"x({self.components[0].name}) {spanned(self.x[0], '')}"] * (len(self.components) > 1)
        return f"{self.property.replace('_', ' ')} of {self.name}: {len(self.value)} points; {'; '.join(parts)}"

    @cached_property
    def sample(self) -> System:
        count = len(self.value)
        return self if count <= SAMPLE else self.where(np.linspace(0, count - 1, SAMPLE).astype(int))

    @cached_property
    def phases(self) -> NDArray[np.str_]:
        """For each point, "liquid" or what rhomu expects there instead."""
        if self.method_property not in PROPERTIES:
            return np.full(len(self.value), "liquid")
        return np.broadcast_to(
            self.liquid._phase(self.T, None if np.isnan(self.P).all() else self.P, False), len(self.value)
        )

    @cached_property
    def phase_note(self) -> str:
        found = {phase: int((self.phases == phase).sum()) for phase in ("boils", "freezes", "splits", "reacts")}
        listed = ", ".join(f"{phase} at {count}" for phase, count in found.items() if count)
        return f"{self.name} probably {listed} of its {len(self.value)} points" * bool(listed)

    def suits(self, strategy: PropertyMethod) -> bool:
        """Whether a method is for this property and this kind of liquid."""
        return self.method_property in strategy.properties and self.liquid.kind in strategy.applies_to

    def at(self, x: Sequence[Values]) -> Component | Mixture:
        if len(self.components) == 1:
            return self.components[0]
        return Mixture(dict(zip(self.components, x, strict=True)), "mole")

    def where(self, kept: NDArray[np.bool_] | NDArray[np.int_]) -> System:
        arrays = {name: getattr(self, name)[..., kept] for name in ("T", "P", "x", "value", "uncertainty")}
        return replace(self, **arrays)


@dataclass(frozen=True, eq=False)
class Measurements:
    """`skipped` says what was left out of the file and why; `unknown` names the liquids not recognised."""

    name: str
    systems: tuple[System, ...]
    skipped: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    citation: str = ""
    doubts: tuple[str, ...] = ()  # where the points look misread, beside rhomu's own estimate
    columns: tuple[str, ...] = ()  # how each was read
    rest: tuple[System, ...] = ()  # what `select` left out; a fit still takes its pure liquids and densities from there
    path: Path | None = None  # the file that they were read from, which no output may replace

    def __len__(self) -> int:
        return sum(len(system.value) for system in self.systems)

    def __repr__(self) -> str:
        summary = f"{self.name}: {len(self)} points in {len(self.systems)} system{'s' * (len(self.systems) != 1)}"
        unknown = [f"not recognised: {', '.join(self.unknown)}"] if self.unknown else []
        return f"<{'; '.join([summary, *self.skipped, *unknown])}>"

    def select(self, system: str | None = None, property: str | None = None) -> Measurements:
        """The points of one liquid, or of a mixture written "water + ethanol", or of one property."""
        wanted = None if system is None else {liquid_named(name).identity.key for name in split_names(system)}
        kept = tuple(
            each
            for each in self.systems
            if property in (None, each.property, each.method_property)
            and (wanted is None or wanted == {c.identity.key for c in each.components} or each.name == system)
        )
        if not kept:
            raise RhomuError(f"{self.name} has no such points. It holds: {self.contents()}.")
        return replace(self, systems=kept, rest=(*self.rest, *(each for each in self.systems if each not in kept)))

    def account(self) -> str:
        """How the file was read: its columns, its systems with their conditions, and what was left out."""
        lines = [
            (
                f"{self.name}: {len(self)} points in {len(self.systems)} system{'s' * (len(self.systems) != 1)}. "
                f"{self.citation}"
            ).strip()
        ]
        lines += [
            f"Read {', '.join(self.columns[:6])}{f' and {len(self.columns) - 6} more' * (len(self.columns) > 6)}."
        ] * bool(self.columns)
        lines += [f"  {system.summary}" for system in self.systems] if len(self.systems) <= 4 else []
        names = dict.fromkeys(line for system in self.systems for c in system.components for line in c.interpretations)
        return "\n".join(
            map(formats.printable, [*lines, *(f"{line}." for line in (*list(names)[:12], *self.skipped, *self.doubts))])
        )

    def contents(self) -> str:
        listed = "; ".join(f"{system.property} of {system.name}" for system in self.systems[:12])
        return listed + (f"; and {len(self.systems) - 12} more" if len(self.systems) > 12 else "")

    def to_pandas(self) -> pd.DataFrame:
        """A row for each point, in SI. x1, x2, … are mole fractions in the order of the system's name."""
        import pandas as pd

        def joined(of_system: Callable[..., ArrayLike]) -> Array:
            return np.concatenate([np.broadcast_to(of_system(s), len(s.value)) for s in self.systems])

        columns = {label: joined(lambda s, a=a: np.array(getattr(s, a), object)) for label, a in _LABELS.items()}
        columns |= {"T [K]": joined(lambda s: s.T), "P [Pa]": joined(lambda s: s.P)}
        most = max(len(system.components) for system in self.systems)
        for n in range(most if most > 1 else 0):
            columns[f"x{n + 1}"] = joined(lambda s, n=n: s.x[n] if n < len(s.x) else np.nan)
        columns |= {"value": joined(lambda s: s.value), "uncertainty": joined(lambda s: s.uncertainty)}
        return pd.DataFrame(columns | {"unit": joined(lambda s: np.array(KINDS[kind_of(s.property)].si, object))})


_LABELS = {"system": "name", "property": "property"}


def kind_of(property: str) -> str:
    return property if property in KINDS else constants.kind(property)


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(" + ")]


def liquid_named(name: str) -> Component:
    """A liquid that rhomu does not know can still be fitted."""
    try:
        return Component(name)
    except RhomuError as error:
        if "limit" in str(error):
            raise
        return Component.custom(" ".join(name.split()))


def is_custom(component: Component) -> bool:
    return not component.stand_in.identity.parts and not component.identity.blend


def system_of(
    components: Sequence[Component],
    property: str,
    T: ArrayLike,
    value: ArrayLike,
    source: str = "",
    x: Iterable[Values] = (1.0,),
    **more: Values,
) -> System:
    """`more` may hold P and uncertainty."""
    value = np.asarray(value, dtype=float)
    shape = value.shape

    def filled(given: ArrayLike) -> Array:
        return np.array(np.broadcast_to(given, shape), dtype=float)

    P, uncertainty = (filled(more.get(name, math.nan)) for name in ("P", "uncertainty"))
    fractions = np.array([filled(fraction) for fraction in x])
    if is_other_measure(property) and not MEASURES[property].is_per_density:
        converted = MEASURES[property].to_property(
            value, lambda: np.array([c.M for c in components]) @ fractions, float
        )
        uncertainty = uncertainty * converted / value
        property, value = PROPERTY_OF[property], np.asarray(converted)
    return System(
        tuple(components), PROPERTIES.get(property, property), filled(T), P, fractions, value, uncertainty, source
    )


def gathered(name: str, parts: Iterable[System], skipped: Sequence[str] = (), citation: str = "") -> Measurements:
    """Join the parts that are of one system, and warn of liquids that were not recognised."""
    groups: dict[tuple[frozenset[Component], str], list[System]] = {}
    for part in parts:
        if len(part.value):
            groups.setdefault((frozenset(part.components), part.property), []).append(part)
    if not groups:
        raise RhomuError(
            f"{name} holds no {' or '.join(PROPERTIES)} of a liquid. {' '.join(f'{s}.' for s in skipped)}".strip()
        )
    systems = []
    for first, *others in groups.values():
        T, P, value, uncertainty = np.hstack([[p.T, p.P, p.value, p.uncertainty] for p in (first, *others)])
        x = np.hstack([p.x[[p.components.index(c) for c in first.components]] for p in (first, *others)])
        systems.append(replace(first, T=T, P=P, x=x, value=value, uncertainty=uncertainty))
    unknown = tuple(dict.fromkeys(c.name for system in systems for c in system.components if is_custom(c)))
    if unknown:
        listed = ", ".join(map(quoted, unknown[:8]))
        warn(f"{len(unknown)} not recognised, so only fits can describe them: {listed}.", DataWarning)
    return Measurements(name, tuple(systems), tuple(skipped), unknown, citation)


def measured(data: Measurements) -> Measurements:
    if not isinstance(data, Measurements):
        raise RhomuError(
            f"{quoted(data)} is not measurements. Pass it through rhomu.read_measurements or rhomu.dataset."
        )
    return data
