"""What the rounding of a published table can explain."""

import math
from collections.abc import Iterable

_MARGIN = 0.002
"""The nearest that a mean may be to a limit, as a share of the band's width."""


def rounding_unit(figures: Iterable[float], most: float) -> float:
    """The coarsest of ..., 0.5, 1, 5, 10, 50, ... up to `most` that divides every figure."""
    known = [figure for figure in figures if math.isfinite(figure)]
    for unit in (step * 10.0**power for power in range(9, -7, -1) for step in (5, 1)):
        if unit <= most and all(abs(x / unit - round(x / unit)) < 1e-6 for x in known):
            return unit
    return 0.0


def mean_inside(
    limits: tuple[float, float], sales: float, value: float, sales_unit: float, value_unit: float
) -> float | None:
    """The band's mean price. If that is outside the band, the middle of what rounding allows.

    None if rounding allows nothing.
    """
    (low, high), mean = limits, value / sales
    margin = _MARGIN * (high - low if math.isfinite(high) else low)
    if low + margin <= mean <= high - margin:
        return mean
    least = max((value - value_unit / 2) / (sales + sales_unit / 2), low)
    most = min((value + value_unit / 2) / max(sales - sales_unit / 2, sales / 2), high)
    if least > most:
        return None
    middle = mean if low < mean < high else (least + most) / 2
    return min(max(middle, low + margin), high - margin)
