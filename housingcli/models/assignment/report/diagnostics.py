"""Warnings about an equilibrium, a comparison and a calibration."""

import numpy as np

from housingcli.models.assignment.calibration.completion import Completion
from housingcli.models.assignment.calibration.problem import LEAST_FITTED_SHOCK_SD
from housingcli.models.assignment.calibration.survey import SurveyFacts
from housingcli.models.assignment.report.totals import actual_warnings
from housingcli.models.assignment.solver.balance import REVENUE_TOLERANCE
from housingcli.models.assignment.solver.comparison import Pair
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import MAX_COST_TERM, AssignmentSpec
from housingcli.results.findings import Diagnostics

_POOR_FIT = 0.1
_REVERSAL = 1.15
_ON_BOUND = 1e-4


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
    side = "losers" if gains.baseline.economy.gain_is_payment else "winners"
    warning = (
        f"For {100 * gains.unbounded:.2g}% of households no sum of money would make the two "
        "policies equally good, because utility is bounded at this elasticity. They count as "
        f"{side}, and add nothing to the mean."
    )
    return Diagnostics(warnings=[warning] if gains.unbounded > 1e-7 else [])


def of_pair(pair: Pair) -> Diagnostics:
    comparison = pair.comparison
    reform = comparison.as_written
    edited = {*comparison.changes, *(reform.baseline.parameters if reform else ())}
    warnings = [
        f"House qualities were calibrated for another {name} and are held fixed, so prices no "
        f"longer match the data. --set parameters.{name}=... calibrates them again."
        for name in sorted(edited & {"elasticity", "years", "interest_rate"})
    ]
    return (
        of_equilibrium(pair.baseline) + of_equilibrium(pair.reform) + Diagnostics(warnings=warnings)
    )


