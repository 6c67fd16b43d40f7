"""What `counterfactual` and `welfare` say of a permanent reform."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from housingcli.models.inaction.report import answers, diagnostics, figures
from housingcli.models.inaction.report.tables import (
    GAP,
    HOUSEHOLDS,
    Units,
    describe_policy,
    steady_quantities,
)
from housingcli.models.inaction.solver.gains import Gains, Today, ranked_gaps
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_means
from housingcli.results.findings import Effect, Findings, Quantity, WinnersShare, side_by_side
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, percent

ACCOUNTING = (
    "The consistent accounting taxes the moves that people make at the new rate. The paper's "
    "holds moves at their old number, so it misses the tax on moves gained or lost."
)
_FIFTHS = ("House far too small", "Too small", "About right", "Too large", "Far too large")


def who_gains(
    ranked: Array, gain: Array, revenue_change: float, units: Units
) -> tuple[list[Quantity], Table]:
    """Winners and gains by fifth, from present values for equally large groups of households."""
    negligible = 1e-9 * float(np.abs(gain).max())
    funded = math.nan if math.isnan(revenue_change) else (gain + revenue_change > negligible).mean()
    quantities = [
        WinnersShare("winners_share", "Winners today", HOUSEHOLDS, (gain > negligible).mean()),
        Quantity("losers_share", "Losers today", HOUSEHOLDS, (gain < -negligible).mean()),
        WinnersShare(
            "net_winners_share", "Winners if all share the revenue change", HOUSEHOLDS, funded
        ),
    ]
    means = fifth_means(gain)
    columns = [
        Column("group", "Fifth", PLAIN, _FIFTHS),
        Column("gap", "Mean gap", GAP, fifth_means(ranked)),
        Column("gain", "Gain", units.once, means),
        Column("net_gain", "With revenue", units.once, means + revenue_change),
    ]
    note = (
        "Present values. Gains, winners and losers leave out who pays for the reform; the last "
        "column adds an equal share of the change in revenue."
    )
    effects = GroupEffects("gain", ("group",), "how well the house fits")
    title = "Today's households, by gap"
    return quantities, Table("groups", title, columns, note=note, effects=effects)


def _question(gains: Gains) -> str:
    return (
        f"Compares the steady state under {describe_policy(gains.old.spec)} with that under "
        f"{describe_policy(gains.new.spec, gains.old.spec)}."
    )


def _revenue_quantities(gains: Gains, units: Units) -> list[Quantity]:
    paper = gains.revenue_change_paper
    return [
        Effect(
            "revenue_change", "Change in revenue, consistent", units.total, gains.revenue_change
        ),
        Effect("revenue_change_paper", "Change in revenue, paper's accounting", units.total, paper),
    ]


def counterfactual_findings(gains: Gains) -> Findings:
    old, new, units = gains.old, gains.new, Units(gains.old.spec.currency)
    return Findings(
        _question(gains),
        answers.counterfactual_answer(gains),
        [
            *side_by_side(steady_quantities(old), steady_quantities(new)),
            Effect("moves_change", "Change in moves", percent(), gains.moves_change),
            *_revenue_quantities(gains, units),
        ],
        (),
        lambda: figures.reform_figures(gains),
        diagnostics.of_states(old, new),
        [ACCOUNTING],
        answers.counterfactual_brief(gains),
    )


def welfare_findings(
    gains: Gains, start: Today, by_rate: Callable[[], Sequence[Gains]]
) -> Findings:
    parameters, units = gains.old.spec.parameters, Units(gains.old.spec.currency)
    yearly = parameters.discount_rate * parameters.households
    today, revenue_today = yearly * start.gain, yearly * start.revenue_change
    ranked, each = ranked_gaps(gains.old), gains.households / parameters.households
    shares, groups = who_gains(ranked, start.by_gap(ranked), start.revenue_change, units)
    quantities = [
        Effect("welfare_gain", "Gain to households, steady state", units.total, gains.households),
        Effect("welfare_gain_per_household", "The same for each", units.each, each),
        *_revenue_quantities(gains, units),
        Effect("net_gain", "Net gain, consistent", units.total, gains.net),
        Effect("net_gain_paper", "Net gain, paper's accounting", units.total, gains.net_paper),
        Effect("gain_today", "Gain to today's households", units.total, today),
        Effect("revenue_change_today", "Change in revenue from today", units.total, revenue_today),
        Effect("net_gain_today", "Net gain today, consistent", units.total, today + revenue_today),
        Effect("present_value", "Gain today, present value", units.once, start.gain),
        *shares,
        Effect("moves_change", "Change in moves", percent(), gains.moves_change),
    ]
    return Findings(
        _question(gains),
        answers.welfare_answer(gains.old.spec, today, revenue_today),
        quantities,
        [groups],
        lambda: [figures.welfare_figure(gains, ranked, start.by_gap(ranked), by_rate())],
        diagnostics.of_states(gains.old, gains.new),
        [
            "A net gain adds the change in revenue to the households' gain. Figures for today "
            "start from the old gaps and include the transition, as a yearly equivalent.",
            ACCOUNTING,
        ],
        answers.welfare_brief(gains, today, revenue_today, groups),
    )
