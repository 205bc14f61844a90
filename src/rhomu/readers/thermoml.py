"""NIST ThermoML files.

The packages that read ThermoML bring a whole data model and leave entities to the XML parser's defaults. rhomu needs
six properties and must refuse entities, so it walks the tree itself, through defusedxml.
"""

import math
import re
from collections import Counter
from contextlib import suppress
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from rhomu import limits
from rhomu.chemistry import structure
from rhomu.core.correlation import quiet_value
from rhomu.core.properties import MEASURES, PROPERTIES
from rhomu.equations.arrays import Array, Values
from rhomu.equations.constants import GRAMS_PER_KG, LITRES_PER_M3
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, warn
from rhomu.liquids.component import Component
from rhomu.properties import DENSITY
from rhomu.readers.measurements import Measurements, System, gathered, system_of
from rhomu.text import words


class _Amount(NamedTuple):
    """A way to give a compound's amount: what is counted of it, per what, and of which compounds."""

    counted: str
    per: str
    among: str


# By ThermoML's name.
_COMPOSITIONS = {
    "Mole fraction": _Amount("moles", "moles", "all"),
    "Mass fraction": _Amount("mass", "mass", "all"),
    "Volume fraction": _Amount("volume", "volume", "all"),
    "Molality, mol/kg": _Amount("moles", "mass", "rest of solvent"),
    "Amount concentration (molarity), mol/dm3": _Amount("moles", "litres", "all"),
    "Ratio of amount of solute to mass of solution, mol/kg": _Amount("moles", "mass", "all"),
    "Ratio of mass of solute to volume of solution, kg/m3": _Amount("grams", "litres", "all"),
    "Amount ratio of solute to solvent": _Amount("moles", "moles", "rest of solvent"),
    "Mass ratio of solute to solvent": _Amount("mass", "mass", "rest of solvent"),
    "Volume ratio of solute to solvent": _Amount("volume", "volume", "rest of solvent"),
    "Solvent: Mole fraction": _Amount("moles", "moles", "solvent"),
    "Solvent: Mass fraction": _Amount("mass", "mass", "solvent"),
    "Solvent: Volume fraction": _Amount("volume", "volume", "solvent"),
    "Solvent: Molality, mol/kg": _Amount("moles", "mass", "rest of solvent"),
    "Solvent: Ratio of amount of component to mass of solvent, mol/kg": _Amount("moles", "mass", "solvent"),
    "Solvent: Amount ratio of component to other component of binary solvent": _Amount(
        "moles", "moles", "rest of solvent"
    ),
    "Solvent: Mass ratio of component to other component of binary solvent": _Amount("mass", "mass", "rest of solvent"),
    "Solvent: Volume ratio of component to other component of binary solvent": _Amount(
        "volume", "volume", "rest of solvent"
    ),
}
_LIQUID_PHASE = re.compile(r"Liquid( mixture \d)?|Metastable liquid|Solution( \d)?")
_MOST_NAMES = 20  # of one compound, that are tried
_VOLUMES_AT = 293.15  # K
# A mole fraction may come out this negative from rounded ones. Below the second it is the solver's rounding.
_FRACTION_SLACK = 0.0101
_NO_FRACTION = 1e-14
# A confidence of 95 % is usually said of a coverage factor of 2.
_USUAL_CONFIDENCE = 95
_USUAL_COVERAGE = 2.0


class _Condition(NamedTuple):
    """A variable or a constraint: ThermoML's name for it, and the compound that it is about, or ""."""

    name: str
    compound: str = ""


def _measures() -> dict[str, str]:
    """By their names in ThermoML."""
    return {measure.thermoml: name for name, measure in MEASURES.items() if measure.thermoml}


def _text(element: Element, path: str) -> str:
    return str(element.findtext(path) or "").strip()


def _number(element: Element, path: str) -> float:
    """NaN where the element is missing."""
    text = _text(element, path)
    if not text:
        return math.nan
    with suppress(ValueError):
        if not math.isinf(float(text)):
            return float(text)
    _, _, tag = path.rpartition("/")
    raise RhomuError(f"The ThermoML file has {quoted(text)} where {tag} should be a number.")


