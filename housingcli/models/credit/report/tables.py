"""The credit model's results as quantities and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from housingcli.models.credit.solver.chain import node_variables
from housingcli.models.credit.solver.equilibrium import Solution
from housingcli.models.credit.solver.paths import Paths, Rest
from housingcli.models.credit.solver.regime import Regime
from housingcli.models.credit.solver.simulation import Simulation
from housingcli.models.credit.spec import Policy
from housingcli.numerics import Array
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

GAIN = percent("of consumption", 3)
ELASTICITY = Unit(decimals=4)
_GOODS, _FLOW = Unit("goods", decimals=4), Unit("goods a quarter", decimals=4)
_RATE, _SD = percent("a quarter", 3), percent("", 2)

VARIABLES = {
    "productivity": ("Productivity", Unit(decimals=4)),
    "house_price": ("House price", _GOODS),
    "gdp": ("GDP", _FLOW),
    "borrower_consumption": ("Borrowers' consumption", _FLOW),
    "saver_consumption": ("Savers' consumption", _FLOW),
    "housing": ("Borrowers' housing", Unit("houses", decimals=4)),
    "debt": ("Borrowers' debt", _GOODS),
    "capital": ("Savers' capital", _GOODS),
    "interest_rate": ("Interest rate", _RATE),
    "multiplier": ("Multiplier on the constraint", _RATE),
    "leverage": ("Loan to value", percent("of housing", 2)),
    "housing_tax": ("Tax on housing", _RATE),
    "debt_tax": ("Tax on debt", _RATE),
}
_AT_REST = [name for name in VARIABLES if name not in ("productivity", "housing_tax", "debt_tax")]
_VOLATILITIES = {
    "gdp_sd": "GDP",
    "consumption_sd": "all consumption",
    "house_price_sd": "the house price",
    "borrower_consumption_sd": "borrowers' consumption",
    "saver_consumption_sd": "savers' consumption",
    "debt_sd": "debt",
}
_YEARS = Unit("years of GDP", decimals=3)
MOMENTS = {
    **{key: (f"Volatility of {name}", _SD) for key, name in _VOLATILITIES.items()},
    "wealth_to_gdp": ("Steady-state wealth", _YEARS),
    "debt_to_gdp": ("Steady-state debt", _YEARS),
}
EQUATIONS = {
    "saver_bonds": "Savers: bonds",
    "saver_capital": "Savers: capital",
    "saver_housing": "Savers: housing",
    "borrower_debt": "Borrowers: debt",
    "borrower_housing": "Borrowers: housing",
}
WHEN = {"symmetric": "", "booms_only": " in booms only", "slumps_only": " in slumps only"}
REST_NOTE = (
    "At rest means in the risky steady state, where shocks are expected but none comes. Amounts "
    "are per head of each group. Volatilities are long-run standard deviations of logs, "
    "unfiltered unless marked; that of debt is relative to its steady state."
)


def describe_policy(policy: Policy) -> str:
    elasticities = {"housing": policy.housing_tax_elasticity, "debt": policy.debt_tax_elasticity}
    taxes = [f"a {base} tax of elasticity {x:g}" for base, x in elasticities.items() if x]
    return " and ".join(taxes) + WHEN[policy.rule] if taxes else "no tax"


def _steady_values(solution: Solution) -> dict[str, float]:
    return asdict(solution.steady) | {"leverage": solution.economy.m}


def equilibrium_quantities(regime: Regime, show_rest: bool) -> list[Quantity]:
    solution, rest, simulation = regime.solution, regime.rest, regime.simulation
    errors, steady = simulation.worst_errors, _steady_values(solution)
    states = ("risky", "at rest", rest.values, show_rest), ("steady", "without risk", steady, False)
    return [
        Quantity(
            "binding_share", "Constraint binds", percent("of quarters"), simulation.binding_share
        ),
        *(Quantity(key, *MOMENTS[key], value) for key, value in regime.moments.items()),
        *(
            Quantity(f"{prefix}_{name}", f"{label} {where}", unit, values[name], shown)
            for prefix, where, values, shown in states
            for name in _AT_REST
            for label, unit in [VARIABLES[name]]
        ),
        Quantity(
            "filtered_gdp_sd", "Volatility of GDP, HP-filtered", _SD, simulation.filtered_gdp_sd
        ),
        Quantity(
            "price_consumption_covariance",
            "Covariance of the house price and borrowers' consumption",
            Unit("in logs"),
            regime.price_consumption_covariance,
        ),
        Quantity("mean_euler_error", "Mean Euler error", PLAIN, errors.mean(), False),
        Quantity("max_euler_error", "Largest Euler error", PLAIN, errors.max(), False),
    ]


def steady_table(solution: Solution, rest: Rest) -> Table:
    steady = _steady_values(solution)
    columns = [
        Column("key", "Key", PLAIN, _AT_REST, shown=False),
        Column("quantity", "Quantity", PLAIN, [VARIABLES[name][0] for name in _AT_REST]),
        Column("deterministic", "Without risk", None, [steady[name] for name in _AT_REST]),
        Column("risky", "At rest, with risk", None, [rest.values[name] for name in _AT_REST]),
    ]
    units = [VARIABLES[name][1] for name in _AT_REST]
    return Table("steady_states", "Steady states", columns, row_units=units)


def euler_table(simulation: Simulation) -> Table:
    errors, unit = simulation.euler_errors, Unit("per million", decimals=1)
    columns = [
        Column("equation", "Equation", PLAIN, [EQUATIONS[name] for name in errors]),
        Column("mean_per_million", "Mean", unit, [1e6 * x.mean() for x in errors.values()]),
        Column("max_per_million", "Largest", unit, [1e6 * x.max() for x in errors.values()]),
    ]
    note = "Of consumption, at simulated states, by a quadrature that the solver did not use."
    return Table("euler_errors", "Euler errors", columns, note=note)


def series_table(
    name: str, title: str, keys: Sequence[Column], series: Mapping[str, Array]
) -> Table:
    """Every variable that `series` has, in levels, for files only."""
    columns = [
        Column(key, label, unit, series[key].ravel())
        for key, (label, unit) in VARIABLES.items()
        if key in series
    ]
    return Table(name, title, [*keys, *columns], shown=False)


def response_table(paths: Paths, name: str = "responses") -> Table:
    quarters = paths["gdp"].shape[1]
    keys = [
        Column("shock", "Shock", PLAIN, np.repeat(["positive", "negative"], quarters)),
        Column("quarter", "Quarter", PLAIN, np.tile(np.arange(quarters), 2)),
    ]
    return series_table(name, "Responses to a shock", keys, paths.series)


def impact_table(paths: Paths, rest: Rest, size: float) -> Table:
    names = "house_price", "borrower_consumption", "saver_consumption", "housing", "debt"
    changes = np.array([paths[name][:, 0] / rest.values[name] - 1 for name in names])
    columns = [
        Column("key", "Key", PLAIN, names, shown=False),
        Column("quantity", "Quantity", PLAIN, [VARIABLES[name][0] for name in names]),
        Column("positive", "Positive", _SD, changes[:, 0], signed=True),
        Column("negative", "Negative", _SD, changes[:, 1], signed=True),
    ]
    return Table("impact", f"First quarter of a shock of {size:g} standard deviations", columns)


def policy_table(paths: Paths, name: str = "policy_functions") -> Table:
    return series_table(name, "Choices and prices by productivity", [], paths.series)


def node_table(solution: Solution) -> Table:
    _, resources, wealth = solution.grid.nodes().T
    keys = [
        Column("resources", "Output plus capital", _GOODS, resources),
        Column("net_worth", "Borrowers' net worth", VARIABLES["housing"][1], wealth),
    ]
    return series_table("nodes", "The solution at every node", keys, node_variables(solution))
