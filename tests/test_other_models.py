"""A refusal names the models that can do what was asked, and a preset says what it lacks."""

import pytest

import housingcli
from housingcli.errors import InputError
from housingcli.run.law_remarks import law_remarks

LASTING = r"no lasting tax on housing\. These models have: assignment.* lifecycle \(as land_tax\)"
SCHEDULES = r"These models take schedules: assignment, costing, lifecycle\.$"


def refusal(command, example, **arguments):
    with pytest.raises(InputError) as caught:
        getattr(housingcli, command)(example, **arguments)
    return caught


@pytest.mark.parametrize(
    ("example", "key", "value", "words"),
    [
        ("netherlands", "policy.buyers.first_time", 0, r"kinds of buyer\..*: costing, lifecycle\."),
        ("us-credit", "policy.housing_tax", 0.01, LASTING),
        ("us-credit", "policy.property_tax", 0.01, LASTING),
        ("us-credit", "policy.transaction_tax", 0.01, "have: assignment, costing, inaction, life"),
        ("australia", "policy.property_tax", 0.01, r"lasting tax on housing is policy\.land_tax"),
        ("finland", "policy.negative_gearing", False, r"These models have: lifecycle\."),
        ("finland", "parameters.move_delay", 1, r"Other models have this key: inaction\.$"),
        ("finland", "policy.transaction_tax", "england-2025", SCHEDULES),
        ("finland", "policy.owner_tac", 0, r"Did you mean 'owner_tax'\?$"),
        ("finland", "policy.rent", 0, r"It belongs under 'parameters'\.$"),
    ],
)
@pytest.mark.parametrize("within", ["", "reforms.trial.", "reforms.trial.baseline."])
def test_a_key_of_another_model(example, key, value, words, within):
    reform = "trial" if within else None
    caught = refusal("counterfactual", example, reform=reform, overrides={within + key: value})
    caught.match(words)
    assert "mean 'housing_tax_elasticity'" not in str(caught.value)


def test_options_and_reforms_that_need_another_model():
    refusal("laffer", "finland", scale="0:2").match(SCHEDULES)
    refusal("counterfactual", "netherlands", tax="england-2025").match(SCHEDULES)
    refusal("welfare", "us-credit", tax="netherlands-2011").match("have one: assignment, costing")
    grouped = {"reforms.double.balance_within": "region"}
    refusal("welfare", "finland", reform="double", overrides=grouped).match(r"can: costing\.$")
    unanchored = {"policy.transaction_tax": {"preset": "ontario-2017", "anchored": False}}
    refusal("solve", "ontario", overrides=unanchored).match(r"anchor taxes: costing\.$")


def omissions(example, law, **policy):
    spec = housingcli.load_spec(example).spec.changed(policy={"transaction_tax": law, **policy})
    return [warning for warning in law_remarks(spec)[1] if "not the whole law" in warning]


def test_a_dated_preset_warns_of_the_rates_that_it_lacks_on_that_day():
    result = housingcli.counterfactual("netherlands", tax="netherlands@2021-06-01")
    (warning,) = [warning for warning in result.warnings if "not the whole law" in warning]
    assert "young buyers" in warning and "investors" in warning and "costing, lifecycle" in warning
    assert omissions("netherlands", "netherlands@2020-12-31") == []
    assert omissions("netherlands", "netherlands@2025-06-01") == []
    assert omissions("netherlands", "netherlands@2021-06-01/standard") == []
    assert omissions("finland", "finland-shares@2023-12-31")
    assert omissions("finland", "finland-shares@2024-01-01") == []

    (warning,) = omissions("australia-policy", "england@2017-01-01")
    assert "additional homes" in warning and "first-time" not in warning
    assert omissions("australia-policy", "england@2017-01-01", buyers={"additional": 0.05}) == []


def test_a_preset_chosen_by_name_says_in_a_note_what_it_lacks():
    spec = housingcli.load_spec("netherlands").spec.with_preset("netherlands-2011")
    (note,), warnings = law_remarks(spec)
    assert "investors (from 1 January 2021)" in note and warnings == []
