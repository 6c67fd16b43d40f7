"""`Result.solution`: in each model, the distribution times the policies gives the totals."""

import pickle
import runpy
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from loky.backend.reduction import dumps
from pytest import approx

import housingcli
from housingcli.parsing.yaml_text import dump_yaml
from tests.assignment.economies import eleven_types
from tests.credit.economies import QUICK
from tests.lifecycle.economies import small, small_policy
from tests.search.finland import THREE_INCOMES, finland

SPECS = {
    "assignment": lambda: eleven_types(0.7),
    "assignment-log": eleven_types,
    "credit": lambda: housingcli.load_spec("us-credit", QUICK),
    "inaction": lambda: "netherlands",
    "inaction-delay": lambda: "netherlands-delay",
    "lifecycle": small,
    "lifecycle-blind": lambda: small({"price_shock_reading": "blind"}),
    "lifecycle-policy": lambda: small_policy(
        {"settling_cost": 0.03}, solver={"saving_blend": 1e-3}
    ),
    "search": lambda: finland(40, owner_share=0.502, **THREE_INCOMES),
}
ONE_OF_EACH = [name for name in SPECS if "-" not in name]


@cache
def solved(name):
    return housingcli.solve(SPECS[name]())


def total(array):
    return float(array.sum())


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_arrays_are_labelled_and_survive_the_journey_to_a_worker(name):
    result = solved(name)
    copy = pickle.loads(dumps(result))
    assert copy.solution.identical(result.solution)
    for variable in result.solution.variables.values():
        assert variable.attrs["units"] and variable.attrs["long_name"]


@pytest.mark.parametrize("name", [name for name in SPECS if name.startswith("lifecycle")])
def test_lifecycle_policies_give_the_totals_and_the_table_by_age(name):
    result = solved(name)
    arrays, results, table = result.solution, result.results, result.tables["life_cycle"]
    mass = arrays.mass
    assert total(mass) == approx(1)
    assert total(mass.where(arrays.consumption.isnull())) == 0
    totals = {
        "consumption": arrays.consumption,
        "debt_to_income": arrays.next_debt,
        "housing_stock": arrays.housing_owned,
        "landlord_rate": arrays.tenure_probability.sel(tenure="landlord"),
        "renter_rate": arrays.tenure_probability.sel(tenure="renter"),
    }
    for key, policy in totals.items():
        assert total(mass * policy) == approx(results[key], rel=1e-7), key
    saved = total(arrays.closing_mass * arrays.savings)
    assert total(mass * arrays.next_savings) == approx(saved, abs=1e-7)
    # This holds in states that nobody reaches, too.
    chances = arrays.tenure_probability.sum("tenure", skipna=False)
    assert float(abs(chances - 1).max()) < 1e-6

    columns = {
        "earnings": arrays.earnings + 0 * mass,
        "consumption": arrays.consumption,
        "debt": arrays.next_debt,
        "savings": arrays.next_savings + arrays.next_debt,
        "net_wealth": arrays.next_savings + results["house_price"] * arrays.housing_owned,
        "housing_lived_in": arrays.housing_lived_in,
    }
    for key, policy in columns.items():
        means = policy.weighted(mass).mean(["income_state", "house", "node"])
        assert list(table[key]) == approx(means.values.tolist(), abs=1e-7), key


def test_lifecycle_values_rise_with_savings_and_entrants_have_no_house():
    value = solved("lifecycle").solution.value
    assert float(value.diff("node").min()) >= 0
    assert value.isel(age=0, house=slice(1, None)).isnull().all()


def test_search_arrays_give_sales_prices_consumption_and_wealth():
    arrays, results = solved("search").solution, solved("search").results
    for side in ("buyer", "seller"):
        trading = (arrays.mass * arrays.trade_probability).sel(type=side)
        assert total(trading) == approx(results["sales"])
    assert total(arrays.mass * arrays.consumption) == approx(results["consumption"], rel=1e-9)
    renters = arrays.sel(type=["happy_renter", "buyer"])
    assert float(renters.wealth.weighted(renters.mass).mean()) == approx(results["renter_wealth"])

    def traders(side):
        mass = arrays.mass.sel(type=side, drop=True).reset_coords(drop=True)
        return mass.rename(income_state=f"{side}_income_state", node=f"{side}_node") / mass.sum()

    sales = traders("buyer") * traders("seller") * arrays.agreement
    assert total(sales) == approx(results["match_success"])
    assert float(arrays.price.weighted(sales).mean()) == approx(results["mean_price"])
    certain = arrays.price.where(arrays.agreement == 1)
    assert float((arrays.bid - certain).min()) > 0 and float((certain - arrays.ask).min()) > 0


