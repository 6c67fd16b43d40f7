"""Every table, sentence and figure for a stock, on homes few enough to work out by hand.

Ten homes are worth 2.2m and pay 13,000 a year. One in twenty is sold each year, with a duty of 2%.
The swap replaces both taxes by 0.8% of value.
"""

from dataclasses import astuple
from math import exp

import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli.models.costing.commands import complete, tax_response
from housingcli.models.costing.report.stock.answer import count_words

VALUE, HOMES = np.array([1e5, 2e5, 3e5, 4e5]), np.array([4, 2, 2, 2])
BILL, INCOME = np.array([1000, 1500, 1400, 1600]), np.array([9e3, 2e4, 2.2e4, 5e4])
ROWS = {"by_value": [[0, 1], [2, 3]], "by_area": [[0, 2], [1, 3]]}
SWAP = {"transaction_tax": 0, "keep_present_tax": False, "property_tax": 0.008}
SPEC = {
    "model": "costing",
    "currency": "GBP",
    "homes": {
        **{"value": VALUE.tolist(), "weight": HOMES.tolist(), "tax": BILL.tolist()},
        "income": INCOME.tolist(),
        "groups": {"area": {"names": ["north", "south"], "codes": [0, 1, 0, 1]}},
    },
    "parameters": {"turnover": 0.05, "sales_response": 6},
    "policy": {"transaction_tax": 0.02},
    "tables": {"bands": [2.5e5], "margin": 150},
    "reforms": {"swap": {"policy": SWAP}},
}
NEW_BILL, DUTY, ONE = 0.008 * VALUE, 0.001 * VALUE, np.ones(4)
EXPECTED = NEW_BILL - BILL - DUTY  # -300, -100, 700 and 1,200
NET_GAIN = 0.05 * 2.2e6 * ((exp(0.12) - 1) / 6 - 0.02)


def swapped(command):
    return getattr(housingcli, command)(SPEC, "swap")


def reformed(policy, command=housingcli.counterfactual, edits=None, **reform):
    overrides = {"reforms": {"new": {"policy": policy, **reform}}, **(edits or {})}
    return command(SPEC, "new", path="timing" in reform, overrides=overrides)


def assert_columns(result, amounts):
    """Each amount is one to add up over a row's homes, or a pair whose sums are divided."""
    for name, groups in ROWS.items():
        columns = result.tables[name].to_dict()
        assert columns.keys() - {"band", "group"} == {"homes", *amounts}
        for key, amount in {"homes": ONE, **amounts}.items():
            sums = np.array([(HOMES * np.array(amount))[..., g].sum(axis=-1) for g in groups])
            expected = sums[:, 0] / sums[:, 1] if isinstance(amount, tuple) else sums
            assert columns[key] == approx(expected, abs=1e-9), (name, key)


def assert_said(text, *sentences):
    assert [sentence for sentence in sentences if sentence not in text] == [], text


def test_the_stock_as_it_is():
    result = housingcli.solve(SPEC)
    assert_columns(
        result,
        {
            "mean_value": (VALUE, ONE),
            "mean_bill": (BILL, ONE),
            "effective_rate": (BILL, VALUE),
            "effective_rate_with_duty": (BILL + DUTY, VALUE),
            "turnover": (0.05 * ONE, ONE),
            "value": VALUE,
            "yearly_tax_revenue": BILL,
            "transaction_tax_revenue": DUTY,
            "heavy_bill_share": (BILL > INCOME / 10, ONE),
        },
    )
    totals = {"homes": 10, "value": 2.2e6, "mean_value": 2.2e5, "revenue": 15_200, "sales": 0.5}
    totals |= {"effective_rate": 13 / 2200, "mean_bill": 1300, "heavy_bill_share": 0.4}
    totals |= {"effective_rate_cheapest_fifth": 0.01, "effective_rate_dearest_fifth": 0.004}
    assert {key: result.results[key] for key in totals} == approx(totals)
    assert result.findings.answer == (
        "10 homes are worth £2.2m. Each year they pay £13,000 in yearly tax and £2,200 in "
        "transaction tax on 0.5 sales. The yearly tax is regressive: it takes 1% of value in the "
        "cheapest fifth of homes, and 0.4% in the dearest. 40% of owners pay over a tenth of their "
        "income."
    )
    assert result.findings.question.startswith("The stock of homes under the present bills and a")
    assert not result.notes and not result.findings.diagnostics.warnings


