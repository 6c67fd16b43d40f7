"""What the paper's Figures 1 to 4 show, and figures for reforms and the revenue curve."""

from collections.abc import Mapping

import numpy as np

from housingcli.models.search.report.tables import FLOW, GAIN, MOMENTS, OF_PRICE, STOCK
from housingcli.models.search.solver.economy import BUYER, OWNERS, RENTERS, SELLER, TYPE_NAMES
from housingcli.models.search.solver.equilibrium import Equilibrium, at_ranks
from housingcli.models.search.solver.welfare import Gains
from housingcli.numerics import Array
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Table
from housingcli.results.units import percent

_TENURES = {"Renters": RENTERS, "Owners": OWNERS}
_WEALTH = Axis("Financial wealth", STOCK)
_PRICE = Axis("Price", STOCK)
_TAIL = 0.004
"""The share of sales in the first bar of the histogram, as in the paper."""


def _reach(*equilibria: Equilibrium) -> float:
    """Saving above the limit that hardly anyone exceeds."""
    reaches = [
        found.economy.grid[
            at_ranks(found.economy.grid, found.masses.sum(axis=0), np.array([0.9999]))
        ]
        for found in equilibria
    ]
    return max(float(np.max(reaches)), 0.5)


def _saving(found: Equilibrium) -> Figure:
    economy = found.economy
    cash = np.linspace(0.01, _reach(found) + 1.5 * economy.incomes.max(), 600)
    growth = 1 + found.spec.parameters.interest_rate

    def line(kind: int) -> Series:
        saving = found.saving_at(kind, cash)
        wealth = cash + economy.costs[kind] + economy.limits[kind]
        expected = growth * (saving + economy.limits[kind]) + economy.mean_income
        return Series(
            TYPE_NAMES[kind], wealth, expected - wealth, style=int(kind in (BUYER, SELLER))
        )

    change = Axis("Expected change in wealth", STOCK)
    panels = [
        Panel(title, _WEALTH, change, [line(kind) for kind in range(4)[types]], [ZERO_LINE])
        for title, types in _TENURES.items()
    ]
    return Figure("saving", "Saving of households that do not trade", panels)


def _bargains(found: Equilibrium) -> Figure:
    economy, quarter = found.economy, found.quarter
    wealth = economy.wealth.reshape(4, -1)
    order = np.argsort(wealth[BUYER])
    order = order[economy.cash[BUYER].ravel()[order] <= _reach(found) + economy.incomes.max()]
    buyers, sellers = found.traders_at(np.array([0.5, 0.95]), np.array([0.001, 0.95]))
    # The poor buyer is the poorest with whom some sellers, but perhaps not all, will trade.
    chances = quarter.trading[BUYER].ravel()[order] / quarter.meeting[0]
    buyers[0] = order[np.argmax(chances >= 0.05 * chances.max())]
    by_seller = [
        Series(f"Buyer's wealth {wealth[BUYER, buyer]:.2f}", wealth[SELLER, order], prices)
        for buyer in buyers
        for prices in [found.agreed_prices(np.full(order.size, buyer), order)]
    ]
    by_buyer = [
        Series(f"Seller's wealth {wealth[SELLER, seller]:.2f}", wealth[BUYER, order], prices)
        for seller in sellers
        for prices in [found.agreed_prices(order, np.full(order.size, seller))]
    ]
    panels = [
        Panel("With a poor and a rich buyer", Axis("Seller's wealth", STOCK), _PRICE, by_seller),
        Panel("With a poor and a rich seller", Axis("Buyer's wealth", STOCK), _PRICE, by_buyer),
    ]
    return Figure(
        "bargains", "The Nash price", panels, "Where a line is absent, no price suits both."
    )


def _wealth(cases: Mapping[str, Equilibrium]) -> Figure:
    reach = _reach(*cases.values())

    def line(label: str, found: Equilibrium, types: slice) -> Series:
        economy, masses = found.economy, found.masses[types].sum(axis=0)
        wealth, below = economy.wealth[types][0], (masses.cumsum() - masses / 2) / masses.sum()
        levels = np.linspace(wealth.min(), wealth[:, 0].max() + reach, 400)
        by_income = [np.interp(levels, row, below, left=0) for row in wealth]
        return Series(label, levels, economy.income_chances @ np.array(by_income))

    share = Axis("Households with less", percent())
    panels = [
        Panel(title, _WEALTH, share, [line(*case, types) for case in cases.items()])
        for title, types in _TENURES.items()
    ]
    return Figure("wealth", "Distribution of financial wealth", panels)


