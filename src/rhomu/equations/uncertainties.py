"""How a curve's relative standard uncertainty grows away from its data."""

import numpy as np

from rhomu.equations.arrays import Span, Values, kelvin_outside

# A curve's form is trusted up to this reduced temperature at most. A judgement.
_TRUSTED_TR = 0.85


def growing_uncertainty(T: Values, within: float, growth: float, T_range: Span) -> Values:
    """u² = within² + [growth s (2 + s)/3]², where s is the distance to the range over 100 K.

    Units: K. Both `within` and `growth` are relative, and the second is what is added 100 K outside.
    Range: any T.
    Source: a judgement, not calibrated.
    """
    distance = kelvin_outside(T, T_range) / 100
    return np.hypot(within, growth * distance * (2 + distance) / 3)


def near_critical_uncertainty(T: Values, Tc: float, hottest: float, level: float) -> Values:
    """u = level ln²[(Tc - T1)/(Tc - T)] above T1, which is `hottest` or 0.85 Tc if that is lower.

    Towards the critical point both the curve's form and the Tc in it are in doubt.

    Units: K. The result is relative.
    Range: below Tc. It is zero up to T1.
    Source: a judgement, not calibrated.
    """
    trusted_up_to = min(hottest, _TRUSTED_TR * Tc)
    closeness = np.log(np.maximum((Tc - trusted_up_to) / (Tc - T), 1.0))
    result: Values = level * closeness**2
    return result
