"""`init` on rolls, surveys and tables of homes."""

import numpy as np
import pytest
from pytest import approx

import housingcli
from housingcli.run.engine import read_data
from tests.data.starting import (
    COUNT,
    LABELS,
    MILLIONS,
    PRICES,
    SALES,
    YEARS_BUILT,
    cycled,
    start,
)

BILLS = PRICES // 90 + 200
ROLL = {
    "Parcel ID": 100_000 + 17 * np.arange(COUNT),
    "Ward": cycled("North", "South"),
    "Tax Year": 2024,
    "Land Value": PRICES // 3,
    "Market Value": PRICES,
    "Tax Rate": 1.1,
    "Tax Amount": BILLS,
    "Last Sale Price": PRICES[::-1] // 2,
    "Last Sale Date": [f"{max(x, 1975)}-05-17" for x in YEARS_BUILT],
}
MEAN_BILLS = np.array([1200, 1800, 2500, 3400])
TABLE = {"Value band": LABELS, "Dwellings": SALES}


def totals(started):
    """The homes, their value and their bills, as the written spec reads them."""
    sample = read_data(housingcli.load_spec(started.spec_file))
    return [sample.weights.sum(), *(sample.weights @ sample.columns[x] for x in ("value", "tax"))]


def test_a_roll_with_each_homes_last_sale_is_a_stock(tmp_path):
    started = start(tmp_path, ROLL)
    assert totals(started) == approx([COUNT, PRICES.sum(), BILLS.sum()])
    assert started.spec.stock.groups == ["Ward"] and not started.doubts
    assert "120 homes, at a mean value of" in started.said
    assert "turnover of 4% a year" in started.spec.assumptions[0]
    result = housingcli.counterfactual(started.spec_file, reform="replace-both")
    assert result.results["change"]["revenue"] == approx(0, abs=1)
    assert start(tmp_path, ROLL, "--kind", "register").spec.data.price == "Last Sale Price"


def test_an_assessed_value_and_a_count_of_homes_are_doubts(tmp_path):
    started = start(
        tmp_path, {"Assessed value": PRICES, "council_tax": BILLS, "homes": cycled(3, 5)}
    )
    assert totals(started)[0] == approx(4 * COUNT)
    assert "not a fraction of it" in started.doubts and "'homes' as the number" in started.doubts


def test_a_survey_with_bills_stays_a_survey_and_offers_the_stock(tmp_path):
    columns = {"WGTP": cycled(10, 30), "VALP": PRICES, "TAXAMT": BILLS, "HINCP": PRICES[::-1] // 4}
    started = start(tmp_path, columns)
    assert started.spec.model == "assignment" and "with --model costing" in started.said
    started = start(tmp_path, columns, "--model", "costing")
    weights = np.array(columns["WGTP"])
    assert totals(started) == approx([weights.sum(), weights @ PRICES, weights @ BILLS])
    assert started.spec.stock.income == "HINCP" and not started.doubts


def test_a_value_that_the_user_names_with_no_bills_is_still_a_price(tmp_path):
    columns = {"parcel": cycled("a", "b"), "market value": PRICES}
    assert start(tmp_path, columns, "--model", "costing", "--value", "market value").spec.data
    assert start(tmp_path, columns, "--kind", "stock").spec.stock.value == "market value"


@pytest.mark.parametrize(
    "figures",
    [
        {"Total value (£m)": MILLIONS, "Council tax (£000)": MEAN_BILLS * SALES / 1000},
        {"Mean value": 1e6 * np.array(MILLIONS) / SALES, "Average bill": MEAN_BILLS},
        {"Value (£m)": MILLIONS, "Council tax": MEAN_BILLS},
        {"Value (£m)": MILLIONS, "Council tax": MEAN_BILLS * SALES},
    ],
)
def test_a_table_of_homes_with_total_or_mean_bills(tmp_path, figures):
    started = start(tmp_path, TABLE | figures)
    assert totals(started) == approx([8100, 3050e6, MEAN_BILLS @ SALES])
    assert not started.doubts


def test_a_table_that_could_count_homes_or_sales_says_so(tmp_path):
    assert (
        "it could be a table of sales by price band (init --kind table)"
        in start(tmp_path, TABLE).doubts
    )
    assert (
        "it could be a stock" in start(tmp_path, {"Price band": LABELS, "Dwellings": SALES}).doubts
    )
