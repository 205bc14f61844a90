"""packages(): constants and correlations for a flash, for oils too."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import thermo

from rhomu import Component, RhomuError
from rhomu.plugin import ATMOSPHERE, NOTICES, check_components, elements, melting_point, quoted
from rhomu_thermo.attaching import to_package
from rhomu_thermo.choosing import Report, Wish, choices
from rhomu_thermo.critical_constants import VETTED, sound_constants
from rhomu_thermo.host import PureModel
from rhomu_thermo.refreshing import STANDARD_T, quiet_volume
from rhomu_thermo.units import to_M, to_MW

Constants: TypeAlias = dict[str, Any]  # by thermo's names, which are plural even for one liquid

# thermo derived these from the constants that are replaced.
_STALE = (
    "Hvap_Tbs",
    "Hvap_Tbs_mass",
    "Hvap_298s",
    "Hvap_298s_mass",
    "Psat_298s",
    "StielPolars",
    "sigma_Tbs",
    "Pts",
    "rhocs_mass",
    "solubility_parameters",
    "Parachors",
    "Stockmayers",
    "molecular_diameters",
)
# thermo's estimates of the latent heat that give way to Pitzer's, once the constants are replaced.
_REPLACED_LATENT_HEATS = ("CLAPEYRON", "MORGAN_KOBAYASHI", "SIVARAMAN_MAGEE_KOBAYASHI")
# A vapour pressure must rise through these shares of the boiling point, and end near 1 atm. Judgements.
_SHARES_OF_TB = (0.6, 0.8, 1.0)
_LEAST_ATMOSPHERES = 0.6
_MOST_ATMOSPHERES = 1.6


class _Single(NamedTuple):
    """One liquid, as thermo holds it."""

    constants: Constants
    correlations: thermo.PropertyCorrelationsPackage


def _from_structure(component: Component) -> Constants:
    """For a liquid that has no CAS number, such as an oil."""
    parts = component.stand_in.identity.parts
    if not parts:
        raise RhomuError(
            f"A flash needs the heat capacity of {component.name}, and so its structure. Give a SMILES, "
            "a profile or a datasheet."
        )
    atoms: dict[str, float] = {}
    for x, smiles in parts:
        for symbol, count in elements(smiles).items():
            in_mean_molecule = x * count * component.M / component.stand_in.M
            atoms[symbol] = atoms.get(symbol, 0.0) + in_mean_molecule
    MW = to_MW(component.M)
    return {
        "names": component.name,
        "smiless": component.smiles,
        "MWs": MW,
        "atomss": atoms,
        "similarity_variables": sum(atoms.values()) / MW,
        "charges": 0,
        "Tms": melting_point(component),
    }


def _from_thermo(cas: str) -> _Single:
    package, correlations = thermo.ChemicalConstantsPackage.from_IDs([cas])
    constants = {name: getattr(package, name)[0] for name in package.properties}
    return _Single(constants, correlations)


def _boils_right(model: PureModel, Tb: float) -> bool:
    pressures = [model.T_dependent_property(share * Tb) or 0.0 for share in _SHARES_OF_TB]
    rises = pressures == sorted(pressures)
    return rises and _LEAST_ATMOSPHERES < pressures[-1] / ATMOSPHERE < _MOST_ATMOSPHERES


def _agrees(theirs: _Single, sound: dict[str, float]) -> bool:
    """Whether thermo has rhomu's constants already, and a vapour pressure that fits them."""
    for name in VETTED:
        value = theirs.constants[f"{name}s"]
        if value is None or not math.isclose(value, sound[name], rel_tol=1e-6):
            return False
    return _boils_right(theirs.correlations.VaporPressures[0], sound["Tb"])