def _texts(element: Element, *paths: str) -> list[str]:
    return [(found.text or "").strip() for path in paths for found in element.findall(path)]


def _label(element: Element) -> str:
    """How a compound is referred to."""
    return _text(element, "nCompIndex") or _text(element, "RegNum/nOrgNum") or _text(element, "RegNum/nCASRNum")


def _compound(element: Element) -> Component:
    """By InChI, CAS number or name, provided that the formula agrees."""
    names = _texts(element, "sCommonName", "sIUPACName")
    cas = re.sub(r"(\d+)(\d\d)(\d)$", r"\1-\2-\3", _text(element, "RegNum/nCASRNum"))
    formula: Counter[str] = Counter()
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d{0,4})", _text(element, "sFormulaMolec")):
        formula[symbol] += int(count or 1)
    tried = names[:_MOST_NAMES]
    without_commas = [name.replace(", ", " ") for name in tried]  # "ethylene glycol, monomethyl ether"
    for candidate in filter(None, [_text(element, "sStandardInChI"), cas, *tried, *without_commas]):
        try:
            found = Component(candidate)
        except RhomuError:
            continue
        if not found.smiles or (formula and formula != structure.elements(found.smiles)):
            continue
        if names and found.name == found.smiles:  # rhomu has no name for it
            return Component.from_smiles(found.smiles, names[0])
        return found
    name = next(filter(None, names), _text(element, "sFormulaMolec") or f"compound {_label(element)}")
    mass = structure.formula_mass(formula)
    if not mass:
        return Component.custom(name)
    return Component.custom(name, M=f"{mass} kg/mol")


def _condition(identifier: Element | None) -> _Condition:
    if identifier is None:
        return _Condition("")
    # The schema's enumerations, such as eTemperature, start with "e".
    name = next((kind.text or "" for kind in identifier.findall("*/*") if kind.tag.startswith("e")), "")
    return _Condition(name.strip(), _label(identifier))


def _variables_in(record: Element) -> dict[str, float]:
    return {_text(each, "nVarNumber"): _number(each, "nVarValue") for each in record.findall("VariableValue")}


def _conditions(block: Element, records: list[Element]) -> dict[_Condition, Array]:
    """The value of each in each record."""
    found = {}
    for constraint in block.findall("Constraint"):
        value = _number(constraint, "nConstraintValue")
        found[_condition(constraint.find("ConstraintID"))] = np.full(len(records), value)
    by_record = list(map(_variables_in, records))
    for variable in block.findall("Variable"):
        number = _text(variable, "nVarNumber")
        found[_condition(variable.find("VariableID"))] = np.array([each.get(number, math.nan) for each in by_record])
    return found


def _solvents(block: Element) -> dict[str, list[str]]:
    """By the compound whose amount is given: the compounds that its `Solvent` names."""
    found = {}
    for kind in ("Constraint", "Variable"):
        for entry in block.findall(kind):
            solvent = entry.find("Solvent")
            identifier = entry.find(f"{kind}ID")
            if solvent is not None and identifier is not None:
                found[_label(identifier)] = _texts(solvent, "nCompIndex", "RegNum/nOrgNum")
    return found


def _per_mole(component: Component, measure: str, density: Array | None) -> Values:
    """How much of a measure one mole of a compound brings. Litres are those of the mixture."""
    if measure == "moles":
        return 1.0
    if measure == "mass":
        return component.M
    if measure == "grams":
        return GRAMS_PER_KG * component.M
    if measure == "volume":
        return component.M / quiet_value(component.correlation(DENSITY), _VOLUMES_AT)
    if density is None:
        raise NotApplicable("their composition is per volume, and their density is not given")
    return LITRES_PER_M3 * component.M / density


def _denominator(given: _Condition, everything: list[str], solvent: list[str]) -> set[str]:
    """The compounds that an amount is per."""
    among = _COMPOSITIONS[given.name].among
    if among == "all":
        return set(everything)
    if among == "solvent":
        return {*solvent, given.compound}
    return set(solvent) - {given.compound}


