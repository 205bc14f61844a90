"""Speed beside the peers, as ratios within one run: python tests/benchmarks/speed.py"""

import subprocess
import sys
import time

import chemicals.units
import chemicals.vectorized
import numpy as np
import thermo

import rhomu_thermo
from rhomu import Component, Mixture, Q
from rhomu.text import formats


def ratio(ours, theirs, calls=1, rounds=9):
    """The best time of each. They take turns, so that a busy machine slows both."""
    best = [np.inf, np.inf]
    for _ in range(rounds + 1):
        for index, work in enumerate((ours, theirs)):
            start = time.perf_counter()
            for _ in range(calls):
                work()
            best[index] = min(best[index], (time.perf_counter() - start) / calls)
    return best


def arrays():
    acid = Component("palmitic acid").with_constants("noureddini")
    T = np.linspace(340, 450, 10**6)
    quantity, (Tc, Pc, Z, M) = Q(T, "K"), (acid.constant(name).si for name in ("Tc", "Pc", "Z_RA", "M"))

    def ours():
        return acid.density(quantity, method="rackett")

    def bare():
        return M / (8.314462618 * Tc / Pc * Z ** (1 + (1 - T / Tc) ** (2 / 7)))

    yield "Rackett density of 10^6 temperatures, with units", "bare numpy", 1.3, ratio(ours, bare)
    yield (
        "the same",
        "chemicals.vectorized",
        0.05,
        ratio(ours, lambda: chemicals.vectorized.Rackett(T, Tc, Pc, Z), rounds=2),
    )


def scalars():
    acid, u = Component("palmitic acid"), chemicals.units.u
    T, constants = Q(80, "degC"), (799.89 * u.K, 14.08 * u.bar, 0.22641)
    their_T = u.Quantity(80, "degC")
    times = ratio(lambda: acid.density(T), lambda: chemicals.units.Rackett(their_T, *constants), 2000)
    yield 'one density(Q(80, "degC"))', "chemicals.units.Rackett", 0.25, times
    ours, theirs = acid.correlation("density").si, thermo.Chemical("palmitic acid").VolumeLiquid.T_dependent_property
    yield (
        "one .si(T)",
        "thermo's T_dependent_property",
        1.0,
        ratio(lambda: ours(353.15), lambda: theirs(353.15), 50_000),
    )


def ternary():
    names, random = ["water", "ethanol", "glycerol"], np.random.default_rng(0)
    x, T = random.dirichlet([1, 1, 1], 10**5), random.uniform(295, 330, 10**5)
    model = thermo.ChemicalConstantsPackage.from_IDs(names)[1].VolumeLiquidMixture
    for pure in model.VolumeLiquids:  # CoolProp would make thermo ten times slower
        pure.method_P = "COSTALD_COMPRESSED"
    states, columns = list(zip(T.tolist(), x.tolist(), strict=True)), dict(zip(names, x.T.copy(), strict=True))
    times = ratio(
        lambda: Mixture(columns, "mole").density(Q(T, "K")),
        lambda: [model(t, 101325.0, zs) for t, zs in states],
        rounds=4,
    )
    yield "10^5 states of a ternary", "a loop over thermo's mixture", 0.03, times


def flashes():
    def flasher():
        constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(["tributyrin", "1-butanol"])
        for pure in (*correlations.VolumeLiquids, *correlations.ViscosityLiquids):
            pure.method_P = pure.method_P if pure.method_P != "COOLPROP" else "NEGLECT_P"
        gases = correlations.HeatCapacityGases
        liquid = thermo.GibbsExcessLiquid(correlations.VaporPressures, correlations.VolumeLiquids, gases)
        return thermo.FlashVL(constants, correlations, gas=thermo.IdealGas(gases), liquid=liquid)

    def flash(system):
        state = system.flash(T=303.0, P=101325.0, zs=[0.3, 0.7])
        return state.rho_mass(), state.mu()

    attached, plain = flasher(), flasher()
    rhomu_thermo.attach(attached)
    yield (
        "a TP flash with density and viscosity",
        "the same, not attached",
        1.1,
        ratio(lambda: flash(attached), lambda: flash(plain), 300),
    )


def processes():
    def process(*arguments):
        return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    theirs = "import sys; sys.modules['CoolProp'] = None; import thermo; print(thermo.Chemical('palmitic acid').rhol)"
    times = ratio(process("-m", "rhomu", "density", "palmitic acid", "-T", "80degC"), process("-c", theirs), rounds=5)
    yield "the density command, whole process", "a thermo process without CoolProp", 0.7, times


if __name__ == "__main__":
    rows = [
        {
            "work": work,
            "against": peer,
            "at most": limit,
            "ratio": float(f"{ours / theirs:.3g}"),
            "ours": f"{ours:.2g} s",
        }
        for group in (arrays, scalars, ternary, flashes, processes)
        for work, peer, limit, (ours, theirs) in group()
    ]
    print(formats.render(rows, "markdown"), end="")
