"""The `data` section for a file of sales: a band table, percentiles or a register."""

from typing import Literal, Self

from pydantic import model_validator

from housingcli.data.request import ColumnName, Columns, DataRequest, FileNames, Matches, Wanted
from housingcli.data.sales.price_index import PriceIndex
from housingcli.data.tables.request import MAX_BANDS as MAX_BANDS
from housingcli.data.tables.request import BandKeys, TableFile
from housingcli.errors import InputError
from housingcli.law.presets import Day
from housingcli.parsing.fields import Count, Flag, Number, Text, setting

MAX_KINDS = 20
BAND_KEYS = BandKeys(
    "sales", value="value", mean="mean_price", tax="receipts", group="buyer", segment="segment"
)
Shape = Literal["bands", "percentiles", "register"]
_ROLES: dict[Shape, tuple[str, ...]] = {
    "bands": (
        "band",
        "above",
        "up_to",
        "sales",
        "value",
        "mean_price",
        "receipts",
        "buyer",
        "segment",
    ),
    "percentiles": ("percentile", "price"),
    "register": ("price", "buyer", "segment", "date", "month"),
}
_OPTIONS: dict[Shape, tuple[str, ...]] = {
    "bands": ("across", "sum_over", "band_limits"),
    "percentiles": ("total_sales", "across"),
    "register": (
        "weight",
        "since",
        "until",
        "day_first",
        "price_index",
        "base_year",
        "sale_id",
        "nominal_up_to",
        "deleted",
    ),
}
_NEEDS = {
    "since": "date",
    "until": "date",
    "month": "date",
    "kinds": "buyer",
    "price_index": "date",
    "base_year": "price_index",
}
_NOUNS = {"bands": "a band table", "percentiles": "percentiles", "register": "a register"}


class SalesFile(TableFile):
    file: FileNames | None = setting(
        None, "A band table, percentiles or a register of sales, relative to the spec."
    )
    sales: ColumnName | None = setting(None, "Column of the number of sales in each band.", "count")
    value: ColumnName | None = setting(
        None, "Column of the total value of each band's sales.", "currency"
    )
    mean_price: ColumnName | None = setting(
        None, "In place of `value`: column of each band's mean price.", "currency"
    )
    receipts: ColumnName | None = setting(
        None, "Column of the tax received on each band's sales.", "currency"
    )
    price: ColumnName | None = setting(
        None, "Register or percentiles: column of prices. With no header, columns go by number."
    )
    percentile: ColumnName | None = setting(None, "Column of percentiles, such as 10, 10% or p10.")
    total_sales: Number | None = setting(
        None, "With percentiles: the total number of sales.", "count", gt=0
    )
    buyer: ColumnName | None = setting(
        None, "Column of the kind of buyer. All `standard` if left out."
    )
    kinds: dict[Text, Text] = setting(
        dict, "The law's name for each of the file's kinds of buyer: `{FTB: first_time}`."
    )
    segment: ColumnName | None = setting(
        None, "Column that divides the sales into separate markets, such as homes and offices."
    )
    weight: ColumnName | None = setting(
        None, "Register: column of the number of sales that each row stands for."
    )
    date: ColumnName | None = setting(
        None, "Register: column of dates, which give the years covered."
    )
    month: ColumnName | None = setting(None, "Column of months, if `date` holds years alone.")
    since: Day | None = setting(None, "The first day to keep, such as 2024-04-01.")
    until: Day | None = setting(None, "The last day to keep.")
    day_first: Flag | None = setting(None, "Whether 03/04/2025 is in April, if no date tells.")
    sale_id: Columns = setting(
        list, "Register: the columns that identify a sale, if it has several rows. It counts once."
    )
    nominal_up_to: Number | None = setting(
        None,
        "Register: prices up to this are gifts or the like, and are dropped.",
        "currency",
        ge=0,
    )
    deleted: dict[Text, Matches] = setting(
        dict, "Register: the column and the codes that mark deleted records: `{status: D}`."
    )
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
        dict,
        "Factors that multiply columns, each under the key that names its column: `{value: 1e6, "
        "receipts: 1e6}`.",
        "factor",
    )

    @property
    def shape(self) -> Shape:
        if self.across:
            return self.across
        return "percentiles" if self.percentile else "register" if self.price else "bands"

    @property
    def role_columns(self) -> dict[str, str]:
        """The columns that the spec names, by role."""
        if self.shape == "bands":
            return BAND_KEYS.columns(self)
        named = {role: name for role in _ROLES[self.shape] if (name := getattr(self, role))}
        if self.across:  # These two have no column of their own, so they take the keys' names.
            named = {"percentile": "percentile", "price": "price"} | named
        if isinstance(self.price_index, str):
            named["price_index"] = self.price_index
        return named

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        needed = {
            "bands": ("sales", *(() if self.band or self.across else ("above",))),
            "percentiles": ("price", "total_sales"),
            "register": (),
        }
        for key in ("file", *needed[self.shape]):
            if getattr(self, key) is None and key not in self.role_columns:
                other = "; a register needs `price` alone" if key in ("sales", "above") else ""
                raise InputError(f"is required for {_NOUNS[self.shape]}{other}", key)
        own = {*_ROLES[self.shape], *_OPTIONS[self.shape]}
        every = [key for keys in (*_ROLES.values(), *_OPTIONS.values()) for key in keys]
        for key in (*every, "cluster", "imputation", "household"):
            if key not in own and getattr(self, key) not in (None, [], {}):
                raise InputError(f"does not apply to {_NOUNS[self.shape]}", key)
        for key, needs in _NEEDS.items():
            if getattr(self, key) not in (None, {}) and getattr(self, needs) is None:
                raise InputError(f"needs `{needs}`", key)
        if self.band and (self.above or self.up_to):
            raise InputError("give this, or `above` and `up_to`, not both", "band")
        if self.across and (self.above or self.up_to):
            raise InputError(
                "takes the limits from the column names; leave out `above` and `up_to`", "across"
            )
        if self.value and self.mean_price:
            raise InputError("give this, or `value`, not both", "mean_price")
        return self

    def reading_options(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in SalesFile.model_fields}

    def amount_roles(self) -> list[str]:
        labels = {"buyer", "segment", "date", "month", "percentile", "price_index"}
        roles = self.role_columns.keys() - labels
        return sorted(roles) + (["weight"] if self.weight else [])

    def request(self) -> DataRequest:
        columns = {role: Wanted(name) for role, name in self.role_columns.items()}
        limit = None if self.shape == "register" else MAX_BANDS
        return DataRequest(self.file or "", columns, self, row_limit=limit)
