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


class Check(NamedTuple):
    """`known` is (what recomputation gives instead of the printed value, within what, why)."""

    table: str
    item: str
    printed: float | None
    computed: float
    tolerance: float
    known: tuple[float, float, str] | None = None

    def row(self, paper: str) -> Record:
        difference = self.computed - (self.printed or 0.0)
        expected = self.known and abs(self.computed - self.known[0]) <= self.known[1]
        status = "ok" if abs(difference) <= self.tolerance else "known discrepancy" if expected else "MISMATCH"
        cause = self.known[2] if self.known and status != "ok" else ""
        shown = {"printed": self.printed, "computed": self.computed, "allowed": self.tolerance}
        return {"paper": paper, "table": self.table, "item": self.item, **shown, "status": status, "cause": cause}


def _noureddini() -> Iterator[Check]:
    for row in bundled.rows("noureddini-linear"):
        name = row["liquid"]
        table, data = ("5", "noureddini-oils") if name.endswith(" oil") else ("6", "noureddini-acids")
        line = fit("linear", dataset(data).select(name), objective="paper").parameters
        yield Check(table, f"{name}, m [g/L/K]", 1000 * float(row["m"]), line["m"].m_as("g/L/K"), -3 * float(row["m"]))
        yield Check(table, f"{name}, c [g/mL]", float(row["c"]), line["c"].m_as("g/mL"), 2e-4)
    for row in bundled.rows("noureddini-rackett"):
        acid = Component(row["liquid"]).with_constants("noureddini")
        computed = acid.density(f"{row['T']} degC", method="rackett").m_as("g/mL")
        allowed = {"oleic acid": 4e-4, "stearic acid": 9e-4}.get(acid.name, 2e-4)
        # The paper prints four decimals.
        yield Check(
            "7", f"{acid.name}, {row['T']} °C [g/mL]", float(row["density"]), round(computed, 4), allowed + 1e-12
        )


def _boiling_points(name: str) -> dict[str, Component]:
    rows = [row for row in bundled.rows("cedeno-boiling") if row["liquid"] == name]
    return {row["source"]: Component(name).with_constants(Tb=f"{row['Tb']} degC") for row in rows}


def _cedeno_critical() -> Iterator[Check]:
    for row in bundled.rows("cedeno-critical"):
        method, source = row["method"], row["Tb source"]
        acid = _boiling_points(row["liquid"])[source] if source else Component(row["liquid"])
        printed, known = float(row["Tc"] or row["Pc"]), None
        if method == "joback" and acid.name == "oleic acid":
            known = (printed + 1.3, 0.1, "the paper seems to count =CH- as >CH-")
        elif method == "forman-thodos" and acid.name == "oleic acid":
            known = (
                printed,
                (0.05 if row["Tc"] else 0.25) * printed,
                "the printed value implies a smaller a and b than palmitic acid's",
            )
        elif method == "forman-thodos":
            known = (
                printed,
                (0.03 if row["Tc"] else 0.15) * printed,
                "the increments are rhomu's fit, since theirs were not found",
            )
        item = f"{acid.name}, {method}" + f", Tb of {source}" * bool(source)
        if row["Tc"]:
            yield Check("II", f"{item}, Tc [K]", printed, acid.critical_temperature(method).m_as("K"), 0.1, known)
        else:
            yield Check("III", f"{item}, Pc [bar]", printed, acid.critical_pressure(method).m_as("bar"), 0.02, known)


def _cedeno() -> Iterator[Check]:
    yield from _cedeno_critical()
    for row in bundled.rows("cedeno-combinations"):
        if row["group"] in ("19", "20"):  # quoted from others, not computed
            continue
        printed, candidates = float(row["Z_RA"]), {}
        for source, boils in _boiling_points(row["liquid"]).items():
            acid = boils.with_constants(Tc=f"{row['Tc']} K", Pc=f"{row['Pc']} bar")
            candidates[source] = (
                acid.with_constants(omega=acid.acentric_factor("edmister-bar")).constant("Z_RA", "from-omega").si
            )
        source = min(candidates, key=lambda name: abs(candidates[name] - printed))
        odd = row["liquid"] == "palmitic acid" and row["group"] in ("7", "16", "27", "36")
        known = (printed, 0.02, "it follows from no Tb of Table I") if odd else None
        yield Check(
            "IV",
            f"{row['liquid']}, group {row['group']}, nearest Tb {source}, Z_RA",
            printed,
            candidates[source],
            1.5e-4,
            known,
        )


