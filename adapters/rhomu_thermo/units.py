"""thermo gives molar masses in g/mol, and calls them MW. rhomu's are in kg/mol, and are called M."""

_GRAMS_PER_KG = 1000


def to_M(MW: float) -> float:
    """From g/mol to kg/mol."""
    return MW / _GRAMS_PER_KG


def to_MW(M: float) -> float:
    """From kg/mol to g/mol."""
    return _GRAMS_PER_KG * M


def per_kilogram(per_mole: float | None, MW: float) -> float | None:
    """Such as J/kg from J/mol. What thermo does not have stays so."""
    if not per_mole:
        return per_mole
    return _GRAMS_PER_KG * per_mole / MW
