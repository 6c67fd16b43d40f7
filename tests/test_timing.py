import numpy as np
import pytest

import housingcli
from housingcli.spec.timing import Timing


def test_the_new_laws_weight_rises_evenly_and_ends_on_time():
    timing = Timing(announced=1, phase_in=4, lasts=6)
    assert timing.share([0, 1, 2, 5, 6.9, 7]).tolist() == [0, 0, 0.25, 1, 1, 0]
    assert Timing(announced=1).share([0.99, 1]).tolist() == [0, 1]
    assert (timing.settled, Timing().is_immediate) == (7, True)


@pytest.mark.parametrize(
    "timing", [Timing(), Timing(announced=0.3, lasts=1), Timing(announced=1, phase_in=2.5)]
)
def test_mean_shares_are_integrals_of_the_share(timing):
    fine = timing.share((np.arange(50_000) + 0.5) / 10_000)
    assert timing.mean_share(range(6)) == pytest.approx(fine.reshape(5, -1).mean(axis=1), abs=1e-4)


def test_a_model_without_time_refuses_it_only_when_that_reform_is_run():
    later = {"reforms.double.timing": {"announced": 1}}
    with pytest.raises(
        housingcli.InputError, match=r"double\.timing: the assignment model does not"
    ):
        housingcli.welfare("helsinki", "double", overrides=later)
    with pytest.raises(housingcli.InputError, match="--path: the assignment model"):
        housingcli.welfare("helsinki", path=True)
    assert housingcli.welfare("helsinki", overrides=later).results["welfare_gain"] > 0
