"""All the tables and figures that a paper on densities and viscosities prints."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from rhomu import limits
from rhomu.core import registry
from rhomu.core.properties import DENSITY, PROPERTIES, VISCOSITY
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted
from rhomu.figures.canvas import save_figure
from rhomu.figures.isotherms import Trace, traces_figure
from rhomu.liquids.component import Component
from rhomu.readers.measurements import Measurements, System, gathered
from rhomu.scores.scoring import calculate
from rhomu.study.excess import Isotherm, fitted_series, isotherms
from rhomu.study.fit_result import Fit
from rhomu.study.fitting import fit_system, parametric
from rhomu.text import formats
from rhomu.text.formats import Record

_OF_MIXTURES = ("grunberg-nissan", "mcallister", "jouyban-acree")
_OF_LIQUIDS = ("polynomial", "dippr105", "tait", "walther", "vogel", "dippr101")
_MOST_SYSTEMS, _MOST_ISOTHERMS = 24, 200


class Shown(NamedTuple):
    """How a property and its excess are printed: name, symbol, unit, and factor from SI."""

    value: tuple[str, str, float]
    name: str
    excess: tuple[str, str, float]


_SHOWN = {
    DENSITY: Shown(("ρ", "kg/m³", 1.0), "excess volume", ("V^E", "cm³/mol", 1e6)),
    VISCOSITY: Shown(("η", "mPa·s", 1e3), "viscosity deviation", ("Δη", "mPa·s", 1e3)),
    VISCOSITY.derived: Shown(("ν", "mm²/s", 1e6), "kinematic viscosity deviation", ("Δν", "mm²/s", 1e6)),
}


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
    fits: dict[str, Fit] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def text(self, format: str = "table") -> str:
        if format == "latex":
            return "\n".join(formats.latex_table(table.rows, table.caption) for table in self.tables)
        parts = [
            f"{formats.escaped(table.caption, format)}\n\n{formats.render(table.rows, format)}" for table in self.tables
        ]
        return "\n".join([*parts, *(f"{formats.escaped(note, format)}.\n" for note in self.notes)])

    def save(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            raise RhomuError(
                f"Cannot make the folder {quoted(str(folder))}: {getattr(error, 'strerror', error)}."
            ) from None
        formats.write_atomically(folder / "tables.tex", formats.latex_document(self.text("latex")))
        for table in self.tables:
            formats.write_atomically(folder / f"{table.name}.csv", formats.render(table.rows, "csv"))
        for name, found in self.fits.items():
            found.save(folder / f"{name}.toml")
        for name, *drawing in self.figures:
            figure = traces_figure(*drawing)
            for suffix in ("png", "pdf"):
                save_figure(figure, folder / f"{name}.{suffix}")


def _title(symbol: str, unit: str, _: float = 1.0) -> str:
    return f"{symbol} [{unit}]"


def _slug(*words: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", " ".join(filter(None, words)).lower()).strip("-")[-90:]


def _state(isotherm: Isotherm) -> Record:
    return {"T [K]": round(isotherm.T, 2)} | ({} if isotherm.P is None else {"p [MPa]": isotherm.P / 1e6})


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
        shown, seen = _SHOWN[property], Counter[tuple[float, ...]]()
        for isotherm in listed:
            x1 = isotherm.points.x[isotherm.points.components.index(first)]
            for x, value, excess in zip(x1, isotherm.points.value, isotherm.excess, strict=True):
                seen[key := (round(isotherm.P or 0, -4), round(isotherm.T, 1), round(x, 5))] += 1
                row = rows.setdefault((*key, seen[key]), _state(isotherm) | {"x1": float(x)})
                row |= {
                    _title(*shown.value): value * shown.value[2],
                    _title(*shown.excess): round(excess * shown.excess[2], 4) + 0.0,
                }
    return _filled([rows[key] for key in sorted(rows)])


def _series_tables(system: System, listed: list[Isotherm], prefix: str, terms: int | None, paper: Paper) -> None:
    shown, grid = _SHOWN[system.property], np.linspace(0, 1, 101)
    (symbol, unit, scale), how = shown.excess, "as asked" if terms else "by an F-test at 95 %"
    fits = [fitted_series(each.points.x[0], each.excess * scale, terms=terms) for each in listed]
    fitted = [(each, series) for each, series in zip(listed, fits, strict=True) if series]
    rows = [
        _state(each)
        | {
            name: value
            for k in range(series.terms)
            for name, value in ((f"A{k}", series.coefficients[k]), (f"s(A{k})", series.errors[k]))
        }
        | {"σ": series.sigma}
        for each, series in fitted
    ]
    about = f"{symbol} = x1 x2 Σ Ak (x1 - x2)^k of {system.name} in {unit}, with standard errors s and the standard deviation σ; terms {how}"
    paper.tables += [
        Printed(
            _slug(prefix, shown.name, "isotherms"), f"Redlich-Kister coefficients for {about}.", _filled(rows, ["σ"])
        )
    ] * bool(rows)
    ambient = [each for each in listed if each.P is None]
    if len(ambient) > 1 and (
        whole := fitted_series(
            *(
                np.concatenate(column)
                for column in zip(*((e.points.x[0], e.excess * scale, e.points.T) for e in ambient), strict=True)
            ),
            terms,
        )
    ):
        (a, b), (of_a, of_b) = whole.coefficients.reshape(2, -1), whole.errors.reshape(2, -1)
        rows = [
            {
                "k": k,
                "a": a[k],
                "s(a)": of_a[k],
                "b [1/K]": b[k],
                "s(b) [1/K]": of_b[k],
                "σ": whole.sigma if not k else None,
            }
            for k in range(whole.terms)
        ]
        paper.tables.append(
            Printed(
                _slug(prefix, shown.name, "over T"), f"Coefficients of Ak = a + b (T - 298.15 K) for {about}.", rows
            )
        )
    if fitted and not PROPERTIES[system.method_property].logarithmic:
        rows = []
        for each, series in fitted:
            rows.append(row := _state(each))
            for index, pure in enumerate(each.ends):
                (excess, error), n = series.at_infinite_dilution(index), index + 1
                row |= {f"V{n}": scale * pure, f"V{n}∞": scale * pure + excess, f"s(V{n}∞)": error}
        paper.tables.append(
            Printed(
                _slug(prefix, "partial volumes"),
                f"Molar volumes of the pure liquids, and partial molar volumes at infinite dilution, of {system.name} in {unit}.",
                rows,
            )
        )
    x_label, property, M = (
        f"mole fraction of {system.components[0].name}",
        PROPERTIES[system.method_property],
        np.array([c.M for c in system.components]),
    )
    excesses, values = [], []
    for each, series in zip(listed, fits, strict=True):
        x, points = np.array([grid, 1 - grid]), each.points
        curve = series and property.molar(np.array(each.ends) @ x + series.at(grid) / scale, M @ x)
        excesses.append(Trace(_label(each), points.x[0], each.excess * scale, series and (grid, series.at(grid))))
        values.append(
            Trace(
                _label(each),
                points.x[0],
                points.value * shown.value[2],
                None if curve is None else (grid, np.asarray(curve) * shown.value[2]),
            )
        )
    paper.figures.append(
        Drawn(_slug(prefix, shown.name), excesses, x_label, f"{symbol.replace('V^E', '$V^E$')} / ({unit})", True)
    )
    paper.figures.append(
        Drawn(_slug(prefix, system.property), values, x_label, f"{shown.value[0]} / ({shown.value[1]})", False)
    )
    if borrowed := dict.fromkeys(name for each in listed for name in each.borrowed):
        paper.notes.append(
            f"The file lacks the {system.property.replace('_', ' ')} of pure {' and '.join(borrowed)} at some temperatures. rhomu's own stands in, and its error goes into the {shown.name}"
        )


def _model_rows(system: System, data: Measurements, names: Sequence[str], prefix: str, paper: Paper) -> list[Record]:
    rows: list[Record] = []
    for strategy in (parametric(registry.method(name)) for name in names):
        if not system.suits(strategy) or (strategy.has_pressure and system.pressure is None):
            continue
        try:
            with warnings.catch_warnings(action="ignore", category=DataWarning):
                found = paper.fits[_slug(prefix, strategy.name, system.property)] = fit_system(
                    strategy, system, data, {}, [], "relative"
                )
        except NotApplicable as error:
            paper.notes.append(str(error).rstrip("."))
            continue
        misses = calculate(system.liquid, system.property, found.method, system.T, system.pressure)[0] - system.value
        degrees, (symbol, _, scale) = found.n - len(found.si_intervals), _SHOWN[system.property].value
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
    with warnings.catch_warnings(action="ignore", category=DataWarning):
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
    paper, systems = Paper(), [system for system in data.systems if system.property in _SHOWN]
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
                _series_tables(system, by_property[system.property], prefix, terms, paper)
        names = _OF_MIXTURES if len(own[0].components) == 2 else ("redlich-kister", *_OF_MIXTURES[::2])
        if rows := [row for system in own for row in _model_rows(system, data, names, prefix, paper)]:
            paper.tables.append(Printed(_slug(prefix, "models"), f"Models fitted to {name}; {units}.", rows))
    if rows := [
        row for system in _pure_liquids(systems) for row in _model_rows(system, data, _OF_LIQUIDS, system.name, paper)
    ]:
        paper.tables.append(Printed("pure-liquids", f"Equations fitted to the pure liquids; {units}.", rows))
    if not paper.tables:
        raise RhomuError(f"{data.name} has neither a mixture, nor a liquid at four temperatures. Try `rhomu compare`.")
    return paper
