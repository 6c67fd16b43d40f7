"""The equilibrium's arrays, for `Result.solution`."""

import numpy as np
from scipy.special import ndtr, ndtri

from housingcli.models.assignment.report.tables import HOUSEHOLDS, Units, no_trade_incomes
from housingcli.models.assignment.solver.economy import Economy
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.households import choices_by_income, utilities
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.numerics import Array
from housingcli.results.solution import SolutionArrays, Variable
from housingcli.results.units import PLAIN, Unit, percent

_INCOME_CELLS = 1000
_BY_TYPE = ("house_type",)
_BY_HOUSEHOLD = ("house_type", "income_rank")
_UTILITY = Unit("utility")
_DESCRIPTION = (
    "A household is known by the type of house that it first owns, and by its rank in income among "
    "those owners after the shock. Income is continuous in the model. Here it has "
    f"{_INCOME_CELLS:,} equal cells, each at its mean income, so sums over `mass` are close to the "
    "results but not exact. The arrays by house type alone are exact."
)


def _cell_incomes(economy: Economy, edges: Array) -> Array:
    """The mean income of each type's owners between each two neighbouring ranks."""
    share_of_income = np.diff(ndtr(ndtri(edges) - economy.shock_sd))
    return np.outer(economy.incomes, share_of_income / np.diff(edges))


def solution_arrays(spec: AssignmentSpec, equilibrium: Equilibrium) -> SolutionArrays:
    economy = equilibrium.economy
    units = Units.of(spec)
    edges = np.linspace(0, 1, _INCOME_CELLS + 1)
    incomes = _cell_incomes(economy, edges)

    chosen = np.empty(incomes.shape, np.int64)
    consumption = np.empty(incomes.shape)
    for owned, row in enumerate(incomes):
        chosen[owned], left_over = choices_by_income(owned, row, equilibrium.market.choices)
        consumption[owned] = row + left_over
    value = utilities(economy.quality[chosen], consumption, economy.rho)
    mass = np.full(incomes.shape, 1 / incomes.size)
    stays_from, stays_up_to = no_trade_incomes(equilibrium)

    ranks = (edges[:-1] + edges[1:]) / 2
    coordinates = {
        "house_type": Variable(_BY_TYPE, np.arange(economy.size) + 1, "Type, worst first", PLAIN),
        "income_rank": Variable(("income_rank",), ranks, "Rank in income", percent()),
    }
    variables = {
        "mass": Variable(_BY_HOUSEHOLD, mass, "Households", HOUSEHOLDS),
        "income": Variable(_BY_HOUSEHOLD, economy.mean_income * incomes, "Income", units.income),
        "chosen_type": Variable(_BY_HOUSEHOLD, chosen + 1, "Type of house chosen", PLAIN),
        "consumption": Variable(
            _BY_HOUSEHOLD, economy.mean_income * consumption, "Other consumption", units.income
        ),
        "value": Variable(_BY_HOUSEHOLD, value, "Utility", _UTILITY),
        "price": Variable(_BY_TYPE, equilibrium.prices, "Price", units.price),
        "quality": Variable(_BY_TYPE, economy.quality, "Quality", _UTILITY),
        "tax_on_sale": Variable(
            _BY_TYPE, equilibrium.market.pricing.tax, "Transaction tax on a sale", units.price
        ),
        "trade_share": Variable(_BY_TYPE, equilibrium.sellers, "Owners who move", units.trade),
        "no_trade_low": Variable(_BY_TYPE, stays_from, "Stays from income", units.income),
        "no_trade_high": Variable(_BY_TYPE, stays_up_to, "Stays up to income", units.income),
    }
    return SolutionArrays(coordinates, variables, _DESCRIPTION)
