"""The caveat that most of a reform's effect rests on a few rows, or on values that are guessed."""

import math

import numpy as np

from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array
from housingcli.results import wording

_FEW = 50
_LEAST_DATA = 200
"""Data with fewer rows or sales than this are small at a glance, and need no caveat."""
_WHAT = "of the change in tax"


def _count_for_half(amounts: Array, counts: Array) -> float:
    """How many sales or rows, from the largest down, make up half of the total. `amounts` is for
    one of each `counts`."""
    order = np.argsort(-amounts)
    totals = np.append(0, (amounts * counts)[order].cumsum())
    return float(np.interp(totals[-1] / 2, totals, np.append(0, counts[order].cumsum())))


def thin_sales_caveat(costing: SalesCosting, spec: CostingSpec) -> str:
    """A sentence, if a guessed top band or a few sales give most of the static change in tax."""
    rows = []
    for segment, market in costing.markets.items():
        bands = spec.stated_base.markets[segment].bands
        open_bands = (band.above for band in bands if band.is_guessed and band.up_to is None)
        guessed_above = max(open_bands, default=math.inf)
        for kind, density in market.economy.sales.items():
            old, new = (side.statute.taxes[kind] for side in (market.old, market.new))
            nodes = density.nodes(density.panels)
            change = np.abs(new(nodes.price) - old(nodes.price))
            change[change < 1e-9 * nodes.price] = 0
            rows.append([change, nodes.sales, nodes.price > guessed_above])
    change, sales, is_guessed = np.hstack(rows)
    if not (total := change @ sales):
        return ""
    if (part := (change * is_guessed) @ sales / total) > 0.5:
        return (
            f"The data are thin: {wording.share(part)} {_WHAT} falls in the open top band, whose "
            "prices are a guess."
        )
    count = math.ceil(_count_for_half(change, sales))
    if count > _FEW or sales.sum() < max(_LEAST_DATA, 20 * count):
        return ""
    return f"The data are thin: half {_WHAT} falls on {wording.counted(count, 'sale')} a year."


def thin_stock_caveat(costing: StockCosting, spec: CostingSpec) -> str:
    """A sentence, if doubtful values or a few rows give most of the change in homes' tax."""
    stock, homes = costing.old.stock, spec.stated_homes
    change = stock.weight * np.abs(costing.expected_change)
    if not change.any():
        return ""
    top_coded = stock.value >= (homes.top_code or math.inf)
    guessed_above = math.inf if homes.guessed_above is None else homes.guessed_above
    doubts = {
        f"{wording.counted(top_coded.sum(), 'top-coded row')}, whose true values are not known": (
            top_coded
        ),
        "the open top band, whose values are a guess": stock.value > guessed_above,
        "homes too dear for their values to be reliable": (
            stock.value > (homes.reliable_up_to or math.inf)
        ),
    }
    for rows, is_doubtful in doubts.items():
        if (part := change[is_doubtful].sum() / change.sum()) > 0.5:
            return f"The data are thin: {wording.share(part)} {_WHAT} falls on {rows}."
    if homes.from_bands or homes.modelled or change.size < _LEAST_DATA:
        return ""
    count = math.ceil(_count_for_half(change, np.ones(change.size)))
    if count > min(_FEW, change.size / 20):
        return ""
    rows = wording.counted(count, "row")
    return f"The data are thin: half {_WHAT} falls on {rows} out of {change.size:,}."
