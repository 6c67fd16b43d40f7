"""Tables as agencies publish them. All figures here are made up."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from housingcli import InputError
from housingcli.data.stock.reader import read_stock
from housingcli.data.stock.request import StockFile
from housingcli.data.text.units import count_unit_in_title, money_unit_in_title, unit_in_name
from tests.data.sales import read_file, read_text, totals
from tests.data.surveys import SURVEY, assert_clean, read

BANDS = ['"Up to £250,000"', '"£250,001 to £500,000"', '"£500,001 to £1m"', "Over £1m"]
SALES, VALUES, TAX = [4000, 3000, 900, 200], [670, 1070, 610, 700], [13.4, 21.4, 12.2, 14]
WHOLE = approx((8100, 3050e6))
KEYS = {"band": "band", "sales": "sales", "value": "value", "scale": {"value": 1e6}}
LONG = {"names": "measure", "values": "figure"}


def table(header, *columns):
    return (
        "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"
    )


def stacked(parts, header="area"):
    """One table for each part, with its figures multiplied by the part's factor."""
    rows = [
        (part, band, factor * sales, factor * value)
        for part, factor in parts.items()
        for band, sales, value in zip(BANDS, SALES, VALUES, strict=True)
    ]
    return table(f"{header},band,sales,value", *zip(*rows, strict=True))


def long_table(years=("2023-24",)):
    """With row numbers, codes of measures and footnotes, none of which tells the rows apart."""
    measures = {"Number": SALES, "Value (£ million)": VALUES, "Tax due (£ million)": TAX}
    rows = [
        (year, band, name[0], name, figure, "r" if figure == 670 else "")
        for year in years
        for name, figures in measures.items()
        for band, figure in zip(BANDS, figures, strict=True)
    ]
    return table("n,year,band,code,measure,figure,flag", range(len(rows)), *zip(*rows, strict=True))


def test_one_measure_a_row(tmp_path):
    keys = {"band": "band", "sales": "Number", "value": "Value (£ million)", "long": LONG}
    sample = read_text(tmp_path, long_table(), **keys, receipts="tax due (£ million)")
    assert totals(sample) == WHOLE and sample.columns["receipts"].sum() == approx(61e6)
    assert not sample.report.warnings
    two = long_table(("2023-24", "2024-25"))
    with pytest.raises(InputError, match=r"tables: year has '2023-24', '2024-25'\. Choose one"):
        read_text(tmp_path, two, **keys)
    assert totals(read_text(tmp_path, two, **keys, where={"year": "2024-25"})) == WHOLE
    with pytest.raises(InputError, match="The measures in measure are: Number, Value"):
        read_text(tmp_path, two, **keys | {"sales": "Sales"})
    with pytest.raises(InputError, match="no column tells this row of 'Number'"):
        read_text(tmp_path, long_table(("2023-24",) * 2), **keys)


def test_a_survey_with_one_measure_a_row(tmp_path):
    long = SURVEY.unpivot(index="hhid", variable_name="measure", value_name="figure")
    long.sample(fraction=1, shuffle=True, seed=0).write_csv(path := tmp_path / "a.csv")
    assert_clean(read(path, long=LONG))


def test_a_bands_mean(tmp_path):
    means = [170_000, 355_000, 680_000, 3_500_000]
    keys = {"band": "band", "sales": "sales", "mean_price": "mean"}
    sample = read_text(tmp_path, table("band,sales,mean", BANDS, SALES, means), **keys)
    assert sample.columns["mean_price"] == approx(means)
    with pytest.raises(InputError, match=r"data\.scale: \{mean_price: 1e\+03\}"):
        read_text(tmp_path, table("band,sales,mean", BANDS, SALES, np.divide(means, 1000)), **keys)
    with pytest.raises(InputError, match="outside the band"):
        read_text(tmp_path, table("band,sales,mean", BANDS, SALES, [290_001, *means[1:]]), **keys)


