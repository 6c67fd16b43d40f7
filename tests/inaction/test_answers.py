"""Each sentence is held to the numbers that the files give."""

import pytest

from housingcli import api
from tests.reading import assert_sound_brief, change_in, number_at, rounded


def test_solve_and_laffer():
    result, curve = api.solve("netherlands"), api.laffer("netherlands", "0.06:0.08")
    text, found = result.findings.answer, result.results
    assert number_at(text, "once in #") == rounded(17)
    assert number_at(text, "raises #") == rounded(found["revenue"])
    assert number_at(text, "leaves them #") == rounded(found["welfare_loss"])
    assert number_at(text, "Of that, #") == rounded(found["mismatch_loss"])
    revenue = curve.tables["laffer"]["revenue"][-1]
    assert number_at(curve.findings.answer, "At 8% the tax raises #") == rounded(revenue)


@pytest.mark.parametrize("tax", [0.02, 0.09])
def test_a_cut_and_a_rise(tax):
    sides, gains = api.counterfactual("netherlands", tax=tax), api.welfare("netherlands", tax=tax)
    text, found = sides.findings.answer, gains.results
    assert change_in(text, "moves") == rounded(sides.results["moves_change"])
    assert number_at(text, "from 17 to #") == rounded(sides.results["reform"]["mean_stay"])
    assert change_in(text, "settled, revenue") == rounded(found["revenue_change"])
    for text in (gains.findings.brief.finding, gains.findings.answer):
        assert change_in(text, "[Oo]wners") == pytest.approx(found["gain_today"], rel=0.005)
        revenue = found["net_gain_today"] - found["gain_today"]
        assert change_in(text, "[Rr]evenue") == pytest.approx(revenue, rel=0.005)
    assert number_at(text, "or # each") == rounded(abs(found["gain_today"]) / 3_644_000)
    assert change_in(text, "a net") == pytest.approx(found["net_gain_today"], rel=0.005)
    assert_sound_brief(sides)
    assert_sound_brief(gains)


@pytest.mark.parametrize(
    ("reform", "question", "when"),
    [
        (
            {"policy": {"holiday": {"tax": 0.02, "years": 1}}},
            "is 2% of the price, not 6%",
            "holiday",
        ),
        ({"policy": {"transaction_tax": 0.08}, "timing": {"lasts": 1}}, "for 1 year", "lasts"),
    ],
)
def test_a_tax_that_lasts_a_year(reform, question, when):
    result = api.welfare("netherlands", "brief", overrides={"reforms.brief": reform})
    text, found = result.findings.answer, result.results
    assert question in result.plain_question
    normal = found["normal_moves"]
    assert change_in(text, "Moves") == rounded(found["holiday_moves"] / normal - 1)
    assert change_in(text, f"{when}, and") == rounded(found["moves_year_after"] / normal - 1)
    assert change_in(text, "Owners") == rounded(found["present_value"])
    assert change_in(text, "revenue") == rounded(found["revenue_present_value"])
    assert change_in(text, "a net") == rounded(found["net_present_value"])
    assert_sound_brief(result)


@pytest.mark.parametrize("reform", ["announced-rise", "announced-cut"])
def test_the_months_around_an_announced_change(reform):
    result = api.counterfactual("netherlands-delay", reform, path=True)
    text, found = result.findings.answer, result.results
    assert change_in(text, "Against normal, moves") == rounded(found["month_before_change"])
    assert change_in(text, "law changes, and") == rounded(found["month_after_change"])


@pytest.mark.parametrize("tax", [0.02, 0.09])
def test_the_first_year_of_a_sudden_change(tax):
    result = api.counterfactual("netherlands-delay", tax=tax, path=True)
    first_year = result.tables["phases"]["moves_change"][0]
    assert change_in(result.findings.answer, "full reform, moves") == rounded(first_year)


def test_the_fit():
    result = api.calibrate("netherlands")
    assert number_at(result.findings.answer, "by about #") == rounded(result.results["volatility"])
    assert number_at(result.findings.answer, "costs #") == rounded(0.10)


def test_free_moves_and_no_change_are_put_in_words():
    free = api.welfare("netherlands", tax=0, overrides={"parameters.other_costs": 0})
    assert "nan" not in free.findings.answer
    assert "owners neither gain nor lose." in api.welfare("netherlands", tax=0.06).findings.answer


def run_with_timing(command, timing, **options):
    reform = {"policy": {"transaction_tax": 0.1}, "timing": timing}
    return command("netherlands", "own", overrides={"reforms": {"own": reform}}, **options)


@pytest.mark.parametrize("command", [api.counterfactual, api.welfare])
def test_the_answer_follows_a_reforms_timing_and_its_results_keep_their_values(command):
    timing = {"announced": 0.5, "phase_in": 2}
    result, on_path = (run_with_timing(command, timing, path=path) for path in (False, True))
    at_once = run_with_timing(command, {})
    assert result.findings.answer == on_path.findings.answer != at_once.findings.answer
    assert result.plain_question == on_path.plain_question
    assert at_once.results.items() <= result.results.items()
    during = 2 * on_path.tables["phases"]["revenue_change"][1]
    assert change_in(result.findings.answer, "During the phase-in, revenue") == rounded(during)
    assert_sound_brief(result)
    if command is api.welfare:
        assert result.results["gain_today_on_path"] == on_path.results["gain_today"]
    else:
        assert result.findings.answer.startswith("Against normal")


def test_a_timed_reform_whose_path_cannot_be_followed_says_why():
    reform = {"parameters": {"discount_rate": 0.04}, "timing": {"announced": 1}}
    result = api.counterfactual("netherlands", "own", overrides={"reforms": {"own": reform}})
    assert "its path cannot be followed" in result.findings.answer
