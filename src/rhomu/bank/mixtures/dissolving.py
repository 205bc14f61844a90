"""How far each solute of a mixture acts as it does in water.

A solute's effect is known in water. Without water, glucose or ammonia is a liquid like any other, with a curve of its
own. Between the two, a share of it counts as dissolved and the rest as that liquid. The share goes smoothly from 0
to 1, so that a trace of anything changes it by a trace. Where it does so is a judgement, not calibrated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from rhomu.bank.fitted import fitted_property
from rhomu.bank.solutes import EUTECTIC_SHARE, is_solute, solute
from rhomu.chemistry.identity import Identity
from rhomu.chemistry.substance import Substance, is_water
from rhomu.equations.arrays import NEXT_TO_NOTHING, Fractions, Values, clipped, smoothstep, total_at

# A solvent with this mass fraction of water acts on a solute as water does.
LIKE_WATER_FROM = 0.4
# With this mass fraction of water or alcohols beside it, a metal's ions form hydrates and not complexes.
_HYDRATING = 0.1
_COMPLEXING_IONS = "[Al,Cr,Mn,Fe,Co,Ni,Cu,Zn,Cd,Sn;X0]"
_ALCOHOL = "[CX4][OX2H]"
# A solute goes over to its own liquid as the last solvent goes: beyond its data, and within these mass fractions.
_LAST_SOLVENT = (0.005, 0.05)


@dataclass(frozen=True)
class SoluteKind:
    """What decides how far one solute of a mixture counts as dissolved."""

    place: int
    is_salt: bool
    is_neutral_organic: bool
    forms_complexes: bool
    last_solvent: float  # the mass fraction of solvent below which it starts to be a liquid of its own


def _kind(place: int, identity: Identity) -> SoluteKind:

    beyond_data = 1.0 - solute(identity, fitted_property("density")).strongest
    return SoluteKind(
        place=place,
        is_salt=identity.is_salt,
        is_neutral_organic=not identity.is_salt and identity.has("[#6]"),
        forms_complexes=identity.has(_COMPLEXING_IONS),
        last_solvent=clipped(beyond_data, *_LAST_SOLVENT),
    )


class Dissolving:
    """The solutes and the liquids of a mixture, by their places."""

    def __init__(self, substances: Sequence[Substance]) -> None:
        identities = [substance.stand_in.identity for substance in substances]
        self.solutes = [_kind(place, each) for place, each in enumerate(identities) if is_solute(each)]
        self.liquids = [place for place, each in enumerate(identities) if not is_solute(each)]
        self.waters = [place for place in self.liquids if is_water(substances[place])]
        self._ionic_liquids = [place for place in self.liquids if identities[place].is_organic_salt]
        self._alcohols = [place for place, each in enumerate(identities) if each.has(_ALCOHOL)]
        salts = {kind.place for kind in self.solutes if kind.is_salt}
        self._not_salts = [place for place in range(len(substances)) if place not in salts]

    @property
    def is_possible(self) -> bool:
        """Whether anything dissolves at some composition: a salt in any liquid, and other solutes in water."""
        has_salt = any(kind.is_salt for kind in self.solutes)
        return bool(self.solutes and self.waters) or bool(has_salt and self.liquids)

    def shares(self, x: Fractions, w: Fractions) -> list[Values]:
        """For each solute, the share that is dissolved, from the mole and the mass fractions."""
        liquids = total_at(w, self.liquids)
        water = total_at(w, self.waters)
        found = []
        for kind in self.solutes:
            if kind.is_salt:
                share = smoothstep(liquids, 0.0, kind.last_solvent)
            else:
                share = smoothstep(water, 0.0, kind.last_solvent)
                share = share * smoothstep(water / (liquids + NEXT_TO_NOTHING), 0.0, LIKE_WATER_FROM)
            if kind.forms_complexes:
                share = share * self.hydrated(w)
            if kind.is_neutral_organic and self._ionic_liquids:
                # With an organic salt, urea or a sugar is half of a eutectic solvent.
                share = share * (1.0 - smoothstep(total_at(x, self._ionic_liquids), 0.0, EUTECTIC_SHARE))
            found.append(share)
        return found

    def hydrated(self, w: Fractions) -> Values:
        """The share of a metal's salt that forms no complexes, as aluminium chloride does with an amide."""
        hydrating = total_at(w, self.waters) + total_at(w, self._alcohols)
        return smoothstep(
            (hydrating + NEXT_TO_NOTHING) / (total_at(w, self._not_salts) + NEXT_TO_NOTHING), 0.0, _HYDRATING
        )