@pytest.mark.parametrize(
    ("dearest_bill", "verdict"),
    [(3600, "regressive"), (3700, "about proportional"), (4300, "about"), (4500, "progressive")],
)
def test_a_tax_is_proportional_if_its_ends_are_within_a_tenth(dearest_bill, verdict):
    bills = {"homes.tax": [1000, 1500, 1400, dearest_bill]}
    assert f"tax is {verdict}" in housingcli.solve(SPEC, overrides=bills).findings.answer


def test_the_revenue_of_a_swap():
    result = swapped("counterfactual")
    assert_columns(
        result,
        {
            "baseline_effective_rate": (BILL, VALUE),
            "effective_rate": (NEW_BILL, VALUE),
            "yearly_tax_change": NEW_BILL - BILL,
            "transaction_tax_change": -DUTY,
            "revenue_change": EXPECTED,
            "price_change": 0 * ONE,
            "property_tax": (NEW_BILL, VALUE),
            "bill_change": (NEW_BILL - BILL, ONE),
            "expected_change": (EXPECTED, ONE),
        },
    )
    taxes = result.tables["taxes"]
    assert taxes["baseline_revenue"] == approx([13_000, 0, 2200, 15_200])
    assert taxes["revenue_change"] == approx([-13_000, 17_600, -2200, 2400])
    assert result.findings.brief.tables[0]["tax"] == taxes["tax"]
    found = result.results
    assert [found["static_change"], found["reform"]["liable_homes"]] == approx([2400, 10])
    assert [number.value for number in result.findings.brief.numbers] == approx([2400, NET_GAIN])
    assert result.findings.answer == (
        "It raises £2,400 a year: £17,600 more in yearly property tax, £13,000 less in present "
        "property tax and £2,200 less in transaction tax.\nThe mean yearly bill of all homes goes "
        "from £1,300 to £1,760. It is 0.8% of value in the cheapest fifth of homes and 0.8% in the "
        "dearest, against 1% and 0.4% now.\nSales rise by 13%. Deadweight loss falls by £137 a "
        "year. The reform is assumed not to affect house prices."
    )


def test_who_gains_from_a_swap():
    result = swapped("welfare")
    shares = {
        "clear_winners_share": EXPECTED < -150,
        "clear_losers_share": EXPECTED > 150,
        "lower_bill_share": NEW_BILL < BILL,
        "winners_share": EXPECTED < 0,
        "losers_share": EXPECTED > 0,
        "baseline_heavy_bill_share": BILL > INCOME / 10,
        "heavy_bill_share": NEW_BILL > INCOME / 10,
    }
    means = {"bill_change": NEW_BILL - BILL, "expected_change": EXPECTED, "mean_gain": -EXPECTED}
    means |= {"baseline_bill": BILL, "bill": NEW_BILL, "price_change": 0 * ONE}
    ratios = {"relative_bill_change": (NEW_BILL - BILL, BILL), "property_tax": (NEW_BILL, VALUE)}
    assert_columns(result, {key: (x, ONE) for key, x in (shares | means).items()} | ratios)
    totals = {key: HOMES @ holds / 10 for key, holds in shares.items()}
    totals |= {"mean_bill_change": 460, "mean_expected_change": 240, "property_tax": 0.008}
    totals |= {"welfare_gain": NET_GAIN - 2400, "sales_change": exp(0.12) - 1}
    assert {key: result.results[key] for key in totals} == approx(totals)
    assert_said(
        result.findings.answer,
        "Counting expected transaction tax, 40% of homes gain more than £150 a year, 40% lose more "
        "than that and 20% see a smaller change.",
        "runs from -£300 (poorest fifth) to +£1,200 (richest fifth).",
        "20% of owners would pay over a tenth of their income, against 40% now.",
    )
    assert result.findings.brief.finding == (
        "The reform raises £2,400 a year; 40% of homes gain more than £150 a year, and 40% lose "
        "more than that, counting expected transaction tax"
    )
    by_income, by_value = result.findings.brief.tables
    assert by_income["expected_change"] == approx(EXPECTED) and len(by_value.columns) == 5
    assert result.tables["by_area"].effects.column == "mean_gain"
    assert swapped("counterfactual").tables["by_area"].effects is None


