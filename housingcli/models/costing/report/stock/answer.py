"""The answers about a stock of homes, in a few plain sentences."""

import math

import numpy as np

from housingcli.models.costing.report.stock.tables import (
    Breakdown,
    Sums,
    liable_homes,
    overall,
    shares_of_homes,
)
from housingcli.models.costing.solver.ledger import ratio
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.results import wording
from housingcli.results.text import in_a_sentence, listed
from housingcli.results.wording import amount, share


def count_words(count: float) -> str:
    return f"{wording.number(count / 1e6)} million" if count >= 999_500 else wording.number(count)


def rates_at_the_ends(year: Year) -> tuple[float, float]:
    """The yearly bill over the year's price, in the cheapest fifth of homes and in the dearest.
    Homes of one value that straddle the limit of a fifth all count in part."""
    stock = year.stock
    rank = np.unique(stock.value, return_inverse=True)[1]
    homes, value, bill = (
        np.append(0, np.bincount(rank, stock.weight * x).cumsum())
        for x in (1.0, year.price, year.bill)
    )
    limits = homes[-1] * np.array([0, 0.2, 0.8, 1])
    bills, values = (np.diff(np.interp(limits, homes, total)) for total in (bill, value))
    cheapest, _, dearest = ratio(bills, values).tolist()
    return cheapest, dearest


def _regressivity(year: Year) -> str:
    low, high = rates_at_the_ends(year)
    verdict = "regressive" if low > 1.1 * high else "progressive" if high > 1.1 * low else None
    return (
        f"The yearly tax is {verdict or 'about proportional'}: it takes {share(low)} of value in "
        f"the cheapest fifth of homes, and {share(high)} in the dearest."
    )


def implied_duty_sentence(costing: StockCosting, currency: str) -> str:
    implied, actual = costing.origin.sales.implied_duty, costing.old.duty_revenue
    if costing.origin.sales.matched is None or not actual:
        return ""
    return (
        f"At the sales' turnover, the stock implies {amount(implied, currency)} of duty, against "
        f"{amount(actual, currency)} on the sales themselves."
    )


def solve_answer(costing: StockCosting, spec: CostingSpec) -> str:
    year, stock, currency = costing.old, costing.old.stock, spec.currency
    yearly, duty = stock.total(year.yearly_receipts), year.duty_revenue
    worth = "have a modelled value of" if spec.is_modelled else "are worth"
    paid = [f"{amount(yearly, currency)} in yearly tax"] if yearly else []
    if duty:
        paid.append(f"{amount(duty, currency)} in duty on {count_words(year.moves.sales)} sales")
    sentences = [
        f"{count_words(stock.total())} homes {worth} {amount(stock.total(stock.value), currency)}.",
        f"Each year they pay {listed(paid)}." if paid else "The spec gives them no tax at present.",
        _regressivity(year) if yearly and year.price.all() else "",
        implied_duty_sentence(costing, currency),
    ]
    if stock.has_incomes and yearly:
        heavy = overall(stock).heavy_bills(year)[0]
        sentences.append(f"For {share(heavy)} of homes the bill passes a tenth of income.")
    return " ".join(filter(None, sentences))


def revenue_sentence(costing: StockCosting, currency: str) -> str:
    old, new, change = costing.old, costing.new, costing.revenue_change
    parts = {
        "yearly tax": old.stock.total(new.yearly_receipts - old.yearly_receipts),
        "duty": new.duty_revenue - old.duty_revenue,
    }
    moved = [
        f"{amount(abs(part), currency)} {'more' if part > 0 else 'less'} in {name}"
        for name, part in parts.items()
        if abs(part) > 1e-8 * old.revenue
    ]
    opening = "Revenue does not change"
    if change:
        opening = f"It {'raises' if change > 0 else 'costs'} {amount(abs(change), currency)} a year"
    return f"{opening}: {', and '.join(moved)}." if len(moved) > 1 else f"{opening}."


def _sales_sentence(costing: StockCosting, currency: str) -> str:
    old, new, gain = costing.old.moves.sales, costing.new.moves.sales, costing.net_gain
    if not old or not gain:
        return ""
    return (
        f"Sales {wording.change(new / old - 1)}, for a net {'gain' if gain > 0 else 'loss'} of "
        f"{amount(abs(gain), currency)} a year."
    )


def _price_sentence(costing: StockCosting) -> str:
    if abs(costing.price_change) < 5e-6:
        return ""
    return (
        f"Prices {wording.change(costing.price_change)}, which is the same change in tax seen in "
        "the price, and not a further one."
    )


def counterfactual_answer(costing: StockCosting, spec: CostingSpec) -> str:
    old, new, currency = costing.old, costing.new, spec.currency
    sentences = [revenue_sentence(costing, currency)]
    static = costing.static_change
    if costing.scales is None and abs(static - costing.revenue_change) > 0.005 * abs(static) > 0:
        sentences.append(
            f"At today's prices and sales, revenue would "
            f"{'rise' if static > 0 else 'fall'} by {amount(abs(static), currency)}."
        )
    if costing.bill_change.any():
        before, after = (amount(old.stock.mean(year.bill), currency) for year in (old, new))
        moves = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        sentences.append(f"The mean yearly bill {moves}.")
        if old.bill.any() and old.price.all() and new.price.all():
            (low, high), (new_low, new_high) = rates_at_the_ends(old), rates_at_the_ends(new)
            sentences.append(
                f"It is {share(new_low)} of value in the cheapest fifth of homes and "
                f"{share(new_high)} in the dearest, against {share(low)} and {share(high)} now."
            )
        if 0 < liable_homes(new) < 0.995 * old.stock.total():
            sentences.append(f"{count_words(liable_homes(new))} homes pay the new tax.")
    return " ".join(
        filter(None, [*sentences, _sales_sentence(costing, currency), _price_sentence(costing)])
    )


