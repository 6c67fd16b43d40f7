"""The scale of the yearly tax, or of the duty, that holds revenue."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from housingcli.data.sample import Groups
from housingcli.errors import SolverError
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.solver.stock.yearly_tax import YearlyTax
from housingcli.numerics import Array
from housingcli.numerics.roots import bracketed_roots

_ROUNDING = 1e-10
_MOST_MISS = 1e-3
"""Revenue jumps as a heap of prices crosses a threshold, so a balance cannot always be exact."""
_STEPS = np.concatenate([np.geomspace(1 / 4, 4, 9), 2.0 ** np.arange(3, 13)])
"""The multiples of a first guess at which the search looks for the first root, in this order."""


def _where(groups: Groups | None, failed: NDArray[np.bool_]) -> str:
    if groups is None:
        return ""
    names = [groups.names[place] for place in np.flatnonzero(failed)]
    more = f" and {len(names) - 3:,} more groups" if len(names) > 3 else ""
    return f" in {', '.join(names[:3])}{more}"


def _yield_of_balancing_parts(tax: YearlyTax, groups: Groups) -> Array:
    """What the balancing parts raise in each group as they are written, at the data's values."""
    stock = tax.stock
    parts = zip(replace(tax, scale=1.0).parts_at(stock.value), tax.is_balancing, strict=True)
    amounts = sum(amount for (_, amount), is_balancing in parts if is_balancing)
    return tax.collected * stock.totals(groups, amounts)


def _no_root_error(tax: YearlyTax, where: str, key: str) -> SolverError:
    if any(charge.uses_bill for charge in tax.charges):
        return SolverError(
            f"no scale of the balancing levy holds revenue{where}: the parts that depend on "
            "`bill`, or capitalisation, take back too much of what it raises. Balance with another "
            "levy.",
            key,
        )
    return SolverError(
        f"no rate holds revenue{where}: as the yearly tax rises, capitalisation lowers the prices "
        "on which it falls. Widen its base, or lower parameters.capitalisation.",
        key,
    )


def balance_yearly_tax(
    baseline: Year,
    tax: YearlyTax,
    year_under: Callable[[YearlyTax], Year],
    within: Groups | None,
    key: str,
) -> tuple[Year, Array]:
    """The year in which revenue is the baseline's, and the scale of the tax's balancing parts that
    brings it about, overall or in each group.

    Revenue need not be linear in the scale, so the search goes from zero in the direction that
    closes the gap, and takes the first root. A scale is below zero if the other taxes raise more
    than is needed.
    """
    stock = tax.stock
    groups = within or stock.everyone

    def year_at(scales: Array) -> Year:
        return year_under(replace(tax, scale=scales[groups.codes]))

    def revenue(year: Year) -> Array:
        return stock.totals(groups, year.receipts) if within else np.array([year.revenue])

    target = revenue(baseline)
    low = np.zeros(len(groups.names))
    gap = target - revenue(year_at(low))
    size = np.maximum(np.maximum(np.abs(target), np.abs(gap)), 1e-300)
    gap[np.abs(gap) < _ROUNDING * size] = 0

    def excess(year: Year) -> Array:
        return np.where(gap != 0, (revenue(year) - target) / size, 0)

    unit_yield = _yield_of_balancing_parts(tax, groups)
    if (untaxed := (gap != 0) & (unit_yield == 0)).any():
        raise SolverError(
            f"no rate holds revenue, because no home{_where(within, untaxed)} pays the reform's "
            "yearly tax. Lower its thresholds, or remove this.",
            key,
        )
    guess = gap / np.where(gap != 0, unit_yield, 1)
    year = year_at(guess)
    if np.abs(excess(year)).max() < 1e-13:
        return year, guess
    high = _STEPS[0] * guess
    for step in _STEPS[1:]:
        is_short = excess(year_at(high)) * np.sign(gap) < 0
        if not is_short.any():
            break
        low = np.where(is_short, high, low)
        high = np.where(is_short, step * guess, high)
    else:
        raise _no_root_error(tax, _where(within, is_short), key)
    scales = bracketed_roots(lambda trial: excess(year_at(trial)), low, high, 1e-13)
    year = year_at(scales)
    if (misses := np.abs(excess(year))).max() > _MOST_MISS:
        raise SolverError(
            f"revenue{_where(within, misses > _MOST_MISS)} jumps past the baseline's, and misses "
            f"it by {misses.max():.2%}, as prices or bills cross a threshold. Try a capitalisation "
            "of 0.",
            key,
        )
    return year, scales


def balance_duty(old: Year, year_at: Callable[[float], Year], highest: float, key: str) -> float:
    """The lowest scale of the reform's duty that holds the revenue of both taxes."""
    size = max(old.revenue, 1e-300)

    def excess(scales: Array) -> Array:
        return np.array([(year_at(float(scales[0])).revenue - old.revenue) / size])

    low = np.zeros(1)
    if (without := excess(low)[0]) > _ROUNDING:
        raise SolverError(
            "no rate of duty holds revenue: the reform's other taxes alone raise "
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
