"""One of each kind of object that the public functions return. It runs on every release."""

import thermo

import rhomu
import rhomu_thermo


def returned():
    liquid, data = rhomu.Component("palmitic acid"), rhomu.dataset("noureddini-acids").select("palmitic acid")
    mixture, fit = rhomu.Mixture({"water": 0.5, "ethanol": 0.5}, "mole"), rhomu.fit("linear", data)
    study, correlation = rhomu.compare(data, ["default"]), liquid.correlation("density")
    return {
        "Component": liquid,
        "Identity": liquid.identity,
        "Mixture": mixture,
        "Correlation": correlation,
        "Curve": correlation.curve,
        "a mixture's Curve": mixture.correlation("density").curve,
        "Compression": correlation.compression,
        "Estimate": liquid.estimate("density", "80 °C"),
        "Constant": liquid.constant("Tc"),
        "Availability": liquid.methods("Tc")[0],
        "PropertyMethod": rhomu.method("lund"),
        "a mixing rule": rhomu.method("excess"),
        "a fitted method": fit.method,
        "Measurements": data,
        "System": data.systems[0],
        "Comparison": study,
        "Score": study.scores[0],
        "Fit": fit,
        "Origin": fit.origin,
        "RackettStudy": rhomu.rackett_study("palmitic acid"),
        "Report": rhomu_thermo.attach(thermo.Chemical("hexane")),
    }
