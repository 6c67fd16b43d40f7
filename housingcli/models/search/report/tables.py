"""The search model's results as labelled quantities and tables."""

import numpy as np

from housingcli.models.search.solver.economy import BUYER, ON_MARKET, SELLER, TYPE_NAMES
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.welfare import Gains
from housingcli.models.search.spec import Policy
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, Unit, percent

STOCK = Unit("quarterly incomes", decimals=3)
FLOW = percent("of mean income", 3)
"""The unit of flows, which are per household and quarter, relative to mean quarterly income."""
QUARTERS = Unit("quarters", decimals=3)
HOUSEHOLDS = percent("of households", 2)
OF_PRICE = percent("of the price", 2)
GAIN = percent("of consumption", 3)
MONEY_NOTE = "Money is measured in mean quarterly incomes. Prices exclude the transaction tax."

MOMENTS = {
    "mean_price": ("Mean house price", STOCK),
    "price_cv": ("Standard deviation of prices", percent("of the mean", 3)),
    "time_on_market": ("Time on the market", QUARTERS),
    "match_success": ("Matches that end in a sale", percent("of matches")),
    "sales": ("Buying in a quarter", percent("of households", 3)),
    "unhappy_renters": ("Renting but wishing to own", HOUSEHOLDS),
    "renter_wealth": ("Renters' mean financial wealth", STOCK),
    "owner_wealth": ("Owners' mean financial wealth", STOCK),
    "revenue": ("Tax revenue", FLOW),
    "transaction_tax_revenue": ("Revenue from sales", FLOW),
}
"""The attributes of an equilibrium that are reported, with their labels and units."""
_PRICE_RANKS = (0.0001, 0.001, 0.004, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


def describe_policy(policy: Policy, name: str = "transaction tax") -> str:
    tax = policy.transaction_tax
    parts = [f"a {name} of {rate_text(tax)}" if tax else f"no {name}"]
    for words, level in (("an owner tax", policy.owner_tax), ("a lump sum", policy.lump_sum_tax)):
        parts += [f"{words} of {rate_text(level)} of mean income"] if level else []
    return " and ".join(parts)


def moments(found: Equilibrium) -> list[Quantity]:
    return [
        Quantity(key, label, unit, getattr(found, key), key != "transaction_tax_revenue")
        for key, (label, unit) in MOMENTS.items()
    ]


def recurrent_taxes(policy: Policy) -> list[Quantity]:
    taxes = {"owner_tax": "Tax on each owner", "lump_sum_tax": "Tax on each household"}
    return [
        Quantity(key, label, FLOW, getattr(policy, key), bool(getattr(policy, key)))
        for key, label in taxes.items()
    ]


def equilibrium_quantities(found: Equilibrium) -> list[Quantity]:
    chance, unequal = percent("a quarter"), abs(found.economy.excess_buyers) > 1e-12
    buyer, seller = found.quarter.meeting
    return [
        *moments(found),
        *recurrent_taxes(found.spec.policy),
        Quantity("buyer_meeting_chance", "A buyer meets a seller", chance, buyer, unequal),
        Quantity("seller_meeting_chance", "A seller meets a buyer", chance, seller, unequal),
        Quantity("consumption", "Mean consumption", FLOW, found.consumption, shown=False),
        Quantity("frozen", "Market frozen", PLAIN, found.is_frozen, found.is_frozen),
    ]


def type_table(found: Equilibrium) -> Table:
    opening = found.quarter.opening
    shares = opening.sum(axis=(1, 2))

    def mean(amounts: Array) -> Array:
        means: Array = (opening * amounts).sum(axis=(1, 2)) / shares
        return means

    columns = [
        Column("type", "Type", PLAIN, TYPE_NAMES),
        Column("share", "Share", HOUSEHOLDS, shares),
        Column("wealth", "Mean wealth", STOCK, mean(found.economy.wealth)),
        Column("trading", "Trading", percent("a quarter"), mean(found.quarter.trading)),
    ]
    note = "Unhappy renters wish to own and seek a house; unhappy owners would as soon rent."
    return Table("types", "Households as the market opens", columns, note=note)


def price_table(found: Equilibrium, name: str = "prices") -> Table:
    columns = [
        Column("rank", "Quantile", percent("of sales", 2), _PRICE_RANKS),
        Column("price", "Price", STOCK, found.price_quantiles(*_PRICE_RANKS)),
    ]
    return Table(name, "Quantiles of the price", columns, shown=False)


def state_table(found: Equilibrium, name: str = "states") -> Table:
    """A table of households by type, income and wealth, as the market opens."""
    economy, quarter = found.economy, found.quarter
    types, states, _ = np.indices(economy.cash.shape).reshape(3, -1)
    reservation = np.full((4, economy.cash[0].size), np.nan)
    reservation[ON_MARKET] = quarter.buyers.reservation, quarter.sellers.reservation
    saving = quarter.saving + economy.limits[:, None, None]
    columns = [
        Column("type", "Type", PLAIN, np.array(TYPE_NAMES)[types]),
        Column("income", "Income", STOCK, economy.incomes[states]),
        Column("wealth", "Wealth", STOCK, economy.wealth.ravel()),
        Column("share", "Share", HOUSEHOLDS, quarter.opening.ravel()),
        Column("saving", "Saving if no trade", STOCK, saving.ravel()),
        Column(
            "consumption", "Consumption if no trade", STOCK, (economy.cash - quarter.saving).flat
        ),
        Column("reservation_price", "Reservation price", STOCK, reservation.ravel()),
        Column("trading", "Trading", percent("a quarter"), quarter.trading.ravel()),
    ]
    return Table(name, "Choices and distribution by state", columns, shown=False)


def pair_table(found: Equilibrium) -> Table:
    """The bargain between each percentile of buyers and each of sellers."""
    ranks = (np.arange(100) + 0.5) / 100
    buyer_rank, seller_rank = (grid.ravel() for grid in np.meshgrid(ranks, ranks, indexing="ij"))
    buyers, sellers = found.traders_at(buyer_rank, seller_rank)
    wealth = found.economy.wealth.reshape(4, -1)
    columns = [
        Column("buyer_rank", "Buyer's rank", percent(), buyer_rank),
        Column("seller_rank", "Seller's rank", percent(), seller_rank),
        Column("buyer_wealth", "Buyer's wealth", STOCK, wealth[BUYER, buyers]),
        Column("seller_wealth", "Seller's wealth", STOCK, wealth[SELLER, sellers]),
        Column("price", "Price", STOCK, found.agreed_prices(buyers, sellers)),
    ]
    return Table("pairs", "Nash prices; none where there is no trade", columns, shown=False)


def group_table(gains: Gains) -> Table:
    groups, inherits = gains.by_group(), gains.can_inherit
    rows = groups.values()
    inherited, steady = [row.inherited for row in rows], [row.steady_state for row in rows]
    winners, losers = [row.winners for row in rows], [row.losers for row in rows]
    columns = [
        Column("group", "Group", PLAIN, groups),
        Column("share", "Share", HOUSEHOLDS, [row.share for row in rows]),
        Column("welfare_gain", "Inherited", GAIN, inherited, shown=inherits, signed=True),
        Column("steady_state_gain", "Steady state", GAIN, steady, signed=True),
        Column("winners_share", "Winners", percent("of group"), winners, shown=inherits),
        Column("losers_share", "Losers", percent("of group"), losers, shown=False),
    ]
    note = "Fifths are by saving. Between steady states, a group's members are not the same people."
    return Table(
        "groups",
        "By type and wealth",
        columns,
        note=note,
        effects=GroupEffects("welfare_gain", ("group",), "type and wealth") if inherits else None,
    )


def household_table(gains: Gains) -> Table:
    economy = gains.baseline.economy
    columns = [
        Column("type", "Type", PLAIN, np.repeat(TYPE_NAMES, economy.points)),
        Column("saving", "Saving", STOCK, economy.positions.ravel()),
        Column("share", "Share", HOUSEHOLDS, gains.baseline.masses.ravel()),
        Column("welfare_gain", "Inherited gain", GAIN, gains.by_state.ravel()),
    ]
    return Table("households", "Gain by type and saving", columns, shown=False)
