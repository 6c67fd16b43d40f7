"""What `solve`, `counterfactual` and `welfare` say."""

from collections.abc import Callable
from functools import partial

from housingcli.law.schedule import describe_law
from housingcli.models.assignment.report import answers, bands, diagnostics, figures, tables, totals
from housingcli.models.assignment.report.solution import solution_arrays
from housingcli.models.assignment.report.tables import (
    HOUSEHOLDS,
    Units,
    describe_policy,
)
from housingcli.models.assignment.solver.comparison import Pair, References
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.answer_report import with_caveats
from housingcli.results.figure import Figure
from housingcli.results.findings import (
    Diagnostics,
    Effect,
    Findings,
    Quantity,
    WinnersShare,
    side_by_side,
)
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent

_MEASURES = {
    "compensation": "the yearly sum that would make the baseline as good as the reform",
    "willingness_to_pay": "the most that a household would pay each year to have the reform",
}


def _question(pair: Pair) -> str:
    comparison, balanced = pair.comparison, ""
    reform = comparison.reform.reforms.get(comparison.name)
    if reform is not None and comparison.balance is not None:
        balanced = (
            f", set to raise {'the same' if reform.revenue is None else 'the stated'} revenue"
        )
    both = ", ".join(f"{k} {v}" for k, v in reform.baseline.parameters.items()) if reform else ""
    return (
        f"Compares a baseline with {describe_policy(comparison.baseline)} against "
        f"{describe_policy(pair.reform_spec)}{balanced}"
        + comparison.changes_text
        + (f"; both have {both}" if both else "")
        + ". Nothing is recalibrated."
    )


def _quantities(spec: AssignmentSpec, found: Equilibrium) -> list[Quantity]:
    return [
        *tables.equilibrium_quantities(found, Units.of(spec)),
        *totals.cash_quantities(spec, found),
    ]


def solve_findings(spec: AssignmentSpec, found: Equilibrium) -> Findings:
    units = Units.of(spec)
    by_quintile = [
        ("price", "Mean price", units.price, found.prices),
        ("trade_share", "Moving", units.trade, found.sellers),
        ("consumption", "Residents' consumption", units.income, found.consumption),
        ("tax_paid", "Tax paid", units.flow, found.transaction_tax_paid + found.property_tax_paid),
    ]
    fifths = tables.quintile_table(by_quintile)
    return Findings(
        f"The equilibrium for {found.economy.size} house types under "
        f"{tables.describe_policy(spec)}.",
        answers.solve_answer(spec, found),
        _quantities(spec, found),
        [
            *totals.actual_tables(spec, found),
            fifths,
            *bands.of_equilibrium(found, units),
            tables.type_table(found, units),
        ],
        lambda: [figures.consumption_space(found, units), figures.by_type(found, units)],
        diagnostics.of_equilibrium(found),
        totals.cash_notes(spec, found),
        answers.solve_brief(spec, fifths),
        solution=partial(solution_arrays, spec, found),
    )


def _scale_quantity(scale: float | None) -> list[Quantity]:
    unit = Unit("times the reform's tax", decimals=4)
    return [] if scale is None else [Quantity("scale", "Scale that holds revenue", unit, scale)]


def counterfactual_findings(pair: Pair) -> Findings:
    comparison = pair.comparison
    units = Units.of(comparison.baseline)
    old, new = pair.baseline, pair.reform
    sides = _quantities(comparison.baseline, old), _quantities(pair.reform_spec, new)
    by_band = bands.of_reform(old, new, comparison.baseline)
    return Findings(
        _question(pair),
        answers.counterfactual_answer(pair) + by_band.headline,
        [*side_by_side(*sides), *_scale_quantity(pair.scale)],
        [
            *by_band.tables,
            tables.type_table(old, units, "types_baseline"),
            tables.type_table(new, units, "types_reform"),
        ],
        lambda: [figures.reform_by_type(old, new, units)],
        diagnostics.of_pair(pair) + Diagnostics(warnings=by_band.warnings),
        totals.cash_notes(comparison.baseline, old),
        answers.counterfactual_brief(pair),
    )


