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
    """The page, as Markdown."""
    of_curves = []
    of_constants = []
    of_thermo = []
    for row in method_rows():
        if str(row["method"]).startswith("thermo:"):
            of_thermo.append({key: row[key] for key in ("method", "gives", "for")})
        elif any(name in str(row["gives"]) for name in PROPERTIES):
            of_curves.append(row)
        else:
            of_constants.append(row)
    sections = {"Density and viscosity": of_curves, "Constants": of_constants, "thermo's own": of_thermo}
    parts = [f"## {title}\n\n{formats.render(rows, 'markdown')}" for title, rows in sections.items()]
    return "\n".join([_INTRODUCTION, *parts])


if __name__ == "__main__":
    PAGE.write_text(catalogue(), "utf-8", newline="\n")
