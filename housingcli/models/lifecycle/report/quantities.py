"""The labels and units of the economy's headline numbers."""

from collections.abc import Mapping

from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.results.findings import Quantity
from housingcli.results.units import Unit, money, percent

OF_PRICE = percent("of the price")
HOUSEHOLDS = percent("of households")
OF_OWNERS = percent("of owners")
OF_EARNINGS = percent("of mean earnings", 2)
MONEY = Unit("mean earnings", decimals=3)
SIZE = Unit("units of housing", decimals=3)
PRICE = Unit("mean earnings a unit", decimals=4)
LAND_TAX = percent("of value a year", 3)
MONEY_NOTE = "Money is in mean household earnings over one period of {} years; so are all flows."
_RATIO = Unit(decimals=3)
FLOW = MONEY.with_decimals(4)

_SHOWN = {
    "house_price": ("House price", PRICE),
    "rent": ("Rent", PRICE),
    "transfer": ("Transfer to each household", FLOW),
    "ownership_rate": ("Owners, landlords included", HOUSEHOLDS),
    "landlord_rate": ("Landlords", HOUSEHOLDS),
    "geared_share": ("Landlords with a rental loss", percent("of landlords")),
    "investment_per_landlord": ("Value let per landlord", MONEY),
    "mortgaged_share": ("Owners with a mortgage", OF_OWNERS),
    "mortgage_size": ("Mean mortgage", MONEY),
    "debt_to_income": ("Debt to earnings", _RATIO),
    "housing_stock": ("Housing per household", SIZE),
    "let_share": ("Housing that is let", percent("of the stock")),
    "turnover": ("Sales in a period", OF_OWNERS),
    "windfall": ("Sellers' windfall", FLOW),
    "stamp_duty": ("Stamp duty paid", FLOW),
}
LABELS = _SHOWN | {
    "land_tax": ("Land tax", LAND_TAX),
    "spending": ("Revenue not handed back", FLOW),
    "price_rent_ratio": ("Price to rent", _RATIO),
    "occupier_rate": ("Owner-occupiers", HOUSEHOLDS),
    "renter_rate": ("Renters", HOUSEHOLDS),
    "rent_to_wage": ("Rent to earnings", _RATIO),
    "value_to_income": ("House value to income", _RATIO),
    "loan_to_income": ("Loan to income", _RATIO),
    "loan_to_value": ("Loan to value", _RATIO),
    "consumption": ("Consumption", FLOW),
    "revenue": ("Government revenue", FLOW),
    "income_tax": ("Income tax paid", FLOW),
    "estates": ("Estates taken", FLOW),
    "land_tax_revenue": ("Land tax paid", FLOW),
    "builders_profit": ("Builders' profit handed back", FLOW),
    "yearly_turnover": ("Owners who sell, a year", percent("of owners", 2)),
    "yearly_rental_yield": ("Gross rental yield, a year", percent("of the price", 2)),
    "yearly_first_purchases": ("Renters who buy, a year", percent("of households", 2)),
    "housing_built": ("Housing built in a period", SIZE.with_decimals(4)),
    "top_ownership_rate": ("Owners in the top fifth of earners", percent("of group")),
}
_IN_CURRENCY = {
    "currency_price": ("House price, in currency", "a unit"),
    "yearly_rent": ("Rent, in currency", "a unit a year"),
    "currency_mortgage": ("Mean mortgage, in currency", ""),
    "yearly_transfer": ("Transfer per household", "a year"),
    "yearly_stamp_duty": ("Stamp duty per household", "a year"),
    "yearly_land_tax": ("Land tax per household", "a year"),
    "yearly_revenue": ("Revenue per household", "a year"),
}


def labels_of(spec: LifecycleSpec) -> dict[str, tuple[str, Unit]]:
    amounts = _IN_CURRENCY.items()
    return LABELS | {key: (label, money(spec.currency, per)) for key, (label, per) in amounts}


def quantities_of(spec: LifecycleSpec, values: Mapping[str, float]) -> list[Quantity]:
    shown = {*_SHOWN, *(key for key in ("land_tax", "spending") if values[key])}
    if set(spec.parameters.price_shocks) == {1}:
        shown.remove("windfall")
    if spec.parameters.money_unit is not None:
        shown |= {*_IN_CURRENCY, "yearly_turnover", "yearly_rental_yield"}
        shown -= {"turnover", "yearly_revenue"}
        if not values["land_tax"]:
            shown.remove("yearly_land_tax")
    labels = labels_of(spec)
    return [Quantity(key, *labels[key], value, key in shown) for key, value in values.items()]
