"""The specification closest to Cho, Li and Uren's tables that was found: a diagnosis, not a model.

Its inputs were fitted to the paper's baseline moments at the published prices, and to no
result of the reform. The mortgage premium contradicts the paper.
"""

import numpy as np

from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import Budget, Start, solve_equilibrium
from housingcli.models.lifecycle.solver.groups import TENURES
from housingcli.models.lifecycle.solver.households import Households, solve_households
from housingcli.models.lifecycle.solver.setup import Prices, population
from housingcli.models.lifecycle.solver.welfare import compare_welfare
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.studies.replicate import Cells

_EARNINGS = [0.643, 0.844, 1.043, 1.213, 1.328, 1.369, 1.280, 1.072, 0.835, 0.627]
_EARNINGS += [0.471, 0.367, 0.307, 0.287]
"""In the middle income state, and the paper's unit of money."""
_INPUTS = {
    "price_shock_reading": "downsize",
    "last_age_borrows": False,
    "mortgage_premium": 0.049,
    "house_sizes": (0.8 + 3.51 * np.linspace(0, 1, 9) ** 2.664).tolist(),
    "rental_sizes": [0.127, 0.351, 0.576],
    "income_profile": _EARNINGS,
    "housing_stock": None,
}
_SAVINGS_CAP = 2.87
_MONEY = ("house_price", "rent", "transfer", "mortgage_size")


def _in_mean_earnings(australia: LifecycleSpec) -> tuple[LifecycleSpec, float]:
    """The spec, and its unit in the paper's money: these earnings do not average 1."""
    spec = australia.changed(parameters=_INPUTS)
    given, tax = spec.parameters, spec.policy.income_tax
    assert given.consumption_share is not None and given.landlord_cost is not None
    unit = _EARNINGS[0] / float(population(spec)[0][0, given.income_states // 2])
    curvature = given.consumption_share * (1 - given.risk_aversion)
    parameters = {
        "reference_price": given.reference_price / unit,
        "landlord_cost": given.landlord_cost / unit,
        "taste_shock": given.taste_shock / unit**curvature,
    }
    brackets = {"thresholds": [amount / unit for amount in tax.thresholds], "rates": tax.rates}
    solver = {"max_savings": _SAVINGS_CAP / unit}
    return spec.changed(parameters=parameters, policy={"income_tax": brackets}, solver=solver), unit


def _with_gearing(old: Households, allowed: bool) -> Households:
    """Both markets clear, on the supply curve through what `old` buys; its surplus is kept."""
    spec = old.spec.changed(
        parameters={"housing_stock": old.stock}, policy={"negative_gearing": allowed}
    )
    budget = Budget(surplus=old.revenue - old.prices.transfer)
    return solve_equilibrium(spec, Start(old.prices), budget).households


def _cells(old: Households, unit: float) -> Cells:
    new, cells = _with_gearing(old, False), Cells()
    for name, side in (("baseline", old), ("reform", new)):
        values = aggregates(side) | {"housing_stock": side.stock / old.stock}
        cells |= {f"{k}, {name}": x * (unit if k in _MONEY else 1) for k, x in values.items()}
    gains = compare_welfare(old, new)
    for tenure, name in enumerate(TENURES):
        cells[f"median_gain, {name}"] = gains.of(tenure=tenure).period.median
    return cells | {"winners_share": gains.of().winners}


def closest_columns(australia: LifecycleSpec, published: Prices) -> tuple[Cells, Cells]:
    """With the published prices as the baseline, and with a baseline that clears."""
    spec, unit = _in_mean_earnings(australia)
    prices = Prices(published.price / unit, published.rent / unit, published.transfer / unit, 0.0)
    uncleared = solve_households(spec, prices)
    cleared = solve_equilibrium(spec, Start(prices)).households
    kept = unit * _with_gearing(uncleared, True).prices.price
    return _cells(uncleared, unit) | {"house_price, gearing kept": kept}, _cells(cleared, unit)
