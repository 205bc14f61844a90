"""What a datasheet says of a liquid, and what follows from that alone."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from rhomu.equations import critical
from rhomu.equations.arrays import Array, Span
from rhomu.equations.constants import R
from rhomu.equations.petroleum import (
    T15,
    T40,
    T100,
    USUAL_SLOPE,
    along_walther,
    riazi_daubert,
    table_density,
    table_expansivity,
    walther,
    walther_scale,
)
from rhomu.equations.roots import roots

Points: TypeAlias = tuple[tuple[float, float], ...]  # (T, value), coldest first
# The mean boiling point in K of petroleum fractions by their cSt at 40 °C. It is rough, and from memory.
_BOILING = (
    (0.3, 0.51, 0.97, 1.45, 2.9, 5.5, 15, 32, 100, 460, 5000),
    (310, 372, 447, 487, 550, 605, 675, 725, 785, 840, 880),
)
# Closer than this, two densities say less about the expansion than the tables do.
_SPAN = 8.0
_EXPANSIVITIES, _SLOPES = (1.5e-4, 2.5e-3), (0.8, 9.0)


@dataclass(frozen=True)
class Datasheet:
    """In SI. `typical` holds the relative spread of real ones in density and viscosity, for a named fuel or grade."""

    densities: Points = ()
    viscosities: Points = ()  # kinematic
    slope: float | None = None  # Walther's B, where a viscosity index gives it
    pour_point: float | None = None
    typical: Span = (0.0, 0.0)

    @cached_property
    def at_40(self) -> float | None:
        """The viscosity there, roughly."""
        if not self.viscosities:
            return None
        T, nu = min(self.viscosities, key=lambda point: abs(point[0] - T40))
        return float(along_walther(T40, T, nu, self.slope or USUAL_SLOPE))

    @property
    def measures_expansion(self) -> bool:
        return len(self.densities) > 1 and self.densities[-1][0] - self.densities[0][0] >= _SPAN

    @cached_property
    def density_line(self) -> Span:
        """The density and the expansivity at 15 °C. With no density at all, it is that of a mineral oil as viscous."""
        usual = float(
            np.interp(math.log(1e6 * (self.at_40 or 3e-6)), np.log([0.5, 1.3, 3, 30, 500]), [735, 800, 840, 875, 905])
        )
        T, measured = np.array(self.densities or ((T15, usual),)).T
        at_15, is_lubricant = float(measured.mean()), (self.at_40 or 0.0) > 1e-5
        expansivity = table_expansivity(at_15, is_lubricant)
        for _ in range(20):
            misses = np.log(measured / table_density(T, at_15, expansivity))
            if self.measures_expansion:
                expansivity -= float(np.polyfit(T, misses, 1)[0])
            else:
                expansivity = table_expansivity(at_15, is_lubricant and at_15 < 940)
            at_15 *= float(np.exp(np.mean(np.log(measured / table_density(T, at_15, expansivity)))))
        return at_15, expansivity

    @cached_property
    def walther_line(self) -> Span | None:
        """A and B, where the points or the index give them."""
        T, nu = np.array(self.viscosities).reshape(-1, 2).T
        if len(T) > 1:
            slope, level = np.polyfit(np.log10(T), walther_scale(nu), 1)
            return float(level), -float(slope)
        return (float(walther_scale(nu[0])) + self.slope * math.log10(T[0]), self.slope) if self.slope else None

    @cached_property
    def constants(self) -> dict[str, float]:
        """As for a petroleum fraction of this density and viscosity."""
        gravity = min(max(self.density_line[0] / 999.1, 0.62), 1.0)
        Tb = (
            float(np.interp(math.log(1e6 * self.at_40), np.log(_BOILING[0]), _BOILING[1]))
            if self.at_40
            else (11.8 * gravity) ** 3 / 1.8
        )
        M, Tc, Pc = riazi_daubert(Tb, gravity)
        Tc = max(Tc, 1.1 * Tb, 1.15 * max(T for T, _ in (*self.densities, *self.viscosities)))
        Zc = max(0.2905 - 0.085 * critical.acentric_factor(Tb, Tc, Pc), 0.17)
        return {"M": M, "Tb": Tb, "Tc": Tc, "Pc": Pc, "Vc": Zc * R * Tc / Pc}

    def contradiction(self) -> str:
        """Why its points cannot all be right, or ""."""
        with np.errstate(all="ignore"):
            at_15, expansivity = self.density_line
            if self.measures_expansion and not _EXPANSIVITIES[0] < expansivity < _EXPANSIVITIES[1]:
                return (
                    f"its densities fall by {100 * expansivity:.2g} % per kelvin, "
                    "where a liquid's fall by 0.02 to 0.2 %"
                )
            if not all(abs(float(table_density(T, at_15, expansivity)) / rho - 1) < 0.004 for T, rho in self.densities):
                return "its densities do not lie on one smooth line"
            if any(hotter[1] >= colder[1] for colder, hotter in pairwise(self.viscosities)):
                return "its viscosity does not fall as it gets hotter"
            if line := self.walther_line:
                if not _SLOPES[0] < line[1] < _SLOPES[1]:
                    return (
                        f"its viscosity falls too {'slowly' if line[1] < 3 else 'steeply'} with temperature for "
                        "any liquid"
                    )
                if not all(abs(math.log(walther(T, *line) / nu)) < 0.25 for T, nu in self.viscosities):
                    return "its viscosities do not lie on one smooth line"
        return ""


def viscosity_index_of(at_40: float, at_100: float) -> float:
    """By ASTM D2270, unrounded. It is NaN below 2 cSt at 100 °C, where the standard has none."""
    from chemicals.viscosity import viscosity_index

    found = viscosity_index(at_40, at_100) if at_100 >= 2e-6 and at_40 > at_100 else None
    return math.nan if found is None else float(found)


def slope_for_index(T: float, nu: float, index: float) -> float | None:
    """Walther's B through one point, with which the viscosity index is as given."""

    def indices(slopes: Array) -> Array:
        return np.array(
            [viscosity_index_of(*(float(along_walther(each, T, nu, float(B))) for each in (T40, T100))) for B in slopes]
        )

    found = roots(indices, index, np.linspace(1.0, 6.0, 101))
    return float(found[0]) if len(found) else None
