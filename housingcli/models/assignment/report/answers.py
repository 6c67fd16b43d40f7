"""The plain answers of `solve`, `counterfactual` and `welfare`, and their briefs."""

from collections.abc import Iterator
from dataclasses import replace

from housingcli.models.assignment.report import totals
from housingcli.models.assignment.report.tables import QUINTILES, Units
from housingcli.models.assignment.solver.comparison import Pair
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common import brief_report as parts
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS, Setting
from housingcli.models.common.law_report import law_table
from housingcli.models.common.reform_report import transaction_tax_report
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.table import Table
from housingcli.results.units import PLAIN, Unit, percent, rounded_money

EACH = "a year per owner"
ANNUITY = "(annuity value)"
_NOBODY, _NEARLY_ALL = 5e-5, 0.99
"""Shares of owners, as `winners_and_losers` rounds them."""
_SETTINGS = {
    "other_costs": Setting("the cost of moving, apart from tax,", rate_text, "of the price"),
    "shock_sd": Setting("the standard deviation of shocks to log income"),
    "quality_step_scale": Setting("the gap in quality between houses", rate_text, "of the fitted"),
    "interest_rate": Setting("the interest rate", rate_text, "a year"),
}


def each_year(spec: AssignmentSpec) -> Unit:
    return rounded_money(spec.currency, EACH)


def _property_tax_sentence(pair: Pair) -> str:
    before, after = (rate_text(e.taxes.property_rate) for e in (pair.baseline, pair.reform))
    if not pair.baseline.taxes.property_rate:
        # A rate that was solved for is rounded, and one that the reform states is not.
        if pair.comparison.balance == "property_tax":
            after = wording.share(pair.reform.taxes.property_rate)
        return f"Owners pay a new property tax of {after} of their home's value a year."
    if not pair.reform.taxes.property_rate:
        return f"The property tax of {before} a year is abolished."
    return f"The property tax goes from {before} to {after} of a home's value a year."


def _law_table(pair: Pair) -> Table:
    """The changes in the transaction tax, at the level that `balance` found."""
    return law_table([transaction_tax_report(replace(pair.comparison, reform=pair.reform_spec))])


def reform_question(pair: Pair) -> str:
    """What changes in law, with the tax that balances revenue at the level that was found."""
    comparison = replace(pair.comparison, reform=pair.reform_spec)
    old, new, own = comparison.baseline.policy, comparison.reform.policy, {}
    if old.incidence != new.incidence:
        own["incidence"] = f"The {new.incidence} now pays the tax, not the {old.incidence}."
    if old.property_tax != new.property_tax:
        own["property_tax"] = _property_tax_sentence(pair)
    if comparison.balance is not None:
        stated = comparison.reform.reforms[comparison.name].revenue
        goal = "as much as before"
        if stated is not None:
            goal = f"{wording.amount(stated, comparison.reform.currency)} {EACH} {ANNUITY}"
        if old != new or comparison.changes:
            own["balance"] = f"Taxes then raise {goal}."
    return parts.reform_question(comparison, _SETTINGS, own)


def solve_answer(spec: AssignmentSpec, found: Equilibrium) -> str:
    cash = totals.cash_revenue(spec, found)
    revenue = f"{wording.amount(cash, spec.currency)} {EACH}"
    if (count := spec.covered_households) is not None:
        revenue += f", or {wording.amount(count * cash, spec.currency)} a year in all"
    return (
        f"{wording.share(found.trade_share)} of owners move within {spec.parameters.years} years, "
        f"and the average house costs {wording.amount(found.mean_price, spec.currency)}. "
        f"In cash, taxes raise {revenue}."
    )


def _by_fifth(spec: AssignmentSpec, fifths: Table, headings: parts.Headings) -> Table:
    leading = {"houses": ("Owners of", PLAIN), "price": ("Price", rounded_money(spec.currency))}
    return parts.short_table(fifths, "", {**leading, **headings})


def moving_unit(spec: AssignmentSpec) -> Unit:
    return percent(f"in {spec.parameters.years} years", 0)


