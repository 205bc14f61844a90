"""rhomu's methods inside BioSTEAM."""

from rhomu.plugin import LIBRARIES
from rhomu_biosteam.attaching import attach

LIBRARIES.update(("rhomu_biosteam", "thermosteam"))

__all__ = ["attach"]
