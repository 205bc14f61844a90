"""How time and memory grow with size, each size in a process of its own: python tests/benchmarks/scaling.py"""

import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import rhomu
from rhomu import Mixture
from rhomu.text import formats


def table(rows, folder, mixture):
    random, path = np.random.default_rng(0), Path(folder) / f"{rows}.csv"
    T, x = random.uniform(295, 330, rows), random.uniform(0, 1, rows)
    heading, line = ("x(water),x(ethanol)", "{x:.4f},{y:.4f}") if mixture else ("liquid", "oleic acid")
    lines = (
        f"{line.format(x=a, y=1 - a)},{t:.3f},{1090 - 0.67 * t + mixture * (200 * a * a - 90):.2f}\n"
        for t, a in zip(T, x, strict=True)
    )
    path.write_text(f"{heading},T/K,density [kg/m3]\n" + "".join(lines))
    return path


def read(rows, folder):
    path = table(rows, folder, True)
    return lambda: rhomu.read_measurements(path)


def compare(rows, folder, mixture=False):
    data = rhomu.read_measurements(table(rows, folder, mixture))
    return lambda: rhomu.compare(data)


def compare_binary(rows, folder):
    return compare(rows, folder, True)


def mixture_of(count, rows):
    names = [f"C{n}:0 {alkyl} ester" for n in range(6, 19) for alkyl in ("methyl", "ethyl", "propyl", "butyl")][:count]
    fractions = dict(zip(names, np.random.default_rng(0).dirichlet(np.ones(count), rows).T.copy(), strict=True))
    T = np.linspace(320, 330, rows)
    return lambda: Mixture(fractions, "mole").correlation("viscosity").evaluate(T)


def five_components(rows, folder):
    return mixture_of(5, rows)


def fifty_components(rows, folder):
    return mixture_of(50, rows)


def strengths(rows, folder):
    """A table whose compositions are molarities."""
    random, path = np.random.default_rng(0), Path(folder) / f"molar-{rows}.csv"
    lines = (
        f"{c:.4f},{t:.2f},{997 + 38 * c:.2f}\n"
        for c, t in zip(random.uniform(0, 4, rows), random.uniform(290, 310, rows), strict=True)
    )
    path.write_text("c(NaCl) [mol/L],T/K,density [kg/m3]\n" + "".join(lines))
    return lambda: rhomu.read_measurements(path)


def datasheet(rows, folder):
    """The temperatures at which an oil has these viscosities."""
    oil = rhomu.fluid("oil", density={"15 °C": "875 kg/m3"}, viscosity={"40 °C": "46 cSt", "100 °C": "6.8 cSt"})
    return lambda: oil.temperature_at(viscosity=rhomu.Q(np.linspace(7, 90, rows), "cSt"))


def names(rows, folder):
    """A different ester for each 500 rows, by name."""
    listed = [
        f"C{n}:{d} {alkyl} ester"
        for n in range(10, 40)
        for d in range(4)
        for alkyl in ("methyl", "ethyl", "propyl", "butyl")
    ]
    listed += [f"TG {a}:0/{b}:1/{c}:0" for a in range(8, 22) for b in range(12, 24) for c in range(8, 22)]
    return lambda: [
        rhomu.Component(name) for name in np.random.default_rng(0).permutation(listed)[: rows // 500].tolist()
    ]


def measure(case, rows):
    with tempfile.TemporaryDirectory() as folder:
        case(100, folder)()  # so that imports and tables do not count
        work, start = case(rows, folder), time.perf_counter()
        work()
        return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    results = []
    for case in (read, compare, compare_binary, five_components, fifty_components, strengths, datasheet, names):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
            (small, _), (large, memory) = (pool.submit(measure, case, rows).result() for rows in (10**5, 10**6))
        row = {"work": case.__name__.replace("_", " "), "10^6 rows": f"{float(f'{large:.2g}'):g} s"}
        results.append(row | {"over 10^5 rows": round(large / small, 1), "peak memory": f"{memory:.2f} GB"})
    print(formats.render(results, "markdown"), end="")
