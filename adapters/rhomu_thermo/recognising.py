"""The liquid behind a chemical of a simulation. An ID can mean anything, so it never counts alone."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from rhomu import Component, RhomuError
from rhomu.plugin import elements
from rhomu_thermo.host import PureModel
from rhomu_thermo.pure import PureProperty
from rhomu_thermo.units import to_MW

Atoms: TypeAlias = Mapping[str, float]


_CAS_NUMBER = re.compile(r"\d+-\d\d-\d")
_BETWEEN_CAMEL_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])")
# How far two molar masses of one liquid may differ. Judgements. An oil's depends on its profile.
_SAME_MOLECULE = 0.005
_SAME_OIL = 0.03
_LEAST_MW = 1.0  # g/mol: less is a placeholder


def _matches(found: Component, MW: float | None, atoms: Atoms | None) -> bool:
    """Whether it has the host's formula or, for want of one, its molar mass."""
    if atoms and found.smiles:
        present = {symbol: count for symbol, count in atoms.items() if count}
        return present == dict(elements(found.smiles))
    if not MW:
        return True
    tolerance = _SAME_MOLECULE if found.smiles else _SAME_OIL
    return abs(to_MW(found.M) / MW - 1) < tolerance


def _candidates(cas_numbers: list[str], smiles: str | None, names: list[str]) -> Iterator[Callable[[], Component]]:
    """The ways to make the liquid, from the surest down."""
    if cas_numbers:
        yield partial(Component, cas_numbers[0])
    if smiles:
        yield partial(Component.from_smiles, smiles)
    for text in [*cas_numbers[1:], *names]:
        yield partial(Component, text)


def recognised(
    model: PureModel | None,
    name: str | None,
    cas: str | None,
    smiles: str | None,
    MW: float | None,
    atoms: Atoms | None = None,
) -> Component:
    """By CAS number or structure, or by a name that its formula bears out. A copy is what it was copied from."""
    if isinstance(model, PureProperty):
        earlier = model.current().component
        if _matches(earlier, MW, atoms=None):
            return earlier
    models_cas = getattr(model, "CASRN", None)
    cas_numbers = [text for text in (cas, models_cas) if text and _CAS_NUMBER.fullmatch(text)]
    names = []
    if name and atoms:
        names = [name, _BETWEEN_CAMEL_WORDS.sub(" ", name)]  # BioSTEAM's users write "OleicAcid"

    for make in _candidates(cas_numbers, smiles, names):
        with suppress(RhomuError):
            found = make().plain
            if not _matches(found, MW, atoms):
                continue
            if name and found.name == found.smiles:  # rhomu has no name for it
                return Component.from_smiles(found.name, name)
            return found

    label = name or cas or f"a liquid of {MW:g} g/mol"
    if MW and MW >= _LEAST_MW:
        return Component.custom(label, M=f"{MW} g/mol")
    return Component.custom(label)
