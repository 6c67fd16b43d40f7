"""`holding_years` and `settling_cost`, against closed forms and the slow solver.

`test_policies.py` also holds both against the Bellman equation.
"""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import lifecycle_baselines as slow
from housingcli import api
from housingcli.models.lifecycle.equations import deferral_factor
from housingcli.models.lifecycle.solver import setup
from housingcli.models.lifecycle.solver.distribution import FIRST_BUYERS, RENTER
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.households import solve_households
from tests.lifecycle.bellman import value_of_deferral
from tests.lifecycle.economies import PRICES, australia_policy, results, small, small_policy

NO_SHOCKS = {"price_shocks": [1], "price_shock_probabilities": [1], "taste_shock": 1e-7}


@pytest.mark.parametrize(("years", "factor"), [(0, 1), (10, 0.814), (20, 0.671)])
def test_deferral_equates_the_present_values_of_the_two_taxes(years, factor):
    given = australia_policy().changed(parameters={"holding_years": years}).parameters
    assert setup.deferral_factor(given) == pytest.approx(value_of_deferral(given), rel=1e-12)
    assert setup.deferral_factor(given) == pytest.approx(factor, abs=5e-4)


def test_deferral_has_the_right_limits():
    assert deferral_factor(0.03, 0.0, 10) == pytest.approx(1)
    assert deferral_factor(0.04, 0.04, 10) == pytest.approx((1 - np.exp(-0.4)) / 0.4)
    assert deferral_factor(0.0, 0.04, 10) == pytest.approx(0.4 / np.expm1(0.4))


def test_deferral_is_a_smaller_taxed_share_applied_once():
    deferred = small_policy({"holding_years": 10})
    share = 0.5 * value_of_deferral(deferred.parameters)
    one, other, plain = (
        solve_households(spec, PRICES)
        for spec in (deferred, small_policy(policy={"taxable_gain_share": share}), small_policy())
    )
    assert one.values == pytest.approx(other.values, rel=1e-9)
    assert results(one)["landlord_rate"] > results(plain)["landlord_rate"] > 0


def test_a_vanishing_cost_of_settling_is_none():
    none, zero, tiny = (
        solve_households(small_policy({"settling_cost": cost}), PRICES) for cost in (None, 0, 1e-12)
    )
    assert np.array_equal(none.values, zero.values)
    assert tiny.values == pytest.approx(none.values, rel=1e-9)
    assert tiny.by_tenure == pytest.approx(none.by_tenure, abs=1e-6)


def test_the_oldest_renters_buy_with_the_chance_that_the_closed_form_gives():
    """They have one period left, so each plan's value is the utility of spending all they can."""
    cost = 0.05
    spec = small({**NO_SHOCKS, "settling_cost": cost}, solver={"cash_nodes": 3000})
    prices = replace(PRICES, rent=0.3)
    found, zero = solve_households(spec, prices), spec.solver.debt_nodes
    (house, size, _), savings = slow.plans(spec), found.problem.grid.nodes[0, zero:]
    earnings = found.problem.population.earnings[-1, 2]
    cash = slow.spendable(spec, prices, earnings, np.zeros(savings.size), savings, 1.0)
    flows = slow.utility(spec, cash + 0.8 * prices.price * size, np.arange(size.size))
    renting, buying = flows[:, house == 0].max(axis=1), flows[:, house > 0].max(axis=1)
    advantage, mean = np.maximum(buying - renting, 0), cost * np.abs(renting)
    chance = 1 - np.exp(-advantage / mean)
    assert 0.1 < chance.max() < 0.9
    values = renting + advantage - mean * chance
    assert found.values[-1, 2, 0, zero:] == pytest.approx(values, rel=1e-5)
    buyers = found.people.totals[-1, 2, FIRST_BUYERS]
    assert buyers == pytest.approx(found.people.mass[-1, 2, 0, zero:] @ chance, rel=1e-3)
    assert buyers > 1e-4


def test_grid_search_and_simulation_give_the_same_economy():
    grid = {"debt_nodes": 60, "savings_nodes": 100, "cash_nodes": 600}
    spec, prices = (
        small({**NO_SHOCKS, "settling_cost": 0.05}, solver=grid),
        replace(PRICES, rent=0.3),
    )
    found = solve_households(spec, prices)
    problem = slow.GridProblem.of(spec, prices, between=40, positive=100)
    values, policy, limits = slow.search_with_settling(problem)
    assert found.values[0, :, 0, 60] == pytest.approx(values[0, :, 0], rel=2e-4)
    shares = slow.simulate(problem, policy, 200_000, limits)
    assert found.by_tenure.sum(axis=(0, 1)) == pytest.approx(shares, abs=0.004)
    free = solve_households(spec.changed(parameters={"settling_cost": 0}), prices)
    assert shares[RENTER] > free.by_tenure[..., RENTER].sum() + 0.1


def test_calibration_recovers_the_cost_of_settling_and_growth_from_their_targets():
    truth, smooth = {"settling_cost": 0.08, "growth": 0.018}, {"taste_shock": 0.01}
    moments = results(solve_equilibrium(small_policy(truth | smooth)).households)
    targets = {key: moments[key] for key in ("top_ownership_rate", "yearly_rental_yield")}
    spec = small_policy(smooth).changed(calibration={"free": list(truth), "targets": targets})
    fitted = api.calibrate(spec)
    assert {key: fitted.results[key] for key in truth} == pytest.approx(truth, rel=1e-2)
    top = api.solve(fitted.calibrated).tables["by_income"]["ownership_rate"][-1]
    assert top == pytest.approx(targets["top_ownership_rate"], rel=1e-3)
