"""Each sentence of `robustness` is held to its numbers: direction, size and the choice named."""

import pytest

from housingcli.batch.variant_ranges import Spread
from housingcli.batch.variant_runs import GroupTable, Measure
from housingcli.results.brief import KeyNumber
from housingcli.results.table import GroupEffects
from housingcli.results.units import PLAIN, percent, rounded_money
from housingcli.studies.robustness.sentences import answer

GAIN = KeyNumber(
    "gain", "Mean gain", rounded_money("EUR", "a year"), 30.0, True, ("they gain", "they lose")
)


def houses(rows):
    return GroupTable("fifths", "By house (gain)", GroupEffects("gain", ("name",), "house"), rows)


def spread(key, own, line=0.0, table=None, **by_choice):
    label = key.rpartition(".")[2].capitalize()
    variants = {choice: [("", value) for value in values] for choice, values in by_choice.items()}
    return Spread(key, Measure(label, percent() if line else PLAIN, own, line, table), variants, 0)


@pytest.mark.parametrize(
    ("found", "claim"),
    [
        (spread("relative_change.sales", 0.1, period=[0.2]), "there is a rise in sales"),
        (spread("relative_change.sales", -0.1, period=[-0.2]), "there is a fall in sales"),
        (spread("change.rent", 1.0, period=[0.0]), "there is a rise in rent (or nothing changes)"),
        (spread("change.rent", -1.0, period=[0.0]), "there is a fall in rent (or nothing changes)"),
        (spread("surplus", 1.0, period=[2.0]), "the surplus is positive"),
        (spread("surplus", -1.0, period=[-2.0]), "the surplus is negative"),
        (spread("winners", 0.6, 0.5, period=[0.7]), "winners are a majority"),
        (spread("winners", 0.4, 0.5, period=[0.3]), "winners are a minority"),
        (spread("gain", 30.0, period=[14.0]), "they gain"),
        (spread("gain", -30.0, period=[-14.0]), "they lose"),
    ],
)
def test_what_holds_has_the_numbers_direction(found, claim):
    assert answer([found], [GAIN]).startswith(f"Under every choice tried, {claim}. ")


def test_the_range_has_the_numbers_ends_and_names_the_strongest_choice():
    found = spread("gain", 30.0, costs=[18.0, 46.0], period=[14.3, 51.6])
    assert "Mean gain: from +€14 to +€52 a year, moved most by the period." in answer(
        [found], [GAIN]
    )


def test_a_sign_that_turns_names_only_the_choices_that_turn_it():
    said = answer([spread("gain", 30.0, costs=[-1.0], period=[500.0])], [GAIN])
    assert said.startswith("Whether they gain depends on the costs. ") and "every" not in said


def test_groups_are_sorted_into_those_that_gain_lose_and_turn():
    groups = [
        spread(f"fifths.{name}", own, table=houses(3), period=[other])
        for name, own, other in [("low", 9.0, 1.0), ("middle", 1.0, -1.0), ("high", -2.0, -3.0)]
    ]
    assert answer([spread("gain", 30.0, period=[14.0]), *groups], [GAIN]).endswith(
        "By house: a gain throughout for 'Low' and a loss throughout for 'High'. For the "
        "rest, the sign depends on the assumptions."
    )


@pytest.mark.parametrize(
    ("gaining", "losing", "ending"),
    [
        (2, 0, "a gain throughout for all."),
        (4, 1, "a gain throughout for 'G0', 'G1', 'G2' and 'G3' and a loss throughout for 'G4'."),
        (5, 1, "a gain throughout for 5 of 6 groups and a loss throughout for 'G5'."),
    ],
)
def test_more_than_four_groups_are_counted_and_not_named(gaining, losing, ending):
    groups = [
        spread(f"g{place}", own, table=houses(gaining + losing), period=[2 * own])
        for place, own in enumerate([1.0] * gaining + [-1.0] * losing)
    ]
    assert answer([spread("gain", 30.0, period=[14.0]), *groups], [GAIN]).endswith(ending)


@pytest.mark.parametrize(
    ("choices", "named"),
    [
        ({"a": [-1.0], "b": [-2.0]}, "b and a"),
        ({"a": [-1.0], "b": [-3.0], "c": [-2.0]}, "b, c and more"),
    ],
)
def test_the_two_strongest_choices_that_turn_a_sign_are_named(choices, named):
    said = answer([spread("gain", 30.0, **choices)], [GAIN])
    assert said.startswith(f"Whether they gain depends on the {named}. ")


def test_a_choice_that_moves_a_result_only_by_rounding_is_not_named():
    found = spread("gain", 1000.0, grid=[1000.0009], period=[1000.0011])
    assert found.choices_by_effect == ["period"]