# By liquid and method: the error at 298.15 K by an independent recomputation, and why the printed one differs.
_IULIAN = {
    ("1,4-dioxane", "hbt"): (0.01, "Table 1's constants give the measured volume"),
    ("1,4-dioxane", "rackett"): (1.5, "the printed error is what Zc in place of Z_RA gives"),
    ("water", "rackett"): (6.9, "it does not follow from Table 1"),
    ("ethylene glycol", "rackett"): (0.95, "it does not follow from Table 1"),
}


def _iulian() -> Iterator[Check]:
    """The paper does not print its measured volumes, so rhomu's defaults stand in for them."""
    for row in bundled.rows("iulian-errors"):
        liquid, T = Component(row["liquid"]), f"{row['T']} K"
        for method in ("rackett", "hbt"):
            ratio = liquid.with_constants("iulian").molar_volume(T, method=method) / liquid.molar_volume(T)
            recomputed, cause = _IULIAN.get((liquid.name, method), (None, ""))
            known = None if recomputed is None else (recomputed, 0.25 if row["T"] == "298.15" else 1.1, cause)
            if (liquid.name, method) == ("ethylene glycol", "hbt") and row["T"] != "298.15":
                known = (
                    6.0,
                    1.1,
                    "the paper's volumes rise 0.4 % less over 15 K than measured; its Rackett column shows the same",
                )
            error = 100 * abs(ratio.m_as("") - 1)
            yield Check("2", f"{liquid.name}, {T}, {method}, error [%]", float(row[method]), error, 0.25, known)


def _rodriguez_galan() -> Iterator[Check]:
    """The paper's three models were fitted to the same points, so they should agree."""
    x, all_errors = np.linspace(0, 1, 11)[:, None], []
    for system in systems():
        mixture = Mixture({system.triglyceride: x, system.alcohol: 1 - x}, "mole")

        def errors(method: str, lowest: float, mixture: Mixture = mixture) -> Array:
            T = from_si(np.arange(lowest, 314, 5), "temperature")
            return np.asarray(
                100 * np.abs((mixture.viscosity(T, method=method) / mixture.viscosity(T, method="krone")).m_as("") - 1)
            )

        all_errors.append(errors("doolittle", 278))
        yield Check("2 and 1", f"{mixture.name}, Doolittle against Krone, AAD [%]", None, all_errors[-1].mean(), 12.5)
        yield Check(
            "3 and 1",
            f"{mixture.name}, Macedo-Litovitz against Krone, largest [%]",
            None,
            errors("macedo-litovitz", 283).max(),
            4.5,
        )
        if mixture.name == "tributyrin + ethanol":
            known = (57.0, 8.0, "A = 0.043 has lost a digit; about 0.10 agrees with Table 1")
            yield Check(
                "2 and 1",
                f"{mixture.name}, x = 0.1 as printed, AAD [%]",
                None,
                errors("doolittle-printed", 278)[1].mean(),
                12.5,
                known,
            )
    yield Check("2 and 1", "all five systems, Doolittle against Krone, AAD [%]", None, float(np.mean(all_errors)), 8.0)


PAPERS = {"noureddini": _noureddini, "cedeno": _cedeno, "iulian": _iulian, "rodriguez-galan": _rodriguez_galan}


def reproduce(paper: str | None = None) -> list[Record]:
    wanted = (paper or "").lower().translate(str.maketrans("ñíá", "nia"))
    if not (chosen := [name for name in PAPERS if name.startswith(wanted[:9])]):
        raise RhomuError(f"{quoted(paper)} is not a paper. Choose from: {', '.join(PAPERS)}.")
    with silenced(RangeWarning):
        return [check.row(name) for name in chosen for check in PAPERS[name]()]