@pytest.mark.parametrize(("sign", "more"), [("[low]", {}), ("[c]", {}), ("s", {"missing": ["s"]})])
def test_a_band_of_zero_and_signs_for_figures(tmp_path, sign, more):
    text = (
        f'band,sales,value,tax\n£0,30,0,[low]\n"£1 to £5,000",10,{sign},[c]\n'
        '"£5,001 to £250,000",4000 [p],670,6.7\n"Over £250,000",3000,1400,28\n'
        "Total,7040,2070,34.7\n"
    )
    sample = read_text(
        tmp_path, text, **KEYS | {"scale": {"value": 1e6, "receipts": 1e6}}, receipts="tax", **more
    )
    assert sample.weights.tolist() == [10, 4000, 3000] and not sample.report.warnings
    assert np.isnan(sample.columns["mean_price"][0])
    assert sample.columns["receipts"] == approx([0.01 * 10 * 2500.5, 6.7e6, 28e6])


def test_a_withheld_count_is_never_silent(tmp_path):
    def withheld(sales, values):
        return read_text(tmp_path, table("band,sales,value", BANDS, sales, values), **KEYS)

    sample = withheld([4000, 3000, "[c]", 200], VALUES)
    assert sample.weights[2] == approx(610 / 0.75) and "withheld" in sample.report.warnings[0]
    sample = withheld([4000, 3000, "[c]", 200], [670, 1070, "[c]", 700])
    assert sample.weights.sum() == 7200 and "missing from every total" in sample.report.warnings[0]
    with pytest.raises(InputError, match=r"open band .* is withheld"):
        withheld([4000, 3000, 900, "[c]"], VALUES)


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("New houses sold (Thousands of houses)", (1e3, None)),
        ("Transactions, in thousands; values in £ million", (1e3, 1e6)),
        ("Value in thousands of dollars", (None, 1e3)),
        ("Sales (£000s)", (None, 1e3)),
        ("Sales over £1 million, and under 250,000", (None, None)),
        ("2 million sales in 2000", (None, None)),
    ],
)
def test_units_in_a_title(text, units):
    assert (count_unit_in_title(text), money_unit_in_title(text)) == units
    assert bool(unit_in_name(text)) == any(units)


def test_a_unit_in_the_title_is_applied_or_asked_about(tmp_path):
    text, keys = table("band,n", BANDS, [90, 340, 200, 30]), {"band": "band", "sales": "n"}
    titled = f"New houses sold\n(Thousands of houses)\n{text}"
    assert read_text(tmp_path, titled, **keys).weights.sum() == 660_000
    assert read_text(tmp_path, titled, **keys, scale={"sales": 1}).weights.sum() == 660
    vague = read_text(tmp_path, f"Table 2 (thousands)\n{text}", **keys)
    assert "data.scale: {sales: 1000}" in vague.report.warnings[0]


def test_several_tables_in_one_are_chosen_from_or_added_up(tmp_path):
    text = stacked({f"Town {n}": 1 for n in range(130)} | {"All towns": 130})
    with pytest.raises(InputError, match=r"area has 'Town 0', .* and 125 more.*area: \"Town 0\""):
        read_text(tmp_path, text, **KEYS)
    assert totals(read_text(tmp_path, text, **KEYS, where={"area": "Town 7"})) == WHOLE
    assert totals(read_text(tmp_path, text, **KEYS, sum_over="area", years=130)) == WHOLE
    with pytest.raises(InputError, match=r"'Wales' .* seems to be their total"):
        read_text(tmp_path, stacked({"North": 1, "South": 2, "Wales": 3}), **KEYS, sum_over="area")


def test_periods_that_are_added_up_make_one_year(tmp_path):
    sample = read_text(tmp_path, stacked({2023: 1, 2024: 1}, "year"), **KEYS, sum_over="year")
    assert totals(sample) == WHOLE and "24 months are pooled" in sample.report.warnings[0]
    fiscal = stacked({"2023-24": 1, "2024-25": 1}, "year")
    assert "data.years" in read_text(tmp_path, fiscal, **KEYS, sum_over="year").report.warnings[0]


