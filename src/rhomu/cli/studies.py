"""The commands `compare`, `fit`, `tables`, `study` and `reproduce`. They import late, to keep the rest quick."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rhomu.cli.arguments import format_option, method_named, stacked
from rhomu.core import registry
from rhomu.deviations.ranking import system_rows
from rhomu.errors import NotApplicable, RhomuError, quoted
from rhomu.liquids import constants
from rhomu.liquids.mixture import BASES
from rhomu.text import files, formats

if TYPE_CHECKING:
    from rhomu.deviations.ranking import Ranking
    from rhomu.readers.measurements import Measurements

_MOST_SYSTEMS_SHOWN, _BEST_SHOWN = 20, 6
_reading = stacked(
    click.option("--system", help='Use only this liquid or mixture, like "water + ethanol".'),
    click.option("--property", help="Use only this property, or say which one the file holds."),
    click.option("--liquid", help="What was measured, if the file does not say."),
    click.option("--unit", help="Of the values, if the file does not say."),
    click.option("-T", "T", help="The one temperature of all points, if the file does not say."),
    click.option("--T-unit", "T_unit", help="If the file does not say."),
    click.option("--P-unit", "P_unit", help="If the file does not say."),
    click.option("--basis", type=click.Choice(BASES), help="Of the fractions, if the file does not say."),
    click.option("--reference", help="The temperature of the water behind a specific gravity."),
    click.option("--decimal", type=click.Choice([".", ","]), help='Settles numbers like "1,234".'),
    click.option("--sheet", help="Of a workbook."),
    click.option("--encoding", help="If it is not recognised."),
    click.option("--allow-unusual", is_flag=True, help="Accept values that look like a slip of unit."),
)
_plot = click.option("--plot", metavar="FILE", help="Draw a figure: .png, .svg or .pdf.")


def _data(source: str, system: str | None, **options: Any) -> Measurements:
    from rhomu.readers import datasets, reading

    if source in datasets.NAMES or not (Path(source[:200]).suffix or Path(source[:200]).exists() or "/" in source):
        data = datasets.dataset(source)
    else:
        data = reading.read_measurements(source, **options)
    from rhomu.readers.tables.headings import measured_as

    property = options["property"] and options["property"].replace("-", "_").replace(" ", "_")
    return data.select(system, property and (property if property in constants.NAMES else measured_as(property)))


def _not_the_input(source: str, *outputs: str | None) -> None:
    """Writing checks this too, but only after all the work."""
    if any(output and Path(output[:4000]).resolve() == Path(source[:4000]).resolve() for output in outputs):
        raise RhomuError(f"That would overwrite the measurements in {quoted(source)}. Choose another name.")


def _echo(*lines: str) -> None:
    click.echo("\n".join(map(formats.printable, lines)))


def _account(data: Measurements, format: str) -> None:
    """Beside a machine's format, it goes where a pipe does not see it, and only for a user's own file."""
    from rhomu.readers import datasets

    if format == "table" or data.name not in datasets.NAMES:
        click.echo(data.account() + "\n", err=format != "table")


def _verdicts(rows: formats.Rows) -> Iterator[str]:
    for property in dict.fromkeys(row["property"] for row in rows):
        own = [row for row in rows if row["property"] == property]
        lines = [
            f"{row['method']} {formats.shown(row['AAD [%]'], '[%]')} %"
            + " (fitted to these data)" * bool(row["fitted to these data"])
            for row in own
        ]
        others = [
            line
            for line, row in zip(lines[1:], own[1:], strict=True)
            if row["method"] == "default" or registry.is_baseline(row["method"])
        ]
        yield f"Best mean deviation in {str(property).replace('_', ' ')}: {'; '.join([lines[0], *others])}."


def _print_comparison(study: Ranking, overall: bool, details: bool) -> None:
    """The verdict comes first. Without `details` it takes one screen."""

    grouped, rows = (
        study.by_system(),
        [{c: value for c, value in row.items() if c != "system"} for row in study.rows(overall=True)],
    )
    _echo(*_verdicts(rows), *list(dict.fromkeys(f"{s.phase_note}." for s in grouped if s.phase_note))[:5], "")
    if not rows:
        _echo("No method applies. Try --fit.")
    for system, scores in (
        grouped.items() if (details or not rows) and not overall and len(grouped) <= _MOST_SYSTEMS_SHOWN else ()
    ):
        own, refusals = system_rows(scores)
        _echo(f"{system.property.replace('_', ' ')} of {system.name}")
        click.echo(formats.render(own, "table"), nl=False)
        _echo(*(f"  not applicable: {line}" for line in refusals), "")
    if details or overall:
        if len(grouped) > 1 or overall:
            _echo("overall" + " (--format csv gives each system)" * (len(grouped) > _MOST_SYSTEMS_SHOWN))
            click.echo(formats.render(rows, "table"), nl=False)
        return
    places = Counter[formats.Cell]()
    best = []
    for row in rows:
        places[row["property"]] += 1
        if places[row["property"]] <= _BEST_SHOWN or row["method"] == "default" or registry.is_baseline(row["method"]):
            best.append(
                {
                    c: value
                    for c, value in row.items()
                    if c != "note" or any(each["note"] for each in rows[:_BEST_SHOWN])
                }
            )
    click.echo(formats.render(best, "table"), nl=False)
    _echo(f"These are {len(best)} of {len(rows)} results. --overall gives all, and --details each system.")


@click.command()
@click.argument("source", metavar="DATA")
@click.option(
    "--method", "methods", multiple=True, help="A name, 'default' or a saved fit. Repeatable. By default all."
)
@click.option("--fit", is_flag=True, help="Also fit every method that has parameters, and rank by cross-validation.")
@click.option("--details", is_flag=True, help="Every method on every system, and why the others do not apply.")
@click.option("--overall", is_flag=True, help="Only the ranking over all systems.")
@_plot
@click.option("--kind", type=click.Choice(["T", "x", "excess", "parity", "ternary"]), help="Of the figure.")
@click.option("--report", metavar="FILE", help="Write one HTML file with tables, figures and sources.")
@format_option
@_reading
def compare(
    source: str,
    methods: tuple[str, ...],
    fit: bool,
    overall: bool,
    details: bool,
    plot: str,
    kind: str,
    report: str,
    format: str,
    **reading: Any,
) -> None:
    """Rank methods on measurements: a file, or noureddini-acids, noureddini-oils or critical-constants."""
    from rhomu.figures import canvas
    from rhomu.study import comparison

    _not_the_input(source, plot, report)
    named = [method_named(name) or "default" for name in methods] or None
    _account(data := _data(source, **reading), format)
    study = comparison.compare(data, named, fit=fit)
    if format == "table":
        _print_comparison(study, overall, details or bool(methods))
    else:
        click.echo(formats.render(study.rows(overall), format), nl=False)
    if plot:
        canvas.save_figure(study.plot(kind), plot)
    if report:
        from rhomu.figures.report import report as as_html

        files.write([files.Output(report, as_html(study), files.REPORT)], data.path)


@click.command()
@click.argument("method")
@click.argument("source", metavar="DATA")
@click.option("--fix", multiple=True, metavar="NAME=VALUE", help='Hold a parameter, like "C=150 K". Repeatable.')
@click.option("--free", multiple=True, metavar="NAME", help="Fit a parameter that is usually held. Repeatable.")
@click.option("--terms", type=int, help="Of a Redlich-Kister series.  [default: 3]")
@click.option(
    "--objective", type=click.Choice(["relative", "absolute", "paper"]), default="relative", show_default=True
)
@click.option("--save", metavar="FILE", help="Write the fit, for use as --method FILE.")
@_plot
@format_option
@_reading
def fit(
    method: str,
    source: str,
    fix: tuple[str, ...],
    free: tuple[str, ...],
    terms: int | None,
    objective: str,
    save: str,
    plot: str,
    format: str,
    **reading: Any,
) -> int:
    """Fit a method's parameters to each system of the measurements."""
    from rhomu.figures import canvas
    from rhomu.study import comparison, fitting

    _not_the_input(source, plot, save)
    strategy = fitting.parametric(registry.method(method, **({} if terms is None else {"terms": terms})))
    data = _data(source, **reading)
    _account(data, format)
    systems = fitting.systems_for(strategy, data)
    if (save or plot) and len(systems) > 1:
        listed = "; ".join(f"{system.property} of {system.name}" for system in systems[:8])
        raise RhomuError(f"--save and --plot take one system. Choose with --system and --property from: {listed}.")
    fixed, results = dict(entry.partition("=")[::2] for entry in fix), []
    for system in systems:
        try:
            results.append((system, fitting.fit_system(strategy, system, data, fixed, list(free), objective)))
        except NotApplicable as error:
            if len(systems) == 1:
                raise
            click.echo(f"error: {formats.printable(str(error))}", err=True)
    if format == "table":
        click.echo("\n\n".join(str(result) for _, result in results))
    else:
        rows = [
            {
                "system": system.name,
                "property": system.property,
                **row,
                "n": r.n,
                "AAD [%]": r.aad,
                "CV AAD [%]": r.cross_validated_aad,
            }
            for system, r in results
            for row in r.rows()
        ]
        click.echo(formats.render(rows, format), nl=False)
    if save:
        results[0][1].save(save)
    if plot:
        own = data.select(systems[0].name, systems[0].property)
        canvas.save_figure(comparison.compare(own, [results[0][1].method, "default"]).plot(), plot)
    return int(len(results) < len(systems))