def welfare_findings(pair: Pair, gains: Gains, references: Callable[[], References]) -> Findings:
    comparison = pair.comparison
    spec, units = comparison.baseline, Units.of(comparison.baseline)
    old, new = pair.baseline, pair.reform
    gain, winners, losers = gains.mean.mean(), gains.winners.mean(), gains.losers.mean()
    extra, (moves, prices) = answers.revenue_change(pair), answers.market_changes(pair)
    unbalanced = bool(extra)
    rate, property_rate = new.taxes.property_rate, percent("of value a year", 4)
    quantities = [
        Effect("welfare_gain", "Mean gain to households", units.flow, gain),
        Effect("revenue_change", "Change in revenue", units.flow, extra, unbalanced),
        Effect("net_gain", "Gain plus change in revenue", units.flow, gain + extra, unbalanced),
        WinnersShare("winners_share", "Winners", HOUSEHOLDS, winners),
        Quantity("losers_share", "Losers", HOUSEHOLDS, losers),
        Quantity("baseline_revenue", "Revenue in the baseline", units.flow, old.revenue),
        Quantity("property_tax", "Property tax in the reform", property_rate, rate, bool(rate)),
        *_scale_quantity(pair.scale),
    ]
    if (count := spec.covered_households) is not None:
        total = totals.total_unit(spec)
        quantities += [
            Effect("total_welfare_gain", "Total gain to households", total, count * gain),
            Effect(
                "total_revenue_change", "Total change in revenue", total, count * extra, unbalanced
            ),
            Effect(
                "total_net_gain",
                "Total gain plus that change",
                total,
                count * (gain + extra),
                unbalanced,
            ),
        ]
    quantities += [
        Effect("moves_change", "Change in moves", percent(), moves),
        Effect("price_change", "Change in the mean price", percent("", 2), prices),
    ]
    by_band = bands.of_reform(old, new, spec, gains)
    by_group = [
        ("price", "Baseline price", units.price, old.prices),
        ("welfare_gain", "Mean gain", units.flow, gains.mean),
        ("winners_share", "Winners", HOUSEHOLDS, gains.winners),
        ("losers_share", "Losers", HOUSEHOLDS, gains.losers),
    ]
    by_type = [*tables.type_columns(old.economy.size), *(Column(*column) for column in by_group)]
    fifths = tables.quintile_table(by_group, "welfare_gain")

    def draw() -> list[Figure]:
        cases = {f"From {tables.describe_policy(spec)}": gains}
        more = references()
        if more.from_high_tax is not None and spec.figures.high_tax is not None:
            cases[f"The same reform from {describe_law(spec.figures.high_tax)}"] = (
                more.from_high_tax
            )
        return [
            figures.gains_by_income(cases, units),
            figures.distribution(gains, more.without_taxes, units),
        ]

    return Findings(
        _question(pair),
        with_caveats(
            answers.welfare_answer(pair, gains) + by_band.headline, answers.welfare_caveats(fifths)
        ),
        quantities,
        [
            fifths,
            *by_band.tables,
            Table("types", "By house type", by_type, shown=False),
            *tables.household_tables(gains, units),
        ],
        draw,
        diagnostics.of_pair(pair)
        + Diagnostics(warnings=by_band.warnings)
        + diagnostics.of_gains(gains)
        + Diagnostics(warnings=diagnostics.drift_warnings(spec, old)),
        [
            f"A gain is {_MEASURES[spec.parameters.gain_measure]}. Revenue is an annuity, like the "
            "gain; `counterfactual` also gives it in cash.",
            *totals.coverage_notes(spec),
        ],
        answers.welfare_brief(pair, gains, fifths),
    )
