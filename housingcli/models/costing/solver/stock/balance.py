"""The scale of the yearly tax, or of the duty, that holds revenue."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from housingcli.data.sample import Groups
from housingcli.errors import SolverError
from housingcli.models.costing.solver.stock.moves import Moves
from housingcli.models.costing.solver.stock.year import Year, YearlyTax, year_under
from housingcli.numerics import Array
from housingcli.numerics.roots import bracketed_roots

_ROUNDING = 1e-10
_MOST_MISS = 1e-3
"""Revenue jumps as a heap of prices crosses a threshold, so a balance cannot always be exact."""
_DOUBLINGS = 12


def _where(groups: Groups | None, failed: NDArray[np.bool_]) -> str:
    if groups is None:
        return ""
    names = [groups.names[place] for place in np.flatnonzero(failed)]
    more = f" and {len(names) - 3:,} more groups" if len(names) > 3 else ""
    return f" in {', '.join(names[:3])}{more}"


def balance_yearly_tax(
    old: Year, moves: Moves, tax: YearlyTax, within: Groups | None, key: str
) -> tuple[Year, Array]:
    """The year in which revenue is the baseline's, overall or in each group, and each scale of
    `tax.scaled`. A scale is below zero if the other taxes raise more than is needed."""
    stock = old.stock
    groups = within or stock.everyone

    def year_at(scales: Array) -> Year:
        return year_under(old, moves, replace(tax, scale=scales[groups.codes]))

    def revenue(year: Year) -> Array:
        return stock.totals(groups, year.receipts) if within else np.array([year.revenue])

    target, none = revenue(old), np.zeros(len(groups.names))
    gap = target - revenue(year_at(none))
    size = np.maximum(np.maximum(target, np.abs(gap)), 1e-300)
    gap[np.abs(gap) < _ROUNDING * size] = 0
    unit_yield = tax.collected * stock.totals(groups, tax.scaled(tax.taxed(stock.value)))
    if (untaxed := (gap != 0) & (unit_yield == 0)).any():
        raise SolverError(
            f"no rate holds revenue, because no home{_where(within, untaxed)} pays the reform's "
            "yearly tax. Lower its thresholds, or remove this.",
            key,
        )
    scales = gap / np.where(gap != 0, unit_yield, 1)
    if not tax.capitalisation:
        return year_at(scales), scales

    def excess(trial: Array) -> Array:
        return np.where(gap != 0, (revenue(year_at(trial)) - target) / size, 0)

    low = none
    for _ in range(_DOUBLINGS):
        if not (short := excess(scales) * np.sign(gap) < 0).any():
            break
        low, scales = np.where(short, scales, low), np.where(short, 2 * scales, scales)
    else:
        raise SolverError(
            f"no rate holds revenue{_where(within, short)}: as the yearly tax rises, "
            "capitalisation lowers the prices on which it falls. Widen its base, or lower "
            "parameters.capitalisation.",
            key,
        )
    scales = bracketed_roots(excess, low, scales, 1e-13)
    if (misses := np.abs(excess(scales))).max() > _MOST_MISS:
        raise SolverError(
            f"revenue{_where(within, misses > _MOST_MISS)} jumps past the baseline's, and misses "
            f"it by {misses.max():.2%}, as prices cross a threshold. Try a capitalisation of 0.",
            key,
        )
    return year_at(scales), scales


def balance_duty(old: Year, year_at: Callable[[float], Year], highest: float, key: str) -> float:
    """The lowest scale of the reform's duty that holds the revenue of both taxes."""
    size = max(old.revenue, 1e-300)

    def excess(scales: Array) -> Array:
        return np.array([(year_at(float(scales[0])).revenue - old.revenue) / size])

    low = np.zeros(1)
    if (without := excess(low)[0]) > _ROUNDING:
        raise SolverError(
            "no rate of duty holds revenue: the reform's yearly tax alone raises "
            f"{without * size:,.0f} more than the baseline. Balance with property_tax instead.",
            key,
        )
    if without > -_ROUNDING:
        return 0.0
    for high in highest * np.geomspace(1 / 128, 1, 15)[:, None]:
        if excess(high) >= 0:
            scale = bracketed_roots(excess, low, high, 1e-12)
            if abs(excess(scale)[0]) < _MOST_MISS:
                return float(scale[0])
            break
        low = high
    raise SolverError(
        "no multiple of the reform's duty holds revenue. Widen its base, keep more of the yearly "
        "tax, or remove this.",
        key,
    )
