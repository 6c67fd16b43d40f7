"""Each sentence is held to the numbers that the files give."""

import pytest

from housingcli import api
from tests.reading import assert_sound_brief, change_in, number_at, rounded
from tests.search.finland import finland

DAYS = 365.25 / 4


def test_solve_is_in_years_and_days():
    result = api.solve(finland(50))
    text, found = result.findings.answer, result.results
    assert number_at(text, "# years") == rounded(found["mean_price"] / 4)
    assert number_at(text, "# days") == rounded(DAYS * found["time_on_market"])
    assert number_at(text, "# agree") == rounded(found["match_success"])
    assert number_at(text, "raise #") == rounded(found["revenue"])


@pytest.mark.parametrize("reform", ["abolish", "double"])
def test_a_cut_and_a_rise(reform):
    sides, gains = api.counterfactual(finland(50), reform), api.welfare(finland(50), reform)
    text, old, new = sides.findings.answer, sides.results["baseline"], sides.results["reform"]
    assert change_in(text, "prices") == rounded(new["mean_price"] / old["mean_price"] - 1)
    assert change_in(text, "and sales") == rounded(new["sales"] / old["sales"] - 1)
    assert number_at(text, "takes # days") == rounded(DAYS * new["time_on_market"])
    assert change_in(text, "Revenue") == rounded(new["revenue"] - old["revenue"])
    assert "Real sales" in text and "Real sales" in gains.findings.answer
    found = gains.results
    for text in (gains.findings.brief.finding, gains.findings.answer):
        assert change_in(text, "oday's households") == rounded(found["welfare_gain"])
        assert change_in(text, "[Rr]evenue") == rounded(found["revenue_change"])
    assert change_in(text, "adjusted, households") == rounded(found["steady_state_gain"])
    assert_sound_brief(sides)
    assert_sound_brief(gains)


def test_the_question_gives_the_tax_that_balances_and_other_changes():
    gains = api.welfare(finland(50), "owner-tax")
    tax = number_at(gains.plain_question, "Each owner pays a new tax of #")
    assert tax == rounded(gains.results["owner_tax"])
    renters, _, _, owners, *_ = gains.tables["groups"]["welfare_gain"]
    assert change_in(gains.findings.answer, "Settled renters") == rounded(renters)
    assert change_in(gains.findings.answer, "settled owners") == rounded(owners)
    assert gains.findings.brief.tables[0]["group"][1] == "Would-be buyers"
    assert gains.tables["groups"]["group"][1] == "Unhappy renters"
    matching = api.counterfactual(finland(50), "hard-matching")
    assert "goes from 80% to 60% a quarter" in matching.plain_question
    assert "Real sales" not in matching.findings.answer


def test_a_collapse_in_sales_is_not_called_too_weak_a_response():
    text = api.counterfactual(finland(50), tax=0.1).findings.answer
    assert "sales fall by" in text and "Real sales" not in text


def test_a_subsidy_is_not_called_a_negative_tax():
    spec = finland(50, {"lump_sum_tax": -0.02})
    assert "Subsidies cost 1.7% of household income more" in api.solve(spec).findings.answer
    reforms = {"own": {"policy": {"lump_sum_tax": -0.01}}}
    assert api.counterfactual(spec, "own", overrides={"reforms": reforms}).plain_question == (
        "The subsidy to each household goes from 2% to 1% of average income."
    )