def _survey_warnings(
    survey: SurveyFacts, modelled: list[float], top_code: float | None
) -> list[str]:
    values, rows, mass, warnings = survey.values, survey.rows, survey.mass, []
    is_heaped = rows[-1] >= 3 and rows[-1] > 0.003 * rows.sum() and mass[-1] > 0.002
    if is_heaped and values[-1] != top_code:
        warnings.append(
            f"House values look top-coded: {rows[-1]:,.0f} rows ({mass[-1]:.1%} of households) "
            f"have the highest, {values[-1]:,.0f}. The dearest types are a guess. If that is the "
            "survey's top code, state it as data.top_code; data.trim_top leaves those houses out."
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


def _bound_warnings(done: Completion) -> list[str]:
    """A warning for each fitted value that ended on its bound."""
    given, warnings = done.spec.parameters, []
    advice = "Compare the calibrations with `housing robustness`."
    if "drift" in done.fitted and done.fit and done.fit.drift_is_at_bound:
        warnings.append(
            "The fitted drift is at its bound: owners of some types are expected to lose "
            "nearly all their income. The trade-share target may be too high for these curves."
        )
    persistence = given.income_persistence or 0.0
    if "income_persistence" in done.fitted and not _ON_BOUND < persistence < 1 - _ON_BOUND:
        warnings.append(
            f"income_persistence is at its bound of {persistence:.0f}, so the bound and not the "
            f"data sets who moves. {advice}"
        )
    shape = given.cost_shape if "cost_shape" in done.fitted else None
    warnings += [
        f"The {name} term of cost_shape is at its bound of {term:.1f}, so the bound and not the "
        f"data sets how other costs vary by house. {advice}"
        for name, term in zip(("linear", "quadratic"), shape or (), strict=False)
        if abs(term) > MAX_COST_TERM - _ON_BOUND
    ]
    shock_sd = done.equilibrium.economy.shock_sd
    if "shock_sd" in done.fitted and shock_sd < LEAST_FITTED_SHOCK_SD + _ON_BOUND:
        warnings.append(
            f"shock_sd is {shock_sd:.2g}, at or below its bound of {LEAST_FITTED_SHOCK_SD:g}. "
            "Either the drift of incomes and not the shock makes owners move, or moving costs "
            "almost nothing. Check the trade share and other_costs."
        )
    return warnings


def drift_warnings(spec: AssignmentSpec, found: Equilibrium) -> list[str]:
    """Doubts about a cubic drift. They bear on who moves and who wins, and so go only with the
    results on that."""
    assert spec.economy is not None
    economy, observed, warnings = found.economy, np.array(spec.economy.income), []
    if not any(spec.parameters.drift or ()):
        return []
    if (growth := (economy.incomes * economy.mean_income / observed).max()) > 2:
        warnings.append(
            f"The drift multiplies some owners' incomes by {growth:.1f}, so nearly all of them "
            "move. Results by house group rest on that; try calibration.drift: power."
        )
    # How far below a poorer type's the drift takes a type's income, beyond what the data do.
    before, after = (np.maximum.accumulate(x) / x for x in (observed, economy.incomes))
    if (reversal := (after / before).max()) > _REVERSAL:
        warnings.append(
            "Who wins is uncertain, because the cubic drift reverses the order of incomes: some "
            f"owners end up {reversal - 1:.0%} richer than the owners of dearer houses. "
            "To keep the order, add --set calibration.drift=power."
        )
    return warnings


def _fit_warnings(done: Completion) -> list[str]:
    warnings, miss, economy = _bound_warnings(done), done.price_miss, done.equilibrium.economy
    if "shock_sd" in done.fitted and economy.shock_sd > 1:
        warnings.append(
            f"The trade share needs an income shock of {economy.shock_sd:.2f} in logs, "
            "which is implausibly large. Check the target and other_costs."
        )
    if {"drift", "income_persistence"} & set(done.fitted) and done.income_miss > _POOR_FIT:
        warnings.append(
            "Poor fit: between the 10th and 90th percentiles of houses, the model misses observed "
            f"income by up to {done.income_miss:.0%}. `housing calibrate --plot` shows where."
        )
    if miss is not None and miss > 0.02:
        cause = "The qualities are stated, and were not fitted to these parameters and this policy."
        if "quality" in done.fitted:
            exact = done.spec.calibration.method == "exact"
            cause = (
                "The scaling of quality does that." if exact else "The method 'exact' misses none."
            )
        warnings.append(
            f"Baseline prices differ from the observed values by up to {miss:.1%}. {cause}"
        )
    return warnings


def _period_warnings(done: Completion) -> list[str]:
    years, stay = done.spec.parameters.years, done.movers.mean_stay
    rule = "The paper makes the two equal, and the period largely sets the welfare cost"
    if stay is not None and not 1 / 2 <= years / stay <= 2:
        return [
            f"The period of {years} years is far from the mean stay, about {stay:.0f} years. "
            f"{rule}: try --set parameters.years={max(round(stay), 1)}, with a trade share for "
            "that period."
        ]
    # Of those who move in one mean stay, arrivals may be most, but all are no more than 63%.
    if stay is None and (target := done.movers.trade_share(years)) and not 0.2 <= target <= 0.86:
        return [
            f"With a trade share of {target:.0%}, the period of {years} years seems far from the "
            f"mean stay. {rule}: change parameters.years, and the trade share with it."
        ]
    return []


def _notch_warnings(done: Completion) -> list[str]:
    modelled = float(done.equilibrium.is_bunched.mean())
    if done.survey is None or not done.equilibrium.taxes.statute.jumps.any():
        return []
    observed = done.survey.at_notches
    if min(observed, modelled) > 0.4 * max(observed, modelled) or abs(observed - modelled) < 0.015:
        return []
    return [
        f"The model prices {modelled:.1%} of houses at a notch, and the survey has {observed:.1%} "
        "there. Results on the notch rest on the model's share. Check that this schedule was in "
        "force when the houses were valued."
    ]


def of_completion(done: Completion) -> list[str]:
    types = done.spec.economy
    assert types is not None
    data, warnings = done.given.data, []
    if data and done.survey and types.value:
        warnings = _survey_warnings(done.survey, types.value, data.top_code)
    if done.given.parameters.households == "weights" and done.spec.covered_households is None:
        warnings.append(
            "There are no totals: the survey has no weights that count households. State their "
            "number as parameters.households."
        )
    warnings += [*_fit_warnings(done), *_period_warnings(done)]
    return [*warnings, *_notch_warnings(done), *actual_warnings(done.spec, done.equilibrium)]
