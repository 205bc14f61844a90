"""What attaching does to BioSTEAM's oilcane plant: python tests/benchmarks/biorefinery.py

It needs rhomu[biosteam], and: pip install --no-deps biorefineries==2.34.10
"""

import warnings

import biosteam
import thermosteam
from biorefineries import cane

import rhomu
import rhomu_biosteam
from rhomu.text import formats

LIPIDS = {"TAG": "triolein", "DAG": "diolein", "MAG": "monoolein"}


def totals(system):
    units = [*system.cost_units]
    units += [own for unit in units for own in unit.auxiliary_units]
    pumps = [unit for unit in units if isinstance(unit, biosteam.Pump)]
    return {
        "pump power [kW]": sum(pump.power_utility.rate for pump in pumps),
        "exchanger area [m²]": 0.092903
        * sum(u.design_results.get("Area", 0) for u in units if isinstance(u, biosteam.HX)),
        "tank volume [m³]": sum(u.design_results.get("Total volume", 0) for u in units if isinstance(u, biosteam.Tank)),
        "installed cost [million USD]": system.installed_equipment_cost / 1e6,
    }


def largest_jump(streams):
    """Of a liquid stream's density or viscosity, when it gains a millionth of a pseudo-chemical."""
    jumps = []
    for stream in streams:
        for name in {"Protein", "Solids", "Yeast", "Phosphatidylinositol"} & {*stream.chemicals.IDs}:
            twin = stream.copy()
            twin.imass[name] += 1e-6 * stream.F_mass
            jumps += [abs(twin.rho / stream.rho - 1), abs(twin.mu / stream.mu - 1)]
    return max(jumps)


if __name__ == "__main__":
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        system = cane.Biorefinery("O1").sys
        system.simulate()
        before = totals(system)
        print(rhomu_biosteam.attach(liquids=LIPIDS), end="\n\n")
        system.simulate()  # it raises if a recycle does not converge
        liquids = [s for s in system.streams if type(s) is thermosteam.Stream and s.phase == "l" and s.F_mass > 0]
        after, jump = totals(system), largest_jump(liquids)
    said = [str(each.message) for each in caught if issubclass(each.category, rhomu.RangeWarning)]
    rows = [
        {"total": name, "BioSTEAM": float(f"{before[name]:.4g}"), "attached": float(f"{after[name]:.4g}")}
        for name in before
    ]
    print(formats.render(rows, "markdown"), *said, sep="\n")
    print(f"{len(said)} warnings. A trace moves {len(liquids)} liquid streams by at most {100 * jump:.2g} %.")
    assert len(said) <= 10 and jump < 0.01
