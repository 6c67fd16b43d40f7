"""The sales beside a stock: which homes each band of sales belongs to, and who buys them."""

from dataclasses import dataclass, replace

import numpy as np

from housingcli.models.costing.solver.comparison import Costing, cost
from housingcli.models.costing.solver.density import Steps
from housingcli.models.costing.solver.ledger import meet
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.responses import Responses
from housingcli.models.costing.solver.setup import Economy, build_economy
from housingcli.models.costing.solver.stock.duty import Buyers
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array, IntArray

_FEWEST_ROWS, _NARROWEST = 20, 1.2
"""A band is joined to the next until it has homes of so many values, and its limits this ratio."""
_NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class MatchedSales:
    in_data: Costing
    """The sales under the origin's law, at the data's prices."""
    economy: Economy
    buyers: Buyers
    band_of_sales: IntArray
    """For each band of the ledger, its band of homes. -1 if the stock has no homes so cheap."""

    def by_band(self, amounts: Array) -> Array:
        """A ledger's amounts, added up by band of homes."""
        return np.bincount(self.band_of_sales + 1, amounts.sum(axis=0))[1:].astype(float)

    def later(self, inflation: float, years: float) -> "MatchedSales":
        """The same sales, each in its band, at inflated prices and under their law as indexed."""
        observed = self.economy.observed.after(years)
        if inflation == 1 and observed is self.economy.observed:
            return self
        economy = self.economy.inflated(inflation)
        return replace(
            self, economy=replace(economy, observed=observed, limits=economy.limits * inflation)
        )

    def sales_and_revenue(self, side: Side) -> tuple[float, Array]:
        """The number of sales under one law, and its revenue by the bands of a ledger."""
        year = meet(self.economy, side, side)
        limits = self.economy.limits
        band = np.searchsorted(limits[1:-1], year.sales.homes.price)
        revenue = (year.old_sales * year.mean_receipts(side.statute, year.old)).sum(axis=0)
        by_band = np.bincount(band, revenue, limits.size - 1).astype(float)
        return float(year.old_sales.sum()), by_band[None]


def _joined_bands(limits: Array, rows: IntArray) -> IntArray:
    """Joins neighbouring bands, so that a survey's heaps and gaps do not pass for turnover."""
    fewest = min(_FEWEST_ROWS, 1 + rows.sum() // 100)
    bands, band, held, start = [], 0, 0, 0.0
    for place, top in enumerate(limits[1:]):
        bands.append(band)
        held += rows[place]
        if held >= fewest and top >= _NARROWEST * start and rows[place + 1 :].sum() >= fewest:
            band, held, start = band + 1, 0, top
    return np.array(bands)


def match_sales(spec: CostingSpec, value: Array) -> MatchedSales:
    # The bands are the data's own, so that the choice of rows for tables changes no result.
    economy = build_economy(spec.changed(tables={"bands": []}))
    steps = [Steps.of(part.share).above for part in spec.parameters.buyer_shares.values()]
    limits = np.unique(np.clip(np.concatenate([economy.limits, *steps]), *economy.limits[[0, -1]]))
    economy = replace(economy, limits=limits)
    side = Side(economy.statute(spec.origin), Responses.of(spec.parameters, economy.sales))
    costing, year = cost(economy, side, side), meet(economy, side, side)
    place = np.searchsorted(limits[1:-1], value)
    # Different values are counted, not rows, so that splitting a row changes nothing.
    distinct = np.searchsorted(limits[1:-1], np.unique(value))
    band = _joined_bands(limits, np.bincount(distinct, minlength=limits.size - 1))
    revenue, band_of_sales = costing.ledger.old.revenue.sum(axis=0), band.copy()
    if revenue[: place.min()].sum() > _NEGLIGIBLE * revenue.sum():
        band_of_sales[: place.min()] = -1
    price = year.sales.homes.price
    cells = band_of_sales[np.searchsorted(limits[1:-1], price)] + 1

    def summed(per_sale: Array | float) -> Array:
        amounts = year.old_sales * per_sale
        return np.array([np.bincount(cells, row, band[-1] + 2)[1:] for row in amounts])

    # A sale with no tax counts a little, since a reform may tax it.
    taxed = side.statute.on_price.whole(price) + 1e-9 * price
    sales, weight = summed(1.0), summed(taxed)
    anchor = np.divide(summed(taxed * year.sales.anchor), weight, where=weight > 0, out=0 * weight)
    sales[0, sales.sum(axis=0) == 0] = 1
    buyers = Buyers(list(economy.sales), sales / sales.sum(axis=0), anchor, band[place])
    return MatchedSales(costing, economy, buyers, band_of_sales)
