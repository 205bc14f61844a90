"""The Gaussian processes that predict a liquid's coefficients from its structure."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from gaussian import fit_liquids
from output import cell, rounded, sparse, write
from pure.fit_tait import Tait
from rhomu import Component, NotApplicable
from rhomu.bank.similarity import TARGETS, family_of, features
from rhomu.equations.constants import ROOM_T
from rhomu.equations.kernel import distances
from robust import covering_factor, ridge
from series import Fitted
from sources import IDENTITIES, is_salt

# By target and liquid: a value with its standard deviation.
Targets = dict[str, dict[str, tuple[float, float]]]
_FEWEST = 15
# A liquid teaches a target only if its own data fix it better than this.
_WORST = dict(zip(TARGETS, (0.02, 0.03, 0.04, 0.1, 0.15, 0.25, 0.2, 0.4, 1.0), strict=True))


def has_features(key: str) -> bool:
    try:
        return IDENTITIES[key].is_molecule and bool(np.isfinite(features(Component(IDENTITIES[key]))).all())
    except NotApplicable:
        return False


def scales_of(fitted: Fitted) -> tuple[Sequence[str], list[float], list[float]]:
    """A property's targets, and the offset and factor that turn each coefficient into its target."""
    form = fitted.series.property.form
    return form.targets, *form.scales(IDENTITIES[fitted.series.key], fitted.series.Tc)


def _targets(fits: list[Fitted], taits: dict[str, Tait], melting_points: Mapping[str, float]) -> Targets:
    targets: Targets = {target: {} for target in TARGETS}
    targets["melting"] = {
        key: (math.log(T), 0.01) for key, T in melting_points.items() if has_features(key) and not is_salt(key)
    }
    for fitted in fits:
        if has_features(key := fitted.series.key):
            spreads = np.sqrt(np.diag(fitted.solution.covariance))
            for target, offset, factor, c, spread in zip(
                *scales_of(fitted), fitted.solution.coefficients, spreads, strict=False
            ):
                targets[target][key] = ((c - offset) * factor, spread * factor)
    for key, tait in taits.items():
        if has_features(key):
            span = (tait.Tc - ROOM_T) / 1000
            targets["modulus"][key] = (tait.coefficients[0], np.hypot(tait.spreads[0], 0.02))
            targets["softening"][key] = (tait.coefficients[1] * span, tait.spreads[1] * span)
    return {
        t: {key: v for key, v in found.items() if v[1] < _WORST[t] * (1 + is_salt(key))} for t, found in targets.items()
    }


def _fit_family(folder: Path, family: str, keys: list[str], targets: Targets) -> Targets:
    stored = {key: rounded(features(Component(IDENTITIES[key]))) for key in keys}
    weights, models, left_out = {key: [0.0] * len(TARGETS) for key in keys}, [], {}
    for target, found in targets.items():
        if len(found := {key: value for key, value in found.items() if key in stored}) < _FEWEST:
            continue
        matrix, (y, noise) = np.array([stored[key] for key in found]), np.array(list(found.values())).T
        process = fit_liquids(matrix, y, noise)
        apart = distances(matrix * process.scales, matrix * process.scales) + np.diag(np.full(len(y), np.inf))
        nearest, errors, sure = apart.min(axis=1), np.abs(y - process.left_out), noise <= np.quantile(noise, 0.8)
        line = np.stack([np.ones(len(y)), nearest], axis=1)
        rise = ridge(line[sure], errors[sure], np.median(errors) * (0.5 + nearest / np.median(nearest))[sure], 1e3)
        rise = np.maximum(rise, np.median(errors) * np.array([0.3, 0.1]))
        rise *= covering_factor(errors[sure], line[sure] @ rise)
        for key, weight in zip(found, process.weights, strict=True):
            weights[key][TARGETS.index(target)] = weight
        left_out[target] = dict(zip(found, zip(process.left_out, line @ rise, strict=True), strict=True))
        bounds = np.quantile(y, [0.01, 0.99] if "bend" in target or target in ("fall", "softening") else [0.001, 0.999])
        row = {
            "target": target,
            "liquids": len(y),
            "left-out median": np.median(errors),
            "bounds": bounds,
            "spread": rise,
        }
        models.append(row | {name: cell(getattr(process, name), 8) for name in ("mean", "linear", "scales")})
    about = "Gaussian processes for bank/similarity.py, by target."
    write(folder, f"similar-{family}-models", about, models)
    rows = [{"key": key, "features": sparse(stored[key]), "weights": sparse(weights[key], 7)} for key in keys]
    write(folder, f"similar-{family}", "The liquids that those processes learnt from, as position:value.", rows)
    return left_out


def fit_similar(
    folder: Path, fits: list[Fitted], taits: dict[str, Tait], melting_points: Mapping[str, float]
) -> Targets:
    """Write the tables, and return each liquid's targets as the other liquids predict them."""
    keys = sorted(filter(has_features, {*(fitted.series.key for fitted in fits), *taits, *melting_points}))
    targets = _targets(fits, taits, melting_points)
    left_out: Targets = {target: {} for target in TARGETS}
    for family in ("liquids", "salts"):
        own = [key for key in keys if family_of(IDENTITIES[key]) == family]
        for target, found in _fit_family(folder, family, own, targets).items():
            left_out[target] |= found
    return left_out
