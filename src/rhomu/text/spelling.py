"""One spelling for the many ways in which a name is typed."""

import re

_GRADES = (
    "anhydrous|anhyd|(?:double[ -]?|bi|re)?distilled|deionized|demineralized|degassed|purified|pure|ultra[ "
    "-]?pure|absolute|"
    "glacial|dry|dried|neat|liquid|liquefied|molten|technical|tech|reagent|analytical|laboratory|lab|spectroscopic|hplc|acs|"
    "usp|food|pharma|industrial|grade|refined|rbd|(?:extra[ -])?virgin|cold[ -]pressed|refrigerant"
)
_BEFORE = re.compile(rf"^(?:(?:{_GRADES})\b\.?[ -]+)+")
_AFTER = re.compile(rf"(?:[ ,(-]+(?:{_GRADES})\b\.?\)?)+$")
_BRITISH = {"sulph": "sulf", "aluminium": "aluminum", "caesium": "cesium", "ised": "ized", "vapour": "vapor"}
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "′": "'"}
_REFRIGERANT = re.compile(r"^(?:h?c?fc|hc?fo|pfc|freon|genetron|forane|suva|solstice) ?-?(?=c?\d\d)(?!72$)")
_LOCANTS = r"\d+(?:,\d+)*"
_ENDINGS = "ol|diol|triol|one|dione|ene|diene|yne|amine|diamine|thiol"

_PREFIXES = {"ortho": "o", "meta": "m", "para": "p", "t": "tert", "s": "sec", "normal": "n"}


def american(text: str) -> str:
    """In lower case, with Greek letters spelt out."""
    text = text.lower()
    for theirs, ours in (_BRITISH | _GREEK).items():
        text = text.replace(theirs, ours)
    return text


def without_grade(text: str) -> str:
    """Without words like "anhydrous" and "HPLC grade", which say nothing of which liquid it is."""
    return _AFTER.sub("", _BEFORE.sub("", text)) or text


def squeezed(text: str) -> str:
    """The key of a name: no case, spaces or hyphens, and one way to write a refrigerant's number."""
    text = re.sub(r"(?<=\d)[ .,]+(?=\d)", ",", _REFRIGERANT.sub("r", american(text)))
    text = re.sub(r"(?<!\d),|,(?!\d)|[\s_.'®™-]", "", text).replace("[", "(").replace("]", ")")
    return re.sub(r"^(r\d{4}[a-z]*)\(([ez])\)$", r"\1\2", text)


def respellings(text: str) -> list[str]:
    """A lower-case name with its hyphens put in, and with its locant in each usual place."""
    text = re.sub(r"(?<=\d)[ ,.]+(?=\d)", ",", text)
    text = re.sub(r"(?<=\d) ?-? ?(?=[a-z]{2})|(?<=[a-z]{2}) ?-? ?(?=\d)", "-", text)
    text = re.sub(r"^(n|o|m|p|t|sec|tert|cis|trans|alpha|beta|gamma) ", r"\1-", text)
    found = [text, text.removeprefix("n-")]
    for typed, usual in _PREFIXES.items():
        found.append(re.sub(f"^{typed}[ -]", f"{usual}-", text))
    found.append(re.sub("^i(?:so)?[ -]", "iso", text))

    locant_inside = re.fullmatch(rf"([a-z]+?)e?-({_LOCANTS})-({_ENDINGS})", text)  # "butane-1,4-diol"
    if locant_inside:
        stem, locants, ending = locant_inside.groups()
        if stem.endswith("an") and ending[0] not in "aeiouy":
            stem += "e"
        found.append(f"{locants}-{stem}{ending}")
    locant_last = re.fullmatch(rf"([a-z]+)-({_LOCANTS})", text)  # "butanol-1"
    if locant_last:
        name, locants = locant_last.groups()
        found.append(f"{locants}-{name}")
    return list(dict.fromkeys(found))
