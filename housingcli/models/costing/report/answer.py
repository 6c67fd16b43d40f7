"""The answer to `counterfactual` and `welfare`: the revenue, then who pays, in a few sentences."""

from functools import partial

from housingcli.law.schedule import FIRST_TIME
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS
from housingcli.models.costing.report.path import while_in_force, year_names
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.solver.purchases import Household
from housingcli.models.costing.solver.sensitivity import Assumption
from housingcli.results import wording

ASSUMPTIONS: dict[Assumption, str] = {
    "stated": "as stated",
    "no_switching": "if no other buyers step in",
    "no_price_response": "if prices do not respond",
    "anchored": "if the new part has the present tax's reliefs",
    "unanchored": "if the new part is collected in full",
}
_OTHER_TAXES = "Other taxes are left out."


class _Sentences:
    """The sentences about one reform. Each is empty if it has nothing to say."""

    def __init__(self, appraisal: Appraisal) -> None:
        self.appraisal, self.total = appraisal, appraisal.costing.ledger.summed()
        self.money = partial(wording.amount, currency=appraisal.comparison.baseline.currency)
        self.negligible = 1e-11 * float(self.total.old.value)
        timing = appraisal.comparison.timing
        self.when = f" {while_in_force(timing)}" if timing and appraisal.is_temporary else ""

    def _yields(self, change: float) -> str:
        words = ("raises", "costs", "raises nothing")
        return wording.change(change, self.money, words, self.negligible)

    def revenue(self) -> str:
        costing = self.appraisal.costing
        if self.appraisal.is_temporary:
            return ""
        if costing.scale is not None:
            return "Revenue stays the same, once sales and prices have responded."
        change, static = costing.revenue_change, float(self.total.static)
        if not (change or static):
            return "Revenue does not change."
        opening = f"It {self._yields(change)} a year"
        if abs(change - static) < 0.002 * abs(static):
            return f"{opening}."
        if change * static <= 0:
            return f"{opening}, although on today's sales and prices it {self._yields(static)}."
        link = "less" if abs(change) < abs(static) else "and"
        return (
            f"{opening}: {self.money(abs(static))} on today's sales, {link} "
            f"{self.money(abs(change - static))} as the market responds."
        )

    def path(self) -> str:
        if (path := self.appraisal.path) is None:
            return ""
        yields = self._yields(float((path.new.revenue - path.old.revenue).sum()))
        if self.appraisal.is_temporary:
            return f"It {yields} in all."
        first, *_, last = 2 * year_names(path, self.appraisal.comparison.reform.calendar)
        return f"From {first} to {last} it {yields} in all."

    def range(self) -> str:
        sensitivity = self.appraisal.sensitivity
        if not sensitivity.decisive:
            return ""
        estimates = sorted([sensitivity.stated, *sensitivity.others], key=lambda x: x.total)
        low, high = (
            f"{self.money(end.total, signed=True)} {ASSUMPTIONS[end.assumption]}"
            for end in (estimates[0], estimates[-1])
        )
        turns = estimates[0].total * estimates[-1].total <= 0
        return (
            f"Assumptions decide the {'sign' if turns else 'size'}: a year's change in revenue "
            f"runs from {low}, to {high}."
        )

    def anchoring(self) -> str:
        sensitivity = self.appraisal.sensitivity
        if (other := sensitivity.other_anchoring) is None:
            return ""
        own, theirs = (self.money(x.static, signed=True) for x in (sensitivity.stated, other))
        return f"On today's sales it is {theirs}, not {own}, {ASSUMPTIONS[other.assumption]}."

    def sales(self) -> str:
        change = wording.change(float(self.total.new.sales / self.total.old.sales - 1))
        return f"Sales {change}{self.when}."

    def tax(self) -> str:
        if self.appraisal.examples.mover.tax_change == 0:
            return ""
        winners, losers = self.total.winners, self.total.losers
        effect = "gains the tax saved" if winners > losers else "bears the extra tax"
        # A few sales near a notch may go the other way under a reform that is all one way in law.
        if min(winners, losers) > 0.02 * max(winners, losers):
            effect = "gains or loses the change in tax"
        return f"Whoever sells and buys at one price {effect}."

    def price(self) -> str:
        total, change = self.total, float(self.total.price_change)
        moves = wording.change(change)
        if abs(change) < 5e-6 and not abs(total.sellers_tax_change):
            if not self.appraisal.costing.highest_price_response:
                return "Prices do not respond, by assumption."
            return "Prices barely move on average." if change else "Prices do not change."
        sentence = f"Prices of the same homes {moves}"
        markets = self.appraisal.costing.markets.values()
        if any(market.new.statute.has_sellers_part for market in markets) or total.old.from_sellers:
            change = float(
                total.sellers_proceeds_change / (total.old.value - total.old.from_sellers)
            )
            sentence += f", and what sellers keep {wording.change(change, words=RISES_OR_FALLS)}"
            if abs(change) < 5e-6:
                return f"{sentence}, by assumption."
        owners, others = "those who own", "those who have yet to buy"
        payers, gainers = (others, owners) if change > 0 else (owners, others)
        return f"{sentence}, by assumption: a transfer from {payers} to {gainers}."

    def _buyer(self, who: str, household: Household) -> str:
        tax, cost = household.buyers_tax_change, household.cost_change
        sentence = f"{who} at {self.money(household.price)} "
        if tax:
            more = f"pays {self.money(tax)} more tax"
            sentence += more if tax > 0 else f"saves {self.money(-tax)} of tax"
        else:
            sentence += "saves nothing" if self.total.static < 0 else "pays no more tax"
        if abs(cost - tax) < 1e-5 * household.price:
            return f"{sentence}."
        link = "but" if cost * tax < 0 else "and"
        direction = "more" if cost > 0 else "less"
        return f"{sentence}, {link} pays about {self.money(abs(cost))} {direction} in all."

    def households(self) -> list[str]:
        examples = self.appraisal.examples
        mover, first, other = examples.mover, examples.first_time_buyer, examples.most_affected
        gain = wording.change(
            -mover.tax_change, self.money, ("gains", "loses", "pays the same tax")
        )
        who = "A first-time buyer"
        if first.kind != FIRST_TIME:
            who = "On the same rates, a first-time buyer"
        opening = "A" if examples.segment is None else f"In the segment {examples.segment}, a"
        sentences = [
            f"{opening} mover at {self.money(mover.price)} {gain}.",
            self._buyer(who, first),
        ]
        if other is not None:
            who = "One" if other.kind == FIRST_TIME else f"A buyer of the kind '{other.kind}'"
            sentences.append(self._buyer(who, other))
        return sentences

    def welfare(self) -> str:
        gain = wording.change(
            float(self.total.private_gain),
            lambda size: f"{self.money(size)} a year{self.when}",
            GAIN_OR_LOSE,
            self.negligible,
        )
        words = ("a net gain of", "a net loss of", "no net gain")
        net = wording.change(float(self.total.net_gain), self.money, words, self.negligible)
        link, counted = "After revenue, that", float(self.total.revenue_at_old_prices)
        # The net gain leaves out the tax on a change in prices, so the reader's sum would miss it.
        left_out = abs(float(self.total.new.revenue - self.total.old.revenue) - counted)
        if left_out > max(0.05 * abs(float(self.total.net_gain)), self.negligible):
            verb = "rises" if counted > 0 else "falls"
            link = f"At the data's prices revenue {verb} by {self.money(abs(counted))}, which"
        return f"Buyers and sellers together {gain}. {link} leaves {net}."

    def who_pays(self) -> list[str]:
        return [self.tax(), self.price(), *self.households()]


def _paragraphs(*groups: list[str]) -> str:
    return "\n".join(" ".join(filter(None, sentences)) for sentences in groups)


def counterfactual_answer(appraisal: Appraisal) -> str:
    say = _Sentences(appraisal)
    sentences = [say.revenue(), say.path(), say.range(), say.anchoring(), say.sales()]
    return _paragraphs([*sentences, _OTHER_TAXES], say.who_pays())


def welfare_answer(appraisal: Appraisal) -> str:
    say = _Sentences(appraisal)
    sentences = [say.revenue(), say.path(), say.range(), say.anchoring(), say.welfare()]
    return _paragraphs([*sentences, _OTHER_TAXES], say.who_pays())
