"""What `solve`, `counterfactual` and `welfare` say."""

from functools import partial

from housingcli.models.common.answer_report import with_caveats
from housingcli.models.protocol import Comparison
from housingcli.models.search.report import answers, diagnostics, figures, tables
from housingcli.models.search.report.solution import solution_arrays
from housingcli.models.search.report.tables import FLOW, GAIN, MONEY_NOTE, describe_policy
from housingcli.models.search.solver.comparison import Pair
from housingcli.models.search.solver.refinement import Solved
from housingcli.models.search.solver.welfare import Gains
from housingcli.models.search.spec import SearchSpec
from housingcli.results.findings import (
    Diagnostics,
    Effect,
    Findings,
    Quantity,
    WinnersShare,
    side_by_side,
)
from housingcli.results.units import percent


def solve_findings(spec: SearchSpec, solved: Solved) -> Findings:
    found = solved.equilibrium
    details = tables.type_table, tables.price_table, tables.state_table, tables.pair_table
    return Findings(
        f"The stationary equilibrium under {describe_policy(spec.policy)}.",
        answers.solve_answer(found),
        tables.equilibrium_quantities(found),
        [table(found) for table in details],
        lambda: figures.equilibrium_figures(found),
        diagnostics.of_solved(solved),
        [MONEY_NOTE],
        answers.solve_brief(found),
        solution=partial(solution_arrays, found),
    )


def _question(comparison: Comparison[SearchSpec], pair: Pair) -> str:
    old, new = (describe_policy(found.spec.policy) for found in (pair.baseline, pair.reform))
    text = f"Compares {old} with {new}" if old != new else f"Keeps {old}"
    text += ", which holds revenue" if comparison.balance and old != new else ""
    return f"{text}{comparison.changes_text}. Nothing is recalibrated."


def counterfactual_findings(comparison: Comparison[SearchSpec], pair: Pair) -> Findings:
    old, new = pair.baseline, pair.reform
    sides = {"baseline": old, "reform": new}
    return Findings(
        _question(comparison, pair),
        answers.counterfactual_answer(comparison, pair),
        side_by_side(*map(tables.equilibrium_quantities, (old, new))),
        [
            *(tables.price_table(found, f"prices_{side}") for side, found in sides.items()),
            *(tables.state_table(found, f"states_{side}") for side, found in sides.items()),
        ],
        lambda: figures.distributions({side.capitalize(): found for side, found in sides.items()}),
        diagnostics.of_pair(pair),
        [MONEY_NOTE],
        answers.counterfactual_brief(comparison, pair),
    )


def welfare_findings(comparison: Comparison[SearchSpec], pair: Pair, gains: Gains) -> Findings:
    old, new = pair.baseline, pair.reform
    is_neutral = comparison.balance is not None
    overall, groups, households = gains.overall, tables.group_table(gains), percent("of households")
    extra = answers.revenue_change(comparison, pair)
    net = overall.inherited + extra / old.consumption
    quantities = [
        Effect("welfare_gain", "Gain, inherited wealth", GAIN, overall.inherited),
        Effect("steady_state_gain", "Gain, steady state", GAIN, overall.steady_state),
        Effect("revenue_change", "Change in revenue", FLOW, extra, not is_neutral),
        Effect("net_gain", "Inherited gain plus change in revenue", GAIN, net, not is_neutral),
        WinnersShare("winners_share", "Winners", households, overall.winners),
        Quantity("losers_share", "Losers", households, overall.losers),
        Quantity("baseline_revenue", "Revenue in the baseline", FLOW, old.revenue),
        *tables.recurrent_taxes(new.spec.policy),
    ]
    note = (
        "A gain is the lasting rise in baseline consumption that is as good as the reform. "
        "Inherited: today's households keep their wealth and face the new market at once. Steady "
        "state: they also have the new distribution of wealth."
    )
    return Findings(
        _question(comparison, pair),
        with_caveats(answers.welfare_answer(gains, extra), answers.tax_caveats(pair)),
        quantities,
        [groups, tables.household_table(gains)],
        lambda: figures.gain_figures(gains, groups),
        diagnostics.of_pair(pair)
        + Diagnostics(warnings=diagnostics.welfare_warnings(gains, is_neutral)),
        [note],
        answers.welfare_brief(comparison, pair, gains, groups),
    )
