"""One method on one system."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rhomu.core.properties import MEASURES, PROPERTIES, PROPERTY_OF, is_other_measure
from rhomu.core.registry import PropertyMethod
from rhomu.equations.arrays import Array, Values
from rhomu.errors import NotApplicable
from rhomu.liquids.mixture import AnyLiquid
from rhomu.readers.datasets import origins
from rhomu.readers.measurements import SAMPLE, System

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
        return self.aad if math.isnan(self.cross_validated) else self.cross_validated


def is_constant(system: System) -> bool:
    return system.method_property not in PROPERTIES


def calculate(
    liquid: AnyLiquid, property: str, strategy: PropertyMethod | None, T: Values, P: Values | None = None
) -> tuple[Array, NDArray[np.bool_]]:
    """Values, NaN where there are none, and whether each is in range."""
    if is_other_measure(property):
        own, inside = calculate(liquid, PROPERTY_OF[property], strategy, T, P)

        def density() -> Values:
            return liquid._density_behind(strategy).evaluate(T, P)[0]

        return np.asarray(MEASURES[property].from_property(own, lambda: liquid.M, density)), inside
    if property not in PROPERTIES:
        return np.full(np.shape(T), liquid.components[0].constant(property, strategy).si), np.ones(np.shape(T), bool)
    values, in_range = liquid.correlation(property, strategy).evaluate(T, P)
    return np.asarray(values), np.asarray(in_range)


def score(system: System, label: str, strategy: PropertyMethod | None) -> Score:
    """A method that takes one state at a time is scored on an even sample of a large system."""
    if not strategy or strategy.takes_arrays or len(system.value) <= SAMPLE:
        return _score(system, label, strategy)
    found = _score(system.sample, label, strategy)
    note = "; ".join(filter(None, [found.note, f"on a sample of {SAMPLE} points" * bool(found.n)]))
    scale = len(system.value) / SAMPLE
    return replace(found, system=system, n=round(found.n * scale), outside=round(found.outside * scale), note=note)


def _score(system: System, label: str, strategy: PropertyMethod | None) -> Score:
    try:
        values, inside = calculate(system.liquid, system.property, strategy, system.T, system.pressure)
    except NotApplicable as error:
        return Score(system, label, strategy, note=error.reason)
    if not (valued := ~np.isnan(values)).any():
        return Score(system, label, strategy, note="it has no value at these points")
    if is_constant(system):
        constant = system.components[0].constant(system.property, strategy)
        fitted_to, note, source = constant.fitted_to, "", constant.source
    else:
        bound = system.liquid.correlation(system.method_property, strategy)
        fitted_to, note, source = bound.curve.fitted_to, bound.method if strategy is None else "", bound.source
    errors = 100 * (values[valued] / system.value[valued] - 1)
    notes = [note, f"no value at {(~valued).sum()} of {len(values)} points" * (not valued.all())]
    return Score(
        system,
        label,
        strategy,
        len(errors),
        float(np.abs(errors).mean()),
        float(errors.mean()),
        float(errors[np.abs(errors).argmax()]),
        int((valued & ~inside).sum()),
        bool(origins(system) & {source.lower() for source in fitted_to}),
        note="; ".join(filter(None, notes)),
        source=source,
    )
