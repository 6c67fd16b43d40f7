import csv
import math
import re
from pathlib import Path

import pytest
from pytest import approx

import housingcli
from housingcli import SolverError
from housingcli.models.common.observed import catalogue, observations
from housingcli.models.registry import about
from housingcli.run.examples import example_names
from housingcli.studies.validate import runs as validate_runs
from housingcli.studies.validate.constant import Contest, constant_ratio
from housingcli.studies.validate.runs import effect_in, run_reform, verdict_on

PAGE = (Path(__file__).parent.parent / "docs/validation.md").read_text(encoding="utf-8")
MARGINS = ("sales", "prices", "timing")
DOCUMENTED = {
    example: dict(zip(MARGINS, map(str.strip, verdicts.split("|")), strict=True))
    for example, verdicts in re.findall(r"^\| `([\w-]+)` \| `\w+` \|(.*)\|$", PAGE, re.MULTILINE)
}


def assert_documented(verdicts):
    for example, margin, verdict in zip(
        *map(verdicts.get, ("example", "margin", "verdict")), strict=True
    ):
        assert DOCUMENTED[example][margin] == verdict


def test_the_evidence_names_only_what_exists():
    known = catalogue()
    named = {*known.not_compared, *(name for r in known.reforms.values() for name in r.home_of)}
    named |= {name for each in observations() for name in each.finding.chosen_for}
    assert named | known.examples.keys() <= set(example_names())
    assert DOCUMENTED.keys() == known.examples.keys()
    assert {each.reform for each in observations()} == {None, *known.reforms.values()}
    for name, example in known.examples.items():
        assert set(example.ranges) <= {v.choice for v in housingcli.load_spec(name).spec.variants()}


def test_the_program_reports_a_miss_and_succeeds(housing, tmp_path):
    run = housing("validate", "inaction", "--plot", "--out", "o")
    assert "too large" in run.stdout and (tmp_path / "o/validation.png").exists()
    rows, verdicts = (
        list(csv.DictReader((tmp_path / f"o/{name}.csv").read_text("utf-8-sig").splitlines()))
        for name in ("validation", "verdicts")
    )
    assert_documented({key: [row[key] for row in verdicts] for key in verdicts[0]})
    german = {(r["example"], r["outcome"]): r for r in rows if r["study"].startswith("Fritzsche")}
    alone = housingcli.counterfactual(
        "netherlands", tax="5%", overrides={"policy.transaction_tax": "4%"}
    )
    lasting = german["netherlands", "sales"]
    low, own, high = (float(lasting[f"predicted{end}"]) for end in ("_low", "", "_high"))
    assert low < own == approx(alone.results["moves_change"]) and own < high
    assert float(german["netherlands", "month_before"]["predicted"]) == approx(3.0, rel=0.03)
    assert german["netherlands", "month_before"]["verdict"] == "too large"
    assert german["netherlands-delay", "month_before"]["verdict"] == "no evidence"
    assert [row["tests"] for row in verdicts if row["example"] == "netherlands-delay"] == ["2"]
    assert {"assumption", "reform"} <= {row["kind"] for row in rows}
    assert "study found no effect" in {row["verdict"] for row in rows}


def test_assignments_verdicts_are_those_of_the_manual():
    result = housingcli.validate("assignment")
    assert_documented(result.tables["verdicts"].to_dict())
    table = result.tables["against_constant"].to_dict()
    for name, _, near, error, closer, beats in zip(*table.values(), strict=True):
        cells = [name, near, f"{error:.2f}", closer or "", beats]
        assert f"| {' | '.join(map(str, cells))} |".replace("  ", " ") in PAGE
    answer = result.findings.answer
    assert f"beaten by helsinki ({table['median_error'][1]:.2f})" in answer
    assert "8 tests of sales come from 5 distinct settings, and leave out 4 studies" in answer
    assert "old tax: shock_sd, drift" in result.notes[0]


@pytest.mark.parametrize(
    ("ratios", "verdict"),
    [
        ([1, 1, 1], "yes"),
        ([-1, -1, 1], "no"),
        ([3, 1 / 3, 3], "no"),
        ([1.5, 1.3, 1.3], "not clearly"),
    ],
)
def test_an_example_beats_the_constant_by_its_median_and_in_most_tests(ratios, verdict):
    seen = [each for each in observations("sales") if each.finding.effect][:3]
    # At 10% a point, rises of 1.1, 1.3 and 0.5 points against falls of 15, 9.6 and 7%.
    assert [constant_ratio(each) for each in seen] == approx([0.694, 1.270, 0.697], abs=0.001)
    assert Contest("toy", dict(zip(seen, ratios, strict=True))).verdict == verdict