NO_INCOMES = {"homes.income": None}
ABOVE_350K = {"kind": "marginal", "bands": [{"above": 350_000, "rate": 0.01}]}
WELFARE = {
    "nothing": ({}, {}, "Nobody gains or loses", "At equal revenue, no home gains or loses more"),
    "a new tax": (
        {"property_tax": 0.001},
        NO_INCOMES,
        "No homes gain more than £150 a year, 60% lose more than that and 40% see a smaller "
        "change. By area, the change in mean tax a year runs from +£167 (north) to +£300 (south). "
        "The data have no incomes",
        "The reform raises £2,200 a year; 60% of homes lose more than £150 a year",
    ),
    "no duty": (
        {"transaction_tax": 0},
        {**NO_INCOMES, "homes.groups": None, "tables.margin": 0},
        "100% of homes gain and none lose. By value, the change in mean tax a year runs from -£350 "
        "(above £250,000) to -£133 (up to £250,000).",
        "The reform costs £2,200 a year; 100% of homes gain",
    ),
    "a tax on the dearest": (
        {"property_tax": ABOVE_350K},
        NO_INCOMES,
        "The yearly bill changes for 2 homes (20%), by +£500 on average.",
        "The reform raises £1,000 a year; 20% of homes lose",
    ),
}


@pytest.mark.parametrize("case", WELFARE)
def test_the_sentences_on_who_gains(case):
    policy, edits, answer, finding = WELFARE[case]
    result = reformed({"transaction_tax": 0.02, **policy}, housingcli.welfare, edits)
    assert_said(result.findings.answer, answer)
    assert result.findings.brief.finding.startswith(finding)
    shown = result.findings.brief.tables[0].to_dict()
    assert ("expected_change" in shown) == (case == "no duty") != ("bill_change" in shown)


def test_the_sentences_on_revenue():
    assert reformed({"transaction_tax": 0.03}).findings.answer == (
        "It raises £908 a year. The static effect, before sales and prices respond, is +£1,100.\n"
        "Sales fall by 5.8%. Deadweight loss rises by £160 a year. The reform is assumed not to "
        "affect house prices."
    )
    assert_said(reformed({"property_tax": ABOVE_350K}).findings.answer, "changes for 2 homes")
    assert [count_words(n) for n in (999_000, 999_900, 2.5e6)] == [
        "999,000",
        "1 million",
        "2.5 million",
    ]


def test_a_capitalised_tax_lowers_prices_and_what_it_raises():
    edits = {"parameters.capitalisation": 1, "policy.transaction_tax": 0}
    policy, price = {"property_tax": 0.01}, 0.05 / (0.05 + 0.01)
    for command in (housingcli.welfare, housingcli.counterfactual):
        result = reformed(policy, command, edits)
        assert result.tables["by_area"]["price_change"] == approx([price - 1] * 2)
        assert_said(result.findings.answer, "It raises £18,300 a year.", "Prices fall by 17%")
    assert_said(result.findings.answer, "prices respond, is +£22,000.")
    assert_said(" ".join(result.notes), "100% of all future tax, discounted at 5%, passes into")


def test_tax_that_is_not_collected_is_billed_but_is_no_revenue():
    result = reformed({"property_tax": 0.01}, edits={"parameters.collected": 0.9})
    reform = result.results["reform"]
    assert [reform["property_tax_revenue"], reform["mean_bill"]] == approx([19_800, 3500])
    assert result.tables["taxes"]["revenue"] == approx([13_000, 19_800, 2200, 35_000])
    assert_said(" ".join(result.notes), "Revenue counts 90% of the new tax", "Prices do not move")
    assert max(result.findings.diagnostics.residuals.values()) < 1e-12


def test_the_rate_that_holds_revenue_overall_and_in_each_area():
    policy = {**SWAP, "property_tax": 0.01}
    found = reformed(policy, balance="property_tax").results
    assert [found["balancing_rate"], found["scale"]] == approx([15.2 / 2200, 15.2 / 22])
    within = reformed(policy, balance="property_tax", balance_within="area")
    for key in ("balancing_rate", "property_tax"):
        assert within.tables["balance"][key] == approx([7800 / 1e6, 7400 / 1.2e6])
    assert_said(within.findings.question, "0.6167% to 0.78% of value", "unchanged in each area")