def _under_present_taxes(spec: AssignmentSpec) -> str:
    law, name = spec.policy.transaction_tax, spec.words["transaction_tax"]
    clause = f"under today's {name}"
    if isinstance(law, float):
        clause = f"{clause} of {rate_text(law)}" if law else f"with no {name}"
    if property_rate := spec.policy.property_tax:
        clause += f" and a property tax of {rate_text(property_rate)} a year"
    return clause


def solve_brief(spec: AssignmentSpec, fifths: Table) -> Brief:
    question = f"How many owners move, and at what prices, {_under_present_taxes(spec)}?"
    table = _by_fifth(spec, fifths, {"trade_share": ("Move", moving_unit(spec))})
    return Brief(question, tables=[table])


def market_changes(pair: Pair) -> tuple[float, float]:
    """The relative changes in the number of moves and in the mean price."""
    old, new = pair.baseline, pair.reform
    return new.trade_share / old.trade_share - 1, new.mean_price / old.mean_price - 1


def revenue_change(pair: Pair) -> float:
    """The change in revenue as an annuity. It is exactly zero if only rounding moved it."""
    change = pair.reform.revenue - pair.baseline.revenue
    return change if abs(change) > 1e-8 * pair.baseline.revenue else 0.0


def _market_sentence(pair: Pair) -> str:
    moves, prices = map(wording.change, market_changes(pair))
    return f"Moves {moves}, and house prices {prices}."


def _cash_revenues(pair: Pair) -> tuple[float, float]:
    before = totals.cash_revenue(pair.comparison.baseline, pair.baseline)
    return before, totals.cash_revenue(pair.reform_spec, pair.reform)


def _revenue_sentence(pair: Pair) -> str:
    """Say what happens to revenue in cash. Its present value, which `balance` holds, is given too
    if it does not move the same way."""
    spec, (before, after) = pair.comparison.baseline, _cash_revenues(pair)
    if not (annuity := revenue_change(pair)):
        if abs(cash := parts.relative_change(before, after) or 0.0) < 5e-4:
            return "Revenue does not change."
        return (
            "Revenue is unchanged in present value, but in cash it "
            f"{wording.change(cash, words=RISES_OR_FALLS)}, because a tax on sales is paid up "
            "front and a property tax year by year."
        )
    total, count = "", spec.covered_households
    if count is not None and abs(after - before) >= parts.LEAST_AMOUNT:
        total = f", or {wording.amount(count * abs(after - before), spec.currency)} a year in all"
    sentence = (
        f"In cash, revenue {parts.money_change(after - before, spec.currency, per=EACH)}{total}."
    )
    if (after - before) * annuity > 0:
        return sentence
    return f"{sentence} Its annuity value {parts.money_change(annuity, spec.currency, per=EACH)}."


def counterfactual_answer(pair: Pair) -> str:
    return f"{_market_sentence(pair)} {_revenue_sentence(pair)}"


def counterfactual_brief(pair: Pair) -> Brief:
    spec, old, new = pair.comparison.baseline, pair.baseline, pair.reform
    (moves, prices), cash = market_changes(pair), _cash_revenues(pair)
    rows = [
        ("Owners who move", moving_unit(spec).with_decimals(1), old.trade_share, new.trade_share),
        ("Average house price", rounded_money(spec.currency), old.mean_price, new.mean_price),
        ("Revenue in cash", each_year(spec), *cash),
        (f"Revenue {ANNUITY}", each_year(spec), old.revenue, new.revenue),
    ]
    numbers = [
        parts.change_number("relative_change.trade_share", "moves", moves),
        parts.change_number("relative_change.mean_price", "house prices", prices),
        parts.change_number(
            "relative_change.cash_revenue",
            "cash revenue",
            parts.relative_change(*cash),
            plural=False,
        ),
    ]
    tables = [parts.before_and_after(rows)]
    return Brief(reform_question(pair), tables=tables, numbers=numbers, law=_law_table(pair))


def _mean_gain_clause(gains: Gains, currency: str) -> str:
    gain = float(gains.mean.mean())
    if abs(gain) < parts.LEAST_AMOUNT:
        return f"Owners {GAIN_OR_LOSE[2]} on average"
    return f"Owners {parts.money_change(gain, currency, GAIN_OR_LOSE)} a year on average"


