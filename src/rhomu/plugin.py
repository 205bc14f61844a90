"""What a plugin or an adapter may need beyond `rhomu` itself. These names are public."""

from rhomu import limits
from rhomu.bank.citations import THERMO
from rhomu.bank.compression import left_out
from rhomu.bank.forms import growing
from rhomu.chemistry import structure
from rhomu.chemistry.liquid_range import hottest_liquid, melting_point
from rhomu.chemistry.names import CHEMICALS_LOCK
from rhomu.core import bundled
from rhomu.core.continuation import Continued, Zs
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Compression, Standing
from rhomu.core.properties import DENSITY, VISCOSITY, Property
from rhomu.core.registry import BY_NAME_ONLY, LATE_RANK
from rhomu.core.units import ATMOSPHERE
from rhomu.equations.elementary import Fractions, R, Values, average, reweighted
from rhomu.errors import LIBRARIES, quoted, warn
from rhomu.families.rules import MixingRule
from rhomu.liquids.records import liquid_from_record, liquid_to_record
from rhomu.study.loading import method_or_saved_fit
from rhomu.study.method_records import method_from_record, method_to_record

__all__ = [
    "ATMOSPHERE",
    "BY_NAME_ONLY",
    "CHEMICALS_LOCK",
    "DENSITY",
    "LATE_RANK",
    "LIBRARIES",
    "THERMO",
    "VISCOSITY",
    "Compression",
    "Continued",
    "Correlation",
    "Fractions",
    "MixingRule",
    "Property",
    "R",
    "Standing",
    "Values",
    "Zs",
    "average",
    "bundled",
    "growing",
    "hottest_liquid",
    "left_out",
    "limits",
    "liquid_from_record",
    "liquid_to_record",
    "melting_point",
    "method_from_record",
    "method_or_saved_fit",
    "method_to_record",
    "quoted",
    "reweighted",
    "structure",
    "warn",
]
