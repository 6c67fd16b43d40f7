"""The plain answers of `solve`, `counterfactual` and `welfare`, and their briefs."""

import math
from collections.abc import Iterator
from dataclasses import replace

from housingcli.models.common import brief_report as parts
from housingcli.models.common.answer_report import consumption_gain, with_caveats
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS, Setting
from housingcli.models.protocol import Comparison
from housingcli.models.search.report.diagnostics import FROZEN, NO_FINITE_GAIN
from housingcli.models.search.report.tables import FLOW, GAIN, describe_policy
from housingcli.models.search.solver.comparison import Pair
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.welfare import Gains
from housingcli.models.search.spec import SearchSpec
from housingcli.models.search.spec.economy import DAYS_IN_A_QUARTER
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber, numbers_table
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

PRICE = Unit("quarters of income", decimals=2)
REVENUE = percent("of household income", 2)
_UNDERSTATED = (
    "Real sales have responded far more to changes in the tax, so do not quote this as a costing."
)
_UNIDENTIFIED = (
    "The targets do not pin down the effect of a tax: other values that fit as well change its "
    "size, and can reverse its effect on prices."
)
_NEGLIGIBLE = 1e-7
_WEAK_RESPONSE = 5.0
"""Real sales fall by about 10% for each point of tax. Less than half of that is far less."""
_GROUPS = ("Settled renters", "Would-be buyers", "Would-be sellers", "Settled owners")
"""Plain names for the four types, which are the first rows of the table of groups."""
_SETTINGS = {
    "match_efficiency": Setting("the chance of meeting a buyer or seller", rate_text, "a quarter"),
    "borrowing_limit": Setting("the most that an owner may borrow", unit="quarters of income"),
    "interest_rate": Setting("the interest rate", rate_text, "a quarter"),
    "rent": Setting("the rent", rate_text, "of average income"),
    "maintenance": Setting("an owner's upkeep", rate_text, "of average income"),
}
_PAYERS = {"owner_tax": "owner", "lump_sum_tax": "household"}


def revenue_text(revenue: float) -> str:
    return f"{wording.share(revenue)} {REVENUE.text}"


def _days(found: Equilibrium) -> float | None:
    return None if found.is_frozen else DAYS_IN_A_QUARTER * (found.time_on_market or 0.0)


def _recurrent_tax_sentence(payer: str, old: float, new: float, is_solved_for: bool) -> str:
    if old:
        before, after = rate_text(abs(old)), rate_text(abs(new))
        what = f"tax on each {payer}" if old > 0 else f"subsidy to each {payer}"
        if old * new < 0:
            other = "subsidy" if old > 0 else "tax"
            return f"The {what}, {before} of average income, becomes a {other} of {after}."
        return f"The {what} goes from {before} to {after} of average income."
    what = "pays a new tax" if new > 0 else "gets a new subsidy"
    size = wording.share(abs(new)) if is_solved_for else rate_text(abs(new))
    return f"Each {payer} {what} of {size} of average income."


def reform_question(comparison: Comparison[SearchSpec], pair: Pair) -> str:
    """What changes in law, with the tax that balances revenue at the level that was found."""
    old, new = (dict(found.spec.policy) for found in (pair.baseline, pair.reform))
    own = {
        key: _recurrent_tax_sentence(payer, old[key], new[key], key == comparison.balance)
        for key, payer in _PAYERS.items()
        if old[key] != new[key]
    }
    if comparison.balance in own:
        own["balance"] = "Taxes then raise as much as before."
    return parts.reform_question(replace(comparison, reform=pair.reform.spec), _SETTINGS, own)


def solve_answer(found: Equilibrium) -> str:
    market = FROZEN
    if not found.is_frozen and found.mean_price is not None:
        market = (
            f"The average house sells for {wording.number(found.mean_price / 4, 2)} years of "
            f"average income, after {_days(found):.0f} days on the market. When a buyer and a "
            f"seller meet, {wording.share(found.match_success)} agree on a sale."
        )
    if found.revenue < 0:
        return f"{market} Subsidies cost {revenue_text(-found.revenue)} more than taxes raise."
    return f"{market} Taxes raise {revenue_text(found.revenue)}."


def _market_numbers(found: Equilibrium) -> list[KeyNumber]:
    buying, quarters = percent("of households a quarter", 2), Unit("quarters", decimals=2)
    return [
        KeyNumber("mean_price", "Average house price", PRICE, found.mean_price),
        KeyNumber("time_on_market", "Time to sell", quarters, found.time_on_market),
        KeyNumber("sales", "Buying a house", buying, found.sales),
        KeyNumber("revenue", "Revenue", REVENUE, found.revenue),
    ]


def solve_brief(found: Equilibrium) -> Brief:
    numbers = _market_numbers(found)
    policy = describe_policy(found.spec.policy, found.spec.words["transaction_tax"])
    question = f"What do houses sell for, and how quickly, under {policy}?"
    return Brief(question, tables=[numbers_table(numbers)], numbers=numbers)


def revenue_change(comparison: Comparison[SearchSpec], pair: Pair) -> float:
    return 0.0 if comparison.balance else pair.reform.revenue - pair.baseline.revenue


def price_change(pair: Pair) -> float | None:
    return parts.relative_change(pair.baseline.mean_price, pair.reform.mean_price)


def _revenue_clause(extra: float) -> str:
    return f"revenue {wording.change(extra, revenue_text, RISES_OR_FALLS, negligible=1e-7)}"


