"""Registers as agencies publish them. All figures here are made up."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pyreadstat
import pytest
from pytest import approx

from housingcli import InputError
from housingcli.data.cleaning import cleaner
from housingcli.data.cleaning.cleaner import RowRequest, read_rows
from housingcli.data.formats import text_blocks
from housingcli.data.formats.stored_dates import as_dates
from housingcli.data.request import SurveyFile, Wanted
from housingcli.data.sales.clues import price_repeats
from housingcli.data.sales.dates import Dates
from tests.data.sales import read_file, read_text, totals
from tests.data.test_formats import r_file, r_object

PRICES = (1000 * np.round(np.exp(np.random.default_rng(0).normal(5.7, 0.5, 120)))).astype(int)
DAYS = [date(2024, 1, 1) + timedelta(3 * n + 2) for n in range(120)]
SALES = list(zip(range(120), PRICES.tolist(), DAYS, strict=True))
WHOLE = approx((120, PRICES.sum()))
KEYS = {"price": "price", "date": "date"}


def csv(rows, header="id,price,date"):
    lines = [",".join(map(str, row)) for row in rows]
    return "\n".join([header, *lines] if header else lines) + "\n"


@pytest.fixture(params=["one block", "many blocks"])
def blocks(request, monkeypatch):
    if request.param == "many blocks":
        monkeypatch.setattr(text_blocks, "BLOCK", 700)


def assert_whole(sample):
    assert totals(sample) == WHOLE and sample.report.warnings == ()


@pytest.mark.parametrize("dated", [KEYS, {"price": "price"}])
def test_a_sale_on_several_rows_counts_once_with_its_key(tmp_path, blocks, dated):
    text = csv([(f"D{n}", *rest) for n, *rest in SALES for _ in range(1 + n % 3)])
    kept = read_text(tmp_path, text, **dated)
    assert kept.weights.sum() == approx(240) and "data.sale_id: id" in kept.report.warnings[0]
    for key in ("id", ["date", "price"]):
        assert_whole(read_text(tmp_path, text, **dated, sale_id=key))


def repeats_beyond_chance(prices, days):
    repeats = price_repeats(prices, days)
    return repeats is not None and repeats.matter


def test_rows_of_one_sale_must_agree_and_a_blank_id_joins_nothing(tmp_path):
    with pytest.raises(
        InputError, match="line 2 and line 122 have the same id, but differ in price"
    ):
        read_text(tmp_path, csv([*SALES, (0, 77_000, DAYS[0])]), **KEYS, sale_id="id")
    sample = read_text(tmp_path, csv([("", *rest) for _, *rest in SALES]), **KEYS, sale_id="id")
    assert totals(sample) == WHOLE and "blank in 120" in sample.report.warnings[0]


def test_round_prices_and_busy_days_are_not_taken_for_repeats():
    rng = np.random.default_rng(1)
    for size in [30, 300, 3_000, 30_000] * 5:
        days = 738_000 + rng.choice(730, size, p=(busy := rng.exponential(size=730)) / busy.sum())
        prices = 5_000 * np.ceil(np.exp(rng.normal(4 + (days - 738_000) / 7_000, 0.5)))
        assert not repeats_beyond_chance(pl.Series(prices), pl.Series(days))
        assert not repeats_beyond_chance(pl.Series(prices), None)
        assert not repeats_beyond_chance(pl.Series(np.sort(prices)), None)
        assert repeats_beyond_chance(pl.Series(prices.repeat(2)), pl.Series(days.repeat(2)))


def test_nominal_prices_are_dropped_only_through_their_key(tmp_path, blocks):
    text = csv([*SALES, *((200 + n, 10 ** (n % 2), DAYS[n]) for n in range(15))])
    kept = read_text(tmp_path, text, **KEYS)
    assert kept.weights.sum() == approx(135) and "nominal_up_to: 10;" in kept.report.warnings[0]
    assert_whole(read_text(tmp_path, text, **KEYS, nominal_up_to=10))
    assert not read_text(tmp_path, text, **KEYS, nominal_up_to=0).report.warnings


@pytest.mark.parametrize(
    ("header", "keys", "column", "mark"),
    [("", {"price": 2, "date": 3}, "4", "D"), ("id,price,date,state", KEYS, "state", "Cancelled")],
)
def test_deleted_records_are_dropped_only_through_their_key(
    tmp_path, blocks, header, keys, column, mark
):
    rows = [*((*sale, "A") for sale in SALES), (500, 250_000, DAYS[5], mark)]
    kept = read_text(tmp_path, csv(rows, header), **keys)
    assert kept.weights.sum() == approx(121)
    assert f"data.deleted: {{{column}: [{mark}]}}" in kept.report.warnings[0]
    assert_whole(read_text(tmp_path, csv(rows, header), **keys, deleted={column: mark}))


def test_with_an_id_a_later_record_changes_or_deletes_an_earlier_one(tmp_path, blocks):
    wrong = [(500, 250_000, DAYS[5], "A"), (7, 99_000, DAYS[7], "A")]
    rows = [*wrong, *((*sale, "C") for sale in SALES), (500, "", "", "D")]
    text = csv(rows, "id,price,date,status")
    assert_whole(read_text(tmp_path, text, **KEYS, deleted={"status": "D"}, sale_id="id"))


TOTAL, MEAN = PRICES.sum(), round(PRICES.mean())
SUMMARIES = {
    "total and average": [*SALES, ("Total", TOTAL, ""), ("Average", MEAN, "")],
    "in the column of dates": [*SALES, ("", TOTAL, "Total"), ("", MEAN, "Mean")],
    "unlabelled": [*SALES, ("", TOTAL, ""), ("", MEAN, "")],
    "on top": [("Grand total", TOTAL, ""), *SALES],
    "subtotals": [*SALES[:50], ("North Total", PRICES[:50].sum(), ""), *SALES[50:]],
    "statistics": [*SALES, ("Median", 300_000, ""), ("Max", PRICES.max(), "")],
    "the header again": [*SALES[:50], ("id", "price", "date"), *SALES[50:]],
}


@pytest.mark.parametrize("form", SUMMARIES)
def test_totals_and_means_are_no_sales(tmp_path, blocks, form):
    assert_whole(read_text(tmp_path, csv(SUMMARIES[form]), **KEYS))


def test_a_total_past_the_inspected_rows_is_known_by_its_sum(tmp_path, monkeypatch):
    monkeypatch.setattr(text_blocks, "BLOCK", 700)
    monkeypatch.setattr(cleaner, "INSPECTED_ROWS", 40)
    frame = pl.read_csv(csv(SUMMARIES["total and average"]).encode(), infer_schema=False)
    frame.write_csv(tmp_path / "a.csv")
    frame.write_parquet(tmp_path / "a.parquet")
    for path in tmp_path.iterdir():
        assert_whole(read_file(path, **KEYS))


def test_an_address_that_sounds_like_a_total_is_a_sale(tmp_path):
    names = [
        "Total Homes Ltd",
        "Mean Street",
        "Ensemble immobilier",
        *(f"Lot {n}" for n in range(117)),
    ]
    rows = [(name, *rest) for name, (_, *rest) in zip(names, SALES, strict=True)]
    assert_whole(read_text(tmp_path, csv(rows), price="price"))
    assert_whole(read_text(tmp_path, csv([("Summa", *SALES[0][1:]), *rows[1:]]), **KEYS))


@pytest.mark.parametrize("sign", ["\uff80", "\xe2\u201a\xac", "\xc2\xa3", "\x80", "\ufffd"])
def test_a_garbled_currency_sign_is_read_and_named(tmp_path, sign):
    rows = [(n, f'"{sign}{price:,}.00"', day) for n, price, day in SALES]
    assert_whole(sample := read_text(tmp_path, csv(rows), **KEYS))
    assert "garbled currency sign" in sample.report.notes[0]


def test_a_first_price_that_looks_odd_is_never_dropped_as_a_label(tmp_path):
    wide = "".join(chr(ord(c) + 0xFEE0) for c in f"{PRICES[0]}.00")
    assert_whole(read_text(tmp_path, csv([(0, wide, DAYS[0]), *SALES[1:]]), **KEYS))
    for price in ("25O000", "250000²", "२५००००"):
        with pytest.raises(InputError, match=r"line 2, column price: .* is not a number"):
            read_text(tmp_path, csv([(0, price, DAYS[0]), *SALES[1:]]), **KEYS)


def test_row_names_under_a_blank_header_cell(tmp_path):
    assert_whole(read_text(tmp_path, csv(SALES, '"","price","date"'), **KEYS))


def test_a_range_selects_amounts_as_they_are_written(tmp_path):
    text = csv([(n, f'"{price:,}"', day) for n, price, day in SALES])
    sample = read_text(tmp_path, text, price="price", where={"price": {"min": 300_000}})
    assert sample.weights.sum() == (PRICES >= 300_000).sum()


@pytest.mark.parametrize(
    ("text", "precision"),
    [
        *(
            (t, "day")
            for t in ("20240401T000000", "20240401093000", "1130401", "01apr2024", "45383")
        ),
        *((t, "day") for t in ("01APR2024:09:30:00", "2024年4月1日", "1st April 2024", "20240401")),
        *((t, "month") for t in ("202404", "2024m4", "2024M04", "Apr-24", "04/2024", "APR2024")),
        *((t, "quarter") for t in ("2024Q2", "2024-q2", "Q2 2024")),
    ],
)
def test_forms_of_a_date(text, precision):
    dates = Dates(None)
    assert (dates.parse(text), dates.precision) == (date(2024, 4, 1), precision)


@pytest.mark.parametrize(
    "text", ["202413", "2023-24", "250000", "1131301", "12", "$2024", "2024Q5"]
)
def test_what_is_no_date(text):
    assert Dates(None).parse(text) is None


@pytest.mark.parametrize("month", ["{:%m}", "{:%b}"])
def test_year_and_month_apart(tmp_path, blocks, month):
    days = [date(2024 + (n // 10 > 8), (n // 10 + 3) % 12 + 1, 1) for n in range(120)]
    text = csv(
        [(d.year, month.format(d), p) for d, p in zip(days, PRICES, strict=True)],
        "year,month,price",
    )
    assert_whole(read_text(tmp_path, text, price="price", date="year", month="month"))
    assert (
        "data.month: month"
        in read_text(tmp_path, text, price="price", date="year").report.warnings[0]
    )


def test_quarters_cover_a_year_and_cannot_be_cut_silently(tmp_path):
    text = csv([(n, price, f"2024Q{n // 30 + 1}") for n, price, _ in SALES])
    assert_whole(read_text(tmp_path, text, **KEYS))
    cut = read_text(tmp_path, text, **KEYS, since="2024-02-01")
    assert "data.since falls inside a quarter" in cut.report.warnings[0]


def test_the_year_built_is_doubted_as_a_date(tmp_path):
    text = csv([(n, price, 1905 + n) for n, price, _ in SALES], "id,price,YEAR BUILT")
    sample = read_text(tmp_path, text, price="price", date="YEAR BUILT", since="2024-01-01")
    assert "YEAR BUILT, which does not sound like the date of sale" in sample.report.warnings[0]


SINCE_1960 = np.array([(day - date(1960, 1, 1)).days for day in DAYS], dtype=float)
MONTHS = np.array([12 * 64 + day.month - 1 for day in DAYS], dtype=float)


@pytest.mark.parametrize(
    ("write", "display", "numbers"),
    [
        (pyreadstat.write_dta, "%tdDD/NN/CCYY", SINCE_1960),
        (pyreadstat.write_dta, "%tcDDmonCCYY_HH:MM", SINCE_1960 * 86_400_000),
        (pyreadstat.write_dta, "%tm", MONTHS),
        (pyreadstat.write_dta, "%tq", MONTHS // 3),
        (pyreadstat.write_xport, "MONYY7.", SINCE_1960),
        (pyreadstat.write_sav, "MOYR8", (SINCE_1960 + 137_775) * 86_400),
    ],
)
def test_dates_that_a_statistics_package_stores_as_numbers(tmp_path, write, display, numbers):
    frame = pl.DataFrame({"price": PRICES.astype(float), "date": numbers})
    write(frame, str(path := tmp_path / "sales"), variable_format={"date": display})
    assert_whole(read_file(path, **KEYS, since="2024-01-01", until="2024-12-31"))


def test_other_formats_of_stored_dates():
    assert as_dates(pl.Series([64 * 52 + 1]), "%tw", "Stata")[0] == date(2024, 1, 8)
    assert as_dates(pl.Series([86_400.0]), "DTDATE9.", "SAS")[0] == date(1960, 1, 2)
    assert as_dates(pl.Series([2024]), "%ty", "Stata")[0] == 2024


def test_statas_day_numbers_with_no_format_get_a_warning(tmp_path):
    text = csv(zip(PRICES, SINCE_1960.astype(int), strict=True), "price,date")
    assert "days since 1960" in read_text(tmp_path, text, **KEYS).report.warnings[0]


@pytest.mark.parametrize(
    ("zone", "stated"),
    [("Europe/Helsinki", True), ("Europe/Helsinki", False), ("America/Chicago", True)],
)
def test_r_times_are_read_in_their_own_zone(tmp_path, zone, stated):
    times = [
        datetime(2024, n // 10 + 1, 1, tzinfo=ZoneInfo(zone)).astimezone(UTC) for n in range(120)
    ]
    kind, named = r_object(["POSIXct", "POSIXt"]), r_object([zone if stated else ""])
    columns = [
        r_object(PRICES.tolist()),
        r_object([t.timestamp() for t in times], class_=kind, tzone=named),
    ]
    frame = r_object(columns, names=r_object(["price", "date"]), class_=r_object(["data.frame"]))
    (path := tmp_path / "sales.rds").write_bytes(r_file(frame))
    assert_whole(sample := read_file(path, **KEYS, since="2024-01-01"))
    assert (sample.first_sale, sample.last_sale) == (date(2024, 1, 1), date(2024, 12, 1))


def test_any_file_of_things_gives_its_amounts_and_groups(tmp_path, blocks):
    areas = [("North", " South ", "", "East")[n // 30] for n in range(120)]
    rows = [(n, price, n or "", area) for (n, price, _), area in zip(SALES, areas, strict=True)]
    text = csv([*rows, ("Total", TOTAL, "", "")], "parcel,worth,bill,area")
    (path := tmp_path / "roll.csv").write_text(text)
    amounts = {
        "value": Wanted("worth", positive=True, is_money=True),
        "tax": Wanted("bill", optional=True),
    }

    def read(**keys):
        request = RowRequest(SurveyFile(**keys), amounts, {"area": "area"}, "home", "stock")
        return read_rows(path, request)

    homes = read()
    assert homes.amounts["value"].tolist() == PRICES.tolist() and np.isnan(homes.amounts["tax"][0])
    assert homes.groups["area"].names == ("East", "North", "South")
    assert homes.groups["area"].codes[::30].tolist() == [1, 2, -1, 0]
    assert "stock.where: no row" in read(where={"area": ["East", "West"]}).report.warnings[0]
    with pytest.raises(InputError) as refusal:
        read(where={"area": "West"})
    assert refusal.value.key == "stock.where.area"


def test_a_rare_grade_called_average_is_a_sale(tmp_path):
    rows = [(price, "Average" if n == 60 else "Good") for n, price, _ in SALES]
    assert_whole(read_text(tmp_path, csv(rows, "price,condition"), price="price"))


@pytest.mark.parametrize("write", [pl.DataFrame.write_excel, pl.DataFrame.write_parquet])
def test_repeats_in_a_file_with_types(tmp_path, write):
    frame = pl.DataFrame(SALES * 2, schema=["id", "price", "date"], orient="row")
    write(
        frame.with_columns(year=2024, month=pl.col("date").dt.month()), path := tmp_path / "a.xlsx"
    )
    assert "data.sale_id: id" in read_file(path, **KEYS).report.warnings[0]
    assert_whole(read_file(path, price="price", date="year", month="month", sale_id="id"))


def test_columns_by_number_under_a_header_and_no_rows_left(tmp_path):
    assert_whole(read_text(tmp_path, csv(SALES), price=2, date=3))
    with pytest.raises(InputError, match="120 outside the dates"):
        read_text(tmp_path, csv(SALES), **KEYS, sale_id="id", since="2030-01-01")


def test_reading_stops_at_a_limit_on_the_rows(tmp_path):
    (path := tmp_path / "homes.csv").write_text(
        "worth\n" + "".join(f"{n}00\n" for n in range(1, 31))
    )
    request = RowRequest(SurveyFile(file=path.name), {"value": Wanted("worth")}, section="stock")
    assert read_rows(path, replace(request, limit=30)).report.rows_used == 30
    with pytest.raises(InputError, match=r"more than 29 households.*stock\.where"):
        read_rows(path, replace(request, limit=29))
