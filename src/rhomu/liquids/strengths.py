"""The units in which people give the strength of a solution."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rhomu import limits
from rhomu.chemistry.substance import Substance
from rhomu.core.correlation import Correlation
from rhomu.equations.arrays import Values
from rhomu.errors import RhomuError, quoted
from rhomu.properties import DENSITY
from rhomu.text.parsing import tidy

_PROOF_T = 288.70555555555555  # US proof is defined at 60 °F
_SUGARS = ("sucrose", "glucose", "fructose", "maltose", "lactose")
_MASS, _VOLUME = r"wt|weight|mass|w/w|m/m|bymass|byweight", r"vol|volume|v/v|byvolume|byvol"
# By spelling, without spaces, dots and brackets: what is counted, per what, and how many units make one in SI.
_SPELLINGS = {
    rf"({_MASS})-?%|%({_MASS})|g/100g": ("mass", "mass", 100.0),
    r"°?(brix|bx)|degrees?brix|degbrix|%brix": ("mass", "mass", 100.0),
    r"massfraction|weightfraction|kg/kg|g/g": ("mass", "mass", 1.0),
    r"g/kg": ("mass", "mass", 1e3),
    r"ppmw?|mg/kg": ("mass", "mass", 1e6),
    r"mol(e|ar)?-?%|%(by)?mol(e|ar)?|%mol/mol": ("moles", "moles", 100.0),
    r"molefraction|mol/mol": ("moles", "moles", 1.0),
    rf"({_VOLUME})-?%|%({_VOLUME})|%?abv%?|%alc(/vol)?": ("volume", "volume", 100.0),
    r"°?(us)?proof(us)?": ("volume", "volume", 200.0),
    r"M|molar|mol/(l|lit(er|re)|dm\^?3)|mol·?(l|dm)\^?-[13]|kmol/m\^?3": ("moles", "volume", 1e-3),
    r"mM|mmol/l|mol/m\^?3": ("moles", "volume", 1.0),
    r"m|molal|mol/kg(water|solvent)?|mol·?kg\^?-1": ("moles", "solvent", 1.0),
    r"mmol/kg": ("moles", "solvent", 1e3),
    r"g/(l|lit(er|re)|dm\^?3)|g·?l\^?-1|kg/m\^?3|mg/ml": ("mass", "volume", 1.0),
    r"mg/l": ("mass", "volume", 1e3),
    r"%w/v|w/v%|%m/v|g/100ml|g/dl": ("mass", "volume", 0.1),
}
_CHOICES = "wt%, mol%, vol%, % ABV, proof, Brix, mol/L, mol/kg or g/L"


class Solute(Substance, Protocol):
    def correlation(self, property: str) -> Correlation: ...


@dataclass(frozen=True)
class StrengthUnit:
    """Volumes are those of the pure solute, and of the solution after mixing."""

    counted: str
    per: str
    factor: float
    fixed_T: float | None = None

    def temperature(self, at: float) -> float:
        return self.fixed_T or at

    def of(self, solute: Solute, w: Values, x: Values, density: Callable[[], Values], T: float) -> Values:
        """The strength of a solution whose solute has the mass fraction w and the mole fraction x."""
        if self.per == "moles":
            return self.factor * x
        amount = w / solute.M if self.counted == "moles" else w
        if self.counted == "volume":
            amount = w / solute.correlation(DENSITY).si(T)
        if self.per == "volume":
            return self.factor * amount * density()
        with np.errstate(divide="ignore"):
            return self.factor * (np.divide(amount, 1 - w) if self.per == "solvent" else amount)


def strength_unit(text: object, solute: Substance) -> StrengthUnit:
    if not isinstance(text, str):
        raise RhomuError(f"{quoted(text)} is not a unit of strength. Use {_CHOICES}.")
    limits.check_text(text)
    plain = re.sub(r"[ .()]", "", tidy(text))
    # Only molar and molal differ by case alone.
    plain = plain if plain in ("M", "mM") else plain.lower().replace("percent", "%")
    if plain in ("%", ""):
        raise RhomuError(f"Is the strength of {solute.name} by mass, by volume or by mole? Write wt%, vol% or mol%.")
    if not (found := next((unit for pattern, unit in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)):
        raise RhomuError(f"{quoted(text)} is not a unit of strength. Use {_CHOICES}.")
    if re.search("abv|alc|proof", plain) and solute.smiles != "CCO":
        raise RhomuError(f"{quoted(text)} is for ethanol. For {solute.name}, use vol% or wt%.")
    if re.search("brix|bx", plain) and solute.name not in _SUGARS:
        raise RhomuError(f"Brix is the mass per cent of sugar. For {solute.name}, use wt%.")
    return StrengthUnit(*found, _PROOF_T if "proof" in plain else None)
