"""Each sentence is held to the numbers that the files give."""

import pytest

import housingcli
from tests.assignment.economies import eleven_types
from tests.reading import assert_sound_brief, change_in, number_at, rounded


@pytest.fixture(scope="module")
def spec():
    return eleven_types(**{"parameters.households": 2e6})


def test_solve_gives_cash_revenue(spec):
    result = housingcli.solve(spec)
    text, found = result.findings.answer, result.results
    assert number_at(text, "# of owners move within 10") == rounded(found["trade_share"])
    assert number_at(text, "costs #") == rounded(found["mean_price"])
    assert number_at(text, "raise #") == rounded(found["cash_revenue"])
    assert number_at(text, "or # a year in all") == rounded(found["total_cash_revenue"])


@pytest.mark.parametrize("tax", [0.005, 0.05])
def test_a_cut_and_a_rise(spec, tax):
    sides, gains = housingcli.counterfactual(spec, tax=tax), housingcli.welfare(spec, tax=tax)
    old, change, found = sides.results["baseline"], sides.results["change"], gains.results
    for result in (sides, gains):
        text = result.findings.answer
        assert change_in(text, "Moves") == rounded(change["trade_share"] / old["trade_share"])
        assert change_in(text, "prices") == rounded(change["mean_price"] / old["mean_price"])
        assert_sound_brief(result)
    text = sides.findings.answer
    assert change_in(text, "In cash, revenue") == rounded(change["cash_revenue"])
    assert text.count("evenue") == 1 and "annuity" not in text
    assert number_at(text, "or # a year in all") == rounded(abs(change["total_cash_revenue"]))
    for text in (gains.findings.answer, gains.findings.brief.finding):
        assert change_in(text, "Owners") == rounded(found["welfare_gain"])
        assert change_in(text, "[Rr]evenue") == rounded(found["revenue_change"])
    assert change_in(gains.findings.answer, "a net") == rounded(found["net_gain"])
    affected = found["winners_share"] + found["losers_share"]
    each = change_in(gains.findings.answer, "Those affected")
    assert each == rounded(found["welfare_gain"] / affected)
    assert "do not move" not in gains.findings.answer


def test_the_answer_says_which_revenue_is_held(spec):
    sides, gains = housingcli.counterfactual(spec), housingcli.welfare(spec)
    text, found = sides.findings.answer, gains.results
    assert "unchanged in present value" in text
    assert change_in(text, "in cash it") == rounded(10 / sum(1.05**-t for t in range(10)) - 1)
    assert number_at(gains.plain_question, "property tax of #") == rounded(found["property_tax"])
    assert number_at(gains.findings.answer, "# are better") == rounded(found["winners_share"])
    assert number_at(gains.findings.answer, "# worse off") == rounded(found["losers_share"])
    assert found["losers_share"] > 0.5 and found["welfare_gain"] > 0
    assert gains.findings.brief.finding.endswith("but most are worse off")
    assert "Owners who do not move pay more property tax" in gains.findings.answer


@pytest.mark.parametrize(("rate", "noun"), [(0.01, "cut"), (0.04, "rise")])
def test_the_band_that_is_hit(spec, rate, noun):
    bands = [{"above": 0, "rate": 0.02}, {"above": 235_000, "rate": rate}]
    edits = {"reforms.top.policy.transaction_tax": {"kind": "marginal", "bands": bands}}
    result = housingcli.counterfactual(spec, "top", overrides=edits)
    text, table = result.findings.answer, result.tables["bands"]
    size = number_at(text, f"tax {noun} is largest on homes above £235,000, at #")
    assert size == rounded(abs(table["tax_change"][-1]))
    assert change_in(text, "their sales") == rounded(table["sales_change"][-1])


def test_the_fit_and_the_curve(spec):
    fit, curve = housingcli.calibrate("helsinki"), housingcli.laffer(spec, "0.02:0.2:0.06")
    assert number_at(fit.findings.answer, "within # of") == rounded(fit.results["max_income_gap"])
    assert "prices match the data" in fit.findings.answer
    assert number_at(curve.findings.answer, "it is #") == rounded(curve.results["peak_revenue"])
    assert_sound_brief(curve)


@pytest.mark.parametrize("example", ["helsinki", "ontario"])
def test_every_shipped_reform_has_a_question_of_its_own(example):
    spec = housingcli.solve(example).calibrated
    questions = {housingcli.counterfactual(spec, name).plain_question for name in spec.reforms}
    assert len(questions) == len(spec.reforms)
    assert not [text for text in questions if "_" in text]


def gains_from(spec, **reform):
    return housingcli.welfare(spec, "own", overrides={"reforms": {"own": reform}})


def test_revenue_that_rises_in_cash_and_falls_in_present_value_is_given_both_ways(spec):
    result = gains_from(spec, policy={"transaction_tax": 0, "property_tax": 0.000455})
    assert "a new property tax of 0.0455% " in result.plain_question
    assert "the annuity value of revenue falls" in result.findings.brief.finding
    assert "Revenue falls" in result.findings.answer
    assert "In cash it rises" in result.findings.answer


def test_a_balanced_reform_that_changes_nothing_says_so_and_names_its_baseline(spec):
    result = gains_from(
        spec, baseline={"policy": {"transaction_tax": 0.05}}, balance="property_tax"
    )
    assert result.plain_question == (
        "The law does not change. Both before and after, the transaction tax is 5%."
    )


def test_a_curve_says_if_its_revenue_is_not_all_from_the_transaction_tax(spec):
    for rate in (0, 0.002):
        curve = housingcli.laffer(spec, "0:0.01:0.01", overrides={"policy.property_tax": rate})
        assert ("includes the other taxes" in curve.plain_question) == bool(rate)


def test_a_first_page_says_if_its_reform_could_not_be_computed(spec, monkeypatch):
    # Drawing the later pages would take seconds.
    monkeypatch.setattr("housingcli.studies.report.page._section", lambda *_: ())
    reforms = {"own": {"policy": {"transaction_tax": 0.04}, "balance": "property_tax"}}
    page = housingcli.report(
        spec, "own", overrides={"reforms": reforms}, tax_range="0:0.01:0.01", robustness=False
    )
    assert "this page describes the baseline" in page.html.partition("</section>")[0]
