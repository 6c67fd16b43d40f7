"""The statute beside actual receipts, and the factors that close the gap."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from housingcli.errors import InputError
from housingcli.models.common.reuse import reused
from housingcli.models.costing.solver.density import Density
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.market import Homes, terms_under
from housingcli.models.costing.solver.quadrature import prices_at_cuts
from housingcli.models.costing.solver.setup import before_bunching, data_rows, split_by_kind
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import Base, MarketSales
from housingcli.numerics import Array

MOST_EXPLAINED = 2.0
"""A band's receipts may be this many times its statute. Past that they come from a tax that the
spec's law lacks, and to multiply the band's tax by their ratio would wildly overstate a reform."""
_LEAST_RATE = 0.1
"""Nor does a band's ratio tell anything if its average rate is under this share of the whole's."""
_WRONG_UNIT = 50
_Sales = TypeVar("_Sales", bound=MarketSales)


@dataclass(frozen=True)
class Fit:
    """The law beside receipts, for each band of a table or each kind of buyer in a register.

    The rows of one segment follow those of another.
    """

    statute: Array
    unanchored: Array
    """The part of the statute that is taken to be collected in full."""
    receipts: Array
    """The actual receipts, or NaN where they are not given."""
    total_receipts: float | None

    @property
    def is_unexplained(self) -> Array:
        return np.asarray(self.receipts > MOST_EXPLAINED * self.statute)

    @property
    def unexplained(self) -> float:
        return float(np.where(self.is_unexplained, self.receipts - self.statute, 0).sum())

    @property
    def has_anchored_tax(self) -> bool:
        """Whether the law raises anything that could be scaled to receipts."""
        return bool((self.statute - self.unanchored).sum() > 1e-9 * self.statute.sum())

    def by_market(self, base: Base) -> list["Fit"]:
        """Divide the rows among the base's markets, each with the receipts of its own bands."""
        sizes = [len(market.bands or market.prices) for market in base.markets.values()]
        rows = np.array([self.statute, self.unanchored, self.receipts])
        parts = np.split(rows, np.cumsum(sizes)[:-1], axis=1)
        return [Fit(part[0], part[1], part[2], _total(part[2])) for part in parts]

    @property
    def ratio(self) -> float | None:
        total = float(self.statute.sum())
        return None if self.total_receipts is None or not total else self.total_receipts / total


def _total(receipts: Array) -> float | None:
    return None if np.isnan(receipts).any() else float(receipts.sum())


def _tax_due(spec: CostingSpec, kind: str, density: Density, statute: Statute) -> Array:
    """The whole tax, and its unanchored part, on one kind's sales once they have bunched."""
    bunching, on_seller = spec.parameters.bunching, statute.levies[kind].on_seller
    density, readiness = before_bunching(spec, kind, density, statute)
    nodes = density.nodes(density.cut_at(prices_at_cuts(statute.bends(bunching.reach), on_seller)))
    proceeds = nodes.price - on_seller(nodes.price)
    share = bunching.share * readiness(proceeds)
    homes = Homes(proceeds, nodes.price, share[None])
    price = terms_under(statute, homes, proceeds, bunching.reach).closing_price
    whole, unanchored = (
        (np.array([1 - share, share]) * tax(price)[:, 0]).sum(axis=0)
        for tax in (statute.on_price.whole, statute.on_price.unanchored)
    )
    in_full = nodes.sales @ unanchored
    return np.array([nodes.taxed @ (whole - unanchored) + in_full, in_full])


def _due_by_row(spec: CostingSpec) -> Array:
    """Work out the whole tax and its unanchored part, for each row of one market."""
    base, shares = spec.stated_base, spec.parameters.buyer_shares
    laws = {kind: Statute.of(base.law or spec.policy, [kind]) for kind in (*base.kinds, *shares)}
    due = np.array(
        [
            sum(_tax_due(spec, k, part, laws[k]) for k, part in split_by_kind(kind, row, shares))
            for kind, row in data_rows(base, is_anchored=False)
        ]
    )
    for row, sold in enumerate(base.prices.values()):
        if sold.original_tax is not None:  # Receipts arose at the prices before indexing.
            due[row] = sold.original_tax * np.array([1, due[row, 1] / (due[row, 0] or 1)])
    return due


@reused
def statute_and_receipts(spec: CostingSpec) -> Fit:
    due = np.vstack([_due_by_row(market) for market in spec.by_segment().values()])
    bands = spec.stated_base.all_bands
    receipts = np.array([band.receipts for band in bands] or [None] * len(due), dtype=float)
    return Fit(due[:, 0], due[:, 1], receipts, spec.calibration.receipts or _total(receipts))


