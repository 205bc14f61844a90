"""Rackett's equation as modified by Spencer and Danner, with Chueh and Prausnitz's rules for mixtures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rhomu.core.citations import IULIAN, NOUREDDINI
from rhomu.core.registry import register
from rhomu.equations import volume
from rhomu.equations.arrays import Fractions, Values, average
from rhomu.method_bases.corresponding import Constants, CorrespondingStates


@dataclass(frozen=True)
class RackettDensity:
    """Each constant has an entry for each component. A pure liquid needs no Vc."""

    M: Sequence[float]
    Tc: Sequence[float]
    Pc: Sequence[float]
    Z_RA: Sequence[float]
    Vc: Sequence[float]

    def __call__(self, T: Values, x: Fractions = ()) -> Values:
        if len(self.M) == 1:
            return self.M[0] / volume.rackett(T, self.Tc[0], self.Tc[0] / self.Pc[0], self.Z_RA[0])
        Tc = volume.chueh_prausnitz(x, self.Tc, self.Vc)
        ratio = average(x, [own_Tc / own_Pc for own_Tc, own_Pc in zip(self.Tc, self.Pc, strict=True)])
        return average(x, self.M) / volume.rackett(T, Tc, ratio, average(x, self.Z_RA))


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
        if count == 1:
            return "Z_RA", "Tc", "Pc"
        return "Z_RA", "Tc", "Pc", "Vc"

    def pseudo_critical(self, constants: Constants, x: Fractions) -> Values:
        return volume.chueh_prausnitz(x, constants["Tc"], constants["Vc"])

    def density(self, constants: Constants, M: list[float]) -> Callable[..., Values]:
        return RackettDensity(M, constants["Tc"], constants["Pc"], constants["Z_RA"], constants.get("Vc", ()))
