"""The answers about a stock of homes, in a few plain sentences."""

import math
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from housingcli.models.costing.report.averages import NO_CHANGE, Purchases, band_words, price_clause
from housingcli.models.costing.report.stock.tables import (
    Breakdown,
    Sums,
    overall,
    shares_of_homes,
)
from housingcli.models.costing.report.thin_data import thin_stock_caveat
from housingcli.models.costing.report.timeline import FULL_YEAR, Timeline, opened_with, paragraphs
from housingcli.models.costing.solver.ledger import ratio
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array
from housingcli.results import wording
from housingcli.results.text import capitalised, in_a_sentence, listed
from housingcli.results.wording import amount, share

_NEARLY_ALL = 0.9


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


def _bill_name(year: Year, spec: CostingSpec) -> str:
    """What the yearly bill is called: by the spec's label, if it is all one tax."""
    if year.new_tax.any() and year.tax.kept_bill.any():
        return "yearly taxes"
    return spec.words.given_or(
        "property_tax" if year.new_tax.any() else "present_tax", "yearly tax"
    )


def implied_duty_sentence(costing: StockCosting, spec: CostingSpec) -> str:
    currency = spec.currency
    implied, actual = costing.origin.sales.implied_duty, costing.old.duty_revenue
    if costing.origin.sales.matched is None or not actual:
        return ""
    return (
        f"At the sales' turnover, the stock implies {amount(implied, currency)} of "
        f"{spec.words['transaction_tax']}, against "
        f"{amount(actual, currency)} on the sales themselves."
    )


def solve_answer(costing: StockCosting, spec: CostingSpec) -> str:
    year, stock, currency = costing.old, costing.old.stock, spec.currency
    yearly, duty = stock.total(year.yearly_receipts), year.duty_revenue
    worth = "have a modelled value of" if spec.is_modelled else "are worth"
    paid = [f"{amount(yearly, currency)} in {_bill_name(year, spec)}"] if yearly else []
    if duty:
        sales = count_words(year.moves.sales)
        paid.append(f"{amount(duty, currency)} in {spec.words['transaction_tax']} on {sales} sales")
    sentences = [
        f"{count_words(stock.total())} homes {worth} {amount(stock.total(stock.value), currency)}.",
        f"Each year they pay {listed(paid)}." if paid else "The spec gives them no tax at present.",
        _regressivity(year) if yearly and year.price.all() else "",
        implied_duty_sentence(costing, spec),
    ]
    if stock.has_incomes and yearly:
        heavy = overall(stock).heavy_bills(year)[0]
        sentences.append(f"{share(heavy)} of owners pay over a tenth of their income.")
    return " ".join(filter(None, sentences))


