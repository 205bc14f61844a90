"""Whether a state is one liquid. Each check errs on the side of silence, or people would ignore it."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rhomu.bank.fitted import FITTED_NAMES
from rhomu.bank.mixtures.miscibility import Gap, gap
from rhomu.bank.mixtures.pairs import MARGIN, mixing_weight
from rhomu.bank.solutes import ions_per_unit, is_solute, share_of_raoult
from rhomu.bank.transitions import Melting, aversion_to_water, boiling, melting, osmotic_factor, solubility
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.reactions import reaction
from rhomu.chemistry.substance import Substance, is_water
from rhomu.core import bundled
from rhomu.equations import solutions
from rhomu.equations.arrays import Flags, Fractions, Values, anywhere, average, everywhere, reweighted
from rhomu.equations.roots import roots

# Below this mole fraction a component neither reacts nor crystallises to any effect.
_TRACE = 0.003
# With more than this share of a liquid that mixes with both, two that would split may not.
_COSOLVENT = 0.35
# Ideal solubility is too low where molecules attract each other, so the entropy of fusion counts only this much.
_ATTRACTION, _IN_WATER = 0.7, 0.3


class Finding(NamedTuple):
    phase: str
    where: Flags
    why: Callable[[], str]


def _celsius(T: float) -> str:
    return f"{round(T - 273.15) + 0:d} °C"


def _is_inner_salt(identity: Identity) -> bool:
    """A betaine: a quaternary ammonium ion and its anion in one molecule."""
    return identity.is_molecule and "." not in identity.parts[0][1] and identity.count("[NX4+;H0;!$(N[O-])]") > 0


class Phases:
    """The checks for one set of substances. Those that do not depend on the state are made once."""

    def __init__(self, substances: Sequence[Substance], x: Fractions) -> None:
        self.substances = substances
        self.x = x
        waters = [index for index, substance in enumerate(substances) if is_water(substance)]
        self.water = max(waters, key=lambda index: np.mean(x[index]), default=None)
        self.melting = [melting(s.plain) for s in self.substances]
        self.order = sorted(range(len(substances)), key=lambda index: self.substances[index].stand_in.identity.key)
        self.lasting = [*self._reactions()]
        self.gaps = {(i, j): found for i, j in combinations(self.order, 2) if (found := self._gap(i, j))}
        # Above this, and with no pressure given, there is nothing to find.
        self.safe_above = (
            max((m.T for m in self.melting if m), default=0.0) if not self.gaps and not self.lasting else math.inf
        )

    def findings(self, T: Values, P: Values | None) -> list[Finding]:
        """The most telling first."""
        if P is None and everywhere(T > self.safe_above):
            return []
        with np.errstate(all="ignore"):
            found = [*self.lasting, *self._splits(T), *self._solids(T, P), *self._vapour(T, P)]
        return [finding for finding in found if anywhere(finding.where)]

    def _pair(self, i: int, j: int) -> str:
        return f"{self.substances[i].name} and {self.substances[j].name}"

    def _reactions(self) -> Iterator[Finding]:
        for i, j in combinations(self.order, 2):
            if classes := reaction(self.substances[i].identity, self.substances[j].identity):
                why = f"{self._pair(i, j)} react, judging by their structures ({classes})"
                yield Finding("reacts", (self.x[i] > _TRACE) & (self.x[j] > _TRACE), partial(str, why))

    def _gap(self, i: int, j: int) -> Gap | None:
        first, second = (self.substances[index].stand_in.identity for index in (i, j))
        if self.water is not None and (is_solute(first) or is_solute(second)):
            return None
        return gap(first, second) if first != second else None

    def _splits(self, T: Values) -> Iterator[Finding]:
        if not self.gaps:
            return
        phi = reweighted(self.x, [mixing_weight(s) for s in self.substances])
        for (i, j), found in self.gaps.items():
            apart = {k for pair in self.gaps if i in pair or j in pair for k in pair}
            helping = sum(
                share for k, share in enumerate(phi) if k not in apart and not is_solute(self.substances[k].identity)
            )
            ratio = np.divide(self.x[i], self.x[i] + self.x[j])
            inside = (
                (ratio > found.x_range[0])
                & (ratio < found.x_range[1])
                & (T >= found.T_range[0])
                & (T <= found.T_range[1])
            )
            below = f" below about {_celsius(found.T_range[1])}" if found.T_range[1] < 600 else ""
            why = f"{self._pair(i, j)} split into two layers{below} ({found.how})"
            yield Finding("splits", inside & (helping < _COSOLVENT) & (phi[i] + phi[j] > 0.02), partial(str, why))

    @cached_property
    def _w(self) -> Fractions:
        return reweighted(self.x, [s.M for s in self.substances])

    @cached_property
    def _water_activity(self) -> Values:
        """Its logarithm. Liquids that split off do not count."""
        assert self.water is not None
        others = [
            k
            for k in range(len(self.x))
            if not is_water(self.substances[k]) and not {(k, self.water), (self.water, k)} & self.gaps.keys()
        ]
        particles = [self.x[k] * ions_per_unit(self.substances[k].identity) for k in others]
        waters = [k for k, substance in enumerate(self.substances) if is_water(substance)]
        water = sum(self.x[k] for k in waters)
        total = sum(particles) + 1e-300
        w = 1 - sum(self._w[k] for k in waters)
        factors = [osmotic_factor(self.substances[k].identity, w) for k in others]
        return np.log(np.divide(water, water + total)) * average(particles, factors) / total

    def _solids(self, T: Values, P: Values | None) -> Iterator[Finding]:
        is_pure = len(self.x) == 1
        for index, (substance, melts) in enumerate(zip(self.substances, self.melting, strict=True)):
            if not is_pure and self.water is not None and (limit := solubility(substance.identity)):
                yield self._crystals(index, T, limit)
            elif melts and anywhere(T < melts.T):
                liquidus, margin = (melts.T, melts.margin) if is_pure else self._liquidus(index, melts)
                # Ice melts under pressure.
                lowering = 0.0 if P is None or index != self.water else 1e-7 * np.minimum(P, 2.1e8)
                where = T < liquidus - margin - lowering
                yield Finding("freezes", where, partial(self._why_solid, index, liquidus, where))

    def _why_solid(self, index: int, liquidus: Values, where: Flags) -> str:
        name, melts = self.substances[index].name, self.melting[index]
        assert melts
        below = _celsius(float(np.max(np.where(where, liquidus, 0.0))))
        if len(self.x) == 1:
            return f"it freezes below about {below} ({melts.how})"
        how = "from water's activity" if index == self.water else "from its melting point, to about 15 K"
        return f"{'ice' if index == self.water else f'solid {name}'} forms below about {below} ({how})"

    def _crystals(self, index: int, T: Values, limit: Callable[[Values], Values]) -> Finding:
        assert self.water is not None
        substance, strength = self.substances[index], np.divide(self._w[index], self._w[index] + self._w[self.water])
        # Syrups stay supersaturated for months.
        slack = 1.06 if substance.identity.count("[OH][CX4]") > 3 else 1.015
        where = (strength > slack * limit(T)) & (self._w[index] > 1e-3) & (not self._is_eutectic(index))
        # In other solvents the table says nothing, unless there is water enough for them to count for little.
        where = where & (self._w[index] + self._w[self.water] > 0.4)

        def why() -> str:
            most = 100 * float(np.min(np.where(where, limit(T), 1.0)))
            return (
                f"{substance.name} crystallises above about {most:.2g} wt% in water at this temperature (handbook "
                "solubility)"
            )

        return Finding("freezes", where, why)

    def _is_eutectic(self, index: int) -> bool:
        """An organic salt and a donor of hydrogen bonds melt far below either."""
        salts = [s.identity.is_organic_salt or _is_inner_salt(s.identity) for s in self.substances]
        others = [s for k, s in enumerate(self.substances) if k != index]
        if salts[index]:
            return any(s.identity.parts and s.identity.count("[#7,#8;!H0]") for s in others)
        return any(salts) and bool(
            self.substances[index].identity.parts and self.substances[index].identity.count("[#7,#8;!H0]")
        )

    def _liquidus(self, index: int, melts: Melting) -> tuple[Values, Values]:
        """The temperature below which a component freezes out, and how far below it a state must be."""
        identity, x = self.substances[index].identity, self.x[index]
        if index == self.water:
            depression = solutions.ice_point(0.0) - solutions.ice_point(self._water_activity)
            liquidus = melts.T - depression  # heavy water's is nearly that of light water
            return np.where(self._w[index] > 0.25, liquidus, 0.0), 0.3 + 0.06 * (melts.T - liquidus)
        if not identity.is_organic_salt and "." in (self.substances[index].smiles or ""):
            return np.where(self._w[index] > 0.9, melts.T, 0.0), melts.margin
        is_polar = bool(identity.parts) and identity.count("[#7,#8]") > 0.3 * identity.count("[#6]")
        trust = _IN_WATER if is_polar and self.water is not None else _ATTRACTION
        liquidus = melts.T / (1 - np.log(x) / (trust * melts.entropy))
        if self._is_eutectic(index):
            liquidus = np.where(x > 0.93, liquidus, 0.0)
        for other, substance in enumerate(self.substances):
            keys = " + ".join(sorted([identity.key, substance.identity.key]))
            for row in filter(None, (bundled.find(f"bank-pairs-{property}", keys) for property in FITTED_NAMES)):
                unmeasured, ratio = row.floats("gap"), np.divide(x, x + self.x[other])
                ratio = ratio if identity.key < substance.identity.key else 1 - ratio
                covered = (
                    (x < 0.85)
                    & (x + self.x[other] > 0.8)
                    & (np.logical_not((ratio > unmeasured[0]) & (ratio < unmeasured[1])) if unmeasured else True)
                )
                liquidus = np.where(covered, np.minimum(liquidus, row.floats("range")[0] + MARGIN), liquidus)
        return np.where(x > _TRACE, liquidus, 0.0), melts.margin + 10 * np.minimum(1 - x, 0.5)

    @cached_property
    def _activities(self) -> Fractions:
        """Raoult's law, but in water van Laar's equation for what water drives out, and less for what it holds."""
        if self.water is None or len(self.x) == 1:
            return self.x
        water, found = self.x[self.water], []
        aversions = [aversion_to_water(s.identity) for s in self.substances]
        averse = average(self.x, aversions)
        # Van Laar's constant of water in such a liquid is about 0.6 times that of the liquid in water.
        share = averse / (averse + 0.6 * water * averse / (1 - water + 1e-300) + 1e-300)
        for x, substance, aversion in zip(self.x, self.substances, aversions, strict=True):
            held = share_of_raoult(substance.identity)
            found.append(np.minimum(x * (held + (1 - held) * x**3) * np.exp(aversion * (1 - share) ** 2), 1.0))
        has_solutes = any(is_solute(s.identity) or s.identity.is_organic_salt for s in self.substances)
        ideal = np.exp(self._water_activity) if has_solutes or self.gaps else water
        found[self.water] = np.minimum(ideal * np.exp(0.6 * averse / (1 - water + 1e-300) * share**2), 1.0)
        return found

    def _bubble_pressure(self, T: Values) -> Values:
        """With each vapour pressure at its lowest, and a margin for a mixture."""
        total: Values = 0.0 * T
        for substance, activity in zip(self.substances, self._activities, strict=True):
            if boils := boiling(substance.plain):
                total = total + activity * boils.pressure(T) / boils.margin
        return total / (1.0 + 0.3 * (1 - functools.reduce(np.maximum, self.x)))

    def _vapour(self, T: Values, P: Values | None) -> Iterator[Finding]:
        if P is None:
            return
        where = self._bubble_pressure(T) > P

        def why() -> str:
            how = "by its vapour pressure" if len(self.x) == 1 else "by a rough bubble point"
            if np.ndim(P) or any(map(np.ndim, self.x)):
                return f"it boils at that pressure ({how})"
            found = roots(self._bubble_pressure, float(P), np.linspace(2.0, float(np.nanmax(T)), 60))
            return f"it boils {f'above about {_celsius(found[0])} ' if len(found) else ''}at this pressure ({how})"

        yield Finding("boils", where, why)
