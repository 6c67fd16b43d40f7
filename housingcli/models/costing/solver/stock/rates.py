"""At each level of the duty, the flat yearly rate that holds revenue."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from housingcli.errors import InputError, SolverError
from housingcli.models.costing.solver.law import Statute, with_band_rate
from housingcli.models.costing.solver.stock.balance import balance_yearly_tax
from housingcli.models.costing.solver.stock.comparison import StockCosting, solve_stock
from housingcli.models.costing.solver.stock.origin import Behaviour
from housingcli.models.costing.spec import CostingSpec
from housingcli.runtime import progress


@dataclass(frozen=True)
class Swap:
    """What is kept of one level's costing. Its arrays would fill the memory on a long grid."""

    level: float
    yearly_rate: float
    duty_revenue: float
    net_gain: float
    sales: float
    winners_share: float
    price_change: float


@dataclass(frozen=True)
class Swaps:
    own: StockCosting
    rows: list[Swap]
    failed: dict[float, str]
    """The levels at which no rate holds revenue, and why."""
    by_scale: bool = False
    band: float | None = None


def _swaps(
    spec: CostingSpec, levels: Sequence[float], law_at: Callable[[Statute, float], Statute]
) -> Swaps:
    own = solve_stock(spec, has_price_response=False)
    rows, failed = [], {}
    origin, old, stock = own.origin, own.old, own.old.stock
    behaviour = Behaviour(spec.parameters)
    tax = old.tax.balancing_with_added_rate(spec.taxed_column)
    for level in progress.track(levels, "Rates"):
        moves = origin.moves_under(law_at(old.moves.statute, level), behaviour)
        year_under = partial(origin.year_under, moves, behaviour=behaviour)
        try:
            new, scales = balance_yearly_tax(old, tax, year_under, None, "policy.property_tax")
        except SolverError as error:
            failed[level] = str(error)
            continue
        swap = replace(own, new=new)
        winners = stock.mean((swap.owners_loss < 0).astype(float))
        amounts = (new.duty_revenue, swap.net_gain, moves.sales, winners, swap.price_change)
        rows.append(Swap(level, float(scales[0]), *amounts))
    if not rows:
        raise SolverError(f"At every level of the duty, {failed[levels[0]]}")
    return Swaps(own, rows, failed)


def swaps_by_rate(spec: CostingSpec, rates: Sequence[float]) -> Swaps:
    return _swaps(spec, rates, lambda own, rate: own.scaled(0).plus(rate))


def swaps_by_scale(spec: CostingSpec, scales: Sequence[float]) -> Swaps:
    swaps = _swaps(spec, scales, Statute.scaled)
    if swaps.own.old.moves.statute.top_rate == 0:
        reason = "is zero, so there is nothing to scale; use --tax."
        raise InputError(reason, "policy.transaction_tax")
    return replace(swaps, by_scale=True)


def swaps_by_band(spec: CostingSpec, threshold: float, rates: Sequence[float]) -> Swaps:
    def law_at(own: Statute, rate: float) -> Statute:
        return Statute.of(with_band_rate(spec.policy, threshold, rate), own.taxes)

    return replace(_swaps(spec, rates, law_at), band=threshold)


def with_added_duty(spec: CostingSpec, rate: float) -> StockCosting:
    own = solve_stock(spec)
    behaviour = Behaviour(spec.parameters)
    moves = own.origin.moves_under(own.old.moves.statute.plus(rate), behaviour)
    return replace(own, new=own.origin.year_under(moves, own.old.tax, behaviour))
