"""rhomu's methods inside thermo, and thermo's inside rhomu."""

from rhomu.plugin import LIBRARIES
from rhomu_thermo.attaching import attach
from rhomu_thermo.enabling import enabled
from rhomu_thermo.packaging import packages
from rhomu_thermo.phase import Liquid

LIBRARIES.update(("rhomu_thermo", "thermo"))

__all__ = ["Liquid", "attach", "enabled", "packages"]
