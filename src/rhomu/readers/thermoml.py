"""NIST ThermoML files.

The packages that read ThermoML bring a whole data model and leave entities to the XML parser's defaults. rhomu needs
six properties and must refuse entities, so it walks the tree itself, through defusedxml.
"""

import math
import re
from collections import Counter
from collections.abc import Collection
from statistics import NormalDist
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from rhomu import limits
from rhomu.chemistry import structure
from rhomu.core.properties import MEASURES
from rhomu.equations.arrays import Array, Values
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, warn
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY
from rhomu.readers.measurements import Measurements, System, gathered, system_of

# By ThermoML's name: what is counted of the compound, per what, and of which compounds.
_COMPOSITIONS = {
    "Mole fraction": ("moles", "moles", "all"),
    "Mass fraction": ("mass", "mass", "all"),
    "Volume fraction": ("volume", "volume", "all"),
    "Molality, mol/kg": ("moles", "mass", "solvent"),
    "Amount concentration (molarity), mol/dm3": ("moles", "litres", "all"),
    "Ratio of amount of solute to mass of solution, mol/kg": ("moles", "mass", "all"),
    "Ratio of mass of solute to volume of solution, kg/m3": ("grams", "litres", "all"),
    "Amount ratio of solute to solvent": ("moles", "moles", "solvent"),
    "Mass ratio of solute to solvent": ("mass", "mass", "solvent"),
    "Volume ratio of solute to solvent": ("volume", "volume", "solvent"),
    "Solvent: Mole fraction": ("moles", "moles", "solvent"),
    "Solvent: Mass fraction": ("mass", "mass", "solvent"),
    "Solvent: Volume fraction": ("volume", "volume", "solvent"),
    "Solvent: Molality, mol/kg": ("moles", "mass", "rest of solvent"),
    "Solvent: Ratio of amount of component to mass of solvent, mol/kg": ("moles", "mass", "solvent"),
    "Solvent: Amount ratio of component to other component of binary solvent": ("moles", "moles", "rest of solvent"),
    "Solvent: Mass ratio of component to other component of binary solvent": ("mass", "mass", "rest of solvent"),
    "Solvent: Volume ratio of component to other component of binary solvent": ("volume", "volume", "rest of solvent"),
}


def _measures() -> dict[str, str]:
    """By their names in ThermoML."""
    return {measure.thermoml: name for name, measure in MEASURES.items() if measure.thermoml}


def _text(element: Element, path: str) -> str:
    return str(element.findtext(path) or "").strip()


def _number(element: Element, path: str) -> float:
    text = _text(element, path)
    try:
        value = float(text) if text else math.nan
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise RhomuError(f"The ThermoML file has {quoted(text)} where {path.rpartition('/')[2]} should be a number.")
    return value


def _label(element: Element) -> str:
    """How a compound is referred to."""
    return _text(element, "nCompIndex") or _text(element, "RegNum/nOrgNum") or _text(element, "RegNum/nCASRNum")


def _compound(element: Element) -> Component:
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


def _conditions(block: Element, records: list[Element]) -> dict[tuple[str, str], Array]:
    """By (what, compound): its value in each record."""

    def what(identifier: Element | None) -> tuple[str, str]:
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


def _solvents(block: Element) -> dict[str, list[str]]:
    """By the compound whose amount is given: the compounds that its `Solvent` names."""
    found = {}
    for entry, tag in [(each, f"{kind}ID") for kind in ("Constraint", "Variable") for each in block.findall(kind)]:
        if (solvent := entry.find("Solvent")) is not None and (identifier := entry.find(tag)) is not None:
            numbers = (each.text for name in ("nCompIndex", "RegNum/nOrgNum") for each in solvent.findall(name))
            found[_label(identifier)] = [(text or "").strip() for text in numbers]
    return found


def _per_mole(component: Component, measure: str, density: Array | None) -> Values:
    if measure == "litres":
        if density is None:
            raise NotApplicable("their composition is per volume, and their density is not given")
        return 1000 * component.M / density
    if measure == "volume":
        return component.M / component.correlation(DENSITY).evaluate(293.15)[0]
    return 1.0 if measure == "moles" else component.M * (1000 if measure == "grams" else 1)


