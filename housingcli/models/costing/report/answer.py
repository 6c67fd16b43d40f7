"""The answer to `counterfactual` and `welfare`: the revenue, the market, and then who pays."""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from housingcli.law.schedule import FIRST_TIME, named_levies
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS
from housingcli.models.costing.report.averages import (
    NO_CHANGE,
    Purchases,
    band_words,
    price_clause,
)
from housingcli.models.costing.report.thin_data import thin_sales_caveat
from housingcli.models.costing.report.timeline import FULL_YEAR, Timeline, opened_with, paragraphs
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.solver.ledger import Ledger, ratio
from housingcli.models.costing.solver.purchases import Household
from housingcli.models.costing.solver.sensitivity import Assumption
from housingcli.results import wording
from housingcli.results.table import Table
from housingcli.results.text import capitalised, in_a_sentence
from housingcli.spec.labels import Labels

_LARGE_PRICE_CHANGE = 0.1
_TOUCHED = 5e-4
"""A band whose sales, prices and average rate of tax all change by less is barely affected."""


def assumption_words(assumption: Assumption, words: Labels | None = None) -> str:
    """An assumption as a condition. Without `words`, it is as the CSV file has it."""
    present = words.with_article("transaction_tax") if words else "the present tax"
    return {
        "stated": "as stated",
        "no_switching": "if no other buyers step in",
        "no_price_response": "if prices do not respond",
        "anchored": f"if {present}'s reliefs apply to the new levy",
        "unanchored": "if the new levy is collected in full",
    }[assumption]


def _largest_changes(ledger: Ledger) -> np.ndarray:
    """For each band, the largest relative change in any kind's sales, prices or rate of tax."""
    old = ledger.old
    changes = [
        ratio(ledger.new.sales, old.sales) - 1,
        ledger.price_change,
        ratio(ledger.static, old.value),
    ]
    return np.asarray(np.nan_to_num(np.abs(changes)).max(axis=(0, 1)))


@dataclass(frozen=True)
class _Focus:
    """The sales that a reform touches, if they are a minority, and otherwise all of them."""

    ledger: Ledger
    kinds: list[str]
    bands: slice
    where: str
    """The words that narrow 'sales', each after a space."""
    others: str
    """A sentence on the rest."""


