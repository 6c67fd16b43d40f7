"""The assignment model's numbers, with their labels and units."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from housingcli.law.schedule import describe_law
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.setup import type_ranks
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_means
from housingcli.parsing.rates import rate_text
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, Unit, money, percent

QUINTILES = ("Cheapest fifth", "Second", "Middle", "Fourth", "Dearest fifth")
HOUSEHOLDS = percent("of households")
OF_PRICE = percent("of the price", 2)
LOG_SD = Unit("log standard deviation", decimals=3)
_INCOME_RANKS = np.array([0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99])


@dataclass(frozen=True)
class Units:
    price: Unit
    income: Unit
    flow: Unit
    trade: Unit

    @staticmethod
    def of(spec: AssignmentSpec) -> "Units":
        return Units(
            money(spec.currency),
            money(spec.currency, "a year"),
            money(spec.currency, "per household and year", 1),
            percent(f"of households in {spec.parameters.years} years"),
        )


def describe_policy(spec: AssignmentSpec) -> str:
    policy = spec.policy
    text = describe_law(policy.transaction_tax)
    if policy.transaction_tax != 0:
        text += f" on the {policy.incidence}"
    if policy.property_tax:
        text += f" and a property tax of {rate_text(policy.property_tax)} a year"
    return text


def equilibrium_quantities(found: Equilibrium, units: Units) -> list[Quantity]:
    on_sales, on_property = found.transaction_tax_paid.mean(), found.property_tax_paid.mean()
    both, notched = bool(on_property), bool(found.taxes.statute.jumps.any())
    bunched = found.bunching_share
    property_rate = percent("of value a year", 4)
    return [
        Quantity("mean_price", "Mean house price", units.price, found.mean_price),
        Quantity("trade_share", "Households that move", units.trade, found.trade_share),
        Quantity("revenue", "Tax revenue, as an annuity", units.flow, found.revenue),
        Quantity("transaction_tax_revenue", "  from sales", units.flow, on_sales, both),
        Quantity("property_tax_revenue", "  from property", units.flow, on_property, both),
        Quantity("transaction_tax", "Average transaction tax", OF_PRICE, found.average_rate),
        Quantity("property_tax", "Property tax", property_rate, found.taxes.property_rate, both),
        Quantity("bunching_share", "Bunched at a notch", percent("of sales"), bunched, notched),
        Quantity("queuing_cost", "Lost in queuing", units.flow, found.queuing_cost, notched),
        Quantity("mean_consumption", "Other consumption", units.flow, found.consumption.mean()),
        Quantity("shock_sd", "Income shock", LOG_SD, found.economy.shock_sd),
    ]


def type_columns(size: int) -> list[Column]:
    return [
        Column("type", "Type", PLAIN, range(1, size + 1)),
        Column("rank", "House rank", percent(), type_ranks(size)),
    ]


def no_trade_incomes(found: Equilibrium) -> tuple[Array, Array]:
    """The incomes between which each type's owners stay; the top type's upper one is infinite."""
    choices, unit = found.market.choices, found.economy.mean_income
    low = np.maximum(choices.low - choices.proceeds, 0)
    return unit * low, unit * (choices.high - choices.proceeds)


def type_table(found: Equilibrium, units: Units, name: str = "types") -> Table:
    low, high = no_trade_incomes(found)
    columns = [
        Column("price", "Price", units.price, found.prices),
        Column("quality", "Quality", Unit("utility"), found.economy.quality),
        Column("income", "Income", units.income, found.economy.incomes * found.economy.mean_income),
        Column("no_trade_low", "Stays from income", units.income, low),
        Column("no_trade_high", "Stays up to income", units.income, high),
        Column("trade_share", "Owners who move", units.trade, found.sellers),
        Column("consumption", "Other consumption", units.income, found.consumption),
        Column("transaction_tax_paid", "Transaction tax", units.flow, found.transaction_tax_paid),
        Column("property_tax_paid", "Property tax", units.flow, found.property_tax_paid),
        Column("bunched", "At a notch", PLAIN, found.is_bunched > 0),
        Column("queuing", "Queuing cost of a purchase", units.price, found.market.pricing.queuing),
    ]
    return Table(name, "By house type", [*type_columns(found.economy.size), *columns], shown=False)


def quintile_table(columns: list[tuple[str, str, Unit, Array]], gains: str | None = None) -> Table:
    names = [
        Column("quintile", "Quintile", PLAIN, range(1, 6), shown=False),
        Column("houses", "Houses", PLAIN, QUINTILES),
    ]
    means = [Column(key, label, unit, fifth_means(values)) for key, label, unit, values in columns]
    grouping = "the house owned at the start"
    effects = GroupEffects(gains, ("houses",), grouping) if gains else None
    return Table("quintiles", f"By {grouping}", [*names, *means], effects=effects)


def household_tables(gains: Gains, units: Units) -> list[Table]:
    """Gains at fixed income ranks: for every type, and for the middle type on its own."""
    economy = gains.baseline.economy
    size, middle = economy.size, (economy.size - 1) // 2
    shocks = economy.shock_sd * ndtri(_INCOME_RANKS)
    incomes = economy.mean_income * np.exp(economy.log_median[:, None] + shocks)
    found = np.array([gains.at(j, incomes[j]) for j in range(size)])

    def columns(rows: slice) -> list[Column]:
        owned = np.arange(1, size + 1)[rows]
        before, after = (found[rows, side].ravel().astype(int) + 1 for side in (1, 2))
        return [
            Column("type", "Type owned", PLAIN, np.repeat(owned, shocks.size)),
            Column(
                "income_rank", "Income rank", percent("", 0), np.tile(_INCOME_RANKS, owned.size)
            ),
            Column("income", "Income", units.income, incomes[rows].ravel()),
            Column("baseline_type", "Lives in, baseline", PLAIN, before),
            Column("reform_type", "Lives in, reform", PLAIN, after),
            Column("welfare_gain", "Gain", units.flow, found[rows, 0].ravel()),
        ]

    title = f"By income, among owners of the middle house (type {middle + 1} of {size})"
    return [
        Table("by_income", title, columns(slice(middle, middle + 1))),
        Table("households", "By house type and income", columns(slice(None)), shown=False),
    ]
