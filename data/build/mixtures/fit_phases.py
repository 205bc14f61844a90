"""Melting points, and which pairs split into two layers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special
from sklearn.ensemble import GradientBoostingClassifier

from output import Settings, cell, write
from pure.fit_similar import Targets
from rhomu import Component, NotApplicable
from rhomu.bank.mixtures.miscibility import Gap, pair_features, predicted_gap, usual_gap
from rhomu.bank.mixtures.pairs import may_not_mix, weight
from rhomu.bank.transitions import MELTING_DOUBT, tabulated_melting
from rhomu.core import bundled
from rhomu.equations.arrays import Array, Span, reweighted
from rhomu.equations.constants import ROOM_T
from series import MEASURED
from sources import IDENTITIES, is_salt, key_of, known

_DEPTH, _TREES, _FOLDS = 4, 250, 5
# The share of measured mixtures that the trees may flag when they are left out.
_FALSE_ALARMS = 0.021
# A gap counts as wide where its measured points span this much in mole fraction.
_WIDE = 0.4
Keys = tuple[str, str]


def melting_points(folder: Path, data: pd.DataFrame) -> dict[str, float]:
    """The agreed ones, which are mostly of solids, and the tabulated ones of measured liquids."""
    raw = pd.read_csv(folder / "melting_points.csv.gz").dropna(subset="smiles1")
    found = {key_of(row.smiles1): row.melting_point_K for row in raw.itertuples()}
    for key in sorted(set(data.loc[data["quality"].isin(MEASURED), "key1"])):
        if melts := tabulated_melting(Component(IDENTITIES[key])):
            found.setdefault(key, melts.T)
    return {key: T for key, T in found.items() if key != "?" and 100 < T < 650}


def write_melting(folder: Path, measurements: Path, left_out: Targets, checks: Settings) -> None:
    keys = {
        row["key"]
        for name in ("bank-density", "bank-viscosity", "bank-solutes-density", "reference-fluids")
        for row in bundled.rows(name)
    }
    keys |= {key_of(row["smiles"], row["name"], row["cas"]) for row in bundled.rows("compounds")}
    found = {key: tabulated_melting(Component(IDENTITIES[key])) for key in sorted(keys)}
    rows = [
        {"key": key, "melting": [round(m.T, 2), round(m.entropy, 1), round(m.margin, 1)]}
        for key, m in found.items()
        if m
    ]
    about = (
        "The median of the melting points that chemicals tabulates, in K; the entropy of fusion over R; "
        "and a margin in K."
    )
    write(folder, "bank-melting", about, rows, "From the tables of chemicals (Caleb Bell and contributors, MIT).")
    raw = pd.read_csv(measurements / "melting_points.csv.gz").dropna(subset="smiles1")
    predicted = np.array(
        [np.exp(left_out["melting"].get(key_of(smiles), (-np.inf, 0))[0]) for smiles in raw["smiles1"]]
    )
    flagged, solid, liquid = (
        predicted - MELTING_DOUBT > ROOM_T,
        raw["melting_point_K"] > ROOM_T + 10,
        raw["melting_point_K"] < ROOM_T - 10,
    )
    checks.set(
        "solids at 25 °C by prediction alone, each left out: solids, % missed, liquids, % flagged",
        [solid.sum(), 100 * (~flagged[solid]).mean(), liquid.sum(), 100 * flagged[liquid].mean()],
    )


def _describable(keys: Keys) -> bool:
    try:
        return "?" not in keys and keys[0] != keys[1] and bool(np.isfinite(_features(keys, [300.0])).all())
    except NotApplicable:
        return False


def _features(keys: Keys, T: ArrayLike) -> Array:
    return pair_features(IDENTITIES[keys[0]], IDENTITIES[keys[1]], np.asarray(T, dtype=float))


def _measured_splits(folder: Path) -> dict[Keys, tuple[Span, Span]]:
    """The ranges of the first liquid's mole fraction and of T."""
    found = {}
    for row in pd.read_csv(folder / "liquid_splits.csv.gz").fillna({"name1": "", "name2": ""}).itertuples():
        first, second = key_of(row.smiles1, row.name1), key_of(row.smiles2, row.name2)
        x = (row.x1_min, row.x1_max) if first < second else (1 - row.x1_max, 1 - row.x1_min)
        found[min(first, second), max(first, second)] = (x, (row.T_min_K, row.T_max_K))
    return {keys: ranges for keys, ranges in sorted(found.items()) if _describable(keys)}


