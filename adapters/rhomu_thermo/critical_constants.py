"""Replacing constants with which thermo cannot work at all."""

import thermo

from rhomu import Component, NotApplicable
from rhomu.plugin import R
from rhomu_thermo.recognising import recognised

VETTED = ("Tb", "Tc", "Pc", "Vc", "omega")


def sound_constants(component: Component) -> dict[str, float]:
    """Under thermo's names. It is empty where rhomu has no complete set."""
    try:
        found = {name: component.constant(name).si for name in VETTED}
    except NotApplicable:
        return {}
    found["Zc"] = found["Pc"] * found["Vc"] / (R * found["Tc"])
    found["rhoc"] = 1 / found["Vc"]
    return found


def replace_impossible_constants(chemical: thermo.Chemical) -> bool:
    """Whether its constants were impossible, and are replaced now. Its property objects must then be made anew."""
    has_all = chemical.omega is not None and all([chemical.Tb, chemical.Tc, chemical.Pc])
    if has_all and chemical.Tb < chemical.Tc:
        return False
    component = recognised(None, chemical.name, chemical.CAS, chemical.smiles, chemical.MW, chemical.atoms)
    sound = sound_constants(component)
    for name, value in sound.items():
        setattr(chemical, name, value)
    return bool(sound)


def replace_mixtures_constants(mixture: thermo.Mixture) -> list[str]:
    """A Mixture whose flash failed for want of a vapour pressure has no liquid. It returns the names that it mended."""
    if getattr(mixture, "status", True) is True:
        return []
    mended = [chemical for chemical in mixture.Chemicals if replace_impossible_constants(chemical)]
    for chemical in mended:
        chemical.set_eos(T=chemical.T, P=chemical.P)
        chemical.set_TP_sources()
    if mended:
        mixture.set_chemical_constants()
        mixture.set_Chemical_property_objects()
        mixture.set_TP_sources()
        mixture.set_property_package(type(mixture.property_package))
        mixture.flash_caloric(T=mixture.T, P=mixture.P, VF=mixture.VF, Hm=mixture.Hm, Sm=mixture.Sm)
    return [chemical.name for chemical in mended]
