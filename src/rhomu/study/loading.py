"""Loading a saved fit. It reads data only; nothing in it is run."""

import os
import tomllib
from dataclasses import replace
from typing import Any

from rhomu import limits
from rhomu.core import registry
from rhomu.core.properties import property_named
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import KINDS, typed_unit
from rhomu.errors import RhomuError, quoted
from rhomu.liquids.records import liquid_from_record, listed_numbers, of_type
from rhomu.method_bases.models import Origin, PureEnd
from rhomu.method_bases.parametric import Parametric
from rhomu.readers import spreadsheets
from rhomu.study.fit_result import FORMAT, Fit


def _range(values: object, lowest: float) -> tuple[float, float]:
    low, high = listed_numbers(values, 2)
    if not lowest <= low <= high:
        raise ValueError(f"{quoted(values)} is no range")
    return low, high


def _origin(document: dict[str, Any]) -> Origin:
    limits.check(len(of_type(document["liquids"], list)), limits.COMPONENTS, "components")
    components = tuple(map(liquid_from_record, document["liquids"]))
    pures = tuple(
        (property, tuple(PureEnd(_range(c["T_range_K"], 1e-3), listed_numbers(c["coefficients"])) for c in curves))
        for property, curves in of_type(document.get("pure", {}), dict).items()
    )
    x_range = tuple(_range(each, 0.0) for each in of_type(document.get("mole_fraction_ranges", []), list))
    counts = {len(components), len(x_range) or 1, *(len(curves) for _, curves in pures)}
    if len(counts) > 1 or not components:
        raise ValueError("its lists do not have one entry for each liquid")
    rows = tuple(listed_numbers(row, len(components)) for row in of_type(document.get("compositions", []), list))
    spread = listed_numbers([document["relative_uncertainty"]])[0] if "relative_uncertainty" in document else None
    P_max = listed_numbers([document["highest_pressure_Pa"]])[0] if "highest_pressure_Pa" in document else None
    source, fingerprint = of_type(document["source"], str), of_type(document["statistics"]["fingerprint"], str)
    return Origin(
        components, _range(document["T_range_K"], 1e-3), source, x_range, rows, pures, spread, fingerprint, P_max
    )


def _from_document(document: dict[str, Any]) -> Fit:
    options = {"terms": document["terms"]} if "terms" in document else {}
    strategy, property = registry.method(of_type(document["method"], str), **options), document["property"]
    if not isinstance(strategy, Parametric) or property not in strategy.properties:
        raise ValueError(f"{strategy.name!r} has no parameters for {quoted(property)}")
    property = property_named(property)
    method = replace(strategy, property=property, origin=_origin(document))
    assert method.origin
    values, intervals = {}, {}
    for parameter in method.whole_model(method.origin.components, property).parameters:
        entry = document["parameters"][parameter.name]
        unit = of_type(entry["unit"], str)
        scale, offset = (1.0, 0.0) if unit == KINDS[parameter.kind].si else typed_unit(unit, parameter.kind)
        values[parameter.name] = listed_numbers([entry["value"]])[0] * scale + offset
        if "interval_95" in entry:
            low, high = (end * scale + offset for end in listed_numbers(entry["interval_95"], 2, finite=False))
            intervals[parameter.name] = (low, high)
    if unknown := sorted(document["parameters"].keys() - values.keys()):
        raise ValueError(f"{quoted(unknown[0])} is no parameter of {strategy.name!r}")
    statistics = document["statistics"]
    aads = listed_numbers([statistics["aad_percent"], statistics["cross_validated_aad_percent"]], finite=False)
    undetermined, notes = (
        tuple(of_type(text, str) for text in of_type(statistics[k], list)) for k in ("undetermined", "notes")
    )
    n, objective = of_type(statistics["points"], int), of_type(statistics["objective"], str)
    return Fit(
        replace(method, values=tuple(values.items())), intervals, n, aads[0], aads[1], objective, undetermined, notes
    )


def load(path: object) -> Fit:
    """Read a saved fit."""
    return from_text(spreadsheets.decode(spreadsheets.read_bytes(path, limits.FIT_FILE_BYTES)), str(path))


def from_text(text: str, name: str) -> Fit:
    try:
        document = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
        version = of_type(document["format_version"], int)
        if version != FORMAT:
            raise RhomuError(f"it has format {version}, and this rhomu reads {FORMAT}; upgrade rhomu")
        return _from_document(document)
    except KeyError as error:
        problem = f"it lacks {error}"
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        problem = str(error).rstrip(".")
    raise RhomuError(f"{quoted(name)} is not a usable fit: {problem}. Use a file that Fit.save or --save wrote.")


def method_or_saved_fit(wish: str | os.PathLike[str] | PropertyMethod) -> PropertyMethod:
    """A registered name wins over a file of that name."""
    if isinstance(wish, os.PathLike):
        return load(wish).method
    try:
        return registry.method(wish)
    except RhomuError:
        if isinstance(wish, str) and (any(sign in wish for sign in "./\\") or os.path.isfile(wish[:200])):
            return load(wish).method
        raise
