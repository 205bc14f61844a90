"""Synthetic data come from known parameters, which a fit must find again."""

import pickle

import numpy as np
import pandas as pd
import pytest

import rhomu
from helpers import ROOT, SAMPLES, beyond_range, kelvin
from rhomu import Component, DataWarning, Mixture, NotApplicable, Q, RangeWarning, RhomuError
from rhomu.core.units import KINDS

T = np.linspace(285, 365, 17)
PURE = {
    "linear": {"c": "1050 kg/m3", "m": "-0.9 kg/m3/K"},
    "rackett": {"Z_RA": 0.245},
    "hbt": {"V_star": "1200 cm3/mol", "omega_SRK": 0.8},
    "vogel": {"A": -2.5, "B": "650 K", "C": "160 K"},
    "krone": {"beta": "0.025 cP/K", "E": "30 kJ/mol"},
    "doolittle": {"A": "0.1 cP", "B": 0.6, "V0": "258 cm3/mol"},
    "hildebrand": {"B": "4 1/cP", "V0": "283 cm3/mol"},
    "macedo-litovitz": {"C": "0.005 cP/K", "E": "10 kJ/mol", "gamma": 0.05, "V0": "283 cm3/mol"},
}
MIXED = [
    ("rodriguez-galan", {"a": "23.7 g/mol", "b": "9.7e-4 1/K", "c": -0.394}),
    ("rackett", {"Z_RA_1": 0.245, "Z_RA_2": 0.258}),
    ("redlich-kister", {"A0": "1 cm3/mol", "A1": "-0.4 cm3/mol", "A2": "0.2 cm3/mol", "dA0": "0.01 cm3/mol/K"}),
    ("redlich-kister", {"A0": -0.6, "A1": 0.3, "A2": 0.1}),
    ("grunberg-nissan", {"G": -0.6, "dG": "0.004 1/K"}),
    ("mcallister", {"nu12": "4 cSt", "nu21": "3 cSt", "T_ref": "310 K"}),
]


def synthetic(method, x=None, T=T, noise=0.0, seed=0, name="tributyrin", **columns):
    property = getattr(method, "property", "") or method.properties[0]
    liquid = Component(name) if x is None else Mixture({name: x, "1-butanol": 1 - x}, "mole")
    values = liquid.correlation(property, method).evaluate(T)[0] * (
        1 + np.random.default_rng(seed).normal(0, noise, len(T))
    )
    frame = {"T [K]": T, f"{property} [{KINDS[property].si}]": values, **columns} | ({} if x is None else {"x1": x})
    return rhomu.read_measurements(pd.DataFrame(frame), liquid=liquid.name)


def grid():
    x, T = np.meshgrid(np.linspace(0.1, 0.9, 9), [290.0, 300.0, 310.0, 320.0, 330.0])
    return {"x": x.ravel(), "T": T.ravel()}


@pytest.mark.parametrize(
    ("name", "truth", "where"), [*((*each, {}) for each in PURE.items()), *((*each, grid()) for each in MIXED)]
)
def test_known_parameters_come_back(name, truth, where):
    method = rhomu.method(name, **truth)
    result = rhomu.fit(name, synthetic(method, **where))
    for parameter, value in method.values:
        assert result.parameters[parameter].magnitude == pytest.approx(value, rel=2e-3)
    assert result.aad < 1e-3


@pytest.mark.filterwarnings("ignore::rhomu.DataWarning")
@pytest.mark.parametrize(
    ("name", "truth", "where", "noise"),
    [
        ("linear", PURE["linear"], {}, 1e-3),
        ("vogel", PURE["vogel"], {}, 0.01),
        ("doolittle", PURE["doolittle"], {}, 0.01),
        (*MIXED[4], grid(), 0.01),
    ],
)
def test_intervals_cover_the_truth(name, truth, where, noise):
    """Of 150 trials at 95 %, fewer than 134 or all 150 are each rarer than one in 500."""
    method, covered = rhomu.method(name, **truth), []
    for seed in range(150):
        intervals = rhomu.fit(name, synthetic(method, noise=noise, seed=seed, **where)).si_intervals
        covered.append(
            [intervals[parameter][0] < value < intervals[parameter][1] for parameter, value in method.values]
        )
    assert np.all((np.sum(covered, axis=0) >= 134) & (np.sum(covered, axis=0) < 150))


