"""Drawing the panels of a comparison."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rhomu.core.properties import MEASURES, PROPERTIES
from rhomu.deviations.ranking import Ranking
from rhomu.deviations.scoring import DEFAULT, Score, calculate
from rhomu.equations.arrays import Array, Values, average
from rhomu.errors import NotApplicable
from rhomu.figures.canvas import COLOURS, MARKERS, logarithmic, new_figure, plain
from rhomu.figures.panels import Panel, panels
from rhomu.readers.measurements import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_MOST_CURVES = 8
# Beside colours for isotherms, the methods are told apart by their lines.
_LINES = ("-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
# The axis label, and the factor from SI.
_CONSTANTS_AXES = {
    "Tc": ("Tc / K", 1.0),
    "Pc": ("Pc / bar", 1e-5),
    "Vc": ("Vc / cm³ mol⁻¹", 1e6),
}
_POINTS: dict[str, Any] = {
    "color": "black",
    "marker": "o",
    "linestyle": "",
    "markersize": 4,
    "markerfacecolor": "white",
    "zorder": 5,
}


def _axis(name: str) -> tuple[str, float]:
    """Its label, and the factor from SI."""
    if name in _CONSTANTS_AXES:
        return _CONSTANTS_AXES[name]
    printed = MEASURES[name].as_printed
    return f"{printed.name} / {MEASURES[name].axis_unit or printed.unit}", printed.factor


def _calculated(system: System, each: Score) -> Array:
    return calculate(system.liquid, system.property, each.strategy, system.T, system.pressure)[0]


def _curve(system: System, each: Score, T: Array, x: Array) -> tuple[Array, NDArray[np.bool_]]:
    try:
        return calculate(system.at(list(x)), system.property, each.strategy, T)
    except NotApplicable:
        return np.full(np.broadcast(T, x[0]).shape, np.nan), np.array(False)


def _some(levels: Array) -> Array:
    distinct = np.unique(levels)
    return np.asarray(distinct[np.unique(np.linspace(0, len(distinct) - 1, _MOST_CURVES).round().astype(int))])


def _ideal(system: System, each: Score | None, T: Array, x: Array) -> Array:
    """The ideal mixture of a method's own ends, or of the measured ends where there are any. It is in molar form."""
    ends = []
    for unit in np.eye(2):
        source = each or Score(system, DEFAULT, None)
        values = np.array(_curve(system, source, T, np.outer(unit, np.ones(len(T))))[0])
        for level in np.unique(T.round(1)) if each is None else ():
            own = system.value[(system.x[0] == unit[0]) & (system.T.round(1) == level)]
            values[T.round(1) == level] = own.mean() if len(own) else values[T.round(1) == level]
        ends.append(values)
    in_molar_form = [_molar(system, end, unit) for end, unit in zip(ends, np.eye(2), strict=True)]
    return np.asarray(average(list(x), in_molar_form))


def _molar(system: System, values: Array, x: Array) -> Values:
    """The form of which papers print the deviation: for a density, the molar volume."""
    property = PROPERTIES[system.method_property]
    if not property.ideal_mixing.needs_molar_mass:
        return values
    return property.molar(values, average(list(x), [c.M for c in system.components]))


def _as_shown(system: System, kind: str, each: Score | None, T: Array, x: Array, values: Array) -> Array:
    if kind != "excess":
        return values * _axis(system.property)[1]
    deviation = _molar(system, values, x) - _ideal(system, each, T, x)
    return deviation * MEASURES[system.property].excess_as_printed.factor


def _line(whole: System, each: Score, kind: str, own: System) -> tuple[Array, Array, NDArray[np.bool_]]:
    """A method's curve through one isotherm or one composition: where, its values, and whether they are in range."""
    if kind == "T":
        T, x = np.linspace(whole.T.min() - 2, whole.T.max() + 2, 80), np.outer(own.x[:, 0], np.ones(80))
    else:
        by_rows = getattr(getattr(each.strategy, "origin", None), "rows", ())
        first = np.linspace(whole.x[0].min(), whole.x[0].max(), 81) if by_rows else np.linspace(0, 1, 81)
        T, x = np.full(81, own.T.mean()), np.array([first, 1 - first])
    values, inside = _curve(whole, each, T, x)
    return T - 273.15 if kind == "T" else x[0], _as_shown(whole, kind, each, T, x, values), inside


