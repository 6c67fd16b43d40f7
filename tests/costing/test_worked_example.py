"""Every table, sentence and figure of a costing, on sales few enough to work out by hand.

Standard buyers make 30 purchases at 100,000 and 10 at 300,000, and first-time buyers 20 at 100,000.
Each point of tax multiplies the sales by exp(-0.06), and their prices by exp(-0.02).
"""

from math import exp

import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli.models.costing.report.tables import Units, band_text, price_text

SPEC = {
    "model": "costing",
    "currency": "GBP",
    "base": {
        "prices": {
            "standard": {"price": [1e5, 3e5], "sales": [30, 10]},
            "first_time": {"price": [1e5], "sales": [20]},
        }
    },
    "parameters": {"sales_response": 6, "price_response": 2},
    "policy": {"transaction_tax": 0.02},
    "tables": {"bands": [2e5], "prices": [1e5, 3e5]},
    "reforms": {
        "rise": {"policy": {"transaction_tax": 0.03}},
        "cut": {"policy": {"transaction_tax": 0.01}},
    },
}
SALES_AND_VALUE = {
    "bands": ([50, 10], [5e6, 3e6]),
    "buyers": ([40, 20], [6e6, 2e6]),
    "bands_by_buyer": ([30, 10, 20], [3e6, 3e6, 2e6]),
}
RATES = {"rise": 0.03, "cut": 0.01}


def result_of(command, reform):
    return getattr(housingcli, command)(SPEC, reform)


def reformed(policy, command=housingcli.counterfactual, timing=None, **edits):
    reform = {"policy": policy} | ({"timing": timing} if timing else {})
    return command(SPEC, "new", path=bool(timing), overrides={"reforms": {"new": reform}, **edits})


def by_hand(rate, sales, value):
    """Every amount that a move from 2% to this rate gives, by its key in the results."""
    step = rate - 0.02
    volume, price = exp(-6 * step), exp(-2 * step)
    gain, revenue_at_old_prices = value * (volume - 1) / 6, value * (rate * volume - 0.02)
    cost = value * (price * (1 + rate) - 1.02)
    return {
        "static_change": value * step,
        "change_from_sales": value * rate * (volume - 1),
        "change_from_prices": value * rate * volume * (price - 1),
        "change_from_bunching": 0 * value,
        "revenue_change": value * (rate * volume * price - 0.02),
        "sales_change": volume - 1 + 0 * value,
        "price_change": price - 1 + 0 * value,
        "pay_more": sales * (step > 0),
        "pay_less": sales * (step < 0),
        "baseline_revenue": 0.02 * value,
        "reform_revenue": rate * value * volume * price,
        "baseline_sales": sales,
        "reform_sales": sales * volume,
        "bunched_sales": 0 * value,
        "tax_change": value * (rate * price - 0.02),
        "price_paid_change": value * (price - 1),
        "buyers_cost_change": cost,
        "sellers_proceeds_change": value * (price - 1),
        "buyers_cost_more": sales * (cost > 0),
        "buyers_cost_less": sales * (cost < 0),
        "welfare_gain": gain,
        "gain_per_sale": gain / sales,
        "revenue_change_at_old_prices": revenue_at_old_prices,
        "net_gain": gain + revenue_at_old_prices,
    }


@pytest.mark.parametrize("reform", RATES)
@pytest.mark.parametrize("command", ["counterfactual", "welfare"])
def test_every_column_and_total_of_a_flat_change(command, reform):
    result, rate = result_of(command, reform), RATES[reform]
    for name, (sales, value) in SALES_AND_VALUE.items():
        expected = by_hand(rate, np.array(sales), np.array(value))
        columns = result.tables[name].to_dict()
        for key in columns.keys() - {"band", "above", "up_to", "buyer"}:
            assert columns[key][: len(sales)] == approx(expected[key], abs=1e-9), (name, key)
    totals, found = by_hand(rate, 60, 8e6), result.results
    for key in totals.keys() & found.keys():
        assert found[key] == approx(totals[key], abs=1e-9), key
    at_fixed_prices = totals["revenue_change_at_old_prices"]
    assert [found["lowest_revenue_change"], found["highest_revenue_change"]] == approx(
        sorted([totals["revenue_change"], at_fixed_prices])
    )
    assert result.tables["sensitivity"]["revenue_change"] == approx(
        [totals["revenue_change"], at_fixed_prices]
    )
    assert [number.value for number in result.findings.brief.numbers] == approx(
        [totals[key] for key in ("revenue_change", "sales_change", "price_change", "net_gain")]
    )
    assert result.findings.diagnostics.warnings == ()
    if command == "welfare":
        assert found["cost_of_funds"] == approx(1 - totals["net_gain"] / totals["revenue_change"])
        assert (found["winners_share"], found["losers_share"]) == (rate < 0.02, rate > 0.02)


