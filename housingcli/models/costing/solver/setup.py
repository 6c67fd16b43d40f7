"""From a complete spec to the arrays that a costing works on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from housingcli.law.schedule import STANDARD
from housingcli.models.costing.solver.density import NO_SALES, Density, Steps, band_densities
from housingcli.models.costing.solver.heaps import ALL_READY, readiness_after, unbunched_register
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.shares import Shares, shares_in_bands, shares_in_register
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import check_unit, middle_price
from housingcli.models.costing.spec.parameters import Bunching, BuyerShare
from housingcli.models.costing.spec.sales import Base, Policy
from housingcli.numerics import Array
from housingcli.numerics.round_numbers import round_quantiles

BAND_RANKS = [0.1, 0.3, 0.5, 0.75, 0.9, 0.97, 0.995]
EXAMPLE_RANKS = [0.15, 0.5, 0.8, 0.95, 0.995]


@dataclass(frozen=True)
class Economy:
    """The base of a costing: the data's sales as they would be if nobody bunched, and their law."""

    sales: Mapping[str, Density]
    shares: Shares
    observed: Statute
    """The law under which those sales took place."""
    bunching: Bunching
    readiness: list[Steps]
    """For each kind, the share of sales that bunch over the stated share, by proceeds."""
    limits: Array
    """The limits of the bands in tables: the lowest price, then each band's highest."""
    middle_price: float
    total_sales: float
    total_value: float
    """Both are as the data state them, to check the sums against."""

    @cached_property
    def everyone(self) -> Density:
        return sum(self.sales.values(), NO_SALES)

    @property
    def panels(self) -> Array:
        """Prices so close together that the density of sales is nearly a polynomial between."""
        return np.exp(self.everyone.panels)

    def statute(self, policy: Policy) -> Statute:
        check_unit(policy, self.middle_price)
        return Statute.of(policy, self.sales)

    @cached_property
    def _usual_buyer(self) -> int:
        """The row of the standard buyer, or else of the kind with the most sales."""
        if STANDARD in self.sales:
            return list(self.sales).index(STANDARD)
        sales = [own.cells[:, 3].sum() + own.points[:, 1].sum() for own in self.sales.values()]
        return int(np.argmax(sales))

    def proceeds_of(self, price: Array) -> Array:
        """What the seller of a usual purchase kept of each price, under the data's law."""
        return np.asarray(price - self.observed.on_price.on_seller(price)[self._usual_buyer])

    def price_leaving(self, proceeds: Array) -> Array:
        """The lowest price that left that seller these proceeds."""
        on_seller = self.observed.on_proceeds.on_seller(proceeds)
        return np.asarray(proceeds + on_seller[self._usual_buyer])

    def bunching_share(self, proceeds: Array) -> Array:
        """The share of each kind's purchases of these homes that bunch when a notch is in reach."""
        return self.bunching.share * np.array([steps(proceeds) for steps in self.readiness])

    def inflated(self, factor: float) -> "Economy":
        """The same sales at prices that are all multiplied by `factor`. Thresholds stay fixed,
        and so does the readiness to bunch at each."""
        if factor == 1:
            return self
        sales = {kind: density.inflated(factor) for kind, density in self.sales.items()}
        shares, value = self.shares.inflated(factor), self.total_value * factor
        return replace(self, sales=sales, shares=shares, total_value=value)

    def after(self, years: float) -> "Economy":
        """Return these sales under their own law after so many years of indexing."""
        observed = self.observed.after(years)
        if observed is self.observed:
            return self
        readiness = [
            readiness_after(steps, self.observed, kind, years)
            for kind, steps in zip(self.sales, self.readiness, strict=True)
        ]
        return replace(self, observed=observed, readiness=readiness)

    def round_prices(self, ranks: list[float]) -> Array:
        """Round numbers near these quantiles of all sales."""
        nodes = self.everyone.nodes(self.everyone.panels)
        return round_quantiles(nodes.price, nodes.sales, ranks)