def _mole_fractions(
    components: dict[str, Component],
    conditions: dict[_Condition, Array],
    solvents: dict[str, list[str]],
    count: int,
    density: Array | None,
) -> Array:
    """Each amount that is given is a linear equation in the mole fractions, and these add up to one."""
    labels = list(components)
    amounts = [each for each in conditions if each.name in _COMPOSITIONS and each.compound in components]
    needed = len(labels) - 1
    if len(amounts) < needed:
        raise NotApplicable("their composition is given in a way that rhomu does not read")
    solutes = [each.compound for each in amounts if not each.name.startswith("Solvent")]
    not_solutes = [label for label in labels if label not in solutes]
    # For each point: a row "numerator - amount × denominator = 0" for each amount, and a last row of ones.
    equations = np.zeros((count, len(labels), len(labels)))
    equations[:, -1, :] = 1.0
    for row, given in enumerate(amounts[:needed]):
        counted, per, _ = _COMPOSITIONS[given.name]
        equations[:, row, labels.index(given.compound)] = _per_mole(components[given.compound], counted, density)
        denominator = _denominator(given, labels, solvents.get(given.compound) or not_solutes)
        for column, label in enumerate(labels):
            if label in denominator:
                equations[:, row, column] -= conditions[given] * _per_mole(components[label], per, density)
    return _solved(equations)


def _solved(equations: Array) -> Array:
    """A row of mole fractions for each compound. They are NaN at a point whose equations do not fix them."""
    count, compounds, _ = equations.shape
    is_solvable = np.asarray(np.isfinite(equations).all(axis=(1, 2)))
    is_solvable[is_solvable] = np.linalg.det(equations[is_solvable]) != 0
    x = np.full((count, compounds), np.nan)
    x[is_solvable] = np.linalg.inv(equations[is_solvable])[:, :, -1]
    if np.any(x < -_FRACTION_SLACK):
        raise RhomuError(
            "The ThermoML file has fractions that are negative, or add up to more than 1. Check its compositions."
        )
    x = np.where(x < _NO_FRACTION, 0.0, x)
    return np.array((x / x.sum(axis=1, keepdims=True)).T)


def _coverage(assessment: Element, prefix: str) -> float:
    """As it is stated, or else from the level of confidence, or else 2."""
    stated = _number(assessment, f"{prefix}CoverageFactor")
    confidence = _number(assessment, f"{prefix}UncertLevOfConfid")
    if stated > 0:
        return stated
    if 0 < confidence / 100 < 1 and round(confidence) != _USUAL_CONFIDENCE:
        return NormalDist().inv_cdf(0.5 + confidence / 200)
    return _USUAL_COVERAGE


def _uncertainty(value: Element, described: Element) -> float:
    """Standard: the combined one if it is given, and else the property's own."""
    for tag, prefix in (("CombinedUncertainty", "nComb"), ("PropUncertainty", "n")):
        for own in value.findall(tag):
            standard = _number(own, f"{prefix}StdUncertValue")
            if not math.isnan(standard):
                return standard
            expanded = _number(own, f"{prefix}ExpandUncertValue")
            if not math.isnan(expanded):
                number = f"{prefix}UncertAssessNum"
                assessments = (each for each in described.findall(tag) if _text(each, number) == _text(own, number))
                return expanded / _coverage(next(assessments, own), prefix)
    return math.nan


def _values(records: list[Element], described: Element) -> tuple[Array, Array]:
    """One property's value and uncertainty in each record."""
    number = _text(described, "nPropNumber")
    values = np.full(len(records), np.nan)
    uncertainties = np.full(len(records), np.nan)
    for index, record in enumerate(records):
        own = next((each for each in record.findall("PropertyValue") if _text(each, "nPropNumber") == number), None)
        if own is not None:
            values[index] = _number(own, "nPropValue")
            uncertainties[index] = _uncertainty(own, described)
    return values, uncertainties


