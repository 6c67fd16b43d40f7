"""The brief of a costing is held to the costing's own numbers."""

import pytest
from pytest import approx

import housingcli
from housingcli.results.wording import amount, share


@pytest.mark.parametrize(
    ("reform", "key", "words"),
    [
        ("april-2025", "revenue_change", "raises about {} a year, and sales fall by {}"),
        ("abolition", "revenue_change", "costs about {} a year, and sales rise by {}"),
        ("holiday", "path_revenue_change", "costs {} in all, and sales rise by {} while it lasts"),
    ],
)
def test_the_finding_and_the_key_numbers_are_the_results(reform, key, words):
    result = housingcli.welfare("england", reform)
    found, brief = result.results, result.findings.brief
    sizes = amount(abs(found[key]), "GBP", figures=2), share(abs(found["sales_change"]))
    assert brief.finding.startswith(f"The reform {words.format(*sizes)}")
    assert brief.numbers[0].key == key
    assert [n.value for n in brief.numbers] == approx([found[n.key] for n in brief.numbers])


def test_a_sign_that_assumptions_decide_is_no_finding():
    assert (
        "may raise money or lose it"
        in housingcli.welfare("england", "mansion-tax").findings.brief.finding
    )


def test_a_balanced_reform_is_described_with_the_rate_that_was_found():
    result = housingcli.welfare("england", "flat")
    rate = f"{100 * result.results['balancing_rate']:.4g}% of the price"
    assert result.findings.brief.law["reform"][0] == rate
