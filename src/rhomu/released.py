"""Names that an earlier release had, as aliases of today's. Importing rhomu attaches them.

Programs that use them keep working. Nothing in rhomu uses them, and the manual leaves them out.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

from rhomu.core.curve import Compression, Curve, Function, Mixing, PairRange, PureCurve, Rule, Selection
from rhomu.core.properties import Property
from rhomu.equations.arrays import Flags, Span, Values

# In rhomu.plugin.
Standing = Selection
Zs = Sequence[float]

# By class: each released attribute, with the path to what it is now.
_ATTRIBUTES = {
    Curve: {"standing": "selection", "doubt": "selection.passed_over", "label": "selection.reported_as"},
    Property: {
        "symbol": "measure.as_printed.symbol",
        "derived": "usual_other_measure.name",
        "logarithmic": "spans_decades",
        "batch_ratio": "tolerances.anchor",
        "reach": "tolerances.continuation",
        "per_pascal": "pressure.typical_slope",
        "additive": "ideal_mixing.additive",
        "from_additive": "ideal_mixing.from_additive",
    },
}
# A curve's attributes that are now parts of its `mixing`, with their values for a curve that has none.
_PARTS_OF_MIXING = {"rule": ("rule", None), "pures": ("pures", ()), "vouched": ("measured_together", ())}
_todays_init = Curve.__init__


def _curve_init(
    self: Curve,
    function: Function,
    T_range: Span,
    source: str,
    T_limits: Span = (0.0, math.inf),
    uncertainty: Function | None = None,
    fitted_to: frozenset[str] = frozenset(),
    inside: Callable[..., Flags] | None = None,
    inside_note: str = "",
    compression: Callable[[], Compression] | None = None,
    doubt: str | None = None,
    label: str | None = None,
    rule: Rule | None = None,
    pures: tuple[PureCurve, ...] = (),
    vouched: tuple[PairRange, ...] = (),
    *,
    standing: Selection | None = None,
    selection: Selection | None = None,
    mixing: Mixing | None = None,
) -> None:
    """Curve's constructor, with the released arguments from `doubt` to `standing` too."""
    selection = standing or selection or Selection()
    if doubt is not None:
        selection = replace(selection, passed_over=doubt)
    if label is not None:
        selection = replace(selection, reported_as=label)
    if mixing and (rule or pures or vouched):
        mixing = Mixing(rule or mixing.rule, pures or mixing.pures, vouched or mixing.measured_together)
    elif rule:
        mixing = Mixing(rule, pures, vouched)
    unchanged = (function, T_range, source, T_limits, uncertainty, fitted_to, inside, inside_note, compression)
    _todays_init(self, *unchanged, selection=selection, mixing=mixing)


def _part_of_mixing(name: str, default: object, curve: Curve) -> object:
    return getattr(curve.mixing, name, default)


def _as_derived(self: Property, value: Values, M: Callable[[], Values], density: Callable[[], Values]) -> Values:
    """A density as a molar volume, or a viscosity as a kinematic one. Only what is needed is asked for."""
    measure = self.other_measures[0]
    if measure.is_per_density:
        return measure.from_property(value, density=density())
    return measure.from_property(value, M=M())


def attach_aliases() -> None:
    """Put the released names on their classes."""
    for owner, aliases in _ATTRIBUTES.items():
        for released, path in aliases.items():
            setattr(owner, released, property(attrgetter(path)))
    for released, (name, default) in _PARTS_OF_MIXING.items():
        setattr(Curve, released, property(partial(_part_of_mixing, name, default)))
    Property.as_derived = _as_derived  # type: ignore[attr-defined]
    Curve.__init__ = _curve_init  # type: ignore[method-assign]
