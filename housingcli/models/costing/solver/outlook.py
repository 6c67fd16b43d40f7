"""A reform's path, which is followed whenever a full year alone would mislead."""

from dataclasses import dataclass, replace

from housingcli.errors import HousingError
from housingcli.law.schedule import schedules_in
from housingcli.models.costing.solver.comparison import SalesCosting, solve_pair
from housingcli.models.costing.solver.path import Path, trace_path
from housingcli.models.costing.solver.stock.comparison import StockCosting, is_about_sales_alone
from housingcli.models.costing.solver.stock.path import StockPath, trace_stock_path
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.spec.timing import Timing


@dataclass(frozen=True)
class Outlook:
    timing: Timing
    path: Path | StockPath | None
    is_required: bool
    """Whether the run asked for the path, or the law is temporary, so that a failure stops it."""
    failure: str = ""
    """Why there is no path."""


def _is_indexed(spec: CostingSpec) -> bool:
    laws = [*spec.policy.laws, spec.policy.property_tax]
    if spec.base is not None and spec.base.law is not None:
        laws += spec.base.law.laws
    if spec.has_stock:
        laws += [*spec.origin.laws, spec.origin.property_tax]
    return any(part.indexed for law in laws for part in schedules_in(law))  # type: ignore[arg-type]


def _trace(
    comparison: Comparison[CostingSpec], costing: SalesCosting | StockCosting, timing: Timing
) -> Path | StockPath:
    timed = replace(comparison, timing=timing)
    if isinstance(costing, SalesCosting):
        return trace_path(costing, comparison.reform, timing)
    if is_about_sales_alone(timed):
        return trace_path(solve_pair(timed), comparison.reform, timing)
    return trace_stock_path(costing, timed, timing)


def outlook_of(
    comparison: Comparison[CostingSpec], costing: SalesCosting | StockCosting
) -> Outlook | None:
    """Follow a reform through time, if the run asks for that or there is any timing, growth or
    indexing. `costing` is its full year."""
    if comparison.timing is not None:
        return Outlook(comparison.timing, _trace(comparison, costing, comparison.timing), True)
    timing = comparison.as_written.timing if comparison.as_written else Timing()
    is_indexed = _is_indexed(comparison.baseline) or _is_indexed(comparison.reform)
    if timing.is_immediate and not (comparison.reform.calendar.has_growth or is_indexed):
        return None
    try:
        return Outlook(timing, _trace(comparison, costing, timing), False)
    except HousingError as error:
        return Outlook(timing, None, False, error.with_key)
