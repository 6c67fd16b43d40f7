"""The level of a tax that raises the most. A tooth of a sawtooth is no peak."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.common.market import E, Market, Outcome
from housingcli.numerics.peak import refine_peak

_SCAN_POINTS = 120
_TEETH_REFINED = 4
_LEAST_DIP = 1e-3
"""The smallest dip that makes a sawtooth, as a share of the highest revenue. A shallower one may be
the solver's own error."""
_SMOOTH_PROBES, _NOTCHED_PROBES = (1.25, 6, 0.9), (1.02, 200, 0.8)
"""Past the range: the factor between levels, the most levels, and the share of the highest revenue
below which the curve is taken not to recover."""


@dataclass(frozen=True)
class PeakSearch(Generic[E]):
    peak: Outcome[E] | None = None
    beaten_by: Outcome[E] | None = None
    """A level outside the range that raises more than the highest point inside it."""
    is_sawtooth: bool = False
    failure: SolverError | None = None
    """Why the highest point could not be located."""


class _Outcomes(Generic[E]):
    """The outcomes at every level tried so far. Each new one starts from the nearest."""

    def __init__(self, market: Market[E, Any], known: Iterable[Outcome[E]]) -> None:
        self.market, self.seen = market, {outcome.level: outcome for outcome in known}

    def revenue(self, level: float) -> float:
        if level not in self.seen:
            near = self.seen[min(self.seen, key=lambda other: abs(other - level))]
            self.seen[level] = self.market.solve_unchecked(level, near.state)
        return self.seen[level].revenue

    def scan(self, low: float, high: float, points: int) -> None:
        for level in np.linspace(low, high, points).tolist():
            with suppress(SolverError):
                self.revenue(level)

    def highest(self) -> Outcome[E]:
        return max(self.seen.values(), key=lambda outcome: outcome.revenue)

    def probe_above(self, level: float) -> None:
        factor, most, lost = _NOTCHED_PROBES if self.market.has_notches else _SMOOTH_PROBES
        with suppress(SolverError):
            for _ in range(most):
                has_fallen = self.revenue(level) < lost * self.highest().revenue
                if has_fallen or not self.seen[level].is_open or level >= self.market.ceiling:
                    return
                level = min(factor * level, self.market.ceiling)


def _has_dips(heights: Sequence[float]) -> bool:
    before, after = np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1]
    return bool((np.minimum(before, after) - heights).max() > _LEAST_DIP * max(map(abs, heights)))


def find_peak(market: Market[E, Any], outcomes: Sequence[Outcome[E]]) -> PeakSearch[E]:
    """Locate the highest revenue, given `outcomes` in rising order of level."""
    trading = [place for place, outcome in enumerate(outcomes) if outcome.is_open]
    if not (market.can_peak and trading and len(outcomes) > 1):
        return PeakSearch()
    # Revenue is flat once a market is frozen, which would mislead the search.
    tried = _Outcomes(market, outcomes[: trading[-1] + 2])
    first, last = min(tried.seen), max(tried.seen)
    if market.has_notches:
        tried.scan(first, last, _SCAN_POINTS)
    levels = sorted(tried.seen)
    heights = [tried.revenue(level) for level in levels]
    is_sawtooth = _has_dips(heights)
    tops = [i for i, height in enumerate(heights) if height == max(heights[max(i - 1, 0) : i + 2])]
    try:
        for top in sorted(tops, key=lambda i: -heights[i])[: _TEETH_REFINED if is_sawtooth else 1]:
            about = slice(max(top - 1, 0), top + 2)
            refine_peak(tried.revenue, levels[about], heights[about], market.precision)
    except SolverError as error:
        return PeakSearch(is_sawtooth=is_sawtooth, failure=error)
    best = tried.highest()
    if best.level in (first, last):
        return PeakSearch(is_sawtooth=is_sawtooth)
    tried.probe_above(last)
    if market.has_notches and first > 0:
        tried.scan(0, first, _SCAN_POINTS // 4)
    if (rival := tried.highest()) is not best:
        return PeakSearch(None, rival, True)
    return PeakSearch(best, None, is_sawtooth)
