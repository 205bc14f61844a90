"""What was read, beside rhomu's own estimate: a slip of a power of ten, or the other liquid's fractions."""

import math
from dataclasses import replace

import numpy as np

from rhomu.core.properties import MEASURES, PROPERTIES, Property
from rhomu.equations.arrays import Array, Values
from rhomu.errors import DataWarning, RhomuError, warn
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY
from rhomu.readers.measurements import Measurements, System, is_custom

_MOST_POINTS, _MOST_SYSTEMS = 200, 100
# The other order must fit this many times better, and the given one must be off by more than this.
_BETTER = 4.0


def _misses(system: System, x: Array | None = None) -> Array | None:
    """ln of measured over estimated, for a sample of the points."""
    if (property := PROPERTIES.get(system.method_property)) is None or any(map(is_custom, system.components)):
        return None
    kept = np.unique(np.linspace(0, len(system.value) - 1, _MOST_POINTS).astype(int))
    sample = system.where(kept)
    liquid = sample.at(list(sample.x if x is None else x[:, kept]))

    def estimated(of: Property) -> Values:
        found = liquid.best_fitted(of) if isinstance(liquid, Component) else liquid.correlation(of)
        return found.evaluate(sample.T, sample.pressure)[0]

    try:
        measure = MEASURES[system.property]
        expected = measure.from_property(estimated(property), lambda: liquid.M, lambda: estimated(DENSITY))
        misses = np.log(sample.value / expected)
    except RhomuError:
        return None
    return misses[np.isfinite(misses)] if np.isfinite(misses).any() else None


def decades_off(system: System) -> float | None:
    misses = _misses(system) if len(system.value) else None
    return None if misses is None else float(np.median(misses)) / math.log(10)


def _is_swapped(system: System) -> bool:
    if (
        len(system.components) != 2
        or (given := _misses(system)) is None
        or (other := _misses(system, system.x[::-1])) is None
    ):
        return False
    as_given, swapped = np.abs(given).mean(), np.abs(other).mean()
    return bool(as_given > PROPERTIES[system.method_property].tolerances.noticeable and as_given > _BETTER * swapped)


def checked(data: Measurements, allow_unusual: bool) -> Measurements:
    """A slip that holds for most of the points is an error. Any other doubt is a warning, and is kept with the data."""
    doubts, slipped = [], 0
    for system in sorted(data.systems, key=lambda system: -len(system.value))[:_MOST_SYSTEMS]:
        subject, off = f"The {system.property.replace('_', ' ')} of {system.name}", decades_off(system)
        if off is not None and abs(off) > 0.8:
            doubts.append(
                f"{subject} is about {10**off:.2g} times rhomu's estimate, so its unit or power of ten may be wrong"
            )
            slipped += len(system.value) * (abs(off) > 1.7 or abs(off - round(off)) < 0.12)
        elif _is_swapped(system):
            first, second = (c.name for c in system.components)
            doubts.append(
                f"{subject} fits far better in the other order: the fractions read as {first}'s may be {second}'s"
            )
    if slipped > len(data) / 2 and not allow_unusual:
        raise RhomuError(f"{data.name}: {doubts[0]}. If it is right, set `allow_unusual` (--allow-unusual).")
    if doubts and not allow_unusual:
        warn(f"{data.name}: {'. '.join(doubts[:8])}.", DataWarning)
    return replace(data, doubts=tuple(doubts))
