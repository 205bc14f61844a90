"""What several commands take: liquids, methods, temperatures and formats."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import click
import numpy as np

from rhomu import limits
from rhomu.core.properties import PROPERTIES
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import is_of_kind, typed_unit
from rhomu.equations.arrays import Array
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import BASES, Mixture
from rhomu.liquids.solutions import solution
from rhomu.properties import KINEMATIC_VISCOSITY, VISCOSITY
from rhomu.readers.datasheets import read_datasheet
from rhomu.readers.profiles import biodiesel, oil
from rhomu.study.loading import method_or_saved_fit
from rhomu.text import formats, parsing

Command: TypeAlias = Callable[..., int | None]
Decorator: TypeAlias = Callable[[Command], Command]
format_option = click.option("--format", type=click.Choice(formats.FORMATS), default="table", show_default=True)


def stacked(*decorators: Decorator) -> Decorator:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


liquid_options = stacked(
    click.argument("names", nargs=-1, metavar="LIQUID[=FRACTION]..."),
    click.option("--basis", type=click.Choice(BASES), help="What the fractions, or the profile, are in."),
    click.option(
        "--strength", help='Of one liquid in a solvent, like "40 % ABV", "2 M" or "65 Brix"; or its g/mL or cP.'
    ),
    click.option("--solvent", help="For --strength.  [default: water]"),
    click.option(
        "--at", default="20 degC", show_default=True, help="The temperature at which volumes and --strength hold."
    ),
    click.option(
        "--datasheet", metavar="FILE", help="A liquid from a TOML datasheet. In a mixture it is named 'datasheet'."
    ),
    click.option("--profile", metavar="FILE", help="An oil by its fatty acids. In a mixture it is named 'profile'."),
    click.option("--alcohol", help="Make the profile a biodiesel: methanol, ethanol, propanol or butanol."),
    click.option("--free-fatty-acid", metavar="PERCENT", help='Of the oil\'s mass, like "2 %".'),
    click.option("--constants", metavar="SET", help="A published set: noureddini, halvorsen or iulian."),
)


def method_named(text: str | None) -> PropertyMethod | None:
    return None if text is None or text == "default" else method_or_saved_fit(text)


def _from_profile(path: str, basis: str | None, alcohol: str | None, free_acid: str | None) -> Component:
    if alcohol and free_acid:
        raise RhomuError("--free-fatty-acid is for oils. Leave it out, or leave out --alcohol.")
    name = Path(path).stem
    return (
        biodiesel(path, basis, alcohol, name=f"{name} biodiesel")
        if alcohol
        else oil(path, basis, free_fatty_acid=free_acid, name=name)
    )


class PropertyChoice(click.Choice[str]):
    """Any property that is registered when the command runs, or one of `others`."""

    def __init__(self, *others: str) -> None:
        self.others = others
        self.case_sensitive = True

    @property
    def choices(self) -> Sequence[str]:  # type: ignore[override]
        return (*PROPERTIES, *self.others)


def _fraction(text: str) -> tuple[str, float | None]:
    name, _, share = text.rpartition("=")
    if not name or share.strip()[:1] not in tuple("0123456789.,-+") or name.lower() == "inchi":
        return text, None
    return name, parsing.number(share.removesuffix("%"), "," if "," in share else ".") / (
        100 if share.endswith("%") else 1
    )


def _solution(solute: Component, strength: str, solvent: str, at: str) -> Mixture:
    if is_of_kind(strength, VISCOSITY) or is_of_kind(strength, KINEMATIC_VISCOSITY.name):
        return solution(solute, solvent=solvent, at=at, viscosity=strength)
    # "g/L" and "kg/m3" are strengths here; a density is told by its millilitres.
    if re.search(r"(?i)\d ?(g/(ml|cm|cc)|kg/l)", strength):
        return solution(solute, solvent=solvent, at=at, density=strength)
    return solution(solute, strength, solvent=solvent, at=at)


def liquid_from(names: Sequence[str], method: PropertyMethod | None = None, **options: Any) -> Component | Mixture:
    basis, profile, constants = options["basis"], options["profile"], options["constants"]
    fitted = getattr(getattr(method, "origin", None), "components", ())
    special = {component.name.lower(): component for component in fitted}
    if options["datasheet"]:
        sheet = read_datasheet(options["datasheet"])
        special |= {"datasheet": sheet, sheet.name.lower(): sheet}
        if not (names := names or (() if profile else ["datasheet"])) or not any(
            special.get(_fraction(name)[0].lower()) is sheet for name in names
        ):
            raise RhomuError("Name the datasheet among the liquids, like: datasheet=0.8 B100=0.2 --datasheet FILE")
    if profile:
        alone = len(names) < 2
        special["profile"] = _from_profile(
            profile, basis if alone else None, options["alcohol"], options["free_fatty_acid"]
        )
        names = names or ["profile"]
        if "profile" not in [_fraction(name)[0].lower() for name in names]:
            raise RhomuError("Name the profile among the liquids, like: profile=0.3 hexane=0.7 --profile FILE")
    elif options["alcohol"] or options["free_fatty_acid"]:
        raise RhomuError("--alcohol and --free-fatty-acid go with --profile.")
    if not (names := names or [c.name for c in fitted if len(fitted) == 1]):
        raise RhomuError('Name a liquid, like "oleic acid", or a mixture, like: water=0.6 ethanol=0.4 --basis mass')
    limits.check_components(len(names))
    parts = [_fraction(name) for name in names]
    if len(parts) > 1 and any(share is None for _, share in parts):
        raise RhomuError('Give each liquid its fraction, and quote names with spaces: water=0.6 "ethylene glycol=0.4"')
    components = [special.get(name.strip().lower()) or Component(name) for name, _ in parts]
    components = [component.with_constants(constants) if constants else component for component in components]
    if options["strength"] or options["solvent"]:
        if len(parts) > 1 or parts[0][1] is not None or not options["strength"]:
            raise RhomuError('--strength goes with one name, like: ethanol --strength "40 % ABV"')
        return _solution(components[0], options["strength"], options["solvent"] or "water", options["at"])
    if len(parts) == 1 and parts[0][1] in (None, 1.0, 100.0):
        return components[0]
    if len({name.strip() for name, _ in parts}) < len(parts):
        raise RhomuError("A liquid is named twice. Add its fractions together.")
    if basis is None:
        raise RhomuError("Say what the fractions are: --basis mole, mass or volume.")
    shares: dict[Component, float] = {}
    for component, (_, share) in zip(components, parts, strict=True):
        shares[component] = shares.get(component, 0.0) + (share or 0.0)
    return Mixture(shares, basis, at=options["at"])


def temperatures(texts: Sequence[str], step: str | None, points: int | None) -> tuple[Array, Array, str]:
    """In kelvin, and as numbers in the first one's unit, with that unit."""
    kelvin, units = [], []
    for text in texts:
        (low, low_unit), (high, unit) = (
            parsing.number_and_unit(end) for end in (text.partition("..")[0], text.rpartition("..")[2])
        )
        if not (unit := unit or low_unit):
            raise RhomuError(f"{quoted(text)} has no unit. Write it like 60degC, 140F, 333K or 20..80degC.")
        units.append(parsing.unit_powers(unit, "temperature")[0][0].replace("kelvin", "K"))
        (scale, offset), (low_scale, low_offset) = (
            typed_unit(unit, "temperature"),
            typed_unit(low_unit or unit, "temperature"),
        )
        low = low if (low_scale, low_offset) == (scale, offset) else (low * low_scale + low_offset - offset) / scale
        kelvin.append(_spaced(low, high, step, points) * scale + offset)
    limits.check(sum(map(len, kelvin)), limits.RANGE_POINTS, "temperatures")
    scale, offset = typed_unit(units[0], "temperature")
    return np.concatenate(kelvin), np.round((np.concatenate(kelvin) - offset) / scale, 9) + 0.0, units[0]


def _spaced(low: float, high: float, step: str | None, points: int | None) -> Array:
    span = abs(high - low)
    if span == 0:
        return np.array([low])
    if span > 1e6 or (step and points):
        raise RhomuError(
            "Give --step or --points, not both." if step and points else "That range of T is too wide. Narrow it."
        )
    if points:
        limits.check(points, limits.RANGE_POINTS, "temperatures")
        return np.linspace(low, high, points)
    magnitude = 10 ** math.floor(math.log10(span / 10))
    size = parsing.number(step) if step else next(n * magnitude for n in (1, 2, 5, 10) if span / (n * magnitude) <= 10)
    if size <= 0:
        raise RhomuError("--step must be above zero.")
    limits.check(span / size, limits.RANGE_POINTS, "temperatures")
    return np.append(low + math.copysign(size, high - low) * np.arange(math.ceil(span / size - 1e-9)), high)
