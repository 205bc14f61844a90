"""Fitting a method's parameters to measurements."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rhomu.core import registry
from rhomu.core.properties import PROPERTIES, PROPERTY_OF, Property, is_other_measure
from rhomu.core.registry import PropertyMethod
from rhomu.core.units import scalar_si
from rhomu.equations.arrays import Array
from rhomu.errors import DataWarning, NotApplicable, RhomuError, quoted, warn
from rhomu.liquids.component import Component
from rhomu.method_bases.models import SAME_COMPOSITION, Model, Origin, PureEnd
from rhomu.method_bases.parametric import Parametric, fit_compression
from rhomu.properties import DENSITY
from rhomu.readers.measurements import Measurements, System, is_custom, measured
from rhomu.study.fit_result import Fit
from rhomu.study.regression import Problem

OBJECTIVES = ("relative", "absolute", "paper")
_MOST_ROWS = 40


def fit(
    method: str | PropertyMethod,
    data: Measurements,
    *,
    fixed: Mapping[str, object] | None = None,
    free: Iterable[str] = (),
    objective: str = "relative",
    **options: object,
) -> Fit:
    """Fit one system. `fixed` holds parameters at your values; `free` releases those that are usually held, such as Tc.

    The objective is the sum of squared "relative" deviations, weighted by the uncertainties where every point has one;
    of "absolute" deviations; or the "paper"'s: absolute for a density, and Σ (Δη)²/η for a viscosity.
    """
    strategy, data = parametric(registry.method(method, **options)), measured(data)
    systems = systems_for(strategy, data)
    if len(systems) > 1:
        listed = replace(data, systems=tuple(systems)).contents()
        raise RhomuError(f"A fit takes one system, but there are: {listed}. Choose with data.select(system, property).")
    return fit_system(
        strategy, systems[0], data, fixed or {}, [free] if isinstance(free, str) else list(free), objective
    )


def fittable() -> list[Parametric]:
    return [m for m in registry.ranked(late=False) if isinstance(m, Parametric) and m.automatic]


def parametric(strategy: PropertyMethod) -> Parametric:
    if not isinstance(strategy, Parametric):
        raise RhomuError(
            f"{strategy.name!r} has no parameters to fit. These have: {', '.join(m.name for m in fittable())}."
        )
    return strategy


def systems_for(strategy: Parametric, data: Measurements) -> list[System]:
    found = [system for system in data.systems if system.suits(strategy)]
    # A file that gives both viscosities gives the same points twice.
    held = [(system.name, system.property) for system in found]
    found = [s for s in found if not is_other_measure(s.property) or (s.name, s.method_property) not in held]
    if not found:
        needs = f"{' or '.join(strategy.properties)}{' of mixtures' * (strategy.applies_to == ('mixture',))}"
        raise RhomuError(f"{strategy.name!r} is for the {needs}, but the data hold: {data.contents()}.")
    return found


def fit_system(
    strategy: Parametric,
    system: System,
    data: Measurements,
    fixed: Mapping[str, object],
    free: list[str],
    objective: str,
) -> Fit:
    if objective not in OBJECTIVES:
        raise RhomuError(f"objective is {quoted(objective)}. Choose from: {', '.join(OBJECTIVES)}.")
    notes: list[str] = []
    try:
        data = replace(data, systems=(*data.systems, *data.rest), rest=())
        if strategy.has_pressure and (system.pressure is None or np.ptp(system.pressure) < 1e6):
            raise NotApplicable("it needs densities at several pressures")
        points = _dynamic(system, data, notes)
        points = points if strategy.has_pressure else _at_reference(points, notes)
        origin = _origin(strategy, points, data, system.fingerprint)
        if _is_mixing_rule(strategy) and (ends := points.x.max(axis=0) > 1 - 1e-9).any():
            points = points.where(~ends)
            notes.append(f"{ends.sum()} points of the pure liquids set the ends, and do not count in the fit")
        given = {} if strategy.origin else dict(strategy.values)
        method = replace(strategy.suited_to(points.x), values=(), property=points.property, origin=origin)
        model = method.whole_model(points.components, PROPERTIES[points.property])
        held = given | _held(method, model, fixed, free, given)
        _check_rows(points, origin, model, held)
        solution = Problem(
            model, points.T, list(points.x), points.value, _scales(points, objective, notes), held, points.pressure
        ).solve()
    except NotApplicable as error:
        raise NotApplicable(
            f"{strategy.name!r} cannot be fitted to {system.name}: {error.reason}.", error.reason
        ) from None
    origin = replace(
        origin, uncertainty=solution.cross_validated_rms if np.isfinite(solution.cross_validated_rms) else None
    )
    method = replace(method, values=tuple(solution.values.items()), origin=origin)
    if solution.undetermined:
        notes.append(
            f"The data do not determine {', '.join(solution.undetermined)}. Hold a parameter fixed, or widen the data"
        )
        warn(f"{strategy.name!r} on {system.name}: {notes[-1]}.", DataWarning)
    statistics = (len(points.value), solution.aad, solution.cross_validated_aad)
    return Fit(method, solution.intervals, *statistics, objective, solution.undetermined, tuple(notes))


def _is_mixing_rule(strategy: Parametric) -> bool:
    return strategy.applies_to == ("mixture",)


def _dynamic(system: System, data: Measurements, notes: list[str]) -> System:
    if not is_other_measure(system.property):
        return system
    try:
        density = system.liquid.correlation("density").evaluate(system.T, system.pressure)[0]
        notes.append("Kinematic viscosities were made dynamic with the default density")
    except NotApplicable:
        own = [s for s in data.systems if s.components == system.components and s.property is DENSITY]
        if len(system.components) > 1 or not own or np.ptp(own[0].T) < 1:
            advice = "measure it at two temperatures, or give its datasheet to rhomu.fluid and pass that as `liquid`"
            raise NotApplicable(f"kinematic viscosities need a density: {advice}") from None
        density = np.polynomial.Polynomial.fit(own[0].T, own[0].value, 1)(system.T)
        notes.append("Kinematic viscosities were made dynamic with a line through the measured densities")
    return replace(
        system,
        property=PROPERTY_OF[system.property],
        value=system.value * density,
        uncertainty=system.uncertainty * density,
    )


def _at_reference(system: System, notes: list[str]) -> System:
    """Take out the effect of pressure that the fitted method will put back."""
    if system.pressure is not None:
        compression = fit_compression(system.liquid, PROPERTIES[system.property])
        if system.pressure.max() > compression.P_limit:
            raise NotApplicable(f"some points are under pressure, and {compression.note}")
        state = [list(system.x)] if len(system.components) > 1 else []
        with np.errstate(all="ignore"):
            system = replace(system, value=system.value / compression.factor(system.T, system.pressure, *state))
        notes.append(f"Points under pressure were brought to 1 atm by {compression.note}")
    if np.isnan(system.value).any():
        raise NotApplicable(f"no liquid is known to exist at {system.T[np.isnan(system.value)][0]:.5g} K")
    return system


def _origin(strategy: Parametric, system: System, data: Measurements, fingerprint: str) -> Origin:
    T_range, mixed = (float(system.T.min()), float(system.T.max())), len(system.components) > 1
    x_range = tuple((float(x.min()), float(x.max())) for x in system.x) if mixed else ()
    rows: list[tuple[float, ...]] = []
    if mixed and not strategy.knows_composition:
        for x in np.unique(system.x, axis=1).T:
            if not rows or np.abs(x - rows[-1]).max() > SAME_COMPOSITION:
                rows.append(tuple(map(float, x)))
        if len(rows) > (_MOST_ROWS if len(system.components) == 2 else 1):
            raise NotApplicable(
                f"it has parameters for each composition, and there are {len(rows)}; try 'redlich-kister'"
            )
    pures = tuple(
        (needed, tuple(_pure_curve(c, PROPERTIES[needed], T_range, data) for c in system.components))
        for needed in (name or system.property for name in strategy.needs_pure)
    )
    if (
        not mixed
        and any(measure.is_per_density for measure in PROPERTIES[system.property].measures)
        and DENSITY not in dict(pures)
        and is_custom(system.components[0])
    ):
        with suppress(NotApplicable):  # so that the fit can give a kinematic viscosity too
            pures += ((DENSITY, (_pure_curve(system.components[0], DENSITY, T_range, data),)),)
    if _is_mixing_rule(strategy):  # it is exact at its ends
        x_range = tuple((0.0, 1.0) if high - low > 0.5 else (low, high) for low, high in x_range)
    source = f"a fit to {len(system.value)} points of {data.name}"
    return Origin(
        system.components,
        T_range,
        source,
        x_range,
        tuple(rows),
        pures,
        None,
        fingerprint,
        float(np.nanmax(system.P)) if strategy.has_pressure else None,
    )


def _pure_curve(component: Component, property: Property, T_range: tuple[float, float], data: Measurements) -> PureEnd:
    """The default curve, moved onto the data's own points of the pure liquid where there are any."""
    T, values = np.zeros(0), np.zeros(0)
    for system in data.systems:
        if component in system.components and system.method_property == property:
            own = system.where(system.x[system.components.index(component)] > 1 - 1e-9)
            own = own.where((own.T > T_range[0] - 1) & (own.T < T_range[1] + 1))
            if len(own.T):
                own = _at_reference(_dynamic(own, data, []), [])
                T, values = np.append(T, own.T), np.append(values, own.value)
    grid, degree = np.linspace(T_range[0] - 5, T_range[1] + 5, 25), min(len(set(np.round(T))) - 1, 2)
    try:
        on_grid, at_points = (component.correlation(property).evaluate(where)[0] for where in (grid, T))
    except NotApplicable:
        if not len(T) or np.ptp(T) < np.ptp(T_range) - 2:
            raise NotApplicable(f"the {property} of pure {component.name} is not known; add it to the data") from None
        on_grid, at_points = np.ones(len(grid)), np.ones(len(T))
    logarithms, misses = np.log(on_grid), np.log(values / at_points)
    if np.isnan(logarithms).any():
        raise NotApplicable(f"{component.name} is no liquid at {T_range[1]:.5g} K")
    series = np.polynomial.polynomial
    if len(T):
        logarithms = logarithms + series.polyval(1000 / grid - 3, series.polyfit(1000 / T - 3, misses, degree))
    coefficients = series.polyfit(1000 / grid - 3, logarithms, 6 if np.ptp(grid) > 30 else 3)
    return PureEnd((float(grid[0]), float(grid[-1])), tuple(map(float, coefficients)))


