"""A liquid phase whose volume follows the mixture's method. thermo's sums the pure volumes, whatever the method."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import thermo
from thermo.serialize import object_lookups

from rhomu.plugin import DENSITY, NOTICES, MoleFractions
from rhomu_thermo.differences import P_STEP, difference
from rhomu_thermo.host import MixtureModel, PureModel
from rhomu_thermo.mixed import MixtureProperty, add_rule
from rhomu_thermo.recognising import recognised
from rhomu_thermo.rule import AttachedRule

# The steps of differences. Judgements.
_T_STEP = 0.1  # K
_Z_STEP = 1e-7
_LOWEST_CENTRE = 1.01 * P_STEP  # Pa: at a lower pressure there is no room for a step down


def _default_rule(models: Sequence[PureModel]) -> MixtureModel:
    """thermo's object for a mixture of these liquids, with rhomu's default rule selected."""
    components = []
    for number, model in enumerate(models, start=1):
        name = model.CASRN or f"liquid {number}"
        components.append(recognised(model, name, cas=model.CASRN, smiles=None, MW=model.MW))
    rule: MixtureModel = thermo.VolumeLiquidMixture(
        MWs=[model.MW for model in models],
        CASs=[model.CASRN for model in models],
        VolumeLiquids=models,
        load_data=False,
    )
    rule.method = add_rule(rule, AttachedRule(tuple(components), DENSITY, method=None))
    return rule


class Liquid(thermo.GibbsExcessLiquid):
    """A liquid phase whose volume follows the mixing rule. thermo's GibbsExcessLiquid sums the pure volumes.

    Parameters
    ----------
    *arguments
        Those of ``thermo.GibbsExcessLiquid``.
    VolumeLiquidMixture : thermo.VolumeLiquidMixture, optional
        The rule to follow. Without it, a flash's results follow the flasher's correlations, and a lone phase follows
        rhomu's default rule.
    **options
        Those of ``thermo.GibbsExcessLiquid``.

    Examples
    --------
    >>> import rhomu_thermo
    >>> constants, correlations = rhomu_thermo.packages(["water", "ethanol"])
    >>> liquid = rhomu_thermo.Liquid(
    ...     VaporPressures=correlations.VaporPressures,
    ...     VolumeLiquids=correlations.VolumeLiquids,
    ...     T=293.15, P=101325.0, zs=[0.5, 0.5],
    ... )
    >>> round(liquid.V() * 1e6, 1)  # cm³/mol
    37.1
    """

    # No new slots, so that attach() can turn a GibbsExcessLiquid into one. Phase has a __dict__ already.
    __slots__ = tuple[str, ...]()
    obj_references = (*thermo.GibbsExcessLiquid.obj_references, "volume_rule")
    volume_rule: MixtureModel | None = None
    rule_was_given = False
    _V: float | None

    def __init__(self, *arguments: object, VolumeLiquidMixture: MixtureModel | None = None, **options: object) -> None:
        super().__init__(*arguments, **options)
        if VolumeLiquidMixture is not None:
            self.follow(VolumeLiquidMixture)
        elif self.VolumeLiquids:
            self.volume_rule = _default_rule(self.VolumeLiquids)

    def follow(self, model: MixtureModel) -> None:
        """Take the volume from this rule from now on."""
        self.volume_rule = model
        self.rule_was_given = True
        self._V = None

    def transfer_data(self, new: Liquid, *arguments: object) -> Liquid:
        new.volume_rule = self.volume_rule
        new.rule_was_given = self.rule_was_given
        super().transfer_data(new, *arguments)
        return new

    def _rule(self) -> MixtureModel:
        rule = self.volume_rule
        if not self.rule_was_given:
            package = getattr(self, "correlations", None)
            if package is not None:
                rule = package.VolumeLiquidMixture
        assert rule is not None
        return rule

    def _volume(self, T: float, P: float, zs: MoleFractions | None = None) -> float:
        if zs is None:
            zs = self.zs
        return self._rule().mixture_property(T, P, zs) or math.nan

    def _smooth_volume(self, T: float, P: float) -> float:
        """For derivatives. A flash puts the liquid right on its saturation line, where the volume has a kink."""
        rule = self._rule()
        if isinstance(rule, MixtureProperty):
            return rule.for_derivative(T, P, self.zs) or math.nan
        return self._volume(T, P)

    def _by_P(self, T: float, order: int) -> float:
        centre = max(self.P, _LOWEST_CENTRE)
        return difference(partial(self._smooth_volume, T), centre, P_STEP, order)

    def V(self) -> float:
        if not self.rule_was_given:  # the rule may yet change, when the flash hands this phase its correlations
            return self._volume(self.T, self.P)
        V: float | None = getattr(self, "_V", None)
        if V is None:
            V = self._volume(self.T, self.P)
            self._V = V
        return V

    def dV_dT(self) -> float:
        return difference(partial(self._smooth_volume, P=self.P), self.T, _T_STEP, order=1)

    def d2V_dT2(self) -> float:
        return difference(partial(self._smooth_volume, P=self.P), self.T, 2 * _T_STEP, order=2)

    def dV_dP(self) -> float:
        """Never quite zero, since thermo divides by it."""
        return self._by_P(self.T, 1) or -1 / float(self.INCOMPRESSIBLE_CONST)

    def d2V_dP2(self) -> float:
        return self._by_P(self.T, 2)

    def d2V_dTdP(self) -> float:
        return difference(partial(self._by_P, order=1), self.T, _T_STEP, order=1)

    d2V_dPdT = d2V_dTdP

    def dV_dzs(self) -> list[float]:
        slopes = []
        for place in range(self.N):
            moved = list(self.zs)
            moved[place] += _Z_STEP
            # The mixture's method normalises the fractions, whereas V is proportional to them in thermo's convention.
            volume = self._volume(self.T, self.P, moved) * (1 + _Z_STEP)
            slopes.append((volume - self.V()) / _Z_STEP)
        return slopes

    def speed_of_sound(self) -> float:
        """On thermo's molar basis: c² = -V²/[(∂V/∂P) + T (∂V/∂T)²/Cp].

        Cp is that of the liquid's own correlation, where the flash has one. The phase's Cp follows from the gas's and
        the vapour pressure, and falls so far short near the critical point that c² would turn negative.
        """
        package = getattr(self, "correlations", None)
        model = getattr(package, "HeatCapacityLiquidMixture", None)
        if model:
            liquids_Cp = model.mixture_property(self.T, self.P, self.zs)
        else:
            liquids_Cp = None
        Cp = liquids_Cp or self.Cp()
        isentropic_dV_dP = self.dV_dP() + self.T * self.dV_dT() ** 2 / Cp
        if isentropic_dV_dP >= 0:
            NOTICES.say(
                "speed of sound", f"At {self.T:.5g} K the liquid's heat capacity is too low for a speed of sound."
            )
            return math.nan
        return self.V() / math.sqrt(-isentropic_dV_dP)

    # The rest follow from V(T, P) by the chain rule.
    def dP_dV(self) -> float:
        return 1 / self.dV_dP()

    def dP_dT(self) -> float:
        return -self.dV_dT() / self.dV_dP()

    def d2P_dV2(self) -> float:
        return -self.d2V_dP2() / self.dV_dP() ** 3

    def d2P_dTdV(self) -> float:
        return -(self.d2V_dTdP() + self.d2V_dP2() * self.dP_dT()) / self.dV_dP() ** 2

    def d2P_dT2(self) -> float:
        slope = self.dP_dT()
        return -(self.d2V_dT2() + 2 * self.d2V_dTdP() * slope + self.d2V_dP2() * slope**2) / self.dV_dP()


object_lookups[Liquid.__full_path__] = Liquid
