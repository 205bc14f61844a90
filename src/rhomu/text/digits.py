"""Numbers with no more digits than their uncertainty supports."""

import math

# The GUM's advice is to quote an uncertainty with at most two significant digits.
_DIGITS_OF_UNCERTAINTY = 2
# For a value whose method states no uncertainty. A judgement.
_DIGITS_WITHOUT_UNCERTAINTY = 5


def decimal_places(value: float, uncertainty: float | None) -> int:
    """The place of the last digit that is worth printing: 1 for 894.6 ± 1.3, and -2 for 62100 ± 4900."""
    if uncertainty is not None and 0.0 < uncertainty < math.inf:
        return _place_of_digit(uncertainty, _DIGITS_OF_UNCERTAINTY)
    if not math.isfinite(value):
        return 0
    return _place_of_digit(value, _DIGITS_WITHOUT_UNCERTAINTY)


def _place_of_digit(number: float, digit: int) -> int:
    """The exponent is taken after rounding, so that 9.96 to two digits is 10 and not 10.0."""
    _, exponent = f"{number:.{digit - 1}e}".split("e")
    return digit - 1 - int(exponent)


def fixed(number: float, places: int) -> str:
    """Rounded to so many decimal places, which may be negative."""
    return f"{round(number, places):.{max(places, 0)}f}"


def plus_minus(value: float, uncertainty: float | None) -> str:
    """Like "894.6 ± 1.3", or the value alone where there is no uncertainty."""
    places = decimal_places(value, uncertainty)
    if uncertainty is None or math.isnan(value) or math.isnan(uncertainty):
        return fixed(value, places)
    return f"{fixed(value, places)} ± {fixed(uncertainty, places)}"
