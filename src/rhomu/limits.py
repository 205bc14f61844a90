"""Limits on input, set well above real use so that a mistake is refused before it exhausts the machine."""

from rhomu.errors import RhomuError

FILE_BYTES = 200_000_000
XML_BYTES = 50_000_000
FIT_FILE_BYTES = 1_000_000
ROWS = 2_000_000
COLUMNS = 500
CELLS = 20_000_000
COMPONENTS = 200
DATASHEET_POINTS = 200
SYSTEMS = 20_000
CHAIN_CARBONS = 40
ATOMS = 300
TEXT_LENGTH = 1000
RANGE_POINTS = 100_000


def check(amount: float, limit: int, what: str) -> None:
    """Refuse an amount above its limit. `what` names the things that are counted."""
    if amount > limit:
        raise RhomuError(f"Too many {what}: the limit is {limit:,}. Check the input, or split it.")


def check_text(text: str) -> None:
    """Refuse a name, number or unit that is too long."""
    check(len(text), TEXT_LENGTH, "characters in one value")


def check_components(count: int) -> None:
    """Refuse a mixture of too many components.

    Parameters
    ----------
    count
        How many it has.

    Raises
    ------
    RhomuError
        If that is over the limit.
    """
    check(count, COMPONENTS, "components")
