"""A comparison as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
from collections import defaultdict
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from rhomu.deviations.ranking import Ranking, system_rows
from rhomu.deviations.scoring import Score
from rhomu.figures import plots
from rhomu.figures.canvas import image
from rhomu.figures.panels import MOST_PANELS, kinds_for, panels
from rhomu.readers.measurements import Measurements, System
from rhomu.text import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = """body{font:15px/1.45 system-ui,sans-serif;max-width:75em;margin:2em auto;padding:0 1em;color:#222}
table{border-collapse:collapse;margin:1em 0}td,th{padding:.15em .7em;text-align:left;border-bottom:1px solid #ddd}
.number{text-align:right;font-variant-numeric:tabular-nums}img{max-width:100%}summary{cursor:pointer}"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_KEY = (
    "Deviations are (calculated − measured)/measured. AAD is their mean size, and bias their mean. A method that was "
    "fitted to these data is flattered by its AAD; fits made here are ranked by their cross-validated (CV) AAD."
)


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(formats.printable(item))}</li>" for item in items) + "</ul>"


def _image(figure: Figure, description: str) -> str:
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{base64.b64encode(image(figure)).decode()}">'


def _section(study: Ranking, system: System, scores: list[Score], with_figure: bool) -> str:
    rows, refusals = system_rows(scores)
    title = f"{system.label.capitalize()} of {formats.printable(system.name)}"
    parts = [f"<h2>{escape(title)}</h2>", formats.render(rows, "html")]
    if with_figure:
        own = Ranking(Measurements(study.data.name, (system,)), tuple(scores))
        kinds = [kind for kind in kinds_for(system) if kind != "parity"] or ["parity"]
        parts.append(_image(plots.draw([found for kind in kinds for found in panels(own, kind, None)]), title))
    if refusals:
        parts.append(f"<details><summary>Methods that do not apply</summary>{_list(refusals)}</details>")
    return "\n".join(parts)


def _sources(study: Ranking) -> list[str]:
    """Each citation, after the methods that share it."""
    methods_by_citation = defaultdict(list)
    for score in study.scores:
        if score.n:
            citation = score.source
            if score.strategy:
                citation = score.strategy.citation
            methods_by_citation[citation].append(score.method)
    return [f"{', '.join(dict.fromkeys(methods))}: {citation}" for citation, methods in methods_by_citation.items()]


def report(study: Ranking) -> str:
    """The whole page."""
    data = study.data
    title = escape(f"rhomu: methods compared on {formats.printable(data.name)}")
    about = data.account().splitlines()
    if data.unknown:
        about.append(f"Not recognised: {', '.join(data.unknown)}")
    overall = formats.without_column(study.rows(overall=True), "system")
    by_system = study.by_system()
    with_figures = len(by_system) <= 2 * MOST_PANELS
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>",
        _list(filter(None, about)) + f"<p>{_KEY}</p><h2>Overall</h2>" + formats.render(overall, "html"),
        _image(plots.figure(study, "parity", None), "calculated against measured"),
        *(_section(study, system, scores, with_figures) for system, scores in by_system.items()),
        f"<h2>Sources</h2>{_list(_sources(study))}</html>\n",
    ]
    return "\n".join(parts)
