"""The base stated outright: a year's sales, and the law under which they took place."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from housingcli.data.sales.request import MAX_BANDS
from housingcli.errors import InputError
from housingcli.law.schedule import STANDARD, Buyers, Law, TaxLaw, kind_name, law_in_segment
from housingcli.law.segments import MAX_SEGMENTS, segment_key
from housingcli.law.yearly import YearlyLaw
from housingcli.parsing.fields import REQUIRED, Block, Flag, Number, Text, setting

MAX_PRICES = 20_000
BuyerKind = Annotated[Text, BeforeValidator(kind_name)]
Segment = str | None
"""The name of a separate market, or None for sales that are not divided."""


class SalesLaw(Block):
    transaction_tax: TaxLaw = setting(
        0.0,
        "Tax on each sale: a rate, a preset's name, a schedule, or a list of them to be added up.",
        "fraction of the price",
    )
    buyers: Buyers = setting(
        dict, "The whole tax of each kind of buyer. A kind left out pays `transaction_tax`."
    )

    @property
    def laws(self) -> list[Law]:
        return [self.transaction_tax, *self.buyers.values()]

    def law_of(self, kind: str) -> Law:
        return self.buyers.get(kind, self.transaction_tax)

    def in_segment(self, segment: Segment) -> Self:
        """Return this law with only the parts that apply in one segment."""
        buyers = {kind: law_in_segment(law, segment) for kind, law in self.buyers.items()}
        general = law_in_segment(self.transaction_tax, segment)
        return self.model_copy(update={"transaction_tax": general, "buyers": buyers})


class Policy(SalesLaw):
    property_tax: YearlyLaw = setting(
        0.0,
        "With a stock: a yearly tax on each home, in any form of `transaction_tax`. A schedule may "
        "also have `kind: fixed`, `exempt`, `minimum` and formulas.",
        "fraction of the value a year",
    )
    keep_present_tax: Flag = setting(
        True, "False if `property_tax` replaces the bill in `stock.tax`, and does not add to it."
    )
    property_tax_base: Text | None = setting(
        None,
        "The column on which `property_tax` falls, for a reform that differs from `stock.base`.",
    )

    @property
    def on_sales(self) -> SalesLaw:
        return SalesLaw.model_construct(transaction_tax=self.transaction_tax, buyers=self.buyers)


class SalesBand(Block):
    buyer: BuyerKind = setting(STANDARD, "The kind of buyer.")
    above: Number = setting(REQUIRED, "The lower limit.", "currency", ge=0, le=1e15)
    up_to: Number | None = setting(None, "The upper limit, if any.", "currency", gt=0, le=1e15)
    sales: Number = setting(REQUIRED, "Sales in the band.", "a year", gt=0, le=1e15)
    mean_price: Number | None = setting(
        None,
        "The band's mean price. If left out, it is interpolated from the bands' counts.",
        "currency",
        le=1e15,
    )
    is_guessed: Flag = setting(False, "Whether `mean_price` was interpolated from the counts.")
    receipts: Number | None = setting(
        None, "The tax received on the band's sales.", "currency a year", ge=0
    )
    anchor: Number | None = setting(
        None, "Multiplies the band's tax. Calibrated to its receipts.", "factor", ge=0, le=1000
    )

    @property
    def top(self) -> float:
        return self.up_to or math.inf

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.above >= self.top or (self.above == 0 and self.up_to is None):
            raise InputError("must be above the lower limit", "up_to")
        margin = 1e-3 * ((self.up_to or 2 * self.above) - self.above)
        mean = self.mean_price
        if mean is not None and not self.above + margin <= mean <= self.top - margin:
            raise InputError("must be inside the band", "mean_price")
        return self


class Prices(Block):
    price: list[float] = setting(REQUIRED, "Prices.", "currency", max_length=MAX_PRICES)
    sales: list[float] = setting(
        REQUIRED, "The number of sales at each price.", "a year", max_length=MAX_PRICES
    )
    original_tax: Number | None = setting(
        None,
        "If the prices were indexed: what the law raised on these sales at their original prices.",
        "currency a year",
        ge=0,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not 0 < len(self.price) == len(self.sales):
            raise InputError("needs as many entries as `price`, and at least one", "sales")
        for key, amounts in (("price", self.price), ("sales", self.sales)):
            if not (min(amounts) > 0 and sum(amounts) < 1e20):
                raise InputError("must be amounts above zero", key)
        return self


class MarketSales(Block):
    """The sales of one market."""

    bands: list[SalesBand] = setting(list, "Sales by band.", max_length=MAX_BANDS)
    prices: dict[BuyerKind, Prices] = setting(
        dict, "In place of `bands`: sales at single prices, for each kind of buyer."
    )
    anchor: Number | None = setting(
        None, "Multiplies all tax. Calibrated to total receipts.", "factor", ge=0, le=1000
    )

    @property
    def kinds(self) -> list[str]:
        return list(dict.fromkeys([*(band.buyer for band in self.bands), *self.prices]))

    def _check_form(self) -> None:
        if bool(self.bands) == bool(self.prices):
            raise InputError("give either `bands` or `prices`")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_form()
        for kind in self.kinds:
            own = [(b.above, b.top, n) for n, b in enumerate(self.bands) if b.buyer == kind]
            for (_, end, _), (start, _, place) in pairwise(sorted(own)):
                if start < end:
                    raise InputError(
                        f"overlaps the band that ends at {end:,.10g}", f"bands.{place}"
                    )
        if len({band.receipts is None for band in self.bands}) > 1:
            raise InputError("give receipts for every band, or for none", "bands")
        return self


class Base(MarketSales):
    law: SalesLaw | None = setting(
        None, "The law under which these sales took place. The spec's `policy` if left out."
    )
    segments: dict[Text, MarketSales] = setting(
        dict,
        "In place of `bands` or `prices`: the sales of each separate market. Its own `anchor` "
        "multiplies that of all.",
        max_length=MAX_SEGMENTS,
    )

    @staticmethod
    def of(markets: Mapping[Segment, MarketSales]) -> "Base":
        """Build a base from its segments, or from the one market whose segment is None."""
        if None in markets:
            return Base(**dict(markets[None]))
        return Base(segments={str(name): sales for name, sales in markets.items()})

    @property
    def markets(self) -> dict[Segment, MarketSales]:
        return dict(self.segments.items()) if self.segments else {None: self}

    @property
    def all_bands(self) -> list[SalesBand]:
        """The bands of one segment after another."""
        return [band for market in self.markets.values() for band in market.bands]

    @property
    def kinds(self) -> list[str]:
        if not self.segments:
            return super().kinds
        return list(dict.fromkeys(k for market in self.segments.values() for k in market.kinds))

    def in_segment(self, segment: str) -> "Base":
        """Return one segment as a base of its own, under the parts of the law that apply there."""
        market = self.segments[segment]
        anchors = [factor for factor in (self.anchor, market.anchor) if factor is not None]
        return Base.model_construct(
            law=self.law and self.law.in_segment(segment),
            bands=market.bands,
            prices=market.prices,
            anchor=math.prod(anchors) if anchors else None,
        )

    def _check_form(self) -> None:
        if not self.segments:
            super()._check_form()
        elif self.bands or self.prices:
            raise InputError("give this, or `bands` or `prices`, not both", "segments")
        elif len(set(map(segment_key, self.segments))) < len(self.segments):
            raise InputError("names one segment twice", "segments")
        elif len({bool(market.bands) for market in self.segments.values()}) > 1:
            raise InputError("give `bands` for every segment, or `prices` for all", "segments")
        elif len({band.receipts is None for band in self.all_bands}) > 1:
            raise InputError("give receipts for every segment, or for none", "segments")
