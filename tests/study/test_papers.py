"""The five papers. Expected values are printed in them, or were recomputed independently from their tables."""

import chemicals
import numpy as np
import pytest

import rhomu
from helpers import aad, beyond_range, kelvin
from rhomu import Component, Mixture, NotApplicable, Q, RangeWarning, RhomuError
from rhomu.bank.corresponding_states import general_compression
from rhomu.cli import main
from rhomu.equations import viscosity
from rhomu.methods.constants import lydersen
from rhomu.properties import VISCOSITY
from rhomu.study import reproduction

MEASURED = [*rhomu.dataset("noureddini-oils").systems, *rhomu.dataset("noureddini-acids").systems]


def test_reproduce_explains_every_difference(capsys):
    assert main(["reproduce"]) == 0
    assert "0 are unexplained" in capsys.readouterr().out
    rows = reproduction.reproduce()
    assert {row["table"] for row in rows} == {"5", "6", "7", "II", "III", "IV", "2", "2 and 1", "3 and 1"}
    assert all(row["status"] == "ok" for row in rows if row["paper"] == "noureddini")
    assert all(row["cause"] for row in rows if row["status"] != "ok")


def test_reproduce_fails_on_a_new_difference(monkeypatch, capsys):
    monkeypatch.setattr(lydersen.critical, "lydersen_Tc", lambda Tb, total, constant: Tb / (0.576 + total - total**2))
    assert main(["reproduce", "cedeno"]) == 1
    assert "MISMATCH" in capsys.readouterr().out


@pytest.mark.parametrize("system", MEASURED, ids=lambda system: system.name)
def test_default_fits_its_own_input_noureddinis_measurements(system):
    assert aad(system.liquid.density(kelvin(system.T)).magnitude, system.value) < 0.15
    assert aad(system.liquid.density(kelvin(system.T), method="linear").magnitude, system.value) < 0.1


def test_true_molar_mass_beside_the_printed_one():
    assert Component("oleic acid").molar_mass.magnitude == pytest.approx(282.46, abs=0.01)
    assert Component("oleic acid").with_constants("noureddini").molar_mass.magnitude == pytest.approx(284.48)


def test_worked_examples_of_the_group_tables():
    butanol = Component("2-butanol").with_constants(Tb="372.7 K")
    assert butanol.critical_temperature("lydersen").m_as("K") == pytest.approx(534.5, abs=0.05)
    assert butanol.critical_pressure("riedel").m_as("MPa") == pytest.approx(4.506, abs=0.001)
    octane = Component("2,2,4-trimethylpentane").with_constants(Tb="372.39 K")
    assert octane.critical_temperature("ambrose").m_as("K") == pytest.approx(543.0, abs=0.05)
    assert octane.critical_pressure("ambrose").m_as("bar") == pytest.approx(25.63, abs=0.01)
    assert octane.critical_volume("ambrose").m_as("cm^3/mol") == pytest.approx(455.8, abs=0.05)


@pytest.mark.parametrize("name", ["acetone", "toluene", "ethyl acetate", "cyclohexanol", "oleic acid", "aniline"])
def test_joback_against_thermos_own(name):
    from thermo.group_contribution.joback import Joback

    liquid = Component(name)
    theirs = Joback(liquid.smiles)
    assert liquid.constant("Tc", "joback").si == pytest.approx(Joback.Tc(theirs.counts, liquid.constant("Tb").si))
    assert liquid.constant("Pc", "joback").si == pytest.approx(Joback.Pc(theirs.counts, theirs.atom_count))


@pytest.mark.parametrize(
    ("name", "method", "why"),
    [
        ("triolein", "joback", "too large"),
        ("triolein", "lydersen", "too large"),
        ("chloroform", "fedors", r"no group .* \(Cl\)"),
        ("methyl oleate", "fisher", "fatty acids"),
    ],
)
def test_estimators_refuse_with_a_reason(name, method, why):
    with pytest.raises(NotApplicable, match=why):
        Component(name).critical_temperature(method)


