"""Features of a yearly tax in combination, and sentences held against the tables beside them."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import housingcli
from housingcli import InputError, SolverError
from housingcli.results.plot import _laid_out, _own_style
from tests.costing.stock.specs import BOTH, SWAP, roll, stated
from tests.costing.tables import slab

SALES = {
    "bands": [
        {"above": 0, "up_to": 2e5, "sales": 10, "mean_price": 1.5e5},
        {"above": 2e5, "sales": 12, "mean_price": 4e5},
    ]
}


def homes(values, bills):
    return pl.DataFrame({"value": values, "bill": bills}).with_columns(land=1.0, area=pl.lit("a"))


def fixed(*bands):
    return {"kind": "fixed", "bands": [{"above": at, "amount": amount} for at, amount in bands]}


def test_revenue_that_jumps_past_the_baselines_is_refused():
    # At half these amounts the cheaper home's price falls to 200,000, into the dearer band.
    # Revenue then jumps from 100 to 550, past the baseline's 300.
    policy = {"keep_present_tax": False, "property_tax": fixed((0, 1000), (2e5, 100))}
    reform = {"policy": policy, "balance": "property_tax"}
    spec = stated(homes([2.01e5, 1e6], [0.0, 300.0]), reform, duty=0, capitalisation=1)
    with pytest.raises(SolverError, match=r"jumps past the baseline's, .* (66.67|83.33)%"):
        housingcli.counterfactual(spec, "r")
    spec["parameters"]["capitalisation"] = 0
    assert housingcli.counterfactual(spec, "r").results["scale"] == approx(1.5)


@pytest.mark.parametrize("lasts", [0.01, 3])
def test_a_temporary_law_capitalises_the_duty_on_the_purchase_in_full(lasts):
    reform = {"policy": {"transaction_tax": 0}, "timing": {"lasts": lasts}}
    result = housingcli.counterfactual(stated(roll(20), reform, capitalisation=1), "r")
    future_duty = 0.02 * 0.05 * -np.expm1(-0.05 * lasts) / 0.05
    assert result.results["price_change"] == approx(0.02 + future_duty)


@pytest.mark.parametrize("timing", [{"lasts": 1}, {"phase_in": 1}])
def test_a_credit_that_nobody_uses_leaves_the_price_response_as_it_was(timing):
    def run(**more):
        reform = {"policy": {"transaction_tax": 0.04}, "timing": timing | more}
        spec = stated(roll(), reform, price_response=3, retiming=0) | {"base": SALES}
        return housingcli.counterfactual(spec | {"calendar": {"years": 2}}, "r", path=True).results

    monthly, yearly = run(), run(credit=1)
    assert yearly["price_change"] == approx(monthly["price_change"])
    assert yearly["path_revenue_change"] == approx(monthly["path_revenue_change"], rel=0.002)


@pytest.mark.parametrize("rate", [0.0099999, 0.01, 0.0100001])
def test_what_is_not_collected_of_a_kept_or_capped_bill(rate):
    def first_year(at_next_sale):
        policy = {"property_tax": rate, "keep_present_tax": False}
        reform = {"policy": policy, "timing": {"at_next_sale": at_next_sale}}
        spec = stated(homes([1e5], [1000.0]), reform, collected=0.8)
        return housingcli.counterfactual(spec, "r", path=True).tables["path"]["revenue_change"][0]

    assert first_year(True) == approx(200 * np.expm1(-0.05 / 2), rel=1e-3)
    assert first_year({"cap": 0}) == approx(-200, rel=1e-3)


def test_a_capitalised_flat_tax_is_flat_in_the_sentence_and_the_figure():
    result = housingcli.counterfactual(stated(roll(), BOTH, capitalisation=1), "r")
    rate = result.results["balancing_rate"]
    words = f"{100 * rate:.2g}%"
    assert f"{words} of value in the cheapest fifth of homes and {words} in" in (
        result.findings.answer
    )
    lines = {line.label: line.y for line in result.findings.figures()[0].panels[0].series}
    assert lines["After"] == approx(rate)


def test_the_order_of_homes_of_one_value_does_not_decide_whether_a_tax_is_regressive():
    rows = homes([1e5] * 4 + [3e5] * 2 + [9e5] * 4, [5e2, 5e2, *[2e3] * 4, 3e3, 3e3, 9e3, 9e3])
    for order in (rows, rows.reverse()):
        found = housingcli.solve(stated(order)).results
        assert found["effective_rate_cheapest_fifth"] == approx(1250 / 1e5)
        assert found["effective_rate_dearest_fifth"] == approx(6000 / 9e5)


def test_a_home_that_stays_at_a_notch_gains_the_fall_in_its_bill():
    rows = homes([3e5] * 30, np.linspace(100.1, 400.7, 30))
    spec = stated(rows, {"policy": {"keep_present_tax": False}}, slab(3e5, 0.05), capitalisation=1)
    found = housingcli.welfare(spec, "r").results
    assert (found["winners_share"], found["losers_share"], found["price_change"]) == (1, 0, 0)


def test_a_change_in_duty_that_reaches_sales_but_no_home_is_warned_of():
    def warnings(law):
        spec = stated(roll(), {"policy": {"transaction_tax": law}}) | {"base": SALES}
        return " ".join(housingcli.welfare(spec, "r").findings.diagnostics.warnings)

    assert "+£48,000 on the sales, but £0 on the homes" in warnings([0.02, slab(2e6, 0.1)])
    assert not warnings(0.03)


def test_a_fall_in_what_is_collected_is_not_said_to_leave_revenue_unchanged():
    reform = {"baseline": {"policy": {"property_tax": 0.01}}, "parameters": {"collected": 0.5}}
    result = housingcli.welfare(stated(homes([1e5], [0.0]), reform), "r")
    assert "It costs £500 a year." in result.findings.answer


def test_the_finding_of_a_temporary_yearly_tax_says_that_it_ends():
    reform = {"policy": {"property_tax": 0.01}, "timing": {"lasts": 2}}
    result = housingcli.welfare(stated(homes([1e5], [0.0]), reform), "r")
    assert result.findings.brief.finding.startswith("The reform raises £2,000 in all; while it")


def test_a_legend_among_points_is_boxed():
    figure = housingcli.welfare(stated(roll(20)), "r").findings.brief.figure()
    with _own_style():
        frame = _laid_out(figure, "homes", []).axes[0].get_legend().get_frame()
    assert frame.get_edgecolor()[3] > 0


def warnings_of(result):
    return " ".join(result.findings.diagnostics.warnings)


@pytest.mark.parametrize("years", [0.5, 1, 3])
def test_a_short_phase_in_raises_the_integral_of_the_duty_on_the_extra_sales(years):
    spec = stated(homes([1e5], [0.0]), SWAP | {"timing": {"phase_in": years}})
    found = housingcli.counterfactual(spec, "r", path=True).results["path_revenue_change"]
    # At the share s of the way, the duty of 100 a year is 100 (1 - s) exp(0.12 s).
    exact = 100 * ((np.expm1(0.12) - 0.12) / 0.12**2 - 0.5)
    assert found == approx(years * exact, rel=0.006)


def test_duty_that_is_in_no_group_is_warned_of_however_small():
    reform = SWAP | {"policy": {"transaction_tax": slab(2e6, 1e-4)}, "balance_within": "area"}
    result = housingcli.counterfactual(stated(roll(), reform) | {"base": SALES}, "r")
    missing = result.results["revenue_change"] - sum(result.tables["by_area"]["revenue_change"])
    assert f"+£{missing:.0f} is on sales that match no taxed home" in warnings_of(result)
    assert "balance_within does not make up for it" in warnings_of(result)


def test_a_yearly_tax_that_does_not_follow_the_price_response_is_warned_of():
    rows, reform = roll(), {"policy": {"transaction_tax": 0}}
    spec = stated(rows, reform, price_response=2) | {"base": SALES}
    assert not warnings_of(housingcli.counterfactual(spec, "r"))
    spec["policy"]["property_tax"] = 0.01
    left_out = 0.01 * rows["value"].sum() * np.expm1(2 * 0.02)
    assert f"+£{round(left_out, -2):,.0f} a" in warnings_of(housingcli.counterfactual(spec, "r"))
    assert "stays on the old values" in warnings_of(housingcli.counterfactual(spec, "r", path=True))


def test_two_different_laws_of_the_sales_are_refused():
    spec = stated(roll()) | {"base": SALES | {"law": {"transaction_tax": 0.02}}}
    housingcli.solve(spec | {"calibration": {"sales_law": {"transaction_tax": "2%"}}})
    with pytest.raises(InputError, match=r"sales_law: differs from base\.law"):
        housingcli.solve(spec | {"calibration": {"sales_law": {"transaction_tax": 0.05}}})


@pytest.mark.parametrize("path", [False, True])
def test_a_costly_transition_is_not_headed_at_equal_revenue(path):
    spec = stated(roll(20), BOTH | {"timing": {"at_next_sale": True}})
    finding = housingcli.welfare(spec, "r", path=path).findings.brief.finding
    assert " over 20 years; after the transition, " in finding and "equal" not in finding


def test_a_date_whose_preset_lacks_the_surcharge_is_warned_of():
    def warnings(law):
        shares = {"additional": {"of": "standard", "share": 0.2}}
        spec = {"model": "costing", "currency": "GBP", "base": SALES}
        spec |= {"policy": {"transaction_tax": law}, "parameters": {"buyer_shares": shares}}
        return warnings_of(housingcli.solve(spec))

    assert "standard rates only, so additional buyers" in warnings("england@2019-06-01")
    assert not warnings("england@2025-06-01")
