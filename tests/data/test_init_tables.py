"""`init` on tables by band. The figures are made up, in the layouts that agencies use."""

import math
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from pytest import approx

import housingcli
from tests.data.starting import LABELS, MILLIONS, SALES, frame, run_init, start

COUNTS, VALUES = np.array(SALES), np.array(MILLIONS)
PLAIN = {"Price band": LABELS, "Transactions": SALES, "Value (£m)": MILLIONS}
TOTALS = 8100, 3050e6
LAYOUTS = {
    "a blank corner": {"": LABELS, "Transactions": SALES, "Value (£m)": MILLIONS},
    "saved by pandas": {"": range(4), **PLAIN},
    "saved by R": {"": range(1, 5), **PLAIN},
    "shares first": {
        "Price range": LABELS,
        "% of sales": COUNTS / 81,
        "Number of sales": SALES,
        "Value (£m)": MILLIONS,
    },
    "codes first": {"FIPS": 9001, "Band number": range(1, 5), **PLAIN},
    "mean prices": {
        "Price band": LABELS,
        "Sales": SALES,
        "Median price": 9e5 * VALUES / COUNTS,
        "Average price": 1e6 * VALUES / COUNTS,
    },
    "value taxed and tax due": {
        "Value band": LABELS,
        "Number of transactions": SALES,
        "Property value taxed (£ million)": MILLIONS,
        "Tax due (£ million)": VALUES / 50,
    },
    "Scotland's": {
        "Total consideration": LABELS,
        "Non-residential transactions": COUNTS // 10,
        "Residential transactions": SALES,
        "Residential value (£ millions)": MILLIONS,
        "Non-residential value (£ millions)": VALUES / 9,
        "LBTT liabilities (£ millions)": VALUES / 50,
        "ADS liabilities (£ millions)": VALUES / 200,
    },
    "limits in columns": {
        "Lower limit": [0, 250_001, 500_001, 1_000_001],
        "Upper limit": [250_000, 500_000, 1_000_000, None],
        "Count": SALES,
        "Total consideration": 10**6 * VALUES,
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_table_is_read_with_no_doubt(tmp_path, layout):
    started = start(tmp_path, LAYOUTS[layout])
    assert not started.gives(*TOTALS).warnings and not started.doubts
    assert "8,100 sales a year, at a mean price of" in started.said and "377,000" in started.said


def test_tax_due_is_the_receipts(tmp_path):
    started = start(tmp_path, LAYOUTS["value taxed and tax due"])
    assert started.spec.data.receipts == "Tax due (£ million)"
    started.gives(*TOTALS, **{"calibration.anchor": True})


def test_years_side_by_side(tmp_path):
    columns = {
        "Price band": LABELS,
        "Transactions 2022-23": COUNTS + 10,
        "Transactions 2023-24": SALES,
    }
    columns |= {"Value 2022-23 (£m)": 1.02 * VALUES, "Value 2023-24 (£m)": MILLIONS}
    started = start(tmp_path, columns)
    started.gives(*TOTALS)
    assert "could be 'Transactions 2022-23'" in started.doubts
    start(tmp_path, columns, "--ask", typed="2\n").gives(8140, 1.02 * 3050e6)


def test_a_column_for_each_year(tmp_path):
    started = start(tmp_path, {"Price band": LABELS, "2022": 2 * COUNTS, "2023": SALES})
    started.gives(8100)
    assert "could be '2022'" in started.doubts


def test_a_unit_in_the_title(tmp_path):
    table = frame({"Sales price": LABELS, "Number of houses": [90, 340, 200, 30]}).write_csv()
    start(tmp_path, f"New houses sold by price\n(Thousands of houses)\n{table}").gives(660_000)


def test_a_unit_that_is_only_inferred_is_a_doubt(tmp_path):
    started = start(tmp_path, {"Price band": LABELS, "Sales": SALES, "Value": MILLIONS})
    started.gives(*TOTALS)
    assert "'Value' is taken in units of 1,000,000" in started.doubts


def stacked(name, factors, columns=PLAIN):
    """One table for each value of a new first column, with its figures multiplied."""
    table = columns if isinstance(columns, pl.DataFrame) else frame(columns)
    figures = pl.col("^(Transactions|Value.*)$")
    return pl.concat(
        table.with_columns(figures * float(factor)).select(pl.lit(part).alias(name), pl.all())
        for part, factor in factors.items()
    )


def test_towns_and_years_become_a_named_choice(tmp_path):
    towns = {f"Town {n}": 1 + n % 7 for n in range(70)}
    table = stacked("Town", towns, {"Price Range": LABELS, "Value": [400, 300, 90, 20]})
    table = stacked("Year", {2023: 2, 2024: 1}, table).with_columns(
        FIPS=900_100 + 5 * pl.col("Town").rank("dense")
    )
    started = start(tmp_path, table)
    assert "only '2024'" in started.doubts and "only 'Town 6'" in started.doubts
    started.gives(810, **{"data.where.Town": "Town 0"})
    start(tmp_path, table, "--ask", typed="2\n1\n1\n").gives(2 * 7 * 810)


@pytest.mark.parametrize(
    ("name", "factors", "chosen"),
    [
        ("Financial year", {"2010-11": 3, "2011-12": 1}, "2011-12"),
        ("Year", {"2023 to 2024": 1, "2022 to 2023": 2}, "2023 to 2024"),
        ("Area", {"North": 0.4, "South": 0.6, "Scotland": 1}, "Scotland"),
        ("Property type", {"All": 1.1, "Residential": 1, "Non-residential": 0.1}, "Residential"),
        ("Buyer", {"All": 1, "First-time buyers": 0.2}, "All"),
    ],
)
def test_one_of_several_tables_is_chosen(tmp_path, name, factors, chosen):
    started = start(tmp_path, stacked(name, factors))
    started.gives(*TOTALS)
    assert f"only '{chosen}' is read" in started.doubts


def test_kinds_of_buyer_that_add_up_are_kept_apart(tmp_path):
    started = start(
        tmp_path, stacked("Type", {"Movers": 0.7, "First-time buyers": 0.3, "Total": 1})
    )
    started.gives(*TOTALS)
    assert started.spec.data.buyer == "Type"


def test_a_year_written_once_above_blanks(tmp_path):
    table = stacked("Year", {2023: 2, 2024: 1})
    start(
        tmp_path, table.with_columns(pl.when(pl.col("Year").is_first_distinct()).then("Year"))
    ).gives(*TOTALS)


def test_the_last_twelve_months_are_added_up(tmp_path):
    months = {f"{2023 + n // 12}-{n % 12 + 1:02}": 1 if n > 5 else 9 for n in range(18)}
    started = start(tmp_path, stacked("Month", months))
    started.gives(12 * 8100, 12 * 3050e6)
    assert "2023-07 to 2024-06" in started.doubts


def test_quarters_beside_years_give_the_last_full_year(tmp_path):
    table = stacked(
        "Year", {2023: 1, 2024: 2}, stacked("Quarter", dict.fromkeys(["Q1", "Q2", "Q3", "Q4"], 1))
    )
    start(tmp_path, table[:-8]).gives(4 * 8100, 4 * 3050e6)


def test_one_measure_a_row(tmp_path):
    table = frame(PLAIN).unpivot(
        index="Price band", variable_name="Measure", value_name="DataValue"
    )
    started = start(tmp_path, table)
    started.gives(*TOTALS)
    assert not started.doubts


def test_bands_across(tmp_path):
    columns = {"Month": [f"2024-{month:02}" for month in range(1, 13)]}
    start(
        tmp_path, columns | dict(zip(LABELS, [400, 300, 90, 20], strict=True)) | {"Total": 810}
    ).gives(9720)


def test_bands_across_with_a_row_for_each_measure(tmp_path):
    columns = {"Measure": ["Number of sales", "Value (£m)"]}
    start(
        tmp_path, columns | dict(zip(LABELS, zip(SALES, MILLIONS, strict=True), strict=True))
    ).gives(*TOTALS)


def test_percentiles_down_or_across_own_up_to_their_total(tmp_path):
    prices = [95_000, 140_000, 210_000, 320_000, 470_000]
    down = start(
        tmp_path, {"Percentile": ["10th", "25th", "50th", "75th", "90th"], "Price": prices}
    )
    result = down.gives(100_000)
    assert "100,000 sales a year are a placeholder" in str(result)
    names = ["10th percentile", "Lower quartile", "Median", "Upper quartile", "90th percentile"]
    across = start(
        tmp_path,
        {"Area code": ["X01"], "Area name": "North"} | dict(zip(names, prices, strict=True)),
    )
    across.gives(100_000, result.results["revenue"] / 0.02)
    assert "placeholder" in across.doubts


def test_a_band_of_zero_and_a_value_too_small_to_show(tmp_path):
    bands = ["£0", "£1 to £5,000", "£5,001 to £250,000", "Over £250,000"]
    columns = {"Band": bands, "Transactions": [30, 10, 4000, 3000]}
    started = start(tmp_path, columns | {"Value (£m)": ["0", "[low]", "670", "1400"]})
    started.gives(7010, 2070e6)
    started.gives(7010, 2070e6, **{"data.missing": ["[low]"]})


def test_two_bands_with_no_values_are_taken_as_log_normal(tmp_path):
    columns = {"Band": ["£0", "£1 to £250,000", "Over £250,000"], "Transactions": [30, 4000, 3000]}
    result = start(tmp_path, columns).gives(7000)
    median = 250_000 * math.exp(-0.6 * NormalDist().inv_cdf(4 / 7))
    assert result.results["revenue"] == approx(0.02 * 7000 * median * math.exp(0.18), rel=1e-4)
    assert "is a guess" in result.warnings[0]


def test_a_faulty_table_is_written_with_what_stops_it(tmp_path):
    started = start(tmp_path, PLAIN | {"Value (£m)": [670, 1930, 610, 700]})
    assert "cannot be run yet" in started.said and "outside the band" in started.said
    with pytest.raises(housingcli.InputError, match="outside the band"):
        started.gives(8100)


@pytest.mark.parametrize(
    "labels",
    [
        ["(0,2.5e+05]", "(2.5e+05,5e+05]", "(5e+05,1e+06]", "(1e+06,Inf]"],
        ["[0.0, 250000.0)", "[250000.0, 500000.0)", "[500000.0, 1000000.0)", "[1000000.0, inf)"],
    ],
)
def test_bands_as_r_and_pandas_cut_them(tmp_path, labels):
    start(tmp_path, PLAIN | {"Price band": labels}).gives(*TOTALS)


def test_a_summary_by_pandas_is_percentiles(tmp_path):
    columns = {"": ["count", "mean", "std", "min", "25%", "50%", "75%", "max"]}
    started = start(tmp_path, columns | {"price": [900, 54e4, 37e4, 75e3, 32e4, 45e4, 65e4, 77e5]})
    assert started.spec.data.percentile == "(first column)" and "placeholder" in started.doubts
    started.gives(100_000)


def test_years_quarters_and_months_in_one_column_with_codes_beside_each_name(tmp_path):
    periods = {"2020-21": 2, "2021-22": 1, "2022-23 (to date)": 0.4, "April to June 2022-23": 0.3}
    table = stacked("Type_ItemName", {"Main rate residential": 0.7, "Residential": 1})
    table = stacked("Period_ItemName", periods | {"May 2022-23": 0.1}, table)
    names = ["Period_ItemName", "Type_ItemName", "Price band"]
    table = table.unpivot(index=names, variable_name="Measure_ItemName", value_name="Data")
    for name in (*names, "Measure_ItemName"):
        rank, stem = pl.col(name).rank("dense"), name.removesuffix("ItemName")
        codes = {f"{stem}Code": "C" + rank.cast(pl.String), f"{stem}SortOrder": 100 + rank}
        table = table.select(**codes).hstack(table)
    start(tmp_path, table.sample(fraction=1, shuffle=True, seed=0).with_row_index("", 1)).gives(
        *TOTALS
    )


def test_a_workbook_of_notes_and_tables(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        frame({"Note": [f"Note {n}" for n in range(50)], "Text": "Provisional"}).write_excel(
            book, "Notes"
        )
        frame(PLAIN).write_excel(book, "Table 1")
        frame(PLAIN | {"Transactions": 2 * COUNTS, "Value (£m)": 2 * VALUES}).write_excel(
            book, "Table 2"
        )
    started = run_init(tmp_path / "a.xlsx")
    started.gives(*TOTALS)
    assert "only the sheet 'Table 1' is read, and not 'Table 2'" in started.doubts
    run_init(tmp_path / "a.xlsx", "--ask", typed="2\n").gives(16_200)
    assert not run_init(tmp_path / "a.xlsx", "--sheet", "Table 2").doubts


def test_an_option_that_does_not_apply_is_refused(tmp_path):
    with pytest.raises(housingcli.InputError, match="--weight does not apply"):
        start(tmp_path, PLAIN, "--weight", "Transactions")


def test_a_column_that_cannot_be_read_is_not_passed_over_in_silence(tmp_path):
    started = start(tmp_path, PLAIN | {"Value (£m)": [f"{x} m" for x in MILLIONS]})
    assert "'Value (£m)' is not used, as cells such as '670 m'" in started.doubts
