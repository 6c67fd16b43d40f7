"""From a spec and its data to a complete spec."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.models.assignment.calibration.fit import Fit, fit_economy
from housingcli.models.assignment.calibration.survey import (
    Curves,
    Movers,
    SurveyFacts,
    curves_from_survey,
    trade_share_target,
)
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.setup import build_economy, solve_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.reuse import reused


@dataclass(frozen=True)
class Completion:
    given: AssignmentSpec
    spec: AssignmentSpec
    equilibrium: Equilibrium
    fitted: tuple[str, ...]
    fit: Fit | None
    survey: SurveyFacts | None
    movers: Movers | None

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


@reused
def with_curves(
    spec: AssignmentSpec, sample: Sample | None
) -> tuple[AssignmentSpec, Curves | None]:
    if spec.data is None or sample is None:
        return spec, None
    if spec.data.curves is None:
        curves = curves_from_survey(spec, spec.data, sample)
    else:
        curves = Curves(sample.columns["value"], sample.columns["income"])
    types = {"value": curves.value.tolist(), "income": curves.income.tolist()}
    try:
        return spec.changed(data=None, economy=types), curves
    except InputError as error:
        key = "data.curves" if spec.data.curves else "data.file"
        raise InputError(f"in {sample.report.file}, {error}", key) from None


def to_fit(spec: AssignmentSpec, refit: bool) -> tuple[str, ...]:
    """What `spec` leaves out, and with `refit` also `calibration.free`."""
    types, stated = spec.economy, spec.parameters
    left_out = {
        "quality": types is None or types.quality is None,
        # With no observed values there is no cross-section for the drift to reproduce.
        "drift": stated.drift is None and (types is None or types.value is not None),
        "shock_sd": stated.shock_sd is None,
    }
    again = spec.calibration.free if refit else ()
    return tuple(name for name, absent in left_out.items() if absent or name in again)


@reused
def complete_spec(
    given: AssignmentSpec, sample: Sample | None, free: tuple[str, ...]
) -> Completion:
    (spec, curves), (target, movers) = with_curves(given, sample), trade_share_target(given, sample)
    if target is not None:
        spec = spec.changed(calibration={"targets": {"trade_share": target}})
    stated = spec.parameters
    parameters: dict[str, object] = {
        "drift": stated.drift or [0.0] * 3,
        "reference_shock_sd": stated.reference_shock_sd or stated.shock_sd,
    }
    economy: dict[str, object] = {"lowest_value": build_economy(spec).lowest_value}
    fit = fit_economy(spec, free) if free else None
    if fit is not None:
        parameters["drift"] = fit.point[1:].tolist()
        if "shock_sd" in free:
            parameters["shock_sd"] = parameters["reference_shock_sd"] = math.exp(fit.point[0])
        if "quality" in free:
            economy["quality"] = fit.quality.tolist()
    spec = spec.changed(parameters=parameters, economy=economy)
    survey = curves.survey if curves else None
    return Completion(given, spec, solve_spec(spec), free, fit, survey, movers)


def at_other_elasticities(spec: AssignmentSpec) -> dict[float, Completion | HousingError]:
    """The economy calibrated anew at each elasticity that the figures add, or why it cannot be."""
    assert spec.economy is not None
    free = ("quality", "drift") + ("shock_sd",) * (spec.calibration.targets.trade_share is not None)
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