def _mole_fractions(
    components: dict[str, Component],
    conditions: dict[tuple[str, str], Array],
    solvents: dict[str, list[str]],
    count: int,
    density: Array | None,
) -> Array:
    """Each amount that is given is a linear equation in the mole fractions, and these add up to one."""
    labels, given = (
        list(components),
        [(name, label) for name, label in conditions if name in _COMPOSITIONS and label in components],
    )
    if len(given) < len(labels) - 1:
        raise NotApplicable("their composition is given in a way that rhomu does not read")
    solutes = [label for name, label in given if not name.startswith("Solvent")]
    equations = np.ones((count, len(labels), len(labels)))
    for row, (name, label) in enumerate(given[: len(labels) - 1]):
        counted, per, among = _COMPOSITIONS[name]
        base: Collection[str] = (
            labels if among == "all" else solvents.get(label) or [each for each in labels if each not in solutes]
        )
        base = (
            {*base, label}
            if name.startswith("Solvent") and among == "solvent"
            else set(base) - ({label} if among != "all" else set())
        )
        for column, other in enumerate(labels):
            own = _per_mole(components[other], counted, density) if other == label else 0.0
            equations[:, row, column] = own - (
                conditions[name, label] * _per_mole(components[other], per, density) if other in base else 0.0
            )
    x, sound = np.full((count, len(labels)), np.nan), np.asarray(np.isfinite(equations).all(axis=(1, 2)))
    sound[sound] = np.linalg.det(equations[sound]) != 0
    x[sound] = np.linalg.inv(equations[sound])[:, :, -1]
    if np.any(x < -0.0101):
        raise RhomuError(
            "The ThermoML file has fractions that are negative, or add up to more than 1. Check its compositions."
        )
    x = np.where(x < 1e-14, 0.0, x)
    return np.array((x / x.sum(axis=1, keepdims=True)).T)


def _uncertainty(value: Element, described: Element) -> float:
    """Standard. An expanded one is divided by its coverage factor; which is else by its confidence, or 2."""
    for tag, prefix, factor in (
        ("CombinedUncertainty", "nComb", "nCombCoverageFactor"),
        ("PropUncertainty", "n", "nCoverageFactor"),
    ):
        for own in value.findall(tag):
            if not math.isnan(standard := _number(own, f"{prefix}StdUncertValue")):
                return standard
            if not math.isnan(expanded := _number(own, f"{prefix}ExpandUncertValue")):
                number = f"{prefix}UncertAssessNum"
                about = next(
                    (each for each in described.findall(tag) if _text(each, number) == _text(own, number)), own
                )
                coverage, level = _number(about, factor), _number(about, f"{prefix}UncertLevOfConfid")
                by_level = NormalDist().inv_cdf(0.5 + level / 200) if 0 < level < 100 and round(level) != 95 else 2.0
                return expanded / (coverage if coverage > 0 else by_level)
    return math.nan


def _system(
    block: Element, described: Element, compounds: dict[str, Component], doi: str, allow_unusual: bool
) -> System:
    phases = {(p.text or "").strip() for p in (*described.iter("ePropPhase"), *block.iter("eVarPhase"))}
    if not all(re.fullmatch(r"Liquid( mixture \d)?|Metastable liquid|Solution( \d)?", phase) for phase in phases):
        raise NotApplicable("they are not of a liquid")
    if _text(described, "ePresentation") not in ("", "Direct value, X"):
        raise NotApplicable("they are differences or ratios")
    labels, records = [_label(component) for component in block.findall("Component")], block.findall("NumValues")
    if not labels or not set(labels) <= compounds.keys() or len({compounds[label] for label in labels}) < len(labels):
        raise NotApplicable("their compounds are not described")
    components, conditions = {label: compounds[label] for label in labels}, _conditions(block, records)
    if ("Temperature, K", "") not in conditions:
        raise NotApplicable("they have no temperature")
    number, kind = _text(described, "nPropNumber"), _measures()[_text(described, ".//ePropName")]
    own = [next((v for v in r.findall("PropertyValue") if _text(v, "nPropNumber") == number), None) for r in records]
    values = np.array([math.nan if v is None else _number(v, "nPropValue") for v in own])
    low, high = (0.0, math.inf) if allow_unusual else MEASURES[kind].usual
    if (odd := (values <= low) | (values >= high)).any():
        raise RhomuError(
            f"{_text(described, './/ePropName')} = {values[odd][0]:g} is far from any liquid's. "
            "Is the unit right? If so, set `allow_unusual` (--allow-unusual)."
        )
    more = {"P": 1000 * conditions.get(("Pressure, kPa", ""), math.nan)}
    more["uncertainty"] = np.array([math.nan if v is None else _uncertainty(v, described) for v in own])
    return system_of(
        list(components.values()),
        kind,
        conditions["Temperature, K", ""],
        values,
        doi,
        _mole_fractions(components, conditions, _solvents(block), len(records), values if kind in (DENSITY,) else None),
        **more,
    )


def _parsed(content: bytes | str) -> Element:
    limits.check(len(content), limits.XML_BYTES, "bytes in an XML file")
    try:
        root: Element = ElementTree.fromstring(content, forbid_dtd=True)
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
            if (property := _text(described, ".//ePropName")) not in _measures():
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
