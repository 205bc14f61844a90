"""Solutes in water. Each adds its effect in proportion to its mass fraction w, as in Laliberté's model."""

from rhomu.equations import curves
from rhomu.equations.arrays import Values, exp

LITRES_PER_M3 = 1000.0


def density(of_solvent: Values, dissolved: Values, volumes: Values) -> Values:
    """1/ρ = (1 - Σ w)/ρ_solvent + Σ w v, in kg/m³. `dissolved` is Σ w, and `volumes` is Σ w v with v in L/kg."""
    return 1.0 / ((1.0 - dissolved) / of_solvent + volumes / LITRES_PER_M3)


def apparent_volume(solution: Values, of_solvent: Values, w: Values) -> Values:
    """v in L/kg, from the density of a solution of one solute."""
    return LITRES_PER_M3 * (1 / solution - (1 - w) / of_solvent) / w


def viscosity(of_solvent: Values, rises: Values) -> Values:
    """ln ln(η/η∞) is the solvent's plus Σ w h, which `rises` is. In Pa s."""
    return curves.from_index(curves.index(of_solvent) + rises)


def viscosity_rise(solution: Values, of_solvent: Values, w: Values) -> Values:
    """h, from the viscosity of a solution of one solute."""
    return (curves.index(solution) - curves.index(of_solvent)) / w


def stiffening(dissolved: Values) -> Values:
    """The share by which a solution is less compressible than water: nearly half for a strong one. A judgement."""
    return 0.5 * (1.0 - exp(-6.0 * dissolved))
