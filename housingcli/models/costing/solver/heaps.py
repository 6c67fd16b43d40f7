"""Undoes the bunching in a register, so that the model can redo it under any law."""

from dataclasses import dataclass

import numpy as np

from housingcli.models.costing.solver.density import Density
from housingcli.models.costing.solver.law import Levy
from housingcli.models.costing.spec.parameters import Bunching
from housingcli.numerics import Array

_HEAP_WIDTH = 0.01
"""A heap is the sales at a notch, or within this share of its price below it."""


@dataclass(frozen=True)
class Unbunched:
    """A register's rows as they would be if nobody bunched."""

    sales: Array
    readiness: Array
    """The share of each row that bunches, over the stated share. It is below one where the heap
    is too small for the stated share, so that no more sales return to it than it had."""


def _past_sellers_notch(price: Array, levy: Levy) -> Array:
    """A price just above a seller's notch leaves her less than the threshold would, so the model
    has no place for it. Such a sale goes to the first price at which paying the jump is no loss."""
    if not levy.on_seller.jumps.any():
        return price
    notches = levy.on_seller.thresholds[levy.on_seller.jumps > 0]
    proceeds = (notches - levy.on_seller(notches)) * (1 + 1e-9)
    for notch, worthwhile in zip(
        notches, proceeds + levy.on_seller.on_net_price()(proceeds), strict=True
    ):
        price = np.where((price > notch) & (price < worthwhile), worthwhile, price)
    return price


def unbunched_rows(price: Array, sales: Array, levy: Levy, bunching: Bunching) -> Unbunched:
    """Move sales from the heap at each notch back over the prices from which they came."""
    tax, share = levy.whole.on_net_price(levy.on_seller), bunching.share
    notches, jumps = tax.thresholds[tax.jumps > 0], tax.jumps[tax.jumps > 0]
    sales, readiness = sales.copy(), np.ones(price.size)
    if not (share and notches.size):
        return Unbunched(sales, readiness)
    price = _past_sellers_notch(price, levy)
    proceeds = price - levy.on_seller(price)
    # Only the nearest notch below a price counts, so a window ends at the next notch.
    ends = np.minimum(notches + bunching.reach * jumps, np.append(notches[1:], np.inf))
    for notch, end in reversed(list(zip(notches, ends, strict=True))):
        in_heap = (proceeds >= notch * (1 - _HEAP_WIDTH)) & (proceeds <= notch)
        in_window = (proceeds > notch) & (proceeds <= end)
        heap, stayed = sales[in_heap].sum(), sales[in_window].sum()
        if stayed > 0:
            moved = heap if share * stayed >= (1 - share) * heap else stayed * share / (1 - share)
            sales[in_heap] *= 1 - moved / (heap or 1)
            sales[in_window] *= 1 + moved / stayed
            readiness[in_window] = moved / (stayed + moved) / share
    return Unbunched(sales, readiness)


def unbunched_register(density: Density, levy: Levy, bunching: Bunching) -> Density:
    """One kind of buyer's sales in a register, ready for the four steps."""
    if not levy.whole.jumps.any():
        return density
    price, sales, anchor, _ = density.points.T
    rows, moved_to = unbunched_rows(price, sales, levy, bunching), _past_sellers_notch(price, levy)
    # A sale that was moved past a seller's notch still yields the tax that it really paid.
    paid = np.divide(
        levy.whole(price), levy.whole(moved_to), np.ones(price.size), where=moved_to != price
    )
    points = np.column_stack([moved_to, rows.sales, anchor * paid, rows.readiness])
    return Density(density.cells, points)
