"""Closed forms, identities, and a slow solver for capitalised prices."""

import numpy as np
import pytest

import housingcli
from housingcli.law.schedule import parse_law, tax_function
from housingcli.models.costing.solver.stock.comparison import solve_stock_pair
from housingcli.models.protocol import Comparison
from tests.costing.stock.specs import BOTH, ENGLISH_HOMES, SALES, SWAP, roll, stated

HOMES = roll()
VALUE, BILL = HOMES["value"].to_numpy(), HOMES["bill"].to_numpy()
NOTCHED = {
    "kind": "slab",
    "bands": [{"above": 150e3, "rate": 0.01}, {"above": 300e3, "rate": 0.04}],
}
SHARED = [0.01, NOTCHED | {"paid_by": "seller"}]
FIXED = {"kind": "fixed", "bands": [{"above": 0, "amount": 900}, {"above": 250e3, "amount": 3e3}]}


def solved(spec):
    complete = housingcli.calibrate(spec).calibrated
    balance = complete.reforms["r"].balance
    return solve_stock_pair(Comparison("r", *complete.sides_of("r"), balance))


@pytest.mark.parametrize("capitalisation", [0, 1])
def test_no_change_in_law_changes_nothing(capitalisation):
    spec = stated(HOMES, {"balance": "property_tax"}, SHARED, capitalisation=capitalisation)
    spec["homes"]["value"][:2] = [300e3, 150e3]
    result = housingcli.welfare(spec)
    keys = ("winners_share", "losers_share", "price_change", "net_gain", "property_tax")
    assert [result.results[key] for key in keys] == [0] * 5
    assert result.findings.answer == "Nobody gains or loses, and revenue does not change."


def test_a_flat_duty_is_replaced_by_turnover_times_its_rate():
    found = housingcli.welfare(stated(HOMES)).results
    assert found["property_tax"] == pytest.approx(0.05 * 0.02, rel=1e-12)
    assert found["winners_share"] == found["losers_share"] == 0
    surplus = 0.05 * VALUE.sum() * (np.expm1(6 * 0.02) / 6 - 0.02)
    assert found["net_gain"] == pytest.approx(surplus) == found["welfare_gain"]


def test_without_a_response_there_is_no_net_gain():
    assert (
        housingcli.welfare(stated(HOMES, duty=NOTCHED, sales_response=0)).results["net_gain"] == 0
    )


@pytest.mark.parametrize("reform", [SWAP, BOTH, BOTH | {"balance_within": "area"}])
@pytest.mark.parametrize("capitalisation", [0, 0.6])
def test_expected_changes_sum_to_zero_when_duty_ends(reform, capitalisation):
    costing = solved(stated(HOMES, reform, SHARED, capitalisation=capitalisation))
    assert costing.expected_change.mean() == pytest.approx(0, abs=1e-6)
    if "balance_within" in reform:
        by_area = costing.old.stock.totals(
            costing.old.stock.groups["area"], costing.expected_change
        )
        assert by_area == pytest.approx(np.zeros(4), abs=1e-4) and np.ptp(costing.scales) > 1e-4


def test_a_new_flat_rate_is_capitalised_in_closed_form():
    reform = {"policy": {"property_tax": 0.01}}
    costing = solved(stated(HOMES, reform, 0, capitalisation=0.5, discount_rate=0.04))
    assert costing.new.price == pytest.approx(VALUE / (1 + 0.5 * 0.01 / 0.04))


@pytest.mark.parametrize("rate", [0.03, 0.08])
def test_a_loss_is_counted_once(rate):
    """The price moves by the expected change over the discount rate, and by the buyer's duty."""
    costing = solved(stated(HOMES, BOTH, SHARED, capitalisation=1, discount_rate=rate))
    change = costing.new.price - VALUE
    assert change == pytest.approx(-costing.expected_change / rate + 0.01 * VALUE)
    assert change.sum() == pytest.approx(0.01 * VALUE.sum())


def test_the_gain_to_households_leaves_out_the_price():
    reform = {"policy": {"property_tax": 0.01}}
    found = housingcli.welfare(stated(HOMES, reform, 0, capitalisation=1)).results
    assert found["welfare_gain"] == -found["revenue_change"] == pytest.approx(-VALUE.sum() / 120)


@pytest.mark.parametrize("seed", range(4))
def test_capitalised_prices_against_bisection(seed):
    rng = np.random.default_rng(seed)
    share, rate, turnover = rng.uniform(0.2, 1), rng.uniform(0.02, 0.08), rng.uniform(0, 0.1)
    yearly = [FIXED, {"rate": rng.uniform(0, 0.01), "exempt": 1e5, "minimum": 400}]
    policy = {"property_tax": yearly, "keep_present_tax": False, "transaction_tax": NOTCHED}
    parameters = {"capitalisation": share, "discount_rate": rate, "turnover": turnover}
    costing = solved(stated(HOMES, {"policy": policy}, SHARED, **parameters))
    old, new = (tax_function(parse_law(law)) for law in (SHARED, NOTCHED))
    budget = VALUE + share * ((BILL + turnover * old(VALUE)) / rate + 0.01 * VALUE)
    flat, low, high = yearly[1]["rate"], 0 * VALUE, 3 * budget
    for _ in range(70):
        p = (low + high) / 2
        bill = np.where(p > 250e3, 3000, 900) + np.maximum(flat * np.maximum(p - 1e5, 0), 400)
        fits = p + share * ((bill + turnover * new(p)) / rate + new(p)) <= budget
        low, high = np.where(fits, p, low), np.where(fits, high, p)
    assert costing.new.price == pytest.approx(low, rel=1e-10)
    assert (costing.new.price == 250e3).any()


