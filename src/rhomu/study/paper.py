"""All the tables and figures that a paper on densities and viscosities prints."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from rhomu import limits
from rhomu.core import registry
from rhomu.core.ideal_mixing import MolarVolumesAdd
from rhomu.core.properties import MEASURES, PROPERTIES
from rhomu.deviations.scoring import calculate
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, silenced
from rhomu.figures.canvas import figure_output
from rhomu.figures.isotherms import Trace, traces_figure
from rhomu.liquids.component import Component
from rhomu.readers.measurements import Measurements, System, gathered
from rhomu.study.excess import Isotherm, Series, fitted_series, isotherms
from rhomu.study.fit_result import Fit, to_text
from rhomu.study.fitting import fit_system, parametric
from rhomu.text import files, formats
from rhomu.text.formats import Record

_OF_MIXTURES = ("grunberg-nissan", "mcallister", "jouyban-acree")
_OF_LIQUIDS = ("polynomial", "dippr105", "tait", "walther", "vogel", "dippr101")
_MOST_SYSTEMS, _MOST_ISOTHERMS = 24, 200


class Shown(NamedTuple):
    """How a measure and its excess are printed: symbol, unit, and factor from SI."""

    value: tuple[str, str, float]
    name: str  # of the excess
    excess: tuple[str, str, float]


def _shown(name: str) -> Shown:
    measure = MEASURES[name]
    return Shown(measure.as_printed[1:], measure.excess_as_printed.name, measure.excess_as_printed[1:])


class Printed(NamedTuple):
    name: str  # of its file
    caption: str
    rows: list[Record]


class Drawn(NamedTuple):
    name: str
    traces: list[Trace]
    x_label: str
    y_label: str
    zero_line: bool


@dataclass
class Paper:
    tables: list[Printed] = field(default_factory=list)
    figures: list[Drawn] = field(default_factory=list)
    fits: list[tuple[str, Fit]] = field(default_factory=list)  # each with the name of its file
    notes: list[str] = field(default_factory=list)

    def text(self, format: str = "table") -> str:
        if format == "latex":
            parts = [*(formats.latex_table(table.rows, table.caption) for table in self.tables), "\\clearpage"]
        else:
            parts = [f"{formats.escaped(t.caption, format)}\n\n{formats.render(t.rows, format)}" for t in self.tables]
        return "\n".join([*parts, *(f"{formats.escaped(note, format)}.\n" for note in self.notes)])

    def save(self, folder: Path, source: Path | None) -> None:
        """`source` is the file of measurements, which must stay as it is."""
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            raise RhomuError(
                f"Cannot make the folder {quoted(str(folder))}: {getattr(error, 'strerror', error)}."
            ) from None
        taken: set[str] = set()

        def free_path(name: str, suffix: str) -> Path:
            """Two systems may have one file name, as α- and β-pinene have."""
            numbered = (f"{name}-{number}{suffix}" for number in itertools.count(2))
            file_name = next(each for each in itertools.chain([name + suffix], numbered) if each not in taken)
            taken.add(file_name)
            return folder / file_name

        outputs = [files.Output(folder / "tables.tex", formats.latex_document(self.text("latex")), files.PAPER_LATEX)]
        for table in self.tables:
            content = formats.render(table.rows, "csv")
            outputs.append(files.Output(free_path(table.name, ".csv"), content, files.PAPER_TABLE))
        for name, found in self.fits:
            outputs.append(files.Output(free_path(name, ".toml"), to_text(found), files.FIT))
        for name, traces, x_label, y_label, zero_line in self.figures:
            figure = traces_figure(traces, x_label, y_label, zero_line)
            outputs += [figure_output(figure, free_path(name, suffix)) for suffix in (".png", ".pdf")]
        files.write(outputs, source)


def _title(symbol: str, unit: str, _: float = 1.0) -> str:
    return f"{symbol} [{unit}]"


def _slug(*words: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", " ".join(filter(None, words)).lower()).strip("-")[-90:]


def _state(isotherm: Isotherm) -> Record:
    return {"T [K]": round(isotherm.T, 2), **({} if isotherm.P is None else {"p [MPa]": isotherm.P / 1e6})}


def _label(isotherm: Isotherm) -> str:
    return f"{isotherm.T:.2f} K" + ("" if isotherm.P is None else f", {isotherm.P / 1e6:.3g} MPa")


def _filled(rows: Sequence[Record], last: Sequence[str] = ()) -> list[Record]:
    columns = dict.fromkeys(
        sorted(dict.fromkeys(column for row in rows for column in row), key=lambda name: name in last)
    )
    return [{**columns, **row} for row in rows]


def _point_rows(first: Component, by_property: Mapping[str, list[Isotherm]]) -> list[Record]:
    rows: dict[tuple[float, ...], Record] = {}
    for property, listed in by_property.items():
        shown, seen = _shown(property), Counter[tuple[float, ...]]()
        for isotherm in listed:
            x1 = isotherm.points.x[isotherm.points.components.index(first)]
            for x, value, excess in zip(x1, isotherm.points.value, isotherm.excess, strict=True):
                seen[key := (round(isotherm.P or 0, -4), round(isotherm.T, 1), round(x, 5))] += 1
                row = rows.setdefault((*key, seen[key]), _state(isotherm) | {"x1": float(x)})
                row |= {
                    _title(*shown.value): value * shown.value[2],
                    _title(*shown.excess): round(excess * shown.excess[2], 4) + 0.0,
                }
    return formats.aligned(_filled([rows[key] for key in sorted(rows)]))


def _series_caption(system: System, terms: int | None) -> str:
    (symbol, unit, _), how = _shown(system.property).excess, "as asked" if terms else "by an F-test at 95 %"
    return (
        f"{symbol} = x1 x2 Σ Ak (x1 - x2)^k of {system.name} in {unit}, with standard errors s and the "
        f"standard deviation σ; terms {how}."
    )


def _isotherm_rows(fitted: Sequence[tuple[Isotherm, Series]]) -> list[Record]:
    rows = []
    for each, series in fitted:
        rows.append(row := _state(each) | {"σ": series.sigma})
        for k in range(series.terms):
            row |= {f"A{k}": series.coefficients[k], f"s(A{k})": series.errors[k]}
    return _filled(rows, ["σ"])


def _over_T_rows(listed: Sequence[Isotherm], scale: float, terms: int | None) -> list[Record]:
    if len(ambient := [each for each in listed if each.P is None]) < 2:
        return []
    x1, excess, T = np.hstack([[each.points.x[0], each.excess * scale, each.points.T] for each in ambient])
    if not (whole := fitted_series(x1, excess, T, terms)):
        return []
    (a, b), (of_a, of_b) = whole.coefficients.reshape(2, -1), whole.errors.reshape(2, -1)
    return [
        {"k": k, "a": a[k], "s(a)": of_a[k], "b [1/K]": b[k], "s(b) [1/K]": of_b[k], "σ": None if k else whole.sigma}
        for k in range(whole.terms)
    ]


def _partial_volume_rows(fitted: Sequence[tuple[Isotherm, Series]], scale: float) -> list[Record]:
    rows = []
    for each, series in fitted:
        rows.append(row := _state(each))
        for n, pure in enumerate(each.ends, 1):
            excess, error = series.at_infinite_dilution(n - 1)
            row |= {f"V{n}": scale * pure, f"V{n}∞": scale * pure + excess, f"s(V{n}∞)": error}
    return formats.aligned(rows) if rows else []


def _figures(system: System, fits: Sequence[tuple[Isotherm, Series | None]], prefix: str) -> list[Drawn]:
    shown, property, grid = _shown(system.property), PROPERTIES[system.method_property], np.linspace(0, 1, 101)
    (symbol, unit, scale), x = shown.excess, np.array([grid, 1 - grid])
    excesses, values, M = [], [], np.array([c.M for c in system.components]) @ x
    for each, series in fits:
        excess_curve = value_curve = None
        if series:
            whole = property.molar(np.array(each.ends) @ x + series.at(grid) / scale, M)
            excess_curve, value_curve = (grid, series.at(grid)), (grid, np.asarray(whole) * shown.value[2])
        excesses.append(Trace(_label(each), each.points.x[0], each.excess * scale, excess_curve))
        values.append(Trace(_label(each), each.points.x[0], each.points.value * shown.value[2], value_curve))
    x_label = f"mole fraction of {system.components[0].name}"
    return [
        Drawn(_slug(prefix, shown.name), excesses, x_label, f"{symbol.replace('V^E', '$V^E$')} / ({unit})", True),
        Drawn(_slug(prefix, system.property), values, x_label, f"{shown.value[0]} / ({shown.value[1]})", False),
    ]


def _add_series(system: System, listed: list[Isotherm], prefix: str, terms: int | None, paper: Paper) -> None:
    shown, about = _shown(system.property), _series_caption(system, terms)
    _, unit, scale = shown.excess
    fits = [(each, fitted_series(each.points.x[0], each.excess * scale, terms=terms)) for each in listed]
    fitted = [(each, series) for each, series in fits if series]
    tables = [
        (f"{shown.name} isotherms", f"Redlich-Kister coefficients for {about}", _isotherm_rows(fitted)),
        (f"{shown.name} over T", f"Ak = a + b (T - 298.15 K) for {about}", _over_T_rows(listed, scale, terms)),
    ]
    if isinstance(PROPERTIES[system.method_property].ideal_mixing, MolarVolumesAdd):
        caption = f"Molar volumes, pure and at infinite dilution, of {system.name} in {unit}."
        tables.append(("partial volumes", caption, _partial_volume_rows(fitted, scale)))
    paper.tables += [Printed(_slug(prefix, name), caption, rows) for name, caption, rows in tables if rows]
    paper.figures += _figures(system, fits, prefix)
    if borrowed := dict.fromkeys(name for each in listed for name in each.borrowed):
        paper.notes.append(
            f"The file lacks the {system.property.replace('_', ' ')} of pure {' and '.join(borrowed)} at some "
            f"temperatures. rhomu's own stands in, and its error goes into the {shown.name}"
        )


def _model_rows(system: System, data: Measurements, names: Sequence[str], prefix: str, paper: Paper) -> list[Record]:
    rows: list[Record] = []
    for strategy in (parametric(registry.method(name)) for name in names):
        if not system.suits(strategy) or (strategy.has_pressure and system.pressure is None):
            continue
        try:
            with silenced(DataWarning):
                found = fit_system(strategy, system, data, {}, [], "relative")
        except NotApplicable as error:
            paper.notes.append(str(error).rstrip("."))
            continue
        paper.fits.append((_slug(prefix, strategy.name, system.property), found))
        misses = calculate(system.liquid, system.property, found.method, system.T, system.pressure)[0] - system.value
        degrees, (symbol, _, scale) = found.n - len(found.si_intervals), _shown(system.property).value
        head: Record = {
            "of": symbol + f" of {system.name}" * (len(system.components) == 1),
            "model": strategy.name,
            "AAD [%]": found.aad,
            "σ": scale * float(np.sqrt(np.nansum(misses**2) / degrees)),
        }
        for row in found.rows():
            if row["state"] != "held" or row["value"]:
                rows.append(
                    head
                    | {
                        "parameter": row["parameter"],
                        "value": row["value"],
                        "s": found.standard_errors.get(str(row["parameter"])),
                        "unit": row["unit"],
                    }
                )
                head = dict.fromkeys(head)
    return rows


def _pure_liquids(systems: Sequence[System]) -> list[System]:
    """Those measured alone, and the ends of the mixtures."""
    ends = [
        replace(own := system.where(system.x[index] > 1 - 1e-9), components=(c,), x=np.ones((1, len(own.T))))
        for system in systems
        for index, c in enumerate(system.components)
    ]
    kept = [end for end in ends if len(end.T)]
    with silenced(DataWarning):
        return (
            [
                system
                for system in gathered("", kept).systems
                if len(set(system.T.round())) > 3 or system.pressure is not None
            ]
            if kept
            else []
        )


def paper_for(data: Measurements, terms: int | None = None) -> Paper:
    paper, systems = Paper(), [system for system in data.systems if system.method_property in PROPERTIES]
    if len(systems) > _MOST_SYSTEMS:
        raise RhomuError(
            f"{data.name} has {len(systems)} systems, and the tables take {_MOST_SYSTEMS}. Choose with --system."
        )
    mixtures: dict[frozenset[Component], list[System]] = defaultdict(list)
    for system in systems:
        mixtures[frozenset(system.components)] += [system] * (len(system.components) > 1)
    units = "s is the standard error, and σ the standard deviation in kg/m³, mPa·s or mm²/s"
    for own in tqdm(
        list(filter(None, mixtures.values())), "fitting", unit="system", delay=2, disable=None, leave=False
    ):
        name, prefix = own[0].name, own[0].name * (sum(map(bool, mixtures.values())) > 1)
        if len(own[0].components) == 2:
            by_property = {system.property: isotherms(system, data) for system in own}
            limits.check(max(map(len, by_property.values())), _MOST_ISOTHERMS, "isotherms")
            numbered = " + ".join(f"{c.name} ({n})" for n, c in enumerate(own[0].components, 1))
            paper.tables.append(
                Printed(
                    _slug(prefix, "points"),
                    f"Measured values and their excesses for {numbered}.",
                    _point_rows(own[0].components[0], by_property),
                )
            )
            for system in own:
                _add_series(system, by_property[system.property], prefix, terms, paper)
        names = _OF_MIXTURES if len(own[0].components) == 2 else ("redlich-kister", *_OF_MIXTURES[::2])
        if rows := [row for system in own for row in _model_rows(system, data, names, prefix, paper)]:
            paper.tables.append(Printed(_slug(prefix, "models"), f"Models fitted to {name}; {units}.", rows))
    if rows := [
        row for system in _pure_liquids(systems) for row in _model_rows(system, data, _OF_LIQUIDS, system.name, paper)
    ]:
        paper.tables.append(Printed("pure-liquids", f"Equations fitted to the pure liquids; {units}.", rows))
    equations = {found.method.name: found.method.equation for _, found in paper.fits}
    paper.notes += [f"{name}: {equation}" for name, equation in equations.items()]
    if not paper.tables:
        raise RhomuError(f"{data.name} has neither a mixture, nor a liquid at four temperatures. Try `rhomu compare`.")
    return paper
