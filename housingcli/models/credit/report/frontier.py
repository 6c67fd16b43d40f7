"""`laffer` for a tax that is handed back: the Pareto frontier over the rule's elasticity."""

from collections.abc import Sequence

import numpy as np

from housingcli.models.common.answer_report import with_caveats
from housingcli.models.common.brief_report import short_table
from housingcli.models.common.laffer_report import missing_row_warnings
from housingcli.models.credit.report import against_paper, answers, diagnostics
from housingcli.models.credit.report.figures import frontier_figures
from housingcli.models.credit.report.tables import ELASTICITY, GAIN, WHEN, describe_policy
from housingcli.models.credit.solver.frontier import Landmarks, Traced
from housingcli.models.credit.solver.welfare import GROUPS, NO_GAIN, STARTS
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.findings import Diagnostics, Effect, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

_BRIEF_ROWS = 9
NO_PEAK = (
    "Revenue is rebated in this model, so there is no revenue peak: --tax ranges over the rule's "
    "elasticity, and the result is a Pareto frontier."
)


def _table(taxes: Sequence[float], revenue: Sequence[float], gains: Array) -> Table:
    unit = percent("", 3)
    columns = [
        Column("tax", "Elasticity", ELASTICITY, taxes),
        Column("revenue", "Rebated", percent("of GDP", 3), revenue),
        *(
            Column(
                f"{group}_gain" if start == "normal" else f"{group}_gain_{start}",
                f"{group.capitalize()}s" if start == "normal" else f"{group[0].upper()}, {start}",
                unit,
                gains[:, s, g],
                signed=True,
            )
            for s, start in enumerate(STARTS)
            for g, group in enumerate(GROUPS)
        ),
        Column("both_gain", "Both gain", PLAIN, gains[:, 0].min(axis=1) > NO_GAIN),
    ]
    note = (
        "Gains are shares of lifetime consumption, from normal times; B and S are borrowers and "
        "savers when the rule begins in a boom or a slump. Rebated: tax less subsidy, as a "
        "discounted average from normal times; all of it goes back to borrowers."
    )
    return Table("laffer", "Gains by elasticity", columns, note=note)


def _answer(marks: Landmarks | None, taxes: Sequence[float]) -> str:
    if marks is None:
        return "No rule in this range leaves both borrowers and savers better off."
    low, high, best = (wording.number(x, 2) for x in (marks.low, marks.high, marks.best))
    answer = (
        f"From normal times, both groups gain at elasticities from {low} to {high}. The best for "
        f"borrowers that leaves savers no worse off is {best}: "
        f"{answers.gains_clause(*marks.best_gains)}."
    )
    if marks.stretches > 1:
        answer += " Both also gain elsewhere in the range."
    ends = [min(taxes), max(taxes)]
    if np.isclose(marks.best, ends).any():
        answer += " That rule is at an end of the range, so a better one may lie beyond."
    elif any(
        np.isclose(edge, end) and edge != 0
        for edge, end in zip((marks.low, marks.high), ends, strict=True)
    ):
        answer += " Both still gain at an end of the range, and may do beyond it."
    return answer


def _brief(spec: CreditSpec, table: Table, marks: Landmarks | None) -> Brief:
    when = {
        "symmetric": "that rises in booms and turns into a subsidy in slumps",
        "booms_only": "in booms only",
        "slumps_only": "that is a subsidy in slumps, and nothing in booms",
    }[spec.policy.rule]
    question = (
        f"Who gains from a tax on borrowers' {spec.experiments.tax_base} {when}? An elasticity "
        "of 0.01 is 0.01% a quarter for each 1% that productivity is away from normal."
    )
    if today := answers.rules_text(spec.policy):
        question += f" Gains are against today's law, under which {today}."
    elasticity = Unit(decimals=3)
    headings = {
        "tax": ("Elasticity", elasticity),
        **{
            f"{group}_gain": (f"{group.capitalize()}s gain", answers.CONSUMPTION)
            for group in GROUPS
        },
        "both_gain": ("Both gain", PLAIN),
    }
    numbers = [KeyNumber("best_tax", "Best elasticity", elasticity, marks.best if marks else None)]
    numbers += [
        KeyNumber(
            f"best_{group}_gain",
            f"{group.capitalize()}s' gain there",
            answers.CONSUMPTION,
            float(marks.best_gains[place]) if marks else None,
            signed=True,
            claims=(f"{group}s gain from the best rule", f"{group}s lose from the best rule"),
        )
        for place, group in enumerate(GROUPS)
    ]
    short = short_table(table, "", headings, table.spaced_rows(_BRIEF_ROWS))
    return Brief(question, tables=[short], numbers=numbers)


def frontier_findings(spec: CreditSpec, traced: Traced) -> Findings:
    taxes, gains, marks = traced.elasticities, traced.gains, traced.landmarks
    best = marks.best_gains if marks else (None, None)
    quantities = [
        Quantity("peak_tax", "Revenue peaks at", ELASTICITY, None, False),
        Quantity("pareto_low", "Both gain from an elasticity of", ELASTICITY, marks and marks.low),
        Quantity("pareto_high", "Both gain up to", ELASTICITY, marks and marks.high),
        Quantity("best_tax", "Best at no cost to savers", ELASTICITY, marks and marks.best),
        *(
            Effect(f"best_{group}_gain", f"{group.capitalize()}s' gain there", GAIN, gain)
            for group, gain in zip(GROUPS, best, strict=True)
        ),
    ]
    missing = missing_row_warnings(traced.failures, lambda x: f"an elasticity of {x:g}")
    rule = f"a {spec.experiments.tax_base} tax{WHEN[spec.policy.rule]}"
    table = _table(taxes, traced.revenue, gains)
    return Findings(
        f"Revenue is rebated, so --tax is the elasticity of {rule}: the rate is this times "
        f"(productivity - 1). Compares elasticities of {taxes[0]:g} to {taxes[-1]:g} with "
        f"{describe_policy(spec.policy)}. Nothing is recalibrated.",
        with_caveats(_answer(marks, taxes), against_paper.on_frontier(spec)),
        quantities,
        [table],
        lambda: frontier_figures(taxes, gains, marks, rule),
        diagnostics.of_gains(traced.checks) + Diagnostics(warnings=missing),
        brief=_brief(spec, table, marks),
    )
