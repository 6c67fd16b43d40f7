"""The inaction model behind the five commands."""

import math
from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.errors import SolverError
from housingcli.models.inaction import figures, tables
from housingcli.models.inaction.completion import complete_spec, why_unidentified
from housingcli.models.inaction.fit_report import fit_findings
from housingcli.models.inaction.gains import Gains
from housingcli.models.inaction.holiday import solve_holiday
from housingcli.models.inaction.holiday_report import holiday_findings
from housingcli.models.inaction.laffer import laffer_findings
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.inaction.steady import require_no_holiday, solve_steady_state
from housingcli.models.inaction.welfare_report import counterfactual_findings, welfare_findings
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings


def complete(spec: InactionSpec, sample: Sample | None) -> Completed[InactionSpec]:
    done = complete_spec(spec, sample, refit=False)
    if done.estimate is not None and not done.estimate.identified:
        reason = why_unidentified(done.estimate)
        raise SolverError(f"{reason} `housing calibrate` shows the profile.")
    return Completed(done.spec, done.warnings, done.notes, done.fitted)


def calibrate(spec: InactionSpec, sample: Sample | None) -> tuple[InactionSpec, Findings]:
    done = complete_spec(spec, sample, refit=True)
    return done.spec, fit_findings(spec, done)


def solve(spec: InactionSpec) -> Findings:
    state, units = solve_steady_state(spec), tables.Units(spec.currency)
    question = (
        f"The steady state of {spec.parameters.households:,.0f} owners under "
        f"{tables.describe_policy(spec)}."
    )
    quantities = tables.steady_quantities(state)
    if (band := state.band) is None:
        answer = "Moving is free, so every household is always in the house it wants."
        return Findings(question, answer, quantities, diagnostics=state.diagnostics)
    by_gap, by_stay = tables.gap_table(state, band), tables.stay_table(state, band)
    smallest, largest = (math.exp(min(end, 700)) for end in (band.lower, band.upper))
    return Findings(
        question,
        f"A household stays while its house is {smallest:.3g} to {largest:.3g} times what it "
        f"wants, and moves every {state.mean_stay:.1f} years on average. Moving costs make "
        f"households lose {units.phrase(state.welfare_loss)}, of which the tax raises "
        f"{units.phrase(state.revenue)}.",
        quantities,
        [by_gap, by_stay],
        lambda: [figures.path_figure(state, band), figures.steady_figure(state, by_gap, by_stay)],
        state.diagnostics,
        [
            "The gap is the log of a household's housing over the housing it wants. The loss is "
            "measured against a world of free moves, and counts the tax as a cost."
        ],
    )


def _compare(comparison: Comparison[InactionSpec], is_welfare: bool) -> Findings:
    baseline, reform, key = comparison.baseline, comparison.reform, f"reforms.{comparison.name}"
    require_no_holiday(baseline, f"{key}.baseline.policy.holiday")
    has_holiday = reform.policy.holiday is not None
    if is_welfare or has_holiday:
        comparison.require_unchanged(comparison.changes.keys() - {"other_costs"})
    old, new = solve_steady_state(baseline), solve_steady_state(reform)
    if has_holiday:
        path = solve_holiday(old, new, f"{key}.policy.holiday")
        return holiday_findings(old, new, path, is_welfare)
    return (welfare_findings if is_welfare else counterfactual_findings)(Gains(old, new))


def counterfactual(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare(comparison, is_welfare=False)


def welfare(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare(comparison, is_welfare=True)


def laffer(spec: InactionSpec, taxes: Sequence[float]) -> Findings:
    return laffer_findings(spec, taxes)


def tax_response(spec: InactionSpec, change: float) -> TaxResponse:
    old = solve_steady_state(spec)
    gains = Gains(old, solve_steady_state(spec.with_tax(old.tax + change)))
    extra, free = gains.revenue_change, "moving is free, so moves are unbounded"
    absent = {"price_change": "house prices are fixed in this model"}
    if math.isnan(gains.moves_change):
        absent["volume_change"] = free
    if math.isnan(extra):
        absent["revenue_change"] = absent["cost_per_revenue"] = free
    if old.revenue == 0:
        absent["revenue_change"] = "the baseline raises nothing"
    if extra * change <= 0:
        absent["cost_per_revenue"] = "revenue does not rise with the rate"
    return TaxResponse(
        old.tax,
        None if "volume_change" in absent else gains.moves_change,
        None,
        None if "revenue_change" in absent else extra / old.revenue,
        None if "cost_per_revenue" in absent else -gains.net / extra,
        absent,
        (old.diagnostics + gains.new.diagnostics).warnings,
    )
