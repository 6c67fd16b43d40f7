import numpy as np
import pytest
from pytest import approx

from benchmarks.credit_numpy import TimeIteration
from housingcli.errors import SolverError
from housingcli.models.credit.report.diagnostics import of_simulation
from housingcli.models.credit.solver import chain, equilibrium, paths
from housingcli.models.credit.solver.chain import volatilities, weights_ahead
from housingcli.models.credit.solver.correction import NewtonCorrection, expected
from housingcli.models.credit.solver.equilibrium import solve_near, solve_spec
from housingcli.models.credit.solver.regime import solve_regime
from housingcli.models.credit.solver.simulation import business_cycle, simulate
from housingcli.runtime.threads import alone
from tests.credit.economies import solved


def simulated(solution, quarters=8000):
    return simulate(solution, paths.find_rest(solution), quarters)


def test_the_steady_state_has_the_known_values():
    s = solved().steady
    found = s.house_price, s.housing, s.capital, s.borrower_consumption, s.saver_consumption
    assert found == approx((21.9776, 1.33916, 8.35891, 0.85374, 1.49589), abs=1e-4)
    assert solved(housing_tax_elasticity=0.03).steady == s


@pytest.mark.parametrize("share", [0.5, 0.3])
def test_without_risk_the_economy_rests_at_the_steady_state(share):
    solution = solved(shock_sd=0.001, borrower_share=share)
    rest, steady = paths.find_rest(solution).values, vars(solution.steady)
    for name in rest.keys() & steady.keys() - {"multiplier"}:
        assert rest[name] == approx(steady[name], rel=1e-3), name
    assert rest["multiplier"] == approx(1 - 0.985 / 0.99, rel=0.02)


def test_the_default_grid_gives_the_known_moments_rest_and_responses():
    solution = solved(False)
    rest, found = paths.find_rest(solution), volatilities(solution)
    names = "consumption", "gdp", "borrower_consumption", "saver_consumption", "house_price"
    assert [100 * found[f"{name}_sd"] for name in names] == approx(
        [5.32, 5.90, 8.70, 3.79, 4.16], abs=0.05
    )
    assert rest.values["house_price"] == approx(21.878, abs=0.01)
    assert rest.values["housing"] == approx(1.359, abs=0.005)
    assert rest.values["multiplier"] == approx(0.002, abs=0.0005)
    responses = paths.responses(solution, rest)
    impacts = {
        "house_price": [1.58, -1.81],
        "borrower_consumption": [5.39, -6.97],
        "housing": [1.74, -6.98],
        "debt": [2.25, -8.66],
    }
    for name, impact in impacts.items():
        assert 100 * (responses[name][:, 0] / rest.values[name] - 1) == approx(impact, abs=0.02)


def test_the_default_grid_has_small_euler_errors_and_no_warning():
    simulation = simulated(solved(False), 100_000)
    assert simulation.binding_share == approx(0.55, abs=0.03)
    assert simulation.worst_errors.mean() < 1e-4
    assert simulation.worst_errors.max() < 1e-3
    assert not of_simulation(simulation).warnings


def test_the_tax_steadies_and_raises_the_price():
    taxed, old = solved(False, housing_tax_elasticity=0.03), paths.find_rest(solved(False))
    found = volatilities(taxed)
    names = "house_price", "borrower_consumption", "saver_consumption"
    assert [100 * found[f"{name}_sd"] for name in names] == approx([2.51, 7.89, 3.97], abs=0.05)
    price = paths.transition(taxed, old)["house_price"]
    assert price[paths.QUARTERS_BEFORE] / price[0] - 1 == approx(0.0087, abs=1e-4)
    assert price[-1] == approx(22.06, abs=0.01)
    assert simulated(taxed, 100_000).binding_share == approx(0.62, abs=0.03)


def test_plain_time_iteration_in_numpy_finds_the_same_policy():
    taxes = {"housing_tax_elasticity": 0.02, "debt_tax_elasticity": 0.01, "rule": "slumps_only"}
    solution = solved(shock_persistence=0.6, borrower_share=0.4, wealth_points=60, **taxes)
    slow = TimeIteration(solution.spec).solve(1e-7)
    gaps = np.abs(slow.log_policy - solution.log_policy).reshape(*solution.grid.shape, 3)
    # Plain iteration stops up to 100 times its last change short of its limit, and the two
    # interpolate differently in the end cells.
    assert gaps[:, :, 3:-3].max() < 2e-5


def test_identities_hold_along_a_path_with_both_taxes_and_unequal_groups():
    solution = solved(borrower_share=0.3, housing_tax_elasticity=0.02, debt_tax_elasticity=0.01)
    residuals = simulated(solution).evidence.residuals
    assert residuals["savers_budget"] < 1e-9
    assert residuals["complementary_slackness"] < 1e-9
    assert residuals["mean_euler_error"] < 1e-4


