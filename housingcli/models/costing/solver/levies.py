"""The revenue of each named levy on sales."""

from dataclasses import dataclass

from housingcli.law.schedule import DUTY
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.solver.ledger import meet
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.setup import Economy


@dataclass(frozen=True)
class LevyRevenue:
    """What one levy raises in a full year."""

    baseline_revenue: float
    revenue: float
    static_change: float

    def __add__(self, other: "LevyRevenue") -> "LevyRevenue":
        return LevyRevenue(
            self.baseline_revenue + other.baseline_revenue,
            self.revenue + other.revenue,
            self.static_change + other.static_change,
        )


def revenue_by_levy(economy: Economy, old: Side, new: Side) -> dict[str, LevyRevenue]:
    """Divide the revenue of a baseline and a reform among their levies, the baseline's first.

    Sales and prices respond to the whole law. Each levy then takes its own tax at the closing
    price, so the levies add up to the total.
    """
    year = meet(economy, old, new)
    old_levies = old.statute.by_levy()
    new_levies = new.statute.by_levy()
    no_tax = old.statute.scaled(0)
    revenues = {}
    for name in old_levies | new_levies:
        before = year.mean_receipts(old_levies.get(name, no_tax), year.old)
        at_old_prices = year.mean_receipts(new_levies.get(name, no_tax), year.old)
        after = year.mean_receipts(new_levies.get(name, no_tax), year.new)
        revenues[name] = LevyRevenue(
            baseline_revenue=float((year.old_sales * before).sum()),
            revenue=float((year.new_sales * after).sum()),
            static_change=float(year.change_on_old_sales(before, at_old_prices).sum()),
        )
    return revenues


def total_by_levy(costing: SalesCosting) -> dict[str, LevyRevenue]:
    """Add up each levy's revenue over all markets, the baseline's levies first."""
    markets = costing.markets.values()
    sides = [*(market.old for market in markets), *(market.new for market in markets)]
    names = dict.fromkeys(charge.name for side in sides for charge in side.statute.charges)
    if len(names) <= 1:  # The ledger already has the answer.
        total = costing.ledger.summed()
        whole = LevyRevenue(float(total.old.revenue), float(total.new.revenue), float(total.static))
        return {next(iter(names), DUTY): whole}
    totals = dict.fromkeys(names, LevyRevenue(0.0, 0.0, 0.0))
    for market in markets:
        for name, revenue in revenue_by_levy(market.economy, market.old, market.new).items():
            totals[name] += revenue
    return totals
