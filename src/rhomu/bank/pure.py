"""A pure liquid's coefficients: measured, or predicted from similar liquids."""

from typing import NamedTuple

from rhomu.bank.fitted import FittedProperty
from rhomu.bank.lipid_model import lipid_coefficients
from rhomu.bank.similarity import predict
from rhomu.chemistry.liquid_range import LOWEST_TC, curve_Tc
from rhomu.chemistry.substance import Substance
from rhomu.core import bundled
from rhomu.errors import NotApplicable

_MOST_SOURCES_NAMED = 3


def credit(row: bundled.Row) -> str:
    """In words, what a row of the bank was fitted to."""
    sources = row["sources"].split("|")
    named = ", ".join(sources[:_MOST_SOURCES_NAMED])
    if len(sources) > _MOST_SOURCES_NAMED:
        named += f" and {len(sources) - _MOST_SOURCES_NAMED} more"
    if row["points"] == "1":
        return f"rhomu's fit to one point of {named}"
    return f"rhomu's fit to {row['points']} points (scatter {100 * float(row['scatter']):.2g} %) of {named}"


class PredictedCurve(NamedTuple):
    """The four coefficients of rhomu's form, and the standard deviations of the first three."""

    coefficients: list[float]
    deviations: list[float]


def predicted_coefficients(substance: Substance, property: FittedProperty) -> PredictedCurve:
    """From the measured liquids that resemble it."""
    Tc = curve_Tc(substance)
    if Tc < LOWEST_TC:
        raise NotApplicable("it is a gas at room temperature")
    predictions = [predict(substance, target) for target in property.form.targets]
    coefficients = []
    deviations = []
    for prediction, scale in zip(predictions, property.form.scales(substance.identity, Tc), strict=True):
        coefficients.append(prediction.value / scale.factor + scale.offset)
        deviations.append(prediction.uncertainty / scale.factor)
    return PredictedCurve([*coefficients, 0.0], deviations)


def best_coefficients(component: Substance, property: FittedProperty) -> list[float]:
    """Those of rhomu's own form: measured if possible, predicted if not."""
    row = bundled.find(f"bank-{property}", component.identity.key)
    if row:
        return list(row.floats("coefficients"))
    try:
        return lipid_coefficients(component.identity, property)
    except NotApplicable:
        return predicted_coefficients(component, property).coefficients
