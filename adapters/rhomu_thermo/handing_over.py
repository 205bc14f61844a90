"""Where a method of thermo is the default."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rhomu import Curve, NotApplicable, PropertyMethod
from rhomu.plugin import THERMO, Property, Values, bundled

# Over this many kelvin a difference in slope dies away.
_FADE = 10.0


class Reference(PropertyMethod):
    name = "reference"
    properties = ("density", "viscosity")
    rank = 10
    equation = "thermo's fit to a reference equation, with the bank's uncertainty and effect of pressure"
    validity = "liquids where that fit is closer to the measurements than the bank's"
    citation = THERMO
    automatic = False

    def bind(self, liquid: Any, property: Property) -> Curve:
        row = bundled.find(f"bank-{property}", liquid.identity.key)
        if not row or not row["better"]:
            raise NotApplicable("thermo has no reference fit that beats the bank")
        plain = liquid.plain
        ours, theirs = plain.correlation(property, "bank").curve, plain.correlation(property, row["better"]).curve
        return replace(
            theirs,
            function=_supercooled(theirs, ours),
            T_limits=(ours.T_limits[0], theirs.T_limits[1]),
            uncertainty=ours.uncertainty,
            compression=ours.compression,
            label=row["better"],
            doubt="",
        )


def _supercooled(theirs: Curve, ours: Curve) -> Callable[[Values], Values]:
    """Below its range the fit goes on in the bank's shape, without a kink. thermo's own continuation is too flat.

    Mixtures that freeze far below their components depend on this.
    """
    low, reference, own = theirs.T_range[0], theirs.function, ours.function
    gap, next_gap = (math.log(reference(T) / own(T)) for T in (low, low + 0.01))

    def below(T: Values) -> Values:
        return own(T) * np.exp(gap + (next_gap - gap) / 0.01 * _FADE * np.tanh((T - low) / _FADE))

    def function(T: Values) -> Values:
        if type(T) is float:
            return reference(T) if T >= low else float(below(T))
        if not np.any(T < low):
            return reference(T)
        return np.where(T < low, below(T), reference(np.maximum(T, low)))

    return function


class Aqueous(PropertyMethod):
    name = "aqueous"
    properties = ("density", "viscosity")
    applies_to = ("mixture",)
    rank = 10
    equation = "Laliberté's model of salts, acids and sugar in water, as thermo has it"
    validity = "its solutes in water, unless the bank has them all; the range of each solute's data"
    citation = THERMO
    reaches_pure_ends = False
    automatic = False

    def bind(self, liquid: Any, property: Property) -> Curve:
        keys = [c.identity.key for c in liquid.components]
        water = next((c.identity.key for c in liquid.components if c.smiles == "O"), None)
        others = [" + ".join(sorted([water, key])) for key in keys if key != water] if water else []
        if all(bundled.find(f"bank-pairs-{property}", other) for other in others):
            raise NotApplicable("it is for water with solutes that the bank lacks")
        correlation = liquid.correlation(property, "thermo:LALIBERTE")
        curve: Curve = replace(correlation.curve, label=correlation.method)
        return curve