def _components_of(block: Element, compounds: dict[str, Component]) -> dict[str, Component]:
    labels = [_label(component) for component in block.findall("Component")]
    components = {label: compounds[label] for label in labels if label in compounds}
    if not labels or len(set(components.values())) < len(labels):
        raise NotApplicable("their compounds are not described")
    return components


def _system(
    block: Element, described: Element, compounds: dict[str, Component], doi: str, allow_unusual: bool
) -> System:
    """One property of one block of data."""
    phases = _texts(described, ".//ePropPhase") + _texts(block, ".//eVarPhase")
    if not all(map(_LIQUID_PHASE.fullmatch, phases)):
        raise NotApplicable("they are not of a liquid")
    if _text(described, "ePresentation") not in ("", "Direct value, X"):
        raise NotApplicable("they are differences or ratios")
    components = _components_of(block, compounds)
    records = block.findall("NumValues")
    conditions = _conditions(block, records)
    T = conditions.get(_Condition("Temperature, K"))
    if T is None:
        raise NotApplicable("they have no temperature")
    kilopascals = conditions.get(_Condition("Pressure, kPa"), math.nan)

    name = _text(described, ".//ePropName")
    kind = _measures()[name]
    values, uncertainties = _values(records, described)
    low, high = MEASURES[kind].usual
    if allow_unusual:
        low = 0.0
        high = math.inf
    odd = values[(values <= low) | (values >= high)]
    if len(odd):
        raise RhomuError(
            f"{name} = {odd[0]:g} is far from any liquid's. "
            "Is the unit right? If so, set `allow_unusual` (--allow-unusual)."
        )
    density = values if PROPERTIES.get(kind) is DENSITY else None
    x = _mole_fractions(components, conditions, _solvents(block), len(records), density)
    liquids = list(components.values())
    return system_of(liquids, kind, T, values, source=doi, x=x, P=1000 * kilopascals, uncertainty=uncertainties)


def _parsed(content: bytes | str) -> Element:
    """The tree, without namespaces."""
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
        _, _, element.tag = element.tag.rpartition("}")
        if element.tag == "include":
            raise RhomuError("The XML includes external references, which are refused.")
    if root.tag != "DataReport":
        raise RhomuError(f"The XML is not ThermoML: it starts with {quoted(root.tag)}, not DataReport.")
    return root


def _citation(root: Element, doi: str) -> str:
    authors = "; ".join(_texts(root, "Citation/sAuthor"))
    parts = [authors, _text(root, "Citation/sPubName"), _text(root, "Citation/yrPubYr")]
    if doi:
        parts.append(f"doi:{doi}")
    return words.joined(parts, ", ")


def read_thermoml(name: str, content: bytes | str, allow_unusual: bool) -> Measurements:
    """The points of every property that rhomu knows. It warns only of those that it should have been able to use."""
    root = _parsed(content)
    limits.check(len(root.findall("Compound")), limits.COMPONENTS, "compounds")
    compounds = {_label(element): _compound(element) for element in root.findall("Compound")}
    doi = _text(root, "Citation/sDOI")
    systems = []
    of_other_properties: Counter[str] = Counter()
    lost: Counter[str] = Counter()  # by reason
    for block in root.findall("PureOrMixtureData"):
        count = len(block.findall("NumValues"))
        for described in block.findall("Property"):
            property = _text(described, ".//ePropName")
            if property not in _measures():
                of_other_properties[property] += count
                continue
            try:
                system = _system(block, described, compounds, doi, allow_unusual)
            except NotApplicable as error:
                lost[error.reason] += count
                continue
            is_whole = ~np.isnan(system.value + system.T + system.x.sum(axis=0))
            systems.append(system.where(is_whole))
            lost["they are incomplete"] += int((~is_whole).sum())
    skipped = [f"Skipped {count} points, as {reason}" for reason, count in lost.items() if count]
    others = [f"Skipped {count} points of {quoted(property)}" for property, count in of_other_properties.items()]
    data = gathered(name, systems, skipped + others, _citation(root, doi))
    if skipped:
        warn(f"{name}: {'. '.join(skipped)}.", DataWarning)
    return data
