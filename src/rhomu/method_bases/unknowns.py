"""A small share of something that rhomu has no value for. It is taken to be like the rest, less surely."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rhomu.core.curve import Curve
from rhomu.core.properties import Property
from rhomu.core.recomposing import Recomposition
from rhomu.equations.arrays import Flags, Fractions, Values, anywhere, normalised, reweighted, total_at
from rhomu.errors import NotApplicable
from rhomu.liquids.mixture import Mixture, part_of

# Mass fractions of all that is unknown: above the first a mixture is refused, and above the second it warns.
# At the second the uncertainty that it adds is about 0.01 % in viscosity. Both are judgements.
SMALL_SHARE = 0.05
NEGLIGIBLE_SHARE = 1e-5


@dataclass(frozen=True)
class _Shares:
    M: tuple[float, ...]
    known: tuple[int, ...]  # places
    unknown: tuple[int, ...]

    def of_unknown(self, x: Fractions) -> Values:
        """By mass."""
        w = reweighted(x, self.M)
        return total_at(w, self.unknown)

    def among_known(self, x: Fractions) -> Fractions:
        return normalised([x[place] for place in self.known])


def _uncertainty(rest: Curve, shares: _Shares, property: Property, T: Values, x: Fractions) -> Values:
    assert rest.uncertainty
    return np.hypot(rest.uncertainty(T, x), property.tolerances.unknown * shares.of_unknown(x))


def _inside(rest: Curve, shares: _Shares, T: Values, x: Fractions) -> Flags:
    assert rest.inside
    return rest.inside(T, x) & (shares.of_unknown(x) <= NEGLIGIBLE_SHARE)


def with_unknowns(
    mixture: Mixture, property: Property, unknown: Mapping[int, NotApplicable], bind: Callable[[Mixture], Curve]
) -> Curve:
    """The mixture's curve, from that which `bind` gives for the rest. `unknown` holds the refusals, by place."""
    if not unknown:
        return bind(mixture)
    known = [place for place in range(len(mixture.components)) if place not in unknown]
    first_refusal = next(iter(unknown.values()))
    try:
        M = [component.M for component in mixture.components]
    except NotApplicable:
        raise first_refusal from None

    shares = _Shares(tuple(M), tuple(known), tuple(unknown))
    if anywhere(shares.of_unknown(mixture.mole_fractions) > SMALL_SHARE * (1 + 1e-9)):
        raise first_refusal
    rest = Recomposition(shares.among_known).of(bind(part_of(mixture, known)))
    names = " and ".join(mixture.components[place].name for place in unknown)
    assumption = f"the {property} of {names} is not known, and is taken to be like that of the rest"
    return replace(
        rest,
        source=f"{rest.source}; {assumption}",
        uncertainty=partial(_uncertainty, rest, shares, property) if rest.uncertainty else None,
        inside=partial(_inside, rest, shares),
        inside_note=f"{assumption}; or {rest.inside_note}",
    )