def test_line_and_its_interval_against_scipy():
    from scipy import stats

    data = rhomu.read_measurements(SAMPLES / "clean.csv")
    t, y = data.systems[0].T - 273.15, data.systems[0].value
    expected, result = stats.linregress(t, y), rhomu.fit("linear", data, objective="paper")
    half = stats.t.ppf(0.975, 5) * expected.stderr
    assert [end.m_as("kg/m^3/K") for end in result.intervals["m"]] == pytest.approx(
        [expected.slope - half, expected.slope + half]
    )
    left_out = [np.polyval(np.polyfit(np.delete(t, i), np.delete(y, i), 1), t[i]) for i in range(7)]
    assert result.cross_validated_aad == pytest.approx(100 * np.mean(np.abs(left_out / y - 1)), rel=1e-4)


def test_the_papers_objective_is_minimised():
    data = synthetic(rhomu.method("vogel", **PURE["vogel"]), noise=0.02)

    def objective(name):
        calculated = (
            Component("tributyrin").viscosity(kelvin(T), method=rhomu.fit("krone", data, objective=name)).magnitude
        )
        return np.sum((calculated - data.systems[0].value) ** 2 / data.systems[0].value)

    assert objective("paper") < min(objective("relative"), objective("absolute"))


def test_weights():
    frame = pd.DataFrame(
        {"T [degC]": [20, 40, 60, 80], "density [kg/m3]": [900, 890, 880, 800], "u": [0.1, 0.1, 0.1, 1e3]}
    )
    result = rhomu.fit("linear", rhomu.read_measurements(frame, liquid="olive oil"))
    assert result.parameters["m"].magnitude == pytest.approx(-0.5, abs=1e-4)


def test_fixed_and_free():
    data = synthetic(rhomu.method("vogel", **PURE["vogel"]))
    result = rhomu.fit("vogel", data, fixed={"C": "160 K"})
    assert set(result.intervals) == {"A", "B"} and result.parameters["B"].m_as("K") == pytest.approx(650)
    shifted = synthetic(rhomu.method("krone", **PURE["krone"], T0="200 K"))
    assert rhomu.fit("krone", shifted, free=["T0"]).parameters["T0"].m_as("K") == pytest.approx(200, rel=1e-3)
    with pytest.raises(RhomuError, match="no parameter 'D'"):
        rhomu.fit("vogel", data, fixed={"D": 1})


def test_too_little_is_said():
    vogel = rhomu.method("vogel", **PURE["vogel"])
    with pytest.raises(RhomuError, match="too few points"):
        rhomu.fit("vogel", synthetic(vogel, T=T[:3]))
    with pytest.warns(DataWarning, match="do not determine"):
        result = rhomu.fit("vogel", synthetic(vogel, T=np.full(6, 300.0), noise=0.01))
    assert set(result.undetermined) == {"A", "B", "C"}
    with pytest.raises(RhomuError, match="select"):
        rhomu.fit("linear", rhomu.dataset("noureddini-oils"))
    with pytest.raises(RhomuError, match="no parameters"):
        rhomu.fit("ideal", rhomu.dataset("noureddini-oils"))


def test_a_row_for_each_composition_gives_the_papers_table():
    x, T = (a.ravel() for a in np.meshgrid([0.0, 0.4, 1.0], [283.0, 293.0, 303.0, 313.0]))
    result = rhomu.fit("krone", synthetic(rhomu.method("krone"), x=x, T=T, name="triacetin"))
    assert result.parameters["E@0.4000"].m_as("kJ/mol") == pytest.approx(27.9)
    backwards = Mixture({"1-butanol": 0.6, "triacetin": 0.4}, "mole")
    assert backwards.viscosity("303 K", method=result.method).m_as("cP") == pytest.approx(10.59e-3 * 303)


