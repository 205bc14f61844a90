"""The lipid model. Each compound counts alike, through a few points of its own curve."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from output import write
from rhomu import NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.lipid_model import FAMILIES, family, parts_of, volume_terms
from rhomu.chemistry import names
from rhomu.chemistry.lipids import Lipid
from rhomu.equations.arrays import Array
from rhomu.properties import VISCOSITY
from robust import covering_factor, solve
from series import Fitted
from sources import IDENTITIES

Model = dict[str, Array]
_MODEL_ERROR = {"density": 6e-4, "viscosity": 0.025}
_HOTTEST = 533.15
_VOLUME_SPREAD = np.array([5, 5, 5, 30, 1, 1, *[50] * 4, *[3] * 4, 0.5, 0.5, 0.5, 0.15, *[0.3] * 4])
_LEVEL_SPREAD = np.array([*[1] * 4, 1, 0.3, 0.1, 0.1, 0.5, 0.5, 0.05, *[0.2] * 4, *[0.05] * 4, *[0.04] * 4])
_FALL_SPREAD = np.array([*[0.4] * 4, 0.2, 0.05, 0.05, 0.05, 0.3, 0.5, 0.03, *[0.1] * 4, *[0.03] * 4, *[0.02] * 4])
# By target: the expected coefficients, and how far they may stray.
_PRIORS = {
    "density": {
        "volume": (np.array([16.5, -6, 0, 24, 0, 0, *[25] * 4, *[0] * 12]), _VOLUME_SPREAD),
        "expansion": (np.array([13, 0, -15, 0, 0, 0, *[30] * 4, *[0] * 12]), _VOLUME_SPREAD * 3),
        "density bend": (np.zeros(4), np.full(4, 0.05)),
    },
    "viscosity": {
        "level": (np.array([*[1.8] * 4, *[0] * 19]), _LEVEL_SPREAD),
        "fall": (np.array([*[-1.2] * 4, *[0] * 19]), _FALL_SPREAD),
        "viscosity bend": (np.zeros(4), np.full(4, 0.25)),
    },
}


@dataclass(frozen=True)
class Member:
    fitted: Fitted
    family: str
    terms: Array
    M: float
    T: Array
    y: Array
    noise: Array

    def predicted(self, model: Model, T: Array) -> Array:
        series = self.fitted.series
        return np.asarray(
            series.property.form.function(series.property.lipids.coefficients(model, self.terms, self.M), series.Tc)(T)
        )


def members(fits: dict[str, Fitted], property: FittedProperty) -> dict[str, Member]:
    found, glycerol = {}, names.identify("glycerol").key
    for key, fitted in fits.items():
        identity, kept = IDENTITIES[key], fitted.kept
        try:
            terms, name = property.lipids.terms(identity), family(max(parts_of(identity), key=lambda p: p[0])[2])
            if any(part.conjugated for *_, part in parts_of(identity)):
                continue
        except NotApplicable:
            if key != glycerol or property is VISCOSITY:
                continue
            terms, name = volume_terms(Lipid("monoglyceride", 3, 0, 0, 3, 3, 0, False)), "glycerol"
        low, high = max(kept.T.min(), 273.0), min(kept.T.max(), 0.78 * kept.Tc, _HOTTEST)
        if high >= low:
            T = np.linspace(low, high, int(np.clip(1 + (high - low) / 20, 1, 6)))
            value = fitted.value(T)
            # The model is for fats, so short chains count less.
            carbons = identity.mean(lambda smiles: smiles.count("C"))
            error = _MODEL_ERROR[property] * (1 + (7 / carbons) ** 3) * (1 + np.maximum(T - 373, 0) / 100)
            noise = np.hypot(fitted.spread(T), error) * len(T) ** 0.35 / kept.slope(value)
            y = np.asarray(property.on_scale(value))
            found[key] = Member(fitted, name, terms, identity.M, T, y, noise)
    return found


def _sound(group: list[Member], property: FittedProperty) -> list[Member]:
    """Without the compounds whose whole curve contradicts their neighbours'."""
    first = _fit(group, property)

    def misfit(member: Member) -> float:
        value = member.predicted(first, member.T)
        return float(
            np.median(
                np.abs(np.log(value / member.fitted.value(member.T))) / member.fitted.series.slope(value) / member.noise
            )
        )

    return [member for member in group if misfit(member) < 4]


