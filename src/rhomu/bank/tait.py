"""The effect of pressure on rhomu's own densities: Tait's equation, fitted or predicted."""

from rhomu.bank.compression import general_compression, reference_pressure, tait_factor
from rhomu.bank.similarity import predict
from rhomu.chemistry import descriptors
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.core.curve import Compression
from rhomu.core.properties import DENSITY, Property
from rhomu.core.units import ATMOSPHERE
from rhomu.equations import curves
from rhomu.equations.elementary import ROOM_T, Values
from rhomu.errors import NotApplicable


def tait_compression(liquid: Substance) -> Compression:
    plain = liquid.plain
    row = bundled.find("bank-tait", plain.identity.key)
    try:
        if row:
            Tc, moduli, spread = float(row["Tc"]), row.floats("coefficients"), float(row["uncertainty"])
            note, highest = "Tait's equation, fitted", max(row.si("P_max", "pressure"), 1e8)
        else:
            descriptors.require_organic(plain.identity)
            modulus, softening = (predict(plain, target) for target in ("modulus", "softening"))
            Tc, spread = plain.constant("Tc").si, min(modulus.spread, 1.0)
            moduli = (modulus.value, 1000 * softening.value / (Tc - ROOM_T))
            note, highest = "Tait's equation, predicted from its groups", 1e8
    except NotApplicable:
        return general_compression((liquid,), DENSITY)
    try:
        reference, boils = reference_pressure((plain,))
    except NotApplicable:  # a salt, which has no vapour pressure to speak of
        reference, boils = lambda T: ATMOSPHERE, None

    def factor(T: Values, P: Values) -> Values:
        return tait_factor(P, reference(T), curves.tait_modulus(T, Tc, *moduli), curves.TAIT_C)

    return Compression(factor, note, (0.0, highest), uncertainty=spread, boils=boils)


def best_compression(substance: Substance, property: Property) -> Compression:
    """The effect of pressure that goes with rhomu's own curves."""
    own = {DENSITY: tait_compression}.get(property)
    return own(substance) if own else general_compression((substance,), property)