def _held(
    method: Parametric, model: Model, fixed: Mapping[str, object], free: list[str], given: Mapping[str, float]
) -> dict[str, float]:
    names = [parameter.name for parameter in model.parameters]
    for name in (*fixed, *free, *given):
        if not any(name in (each, each.partition("@")[0]) for each in names):
            raise RhomuError(f"{method.name!r} has no parameter {quoted(name)} here. It has: {', '.join(names[:12])}.")
    held = {}
    for parameter in model.parameters:
        name, stem = parameter.name, parameter.name.partition("@")[0]
        if name in fixed or stem in fixed:
            held[name] = scalar_si(fixed.get(name, fixed.get(stem)), parameter.kind, name)
        elif stem in given:
            held[name] = given[stem]
        elif parameter.held and parameter.usual and name not in free and stem not in free:
            held[name] = parameter.usual()
    return held


def _check_rows(system: System, origin: Origin, model: Model, held: Mapping[str, float]) -> None:
    count = sum(parameter.name not in held for parameter in model.parameters)
    if not count:
        raise NotApplicable("every parameter is held; set one free")
    each, rows = count // max(len(origin.rows), 1), origin.rows if len(origin.rows) > 1 else ()
    for row in rows:
        if (found := int(np.sum(np.abs(system.x[0] - row[0]) <= SAME_COMPOSITION))) <= each:
            raise NotApplicable(
                f"too few points: each composition has {each} parameters, but x = {row[0]:.4g} has {found}"
            )
    if len(system.value) <= count:
        raise NotApplicable(
            f"too few points: {len(system.value)} for {count} parameters; add points or hold some fixed"
        )


def _scales(system: System, objective: str, notes: list[str]) -> Array:
    """What each deviation is divided by."""
    stated = system.uncertainty > 0
    if objective == "relative" and stated.all():
        notes.append("Points are weighted by their uncertainties")
        return system.uncertainty
    if objective == "relative":
        notes += [f"Uncertainties were not used, since {(~stated).sum()} points have none"] * bool(stated.any())
        return system.value
    return (
        np.sqrt(system.value)
        if objective == "paper" and PROPERTIES[system.property].spans_decades
        else np.ones(len(system.value))
    )
