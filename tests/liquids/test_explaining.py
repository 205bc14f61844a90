"""An explanation holds what is needed to check the value."""

import math
import re

import pytest

import rhomu
from helpers import beyond_range
from rhomu import Component, Mixture, Q
from rhomu.cli import main


def test_the_value_follows_from_the_equation_and_coefficients_that_it_prints():
    """Recomputed here, from the text alone."""
    liquid = Component("cyclohexanone")
    text = str(liquid.explain("density", "80 °C"))
    assert "ln ρ = c0 + 0.0035 c1 (Tc - T0) [(1 - t)^(2/7) - 1] + c2 t² + c3 t³" in text
    Tc, c0, c1, c2, c3 = map(float, re.findall(r"\b(?:Tc|c\d) = (-?[\d.e-]+)", text))
    t = (353.15 - 298.15) / (Tc - 298.15)
    by_hand = math.exp(c0 + 0.0035 * c1 * (Tc - 298.15) * ((1 - t) ** (2 / 7) - 1) + c2 * t**2 + c3 * t**3)
    assert by_hand == pytest.approx(liquid.density("80 °C").magnitude, rel=1e-9)
    assert "doi:10." in text


@beyond_range
def test_the_parts_of_the_uncertainty_add_up_in_quadrature():
    lines = Component("oleic acid").explain("density", "260 °C", "50 MPa").sections["Standard uncertainty"]
    total, *parts = (float(line.split()[0]) for line in lines)
    assert len(parts) >= 3
    assert math.hypot(*parts) == pytest.approx(total, rel=0.05)  # each has two digits


def test_it_says_why_a_method_was_passed_over_and_what_that_gives():
    pentane = Component("nC5")
    sections = pentane.explain("viscosity", "25 °C").sections
    assert "'nC5' was taken as pentane" in sections["Name"][0]
    assert sections["Method"][0].startswith("bank")
    assert sections["Method"][1].startswith("Not reference: it lies about")
    assert sections["Other methods"][0] == str(Component("pentane").estimate("viscosity", "25 °C", method="reference"))
    assert pentane.explain("viscosity", "25 °C", method="groups").sections["Method"] == ["groups, since you named it."]


@beyond_range
@pytest.mark.filterwarnings("ignore::rhomu.PhaseWarning")
@pytest.mark.parametrize("kind", ["density", "viscosity", "molar_volume", "kinematic_viscosity"])
@pytest.mark.parametrize(
    "liquid",
    [
        Component("water"),
        Component("B20"),
        Component("diesel"),
        Component("soybean oil").anchored("25 °C", density="917 kg/m3"),
        Component("2,3-dimethylnonane"),
        Mixture({"water": [0.2, 0.7], "ethanol": [0.8, 0.3]}, "mass"),
        Mixture({"B20": 0.5, "toluene": 0.3, "diesel": 0.2}, "mass"),
        Mixture({"toluene": 0.98, Component.custom("resin", M="400 g/mol"): 0.02}, "mass"),
        Mixture({"water": 0.8, "methanol": 0.15, "CaCl2": 0.05}, "mass"),
    ],
    ids=lambda liquid: liquid.name,
)
def test_it_takes_what_estimate_takes(liquid, kind):
    for T, P in (("30 °C", None), (Q([20, 40], "degC"), "5 bar")):
        figures, _, _ = str(liquid.estimate(kind, T, P)).partition(" (method")
        assert figures in liquid.explain(kind, T, P).headline


def test_a_printed_estimate_says_what_a_name_was_taken_as():
    assert "'PG' was taken as propylene glycol" in str(rhomu.solution("PG", "30 wt%").estimate("density", "20 °C"))
    assert "taken as" not in str(Component("propylene glycol").estimate("density", "20 °C"))


def test_the_command(tmp_path, capsys):
    assert main(["explain", "viscosity", "pentane", "-T", "25degC", "--plot", str(tmp_path / "methods.svg")]) == 0
    assert capsys.readouterr().out.strip() == str(Component("pentane").explain("viscosity", "25 °C"))
    assert "by reference" in (tmp_path / "methods.svg").read_text("utf-8")