def _clear_shares(costing: StockCosting, spec: CostingSpec) -> tuple[float, float, float]:
    shares = shares_of_homes(overall(costing.old.stock), costing, spec.tables.margin)
    keys = ("clear_winners_share", "clear_losers_share", "lower_bill_share")
    winners, losers, lower = (float(shares[key][0]) for key in keys)
    return winners, losers, lower


def _margin_words(spec: CostingSpec) -> str:
    margin = spec.tables.margin
    return f" more than {amount(margin, spec.currency, figures=6)} a year" if margin else ""


def _share_words(part: float) -> str:
    return share(part) if part else "none"


def _extremes(costing: StockCosting, part: Breakdown, currency: str) -> str:
    """The groups that fare best and worst on average."""
    groups = part.groups
    means = Sums(costing.old.stock, groups).mean(costing.expected_change)
    if part.name == "by_income":  # A sixth row holds those whose income is not known.
        means = means[:5]
    best, worst = int(np.nanargmin(means)), int(np.nanargmax(means))
    if np.abs(means[[best, worst]]).max() < 0.5 or best == worst:
        return ""

    def fate(place: int) -> str:
        name, mean = groups.names[place], means[place]
        if part.column is None:
            name = f"the {name}" if part.name == "by_income" else f"a home worth {name}"
        if abs(mean) < 0.5:
            return f"{name} breaks even"
        return f"{name} {'gains' if mean < 0 else 'loses'} {amount(abs(mean), currency)}"

    by = "" if part.name == "by_value" else f" by {part.subject}"
    return f"On average{by}, {fate(best)} and {fate(worst)}."


def _only_dear_homes(costing: StockCosting, currency: str) -> str:
    """Words for a stock that starts at a high value, whose shares would pass for those of all
    homes. They are empty for any other stock, and for one too small to stand for a place."""
    stock = costing.old.stock
    least = float(stock.value.min())
    if stock.weight.sum() < 1000 or least < 0.4 * stock.mean(stock.value):
        return ""
    step = 10 ** (math.floor(math.log10(least)) - 1)
    return f"homes worth {amount(least // step * step, currency)} or more"


def welfare_answer(costing: StockCosting, spec: CostingSpec, main: Breakdown) -> str:
    """`main` is the breakdown whose extremes are named."""
    old, new, stock, currency = costing.old, costing.new, costing.old.stock, spec.currency
    totals_move = costing.net_gain or costing.revenue_change
    if not (costing.expected_change.any() or costing.bill_change.any() or totals_move):
        return "Nobody gains or loses, and revenue does not change."
    winners, losers, lower = _clear_shares(costing, spec)
    counts_duty = not np.array_equal(costing.expected_change, costing.bill_change)
    opening = f"{share(winners)} of homes gain" if winners else "No home gains"
    if counts_duty:
        opening = f"Counting the duty that they can expect to pay, {in_a_sentence(opening)}"
    margin = _margin_words(spec)
    lower_bills = f"The yearly bill falls for {share(lower)}." if lower else "No yearly bill falls."
    sentences = [
        f"{opening}{margin}, and {_share_words(losers)} lose{' more than that' if margin else ''}.",
        lower_bills if costing.bill_change.any() else "",
        _extremes(costing, main, currency),
        revenue_sentence(costing, currency) if costing.revenue_change else "",
        _sales_sentence(costing, currency),
        _price_sentence(costing),
    ]
    if dear := _only_dear_homes(costing, currency):
        sentences.insert(1, f"The data hold only {dear}.")
    if not stock.has_incomes:
        sentences.append("The data have no incomes, so they cannot tell who wins by income.")
    elif costing.bill_change.any():
        before, after = (share(overall(stock).heavy_bills(year)[0]) for year in (old, new))
        sentences.append(f"Bills pass a tenth of income for {after}, against {before} now.")
    return " ".join(filter(None, sentences))


def finding(costing: StockCosting, spec: CostingSpec) -> str:
    winners, losers, _ = _clear_shares(costing, spec)
    change, margin = costing.revenue_change, _margin_words(spec)
    revenue = "At equal revenue,"
    if change:
        verb = "raises" if change > 0 else "costs"
        revenue = f"The reform {verb} {amount(abs(change), spec.currency)} a year;"
    if not (winners or losers):
        return f"{revenue} no home gains or loses{margin}"
    homes = _only_dear_homes(costing, spec.currency) or "homes"
    if not (winners and losers):
        verb = "gain" if winners else "lose"
        return f"{revenue} {share(winners or losers)} of {homes} {verb}{margin}"
    beyond = " more than that" if margin else ""
    return f"{revenue} {share(winners)} of {homes} gain{margin}, and {share(losers)} lose{beyond}"