def _opposite_cash_change(pair: Pair) -> float:
    """The change in cash revenue if it goes against that in present value, and otherwise zero."""
    before, after = _cash_revenues(pair)
    return after - before if (after - before) * revenue_change(pair) < 0 else 0.0


def _who_is_behind_the_mean(pair: Pair, gains: Gains) -> Iterator[str]:
    """Sentences on the owners whom the mean gain does not describe."""
    baseline = pair.comparison.baseline
    minority, majority = sorted([gains.winners.mean(), gains.losers.mean()])
    gain = gains.mean.mean()
    if minority < _NOBODY < majority < _NEARLY_ALL and abs(gain) >= parts.LEAST_AMOUNT:
        each = parts.money_change(gain / majority, baseline.currency, GAIN_OR_LOSE, "a year")
        yield f"Those affected {each} on average."
    old, new = pair.baseline, pair.reform
    if new.taxes.property_rate > old.taxes.property_rate and new.average_rate < old.average_rate:
        name = baseline.words["transaction_tax"]
        yield f"Owners who do not move pay more property tax and save no {name}."


def welfare_caveats(fifths: Table) -> Iterator[str]:
    """A caveat if the fifths differ in sign, a pattern that the fit to data does not settle."""
    by_fifth = fifths["welfare_gain"]
    if min(by_fifth) < -parts.LEAST_AMOUNT and max(by_fifth) > parts.LEAST_AMOUNT:
        yield "Which fifths of owners gain can depend on how the data are fitted."


def welfare_answer(pair: Pair, gains: Gains) -> str:
    currency, extra = pair.comparison.baseline.currency, revenue_change(pair)
    shares = parts.winners_and_losers(gains.winners.mean(), gains.losers.mean())
    revenue = "Revenue is unchanged in present value."
    if extra:
        net = parts.gain_or_loss(gains.mean.mean() + extra, currency)
        change = parts.money_change(extra, currency, per=EACH)
        revenue = f"Revenue {change} {ANNUITY}, which leaves {net}."
        if cash := _opposite_cash_change(pair):
            revenue += f" In cash it {parts.money_change(cash, currency, per=EACH)}."
    sentences = [
        f"{_mean_gain_clause(gains, currency)}: {shares}.",
        *_who_is_behind_the_mean(pair, gains),
        revenue,
        _market_sentence(pair),
    ]
    return " ".join(sentences)


def _finding(pair: Pair, gains: Gains) -> str:
    currency, gain = pair.comparison.baseline.currency, gains.mean.mean()
    opening = _mean_gain_clause(gains, currency)
    if extra := revenue_change(pair):
        subject = "the annuity value of revenue" if _opposite_cash_change(pair) else "revenue"
        return f"{opening}, and {subject} {parts.money_change(extra, currency, per='per owner')}"
    return opening + parts.majority_clause(gain, gains.winners.mean(), gains.losers.mean())


def welfare_brief(pair: Pair, gains: Gains, fifths: Table) -> Brief:
    spec = pair.comparison.baseline
    claims = ("owners gain on average", "owners lose on average")
    numbers = [
        KeyNumber("welfare_gain", "Average gain", each_year(spec), gains.mean.mean(), True, claims),
        parts.winners_number(gains.winners.mean(), "owners"),
        parts.revenue_number("revenue_change", each_year(spec), revenue_change(pair)),
        parts.change_number("moves_change", "moves", market_changes(pair)[0]),
    ]
    headings = {
        "welfare_gain": ("Average gain", rounded_money(spec.currency, "a year")),
        "winners_share": ("Better off", percent("", 0)),
    }
    title = "average gain, by the value of the owner's house"
    return Brief(
        reform_question(pair),
        _finding(pair, gains),
        [_by_fifth(spec, fifths, headings)],
        numbers,
        lambda: parts.gain_bars(
            title, QUINTILES, {"": fifths["welfare_gain"]}, Units.of(spec).flow
        ),
        _law_table(pair),
    )
