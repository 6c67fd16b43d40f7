"""A spec and its sample in, a complete spec out."""

import math
from dataclasses import dataclass

from housingcli.data.sample import Sample
from housingcli.models.costing.calibration.anchoring import Fit, anchored_base, statute_and_receipts
from housingcli.models.costing.calibration.curve import guessed_means
from housingcli.models.costing.calibration.register import prices_by_kind, table_rows
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import DEFAULT_SALES_RESPONSE
from housingcli.models.costing.spec.sales import Base, SalesBand

_DEFAULTS = {"sales_response": DEFAULT_SALES_RESPONSE, "price_response": 0.0}


@dataclass(frozen=True)
class Completion:
    spec: CostingSpec
    fit: Fit
    defaults: dict[str, float]
    """The responses that were left out, and what they were set to."""
    fitted: list[str]


def _base_of(spec: CostingSpec, sample: Sample) -> Base:
    if "price" in sample.columns:
        return Base(prices=prices_by_kind(spec, sample))
    bands = []
    for row, sales in enumerate(sample.weights.tolist()):
        known = {k: float(x[row]) for k, x in sample.columns.items() if not math.isnan(x[row])}
        buyer = sample.buyers[int(known.pop("buyer"))]
        bands.append(SalesBand.model_validate({"buyer": buyer, "sales": sales, **known}))
    return Base(bands=bands)


def _with_means(base: Base) -> list[SalesBand]:
    bands = list(base.bands)
    for kind in dict.fromkeys(band.buyer for band in bands if band.mean_price is None):
        own = sorted((band.above, n) for n, band in enumerate(bands) if band.buyer == kind)
        for (_, n), mean in zip(own, guessed_means([bands[n] for _, n in own]), strict=True):
            if bands[n].mean_price is None:
                bands[n] = bands[n].model_copy(update={"mean_price": mean, "is_guessed": True})
    return bands


def complete_spec(spec: CostingSpec, sample: Sample | None) -> Completion:
    given = spec.stated_base if sample is None else _base_of(spec, sample)
    responses = spec.parameters.responses
    defaults = {name: value for name, value in _DEFAULTS.items() if responses[name] is None}
    base = given.model_copy(update={"law": given.law or spec.policy, "bands": _with_means(given)})
    tables = table_rows(spec, sample) if sample is not None and given.prices else {}
    done = spec.changed(data=None, base=dict(base), parameters=defaults, tables=tables)
    fit = statute_and_receipts(done)
    if done.is_anchored:
        done = done.changed(base=dict(anchored_base(done, fit)))
    fitted = ["anchor"] if done.is_anchored and given.anchor is None else []
    return Completion(done, fit, defaults, fitted)
