"""One kind of buyer's sales under a baseline and a reform, at every node of an exact rule.

The integrand bends or jumps wherever a price, before or after it responds, meets a threshold. Those
places are found first and the panels cut there, so that no result depends on a grid.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.density import Density, Nodes
from housingcli.models.costing.solver.setup import Responses
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction
from housingcli.numerics.roots import bracketed_roots

_INSIDE = 1e-11
"""How far inside a panel, in log price, its ends are looked at."""


@dataclass(frozen=True)
class Change:
    old: TaxFunction
    new: TaxFunction
    responses: Responses
    """By the price in the data, so that a sale keeps its response as its price moves."""

    def rate_change(self, price: Array) -> Array:
        return equations.rate_change(self.old(price), self.new(price), price)

    def price_after(self, price: Array, origin: Array) -> Array:
        response = self.responses.price(origin)
        return equations.after_response(price, response, self.rate_change(price))

    def nodes_after(self, nodes: Nodes, origin: Array) -> Nodes:
        response, change = self.responses.sales(origin), self.rate_change(nodes.price)
        sales = (equations.after_response(n, response, change) for n in (nodes.sales, nodes.taxed))
        return Nodes(self.price_after(nodes.price, origin), *sales)


@dataclass(frozen=True)
class Sides:
    origin: Array
    """The price in the data, which decides a sale's band."""
    baseline: Nodes
    reform: Nodes
    change: Change


def _cut_where(limits: Array, function: Callable[[Array], Array], levels: Array) -> Array:
    """Also cut the panels where a function of the price, continuous in each, passes a level."""
    wide = np.diff(limits) > 4 * _INSIDE
    low, high = limits[:-1][wide] + _INSIDE, limits[1:][wide] - _INSIDE
    at_low, at_high = (function(np.exp(end))[:, None] - levels for end in (low, high))
    panel, level = np.nonzero(at_low * at_high < 0)
    if not panel.size:
        return limits
    roots = bracketed_roots(
        lambda at: function(np.exp(at)) - levels[level], low[panel], high[panel], 1e-12
    )
    return np.union1d(limits, roots)


def respond(density: Density, to_baseline: Change, to_reform: Change, limits: Array) -> Sides:
    """`limits` are further prices at which to cut."""
    thresholds = np.union1d(to_reform.old.thresholds, to_reform.new.thresholds)[1:]
    steps = [
        response.above
        for change in (to_baseline, to_reform)
        for response in (change.responses.sales, change.responses.price)
    ]
    panels = density.cut_at(
        np.concatenate([to_baseline.old.thresholds, thresholds, *steps, limits])
    )

    def first(price: Array) -> Array:
        return to_baseline.price_after(price, price)

    def second(price: Array) -> Array:
        return to_reform.price_after(first(price), price)

    if panels.size:
        panels = _cut_where(panels, lambda price: np.log(first(price)), np.log(thresholds))
        panels = _cut_where(panels, lambda price: to_reform.rate_change(first(price)), np.zeros(1))
        panels = _cut_where(panels, lambda price: np.log(second(price)), np.log(thresholds))
    found = density.nodes(panels)
    baseline = to_baseline.nodes_after(found, found.price)
    return Sides(found.price, baseline, to_reform.nodes_after(baseline, found.price), to_reform)
