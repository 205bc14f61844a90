"""Pressure on rhomu's own curves: Tait's equation for the density, and density scaling for the viscosity."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from rhomu.bank.reference import reference_pressure_of
from rhomu.bank.similarity import predict
from rhomu.chemistry import descriptors, structure
from rhomu.chemistry.caching import cached_by_liquid
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.liquid_range import LOWEST_TC, NOMINAL_TC, curve_Tc
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.core.curve import Compression, Function, PureCurve
from rhomu.core.models import Equation, ReferencePressure
from rhomu.equations import critical, modulus_curve
from rhomu.equations.arrays import Values, smoothstep
from rhomu.equations.constants import ROOM_T
from rhomu.equations.modulus_curve import pressure_above_reference
from rhomu.equations.viscosity import density_scaled
from rhomu.errors import NotApplicable

HIGHEST_P = 2e8
# Gives the substance's curve of a property, by rhomu's own tables.
OwnCurves: TypeAlias = Callable[[str], PureCurve]


def setting(name: str) -> tuple[float, ...]:
    """A constant of the pressure and mixing models."""
    row = bundled.find("bank-settings", name)
    assert row
    return row.floats("values")


@dataclass(frozen=True)
class TaitFactor:
    """The density at P over that at the reference pressure, with the modulus of modulus_curve.tait_modulus."""

    Tc: float
    b0: float
    b1: float
    power: float
    reference: ReferencePressure

    def __call__(self, T: Values, P: Values) -> Values:
        modulus = modulus_curve.tait_modulus(T, self.Tc, self.b0, self.b1, self.power)
        return modulus_curve.tait_density_ratio(pressure_above_reference(P, self.reference(T)), modulus)

    def near_critical_uncertainty(self, T: Values, P: Values) -> Values:
        """From 0.65 Tc to Tc, a further 12 % of the compression comes into doubt. A judgement."""
        return 0.12 * smoothstep(T / self.Tc, 0.65, 1.0) * np.log(self(T, P))


@dataclass(frozen=True)
class DensityScaling:
    """The viscosity at P over that at the reference pressure, by equations.viscosity.density_scaled."""

    gamma: float
    density: Function
    viscosity: Function
    density_factor: Function

    def __call__(self, T: Values, P: Values) -> Values:
        return density_scaled(T, self.density_factor(T, P), self.gamma, self.density, self.viscosity)


@cached_by_liquid
def reference_line(substance: Substance) -> ReferencePressure:
    """The pressure at which its curves hold. A salt, or a liquid without constants, stays at 1 atm."""
    if fluid := bundled.find("reference-fluids", substance.identity.key):
        return reference_pressure_of(fluid)
    if not structure.is_molecular(substance.smiles or ""):
        return ReferencePressure()
    try:
        Tb, Tc, Pc = (substance.constant(name).si for name in ("Tb", "Tc", "Pc"))
    except NotApplicable:
        return ReferencePressure()
    return ReferencePressure(Tb, Equation(critical.vapour_pressure, (Tc, Pc, critical.acentric_factor(Tb, Tc, Pc))))


def power_for(substance: Substance, Tc: float, b0: float, b1: float) -> float:
    """Near the critical point, B is about the same multiple of Pc for every liquid."""
    try:
        if Tc == NOMINAL_TC:
            raise NotApplicable("it has no critical point")
        return modulus_curve.tait_power(Tc, b0, b1, setting("near-critical modulus")[0] * substance.constant("Pc").si)
    except NotApplicable:
        return b1 * (Tc - ROOM_T) / 1000


def predicted_tait(substance: Substance, modulus: float, softening: float) -> tuple[float, float, float, float]:
    """Tc and the coefficients, from the two targets that similar liquids predict."""
    Tc = curve_Tc(substance)
    if Tc < LOWEST_TC:
        raise NotApplicable("it is a gas at room temperature")
    b1 = 1000 * softening / (Tc - ROOM_T)
    return Tc, modulus, b1, power_for(substance, Tc, modulus, b1)


def tait_compression(
    substance: Substance, Tc: float, b0: float, b1: float, power: float, share: float, note: str
) -> Compression:
    factor = TaitFactor(Tc, b0, b1, power, reference_line(substance))
    return Compression(
        factor,
        note,
        P_range=(0.0, HIGHEST_P),
        uncertainty=share,
        spread=factor.near_critical_uncertainty,
        reference=factor.reference,
    )


def by_tait(substance: Substance, property: str, own_curves: OwnCurves) -> Compression:
    """A model of the effect of pressure on the density: fitted to the liquid, or predicted from similar ones."""
    if row := bundled.find("bank-tait", substance.identity.key):
        b0, b1, power = row.floats("coefficients")
        return tait_compression(
            substance, float(row["Tc"]), b0, b1, power, float(row["uncertainty"]), "Tait's equation, fitted"
        )
    curve_Tc(substance)  # refuses what the groups do not cover
    modulus, softening = (predict(substance, target) for target in ("modulus", "softening"))
    share, note = min(max(modulus.spread, 0.05), 1.0), "Tait's equation, predicted from its groups"
    return tait_compression(substance, *predicted_tait(substance, modulus.value, softening.value), share, note)


def scaling_exponent(size: float, hydroxyls: float, is_salt: bool, fitted: Sequence[float]) -> float:
    """γ falls with McGowan's volume, and with hydrogen bonds. `hydroxyls` counts NH as a quarter."""
    level, by_size, by_hydroxyls, least, of_salts = fitted
    plain = of_salts if is_salt else level * (1e4 * size) ** by_size
    return float(max(plain / (1 + by_hydroxyls * hydroxyls / (1e4 * size)), least))


def scaling_traits(identity: Identity) -> tuple[float, float, bool]:
    hydroxyls = identity.count("[OX2H;!$(OC=O)]") + (identity.count("[#7;!H0]") + identity.count("[OH]C=O")) / 4
    # A judgement, from memory of γ near 3.6 for diester oils. No ester is among the liquids that γ is fitted to.
    hydroxyls += 0.2 * identity.count("C(=O)O[CX4]")
    return descriptors.size(identity), hydroxyls, identity.is_organic_salt


def scaled_compression(
    density: Function, viscosity: Function, denser: Compression, gamma: float, share: float
) -> Compression:
    factor = DensityScaling(gamma, density, viscosity, denser.factor)
    note = f"density scaling with γ = {gamma:.2g}"
    return Compression(factor, note, (0.0, HIGHEST_P), denser.P_limit, math.hypot(share, denser.uncertainty))


def by_density_scaling(substance: Substance, property: str, own_curves: OwnCurves) -> Compression:
    """A model of the effect of pressure on the viscosity, from that on the density."""
    if not substance.identity.count("[#6]"):
        raise NotApplicable("it is not organic")
    size, hydroxyls, is_salt = scaling_traits(substance.identity)
    gamma = scaling_exponent(size, hydroxyls, is_salt, setting("scaling exponent"))
    # Nothing as large as an oil, or with hydrogen bonds and a long chain, is among the liquids that γ was fitted to.
    share = math.hypot(setting("scaling share")[0], 0.1 * (size > 2e-4), 0.12 * (hydroxyls > 0.6))
    density = own_curves("density")
    return scaled_compression(
        density.curve.function, own_curves(property).curve.function, density.compression, gamma, share
    )
