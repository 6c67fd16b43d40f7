"""Undoes the bunching in a register, so that the model can redo it under any law."""

from dataclasses import dataclass

import numpy as np

from housingcli.models.costing.solver.density import Density, Steps
from housingcli.models.costing.solver.law import Levy, Statute
from housingcli.models.costing.spec.parameters import Bunching
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction

_HEAP_WIDTH = 0.01
"""A heap is the sales at a notch, or within this share of its price below it."""
ALL_READY = Steps(np.zeros(1), np.ones(1))


@dataclass(frozen=True)
class Unbunched:
    """A register's rows as they would be if nobody bunched."""

    sales: Array
    readiness: Steps
    """The share of sales that bunch, over the stated share, by the seller's proceeds. It is below
    one where the heap is too small for the stated share, so that no more return than it had."""
    tax_at_notch: Array
    """The tax that the row's sales pay if they bunch, or NaN if they are not within reach."""


def _past_sellers_notch(price: Array, levy: Levy) -> Array:
    """A price just above a seller's notch leaves her less than the threshold would, so the model
    has no place for it. Such a sale goes to the first price at which paying the jump is no loss."""
    if not levy.on_seller.jumps.any():
        return price
    notches = levy.on_seller.thresholds[levy.on_seller.jumps > 0]
    proceeds = (notches - levy.on_seller(notches)) * (1 + 1e-9)
    for notch, worthwhile in zip(
        notches, proceeds + levy.on_proceeds(levy.on_seller)(proceeds), strict=True
    ):
        price = np.where((price > notch) & (price < worthwhile), worthwhile, price)
    return price


def unbunched_rows(price: Array, sales: Array, levy: Levy, bunching: Bunching) -> Unbunched:
    """Move sales from the heap at each notch back over the prices from which they came."""
    tax, share = levy.on_proceeds(levy.whole), bunching.share
    notches, jumps = tax.thresholds[tax.jumps > 0], tax.jumps[tax.jumps > 0]
    sales, tax_at_notch = sales.copy(), np.full(price.size, np.nan)
    if not (share and notches.size):
        return Unbunched(sales, ALL_READY, tax_at_notch)
    price = _past_sellers_notch(price, levy)
    proceeds = price - levy.on_seller(price)
    # Only the nearest notch below a price counts, so a window ends at the next notch.
    ends = np.minimum(notches + bunching.reach * jumps, np.append(notches[1:], np.inf))
    readiness = np.ones(2 * notches.size + 1)
    for place in reversed(range(notches.size)):
        notch = notches[place]
        in_heap = (proceeds >= notch * (1 - _HEAP_WIDTH)) & (proceeds <= notch)
        in_window = (proceeds > notch) & (proceeds <= ends[place])
        heap, stayed = sales[in_heap].sum(), sales[in_window].sum()
        if stayed > 0:
            moved = heap if share * stayed >= (1 - share) * heap else stayed * share / (1 - share)
            sales[in_heap] *= 1 - moved / (heap or 1)
            sales[in_window] *= 1 + moved / stayed
            readiness[2 * place + 1] = moved / (stayed + moved) / share
            tax_at_notch[in_window] = tax(notch)
    limits = np.append(0, np.column_stack([notches, ends]))
    return Unbunched(sales, Steps(limits, readiness), tax_at_notch)


def bunched_rows(
    price: Array, sales: Array, levy: Levy, share: float, readiness: Steps
) -> tuple[Array, Array]:
    """Make the heaps again, with the readiness that `unbunched_rows` found. Each is a new row."""
    moved_to = _past_sellers_notch(price, levy)
    step = np.searchsorted(readiness.above, moved_to - levy.on_seller(moved_to)) - 1
    # Every second step is the window above a notch.
    moving = sales * share * readiness.values[step] * (step % 2)
    heaps, notches = np.bincount(step, moving, readiness.above.size)[1::2], readiness.above[1::2]
    # Rounding must not lift a heap over its threshold.
    at_notch = (notches + levy.on_proceeds(levy.on_seller)(notches)) * (1 - 1e-10)
    return np.append(price, at_notch), np.append(sales - moving, heaps)


def unbunched_register(density: Density, levy: Levy, bunching: Bunching) -> tuple[Density, Steps]:
    """One kind of buyer's sales in a register as the four steps need them, and their readiness."""
    if not levy.whole.jumps.any():
        return density, ALL_READY
    price, sales, anchor = density.points.T
    rows, moved_to = unbunched_rows(price, sales, levy, bunching), _past_sellers_notch(price, levy)
    in_window, tax = np.isfinite(rows.tax_at_notch), levy.whole(moved_to)
    bunched = bunching.share * rows.readiness(moved_to - levy.on_seller(moved_to))
    tax[in_window] += (bunched * (rows.tax_at_notch - tax))[in_window]
    # The heap returns to the threshold itself, and some sales were moved past a seller's notch. A
    # factor on the rows concerned lets the data's law raise exactly what it did on the register.
    is_changed = in_window | (moved_to != price)
    excess = rows.sales @ tax - sales @ levy.whole(price)
    factor = 1 - excess / ((rows.sales * tax)[is_changed].sum() or np.inf)
    anchor = anchor * np.where(is_changed, factor, 1)
    points = np.column_stack([moved_to, rows.sales, anchor])
    return Density(density.cells, points), rows.readiness


def readiness_after(readiness: Steps, law: Statute, kind: str, years: float) -> Steps:
    """Move the window above each notch as indexing moves the part that jumps most there."""
    if readiness.above.size == 1:
        return readiness
    levy = law.levies[kind]
    charges = [charge for charge in law.charges if charge.kind == kind]
    notches = readiness.above[1::2]
    prices = notches + levy.on_proceeds(levy.on_seller)(notches)
    taxes = [charge.tax.whole for charge in charges]
    jumps = [tax(prices * (1 + 1e-9)) - tax(prices * (1 - 1e-9)) for tax in taxes]
    factors = np.array([charge.index(years) for charge in charges])[np.argmax(jumps, axis=0)]
    # A window must start exactly where the indexed tax jumps.
    starts = TaxFunction(notches, 0 * notches, 0 * notches).with_room_for_rounding().thresholds
    order = np.argsort(starts * factors)
    starts = (starts * factors)[order]
    ends = np.minimum((readiness.above[2::2] * factors)[order], np.append(starts[1:], np.inf))
    values = np.ones(readiness.values.size)
    values[1::2] = readiness.values[1::2][order]
    return Steps(np.append(0, np.column_stack([starts, ends])), values)
