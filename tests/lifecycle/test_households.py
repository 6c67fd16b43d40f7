"""The household's problem at given prices, against other solvers and against identities."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse

from benchmarks import lifecycle_baselines as slow
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.numerics.tauchen_hussey import tauchen_hussey
from tests.lifecycle.economies import PRICES, australia, results, small

NO_TASTES = {"taste_shock": 1e-7}
READINGS = ["option", "blind", "all"]
POLICIES = [
    {},
    {"negative_gearing": False},
    {"loss_cap": 0.02},
    {"deductions": "interest"},
    {"deductions": "interest_for_losses"},
    {"deductible_debt": "let_first"},
]


def states_of(problem):
    house, node = np.nonzero(
        np.arange(problem.grid.nodes.shape[1]) >= problem.grid.first_node[0, :, None]
    )
    return house, node, problem.plans.sizes[house], problem.grid.nodes[house, node]


def test_income_chain_has_the_stated_nodes_and_is_stationary():
    chain = tauchen_hussey(5, 0.65, 0.44)
    assert chain.states[2:] == pytest.approx([0, 0.6601, 1.3911], abs=1e-4)
    assert chain.transition[2, :3] == pytest.approx([0.0050, 0.1999, 0.5902], abs=1e-4)
    assert chain.stationary @ chain.transition == pytest.approx(chain.stationary, abs=1e-14)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("reading", READINGS)
def test_the_oldest_consume_all_they_can_borrow(reading, policy):
    spec = small({**NO_TASTES, "price_shock_reading": reading}, policy, {"cash_nodes": 3000})
    prices = replace(PRICES, rent=0.2, land_tax=0.002)
    found = solve_households(spec, prices)
    house, node, held, savings = states_of(found.problem)
    _, size, _ = slow.plans(spec)
    cash = [
        slow.spendable(spec, prices, found.problem.population.earnings[-1, 2], held, savings, shock)
        for shock in spec.parameters.price_shocks
    ]
    flows = slow.utility(spec, np.array(cash) + 0.8 * prices.price * size, np.arange(size.size))
    chances, moves = np.array(spec.parameters.price_shock_probabilities), size != held[:, None]
    expected = chances @ flows.max(axis=2)
    if reading == "blind":
        selling = chances @ np.where(moves, flows, -np.inf).max(axis=2)
        expected = np.maximum(selling, np.where(moves, -np.inf, flows[0]).max(axis=1))
    solvent = expected > -10
    assert found.values[-1, 2, house, node][solvent] == pytest.approx(expected[solvent], rel=1e-5)


@pytest.mark.parametrize(("reading", "policy"), [("option", POLICIES[0]), ("all", POLICIES[1])])
def test_values_agree_with_quantecon(reading, policy):
    """The same nodes, with savings between two of them as a lottery, in 40 steps."""
    grid = {"debt_nodes": 3, "savings_nodes": 5, "max_savings": 2, "cash_nodes": 4000}
    economy = {"house_sizes": [0.8, 1.6], "rental_sizes": [0.3], "income_states": 2}
    spec = small({**NO_TASTES, **economy, "price_shock_reading": reading}, policy, grid)
    found, given = solve_households(spec, PRICES), spec.parameters
    problem = found.problem
    house, node, held, savings = states_of(problem)
    rows = [
        (plan, state, step)
        for plan, owned in enumerate(slow.plans(spec)[0])
        for state in np.flatnonzero(house == owned)[:-1]
        for step in np.linspace(0, 1, 41)
    ]
    plan, lower, upper = (np.array(column) for column in zip(*rows, strict=True))
    identity = np.eye(house.size)
    lottery = (1 - upper[:, None]) * identity[lower] + upper[:, None] * identity[lower + 1]
    # States are (income, price shock, house and savings).
    exogenous = np.kron(problem.population.transition, np.tile(problem.shock.chances, (3, 1)))
    moves = sparse.kron(exogenous, sparse.csr_matrix(np.tile(lottery, (house.size, 1))), "csr")
    indices = np.divmod(np.arange(moves.shape[0]), plan.size)
    later = np.zeros(moves.shape[1])
    for age in reversed(range(len(given.survival))):
        cash = [
            slow.spendable(spec, PRICES, earnings, held, savings, shock)
            for earnings in problem.population.earnings[age]
            for shock in given.price_shocks
        ]
        rewards = slow.utility(spec, np.array(cash)[..., plan] - lottery @ savings, plan)
        discount = given.discount_factor * given.survival[age]
        program = DiscreteDP(rewards.ravel(), moves, discount, *indices)
        later = backward_induction(program, 1, later)[0][0]
        expected = problem.shock.chances @ later.reshape(2, 3, -1)
        solvent = expected > -20
        assert solvent.mean() > 0.8
        solvent &= (house == 0) | (age > 0)  # nobody enters with a house
        # QuantEcon's steps in savings, of up to 0.02, lose it about this much.
        assert found.values[age][:, house, node][solvent] == pytest.approx(
            expected[solvent], rel=2e-4
        )


def test_plain_grid_search_and_simulation_give_the_same_economy():
    spec = small(NO_TASTES, solver={"debt_nodes": 60, "savings_nodes": 100, "cash_nodes": 600})
    prices = replace(PRICES, rent=0.22)
    found = solve_households(spec, prices)
    problem = slow.GridProblem.of(spec, prices, between=40, positive=100)
    values, policy = slow.grid_search(problem)
    entrants = found.values[0, :, 0, spec.solver.debt_nodes]
    assert entrants == pytest.approx(values[0, :, 0], rel=2e-4)
    shares = slow.simulate(problem, policy, 200_000)
    assert shares.min() > 0.02
    assert found.by_tenure.sum(axis=(0, 1)) == pytest.approx(shares, abs=0.004)


def test_the_benchmarks_two_baselines_solve_the_same_problem():
    problem = slow.GridProblem.of(small(), PRICES, between=3, positive=10)
    assert slow.quantecon_search(problem)[0] == pytest.approx(slow.grid_search(problem)[0])


@settings(max_examples=40)
@given(
    st.sampled_from(READINGS),
    st.sampled_from(POLICIES),
    st.booleans(),
    st.sampled_from([0, 0.2, 1]),
    st.floats(1.1, 5),
    st.tuples(st.floats(0.5, 3), st.floats(0.02, 0.6), st.floats(-0.1, 1), st.floats(0, 0.05)),
)
def test_goods_and_people_add_up_at_any_prices(reading, policy, rebate, equity, aversion, prices):
    parameters = {"price_shock_reading": reading, "downpayment": equity, "risk_aversion": aversion}
    spec = small(parameters, {**policy, "rebate_transaction_tax": rebate})
    found = solve_households(spec, type(PRICES)(*prices))
    assert abs(found.resource_gap()) < 1e-10
    assert found.holdings.sum() == pytest.approx(1, abs=1e-10)


def test_australia_keeps_off_the_edges_and_values_rise_with_savings():
    found = solve_households(australia(), PRICES)
    assert found.total(distribution.RUINED) < 1e-8
    assert found.holdings[:, :, -1].sum() < 1e-8
    assert (np.diff(found.values) >= -1e-12 * np.abs(found.values[..., 1:])).all()


def test_each_limit_on_losses_leaves_nobody_better_off_at_the_same_prices():
    free, capped, none = (
        solve_households(small({}, POLICIES[k]), PRICES).values for k in (0, 2, 1)
    )
    assert (none <= capped + 1e-12 * np.abs(capped)).all()
    assert (capped <= free + 1e-12 * np.abs(free)).all()
    assert (none < free - 1e-4).any()


def test_negative_gearing_is_nothing_without_landlords():
    old, new = (solve_households(small({"landlord_cost": 50}, POLICIES[k]), PRICES) for k in (0, 1))
    assert results(old)["landlord_rate"] == 0
    assert np.array_equal(old.values, new.values)


def test_the_unit_of_housing_does_not_matter():
    spec = small()
    given = spec.parameters
    doubled = {key: [2 * h for h in dict(given)[key]] for key in ("house_sizes", "rental_sizes")}
    tastes = given.taste_shock * 2 ** ((1 - given.consumption_share) * (1 - given.risk_aversion))
    halved = replace(PRICES, price=PRICES.price / 2, rent=PRICES.rent / 2)
    other = solve_households(small({**doubled, "taste_shock": tastes}), halved)
    assert other.by_tenure == pytest.approx(solve_households(spec, PRICES).by_tenure, abs=1e-9)


def test_threads_change_no_result(allow):
    one = solve_households(small(), PRICES)
    allow(2)
    several = solve_households(small(), PRICES)
    assert np.array_equal(one.values, several.values)
    assert results(one) == results(several)
