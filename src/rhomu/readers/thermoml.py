"""NIST ThermoML files.

The packages that read ThermoML bring a whole data model and leave entities to the XML parser's defaults. rhomu needs
five properties and must refuse entities, so it walks the tree itself, through defusedxml.
"""

import math
import re
from collections import Counter
from typing import Any

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from rhomu import limits
from rhomu.chemistry import structure
from rhomu.equations.elementary import Values
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, warn
from rhomu.liquids.component import Component
from rhomu.liquids.mixture import Mixture
from rhomu.readers.measurements import Measurements, System, gathered, system_of
from rhomu.readers.points import USUAL

_PROPERTIES = {
    "Mass density, kg/m3": "density",
    "Molar volume, m3/mol": "molar_volume",
    "Viscosity, Pa*s": "viscosity",
    "Kinematic viscosity, m2/s": "kinematic_viscosity",
}
_BASES = {"Mole fraction": "mole", "Mass fraction": "mass", "Volume fraction": "volume"}
_MOLALITY = "Molality, mol/kg"


def _text(element: Any, path: str) -> str:
    return str(element.findtext(path) or "").strip()


def _number(element: Any, path: str) -> float:
    text = _text(element, path)
    try:
        value = float(text) if text else math.nan
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise RhomuError(f"The ThermoML file has {quoted(text)} where {path.rpartition('/')[2]} should be a number.")
    return value


def _label(element: Any) -> str:
    """How a compound is referred to."""
    return _text(element, "nCompIndex") or _text(element, "RegNum/nOrgNum") or _text(element, "RegNum/nCASRNum")


def _compound(element: Any) -> Component:
    """By InChI, CAS number or name, provided that the formula agrees."""
    names = [(name.text or "").strip() for tag in ("sCommonName", "sIUPACName") for name in element.findall(tag)]
    cas = re.sub(r"(\d+)(\d\d)(\d)$", r"\1-\2-\3", _text(element, "RegNum/nCASRNum"))
    formula: Counter[str] = Counter()
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d{0,4})", _text(element, "sFormulaMolec")):
        formula[symbol] += int(count or 1)
    spelt_out = [name.replace(", ", " ") for name in names[:20]]  # "ethylene glycol, monomethyl ether"
    for candidate in filter(None, [_text(element, "sStandardInChI"), cas, *names[:20], *spelt_out]):
        try:
            found = Component(candidate)
        except RhomuError:
            continue
        if found.smiles and (not formula or formula == structure.elements(found.smiles)):
            return Component.from_smiles(found.smiles, names[0]) if names and found.name == found.smiles else found
    name = next(filter(None, names), _text(element, "sFormulaMolec") or f"compound {_label(element)}")
    mass = structure.formula_mass(formula)
    return Component.custom(name, M=f"{mass} kg/mol") if mass else Component.custom(name)


def _conditions(block: Any, records: list[Any]) -> dict[tuple[str, str], Values]:
    """By (what, compound): its value in each record."""

    def what(identifier: Any) -> tuple[str, str]:
        kinds = identifier.findall("*/*") if identifier is not None else []
        named = next((kind.text or "" for kind in kinds if kind.tag.startswith("e")), "")
        return named.strip(), _label(identifier) if identifier is not None else ""

    found = {
        what(c.find("ConstraintID")): np.full(len(records), _number(c, "nConstraintValue"))
        for c in block.findall("Constraint")
    }
    listed = [{_text(v, "nVarNumber"): _number(v, "nVarValue") for v in r.findall("VariableValue")} for r in records]
    for variable in block.findall("Variable"):
        found[what(variable.find("VariableID"))] = np.array(
            [v.get(_text(variable, "nVarNumber"), math.nan) for v in listed]
        )
    return found


def _mole_fractions(components: dict[str, Component], conditions: dict[tuple[str, str], Values]) -> Values:
    if len(components) == 1:
        return [1.0]
    for name, basis in (*_BASES.items(), (_MOLALITY, "mole")):
        given = {label: conditions[name, label] for label in components if (name, label) in conditions}
        rest = [label for label in components if label not in given]
        if len(rest) == 1 and name == _MOLALITY:
            solvent = 1 / components[rest[0]].M
            given = {label: amount / (solvent + sum(given.values())) for label, amount in given.items()}
        elif len(rest) > 1 or name == _MOLALITY:
            continue
        given |= {label: np.maximum(1 - sum(given.values()), 0.0) for label in rest}
        return Mixture({components[label]: given[label] for label in components}, basis).mole_fractions
    raise NotApplicable("their composition is given in a way that rhomu does not read")


