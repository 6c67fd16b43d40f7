"""Grandfathered landlords at given prices: their values, their gains and the accounts."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from housingcli.models.lifecycle.solver import path as paths
from housingcli.models.lifecycle.solver.cohorts import follow_cohorts
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.distribution import LANDLORD, OCCUPIER, RENTER
from housingcli.models.lifecycle.solver.grandfathering import with_grandfathered_houses
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.models.lifecycle.solver.welfare import gains_on_path
from housingcli.models.protocol import Comparison
from tests.lifecycle.bellman import FINE_CASH, value_by_house
from tests.lifecycle.economies import small, small_policy

PRICES = Prices(1.18, 0.24, 0.3, 0.0)
HARSHER = {"negative_gearing": False, "taxable_gain_share": 0.75}


def at_fixed_prices(spec, policy):
    """The two steady states, and the cohorts that pass from one to the other."""
    old, new = (solve_households(side, PRICES) for side in (spec, spec.changed(policy=policy)))
    kept = with_grandfathered_houses(new.problem, old.problem.taxes.laws[0])
    return old, new, follow_cohorts([new.problem] * 6, old, new, 6, grandfathered=[kept] * 4)


@pytest.fixture(scope="module")
def harsher():
    parameters = {"taste_shock": 1e-7, "holding_years": 10, "settling_cost": 0.02}
    return at_fixed_prices(small_policy(parameters, solver=FINE_CASH), HARSHER)


def test_their_values_solve_the_bellman_equation_written_out_apart(harsher):
    """Keeping the house means the old tax and the same status; a trade, the new tax for good."""
    old, new, cohorts = harsher
    kept, chance = cohorts.first_values[LANDLORD], old.spec.parameters.move_probability
    assert (kept > new.values + 1e-3).any()
    for age, state, house in itertools.product((1, 3, 4), (0, 2), (2, 3)):
        trades = value_by_house(new, new.values, age, state, house, False)
        trading = np.delete(trades, house, axis=0).max(axis=0)
        content, moving = (
            np.maximum(trading, value_by_house(old, kept, age, state, house, must_move)[house])
            for must_move in (False, True)
        )
        expected = (1 - chance) * content + chance * moving
        solvent = expected > -20
        assert kept[age, state, house][solvent] == pytest.approx(expected[solvent], rel=1e-4)


def test_only_landlords_are_spared_and_their_gains_show_it(harsher):
    old, new, cohorts = harsher
    for tenure in (RENTER, OCCUPIER):
        assert cohorts.first_values[tenure] == pytest.approx(new.values, rel=1e-12)
    spared, taxed = (
        gains_on_path(old, values) for values in (cohorts.first_values, np.stack([new.values] * 3))
    )
    landlords = spared.tenure == LANDLORD
    assert spared.lifetime[~landlords] == pytest.approx(taxed.lifetime[~landlords], abs=1e-12)
    assert (spared.lifetime[landlords] >= taxed.lifetime[landlords] - 1e-9).all()
    # At these prices a landlord trades only to stop letting, so none of them loses anything.
    assert spared.of(tenure=LANDLORD).lifetime.mean == pytest.approx(0, abs=1e-9)
    assert taxed.of(tenure=LANDLORD).lifetime.mean < -0.01


def test_the_grandfathered_are_the_landlords_who_survive(harsher):
    """At these prices, all landlords of the first two ages go on letting the same house."""
    old, _, cohorts = harsher
    landlords = old.by_tenure[..., LANDLORD].sum(axis=1) * old.problem.population.survival
    assert landlords.sum() > 0.1
    assert cohorts.grandfathered[0, :3] == pytest.approx([0, *landlords[:2]], abs=1e-9)


@pytest.mark.parametrize("reading", ["option", "blind", "all", "downsize"])
def test_the_old_law_under_a_new_name_changes_nobodys_choices(reading):
    old, _, cohorts = at_fixed_prices(small({"price_shock_reading": reading}), {})
    for people in cohorts.people:
        assert np.allclose(people.closing, old.people.closing, rtol=0, atol=1e-13)
        assert np.allclose(people.totals, old.people.totals, rtol=0, atol=1e-13)


@settings(max_examples=6)
@given(st.sampled_from(["opening", "closing"]), st.sampled_from([0.25, 1]), st.integers(0, 99))
def test_resources_balance_in_every_period_at_any_prices(balance, share, seed):
    spec = small_policy({"taxed_balance": balance, "settling_cost": 0.02, "housing_stock": 0.8})
    sides = spec, spec.changed(policy=HARSHER)
    old, new = (solve_households(side, PRICES) for side in sides)
    regime = paths._regime(Pair(Comparison("trial", *sides), "transfer", old, new, None), share)
    moves = np.random.default_rng(seed).uniform(-0.05, 0.05, (6, 3))
    trial = paths._Economy(new, True).evaluate(moves, [regime] * 6, old, 7, kept_policy=spec.policy)
    assert trial.cohorts.grandfathered[0].sum() > 0
    for period in trial.periods:
        assert abs(period.resource_gap()) < 1e-10
        assert period.holdings.sum() == pytest.approx(1, abs=1e-10)
