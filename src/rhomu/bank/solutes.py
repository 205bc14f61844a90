"""Salts, acids, bases and sugars in water: what a kilogram of each adds to the volume, or to ln ln η."""

import math
from dataclasses import dataclass

import numpy as np

from rhomu.bank.fitted import FittedProperty
from rhomu.bank.pressure import setting
from rhomu.bank.pure import credit
from rhomu.bank.solute_forms import SoluteForm
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.core import bundled
from rhomu.equations.arrays import Flags, Span, Values, kelvin_outside, polynomial, smaller

# With this mole fraction of an organic salt, urea or a sugar is no solute but half of a eutectic solvent.
EUTECTIC_SHARE = 0.02
# A strength counts as covered this many kelvin above its own data, if weaker ones were measured there. A judgement.
_HOT_MARGIN = 25.0


@dataclass(frozen=True)
class Solute:
    """Its effect is an apparent volume in L/kg, or the rise of the viscosity's index per unit of mass fraction."""

    form: SoluteForm
    coefficients: tuple[tuple[float, ...], ...]  # by power of excess_temperature, and then of 2 w/strongest - 1
    strongest: float
    T_range: Span
    spread: float  # of its effect
    source: str
    sources: tuple[str, ...] = ()
    hottest: tuple[float, ...] = ()  # the highest T of its data, at even steps from no solute to the strongest

    def effect(self, w: Values, t: Values) -> Values:
        """Beyond its data it stays as it was there, so that the solution goes on steadily."""
        along = 2.0 * smaller(w / self.strongest, 1.0) - 1.0 if self.strongest else 0.0
        return polynomial(t, [polynomial(along, row) for row in self.coefficients])

    def covers(self, w: Values, T: Values) -> Flags:
        """Whether its data reach this far, give or take their rounding."""
        return (self._kelvin_beyond(w, T) <= 0.2) & (w <= self.strongest + 1e-3)

    def uncertainty(self, w: Values, T: Values) -> Values:
        further = np.maximum(w - self.strongest, 0.0) * self.form.beyond_data
        outside = self._kelvin_beyond(w, T)
        return np.hypot(self.spread * (1 + outside / 15) + 0.3 * (outside / 100) ** 2, further * bool(self.strongest))

    def _kelvin_beyond(self, w: Values, T: Values) -> Values:
        """A strong solution may have been measured only at room temperature, though a weak one was measured hot."""
        outside = kelvin_outside(T, self.T_range)
        if not self.hottest:
            return outside
        measured = np.interp(w, np.linspace(0.0, self.strongest, len(self.hottest)), self.hottest)
        result: Values = np.maximum(outside, T - measured - _HOT_MARGIN)
        return result


def is_solute(identity: Identity) -> bool:
    return bundled.find("bank-solutes-density", identity.key) is not None


@cached_by_liquid
def solute(identity: Identity, property: FittedProperty) -> Solute:
    row = bundled.find(f"bank-solutes-{property}", identity.key)
    if not row:
        return Solute(
            form=property.solutes,
            coefficients=(setting(f"typical solute {property}"),),
            strongest=0.0,
            T_range=(0.0, math.inf),
            spread=property.solutes.unmeasured,
            source="unmeasured, and taken as a typical salt",
        )
    low, high = row.floats("range")
    return Solute(
        form=property.solutes,
        coefficients=row.table("coefficients"),
        strongest=float(row["strongest"]),
        T_range=(low, high),
        spread=float(row["uncertainty"]),
        source=credit(row),
        sources=tuple(row["sources"].split("|")),
        hottest=row.floats("hottest"),
    )


def ions_per_unit(identity: Identity) -> float:
    """Into how many particles it falls in water."""
    if row := bundled.find("in-water", identity.parts[0][1] if identity.is_molecule else ""):
        return float(row["particles"])
    return identity.mean(lambda smiles: smiles.count(".") + 1.0) if identity.parts else 1.0


def share_of_raoult(identity: Identity) -> float:
    """Of a dilute solute's pressure over water. It is less than 1 where the solute ionises or hydrates."""
    row = bundled.find("in-water", identity.parts[0][1] if identity.is_molecule else "")
    return float(row["share of Raoult's pressure"]) if row else 1.0
