"""The one Laffer driver: revenue, sales and the cost of funds along the levels of a tax."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Generic

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.common.market import C, E, Market, Outcome
from housingcli.models.common.peak import PeakSearch, find_peak
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.runtime import progress
from housingcli.runtime.threads import Background, background


@dataclass(frozen=True)
class Row(Generic[E, C]):
    outcome: Outcome[E]
    burden: float
    replacement: C | None
    cost_failure: SolverError | None = None
    """Why there is no burden and no replacement."""


@dataclass(frozen=True)
class Curve(Generic[E, C]):
    market: Market[E, C]
    rows: Sequence[Row[E, C]]
    failures: Mapping[float, SolverError]
    """The levels that have no row."""
    peak_search: PeakSearch[E]
    baseline_sales: float

    def along(self, measure: str) -> Array:
        """The values of one field of `Outcome`, row by row."""
        return np.array([getattr(row.outcome, measure) for row in self.rows], dtype=float)

    @property
    def states(self) -> list[E]:
        return [row.outcome.state for row in self.rows]

    @property
    def relative_sales(self) -> Array:
        return self.along("sales") / (self.baseline_sales or math.nan)

    @property
    def _burden(self) -> Array:
        return np.array([row.burden for row in self.rows])

    @property
    def welfare_cost(self) -> Array:
        return self._burden - self.market.untaxed_burden

    def _raised(self, measure: str) -> Array:
        return np.where(self.along("is_open"), self.along(measure), np.nan)

    @property
    def marginal_cost_of_funds(self) -> Array:
        """The cost of each unit raised in the step to the next row. It is NaN in the last row, and
        where revenue does not rise."""
        extra = np.diff(self._raised("revenue"), append=np.nan)
        return 1 + np.diff(self._burden, append=np.nan) / np.where(extra > 0, extra, np.nan)

    @property
    def average_cost_of_funds(self) -> Array:
        duty = self._raised("duty")
        return 1 + self.welfare_cost / np.where(duty > 0, duty, np.nan)


def level_text(level: float, by_scale: bool) -> str:
    return f"a scale of {level:.4g}" if by_scale else f"a tax of {rate_text(level)}"


def _at_level(error: SolverError, level: float, by_scale: bool) -> SolverError:
    return SolverError(f"At {level_text(level, by_scale)}: {error}")


def _row(market: Market[E, C], outcome: Outcome[E]) -> Row[E, C]:
    try:
        return Row(outcome, *market.burden(outcome))
    except SolverError as error:
        return Row(outcome, math.nan, None, error.with_traceback(None))


def _solve_rows(
    market: Market[E, C], levels: Sequence[float]
) -> tuple[list[Row[E, C]], dict[float, SolverError]]:
    rows, failures = [], {}
    near: E | None = None
    with background() if market.has_separate_burden else nullcontext(Background()) as side:
        for level in progress.track(levels, "Tax rates"):
            try:
                outcome = market.solve(level, near)
            except SolverError as error:
                failures[level] = _at_level(error, level, market.by_scale)
            else:
                rows.append(side.begin(_row, market, outcome))
                near = outcome.state
        return [row() for row in rows], failures


def _baseline_sales(market: Market[E, C], outcomes: Sequence[Outcome[E]]) -> float:
    nearest = min(outcomes, key=lambda outcome: abs(outcome.level - market.own_level))
    try:
        own = nearest if nearest.level == market.own_level else market.baseline(nearest.state)
    except SolverError:
        return math.nan
    return own.sales if own.is_open else math.nan


def trace_curve(market: Market[E, C], levels: Sequence[float]) -> Curve[E, C]:
    """Solve the model at each level. A level with no equilibrium gets no row, and the others stand;
    it is an error only if none has one."""
    rows, failures = _solve_rows(market, levels)
    if not rows:
        raise failures[levels[0]]
    outcomes = [row.outcome for row in rows]
    peak_search = find_peak(market, outcomes)
    return Curve(market, rows, failures, peak_search, _baseline_sales(market, outcomes))


def step_from_baseline(market: Market[E, C], change: float) -> Curve[E, C]:
    """Two rows, for `tax_response`: the spec's own level, and that plus `change`."""
    rows, failures = _solve_rows(market, [market.own_level, market.own_level + change])
    if failures:
        raise next(iter(failures.values()))
    return Curve(market, rows, failures, PeakSearch(), rows[0].outcome.sales)
