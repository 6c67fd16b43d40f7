"""The assignment model behind the five commands."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.assignment import figures, tables
from housingcli.models.assignment.comparison import solve_pair
from housingcli.models.assignment.completion import complete_spec
from housingcli.models.assignment.equilibrium import solve_equilibrium
from housingcli.models.assignment.fit_report import at_elasticities, fit_findings
from housingcli.models.assignment.laffer import MULTIPLE, trace_curve
from housingcli.models.assignment.setup import solve_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.tables import HOUSEHOLDS, OF_PRICE, Units, preset_remarks
from housingcli.models.assignment.welfare import compare_welfare, gains_from_property_tax
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.figure import Figure
from housingcli.results.findings import Findings, Quantity, side_by_side
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.spec.rates import rate_text
from housingcli.spec.schedule import describe_law


def complete(spec: AssignmentSpec, sample: Sample | None) -> Completed[AssignmentSpec]:
    done = complete_spec(spec, sample, refit=False)
    remarks = preset_remarks(spec)[1]
    return Completed(done.spec, [*done.warnings, *remarks.warnings], done.notes, done.fitted)


def calibrate(spec: AssignmentSpec, sample: Sample | None) -> tuple[AssignmentSpec, Findings]:
    done = complete_spec(spec, sample, refit=True)
    return done.spec, fit_findings(done)


def solve(spec: AssignmentSpec) -> Findings:
    found, units = solve_spec(spec), Units.of(spec)
    by_quintile = [
        ("price", "Mean price", units.price, found.prices),
        ("trade_share", "Moving", units.trade, found.sellers),
        ("consumption", "Residents' consumption", units.income, found.consumption),
        ("tax_paid", "Tax paid", units.flow, found.transaction_tax_paid + found.property_tax_paid),
    ]
    return Findings(
        f"The equilibrium for {found.economy.size} house types under "
        f"{tables.describe_policy(spec)}.",
        f"{found.trade_share:.1%} of households move in {spec.parameters.years} years, the mean "
        f"house costs {units.price.phrase(found.mean_price)}, and taxes raise "
        f"{units.flow.phrase(found.revenue)}.",
        tables.equilibrium_quantities(found, units),
        [tables.quintile_table(by_quintile), tables.type_table(found, units)],
        lambda: [figures.consumption_space(found, units), figures.by_type(found, units)],
        found.diagnostics,
        preset_remarks(spec)[0],
    )


def _scale_quantity(scale: float | None) -> list[Quantity]:
    unit = Unit("times the reform's tax", decimals=4)
    return [] if scale is None else [Quantity("scale", "Scale that holds revenue", unit, scale)]


def counterfactual(comparison: Comparison[AssignmentSpec]) -> Findings:
    pair, units = solve_pair(comparison), Units.of(comparison.baseline)
    old, new = pair.baseline, pair.reform
    notes, remarks = preset_remarks(comparison.baseline, comparison.reform)
    sides = (tables.equilibrium_quantities(found, units) for found in (old, new))
    revenue = "revenue is unchanged"
    if abs(new.revenue - old.revenue) > 1e-8 * old.revenue:
        revenue = f"revenue changes by {units.flow.phrase(new.revenue - old.revenue, True)}"
    return Findings(
        pair.question,
        f"Moves change by {new.trade_share / old.trade_share - 1:+z.1%}, the mean price by "
        f"{new.mean_price / old.mean_price - 1:+z.1%}, and {revenue}.",
        [*side_by_side(*sides), *_scale_quantity(pair.scale)],
        [
            tables.type_table(old, units, "types_baseline"),
            tables.type_table(new, units, "types_reform"),
        ],
        lambda: [figures.reform_by_type(old, new, units)],
        pair.diagnostics + remarks,
        notes,
    )


def welfare(comparison: Comparison[AssignmentSpec]) -> Findings:
    comparison.require_unchanged(comparison.changes.keys() - {"other_costs"})
    spec = comparison.baseline
    pair, units = solve_pair(comparison), Units.of(spec)
    old, new = pair.baseline, pair.reform
    gains = compare_welfare(old, new)
    gain, winners, losers = gains.mean.mean(), gains.winners.mean(), gains.losers.mean()
    extra = new.revenue - old.revenue
    unbalanced = abs(extra) > 1e-8 * old.revenue
    rate, property_rate = new.taxes.property_rate, percent("of value a year", 4)
    quantities = [
        Quantity("welfare_gain", "Mean gain to households", units.flow, gain),
        Quantity("revenue_change", "Change in revenue", units.flow, extra, unbalanced),
        Quantity("net_gain", "Gain plus change in revenue", units.flow, gain + extra, unbalanced),
        Quantity("winners_share", "Winners", HOUSEHOLDS, winners),
        Quantity("losers_share", "Losers", HOUSEHOLDS, losers),
        Quantity("baseline_revenue", "Revenue in the baseline", units.flow, old.revenue),
        Quantity("property_tax", "Property tax in the reform", property_rate, rate, bool(rate)),
        *_scale_quantity(pair.scale),
    ]
    by_group = [
        ("price", "Baseline price", units.price, old.prices),
        ("welfare_gain", "Mean gain", units.flow, gains.mean),
        ("winners_share", "Winners", HOUSEHOLDS, gains.winners),
        ("losers_share", "Losers", HOUSEHOLDS, gains.losers),
    ]
    by_type = [*tables.type_columns(old.economy.size), *(Column(*column) for column in by_group)]
    answer = (
        f"Households {'lose' if gain < 0 else 'gain'} {units.flow.phrase(abs(gain))} on average; "
        f"{winners:.1%} win and {losers:.1%} lose."
    )
    if unbalanced:
        answer += (
            f" That leaves out the change in revenue, {units.flow.format(extra, True)}; counting "
            f"it, the net effect is {units.flow.format(gain + extra, True)}."
        )
    notes, remarks = preset_remarks(spec, comparison.reform)

    def draw() -> list[Figure]:
        cases = {f"From {tables.describe_policy(spec)}": gains}
        high = spec.figures.high_tax
        replaces = comparison.balance == "property_tax" and not new.transaction_tax_paid.any()
        if replaces and high not in (None, spec.policy.transaction_tax):
            assert high is not None
            title = f"The same reform from {describe_law(high)}"
            cases[title] = gains_from_property_tax(solve_spec(spec.with_tax(high)))
        untaxed = solve_equilibrium(old.economy, replace(old.taxes.scaled(0), property_rate=0.0))
        return [
            figures.gains_by_income(cases, units),
            figures.distribution(gains, compare_welfare(old, untaxed), units),
        ]

    return Findings(
        pair.question,
        answer,
        quantities,
        [
            tables.quintile_table(by_group),
            Table("types", "By house type", by_type, shown=False),
            *tables.household_tables(gains, units),
        ],
        draw,
        pair.diagnostics + gains.diagnostics + remarks,
        ["A gain is the yearly sum that would make the baseline as good as the reform.", *notes],
    )


def _laffer(spec: AssignmentSpec, grid: Sequence[float], by_scale: bool) -> Findings:
    curve, units = trace_curve(spec, grid, by_scale), Units.of(spec)
    peak, at, grid = curve.peak, curve.peak_at, grid[: len(curve.table)]
    peak_tax = peak.average_rate if peak and by_scale else at
    quantities = [
        *([Quantity("peak_scale", "Revenue peaks at", MULTIPLE, at)] if by_scale else []),
        Quantity(
            "peak_tax", "Average tax there" if by_scale else "Revenue peaks at", OF_PRICE, peak_tax
        ),
        Quantity("peak_revenue", "Revenue at the peak", units.flow, peak and peak.revenue),
    ]
    if peak is None or peak_tax is None:
        rising = int(np.argmax(curve.table["revenue"])) > 0
        answer = "This range holds no revenue peak"
        answer += (
            "." if len(grid) < 2 else f": revenue is highest at its {'end' if rising else 'start'}."
        )
        progress.notice(answer)
    else:
        where = f"{at:.2f} times the spec's tax, an average rate of" if by_scale else "a tax of"
        height = units.flow.phrase(peak.revenue)
        answer = f"Revenue peaks at {where} {peak_tax:.1%}, where it is {height}."
    if by_scale:
        varied = (
            f"Multiplies {describe_law(spec.policy.transaction_tax)} by {grid[0]:g} to {grid[-1]:g}"
        )
    else:
        varied = f"Puts flat transaction taxes of {rate_text(grid[0])} to {rate_text(grid[-1])}"
        varied += f" in place of {describe_law(spec.policy.transaction_tax)}"

    def draw() -> list[Figure]:
        curves = at_elasticities(
            spec, curve.table, lambda other: trace_curve(other.spec, grid, by_scale).table
        )
        return figures.laffer_figures(curves, "scale" if by_scale else "tax", at)

    return Findings(
        f"{varied}, and compares each with a property tax of equal revenue. "
        "Nothing is recalibrated.",
        answer,
        quantities,
        [curve.table],
        draw,
        curve.diagnostics,
        preset_remarks(spec)[0],
    )


def laffer(spec: AssignmentSpec, taxes: Sequence[float]) -> Findings:
    return _laffer(spec, taxes, by_scale=False)


def laffer_by_scale(spec: AssignmentSpec, scales: Sequence[float]) -> Findings:
    if spec.policy.transaction_tax == 0:
        raise InputError(
            "is zero, so there is nothing to scale; use --tax.", "policy.transaction_tax"
        )
    return _laffer(spec, scales, by_scale=True)


def tax_response(spec: AssignmentSpec, change: float) -> TaxResponse:
    law = spec.policy.transaction_tax
    raised = (
        law + change
        if isinstance(law, float)
        else [*(law if isinstance(law, list) else [law]), change]
    )
    old, new = solve_spec(spec), solve_spec(spec.changed(policy={"transaction_tax": raised}))
    before, after = gains_from_property_tax(old), gains_from_property_tax(new)
    extra, absent = new.revenue - old.revenue, {}
    if old.revenue == 0:
        absent["revenue_change"] = "the baseline raises nothing"
    if extra * change <= 0:
        absent["cost_per_revenue"] = "past the revenue peak"
    return TaxResponse(
        old.average_rate,
        new.trade_share / old.trade_share - 1,
        new.mean_price / old.mean_price - 1,
        None if "revenue_change" in absent else extra / old.revenue,
        None if "cost_per_revenue" in absent else float((after.mean - before.mean).mean() / extra),
        absent,
        (old.diagnostics + new.diagnostics + before.diagnostics + after.diagnostics).warnings,
    )
