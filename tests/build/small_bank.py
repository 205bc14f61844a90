"""Build a small bank into the folder that is given, and print what it gives for a few liquids, as JSON.

Its rows are no measurements. They are made from the shipped bank, so a sound build gives that bank back.
"""

import json
import sys
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd

import point_table
import sources
from build import build_bank
from mixtures.aqueous import aqueous_points
from mixtures.gas_points import gas_points
from rhomu import Component, Mixture
from rhomu.core import bundled

MIXED = ["hexane", "toluene", "ethyl acetate", "2-butanone", "1-propanol", "1-butanol", "1-hexanol", "anisole"]
LIPIDS = ["oleic acid", "linoleic acid", "methyl oleate", "methyl laurate", "ethyl caprate", "triolein", "1-decanol"]
LIPIDS += ["1-dodecanol", "oleyl alcohol", "tricaprylin", "tributyrin"]
SALTS = [
    f"[{cation}][{anion}]"
    for cation in ("emim", "bmim", "hmim", "omim")
    for anion in ("BF4", "NTf2", "OTf", "DCA", "SCN")
]
LIQUIDS = [*MIXED, *LIPIDS, *SALTS]
CHECKED = [{"anisole": 1.0}, {"methyl laurate": 1.0}, {"[bmim][BF4]": 1.0}, {"1-butanol": 0.5, "anisole": 0.5}]
T = np.array([293.15, 308.15, 323.15, 338.15])
WIDE_T = np.linspace(273.15, 473.15, 11)  # a salt's bend is learnt only from such a span


def rows_of(fractions, property, source, P=None, T=T):
    mixture = Mixture(fractions, "mole")
    values = mixture.correlation(property).evaluate(T, P)[0]
    keys = [point_table.known(Component(name).plain.identity) for name in fractions]
    frame = point_table.points(property, "", T, values, source, "compressed" if P else "measured")
    absent = 3 - len(keys)
    every_key = np.array([keys + [""] * absent] * len(T))
    every_x = np.array([[*fractions.values()] + [0.0] * absent] * len(T))
    return point_table.arranged(frame.assign(P=P or 101325.0), every_key, every_x)


def made_up_rows():
    frames = []
    for property in ("density", "viscosity"):
        for name in LIQUIDS:
            own_T = WIDE_T if name in SALTS else T
            frames += [rows_of({name: 1.0}, property, f"{paper} on {name}", T=own_T) for paper in "ab"]
        for name in [*MIXED, *SALTS]:
            frames += [rows_of({name: 1.0}, property, f"c on {name}", P) for P in (1e7, 3e7, 6e7)]
        for first, second in combinations(MIXED, 2):
            for x in (0.0, 0.2, 0.4, 0.6, 0.8, 1.0):
                frames.append(rows_of({first: x, second: 1 - x}, property, f"a on {first} + {second}"))
        for x in (0.25, 0.33):
            frames.append(rows_of({"[C5mim][BF4]": x, "1-hexanol": 1 - x}, property, "d").assign(quality="eutectic"))
        for salt, solvent in product(SALTS[::2], ["1-propanol", "2-butanone"]):
            for x in (0.0, 0.3, 0.5, 0.7, 1.0):
                frames.append(rows_of({salt: x, solvent: 1 - x}, property, f"a on {salt} + {solvent}"))
    oil = Component("soybean oil")
    kinematic = oil.correlation("viscosity").at(T, None) / oil.correlation("density").at(T, None)
    frames.append(
        point_table.points("kinematic", sources.known(oil.plain.identity), T, kinematic, "a on an oil", "oil")
    )
    return frames


def values():
    mixtures = [Mixture(fractions, "mole") for fractions in CHECKED]
    return {
        property: [float(each.correlation(property).evaluate(313.15)[0]) for each in mixtures]
        for property in ("density", "viscosity")
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    shipped = values()
    few_gases = gas_points().groupby(["key1", "key2"]).head(12)
    data = pd.concat([*made_up_rows(), aqueous_points(), few_gases], ignore_index=True).fillna({"ends": ""})
    melting = {point_table.known(Component(name).plain.identity): 200.0 + 5 * n for n, name in enumerate(LIQUIDS)}
    with bundled.overlaid(folder):
        build_bank(folder, data, melting)
        print(json.dumps({"shipped": shipped, "rebuilt": values()}))
