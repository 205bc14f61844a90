"""Rackett's equation as modified by Spencer and Danner, with Chueh and Prausnitz's rules for mixtures."""

from collections.abc import Callable

from rhomu.core.citations import IULIAN, NOUREDDINI
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.elementary import Fractions, Values, average
from rhomu.families.corresponding import CorrespondingStates, Lists


@register
class Rackett(CorrespondingStates):
    name = "rackett"
    rank = 80
    niche = True
    equation = "V = R Σ(x Tc/Pc) Z_RA^[1 + (1 - T/Tcm)^(2/7)], with Z_RA = Σ x Z_RA and Chueh and Prausnitz's Tcm"
    validity = "from the melting point to 0.95 Tc"
    citation = f"{NOUREDDINI}; mixtures: {IULIAN}"
    kinds = {"Z_RA": "number", "Tc": "temperature", "Pc": "pressure", "Vc": "molar_volume"}
    fitted = ("Z_RA",)
    reduced_range = (0.25, 0.95)

    def needs(self, count: int) -> tuple[str, ...]:
        return ("Z_RA", "Tc", "Pc") if count == 1 else ("Z_RA", "Tc", "Pc", "Vc")

    def pseudo_critical(self, c: Lists, x: Fractions) -> Values:
        return volume.chueh_prausnitz(x, c["Tc"], c["Vc"])

    def density(self, c: Lists, M: list[float]) -> Callable[..., Values]:
        ratios = [Tc / Pc for Tc, Pc in zip(c["Tc"], c["Pc"], strict=True)]
        if len(M) == 1:
            mass, Tc, ratio, Z_RA = M[0], c["Tc"][0], ratios[0], c["Z_RA"][0]
            return lambda T, x=(): mass / volume.rackett(T, Tc, ratio, Z_RA)
        return lambda T, x: (
            average(x, M) / volume.rackett(T, self.pseudo_critical(c, x), average(x, ratios), average(x, c["Z_RA"]))
        )