def test_incomes_that_are_not_known_have_their_own_row():
    result = reformed(SWAP, housingcli.welfare, {"homes.income": "9e3 2e4 2.2e4 nan"})
    table = result.tables["by_income"]
    assert (table["fifth"][-1], table["homes"][-1]) == ("not known", 2)
    assert result.results["heavy_bill_share"] == approx(2 / 8)
    assert_said(result.findings.answer, "to +£700 (")


def test_the_figures_draw_the_homes_rates_and_the_groups_changes():
    change, rates = swapped("welfare").figures
    lines = rates.panels[0].series
    for line, bills in zip(lines, (BILL, BILL + DUTY, NEW_BILL), strict=True):
        assert line.x == approx(VALUE / 1000) and line.y == approx(bills / VALUE)
    assert [line.label for line in lines] == [
        "Before",
        "Before, with expected transaction tax",
        "After",
    ]
    by_value, by_income, by_area = change.panels
    assert by_area.y.categories == ["north", "south"] and by_area.guides[0].at == 0
    assert by_value.series[0].x == approx([-100, 1300])
    assert by_income.series[1].x == approx(EXPECTED)
    assert by_area.series[1].x == approx([200 / 6, 550])


def test_a_swap_phased_in_by_fiscal_year():
    calendar = {"calendar": {"start": "2026-01", "fiscal_year_starts": 7, "years": 4}}
    edits = {**calendar, "parameters.sales_response": 0}
    result = reformed(SWAP, edits=edits, timing={"announced": 0.5, "phase_in": 2})
    years, levels, share = (
        result.tables["fiscal_years"],
        result.tables["path"],
        np.array([0, 0.25, 0.75, 1]),
    )
    assert years["fiscal_year"] == ["2025-26", "2026-27", "2027-28", "2028-29"]
    changes = {"transaction_tax_change": -2200, "yearly_tax_change": 4600, "revenue_change": 2400}
    for key, full in changes.items():
        assert years[key] == approx(full * share), key
    assert years["cumulative_change"] == approx([0, 600, 2400, 4800])
    assert levels["year"] == approx([0, 0.5, 1.5, 2.5]) and levels["sales"] == approx([0.5] * 4)
    assert levels["revenue"] == approx(15_200 + 2400 * share)
    assert levels["transaction_tax_revenue"] == approx(2200 * (1 - share))
    assert result.findings.answer.startswith("It raises £4,800 over 4 years. The change in revenue")
    assert_said(result.findings.answer, "+£2,400 in 2028-29.\nOnce it is fully in force, the mean")
    assert result.findings.brief.tables[0]["fiscal_year"] == ["2025-26", "2026-27", "2028-29"]
    (panel,) = result.figures[-1].panels
    assert panel.series[0].y == approx(2400 * share)
    assert panel.x.categories == years["fiscal_year"]


def test_a_temporary_cut_and_a_switch_at_the_next_sale():
    edits = {"calendar.years": 2}
    holiday = reformed({"transaction_tax": 0}, edits=edits, timing={"lasts": 1})
    assert holiday.findings.answer.startswith(
        "It costs £2,200 in all. The change in revenue is -£2,200 in year 1.\nWhile it lasts, sales"
    )
    assert holiday.tables["path"]["sales"] == approx([0.5 * exp(0.12), 0.5])
    switch = reformed({"property_tax": 0.01}, edits=edits, timing={"at_next_sale": True})
    forgone, years = 22_000 * np.exp([-0.025, -0.075]), switch.tables["fiscal_years"]
    assert years["transition_cost"] == approx(-forgone) and years.note
    assert years["revenue_change"] == approx(22_000 - forgone)
    assert_said(" ".join(switch.findings.diagnostics.warnings), "Lock-in is left out")