def _curves(canvas: SubFigure, panel: Panel, kind: str) -> None:
    """Against T or x, with the deviations below. A curve is dotted where it is out of range."""
    whole = panel.systems[0]
    top, below = canvas.subplots(2, sharex=True, height_ratios=(5, 2))
    across = whole.x[0].round(3) if kind == "T" else whole.T.round(0)
    levels = _some(across)
    for number, level in enumerate(levels):
        own, several = whole.where(across == level).sample, len(levels) > 1
        along, colour = own.T - 273.15 if kind == "T" else own.x[0], COLOURS[number] if several else "black"
        name = f"x = {level:g}" if kind == "T" else f"{own.T.mean() - 273.15:.3g} °C"
        shown = _as_shown(whole, kind, None, own.T, own.x, own.value)
        top.plot(
            along, shown, **_POINTS | {"color": colour, "marker": MARKERS[number], "label": name if several else None}
        )
        if (flagged := own.phases != "liquid").any():
            top.plot(
                along[flagged], shown[flagged], "x", color="red", zorder=6, label=f"probably {own.phases[flagged][0]}"
            )
        for line, (method, (each,)) in zip(_LINES * 9, panel.scores.items(), strict=False):
            shade, (position, values, inside) = (
                colour if several else panel.colours[method],
                _line(whole, each, kind, own),
            )
            top.plot(position, values, linestyle=":", linewidth=0.8, color=shade)
            top.plot(
                position,
                np.where(inside, values, np.nan),
                linewidth=1.2,
                color=shade,
                linestyle=line if several else "-",
                label=plain(method) if several and not number else None,
            )
            errors = 100 * (_calculated(own, each) / own.value - 1)
            below.plot(
                along,
                errors,
                MARKERS[number],
                markersize=3,
                color=shade,
                fillstyle="full" if not several or line == "-" else "none",
            )
    label = _axis(whole.property)[0]
    if kind == "excess":
        own_name = MEASURES[whole.property].excess
        label = f"{own_name.name} / {MEASURES[whole.property].excess_axis_unit}" if own_name else f"Δ {label}"
    top.set_ylabel(label)
    if kind != "excess" and PROPERTIES[whole.method_property].spans_decades and top.dataLim.y1 > 8 * top.dataLim.y0:
        logarithmic(top)
    if listed := dict(zip(*top.get_legend_handles_labels()[::-1], strict=True)):
        order = sorted(listed, key=lambda name: name in map(plain, panel.scores))
        top.legend(
            [listed[name] for name in order],
            order,
            fontsize=7,
            frameon=False,
            ncols=4,
            loc="lower center",
            bbox_to_anchor=(0.5, 1.0),
            columnspacing=1.0,
        )
    _deviation_axes(below, min((scores[0].aad for scores in panel.scores.values()), default=0))
    below.set_xlabel("t / °C" if kind == "T" else plain(f"mole fraction of {whole.components[0].name}"))


def _deviation_axes(axes: Axes, best: float) -> None:
    axes.axhline(0, color="black", linewidth=0.6)
    if (worst := max(abs(axes.dataLim.y0), abs(axes.dataLim.y1))) > 25 * best > 0:  # linear near zero, so that all show
        axes.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(max(best, worst / 1000))), linscale=0.7)
        axes.margins(y=0.12)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="y", labelsize=7)
    axes.set_ylabel("calc − meas / %")


def _has_own_legend(panel: Panel, kind: str) -> bool:
    whole = panel.systems[0]
    return kind == "ternary" or (
        kind != "parity" and len(_some(whole.x[0].round(3) if kind == "T" else whole.T.round(0))) > 1
    )


def _parity(canvas: SubFigure, panel: Panel) -> None:
    top, below = canvas.subplots(2, sharex=True, height_ratios=(5, 2))
    label, factor = _axis(panel.systems[0].property)
    for method, scores in panel.scores.items():
        drawn = [(each.system.sample, each) for each in scores]
        measured = np.concatenate([system.value for system, _ in drawn])
        calculated = np.concatenate([_calculated(system, each) for system, each in drawn])
        style = {"color": panel.colours[method], "markersize": 4, "alpha": 0.7}
        top.plot(factor * measured, factor * calculated, ".", **style)
        below.plot(factor * measured, 100 * (calculated / measured - 1), ".", **style)
    ends = factor * np.array([min(s.value.min() for s in panel.systems), max(s.value.max() for s in panel.systems)])
    top.plot(ends, ends, color="black", linewidth=0.6)
    if ends[1] > 20 * ends[0]:
        top.set(xscale="log", yscale="log")
    below.axhline(0, color="black", linewidth=0.6)
    top.set_ylabel("calculated")
    below.set(xlabel=f"measured {label}", ylabel="calc − meas / %")


