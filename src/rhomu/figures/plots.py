"""Drawing the panels of a comparison."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rhomu.core.properties import MEASURES, PROPERTIES
from rhomu.core.registry import PropertyMethod
from rhomu.deviations.ranking import Ranking
from rhomu.deviations.scoring import DEFAULT, Score, calculate
from rhomu.equations.arrays import Array, Mask, Values, average
from rhomu.equations.constants import BAR, BINARY, ZERO_CELSIUS
from rhomu.errors import NotApplicable
from rhomu.figures.canvas import COLOURS, MARKERS, WIDE_SPAN, logarithmic, new_figure, plain
from rhomu.figures.panels import Panel, panels
from rhomu.readers.measurements import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure
    from matplotlib.typing import LineStyleType

_MOST_CURVES = 8
# Beside colours for isotherms, the methods are told apart by their lines.
_LINES: tuple[LineStyleType, ...] = ("-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
_DEVIATION = "calc − meas / %"
_POINTS: dict[str, Any] = {
    "color": "black",
    "marker": "o",
    "linestyle": "",
    "markersize": 4,
    "markerfacecolor": "white",
    "zorder": 5,
}
# Columns of a figure by its number of panels. Any more have four.
_COLUMNS = {1: 1, 2: 2, 3: 3, 4: 2, 5: 3, 6: 3}
_TERNARY_CORNERS = np.array([[0, 1, 0.5], [0, 0, 0.866]])  # their x, and their y
_TERNARY_STEPS = 30


class _Axis(NamedTuple):
    label: str
    factor: float  # from SI


_CONSTANTS_AXES = {"Tc": _Axis("Tc / K", 1.0), "Pc": _Axis("Pc / bar", 1 / BAR), "Vc": _Axis("Vc / cm³ mol⁻¹", 1e6)}


def _axis(name: str) -> _Axis:
    if name in _CONSTANTS_AXES:
        return _CONSTANTS_AXES[name]
    printed = MEASURES[name].as_printed
    return _Axis(f"{printed.name} / {MEASURES[name].axis_unit or printed.unit}", printed.factor)


def _calculated(system: System, score: Score) -> Array:
    """By a method, at the measured states."""
    values, _ = calculate(system.liquid, system.property, score.strategy, system.T, system.pressure)
    return values


def _deviations(system: System, score: Score) -> Array:
    return 100 * (_calculated(system, score) / system.value - 1)


def _curve(system: System, strategy: PropertyMethod | None, T: Array, x: Array) -> tuple[Array, Mask]:
    """By a method, at any states: its values, and whether they are in range."""
    try:
        return calculate(system.at(list(x)), system.property, strategy, T)
    except NotApplicable:
        return np.full(np.broadcast(T, x[0]).shape, np.nan), np.array(False)


def _molar(system: System, values: Array, x: Array) -> Values:
    """The form of which papers print the deviation: for a density, the molar volume."""
    property = PROPERTIES[system.method_property]
    if not property.ideal_mixing.needs_molar_mass:
        return values
    return property.molar(values, average(list(x), [component.M for component in system.components]))


def _pure_end(system: System, score: Score | None, pure: Array, T: Array) -> Array:
    """A method's own value. For the measurements it is the measured one where there is any, and else the default."""
    calculated, _ = _curve(system, score.strategy if score else None, T, np.outer(pure, np.ones(len(T))))
    values = np.array(calculated)
    if score is None:
        for level in np.unique(T.round(1)):
            measured = system.value[(system.x[0] == pure[0]) & (system.T.round(1) == level)]
            if len(measured):
                values[T.round(1) == level] = measured.mean()
    return values


def _as_shown(system: System, kind: str, score: Score | None, T: Array, x: Array, values: Array) -> Array:
    """In the axis's unit: the values, or their excess over the ideal mixture of the pure ends."""
    if kind != "excess":
        return values * _axis(system.property).factor
    ends = [_molar(system, _pure_end(system, score, pure, T), pure) for pure in np.eye(BINARY)]
    excess = np.asarray(_molar(system, values, x) - average(list(x), ends))
    return np.asarray(excess * MEASURES[system.property].excess_as_printed.factor)