def test_the_levels_side_by_side_and_the_example_purchases():
    result, volume, price = result_of("counterfactual", "rise"), exp(-0.06), exp(-0.02)
    levels = {"sales": 60 * volume, "value": 8e6 * volume * price, "average_rate": 0.03}
    levels |= dict.fromkeys(["mean_price", "same_homes_price"], 8e6 / 60 * price)
    assert {key: result.results["reform"][key] for key in levels} == approx(levels)
    assert result.results["baseline"]["same_homes_price"] == approx(8e6 / 60)
    examples, prices = result.tables["examples"], np.array([1e5, 3e5])
    shares = {"price": 1, "baseline_tax": 0.02, "reform_tax": 0.03, "change": 0.01}
    shares |= {"price_paid_change": price - 1, "sellers_proceeds_change": price - 1}
    shares["buyers_cost_change"] = 1.03 * price - 1.02
    assert examples["buyer"] == ["all", "all"]
    for key, share in shares.items():
        assert examples[key] == approx(share * prices), key
    bands = result.tables["bands"]
    assert (bands["above"], bands["up_to"]) == ([0, 2e5], [2e5, None])
    assert bands["band"] == ["up to 200k", "over 200k"]


SELLER = {"kind": "marginal", "bands": [{"above": 0, "rate": 0.01}], "paid_by": "seller"}
FIXED_PRICES = {"parameters.price_response": 0}
NO_RESPONSES = {**FIXED_PRICES, "parameters.sales_response": 0}
ONE_KIND = {"standard": {"price": [1e5, 3e5], "sales": [30, 10]}}
SENTENCES = {
    "rise": (
        {"transaction_tax": 0.03},
        {},
        "It raises £61,500 a year: £80,000 on today's sales, less £18,500 as the market responds.",
        "Sales fall by 5.8%.",
        "Someone who moves between homes worth £100,000 loses £1,000.",
        "Prices fall by 2%. That is an assumed transfer between buyers and owners.",
        "pays £1,000 more transaction tax, but the purchase costs £1,040 less in all, as its price",
    ),
    "cut": (
        {"transaction_tax": 0.01},
        {},
        "It costs £73,300 a year: £80,000 on today's sales, less £6,660 as the market responds.",
        "Someone who moves between homes worth £100,000 gains £1,000.",
        "Prices rise by 2%.",
        "pays £1,000 less transaction tax, but the purchase costs £1,040 more in all, as its price",
    ),
    "prices take half of a rise": (
        {"transaction_tax": 0.03},
        {"parameters.price_response": 0.5},
        "pays £1,000 more transaction tax, and the purchase costs £486 more in all, as its price",
    ),
    "nothing responds": (
        {"transaction_tax": 0.03},
        NO_RESPONSES,
        "It raises £80,000 a year. Other taxes are left out.\nSales do not change.",
        "Prices do not respond, by assumption.",
        "A first-time buyer at £100,000 pays £1,000 more transaction tax.",
    ),
    "no change": (
        {"transaction_tax": 0.02},
        {},
        "Revenue does not change.",
        "Sales do not change. Prices do not change.",
        "pays the same tax. A first-time buyer at £100,000 pays the same transaction tax.",
    ),
    "past the peak": (
        {"transaction_tax": 0.03},
        {**FIXED_PRICES, "parameters.sales_response": 60},
        "It costs £28,300 a year, although on today's sales and prices it raises £80,000.",
    ),
    "prices decide the sign": (
        {"transaction_tax": 0.03},
        {"parameters.sales_response": 0, "parameters.price_response": 60},
        "It may raise money or lose it: a full year's change runs from -£28,300 as stated, to "
        "+£80,000 if prices do not respond.",
    ),
    "prices decide the size": (
        {"transaction_tax": 0.03},
        {"parameters.sales_response": 0, "parameters.price_response": 25},
        "The size is uncertain: a full year's change runs from +£26,900 as stated",
    ),
    "only standard buyers pay less": (
        {"transaction_tax": 0.01, "buyers": {"first_time": 0.02}},
        NO_RESPONSES,
        "It costs £60,000 a year.",
        "A first-time buyer at £100,000 pays the same transaction tax.",
    ),
    "one kind pays more and one less": (
        {"transaction_tax": 0.03, "buyers": {"first_time": 0.01}},
        NO_RESPONSES,
        "It raises £40,000 a year.",
        "loses £1,000. A first-time buyer at £100,000 pays £1,000 less transaction tax.",
    ),
    "sellers pass a tax on": (
        {"transaction_tax": [0.02, SELLER]},
        NO_RESPONSES,
        "Prices rise by 1%. Sellers are assumed to pass on the change in their tax.",
        "pays the same transaction tax, but the purchase costs £1,030 more in all, as its price",
    ),
}


