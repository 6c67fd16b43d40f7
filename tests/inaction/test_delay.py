import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.inaction.equations import Process
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import solve_band
from housingcli.models.inaction.solver.durations import stay_density
from tests.inaction.strategies import drifts, powers


def by_finite_differences(process, fee, at):
    """Policy iteration on a grid that reflects at its ends: cost, moves, density and mean stay."""
    step, ones = at[1] - at[0], sparse.eye_array(at.size)
    spread, drift_term = (process.volatility / step) ** 2 / 2, process.drift / step / 2
    flow = sparse.diags_array(
        [spread - drift_term, spread + drift_term], offsets=[-1, 1], shape=ones.shape
    )
    flow -= sparse.diags_array(flow.sum(axis=1))
    cost = at**2
    for _ in range(30):
        target, rates = cost.argmin(), (cost > cost.min() + fee) / process.move_delay
        jumps = sparse.coo_array((rates, (range(at.size), [target] * at.size)), shape=ones.shape)
        generator = flow + jumps - sparse.diags_array(rates)
        system = sparse.csc_array(process.discount_rate * ones - generator)
        cost = spsolve(system, at**2 / 2 + rates * fee)
    stay = spsolve(sparse.csc_array(sparse.diags_array(rates) - flow).T, ones.tocsr()[[target]].T)
    return cost, spsolve(system, rates), stay / stay.sum() / step, stay.sum()


@pytest.mark.parametrize(("drift", "delay"), [(-0.0032, 0.5), (0.05, 2.0), (-0.05, 0.1)])
def test_the_delayed_band_against_finite_differences(drift, delay):
    process, at = Process(drift, 0.25, 0.05, delay), np.linspace(-5, 5, 5001)
    band, near = solve_band(process, 1.27), np.abs(at) < 1.8
    cost, moves, density, stay = by_finite_differences(process, 1.27, at)
    assert band.cost(at)[near] == approx(cost[near], rel=1e-4)
    # The grid places each end of the band to within 0.001, a thousandth of its width.
    assert band.discounted_moves(at)[near] == approx(moves[near], rel=5e-3)
    assert gaps.density(band, at) == approx(density, abs=5e-3)
    assert gaps.mean_stay(band) == approx(stay, rel=3e-3)
    years = np.arange(1, 6001) / 20
    chances = stay_density(band, years) / 20
    assert [chances.sum(), chances @ years] == approx([1, gaps.mean_stay(band)], rel=1e-4)


def test_a_delay_near_zero_gives_the_papers_band():
    paper, near = (
        api.solve("netherlands", overrides={"parameters.move_delay": delay}) for delay in (0, 1e-10)
    )
    assert near.results == approx(paper.results, rel=1e-5)
    for table, column in (("stays", "density"), ("gaps", "noisy_density")):
        assert near.tables[table][column] == approx(paper.tables[table][column], abs=1e-4)


def test_when_moving_is_free_every_chance_is_taken():
    free = api.solve("netherlands-delay").calibrated.with_tax(0)
    results = api.solve(free, overrides={"parameters.other_costs": 0}).results
    assert results["mean_stay"] == approx(0.5, rel=1e-3)


def timed(delay, before, after, **timing):
    reform = {"policy": {"transaction_tax": after}, "timing": timing}
    edits = {"parameters.move_delay": delay, "policy.transaction_tax": before, "reforms.it": reform}
    return api.counterfactual("netherlands", "it", path=True, overrides=edits).results


@pytest.mark.parametrize(
    ("delay", "volatility", "stay", "holiday", "rise", "long_holiday"),
    [
        (0, 0.2478, 12.94, (0.228, 0.010), (3.00, -0.99, -0.062), 1.04),
        (0.5, 0.2492, 12.97, (0.184, 0.029), (0.43, -0.32, -0.061), 0.76),
        (1, 0.2519, 13.03, (0.147, 0.042), (0.23, -0.20, -0.060), 0.56),
    ],
)
def test_reference_values_from_an_implicit_solver(
    delay, volatility, stay, holiday, rise, long_holiday
):
    cut = api.counterfactual("netherlands", overrides={"parameters.move_delay": delay}).results
    assert [cut["reform"]["volatility"], cut["reform"]["mean_stay"]] == approx(
        [volatility, stay], 3e-3
    )
    found = timed(delay, 0.06, 0.02, lasts=1)
    assert (found["holiday_moves"], found["moves_year_after"]) == approx(holiday, rel=0.03)
    found = timed(delay, 0.04, 0.05, announced=0.5)
    keys = ("month_before_change", "month_after_change", "moves_change")
    assert [found[key] for key in keys] == approx(rise, rel=0.03)
    found = timed(delay, 0.01, 0, lasts=4 / 3)
    assert found["holiday_moves"] / found["normal_moves"] - 1 == approx(long_holiday, rel=0.03)


def test_what_a_delay_cannot_do_is_refused():
    with pytest.raises(InputError, match="move_delay: a survey cannot be fitted"):
        api.solve("netherlands-survey", overrides={"parameters.move_delay": 0.5})
    with pytest.raises(SolverError, match="lower the costs and the delay"):
        api.solve("netherlands-delay", overrides={"calibration.targets.mean_stay": 0.4})


@settings(max_examples=80)
@given(powers(-3, 0.69), drifts, powers(-3, -0.31), powers(-9, 1), st.just(0) | powers(-11, -0.01))
def test_any_delay_passes_the_steady_states_checks(volatility, drift, rate, delay, tax):
    stated = {"volatility": volatility, "drift": drift, "discount_rate": rate, "move_delay": delay}
    spec = {"model": "inaction", "parameters": stated | {"other_costs": 0}}
    result = api.solve(spec, overrides={"policy.transaction_tax": tax})
    assert result.results["mean_stay"] >= delay * (1 - 1e-9)
