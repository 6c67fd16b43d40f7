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
_FIXED_PRICES = "House prices are assumed not to change."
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
        name = comparison.reform.words.with_article("transaction_tax")
        own["holiday"] = (
            f"For {length}, starting without notice, {name} is "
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
        KeyNumber("mismatch_loss", "Loss from housing mismatch", money, state.mismatch_loss),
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


def _revenue_clause(change: float, currency: str) -> str:
    if math.isnan(change):
        return "revenue has no limit where moving is free"
    return f"revenue {parts.money_change(change, currency, per='a year')}"


def counterfactual_answer(gains: Gains) -> str:
    revenue = _revenue_clause(gains.revenue_change, gains.old.spec.currency)
    return f"{_moves_sentence(gains)} Once moves have settled, {revenue}."


def counterfactual_brief(gains: Gains) -> Brief:
    old, new, money = gains.old, gains.new, yearly_total(gains.old.spec)
    rows = [
        ("Average stay", YEARS, old.mean_stay, new.mean_stay),
        ("Revenue", money, old.revenue, new.revenue),
        ("Loss from housing mismatch", money, old.mismatch_loss, new.mismatch_loss),
    ]
    numbers = [
        parts.change_number("moves_change", "moves", gains.moves_change),
        parts.revenue_number("revenue_change", money, gains.revenue_change),
    ]
    return Brief(tables=[parts.before_and_after(rows)], numbers=numbers)


def welfare_answer(spec: InactionSpec, gain: float, revenue_change: float) -> str:
    """Say what today's owners gain. The amounts are yearly totals that include the transition."""
    total = parts.money_change(gain, spec.currency, GAIN_OR_LOSE, "a year")
    if abs(gain) >= parts.LEAST_AMOUNT:
        total += (
            f", or {wording.amount(abs(gain) / spec.parameters.households, spec.currency)} each"
        )
    revenue = _revenue_clause(revenue_change, spec.currency)
    if not math.isnan(revenue_change):
        revenue += f", which leaves {parts.gain_or_loss(gain + revenue_change, spec.currency)}"
    return (
        f"Today's owners {total}. {parts.as_sentence(revenue)} These are annuity values, and "
        f"include the transition. {_FIXED_PRICES}"
    )


def groups_table(groups: Table, currency: str) -> Table:
    once = rounded_money(currency, "per owner")
    headings = {
        "group": ("Today's owners, in fifths", PLAIN),
        "gain": ("Lifetime gain", once),
        "net_gain": ("If all share the change in revenue", once),
    }
    return parts.short_table(groups, "", headings)


def welfare_brief(gains: Gains, gain: float, revenue_change: float, groups: Table) -> Brief:
    """The brief of `welfare_answer`, which takes the same two amounts."""
    spec, money = gains.old.spec, yearly_total(gains.old.spec)
    numbers = [
        KeyNumber("gain_today", "Gain to owners", money, gain, True, OWNERS_GAIN),
        parts.revenue_number("revenue_change_today", money, revenue_change),
        KeyNumber("net_gain_today", "Net gain", money, gain + revenue_change, True, NET_GAIN),
        parts.change_number("moves_change", "moves", gains.moves_change),
    ]
    total = parts.money_change(gain, spec.currency, GAIN_OR_LOSE, "a year")
    title = "lifetime gain, by how well the owner's house fits today"
    names = [name.removeprefix("House ").capitalize() for name in groups["group"]]
    return Brief(
        finding=f"Owners {total}, and {_revenue_clause(revenue_change, spec.currency)}",
        tables=[groups_table(groups, spec.currency)],
        numbers=numbers,
        figure=lambda: parts.gain_bars(
            title, names, {"": groups["gain"]}, Units(spec.currency).once
        ),
    )