def tax_caveats(pair: Pair) -> Iterator[str]:
    """Caveats on the effects of a change in the transaction tax."""
    old, new = pair.baseline, pair.reform
    tax_change = new.spec.policy.transaction_tax - old.spec.policy.transaction_tax
    if not tax_change or old.is_frozen or new.is_frozen:
        return
    if abs(math.log(new.sales / old.sales)) < _WEAK_RESPONSE * abs(tax_change):
        yield _UNDERSTATED
    if old.spec.calibration.economy is not None:
        yield _UNIDENTIFIED


def counterfactual_answer(comparison: Comparison[SearchSpec], pair: Pair) -> str:
    old, new = pair.baseline, pair.reform
    revenue = parts.as_sentence(_revenue_clause(revenue_change(comparison, pair)))
    if old.is_frozen or new.is_frozen:
        states = ["frozen" if found.is_frozen else "open" for found in (old, new)]
        return (
            f"The market is {states[0]} in the baseline and {states[1]} under the reform. {revenue}"
        )
    answer = (
        f"In the long run, house prices {wording.change(price_change(pair) or 0.0)}, and sales "
        f"{wording.change(new.sales / old.sales - 1)}. A house takes {_days(new):.0f} days to "
        f"sell, against {_days(old):.0f} before. {revenue}"
    )
    return with_caveats(answer, tax_caveats(pair))


def counterfactual_brief(comparison: Comparison[SearchSpec], pair: Pair) -> Brief:
    old, new = pair.baseline, pair.reform
    sides = zip(_market_numbers(old), _market_numbers(new), strict=True)
    rows = [(before.label, before.unit, before.value, after.value) for before, after in sides]
    sales = parts.relative_change(old.sales, new.sales)
    wait = parts.relative_change(old.time_on_market, new.time_on_market)
    numbers = [
        parts.change_number("relative_change.mean_price", "house prices", price_change(pair)),
        parts.change_number("relative_change.sales", "sales", sales),
        parts.change_number("relative_change.time_on_market", "time to sell", wait, plural=False),
    ]
    question = reform_question(comparison, pair)
    return Brief(question, tables=[parts.before_and_after(rows)], numbers=numbers)


def _gain_text(gain: float) -> str:
    return consumption_gain(gain, _NEGLIGIBLE)


def _short_gain_text(gain: float) -> str:
    """A gain in a sentence that follows one which has said what it measures."""
    return wording.change(gain, words=GAIN_OR_LOSE, negligible=_NEGLIGIBLE)


def _tenure_sentence(gains: Gains) -> str:
    """Name settled renters and owners if one group gains and the other loses."""
    renters, _, _, owners, *_ = (group.inherited for group in gains.by_group().values())
    if not renters * owners < 0:
        return ""
    return (
        f" Settled renters {_short_gain_text(renters)}, and settled owners "
        f"{_short_gain_text(owners)}."
    )


def welfare_answer(gains: Gains, extra_revenue: float) -> str:
    overall = gains.overall
    if not gains.can_inherit and math.isfinite(overall.steady_state):
        return (
            "No gain can be stated for today's households, who could not all keep their positions "
            "under this reform. Do not quote the long-run measure, "
            f"{wording.share(overall.steady_state, signed=True)} of consumption: it counts the "
            "wealth that households must build up as free."
        )
    if not (gains.can_inherit and math.isfinite(overall.inherited + overall.steady_state)):
        return NO_FINITE_GAIN
    revenue = _revenue_clause(extra_revenue)
    if extra_revenue:
        revenue += ", which these gains and losses leave out"
    return (
        f"On average, today's households {_gain_text(overall.inherited)}: "
        f"{parts.winners_and_losers(overall.winners, overall.losers)}.{_tenure_sentence(gains)} "
        "In the long run, once savings have adjusted, households "
        f"{_short_gain_text(overall.steady_state)}. {parts.as_sentence(revenue)}"
    )


def _finding(gains: Gains, extra_revenue: float) -> str:
    overall = gains.overall
    if not (gains.can_inherit and math.isfinite(overall.inherited)):
        return "The model cannot say what today's households gain or lose"
    opening = f"Today's households {_gain_text(overall.inherited)}"
    if extra_revenue:
        return f"{opening}, and {_revenue_clause(extra_revenue)}"
    if -math.inf < overall.inherited * overall.steady_state < 0:
        return f"{opening}, but in the long run households {_short_gain_text(overall.steady_state)}"
    return opening + parts.majority_clause(overall.inherited, overall.winners, overall.losers)


def welfare_brief(
    comparison: Comparison[SearchSpec], pair: Pair, gains: Gains, groups: Table
) -> Brief:
    overall, extra = gains.overall, revenue_change(comparison, pair)
    consumption = replace(GAIN, text="of consumption")
    today = ("today's households gain", "today's households lose")
    later = ("households gain in the long run", "households lose in the long run")
    numbers = [
        KeyNumber("welfare_gain", "Gain today", consumption, overall.inherited, True, today),
        KeyNumber(
            "steady_state_gain",
            "Gain in the long run",
            consumption,
            overall.steady_state,
            True,
            later,
        ),
        parts.winners_number(overall.winners),
        parts.revenue_number("revenue_change", replace(FLOW, text=REVENUE.text), extra),
    ]
    measures = {"steady_state_gain": ("Gain in the long run", consumption)}
    if gains.can_inherit:
        measures = {"welfare_gain": ("Gain today", consumption), **measures}
    headings = {"share": ("Share", percent("of households", 0)), **measures}
    short = parts.short_table(groups, "", headings, range(len(_GROUPS)))
    bars = {label: short[key] for key, (label, _) in measures.items()}
    return Brief(
        reform_question(comparison, pair),
        _finding(gains, extra),
        [replace(short, columns=[Column("group", "", PLAIN, _GROUPS), *short.columns])],
        numbers,
        lambda: parts.gain_bars("who gains and who loses", _GROUPS, bars, consumption),
    )