def _measured_mixtures(data: pd.DataFrame) -> dict[Keys, Array]:
    """The temperatures at which each pair was measured over its whole range."""
    rows, found = (
        data[(data["key2"] != "") & (data["key3"] == "") & data["quality"].isin(["measured", "compiled", "eutectic"])],
        {},
    )
    for keys, own in rows.groupby(["key1", "key2"]):
        if _describable(keys):
            weights = [weight(IDENTITIES[key], 0.5) for key in keys]
            phi = pd.Series(reweighted([own["x1"].to_numpy(), own["x2"].to_numpy()], weights)[0], own.index)
            widest = phi.groupby(own["T"].round(0)).agg(lambda each: np.diff(np.sort(np.append(each, [0, 1]))).max())
            if len(whole := widest.index[(widest < 0.25) | (own["quality"] == "eutectic").any()]):
                found[keys] = whole.to_numpy()
    return found


def _splits_when_hot(keys: Keys, T_range: Span, mixes: Array | None) -> bool:
    """Amines and glycol ethers mix with cold water only."""
    if mixes is not None:
        return bool(mixes.min() < T_range[0] - 1 and mixes.max() < T_range[1])
    patterns = [
        [
            IDENTITIES[key].count(s)
            for s in ("[OH2]", "[$([NX3][CX4]),$([nX2]),$(O([CX4])CC[OX2]),$([OX2;r5]([CX4])[CX4])]")
        ]
        for key in keys
    ]
    return T_range[0] > 288 and not any(map(is_salt, keys)) and all(map(any, zip(*patterns, strict=True)))


def _examples(
    splits: Mapping[Keys, tuple[Span, Span]], mixtures: Mapping[Keys, Array]
) -> list[tuple[Keys, Array, bool]]:
    found = []
    for keys, (_, (low, high)) in splits.items():
        T, mixes = np.linspace(low, high, 3), mixtures.get(keys)
        if low > 300 and mixes is None and not _splits_when_hot(keys, (low, high), None):
            T[1] = ROOM_T
        if len(
            T := T[T < mixes.min() - 1] if mixes is not None and not _splits_when_hot(keys, (low, high), mixes) else T
        ):
            found.append((keys, T, True))
    return found + [(keys, np.quantile(T, [0, 1]), False) for keys, T in mixtures.items()]


def _trained(examples: Sequence[tuple[Keys, Array, bool]]) -> GradientBoostingClassifier:
    model = GradientBoostingClassifier(
        n_estimators=_TREES,
        max_depth=_DEPTH,
        learning_rate=0.07,
        subsample=0.7,
        max_features=0.3,
        min_samples_leaf=6,
        init="zero",
        random_state=0,
    )
    return model.fit(
        np.vstack([_features(keys, T) for keys, T, _ in examples]),
        np.concatenate([[split] * len(T) for _, T, split in examples]),
    )


def _tree_rows(model: GradientBoostingClassifier, threshold: float) -> Iterator[dict[str, object]]:
    """As complete trees, in which a leaf that comes early is repeated below."""
    for (estimator,) in model.estimators_:
        tree, nodes = estimator.tree_, [0]
        for index in range(2**_DEPTH - 1):
            node = nodes[index]
            nodes += (
                [node, node] if tree.children_left[node] < 0 else [tree.children_left[node], tree.children_right[node]]
            )
        inner, leaves = nodes[: 2**_DEPTH - 1], nodes[2**_DEPTH - 1 :]
        values = model.learning_rate * tree.value[leaves, 0, 0] - threshold / _TREES
        yield {
            "features": np.maximum(tree.feature[inner], 0),
            "thresholds": cell(tree.threshold[inner], 6),
            "leaves": cell(values, 3),
        }


def _narrowed(x_range: Span, share: float) -> Span:
    low, high = special.logit(np.clip(x_range, 1e-6, 1 - 1e-4))
    return special.expit(low + share * (high - low)), special.expit(high - share * (high - low))


def _measured_gap(keys: Keys, x_range: Span, T_range: Span, mixes: Array | None) -> Gap | None:
    """The points lie on the edge of the gap: on both sides of it, or on one."""
    identities = [IDENTITIES[key] for key in keys]
    usual, predicted, has_water = (
        usual_gap(*identities),
        predicted_gap(*identities),
        any(i.count("[OH2]") for i in identities),
    )
    middle = special.expit(special.logit(usual).mean())
    if both_sides := (x_range[0] < middle < x_range[1] and x_range[1] - x_range[0] > 0.15):
        x_range = _narrowed(x_range, 0.03 if has_water else 0.1)
    else:
        x_range = (
            (x_range[1], usual[1])
            if x_range[1] < usual[1] and sum(x_range) / 2 < middle
            else (usual[0], max(x_range[0], middle))
        )
    if _splits_when_hot(keys, T_range, mixes):
        T_range = (max(T_range[0], 0.0 if mixes is None else mixes.max() + 1), T_range[1] + 30)
    elif mixes is not None:
        T_range = (0.0, min(T_range[1], mixes.min() - 1))
    else:
        reaches_top = both_sides and not has_water and T_range[1] > T_range[0] + 3 and not any(map(is_salt, keys))
        T_range = (
            0.0,
            T_range[1] + 1 if reaches_top else max(T_range[1] + 5, predicted.T_range[1] if predicted else 0.0),
        )
    return Gap(x_range, T_range, "measured") if x_range[0] < x_range[1] else None


