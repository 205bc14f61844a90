"""The Hankinson-Brobst-Thomson equation, also known as COSTALD."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rhomu.core.citations import IULIAN
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Fractions, Values, average
from rhomu.method_bases.corresponding import Constants, CorrespondingStates


@dataclass(frozen=True)
class HbtDensity:
    """Each constant has an entry for each component."""

    M: Sequence[float]
    Tc: Sequence[float]
    V_star: Sequence[float]
    omega_SRK: Sequence[float]

    def __call__(self, T: Values, x: Fractions = ()) -> Values:
        if len(self.M) == 1:
            return self.M[0] / volume.hbt(T, self.Tc[0], self.V_star[0], self.omega_SRK[0])
        return average(x, self.M) / volume.hbt(T, *volume.hbt_mixing(x, self.Tc, self.V_star, self.omega_SRK))


@register
class HBT(CorrespondingStates):
    name = "hbt"
    rank = 90
    niche = True
    equation = "V = V* V0(T/Tc) [1 - ω_SRK Vδ(T/Tc)], with Hankinson and Thomson's mixing rules"
    validity = "0.25 to 0.95 Tc"
    citation = IULIAN
    kinds = {"V_star": "molar_volume", "omega_SRK": "number", "Tc": "temperature"}
    fitted = ("V_star", "omega_SRK")
    reduced_range = (0.25, 0.95)

    def needs(self, count: int) -> tuple[str, ...]:
        return "V_star", "omega_SRK", "Tc"

    def pseudo_critical(self, constants: Constants, x: Fractions) -> Values:
        Tc, _, _ = volume.hbt_mixing(x, constants["Tc"], constants["V_star"], constants["omega_SRK"])
        return Tc

    def density(self, constants: Constants, M: list[float]) -> Callable[..., Values]:
        return HbtDensity(M, constants["Tc"], constants["V_star"], constants["omega_SRK"])
