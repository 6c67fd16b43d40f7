import pytest
from hypothesis import given
from hypothesis import strategies as st

from housingcli.results.text import first_sentence
from housingcli.results.wording import amount, change, number, share


@pytest.mark.parametrize(
    ("value", "currency", "text"),
    [
        (-4_013_400_000, "GBP", "-£4.01bn"),
        (999_600_000, "GBP", "£1bn"),
        (162_800_000, "usd", "$163m"),
        (11_538, "GBP", "£11,500"),
        (29.6, "EUR", "€30"),
        (2.5, "EUR", "€2.50"),
        (-0.001, "EUR", "€0.00"),
        (0, "EUR", "€0"),
        (5_000, "SEK", "SEK 5,000"),
        (5_000, "", "5,000"),
    ],
)
def test_amounts_are_rounded_and_carry_the_currencys_sign(value, currency, text):
    assert amount(value, currency) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0741, "+7.4%"), (-0.000878, "-0.088%"), (0.9999, "+99.9%"), (1, "+100%"), (0, "0%")],
)
def test_shares_keep_two_figures_and_only_the_whole_is_100(value, text):
    assert share(value, signed=True) == text


@given(st.floats(1e-6, 1e12), st.integers(1, 4))
def test_a_rounded_number_reads_back_within_its_last_figure(value, figures):
    read = float(number(value, figures).replace(",", ""))
    assert read == pytest.approx(value, rel=0.5 * 10 ** (1 - figures))


def test_a_changes_verb_follows_its_sign():
    said = [change(value) for value in (0.021, -0.021, 1e-9)]
    assert said == ["rise by 2.1%", "fall by 2.1%", "do not change"]


def test_a_first_sentence_ends_before_advice_that_starts_with_a_key():
    assert first_sentence("It is 1.5 m. solver.points mends it.") == "It is 1.5 m."
    assert first_sentence("Cho et al. say so. So it is.") == "Cho et al. say so."
