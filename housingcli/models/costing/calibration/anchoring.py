"""The statute beside actual receipts, and the factors that close the gap."""

from dataclasses import dataclass

import numpy as np

from housingcli.errors import InputError
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.setup import data_rows, split_by_kind
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import Base
from housingcli.numerics import Array

MOST_EXPLAINED = 2.0
"""A band's receipts may be this many times its statute. Past that they come from a tax that the
spec's law lacks, and to multiply the band's tax by their ratio would wildly overstate a reform."""
_LEAST_RATE = 0.1
"""Nor does a band's ratio tell anything if its average rate is under this share of the whole's."""
_WRONG_UNIT = 50


@dataclass(frozen=True)
class Fit:
    """By row of the data: a band, or in a register a kind of buyer."""

    statute: Array
    receipts: Array
    """NaN where they are not given."""
    total_receipts: float | None

    @property
    def is_unexplained(self) -> Array:
        return np.asarray(self.receipts > MOST_EXPLAINED * self.statute)

    @property
    def unexplained(self) -> float:
        return float(np.where(self.is_unexplained, self.receipts - self.statute, 0).sum())

    @property
    def ratio(self) -> float | None:
        total = float(self.statute.sum())
        return None if self.total_receipts is None or not total else self.total_receipts / total


def statute_and_receipts(spec: CostingSpec) -> Fit:
    base, shares = spec.stated_base, spec.parameters.buyer_shares
    taxes, due = Statute.of(base.law or spec.policy, [*base.kinds, *shares]).taxes, []
    for kind, row in data_rows(base, is_anchored=False):
        parts = split_by_kind(kind, row, shares)
        found = {k: part.nodes(part.cut_at(taxes[k].thresholds)) for k, part in parts}
        due.append(sum(nodes.sales @ taxes[k](nodes.price) for k, nodes in found.items()))
    receipts = np.array([b.receipts for b in base.bands] or [None] * len(due), dtype=float)
    by_band = None if np.isnan(receipts).any() else float(receipts.sum())
    return Fit(np.array(due), receipts, spec.calibration.receipts or by_band)


def anchored_base(spec: CostingSpec, fit: Fit) -> Base:
    """Stated factors are kept. Receipts that no band explains are spread over all of them."""
    base, key = spec.stated_base, "calibration.receipts"
    key = key if spec.calibration.receipts else "data.receipts"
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
    values = np.array([band.sales * (band.mean_price or 0) for band in base.bands] or [1.0])
    is_taxed = fit.statute / values > _LEAST_RATE * fit.statute.sum() / values.sum()
    is_explained = is_taxed & (fit.receipts <= MOST_EXPLAINED * fit.statute)
    ratios = np.divide(fit.receipts, fit.statute, np.ones(fit.statute.size), where=is_explained)
    bands = [
        band if band.anchor is not None else band.model_copy(update={"anchor": float(own)})
        for band, own in zip(base.bands, ratios, strict=False)
    ]
    explained = float(fit.statute @ ([band.anchor or 0.0 for band in bands] or ratios))
    if explained == 0:
        raise InputError("are zero in every band that the law taxes. Is it the right law?", key)
    overall = (fit.total_receipts or 0) / explained if base.anchor is None else base.anchor
    return base.model_copy(update={"bands": bands, "anchor": overall})
