"""Write the catalogue of methods from the registry: python data/build/catalogue.py"""

from pathlib import Path

from rhomu.cli.catalogue import method_rows
from rhomu.core.properties import PROPERTIES
from rhomu.text import formats

PAGE = Path(__file__).parents[2] / "docs" / "catalogue.md"
_INTRODUCTION = """# Catalogue of methods

`python data/build/catalogue.py` writes this page from the registry, and `rhomu methods` prints the same.
The method of lowest rank that applies to a liquid is its default. One without a rank is used only by name.
"""


def catalogue() -> str:
    parts, rows = [_INTRODUCTION], method_rows()
    own = [row for row in rows if not str(row["method"]).startswith("thermo:")]
    curves = [row for row in own if any(name in str(row["gives"]) for name in PROPERTIES)]
    sections = {"Density and viscosity": curves, "Constants": [row for row in own if row not in curves]}
    sections["thermo's own"] = [{key: row[key] for key in ("method", "gives", "for")} for row in rows if row not in own]
    parts += [f"## {title}\n\n{formats.render(listed, 'markdown')}" for title, listed in sections.items()]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(catalogue(), "utf-8", newline="\n")