class SalesAnswer:
    """The sentences about one reform of the tax on sales. Any of them may be empty."""

    def __init__(self, appraisal: Appraisal, timeline: Timeline | None, levies: Table) -> None:
        self.appraisal = appraisal
        self.levies = levies
        self.timeline = timeline
        self.costing = appraisal.costing
        self.spec = appraisal.comparison.baseline
        self.words = self.spec.words
        self.total = self.costing.ledger.summed()
        self.money = partial(wording.amount, currency=self.spec.currency)
        self.negligible = 1e-11 * float(self.total.old.value)

    def _yields(self, change: float) -> str:
        words = ("raises", "costs", "raises nothing")
        return wording.change(change, self.money, words, self.negligible)

    @property
    def _holds_revenue(self) -> bool:
        """A balance may miss by a little, where a heap of prices crosses a notch."""
        is_near = abs(self.costing.revenue_change) <= 1e-6 * self.total.old.revenue
        return self.costing.scale is not None and bool(is_near)

    def _full_year(self) -> str:
        change, static = self.costing.revenue_change, float(self.total.static)
        if self._holds_revenue:
            return "Revenue does not change, once sales and prices have responded."
        if max(abs(change), abs(static)) < self.negligible:
            return "Revenue does not change."
        opening = f"It {self._yields(change)} a year"
        if abs(change - static) < 0.002 * abs(static):
            return f"{opening}."
        if change * static <= 0 or abs(static) < self.negligible:
            return f"{opening}, although on today's sales and prices it {self._yields(static)}."
        link = "less" if abs(change) < abs(static) else "and"
        return (
            f"{opening}: {self.money(abs(static))} on today's sales, {link} "
            f"{self.money(abs(change - static))} as the market responds."
        )

    @property
    def _is_sign_in_doubt(self) -> bool:
        low, high = self.appraisal.sensitivity.span
        return bool(self.appraisal.sensitivity.decisive) and low * high <= 0

    def _range(self) -> str:
        sensitivity = self.appraisal.sensitivity
        if not sensitivity.decisive:
            return ""
        estimates = sorted([sensitivity.stated, *sensitivity.others], key=lambda x: x.total)
        low, high = (
            f"{self.money(end.total, signed=True)} {assumption_words(end.assumption, self.words)}"
            for end in (estimates[0], estimates[-1])
        )
        opening = (
            "It may raise money or lose it" if self._is_sign_in_doubt else "The size is uncertain"
        )
        return f"{opening}: a full year's change runs from {low}, to {high}."

    def _anchoring(self) -> str:
        sensitivity = self.appraisal.sensitivity
        if (other := sensitivity.other_anchoring) is None:
            return ""
        stated, varied = (self.money(x.static, signed=True) for x in (sensitivity.stated, other))
        condition = assumption_words(other.assumption, self.words)
        return f"A year's static effect is {varied}, not {stated}, {condition}."

    def _by_levy(self) -> str:
        """Set the levy that changes most beside the others, which may go to other governments."""
        comparison = self.appraisal.comparison
        if not named_levies([*comparison.baseline.policy.laws, *comparison.reform.policy.laws]):
            return ""
        changes = np.array(self.levies["revenue_change"])
        main = int(np.abs(changes).argmax())
        rest = float(np.delete(changes, main).sum())
        if abs(rest) < self.negligible:
            return ""

        def more_or_less(change: float) -> str:
            return f"{self.money(abs(change))} {'more' if change > 0 else 'less'}"

        others = "other" if changes.size == 2 else "others"
        sentence = (
            f"The levy '{self.levies['levy'][main]}' raises {more_or_less(changes[main])} "
            f"a year, and the {others} {more_or_less(rest)}."
        )
        return opened_with(self.timeline, sentence)

    def _revenue(self, has_static: bool) -> list[str]:
        sentences = [self._full_year()]
        if self.timeline is not None:
            sentences = self.timeline.revenue_sentences(sentences[0], self.costing.revenue_change)
        if self._is_sign_in_doubt:
            sentences[:1] = [self._range(), f"As stated, {in_a_sentence(sentences[0])}"]
        else:
            sentences.append(self._range())
        sentences.append(self._by_levy())
        caveats = [
            self._anchoring() if has_static else "",
            thin_sales_caveat(self.costing, self.spec),
        ]
        return [*sentences, *caveats, "Other taxes are left out."]

    @cached_property
    def _limits(self) -> list[float]:
        return list(self.costing.largest.economy.limits.tolist())

    @cached_property
    def _focus(self) -> _Focus:
        ledger, kinds, where = self.costing.ledger, self.costing.kinds, ""
        markets = self.costing.markets
        reached = [name for name in markets if _largest_changes(markets[name].ledger).max() > 1e-9]
        if len(reached) == 1 < len(markets):
            market = markets[reached[0]]
            ledger, kinds = market.ledger, market.kinds
            where = f" in the market '{self.words[str(reached[0])]}'"
        changes = _largest_changes(ledger)
        touched = np.flatnonzero(changes > _TOUCHED)
        bands = slice(touched[0], touched[-1] + 1) if touched.size else slice(None)
        if ledger.old.sales[:, bands].sum() < 0.5 * ledger.old.sales.sum():
            low, high = self._limits[bands.start], self._limits[bands.stop]
            between = "from " if low and np.isfinite(high) else ""
            where = f" {between}{band_words(low, high, self.spec.currency)}{where}"
        else:
            bands = slice(None)
        changes[bands] = 0
        others = "Other sales are barely affected." if changes.max() > 1e-9 else ""
        return _Focus(
            ledger, kinds, bands, where, where and (others or "Other sales are unaffected.")
        )

    @cached_property
    def _purchases(self) -> Purchases:
        focus = self._focus
        sides = (focus.ledger.old, focus.ledger.new)
        before, after = (side.sales[:, focus.bands].sum(axis=1) for side in sides)
        return Purchases(self.words, focus.kinds, before, after)

    @property
    def _sales_change(self) -> float:
        return float(self._purchases.after.sum() / self._purchases.before.sum() - 1)

    def _sales(self) -> str:
        change = wording.change(self._sales_change)
        return f"Sales{self._focus.where} {change}{self._purchases.changes_clause()}."

    def _prices(self) -> list[str]:
        focus = self._focus
        by_band = focus.ledger.summed(0)
        changes = by_band.price_change[focus.bands]
        largest = np.abs(np.nan_to_num(changes)).max()
        if largest < NO_CHANGE:
            if self.costing.highest_price_response:
                return ["Prices do not change."]
            return ["Prices do not respond, by assumption."]
        names = [band_words(*pair, self.spec.currency) for pair in pairwise(self._limits)]
        mean = by_band.repriced[focus.bands].sum() / by_band.market_value[focus.bands].sum() - 1
        sales = by_band.old.sales[focus.bands]
        clause = price_clause(names[focus.bands], sales, changes, mean, "sale")
        sentences = [f"{'Their prices' if focus.where else 'Prices'} {clause}."]
        if not self.costing.highest_price_response:
            sentences.append("Sellers are assumed to pass on the change in their tax.")
        elif largest > _LARGE_PRICE_CHANGE:
            sentences.append("That stretches a response measured on small changes.")
        else:
            sentences.append("That is an assumed transfer between buyers and owners.")
        if self.costing.has_sellers_part and self.costing.highest_price_response:
            kept = (by_band.old.value - by_band.old.from_sellers)[focus.bands].sum()
            change = by_band.sellers_proceeds_change[focus.bands].sum() / kept
            sentences.append(f"What sellers keep {wording.change(change, words=RISES_OR_FALLS)}.")
        return sentences

    def _market(self) -> list[str]:
        return [opened_with(self.timeline, self._sales()), *self._prices(), self._focus.others]

    def _buyer(self, household: Household, who: str) -> str:
        tax, cost = household.buyers_tax_change, household.cost_change
        name = self.words["transaction_tax"]
        market = self.costing.markets[self.appraisal.examples.segment]
        if tax:
            pays = f"pays {self.money(abs(tax))} {'more' if tax > 0 else 'less'} {name}"
        elif household.tax_change or market.old.statute.taxes[household.kind](household.price):
            pays = f"pays the same {name}"
        else:
            pays = f"pays no {name} either way"
        sentence = (
            f"{'An' if who[0] in 'aeiou' else 'A'} {who} at {self.money(household.price)} {pays}"
        )
        if abs(cost - tax) < 1e-5 * household.price:
            return f"{sentence}."
        link = "and" if cost * tax > 0 else "but"
        direction = "more" if cost > 0 else "less"
        price = wording.change((cost - tax) / household.price, words=RISES_OR_FALLS)
        return (
            f"{sentence}, {link} the purchase costs {self.money(abs(cost))} {direction} in all, as "
            f"its price {price}."
        )

    def _households(self) -> list[str]:
        examples = self.appraisal.examples
        mover, first, other = examples.mover, examples.first_time_buyer, examples.most_affected
        words = ("gains", "loses", "pays the same tax")
        who = "Someone"
        if examples.segment is not None:
            who = f"In the market '{self.words[examples.segment]}', someone"
        gain = wording.change(-mover.tax_change, self.money, words)
        sentences = [f"{who} who moves between homes worth {self.money(mover.price)} {gain}."]
        if first.kind == FIRST_TIME:
            sentences.append(self._buyer(first, self.words.buyer(FIRST_TIME)))
        elif first.buyers_tax_change or first.cost_change:
            sentences.append(self._buyer(first, "buyer"))
        if other is not None:
            sentences.append(self._buyer(other, self.words.buyer(other.kind)))
        return sentences

    def _welfare(self) -> list[str]:
        """The gains are for a year, or for the whole life of a temporary law with no phase-in."""
        timing = self.timeline.outlook.timing if self.timeline else None
        years = timing.lasts if timing and not timing.phase_in else None
        length = years or 1.0
        per = "in all" if years else "a year"

        def size(amount: float) -> str:
            return f"{self.money(amount * length)} {per}"

        gain = wording.change(float(self.total.private_gain), size, GAIN_OR_LOSE, self.negligible)
        net_gain = float(self.total.net_gain)
        loss = wording.change(-net_gain, size, RISES_OR_FALLS, self.negligible)
        if abs(net_gain) >= self.negligible:
            by_kind = self.costing.ledger.summed(1)
            buyers = Purchases(self.words, self.costing.kinds, by_kind.old.sales, by_kind.new.sales)
            loss += buyers.share_clause(by_kind.net_gain)
        together = f"Buyers and sellers together {gain}{', before re-timing' if years else ''}."
        return [together, f"Deadweight loss {loss}."]

    def text(self, is_welfare: bool) -> str:
        gains = self._welfare() if is_welfare else []
        return paragraphs(
            self._revenue(not is_welfare), self._market(), [*gains, *self._households()]
        )

    def finding(self) -> str:
        """The answer in one line: the revenue, and the sales that the reform touches."""
        timeline, change = self.timeline, self.costing.revenue_change
        sales = f"sales{self._focus.where} {wording.change(self._sales_change)}"
        if abs(self._sales_change) >= NO_CHANGE and (buyers := self._purchases.main_buyers):
            sales += f", mostly purchases by {buyers}"
        if self._is_sign_in_doubt:
            return f"The reform may raise money or lose it, and {sales}"
        if timeline is not None and timeline.path is not None:
            revenue = f"the reform {timeline.outcome(2)}" if timeline.moves_revenue else ""
            sales += " while it lasts" if timeline.is_temporary else ""
        elif self._holds_revenue or not change:
            revenue = ""
        else:
            verb = "raises" if change > 0 else "costs"
            revenue = f"the reform {verb} about {self.money(abs(change), figures=2)} a year"
        finding = f"{revenue or 'revenue does not change'}, and {sales}"
        if timeline is not None and timeline.path is None:
            return f"{FULL_YEAR}, {finding}"
        return capitalised(finding)
