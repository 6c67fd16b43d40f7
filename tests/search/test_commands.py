"""The five commands and the spec's refusals, as a user meets them."""

import numpy as np
import pytest

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.search.commands import tax_response
from housingcli.models.search.solver.welfare import Gains
from tests.reading import widest_line
from tests.search.finland import finland, solved

QUICK = {"solver.points": 100}
COARSE = {"solver.points": 50}


def reform(**body):
    return {**QUICK, "reforms": {"it": body}}


def test_recalibration_rounds_to_the_printed_parameters_and_reloads_exactly(tmp_path):
    fitted = api.calibrate("finland", overrides=QUICK)
    assert fitted.results["discount_factor"] == pytest.approx(0.9796, abs=0.0003)
    assert fitted.results["renting_disutility"] == pytest.approx(0.168, abs=0.002)
    assert fitted.results["match_efficiency"] == pytest.approx(0.794, abs=0.01)
    assert not fitted.warnings
    fitted.save(tmp_path)
    again = api.solve(tmp_path / "calibrated.yaml").results
    assert again == api.solve(fitted.calibrated).results
    assert again["time_on_market"] == pytest.approx(0.61, rel=1e-4)


def test_parameters_that_are_left_out_are_recovered():
    truth = {"discount_factor": 0.974, "renting_disutility": 0.22, "match_efficiency": 0.55}
    data = api.solve(finland(50, **truth)).results
    targets = {key: data[key] for key in ("mean_price", "renter_wealth", "time_on_market")}
    left_out = {f"parameters.{name}": None for name in truth}
    found = api.solve("finland", overrides={**COARSE, **left_out, "calibration.targets": targets})
    fitted = {name: getattr(found.calibrated.parameters, name) for name in truth}
    assert fitted == pytest.approx(truth, rel=0.002)


def test_a_target_beyond_a_bound_gives_a_warning():
    fitted = api.calibrate(
        "finland", overrides={**COARSE, "calibration.targets.time_on_market": 0.2}
    )
    assert "match_efficiency sits on its upper bound" in " ".join(fitted.warnings)


@pytest.mark.parametrize(
    ("tax", "balance", "levy", "steady_state", "inherited"),
    [
        (0, None, 0, 0.399, 0.357),
        (0, "lump_sum_tax", 0.002838, 0.037, -0.018),
        (0, "owner_tax", 0.005675, 0.009, 0.031),
        (0.032, "lump_sum_tax", -0.002715, -0.049, 0.0),
        (0.06, "lump_sum_tax", -0.006911, -0.214, -0.082),
    ],
)
def test_gains_match_a_separate_recomputation(tax, balance, levy, steady_state, inherited):
    overrides = reform(policy={"transaction_tax": tax}, balance=balance)
    run = api.welfare("finland", "it", overrides=overrides)
    assert run.results["owner_tax"] + run.results["lump_sum_tax"] == pytest.approx(levy, rel=0.003)
    assert 100 * run.results["steady_state_gain"] == pytest.approx(steady_state, abs=0.01)
    assert 100 * run.results["welfare_gain"] == pytest.approx(inherited, abs=0.01)
    if steady_state * inherited < 0:
        assert "differ in sign" in run.warnings[0]
    groups = run.tables["groups"]
    assert sum(groups["share"][:4]) == pytest.approx(1)
    assert groups["share"][4:] == pytest.approx([0.1] * 10)
    winners = np.dot(groups["share"][4:], groups["winners_share"][4:])
    assert winners == pytest.approx(run.results["winners_share"])


@pytest.mark.parametrize("sigma", [1, 2])
def test_scaling_consumption_is_worth_exactly_that_to_everyone(sigma):
    """With no cost of renting, and all amounts and the grid 5% higher, choices are 5% higher."""
    spec, scale = finland(50, risk_aversion=sigma, renting_disutility=0.0), 1.05
    amounts = ("wage", "rent", "maintenance", "borrowing_limit")
    richer = spec.changed(
        parameters={name: scale * getattr(spec.parameters, name) for name in amounts},
        solver={"grid_top": 10 * scale},
    )
    gains = Gains(solved(spec).equilibrium, solved(richer).equilibrium)
    by_group = [gain.steady_state for gain in (gains.overall, *gains.by_group().values())]
    assert by_group == pytest.approx([0.05] * 15, abs=1e-5)


def test_gains_by_household_add_up_to_the_whole():
    gains = Gains(*(solved(finland(50, {"transaction_tax": t})).equilibrium for t in (0.05, 0)))
    old = gains.baseline
    # At sigma = 2, a gain g scales the utility of consumption by 1 / (1 + g).
    shrinking = 1 / (1 + gains.by_state) - 1
    from_consumption = 0.02 * (gains.reform.values - old.values) / shrinking
    mean_utility = old.mean_utility - 1 + 0.17 * old.unhappy_renters
    assert np.sum(old.masses * from_consumption) == pytest.approx(mean_utility, abs=1e-4)