@pytest.mark.parametrize("case", SENTENCES)
def test_the_answer_gives_the_amounts_and_their_direction(case):
    policy, edits, *sentences = SENTENCES[case]
    answer = reformed(policy, **edits).findings.answer
    assert [sentence for sentence in sentences if sentence not in answer] == [], answer
    assert ("change runs from" in answer) == case.startswith("prices decide")


def test_the_answers_of_welfare_and_solve():
    assert "Deadweight loss rises by £11,600 a year." in (
        result_of("welfare", "rise").findings.answer
    )
    assert "Deadweight loss falls by £7,400 a year." in (
        result_of("welfare", "cut").findings.answer
    )
    assert housingcli.solve(SPEC).findings.answer == (
        "The transaction tax raises £160,000 a year, on 60 sales at a mean price of £133,000. That "
        "is 2% of their value."
    )


def test_a_rise_that_loses_revenue_has_no_cost_of_funds():
    edits = {**FIXED_PRICES, "parameters.sales_response": 60}
    found = reformed({"transaction_tax": 0.03}, housingcli.welfare, **edits).results
    assert found["cost_of_funds"] is None


def test_the_notes_are_those_that_apply():
    plain = " ".join(result_of("welfare", "rise").notes)
    assert "sales fall by 6% and prices by 2%" in plain and "No buyer takes the place" in plain
    for absent in ("jumps", "heap", "temporary", "seller hands", "anchored", "took place under"):
        assert absent not in plain
    earlier = housingcli.solve(SPEC, overrides={"base.law": {"transaction_tax": 0.01}})
    assert "took place under a transaction tax of 1%" in earlier.notes[0]
    notch = {"kind": "slab", "bands": [{"above": 299_000, "rate": 0.03}]}
    edits = {**FIXED_PRICES, "parameters.switching": 12}
    notes = " ".join(reformed({"transaction_tax": [notch, SELLER]}, **edits).notes)
    for present in ("67% of the sales within 2 jumps", "loses 12% of its sales", "seller hands"):
        assert present in notes


def test_the_figures_draw_the_law_and_the_tables():
    result = result_of("counterfactual", "rise")
    rates, change = result.figures
    ((area, before, after),) = [panel.series for panel in rates.panels]
    assert before.y == approx(0.02) and after.y == approx(0.03)
    assert [before.x[0], before.x[-1]] == approx([100, 300], rel=0.002)
    assert "thousand" in rates.panels[0].x.unit.text
    assert [area.x[0], area.x[-1]] == approx([100, 300], rel=0.002) and len(area.x) == len(area.y)
    assert area.y[0] == approx(5 * area.y[-1]) and 0.02 < area.y[0] <= 0.03
    for panel, name in zip(change.panels, ("bands", "buyers"), strict=True):
        expected = by_hand(0.03, *map(np.array, SALES_AND_VALUE[name]))
        static, total = (series.y for series in panel.series)
        assert static == approx(expected["static_change"])
        assert total == approx(expected["revenue_change"])
        assert len(panel.x.categories) == 2 and all(panel.x.categories)
    assert [panel.title for panel in result.findings.brief.figure().panels] == ["By price (GBP)"]


def test_each_kind_with_its_own_law_has_its_own_panel_and_examples():
    result = reformed({"transaction_tax": 0.03, "buyers": {"first_time": 0.01}})
    panels = result.figures[0].panels
    assert [panel.title for panel in panels] == [
        "Buyers: standard buyer",
        "Buyers: first-time buyer",
    ]
    assert [panel.series[-1].y[0] for panel in panels] == approx([0.03, 0.01])
    assert panels[1].series[0].y[-1] == 0
    assert result.tables["examples"]["change"] == approx([1000, 3000, -1000, -3000])