def _rebuilt(constants: Constants, sound: dict[str, float]) -> _Single:
    """With rhomu's critical constants, and thermo's correlations made anew from them."""
    constants = constants | dict.fromkeys(_STALE)
    for name, value in sound.items():
        constants[f"{name}s"] = value
    lists = {name: [value] for name, value in constants.items()}
    correlations = thermo.PropertyCorrelationsPackage(thermo.ChemicalConstantsPackage(**lists))
    (vapour_pressure,) = correlations.VaporPressures
    if not _boils_right(vapour_pressure, sound["Tb"]):
        vapour_pressure.method = "AMBROSE_WALTON"
    (latent_heat,) = correlations.EnthalpyVaporizations
    if latent_heat.method in _REPLACED_LATENT_HEATS:
        latent_heat.method = "PITZER"
    return _Single(constants, correlations)


def _single(component: Component) -> _Single:
    sound = sound_constants(component)
    if component.cas:
        theirs = _from_thermo(component.cas)
        if not sound or _agrees(theirs, sound):
            return theirs
        return _rebuilt(theirs.constants, sound)
    constants = _from_structure(component)
    if not sound:
        raise RhomuError(f"The critical constants of {component.name} are not known. Give them with with_constants.")
    return _rebuilt(constants, sound)


def _standard_volumes(models: Sequence[PureModel], constants: Constants) -> Constants:
    """The volumes and densities that thermo keeps among its constants."""
    found = {"Vml_Tms": list(map(quiet_volume, models, constants["Tms"]))}
    molar_masses = [to_M(MW) for MW in constants["MWs"]]
    for state, T in STANDARD_T.items():
        volumes = [quiet_volume(model, T) for model in models]
        found[f"Vml_{state}s"] = volumes
        found[f"rhol_{state}s"] = [1 / V if V else None for V in volumes]
        found[f"rhol_{state}s_mass"] = [M / V if V else None for V, M in zip(volumes, molar_masses, strict=True)]
    return found


def packages(
    liquids: Iterable[str | Component], density: Wish = None, viscosity: Wish = None, **others: Wish
) -> tuple[thermo.ChemicalConstantsPackage, thermo.PropertyCorrelationsPackage]:
    """Make thermo's two packages for a flash, with rhomu attached. Use it for ``ChemicalConstantsPackage.from_IDs``.

    It also takes liquids that thermo does not know, such as oils. Where thermo has no critical constants or
    impossible ones, the vapour pressure is derived from rhomu's estimates.

    Parameters
    ----------
    liquids : list of str or Component
        Whatever `rhomu.Component` takes.
    density, viscosity : optional
        Which method to use, as for `attach`.
    **others
        The same, for any other property that can be attached.

    Returns
    -------
    constants : thermo.ChemicalConstantsPackage
    correlations : thermo.PropertyCorrelationsPackage

    Raises
    ------
    RhomuError
        If a liquid is unknown, or has no structure or no critical constants.

    Examples
    --------
    >>> import rhomu_thermo
    >>> constants, correlations = rhomu_thermo.packages(["soybean oil", "hexane"])
    >>> constants.names
    ['soybean oil', 'hexane']
    """
    is_list = isinstance(liquids, Iterable) and not isinstance(liquids, str)
    listed = list(liquids) if is_list else []
    if not listed:
        raise RhomuError(f'{quoted(liquids)} is no list of liquids. Write packages(["soybean oil", "hexane"]).')
    check_components(len(listed))
    NOTICES.said.clear()
    components = [Component(liquid) for liquid in listed]
    wishes = choices(density=density, viscosity=viscosity, **others)

    singles = [_single(component) for component in components]
    constants = {}
    for name in thermo.ChemicalConstantsPackage.properties:
        constants[name] = [single.constants.get(name) for single in singles]
    models = {}
    for name in singles[0].correlations.pure_correlations:
        models[name] = [getattr(single.correlations, name)[0] for single in singles]
    correlations = thermo.PropertyCorrelationsPackage(thermo.ChemicalConstantsPackage(**constants), **models)
    to_package(correlations, wishes, Report(), components)

    for name in ("Tbs", "Hvap_Tbs", "Hvap_Tbs_mass"):  # these follow a replaced vapour pressure
        constants[name] = getattr(correlations.constants, name)
    constants |= _standard_volumes(models["VolumeLiquids"], constants)
    correlations.constants = thermo.ChemicalConstantsPackage(**constants)
    return correlations.constants, correlations