def fit_model(group: list[Member], property: FittedProperty) -> Model:
    return _fit(_sound(group, property), property)


def _fit(group: list[Member], property: FittedProperty) -> Model:
    priors = _PRIORS[property]
    mean, spread = (np.concatenate(column).astype(float) for column in zip(*priors.values(), strict=True))
    cuts = np.cumsum([len(prior[0]) for prior in priors.values()])[:-1]
    counts = [len(member.T) for member in group]
    terms, M = (np.repeat([getattr(m, name) for m in group], counts, axis=0) for name in ("terms", "M"))
    form = np.vstack([m.fitted.series.terms(m.T) for m in group])
    y, noise = (np.concatenate([getattr(m, name) for m in group]) for name in ("y", "noise"))

    def predicted(p: Array) -> Array:
        model = dict(zip(priors, np.split(p, cuts), strict=True))
        return np.asarray(
            sum(c * column for c, column in zip(property.lipids.coefficients(model, terms, M), form.T, strict=True))
        )

    p = mean
    for _ in range(1 if property is VISCOSITY else 4):  # Gauss-Newton; viscosity is linear
        now = predicted(p)
        slopes = np.stack([(predicted(p + step) - now) / step.sum() for step in np.diag(spread * 1e-5)], axis=1)
        p = solve(slopes, y - now + slopes @ p, noise, (mean, spread), np.zeros((len(y), 0)), np.zeros(0)).coefficients
    return dict(zip(priors, np.split(p, cuts), strict=True))


def left_out_models(group: dict[str, Member], property: FittedProperty) -> dict[str, Model]:
    return {key: fit_model([m for other, m in group.items() if other != key], property) for key in group}


def _family_rows(group: dict[str, Member], property: FittedProperty) -> list[dict[str, object]]:
    group = {member.fitted.series.key: member for member in _sound(list(group.values()), property)}
    models, rows = left_out_models(group, property), []
    for name in FAMILIES:
        own = {key: m for key, m in group.items() if m.family == name and m.M > 0.14}
        errors, tops = [], []
        for key, member in own.items():
            kept = member.fitted.kept
            tops += [kept.T.max()] if member.M > 0.17 else []  # beyond 100 °C, only long chains count
            if len((kept := kept.where((kept.quality != "table") & (kept.T < 400))).T):
                errors.append(np.abs(np.log(member.predicted(models[key], kept.T) / kept.value)))
        spread = covering_factor(
            np.concatenate(errors), 1.0, np.concatenate([np.full(len(e), 1 / len(e)) for e in errors])
        )
        shorter = max(member.fitted.kept.T.max() for member in own.values())
        top = min(max(sorted(tops)[-2:][0], min(shorter, 373.15)), _HOTTEST)
        rows.append(
            {"family": f"{name} {property}", "compounds": len(own), "T_max": top, "uncertainty": f"{spread:.2g}"}
        )
    return rows


def fit_lipids(folder: Path, fits: dict[FittedProperty, dict[str, Fitted]]) -> None:
    """`fits` holds the first, vague fits by property."""
    model_rows, family_rows, member_rows = [], [], []
    for property, found in fits.items():
        group = members(found, property)
        model_rows += [{"target": t, "coefficients": c} for t, c in fit_model(list(group.values()), property).items()]
        family_rows += _family_rows(group, property)
        member_rows += [
            {"member": f"{key} {property}", "sources": "|".join(sorted(set(m.fitted.kept.source)))}
            for key, m in group.items()
        ]
    write(folder, "lipid-model", "Coefficients for the terms of bank/lipid_model.py.", model_rows)
    about = "The top of each family's data in K, and its relative standard uncertainty with compounds left out."
    write(folder, "lipid-families", about, family_rows)
    write(folder, "lipid-members", "What the lipid model was fitted to.", member_rows)