@pytest.mark.parametrize(
    ("law", "bills"),
    [
        (FIXED, [900, 900, 3000]),
        ({"kind": "fixed", "bands": [{"at_or_above": 250e3, "amount": 10}]}, [0, 10, 10]),
        ({"rate": "1%", "exempt": 200e3}, [0, 500, 2000]),
        ({"rate": "1%", "minimum": 2000}, [2000, 2500, 4000]),
        ({"rate": "1%", "minimum": 2000, "scale": 2}, [4000, 5000, 8000]),
        (NOTCHED, [0, 2500, 16000]),
        ([0.001, "uk-marginal-2014"], [100, 2750, 10400]),
    ],
)
def test_the_forms_of_a_yearly_tax(law, bills):
    spec = housingcli.load_spec(stated(HOMES), {"policy.property_tax": law}).spec
    again = housingcli.load_spec(spec).spec
    assert again == spec
    assert tax_function(again.policy.property_tax)([100e3, 250e3, 400e3]) == pytest.approx(bills)


def test_a_tax_on_land_and_a_share_collected():
    policy = {"keep_present_tax": False, "property_tax_base": "land"}
    reform = {"policy": policy, "parameters": {"collected": 0.8}, "balance": "property_tax"}
    found = housingcli.counterfactual(stated(HOMES, reform)).results
    assert found["balancing_rate"] == pytest.approx(BILL.sum() / HOMES["land"].sum() / 0.8)
    assert found["property_tax"] == pytest.approx(BILL.sum() / VALUE.sum() / 0.8)


def test_the_duty_can_balance_a_yearly_tax():
    reform = {"policy": {"property_tax": 0.0004}, "balance": "transaction_tax"}
    result = housingcli.counterfactual(stated(HOMES, reform, sales_response=0))
    assert result.results["scale"] == pytest.approx(0.6)
    assert "from 2% to 1.2%" in result.plain_question


def test_a_reforms_baseline_is_reached_from_the_datas_law():
    reform = SWAP | {"baseline": {"policy": {"transaction_tax": 0.04}}}
    found = housingcli.welfare(stated(HOMES, reform)).results
    assert found["property_tax"] == pytest.approx(0.05 * np.exp(-6 * 0.02) * 0.04)


def path_of(timing, reform=BOTH, years=200, **calendar):
    spec = stated(HOMES, reform | {"timing": timing}) | {"calendar": {"years": years, **calendar}}
    result = housingcli.counterfactual(spec, path=True)
    return np.array(result.tables["fiscal_years"]["revenue_change"]), result.results


@pytest.mark.parametrize("cap", [None, 300])
def test_switching_at_sale_costs_the_rise_over_turnover(cap):
    years, found = path_of({"at_next_sale": True if cap is None else {"cap": cap}})
    rise, turnover = found["property_tax"] * VALUE - BILL, 0.05 * np.exp(6 * 0.02)
    put_off = rise if cap is None else np.maximum(rise - cap, 0)
    # Mid-years miss the integral by a 24th of the square of turnover.
    assert years.sum() == pytest.approx(-put_off.sum() / turnover, rel=2e-4)


def test_a_credit_pays_nothing_on_a_bill_that_cannot_rise():
    both = path_of({"at_next_sale": True, "credit": 10}, years=20)[0]
    assert both == pytest.approx(path_of({"at_next_sale": True}, years=20)[0])


def test_notice_and_a_late_start_in_the_fiscal_year():
    reform = {"policy": {"property_tax": 0.001}}
    timing = {"announced": 0.25, "lasts": 2}
    years, found = path_of(timing, reform, 4, start="2026-10", fiscal_year_starts=4)
    assert years / found["revenue_change"] == pytest.approx([0.25, 1, 0.75, 0])


@pytest.fixture(scope="module")
def sales_and_stock():
    halved = {"transaction_tax": {"preset": "england-2022", "scale": 0.5}}
    sales = {
        "model": "costing",
        "currency": "GBP",
        "data": SALES,
        "parameters": {"sales_response": 6, "price_response": 2, "switching": 12},
        "policy": {"transaction_tax": "england-2022"},
        "reforms": {"duty": {"policy": halved}},
    }
    reforms = sales["reforms"] | {"swap": {"policy": halved, "balance": "property_tax"}}
    return sales, housingcli.calibrate(
        sales | {"stock": ENGLISH_HOMES, "reforms": reforms}
    ).calibrated


def test_with_both_bases_duty_is_that_of_the_sales_with_no_price_response(sales_and_stock):
    sales, both = sales_and_stock
    alone = housingcli.welfare(sales, overrides={"parameters.price_response": 0}).results
    swap = housingcli.counterfactual(both, "swap")
    found = swap.results
    assert found["change"]["transaction_tax_revenue"] == pytest.approx(alone["revenue_change"])
    assert found["net_gain"] == pytest.approx(alone["net_gain"]) and found["price_change"] == 0
    assert sum(swap.tables["by_region"]["revenue_change"]) == pytest.approx(0, abs=1)
    assert any("price_response" in note for note in swap.notes)


@pytest.mark.parametrize(
    ("path", "key"), [(False, "revenue_change"), (True, "path_revenue_change")]
)
def test_a_change_in_duty_alone_is_costed_as_without_the_stock(sales_and_stock, path, key):
    alone, both = (housingcli.counterfactual(s, "duty", path=path) for s in sales_and_stock)
    assert both.results[key] == pytest.approx(alone.results[key])
    assert both.results["price_change"] == pytest.approx(alone.results["price_change"], rel=0.1)


def test_the_rows_of_tables_change_no_result(sales_and_stock):
    own, other = (
        housingcli.welfare(sales_and_stock[1], "swap", overrides=edits).results
        for edits in ({}, {"tables.bands": [111e3, 777e3]})
    )
    assert other == own
