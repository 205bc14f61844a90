"""Whether one method applies to one liquid."""

from dataclasses import dataclass

from rhomu.core.units import Quantity


@dataclass(frozen=True)
class Availability:
    """Whether a method applies to a liquid, from the liquid's `methods`.

    Attributes
    ----------
    method : str
        The method's name.
    applies : bool
        Whether it gives a value for this liquid.
    reason : str
        Why it does not, or why it is never the default.
    source : str
        The data or the paper behind it, if it applies.
    T_range : Quantity or None
        Its range, if it applies and gives a curve.

    Examples
    --------
    >>> [each.method for each in rhomu.Component("water").methods("density") if each.applies][0]
    'reference'
    """

    method: str
    applies: bool
    reason: str = ""
    source: str = ""
    T_range: Quantity | None = None
