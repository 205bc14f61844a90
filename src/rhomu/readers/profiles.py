"""Oils and biodiesels from a fatty-acid profile, given as a mapping or as a laboratory's file."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

from rhomu import limits
from rhomu.chemistry.identity import of_profile
from rhomu.chemistry.shorthand import Chain, fatty_acid
from rhomu.core.units import Quantity, scalar_si
from rhomu.errors import DataWarning, RhomuError, quoted, warn
from rhomu.liquids.component import Component
from rhomu.readers import spreadsheets
from rhomu.text import parsing

Profile: TypeAlias = Mapping[str, float | str] | str | os.PathLike[str]
_TRACE = re.compile(r"[<≤].*|tr\.?|traces?|n\.? ?d\.?|n/d|not detected|b\.?d\.?l?\.?|lo[dq]|-+|—|")
_SUM = re.compile(r"\b(totals?|sum|summe|gesamt|[smp]u?fas?|(un|mono-?un|poly-?un)?saturate[ds])\b|^[σ∑]")
_UNNAMED = re.compile(r"(others?|unknowns?|unidentified|rest)\b.*")
_BASES = {"mass": r"\b(wt|mass|weight|area|w/w|m/m|g ?(/|per) ?100 ?g|gew)", "mole": r"\bmol"}


def oil(profile: Profile, basis: str | None = None, *, free_fatty_acid: object = None, name: str = "oil") -> Component:
    """The triglyceride oil of a fatty-acid profile. `free_fatty_acid` is a share of its mass, such as "2 %"."""
    amounts, basis = _amounts(profile, basis)
    return Component(of_profile(name, amounts, basis, free_acid=_free_acid(free_fatty_acid)))


def biodiesel(
    profile: Profile, basis: str | None = None, alcohol: str = "methanol", *, name: str = "biodiesel"
) -> Component:
    """The esters of a fatty-acid profile with methanol, ethanol, propanol or butanol."""
    amounts, basis = _amounts(profile, basis)
    return Component(of_profile(name, amounts, basis, str(alcohol)))


def _free_acid(share: object) -> float:
    if share is None or (isinstance(share, int | float) and share == 0):
        return 0.0
    if isinstance(share, str) and share.strip().endswith("%"):
        fraction = parsing.number(share.strip()[:-1]) / 100
    elif isinstance(share, Quantity):  # type: ignore[misc]
        fraction = scalar_si(share, "number", "free_fatty_acid")
    else:
        raise RhomuError(f'free_fatty_acid={quoted(share)} may be a fraction or per cent. Write it as "2 %".')
    if not 0 <= fraction <= 1:
        raise RhomuError("free_fatty_acid must be within 0 to 100 %.")
    return fraction


def _amounts(profile: Profile, basis: str | None) -> tuple[dict[Chain, float], str]:
    entries: Sequence[tuple[str, str, float | str]]
    if isinstance(profile, Mapping) or hasattr(profile, "to_dict"):
        given = profile if isinstance(profile, Mapping) else profile.to_dict()
        entries, stated = [("", label, amount) for label, amount in given.items()], None
    else:
        entries, stated = _from_file(profile)
    if basis and stated and basis != stated:
        raise RhomuError(f"The file gives its profile by {stated}, but basis is {quoted(basis)}. Leave basis out.")
    if (basis := basis or stated) not in ("mass", "mole"):
        raise RhomuError('Say what the profile is in: basis="mass" or "mole" (--basis). GC reports are by mass.')
    limits.check(len(entries), limits.COMPONENTS, "fatty acids")
    amounts: dict[Chain, float] = defaultdict(float)
    unnamed = 0.0
    # A food table lists an acid's total as undifferentiated, and then its isomers.
    totals = {str(label).split()[0] for _, label, _ in entries if "undifferentiated" in str(label)}
    for place, label, amount in entries:
        words = parsing.tidy(str(label)).lower()
        try:
            if _UNNAMED.fullmatch(words):
                unnamed += _amount(amount)
            elif not _SUM.search(words) and ("undifferentiated" in words or words.partition(" ")[0] not in totals):
                amounts[fatty_acid(str(label))] += _amount(amount)
        except RhomuError as error:
            raise RhomuError(f"{place}{quoted(label)}: {error}") from None
    total = sum(amounts.values())
    if not any(0.8 <= total / whole <= 1.1 for whole in (1, 100)):
        raise RhomuError(f"The fatty acids add up to {total:.4g}. A profile adds up to about 100, or to about 1.")
    if unnamed > 0.01 * total or not any(0.94 <= total / whole <= 1.05 for whole in (1, 100)):
        warn(f"The named fatty acids add up to {total:.4g}; they are scaled to the whole.", DataWarning)
    return amounts, str(basis)


def _amount(value: object) -> float:
    if isinstance(value, str):
        text = parsing.tidy(value).lower().removesuffix("%").strip()
        if _TRACE.fullmatch(text):
            return 0.0
        if re.fullmatch(r"[\d.,]+ ?(-|to) ?[\d.,]+", text):
            raise RhomuError(f"{quoted(value)} is a range. Give one value.")
        # No share reaches a thousand, so a lone comma is a decimal one.
        value = parsing.number(text.partition("±")[0], "," if "," in text else ".")
    amount = scalar_si(value, "number", "its amount")
    if amount < 0:
        raise RhomuError("its amount is negative. Give zero or more.")
    return amount


def _is_acid(cell: str) -> bool:
    try:
        return bool(fatty_acid(cell))
    except RhomuError:
        return False


def _is_one_sample(titles: Sequence[str]) -> bool:
    """The same oil by mass and by mole."""
    return len(titles) == 2 and all(
        any(re.search(words, title.lower()) for title in titles) for words in _BASES.values()
    )


def _most_telling(row: Sequence[str], label: int, amount: int) -> str:
    """Of a shorthand and a name in two columns, the one that says more. "C18:1" alone would be oleic acid."""
    labels = [cell for index, cell in enumerate(row) if index != amount and _is_acid(cell)] or [row[label]]
    if len(labels) < 2:
        return labels[0]
    chains = [fatty_acid(cell) for cell in labels]
    if len({(chain.carbons, len(chain.bonds)) for chain in chains}) > 1:
        raise RhomuError(f"{quoted(labels[0])} and {quoted(labels[1])} in one row are different acids. Correct one.")
    return max(labels, key=lambda cell: fatty_acid(cell) != fatty_acid(f"C{chains[0].carbons}:{len(chains[0].bonds)}"))


def _from_file(path: str | os.PathLike[str]) -> tuple[list[tuple[str, str, str]], str | None]:
    """The entries with their places, and the basis that the header states."""
    rows = spreadsheets.grid(spreadsheets.read_bytes(path, limits.FIT_FILE_BYTES))
    limits.check(sum(map(len, rows)), 50 * limits.COMPONENTS, "cells in a profile")
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    acids = [[_is_acid(cell) for cell in row] for row in rows]
    across = max(map(sum, acids)) > max(2, *map(sum, zip(*acids, strict=True)))
    if across:
        rows, acids = ([list(line) for line in zip(*table, strict=True)] for table in (rows, acids))
    if not any(map(any, acids)):
        raise RhomuError(f"{Path(path).name} names no fatty acid. Give one per row, like 'C18:1,23.4'.")
    columns = list(zip(*acids, strict=True))
    label = max(range(len(columns)), key=lambda index: sum(columns[index]))
    first = columns[label].index(True)
    titles = [" ".join(row[index] for row in rows[:first]).lower() for index in range(len(columns))]
    body = [(number, row) for number, row in enumerate(rows, start=1) if number > first and any(row)]
    numeric = [
        index
        for index in range(len(columns))
        if not any(columns[index]) and any(re.match(r"[.,]?\d", row[index]) for _, row in body)
    ]
    if len(numeric) > 1:
        own = {index: rows[first - 1][index] if first else "" for index in numeric}
        numeric = [
            i
            for i in numeric
            if not re.search(r"(?i)height|\brt\b|time|peak|^no\b|width|\bsd\b|std|rsd|±|limit|\bm[wr]\b", own[i])
        ]
        numeric = [index for index in numeric if re.search("%|100", own[index])] or numeric
        numeric = (
            [index for index in numeric if re.search(_BASES["mass"], own[index].lower())][:1]
            if _is_one_sample([own[i] for i in numeric])
            else numeric
        )
    if len(numeric) > 1:
        listed = ", ".join(quoted(own[index]) for index in numeric[:8])
        raise RhomuError(
            f"{Path(path).name} has several columns of amounts: {listed}. Keep the one of the oil that you mean."
        )
    if not numeric:
        raise RhomuError(f"{Path(path).name} must have one column of amounts. Keep one, and head it 'wt %' or 'mol %'.")
    column = numeric[0]
    # A misspelt first acid must not pass as a header.
    early = [(n, row) for n, row in enumerate(rows[:first], start=1) if re.fullmatch(r"\d*[.,]\d+", row[column])]
    entries = []
    for number, row in early + body:
        repeats_header = first and row[label] == rows[first - 1][label] and not re.match(r"[.,]?\d", row[column])
        if not repeats_header and (row[column] or _is_acid(row[label])):
            entries.append(
                (f"{'Column' if across else 'Row'} {number}, ", _most_telling(row, label, column), row[column])
            )
    stated = [basis for basis, words in _BASES.items() if re.search(words, titles[column])]
    stated = stated or [basis for basis, words in _BASES.items() if re.search(words, " ".join(titles))]
    return entries, stated[0] if len(stated) == 1 else None
