"""The phase checks, made for each composition on the substances that it really holds."""

import functools
import operator
from collections.abc import Sequence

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
        shape = np.broadcast_shapes(np.shape(T), np.shape(0.0 if P is None else P), np.shape(self.x[0]))

        def at(values: Values | Flags, elements: Indices) -> Array:
            return np.broadcast_to(values, shape).flat[elements]

        others = np.flatnonzero(~np.broadcast_to(self.holds_all, shape))
        held = np.stack([at(flags, others) for flags in self.held], axis=1)
        sets, which_set = np.unique(held, axis=0, return_inverse=True)
        if len(sets) > _MOST_SETS:
            return of_all
        found = [finding._replace(where=finding.where & self.holds_all) for finding in of_all]
        for index, members in enumerate(sets):
            places = np.flatnonzero(members)
            if not len(places):  # its fractions are NaN
                continue
            elements = others[which_set.ravel() == index]
            x = normalised([at(self.x[place], elements) for place in places])
            phases = Phases([self.substances[place] for place in places], x)
            for finding in phases.findings(at(T, elements), None if P is None else at(P, elements)):
                where = np.zeros(shape, bool)
                where.flat[elements] = finding.where
                found.append(finding._replace(where=where))
        return [finding for finding in found if anywhere(finding.where)]


def _is_held(substances: Sequence[Substance], x: Fractions) -> list[Flags]:
    by_mole: list[Flags] = [fraction > _NEGLIGIBLE for fraction in x]
    if all(map(everywhere, by_mole)):
        return by_mole
    try:
        M = [substance.M if anywhere(fraction > 0) else 0.0 for substance, fraction in zip(substances, x, strict=True)]
    except NotApplicable:
        return by_mole
    least_mass = _NEGLIGIBLE * average(x, M)
    return [flags | (fraction * own > least_mass) for flags, fraction, own in zip(by_mole, x, M, strict=True)]
