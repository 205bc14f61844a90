"""`rhomu tables`, against least squares done here."""

import numpy as np
import pandas as pd
import pytest

import rhomu
from helpers import LAYOUTS, kelvin, table
from rhomu.cli import main

M = np.array([46.06844, 92.13842])  # ethanol and toluene, in g/mol


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    assert main(["tables", str(LAYOUTS / "25-five-isotherms.csv"), "--out", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("row", range(5))
@pytest.mark.parametrize(("name", "column"), [("excess-volume", "Density"), ("viscosity-deviation", "Viscosity")])
def test_redlich_kister_of_each_isotherm(out, name, column, row):
    given, found = (
        pd.read_csv(LAYOUTS / "25-five-isotherms.csv"),
        pd.read_csv(out / f"{name}-isotherms.csv").iloc[row].dropna(),
    )
    x, y = given["x1"].to_numpy(), given.filter(like=column).iloc[:, row].to_numpy()
    y = 1000 * (x * M[0] + (1 - x) * M[1]) / y if column == "Density" else y
    excess, x = (y - x * y[-1] - (1 - x) * y[0])[1:-1], x[1:-1]
    count = sum(label.startswith("A") for label in found.index)
    series, covariance = np.polyfit(2 * x - 1, excess / (x * (1 - x)), count - 1, w=x * (1 - x), cov=True)
    assert [found[f"A{k}"] for k in range(count)] == pytest.approx(series[::-1], abs=2e-4)
    assert [found[f"s(A{k})"] for k in range(count)] == pytest.approx(np.diag(covariance)[::-1] ** 0.5, rel=0.01)
    if column == "Density":
        volumes = pd.read_csv(out / "partial-volumes.csv").iloc[row]
        assert volumes["V1∞"] == pytest.approx(y[-1] + np.polyval(series, -1), abs=5e-3)


def test_the_saved_fits_load_and_the_figures_are_there(out):
    mixture = rhomu.Mixture({"ethanol": 0.5, "toluene": 0.5}, "mole")
    fit = rhomu.load(out / "jouyban-acree-viscosity.toml")
    assert mixture.viscosity("298.15 K", method=fit).m_as("cP") == pytest.approx(0.6623, rel=0.01)
    assert len(list(out.glob("*.png"))) == 4 and "\\end{document}" in (out / "tables.tex").read_text("utf-8")


def test_select_keeps_the_pure_ends():
    data = rhomu.read_measurements(LAYOUTS / "24-pure-ends.csv").select("toluene + heptane", "density")
    found = rhomu.fit("redlich-kister", data, terms=3)
    assert found.parameters["A0"].m_as("cm^3/mol") == pytest.approx(-0.5605, abs=2e-3)


def test_tait_finds_the_compression_of_a_table():
    found = rhomu.fit("tait", rhomu.read_measurements(LAYOUTS / "02b-pressure-in-headings.csv"))
    assert rhomu.Component("heptane").density("338.15 K", "30 MPa", found).magnitude == pytest.approx(676.62, rel=3e-4)


@pytest.mark.filterwarnings("ignore::rhomu.DataWarning")
def test_a_saved_fit_of_an_unknown_liquid_gives_centistokes(tmp_path, capsys):
    rows = "".join(f"brew,{T},{1200 - T},{np.exp(900 / (T - 150) - 3):.4f}\n" for T in range(290, 350, 10))
    path, saved = table(tmp_path, "liquid,T/K,ρ/kg m-3,η/mPa s\n" + rows), tmp_path / "brew.toml"
    assert main(["fit", "vogel", str(path), "--property", "viscosity", "--save", str(saved)]) == 0
    fit = rhomu.load(saved)
    found = fit.components[0].kinematic_viscosity(kelvin(300), method=fit)
    assert found.m_as("cSt") == pytest.approx(np.exp(3) / 0.9, rel=1e-3)
    assert main(["viscosity", "--method", str(saved), "-T", "300K", "--unit", "cSt"]) == 0
    assert "22.31" in capsys.readouterr().out
