import numpy as np
import pytest
from pytest import approx

from housingcli import api, load_spec
from housingcli.errors import InputError
from tests.inaction.synthetic import DUTCH

both_delays = pytest.mark.parametrize("delay", [0, 0.5])


def follow(delay, tax, timing, command=api.welfare, **edits):
    reform = {"policy": {"transaction_tax": tax}, "timing": timing}
    edits |= {"parameters.move_delay": delay, "reforms.it": reform}
    return command("netherlands", "it", path=True, overrides=edits)


@both_delays
@pytest.mark.parametrize("timing", [{}, {"announced": 0.4, "phase_in": 1, "lasts": 2}])
def test_no_change_in_the_law_gives_a_flat_path(delay, timing):
    result = follow(delay, 0.06, timing)
    steady, path = api.solve(result.calibrated).results, result.tables["path"].to_dict()
    assert path["year"][0] == 0
    for key in path.keys() & steady.keys() - {"reset"}:
        assert path[key] == approx([steady[key]] * len(path[key]), rel=1e-3), key


@both_delays
@pytest.mark.parametrize(
    ("tax", "timing"),
    [
        (0.08, {}),
        (0.08, {"announced": 0.5}),
        (0.02, {"announced": 1}),
        (0.0, {"announced": 0.25, "phase_in": 4}),
        (0.09, {"announced": 0.5, "phase_in": 0.5, "lasts": 2}),
    ],
)
def test_a_paths_flows_add_up_to_its_present_values(delay, tax, timing):
    """The gain comes from the backward pass alone, and the flows from the forward one."""
    result = follow(delay, tax, timing)
    path, found, old = result.tables["path"], result.results, api.solve(result.calibrated).results
    new = api.solve(result.calibrated.with_tax(0.06 if "lasts" in timing else tax)).results
    weights = -np.diff(np.exp(-0.05 * np.append(path["year"], np.inf)))
    gain = weights @ (old["welfare_loss"] - np.array(path["welfare_loss"]))
    net = gain + weights @ path["revenue_change"]
    assert gain == approx(0.05 * DUTCH.households * found["present_value"], rel=3e-3)
    # The lattice's own steady state has 0.01% more moves than the exact one.
    slack = 3e-3 * abs(gain) + 1e-4 * old["revenue"]
    assert net == approx(found.get("net_gain_today", found["net_gain"]), abs=slack)
    for key in ("moves", "revenue", "welfare_loss", "lower", "upper"):
        assert path[key][-1] == approx(new[key], rel=2e-3)
    assert result.warnings == []


@both_delays
def test_a_holiday_is_a_reform_that_lasts_a_year(delay):
    edits = {"parameters.move_delay": delay}
    holiday = api.welfare("netherlands", "holiday", path=True, overrides=edits)
    timed = follow(delay, 0.02, {"lasts": 1})
    assert timed.results == approx(holiday.results)
    assert timed.tables["path"]["moves"][:72] == approx(holiday.tables["path"]["moves"])


@both_delays
def test_households_hurry_before_a_rise_and_wait_for_a_cut(delay):
    rise, cut = (follow(delay, tax, {"announced": 0.5}, api.counterfactual) for tax in (0.07, 0.05))
    assert rise.results["month_before_change"] > 0.2 > -0.2 > rise.results["month_after_change"]
    assert cut.results["month_before_change"] < -0.2 < 0.2 < cut.results["month_after_change"]
    assert "+41% and -42%" in rise.notes[0]


def test_a_month_is_a_month_when_the_holiday_is_shorter():
    found = follow(0, 0.02, {"lasts": 0.02}).results
    extra = found["holiday_moves"] - found["normal_moves"]
    assert found["month_before_change"] == approx(extra / (1 / 17 / 12))


def test_the_tax_is_phased_in_evenly():
    path = follow(0.5, 0.02, {"announced": 1, "phase_in": 2}).tables["path"]
    expected = np.interp(np.array(path["year"]) + 1 / 24, [1, 3], [0.06, 0.02])
    assert path["transaction_tax"] == approx(expected)


def test_a_holiday_takes_no_timing():
    with pytest.raises(InputError, match=r"holiday\.timing: a `holiday` starts at once"):
        api.welfare("netherlands", "holiday", overrides={"reforms.holiday.timing.announced": 1})


@pytest.mark.parametrize("example", ["netherlands", "netherlands-delay", "milwaukee-moves"])
def test_every_variant_is_a_different_valid_spec(example):
    spec = load_spec(example).spec
    edited = [load_spec(example, variant.edits).spec for variant in spec.variants()]
    assert len({each.model_dump_json() for each in [spec, *edited]}) == len(edited) + 1 > 5


def test_a_temporary_law_ends_as_long_after_its_start_as_it_lasts():
    """The phase-in is part of `lasts`, so the old tax is back in year 2.5, and not in year 3.5."""
    path = follow(0, 0.02, {"announced": 0.5, "phase_in": 1, "lasts": 2}).tables["path"]
    years, taxes = np.array(path["year"]), np.array(path["transaction_tax"])
    assert taxes[(years > 1.55) & (years < 2.45)] == approx(0.02)
    assert taxes[years > 2.55] == approx(0.06)
