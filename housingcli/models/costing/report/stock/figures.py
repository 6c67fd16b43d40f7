"""The figures of a stock of homes."""

import numpy as np

from housingcli.data.sample import Groups
from housingcli.models.costing.report.stock.tables import OF_VALUE, Breakdown, Sums, per_home
from housingcli.models.costing.report.tables import Units
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics.round_numbers import quantiles
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Table
from housingcli.results.units import Unit

_POINTS, _MOST_NAMED, _LONGEST_NAME, _MOST_PANELS = 30, 20, 28, 4


def rates_figure(costing: StockCosting, spec: CostingSpec, units: Units) -> Figure:
    """The yearly bill over value, with and without the duty that a home can expect to pay."""
    old, stock = costing.old, costing.old.stock
    low, high = quantiles(stock.value, stock.weight, [0.01, 0.998])
    limits = np.geomspace(low * 0.999, high * 1.001, _POINTS + 1)
    codes = np.searchsorted(limits, stock.value).astype(np.int32)
    sums = Sums(stock, Groups(("",) * (_POINTS + 2), codes))
    held = np.flatnonzero(sums.homes[1:-1]) + 1
    size, word = (1e3, "thousand ") if low >= 1e4 else (1, "")
    at = sums.mean(stock.value)[held] / size
    years = {"": old} if costing.new is old else {"Before": old, "After": costing.new}
    series = []
    for when, year in years.items():
        duty = old.moves.taxed_turnover * year.duty_on_sale
        lines = {when or "Yearly bill": year.bill}
        if duty.any():
            expected = f"expected {spec.words['transaction_tax']}"
            lines[f"{when}, with {expected}" if when else f"With {expected}"] = year.bill + duty
        series += [Series(k, at, sums.over(x, year.price)[held]) for k, x in lines.items()]
    label = "Modelled value" if spec.is_modelled else "Value"
    x = Axis(label, Unit(word + units.price.text), log=True)
    panel = Panel("", x, Axis("Tax each year", OF_VALUE), series)
    note = "A falling line is a regressive tax. The cheapest 1% and dearest 0.2% are not drawn."
    return Figure("rates", "The effective rate of tax by value", [panel], note, columns=1)


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..."


def change_panel(costing: StockCosting, spec: CostingSpec, part: Breakdown) -> Panel:
    """Groups are sorted by their expected change. Bands of value and income keep their order."""
    sums = Sums(costing.old.stock, part.groups)
    changes = {"Yearly bill": sums.mean(costing.bill_change)}
    if not np.array_equal(costing.bill_change, costing.expected_change):
        changes[f"With expected {spec.words['transaction_tax']}"] = sums.mean(
            costing.expected_change
        )
    order = np.flatnonzero(sums.homes)
    if part.column is not None:
        order = order[np.argsort(sums.mean(costing.expected_change)[order], kind="stable")]
    places, change = np.arange(order.size), Axis("Mean change", per_home(spec))
    names, title = [_short(part.groups.names[place]) for place in order], f"By {part.subject}"
    if order.size > _MOST_NAMED:
        x = Axis(f"{order.size:,} groups, from {names[0]} to {names[-1]}")
        series = [Series(label, places + 1, own[order], "points") for label, own in changes.items()]
        return Panel(title, x, change, series, [ZERO_LINE])
    series = [Series(label, own[order], places, "points") for label, own in changes.items()]
    return Panel(title, change, Axis("", categories=names), series, [Guide("x", 0.0)])


def change_figure(costing: StockCosting, spec: CostingSpec, parts: list[Breakdown]) -> Figure:
    panels = [change_panel(costing, spec, part) for part in parts[:_MOST_PANELS]]
    note = "Below zero, homes pay less."
    return Figure("change", "The change in tax for each home", panels, note, columns=1)


def path_figure(years: Table, units: Units) -> Figure:
    time, step = np.arange(len(years)), 1 + (len(years) - 1) // 5
    series = [Series("", time, years["revenue_change"], "bars")]
    names = ["" if place % step else name for place, name in enumerate(years["fiscal_year"])]
    x = Axis("", categories=names)
    panel = Panel("", x, Axis("Change in revenue", units.total), series, [ZERO_LINE])
    return Figure("path", "The change in revenue through time", [panel], columns=1)