def anchors_by_row(base: Base) -> Array:
    """Multiply together the factors that the base holds for each row of its fit."""
    markets = [base.in_segment(name) for name in base.segments] or [base]
    factors = []
    for market in markets:
        overall = 1.0 if market.anchor is None else market.anchor
        by_band = [1.0 if band.anchor is None else band.anchor for band in market.bands]
        factors += [overall * factor for factor in by_band or [1.0] * len(market.prices)]
    return np.array(factors)


def anchored_revenue(base: Base, fit: Fit) -> float:
    """What the data's law raises on the data's sales, with the factors that the base holds."""
    return float((anchors_by_row(base) * (fit.statute - fit.unanchored) + fit.unanchored).sum())


def anchored_base(spec: CostingSpec, fit: Fit) -> Base:
    """The base with its factors. Stated ones are kept, and receipts that no band explains are
    spread over all the bands of their market."""
    base = spec.stated_base
    key = "calibration.receipts" if spec.calibration.receipts else "data.receipts"
    _check_can_be_anchored(fit, key)
    if not base.segments:
        return _anchored_market(base, fit, key)
    segments = {
        name: _anchored_segment(name, market, market_fit)
        for (name, market), market_fit in zip(
            base.segments.items(), fit.by_market(base), strict=True
        )
    }
    base = base.model_copy(update={"segments": segments})
    if base.anchor is not None:
        return base
    overall = 1.0
    if spec.calibration.receipts:
        explained = float(anchors_by_row(base) @ (fit.statute - fit.unanchored))
        overall = _overall_factor(fit, explained, key)
    return base.model_copy(update={"anchor": overall})


def _anchored_segment(name: str, market: MarketSales, fit: Fit) -> MarketSales:
    """Anchor a segment to the receipts of its own bands, if it has them and the law taxes it."""
    if fit.total_receipts is None or not fit.has_anchored_tax:
        return market
    try:
        _check_can_be_anchored(fit, "data.receipts")
        return _anchored_market(market, fit, "data.receipts")
    except InputError as error:
        raise InputError(f"in the segment {name}, {error}", error.key) from None


def _check_can_be_anchored(fit: Fit, key: str) -> None:
    if fit.ratio is None:
        raise InputError(
            "the law raises nothing on these sales, so it cannot be anchored to their receipts. "
            "State the law of the data's year, or set calibration.anchor to false.",
            "policy.transaction_tax",
        )
    if not 1 / _WRONG_UNIT < fit.ratio < _WRONG_UNIT:
        raise InputError(
            f"these total {fit.total_receipts:,.0f}, but the law raises {fit.statute.sum():,.0f} "
            "on these sales. Receipts must be in whole currency units: for a column in millions, "
            "write data.scale: {receipts: 1e6}.",
            key,
        )
    if not fit.has_anchored_tax:
        raise InputError(
            "has `anchored: false` on every part, so nothing can be scaled to the receipts. Set "
            "calibration.anchor to false.",
            "policy.transaction_tax",
        )


def _anchored_market(base: _Sales, fit: Fit, key: str) -> _Sales:
    statute, receipts = fit.statute - fit.unanchored, fit.receipts - fit.unanchored
    values = np.array([band.sales * (band.mean_price or 0) for band in base.bands] or [1.0])
    is_taxed = statute / values > _LEAST_RATE * statute.sum() / values.sum()
    is_explained = is_taxed & (receipts >= 0) & (receipts <= MOST_EXPLAINED * statute)
    ratios = np.divide(receipts, statute, np.ones(statute.size), where=is_explained)
    bands = [
        band if band.anchor is not None else band.model_copy(update={"anchor": float(own)})
        for band, own in zip(base.bands, ratios, strict=False)
    ]
    explained = float(statute @ ([band.anchor or 0.0 for band in bands] or ratios))
    overall = _overall_factor(fit, explained, key)
    anchor = overall if base.anchor is None else base.anchor
    return base.model_copy(update={"bands": bands, "anchor": anchor})


def _overall_factor(fit: Fit, explained: float, key: str) -> float:
    """Find the factor that takes the anchored tax, now `explained`, to the total receipts."""
    if explained == 0:
        raise InputError("are zero in every band that the law taxes. Is it the right law?", key)
    left = (fit.total_receipts or 0) - float(fit.unanchored.sum())
    if left < 0:
        raise InputError("are less than the parts marked `anchored: false` raise alone.", key)
    return left / explained
