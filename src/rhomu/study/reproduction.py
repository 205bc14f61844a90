"""The papers' tables, recomputed through the public methods."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rhomu.core import bundled
from rhomu.core.units import from_si
from rhomu.equations.arrays import Array
from rhomu.errors import RangeWarning, RhomuError, quoted, silenced
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.method_bases.triglyceride_alcohol import systems
from rhomu.readers.datasets import dataset
from rhomu.study.fitting import fit
from rhomu.text.formats import Record


class Discrepancy(NamedTuple):
    """What recomputation is known to give instead of a printed value, within what, and why."""

    value: float
    tolerance: float
    cause: str


class Check(NamedTuple):
    """One number of a paper. Without a printed value, the computed one is a deviation that should be small."""

    table: str
    item: str
    printed: float | None
    computed: float
    tolerance: float
    known: Discrepancy | None = None

    @property
    def status(self) -> str:
        """Whether it agrees, differs as is known, or differs without an explanation."""
        if abs(self.computed - (self.printed or 0.0)) <= self.tolerance:
            return "ok"
        if self.known and abs(self.computed - self.known.value) <= self.known.tolerance:
            return "known discrepancy"
        return "MISMATCH"

    def row(self, paper: str) -> Record:
        """As the command prints it."""
        return {
            "paper": paper,
            "table": self.table,
            "item": self.item,
            "printed": self.printed,
            "computed": self.computed,
            "allowed": self.tolerance,
            "status": self.status,
            "cause": self.known.cause if self.known and self.status != "ok" else "",
        }


def _noureddini() -> Iterator[Check]:
    for row in bundled.rows("noureddini-linear"):
        name = row["liquid"]
        table = "6"
        data = "noureddini-acids"
        if name.endswith(" oil"):
            table = "5"
            data = "noureddini-oils"
        line = fit("linear", dataset(data).select(name), objective="paper").parameters
        m = 1000 * float(row["m"])
        yield Check(table, f"{name}, m [g/L/K]", m, line["m"].m_as("g/L/K"), tolerance=0.003 * abs(m))
        yield Check(table, f"{name}, c [g/mL]", float(row["c"]), line["c"].m_as("g/mL"), tolerance=2e-4)
    wider_tolerances = {"oleic acid": 4e-4, "stearic acid": 9e-4}
    for row in bundled.rows("noureddini-rackett"):
        acid = Component(row["liquid"]).with_constants("noureddini")
        computed = round(acid.density(f"{row['T']} degC", method="rackett").m_as("g/mL"), 4)  # as the paper prints it
        tolerance = wider_tolerances.get(acid.name, 2e-4) + 1e-12
        yield Check("7", f"{acid.name}, {row['T']} °C [g/mL]", float(row["density"]), computed, tolerance)


def _boiling_points(name: str) -> dict[str, Component]:
    """The acid with each boiling point of Cedeño's Table I, by its source."""
    rows = [row for row in bundled.rows("cedeno-boiling") if row["liquid"] == name]
    return {row["source"]: Component(name).with_constants(Tb=f"{row['Tb']} degC") for row in rows}


def _known_of_cedeno(liquid: str, method: str, constant: str, printed: float) -> Discrepancy | None:
    if method == "joback" and liquid == "oleic acid":
        return Discrepancy(printed + 1.3, 0.1, "the paper seems to count =CH- as >CH-")
    if method != "forman-thodos":
        return None
    if liquid == "oleic acid":
        shares = {"Tc": 0.05, "Pc": 0.25}
        cause = "the printed value implies a smaller a and b than palmitic acid's"
    else:
        shares = {"Tc": 0.03, "Pc": 0.15}
        cause = "the increments are rhomu's fit, since theirs were not found"
    return Discrepancy(printed, shares[constant] * printed, cause)


def _cedeno_critical() -> Iterator[Check]:
    for row in bundled.rows("cedeno-critical"):
        method = row["method"]
        acid = Component(row["liquid"])
        item = f"{acid.name}, {method}"
        if row["Tb source"]:
            acid = _boiling_points(row["liquid"])[row["Tb source"]]
            item += f", Tb of {row['Tb source']}"
        constant = "Tc" if row["Tc"] else "Pc"
        printed = float(row[constant])
        known = _known_of_cedeno(acid.name, method, constant, printed)
        if constant == "Tc":
            yield Check("II", f"{item}, Tc [K]", printed, acid.critical_temperature(method).m_as("K"), 0.1, known)
        else:
            yield Check("III", f"{item}, Pc [bar]", printed, acid.critical_pressure(method).m_as("bar"), 0.02, known)


def _cedeno_rackett_parameter(row: bundled.Row) -> Check:
    """Table IV does not say which boiling point each row used, so the nearest result counts."""
    printed = float(row["Z_RA"])
    results = {}
    for source, with_Tb in _boiling_points(row["liquid"]).items():
        acid = with_Tb.with_constants(Tc=f"{row['Tc']} K", Pc=f"{row['Pc']} bar")
        acid = acid.with_constants(omega=acid.acentric_factor("edmister-bar"))
        results[source] = acid.constant("Z_RA", "from-omega").si
    misses = {source: abs(Z_RA - printed) for source, Z_RA in results.items()}
    nearest = min(misses, key=misses.__getitem__)
    known = None
    if row["liquid"] == "palmitic acid" and row["group"] in ("7", "16", "27", "36"):
        known = Discrepancy(printed, 0.02, "it follows from no Tb of Table I")
    item = f"{row['liquid']}, group {row['group']}, nearest Tb {nearest}, Z_RA"
    return Check("IV", item, printed, results[nearest], tolerance=1.5e-4, known=known)