@pytest.fixture(scope="module")
def holiday():
    """No tax from October to March, announced in July, with fiscal years that start in April."""
    calendar = {"start": "2025-07", "fiscal_year_starts": 4, "years": 2}
    edits = {**FIXED_PRICES, "calendar": calendar}
    return reformed({"transaction_tax": 0}, timing={"announced": 0.25, "lasts": 0.5}, **edits)


def test_a_holiday_month_by_month(holiday):
    months, boom, moved = holiday.tables["path"], exp(0.12), 5 * (1 - exp(-0.6))
    share = np.array([0] * 3 + [1] * 6 + [0] * 12)
    retimed = np.zeros(21)
    retimed[[2, 3, 8, 9]] = -moved, moved, moved, -moved
    sales = 5 * boom**share + retimed
    revenue = 0.02 * (1 - share) * sales * 8e6 / 60
    expected = {
        "year": np.arange(21) / 12,
        "reform_share": share,
        "retimed_sales": retimed,
        "sales_in_month": sales,
        "sales": 12 * sales,
        "revenue_in_month": revenue,
        "revenue": 12 * revenue,
        "value": 12 * sales * 8e6 / 60,
        "baseline_revenue": np.full(21, 160_000),
    }
    for key, values in expected.items():
        assert months[key] == approx(values, abs=1e-6), key
    assert months["month"][::10] == ["2025-07", "2026-05", "2027-03"]
    assert months["fiscal_year"] == ["2025-26"] * 9 + ["2026-27"] * 12


def test_a_holiday_by_fiscal_year(holiday):
    years, moved = holiday.tables["fiscal_years"], 5 * (1 - exp(-0.6))
    lost, sales = 0.02 * moved * 8e6 / 60, np.array([30 + 30 * exp(0.12) + moved, 60 - moved])
    expected = {
        "baseline_revenue": [160_000, 160_000],
        "static_change": [-80_000, 0],
        "change_from_responses": [0, 0],
        "change_from_retiming": [-lost, -lost],
        "revenue_change": [-80_000 - lost, -lost],
        "sales": sales,
        "sales_change": sales / 60 - 1,
    }
    for key, values in expected.items():
        assert years[key] == approx(values, abs=1e-6), key
    assert holiday.results["path_revenue_change"] == approx(-80_000 - 2 * lost)
    assert holiday.findings.answer.startswith("It costs £92,000 over 2 years.")
    assert "While it lasts, sales rise by 13%" in holiday.findings.answer
    assert "Within a month of" in holiday.notes[0] and "about 26% of sales" in holiday.notes[0]
    assert "Change in revenue over 2 years" in [q.label for q in holiday.findings.quantities]
    assert holiday.findings.brief.tables[0]["fiscal_year"] == ["2025-26", "2026-27"]
    baseline, reform = holiday.figures[-1].panels[1].series
    assert reform.x[:2] == approx([0.5 / 12, 1.5 / 12]) and baseline.y == approx([60] * 21)


@pytest.mark.parametrize(
    ("start", "first", "last"), [(None, "year 1", "year 2"), ("2025-01", "2025", "2026")]
)
def test_a_lasting_reform_names_its_first_and_last_years(start, first, last):
    edits = {**NO_RESPONSES, "calendar": {"years": 2, "start": start}}
    result = reformed({"transaction_tax": 0.03}, timing={"phase_in": 1}, **edits)
    assert f"+£40,000 in {first} and +£80,000 in {last}." in result.findings.answer
    assert result.tables["path"]["month"][0] == (start or "month 1")


def test_the_laffer_curve_has_its_closed_form():
    rates = np.array([0, 0.05, 0.1, 0.15, 0.2])
    result = housingcli.laffer(SPEC, list(rates))
    table, volume, price = result.tables["laffer"], *np.exp(-np.outer([6, 2], rates - 0.02))
    assert table["static_revenue"] == approx(8e6 * rates)
    assert table["revenue"] == approx(8e6 * rates * volume * price)
    assert table["mean_price"] == approx(8e6 / 60 * price)
    surplus = 8e6 * volume * (1 / 6 + rates)
    assert table["welfare_cost"] == approx(surplus[0] - surplus)
    revenue = result.figures[0].panels[0]
    assert revenue.guides[0].at == approx(1 / 8, abs=1e-4)
    assert revenue.y.limits[0] == 0 and revenue.y.limits[1] > max(table["revenue"])