def test_forman_thodos():
    for name, printed in (("palmitic acid", 779.05), ("stearic acid", 795.65)):
        found = Component(name).constant("Tc", "forman-thodos")
        assert found.si == pytest.approx(printed, rel=0.03)
        assert "rhomu's fit" in found.source
    # By hand: 8 × 10/(27 × 4e-4 × 8.3145) and 10/(27 × 1.6e-7).
    given = rhomu.method("forman-thodos", a=Q(10, "Pa*m^6/mol^2"), b="400 cm3/mol")
    assert Component("hexane").critical_temperature(given).m_as("K") == pytest.approx(890.91, abs=0.01)
    assert Component("hexane").critical_pressure(given).m_as("bar") == pytest.approx(23.148, abs=0.001)


def test_cedenos_base_case():
    acid = Component("palmitic acid").with_constants(Tb="352.03 °C", Tc="785.95 K", Pc="14.68 bar")
    assert acid.constant("Z_RA", "from-omega").si == pytest.approx(0.20852, abs=2e-5)
    one = rhomu.method("reference-density", T="82.2 °C", density="0.8414 g/mL")
    through = acid.with_constants(Z_RA=acid.constant("Z_RA", one).value)
    assert through.density("82.2 °C").m_as("g/mL") == pytest.approx(0.8414)


def test_rackett_study_finds_what_the_paper_found():
    """The route through ω is 20 % and more too dense; Halvorsen's set is within 0.4 %."""
    study = rhomu.rackett_study("palmitic acid")
    rows = study.to_pandas()
    assert rows["AAD [%]"].is_monotonic_increasing
    base = rows[(rows["Tb from"] == "Prieto") & (rows["Tc from"] == "ambrose") & (rows["Pc from"] == "ambrose")]
    assert base.set_index("Z_RA from").loc["omega", "bias [%]"] == pytest.approx(23.1, abs=1)
    assert rows.set_index("Z_RA from").loc["the set halvorsen", "AAD [%]"] < 0.4
    assert study.plot().axes
    with pytest.raises(RhomuError, match="no densities"):
        rhomu.rackett_study("hexane")


def test_estimators_are_ranked_on_measured_constants():
    overall = rhomu.compare(rhomu.dataset("critical-constants").select(property="Tc")).to_pandas(overall=True)
    errors = overall.set_index("method")["AAD [%]"]
    # The group tables are quoted as good to 1 to 4 %.
    assert errors[["lydersen", "ambrose", "joback", "fedors", "forman-thodos"]].max() < 4
    assert "default" not in errors


@pytest.mark.parametrize(
    ("fractions", "rackett", "hbt"),
    [
        ({"water": 0.5, "ethylene glycol": 0.5}, 35.315, 33.817),
        ({"water": 0.4, "1,4-dioxane": 0.3, "ethylene glycol": 0.3}, 46.551, 44.759),
    ],
)
def test_iulians_mixtures(fractions, rackett, hbt):
    mixture = Mixture(fractions, "mole").with_constants("iulian")
    for method, expected in (("rackett", rackett), ("hbt", hbt)):
        assert mixture.molar_volume("298.15 K", method=method).m_as("cm^3/mol") == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(("name", "measured"), [("water", 997.05), ("ethylene glycol", 1110)])
@pytest.mark.parametrize("method", ["hbt", "rackett"])
def test_bad_tabulated_parameters_do_not_get_through(name, measured, method):
    assert Component(name).density("25 °C", method=method).magnitude == pytest.approx(measured, rel=0.005)


def test_pressure_against_the_functions_of_chemicals():
    hexane, T, P = Component("hexane"), 298.15, 2e7
    Tc, Pc, omega, omega_SRK = (hexane.constant(name).si for name in ("Tc", "Pc", "omega", "omega_SRK"))
    hbt, lucas = hexane.correlation("density", "hbt"), general_compression([hexane], VISCOSITY)
    assert hbt.si(T) / hbt.si(T, P) == pytest.approx(chemicals.COSTALD_compressed(T, P, 101325, Tc, Pc, omega_SRK, 1.0))
    assert lucas.factor(T, P) == pytest.approx(chemicals.Lucas(T, P, Tc, Pc, omega, 101325, 1.0))


def test_waters_compression_against_iapws():
    for P in (1e7, 1e8):
        assert Component("water").density("25 °C", Q(P, "Pa")).magnitude == pytest.approx(
            chemicals.iapws95_rho(298.15, P), rel=3e-3
        )


