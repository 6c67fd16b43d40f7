"""One market: reference values, a slow solver, and what the answer says."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.run.borrowed_responses import with_borrowed
from tests.costing.slow_market import SlowMarket, grid_of
from tests.costing.tables import costed, individuals, reformed, slab, spec_of, two_kinds

LAW = "uk-marginal-2022"
SURCHARGE, NOTCH = {"buyers": {"other": [LAW, 0.03]}}, {"transaction_tax": [LAW, slab(1e6, 0.01)]}


def relative_sales(found):
    return found["change"]["sales"] / found["baseline"]["sales"]


@pytest.mark.parametrize(
    ("policy", "parameters", "expected"),
    [
        (SURCHARGE, {}, (1329, 640.1, -1.952, -0.650, -418.0)),
        (SURCHARGE, {"switching": 12}, (1329, 521.3, -1.812, -0.609, -469.5)),
        ({"transaction_tax": 0}, {}, (-10207, -10207, 7.410, 5.695, 2049)),
        (NOTCH, {}, (642.7, 149.9, -0.164, -0.332, -312.5)),
        (NOTCH, {"price_response": 0}, (642.7, 303.6, -0.170, 0, -315.7)),
    ],
)
def test_a_separate_implementations_table(policy, parameters, expected):
    """The tolerances are the rounding of the reference figures."""
    spec = two_kinds(**{f"parameters.{key}": value for key, value in parameters.items()})
    found, gains = (
        reformed(spec, policy).results,
        reformed(spec, policy, housingcli.welfare).results,
    )
    static, total, sales, price, net = expected
    amounts = np.array([found["static_change"], found["revenue_change"], gains["net_gain"]])
    assert amounts / 1e6 == approx([static, total, net], rel=4e-4)
    shares = 100 * relative_sales(found), 100 * found["price_change"]
    assert shares == approx((sales, price), abs=5.1e-4)


def test_deterred_buyers_bring_in_others_and_all_pay_one_price():
    spec = two_kinds(**{"parameters.switching": 12, "tables.prices": [3e5]})
    tables = reformed(spec, SURCHARGE).tables
    assert tables["buyers"]["sales_change"] == approx([0.0179, -0.2863], abs=5.1e-5)
    assert tables["examples"]["price_paid_change"] == approx([-1398, -1398], abs=0.51)


def test_abolition_saves_the_tax_and_raises_the_price():
    examples = costed(two_kinds(**{"tables.prices": [5e5]}), 0).tables["examples"]
    assert examples["change"] + examples["price_paid_change"] == approx([-12500, 25636], abs=0.51)
    assert examples["buyers_cost_change"] == approx([25636 - 12500], abs=0.51)
    fixed = costed(two_kinds(**{"parameters.price_response": 0}), 0).results
    assert fixed["buyers_cost_more"] == 0 and fixed["sellers_proceeds_change"] == 0


def test_sales_bunch_at_a_new_notch():
    found = reformed(two_kinds(), NOTCH).results
    assert found["bunched_sales"] == approx(711, abs=0.51)
    assert found["change_from_bunching"] == approx(-7.9e6, abs=0.051e6)
    none = reformed(two_kinds(**{"parameters.bunching.share": 0}), NOTCH).results
    assert none["bunched_sales"] == none["change_from_bunching"] == 0


def test_moving_the_duty_to_sellers_puts_it_in_the_price():
    found = costed(two_kinds(), {"preset": LAW, "paid_by": "seller"}).results
    assert found["revenue_change"] == approx(323.3e6, abs=0.051e6) and found["static_change"] == 0
    assert (relative_sales(found), found["price_change"]) == approx((-0.0044, 0.0239), abs=5.1e-5)


@pytest.mark.parametrize("above", [0, 4e5])
def test_a_sellers_rate_is_a_buyers_rate_on_the_price_without_it(above):
    sides = slab(above, 0.04), slab(above, 0.04 / 1.04, paid_by="seller")
    buyer, seller = (costed(two_kinds(0), law, housingcli.welfare).results for law in sides)
    for key in ("revenue_change", "net_gain", "bunched_sales", "buyers_cost_change"):
        assert seller[key] == approx(buyer[key], rel=1e-8)


HOLIDAY = {
    "kind": "marginal",
    "bands": [{"above": at, "rate": r} for at, r in ((5e5, 0.05), (925e3, 0.1), (1.5e6, 0.12))],
}


@pytest.mark.parametrize(
    ("law", "timing", "total", "retiming"),
    [
        (HOLIDAY, {"lasts": 0.75}, -3083, -146.7),
        (0, {"lasts": 1 / 365}, -47.9, None),
        ([LAW, 0.01], {"announced": 1 / 48}, None, -18.9),
    ],
)
def test_holidays_and_short_notice(law, timing, total, retiming):
    years = costed(two_kinds(), law, path=True, timing=timing).tables["fiscal_years"]
    for key, expected in (("revenue_change", total), ("change_from_retiming", retiming)):
        if expected is not None:
            assert sum(years[key]) / 1e6 == approx(expected, rel=2e-3)


def test_a_holiday_moves_prices_by_its_own_tax_and_the_duty_that_it_still_covers():
    spec = individuals(
        0.02, **{"parameters.retiming": 0, "parameters.first_year_price_response": 3}
    )
    path = costed(spec, 0.01, timing={"announced": 0.25, "lasts": 2}).tables["path"]
    years_left, eta = 2 - (np.arange(24) + 0.5) / 12, np.repeat([3, 2], 12)
    during = 0.01 * (1 + (eta - 1) * (1 - np.exp(-0.05 * years_left)))
    moved = np.log(np.array(path["mean_price"]) / path["baseline_mean_price"])
    assert moved[:30] == approx([0, 0, 0, *during, 0, 0, 0], abs=1e-12)


BANDS = {
    "standard": [(5e4, 25e4, 3881, 164e3), (25e4, 5e5, 3745, 355e3), (5e5, 3e6, 1500, 8e5)],
    "other": [(5e4, 4e5, 900, 15e4), (4e5, 3e6, 600, 11e5)],
}


@pytest.mark.parametrize(
    "laws",
    [
        [(LAW, LAW), ("uk-slab-2014", LAW), ("england-2025/first_time", [LAW, slab(6e5, 0.03)])],
        [("uk-slab-2014", 0.02), ("uk-slab-2014", 0.02), ([slab(3e5, 0.04), slab(31e4, 0.02)], 0)],
    ],
)
def test_notches_and_a_moved_baseline_agree_with_a_slow_solver(laws):
    keys = ("above", "up_to", "sales", "mean_price")
    bands = [{"buyer": k, **dict(zip(keys, b, strict=True))} for k in BANDS for b in BANDS[k]]
    data, old, new = ({"transaction_tax": own, "buyers": {"other": x}} for own, x in laws)
    parameters = {"sales_response": 5, "price_response": 3, "switching": 11}
    spec = spec_of({"bands": bands}, policy=data, parameters=parameters)
    found = reformed(spec, new, housingcli.welfare, baseline={"policy": old}).results
    slow = SlowMarket(*grid_of(list(BANDS.values()), 60_000), laws[0], 5, 3, 11).compare(*laws[1:])
    # The grid's steps of 0.007% in price limit the agreement, and most for the narrow windows.
    assert found["bunched_sales"] == approx(slow.pop("bunched_sales"), rel=5e-3)
    assert {key: found[key] for key in slow} == approx(slow, rel=1e-3)


def test_responses_by_kind_use_their_mean_for_the_price_and_turn_switching_off():
    base = {"prices": {kind: {"price": [3e5], "sales": [n]} for kind, n in (("a", 3), ("b", 1))}}
    responses = {"sales_response": {"a": 4, "b": 8}, "price_response": {"a": 1, "b": 3}}
    result = reformed(
        spec_of(base, 0.01, parameters=responses | {"switching": 20}), {"buyers": {"b": 0.05}}
    )
    mean_change = -np.log(0.75 + 0.25 * np.exp(-5 * 0.04)) / 5
    assert result.results["price_change"] == approx(np.expm1(-1.5 * mean_change))
    assert result.tables["buyers"]["sales_change"] == approx([0, np.expm1(-8 * 0.04)])
    assert any("falls back to sales_response where that differs" in n for n in result.notes)


def test_switching_below_the_response_of_sales_falls_back_to_it():
    low, none = (
        housingcli.counterfactual(
            "england",
            "surcharge",
            overrides={"parameters.sales_response": 15, "parameters.switching": switching},
        )
        for switching in (12, None)
    )
    assert low.results == none.results and any("falls back" in note for note in low.notes)


def test_the_answer_on_abolition_says_who_pays():
    for command in (housingcli.counterfactual, housingcli.welfare):
        answer = command("england", "abolition").findings.answer
        assert "homes worth £500,000 gains £15,000." in answer
        assert "pays no stamp duty either way, but the purchase costs £11,500 more" in answer
        assert "£11,500 more in all, as its price rises by 3.8%" in answer
        assert "Other taxes are left out" in answer and "runs from" not in answer


@pytest.mark.parametrize(
    ("reform", "assumption", "expected"),
    [("surcharge", "no_switching", 183e6), ("mansion-tax", "anchored", -126e6)],
)
def test_where_an_assumption_decides_the_answer_gives_the_range(reform, assumption, expected):
    result = housingcli.welfare("england", reform)
    table, answer = result.tables["sensitivity"], result.findings.answer
    assert table["revenue_change"][table["assumption"].index(assumption)] == approx(
        expected, abs=6e5
    )
    assert answer.startswith("It may raise money or lose it")
    assert result.results["cost_of_funds"] is None
    assert result.results["lowest_revenue_change"] < 0 < result.results["highest_revenue_change"]


def test_an_unanchored_part_is_collected_in_full_and_both_figures_are_given():
    def levy(anchored, **edits):
        law = ["england-2022", slab(2e6, 0.04, anchored=anchored)]
        return costed(housingcli.load_spec("england", {"policy.buyers": {}} | edits), law)

    anchored, full, plain = levy(True), levy(False), levy(True, **{"calibration.anchor": False})
    assert full.results["static_change"] == approx(plain.results["static_change"])
    assert anchored.tables["sensitivity"]["static_change"][-1] == approx(
        full.results["static_change"]
    )
    assert "if the new levy is collected in full" in anchored.findings.answer
    assert "new levy" not in plain.findings.answer + costed("england", 0.03).findings.answer


def test_an_unanchored_part_of_the_datas_law_leaves_the_rest_to_meet_receipts():
    spec = individuals([0.02, slab(0, 0.01, anchored=False)], **{"calibration.receipts": 9e9})
    assert housingcli.solve(spec).results["revenue"] == approx(9e9)
    assert costed(spec, 0.02).results["static_change"] == approx(-0.01 * 335_515e6)


@pytest.mark.parametrize("example", ["lognormal", "netherlands", "finland", "australia"])
def test_other_models_refuse_an_unanchored_tax(example):
    with pytest.raises(InputError, match="does not anchor any tax"):
        housingcli.load_spec(example, {"policy.transaction_tax": slab(0, 0.02, anchored=False)})


def test_a_borrowed_response_carries_its_models_known_miss():
    """The lender's answer is made up here, to spare solving it."""
    response = SimpleNamespace(volume_change=-0.006, price_change=-0.01, tax=0.02, warnings=[])
    for name, has_miss in (("sales_response", True), ("price_response", False)):
        spec = individuals(**{f"parameters.{name}": {"borrow": "finland"}}).spec
        said = with_borrowed(spec, lambda loaded, change: (loaded.spec, response)).assumptions[-1]
        assert ("far less than sales did in real reforms" in said) == has_miss


def test_prices_can_be_moved_twenty_years_back():
    calendar = {"since_data": -20, "price_growth": 0.03, "years": 1}
    path = costed(individuals(calendar=calendar), 0.01, path=True).tables["path"]
    assert path["baseline_mean_price"][0] == approx(335_515e6 / 925_200 * 1.03 ** (1 / 24 - 20))
