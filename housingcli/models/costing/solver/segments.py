"""Separate markets: each segment's economy, on the bands that their tables share."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from housingcli.models.costing.solver.setup import Economy, build_economy, table_limits
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import middle_price
from housingcli.models.costing.spec.sales import Segment
from housingcli.models.protocol import Comparison


def build_economies(spec: CostingSpec) -> Mapping[Segment, Economy]:
    """Build the economy of each segment, or the only one if the sales are not divided."""
    if not spec.stated_base.segments:
        return {None: build_economy(spec)}
    economies = {name: build_economy(part) for name, part in spec.by_segment().items()}
    densities = [economy.everyone for economy in economies.values()]
    nodes = [density.nodes(density.panels) for density in densities]
    prices = np.concatenate([part.price for part in nodes])
    sales = np.concatenate([part.sales for part in nodes])
    limits = table_limits(spec, prices, sales)
    # A segment of cheap sales, such as garages, is no sign that prices are in thousands.
    middle = middle_price(prices, sales)
    return {
        name: replace(economy, limits=limits, middle_price=middle)
        for name, economy in economies.items()
    }


def comparisons_by_segment(
    comparison: Comparison[CostingSpec],
) -> dict[Segment, Comparison[CostingSpec]]:
    """Divide a reform into the reform of each segment alone."""
    reforms = comparison.reform.by_segment()
    return {
        name: replace(comparison, baseline=baseline, reform=reforms[name])
        for name, baseline in comparison.baseline.by_segment().items()
    }
