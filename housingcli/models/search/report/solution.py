"""The equilibrium's arrays, for `Result.solution`."""

import numpy as np

from housingcli.models.search.report.tables import FLOW, HOUSEHOLDS, STOCK
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.results.solution import SolutionArrays, Variable
from housingcli.results.units import PLAIN, Unit, percent

_TYPES = ("happy_renter", "buyer", "seller", "happy_owner")
_OPENING = ("type", "income_state", "node")
_CLOSING = ("type", "node")
_PAIRS = ("buyer_income_state", "buyer_node", "seller_income_state", "seller_node")
_DESCRIPTION = (
    "A node is a level of saving above the household's own borrowing limit. Arrays by income state "
    "describe the opening of the market, after the quarter's income and change of taste."
)


def solution_arrays(equilibrium: Equilibrium) -> SolutionArrays:
    economy = equilibrium.economy
    quarter = equilibrium.quarter
    one_side = (economy.incomes.size, economy.points)
    by_pair = (*one_side, *one_side)

    agreement = quarter.market.trades
    traders = np.arange(len(agreement))
    prices = np.where(agreement > 0, quarter.prices(traders[:, None], traders), np.nan)

    coordinates = {
        "type": Variable(("type",), _TYPES, "Tenure and taste", PLAIN),
        "income": Variable(("income_state",), economy.incomes, "Income", FLOW),
        "saving": Variable(("node",), economy.grid, "Saving above the borrowing limit", STOCK),
    }
    variables = {
        "mass": Variable(_OPENING, quarter.opening, "Households as the market opens", HOUSEHOLDS),
        "wealth": Variable(_OPENING, economy.wealth, "Financial wealth, with income", STOCK),
        "trade_probability": Variable(
            _OPENING, quarter.trading, "Chance of buying or selling", percent("a quarter")
        ),
        "consumption": Variable(
            _OPENING, equilibrium.expected_consumption(), "Expected consumption", FLOW
        ),
        "consumption_without_trade": Variable(
            _OPENING, economy.cash - quarter.saving, "Consumption if there is no trade", FLOW
        ),
        "saving_without_trade": Variable(
            _OPENING, quarter.saving, "Saving above the limit if there is no trade", STOCK
        ),
        "bid": Variable(
            _PAIRS[:2], quarter.buyers.reservation.reshape(one_side), "Most a buyer pays", STOCK
        ),
        "ask": Variable(
            _PAIRS[2:], quarter.sellers.reservation.reshape(one_side), "Least a seller takes", STOCK
        ),
        "agreement": Variable(
            _PAIRS, agreement.reshape(by_pair), "Meetings that end in a sale", percent("of matches")
        ),
        "price": Variable(_PAIRS, prices.reshape(by_pair), "Agreed price, without tax", STOCK),
        "closing_mass": Variable(
            _CLOSING, equilibrium.masses, "Households as the quarter ends", HOUSEHOLDS
        ),
        "value": Variable(
            _CLOSING, equilibrium.values, "Expected value of the next quarter", Unit("utility")
        ),
    }
    return SolutionArrays(coordinates, variables, _DESCRIPTION)