def test_the_yearly_rate_that_each_duty_needs():
    duties = np.array([0, 0.02, 0.04])
    result = housingcli.laffer(SPEC, list(duties))
    table, volume = result.tables["laffer"], np.exp(-6 * (duties - 0.02))
    duty = 110_000 * duties * volume
    assert table["relative_sales"] == approx(volume) and table["revenue"] == approx([15_200] * 3)
    assert table["transaction_tax_revenue"] == approx(duty)
    assert table["property_tax"] == approx((2200 - duty) / 2.2e6)
    assert table["net_gain"] == approx(110_000 * (volume - 1) / 6 + duty - 2200)
    assert result.results["highest_property_tax"] == approx(0.001)
    assert result.results["highest_net_gain"] == approx(NET_GAIN)
    assert result.findings.answer.startswith(
        "With no transaction tax, equal revenue needs a yearly tax of 0.1% of value, for a net "
        "gain of £137 a year. With transaction tax at 4%, equal revenue allows a yearly rebate of "
        "0.0774% of value, for a net loss of £371 a year."
    )
    scaled = housingcli.laffer(SPEC, scale=[0, 1])
    assert scaled.tables["laffer"]["scale"] == [0, 1]
    assert_said(scaled.findings.answer, "multiplied by 1, equal revenue needs no new yearly tax.")


def test_the_response_to_a_point_of_duty():
    found = tax_response(complete(housingcli.load_spec(SPEC).spec, None).spec, 0.01)
    volume = exp(-0.06)
    extra, loss = 0.03 * volume - 0.02, (1 - volume) / 6
    assert [found.volume_change, found.revenue_change] == approx([volume - 1, extra / 0.02])
    assert found.cost_per_revenue == approx((loss - extra) / extra)
    assert list(found.absent) == ["price_change"] and not found.warnings


def above(threshold):
    return {"property_tax": {"kind": "marginal", "bands": [{"above": threshold, "rate": 0.01}]}}


@pytest.mark.parametrize(
    ("policy", "edits", "warning"),
    [
        (above(3e5), {"homes.reliable_up_to": 3e5}, "300,000 lies where the values are not"),
        (above(299_000), {"homes.reliable_up_to": 3e5}, None),
        (above(301_000), {"homes.top_code": 4e5}, "dearer homes, with 36% of the value"),
        (above(3e5), {"homes.top_code": 4e5}, None),
        (above(301_000), {"homes.guessed_above": 3e5}, "inside the table's open top band"),
        (above(3e5), {"homes.guessed_above": 3e5}, None),
        (above(4e5), {}, "400,000 is above the dearest home, which is worth 400,000"),
        (above(1e5), {"homes.value": [100, 200, 300, 400]}, "If values are in thousands"),
        (above(350), {"homes.value": [100, 200, 300, 400]}, None),
        ({"property_tax": {"rate": 0, "minimum": 150_000}}, {}, "For 40% of homes the new bill"),
    ],
)
def test_a_warning_comes_only_with_its_cause(policy, edits, warning):
    warnings = reformed(policy, edits=edits).findings.diagnostics.warnings
    assert [warning in text for text in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("years", "classes", "turnover", "expected"),
    [
        ("0 2 5 nan", [], None, [0.25, 0.25]),
        ("0 2 1.5 nan", [], {"by": "area"}, [0.5, 0]),
        ("0 nan 5 nan", [], {"by": "area"}, [1 / 3, 1 / 3]),
        ("0 1 3 10", [0, 1, 3, 10], None, [0.2, 0.2]),
    ],
)
def test_turnover_is_the_share_of_recent_movers_over_their_years(
    years, classes, turnover, expected
):
    edits = {"homes.years_at_address": years, "homes.tenure_from": classes}
    result = housingcli.calibrate(SPEC, overrides={**edits, "parameters.turnover": turnover})
    assert result.tables["by_area"]["turnover"] == approx(expected)
    said = "Each group's turnover" if turnover else f"Turnover is taken as {expected[0]:.0%} a year"
    assert_said(result.findings.answer, said)


def with_sales(*sales, price=VALUE):
    return {"base": {"prices": {"standard": {"price": list(price), "sales": list(sales)}}}}


def test_sales_in_proportion_to_the_homes_give_the_same_results_as_their_turnover():
    edits = with_sales(*(0.05 * HOMES).tolist(), price=VALUE.tolist())
    result, alone = housingcli.welfare(SPEC, "swap", overrides=edits), swapped("welfare")
    assert result.results == approx(alone.results) and not result.findings.diagnostics.warnings
    assert_said(" ".join(result.notes), "sets only how it differs between groups")
    fitted = housingcli.calibrate(SPEC, overrides={**edits, "calibration.receipts": 1980})
    assert [fitted.results[key] for key in ("receipts_ratio", "implied_duty")] == approx(
        [0.9, 1980]
    )
    assert_said(fitted.findings.answer, "implies £1,980 of transaction tax, against £1,980 on")


