"""From a spec and its data to a complete spec."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.models.assignment.calibration.fit import fit_economy
from housingcli.models.assignment.calibration.movers import Movers, find_movers
from housingcli.models.assignment.calibration.notches import Notches
from housingcli.models.assignment.calibration.problem import COSTS, CUBIC, PERSISTENCE, SHOCK, Fit
from housingcli.models.assignment.calibration.survey import Curves, SurveyFacts, curves_from_survey
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.setup import build_economy, solve_spec
from housingcli.models.assignment.spec import MAX_COST_TERM, AssignmentSpec
from housingcli.models.common.reuse import reused


@dataclass(frozen=True)
class Completion:
    given: AssignmentSpec
    spec: AssignmentSpec
    equilibrium: Equilibrium
    fitted: tuple[str, ...]
    fit: Fit | None
    survey: SurveyFacts | None
    movers: Movers

    @property
    def price_miss(self) -> float | None:
        assert self.spec.economy is not None
        values = self.spec.economy.value
        return None if values is None else float(np.abs(self.equilibrium.prices / values - 1).max())

    @property
    def income_miss(self) -> float:
        """The worst between the 10th and 90th percentiles of types."""
        assert self.spec.economy is not None
        spent = self.equilibrium.consumption + self.equilibrium.property_tax_paid
        misses, edge = np.abs(spent / self.spec.economy.income - 1), spent.size // 10
        return float(misses[edge : spent.size - edge].max())


def _total_weight(sample: Sample) -> float | None:
    """The number of households that the weights add up to, or None if they are absent or
    rescaled."""
    total = float(sample.weights.sum()) / sample.report.imputations
    return total if sample.weights.mean() > 1.5 else None


def _targets(spec: AssignmentSpec, sample: Sample | None) -> dict[str, object]:
    movers = find_movers(spec, sample)
    return {
        "trade_share": movers.trade_share(spec.parameters.years),
        "moves_by_fifth": movers.by_fifth,
    }


def _fittable(spec: AssignmentSpec) -> list[str]:
    """The parameters that can be fitted. With no observed values there is no cross-section for a
    drift to reproduce."""
    names, types = ["quality"], spec.economy
    if types is None or types.value is not None:
        names.append("income_persistence" if spec.drift_form == "power" else "drift")
        names += ["cost_shape"] if spec.calibration.costs == "by_rank" else []
    return [*names, "shock_sd"]


def to_fit(spec: AssignmentSpec, refit: bool) -> tuple[str, ...]:
    """What `spec` leaves out, and with `refit` also `calibration.free`."""
    again: set[str] = set(spec.calibration.free if refit else ())
    again |= {"income_persistence"} if "drift" in again else set()
    stated = {**dict(spec.parameters), "quality": spec.economy and spec.economy.quality}
    return tuple(name for name in _fittable(spec) if stated[name] is None or name in again)


@reused
def with_curves(
    spec: AssignmentSpec, sample: Sample | None
) -> tuple[AssignmentSpec, Curves | None]:
    if spec.data is None or sample is None:
        return spec, None
    data, parameters = spec.data, {}
    if data.curves is None:
        curves, coverage = curves_from_survey(spec, data, sample), 1 - data.trim - data.trim_top
    else:
        values, coverage = sample.columns["value"], 1.0
        curves = Curves(values, sample.columns["income"], Notches(spec).queuing_of_ties(values))
    types = {
        "value": curves.value.tolist(),
        "income": curves.income.tolist(),
        "queuing": curves.queuing.tolist() if curves.queuing.any() else None,
        "coverage": coverage,
    }
    if spec.parameters.households == "weights":
        parameters["households"] = _total_weight(sample)
    # What the survey settled is written down, since the complete spec has no survey.
    calibration = {"drift": spec.drift_form, "targets": _targets(spec, sample)}
    try:
        return spec.changed(
            data=None, economy=types, parameters=parameters, calibration=calibration
        ), curves
    except InputError as error:
        key = "data.curves" if spec.data.curves else "data.file"
        raise InputError(f"in {sample.report.file}, {error}", key) from None


@reused
def complete_spec(
    given: AssignmentSpec, sample: Sample | None, free: tuple[str, ...]
) -> Completion:
    spec, curves = with_curves(given, sample)
    if curves is None:
        spec = spec.changed(calibration={"targets": _targets(spec, None)})
    stated = spec.parameters
    parameters: dict[str, object] = {
        "drift": stated.drift or [0.0] * 3,
        "reference_shock_sd": stated.reference_shock_sd or stated.shock_sd,
    }
    economy: dict[str, object] = {"lowest_value": build_economy(spec).lowest_value}
    fit = fit_economy(spec, free) if free else None
    if fit is not None:
        parameters["drift"] = fit.point[CUBIC].tolist()
        if "income_persistence" in free:
            parameters["income_persistence"] = float(fit.point[PERSISTENCE].clip(0, 1))
        if "cost_shape" in free:
            parameters["cost_shape"] = fit.point[COSTS].clip(-MAX_COST_TERM, MAX_COST_TERM).tolist()
        if "shock_sd" in free:
            parameters["shock_sd"] = parameters["reference_shock_sd"] = math.exp(fit.point[SHOCK])
        if "quality" in free:
            economy["quality"] = fit.quality.tolist()
    spec = spec.changed(parameters=parameters, economy=economy)
    survey = curves.survey if curves else None
    return Completion(given, spec, solve_spec(spec), free, fit, survey, find_movers(given, sample))


def at_other_elasticities(spec: AssignmentSpec) -> dict[float, Completion | HousingError]:
    """The economy calibrated anew at each elasticity that the figures add, or why it cannot be."""
    assert spec.economy is not None
    has_target = spec.calibration.targets.trade_share is not None
    free = tuple(name for name in _fittable(spec) if has_target or name != "shock_sd")
    found: dict[float, Completion | HousingError] = {}
    for elasticity in spec.figures.elasticities if spec.economy.value else ():
        if elasticity != spec.parameters.elasticity:
            try:
                found[elasticity] = complete_spec(
                    spec.changed(parameters={"elasticity": elasticity}), None, free
                )
            except HousingError as error:
                found[elasticity] = error
    return found
