"""What `solve`, `counterfactual` and `welfare` say."""

import math

from housingcli.models.protocol import Comparison
from housingcli.models.search.report import diagnostics, figures, tables
from housingcli.models.search.report.diagnostics import FROZEN, NO_FINITE_GAIN
from housingcli.models.search.report.tables import FLOW, GAIN, MONEY_NOTE, describe_policy
from housingcli.models.search.solver.comparison import Pair
from housingcli.models.search.solver.refinement import Solved
from housingcli.models.search.solver.welfare import Gains
from housingcli.models.search.spec import SearchSpec
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.units import percent


def solve_findings(spec: SearchSpec, solved: Solved) -> Findings:
    found, answer = solved.equilibrium, FROZEN
    if not found.is_frozen:
        answer = (
            f"The mean house sells for {found.mean_price:.2f} quarterly incomes after "
            f"{found.time_on_market:.2f} quarters on the market, and {found.match_success:.1%} of "
            "matches end in a sale."
        )
    details = tables.type_table, tables.price_table, tables.state_table, tables.pair_table
    return Findings(
        f"The stationary equilibrium under {describe_policy(spec.policy)}.",
        f"{answer} Taxes raise {FLOW.phrase(found.revenue)}.",
        tables.equilibrium_quantities(found),
        [table(found) for table in details],
        lambda: figures.equilibrium_figures(found),
        diagnostics.of_checks(solved.checks)
        + Diagnostics(warnings=[FROZEN] if found.is_frozen else []),
        [MONEY_NOTE],
    )


def _question(comparison: Comparison[SearchSpec], pair: Pair) -> str:
    old, new = (describe_policy(found.spec.policy) for found in (pair.baseline, pair.reform))
    text = f"Compares {old} with {new}" if old != new else f"Keeps {old}"
    text += ", which holds revenue" if comparison.balance and old != new else ""
    return f"{text}{comparison.changes_text}. Nothing is recalibrated."


def _relative(old: float | None, new: float | None) -> float | None:
    return new / old - 1 if old and new is not None else None


def counterfactual_findings(comparison: Comparison[SearchSpec], pair: Pair) -> Findings:
    old, new = pair.baseline, pair.reform
    revenue = "Revenue is unchanged."
    if comparison.balance is None and new.revenue != old.revenue:
        revenue = f"Revenue changes by {FLOW.phrase(new.revenue - old.revenue, True)}."
    if old.is_frozen or new.is_frozen:
        states = ["frozen" if found.is_frozen else "open" for found in (old, new)]
        answer = f"The market is {states[0]} in the baseline and {states[1]} under the reform."
    else:
        answer = (
            f"The mean price changes by {_relative(old.mean_price, new.mean_price):+z.1%} and "
            f"sales by {new.sales / old.sales - 1:+z.1%}; time on the market goes from "
            f"{old.time_on_market:.2f} to {new.time_on_market:.2f} quarters."
        )
    sides = {"baseline": old, "reform": new}
    return Findings(
        _question(comparison, pair),
        f"{answer} {revenue}",
        side_by_side(*map(tables.equilibrium_quantities, (old, new))),
        [
            *(tables.price_table(found, f"prices_{side}") for side, found in sides.items()),
            *(tables.state_table(found, f"states_{side}") for side, found in sides.items()),
        ],
        lambda: figures.distributions({side.capitalize(): found for side, found in sides.items()}),
        diagnostics.of_pair(pair),
        [MONEY_NOTE],
    )


def _welfare_answer(gains: Gains, extra_revenue: float) -> str:
    overall = gains.overall
    steady_state = GAIN.format(overall.steady_state, True)
    if not gains.can_inherit:
        return (
            "No gain can be stated for today's households, who could not all keep their positions "
            f"under this reform. Steady states differ by {steady_state} of consumption, but that "
            "leaves out the cost of getting there."
        )
    if not math.isfinite(overall.inherited):
        return NO_FINITE_GAIN
    answer = (
        f"Today's households {'lose' if overall.inherited < 0 else 'gain'} "
        f"{GAIN.phrase(abs(overall.inherited))}; {overall.winners:.1%} win and "
        f"{overall.losers:.1%} lose. Between steady states the effect is {steady_state}."
    )
    if extra_revenue:
        share = GAIN.phrase(extra_revenue / gains.baseline.consumption, True)
        answer += f" Both leave out the change in revenue, which is {share}."
    return answer


def welfare_findings(comparison: Comparison[SearchSpec], pair: Pair, gains: Gains) -> Findings:
    old, new = pair.baseline, pair.reform
    is_neutral = comparison.balance is not None
    overall, groups, households = gains.overall, tables.group_table(gains), percent("of households")
    extra = 0.0 if is_neutral else new.revenue - old.revenue
    net = overall.inherited + extra / old.consumption
    quantities = [
        Quantity("welfare_gain", "Gain, inherited wealth", GAIN, overall.inherited),
        Quantity("steady_state_gain", "Gain, steady state", GAIN, overall.steady_state),
        Quantity("revenue_change", "Change in revenue", FLOW, extra, not is_neutral),
        Quantity("net_gain", "Inherited gain plus change in revenue", GAIN, net, not is_neutral),
        Quantity("winners_share", "Winners", households, overall.winners),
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
        _welfare_answer(gains, extra),
        quantities,
        [groups, tables.household_table(gains)],
        lambda: figures.gain_figures(gains, groups),
        diagnostics.of_pair(pair)
        + Diagnostics(warnings=diagnostics.welfare_warnings(gains, is_neutral)),
        [note],
    )
