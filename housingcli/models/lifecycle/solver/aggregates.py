"""The economy's headline numbers, which are also the moments that calibration can target."""

import numpy as np

from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.groups import ratio, top_ownership_rate, weighted_median
from housingcli.models.lifecycle.solver.households import Period


def aggregates(found: Period, spends: bool = False) -> dict[str, float]:
    """The results by key. With `spends`, the government keeps the revenue beyond the transfer."""
    problem, prices, total = found.problem, found.prices, found.total
    renters, occupiers, landlords = found.by_tenure.sum(axis=(0, 1))
    owners, let = occupiers + landlords, total(distribution.LET)
    wages = (found.by_tenure[..., distribution.RENTER] * problem.population.earnings).sum()
    held = found.holdings.sum(axis=0)
    loans, debtors = np.maximum(-problem.grid.nodes, 0), held * (problem.grid.nodes < 0)
    debt = (loans * debtors).sum()
    income = weighted_median(problem.population.earnings, found.by_tenure.sum(axis=2))
    value = prices.price * weighted_median(problem.plans.sizes[1:], held[1:].sum(axis=1))
    loan = weighted_median(loans, debtors)
    geared, invested = (
        ratio(total(distribution.GEARED), landlords),
        ratio(prices.price * let, landlords),
    )
    surplus, years = found.revenue - prices.transfer, found.spec.parameters.years
    values = {
        "house_price": prices.price,
        "rent": prices.rent,
        "transfer": prices.transfer,
        "ownership_rate": owners,
        "landlord_rate": landlords,
        "geared_share": geared,
        "investment_per_landlord": invested,
        "mortgaged_share": ratio(debtors.sum(), owners),
        "mortgage_size": ratio(debt, debtors.sum()),
        "debt_to_income": debt,
        "housing_stock": found.stock,
        "let_share": ratio(let, found.stock),
        "turnover": ratio(total(distribution.SELLERS), owners),
        "windfall": total(distribution.WINDFALL),
        "stamp_duty": found.duty,
        "land_tax": prices.land_tax,
        "spending": surplus if spends else 0.0,
        "price_rent_ratio": prices.price / prices.rent,
        "occupier_rate": occupiers,
        "renter_rate": renters,
        "rent_to_wage": ratio(prices.rent * found.rented, wages),
        "value_to_income": value / income,
        "loan_to_income": loan / income,
        "loan_to_value": loan / value,
        "consumption": total(distribution.CONSUMPTION),
        "revenue": found.revenue,
        "income_tax": total(distribution.TAX),
        "estates": found.estates,
        "land_tax_revenue": found.land_tax,
        "builders_profit": found.builders_profit,
        "yearly_turnover": ratio(total(distribution.SELLERS), found.people.mass[:, :, 1:].sum())
        / years,
        "yearly_rental_yield": prices.rent / prices.price / years,
        "yearly_first_purchases": total(distribution.FIRST_BUYERS) / years,
        "housing_built": found.built,
    }
    if (unit := found.spec.parameters.money_unit) is not None:
        yearly = unit / years
        values |= {
            "currency_price": unit * prices.price,
            "yearly_rent": yearly * prices.rent,
            "currency_mortgage": unit * values["mortgage_size"],
            "yearly_transfer": yearly * prices.transfer,
            "yearly_stamp_duty": yearly * found.duty,
            "yearly_land_tax": yearly * found.land_tax,
            "yearly_revenue": yearly * found.revenue,
        }
    values["top_ownership_rate"] = top_ownership_rate(found)
    return {key: float(value) for key, value in values.items()}