@pytest.mark.parametrize("name", ["inaction", "inaction-delay"])
def test_inaction_arrays_give_the_losses_and_the_revenue(name):
    result = solved(name)
    arrays, results, given = result.solution, result.results, result.calibrated.parameters
    households = given.households * arrays.mass
    assert total(arrays.mass) == approx(1)
    assert total(households * arrays.mismatch_loss) == approx(results["mismatch_loss"])
    assert given.discount_rate * total(households * arrays.cost) == approx(results["welfare_loss"])
    assert given.discount_rate * total(households * arrays.taxes_due) == approx(results["revenue"])
    waiting = total(households.where(arrays.chosen_gap != arrays.gap))
    assert waiting == approx(given.move_delay * results["moves"])


def test_with_free_moves_everyone_is_at_a_gap_of_zero():
    free = {"policy.transaction_tax": 0, "parameters.other_costs": 0}
    arrays = housingcli.solve(solved("inaction").calibrated, overrides=free).solution
    assert float(arrays.mass.sel(gap=0)) == 1 and total(arrays.cost) == 0


@pytest.mark.parametrize("name", ["assignment", "assignment-log"])
def test_assignment_choices_clear_the_market_and_give_the_totals(name):
    arrays, results = solved(name).solution, solved(name).results
    # Each end of a band of incomes is misplaced by half a cell of 0.001 at most.
    moves = arrays.chosen_type != arrays.house_type
    assert total(arrays.mass * moves) == approx(results["trade_share"], abs=1e-3)
    demand = arrays.mass.groupby(arrays.chosen_type).sum()
    assert demand.values == approx(np.full(11, 1 / 11), abs=1e-3)
    assert total(arrays.mass * arrays.consumption) == approx(results["mean_consumption"], rel=1e-4)
    # Utility is the best of all choices, so it cannot fall with income.
    assert float(arrays.value.diff("income_rank").min()) > 0


def test_credit_weights_give_the_volatility_and_the_values():
    result = solved("credit")
    arrays, given = result.solution, result.calibrated.parameters
    assert total(arrays.weight) == approx(1)
    assert total(arrays.weight * arrays.productivity) == approx(1)
    logs = np.log(arrays.house_price)
    variance = total(arrays.weight * logs**2) - total(arrays.weight * logs) ** 2
    # The result sums the news in prices, which avoids the error of interpolating a square.
    assert variance**0.5 == approx(result.results["house_price_sd"], rel=0.01)
    for group in ("borrower", "saver"):
        patience = getattr(given, f"{group}_discount_factor")
        flow = total(arrays.weight * np.log(arrays[f"{group}_consumption"]))
        value = total(arrays.weight * arrays[f"{group}_value"])
        assert (1 - patience) * value == approx(flow, abs=1e-5)


def test_editing_the_dataset_leaves_the_result_alone():
    result = housingcli.solve(finland(40))
    result.solution.mass.values[:] = 0
    assert np.sum(result.findings.solution().variables["mass"].values) == approx(1)


def test_other_commands_and_models_have_none_and_xarray_waits_until_it_is_needed():
    assert housingcli.solve("england").solution is None
    assert housingcli.counterfactual("netherlands").solution is None
    script = (
        "import sys, housingcli; result = housingcli.solve('netherlands'); result.summary();"
        "assert 'xarray' not in sys.modules; assert result.solution.sizes['gap'] > 100"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_example_script(tmp_path, monkeypatch, capsys):
    spec = tmp_path / "small.yaml"
    spec.write_text(dump_yaml(solved("lifecycle").calibrated.document()), encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["inspect_solution.py", str(spec)])
    runpy.run_path(str(Path(__file__).parents[2] / "examples/inspect_solution.py"))
    from_arrays, reported, *table = capsys.readouterr().out.splitlines()
    assert from_arrays.split()[-1] == reported.split()[-1]
    assert 0 < float(table[2].split()[1]) < 1
