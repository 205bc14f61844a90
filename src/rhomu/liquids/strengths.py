"""The units in which people give the strength of a solution."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from rhomu import limits
from rhomu.chemistry.substance import Substance
from rhomu.core.correlation import Correlation
from rhomu.equations.arrays import Values
from rhomu.equations.petroleum import T60F
from rhomu.errors import RhomuError, quoted
from rhomu.properties import DENSITY
from rhomu.text.parsing import tidy

_SUGARS = ("sucrose", "glucose", "fructose", "maltose", "lactose")
_MASS = r"wt|weight|mass|w/w|m/m|bymass|byweight"
_VOLUME = r"vol|volume|v/v|byvolume|byvol"
_CHOICES = "wt%, mol%, vol%, % ABV, proof, Brix, mol/L, mol/kg or g/L"


class Solute(Substance, Protocol):
    """A Component, as this module needs it."""

    def correlation(self, property: str) -> Correlation: ...


@dataclass(frozen=True)
class StrengthUnit:
    """An amount of solute per amount of solution. Volumes are the pure solute's, and the solution's after mixing."""

    counted: Literal["mass", "moles", "volume"]
    per: Literal["mass", "moles", "volume", "solvent"]  # the last is the solvent's mass
    factor: float  # how many of this unit make one in SI
    fixed_T: float | None = None

    def temperature(self, at: float) -> float:
        """That at which its volumes are measured, if the user says `at`."""
        return self.fixed_T or at

    def of(self, solute: Solute, w: Values, x: Values, density: Callable[[], Values], T: float) -> Values:
        """The strength of a solution whose solute has the mass fraction w and the mole fraction x."""
        if self.per == "moles":
            return self.factor * x
        per_kilogram = w
        if self.counted == "moles":
            per_kilogram = w / solute.M
        elif self.counted == "volume":
            per_kilogram = w / solute.correlation(DENSITY).si(T)
        if self.per == "volume":
            return self.factor * per_kilogram * density()
        if self.per == "solvent":
            with np.errstate(divide="ignore"):
                return self.factor * np.divide(per_kilogram, 1 - w)
        return self.factor * per_kilogram


# By spelling, without spaces, dots and brackets.
_SPELLINGS = {
    rf"({_MASS})-?%|%({_MASS})|g/100g": StrengthUnit("mass", "mass", 100.0),
    r"°?(brix|bx)|degrees?brix|degbrix|%brix": StrengthUnit("mass", "mass", 100.0),
    r"massfraction|weightfraction|kg/kg|g/g": StrengthUnit("mass", "mass", 1.0),
    r"g/kg": StrengthUnit("mass", "mass", 1e3),
    r"ppmw?|mg/kg": StrengthUnit("mass", "mass", 1e6),
    r"mol(e|ar)?-?%|%(by)?mol(e|ar)?|%mol/mol": StrengthUnit("moles", "moles", 100.0),
    r"molefraction|mol/mol": StrengthUnit("moles", "moles", 1.0),
    rf"({_VOLUME})-?%|%({_VOLUME})|%?abv%?|%alc(/vol)?": StrengthUnit("volume", "volume", 100.0),
    r"°?(us)?proof(us)?": StrengthUnit("volume", "volume", 200.0, fixed_T=T60F),
    r"M|molar|mol/(l|lit(er|re)|dm\^?3)|mol·?(l|dm)\^?-[13]|kmol/m\^?3": StrengthUnit("moles", "volume", 1e-3),
    r"mM|mmol/l|mol/m\^?3": StrengthUnit("moles", "volume", 1.0),
    r"m|molal|mol/kg(water|solvent)?|mol·?kg\^?-1": StrengthUnit("moles", "solvent", 1.0),
    r"mmol/kg": StrengthUnit("moles", "solvent", 1e3),
    r"g/(l|lit(er|re)|dm\^?3)|g·?l\^?-1|kg/m\^?3|mg/ml": StrengthUnit("mass", "volume", 1.0),
    r"mg/l": StrengthUnit("mass", "volume", 1e3),
    r"%w/v|w/v%|%m/v|g/100ml|g/dl": StrengthUnit("mass", "volume", 0.1),
}


def strength_unit(text: object, solute: Substance) -> StrengthUnit:
    """A typed unit, if it suits this solute."""
    if not isinstance(text, str):
        raise RhomuError(f"{quoted(text)} is not a unit of strength. Use {_CHOICES}.")
    limits.check_text(text)
    plain = re.sub(r"[ .()]", "", tidy(text))
    if plain not in ("M", "mM"):  # only molar and molal differ by case alone
        plain = plain.lower().replace("percent", "%")
    if plain in ("%", ""):
        raise RhomuError(f"Is the strength of {solute.name} by mass, by volume or by mole? Write wt%, vol% or mol%.")
    matching = [unit for pattern, unit in _SPELLINGS.items() if re.fullmatch(pattern, plain)]
    if not matching:
        raise RhomuError(f"{quoted(text)} is not a unit of strength. Use {_CHOICES}.")
    if re.search("abv|alc|proof", plain) and solute.smiles != "CCO":
        raise RhomuError(f"{quoted(text)} is for ethanol. For {solute.name}, use vol% or wt%.")
    if re.search("brix|bx", plain) and solute.name not in _SUGARS:
        raise RhomuError(f"Brix is the mass per cent of sugar. For {solute.name}, use wt%.")
    return matching[0]
