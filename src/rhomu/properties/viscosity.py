"""The viscosity."""

from rhomu.bank.corresponding_states import by_lucas
from rhomu.bank.curve_forms import VogelAndBends
from rhomu.bank.excess_forms import ExcessOfLogLog
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.lipid_model import VISCOSITY_OF_LIPIDS
from rhomu.bank.petroleum import VISCOSITY_IN_DATASHEETS
from rhomu.bank.pressure import by_density_scaling
from rhomu.bank.reference import by_reference_equation
from rhomu.bank.solute_forms import RiseOfLogLog
from rhomu.core.ideal_mixing import LogarithmsAdd
from rhomu.core.measures import Measure, Printed, Wording
from rhomu.core.properties import PressureEffect, Tolerances, register_property
from rhomu.core.scales import DoubleLogarithmic

DYNAMIC_VISCOSITY = Measure(
    name="viscosity",
    si_unit="Pa*s",
    example="35 cP",
    usual=(1e-5, 1e5),
    heading=Wording(
        words=r"(?:(?:dynamic|dyn\.?|absolute)[ _])?(?:viscosity|viscosities|viskosität|viscosidad|viscosité|visc\.?)",
        symbols="eta|η|mu|μ",
        unit_may_show=("kinematic_viscosity",),
    ),
    thermoml="Viscosity, Pa*s",
    printed=Printed("viscosity", "η", "mPa·s", 1e3),
    axis_unit="mPa s",
)
KINEMATIC_VISCOSITY = Measure(
    name="kinematic_viscosity",
    si_unit="m**2/s",
    example="4.1 cSt",
    usual=(2e-8, 1e2),
    heading=Wording(words=r"kin(?:ematic|\.)?[ _]visc(?:osity|\.)?", symbols="nu|ν|kv"),
    thermoml="Kinematic viscosity, m2/s",
    printed=Printed("kinematic viscosity", "ν", "mm²/s", 1e6),
    axis_unit="mm² s⁻¹",
    is_per_density=True,
)

VISCOSITY = register_property(
    FittedProperty(
        measure=DYNAMIC_VISCOSITY,
        other_measures=(KINEMATIC_VISCOSITY,),
        command_unit="mPa.s",
        plausible=(2.5e-5, 1e6),
        spans_decades=True,
        scale=DoubleLogarithmic(),
        ideal_mixing=LogarithmsAdd(),
        # Lucas's correction is too rough to give to a paper's method where rhomu has a better one.
        pressure=PressureEffect(
            typical_slope=1.2e-8, own_models=(by_reference_equation, by_density_scaling), general_model=by_lucas
        ),
        tolerances=Tolerances(anchor=5.0, continuation=3.0, noticeable=0.12, export=5e-3, unknown=8.0),
        dippr_equation=101,
        form=VogelAndBends(),
        excess=ExcessOfLogLog(),
        solutes=RiseOfLogLog(),
        lipids=VISCOSITY_OF_LIPIDS,
        datasheet=VISCOSITY_IN_DATASHEETS,
        below_triple_point=0.4,
    )
)