def _prices(cases: Mapping[str, Equilibrium]) -> Figure:
    def panel(title: str, found: Equilibrium) -> Panel:
        low, high = np.array(found.price_quantiles(_TAIL, 0.9999))
        edges = np.linspace(low - 1e-6, high + 1e-6, 31)
        inside = np.clip(found.prices, low, high)
        shares = np.histogram(inside, edges, weights=found.price_weights)[0] / found.match_success
        bars = Series("", (edges[1:] + edges[:-1]) / 2, shares, "bars")
        return Panel(title, _PRICE, Axis("Sales", percent()), [bars])

    note = f"The first bar includes the cheapest {_TAIL:.1%} of sales."
    panels = [panel(*case) for case in cases.items()]
    return Figure("prices", "Prices of identical houses", panels, note, columns=1)


def distributions(cases: Mapping[str, Equilibrium]) -> list[Figure]:
    trading = {label: found for label, found in cases.items() if not found.is_frozen}
    return [_wealth(cases), *([_prices(trading)] if trading else [])]


def equilibrium_figures(found: Equilibrium) -> list[Figure]:
    bargains = [] if found.is_frozen else [_bargains(found)]
    return [_saving(found), *bargains, *distributions({"": found})]


def gain_figures(gains: Gains, groups: Table) -> list[Figure]:
    def bars(rows: slice, names: list[str], title: str) -> Panel:
        measures = {"steady_state_gain": "Steady state"}
        if gains.can_inherit:
            measures = {"welfare_gain": "Inherited", **measures}
        series = [
            Series(label, np.arange(len(names)), np.array(groups[key][rows], dtype=float), "bars")
            for key, label in measures.items()
        ]
        return Panel(title, Axis("", categories=names), Axis("Gain", GAIN), series, [ZERO_LINE])

    fifths = ["Poorest", "2", "3", "4", "Richest"]
    panels = [
        bars(slice(4, 9), fifths, "Renters, by fifth of saving"),
        bars(slice(9, 14), fifths, "Owners, by fifth of saving"),
    ]
    figures = [Figure("gains_by_group", "Gain from the reform, by both measures", panels)]
    if gains.can_inherit:
        economy = gains.baseline.economy
        below = gains.baseline.masses.sum(axis=0).cumsum()
        held = (below > 1e-4) & (economy.grid <= _reach(gains.baseline))
        lines = [
            Series(name, saving[held], gain[held], style=int(kind in (BUYER, SELLER)))
            for kind, (name, saving, gain) in enumerate(
                zip(TYPE_NAMES, economy.positions, gains.by_state, strict=True)
            )
        ]
        axes = Axis("Saving, or minus debt", STOCK), Axis("Gain", GAIN)
        panels = [Panel(title, *axes, lines[who], [ZERO_LINE]) for title, who in _TENURES.items()]
        figures.append(Figure("gains", "Gain to today's households, by type and wealth", panels))
    return figures


def laffer_figure(table: Table, peak: float | None) -> Figure:
    def values(key: str) -> Array:
        return np.array(table[key], dtype=float)

    taxes = values("tax")
    guides = [] if peak is None else [Guide("x", peak, "Revenue peak")]
    frozen = taxes[np.isnan(values("mean_price"))]
    if frozen.size:
        end = frozen[-1] if frozen.size > 1 else None
        guides.append(Guide("x", frozen[0], "Market frozen", end, style=1))

    def panel(title: str, axis: Axis, lines: Mapping[str, str]) -> Panel:
        series = [Series(label, taxes, values(key)) for key, label in lines.items()]
        return Panel(title, Axis("Transaction tax", OF_PRICE), axis, series, guides)

    panels = [
        panel(MOMENTS[key][0], Axis(label, MOMENTS[key][1]), {key: ""})
        for key, label in (
            ("revenue", "Revenue"),
            ("mean_price", "Price"),
            ("time_on_market", "Time"),
        )
    ]
    costs = {"welfare_cost": "Inherited", "steady_state_cost": "Steady state"}
    panels.append(panel("Welfare cost against a lump sum", Axis("Cost", FLOW), costs))
    return Figure("laffer", "The market by transaction tax", panels)
