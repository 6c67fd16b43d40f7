import numpy as np
import pytest
from pytest import approx

from housingcli.models.credit.solver import paths
from housingcli.models.credit.solver.frontier import Frontier, find_landmarks
from housingcli.models.credit.solver.welfare import split_utility
from tests.credit.economies import gains, prospects, solved


def test_the_gain_and_its_parts_on_the_default_grid():
    old, new = prospects(False), prospects(False, housing_tax_elasticity=0.03)
    before, after = split_utility(old, 80), split_utility(new, 80)
    parts = {key: 100 * (after[key] - before[key]) for key in before}
    total = 100 * new.gains_over(old)
    for found, (borrower, saver) in (
        (total[0], (0.185, 0.025)),
        (total[1], (0.072, 0.050)),
        (total[2], (0.323, -0.002)),
        (parts["short_run"][0], (0.171, -0.029)),
        (parts["long_run"][0], (-0.048, 0.059)),
        (parts["variance"][0], (0.060, -0.005)),
    ):
        assert found == approx([borrower, saver], abs=0.005)
    assert parts["short_run"] + parts["long_run"] + parts["variance"] == approx(total, abs=0.003)
    assert parts["total"] == approx(100 * (new.utility - old.utility), abs=3e-4)


@pytest.mark.parametrize(
    ("policy", "expected", "tolerance"),
    [
        ({"housing_tax_elasticity": 0.028}, (0.191, 0.017), 0.005),
        ({"housing_tax_elasticity": -0.01}, (-0.170, 0.032), 0.005),
        ({"housing_tax_elasticity": 0.05}, (-0.083, 0.176), 0.01),
        ({"housing_tax_elasticity": 0.03, "rule": "booms_only"}, (-0.180, -0.130), 0.02),
        ({"housing_tax_elasticity": 0.03, "rule": "slumps_only"}, (0.224, 0.167), 0.02),
        ({"debt_tax_elasticity": 0.03}, (0.184, -0.007), 0.01),
    ],
)
def test_gains_from_other_rules(policy, expected, tolerance):
    assert gains(**policy)[0] == approx(expected, abs=tolerance)


def test_a_rule_with_no_elasticity_changes_nothing():
    assert not gains(rule="booms_only").any()


def test_monte_carlo_with_continuous_shocks_gives_the_same_gain_and_revenue():
    sides, quarters = (solved(), solved(housing_tax_elasticity=0.028)), 600
    gaps = 0.0165 * np.random.default_rng(2).normal(size=(quarters, 100))
    gaps[0] = 0
    for t in range(1, quarters):
        gaps[t] += 0.95 * gaps[t - 1]
    start = paths.find_rest(sides[0]).position
    old, new = (paths.trace(side, start, 1 + np.vstack([gaps.T, -gaps.T])) for side in sides)
    exact = gains(housing_tax_elasticity=0.028)[0] / 100
    flows = [
        (np.log(new["borrower_consumption"] / old["borrower_consumption"]), 0.985, exact[0]),
        (np.log(new["saver_consumption"] / old["saver_consumption"]), 0.99, exact[1]),
        (
            new["revenue"] / sides[0].steady.gdp,
            0.99,
            prospects(housing_tax_elasticity=0.028).revenue,
        ),
    ]
    for flow, beta, expected in flows:
        pairs = ((1 - beta) * flow @ beta ** np.arange(quarters)).reshape(2, -1).mean(axis=0)
        assert pairs.mean() == approx(expected, abs=3 * pairs.std() / 10)


def test_landmarks_of_known_curves():
    x = np.linspace(-1, 5, 7)
    found = find_landmarks(x, np.column_stack([x * (4 - x), x * (x - 1)]))
    assert (found.low, found.high, found.best, *found.best_gains) == approx((1, 4, 2, 4, 2))
    held_back = find_landmarks(x, np.column_stack([x * (4 - x), x * (x - 3)]))
    assert (held_back.best, *held_back.best_gains) == approx((3, 3, 0), abs=1e-9)
    assert find_landmarks(x, np.column_stack([x, -x])) is None


def test_the_frontier_finds_a_range_that_lies_between_its_points():
    frontier = Frontier(solved().spec)
    frontier.add([0, 0.05])
    found = frontier.landmarks([0, 0.05])
    assert (found.low, found.best) == approx((0.023, 0.025), abs=0.001)
    assert gains(housing_tax_elasticity=found.low)[0, 1] == approx(0, abs=0.001)
    assert gains(housing_tax_elasticity=found.high)[0, 0] == approx(0, abs=0.001)
    assert 100 * frontier.gains(0.05) == approx(gains(housing_tax_elasticity=0.05), abs=0.001)