@pytest.mark.parametrize("example", ["finland", "australia", "australia-policy"])
def test_a_model_says_so_if_it_misses_on_sales(example):
    """On one reform, since these models are slow."""
    reform = catalogue().reforms["toronto"]
    result = run_reform(example, reform, {})
    verdict = verdict_on(effect_in(result, example, reform, "sales") / -0.15)
    assert verdict == DOCUMENTED[example]["sales"]
    misses = about(result.spec.model).misses_of(result.spec)
    assert ("sales" in misses) == (verdict != "near") and set(misses.values()) <= set(result.notes)


def test_a_result_on_another_policy_has_no_such_note():
    result = housingcli.counterfactual("finland", "limit-85", overrides={"solver.points": 50})
    assert "housing validate" not in " ".join(result.notes)


def test_a_reform_without_a_solution_loses_only_its_own_rows(monkeypatch):
    def failing(example, reform, edits):
        if reform.name != "Finland 2013":
            raise SolverError("No equilibrium.")
        return run_reform(example, reform, edits)

    monkeypatch.setattr(validate_runs, "run_reform", failing)
    result = housingcli.validate("inaction")
    assert set(result.tables["validation"]["verdict"]) == {"near", "no solution"}
    assert "no prediction for Toronto 2008" in result.warnings[0] and result.figures


@pytest.mark.parametrize(("model", "words"), [("credit", "no transaction tax"), ("serch", "mean")])
def test_a_model_that_cannot_be_validated_is_refused(model, words):
    with pytest.raises(housingcli.InputError, match=words):
        housingcli.validate(model)


def test_an_assumed_response_is_no_evidence():
    result = housingcli.validate("costing")
    assert {*result.tables["validation"]["verdict"], *result.tables["verdicts"]["verdict"]} == {
        "no evidence"
    }
    assert "Nothing is refitted in england" in result.notes[0]
    assert "against_constant" not in result.tables
    assert "england assumes its response" in " ".join(repr(result).split())


@pytest.fixture(scope="module")
def costing_record():
    return housingcli.validate("costing")


def test_the_official_costings_agree_with_a_separate_implementation(costing_record):
    """The reference is rounded to a million. Its surcharge of 3% has no floor at 40,000."""
    tables = costing_record.tables
    measures = [-793, 1045, -566, -2935, -1238, -1477, 1568, 215]
    reckoner = [-480, 447, -736, 646, -34, 29, 0, -9, -64, -6]
    for name, expected in (("official_costings", measures), ("ready_reckoner", reckoner)):
        ours = [amount / 1e6 for amount in tables[name]["predicted"] if amount is not None]
        assert ours == approx(expected, rel=0.005, abs=1)
    assert tables["official_relief"]["predicted"] == approx([0.0039, 21_900], rel=0.013)


def test_the_record_marks_its_rows_and_gives_the_median_and_worst_miss(costing_record):
    table, found = costing_record.tables["official_costings"], costing_record.results
    remarks = dict(zip(table["measure"], table["remark"], strict=True))
    for name, remark in remarks.items():
        assert ("in view" in remark) == ("Surcharge" in name)
        assert (remark == "not run") == ("non-residents" in name)
    misses = sorted(abs(miss) for miss in table["miss"] if miss is not None)
    assert found["official_median_miss"] == approx((misses[3] + misses[4]) / 2)
    assert found["official_worst_miss"] == misses[7]
    assert "forecasts and not outturns" in costing_record.findings.answer


def test_the_reforms_outside_england_agree_with_a_separate_implementation(costing_record):
    """The references are rounded. They gave no static figure for Wales."""
    table = costing_record.tables["outside_england"]
    assert [round(amount) for amount in table["predicted"]] == [349, 66, 19, 9, 7, 55, -2214]
    static = [table["static"][row] for row in (0, 1, 2, 5, 6)]
    assert static == approx([409, 105, 27, 54.7, -2214], abs=0.5)
    assert table["miss"][-1] == approx(2213.7 / 1480 - 1, rel=1e-3)
    assert table["miss"][2] is None
    assert "50% (Texas" in costing_record.findings.answer


def test_the_default_retiming_gives_under_half_of_the_welsh_rush(costing_record):
    table = costing_record.tables["welsh_holiday"]
    assert table["observed_july"] == approx([-0.35, -0.49, -0.44], abs=0.011)
    # The saving is 3.5% of the price above 180,000, up to 2,450; these are the bands' mean prices.
    savings = [0.035 * (213 - 180) / 213, 2.45 / 312, 2.45 / 545]
    assert table["predicted_july"] == approx([math.expm1(-30 * x) for x in savings], abs=0.01)
    assert costing_record.results["welsh_holiday_ratio"] < 0.5


def test_another_countrys_tax_is_not_held_against_englands_receipts():
    assert not run_reform("england", catalogue().reforms["toronto"], {}).warnings