def _along_axis(kind: str, T: Array, x: Array) -> Array:
    if kind == "T":
        return T - ZERO_CELSIUS
    return np.asarray(x[0])


def _states_of_line(whole: System, series: System, score: Score, kind: str) -> tuple[Array, Array]:
    """T and x along a method's curve through one composition, or through one isotherm."""
    if kind == "T":
        T = np.linspace(whole.T.min() - 2, whole.T.max() + 2, 80)
        return T, np.outer(series.x[:, 0], np.ones(len(T)))
    x_first = np.linspace(0, 1, 81)
    origin = getattr(score.strategy, "origin", None)
    if origin and origin.rows:  # such a fit holds only among its own compositions
        x_first = np.linspace(whole.x[0].min(), whole.x[0].max(), 81)
    return np.full(len(x_first), series.T.mean()), np.array([x_first, 1 - x_first])


def _series_of(panel: Panel) -> list[System]:
    """Its points by composition for a plot against T, and else by isotherm. Of very many, an even choice."""
    (whole,) = panel.systems
    if panel.kind == "T":
        levels = whole.x[0].round(3)
    else:
        levels = whole.T.round(0)
    distinct = np.unique(levels)
    chosen = np.unique(np.linspace(0, len(distinct) - 1, _MOST_CURVES).round().astype(int))
    return [whole.where(levels == level).sample for level in distinct[chosen]]


def _series_name(series: System, kind: str) -> str:
    if kind == "T":
        return f"x = {series.x[0, 0].round(3):g}"
    return f"{series.T.mean() - ZERO_CELSIUS:.3g} °C"


class _Style(NamedTuple):
    """How one method is drawn through one series."""

    colour: str
    line: LineStyleType = "-"
    label: str | None = None


def _draw_points(axes: Axes, panel: Panel, series: System, style: dict[str, Any]) -> None:
    along = _along_axis(panel.kind, series.T, series.x)
    shown = _as_shown(panel.systems[0], panel.kind, None, series.T, series.x, series.value)
    axes.plot(along, shown, **_POINTS | style)
    flagged = series.phases != "liquid"
    if flagged.any():
        axes.plot(
            along[flagged], shown[flagged], "x", color="red", zorder=6, label=f"probably {series.phases[flagged][0]}"
        )


def _draw_method(axes: Axes, panel: Panel, series: System, score: Score, style: _Style) -> None:
    """Its curve is dotted where it is out of range."""
    (whole,) = panel.systems
    T, x = _states_of_line(whole, series, score, panel.kind)
    values, in_range = _curve(whole, score.strategy, T, x)
    along = _along_axis(panel.kind, T, x)
    shown = _as_shown(whole, panel.kind, score, T, x, values)
    axes.plot(along, shown, linestyle=":", linewidth=0.8, color=style.colour)
    solid = np.where(in_range, shown, np.nan)
    axes.plot(along, solid, linewidth=1.2, color=style.colour, linestyle=style.line, label=style.label)


def _curves(canvas: SubFigure, panel: Panel) -> None:
    """Against T or x, with the deviations below. Colours tell several series apart, or else the methods."""
    top, below = canvas.subplots(2, sharex=True, height_ratios=(5, 2))
    all_series = _series_of(panel)
    has_several = len(all_series) > 1
    for number, series in enumerate(all_series):
        marker = MARKERS[number]
        of_points: dict[str, object] = {"marker": marker}
        if has_several:
            of_points |= {"color": COLOURS[number], "label": _series_name(series, panel.kind)}
        _draw_points(top, panel, series, of_points)
        for line, (method, (score,)) in zip(itertools.cycle(_LINES), panel.scores.items()):
            style = _Style(panel.colours[method])
            if has_several:
                style = _Style(COLOURS[number], line, label=None if number else plain(method))
            _draw_method(top, panel, series, score, style)
            along = _along_axis(panel.kind, series.T, series.x)
            fill = "full" if style.line == "-" else "none"
            below.plot(along, _deviations(series, score), marker, markersize=3, color=style.colour, fillstyle=fill)
    _finish_values(top, panel)
    _finish_deviations(below, panel)