@pytest.mark.parametrize(
    ("turnover", "warning"), [(0.004, "0.4%"), (0.006, None), (0.24, None), (0.26, "26%")]
)
def test_sales_that_are_too_few_or_too_many_for_the_homes_get_a_warning(turnover, warning):
    edits = with_sales(*(turnover * HOMES).tolist(), price=VALUE.tolist())
    found = housingcli.solve(SPEC, overrides=edits).findings.diagnostics.warnings
    assert [f"come to {warning} of the homes" in text for text in found] == [True] * bool(warning)


def test_duty_on_homes_cheaper_than_any_in_the_stock_is_revenue_but_nobodys_gain():
    bands = [
        {"above": 1e4, "up_to": 5e4, "sales": 1, "mean_price": 2.5e4},
        {"above": 5e4, "up_to": 5e5, "sales": 0.5, "mean_price": 2.2e5},
    ]
    result = housingcli.welfare(SPEC, "swap", overrides={"base": {"bands": bands}})
    found, diagnostics = result.results, result.findings.diagnostics
    assert [found["revenue_change"], found["mean_expected_change"]] == approx([1900, 240])
    assert_said(" ".join(diagnostics.warnings), "£500 of the duty is on sales that match no")
    assert max(diagnostics.residuals.values()) < 1e-9


def test_a_stock_that_is_never_sold_has_no_response_to_duty():
    spec = housingcli.load_spec(SPEC, {"parameters.turnover": 0, "homes.modelled": True}).spec
    found = tax_response(complete(spec, None).spec, 0.01)
    assert astuple(found)[:5] == (0, None, None, None, None) and len(found.absent) == 4
    assert found.warnings == ["Its homes' values are modelled."]


TWO_RATES = {
    "kind": "marginal",
    "bands": [{"above": 0, "rate": 0.001}, {"above": 2e5, "rate": 0.002}],
}


def test_the_question_says_what_ends_and_what_holds_revenue():
    ended = reformed({"keep_present_tax": False})
    assert ended.findings.question.endswith(". The present property tax is abolished.")
    policy = {"transaction_tax": 0, "property_tax": TWO_RATES}
    within = reformed(policy, balance="property_tax", balance_within="area")
    assert within.tables["balance"]["scale"] == approx([1000 / 1200, 1200 / 1600])
    assert within.tables["balance"].shown
    rates = ["0.075% to 0.08333% marginal", "0.15% to 0.1667% marginal"]
    assert within.findings.brief.law["reform"] == rates
    edits = {"parameters.sales_response": 0}
    policy = {"transaction_tax": 0.04, "property_tax": 0.0005}
    by_duty = reformed(policy, edits=edits, balance="transaction_tax")
    assert by_duty.results["scale"] == approx(0.25)
    assert_said(by_duty.findings.question, "to 1%", "transaction tax keeps revenue unchanged.")
    rebate = reformed({"transaction_tax": 0.04}, edits=edits, balance="property_tax")
    assert_said(" ".join(rebate.findings.diagnostics.warnings), "below zero for 100% of homes")


def test_changes_are_shown_with_their_signs_and_a_brief_rounds_only_money():
    with_path = reformed(SWAP, timing={"credit": 5})
    for result in (with_path, swapped("welfare"), housingcli.laffer(SPEC, [0, 0.02])):
        for table in [*result.tables.values(), *result.findings.brief.tables]:
            for column in (column for column in table.columns if column.shown and table.shown):
                is_change = column.key.endswith(("change", "gain", "cost"))
                assert column.signed == is_change, column.key
    by_value = swapped("welfare").findings.brief.tables[1]
    cells = [column.unit.format(column.values[1]) for column in by_value.columns]
    assert cells == ["over 250k", "£1,300", "£950", "0.0%", "100.0%"]


def test_turnover_does_not_depend_on_the_size_of_the_weights():
    edits = {"homes.years_at_address": "0 2 1.5 9", "homes.weight": (HOMES / 100).tolist()}
    result = housingcli.solve(SPEC, overrides={**edits, "parameters.turnover": {"by": "area"}})
    assert result.tables["by_area"]["turnover"] == approx([0.5, 0])


AGO = (np.arange(2000) + 0.5) / 1000
"""Years since the purchase, in even steps up to the two years of the credit."""


