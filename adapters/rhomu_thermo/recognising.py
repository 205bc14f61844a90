"""The liquid behind a chemical of a simulation. An ID can mean anything, so it never counts alone."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeAlias

from rhomu import Component, RhomuError
from rhomu.plugin import elements
from rhomu_thermo.host import PureModel
from rhomu_thermo.pure import PureProperty

Atoms: TypeAlias = Mapping[str, float]


def _matches(found: Component, MW: float | None, atoms: Atoms | None) -> bool:
    if atoms and found.smiles:
        return {symbol: n for symbol, n in atoms.items() if n} == dict(elements(found.smiles))
    return not MW or abs(1000 * found.M / MW - 1) < (0.005 if found.smiles else 0.03)


def recognised(
    model: PureModel | None,
    name: str | None,
    cas: str | None,
    smiles: str | None,
    MW: float | None,
    atoms: Atoms | None = None,
) -> Component:
    """By CAS number or structure, or by a name that its formula bears out. A copy is what it was copied from."""
    if isinstance(model, PureProperty) and _matches(earlier := model.current().component, MW, None):
        return earlier
    numbers = [text for text in (cas, getattr(model, "CASRN", None)) if text and re.fullmatch(r"\d+-\d\d-\d", text)]
    # "OleicAcid" is how BioSTEAM's users write a name.
    names = [name, re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)] if name and atoms else []
    attempts: list[tuple[Callable[[str], Component], str | None]] = [
        *((Component, text) for text in numbers[:1]),
        *[(Component.from_smiles, smiles)] * bool(smiles),
    ]
    for make, text in [*attempts, *((Component, text) for text in (*numbers[1:], *names))]:
        with suppress(RhomuError):
            if _matches(found := make(text or "").plain, MW, atoms):
                return found if found.name != found.smiles or not name else Component.from_smiles(found.name, name)
    return Component.custom(
        name or cas or f"a liquid of {MW:g} g/mol", **({"M": f"{MW} g/mol"} if MW and MW >= 1 else {})
    )
