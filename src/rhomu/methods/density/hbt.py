"""The Hankinson-Brobst-Thomson equation, also known as COSTALD."""

from collections.abc import Callable

from rhomu.core.citations import IULIAN
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.elementary import Fractions, Values, average
from rhomu.families.corresponding import CorrespondingStates, Lists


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

    def pseudo_critical(self, c: Lists, x: Fractions) -> Values:
        return volume.hbt_mixing(x, c["Tc"], c["V_star"], c["omega_SRK"])[0]

    def density(self, c: Lists, M: list[float]) -> Callable[..., Values]:
        if len(M) == 1:
            return lambda T, x=(): M[0] / volume.hbt(T, c["Tc"][0], c["V_star"][0], c["omega_SRK"][0])
        return lambda T, x: average(x, M) / volume.hbt(T, *volume.hbt_mixing(x, c["Tc"], c["V_star"], c["omega_SRK"]))