def test_prices_and_bands_in_words():
    prices = [9_999, 10_000, 999_500, 1e6, 2_125_000]
    assert [price_text(price) for price in prices] == ["9,999", "10k", "999.5k", "1m", "2.125m"]
    assert [band_text(0, np.inf), band_text(5e4, 2e6)] == ["all prices", "50k to 2m"]


@pytest.mark.parametrize(
    ("worth", "shown"),
    [(1e8, "1,234,567,890 GBP"), (1e9, "1,234.57 million GBP"), (1e11, "1,235 million GBP")],
)
def test_totals_are_in_millions_in_a_large_market(worth, shown):
    units = Units.for_sales_worth(worth, "GBP")
    assert units.total.phrase(1_234_567_890) == shown
    assert units.yearly.phrase(1_234_567_890) == f"{shown} a year"


def test_a_multiple_of_the_law_must_keep_every_kinds_rate_below_all_of_the_price():
    law = {"policy.buyers": {"first_time": 0}}
    table = housingcli.laffer(SPEC, scale=[1, 2], overrides=law).tables["laffer"]
    assert table["static_revenue"] == approx([120_000, 240_000])
    with pytest.raises(housingcli.InputError, match="--scale 50: that takes the top rate"):
        housingcli.load_spec(SPEC, law).spec.with_scale(50)
    with pytest.raises(housingcli.InputError, match="nothing to scale"):
        housingcli.laffer(SPEC, scale=[1, 2], overrides={"policy.transaction_tax": 0})


def test_the_rate_of_one_band():
    law = {"kind": "marginal", "bands": [{"above": 0, "rate": 0.02}, {"above": 2e5, "rate": 0.05}]}
    edits = {**NO_RESPONSES, "policy.transaction_tax": law}
    result = housingcli.laffer(SPEC, [0, 0.1], band=2e5, overrides=edits)
    assert result.tables["laffer"]["revenue"] == approx([140_000, 240_000])
    assert "0% to 10%, not 5%, raise in the band above £200,000" in result.findings.brief.question
    for given, words in ((law | {"scale": 2}, "single rate"), ([law, law], "single"), (0, "none")):
        with pytest.raises(housingcli.InputError, match=words):
            housingcli.laffer(SPEC, [0, 0.1], band=2e5, overrides={"policy.transaction_tax": given})


def test_a_scale_that_holds_revenue_is_the_one_below_the_peak():
    reform = {"policy": {"transaction_tax": 0.01}, "balance": "transaction_tax"}
    edits = {"reforms": {"new": reform}, "policy.transaction_tax": 0.2, **FIXED_PRICES}
    rate = housingcli.counterfactual(SPEC, "new", overrides=edits).results["balancing_rate"]
    assert rate < 1 / 6 and rate * exp(-6 * rate) == approx(0.2 * exp(-1.2))


def test_growth_counts_from_the_data_and_the_first_year_from_the_change():
    calendar = {"years": 3, "price_growth": 0.1, "sales_growth": -0.05, "since_data": 2}
    edits = {**FIXED_PRICES, "calendar": calendar, "parameters.retiming": 0}
    edits["parameters.first_year_sales_response"] = 20
    result = reformed({"transaction_tax": 0.03}, timing={"announced": 0.5}, **edits)
    months, years = result.tables["path"], 2 + (np.arange(36) + 0.5) / 12
    response = np.exp(np.repeat([0, -0.2, -0.06], [6, 12, 18]))
    assert months["sales"] == approx(60 * 0.95**years * response)
    assert months["mean_price"] == approx(8e6 / 60 * 1.1**years)
    assert "prices grow by 10% a year and sales by -5%" in result.notes[0]
    assert "cross the date" not in result.notes[0]


def test_changes_are_shown_with_their_signs_and_levels_without(holiday):
    for result in (holiday, result_of("welfare", "rise")):
        for table in result.tables.values():
            for column in (column for column in table.columns if column.shown):
                assert column.signed == ("change" in column.key or "gain" in column.key), column.key


def test_no_change_has_no_cost_of_funds_and_says_that_nobody_gains():
    result = reformed({"transaction_tax": 0.02}, housingcli.welfare)
    assert result.results["cost_of_funds"] is None
    assert "neither gain nor lose. Deadweight loss does not" in result.findings.answer
    assert result.findings.brief.finding == "Revenue does not change, and sales do not change"


