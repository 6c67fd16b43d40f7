"""The costing's figures."""

from collections.abc import Mapping

import numpy as np

from housingcli.models.costing.report.tables import OF_PRICE, SALES, YEARS, Units, distinct_kinds
from housingcli.models.costing.solver.comparison import Costing, SalesCosting
from housingcli.models.costing.solver.density import NO_SALES
from housingcli.numerics import Array
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Table
from housingcli.results.units import Unit, percent

_MOST_PANELS, _BARS = 6, 50


def _histogram(costing: Costing, kinds: list[str], limits: Array) -> Array:
    density = sum((costing.economy.sales[kind] for kind in kinds), NO_SALES)
    nodes = density.nodes(density.cut_at(limits))
    return np.histogram(nodes.price, limits, weights=nodes.sales)[0]


def _rates_panels(costing: Costing, units: Units, heading: str) -> list[Panel]:
    low, high = costing.economy.round_prices([0.005, 0.998])[[0, -1]] * [0.999, 1.001]
    limits, kinds, panels = np.geomspace(low, high, _BARS + 1), distinct_kinds(costing), []
    sides = {"Before": costing.old, "After": costing.new}
    if costing.old is costing.new:
        sides = {"Average rate": costing.old}
    size, word = (1e3, "thousand ") if low >= 1e4 else (1, "")
    for kind, names in list(kinds.items())[:_MOST_PANELS]:
        taxes = {label: side.statute.taxes[kind] for label, side in sides.items()}
        bends = np.concatenate([tax.thresholds for tax in taxes.values()])
        prices = np.unique([*np.geomspace(low, high, 300), *bends, *(bends * (1 + 1e-9))])
        prices = prices[(prices >= low) & (prices <= high)]
        lines = [
            Series(label, prices / size, tax(prices) / prices, style=style)
            for style, (label, tax) in enumerate(taxes.items())
        ]
        sharing = list(costing.economy.sales) if len(kinds) == 1 else names.split(", ")
        sales = _histogram(costing, sharing, limits)
        top = max(float(np.max(line.y)) for line in lines) or 0.01
        heights = np.repeat(0.8 * top * sales / (sales.max() or 1), 2)
        area = Series("Sales", np.repeat(limits, 2)[1:-1] / size, heights, "area", style=3)
        buyers = ", ".join(units.words[name] for name in names.split(", "))
        x = Axis("Price", Unit(word + units.price.text), log=True)
        panels.append(
            Panel(f"{heading}: {buyers}", x, Axis("Average tax", OF_PRICE), [area, *lines])
        )
    return panels


def _buyers_heading(segment: str | None) -> str:
    return "Buyers" if segment is None else f"Buyers in {segment}"


def rates_figure(costing: SalesCosting, units: Units) -> Figure:
    """The average rate by price, over the sales of the buyers who pay it, largest segment first."""
    panels = [
        panel
        for segment in costing.segments_by_size[:_MOST_PANELS]
        for panel in _rates_panels(costing.markets[segment], units, _buyers_heading(segment))
    ]
    note = "The shaded area shows where these buyers' sales are in the data, on a scale of its own."
    return Figure("rates", "The average rate of tax by price", panels[:_MOST_PANELS], note)


def _bars(
    table: Table | Mapping[str, Array],
    names: list[str],
    columns: Mapping[str, str],
    y: Axis,
    title: str,
) -> Panel:
    places = np.arange(len(names))
    series = [Series(label, places, table[key], "bars") for key, label in columns.items()]
    names = [name.replace(" to ", "\u2013").replace("up\u2013", "up to ") for name in names]
    every = -(-sum(len(name) + 1 for name in names) // 85)
    labelled = [name if place % every == 0 else "" for place, name in enumerate(names)]
    return Panel(title, Axis("", categories=labelled), y, series, [ZERO_LINE])


def breakdown_figure(
    name: str, title: str, tables: list[Table], columns: Mapping[str, str], units: Units
) -> Figure:
    """Bars for these columns of two tables: one by band, and one by kind of buyer."""
    y, (bands, buyers) = Axis("", units.yearly), tables[:2]
    panels = [_bars(bands, bands["band"], columns, y, f"By price ({units.price.text})")]
    if len(buyers) > 1:
        panels.append(
            _bars(buyers, buyers.column("buyer").shown_values, columns, y, "By kind of buyer")
        )
    return Figure(name, title, panels, columns=1)


def fit_figure(fit: Table, units: Units) -> Figure:
    columns = {"statute_revenue": "Statute"}
    columns |= {} if None in fit["receipts"] else {"receipts": "Receipts"}
    y, panels = Axis("", units.yearly), []
    if "band" not in fit.to_dict():
        panels.append(_bars(fit, fit["buyer"], columns, y, "By kind of buyer"))
    markets = list(zip(fit.to_dict().get("segment", [None] * len(fit)), fit["buyer"], strict=True))
    for segment, kind in list(dict.fromkeys(markets))[: 0 if panels else _MOST_PANELS]:
        is_shown = [market == (segment, kind) for market in markets]
        rows = {key: np.array(fit[key])[is_shown] for key in (*columns, "band")}
        title = f"{_buyers_heading(segment)}: {kind}"
        panels.append(_bars(rows, rows["band"].tolist(), columns, y, title))
    return Figure("fit", "The law applied to the sales, by price", panels, columns=1)


def path_figure(months: Table, years: Table, units: Units) -> Figure:
    time = np.array(months["year"]) + 1 / 24

    def panel(key: str, title: str, unit: Unit) -> Panel:
        lines = {"Baseline": months[f"baseline_{key}"], "Reform": months[key]}
        series = [Series(label, time, y, "steps") for label, y in lines.items()]
        return Panel(title, Axis("", YEARS), Axis("", unit), series)

    columns = {"static_change": "Static", "revenue_change": "With responses"}
    panels = [
        panel("revenue", "Revenue by month, at a yearly rate", units.yearly),
        panel("sales", "Sales by month, at a yearly rate", SALES),
        _bars(years, years["fiscal_year"], columns, Axis("", units.total), "Change in revenue"),
    ]
    return Figure("path", "The reform through time", panels, columns=1, panel_height=2.5)


def laffer_figure(table: Table, key: str, x: Axis, peak: float | None, units: Units) -> Figure:
    guides = [] if peak is None else [Guide("x", peak, "Revenue peak")]
    revenue = [
        Series("With responses", table[key], table["revenue"]),
        Series("Static", table[key], table["static_revenue"]),
    ]
    limits = (0, 1.6 * max(table["revenue"])) if peak is not None else None
    sales = [Series("", table[key], table["relative_sales"])]
    panels = [
        Panel("Revenue", x, Axis("", units.yearly, limits=limits), revenue, guides),
        Panel("Sales", x, Axis("", percent("of baseline")), sales, guides),
    ]
    return Figure("laffer", "Revenue and sales by level of the tax", panels)
