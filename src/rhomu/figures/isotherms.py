"""A paper's figure: each series in its own colour and marker, with its fitted curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rhomu.equations.arrays import Array
from rhomu.figures.canvas import COLOURS, MARKERS, new_figure, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Trace(NamedTuple):
    """One series of points, with the x and y of its fitted curve."""

    label: str
    x: Array
    y: Array
    curve: tuple[Array, Array] | None


def traces_figure(traces: Sequence[Trace], x_label: str, y_label: str, zero_line: bool) -> Figure:
    """One column of a journal wide."""
    figure = new_figure(3.5, 3.2)
    axes = figure.subplots()
    from matplotlib import colormaps

    colours = list(COLOURS)
    if len(traces) > len(COLOURS):
        colours = list(colormaps["viridis"](np.linspace(0, 0.9, len(traces))))
    for number, (trace, colour) in enumerate(zip(traces, colours, strict=False)):
        axes.plot(
            trace.x,
            trace.y,
            MARKERS[number % len(MARKERS)],
            color=colour,
            markersize=4,
            fillstyle="none",
            label=plain(trace.label),
        )
        if trace.curve:
            axes.plot(*trace.curve, color=colour, linewidth=0.9)
    if zero_line:
        axes.axhline(0, color="black", linewidth=0.5)
    axes.set_xlabel(plain(x_label), fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.tick_params(direction="in", top=True, right=True, labelsize=8)
    figure.legend(loc="outside upper center", ncols=3, fontsize=7, frameon=False, columnspacing=0.8, handletextpad=0.2)
    return figure