def test_a_year_written_once_covers_its_bands(tmp_path):
    years = [2023, "", "", "", 2024, "", "", ""]
    text = table(
        "year,band,sales,value", years, BANDS * 2, [1, 1, 1, 1, *SALES], [1, 1, 1, 1, *VALUES]
    )
    assert totals(read_text(tmp_path, text, **KEYS, where={"year": 2024})) == WHOLE


@pytest.mark.parametrize("corner", ["Month", ""])
def test_bands_across_the_columns(tmp_path, corner):
    rows = "".join(f"2024-{month:02},400,300,90,20,810\n" for month in range(1, 13))
    text, month = f"{corner},{','.join(BANDS)},Total\n{rows}", corner or "(first column)"
    with pytest.raises(InputError, match=r"data\.across: bands"):
        read_text(tmp_path, text, band="band", sales="sales")
    with pytest.raises(InputError, match="has '2024-01', '2024-02'"):
        read_text(tmp_path, text, across="bands")
    sample = read_text(tmp_path, text, across="bands", sum_over=month)
    assert sample.weights.tolist() == [4800, 3600, 1080, 240] and not sample.report.warnings
    pl.read_csv(text.encode()).rename({corner: "Month"}).write_excel(book := tmp_path / "a.xlsx")
    assert read_file(book, across="bands", where={"Month": "2024-03"}).weights.sum() == 810


def test_percentiles_across_the_columns(tmp_path):
    text = "Code,Area,10th percentile,Lower quartile,Median\nX01,North,95000,140000,210000\n"
    keys = {"across": "percentiles", "total_sales": 1000}
    sample = read_text(tmp_path, text, **keys)
    assert sample.columns["above"].tolist() == [0, 95_000, 140_000, 210_000]
    assert sample.weights == approx([100, 150, 250, 500])
    with pytest.raises(InputError, match="Area has 'North', 'South'"):
        read_text(tmp_path, text + "X02,South,99000,150000,230000\n", **keys)


@pytest.mark.parametrize("name", ["(first column)", 1])
def test_bands_under_a_blank_header_cell(tmp_path, name):
    text = table(",sales,value", BANDS, SALES, VALUES)
    assert totals(read_text(tmp_path, text, **KEYS | {"band": name})) == WHOLE


def test_a_table_of_homes(tmp_path):
    (path := tmp_path / "homes.csv").write_text(stacked({"North": 1, "South": 2}), encoding="utf-8")
    options = {"file": path.name, "band": "band", "homes": "sales"}
    found = read_stock(path, StockFile(**options, sum_over="area").request([], []))
    assert found.weights.tolist() == [3 * count for count in SALES]
    with pytest.raises(InputError, match=r"as in stock\.where"):
        read_stock(path, StockFile(**options).request([], []))


def test_a_misspelt_band_is_not_taken_for_a_total_in_silence(tmp_path):
    text = table("band,sales,value", ["Cheapest", *BANDS[1:]], SALES, VALUES)
    assert "4,000 sales have no price band" in read_text(tmp_path, text, **KEYS).report.warnings[0]
    counts = read_text(tmp_path, text, band="band", sales="sales")
    assert "taken as a total" in counts.report.warnings[0]


@pytest.mark.parametrize("write", [pl.DataFrame.write_excel, pl.DataFrame.write_parquet])
def test_one_measure_a_row_in_a_file_with_types(tmp_path, write):
    write(pl.read_csv(long_table((2023, 2024)).encode()), path := tmp_path / "a.xlsx")
    keys = {"band": "band", "sales": "Number", "value": "Value (£ million)", "long": LONG}
    assert totals(read_file(path, **keys, where={"year": 2024})) == WHOLE
