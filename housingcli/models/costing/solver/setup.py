"""From a complete spec to the arrays that a costing works on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.errors import InputError
from housingcli.law.schedule import STANDARD
from housingcli.models.costing.solver.density import NO_SALES, Density, Steps, band_densities
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import check_unit, middle_price, quantiles
from housingcli.models.costing.spec.parameters import Borrowed, BuyerShare, Parameters
from housingcli.models.costing.spec.sales import Base, Policy
from housingcli.numerics import Array

BAND_RANKS = [0.1, 0.3, 0.5, 0.75, 0.9, 0.97, 0.995]
EXAMPLE_RANKS = [0.15, 0.5, 0.8, 0.95, 0.995]
_ROUND = np.outer(10.0 ** np.arange(-3, 16), [1, 1.5, 2, 3, 5, 7.5]).ravel()


@dataclass(frozen=True)
class Responses:
    sales: Steps
    price: Steps


@dataclass(frozen=True)
class Economy:
    sales: Mapping[str, Density]
    observed: Statute
    """The law under which those sales took place."""
    limits: Array
    """Of the bands in tables: the lowest price, then each band's highest, perhaps infinity."""
    middle_price: float

    def statute(self, policy: Policy) -> Statute:
        check_unit(policy, self.middle_price)
        return Statute.of(policy, self.sales)

    def round_prices(self, ranks: list[float]) -> Array:
        """Round numbers near these quantiles of all sales."""
        return _round_prices(sum(self.sales.values(), NO_SALES), ranks)


def round_quantiles(prices: Array, sales: Array, ranks: list[float]) -> Array:
    distance = np.abs(np.log(_ROUND / quantiles(prices, sales, ranks)[:, None]))
    return np.unique(_ROUND[distance.argmin(axis=1)])


def _round_prices(density: Density, ranks: list[float]) -> Array:
    nodes = density.nodes(density.panels)
    return round_quantiles(nodes.price, nodes.sales, ranks)


def responses_of(
    parameters: Parameters, economy: Economy, first_year: bool = False
) -> dict[str, Responses]:
    def steps(name: str, kind: str) -> Steps:
        early = parameters.responses[f"first_year_{name}"] if first_year else None
        given = parameters.responses[name] if early is None else early
        if given is None or isinstance(given, Borrowed):
            raise InputError("A reform cannot borrow a response. Borrow it under `parameters`.")
        return Steps.of(
            given.get(kind, given.get(STANDARD, 0)) if isinstance(given, dict) else given
        )

    return {
        k: Responses(steps("sales_response", k), steps("price_response", k)) for k in economy.sales
    }


def data_rows(base: Base, is_anchored: bool) -> list[tuple[str, Density]]:
    """Each band of a table, or each kind of buyer in a register."""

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
    parts = {name: Steps.of(part.share) for name, part in shares.items() if part.of == kind}
    if parts:
        above = np.unique(np.concatenate([steps.above for steps in parts.values()]))
        taken = sum(steps(np.nextafter(above, np.inf)) for steps in parts.values())
        yield kind, density.times(Steps(above, 1 - np.asarray(taken)))
        yield from ((name, density.times(steps)) for name, steps in parts.items())
    else:
        yield kind, density


def _limits(spec: CostingSpec, everyone: Density) -> Array:
    bands = spec.stated_base.bands
    lowest = min((band.above for band in bands), default=0.0)
    highest = max((band.top for band in bands), default=np.inf)
    if spec.tables.bands:
        inner = np.array(spec.tables.bands)
    elif bands:  # the limits that cut no buyer's band
        inner = np.unique([limit for band in bands for limit in (band.above, band.top)])
        inner = inner[[not any(b.above < limit < b.top for b in bands) for limit in inner]]
    else:
        inner = _round_prices(everyone, BAND_RANKS)
    return np.array([lowest, *inner[(inner > lowest) & (inner < highest)], highest])


def build_economy(spec: CostingSpec) -> Economy:
    base, sales = spec.stated_base, dict[str, Density]()
    rows = data_rows(base, spec.is_anchored)
    for kind in sorted(base.kinds, key=lambda kind: kind != STANDARD):
        whole = sum((density for own, density in rows if own == kind), NO_SALES)
        for name, part in split_by_kind(kind, whole, spec.parameters.buyer_shares):
            sales[name] = sales.get(name, NO_SALES) + part
    everyone = sum((density for _, density in rows), NO_SALES)
    nodes = everyone.nodes(everyone.panels)
    observed = Statute.of(base.law or spec.policy, sales)
    return Economy(sales, observed, _limits(spec, everyone), middle_price(nodes.price, nodes.sales))