def _charts() -> dict[Keys, float]:
    """By pair, the temperature above which it mixes."""
    found = {}
    for row in pd.read_csv(Path(__file__).with_name("recalled-miscibility.tsv"), sep="\t", comment="#").itertuples(
        index=False
    ):
        for names, usual in ((row[1], -273.15), (row[2], math.inf)):
            for name, _, t in (each.removesuffix(")").partition("(") for each in names.split("|")):
                first, second = sorted(known(Component(each).plain.identity) for each in (row[0], name))
                found[first, second] = float(t or usual) + 273.15
    return found


def _with_chart(keys: Keys, found: Gap | None, mixes_above: float) -> Gap | None:
    if not mixes_above:  # a gap that opens only in the heat, or in the cold, stays
        return found if found and found.how == "measured" and not found.T_range[0] < ROOM_T < found.T_range[1] else None
    found = found or Gap(usual_gap(*(IDENTITIES[key] for key in keys)), (0.0, 350.0), "")
    top = mixes_above if mixes_above < math.inf else max(found.T_range[1], 320.0)
    return Gap(found.x_range, (0.0, top), "measured" if found.how == "measured" else "as handbooks have it")


def _outside_data(keys: Keys, found: Gap | None) -> Gap | None:
    """Dilute solutions whose density was measured are one liquid."""
    row = bundled.find("bank-pairs-density", " + ".join(keys))
    if not found or not row or not row["gap"]:
        return found
    low, high = max(found.x_range[0], row.floats("gap")[0]), min(found.x_range[1], row.floats("gap")[1])
    return replace(found, x_range=(low, high)) if low < high else None


def fit_splits(folder: Path, measurements: Path, data: pd.DataFrame, checks: Settings) -> None:
    splits, mixtures = _measured_splits(measurements), _measured_mixtures(data)
    charts = _charts()
    mixtures = {keys: np.array([ROOM_T]) for keys, above in charts.items() if not above} | mixtures
    examples = _examples(splits, mixtures)
    taught = [
        (keys, np.array([283.0, min(303.0, above - 2)]), True)
        for keys, above in charts.items()
        if above > 290 and keys not in splits
    ]
    lots = {keys: lot for lot, keys in enumerate(sorted({keys for keys, *_ in examples}))}
    folds, odds = (
        np.random.default_rng(0).permutation(len(lots))[[lots[keys] for keys, *_ in examples]] % _FOLDS,
        np.zeros(len(examples)),
    )
    for fold in range(_FOLDS):
        model = _trained([each for each, own in zip(examples, folds, strict=True) if own != fold])
        for index in np.flatnonzero(folds == fold):
            keys, T, _ = examples[index]
            odds[index] = (
                np.inf
                if may_not_mix(*(IDENTITIES[key] for key in keys))
                else model.decision_function(_features(keys, [np.median(T)]))[0]
            )
    split, salty = np.array([each[2] for each in examples]), np.array([any(map(is_salt, each[0])) for each in examples])
    wide = split & np.array([np.ptp(splits[keys][0]) > _WIDE if keys in splits else False for keys, *_ in examples])
    threshold = float(np.quantile(odds[~split], 1 - _FALSE_ALARMS, method="lower"))
    for label, own in (("without a salt", ~salty), ("with a salt", salty)):
        figures = [
            (wide & own).sum(),
            100 * (odds[wide & own] <= threshold).mean(),
            (~split & own).sum(),
            100 * (odds[~split & own] > threshold).mean(),
        ]
        checks.set(f"pairs {label}, left out in five folds: wide gaps, % missed, measured mixtures, % flagged", figures)
    write(
        folder,
        "split-trees",
        "Boosted trees for bank/mixtures/miscibility.py.",
        _tree_rows(_trained(examples + taught), threshold),
    )
    partly = {tuple(row["pair"].split(" + ")) for row in bundled.rows("bank-pairs-density") if row["gap"]}
    rows: list[dict[str, object]] = []
    for first, second in sorted({*splits, *mixtures, *partly, *charts}):
        keys = first, second
        predicted = predicted_gap(*(IDENTITIES[key] for key in keys))
        found = (
            _measured_gap(keys, *splits[keys], mixtures.get(keys))
            if keys in splits
            else None
            if keys in mixtures
            else predicted
        )
        found = _with_chart(keys, found, charts[keys]) if keys in charts else found
        if (found := _outside_data(keys, found)) != predicted:
            row = {"gap": cell(found.x_range, 4), "range": np.round(found.T_range), "how": found.how} if found else {}
            rows.append({"pair": " + ".join(keys), "gap": "", "range": "", "how": "", **row})
    about = (
        "Where measurements overrule the trees: "
        "the first liquid's mole fractions and the kelvin between which a pair splits, if it does."
    )
    write(folder, "bank-splits", about, rows)
