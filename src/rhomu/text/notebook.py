"""Small HTML tables, by which objects show themselves in a notebook."""

import html
from collections.abc import Iterable, Mapping

from rhomu.text import formats
from rhomu.text.formats import Cell, Rows


def captioned(caption: str, rows: Rows, notes: Iterable[str] = ()) -> str:
    """A table under a caption, with notes below it. All text is escaped."""
    parts = [f"<p><b>{html.escape(caption)}</b></p>", formats.render(rows, "html")]
    parts += [f"<p><small>{html.escape(note)}</small></p>" for note in notes]
    return "<div>\n" + "\n".join(parts) + "\n</div>"


def facts(caption: str, named_values: Mapping[str, Cell], notes: Iterable[str] = ()) -> str:
    """The same, for a list of names with a value each."""
    rows = [{"": name, " ": formats.shown(value)} for name, value in named_values.items()]
    return captioned(caption, rows, notes)
