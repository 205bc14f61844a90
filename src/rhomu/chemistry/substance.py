"""What the layers below Component need to know of one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from rhomu.chemistry.identity import Identity
from rhomu.core.curve import Constant
from rhomu.equations.arrays import Fractions


class Substance(Protocol):
    """A Component. Its docstrings describe these members."""

    name: str
    identity: Identity

    def __hash__(self) -> int: ...

    @property
    def M(self) -> float: ...

    @property
    def smiles(self) -> str | None: ...

    @property
    def plain(self) -> Substance: ...

    @property
    def stand_in(self) -> Substance: ...

    def constant(self, name: str) -> Constant: ...


def is_water(substance: Substance) -> bool:
    """Light or heavy."""
    return substance.stand_in.smiles == "O"


class SubstanceGroups:
    """Which components of a mixture count as one."""

    def __init__(self, keys: Sequence[str]) -> None:
        self.labels = [keys.index(key) for key in keys]  # for each component, the place of the first of its group
        self._are_all_different = len(set(keys)) == len(keys)

    @classmethod
    def identical(cls, substances: Sequence[Substance]) -> SubstanceGroups:
        """Batches of one substance, which differ only by anchors or constants."""
        return cls([substance.identity.key for substance in substances])

    @classmethod
    def mixing_alike(cls, substances: Sequence[Substance]) -> SubstanceGroups:
        """Those too, and substances with one stand-in, as light and heavy water are."""
        return cls([substance.stand_in.identity.key for substance in substances])

    def totals(self, fractions: Fractions) -> Fractions:
        """For each component, the fraction of its whole group."""
        if self._are_all_different:
            return fractions
        sums = dict.fromkeys(self.labels, 0.0 * fractions[0])
        for label, fraction in zip(self.labels, fractions, strict=True):
            sums[label] = sums[label] + fraction
        return [sums[label] for label in self.labels]
