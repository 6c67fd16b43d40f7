"""Files that are easily read with a wrong period, unit, total or weight."""

import pytest
from pytest import approx

import housingcli
from housingcli.data.sales.periods import is_part_of_a_year
from housingcli.data.text.units import unit_in_name
from tests.data.starting import (
    AREAS,
    COUNT,
    DAYS,
    LABELS,
    MILLIONS,
    PRICES,
    SALES,
    TWO_YEARS,
    cycled,
    frame,
    start,
    written,
)

TOTAL = sum(SALES)
BANDS = {"band": "Band", "sales": "Sales"}


@pytest.fixture
def solve(tmp_path):
    def solved(columns, section="data", title="", **keys):
        (file := tmp_path / "data.csv").write_text(title + frame(columns).write_csv(), "utf-8")
        parameters = {"sales_response": 6} | ({"turnover": 0.04} if section == "stock" else {})
        spec = {"model": "costing", "policy": {"transaction_tax": 0.02}, "parameters": parameters}
        return housingcli.solve(spec | {section: {"file": str(file), **keys}})

    return solved


def by(name, parts, multiples=None):
    """The same table for each part, or these multiples of it."""
    return {
        name: [part for part in parts for _ in LABELS],
        "Band": LABELS * len(parts),
        "Sales": [n * sales for n in multiples or [1] * len(parts) for sales in SALES],
    }


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("name", "periods", "in_a_year"),
    [
        ("Quarter", ["2024-03-31", "2024-06-30", "2024-09-30", "2024-12-31"], 4),
        ("Quarter", ["Mar-2024", "Jun-2024", "Sep-2024"], 4),
        ("Quarter", ["3/31/2024", "6/30/2024", "9/30/2024"], 4),
        ("Month", ["1/1/2024", "2/1/2024", "3/1/2024"], 12),
        ("Month", ["1/1/2024", "1/2/2024", "1/3/2024"], 12),
        ("Period", ["2024-01-01", "2024-07-01"], 2),
        ("Year", ["2009-10", "2010-11", "2011-12"], 1),
        ("Year ending", ["Mar 2024", "Jun 2024", "Sep 2024"], 1),
        ("Month", ["2024-01", "2024-02"], 12),
    ],
)
def test_periods_that_are_added_up_count_in_full(solve, name, periods, in_a_year):
    result = solve(by(name, periods), **BANDS, sum_over=name)
    assert result.results["sales"] == approx(in_a_year * TOTAL)


def test_a_register_dated_by_the_first_day_of_each_year(solve):
    columns = {"Date": written("%Y-01-01", TWO_YEARS), "Price": PRICES}
    result = solve(columns, price="Price", date="Date")
    assert result.results["sales"] == approx(COUNT / 2)
    assert warns(result, "12 months apart")


def test_a_short_year_that_comes_first_is_refused(solve, tmp_path):
    columns = {"Date": written("%y-%m-%d"), "Price": PRICES}
    with pytest.raises(housingcli.InputError, match="year first"):
        solve(columns, price="Price", date="Date")
    with pytest.raises(housingcli.InputError, match="year first"):
        start(tmp_path, columns)


@pytest.mark.parametrize(
    ("name", "prefix"), [("Year ending", ""), ("Period", "Year ending ")], ids=["name", "cells"]
)
def test_init_takes_the_latest_rolling_year(tmp_path, name, prefix):
    periods = [f"{prefix}{month} 2024" for month in ("Mar", "Jun", "Sep")]
    assert f"{3 * TOTAL:,} sales a year" in start(tmp_path, by(name, periods, [1, 2, 3])).said


def test_init_adds_up_months_that_are_written_month_first(tmp_path):
    started = start(tmp_path, by("Month", [f"{month}/1/2024" for month in range(1, 13)]))
    assert f"{12 * TOTAL:,} sales a year" in started.said


