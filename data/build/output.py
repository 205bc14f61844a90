"""Writing fitted tables."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rhomu.core import bundled

CREDIT = """Fitted by rhomu (data/build/build.py) to: the NIST ThermoML Archive, doi:10.18434/mds2-2422, and each
paper's authors; the viscosities compiled by the OrVNet authors (MIT); Bilodeau et al., doi:10.1016/j.cej.2023.142454,
by way of CheMixHub (CC BY 4.0); the oil viscosities compiled by Forest Gregg (CC BY 3.0 US); Noureddini et al.;
Rodríguez and Galán; the eutectic solvents compiled at github.com/acid-design-lab/DESignSolvents; viscosities by way of
github.com/j-vaught/NMR_property_pred; the melting points of Bradley, Lang and Williams; Laliberté (2009);
Melinder (2010) and the reference equations, by way of CoolProp;
and the handbook fits and tables of thermo and chemicals (Caleb Bell and contributors, MIT)."""


def cell(value: Any, digits: int = 6) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    if np.ndim(value):
        return " ".join(cell(item, digits) for item in value)
    return f"{value + 0.0:.{digits}g}"


def sparse(values: Iterable[float], digits: int = 5) -> str:
    return " ".join(f"{index}:{value:.{digits}g}" for index, value in enumerate(values) if value)


def rounded(values: Any, digits: int = 5) -> Any:
    """As they will be read back, so that weights are computed for the very numbers that are stored."""
    return np.vectorize(lambda value: float(f"{value:.{digits}g}"))(values)


def write(folder: Path, name: str, about: str, rows: Iterable[Mapping[str, Any]], credit: str = CREDIT) -> None:
    rows = list(rows)
    lines = [f"# {line}" for line in f"{about}\n{credit}".splitlines()]
    lines += ["\t".join(rows[0]), *("\t".join(map(cell, row.values())).rstrip("\t") for row in rows)]
    (folder / f"{name}.tsv").write_text("\n".join(lines) + "\n", "utf-8", newline="\n")
    bundled.forget()


class Settings:
    """A small table of named numbers, which grows as the build goes on."""

    def __init__(self, folder: Path, name: str, about: str) -> None:
        self.folder, self.name, self.about = folder, name, about
        self.values: dict[str, ArrayLike] = {}

    def set(self, name: str, values: ArrayLike) -> None:
        self.values[name] = values
        write(
            self.folder,
            self.name,
            self.about,
            [{"name": key, "values": cell(each, 4)} for key, each in self.values.items()],
        )


def append(folder: Path, name: str, rows: Iterable[Mapping[str, object]]) -> None:
    with open(folder / f"{name}.tsv", "a", encoding="utf-8", newline="\n") as file:
        file.writelines("\t".join(map(cell, row.values())) + "\n" for row in rows)
    bundled.forget()
