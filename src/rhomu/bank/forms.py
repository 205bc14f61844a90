"""From the coefficients of rhomu's own forms to a function of T."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import truediv
from typing import ClassVar

import numpy as np

from rhomu.bank.pressure import best_compression
from rhomu.chemistry import descriptors
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance
from rhomu.core.curve import Curve, Function
from rhomu.core.properties import DENSITY, VISCOSITY, Property
from rhomu.equations import curves, mixing
from rhomu.equations.elementary import ROOM_T, Array, Fractions, Span, Values, average, exp, reweighted

EQUATIONS = "ln ρ is Rackett's term plus a cubic; ln ln(η/0.02 mPa s) is Vogel's term plus two bends"


class Form:
    """A property's curve, which on the property's scale is linear in four coefficients."""

    coldest: ClassVar[float]
    near_critical: ClassVar[float]
    targets: ClassVar[tuple[str, str, str]]  # what similar liquids predict, for the first three coefficients

    def function(self, coefficients: Iterable[Values], Tc: float) -> Callable[[Values], Values]:
        raise NotImplementedError

    def terms(self, T: Values, Tc: float) -> Array:
        raise NotImplementedError

    def scales(self, identity: Identity, Tc: float) -> tuple[list[float], list[float]]:
        """The offset and factor of each target: it is (coefficient - offset) factor."""
        return [0.0] * 3, [1.0] * 3

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        """A mixture's value, from mole fractions, size-weighted fractions and the pairs' excess."""
        raise NotImplementedError

    def fixed(self, x: Sequence[float], phi: Sequence[float], M: Sequence[float]) -> Function:
        """`mixed` as a function of the values and the excess, with all that depends on the fractions worked out."""
        return partial(self.mixed, x, phi, M)


class DensityForm(Form):
    coldest, near_critical, targets = 0.0, 0.008, ("packing", "expansion", "density bend")

    def function(self, coefficients: Iterable[Values], Tc: float) -> Callable[[Values], Values]:
        c0, c1, c2, c3 = map(float, coefficients)
        return lambda T: curves.density(T, Tc, c0, c1, c2, c3)

    def terms(self, T: Values, Tc: float) -> Array:
        return curves.density_terms(T, Tc)

    def scales(self, identity: Identity, Tc: float) -> tuple[list[float], list[float]]:
        return [math.log(identity.M / descriptors.size(identity)), 0.0, 0.0], [1.0, (Tc - ROOM_T) / 1000, 1.0]

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        return average(x, M) / (mixing.ideal_volume(x, M, values) * exp(excess))

    def fixed(self, x: Sequence[float], phi: Sequence[float], M: Sequence[float]) -> Function:
        w = reweighted(x, M)
        return lambda values, excess: exp(-excess) / sum(map(truediv, w, values))


class ViscosityForm(Form):
    coldest, near_critical, targets = curves.VOGEL_C, 0.06, ("level", "fall", "viscosity bend")

    def function(self, coefficients: Iterable[Values], Tc: float) -> Callable[[Values], Values]:
        c0, c1, c2, c3 = map(float, coefficients)
        return lambda T: curves.viscosity(T, c0, c1, c2, c3)

    def terms(self, T: Values, Tc: float) -> Array:
        return curves.viscosity_terms(T)

    def mixed(
        self, x: Fractions, phi: Fractions, M: Sequence[float], values: Sequence[Values], excess: Values
    ) -> Values:
        return curves.from_index(average(phi, list(map(curves.index, values))) + excess)


FORMS: dict[str, Form] = {DENSITY: DensityForm(), VISCOSITY: ViscosityForm()}


def fitted_curve(
    substance: Substance,
    property: Property,
    coefficients: Sequence[float],
    Tc: float,
    T_range: Span,
    source: str,
    uncertainty: Function,
    fitted_to: Iterable[str] = (),
) -> Curve:
    form, compression = FORMS[property], partial(best_compression, substance, property)
    limits = (form.coldest, Tc)

    def widened(T: Values) -> Values:
        """Towards the critical point the form itself, and the Tc in it, are in doubt."""
        closer = np.log(np.maximum((Tc - min(T_range[1], 0.85 * Tc)) / (Tc - T), 1.0))
        result: Values = np.hypot(uncertainty(T), form.near_critical * closer**2)
        return result

    return Curve(
        form.function(coefficients, Tc),
        T_range,
        source,
        limits,
        widened,
        frozenset(fitted_to),
        compression=compression,
    )
