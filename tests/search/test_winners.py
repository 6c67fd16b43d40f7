"""Winners and losers are counted among today's households, not among those of the new economy."""

import numpy as np
from pytest import approx

from housingcli.models.search.solver.welfare import Gains
from tests.search.finland import finland, solved


def test_winners_are_a_share_of_the_baselines_households():
    baseline = solved(finland(50)).equilibrium
    # The reform helps every state below the median and harms the rest, and moves everyone up.
    cumulative = np.cumsum(baseline.masses.sum(axis=0)) / baseline.masses.sum()
    is_helped = cumulative < 0.5
    reform = Reform(baseline, is_helped)
    share_helped = baseline.masses[:, is_helped].sum() / baseline.masses.sum()
    overall = Gains(baseline, reform).overall
    assert 0.2 < share_helped < 0.5
    assert (overall.winners, overall.losers) == approx((share_helped, 1 - share_helped))


class Reform:
    def __init__(self, baseline, is_helped):
        self.spec = baseline.spec
        self.values = baseline.values + np.where(is_helped, 0.01, -0.01)
        self.masses = baseline.masses * ~is_helped
