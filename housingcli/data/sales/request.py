"""The `data` section for a file of sales: a band table, percentiles or a register."""

from typing import Literal, Self

from pydantic import model_validator

from housingcli.data.request import DataRequest, SurveyFile, Wanted
from housingcli.data.sales.price_index import PriceIndex
from housingcli.errors import InputError
from housingcli.law.presets import Day
from housingcli.parsing.fields import Count, Flag, Number, Text, setting

MAX_BANDS, MAX_KINDS = 500, 20
Shape = Literal["bands", "percentiles", "register"]
_ROLES: dict[Shape, tuple[str, ...]] = {
    "bands": ("band", "above", "up_to", "sales", "value", "receipts", "buyer"),
    "percentiles": ("percentile", "price"),
    "register": ("price", "buyer", "date"),
}
_OPTIONS: dict[Shape, tuple[str, ...]] = {
    "bands": (),
    "percentiles": ("total_sales",),
    "register": ("weight", "since", "until", "day_first", "price_index", "base_year"),
}
_NEEDS = {
    "since": "date",
    "until": "date",
    "kinds": "buyer",
    "price_index": "date",
    "base_year": "price_index",
}
_NOUNS = {"bands": "a band table", "percentiles": "percentiles", "register": "a register"}


class SalesFile(SurveyFile):
    file: Text | None = setting(
        None, "A band table, percentiles or a register of sales, relative to the spec."
    )
    above: Text | None = setting(None, "Band table: column of lower limits.", "currency")
    up_to: Text | None = setting(None, "Column of upper limits; blank if open.", "currency")
    band: Text | None = setting(
        None, "In place of those two: column of labels such as `250,001 to 500,000` or `over 2m`."
    )
    sales: Text | None = setting(None, "Column of the number of sales in each band.", "count")
    value: Text | None = setting(None, "Column of their total value.", "currency")
    receipts: Text | None = setting(None, "Column of the tax received on them.", "currency")
    price: Text | None = setting(
        None, "Register or percentiles: column of prices. With no header, columns go by number."
    )
    percentile: Text | None = setting(None, "Column of percentiles, such as 10, 10% or p10.")
    total_sales: Number | None = setting(None, "With percentiles: all sales.", "count", gt=0)
    buyer: Text | None = setting(None, "Column of the kind of buyer. All `standard` if left out.")
    kinds: dict[Text, Text] = setting(
        dict, "The law's name for each of the file's kinds of buyer: `{FTB: first_time}`."
    )
    weight: Text | None = setting(None, "Register: column of the sales that each row stands for.")
    date: Text | None = setting(None, "Register: column of dates, which give the years covered.")
    since: Day | None = setting(None, "The first day to keep, such as 2024-04-01.")
    until: Day | None = setting(None, "The last day to keep.")
    day_first: Flag | None = setting(None, "Whether 03/04/2025 is in April, if no date tells.")
    price_index: PriceIndex | None = setting(
        None,
        "Register of several years: the index's level by year or month, `{2023: 100, 2024: 104}`; "
        "or a column that holds it; or one yearly rate of growth, such as 5%.",
    )
    base_year: Count | None = setting(
        None,
        "The year to whose prices the index brings all sales. By default the last.",
        "year",
        ge=1000,
        le=2999,
    )
    years: Number | None = setting(
        None, "Time that the file covers: by default that of its dates, or 1.", "years", gt=0
    )
    scale: dict[Text, Number] = setting(
        dict, "Multiplies columns, named by role: `{value: 1e6, receipts: 1e6}`.", "factor"
    )

    @property
    def shape(self) -> Shape:
        return "percentiles" if self.percentile else "register" if self.price else "bands"

    @property
    def columns(self) -> dict[str, str]:
        named = {role: name for role in _ROLES[self.shape] if (name := getattr(self, role))}
        if isinstance(self.price_index, str):
            named["price_index"] = self.price_index
        return named

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        needed = {
            "bands": ("sales", *(() if self.band else ("above",))),
            "percentiles": ("price", "total_sales"),
            "register": (),
        }
        for key in ("file", *needed[self.shape]):
            if getattr(self, key) is None:
                other = "; a register needs `price` alone" if key in ("sales", "above") else ""
                raise InputError(f"is required for {_NOUNS[self.shape]}{other}", key)
        own = {*_ROLES[self.shape], *_OPTIONS[self.shape]}
        every = [key for keys in (*_ROLES.values(), *_OPTIONS.values()) for key in keys]
        for key in (*every, "cluster", "imputation", "household"):
            if key not in own and getattr(self, key) is not None:
                raise InputError(f"does not apply to {_NOUNS[self.shape]}", key)
        for key, needs in _NEEDS.items():
            if getattr(self, key) not in (None, {}) and getattr(self, needs) is None:
                raise InputError(f"needs `{needs}`", key)
        if self.band and (self.above or self.up_to):
            raise InputError("give this, or `above` and `up_to`, not both", "band")
        return self

    def reading_options(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in SalesFile.model_fields}

    def amount_roles(self) -> list[str]:
        roles = self.columns.keys() - {"buyer", "date", "percentile", "price_index"}
        return sorted(roles) + (["weight"] if self.weight else [])

    def request(self) -> DataRequest:
        columns = {role: Wanted(name) for role, name in self.columns.items()}
        limit = None if self.shape == "register" else MAX_BANDS
        return DataRequest(self.file or "", columns, self, row_limit=limit)
