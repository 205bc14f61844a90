"""The result of a fit, and the file that holds it."""

from __future__ import annotations

import os
from dataclasses import dataclass

import tomli_w

from rhomu.core.units import KINDS, Quantity, from_si
from rhomu.liquids.component import Component
from rhomu.liquids.records import liquid_to_record
from rhomu.method_bases.models import Origin
from rhomu.method_bases.parametric import Parametric
from rhomu.text import files, formats
from rhomu.text.formats import Record


@dataclass(frozen=True)
class Fit:
    """`method` works wherever a built-in one does. The AADs are in per cent."""

    method: Parametric
    si_intervals: dict[str, tuple[float, float]]
    n: int
    aad: float
    cross_validated_aad: float
    objective: str
    undetermined: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        names = " + ".join(component.name for component in self.components)
        low, high = self.origin.T_range
        lines = [
            f"{self.method.name}: {self.method.property} of {formats.printable(names)}, "
            f"{self.n} points, {low:.5g} to {high:.5g} K",
            self.method.equation,
            formats.render(self.rows(), "table").rstrip(),
            f"AAD {self.aad:.3g} %; cross-validated {self.cross_validated_aad:.3g} %",
        ]
        return "\n".join([*lines, *(f"{formats.printable(note)}." for note in self.notes)])

    @property
    def origin(self) -> Origin:
        assert self.method.origin
        return self.method.origin

    @property
    def components(self) -> tuple[Component, ...]:
        """What was fitted, in the order that the parameters refer to."""
        return self.origin.components

    @property
    def parameters(self) -> dict[str, Quantity]:
        """All of them, the held ones too."""
        return {name: from_si(value, self.kind(name)) for name, value in self.method.values}

    @property
    def intervals(self) -> dict[str, tuple[Quantity, Quantity]]:
        """The 95 % interval of each fitted parameter."""
        kinds = {name: self.kind(name) for name in self.si_intervals}
        return {n: (from_si(low, kinds[n]), from_si(high, kinds[n])) for n, (low, high) in self.si_intervals.items()}

    @property
    def standard_errors(self) -> dict[str, float]:
        """In SI, from the intervals."""
        from scipy import special

        width = 2 * float(special.stdtrit(self.n - len(self.si_intervals), 0.975))
        return {name: (high - low) / width for name, (low, high) in self.si_intervals.items()}

    def kind(self, name: str) -> str:
        return self.method.kind_of(name, self.method.property) or "number"

    def rows(self) -> list[Record]:
        rows: list[Record] = []
        for name, value in self.method.values:
            low, high = self.si_intervals.get(name, (None, None))
            unit = KINDS[self.kind(name)].si.replace("dimensionless", "").replace("**", "^")
            state = "held" if low is None else "undetermined" if name in self.undetermined else "fitted"
            rows.append(
                {"parameter": name, "value": value, "95% low": low, "95% high": high, "unit": unit, "state": state}
            )
        return rows

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file that rhomu.load reads. It replaces an earlier fit, and no other file."""
        files.write([files.Output(path, to_text(self), files.FIT)])


FORMAT = 1


def to_text(fit: Fit) -> str:
    origin, parameters = fit.origin, {}
    for name, value in fit.method.values:
        interval = {"interval_95": list(fit.si_intervals[name])} if name in fit.si_intervals else {}
        parameters[name] = {"value": value, "unit": KINDS[fit.kind(name)].si, **interval}
    statistics = {"points": fit.n, "objective": fit.objective, "aad_percent": fit.aad}
    statistics |= {"cross_validated_aad_percent": fit.cross_validated_aad, "undetermined": list(fit.undetermined)}
    statistics |= {"notes": list(fit.notes), "fingerprint": origin.fingerprint}
    document = {
        "format_version": FORMAT,
        "method": fit.method.name,
        "property": fit.method.property,
        "equation": fit.method.equation,
        "source": origin.source,
        "T_range_K": list(origin.T_range),
        **({"terms": fit.method.terms} if hasattr(fit.method, "terms") else {}),
        **({} if origin.uncertainty is None else {"relative_uncertainty": origin.uncertainty}),
        **({"mole_fraction_ranges": origin.x_range} if origin.x_range else {}),
        **({"highest_pressure_Pa": origin.P_max} if origin.P_max else {}),
        **({"compositions": origin.rows} if origin.rows else {}),
        "liquids": list(map(liquid_to_record, origin.components)),
        "parameters": parameters,
        "statistics": statistics,
    }
    if origin.pures:
        document["pure"] = {
            property: [{"T_range_K": curve.T_range, "coefficients": curve.coefficients} for curve in curves]
            for property, curves in origin.pures
        }
    return "# A fit saved by rhomu. Read it with rhomu.load, or pass it as --method.\n" + tomli_w.dumps(document)
