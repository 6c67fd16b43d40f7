"""The labels and units of the economy's headline numbers."""

from collections.abc import Mapping

from housingcli.results.findings import Quantity
from housingcli.results.units import Unit, percent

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
_FLOW = MONEY.with_decimals(4)

_SHOWN = {
    "house_price": ("House price", PRICE),
    "rent": ("Rent", PRICE),
    "transfer": ("Transfer to each household", _FLOW),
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
    "windfall": ("Sellers' windfall", _FLOW),
    "stamp_duty": ("Stamp duty paid", _FLOW),
}
LABELS = _SHOWN | {
    "land_tax": ("Land tax", LAND_TAX),
    "spending": ("Revenue not handed back", _FLOW),
    "price_rent_ratio": ("Price to rent", _RATIO),
    "occupier_rate": ("Owner-occupiers", HOUSEHOLDS),
    "renter_rate": ("Renters", HOUSEHOLDS),
    "rent_to_wage": ("Rent to earnings", _RATIO),
    "value_to_income": ("House value to income", _RATIO),
    "loan_to_income": ("Loan to income", _RATIO),
    "loan_to_value": ("Loan to value", _RATIO),
    "consumption": ("Consumption", _FLOW),
    "revenue": ("Government revenue", _FLOW),
    "income_tax": ("Income tax paid", _FLOW),
    "estates": ("Estates taken", _FLOW),
    "land_tax_revenue": ("Land tax paid", _FLOW),
}


def quantities_of(values: Mapping[str, float]) -> list[Quantity]:
    shown = {*_SHOWN, *(key for key in ("land_tax", "spending") if values[key])}
    return [Quantity(key, *LABELS[key], value, key in shown) for key, value in values.items()]
