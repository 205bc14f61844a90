"""Constants that data/build fits once, for all liquids."""

from rhomu.core import bundled


def setting(name: str) -> tuple[float, ...]:
    """The numbers of one row of fitted/bank-settings.tsv."""
    return bundled.row("bank-settings", name).floats("values")
