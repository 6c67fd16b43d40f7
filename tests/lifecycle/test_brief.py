"""The sentences of `lifecycle` are held to its numbers, for a rise in duty and for a fall."""

import pytest
from pytest import approx

import housingcli
from housingcli.results.wording import share
from tests.lifecycle.economies import small
from tests.reading import change_in, number_at, rounded


def moves(change):
    return f"{'rise' if change > 0 else 'fall'} by {share(abs(change))}"


@pytest.mark.parametrize("tax", [0.0, 0.1])
def test_prices_rents_owners_and_gains_are_as_the_results_say(tax):
    sides, gains = (
        run(small(), tax=tax) for run in (housingcli.counterfactual, housingcli.welfare)
    )
    change, old, found = sides.results["change"], sides.results["baseline"], gains.results
    price, rent = (change[key] / old[key] for key in ("house_price", "rent"))
    prices = f"house prices {moves(price)}, and rents {moves(rent)}"
    assert [found["price_change"], found["rent_change"]] == approx([price, rent])
    assert prices in sides.findings.answer and prices in gains.findings.answer
    owners = 100 * change["ownership_rate"]
    verb = "rises" if owners > 0 else "falls"
    assert f"that own {verb} by {abs(owners):.1f} points" in sides.findings.answer
    for who, key in (("they", "lifetime_gain"), ("savings,", "entrant_gain")):
        assert change_in(gains.findings.answer, who) == rounded(found[key])
    landlords = gains.tables["by_tenure"]["winners_share"][2]
    assert number_at(gains.findings.answer, "# of landlords") == rounded(round(landlords, 4))
    assert "two long runs" in sides.findings.answer
    assert "leaves out the transition" in gains.findings.answer
    brief = gains.findings.brief
    winners = share(round(found["winners_share"], 4))
    assert brief.finding.startswith(f"Comparing long runs, {winners} of households gain")
    assert [n.value for n in brief.numbers] == approx([found[n.key] for n in brief.numbers])


def test_the_question_stands_alone_and_says_what_differs_on_both_sides():
    reform = {
        "baseline": {"parameters": {"supply_elasticity": 0}},
        "policy": {"losses_offset_gains": True},
    }
    found = housingcli.counterfactual(small(), "own", overrides={"reforms": {"own": reform}})
    assert found.findings.brief.question.startswith(
        "Landlords may set rental losses against capital gains. "
        "Both before and after, the elasticity of housing supply is 0."
    )


def gains_from(**reform):
    return housingcli.welfare(small(), "own", overrides={"reforms": {"own": reform}})


def test_a_temporary_reform_has_no_effect_in_the_long_run():
    result = gains_from(policy={"negative_gearing": False}, timing={"lasts": 5})
    found, brief = result.results, result.findings.brief
    assert found["price_change"] == found["rent_change"] == 0
    assert (
        f"in the first 5 years house prices {moves(found['first_price_change'])}" in brief.finding
    )
    assert [n.value for n in brief.numbers] == approx([found[n.key] for n in brief.numbers])


def test_stated_rates_keep_their_digits_and_a_negative_land_tax_is_a_subsidy():
    policy = {"transaction_tax": 0.1, "taxable_gain_share": 0.375}
    question = gains_from(policy=policy, balance="land_tax").plain_question
    assert "from 0% to 37.5%" in question and "A subsidy to land of 0." in question


def test_a_cap_on_losses_is_worded_as_a_yearly_amount():
    """Mean earnings are 400,000 over a period of five years, so a tenth of them is 8,000 a year."""
    spec = small({"money_unit": 400_000})
    reforms = {"reforms": {"cap": {"policy": {"loss_cap": 0.1}}}}
    question = housingcli.counterfactual(spec, "cap", overrides=reforms).findings.brief.question
    assert "8,000 a year" in question


def test_a_deduction_of_interest_warns_of_its_incidence_and_a_baseline_names_no_key():
    baseline = {"policy": {"rebate_transaction_tax": True}}
    edits = {"reforms": {"own": {"baseline": baseline, "policy": {"owner_interest_deduction": 1}}}}
    result = housingcli.welfare(
        small({"price_shocks": [1], "price_shock_probabilities": [1]}), "own", overrides=edits
    )
    assert "Do not quote the gains by income" in result.findings.answer
    assert "stamp duty counts as revenue" in result.plain_question
