"""The bank of pure liquids: each liquid's own points, with the prediction for it as the prior."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from output import cell, write
from pure.fit_similar import Targets, has_features, scales_of
from rhomu import Component, NotApplicable
from rhomu.bank.fitted import FittedProperty
from rhomu.bank.lipid_model import lipid_coefficients, lipid_spread, liquid_range
from rhomu.bank.pure import predicted_coefficients
from rhomu.chemistry.identity import Identity, stand_in
from rhomu.chemistry.liquid_range import melting_point
from rhomu.core import bundled
from rhomu.core.models import growing
from rhomu.equations.arrays import Array
from rhomu.properties import DENSITY, VISCOSITY
from robust import covering_factor
from series import ERRORS, MEASURED, Fitted, Prior, Series
from sources import IDENTITIES, is_salt

# A lone source this far from the prediction, in ln, and many spreads too, is taken for a wrong series.
_GROSS = {"density": 0.008, "viscosity": 0.4}
_LIPID_SPREADS = {DENSITY: (0.02, 0.03, 0.02), VISCOSITY: (0.06, 0.15, 0.1)}
_OIL_SPREADS = {DENSITY: (0.02, 0.01, 0.002), VISCOSITY: (0.006, 0.003, 0.002)}
_LAST_TERM = {"density": 0.04, "viscosity": 0.2}


@dataclass(frozen=True)
class Entry:
    fitted: Fitted
    prior: Prior
    spread: float
    growth: float
    scatter: float

    def uncertainty(self, T: Array) -> Array:
        return np.asarray(growing(self.spread, self.growth, (self.fitted.kept.T.min(), self.fitted.kept.T.max()))(T))


def _is_anomalous(identity: Identity) -> bool:
    return identity.is_molecule and bool(bundled.find("anomalous", stand_in(identity).parts[0][1]))


def _prior(first: Fitted, left_out: Targets) -> Prior:
    series, identity = first.series, IDENTITIES[first.series.key]
    property = series.property
    try:
        mean, (relative, caveat) = lipid_coefficients(identity, property), lipid_spread(identity, property)
        if not caveat and identity.M > 0.11:
            level = 1.5 * relative / series.slope(np.median(series.value))
            # An oil's viscosities are coarse and span little, so they set only its level. That keeps oils in order when
            # hot.
            rest = _LIPID_SPREADS[property] if identity.is_molecule else _OIL_SPREADS[property]
            return np.array(mean), np.array([level, *rest])
    except NotApplicable:
        pass
    try:
        mean, spread = predicted_coefficients(Component(identity), property)
    except NotApplicable:
        vague, wide = series.vague_prior()
        return vague, wide * [1, 1, 3, 3] if _is_anomalous(identity) else wide
    if has_features(series.key):
        for n, (target, offset, factor) in enumerate(zip(*scales_of(first), strict=True)):
            if series.key in left_out[target]:
                value, deviation = left_out[target][series.key]
                mean[n], spread[n] = value / factor + offset, deviation / factor
    if property is VISCOSITY:  # a liquid that is more viscous than predicted also thins faster
        mean[1] -= 0.8 * np.clip(first.solution.coefficients[0] - mean[0], -0.3, 0.3)
    return np.array(mean), np.array([1.5 * spread[0], *spread[1:], _LAST_TERM[property]])


def stated_range(fitted: Fitted) -> tuple[float, float]:
    series, component = fitted.kept, Component(IDENTITIES[fitted.series.key])
    first, last = series.T.min(), series.T.max()
    padding = max(2.0, (50 - (last - first)) / 2)
    low = max(first - padding, min(first, melting_point(component) or 0.0) - 2)
    high = max(last + 2, low + 50)
    try:
        model_low, model_high = liquid_range(component, series.property)
        low, high = min(low, model_low), max(high, model_high)
    except NotApplicable:
        pass
    return round(low, 2), round(min(high, max(0.9 * series.Tc, last + 1)), 2)


def _falls(fitted: Fitted) -> bool:
    """Whether the curve falls from 40 K below its range to 40 K above it, and a lipid's up to 260 °C."""
    (low, high), Tc = stated_range(fitted), fitted.series.Tc
    with np.errstate(all="ignore"):
        values = fitted.value(np.linspace(low - 40, min(max(high + 40, 540 if Tc > 700 else 0), Tc - 0.5), 120))
    return bool(np.isfinite(values).all() and (np.diff(values) < 0).all())


def _entry(series: Series, prior: Prior, careful: bool = True) -> Entry:
    fitted = series.fit(prior)
    rises_itself = series.property is DENSITY and _is_anomalous(IDENTITIES[series.key])
    for shrink in (0.3, 0.1, 0.01, 1e-4) if careful and not rises_itself else ():
        if _falls(fitted):
            break
        bends = min(1.0, 10 * shrink)
        fitted = series.fit((prior[0] * [1, 1, bends, 1], prior[1] * [1, min(1.0, 100 * shrink), shrink, shrink]))
    kept = fitted.kept
    first, last = kept.T.min(), kept.T.max()
    scatter = float(np.mean(np.abs(np.log(kept.value / fitted.value(kept.T)))))
    laboratory = ERRORS[series.property]["measured"][0]
    spread = float(np.linalg.norm([fitted.spread(np.linspace(first, last, 5)).mean(), 0.6 * laboratory, 0.5 * scatter]))
    far = np.array([max(first - 50, 180.0), min(last + 50, (last + series.Tc) / 2)])
    return Entry(fitted, prior, spread, float(np.hypot(fitted.spread(far).mean() / 0.42, 2 * laboratory)), scatter)


