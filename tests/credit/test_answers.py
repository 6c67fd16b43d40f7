"""Each sentence is held to the numbers that the files give."""

import numpy as np
import pytest

from housingcli import api
from housingcli.models.credit.report import against_paper
from housingcli.models.credit.report.answers import rules_text, welfare_answer
from housingcli.models.credit.spec import Policy
from housingcli.run.loader import load_spec
from tests.credit.economies import QUICK
from tests.reading import assert_sound_brief, change_in, number_at, rounded


@pytest.mark.parametrize("tax", [-0.01, 0.03])
def test_a_rule_that_leans_with_the_cycle_and_one_against_it(tax):
    result = api.counterfactual("us-credit", tax=tax, overrides=QUICK)
    text, old, new = result.findings.answer, result.results["baseline"], result.results["reform"]
    assert change_in(text, "House prices") == rounded(result.results["price_jump"])
    for subject, key in (
        ("their standard deviation", "house_price_sd"),
        ("borrowers' consumption", "borrower_consumption_sd"),
        ("savers'", "saver_consumption_sd"),
    ):
        assert change_in(text, subject) == rounded(new[key] / old[key] - 1)
    assert number_at(text, "limit # of the time") == rounded(new["binding_share"])
    assert_sound_brief(result)


def test_solve():
    result = api.solve("us-credit", overrides=QUICK)
    for words, key in (
        ("house prices is #", "house_price_sd"),
        ("borrowers' consumption is #", "borrower_consumption_sd"),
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


def test_the_paper_is_contradicted_only_at_its_own_parameters():
    spec = load_spec("us-credit").spec
    other = load_spec("us-credit", {"parameters.loan_to_value": 0.7}).spec
    savers_lose_in_a_slump = np.array([[0.002, 0.0002], [0.001, 0.0004], [0.003, -0.0001]])

    def caveats(spec, reform, gains=savers_lose_in_a_slump):
        return " ".join(against_paper.on_gains(spec.sides_of(reform)[1], gains))

    assert "if it begins in a slump" in caveats(spec, "housing-tax")
    assert "tax on debt" in caveats(spec, "debt-tax")
    assert "subsidy in slumps" in caveats(spec, "slumps-only")
    assert not caveats(spec, "housing-tax", abs(savers_lose_in_a_slump))
    assert not caveats(spec, "booms-only") and not caveats(other, "debt-tax")
    assert list(against_paper.on_cycles(spec)) and not list(against_paper.on_cycles(other))
