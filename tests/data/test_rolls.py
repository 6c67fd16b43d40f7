"""What a spec can say of an untidy file, and what the audit finds in one."""

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from pytest import approx

import housingcli
from housingcli import InputError
from housingcli.data.cleaning import cleaner
from housingcli.data.cleaning.repeats import repeated_rows
from housingcli.data.formats import text_blocks
from housingcli.data.text.band_labels import band_of
from housingcli.data.totals import totals_of
from housingcli.run.engine import read_data
from tests.data.starting import COUNT, PRICES, cycled, frame, written

ROLL = frame({"pin": [f"P{n}" for n in range(COUNT)], "value": PRICES, "bill": PRICES // 100})
VALUE = int(PRICES.sum())
TOTALS = {"count": COUNT, "value": VALUE, "tax": VALUE / 100}
LIMITS = {"A": 0, "B": 40_000, "C": 52_000, "D": 68_000}


@pytest.fixture
def read(tmp_path):
    """Reads rows or text as a stock, or as another section."""

    def read_rows(content=None, section="stock", **keys):
        if content is not None:
            text = content if isinstance(content, str) else content.write_csv()
            (tmp_path / "a.csv").write_text(text, "utf-8")
        keys = {"file": str(tmp_path / "a.csv"), **keys}
        return read_data(housingcli.load_spec({"model": "costing", section: keys}))

    return read_rows


def warned(sample):
    return " ".join(sample.report.warnings)


def test_several_files_of_any_format_are_one(read, tmp_path):
    ROLL[:50].write_csv(tmp_path / "part-1.csv")
    ROLL[50:90].select(ROLL.columns[::-1]).write_parquet(tmp_path / "part-2.parquet")
    ROLL[90:].write_excel(tmp_path / "part-synthetic.xlsx")
    keys = {"file": str(tmp_path / "part-*"), "value": "value", "tax": "bill"}
    sample = read(**keys)
    assert totals_of(sample) == TOTALS and not warned(sample)
    assert housingcli.solve({"model": "costing", "stock": keys}).synthetic
    ROLL[:50].write_csv(tmp_path / "part-3.csv")
    assert "50 rows repeat the pin" in warned(read(**keys))
    assert totals_of(read(**keys, id="pin")) == TOTALS
    (tmp_path / "part-3.csv").write_text("pin,value,bill\nX,1,1\nY,12x,1\n")
    with pytest.raises(InputError, match=r"part-3\.csv, line 3"):
        read(**keys)
    with pytest.raises(InputError, match="twice"):
        read(**keys | {"file": [keys["file"], str(tmp_path / "part-1.csv")]})


def test_a_file_that_exists_is_no_pattern_and_tables_may_be_several(read, tmp_path):
    for name, count in (("t[1].csv", 5), ("t1.csv", 7)):
        rows = [f"{name},0,100000,{count}", f"{name},100000,200000,{count}"]
        (tmp_path / name).write_text("\n".join(["area,from,to,n", *rows]))
    keys = {"above": "from", "up_to": "to", "sales": "n", "sum_over": "area"}
    assert read(None, "data", file=str(tmp_path / "t[1].csv"), **keys).weights.sum() == 10
    assert read(None, "data", file=str(tmp_path / "t*.csv"), **keys).weights.sum() == 24


def test_a_column_by_its_position(read, tmp_path):
    text = ROLL.write_csv().replace("bill", "value")
    with pytest.raises(InputError, match=r"\{position: 2\} or \{position: 3\}"):
        read(text, value="value")
    keys = {"value": {"position": 2}, "tax": {"position": 3}}
    for content in (text, f"A roll\n\n{text}", ROLL.write_csv(include_header=False)):
        assert totals_of(read(content, **keys)) == TOTALS
    doubled = read(text, columns={"x": "2 * `(column 2)`"}, value="x")
    assert totals_of(doubled)["value"] == 2 * VALUE
    for position in (0, 4, "b"):
        with pytest.raises(InputError, match=r"stock\.value"):
            read(text, value={"position": position})


def test_bills_below_zero_and_an_accountants_zero(read):
    negative = ROLL.with_columns(-pl.col("bill"))
    with pytest.raises(InputError, match=r"scale: \{tax: -1\}"):
        read(negative, value="value", tax="bill")
    assert totals_of(read(negative, value="value", tax="bill", scale={"tax": -1})) == TOTALS
    with pytest.raises(InputError, match="only that of bills"):
        read(negative, value="value", scale={"value": -1})
    table = "from,to,n,tax\n0,100000,5,-2500\n100000,200000,5,-7500\n"
    keys = {"above": "from", "up_to": "to", "homes": "n", "total_tax": "tax"}
    assert totals_of(read(table, **keys, scale={"total_tax": -2}))["tax"] == 20_000
    bills = [" $-   ", "- $", *(f"${bill:,}.00" for bill in PRICES[2:] // 100)]
    sample = read(ROLL.with_columns(bill=pl.Series(bills)), value="value", tax="bill")
    assert totals_of(sample)["tax"] == PRICES[2:].sum() / 100 and not warned(sample)


def test_an_id_counts_once_and_a_blank_is_no_repeat(read):
    blanks = ROLL[:2].with_columns(pin=pl.lit(None, pl.String))
    sample = read(pl.concat([ROLL, ROLL[:9], blanks]), value="value", id="pin")
    assert totals_of(sample)["value"] == VALUE + PRICES[:2].sum() and not warned(sample)
    others = pl.concat([ROLL, ROLL[:1], *[ROLL[:1].with_columns(pl.col("value") * 0 + 500)] * 2])
    sample = read(others, value="value", id="pin")
    assert totals_of(sample)["value"] == VALUE and "a value of 1,000," in warned(sample)
    assert read(others, value="value", id=["pin", "value"]).weights.sum() == COUNT + 1


def test_rows_that_are_buildings(read):
    units = np.array(cycled(1, 4, 30, 9))
    rows = ROLL.with_columns(pl.col("value", "bill") * pl.Series(units), units=units)
    keys = {"homes": "units", "total_value": "value", "total_tax": "bill"}
    sample = read(rows, **keys)
    value = units @ PRICES
    assert totals_of(sample) == approx({"count": units.sum(), "value": value, "tax": value / 100})
    assert sample.columns["value"].max() == PRICES.max() and not warned(sample)
    assert "stock.homes: units" in warned(read(rows, value="value", weight="units"))
    assert "stock.homes: units" in warned(read(rows, value="value"))
    assert "bill / units" in warned(read(rows, **keys, base="bill"))
    assert "no homes in units" in warned(read(rows.with_columns(pl.col("units") % 30), **keys))
    with pytest.raises(InputError, match="total_value"):
        read(rows, homes="units", value="value")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("area,band_a,band_b,band_c,band_d,band_e,all\nN,40,30,20,10,-,100\n", {}),
        ("area,n_A,n_B,n_C,n_D,band_d\nN,40,30,20,10,2171.5\n", {}),
        ("band,n\nBand A,40\nBand B,30\nBand C,20\nBand D,10\nTotal,100\n", {"band": "band"}),
        ("band,n\nd,10\nc,20\nb,30\na,40\n", {"band": "band"}),
    ],
)
def test_lettered_bands(read, text, keys):
    sample = read(text, band_limits=LIMITS, **keys, **({"homes": "n"} if keys else {}))
    assert sample.weights.tolist() == [40, 30, 20, 10] and not warned(sample)
    assert sample.columns["above"].tolist() == list(LIMITS.values())


@pytest.mark.parametrize(
    ("header", "limits", "error"),
    [
        ("A,B,C,D,E", LIMITS, "no limit for 'E'"),
        ("A,B,C,x,y", LIMITS, "only 3 have a column"),
        ("n_a,n_b,tax_a,tax_b,z", {"A": 0, "B": 9}, "in full"),
        ("A,B,C,D,E", LIMITS | {"C": 5200}, "above the limit of B"),
    ],
)
def test_letters_that_do_not_fit_their_limits_are_refused(read, header, limits, error):
    with pytest.raises(InputError, match=error):
        read(f"{header}\n5,4,3,2,1\n", band_limits=limits)


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("1: €0-€200,000", (0, 200_000)),
        ("1. Up to 200,000", (0, 200_000)),
        ("Band 2 (200,001 - 262,500)", (200_001, 262_500)),
        ("2 - €200,001 - €262,500", (200_001, 262_500)),
        ("20: >€1.75m", (1_750_000, np.inf)),
        ("0 - 200,000", (0, 200_000)),
        ("50 - under 100", (50, 100)),
        ("1.5m - 2m", (1_500_000, 2_000_000)),
    ],
)
def test_numbered_labels(label, band):
    assert band_of(label) == band