def test_a_fit_knows_its_liquids_order_and_range():
    result = rhomu.fit("redlich-kister", rhomu.read_measurements(SAMPLES / "journal-mixture.csv"), terms=2)
    for fractions in ({"tributyrin": 0.2, "1-butanol": 0.8}, {"1-butanol": 0.8, "tributyrin": 0.2}):
        assert Mixture(fractions, "mole").viscosity("303 K", method=result).m_as("cP") == pytest.approx(2.648, rel=0.02)
    with pytest.warns(RangeWarning):
        Mixture(fractions, "mole").viscosity("320 K", method=result)
    with pytest.raises(NotApplicable, match="fitted to"):
        Mixture({"water": 0.5, "ethanol": 0.5}, "mole").viscosity("303 K", method=result)


def test_points_under_pressure_come_back():
    P = np.tile([0.1, 20.0, 40.0], 3)
    T = np.repeat([300.0, 320.0, 340.0], 3)
    density = Component("heptane").density(kelvin(T), Q(P, "MPa")).magnitude
    data = rhomu.read_measurements(pd.DataFrame({"T/K": T, "P/MPa": P, "rho [kg/m3]": density}), liquid="heptane")
    fitted = Component("heptane").density(kelvin(T), Q(P, "MPa"), rhomu.fit("linear", data))
    assert fitted.magnitude == pytest.approx(density, rel=3e-3)


@beyond_range
@pytest.mark.parametrize(
    ("name", "truth", "where"), [*((*each, {}) for each in PURE.items()), *((*each, grid()) for each in MIXED)]
)
@pytest.mark.filterwarnings("ignore::rhomu.DataWarning")
def test_saved_fit_is_the_same_fit(tmp_path, name, truth, where):
    result = rhomu.fit(name, synthetic(rhomu.method(name, **truth), noise=1e-4, **where))
    result.save(tmp_path / "fit.toml")
    assert rhomu.load(tmp_path / "fit.toml") == result == pickle.loads(pickle.dumps(result))


def test_unknown_liquid_and_profile_oil_survive_saving(tmp_path):
    frame = pd.DataFrame({"T/K": T, "viscosity/cP": np.exp(-2 + 700 / (T - 170))})
    for liquid in (Component.custom('my "oil"\\'), rhomu.oil(SAMPLES / "profile.csv")):
        with pytest.warns(DataWarning) if not liquid.identity.parts else np.errstate():
            rhomu.fit("vogel", rhomu.read_measurements(frame, liquid=liquid)).save(tmp_path / "fit.toml")
        loaded = rhomu.load(tmp_path / "fit.toml")
        assert liquid.viscosity("310 K", method=loaded).m_as("cP") == pytest.approx(np.exp(3))


def test_files_of_format_1_still_open():
    """They were fitted to the samples, whose points they must go on describing."""
    oil = rhomu.load(ROOT / "tests/saved/format-1-linear.toml")
    assert Component("soybean oil").density("60 °C", method=oil).magnitude == pytest.approx(893.9, rel=1e-3)
    pair = rhomu.load(ROOT / "tests/saved/format-1-mcallister.toml")
    assert Mixture({"1-butanol": 0.5, "tributyrin": 0.5}, "mole").viscosity("303 K", method=pair).m_as(
        "cP"
    ) == pytest.approx(3.984, rel=0.02)


def test_damaged_and_newer_files(tmp_path):
    text = (ROOT / "tests/saved/format-1-linear.toml").read_text("utf-8")
    for damaged, words in ((text.replace("version = 1", "version = 2"), "upgrade"), (text[:300], "not a usable fit")):
        (tmp_path / "fit.toml").write_text(damaged, "utf-8")
        with pytest.raises(RhomuError, match=words):
            rhomu.load(tmp_path / "fit.toml")


def test_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    (target := tmp_path / "fit.toml").write_text("precious")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(RhomuError, match="No space"):
        rhomu.fit("linear", rhomu.read_measurements(SAMPLES / "clean.csv")).save(target)
    assert target.read_text() == "precious" and list(tmp_path.iterdir()) == [target]
