"""Warnings about an equilibrium, a comparison and a calibration."""

import numpy as np

from housingcli.models.assignment.calibration.completion import Completion
from housingcli.models.assignment.calibration.survey import SurveyFacts
from housingcli.models.assignment.solver.balance import REVENUE_TOLERANCE
from housingcli.models.assignment.solver.comparison import Pair
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec.houses import HouseTypes
from housingcli.results.findings import Diagnostics


def of_equilibrium(found: Equilibrium) -> Diagnostics:
    values, warnings = found.market.pricing.net_value, []
    if (destitute := found.destitute_share) > 1e-4:
        warnings.append(
            f"About {destitute:.2%} of households cannot pay the property tax in any house they "
            "can reach; they are counted as paying it."
        )
    if np.any(np.diff(values) < -1e-9 * values[1:]):
        warnings.append(
            "Some better houses are cheaper than worse ones, as they cost more to move to."
        )
    if abs(found.revenue_miss) > REVENUE_TOLERANCE:
        warnings.append(
            f"Revenue misses its target by {found.revenue_miss:+.2%}: it jumps here, as a house "
            "type crosses a notch. More house types make the jump smaller."
        )
    return Diagnostics.of(found.evidence, warnings)


def of_gains(gains: Gains) -> Diagnostics:
    warning = (
        f"For {100 * gains.unbounded:.2g}% of households no sum of money in their old house would "
        "match the reform, because utility is bounded at this elasticity. They count as winners, "
        "and add nothing to the mean."
    )
    return Diagnostics(warnings=[warning] * (gains.unbounded > 1e-7))


def of_pair(pair: Pair) -> Diagnostics:
    comparison = pair.comparison
    reform = comparison.reform.reforms.get(comparison.name)
    edited = {*comparison.changes, *(reform.baseline.parameters if reform else ())}
    warnings = [
        f"House qualities were calibrated for another {name} and are held fixed, so prices no "
        f"longer match the data. --set parameters.{name}=... calibrates them again."
        for name in sorted(edited & {"elasticity", "years", "interest_rate"})
    ]
    return (
        of_equilibrium(pair.baseline) + of_equilibrium(pair.reform) + Diagnostics(warnings=warnings)
    )


def _survey_warnings(survey: SurveyFacts, modelled: list[float]) -> list[str]:
    values, rows, mass, warnings = survey.values, survey.rows, survey.mass, []
    if rows[-1] >= 3 and rows[-1] > 0.003 * rows.sum() and mass[-1] > 0.002:
        warnings.append(
            f"House values look top-coded: {rows[-1]:,.0f} rows ({mass[-1]:.1%} of households) "
            f"have the highest, {values[-1]:,.0f}. The dearest types are a guess."
        )
    if mass.max() > 0.15:
        warnings.append(
            f"{mass.max():.0%} of households report one value, {values[mass.argmax()]:,.0f}; the "
            "value curve is interpolated across it."
        )
    observed, mean = float(mass @ values), float(np.mean(modelled))
    if abs(mean / observed - 1) > 0.05:
        warnings.append(
            f"The types' mean value is {mean:,.0f} against {observed:,.0f} in the "
            "data, because each type is valued at its middle rank. Revenue is off accordingly; "
            "more types (data.types) follow a long upper tail better."
        )
    if survey.rows_per_type < 5:
        warnings.append(
            f"There are only {survey.rows_per_type:.1f} rows for each of {len(modelled)} house "
            "types. Use fewer types (data.types), and --bootstrap to see the uncertainty."
        )
    return warnings


def _unit_warnings(types: HouseTypes) -> list[str]:
    if types.value is None:
        return []
    ratio = float(np.median(types.value) / np.median(types.income))
    warning = (
        f"The middle house is worth {ratio:.3g} years of its owner's income. Check that incomes "
        "are yearly, and in the same unit as values."
    )
    return [] if 0.5 < ratio < 25 else [warning]


def _fit_warnings(done: Completion, types: HouseTypes) -> list[str]:
    warnings, miss, economy = [], done.price_miss, done.equilibrium.economy
    if "drift" in done.fitted and done.fit and done.fit.drift_is_at_bound:
        warnings.append(
            "The fitted drift is at its bound: owners of some types are expected to lose "
            "nearly all their income. The trade-share target may be too high for these curves."
        )
    if "shock_sd" in done.fitted and economy.shock_sd > 1:
        warnings.append(
            f"The trade share needs an income shock of {economy.shock_sd:.2f} in logs, "
            "which is implausibly large. Check the target and other_costs."
        )
    if "drift" in done.fitted and done.income_miss > 0.1:
        warnings.append(
            "Poor fit: between the 10th and 90th percentiles of houses, the model misses observed "
            f"income by up to {done.income_miss:.0%}. `housing calibrate --plot` shows where."
        )
    growth = economy.incomes * economy.mean_income / types.income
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


def of_completion(done: Completion) -> list[str]:
    types = done.spec.economy
    assert types is not None
    of_survey = _survey_warnings(done.survey, types.value) if done.survey and types.value else []
    return [*of_survey, *_unit_warnings(types), *_fit_warnings(done, types)]