def _ternary(canvas: SubFigure, panel: Panel) -> None:
    """The best method as contours, and the points of the fullest isotherm coloured by its deviation."""
    whole, axes = panel.systems[0], canvas.subplots()
    levels, counts = np.unique(whole.T.round(0), return_counts=True)
    drawn, corners = (
        whole.where(whole.T.round(0) == levels[counts.argmax()]).sample,
        np.array([[0, 1, 0.5], [0, 0, 0.866]]),
    )
    grid = np.array([(i, j, 30 - i - j) for i in range(31) for j in range(31 - i)]).T / 30
    axes.plot(*corners[:, [0, 1, 2, 0]], color="black", linewidth=0.8)
    for component, corner, offset in zip(whole.components, corners.T, (-0.07, -0.07, 0.03), strict=True):
        axes.text(corner[0], corner[1] + offset, plain(component.name[:30]), ha="center", fontsize=8)
    axes.set(aspect="equal", xlim=(-0.2, 1.2), ylim=(-0.12, 0.97))
    axes.axis("off")
    axes.plot(*corners @ whole.sample.x, "o", color="black", markersize=4, markerfacecolor="white", zorder=2)
    for method, (each,) in list(panel.scores.items())[:1]:
        label, factor = _axis(whole.property)
        values = factor * _curve(whole, each, np.full(grid.shape[1], drawn.T.mean()), grid)[0]
        if np.isfinite(values).all():
            axes.clabel(
                axes.tricontour(corners[0] @ grid, corners[1] @ grid, values, colors="grey", linewidths=0.7), fontsize=7
            )
        errors = 100 * (_calculated(drawn, each) / drawn.value - 1)
        limit = max(np.abs(np.nan_to_num(errors)).max(), 1e-3)
        dots = axes.scatter(
            corners[0] @ drawn.x,
            corners[1] @ drawn.x,
            c=errors,
            cmap="RdBu_r",
            vmin=-limit,
            vmax=limit,
            edgecolors="black",
            linewidths=0.4,
            zorder=3,
        )
        canvas.colorbar(dots, ax=axes, label="calc − meas / %", shrink=0.7)
        axes.set_title(f"{plain(method)} at {drawn.T.mean() - 273.15:.0f} °C, by mole\ncontours: {label}", fontsize=8)


def draw(found: list[tuple[Panel, str]]) -> Figure:
    columns = min(len(found), 2 if len(found) == 4 else 4 if len(found) > 6 else 3)
    rows = math.ceil(len(found) / columns)
    whole = new_figure(max(4.2 * columns, 6.5), 4.4 * rows + 0.5)
    for canvas, (panel, kind) in zip(whole.subfigures(rows, columns, squeeze=False).flat, found, strict=False):
        canvas.suptitle(
            plain(panel.systems[0].name) if len(panel.systems) == 1 else f"{len(panel.systems)} systems", fontsize=10
        )
        if kind == "ternary":
            _ternary(canvas, panel)
        elif kind == "parity":
            _parity(canvas, panel)
        else:
            _curves(canvas, panel, kind)
    from matplotlib.lines import Line2D

    colours = {
        method: panel.colours[method]
        for panel, kind in found
        if not _has_own_legend(panel, kind)
        for method in panel.scores
    }
    order = [method for method in found[0][0].colours if method in colours]
    handles = [Line2D([], [], color=colours[m], label=plain("rhomu's default" if m == DEFAULT else m)) for m in order]
    if any(kind != "parity" and not _has_own_legend(panel, kind) for panel, kind in found):
        handles = [
            Line2D([], [], label="measured", **_POINTS),
            *handles,
            Line2D([], [], color="grey", ls=":", label="out of range"),
        ]
    if handles:
        whole.legend(
            handles=handles,
            loc="outside lower center",
            ncols=3 * columns if columns > 1 else 3,
            frameon=False,
            fontsize=9,
        )
    return whole


def figure(study: Ranking, kind: str | None, methods: Iterable[str] | None) -> Figure:
    return draw(panels(study, kind, methods))