@pytest.mark.parametrize(
    ("survey", "density"),
    [
        ({}, 0.05 * np.exp(-0.05 * AGO)),
        ({"homes.years_at_address": "1.5 1.5 1.5 1.5"}, 1.0 * (AGO > 1)),
        ({"homes.years_at_address": "0 0 0 0", "homes.tenure_from": [0, 4]}, 0.25 + 0 * AGO),
        (
            {"homes.years_at_address": "1 1 1 1", "homes.tenure_from": [0, 1]},
            0.05 * np.exp(-0.05 * (AGO - 1)) * (AGO > 1),
        ),
    ],
)
def test_a_credit_for_duty_is_used_up_against_the_rise_in_the_bill(survey, density):
    """The last two years' buyers have from 2% of value to nothing, to set against 1% a year."""
    edits = {**survey, "calendar.years": 3, "parameters.collected": 0.9}
    result = reformed({"property_tax": 0.01}, edits=edits, timing={"credit": 2})
    credit = 0.02 * (1 - AGO / 2)
    used = np.array([np.clip(credit - 0.01 * year, 0, 0.01) for year in range(3)]) @ density / 1000
    expected = 0.9 * 2.2e6 * used * np.exp([-0.025, -0.075, -0.125])
    assert result.tables["fiscal_years"]["credit"] == approx(expected)
    assert result.results["path_revenue_change"] == approx(3 * 19_800 - expected.sum())


@pytest.mark.parametrize(
    ("duty", "sentence"),
    [
        (0.02, "Revenue does not change in any year of the 20 years costed."),
        (0, "It costs £44,000 over 20 years. The change in revenue is -£2,200 a year from year 1"),
    ],
)
def test_a_path_that_is_level(duty, sentence):
    result = reformed({"transaction_tax": duty}, timing={})
    assert result.findings.answer.startswith(sentence)
    assert result.findings.brief.tables[0]["fiscal_year"] == [
        f"year {n}" for n in (1, 2, 5, 10, 20)
    ]
    assert result.figures[-1].panels[0].x.categories[::4] == [f"year {n}" for n in range(1, 20, 4)]


def test_a_home_just_above_a_notch_falls_to_it_and_its_owner_loses():
    notch = {"kind": "slab", "bands": [{"above": 390_000, "rate": 0.01}]}
    edits = {"parameters.capitalisation": 1, "policy.transaction_tax": 0}
    result = reformed({"property_tax": notch}, housingcli.welfare, edits)
    keys = ("revenue_change", "price_change", "clear_losers_share")
    assert [result.results[key] for key in keys] == approx([0, -20_000 / 2.2e6, 0.2])
    assert_said(" ".join(result.notes), "Some prices settle on a threshold")


def test_a_price_response_applies_to_the_sales_alone():
    edits = {"parameters.price_response": 2}
    sales = edits | with_sales(*(0.05 * HOMES).tolist(), price=VALUE.tolist())
    cut = {"transaction_tax": 0.01}
    cases = [(cut, sales, exp(0.02) - 1), (cut, edits, 0), (SWAP, sales, 0)]
    for policy, given, price_change in cases:
        result = reformed(policy, edits=given)
        assert result.results["price_change"] == approx(price_change)
        is_left_out = any("leaves out parameters.price_response" in note for note in result.notes)
        assert is_left_out == (not price_change)


def in_groups(count):
    names = [f"a place with a very long name, {n:02}" for n in range(count)]
    values = np.linspace(1e5, 4e5, count).tolist()
    return {
        "homes": {"value": values, "groups": {"A/B": {"names": names, "codes": [*range(count)]}}}
    }


@pytest.mark.parametrize("count", [1, 2, 10, 11, 20, 21, 30, 31])
def test_the_more_groups_there_are_the_less_room_each_one_gets(count):
    spec = SPEC | in_groups(count) | {"reforms": {"r": {"policy": {"property_tax": 0.01}}}}
    result = housingcli.welfare(spec)
    table, panel = result.tables["by_a_b"], result.figures[0].panels[1]
    assert table.shown == (table.effects is not None) == (count <= 30)
    assert ("group" in result.findings.brief.tables[0].to_dict()) == (1 < count <= 10)
    if count <= 20:
        assert panel.y.categories == ["a place with a very long ..."] * count
    else:
        assert list(panel.series[0].x) == list(range(1, count + 1))
        assert panel.series[0].y == approx(np.linspace(1000, 4000, count))