class StockAnswer:
    """The sentences about one reform of the taxes on a stock. Each is empty if it has nothing to
    say."""

    def __init__(self, costing: StockCosting, spec: CostingSpec, timeline: Timeline | None) -> None:
        self.costing = costing
        self.spec = spec
        self.timeline = timeline
        self.stock = costing.old.stock
        self.words = spec.words
        self.money = partial(amount, currency=spec.currency)

    def _full_year(self) -> str:
        old, new, change = self.costing.old, self.costing.new, self.costing.revenue_change
        present = self.stock.total(new.tax.kept_bill - old.tax.kept_bill)
        parts = {
            "property_tax": self.stock.total(new.yearly_receipts - old.yearly_receipts) - present,
            "present_tax": present,
            "transaction_tax": new.duty_revenue - old.duty_revenue,
        }
        moved = [
            f"{self.money(abs(part))} {'more' if part > 0 else 'less'} in {self.words[tax]}"
            for tax, part in parts.items()
            if abs(part) > 1e-8 * old.revenue
        ]
        opening = "Revenue does not change"
        if change:
            opening = f"It {'raises' if change > 0 else 'costs'} {self.money(abs(change))} a year"
        return f"{opening}: {listed(moved)}." if len(moved) > 1 else f"{opening}."

    def _static(self) -> str:
        static, change = self.costing.static_change, self.costing.revenue_change
        if self.costing.scales is not None or not abs(static - change) > 0.005 * abs(static) > 0:
            return ""
        size = self.money(static, signed=True)
        return f"The static effect, before sales and prices respond, is {size}."

    def _revenue(self, has_static: bool) -> list[str]:
        sentences = [self._full_year(), self._static() if has_static else ""]
        if self.timeline is not None:
            sentences = self.timeline.revenue_sentences(sentences[0], self.costing.revenue_change)
        return [*sentences, thin_stock_caveat(self.costing, self.spec)]

    def _purchases(self) -> tuple[Purchases, Array] | None:
        """The purchases and the net gain of each kind of buyer, if there are data on sales."""
        ledger = self.costing.new.moves.ledger
        if ledger is None or self.costing.old.moves.ledger is not None:
            return None
        by_kind = ledger.summed(1)
        kinds = self.costing.origin.sales.buyers.kinds
        return Purchases(self.words, kinds, by_kind.old.sales, by_kind.new.sales), by_kind.net_gain

    def _sales(self) -> list[str]:
        old, new = self.costing.old.moves.sales, self.costing.new.moves.sales
        gain = self.costing.net_gain
        if not old or not gain:
            return []
        sales = f"Sales {wording.change(new / old - 1)}"
        loss = (
            f"Deadweight loss {'falls' if gain > 0 else 'rises'} by {self.money(abs(gain))} a year"
        )
        if by_kind := self._purchases():
            purchases, gains = by_kind
            sales += purchases.changes_clause()
            loss += purchases.share_clause(gains)
        return [f"{sales}.", f"{loss}."]

    def _prices(self, by_value: Breakdown) -> str:
        old, new = self.costing.old, self.costing.new
        sums = Sums(self.stock, by_value.groups)
        changes = sums.over(new.market_price, old.market_price) - 1
        if np.abs(np.nan_to_num(changes)).max() < NO_CHANGE:
            is_assumed = not self.spec.parameters.capitalisation
            return "The reform is assumed not to affect house prices." if is_assumed else ""
        names = [band_words(*pair, self.spec.currency) for pair in pairwise(by_value.limits)]
        clause = price_clause(names, sums.homes, changes, self.costing.price_change, "home")
        subject = "Prices" if self._homes == "homes" else f"Prices of {self._homes}"
        return f"{subject} {clause}. That is the tax capitalised, not an additional gain or cost."

    def _bills(self) -> list[str]:
        old, new = self.costing.old, self.costing.new
        if not self.costing.bill_change.any():
            return []
        before, after = (self.money(self.stock.mean(year.bill)) for year in (old, new))
        moves = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        sentences = [self._affected(), f"The mean yearly bill of all {self._homes} {moves}."]
        if old.bill.any() and old.price.all() and new.price.all():
            (low, high), (new_low, new_high) = rates_at_the_ends(old), rates_at_the_ends(new)
            sentences.append(
                f"It is {share(new_low)} of value in the cheapest fifth of homes and "
                f"{share(new_high)} in the dearest, against {share(low)} and {share(high)} now."
            )
        return sentences

    def _affected(self) -> str:
        """The change for the homes whose bill changes, if many others' does not."""
        change = self.costing.bill_change
        homes = self.stock.total((change != 0).astype(float))
        part = homes / self.stock.total()
        if homes < 1 or part >= _NEARLY_ALL:
            return ""
        count = count_words(round(homes))
        mean = self.money(self.stock.total(change) / homes, signed=True)
        return (
            f"The yearly bill changes for {count} {'home' if count == '1' else 'homes'} "
            f"({share(part)}), by {mean} on average."
        )

    @cached_property
    def _clear_shares(self) -> tuple[float, float]:
        shares = shares_of_homes(overall(self.stock), self.costing, self.spec.tables.margin)
        return float(shares["clear_winners_share"][0]), float(shares["clear_losers_share"][0])

    @property
    def _margin(self) -> str:
        margin = self.spec.tables.margin
        return f" more than {self.money(margin, figures=6)} a year" if margin else ""

    @property
    def _homes(self) -> str:
        """The homes of the data. A stock that starts at a high value would pass for all homes,
        unless it is too small to stand for a place."""
        least = float(self.stock.value.min())
        if self.stock.total() < 1000 or least < 0.4 * self.stock.mean(self.stock.value):
            return "homes"
        step = 10 ** (math.floor(math.log10(least)) - 1)
        return f"homes worth {self.money(least // step * step)} or more"

    @property
    def _counts_duty(self) -> bool:
        """Whether the homes' gains differ from the changes in their yearly bills."""
        return not np.array_equal(self.costing.expected_change, self.costing.bill_change)

    def _winners(self) -> str:
        winners, losers = self._clear_shares
        rest = 1 - winners - losers
        beyond = " more than that" if self._margin else ""
        gainers = f"{share(winners)} of" if winners else "no"
        clauses = [
            f"{gainers} {self._homes} gain{self._margin}",
            f"{share(losers) if losers else 'none'} lose{beyond}",
        ]
        if rest > 1e-9:
            clauses.append(f"{share(rest)} see {'a smaller' if self._margin else 'no'} change")
        if not self._counts_duty:
            return f"{capitalised(listed(clauses))}."
        return f"Counting expected {self.words['transaction_tax']}, {listed(clauses)}."

    def _groups(self, part: Breakdown) -> str:
        """The mean change in tax for each fifth of income, or for the groups at the extremes."""
        sums = Sums(self.stock, part.groups)
        means = sums.mean(self.costing.expected_change)
        if part.name == "by_income":  # A sixth row holds those whose income is not known.
            means = means[:5]
        if np.isfinite(means).sum() < 2 or np.nanmax(np.abs(means)) < 0.5:
            return ""
        if part.name == "by_income" and np.isfinite(means).all():
            changes = listed(self.money(mean, signed=True) for mean in means)
            return f"From the poorest fifth to the richest, mean tax changes by {changes} a year."
        names = list(part.groups.names)
        if part.limits:
            names = [band_words(*pair, self.spec.currency) for pair in pairwise(part.limits)]
        shares = shares_of_homes(sums, self.costing, self.spec.tables.margin)
        more_gain = shares["clear_winners_share"] - shares["clear_losers_share"]

        def fate(place: int) -> str:
            majority = ""
            if more_gain[place] * means[place] > 0:
                order = "lose than gain" if means[place] < 0 else "gain than lose"
                majority = f", though more of its homes {order}"
            return f"{self.money(means[place], signed=True)} ({names[place]}{majority})"

        lowest, highest = int(np.nanargmin(means)), int(np.nanargmax(means))
        if means[highest] - means[lowest] < 0.5:
            return ""
        return (
            f"By {part.subject}, the change in mean tax a year runs from {fate(lowest)} to "
            f"{fate(highest)}."
        )

    def _incomes(self) -> str:
        if not self.stock.has_incomes:
            return "The data have no incomes, so they cannot tell who wins by income."
        if not self.costing.bill_change.any():
            return ""
        years = (self.costing.old, self.costing.new)
        before, after = (share(overall(self.stock).heavy_bills(year)[0]) for year in years)
        return f"{after} of owners would pay over a tenth of their income, against {before} now."

    def _text(self, revenue: list[str], on_homes: list[str], by_value: Breakdown) -> str:
        """The revenue, then the homes and the market, which are those of a full year."""
        homes = " ".join(filter(None, on_homes))
        market = " ".join(filter(None, [*self._sales(), self._prices(by_value)]))
        if not homes or (self.timeline and self.timeline.is_temporary and self.costing.net_gain):
            market = opened_with(self.timeline, market)
        return paragraphs(revenue, [opened_with(self.timeline, homes)], [market])

    def counterfactual(self, by_value: Breakdown) -> str:
        return self._text(self._revenue(has_static=True), self._bills(), by_value)

    def welfare(self, by_value: Breakdown, main: Breakdown) -> str:
        """The answer on who gains and loses. `main` is the breakdown whose groups it names."""
        costing, timeline = self.costing, self.timeline
        changes = costing.expected_change.any() or costing.bill_change.any()
        if not (changes or costing.net_gain or costing.revenue_change or timeline):
            return "Nobody gains or loses, and revenue does not change."
        on_homes = [self._affected(), self._winners(), self._groups(main), self._incomes()]
        return self._text(self._revenue(has_static=False), on_homes, by_value)

    def finding(self) -> str:
        """The answer in one line: the revenue, and the shares of homes that gain and lose."""
        winners, losers = self._clear_shares
        if winners and losers:
            beyond = " more than that" if self._margin else ""
            homes = f"{share(winners)} of {self._homes} gain{self._margin}"
            homes += f", and {share(losers)} lose{beyond}"
        elif winners or losers:
            verb = "gain" if winners else "lose"
            homes = f"{share(winners or losers)} of {self._homes} {verb}{self._margin}"
        else:
            homes = f"no home gains or loses{self._margin}"
        if self._counts_duty:
            homes += f", counting expected {self.words['transaction_tax']}"
        timeline, change = self.timeline, self.costing.revenue_change
        if timeline is not None and timeline.path is not None:
            homes = in_a_sentence(opened_with(timeline, homes))
            if timeline.moves_revenue:
                return f"The reform {timeline.outcome()}; {homes}"
            change = 0.0
        finding = f"At equal revenue, {homes}"
        if change:
            verb = "raises" if change > 0 else "costs"
            finding = f"The reform {verb} {self.money(abs(change))} a year; {homes}"
        if timeline is not None and timeline.path is None:
            return f"{FULL_YEAR}, {in_a_sentence(finding)}"
        return finding