def data_rows(base: Base, is_anchored: bool) -> list[tuple[str, Density]]:
    """The sales in each band of a table, or of each kind of buyer in a register."""

    def anchor(own: float | None = None) -> float:
        factors = [factor for factor in (base.anchor, own) if factor is not None and is_anchored]
        return float(np.prod(factors))

    bands = band_densities(base.bands, [anchor(band.anchor) for band in base.bands])
    rows = [(band.buyer, density) for band, density in zip(base.bands, bands, strict=True)]
    for kind, sold in base.prices.items():
        points = np.column_stack([sold.price, sold.sales, np.full(len(sold.price), anchor())])
        rows.append((kind, Density(NO_SALES.cells, points)))
    return rows


def split_by_kind(
    kind: str, density: Density, shares: Mapping[str, BuyerShare]
) -> Iterator[tuple[str, Density]]:
    """One of the data's kinds of buyer, divided into itself and the kinds assumed within it."""
    parts = {name: Steps.of(part.share) for name, part in shares.items() if part.of == kind}
    if parts:
        above = np.unique(np.concatenate([steps.above for steps in parts.values()]))
        taken = sum(steps(np.nextafter(above, np.inf)) for steps in parts.values())
        yield kind, density.times(Steps(above, 1 - np.asarray(taken)))
        yield from ((name, density.times(steps)) for name, steps in parts.items())
    else:
        yield kind, density


def table_limits(spec: CostingSpec, prices: Array, sales: Array) -> Array:
    """The limits of the bands in tables: the spec's, or else the data's, or else round prices."""
    bands = spec.stated_base.all_bands
    lowest = min((band.above for band in bands), default=0.0)
    highest = max((band.top for band in bands), default=np.inf)
    if spec.tables.bands:
        inner = np.array(spec.tables.bands)
    elif bands:  # the limits that cut no buyer's band
        spans = {(band.above, band.top) for band in bands}
        inner = np.unique(list(spans))
        inner = inner[[not any(low < limit < high for low, high in spans) for limit in inner]]
    else:
        inner = round_quantiles(prices, sales, BAND_RANKS)
    return np.array([lowest, *inner[(inner > lowest) & (inner < highest)], highest])


def before_bunching(
    spec: CostingSpec, kind: str, density: Density, observed: Statute
) -> tuple[Density, Steps]:
    """A register shows its heaps, which are undone. A band table cannot, and is taken as it is."""
    if spec.stated_base.bands:
        return density, ALL_READY
    return unbunched_register(density, observed.levies[kind], spec.parameters.bunching)


def build_economy(spec: CostingSpec) -> Economy:
    """Build the base of one market. `segments.build_economies` divides a spec that has several."""
    assert not spec.stated_base.segments
    base, assumed, sales = spec.stated_base, spec.parameters.buyer_shares, dict[str, Density]()
    rows = data_rows(base, spec.is_anchored)
    for kind in sorted(base.kinds, key=lambda kind: kind != STANDARD):
        whole = sum((density for own, density in rows if own == kind), NO_SALES)
        for name, part in split_by_kind(kind, whole, assumed):
            sales[name] = sales.get(name, NO_SALES) + part
    observed = Statute.of(base.law or spec.policy, sales)
    unbunched = {kind: before_bunching(spec, kind, own, observed) for kind, own in sales.items()}
    sales = {kind: density for kind, (density, _) in unbunched.items()}
    readiness = [steps for _, steps in unbunched.values()]
    if base.bands:
        shares = shares_in_bands(list(sales.values()))
        price, count = np.array([(b.mean_price, b.sales) for b in base.bands], dtype=float).T
    else:
        steps = [at for part in assumed.values() for at in Steps.of(part.share).above]
        shares = shares_in_register(list(sales.values()), np.array(steps))
        price, count = np.vstack([density.points[:, :2] for density in sales.values()]).T
    everyone = sum((density for _, density in rows), NO_SALES)
    nodes = everyone.nodes(everyone.panels)
    middle = middle_price(nodes.price, nodes.sales)
    bunching, limits = spec.parameters.bunching, table_limits(spec, nodes.price, nodes.sales)
    return Economy(
        sales, shares, observed, bunching, readiness, limits, middle, count.sum(), price @ count
    )
