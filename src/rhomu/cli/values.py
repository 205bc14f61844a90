"""The commands `density` and `viscosity`."""

from typing import Any

import click
import numpy as np

from rhomu.cli.arguments import format_option, liquid_from, liquid_options, method_named, stacked, temperatures
from rhomu.core.properties import Property
from rhomu.core.units import from_si, typed_unit, unit_kind
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.component import Component
from rhomu.text import formats

_KINDS = {"density": ("density", "molar_volume"), "viscosity": ("viscosity", "kinematic_viscosity")}
_options = stacked(
    liquid_options,
    click.option(
        "-T", "T", multiple=True, required=True, help="A temperature (60degC) or a range (20..80degC). Repeatable."
    ),
    click.option("--step", help="Between the temperatures of a range, in its unit."),
    click.option("--points", type=click.IntRange(2), help="How many temperatures a range has."),
    click.option("-P", "P", help="An absolute pressure, like 20MPa. By default 1 atm."),
    click.option("--method", help="A name from `rhomu methods`, or a saved fit. By default the best that applies."),
    click.option(
        "--anchor", multiple=True, metavar="VALUE@T", help='A measurement of your batch, like "917 kg/m3 @ 25degC".'
    ),
    format_option,
)


def _anchored(liquid: Any, anchors: tuple[str, ...]) -> Any:
    measurements = []
    for text in anchors:
        value, _, T = text.partition("@")
        kind = unit_kind(value.strip().lstrip("0123456789.,+-e "), ("density", "viscosity", "kinematic_viscosity"))
        if not isinstance(liquid, Component) or not kind or not T:
            raise RhomuError(
                '--anchor is for one liquid, and is written like "917 kg/m3 @ 25degC" or "35 cSt @ 40degC".'
            )
        measurements.append((kind, T, value))
    for kind, T, value in sorted(measurements):  # the density first, which a kinematic viscosity needs
        liquid = liquid.anchored(T, **{kind: value})
    return liquid


def _print_values(property: Property, unit: str, format: str, **options: Any) -> None:
    if not (kind := unit_kind(unit, _KINDS[property])):
        raise RhomuError(f"{quoted(unit)} is not a unit of {property}. Write it like kg/m3, g/mL, cP, mPa.s or cSt.")
    method = method_named(options.pop("method"))
    liquid = _anchored(liquid_from(method=method, **options), options["anchor"])
    kelvin, shown, T_unit = temperatures(options["T"], options["step"], options["points"])
    estimate = liquid.estimate(kind, from_si(kelvin, "temperature"), options["P"], method)
    scale = typed_unit(unit, kind)[0]
    spreads = np.full(len(kelvin), np.nan) if estimate.uncertainty is None else estimate.uncertainty.magnitude
    rows = [
        {
            f"T [{T_unit}]": float(T),
            f"{kind.replace('_', ' ')} [{unit}]": float(value / scale),
            f"uncertainty [{unit}]": float(spread / scale),
            "method": estimate.method,
            "in range": bool(inside),
        }
        for T, value, spread, inside in zip(shown, estimate.value.magnitude, spreads, estimate.in_range, strict=True)
    ]
    if format == "json":
        rows = [{"liquid": liquid.name, **row, "source": estimate.source} for row in rows]
    click.echo(formats.render(rows, format), nl=False)
    if format == "table":
        at = f" at {options['P']}" if options["P"] else ""
        click.echo(formats.printable(f"{liquid.name}{at}: {estimate.source}"))


@click.command()
@_options
@click.option("--unit", default="kg/m3", show_default=True, help="A unit like cm3/mol gives the molar volume.")
def density(**options: Any) -> None:
    """The density of a liquid or a mixture, with its standard uncertainty."""
    _print_values("density", **options)


@click.command()
@_options
@click.option("--unit", default="mPa.s", show_default=True, help="A unit like cSt gives the kinematic viscosity.")
def viscosity(**options: Any) -> None:
    """The viscosity of a liquid or a mixture, with its standard uncertainty."""
    _print_values("viscosity", **options)
