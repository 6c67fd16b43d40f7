"""From a spec and its data to a complete spec."""

import math
from dataclasses import dataclass, replace

import numpy as np

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.assignment.calibration import fit_economy
from housingcli.models.assignment.equilibrium import Equilibrium
from housingcli.models.assignment.setup import build_economy, solve_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.survey import Curves, curves_from_survey, trade_share_target

_NAMES = {"quality": "house qualities", "drift": "drift", "shock_sd": "shock_sd"}


@dataclass(frozen=True)
class Completion:
    spec: AssignmentSpec
    equilibrium: Equilibrium
    fitted: tuple[str, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    iterations: int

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


def _fit_warnings(done: Completion) -> list[str]:
    warnings, miss = [], done.price_miss
    if "drift" in done.fitted and done.income_miss > 0.1:
        warnings.append(
            "Poor fit: between the 10th and 90th percentiles of houses, the model misses observed "
            f"income by up to {done.income_miss:.0%}. `housing calibrate --plot` shows where."
        )
    economy = done.equilibrium.economy
    assert done.spec.economy is not None
    growth = economy.incomes * economy.mean_income / done.spec.economy.income
    if "drift" in done.fitted and growth.max() > 2:
        warnings.append(
            f"The fitted drift multiplies some owners' incomes by {growth.max():.1f}, so nearly "
            "all of them move. Results by house group rest on that; try a stated parameters.drift."
        )
    if miss is not None and miss > 0.02:
        cause = "The qualities are stated, and were not fitted to these parameters and this policy."
        if "quality" in done.fitted:
            exact = done.spec.calibration.method == "exact"
            cause = "That is quality_scale's doing." if exact else "The method 'exact' misses none."
        warnings.append(
            f"Baseline prices differ from the observed values by up to {miss:.1%}. {cause}"
        )
    return warnings


def _with_curves(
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


def _plausibility_warnings(spec: AssignmentSpec) -> list[str]:
    assert spec.economy is not None
    if spec.economy.value is None:
        return []
    ratio = float(np.median(spec.economy.value) / np.median(spec.economy.income))
    if 0.5 < ratio < 25:
        return []
    return [
        f"The middle house is worth {ratio:.3g} years of its owner's income. Check that incomes "
        "are yearly, and in the same unit as values."
    ]


def complete_spec(spec: AssignmentSpec, sample: Sample | None, refit: bool) -> Completion:
    target, derivation = trade_share_target(spec, sample)
    if target is not None:
        spec = spec.changed(calibration={"targets": {"trade_share": target}})
    spec, curves = _with_curves(spec, sample)
    types, stated = spec.economy, spec.parameters
    assert types is not None
    left_out = {
        "quality": types.quality is None,
        # With no observed values there is no cross-section for the drift to reproduce.
        "drift": stated.drift is None and types.value is not None,
        "shock_sd": stated.shock_sd is None,
    }
    free = tuple(
        k for k, absent in left_out.items() if absent or (refit and k in spec.calibration.free)
    )
    warnings = [*(curves.warnings if curves else ()), *_plausibility_warnings(spec)]
    notes = (*(curves.notes if curves else ()), *filter(None, [derivation]))
    parameters: dict[str, object] = {
        "drift": stated.drift or [0.0] * 3,
        "reference_shock_sd": stated.reference_shock_sd or stated.shock_sd,
    }
    economy: dict[str, object] = {"lowest_value": build_economy(spec).lowest_value}
    iterations = 0
    if free:
        if not refit:
            names = ", ".join(_NAMES[name] for name in free)
            progress.notice(f"Calibrating what the spec leaves out: {names}.")
        fit = fit_economy(spec, free)
        iterations, parameters["drift"] = fit.iterations, fit.point[1:].tolist()
        if "shock_sd" in free:
            parameters["shock_sd"] = parameters["reference_shock_sd"] = math.exp(fit.point[0])
        if "quality" in free:
            economy["quality"] = fit.quality.tolist()
        if "drift" in free and fit.drift_is_at_bound:
            warnings.append(
                "The fitted drift is at its bound: owners of some types are expected to lose "
                "nearly all their income. The trade-share target may be too high for these curves."
            )
        if "shock_sd" in free and math.exp(fit.point[0]) > 1:
            warnings.append(
                f"The trade share needs an income shock of {math.exp(fit.point[0]):.2f} in logs, "
                "which is implausibly large. Check the target and other_costs."
            )
    spec = spec.changed(parameters=parameters, economy=economy)
    done = Completion(spec, solve_spec(spec), free, (), notes, iterations)
    return replace(done, warnings=(*warnings, *_fit_warnings(done)))
