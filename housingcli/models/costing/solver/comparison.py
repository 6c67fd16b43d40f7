"""The two sides of a reform, with `balance` solved for."""

from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.costing.solver.ledger import Ledger, Side, tally
from housingcli.models.costing.solver.setup import Economy, build_economy, responses_of
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence
from housingcli.numerics.roots import bracketed_roots

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Costing:
    economy: Economy
    old: Side
    new: Side
    ledger: Ledger
    evidence: Evidence
    scale: float | None = None
    """What `balance` multiplied the reform's tax by."""


def side_of(spec: CostingSpec, economy: Economy) -> Side:
    return Side(economy.statute(spec.policy), responses_of(spec.parameters, economy))


def _base_residual(spec: CostingSpec, economy: Economy) -> float:
    """The rule must give back the number and the value of the sales, which it was not told."""
    base = spec.stated_base
    pairs = [(band.mean_price, band.sales) for band in base.bands]
    pairs += [
        pair for sold in base.prices.values() for pair in zip(sold.price, sold.sales, strict=True)
    ]
    price, sales = np.array(pairs, dtype=float).T
    found = [density.nodes(density.panels) for density in economy.sales.values()]
    count, value = sum(n.sales.sum() for n in found), sum(n.sales @ n.price for n in found)
    return float(max(abs(count / sales.sum() - 1), abs(value / (price @ sales) - 1)))


def cost(spec: CostingSpec, economy: Economy, old: Side, new: Side) -> Costing:
    ledger = tally(economy, old, new)
    total = ledger.summed()
    parts = total.static + total.by_sales + total.by_prices
    residuals = {
        "base": _base_residual(spec, economy),
        "parts": float(abs(parts - total.change) / (total.old.value + total.new.value)),
    }
    if not (worst := np.max(list(residuals.values()))) < _TOLERANCE:
        raise SolverError(
            f"The costing's sums miss by {worst:.1e} (tolerance {_TOLERANCE:g}). Check for extreme "
            "responses, or a band whose mean is at one of its limits."
        )
    return Costing(economy, old, new, ledger, Evidence(residuals))


def solve_spec(spec: CostingSpec) -> Costing:
    economy = build_economy(spec)
    side = side_of(spec, economy)
    return cost(spec, economy, side, side)


def _balanced(economy: Economy, old: Side, new: Side, key: str) -> tuple[float, Evidence]:
    """The lowest scale of the reform's tax that raises the baseline's revenue."""
    target, tried = float(tally(economy, old, old).old.revenue.sum()), dict[float, float]()
    if target == 0:
        return 0.0, Evidence()

    def excess(scales: Array) -> Array:
        if (scale := float(scales[0])) not in tried:
            side = replace(new, statute=new.statute.scaled(scale))
            tried[scale] = float(tally(economy, old, side).new.revenue.sum()) / target - 1
        return np.array([tried[scale]])

    low = np.zeros(1)
    for high in new.statute.highest_scale * np.geomspace(1 / 128, 1, 29)[:, None]:
        if excess(high) >= 0:
            break
        low = high
    else:
        raise SolverError(
            f"no multiple of the reform's tax raises the baseline's revenue; the most is about "
            f"{1 + max(tried.values()):.0%} of it. Widen the base of the tax, or remove this.",
            key,
        )
    scale = bracketed_roots(excess, low, high, 1e-12)
    # A register's revenue jumps as the scale moves a heap of prices over a notch.
    if (miss := abs(excess(scale)[0])) > 1e-3:
        raise SolverError(
            f"revenue jumps past the baseline's at a scale of {scale[0]:.4g}, and misses it by "
            f"{miss:.2%}, as prices cross a notch. Try a price_response of 0.",
            key,
        )
    return float(scale[0]), Evidence({"balance": miss}, len(tried))


def solve_pair(comparison: Comparison[CostingSpec]) -> Costing:
    comparison.require_unchanged({"buyer_shares"}, "both laws meet one base")
    spec = comparison.baseline
    economy = build_economy(spec)
    old, new = side_of(spec, economy), side_of(comparison.reform, economy)
    if comparison.balance is None:
        return cost(spec, economy, old, new)
    scale, evidence = _balanced(economy, old, new, f"reforms.{comparison.name}.balance")
    found = cost(spec, economy, old, replace(new, statute=new.statute.scaled(scale)))
    return replace(found, scale=scale, evidence=found.evidence + evidence)
