"""The density."""

from rhomu.bank.corresponding_states import by_hbt
from rhomu.bank.curve_forms import RackettAndCubic
from rhomu.bank.excess_forms import ExcessOfLogVolume
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.lipid_model import DENSITY_OF_LIPIDS
from rhomu.bank.petroleum import DENSITY_IN_DATASHEETS
from rhomu.bank.pressure import by_tait
from rhomu.bank.reference import by_reference_equation
from rhomu.bank.solute_forms import ApparentVolume
from rhomu.core.ideal_mixing import MolarVolumesAdd
from rhomu.core.measures import Measure, Printed, Wording
from rhomu.core.properties import PressureEffect, Tolerances, register_property
from rhomu.core.scales import Logarithmic

MASS_DENSITY = Measure(
    name="density",
    si_unit="kg/m**3",
    example="915 kg/m^3",
    usual=(300.0, 14_000.0),
    heading=Wording(
        words=r"(?:mass[ _])?(?:density|densities|dichte|densidad|densité|dens\.?)",
        symbols="rho|ρ|ϱ|d",
        unit_may_show=("molar_density",),
    ),
    thermoml="Mass density, kg/m3",
    printed=Printed("density", "ρ", "kg/m³", 1.0),
    axis_unit="kg m⁻³",
    excess=Printed("excess volume", "V^E", "cm³/mol", 1e6),
    excess_axis_unit="cm³ mol⁻¹",
)
MOLAR_VOLUME = Measure(
    name="molar_volume",
    si_unit="m**3/mol",
    example="300 cm3/mol",
    usual=(1e-5, 5e-3),
    heading=Wording(
        words=r"(?:molar|specific)[ _]volume|^volume(?= ?[(\[/,])",
        symbols="v_?m|v",
        unit_may_show=("kinematic_viscosity", "specific_volume"),  # a v may be a ν
        is_last_resort=True,
    ),
    thermoml="Molar volume, m3/mol",
    power=-1,
    is_molar=True,
)
SPECIFIC_GRAVITY = Measure(
    name="specific_gravity",
    heading=Wording(
        words=r"specific[ _]gravity|relative[ _]density|sp\.? ?gr\.?", symbols=r"s\.?g\.?|d(?= ?\^?\d+ ?/ ?\d)"
    ),
)
MOLAR_DENSITY = Measure(
    name="molar_density",
    si_unit="mol/m**3",
    example="55 mol/L",
    usual=(200.0, 1e5),
    thermoml="Amount density, mol/m3",
    is_molar=True,
)
SPECIFIC_VOLUME = Measure(
    name="specific_volume",
    si_unit="m**3/kg",
    example="1.2 cm^3/g",
    usual=(7e-5, 3.4e-3),
    thermoml="Specific volume, m3/kg",
    power=-1,
)

DENSITY = register_property(
    FittedProperty(
        measure=MASS_DENSITY,
        other_measures=(MOLAR_VOLUME, SPECIFIC_GRAVITY, MOLAR_DENSITY, SPECIFIC_VOLUME),
        command_unit="kg/m3",
        plausible=(20.0, 25_000.0),
        scale=Logarithmic(),
        ideal_mixing=MolarVolumesAdd(),
        pressure=PressureEffect(
            typical_slope=8e-10,
            own_models=(by_reference_equation, by_tait),
            general_model=by_hbt,
            general_suits_published=True,
        ),
        tolerances=Tolerances(anchor=1.15, continuation=0.3, noticeable=0.006, export=2e-4, unknown=0.4),
        dippr_equation=105,
        form=RackettAndCubic(),
        excess=ExcessOfLogVolume(),
        solutes=ApparentVolume(),
        lipids=DENSITY_OF_LIPIDS,
        datasheet=DENSITY_IN_DATASHEETS,
        below_triple_point=0.01,
    )
)
