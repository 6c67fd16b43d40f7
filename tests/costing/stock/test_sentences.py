"""Each sentence about a stock follows its numbers."""

import polars as pl
import pytest

import housingcli
from housingcli.results.wording import amount, share
from tests.costing.stock.specs import BOTH, SWAP, roll, stated

HOMES = roll()


@pytest.mark.parametrize(
    ("power", "word"), [(0.5, "regressive"), (1, "about"), (1.5, "progressive")]
)
def test_how_regressive_the_present_tax_is(power, word):
    homes = HOMES.with_columns(bill=2000 * (pl.col("value") / 3e5) ** power)
    assert f"The yearly tax is {word}" in housingcli.solve(stated(homes)).findings.answer


@pytest.mark.parametrize(
    ("duty", "verb", "sales"), [(0.01, "costs", "rise by 6.2%"), (0.03, "raises", "fall by 5.8%")]
)
def test_revenue_and_sales(duty, verb, sales):
    result = housingcli.counterfactual(stated(HOMES), tax=duty)
    found, answer = result.results, result.findings.answer
    assert answer.startswith(f"It {verb} {amount(abs(found['revenue_change']), 'GBP')} a year.")
    loss = f"{'falls' if duty < 0.02 else 'rises'} by {amount(abs(found['net_gain']), 'GBP')}"
    assert f"Sales {sales}. Deadweight loss {loss}" in answer


def test_winners_and_losers():
    result = housingcli.welfare(stated(HOMES, BOTH) | {"tables": {"margin": 250}})
    found, findings = result.results, result.findings
    gain, lose = (share(found[f"clear_{who}_share"]) for who in ("winners", "losers"))
    assert f"{gain} of homes gain more than £250 a year, {lose} lose" in findings.answer
    assert findings.brief.finding.startswith(
        f"At equal revenue, {gain} of homes gain more than £250"
    )
    means = result.tables["by_area"]["expected_change"]
    best, worst = amount(-means[0], "GBP"), amount(means[3], "GBP")
    assert f"from -{best} (area 0) to +{worst} (area 3)" in findings.answer
    assert len(findings.brief.figure().panels) == 1 and len(findings.answer) < 650


def test_the_path_and_the_curve():
    result = housingcli.welfare(stated(HOMES, SWAP | {"timing": {"credit": 10}}), path=True)
    total = amount(-result.results["path_revenue_change"], "GBP")
    assert result.findings.answer.startswith(f"It costs {total} over 20 years.")
    answer = housingcli.laffer(stated(HOMES, sales_response=0), [0, 0.04]).findings.answer
    assert "no transaction tax, equal revenue needs a yearly tax of 0.1% of value." in answer
    assert "4%, equal revenue allows a yearly rebate of 0.1% of value." in answer


def test_robustness_ranges_the_key_numbers():
    result = housingcli.robustness("dc", jobs=1)
    choices = {variant.choice for variant in result.spec.variants()}
    assert {"capitalisation", "turnover", "turnover by group"} <= choices
    assert not result.results["failed"]
    for number in housingcli.welfare("dc").findings.brief.numbers:
        assert result.results["low"][number.key] < result.results["high"][number.key]


def test_shares_of_a_stock_of_dear_homes_do_not_pass_for_shares_of_all_homes():
    dear, whole = (housingcli.welfare(name).findings for name in ("england-surcharge", "dc"))
    assert "of homes worth £2m or more lose" in dear.brief.finding
    assert "no homes worth £2m or more gain" in dear.answer
    assert "or more" not in whole.brief.finding + whole.answer