def test_copies_are_weighed_by_value_and_the_remedy_works(read):
    rows = ROLL.rename({"pin": "address"})
    by_value = rows.sort("value")
    assert not warned(read(pl.concat([rows, by_value[:3]]), value="value"))
    copied = pl.concat([rows, by_value[-3:]]).with_row_index("OBJECTID")
    assert "stock.id: [address, value]" in warned(read(copied, value="value"))
    assert totals_of(read(copied, value="value", id=["address", "value"]))["value"] == VALUE
    assert not warned(read(copied, value="value", checked="copies"))


def test_a_first_column_of_any_name_serves_as_the_id(read):
    rows = ROLL.rename({"pin": "kenmerk"}).with_columns(owner=pl.lit("A"))
    co_owned = pl.concat([rows, rows[:20].with_columns(owner=pl.lit("B"))])
    assert "0 of them are copies" in warned(read(co_owned, value="value"))
    flats = pl.concat([rows, rows[:20].with_columns(pl.col("value") + 1)])
    assert not warned(read(flats, value="value"))


def test_hashes_that_agree_only_by_half_are_no_repeats():
    hashes = pl.Series([7, 7 + 2**32, None, 9, None, 9], dtype=pl.UInt64)
    assert repeated_rows(hashes).tolist() == [3, 5]
    assert not repeated_rows(hashes[:2]).size


