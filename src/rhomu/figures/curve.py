"""A liquid's curve, with its uncertainty, and where it stops being one liquid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from rhomu.core.estimate import BareEstimate
from rhomu.equations.arrays import Array
from rhomu.figures.canvas import COLOURS, WIDE_SPAN, logarithmic, new_figure, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PHASE_COLOURS = {"boils": "#D55E00", "freezes": "#56B4E9", "splits": "#CC79A7", "reacts": "#E69F00"}


def curve_figure(title: str, T: Array, T_unit: str, estimate: BareEstimate, scale: float, label: str) -> Figure:
    """`scale` takes the shown unit to SI."""
    figure = new_figure(6.5, 4.4)
    axes = figure.subplots()
    values = np.asarray(estimate.value) / scale
    inside = np.asarray(estimate.in_range)
    axes.plot(T, np.where(inside, values, np.nan), color=COLOURS[0], label=plain(f"by {estimate.method}"))
    if not inside.all():
        axes.plot(T, values, ":", color=COLOURS[0], label="out of range")
    if estimate.relative is not None:
        factor = np.exp(2 * estimate.relative)
        axes.fill_between(
            T, values / factor, values * factor, color=COLOURS[0], alpha=0.2, linewidth=0, label="twice the uncertainty"
        )
    for phase, colour in _PHASE_COLOURS.items():
        where = np.asarray(estimate.phase) == phase
        if np.any(where):
            axes.fill_between(
                T,
                0,
                1,
                where=list(where),
                transform=axes.get_xaxis_transform(),
                color=colour,
                alpha=0.18,
                linewidth=0,
                hatch="//",
                label=phase,
            )
    if np.nanmax(values) > WIDE_SPAN * np.nanmin(values):
        logarithmic(axes)
    axes.set(title=plain(title), xlabel=f"T / {T_unit.replace('deg', '°')}", ylabel=plain(label), xlim=(T[0], T[-1]))
    axes.grid(alpha=0.25, which="both")
    axes.legend(frameon=False)
    return figure


def add_other_methods(figure: Figure, T: Array, values_by_method: Mapping[str, Array]) -> None:
    """Draw them into a `curve_figure`, in its unit."""
    (axes,) = figure.axes
    for colour, (method, values) in zip(COLOURS[1:], values_by_method.items(), strict=False):
        axes.plot(T, values, "--", color=colour, linewidth=1, label=plain(f"by {method}"))
    axes.legend(frameon=False)
