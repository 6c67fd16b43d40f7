"""Totals by kind of buyer and band, under a baseline and a reform."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.density import Nodes
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.response import Change, Sides, respond
from housingcli.models.costing.solver.setup import Economy, Responses
from housingcli.numerics import Array


def ratio(part: Array, whole: Array) -> Array:
    return np.asarray(part / np.where(whole != 0, whole, np.nan))


class _Sums:
    def summed(self, axis: int | None = None) -> Self:
        """Axis 0 adds up the kinds of buyer, and axis 1 the bands."""
        own = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        sums = {k: v.summed(axis) if isinstance(v, _Sums) else v.sum(axis) for k, v in own.items()}
        return type(self)(**sums)


@dataclass(frozen=True)
class Totals(_Sums):
    sales: Array
    value: Array
    revenue: Array
    from_sellers: Array
    statute: Array
    """Revenue before anchoring."""

    @property
    def mean_price(self) -> Array:
        return ratio(self.value, self.sales)

    @property
    def average_rate(self) -> Array:
        return ratio(self.revenue, self.value)


@dataclass(frozen=True)
class Ledger(_Sums):
    """Each array is [kind of buyer, band], until it is summed."""

    old: Totals
    new: Totals
    static: Array
    by_sales: Array
    by_prices: Array
    private_gain: Array
    repriced: Array
    """The value of the baseline's sales at the reform's prices."""
    pay_more: Array
    pay_less: Array

    @property
    def change(self) -> Array:
        return self.new.revenue - self.old.revenue

    @property
    def net_gain(self) -> Array:
        """Tax that a lower price saves is a transfer, so revenue counts at the old prices."""
        return self.private_gain + self.static + self.by_sales


@dataclass(frozen=True)
class Side:
    statute: Statute
    responses: Mapping[str, Responses]
    """Those by which this side is reached."""


def sides_by_kind(economy: Economy, old: Side, new: Side) -> dict[str, Sides]:
    return {
        kind: respond(
            density,
            Change(economy.observed.taxes[kind], old.statute.taxes[kind], old.responses[kind]),
            Change(old.statute.taxes[kind], new.statute.taxes[kind], new.responses[kind]),
            economy.limits,
        )
        for kind, density in economy.sales.items()
    }


def amounts_at(nodes: Nodes, statute: Statute, kind: str) -> Array:
    """The fields of `Totals`, by node."""
    tax, on_seller = statute.taxes[kind](nodes.price), statute.on_seller[kind](nodes.price)
    sales, taxed = nodes.sales, nodes.taxed
    return np.array([sales, sales * nodes.price, taxed * tax, taxed * on_seller, sales * tax])


def _effects(sides: Sides) -> list[Array]:
    """The fields of `Ledger` after the two sides, by node."""
    old, new, step = sides.baseline, sides.reform, sides.change
    change, due = step.rate_change(old.price), step.new(old.price)
    return [
        old.taxed * old.price * change,
        (new.taxed - old.taxed) * due,
        new.taxed * (step.new(new.price) - due),
        old.taxed * equations.private_gain(old.price, step.responses.sales(sides.origin), change),
        old.sales * new.price,
        old.sales * (change > 0),
        old.sales * (change < 0),
    ]


def tally(economy: Economy, old: Side, new: Side) -> Ledger:
    by_kind, bands = [], economy.limits.size - 1
    for kind, sides in sides_by_kind(economy, old, new).items():
        band = np.searchsorted(economy.limits[1:-1], sides.origin)
        columns = [
            *amounts_at(sides.baseline, old.statute, kind),
            *amounts_at(sides.reform, new.statute, kind),
            *_effects(sides),
        ]
        by_kind.append([np.bincount(band, column, bands) for column in columns])
    sums, size = np.array(by_kind, dtype=float).swapaxes(0, 1), len(fields(Totals))
    return Ledger(Totals(*sums[:size]), Totals(*sums[size : 2 * size]), *sums[2 * size :])