def _finish_values(axes: Axes, panel: Panel) -> None:
    """The label, the scale and the legend of the upper axes."""
    (whole,) = panel.systems
    measure = MEASURES[whole.property]
    label = _axis(whole.property).label
    if panel.kind == "excess":
        if measure.excess:
            label = f"{measure.excess.name} / {measure.excess_axis_unit}"
        else:
            label = f"Δ {label}"
    elif PROPERTIES[whole.method_property].spans_decades and axes.dataLim.y1 > WIDE_SPAN * axes.dataLim.y0:
        logarithmic(axes)
    axes.set_ylabel(label)
    handles, labels = axes.get_legend_handles_labels()
    by_label = dict(zip(labels, handles, strict=True))
    if not by_label:
        return
    of_methods = set(map(plain, panel.scores))
    order = [label for label in by_label if label not in of_methods] + [
        label for label in by_label if label in of_methods
    ]
    axes.legend(
        [by_label[label] for label in order],
        order,
        fontsize=7,
        frameon=False,
        ncols=4,
        loc="lower center",
        bbox_to_anchor=(0.5, 1.0),
        columnspacing=1.0,
    )


def _finish_deviations(axes: Axes, panel: Panel) -> None:
    """Where the methods differ widely the scale is logarithmic, but linear near zero, so that all of them show."""
    axes.axhline(0, color="black", linewidth=0.6)
    best = min((score.aad for (score,) in panel.scores.values()), default=0)
    worst = max(abs(axes.dataLim.y0), abs(axes.dataLim.y1))
    if worst > 25 * best > 0:
        linear_up_to = 10 ** math.ceil(math.log10(max(best, worst / 1000)))
        axes.set_yscale("symlog", linthresh=linear_up_to, linscale=0.7)
        axes.margins(y=0.12)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="y", labelsize=7)
    axes.set_ylabel(_DEVIATION)
    if panel.kind == "T":
        axes.set_xlabel("t / °C")
    else:
        axes.set_xlabel(plain(f"mole fraction of {panel.systems[0].components[0].name}"))


def _parity(canvas: SubFigure, panel: Panel) -> None:
    """Calculated against measured."""
    top, below = canvas.subplots(2, sharex=True, height_ratios=(5, 2))
    label, factor = _axis(panel.systems[0].property)
    for method, scores in panel.scores.items():
        measured = np.concatenate([score.system.sample.value for score in scores])
        calculated = np.concatenate([_calculated(score.system.sample, score) for score in scores])
        style = {"color": panel.colours[method], "markersize": 4, "alpha": 0.7}
        top.plot(factor * measured, factor * calculated, ".", **style)
        below.plot(factor * measured, 100 * (calculated / measured - 1), ".", **style)
    lowest = factor * min(system.value.min() for system in panel.systems)
    highest = factor * max(system.value.max() for system in panel.systems)
    top.plot([lowest, highest], [lowest, highest], color="black", linewidth=0.6)
    if highest > 20 * lowest:
        top.set(xscale="log", yscale="log")
    below.axhline(0, color="black", linewidth=0.6)
    top.set_ylabel("calculated")
    below.set(xlabel=f"measured {label}", ylabel=_DEVIATION)