def _adds_nothing(series: Series) -> bool:
    """The lipid model is better than one tabulated value at an uncertain temperature."""
    try:
        return set(series.quality) == {"table"} and not lipid_spread(IDENTITIES[series.key], series.property)[1]
    except NotApplicable:
        return False


def _is_wrong(first: Fitted, prior: Prior) -> bool:
    series = first.series
    T = np.median(series.T)
    terms, slope = series.terms(T), series.slope(first.value(T))
    miss = abs(terms @ (first.solution.coefficients - prior[0]))
    alone = len(set(series.source)) == 1
    return bool(alone and miss * slope > _GROSS[series.property] and miss > 4 * np.linalg.norm(terms * prior[1]))


def _from_prior(fitted: Fitted, prior: Prior) -> float:
    """How far a curve lies from the prediction in the middle of its points, in ln."""
    T = np.median(fitted.kept.T)
    return float(
        abs(fitted.series.terms(T) @ (fitted.solution.coefficients - prior[0])) * fitted.series.slope(fitted.value(T))
    )


def _settled(first: Fitted, prior: Prior) -> Fitted:
    """Where one source stands against another, the prediction decides, and not which of them claims to be finer."""
    series, kept = first.series, set(first.kept.source)
    if len(kept) > 1 or kept == set(series.source):
        return first
    other = (rest := series.where(~np.isin(series.source, list(kept)))).fit(rest.vague_prior())
    ours, theirs = _from_prior(first, prior), _from_prior(other, prior)
    return other if ours > _GROSS[series.property] and theirs < ours / 2 else first


def _wary(entry: Entry) -> Entry:
    """A lone source that disagrees with the liquid's neighbours may be wrong, and the uncertainty says so."""
    if len(set(entry.fitted.kept.source)) > 1:
        return entry
    miss = _from_prior(entry.fitted, entry.prior)
    share = 0.3 if entry.fitted.series.property is VISCOSITY or miss > 2 * _GROSS[DENSITY] else 0.1
    return replace(entry, spread=float(np.hypot(entry.spread, share * min(miss, 1.0))))


def _kind(series: Series) -> str:
    return "salts" if is_salt(series.key) else "measured" if np.isin(series.quality, MEASURED).any() else "tabulated"


def _calibration(entries: list[Entry]) -> dict[str, float]:
    """Leave papers out, one at a time, and see how large each kind of entry's uncertainty must be to cover them."""
    ratios: dict[str, list[float]] = defaultdict(list)
    for entry in entries:
        series = entry.fitted.series
        papers = sorted(set(series.source[np.isin(series.quality, MEASURED)]))
        for paper in papers[:: max(1, len(papers) // 4)] if len(set(series.source)) > 1 else ():
            rest, own = (
                _entry(series.where(series.source != paper), entry.prior, False),
                series.where(series.source == paper),
            )
            own = own.where(slice(None, None, max(1, len(own.T) // 10)))
            ratios[_kind(rest.fitted.series)] += list(
                np.log(rest.fitted.value(own.T) / own.value) / rest.uncertainty(own.T)
            )
    return {kind: covering_factor(np.array(found), 1.0) for kind, found in sorted(ratios.items())}


def _scaled(entry: Entry, factor: float) -> Entry:
    # The growth is the prior's, which is calibrated already.
    return replace(entry, spread=entry.spread * factor, growth=max(entry.growth, entry.spread * factor))


def _row(entry: Entry) -> dict[str, object]:
    kept = entry.fitted.kept
    coefficients = np.round(entry.fitted.solution.coefficients, 5)
    return {
        "key": kept.key,
        "Tc": kept.Tc,
        "coefficients": cell(coefficients, 7),
        "range": stated_range(entry.fitted),
        "measured": [kept.T.min(), kept.T.max()],
        **{name: cell(value, 2) for name, value in (("uncertainty", entry.spread), ("growth", entry.growth))},
        "points": len(kept.T),
        "scatter": cell(entry.scatter, 2),
        "sources": "|".join(sorted(set(kept.source))),
    }


def fit_pure(folder: Path, fits: dict[FittedProperty, dict[str, Fitted]], left_out: Targets) -> None:
    named: dict[str, Identity] = {}
    for property, found in fits.items():
        found = {key: first for key, first in found.items() if not _adds_nothing(first.series)}
        priors = {key: _prior(first, left_out) for key, first in found.items()}
        settled = {key: _settled(first, priors[key]) for key, first in found.items()}
        entries = [
            _entry(first.series, priors[key]) for key, first in settled.items() if not _is_wrong(first, priors[key])
        ]
        factors = _calibration(entries)
        scaled = [_wary(_scaled(entry, factors.get(_kind(entry.fitted.series), 2.0))) for entry in entries]
        about = (
            f"The {property} of pure liquids, by InChIKey or name, in the form of equations/curves.py.\n"
            "Temperatures are in K; uncertainty, growth and scatter are relative.\n"
            f"{len(found) - len(entries)} lone series were left out as wrong. "
            "Calibration factors: " + ", ".join(f"{kind} {factor:.2f}" for kind, factor in factors.items())
        )
        write(folder, f"bank-{property}", about, map(_row, scaled))
        named |= {key: IDENTITIES[key] for key, first in found.items() if np.isin(first.series.quality, MEASURED).any()}
    molecules = [identity for _, identity in sorted(named.items()) if identity.is_molecule]
    rows = [{"name": i.name, "smiles": i.parts[0][1]} for i in molecules if i.name != i.parts[0][1]]
    write(folder, "bank-liquids", "The names under which liquids were measured.", rows)
