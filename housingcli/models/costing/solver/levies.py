"""The revenue of each named levy on sales."""

from dataclasses import dataclass

from housingcli.models.costing.solver.ledger import meet
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.setup import Economy


@dataclass(frozen=True)
class LevyRevenue:
    """What one levy raises in a full year."""

    baseline_revenue: float
    revenue: float
    static_change: float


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
