"""Technology, budgets and first-order conditions, under the paper's equation numbers.

Each condition is solved for the variable that it determines. `solver/simulation.py` measures them
again as printed, by another quadrature. Outputs y and ys are at a productivity of 1.
"""

import math
from typing import NamedTuple

from housingcli.runtime.jit import inlined


class Economy(NamedTuple):
    beta: float
    beta_saver: float
    n: float
    gamma: float
    gamma_saver: float
    alpha: float
    delta: float
    m: float
    rho: float
    sigma: float
    housing_elasticity: float
    debt_elasticity: float
    in_booms: float
    in_slumps: float
    """This and the field above are 1 where the rule applies, and otherwise 0."""


class Expected(NamedTuple):
    """What next quarter's payoffs are worth to one group."""

    goods: float
    """The expected marginal utility of goods, E[1/c]."""
    house: float
    """The expected house price in units of utility, E[q/c]."""
    output: float
    """The expected productivity in units of utility, E[A/c]."""


@inlined
def saver_housing(e: Economy, h: float) -> float:
    """The fixed stock that borrowers leave, for each saver."""
    return (1 - e.n * h) / (1 - e.n)


@inlined
def unit_outputs(e: Economy, h: float, k: float) -> tuple[float, float]:
    """A borrower's output (7) and a saver's (1)."""
    hs = saver_housing(e, h)
    return h**e.gamma, math.exp(e.gamma_saver * math.log(hs) + e.alpha * math.log(k))


@inlined
def total_resources(e: Economy, productivity: float, y: float, ys: float, k: float) -> float:
    """Output and undepreciated capital."""
    return productivity * (e.n * y + (1 - e.n) * ys) + (1 - e.n) * (1 - e.delta) * k


@inlined
def tax_rates(e: Economy, productivity: float) -> tuple[float, float]:
    """The rates on housing and on debt: (16), or (26) and (27) for a one-sided rule."""
    leaning = (productivity - 1) * (e.in_booms if productivity > 1 else e.in_slumps)
    return e.housing_elasticity * leaning, e.debt_elasticity * leaning


@inlined
def saver_consumption(e: Economy, saver: Expected, ys: float, k: float) -> float:
    """(5), the condition for capital."""
    payoff = saver.output * e.alpha * ys / k + saver.goods * (1 - e.delta)
    return 1 / (e.beta_saver * payoff)


@inlined
def gross_interest(e: Economy, saver: Expected, cs: float) -> float:
    """(4), the condition for bonds."""
    return 1 / (e.beta_saver * cs * saver.goods)


@inlined
def saver_house_price(e: Economy, saver: Expected, cs: float, ys: float, h: float) -> float:
    """(6), the condition for housing."""
    rent = saver.output * e.gamma_saver * ys / saver_housing(e, h)
    return e.beta_saver * cs * (rent + saver.house)


@inlined
def cost_of_debt(e: Economy, borrower: Expected, interest: float, debt_tax: float) -> float:
    """The first term of (11): what a unit borrowed costs in utility next quarter."""
    return e.beta * interest * (1 + debt_tax) * borrower.goods


@inlined
def return_on_housing(e: Economy, borrower: Expected, q: float, y: float, h: float) -> float:
    """The first term of (12), for a unit spent on housing."""
    return e.beta * (borrower.output * e.gamma * y / h + borrower.house) / q


@inlined
def borrower_consumption(
    e: Economy, on_housing: float, on_debt: float, housing_tax: float
) -> float:
    """(12), with the multiplier taken from (11)."""
    return (1 + housing_tax - e.m) / (on_housing - e.m * on_debt)


@inlined
def collateral_multiplier(c: float, on_debt: float) -> float:
    """(11), for the multiplier times c. By (13), it or `collateral_slack` is zero."""
    return 1 - on_debt * c


@inlined
def collateral_slack(e: Economy, b: float, q: float, h: float) -> float:
    """The room left under the borrowing limit (9), as a share of the housing's value."""
    return e.m - b / (q * h)


@inlined
def borrower_overspend(c: float, b: float, q: float, h: float, houses: float, cash: float) -> float:
    """Spending beyond the borrower's budget (8), measured in houses. Taxes are rebated, and so drop
    out."""
    return (c - b - cash) / q + h - houses


@inlined
def excess_demand_for_goods(e: Economy, c: float, cs: float, k: float, resources: float) -> float:
    """Demand for goods less supply. With (8), its being zero implies the savers' budget (2)."""
    return (e.n * c + (1 - e.n) * (cs + k)) / resources - 1