@click.command()
@click.argument("liquid")
@click.option("--data", metavar="FILE", help="Measured densities. By default Noureddini et al.'s.")
@click.option("--Tb", "Tb", multiple=True, help="A boiling point of your own to try. Repeatable.")
@_plot
@format_option
def study(liquid: str, data: str | None, Tb: tuple[str, ...], plot: str | None, format: str) -> None:
    """Rank every combination of Tb, Tc, Pc and Z_RA by how well Rackett's equation then gives measured densities."""
    from rhomu.figures import canvas
    from rhomu.readers import reading
    from rhomu.study import combinations

    found = combinations.rackett_study(liquid, reading.read_measurements(data) if data else None, {T: T for T in Tb})
    click.echo(formats.render(found.rows, format), nl=False)
    if plot:
        canvas.save_figure(found.plot(), plot)


@click.command()
@click.argument("paper", required=False)
@format_option
def reproduce(paper: str | None, format: str) -> int:
    """Recompute the tables of noureddini, cedeno, iulian or rodriguez-galan. It fails on an unexplained difference."""
    from rhomu.study import reproduction

    rows = reproduction.reproduce(paper)
    click.echo(formats.render(rows, format), nl=False)
    counts = [sum(row["status"] == status for row in rows) for status in ("ok", "known discrepancy", "MISMATCH")]
    click.echo("{} agree, {} are known discrepancies, {} are unexplained".format(*counts), err=format != "table")
    return int(counts[2] > 0)


@click.command()
@click.argument("source", metavar="DATA")
@click.option(
    "--out", metavar="FOLDER", help="Also write tables.tex, each table as CSV, the figures, and the fits there."
)
@click.option("--terms", type=click.IntRange(1, 8), help="Of each Redlich-Kister series. By default an F-test decides.")
@click.option("--format", type=click.Choice(["table", "markdown", "latex"]), default="table", show_default=True)
@_reading
def tables(source: str, out: str | None, terms: int | None, format: str, **reading: Any) -> None:
    """All that a paper prints: excess volumes, viscosity deviations, Redlich-Kister series, models and figures."""
    from rhomu.study.paper import paper_for

    _account(data := _data(source, **reading), format)
    paper = paper_for(data, terms)
    click.echo(paper.text(format), nl=False)
    if out:
        paper.save(Path(out), data.path)


COMMANDS = (compare, fit, tables, study, reproduce)