def _uncertainty(value: Any) -> float:
    """Standard. An expanded one is taken to be at 95 %, as nearly all are."""
    for tag, factor in (
        ("nCombStdUncertValue", 1),
        ("nCombExpandUncertValue", 2),
        ("nStdUncertValue", 1),
        ("nExpandUncertValue", 2),
    ):
        if not math.isnan(found := _number(value, f"*/{tag}")):
            return found / factor
    return math.nan


def _system(block: Any, described: Any, compounds: dict[str, Component], doi: str, allow_unusual: bool) -> System:
    phases = {(p.text or "").strip() for p in (*described.iter("ePropPhase"), *block.iter("eVarPhase"))}
    if not all(phase.startswith(("Liquid", "Metastable liquid", "Solution")) for phase in phases):
        raise NotApplicable("they are not of a liquid")
    if _text(described, "ePresentation") not in ("", "Direct value, X"):
        raise NotApplicable("they are differences or ratios")
    labels, records = [_label(component) for component in block.findall("Component")], block.findall("NumValues")
    if not labels or not set(labels) <= compounds.keys() or len({compounds[label] for label in labels}) < len(labels):
        raise NotApplicable("their compounds are not described")
    components, conditions = {label: compounds[label] for label in labels}, _conditions(block, records)
    if ("Temperature, K", "") not in conditions:
        raise NotApplicable("they have no temperature")
    number, kind = _text(described, "nPropNumber"), _PROPERTIES[_text(described, ".//ePropName")]
    own = [next((v for v in r.findall("PropertyValue") if _text(v, "nPropNumber") == number), None) for r in records]
    values = np.array([math.nan if v is None else _number(v, "nPropValue") for v in own])
    low, high = (0.0, math.inf) if allow_unusual else USUAL[kind]
    if (odd := (values <= low) | (values >= high)).any():
        raise RhomuError(
            f"{_text(described, './/ePropName')} = {values[odd][0]:g} is far from any liquid's. "
            "Is the unit right? If so, set `allow_unusual` (--allow-unusual)."
        )
    more = {"P": 1000 * conditions.get(("Pressure, kPa", ""), math.nan), "x": _mole_fractions(components, conditions)}
    more["uncertainty"] = np.array([math.nan if v is None else _uncertainty(v) for v in own])
    return system_of(list(components.values()), kind, conditions["Temperature, K", ""], values, doi, **more)


def _parsed(content: bytes | str) -> Any:
    limits.check(len(content), limits.XML_BYTES, "bytes in an XML file")
    try:
        root = ElementTree.fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise RhomuError(
            "The XML declares entities or external references, which are refused. Remove its DOCTYPE."
        ) from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise RhomuError(f"The XML is not well formed ({error}). Download or save it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if element.tag == "include":
            raise RhomuError("The XML includes external references, which are refused.")
    if root.tag != "DataReport":
        raise RhomuError(f"The XML is not ThermoML: it starts with {quoted(root.tag)}, not DataReport.")
    return root


def read_thermoml(name: str, content: bytes | str, allow_unusual: bool) -> Measurements:
    root = _parsed(content)
    limits.check(len(root.findall("Compound")), limits.COMPONENTS, "compounds")
    compounds = {_label(element): _compound(element) for element in root.findall("Compound")}
    doi, systems, unused, lost = _text(root, "Citation/sDOI"), [], Counter[str](), Counter[str]()
    for block in root.findall("PureOrMixtureData"):
        count = len(block.findall("NumValues"))
        for described in block.findall("Property"):
            if (property := _text(described, ".//ePropName")) not in _PROPERTIES:
                unused[property] += count
                continue
            try:
                system = _system(block, described, compounds, doi, allow_unusual)
            except NotApplicable as error:
                lost[error.reason] += count
                continue
            systems.append(system.where(whole := ~np.isnan(system.value + system.T + system.x.sum(axis=0))))
            lost["they are incomplete"] += int((~whole).sum())
    skipped = [f"Skipped {count} points, as {reason}" for reason, count in lost.items() if count]
    authors = "; ".join((author.text or "").strip() for author in root.findall("Citation/sAuthor"))
    parts = [authors, _text(root, "Citation/sPubName"), _text(root, "Citation/yrPubYr"), doi and f"doi:{doi}"]
    others = [f"Skipped {count} points of {quoted(property)}" for property, count in unused.items()]
    data = gathered(name, systems, skipped + others, ", ".join(filter(None, parts)))
    if skipped:
        warn(f"{name}: {'. '.join(skipped)}.", DataWarning)
    return data