def test_equal_homes_with_their_own_ids_are_no_copies(read):
    twins = pl.concat([ROLL, ROLL.with_columns(pl.col("pin") + "b")])
    assert not warned(read(twins, value="value", tax="bill"))
    unknown = ROLL.with_columns(
        pin=pl.when(pl.col("value") < 400_000).then("pin").otherwise(pl.lit("NA"))
    )
    assert not warned(read(unknown, value="value"))


@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx"])
def test_the_audit_follows_ids_and_classes_past_the_first_rows(read, tmp_path, monkeypatch, ending):
    monkeypatch.setattr(cleaner, "INSPECTED_ROWS", 40)
    monkeypatch.setattr(text_blocks, "BLOCK", 1000)
    homes = ROLL.with_columns(use=pl.lit("Average home"), year=2023)
    shops = ROLL[:20].with_columns(pl.col("pin") + "s", use=pl.lit("Retail"), year=2024)
    rows = pl.concat([homes, homes.with_columns(year=2024), shops])
    path = tmp_path / f"roll.{ending}"
    {"csv": rows.write_csv, "parquet": rows.write_parquet, "xlsx": rows.write_excel}[ending](path)
    report = read(file=str(path), value="value").report
    years, classes = report.warnings
    assert "stock.where: year == '2024'" in years and "use not in ['Retail']" in classes
    assert f"Retail: 20 worth {PRICES[:20].sum():,}" in report.audit[-1]
    mended = read(file=str(path), value="value", where="year == '2024' and use not in ['Retail']")
    assert totals_of(mended)["value"] == VALUE and not warned(mended)


def test_a_sheet_with_mixed_codes_that_starts_further_in(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(
            [("class", "value"), *zip(cycled(101, "340R"), PRICES.tolist(), strict=True)]
        ):
            sheet.write_row(row + 1, 2, cells)
    report = read(file=str(tmp_path / "a.xlsx"), value="value").report
    assert f"101: 60 worth {PRICES[::2].sum():,}" in report.audit[-1]


def test_codes_of_dear_classes_and_giant_rows(read):
    is_tower = np.arange(COUNT) < 4
    rows = ROLL.with_columns(
        value=np.where(is_tower, 3e6, PRICES), luc=np.where(is_tower, 340, 101)
    )
    assert "luc not in ['340']" in warned(read(rows, value="value"))
    assert not warned(read(rows, value="value", groups="luc"))
    giants = ROLL.with_columns(value=np.where(is_tower, 3e4 + np.arange(COUNT), PRICES / 1000))
    keys = {"value": "value", "scale": {"value": 1000}, "decimal": "."}
    assert "stock.where: value <= 14000" in warned(read(giants, **keys))
    with pytest.raises(InputError, match="starts_with"):
        read("class,value\n340R,5\n", value="value", where={"class": {"min": 1}})


def test_a_blank_part_that_drops_a_home_is_noticed(read):
    rows = ROLL.with_columns(building=pl.Series(cycled(None, 5, 5)))
    keys = {"columns": {"market": "value + building"}, "value": "market"}
    assert "33.3% of the rows" in warned(read(rows, **keys))


def test_the_audit_takes_a_dozen_lines_at_most(read):
    codes = {f"class {n}": cycled(*(f"code number {k}" for k in range(9))) for n in range(8)}
    rows = ROLL.hstack(frame(codes))
    audit = read(rows, value="value", tax="bill", expect=TOTALS).report.audit
    assert len(audit) <= 12 and max(map(len, audit)) <= 100


def test_a_small_block_of_flats_shows_in_value(read):
    sales = frame({"date": written("%Y-%m-%d"), "price": PRICES})
    block = frame({"date": ["2024-05-05"] * 3, "price": [9_000_000] * 3})
    assert "data.sale_id" in warned(
        read(pl.concat([sales, block]), "data", price="price", date="date")
    )


@pytest.mark.parametrize(
    ("bills", "is_monthly"),
    [(PRICES / 1200, True), (PRICES // 9000, False), (np.array(cycled(55.7, 63.1)), False)],
)
def test_only_bills_that_could_be_monthly_are_called_so(read, bills, is_monthly):
    said = warned(read(ROLL.with_columns(bill=bills), value="value", tax="bill"))
    assert ("{tax: 12}" in said, "codes or rates" in said) == (is_monthly, not is_monthly)


def test_exempt_homes_that_a_reform_would_tax():
    homes = {"value": [1e5] * 4, "tax": [0, 1000, 1000, 1000]}
    for levy, is_warned in (({}, True), ({"where": "present_tax > 0"}, False)):
        policy = {"keep_present_tax": False, "property_tax": {"rate": 0.01, **levy}}
        spec = {"model": "costing", "homes": homes, "reforms": {"r": {"policy": policy}}}
        assert ("25% of the new tax" in str(housingcli.welfare(spec).warnings)) == is_warned
