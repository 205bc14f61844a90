"""Importing BioSTEAM patches thermo for the whole process, so this runs in an environment of its own."""

import pickle

import pytest

from documents import examples, run_example
from rhomu import Component, Mixture, RhomuError

thermosteam = pytest.importorskip("thermosteam", reason="BioSTEAM is tested in its own environment")
import rhomu_biosteam  # noqa: E402


def expected(fractions, T):
    liquid = Mixture(fractions, "mass")
    return pytest.approx(liquid.density(T).magnitude, rel=5e-4), pytest.approx(liquid.viscosity(T).magnitude, rel=5e-3)


@pytest.fixture
def thermo():
    solid = thermosteam.Chemical("glucose", phase="s")
    solid.default()
    thermosteam.settings.set_thermo(
        ["water", "glycerol", thermosteam.Chemical("triolein", phase="l"), solid], cache=False
    )
    return thermosteam.settings.get_thermo()


def test_existing_streams_get_rhomus_values(thermo):
    syrup = thermosteam.Stream(None, water=1, glycerol=1, units="kg/hr", T=293.15)
    oil = thermosteam.Stream(None, triolein=1, T=313.15)
    assert syrup.mu > 0.1 and oil.mu < 1e-3 and oil.vol.sum() > 0
    rhomu_biosteam.attach()
    assert (syrup.rho, syrup.mu) == expected({"water": 0.5, "glycerol": 0.5}, "20 °C")
    assert (oil.rho, oil.mu) == expected({"triolein": 1}, "40 °C")
    assert oil.vol.sum() == pytest.approx(oil.F_mass / oil.rho)


def test_subset_and_pickle(thermo):
    rhomu_biosteam.attach(thermo)
    for other in (thermo.subset(["glycerol", "water"]), pickle.loads(pickle.dumps(thermo))):
        syrup = thermosteam.Stream(None, water=1, glycerol=1, units="kg/hr", T=293.15, thermo=other)
        assert (syrup.rho, syrup.mu) == expected({"water": 0.5, "glycerol": 0.5}, "20 °C")


def test_gases_and_solids_stay_biosteams(thermo):
    steam, sugar = (
        thermosteam.Stream(None, water=1, glycerol=0.1, phase="g", T=500),
        thermosteam.Stream(None, glucose=1),
    )
    before = steam.rho, steam.mu, sugar.F_vol
    rhomu_biosteam.attach(thermo)
    assert (steam.rho, steam.mu, sugar.F_vol) == before
    syrup, slurry = (thermosteam.Stream(None, water=1, glycerol=1, glucose=amount) for amount in (0, 1))
    assert slurry.F_vol == pytest.approx(syrup.F_vol + sugar.F_vol)


def test_one_chemical_and_a_named_method():
    acid = thermosteam.Chemical("oleic acid")
    rhomu_biosteam.attach(acid, density="linear")
    assert acid.rho("l", 333.15, 101325) == pytest.approx(
        Component("oleic acid").density("60 °C", method="linear").magnitude, rel=1e-4
    )
    with pytest.raises(RhomuError, match="Cannot attach"):
        rhomu_biosteam.attach("oleic acid")


def test_the_manuals_example(tmp_path):
    pytest.importorskip("biosteam")
    (example,) = [each for each in examples() if each.needs_biosteam]
    run_example(example, tmp_path)