def test_a_tighter_limit_is_not_presented_as_a_gain():
    run = api.welfare("finland", "limit-75", overrides=QUICK)
    assert run.results["steady_state_gain"] == pytest.approx(0.022, abs=0.001)
    assert (run.results["welfare_gain"], run.results["winners_share"]) == (None, None)
    assert "do not read that as a gain" in run.warnings[0]
    assert len(run.figures) == 1


def test_a_reform_that_changes_nothing_has_no_winners():
    results = api.welfare("finland", tax=0.016, overrides=COARSE).results
    assert (results["welfare_gain"], results["winners_share"], results["losers_share"]) == (0, 0, 0)


def test_welfare_refuses_to_compare_different_people():
    with pytest.raises(InputError, match=r"risk_aversion: .* cannot differ"):
        api.welfare("finland", "it", overrides=reform(parameters={"risk_aversion": 3}))


def test_a_subsidy_to_owners_can_return_a_high_taxs_revenue():
    overrides = reform(policy={"transaction_tax": 0.08}, balance="owner_tax")
    results = api.counterfactual("finland", "it", overrides=overrides).results
    assert results["reform"]["owner_tax"] < 0
    assert results["change"]["revenue"] == pytest.approx(0, abs=1e-7)


def test_revenue_that_owners_cannot_pay_is_refused():
    overrides = {**COARSE, "policy.transaction_tax": 0.07}
    with pytest.raises(SolverError, match=r"cannot be levied.*unemployed owner"):
        api.counterfactual("finland", "owner-tax", overrides=overrides)


def test_the_revenue_curve_peaks_and_then_freezes():
    run = api.laffer("finland", [0, 0.02, 0.06, 0.08, 0.1, 0.12, 0.2], overrides=QUICK)
    rows = run.tables["laffer"]
    assert run.results["peak_tax"] == pytest.approx(0.0745, abs=0.002)
    assert rows["revenue"][:4] == pytest.approx([0, 0.00353, 0.00972, 0.0105], rel=0.01)
    assert rows["revenue"][4] == pytest.approx(0.00515, rel=0.03)
    assert rows["market"] == ["open"] * 5 + ["frozen"] * 2
    assert rows["mean_price"][5:] == rows["time_on_market"][5:] == [None, None]
    assert run.results["frozen_tax"] == 0.12
    assert widest_line(run) <= 100
    assert len(run.figures) == 1


@pytest.mark.parametrize("taxes", [[0.01, 0.02], [0.2, 0.3], [0.02]])
def test_a_range_without_a_peak_has_none(taxes):
    assert api.laffer("finland", taxes, overrides=COARSE).results["peak_tax"] is None


def test_a_frozen_market_has_no_price():
    run = api.solve("finland", overrides={**COARSE, "parameters.borrowing_limit": 5})
    assert run.results["frozen"]
    assert (run.results["mean_price"], run.results["time_on_market"]) == (None, None)
    assert "frozen" in run.warnings[0]
    assert [figure.name for figure in run.figures] == ["saving", "wealth"]


def test_the_tax_response_is_the_counterfactuals():
    response = tax_response(finland(50), 0.01)
    results = api.counterfactual(finland(50), tax=0.026).results
    for size, key in ((response.volume_change, "sales"), (response.price_change, "mean_price")):
        # The two solves start from different guesses, and each stops at the solver's tolerance.
        assert size == pytest.approx(results["change"][key] / results["baseline"][key], abs=1e-7)
    assert not response.absent


@pytest.mark.parametrize(
    ("tax", "absent"),
    [
        (0, {"revenue_change"}),
        (0.09, {"cost_per_revenue"}),
        (0.2, {"volume_change", "price_change", "revenue_change", "cost_per_revenue"}),
    ],
)
def test_a_response_that_is_undefined_is_absent_not_zero(tax, absent):
    response = tax_response(finland(50, {"transaction_tax": tax}), 0.01)
    assert set(response.absent) == {key for key, size in vars(response).items() if size is None}
    assert set(response.absent) == absent


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("parameters.borrowing_limit", 15.7, "could not service the debt.*below 15.59"),
        ("parameters.borrowing_limit", -13.87, "at least 0"),
        ("parameters.discount_factor", 0.9901, "no stationary distribution"),
        ("parameters.rent", 0.3, "poorest renter"),
        ("parameters.wage", 3, "mean quarterly incomes"),
        ("parameters.income_probabilities", [0.5, 0.4], "sum to 1"),
        ("parameters.income_probabilities", [1], "has 1 entries"),
        ("parameters.income_levels", [0, 1], "above 0"),
        ("policy.owner_tax", 0.02, "could not service the debt"),
        ("policy.lump_sum_tax", 0.05, "poorest renter"),
        ("reforms.owner-tax.policy.owner_tax", 0.001, "solved for by `balance`"),
    ],
)
def test_an_impossible_economy_is_refused_at_its_key(key, value, message):
    with pytest.raises(InputError, match=message) as caught:
        api.check("finland", overrides={key: value})
    assert key in str(caught.value)


def test_solve_has_the_papers_four_figures():
    result = api.solve("finland", overrides={"solver.points": 50})
    assert result.results["mean_price"] == pytest.approx(14.637, abs=0.02)
    drawn = {figure.name for figure in result.figures}
    assert drawn == {"saving", "bargains", "wealth", "prices"}
