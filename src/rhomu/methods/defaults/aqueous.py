"""Solutions of salts, acids, bases and sugars in water, or in water with other liquids."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rhomu.bank.solutes import EUTECTIC_SHARE, is_solute, solute
from rhomu.core.citations import MEASUREMENTS
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression, Curve, FixedMixture, Mixing, StateFunction
from rhomu.core.properties import Property
from rhomu.core.registry import PropertyMethod, register
from rhomu.equations import curves
from rhomu.equations.elementary import Flags, Fractions, Values, anywhere, average, exp, larger, reweighted, smaller
from rhomu.errors import NotApplicable
from rhomu.families.rules import MixingRule
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.methods.defaults.excess import Excess

# Below this mass fraction a solute cannot take a solution out of range.
_TRACE = 0.005
# Ions that form complexes, and the mass fraction of their salt above which that decides the value.
_COMPLEXING, _COMPLEXING_SHARE = "[Al,Cr,Mn,Fe,Co,Ni,Cu,Zn,Cd,Sn;X0]", 0.02
# So that a solution without any solvent is not zero over zero.
_NEXT_TO_NOTHING = 1e-200


@register
class Aqueous(MixingRule):
    name = "aqueous"
    properties = ("density", "viscosity")
    rank = 10
    niche = True
    equation = (
        "1/ρ = w_solvent/ρ_solvent + Σ w v; ln ln(η/0.02 mPa s) is the solvent's plus Σ w h; "
        "each solute's v and h are polynomials in T and in the mass fraction of all solutes together"
    )
    validity = (
        "the solutes of the bank, over the range of each one's data; other liquids in the solvent widen the uncertainty"
    )
    citation = (
        f"Laliberté's model and coefficients (2009); {MEASUREMENTS}; CoolProp's brines; handbook values from memory"
    )
    reaches_pure_ends = False

    def bind(self, liquid: Mixture, property: Property) -> Curve:
        components = liquid.components
        has_water, has_ionic_liquid = (
            any(c.smiles == "O" for c in components),
            any(
                c.identity.is_organic_salt and np.max(x) > EUTECTIC_SHARE
                for c, x in zip(components, liquid.mole_fractions, strict=True)
            ),
        )
        dissolved = [
            i
            for i, c in enumerate(components)
            if is_solute(c.identity) and not (has_ionic_liquid and _is_neutral_organic(c))
        ]
        if (
            not dissolved
            or len(dissolved) == len(components)
            or not (has_water or any("." in (components[i].smiles or "") for i in dissolved))
        ):
            raise NotApplicable("it is for salts, acids, bases and sugars in water")
        if not has_water and _forms_complexes(liquid):
            raise NotApplicable("without water or an alcohol, such a metal's ions form complexes and not hydrates")
        return _Solution(liquid, property, dissolved, self.pure).curve()


def _forms_complexes(liquid: Mixture) -> bool:
    """As aluminium chloride does with an amide. Its effect in water would be off by powers of ten."""
    if any(c.identity.count("[CX4][OX2H]") for c in liquid.components):
        return False
    shares = zip(liquid.components, liquid.mass_fractions, strict=True)
    return any(c.identity.count(_COMPLEXING) and anywhere(w > _COMPLEXING_SHARE) for c, w in shares)


def _is_neutral_organic(component: Component) -> bool:
    return "." not in (component.smiles or "") and component.identity.count("[#6]") > 0


def _as_liquid(component: Component, property: Property) -> Correlation | None:
    """Where a solute is a liquid on its own, the solution must tend to that."""
    try:
        pure = component.best_fitted(property)
    except NotApplicable:
        return None
    return pure if pure.curve.T_range[0] < 300 and not _is_neutral_organic(component) else None


class _Solution:
    def __init__(
        self, liquid: Mixture, property: Property, dissolved: list[int], pure: str | PropertyMethod | None
    ) -> None:
        components = liquid.components
        self.property, self.dissolved, self.M = property, dissolved, [c.M for c in components]
        self.rest = [index for index in range(len(components)) if index not in dissolved]
        self.water = next((index for index, c in enumerate(components) if c.smiles == "O"), None)
        self.names = [components[index].name for index in dissolved]
        self.solutes = [solute(components[index].identity, property) for index in dissolved]
        self.liquids = [_as_liquid(components[index], property) for index in dissolved]
        solvent = Mixture({components[index]: 1 / len(self.rest) for index in self.rest}, "mole")
        self.solvent = Excess(pure).bind(solvent, property)
        assert self.solvent.mixing
        self.mixing, self.functions = self.solvent.mixing, [each.at for each in self.solvent.mixing.pures]

    def _solvent_x(self, x: Fractions) -> Fractions:
        return reweighted([x[index] + _NEXT_TO_NOTHING for index in self.rest], [1.0] * len(self.rest))

    def _effect(self, place: int, T: Values, w: Fractions, total: Values, of_solvent: Values) -> Values:
        own, liquid, t = self.solutes[place], self.liquids[place], curves.excess_temperature(T)
        effect = own.effect(total, t)
        if liquid is None:
            return effect
        share = w[self.dissolved[place]] + _NEXT_TO_NOTHING
        dryness = share / (share + (0.0 if self.water is None else w[self.water]))
        if not anywhere(dryness > (start := min(own.strongest, 0.9))):
            return effect
        value = liquid.at(smaller(T, 0.9 * liquid.curve.T_limits[1]), None)
        pure = curves.index(value) - curves.index(of_solvent) if self.property.logarithmic else 1000.0 / value
        return effect + larger(dryness - start, 0.0) / (1.0 - start) * (pure - own.effect(1.0, t))

    def _with_solutes(self, T: Values, w: Fractions, of_solvent: Values) -> Values:
        total = sum(w[index] for index in self.dissolved)
        effects = sum(
            w[index] * self._effect(place, T, w, total, of_solvent) for place, index in enumerate(self.dissolved)
        )
        if self.property.logarithmic:
            return curves.from_index(curves.index(of_solvent) + effects)
        return 1.0 / ((1.0 - total) / of_solvent + effects / 1000.0)

    def _solvent_value(self, T: Values, P: Values | None, x: Fractions, pures: Sequence[StateFunction]) -> Values:
        return pures[0](T, P) if len(pures) == 1 else self.mixing.value(T, P, self._solvent_x(x), pures)

    def value(self, T: Values, P: Values | None, x: Fractions, pures: Sequence[StateFunction]) -> Values:
        """`pures` are the liquids of the solvent."""
        return self._compressed(T, P, reweighted(x, self.M), lambda P: self._solvent_value(T, P, x, pures))

    def _compressed(
        self, T: Values, P: Values | None, w: Fractions, of_solvent: Callable[[Values | None], Values]
    ) -> Values:
        uncompressed = of_solvent(None)
        value = self._with_solutes(T, w, uncompressed)
        if P is None:
            return value
        # A strong solution is little more than half as compressible as water.
        stiffening = (
            0.0 if self.property.logarithmic else 0.5 * (1.0 - exp(-6.0 * sum(w[index] for index in self.dissolved)))
        )
        return value * (of_solvent(P) / uncompressed) ** (1.0 - stiffening)

    def fixed(self, x: Sequence[float]) -> tuple[FixedMixture, float]:
        """`value` of fixed fractions, and the temperature up to which it holds."""
        assert self.mixing.fixed
        solvent, onset = self.mixing.fixed(list(map(float, self._solvent_x(x))))
        w, is_one = reweighted(x, self.M), len(self.rest) == 1

        def value(T: Values, P: Values | None, pures: Sequence[StateFunction]) -> Values:
            def of_solvent(P: Values | None) -> Values:
                return pures[0](T, P) if is_one else solvent(T, P, pures)

            return self._compressed(T, P, w, of_solvent)

        return value, onset

    def _total(self, x: Fractions) -> Values:
        return sum(x[index] * self.M[index] for index in self.dissolved) / average(x, self.M)

    def inside(self, T: Values, x: Fractions) -> Flags:
        w, total = reweighted(x, self.M), self._total(x)
        assert self.solvent.inside
        within: Flags = np.True_
        measured: Flags = np.False_
        for index, own in zip(self.dissolved, self.solutes, strict=True):
            covered = (T >= own.T_range[0] - 0.2) & (T <= own.T_range[1] + 0.2) & (w[index] <= own.strongest + 1e-3)
            within = within & ((w[index] < _TRACE) | covered)
            measured = measured | ((w[index] >= _TRACE) & covered & (len(self.rest) == 1))
        is_watery = (total < _TRACE) | ((0.0 if self.water is None else w[self.water]) >= 0.4 * (1 - total) - 1e-12)
        return within & is_watery & (measured | self.solvent.inside(T, self._solvent_x(x)))

    def uncertainty(self, T: Values, x: Fractions) -> Values:
        w, total, value = reweighted(x, self.M), self._total(x), self.value(T, None, x, self.functions)
        foreign = 1 - (0.0 if self.water is None else w[self.water]) / (1 - total + 1e-12)
        mixed = total - functools.reduce(np.maximum, [w[index] for index in self.dissolved])
        # The rules for several solutes, and for other solvents, are judged and not calibrated.
        by_rule = (0.5 * foreign + 0.3 * mixed) if self.property.logarithmic else (0.08 * foreign + 0.03 * mixed)
        each = zip(self.dissolved, self.solutes, strict=True)
        of_effects = np.hypot(sum(w[i] * own.uncertainty(total, T, self.property) for i, own in each), total * by_rule)
        assert self.solvent.uncertainty
        of_solvent = self.solvent.uncertainty(np.maximum(T, 273.15) if len(self.rest) == 1 else T, self._solvent_x(x))
        return np.hypot(
            of_solvent, of_effects * (self.property.slope(value) if self.property.logarithmic else value / 1000)
        )

    def compression(self) -> Compression:
        assert self.solvent.compression
        solvent, functions = self.solvent.compression(), self.functions

        def factor(T: Values, P: Values, x: Fractions) -> Values:
            return self.value(T, P, x, functions) / self.value(T, None, x, functions)

        def spread(T: Values, P: Values, x: Fractions) -> Values:
            judged = self._total(x) * P * self.property.per_pascal * (0.4 if self.property.logarithmic else 0.15)
            return np.hypot(solvent.relative_uncertainty(T, P, self._solvent_x(x)), judged)

        return replace(solvent, factor=factor, spread=spread)

    def curve(self) -> Curve:
        named = list(zip(self.names, self.solutes, strict=True))
        spans = [self.solvent.T_range, *(own.T_range for own in self.solutes if own.strongest)]
        limits = [
            f"{name} to {100 * own.strongest:.0f} wt%, {own.T_range[0]:.4g} to {own.T_range[1]:.4g} K"
            if own.strongest
            else f"none for {name}"
            for name, own in named[:6]
        ]

        def rule(T: Values, x: Fractions, values: Sequence[Values]) -> Values:
            return self._with_solutes(T, reweighted(x, self.M), self.mixing.rule(T, self._solvent_x(x), values))

        return Curve(
            lambda T, x: self.value(T, None, x, self.functions),
            (min(low for low, _ in spans), max(high for _, high in spans)),
            "; ".join(f"{name}: {own.source}" for name, own in named[:6])
            + f"; in {self.solvent.source}" * (len(self.rest) > 1),
            self.solvent.T_limits,
            self.uncertainty if self.solvent.uncertainty else None,
            frozenset(source for own in self.solutes for source in own.sources),
            self.inside,
            f"it is beyond the data on solutions in water ({'; '.join(limits)})",
            self.compression,
            mixing=Mixing(rule, self.mixing.pures, at_state=self.value, fixed=self.fixed),
        )