def test_init_takes_no_deposit_for_the_price_and_no_tax_per_sale_for_receipts(tmp_path):
    columns = {"Date": DAYS, "Purchase deposit amount": PRICES // 10, "Price": PRICES}
    start(tmp_path, columns).gives(COUNT, PRICES.sum())
    columns = {"Band": LABELS, "Sales": SALES, "Tax per sale": [1000, 7000, 25000, 200000]}
    assert start(tmp_path, columns).spec.data.receipts is None


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"Band": LABELS, "Sales": [49, 37, 11, 3]}, "as shares do"),
        ({"Band": LABELS, "Sales 2021 to 2023": SALES}, "one whole year's sales"),
        ({"Date": DAYS, "Price": PRICES, "Currency": cycled("EUR", "USD")}, "one currency"),
        ({"land market value": PRICES, "tax": PRICES // 100}, "land and building together"),
        ({"homes": AREAS, "total value": PRICES, "total tax": PRICES // 100}, "value of one home"),
    ],
)
def test_init_owns_up_to_what_the_file_says_against_its_reading(tmp_path, columns, doubt):
    assert doubt in start(tmp_path, columns).doubts


def test_a_table_for_part_of_a_year_is_pointed_out(solve, tmp_path):
    assert "whole year's sales" in start(tmp_path, by("Month", ["2024-03"])).doubts
    columns, keys = by("Quarter", ["2024 Q1", "2024 Q2"]), {"where": {"Quarter": "2024 Q2"}}
    assert warns(solve(columns, **BANDS, **keys), "those of a whole year")
    assert not warns(solve(columns, **BANDS, **keys, years=0.25), "those of a whole year")


def test_which_titles_name_part_of_a_year():
    short = ["Sales, January to March 2024", "Sales 2024 Q1", "March 2024", "2024 to date"]
    whole = [
        *("April 2024 to March 2025", "Year ending June 2024", "2011-12", "2024"),
        *("Market sales in 2024, published in March 2025", "Q2 2023 to Q1 2024"),
    ]
    assert [text for text in short + whole if is_part_of_a_year(text)] == short


def test_other_spellings_of_thousands(solve):
    name, *others = "Sales (1,000s)", "Anzahl (1 000)", "Sales, thous.", "Price (1000 NOK)", "TEUR"
    assert {unit_in_name(other) for other in others} == {1000}
    result = solve({"Band": LABELS, name: [n / 1000 for n in SALES]}, band="Band", sales=name)
    assert result.results["sales"] == approx(TOTAL)


def test_small_counts_with_fractions_get_a_warning(solve):
    assert warns(solve({"Band": LABELS, "Sales": [4.012, 2.988, 900, 200]}, **BANDS), "4.012")
    weighted = {"Band": LABELS, "Sales": [4012.5, 2988.25, 900.5, 20.5]}
    assert not warns(solve(weighted, **BANDS), "counts such as")


@pytest.mark.parametrize(("name", "unit"), [("Pris (tkr)", 1000), ("price_cents", 0.01)])
def test_init_applies_the_unit_of_prices(tmp_path, name, unit):
    columns = {"Date": DAYS, name: (20 * PRICES / unit).round().astype(int)}
    start(tmp_path, columns).gives(COUNT, 20 * PRICES.sum())


def test_millions_among_whole_prices_are_refused(solve):
    prices = [*map(str, PRICES), "1.2 M€"]
    with pytest.raises(housingcli.InputError, match="is in M€, but other amounts are not"):
        solve({"Price": prices}, price="Price")
    result = solve(
        {"Price": [f"{p // 1000} K€" for p in PRICES]}, price="Price", scale={"price": 1000}
    )
    assert result.results["value"] == approx(PRICES.sum())


def test_deciles_are_not_taken_for_the_lowest_percentiles(solve):
    columns = {"Decile": list(range(1, 10)), "Price": sorted(set(PRICES))[:90:10]}
    with pytest.raises(housingcli.InputError, match="highest percentile"):
        solve(columns, percentile="Decile", price="Price", total_sales=1000)


def test_init_weighs_prices_by_their_number_of_sales(tmp_path):
    columns = {"Date": DAYS, "Price": PRICES, "Number of sales": [2, 4] * (COUNT // 2)}
    start(tmp_path, columns).gives(3 * COUNT)


def test_all_other_buyers_are_no_total(solve):
    result = solve(by("Buyer", ["First-time", "All other buyers"], [1, 3]), **BANDS, buyer="Buyer")
    assert result.results["sales"] == approx(4 * TOTAL)


def test_parts_that_may_be_mistaken_for_a_total_or_the_reverse(solve):
    wards = by("Ward", ["All Saints", "Abbey"], [1, 3])
    assert warns(solve(wards, **BANDS, sum_over="Ward"), "'All Saints' is left out")
    buyers = by("Buyer", ["First-time", "Movers", "Everyone"], [1, 2, 3])
    assert warns(solve(buyers, **BANDS, buyer="Buyer"), "they count twice")


def test_a_roll_that_lists_each_home_for_two_years(tmp_path):
    values = [*PRICES, *(PRICES + 5000)]
    columns = {
        "parcel_id": [*range(1000, 1000 + COUNT)] * 2,
        "tax_year": [2023] * COUNT + [2024] * COUNT,
        "market_value": values,
        "tax_amount": [value // 100 for value in values],
    }
    started = start(tmp_path, columns)
    assert "tax_year has 2 values" in started.said
    assert warns(housingcli.solve(started.spec_file), "stock.where: tax_year == '2024'")


def test_a_stocks_units_in_its_names_are_pointed_out(solve):
    result = solve({"Value ($000)": PRICES // 1000}, "stock", value="Value ($000)")
    assert warns(result, "stock.scale: {value: 1000}")
    columns = {"Value": PRICES, "Quarterly bill": PRICES // 300}
    assert warns(solve(columns, "stock", value="Value", tax="Quarterly bill"), "{tax: 4}")


def test_the_titles_millions_do_not_apply_to_a_mean_bill(solve):
    columns = {"Band": LABELS, "Homes": SALES, "Value": MILLIONS, "Bill": [1200, 1800, 2500, 3500]}
    keys = {"band": "Band", "homes": "Homes", "total_value": "Value", "tax": "Bill"}
    result = solve(columns, "stock", "Homes by value, £ million\n\n", **keys)
    assert result.results["mean_value"] == approx(1e6 * sum(MILLIONS) / TOTAL)


@pytest.mark.parametrize(
    ("name", "counts", "is_doubted"),
    [
        ("Sales", [4000, 7000, 7900, 8100], True),
        ("Cumulative sales", [8100, 4100, 1100, 200], True),
        ("Sales", [200, 900, 4000, 3000], False),
    ],
)
def test_cumulative_counts_are_pointed_out(solve, name, counts, is_doubted):
    result = solve({"Band": LABELS, name: counts}, band="Band", sales=name)
    assert warns(result, "may be cumulative") == is_doubted