def test_bunching_at_a_new_notch():
    """A jump of 2,970 at 297,000 draws half of the sales at 300,000, at a cost of 1,500 each."""
    notch = {"kind": "slab", "bands": [{"above": 297_000, "rate": 0.01}]}
    edits = {**NO_RESPONSES, "parameters.bunching": {"share": 0.5, "reach": 2}}
    policy = {"transaction_tax": [0.02, notch]}
    found = reformed(policy, **edits).results
    keys = ("static_change", "change_from_bunching", "bunched_sales", "pay_more", "pay_less")
    assert [found[key] for key in keys] == approx([30_000, -5 * 3060, 5, 5, 5])
    assert found["sellers_proceeds_change"] == approx(-5 * 3000)
    gains = reformed(policy, housingcli.welfare, **edits).results
    assert gains["net_gain"] == approx(-5 * 1500)
    assert gains["welfare_gain"] == approx(-30_000 + 5 * (2970 - 1500))


def shown_in(result):
    """The keys of the quantities, tables and columns that a person is shown."""
    shown = {quantity.key for quantity in result.findings.quantities if quantity.shown}
    for table in (table for table in result.findings.tables if table.shown):
        shown |= {table.name, *(f"{table.name}.{c.key}" for c in table.columns if c.shown)}
    return shown


def test_what_is_zero_throughout_is_not_shown():
    notch = {"kind": "slab", "bands": [{"above": 297_000, "rate": 0.01}]}
    plain = shown_in(result_of("counterfactual", "rise"))
    bunching = reformed({"transaction_tax": [0.02, notch]}, **FIXED_PRICES)
    assert shown_in(bunching) - plain == {"change_from_bunching", "bunched_sales"}
    from_sellers = reformed({"transaction_tax": [0.02, SELLER]}, **FIXED_PRICES)
    assert shown_in(from_sellers) - plain == {"revenue_from_sellers"}
    one_kind = reformed({"transaction_tax": 0.03}, **{"base.prices": ONE_KIND})
    assert {key.partition(".")[0] for key in plain - shown_in(one_kind)} == {
        "buyers",
        "incidence_buyers",
    }
    assert len(one_kind.figures[1].panels) == 1
    assert not any("All kinds of buyer" in note for note in one_kind.notes)


def test_the_example_buyers_are_ones_whose_tax_changes():
    above = {"kind": "marginal", "bands": [{"above": 2e5, "rate": 0.01}]}
    answer = reformed({"transaction_tax": [0.02, above]}, **NO_RESPONSES).findings.answer
    assert "worth £300,000 loses £1,000. A first-time buyer at £100,000 pays the same" in answer
    edits = {**NO_RESPONSES, "base.prices": ONE_KIND | {"firm": {"price": [4e5], "sales": [1]}}}
    answer = reformed({"buyers": {"firm": 0.03}}, **edits).findings.answer
    assert "first-time" not in answer
    assert "A firm buyer at £100,000 pays £1,000 more transaction tax." in answer


@pytest.mark.parametrize(("price_response", "moves_less"), [(1, False), (3, True)])
def test_a_temporary_law_moves_prices_by_its_own_tax_and_a_part_of_future_duty(
    price_response, moves_less
):
    edits = {"parameters.price_response": price_response, "calendar.years": 2}
    result = reformed({"transaction_tax": 0.01}, timing={"lasts": 0.25}, **edits)
    covered = 1 - (1 - exp(-0.0125)) / 0.0125
    response = 1 + (price_response - 1) * covered
    assert result.results["price_change"] == approx(exp(0.01 * response) - 1)
    assert any("by up to 1.01% a point" in note for note in result.notes) == moves_less


def test_a_curve_by_scale_is_labelled_and_searched_by_scale():
    result = housingcli.laffer(SPEC, scale=[1, 4, 7, 10])
    assert result.findings.question.startswith("Multiplies a transaction tax of 2% by")
    assert result.tables["laffer"]["scale"] == [1, 4, 7, 10]
    assert result.figures[0].panels[0].guides[0].at == approx(1 / 8 / 0.02, abs=0.01)


def test_there_is_no_balancing_rate_unless_every_kind_pays_one_flat_rate():
    two_rates = [0.01, {"kind": "marginal", "bands": [{"above": 2e5, "rate": 0.08}]}]
    policy = {"transaction_tax": two_rates, "buyers": {"first_time": 0.01}}
    reforms = {"new": {"policy": policy, "balance": "transaction_tax"}}
    found = housingcli.counterfactual(SPEC | {"reforms": reforms}, overrides=NO_RESPONSES).results
    assert found["scale"] == approx(1) and "balancing_rate" not in found