def test_pressure_is_never_ignored_silently():
    unknown, vogel = Component.custom("resin"), rhomu.method("vogel", A=-2.5, B="700 K", C="140 K")
    with pytest.raises(RhomuError, match="pressure"):
        unknown.viscosity("40 °C", "50 MPa", vogel)
    with pytest.warns(RangeWarning, match="pressure is left out"):
        unknown.viscosity("40 °C", "5 bar", vogel)


def test_rodriguez_galan_density_by_hand():
    mixture = Mixture({"1-butanol": 0.7, "tributyrin": 0.3}, "mole")
    expected = np.exp(-(23.7 / (0.3 * 302.37 + 0.7 * 74.123) + 9.7e-4 * 303 - 0.394))
    assert mixture.density("303 K", method="rodriguez-galan").m_as("g/mL") == pytest.approx(expected, rel=1e-5)


def test_rodriguez_galan_for_another_pair_meets_its_pure_ends():
    ends = Mixture({"tricaprylin": np.array([1.0, 0.0]), "ethanol": np.array([0.0, 1.0])}, "mole")
    pure = [Component(name).density("296 K").magnitude for name in ("tricaprylin", "ethanol")]
    assert ends.density("296 K", method="rodriguez-galan").magnitude == pytest.approx(pure, rel=1e-3)


def test_krone_at_and_between_the_rows():
    """Table 1, triacetin + butanol: 1000 β* is 10.59 at x = 0.4 and 12.71 at 0.5; E is 27.9 kJ/mol at 0.4."""

    def at(x, T="303 K"):
        return Mixture({"1-butanol": 1 - x, "triacetin": x}, "mole").viscosity(T, method="krone").m_as("cP")

    assert at(0.4) == pytest.approx(10.59e-3 * 303)
    assert at(0.45) == pytest.approx(1e-3 * 303 * (10.59 * 12.71) ** 0.5)
    assert at(0.4, "283 K") == pytest.approx(10.59e-3 * 283 * np.exp(27900 / 8.31446 * (1 / 283 - 1 / 303)), rel=1e-5)
    assert Component("triacetin").viscosity("303 K", method="krone").m_as("cP") == pytest.approx(42.68e-3 * 303)


@pytest.mark.parametrize("name", ["triacetin", "tributyrin", "tricaprylin", "ethanol", "1-butanol", "1-hexanol"])
@pytest.mark.parametrize("method", ["doolittle", "macedo-litovitz", "hildebrand"])
def test_the_six_pure_liquids_agree_with_krone(name, method):
    liquid, T = Component(name), kelvin([293, 303, 313])
    assert aad(liquid.viscosity(T, method=method).magnitude, liquid.viscosity(T, method="krone").magnitude) < 20


def test_recovered_parameters_are_marked():
    for method in ("macedo-litovitz", "hildebrand", "doolittle"):
        assert "recovered" in Component("tributyrin").estimate("viscosity", "303 K", method=method).source


@beyond_range
def test_own_parameters_for_any_liquid():
    hexane = Component("hexane")
    krone = rhomu.method("krone", beta="0.001 cP/K", E="8 kJ/mol", T0="50 K")
    assert hexane.viscosity("303 K", method=krone).m_as("cP") == pytest.approx(0.253)
    V = hexane.molar_volume("300 K").m_as("cm^3/mol")
    doolittle = rhomu.method("doolittle", A="0.05 cP", B=0.6, V0="100 cm3/mol")
    assert hexane.viscosity("300 K", method=doolittle).m_as("cP") == pytest.approx(0.05 * np.exp(60 / (V - 100)))
    with pytest.raises(RhomuError, match="no liquid"):
        hexane.viscosity("300 K", method=rhomu.method("hildebrand", B="10 1/cP", V0="140 cm3/mol"))
    with pytest.raises(RhomuError, match="missing"):
        hexane.viscosity("300 K", method=rhomu.method("krone", E="8 kJ/mol"))


def test_mcallister_of_equal_liquids_is_their_viscosity():
    assert viscosity.mcallister(0.3, (2.0, 2.0), (1.0, 1.0), 2.0, 2.0) == pytest.approx(2.0)
    # With only the masses unequal, ν M is the geometric mean of the masses of the triplets.
    expected = (1 * (4 / 3) ** 3 * (5 / 3) ** 3 * 2) ** (1 / 8) / 1.5
    assert viscosity.mcallister(0.5, (1.0, 1.0), (1.0, 2.0), 1.0, 1.0) == pytest.approx(expected)
