"""matplotlib, which is optional, and used without pyplot's global state."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from rhomu.errors import RhomuError, quoted
from rhomu.text import files, formats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#7F7F7F", "#56B4E9", "#E69F00", "#8C564B")


MARKERS = "osD^vP<>Xhp*"


_LONGEST_LABEL = 59
# Values that span more than this factor are drawn on a logarithmic axis.
WIDE_SPAN = 8
_ONE_COLUMN = 4  # inches: a narrower figure is for print


def new_figure(width: float, height: float) -> Figure:
    """An empty one. Its size is in inches."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise RhomuError('Plots need matplotlib. Install it with: pip install "rhomu[plot]"') from None
    return Figure((width, height), layout="constrained")


def plain(text: str) -> str:
    """Not too long, and such that matplotlib does not read a user's text as mathematics."""
    text = formats.printable(text)
    if len(text) > _LONGEST_LABEL:
        text = text[: _LONGEST_LABEL - 1] + "…"
    return text.replace("$", r"\$")


def logarithmic(axes: Axes) -> None:
    """Make the y axis logarithmic, with plain numbers and enough of them."""
    from matplotlib.ticker import LogLocator

    spans_few_decades = axes.dataLim.y1 < 1e3 * axes.dataLim.y0
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if spans_few_decades else (1,)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")


def image(figure: Figure, format: str = "png", dpi: int = 110) -> bytes:
    """The content of its file."""
    content = io.BytesIO()
    figure.savefig(content, format=format, dpi=dpi)
    return content.getvalue()


def figure_output(figure: Figure, path: str | os.PathLike[str], other_suffixes: Iterable[str] = ()) -> files.Output:
    """In the format of the path's suffix. `other_suffixes` are only named in the error for a wrong one."""
    suffix = Path(str(path)).suffix.lower()
    if suffix not in files.FIGURES:
        raise RhomuError(f"{quoted(str(path))} must end in one of: {' '.join([*files.FIGURES, *other_suffixes])}")
    dpi = 300 if figure.get_figwidth() < _ONE_COLUMN else 110
    return files.Output(path, image(figure, suffix.removeprefix("."), dpi), files.FIGURES[suffix])


def save_figure(figure: Figure, path: str | os.PathLike[str], other_suffixes: Iterable[str] = ()) -> None:
    """Write that output."""
    files.write([figure_output(figure, path, other_suffixes)])