def _ternary_grid() -> Array:
    """A row of mole fractions for each component."""
    steps = _TERNARY_STEPS
    nodes = [(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    return np.asarray(np.transpose(nodes) / steps)


def _ternary(canvas: SubFigure, panel: Panel) -> None:
    """The best method as contours, and the points of the fullest isotherm coloured by its deviation."""
    (whole,) = panel.systems
    axes = canvas.subplots()
    axes.plot(*_TERNARY_CORNERS[:, [0, 1, 2, 0]], color="black", linewidth=0.8)
    for component, (x, y), offset in zip(whole.components, _TERNARY_CORNERS.T, (-0.07, -0.07, 0.03), strict=True):
        axes.text(x, y + offset, plain(component.name[:30]), ha="center", fontsize=8)
    axes.set(aspect="equal", xlim=(-0.2, 1.2), ylim=(-0.12, 0.97))
    axes.axis("off")
    axes.plot(*_TERNARY_CORNERS @ whole.sample.x, "o", color="black", markersize=4, markerfacecolor="white", zorder=2)
    if not panel.scores:
        return

    method, (score,) = next(iter(panel.scores.items()))
    levels, counts = np.unique(whole.T.round(0), return_counts=True)
    isotherm = whole.where(whole.T.round(0) == levels[counts.argmax()]).sample
    T = isotherm.T.mean()
    label, factor = _axis(whole.property)
    grid = _ternary_grid()
    values, _ = _curve(whole, score.strategy, np.full(grid.shape[1], T), grid)
    if np.isfinite(values).all():
        across, up = _TERNARY_CORNERS @ grid
        axes.clabel(axes.tricontour(across, up, factor * values, colors="grey", linewidths=0.7), fontsize=7)

    deviations = _deviations(isotherm, score)
    limit = max(np.abs(np.nan_to_num(deviations)).max(), 1e-3)
    across, up = _TERNARY_CORNERS @ isotherm.x
    dots = axes.scatter(
        across, up, c=deviations, cmap="RdBu_r", vmin=-limit, vmax=limit, edgecolors="black", linewidths=0.4, zorder=3
    )
    canvas.colorbar(dots, ax=axes, label=_DEVIATION, shrink=0.7)
    axes.set_title(f"{plain(method)} at {T - ZERO_CELSIUS:.0f} °C, by mole\ncontours: {label}", fontsize=8)


def _has_own_legend(panel: Panel) -> bool:
    return panel.kind == "ternary" or (panel.kind != "parity" and len(_series_of(panel)) > 1)


def _shared_legend(whole: Figure, all_panels: Sequence[Panel], columns: int) -> None:
    """For the panels in which colours stand for methods."""
    from matplotlib.lines import Line2D

    sharing = [panel for panel in all_panels if not _has_own_legend(panel)]
    handles = []
    for method, colour in all_panels[0].colours.items():
        if any(method in panel.scores for panel in sharing):
            handles.append(
                Line2D([], [], color=colour, label=plain("rhomu's default" if method == DEFAULT else method))
            )
    if any(panel.kind != "parity" for panel in sharing):
        handles.insert(0, Line2D([], [], label="measured", **_POINTS))
        handles.append(Line2D([], [], color="grey", ls=":", label="out of range"))
    if handles:
        whole.legend(handles=handles, loc="outside lower center", ncols=3 * columns, frameon=False, fontsize=9)


def draw(all_panels: Sequence[Panel]) -> Figure:
    """The panels in a grid."""
    columns = _COLUMNS.get(len(all_panels), 4)
    rows = math.ceil(len(all_panels) / columns)
    whole = new_figure(width=max(4.2 * columns, 6.5), height=4.4 * rows + 0.5)
    for canvas, panel in zip(whole.subfigures(rows, columns, squeeze=False).flat, all_panels, strict=False):
        if len(panel.systems) == 1:
            title = panel.systems[0].name
        else:
            title = f"{len(panel.systems)} systems"
        canvas.suptitle(plain(title), fontsize=10)
        if panel.kind == "ternary":
            _ternary(canvas, panel)
        elif panel.kind == "parity":
            _parity(canvas, panel)
        else:
            _curves(canvas, panel)
    _shared_legend(whole, all_panels, columns)
    return whole


def figure(study: Ranking, kind: str | None, methods: Iterable[str] | None) -> Figure:
    """That of Comparison.plot."""
    return draw(panels(study, kind, methods))
