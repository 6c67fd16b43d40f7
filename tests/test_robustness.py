import csv

import pytest
from pytest import approx

import housingcli
from housingcli.batch.second_opinions import verdict
from housingcli.batch.variant_ranges import Spread
from housingcli.batch.variant_runs import Measure
from housingcli.results.units import PLAIN
from housingcli.run.examples import example_names
from housingcli.run.loader import load_spec


@pytest.fixture(scope="module")
def milwaukee():
    return housingcli.robustness("milwaukee", jobs=1)


def test_each_row_is_the_command_with_its_edits(milwaukee):
    table = milwaukee.tables["robustness"]
    gains = dict(
        zip(zip(table["choice"], table["variant"], strict=True), table["welfare_gain"], strict=True)
    )
    edits = {"parameters.years": 5, "calibration.targets.trade_share": 1 - 0.67**0.5}
    assert gains["period", "5 years"] == approx(
        housingcli.welfare("milwaukee", overrides=edits).results["welfare_gain"]
    )
    ends = [milwaukee.results[side]["welfare_gain"] for side in ("low", "high")]
    assert ends == [min(gains.values()), max(gains.values())]
    assert len(set(table["choice"])) == 9 and milwaukee.results["failed"] == 0


def test_it_says_what_holds_and_what_moves_it(milwaukee):
    ranges = milwaukee.tables["ranges"]
    rows = {
        key: (choice, holds)
        for key, choice, holds in zip(
            *(ranges[k] for k in ("key", "moved_most_by", "holds")), strict=True
        )
    }
    assert rows["welfare_gain"] == ("period", True)
    assert rows["quintiles.Cheapest fifth"] == ("calibration", True)
    assert rows["quintiles.Dearest fifth"] == ("calibration", False)
    assert "a gain throughout for 'Cheapest fifth'. For the rest" in milwaukee.findings.answer


def test_welfare_on_a_survey_says_which_signs_the_calibrations_agree_on():
    found = housingcli.welfare("milwaukee")
    assert found.tables["calibrations"]["signs_agree"] == [True, False, False, False, False]
    assert found.tables["calibrations"]["cubic_drift"][0] == approx(683, abs=1)
    assert found.findings.answer.endswith("data agree only on a gain for 'Cheapest fifth'.")
    assert found.findings.brief.tables[0]["other_fits"] == ["agree", *["disagree"] * 4]
    assert "cost_shape is at its bound" in found.tables["calibrations"].note
    assert "calibrations" not in housingcli.welfare("helsinki").tables


@pytest.mark.parametrize(
    ("gains", "ending"),
    [
        ([(1, 2), (-1, -2)], "agree on which groups gain and which lose."),
        ([(1, -2), (-1, 2)], "disagree on whether each group gains."),
        ([(-1, -2), (1, -1), (3, 1)], "agree only on a gain for 'C' and a loss for 'A'."),
    ],
)
def test_the_verdict_of_the_second_opinions(gains, ending):
    spreads = [
        Spread(name, Measure(name, PLAIN, own, 0.0), {"calibration": [("other", other)]}, 0)
        for name, (own, other) in zip("ABC", gains, strict=False)
    ]
    assert verdict(spreads, 2) == f"The 2 ways of fitting the data {ending}"


def test_a_calibrated_spec_is_fitted_again_for_each_variant(milwaukee):
    again = housingcli.robustness(milwaukee.calibrated, jobs=1).tables["robustness"]
    table = milwaukee.tables["robustness"]
    for choice in ("calibration", "period", "elasticity"):
        ours, theirs = (
            [g for c, g in zip(t["choice"], t["welfare_gain"], strict=True) if c == choice]
            for t in (again, table)
        )
        assert ours == approx(theirs, rel=1e-4)


def test_changes_are_ranged_as_shares_of_the_baseline():
    found = housingcli.robustness("lognormal", "counterfactual", jobs=1)
    own = housingcli.counterfactual("lognormal").results
    expected = own["change"]["trade_share"] / own["baseline"]["trade_share"]
    assert found.results["own"]["relative_change.trade_share"] == approx(expected)
    assert "relative_change.revenue" not in found.results["own"], "it is held fixed"


def test_a_spec_adds_choices_and_a_failed_variant_is_a_row(housing, tmp_path):
    own = "robustness={parameters.years: [8, 0], '=both': {parameters.years: 9}}"
    done = housing("robustness", "lognormal", "--set", own, "--plot", "--out", "here")
    with (tmp_path / "here" / "robustness.csv").open() as file:
        rows = list(csv.DictReader(file))[-3:]
    assert [(row["variant"], row["status"]) for row in rows] == [
        ("8", "ok"),
        ("0", "bad input"),
        ("'=both", "ok"),
    ]
    assert "leave out 1 of" in done.stderr and "must be at least 1" in rows[1]["reason"]
    assert (tmp_path / "here" / "robustness.png").exists()


@pytest.mark.parametrize("example", example_names())
def test_every_example_lists_valid_variants(example):
    loaded = load_spec(example)
    variants = loaded.spec.variants()
    assert len({variant.choice for variant in variants}) >= 2
    for variant in variants:
        assert load_spec(loaded, variant.edits).spec != loaded.spec


def test_a_result_that_falls_to_zero_has_not_turned():
    result = housingcli.robustness("england", run="counterfactual", reform="abolition", jobs=1)
    ranges = result.tables["ranges"]
    holds = dict(zip(ranges["key"], ranges["holds"], strict=True))
    assert holds["relative_change.mean_price"] and holds["buyers.additional"]
