"""The plain answers of `solve`, `counterfactual` and `welfare`, and their briefs."""

import math

from housingcli.models.common import brief_report as parts
from housingcli.models.common.brief_report import GAIN_OR_LOSE, Setting
from housingcli.models.inaction.report.tables import Units, describe_policy
from housingcli.models.inaction.solver.gains import Gains
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.protocol import Comparison
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber, numbers_table
from housingcli.results.table import Table
from housingcli.results.units import PLAIN, Unit, rounded_money

YEARS = Unit("years", decimals=1)
OWNERS_GAIN = ("owners gain", "owners lose")
NET_GAIN = ("there is a net gain", "there is a net loss")
_SETTINGS = {
    "other_costs": Setting("the cost of moving, apart from tax,", rate_text, "of the price"),
    "move_delay": Setting("the average wait for a chance to move", unit="years"),
}


def yearly_total(spec: InactionSpec) -> Unit:
    return rounded_money(spec.currency, "a year")


def reform_question(comparison: Comparison[InactionSpec]) -> str:
    policy, own = comparison.reform.policy, {}
    if (holiday := policy.holiday) is not None:
        length = "one year" if holiday.years == 1 else f"{holiday.years:g} years"
        own["holiday"] = (
            f"For {length}, starting without notice, the transaction tax is "
            f"{rate_text(holiday.tax)} of the price, not {rate_text(policy.transaction_tax)}."
        )
    return parts.reform_question(comparison, _SETTINGS, own)


def solve_answer(state: SteadyState) -> str:
    if state.band is None:
        return "Moving is free, so every household is always in the house it wants."
    revenue, loss, mismatch = (
        wording.amount(value, state.spec.currency)
        for value in (state.revenue, state.welfare_loss, state.mismatch_loss)
    )
    return (
        f"Owners move once in {wording.number(state.mean_stay)} years on average, and the tax "
        f"raises {revenue} a year. The cost of moving, tax included, leaves them {loss} a year "
        f"worse off than if it were free. Of that, {mismatch} comes from living in a house that is "
        "too small or too large."
    )


def solve_brief(state: SteadyState) -> Brief:
    money = yearly_total(state.spec)
    numbers = [
        KeyNumber("mean_stay", "Average stay", YEARS, state.mean_stay),
        KeyNumber("revenue", "Revenue", money, state.revenue),
        KeyNumber("moving_outlay", "Spent on moving, with tax", money, state.moving_outlay),
        KeyNumber("mismatch_loss", "Lost by living in the wrong house", money, state.mismatch_loss),
    ]
    question = f"How often do owners move under {describe_policy(state.spec)}?"
    return Brief(question, tables=[numbers_table(numbers)], numbers=numbers)


def _moves_sentence(gains: Gains) -> str:
    old, new = (wording.number(state.mean_stay) for state in (gains.old, gains.new))
    if not math.isfinite(gains.moves_change):
        return f"The average stay goes from {old} to {new} years; free moves have no limit."
    return (
        f"In the long run, moves {wording.change(gains.moves_change)}, and the average stay goes "
        f"from {old} to {new} years."
    )


def _revenue_clause(gains: Gains) -> str:
    if math.isnan(gains.revenue_change):
        return "revenue has no limit where moving is free"
    change = parts.money_change(gains.revenue_change, gains.old.spec.currency, per="a year")
    return f"revenue {change}"


def counterfactual_answer(gains: Gains) -> str:
    return f"{_moves_sentence(gains)} {parts.as_sentence(_revenue_clause(gains))}"


def _market_numbers(gains: Gains) -> list[KeyNumber]:
    return [
        parts.revenue_number("revenue_change", yearly_total(gains.old.spec), gains.revenue_change),
        parts.change_number("moves_change", "moves", gains.moves_change),
    ]


def counterfactual_brief(gains: Gains) -> Brief:
    old, new, money = gains.old, gains.new, yearly_total(gains.old.spec)
    rows = [
        ("Average stay", YEARS, old.mean_stay, new.mean_stay),
        ("Revenue", money, old.revenue, new.revenue),
        ("Lost by living in the wrong house", money, old.mismatch_loss, new.mismatch_loss),
    ]
    return Brief(tables=[parts.before_and_after(rows)], numbers=_market_numbers(gains)[::-1])


def welfare_answer(gains: Gains, today: float) -> str:
    """`today` is the gain of today's owners, as a yearly total."""
    spec = gains.old.spec
    total, of_today = (
        parts.money_change(gain, spec.currency, GAIN_OR_LOSE, "a year")
        for gain in (gains.households, today)
    )
    each = wording.amount(abs(gains.households) / spec.parameters.households, spec.currency)
    if abs(gains.households) >= parts.LEAST_AMOUNT:
        total += f", or {each} each"
    revenue = _revenue_clause(gains)
    if not math.isnan(gains.net):
        revenue += f", which leaves {parts.gain_or_loss(gains.net, spec.currency)}"
    return (
        f"In the long run, owners {total}. {parts.as_sentence(revenue)} "
        f"Counting the years on the way there, today's owners {of_today}."
    )


def groups_table(groups: Table, currency: str) -> Table:
    once = rounded_money(currency, "per owner")
    headings = {
        "group": ("Today's owners, in fifths", PLAIN),
        "gain": ("Lifetime gain", once),
        "net_gain": ("If all share the change in revenue", once),
    }
    return parts.short_table(groups, "", headings)


def welfare_brief(gains: Gains, groups: Table) -> Brief:
    spec, money = gains.old.spec, yearly_total(gains.old.spec)
    revenue, moves = _market_numbers(gains)
    numbers = [
        KeyNumber("welfare_gain", "Gain to owners", money, gains.households, True, OWNERS_GAIN),
        revenue,
        KeyNumber("net_gain", "Net gain", money, gains.net, True, NET_GAIN),
        moves,
    ]
    gain = parts.money_change(gains.households, spec.currency, GAIN_OR_LOSE, "a year")
    title = "lifetime gain, by how well the owner's house fits today"
    names = [name.removeprefix("House ").capitalize() for name in groups["group"]]
    return Brief(
        finding=f"Owners {gain}, and {_revenue_clause(gains)}",
        tables=[groups_table(groups, spec.currency)],
        numbers=numbers,
        figure=lambda: parts.gain_bars(
            title, names, {"": groups["gain"]}, Units(spec.currency).once
        ),
    )
