"""The phase checks, made for each composition on the substances that it really holds."""

import functools
import operator
from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np

from rhomu.chemistry.substance import Substance
from rhomu.equations.arrays import (
    Array,
    Flags,
    Fractions,
    Indices,
    Values,
    anywhere,
    average,
    everywhere,
    normalised,
)
from rhomu.errors import NotApplicable
from rhomu.liquids.phases import Finding, Phases

# Below this fraction, by mass and by mole, a substance changes no phase to any effect on the value. A judgement.
_NEGLIGIBLE = 1e-4
# Beyond this many different sets of substances in one array, all its elements are checked as one set.
_MOST_SETS = 300


class PhaseMap:
    """The checks of a liquid whose fractions may be arrays, so that each element may hold other substances."""

    def __init__(self, substances: Sequence[Substance], x: Fractions) -> None:
        held = _is_held(substances, x)
        kept = [place for place, flags in enumerate(held) if anywhere(flags)] or [0]
        self.substances = [substances[place] for place in kept]
        self.x = [x[place] for place in kept]
        self.held = [held[place] for place in kept]
        self.of_all = Phases(self.substances, self.x if len(kept) == len(x) else normalised(self.x))
        self.holds_all: Flags = functools.reduce(operator.and_, self.held)

    def findings(self, T: Values, P: Values | None) -> list[Finding]:
        """For each element, the most telling first."""
        of_all = self.of_all.findings(T, P)
        if len(self.substances) == 1 or everywhere(self.holds_all):
            return of_all
        shape = np.broadcast_shapes(np.shape(T), np.shape(self.x[0]))
        if P is not None:
            shape = np.broadcast_shapes(shape, np.shape(P))
        # The elements that lack a substance, grouped by which substances they do hold.
        incomplete = np.flatnonzero(~np.broadcast_to(self.holds_all, shape))
        held = np.stack([_at(flags, shape, incomplete) for flags in self.held], axis=1)
        sets, which_set = np.unique(held, axis=0, return_inverse=True)
        if len(sets) > _MOST_SETS:
            return of_all
        found = [finding._replace(where=finding.where & self.holds_all) for finding in of_all]
        for index, members in enumerate(sets):
            if members.any():  # or else its fractions are NaN
                elements = incomplete[which_set.ravel() == index]
                found += self._of_subset(np.flatnonzero(members), elements, shape, T, P)
        return [finding for finding in found if anywhere(finding.where)]

    def _of_subset(
        self, places: Indices, elements: Indices, shape: tuple[int, ...], T: Values, P: Values | None
    ) -> Iterator[Finding]:
        """The findings for those elements that hold just the substances at these places."""
        x = normalised([_at(self.x[place], shape, elements) for place in places])
        phases = Phases([self.substances[place] for place in places], x)
        if P is not None:
            P = _at(P, shape, elements)
        for finding in phases.findings(_at(T, shape, elements), P):
            where = np.zeros(shape, bool)
            where.flat[elements] = finding.where
            yield finding._replace(where=where)


def _at(values: Values | Flags, shape: tuple[int, ...], elements: Indices) -> Array:
    return np.broadcast_to(values, shape).flat[elements]


def _is_held(substances: Sequence[Substance], x: Fractions) -> list[Flags]:
    """For each substance, where there is more than a negligible amount of it, by mole or by mass."""
    by_mole: list[Flags] = [fraction > _NEGLIGIBLE for fraction in x]
    if all(map(everywhere, by_mole)):
        return by_mole
    try:
        M = [substance.M if anywhere(fraction > 0) else 0.0 for substance, fraction in zip(substances, x, strict=True)]
    except NotApplicable:
        return by_mole
    least_mass = _NEGLIGIBLE * average(x, M)
    by_mass = [mass > least_mass for mass in map(mul, x, M)]
    return list(map(operator.or_, by_mole, by_mass))
