"""Each sentence is held to the numbers that the files give."""

import numpy as np
import pytest

from housingcli import api
from housingcli.models.credit.report.answers import rules_text, welfare_answer
from housingcli.models.credit.spec import Policy
from tests.credit.economies import QUICK
from tests.reading import assert_sound_brief, change_in, number_at, rounded


@pytest.mark.parametrize("tax", [-0.01, 0.03])
def test_a_rule_that_leans_with_the_cycle_and_one_against_it(tax):
    result = api.counterfactual("us-credit", tax=tax, overrides=QUICK)
    text, old, new = result.findings.answer, result.results["baseline"], result.results["reform"]
    assert change_in(text, "House prices") == rounded(result.results["price_jump"])
    for subject, key in (
        ("their swings", "house_price_sd"),
        ("borrowers' spending", "borrower_consumption_sd"),
        ("savers'", "saver_consumption_sd"),
    ):
        assert change_in(text, subject) == rounded(new[key] / old[key] - 1)
    assert number_at(text, "limit # of the time") == rounded(new["binding_share"])
    assert_sound_brief(result)


def test_solve():
    result = api.solve("us-credit", overrides=QUICK)
    for words, key in (
        ("typically stray #", "house_price_sd"),
        ("Borrowers' spending strays #", "borrower_consumption_sd"),
        ("savers' #", "saver_consumption_sd"),
        ("# of the time", "binding_share"),
    ):
        assert number_at(result.findings.answer, words) == rounded(result.results[key])


def test_welfare():
    result = api.welfare("us-credit", tax=-0.01, overrides=QUICK)
    for text in (result.findings.answer, result.findings.brief.finding):
        assert change_in(text, "[Bb]orrowers") == rounded(result.results["borrower_gain"])
        assert change_in(text, "savers") == rounded(result.results["saver_gain"])
    assert_sound_brief(result)


def test_the_answer_names_the_starts_from_which_both_gain():
    text = welfare_answer(np.array([[0.002, -0.0001], [0.001, 0.0004], [-0.003, 0.001]]))
    assert (change_in(text, "borrowers"), change_in(text, "savers")) == rounded((0.002, -0.0001))
    assert text.endswith("if it begins in a boom, but not in normal times or in a slump.")


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"housing_tax_elasticity": 0.03}, "housing is taxed in booms and subsidised in slumps"),
        ({"debt_tax_elasticity": -0.03}, "debt is subsidised in booms and taxed in slumps"),
        ({"debt_tax_elasticity": 0.03, "rule": "booms_only"}, "debt is taxed in booms only"),
        ({"debt_tax_elasticity": 0.03, "rule": "slumps_only"}, "debt is subsidised in slumps only"),
    ],
)
def test_a_rule_in_words(policy, words):
    # An elasticity of 0.03 times a gap of 0.01 is a rate of 0.03%.
    assert f"{words}, by 0.03% of its value a quarter for each 1%" in rules_text(Policy(**policy))
