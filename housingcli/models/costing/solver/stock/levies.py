"""The revenue of each levy on a stock, under a baseline and under a reform."""

from housingcli.law.charges import UNNAMED
from housingcli.law.schedule import DUTY
from housingcli.models.costing.solver.levies import LevyRevenue
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.solver.stock.yearly_tax import YearlyTax
from housingcli.numerics import Array

PRESENT = "present yearly tax"


Revenues = dict[tuple[str, str], float]
"""By the levy's name, and the tax that it belongs to."""


def _yearly(tax: YearlyTax, price: Array) -> Revenues:
    stock = tax.stock
    revenues = {(PRESENT, PRESENT): stock.total(tax.kept_bill)} if tax.kept_bill.any() else {}
    for levy, amounts in tax.by_levy(price).items():
        revenues[levy, UNNAMED] = tax.collected * stock.total(amounts)
    return revenues


def _duty(revenues: dict[str, float]) -> Revenues:
    return {(levy, DUTY): revenue for levy, revenue in revenues.items()}


def _own_duty(costing: StockCosting, year: Year) -> Revenues:
    names = {charge.name for charge in year.moves.statute.charges}
    if len(names) == 1:
        return _duty(dict.fromkeys(names, year.duty_revenue))
    return _duty(costing.origin.sales.duty_on(year.moves, year.price, year.moves.statute))


def revenue_by_levy(costing: StockCosting) -> dict[tuple[str, str], LevyRevenue]:
    """Each levy that either side has, by its name and its tax. The yearly ones come first."""
    old, new = costing.old, costing.new
    before = after = static = _yearly(old.tax, old.price) | _own_duty(costing, old)
    if new is not old:
        after = _yearly(new.tax, new.price) | _own_duty(costing, new)
        static = _yearly(new.tax, old.price) | _duty(costing.static_duties)
    rounding = 1e-9 * abs(old.revenue)
    levies = {}
    for key in sorted(before | after, key=lambda key: [PRESENT, UNNAMED, DUTY].index(key[1])):
        baseline = before.get(key, 0.0)
        static_change = static.get(key, 0.0) - baseline
        if abs(static_change) <= rounding:
            static_change = 0.0
        levies[key] = LevyRevenue(baseline, after.get(key, 0.0), static_change)
    return levies
