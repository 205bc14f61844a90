"""Where each of rhomu's properties lies in the hosts. A new property needs a row here, and nothing else."""

from dataclasses import dataclass

import thermo

from rhomu.plugin import DENSITY, VISCOSITY, Property


@dataclass(frozen=True, kw_only=True)
class OwnCorrelations:
    """What it takes to offer thermo's own correlations as rhomu's methods."""

    constants: str  # the keywords of its class for a pure liquid
    mixture_constants: str  # those of its class for mixtures, each without its plural s
    volume_keyword: str = ""  # under which it takes the liquid's volume, if it does
    plausible_ratio: float  # further than this from rhomu's own curve, a correlation cannot be right
    uncertainty: float  # of thermo's default: relative and standard, as it was found on the liquids of the bank
    laliberte_suffix: str  # of its columns in thermo's table of Laliberté's ranges


@dataclass(frozen=True, kw_only=True)
class InHosts:
    """A property's names in thermo and in BioSTEAM."""

    thermo: str  # the name of its class and attribute
    biosteam: str
    own: OwnCorrelations | None = None

    @property
    def thermo_mixture(self) -> str:
        """The name of its class and attribute for mixtures."""
        return f"{self.thermo}Mixture"


TABLE: dict[Property, InHosts] = {
    DENSITY: InHosts(
        thermo="VolumeLiquid",
        biosteam="V",
        own=OwnCorrelations(
            constants="MW Tb Tc Pc Vc Zc omega dipole CASRN",
            mixture_constants="MW Tc Pc Vc Zc omega",
            plausible_ratio=1.1,
            uncertainty=0.05,
            laliberte_suffix="",
        ),
    ),
    VISCOSITY: InHosts(
        thermo="ViscosityLiquid",
        biosteam="mu",
        own=OwnCorrelations(
            constants="MW Tm Tc Pc Vc omega CASRN",
            mixture_constants="MW",
            volume_keyword="Vml",
            plausible_ratio=3.0,
            uncertainty=1.5,
            laliberte_suffix=".1",
        ),
    ),
}


def property_of(model: object) -> Property:
    """The property that one of thermo's objects gives, for a pure liquid or a mixture."""
    for property, row in TABLE.items():
        classes = (getattr(thermo, row.thermo), getattr(thermo, row.thermo_mixture))
        if isinstance(model, classes):
            return property
    raise TypeError(f"rhomu has no property for a {type(model).__name__}.")


def has_own_correlations(property: Property) -> bool:
    """Whether thermo's correlations for it are offered as methods."""
    return property in TABLE and TABLE[property].own is not None


def own_correlations(property: Property) -> OwnCorrelations:
    """For a property that has them."""
    found = TABLE[property].own
    assert found
    return found
