"""Growth, taxed gains, moves, kinds of buyer and the land tax, on small economies."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle.commands import tax_response
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.run.loader import load_spec
from tests.lifecycle.bellman import BANDS, FINE_CASH, expected_value
from tests.lifecycle.economies import PRICES, results, small, small_policy, with_reform

POLICIES = [
    {},
    {"negative_gearing": False},
    {"negative_gearing": False, "losses_offset_gains": True},
    {"owner_interest_deduction": 0.6, "taxable_imputed_rent": 0.8},
    {"transaction_tax": BANDS, "buyers": {"first_time": 0, "additional": 0.07}},
]


@pytest.fixture(scope="module")
def spec():
    return api.solve(small_policy()).calibrated


@pytest.mark.parametrize(
    ("policy", "parameters"),
    [
        *((policy, {}) for policy in POLICIES[1:]),
        ({}, {"holding_years": 15, "settling_cost": 0.05}),
    ],
)
def test_values_solve_the_bellman_equation_written_out_apart(policy, parameters):
    spec = small_policy({"taste_shock": 1e-7, **parameters}, policy, FINE_CASH)
    found = solve_households(spec, Prices(1.18, 0.16, 0.3, 0.002))
    for age, state, old in [(0, 0, 0), *itertools.product((1, 3, 4), (0, 2), range(4))]:
        expected = expected_value(found, age, state, old)
        solvent = expected > -20
        assert solvent.mean() > 0.7
        # The search's steps in savings lose it about this much.
        assert found.values[age, state, old][solvent] == pytest.approx(expected[solvent], rel=1e-4)


@settings(max_examples=40)
@given(
    st.sampled_from(POLICIES),
    st.sampled_from(["option", "blind", "all", "downsize"]),
    st.sampled_from(["opening", "closing"]),
    st.sampled_from([0, 0.001]),
    st.sampled_from([0, 0.1]),
    st.tuples(st.floats(0.5, 3), st.floats(0.02, 0.6), st.floats(-0.1, 1), st.floats(0, 0.05)),
)
def test_goods_and_people_add_up_at_any_prices(policy, reading, balance, blend, settling, prices):
    shocks = {"price_shocks": [0.7, 1.3], "price_shock_probabilities": [0.5, 0.5]}
    parameters = {**shocks, "price_shock_reading": reading, "taxed_balance": balance}
    parameters["settling_cost"] = settling
    found = solve_households(
        small_policy(parameters, policy, {"saving_blend": blend}), Prices(*prices)
    )
    assert abs(found.resource_gap()) < 1e-10
    assert found.holdings.sum() == pytest.approx(1, abs=1e-10)
    assert found.holdings.min() >= 0


def test_where_moving_is_free_every_owner_with_a_reason_moves():
    free = {"selling_cost": 0}, {"transaction_tax": 0}
    calm, restless = (
        results(solve_households(small_policy({**free[0], "move_probability": x}, free[1]), PRICES))
        for x in (0, 0.4)
    )
    staying = 1 - 5 * calm["yearly_turnover"]
    assert 1 - 5 * restless["yearly_turnover"] == pytest.approx(0.6 * staying)


def test_a_schedule_of_one_rate_is_that_rate():
    bands = [{"above": 0, "rate": 0.02}, {"above": 3e5, "rate": 0.02}]
    laws = (0.02, {"kind": "marginal", "bands": bands}, "netherlands-2011")
    flat, *others = (
        results(solve_households(small_policy(policy={"transaction_tax": law}), PRICES))
        for law in laws
    )
    assert others == [pytest.approx(flat, rel=1e-9)] * 2


def test_a_presets_kinds_of_buyer_are_used(spec):
    with_relief, without = (
        api.counterfactual(spec, tax=name).results["reform"]
        for name in ("new-south-wales-2024", "new-south-wales-2024/standard")
    )
    assert with_relief["stamp_duty"] < without["stamp_duty"]
    assert with_relief["ownership_rate"] > without["ownership_rate"]


def test_a_schedule_can_be_scaled_and_added_to(spec):
    law = {"transaction_tax": BANDS, "buyers": {"additional": 0.05}}
    scheduled = spec.changed(policy=law)
    table = api.laffer(scheduled, scale=[0, 1]).tables["laffer"]
    own = api.solve(scheduled).results["stamp_duty"]
    assert table["revenue"] == pytest.approx([0, own], rel=1e-4)
    assert 0.01 < table["tax"][1] < 0.05
    assert tax_response(scheduled, 0.01).volume_change < -0.02


@pytest.mark.parametrize("balance", ["land_tax", "land_tax_for_duty"])
def test_the_land_tax_shows_what_it_pays_for(spec, balance):
    """A lower tax on gains comes with the swap, so holding revenue is not matching the duty."""
    policy = {"transaction_tax": 0, "taxable_gain_share": 0.3}
    run = api.counterfactual(*with_reform(spec, policy=policy, balance=balance))
    old, new = run.results["baseline"], run.results["reform"]
    *uses, raised = run.tables["land_tax_uses"]["amount"]
    assert sum(uses) == pytest.approx(raised, abs=2e-5)
    assert [uses[0], raised] == pytest.approx([old["stamp_duty"], new["land_tax_revenue"]])
    matches = balance == "land_tax_for_duty"
    assert (raised == pytest.approx(old["stamp_duty"], abs=1e-5)) == matches
    assert (new["transfer"] == old["transfer"]) != matches
    assert any("land_tax_for_duty" in warning for warning in run.warnings) != matches


@pytest.mark.parametrize("years", [1, 4, 5])
def test_a_new_period_with_the_old_rates_warns(years):
    warnings = api.solve(small({"years": years})).warnings
    assert any("rescales no input" in warning for warning in warnings) == (years != 5)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("parameters.growth", "4.1%", "pays without limit.*below 4.04%"),
        ("policy.transaction_tax", "victoria-2021", "money_unit"),
        ("policy.transaction_tax", 0.6, "at most 0.5"),
        ("policy.buyers.foreign", 0.1, "unknown kind of buyer"),
        ("calibration.start", {"inflation": 0.1}, "cannot be fitted"),
    ],
)
def test_bad_specs_are_refused_by_key(key, value, words):
    with pytest.raises(InputError, match=words) as refusal:
        api.solve("australia", overrides={key: value})
    assert key in str(refusal.value)


def test_gains_that_make_a_letting_pay_at_any_rent_are_named():
    free_credit = {"downpayment": 0, "mortgage_premium": 0}
    spec = small_policy(
        {"growth": 0.04, "inflation": 0.2, **free_credit}, {"taxable_gain_share": 0}
    )
    with pytest.raises(SolverError, match="pay at almost any rent"):
        api.solve(spec)


def test_a_blend_of_savings_vanishes_with_its_width():
    prices = replace(PRICES, rent=0.16)
    exact, narrow, wide = (
        solve_households(small_policy(solver={"saving_blend": width}), prices).holdings
        for width in (0, 1e-8, 1e-3)
    )
    assert np.abs(narrow - exact).sum() < 1e-3 < np.abs(wide - exact).sum()


def test_a_tax_from_the_command_line_replaces_every_buyers_duty():
    spec = load_spec("australia-policy", {"policy.buyers": {"additional": 0.08}}).spec
    assert not spec.with_tax(0.0).policy.has_duty
