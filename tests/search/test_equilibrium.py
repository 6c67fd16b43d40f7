"""The solver against brute force, an independent solver, closed forms and identities."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.search_nested import solve_nested
from housingcli.errors import SolverError
from housingcli.models.search import equations
from housingcli.models.search.report.diagnostics import of_checks
from housingcli.models.search.solver.economy import BUYER, HAPPY_OWNER, HAPPY_RENTER, SELLER
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.iteration import iterate
from housingcli.models.search.solver.refinement import Nearby, solve_spec
from housingcli.models.search.solver.saving import best_saving
from housingcli.models.search.solver.sides import CASH, OUTSIDE, VALUE, WORTH
from tests.search.finland import THREE_INCOMES, benchmark, finland, solved


@given(st.integers(0, 10**6), st.sampled_from([0.5, 1.0, 2.0, 3.7]))
def test_saving_is_optimal_even_if_the_continuation_value_is_jagged(seed, sigma):
    rng, grid = np.random.default_rng(seed), 4 * np.linspace(0, 1, 12) ** 2
    later = np.cumsum(rng.uniform(-0.2, 1, grid.size))
    cash = np.sort(rng.uniform(0.05, 8, 20))

    def worth(saving):
        c = np.maximum(cash[:, None] - saving, 1e-300 ** (1 / 4))
        utility = np.log(c) if sigma == 1 else (c ** (1 - sigma) - 1) / (1 - sigma)
        return np.where(saving < cash[:, None], utility + np.interp(saving, grid, later), -np.inf)

    value, saving = best_saving(grid, later, sigma, cash)
    assert value == pytest.approx(worth(saving[:, None])[:, 0], abs=1e-9)
    assert (value >= worth(np.linspace(0, 4, 4001)).max(axis=1) - 1e-9).all()


@pytest.mark.parametrize(
    ("statistic", "value", "tolerance"),
    [
        ("mean_price", 14.637, 0.02),
        ("renter_wealth", 2.745, 0.02),
        ("owner_wealth", -11.720, 0.02),
        ("time_on_market", 0.608, 0.012),
        ("match_success", 0.765, 0.007),
        ("price_cv", 0.00212, 0.00006),
        ("unhappy_renters", 0.00767, 0.00015),
        ("revenue", 0.002838, 0.00001),
    ],
)
def test_the_benchmark_matches_a_separate_recomputation(statistic, value, tolerance):
    """The tolerances cover grids of 100 to 600 points."""
    assert getattr(benchmark(), statistic) == pytest.approx(value, abs=tolerance)


def test_the_tail_of_prices():
    assert benchmark().price_quantiles(0.0001, 0.004) == pytest.approx([14.17, 14.477], abs=0.03)


@pytest.mark.parametrize("tax", [0, 0.016, 0.03, 0.05])
def test_every_pair_that_trades_settles_where_the_two_surpluses_balance(tax):
    quarter = solve_spec(benchmark().spec.with_tax(tax)).equilibrium.quarter
    buyers, sellers = np.nonzero(quarter.market.trades > 0.5)
    prices, surpluses = quarter.prices(buyers, sellers), []
    for side, who in ((quarter.buyers, buyers), (quarter.sellers, sellers)):
        cash, table = side.cash_after(who, prices), side.table
        value, worth = (np.interp(cash, table[:, CASH], table[:, k]) for k in (VALUE, WORTH))
        surplus = (value - side.traders[OUTSIDE, who]) * worth / abs(side.cash_per_price)
        surpluses.append(np.where(cash > table[0, CASH], surplus, np.nan))
    assert np.nanmax(np.abs(surpluses[0] - surpluses[1])) < 1e-5


def test_prices_maximise_the_nash_product():
    found, ranks = benchmark(), np.array([0.001, 0.3, 0.6, 0.99])
    economy = found.economy
    later, cash = economy.beta * found.values, economy.cash.reshape(4, -1)

    def value(kind, amounts):
        return best_saving(economy.grid, later[kind], economy.sigma, np.atleast_1d(amounts))[0]

    prices, traded = np.linspace(13.95, 14.72, 7701), 0
    for i, j in zip(*found.traders_at(np.repeat(ranks, 4), np.tile(ranks, 4)), strict=True):
        left = np.maximum(cash[BUYER, i] + economy.released - 1.016 * prices[::-1], 1e-9)
        ours = value(HAPPY_OWNER, left)[::-1] - value(BUYER, cash[BUYER, i]) + 0.17
        theirs = value(HAPPY_RENTER, np.maximum(cash[SELLER, j] - economy.released + prices, 1e-9))
        product = np.maximum(ours, 0) * np.maximum(theirs - value(SELLER, cash[SELLER, j]), 0)
        expected = prices[product.argmax()] if product.any() else np.nan
        # The solver reads values off a table whose rows are about 0.005 apart.
        assert found.agreed_prices(i, j) == pytest.approx(expected, abs=5e-4, nan_ok=True)
        traded += product.any()
    assert 8 <= traded < 16


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"risk_aversion": 1, "owner_share": 0.55},
        {"switch_to_owning": 0.027, "policy": {"owner_tax": 0.005}, **THREE_INCOMES},
    ],
    ids=["benchmark", "log utility, spare sellers", "three incomes, spare buyers"],
)
def test_the_papers_nested_iteration_finds_the_same_equilibrium(changes):
    spec = finland(40, **changes)
    found = solved(spec).equilibrium
    slow = solve_nested(spec.changed(solver={"grid_top": found.economy.top}), tolerance=3e-4)
    # The two interpolate differently, which on 40 points is worth about this much.
    assert found.mean_price == pytest.approx(slow.mean_price, abs=0.005)
    assert found.match_success == pytest.approx(slow.match_success, abs=0.003)
    assert found.renter_wealth == pytest.approx(slow.renter_wealth, abs=0.005)
    assert found.unhappy_renters == pytest.approx(slow.unhappy_renters, rel=0.01)


@pytest.mark.parametrize("limit", [13.87, 10.95])
def test_flows_and_time_on_the_market_obey_their_closed_forms(limit):
    found = solved(finland(borrowing_limit=limit)).equilibrium
    failing = 1 - 0.8 * found.match_success
    assert found.unhappy_renters == pytest.approx(0.0125 * failing / (1 - 0.95 * failing), abs=1e-7)
    assert found.sales == pytest.approx(0.0125 - 0.05 * found.unhappy_renters, abs=1e-8)
    # Exact only if all sellers sold equally fast.
    assert found.time_on_market == pytest.approx(0.975 * failing / (1 - 0.975 * failing), abs=0.002)
    identities = found.identities()
    assert identities["resources"] < 1e-7
    assert identities["utility"] < 1e-5  # the smoothing of trade, which shrinks with the grid
    assert benchmark().identities()["utility"] < 1e-6


@pytest.mark.parametrize(("owners", "short_side"), [(0.45, 1), (0.6, 0)])
def test_the_long_side_of_the_market_is_rationed(owners, short_side):
    found = solved(finland(owner_share=owners)).equilibrium
    sides = found.quarter.opening[[BUYER, SELLER]].sum(axis=(1, 2))
    assert sides[0] - sides[1] == pytest.approx(0.5 - owners)
    assert found.quarter.meeting == pytest.approx(0.8 * sides[short_side] / sides)
    assert (found.mean_price > benchmark().mean_price) == (owners < 0.5)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"risk_aversion": 1}, {"risk_aversion": 1 + 1e-9}),
        ({}, {"risk_aversion": 2 + 1e-9}),
        ({}, {"owner_share": 0.5 - 1e-9}),
        ({}, {"income_levels": [1, 0.25, 1], "income_probabilities": [0.5, 0.08, 0.42]}),
        ({"policy": {"owner_tax": 0.005}}, {"maintenance": 0.115}),
        ({"policy": {"lump_sum_tax": 0.005}}, {"maintenance": 0.115, "rent": 0.225}),
    ],
)
def test_two_statements_of_one_economy_agree(one, other):
    first, second = (solved(finland(50, **changes)).equilibrium for changes in (one, other))
    assert first.mean_price == pytest.approx(second.mean_price, abs=1e-4)
    assert first.time_on_market == pytest.approx(second.time_on_market, abs=1e-4)


def test_a_start_from_a_frozen_market_reaches_the_same_equilibrium():
    frozen = solved(finland(200, {"transaction_tax": 0.15})).equilibrium
    assert frozen.is_frozen
    assert frozen.unhappy_renters == pytest.approx(0.25, abs=1e-4)
    thawed = Nearby([frozen.solution]).solve(benchmark().spec).equilibrium
    assert thawed.mean_price == pytest.approx(benchmark().mean_price, abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_plausible_parameters_converge_from_a_cold_start(seed):
    draw = np.random.default_rng(seed).uniform
    spec = finland(
        policy={"transaction_tax": draw(0, 0.08)},
        discount_factor=draw(0.97, 0.985),
        renting_disutility=draw(0.1, 0.3),
        match_efficiency=draw(0.4, 1),
        borrowing_limit=draw(10, 15),
        risk_aversion=draw(1.5, 3),
    )
    residuals = solved(spec).checks.evidence.residuals
    assert residuals["resources"] < 1e-7
    assert residuals["utility"] < 2e-5


def test_a_low_grid_is_raised_and_not_taken_for_a_frozen_market():
    found = solved(finland().changed(solver={"grid_top": 2})).equilibrium
    assert found.economy.top > 2
    assert found.mean_price == pytest.approx(benchmark().mean_price, abs=0.005)


def test_a_result_that_depends_on_the_grid_says_so():
    warnings = " ".join(of_checks(solved(finland(renting_disutility=0.36)).checks).warnings)
    assert "depends on the grid" in warnings


TRAPPED = {
    "borrowing_limit": 8.8494,
    "discount_factor": 0.9813,
    "interest_rate": 0.0091,
    "maintenance": 0.0725,
    "match_efficiency": 0.4899,
    "owner_share": 0.6388,
    "rent": 0.1796,
    "renting_disutility": 0.3216,
    "risk_aversion": 1,
    "switch_to_owning": 0.0364,
    "switch_to_renting": 0.0259,
}


def test_a_poverty_trap_is_solved_for_and_named():
    spec = finland(**TRAPPED).changed(
        policy={"transaction_tax": 0.0315}, solver={"points": 100, "grid_top": 20}
    )
    found = solved(spec)
    residuals = found.checks.evidence.residuals
    assert residuals["fixed_point"] < 1e-7 and residuals["stationarity"] < 1e-7
    assert residuals["grid_price"] < 0.005
    assert 0.4 < found.checks.trap.share < 0.7
    assert "poverty trap" in " ".join(of_checks(found.checks).warnings)


def test_mixing_changes_a_regular_equilibrium_no_more_than_the_grid_does():
    exact = benchmark()
    mixed = Equilibrium(iterate(replace(exact.economy, mixes=True), exact.solution, 1e-7))
    assert mixed.mean_price == pytest.approx(exact.mean_price, abs=0.005)
    assert mixed.match_success == pytest.approx(exact.match_success, abs=0.005)


@pytest.mark.parametrize("sigma", [1.0, 2.0, 3.0])
def test_the_quick_forms_of_utility_are_the_plain_ones(sigma):
    plain = equations.utilities(np.array([0.7 - 1e-6, 0.7, 0.7 + 1e-6]), sigma)
    slope = (plain[2] - plain[0]) / 2e-6
    assert equations.utility(0.7, sigma) == pytest.approx(plain[1])
    assert equations.money_per_utility(0.7, sigma) == pytest.approx(1 / slope)
    assert equations.consumption_at_slope(slope, sigma) == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("changes", "solver", "message"),
    [
        ({}, {"max_sweeps": 5}, "after 5 sweeps.*still changed by"),
        (
            {"borrowing_limit": 3, "risk_aversion": 10, "owner_share": 0.95},
            {},
            "depends on the grid",
        ),
        ({"borrowing_limit": 0, "rent": 0, "owner_share": 0.6}, {}, "negative price"),
    ],
)
def test_what_cannot_be_solved_is_refused(changes, solver, message):
    with pytest.raises(SolverError, match=message):
        solved(finland(60, **changes).changed(solver=solver))
