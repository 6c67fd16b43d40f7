"""A spec and its sample in, a complete spec out."""

import math
from dataclasses import dataclass, replace
from datetime import date

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.costing.calibration.anchoring import Fit, anchored_base, statute_and_receipts
from housingcli.models.costing.calibration.curve import guessed_means
from housingcli.models.costing.calibration.law_changes import changes_of_law, pools_years
from housingcli.models.costing.calibration.register import (
    indexed_prices,
    original_prices,
    table_rows,
)
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import DEFAULT_SALES_RESPONSE
from housingcli.models.costing.spec.sales import Base, MarketSales, SalesBand, Segment

_DEFAULTS = {"sales_response": DEFAULT_SALES_RESPONSE, "price_response": 0.0}


@dataclass(frozen=True)
class Completion:
    """A complete spec, and what was found on the way to it."""

    spec: CostingSpec
    fit: Fit
    defaults: dict[str, float]
    """The responses that were left out, and what they were set to."""
    fitted: list[str]
    changes_of_law: list[date]
    """The days within a register's dates on which its law changed."""
    pools_years: bool
    """Whether the data are a register that is indexed, or is longer than 18 months."""


def _register_base(spec: CostingSpec, sample: Sample) -> Base:
    by_segment = original_prices(spec, sample)
    original = Base.of({name: MarketSales(prices=prices) for name, prices in by_segment.items()})
    if "price_index" not in sample.columns:
        return original
    due = iter(statute_and_receipts(spec.changed(data=None, base=dict(original))).statute.tolist())
    indexed = indexed_prices(spec, sample)
    markets = {}
    for name, kinds in by_segment.items():
        prices = {k: indexed[name][k].model_copy(update={"original_tax": next(due)}) for k in kinds}
        markets[name] = MarketSales(prices=prices)
    return Base.of(markets)


def _base_of(spec: CostingSpec, sample: Sample) -> Base:
    if "price" in sample.columns:
        return _register_base(spec, sample)
    return _table_base(sample)


def _table_base(sample: Sample) -> Base:
    bands: dict[Segment, list[SalesBand]] = {}
    for row, sales in enumerate(sample.weights.tolist()):
        known = {k: float(x[row]) for k, x in sample.columns.items() if not math.isnan(x[row])}
        buyer = sample.buyers[int(known.pop("buyer"))]
        segment = sample.segments[int(known.pop("segment"))] if sample.segments else None
        band = SalesBand.model_validate({"buyer": buyer, "sales": sales, **known})
        bands.setdefault(segment, []).append(band)
    return Base.of({segment: MarketSales(bands=rows) for segment, rows in bands.items()})


def _lone_band_error(segment: Segment, kind: str, place: int, is_from_file: bool) -> InputError:
    if is_from_file:
        where = "" if segment is None else f" in the segment {segment}"
        return InputError(
            f"the buyer {kind}{where} has one band and no value. A curve of prices needs two "
            "bands with sales, or the value of each (data.value).",
            "data.sales",
        )
    market = "base" if segment is None else f"base.segments.{segment}"
    return InputError(
        f"is required, since the buyer {kind} has only this band. A curve of prices needs two.",
        f"{market}.bands.{place}.mean_price",
    )


def _bands_with_means(market: MarketSales, segment: Segment, is_from_file: bool) -> list[SalesBand]:
    bands = list(market.bands)
    for kind in dict.fromkeys(band.buyer for band in bands if band.mean_price is None):
        own = sorted((band.above, n) for n, band in enumerate(bands) if band.buyer == kind)
        if len(own) == 1:
            raise _lone_band_error(segment, kind, own[0][1], is_from_file)
        for (_, n), mean in zip(own, guessed_means([bands[n] for _, n in own]), strict=True):
            if bands[n].mean_price is None:
                bands[n] = bands[n].model_copy(update={"mean_price": mean, "is_guessed": True})
    return bands


def _with_means(base: Base, is_from_file: bool) -> Base:
    """Return the base with a guess for each mean price that is not given."""
    segments = {
        name: market.model_copy(update={"bands": _bands_with_means(market, name, is_from_file)})
        for name, market in base.segments.items()
    }
    bands = _bands_with_means(base, None, is_from_file)
    return base.model_copy(update={"bands": bands, "segments": segments})


def bands_of(sample: Sample) -> list[SalesBand]:
    """The bands of a table of sales, each with a mean price."""
    return _with_means(_table_base(sample), is_from_file=True).all_bands


def default_responses(spec: CostingSpec) -> dict[str, float]:
    responses = spec.parameters.responses
    return {name: value for name, value in _DEFAULTS.items() if responses[name] is None}


def complete_spec(spec: CostingSpec, sample: Sample | None) -> Completion:
    if (law := spec.calibration.sales_law) is not None:
        then = spec.changed(policy=dict(law), calibration={"sales_law": None})
        found = complete_spec(then, sample)
        return replace(found, spec=found.spec.changed(policy=dict(spec.policy)))
    given = spec.stated_base if sample is None else _base_of(spec, sample)
    defaults = default_responses(spec)
    base = _with_means(given, is_from_file=sample is not None)
    base = base.model_copy(update={"law": given.law or spec.policy.on_sales})
    tables = table_rows(spec, sample) if sample is not None and not given.all_bands else {}
    done = spec.changed(data=None, base=dict(base), parameters=defaults, tables=tables)
    fit = statute_and_receipts(done)
    if done.is_anchored:
        done = done.changed(base=dict(anchored_base(done, fit)))
    fitted = ["anchor"] if done.is_anchored and given.anchor is None else []
    return Completion(
        done, fit, defaults, fitted, changes_of_law(spec, sample), pools_years(sample)
    )