def _cedeno() -> Iterator[Check]:
    yield from _cedeno_critical()
    for row in bundled.rows("cedeno-combinations"):
        if row["group"] not in ("19", "20"):  # these are quoted from others, not computed
            yield _cedeno_rackett_parameter(row)


# By liquid and method: the error in % at 298.15 K by an independent recomputation, and why the printed one differs.
_IULIAN = {
    ("1,4-dioxane", "hbt"): Discrepancy(0.01, 0.25, "Table 1's constants give the measured volume"),
    ("1,4-dioxane", "rackett"): Discrepancy(1.5, 0.25, "the printed error is what Zc in place of Z_RA gives"),
    ("water", "rackett"): Discrepancy(6.9, 0.25, "it does not follow from Table 1"),
    ("ethylene glycol", "rackett"): Discrepancy(0.95, 0.25, "it does not follow from Table 1"),
}
_AT_OTHER_T = 1.1  # how far those errors may move at the paper's other temperatures


def _known_of_iulian(liquid: str, method: str, T: str) -> Discrepancy | None:
    known = _IULIAN.get((liquid, method))
    if T == "298.15":
        return known
    if (liquid, method) == ("ethylene glycol", "hbt"):
        cause = "the paper's volumes rise 0.4 % less over 15 K than measured; its Rackett column shows the same"
        return Discrepancy(6.0, _AT_OTHER_T, cause)
    return known and known._replace(tolerance=_AT_OTHER_T)


def _iulian() -> Iterator[Check]:
    """The paper does not print its measured volumes, so rhomu's defaults stand in for them."""
    for row in bundled.rows("iulian-errors"):
        liquid = Component(row["liquid"])
        T = f"{row['T']} K"
        for method in ("rackett", "hbt"):
            ratio = liquid.with_constants("iulian").molar_volume(T, method=method) / liquid.molar_volume(T)
            error = 100 * abs(ratio.m_as("") - 1)
            known = _known_of_iulian(liquid.name, method, row["T"])
            yield Check("2", f"{liquid.name}, {T}, {method}, error [%]", float(row[method]), error, 0.25, known)


def _against_krone(mixture: Mixture, method: str, coldest: float) -> Array:
    """The size of the deviation in per cent, with a row for each composition and a column for every 5 K."""
    T = from_si(np.arange(coldest, 314, 5), "temperature")
    ratio = mixture.viscosity(T, method=method) / mixture.viscosity(T, method="krone")
    return np.asarray(100 * np.abs(ratio.m_as("") - 1))


def _rodriguez_galan() -> Iterator[Check]:
    """The paper's three models were fitted to the same points, so they should agree."""
    x = np.linspace(0, 1, 11)[:, None]
    of_all_systems = []
    for system in systems():
        mixture = Mixture({system.triglyceride: x, system.alcohol: 1 - x}, "mole")
        doolittle = _against_krone(mixture, "doolittle", coldest=278)
        of_all_systems.append(doolittle)
        yield Check("2 and 1", f"{mixture.name}, Doolittle against Krone, AAD [%]", None, doolittle.mean(), 12.5)
        largest = _against_krone(mixture, "macedo-litovitz", coldest=283).max()
        yield Check("3 and 1", f"{mixture.name}, Macedo-Litovitz against Krone, largest [%]", None, largest, 4.5)
        if mixture.name == "tributyrin + ethanol":
            _, at_one_tenth, *_ = _against_krone(mixture, "doolittle-printed", coldest=278)
            known = Discrepancy(57.0, 8.0, "A = 0.043 has lost a digit; about 0.10 agrees with Table 1")
            yield Check(
                "2 and 1", f"{mixture.name}, x = 0.1 as printed, AAD [%]", None, at_one_tenth.mean(), 12.5, known
            )
    overall = float(np.mean(of_all_systems))
    yield Check("2 and 1", "all five systems, Doolittle against Krone, AAD [%]", None, overall, 8.0)


PAPERS = {"noureddini": _noureddini, "cedeno": _cedeno, "iulian": _iulian, "rodriguez-galan": _rodriguez_galan}


def reproduce(paper: str | None = None) -> list[Record]:
    """A row for each number of one paper, or of all."""
    without_accents = (paper or "").lower().translate(str.maketrans("ñíá", "nia"))
    chosen = [name for name in PAPERS if name.startswith(without_accents[: len("rodriguez")])]
    if not chosen:
        raise RhomuError(f"{quoted(paper)} is not a paper. Choose from: {', '.join(PAPERS)}.")
    with silenced(RangeWarning):
        return [check.row(name) for name in chosen for check in PAPERS[name]()]
