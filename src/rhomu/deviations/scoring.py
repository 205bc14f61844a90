"""One method on one system."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rhomu.core.correlation import quiet_value
from rhomu.core.curve import Constant, Curve
from rhomu.core.properties import MEASURES, PROPERTIES, PROPERTY_OF, is_other_measure
from rhomu.core.registry import PropertyMethod
from rhomu.equations.arrays import Array, Mask, Values
from rhomu.errors import NotApplicable
from rhomu.liquids.mixture import AnyLiquid
from rhomu.readers.datasets import origins
from rhomu.readers.measurements import SAMPLE, System
from rhomu.text import words

DEFAULT = "default"


@dataclass(frozen=True)
class Score:
    """Deviations are (calculated - measured)/measured, in per cent. `strategy` is None for the default."""

    system: System
    method: str
    strategy: PropertyMethod | None
    n: int = 0
    aad: float = math.nan
    bias: float = math.nan
    largest: float = math.nan
    outside: int = 0
    fitted: bool = False
    cross_validated: float = math.nan
    note: str = ""
    source: str = ""

    @property
    def merit(self) -> float:
        """A fit is judged by its cross-validated error."""
        if math.isnan(self.cross_validated):
            return self.aad
        return self.cross_validated


def is_constant(system: System) -> bool:
    """Whether its points are of a constant, such as Tc, and not of a curve."""
    return system.method_property not in PROPERTIES


def calculate(
    liquid: AnyLiquid, property: str, strategy: PropertyMethod | None, T: Values, P: Values | None = None
) -> tuple[Array, Mask]:
    """Values, NaN where there are none, and whether each is in range."""
    if is_other_measure(property):
        own, in_range = calculate(liquid, PROPERTY_OF[property], strategy, T, P)
        measure = MEASURES[property]
        if measure.is_per_density:
            return own / quiet_value(liquid._density_behind(strategy), T, P), in_range
        M = liquid.M if measure.is_molar else math.nan
        return np.asarray(measure.from_property(own, M)), in_range
    if property not in PROPERTIES:
        constant = liquid.components[0].constant(property, strategy)
        return np.full(np.shape(T), constant.si), np.ones(np.shape(T), bool)
    values, flags = liquid.correlation(property, strategy).evaluate(T, P)
    return np.asarray(values), np.asarray(flags)


def score(system: System, label: str, strategy: PropertyMethod | None) -> Score:
    """A method that takes one state at a time is scored on an even sample of a large system."""
    if not strategy or strategy.takes_arrays or system.count <= SAMPLE:
        return _score(system, label, strategy)
    found = _score(system.sample, label, strategy)
    if found.n:
        found = replace(found, note=words.joined([found.note, f"on a sample of {SAMPLE} points"]))
    scale = system.count / SAMPLE
    return replace(found, system=system, n=round(found.n * scale), outside=round(found.outside * scale))


def _score(system: System, label: str, strategy: PropertyMethod | None) -> Score:
    try:
        values, in_range = calculate(system.liquid, system.property, strategy, system.T, system.pressure)
    except NotApplicable as error:
        return Score(system, label, strategy, note=error.reason)
    has_value = ~np.isnan(values)
    if not has_value.any():
        return Score(system, label, strategy, note="it has no value at these points")
    notes = []
    origin: Constant | Curve
    if is_constant(system):
        origin = system.components[0].constant(system.property, strategy)
    else:
        correlation = system.liquid.correlation(system.method_property, strategy)
        origin = correlation.curve
        if strategy is None:  # say which method the default is
            notes.append(correlation.method)
    if not has_value.all():
        notes.append(f"no value at {(~has_value).sum()} of {len(values)} points")
    deviations = 100 * (values[has_value] / system.value[has_value] - 1)
    return Score(
        system,
        label,
        strategy,
        n=len(deviations),
        aad=float(np.abs(deviations).mean()),
        bias=float(deviations.mean()),
        largest=float(deviations[np.abs(deviations).argmax()]),
        outside=int((has_value & ~in_range).sum()),
        fitted=bool(origins(system) & set(map(str.lower, origin.fitted_to))),
        note="; ".join(notes),
        source=origin.source,
    )
