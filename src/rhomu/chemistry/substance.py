"""What the layers below Component need to know of one."""

from __future__ import annotations

from typing import Protocol

from rhomu.chemistry.identity import Identity
from rhomu.core.correlation import Correlation
from rhomu.core.curve import Constant


class Substance(Protocol):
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

    def best_fitted(self, property: str) -> Correlation: ...

    def constant(self, name: str) -> Constant: ...