@pytest.mark.parametrize(("sd", "persistence"), [(0.0165, 0.95), (0.0001, 0.95), (0.0165, 0)])
def test_population_moments_match_a_long_simulation(sd, persistence):
    solution = solved(shock_sd=sd, shock_persistence=persistence, resource_points=4)
    shocks = np.random.default_rng(1).normal(size=(2300, 40))
    for t in range(1, len(shocks)):
        shocks[t] += persistence * shocks[t - 1]
    path = paths.trace(solution, paths.find_rest(solution).position, 1 + sd * shocks.T)
    # Relative to productivity's own, which cancels most of the sampling error if it persists.
    luck = path["productivity"][:, 300:].std() / solution.spec.parameters.productivity_sd
    population = volatilities(solution)
    for name in ("gdp", "house_price", "borrower_consumption", "saver_consumption"):
        sampled = np.log(path[name][:, 300:]).std() / luck
        assert sampled == approx(population[f"{name}_sd"], rel=0.015 if persistence else 0.05)


def test_the_covariance_of_price_and_consumption_is_that_of_the_population():
    """The simulation gives the correlation. Var(x + y) on the grid gives it with no sampling."""
    regime = solve_regime(solved().spec)
    solution = regime.solution
    at_nodes = chain.node_variables(solution)
    price, consumption = np.log([at_nodes["house_price"], at_nodes["borrower_consumption"]])
    forward = chain.weights_ahead(solution, solution.ahead).T
    mass = chain._fixed_point(forward.dot, np.full(price.size, 1 / price.size), 1e-9)
    values = np.column_stack([price, consumption, price + consumption])
    of_price, of_consumption, of_sum = chain._long_run_variances(solution, mass, values)
    exact = (of_sum - of_price - of_consumption) / 2
    assert regime.price_consumption_covariance == approx(exact, rel=0.02)


@pytest.mark.parametrize("values", [{}, {"loan_to_value": 0.6}, {"housing_tax_elasticity": 0.05}])
def test_the_newton_correction_saves_half_the_sweeps_and_leaves_the_equilibrium(values):
    hurried = solved(**values)
    plain = equilibrium._iterate(hurried.spec, None, hurries=False)
    assert hurried.evidence.iterations < plain.evidence.iterations / 2
    np.testing.assert_allclose(hurried.log_policy, plain.log_policy, atol=1e-5)


def test_a_newton_correction_that_misleads_is_given_up(monkeypatch):
    right = solved()
    monkeypatch.setattr(NewtonCorrection, "beyond", lambda self, ahead, x: np.ones((len(x), 6)))
    np.testing.assert_allclose(solve_spec(right.spec).log_policy, right.log_policy, atol=1e-5)


def test_the_matrix_of_weights_agrees_with_interpolation():
    solution = solved()
    values = np.random.default_rng(0).normal(size=solution.log_policy.shape)
    weights = weights_ahead(solution, solution.ahead)
    np.testing.assert_allclose(weights.sum(axis=1), 1, atol=1e-12)
    later = expected(alone, solution.grid, solution.ahead, values)
    np.testing.assert_allclose(weights @ values, later, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("loan_to_value", 0.3),
        ("loan_to_value", 0.95),
        ("borrower_discount_factor", 0.95),
        ("borrower_discount_factor", 0.9895),
        ("shock_sd", 0.0001),
        ("shock_sd", 0.005),
        ("shock_sd", 0.035),
        ("shock_persistence", 0),
        ("shock_persistence", 0.98),
        ("borrower_share", 0.2),
        ("borrower_share", 0.8),
        ("housing_tax_elasticity", -0.05),
        ("housing_tax_elasticity", 0.1),
        ("debt_tax_elasticity", 0.1),
    ],
)
def test_cold_starts_converge(name, value):
    residuals = simulated(solved(**{name: value}), 2000).evidence.residuals
    assert residuals["policy_change"] < 1e-7
    assert residuals["mean_euler_error"] < 1e-3


@pytest.mark.parametrize("change", [{"borrower_discount_factor": 0.95}, {"loan_to_value": 0.3}])
def test_impatience_or_a_low_limit_makes_the_constraint_bind_nearly_always(change):
    assert simulated(solved(**change)).binding_share > 0.99


def test_a_grid_that_is_left_or_coarse_gives_a_warning():
    assert "leaves the grid" in " ".join(
        of_simulation(simulated(solved(loan_to_value=0.95))).warnings
    )
    assert "too coarse" in " ".join(of_simulation(simulated(solved(wealth_points=12))).warnings)


def test_the_last_iterate_is_never_returned():
    with pytest.raises(SolverError, match=r"still changed by .* after 20 sweeps"):
        solved(max_sweeps=20)


def test_neither_threads_nor_the_start_change_the_solution(allow):
    solution = solved()
    allow(2)
    assert np.array_equal(solve_spec(solution.spec).log_policy, solution.log_policy)
    warm = solve_near(solution.spec, solved(loan_to_value=0.78))
    assert np.abs(warm.log_policy - solution.log_policy).max() < 1e-5


def test_the_hp_filter_solves_its_least_squares_problem():
    series = np.random.default_rng(0).normal(size=(2, 40)).cumsum(axis=1)
    bend = np.diff(np.eye(40), 2, axis=0)
    trend = np.linalg.solve(np.eye(40) + 1600 * bend.T @ bend, series.T).T
    assert business_cycle(series) == pytest.approx(series - trend, abs=1e-9)
