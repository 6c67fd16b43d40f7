"""The economy's headline numbers, which are also the moments that calibration can target."""

import numpy as np

from housingcli.models.lifecycle import passes
from housingcli.models.lifecycle.groups import ratio, weighted_median
from housingcli.models.lifecycle.households import Households
from housingcli.results.findings import Quantity
from housingcli.results.units import Unit, percent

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


def aggregates(found: Households, spends: bool = False) -> list[Quantity]:
    """`spends` says that the government keeps what the transfer leaves of its revenue."""
    problem, prices, total = found.problem, found.prices, found.total
    renters, occupiers, landlords = found.by_tenure.sum(axis=(0, 1))
    owners, let = occupiers + landlords, total(passes.LET)
    wages = (found.by_tenure[..., passes.RENTER] * problem.earnings).sum()
    held = found.holdings.sum(axis=0)
    loans, debtors = np.maximum(-problem.nodes, 0), held * (problem.nodes < 0)
    debt = (loans * debtors).sum()
    income = weighted_median(problem.earnings, found.by_tenure.sum(axis=2))
    value = prices.price * weighted_median(problem.sizes[1:], held[1:].sum(axis=1))
    loan = weighted_median(loans, debtors)
    geared, invested = ratio(total(passes.GEARED), landlords), ratio(prices.price * let, landlords)
    surplus = found.revenue - prices.transfer
    shown = [
        ("house_price", "House price", PRICE, prices.price),
        ("rent", "Rent", PRICE, prices.rent),
        ("transfer", "Transfer to each household", _FLOW, prices.transfer),
        ("ownership_rate", "Owners, landlords included", HOUSEHOLDS, owners),
        ("landlord_rate", "Landlords", HOUSEHOLDS, landlords),
        ("geared_share", "Landlords with a rental loss", percent("of landlords"), geared),
        ("investment_per_landlord", "Value let per landlord", MONEY, invested),
        ("mortgaged_share", "Owners with a mortgage", OF_OWNERS, ratio(debtors.sum(), owners)),
        ("mortgage_size", "Mean mortgage", MONEY, ratio(debt, debtors.sum())),
        ("debt_to_income", "Debt to earnings", _RATIO, debt),
        ("housing_stock", "Housing per household", SIZE, found.stock),
        ("let_share", "Housing that is let", percent("of the stock"), ratio(let, found.stock)),
        ("turnover", "Sales in a period", OF_OWNERS, ratio(total(passes.SELLERS), owners)),
        ("windfall", "Sellers' windfall", _FLOW, total(passes.WINDFALL)),
        ("stamp_duty", "Stamp duty paid", _FLOW, found.duty),
    ]
    for_files = [
        ("price_rent_ratio", "Price to rent", _RATIO, prices.price / prices.rent),
        ("occupier_rate", "Owner-occupiers", HOUSEHOLDS, occupiers),
        ("renter_rate", "Renters", HOUSEHOLDS, renters),
        ("rent_to_wage", "Rent to earnings", _RATIO, ratio(prices.rent * found.rented, wages)),
        ("value_to_income", "House value to income", _RATIO, value / income),
        ("loan_to_income", "Loan to income", _RATIO, loan / income),
        ("loan_to_value", "Loan to value", _RATIO, loan / value),
        ("consumption", "Consumption", _FLOW, total(passes.CONSUMPTION)),
        ("revenue", "Government revenue", _FLOW, found.revenue),
        ("income_tax", "Income tax paid", _FLOW, total(passes.TAX)),
        ("estates", "Estates taken", _FLOW, found.estates),
        ("land_tax_revenue", "Land tax paid", _FLOW, found.land_tax),
    ]
    return [
        *(Quantity(*row) for row in shown),
        Quantity("land_tax", "Land tax", LAND_TAX, prices.land_tax, prices.land_tax != 0),
        Quantity("spending", "Revenue not handed back", _FLOW, surplus if spends else 0.0, spends),
        *(Quantity(*row, shown=False) for row in for_files),
    ]