def test_groups_do_not_take_the_names_of_other_tables():
    groups = SPEC["homes"]["groups"]["area"]
    edits = {"homes.groups": dict.fromkeys(["Value", "é", "Area", "area"], groups)}
    assert list(housingcli.solve(SPEC, overrides=edits).tables)[-5:-1] == [
        "by_group_1",
        "by_group_2",
        "by_area",
        "by_group_4",
    ]


def test_no_duty_is_needed_where_the_yearly_tax_alone_holds_revenue():
    assert reformed({"property_tax": 0.001}, balance="transaction_tax").results["scale"] == 0


@pytest.mark.parametrize(
    ("price", "warning"), [(1.4e5, "157%"), (1.5e5, None), (3.2e5, None), (3.4e5, "65%")]
)
def test_sales_much_cheaper_or_dearer_than_the_homes_get_a_warning(price, warning):
    band = {"above": 5e4, "up_to": 5e5, "sales": 0.5, "mean_price": price}
    found = housingcli.solve(SPEC, overrides={"base": {"bands": [band]}}).findings.diagnostics
    assert [f"stock implies {warning} of" in text for text in found.warnings] == [True] * bool(
        warning
    )


def test_one_home_that_is_untouched_hides_nothing_about_the_others():
    edits = {
        "homes.tax": [0, 1500, 1400, 1600],
        "parameters.turnover": {"north": 0, "south": 0.05},
    }
    question = housingcli.solve(SPEC, overrides=edits).findings.question
    assert "under the present bills and" in question
    policy = {"transaction_tax": 0, "keep_present_tax": False, "property_tax": ABOVE_350K}
    result = reformed(policy, edits=edits, timing={"credit": 1})
    assert_said(result.findings.question, "Today's property tax bills are replaced.")
    assert "transition_cost" not in result.findings.brief.tables[0].to_dict()
    result = reformed(policy, edits=edits)
    assert_said(result.findings.answer, "goes from £900 to £100.", "against 0% and 0.4% now.")
    assert len(result.figures[0].panels[0].series) == 3
    result = reformed(policy, housingcli.welfare, edits)
    assert_said(result.findings.answer, "60% of homes gain", "0% of owners would pay over")
    assert "bill_change" in result.findings.brief.tables[0].to_dict()


def test_a_swap_that_leaves_no_change_leaves_no_rounding_either():
    policy = {"keep_present_tax": False}
    found = reformed(policy, housingcli.welfare, balance="property_tax").results
    for key in ("mean_bill_change", "mean_expected_change", "revenue_change", "net_gain"):
        assert found[key] == 0, key


def test_sales_in_a_band_that_has_homes_belong_to_them():
    bands = [
        {"above": 5e4, "up_to": 2.5e5, "sales": 0.3, "mean_price": 8e5 / 6},
        {"above": 2.5e5, "up_to": 5e5, "sales": 0.4, "mean_price": 3.5e5},
    ]
    result = housingcli.solve(SPEC, overrides={"base": {"bands": bands}})
    assert result.tables["by_value"]["turnover"] == approx([0.05, 0.1])
    assert not result.findings.diagnostics.warnings


def test_without_stated_bands_the_homes_are_parted_at_round_quantiles():
    spec = SPEC | {"homes": {"value": np.linspace(1e3, 1e6, 1000).tolist()}, "tables": {}}
    homes = housingcli.solve(spec).tables["by_value"]["homes"]
    assert np.cumsum(homes)[:3] == approx([200, 500, 800], abs=50)


def test_a_new_levy_on_sales_is_borne_in_full_beside_an_anchored_duty():
    edits = with_sales(*(0.05 * HOMES).tolist(), price=VALUE.tolist())
    edits |= {"calibration.receipts": 1100, "parameters.sales_response": 0}
    levy = ABOVE_350K | {"anchored": False}
    result = reformed({"transaction_tax": [0.02, levy]}, housingcli.welfare, edits)
    assert result.tables["by_value"]["expected_change"] == approx([0, 0.05 * 500 / 2])
    assert result.findings.answer.startswith("It raises")
    assert_said(result.findings.answer, "Counting expected transaction tax")
