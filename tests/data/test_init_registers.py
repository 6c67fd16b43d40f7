"""`init` on registers. The rows are made up, in the layouts that their publishers use."""

from datetime import date

import numpy as np
import polars as pl
import pyreadstat
import pytest

import housingcli
from housingcli.data.guessing import profile
from tests.data.starting import (
    AREAS,
    COUNT,
    DAYS,
    PRICES,
    TWO_YEARS,
    YEARS_BUILT,
    cycled,
    frame,
    run_init,
    start,
    written,
)

VALUE = PRICES.sum()
ROWS = np.arange(COUNT)
ISO = written("%Y-%m-%d")
PLAIN = {"Sale date": ISO, "Sale price": PRICES}
ZIPS = cycled(98004, 98055, 98009, 98178, 98125, 98028, 98136, 98074, 98053, 98003, 98198)
TAIWANESE = [f"{day.year - 1911}{day:%m%d}" for day in DAYS]
PRICE_PAID = frame(
    {"id": [f"{{{n:08}-0000-4000-8000-000000000000}}" for n in ROWS], "price": PRICES}
    | {"date": written("%Y-%m-%d 00:00"), "postcode": "ZZ1 1ZZ", "type": cycled(*"DSTF")}
    | {"new": "N", "tenure": "F", "number": ROWS, "flat": "", "street": "A ROAD", "locality": ""}
    | {"town": "A", "district": "B", "county": "C", "category": "A", "status": "A"}
)
LAYOUTS = {
    "New York": {
        "BOROUGH": 1,
        "BUILDING CLASS CATEGORY": "01 ONE FAMILY DWELLINGS",
        "BLOCK": 300 + 7 * ROWS,
        "ZIP CODE": ZIPS,
        "GROSS SQUARE FEET": 11 * AREAS,
        "YEAR BUILT": YEARS_BUILT,
        "TAX CLASS AT TIME OF SALE": cycled(1, 2),
        " SALE PRICE ": [f"${x:,}" for x in PRICES],
        "SALE DATE": written("%m/%d/%Y"),
    },
    "Dubai": {
        "instance_date": written("%d-%m-%Y"),
        "procedure_area": AREAS,
        "meter_sale_price": (PRICES / AREAS).round(2),
        "actual_worth": PRICES,
        "rent_value": None,
    },
    "King County": {
        "id": 7129300520 + 913 * (ROWS % 117),
        "date": written("%Y%m%dT000000"),
        "price": PRICES * 1.0,
        "sqft_lot": 90 * AREAS,
        "yr_built": YEARS_BUILT,
        "zipcode": ZIPS,
    },
    "Ames": {
        "Order": ROWS + 1,
        "PID": 526301100 + 50 * ROWS,
        "LotArea": 100 * AREAS,
        "YearBuilt": YEARS_BUILT,
        "MiscVal": cycled(0, 0, 12500, 500),
        "MoSold": [d.month for d in DAYS],
        "YrSold": 2024,
        "SaleType": cycled("WD", "New"),
        "SalePrice": PRICES,
    },
    "Singapore's resales": {
        "month": written("%Y-%m"),
        "town": cycled("BEDOK", "YISHUN"),
        "floor_area_sqm": AREAS,
        "storey_range": cycled("01 TO 03", "04 TO 06", "07 TO 09"),
        "lease_commence_date": YEARS_BUILT,
        "resale_price": PRICES,
    },
    "Singapore's private sales": {
        "Project": "Elm",
        "Transacted Price ($)": PRICES,
        "Area (SQFT)": 10 * AREAS,
        "Unit Price ($ PSF)": PRICES // AREAS // 10,
        "Sale Date": written("%b-%y"),
    },
    "Connecticut": {
        "Serial Number": 230001 + 37 * ROWS,
        "List Year": [2023 + (d.month > 9) for d in DAYS],
        "Date Recorded": written("%m/%d/%Y"),
        "Assessed Value": PRICES * 6 // 10,
        "Sale Amount": PRICES,
        "Sales Ratio": cycled(0.61, 0.59),
    },
    "Ireland": {
        "Date of Sale (dd/mm/yyyy)": written("%d/%m/%Y"),
        "County": "Cork",
        "Price (€)": [f"€{x:,}.00" for x in PRICES],
        "Not Full Market Price": cycled("No", "Yes"),
        "Property Size Description": cycled(
            "less than 38 sq metres", None, "greater than 125 sq metres"
        ),
    },
    "Ireland, saved again": {"Date of Sale": ISO, "Price": [f"\uff80{x:,}.00" for x in PRICES]},
    "Sacramento": {
        "zip": ZIPS,
        "sq__ft": 10 * AREAS,
        "sale_date": written("%a %b %d 00:00:00 EDT %Y"),
        "price": PRICES,
    },
    "France, with parcels": {
        "date_mutation": ISO,
        "numero_disposition": 1,
        "valeur_fonciere": PRICES,
        "id_parcelle": [f"99{n:03}0000B0{500 + n}" for n in ROWS],
    },
    "a listing service": {
        "List Date": written("%Y-%m-%d", TWO_YEARS),
        "List Price": PRICES + 9000,
        "Close Date": ISO,
        "Close Price": PRICES,
        "Annual Taxes": PRICES // 90,
    },
    "with the area's income": PLAIN | {"median_income": PRICES[::-1] // 5},
    "with each sale's band": PLAIN
    | {"band": np.where(PRICES > 250_000, "Over 250,000", "Up to 250,000"), "rooms": cycled(2, 3)},
    "saved by pandas": {"": ROWS + 12_000, **PLAIN},
    "saved by pandas twice": {"": ROWS, "Unnamed: 0": 100 * ROWS + 12_000, **PLAIN},
    "a first price in wide digits": PLAIN
    | {
        "Sale price": [
            "".join(chr(ord(c) + 0xFEE0) for c in f"{PRICES[0]}.00"),
            *map(str, PRICES[1:]),
        ]
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_register_is_read_with_no_doubt(tmp_path, layout):
    started = start(tmp_path, LAYOUTS[layout])
    assert not started.gives(COUNT, VALUE).warnings
    assert started.spec.data.date and not started.doubts


def test_the_evidence_and_what_follows_are_printed(tmp_path):
    printed = start(tmp_path, PLAIN | {"Purchase price": PRICES + 500}).said
    assert f"{PRICES[0]}; {PRICES[1]}; {PRICES[2]} (its name" in printed
    assert f"or else Purchase price: {PRICES[0] + 500}" in printed
    mean = f"{round(PRICES.mean(), -3):,.0f}"
    assert (
        f"120 sales a year, at a mean price of {mean}, between 2024-01-01 and 2024-12-31" in printed
    )


def test_a_doubt_goes_with_the_results(tmp_path):
    result = start(tmp_path, PLAIN | {"Purchase price": PRICES + 500}).gives(COUNT, VALUE)
    assert "it could be 'Purchase price'" in result.marks[0]


@pytest.mark.parametrize(
    ("typed", "column", "is_settled"),
    [
        ("2\n", "Purchase price", True),
        ("7\nx\n1\n", "Sale price", True),
        ("\n", "Sale price", False),
        ("", "Sale price", False),
    ],
)
def test_asking(tmp_path, typed, column, is_settled):
    started = start(tmp_path, PLAIN | {"Purchase price": PRICES + 500}, "--ask", typed=typed)
    assert "Which column holds the price?" in started.asked
    assert (started.spec.data.price, not started.doubts) == (column, is_settled)


def test_nothing_is_read_from_the_keyboard_unasked(tmp_path):
    started = start(tmp_path, PLAIN | {"Purchase price": PRICES + 500}, typed="2\n")
    assert started.spec.data.price == "Sale price" and not started.asked


def test_a_close_call_on_the_kind_of_file(tmp_path):
    columns = PLAIN | {"income": PRICES[::-1] // 5}
    assert "it could be a household survey (init --kind survey)" in start(tmp_path, columns).doubts
    assert start(tmp_path, columns, "--ask", typed="2\n").spec.model == "assignment"
    assert start(tmp_path, columns, "--income", "income").spec.model == "assignment"
    assert not start(tmp_path, columns, "--model", "costing").doubts


def test_a_refusal_names_the_other_kinds(tmp_path):
    with pytest.raises(housingcli.InputError, match=r"(?s)--model assignment.*--model costing"):
        start(tmp_path, {"name": cycled("a", "b"), "rooms": cycled(1, 2, 3)})
    assert not (tmp_path / "spec.yaml").exists()


def test_the_user_names_the_columns(tmp_path):
    columns = PLAIN | {"x": 2 * PRICES, "n": 3}
    start(tmp_path, columns, "--value", "X", "--weight", "n").gives(3 * COUNT, 6 * VALUE)


@pytest.mark.parametrize(
    "name", ['price: "x" # {y}', "price\nmodel: credit", "price \x1b[2J\u2028\x85\u202e"]
)
def test_a_files_text_stays_text(tmp_path, name):
    frame({name + "!": PRICES, f"2 {name}": PRICES + 1}).write_parquet(tmp_path / "a.parquet")
    started = run_init(tmp_path / "a.parquet")
    started.gives(COUNT, VALUE)
    assert all(
        line.isprintable() and not line.startswith("model") for line in started.printed.split("\n")
    )


@pytest.mark.parametrize("form", ["%Y%m%dT000000", "%Y%m", "%Y-%m"])
def test_two_years_are_halved(tmp_path, form):
    start(tmp_path, {"date": written(form, TWO_YEARS), "sale_price": PRICES}).gives(60, VALUE / 2)


def test_a_year_and_a_month_apart(tmp_path):
    months = [(2024 + (3 + n // 10) // 12, (3 + n // 10) % 12 + 1) for n in ROWS]
    columns = {
        "Year": [y for y, _ in months],
        "Month": [m for _, m in months],
        "Sale price": PRICES,
    }
    start(tmp_path, columns).gives(COUNT, VALUE)


@pytest.mark.parametrize(
    ("display", "dates", "years"),
    [
        ("%tm", [12 * (day.year - 1960) + day.month - 1 for day in TWO_YEARS], 2),
        ("%tdDD/NN/CCYY", [(day - date(1960, 1, 1)).days for day in DAYS], 1),
    ],
)
def test_statas_dates(tmp_path, display, dates, years):
    table = frame({"sale_price": PRICES, "sale_date": dates})
    pyreadstat.write_dta(table, str(tmp_path / "a.dta"), variable_format={"sale_date": display})
    started = run_init(tmp_path / "a.dta")
    started.gives(COUNT / years, VALUE / years)
    started.gives(COUNT / years, **{"data.since": "2023-01-01"})


def test_the_year_built_is_no_date_of_sale(tmp_path):
    started = start(tmp_path, {"YEAR BUILT": YEARS_BUILT, "price": PRICES, "zipcode": ZIPS})
    started.gives(COUNT, VALUE)
    assert "one year's sales" in started.doubts
    edits = {"data.date": "YEAR BUILT", "data.since": "2015-01-01", "data.until": "2024-12-31"}
    assert "not sound like the date of sale" in " ".join(
        housingcli.solve(started.spec_file, overrides=edits).warnings
    )


def test_dates_that_could_be_either_way(tmp_path):
    days = [day.replace(day=1) for day in DAYS]
    for form in ("%d/%m/%Y", "%m/%d/%Y"):
        started = start(tmp_path, PLAIN | {"Sale date": written(form, days)})
        started.gives(COUNT, VALUE)
        assert "no date proves it" in started.doubts


def test_stray_and_impossible_dates(tmp_path):
    odd = frame({"Sale date": ["1999-05-05", "2024-02-31"], "Sale price": [250_000, 250_000]})
    started = start(tmp_path, pl.concat([frame(PLAIN), odd]))
    started.gives(COUNT, VALUE)
    assert "far outside 2024-01-01 to 2024-12-31" in started.doubts


def test_no_header_and_a_month_before_the_price(tmp_path):
    columns = {
        "ward": "North ward",
        "area": AREAS,
        "month": written("%Y%m"),
        "price": PRICES,
        "floor": cycled(8, 5),
    }
    started = start(tmp_path, columns, include_header=False, separator="\t")
    started.gives(COUNT, VALUE)
    assert "'4' as the price is an unchecked guess" in started.doubts


def test_rs_row_names(tmp_path):
    rows = [f'"{12000 + n * 37 % 997}","Eastfield",{price}' for n, price in enumerate(PRICES)]
    for header in ('"","town","sale_price"', '"town","sale_price"'):
        start(tmp_path, "\n".join([header, *rows])).gives(COUNT, VALUE)


def test_korea_in_its_code_page_and_unit(tmp_path):
    columns = {
        "시군구": "서울특별시",
        "전용면적(㎡)": AREAS,
        "계약년월": written("%Y%m"),
        "계약일": written("%d"),
    }
    columns |= {"거래금액(만원)": [f"{x // 10:,}" for x in PRICES], "건축년도": YEARS_BUILT}
    columns |= {"해제사유발생일": ["20240611", *["-"] * (COUNT - 1)]}
    start(tmp_path, columns, encoding="cp949").gives(COUNT - 1, 1000 * PRICES[1:].sum())


def test_taiwan_with_its_row_of_english_labels(tmp_path):
    columns = {
        "交易年月日": TAIWANESE,
        "建築完成年月": cycled("0850312", "1011105"),
        "建物移轉總面積平方公尺": AREAS,
    }
    columns |= {
        "總價元": 30 * PRICES,
        "單價元平方公尺": 30 * PRICES // AREAS,
        "車位總價元": cycled(0, 1_500_000, 900_000),
    }
    labels = (
        "transaction year month and day,construction to complete the years,"
        "building shifting total area,total price NTD,"
        "the unit price (NTD / square meter),the berth total price NTD"
    )
    started = start(tmp_path, frame(columns).write_csv().replace("\n", f"\n{labels}\n", 1))
    started.gives(COUNT, 30 * VALUE)
    assert not started.doubts


@pytest.mark.parametrize("has_ids", [True, False])
def test_a_sale_on_several_rows(tmp_path, has_ids):
    sales = frame(
        {"Reference document": [f"2024P{n:05}" for n in ROWS] if has_ids else None}
        | {"Date mutation": written("%d/%m/%Y"), "Valeur fonciere": [f"{x},00" for x in PRICES]}
        | {"Commune": cycled("A", "B", "C"), "Type local": "Maison"}
    )
    annexes = sales[::2].with_columns(pl.lit("Dépendance").alias("Type local"))
    started = start(tmp_path, pl.concat([sales, annexes]).sort("Date mutation"), separator="|")
    started.gives(COUNT, VALUE)
    assert ("count as one sale" in started.doubts) != has_ids


def test_mortgages_are_no_sales_and_shops_are_pointed_out(tmp_path):
    columns = PLAIN | {"trans_group_en": cycled("Sales", "Mortgages", "Gifts")}
    started = start(tmp_path, columns | {"property_usage_en": cycled("Residential", "Commercial")})
    started.gives(40, PRICES[::3].sum(), **{"data.years": 1})
    assert "'Mortgages' or 'Gifts'" in started.doubts and "even 'Commercial'" in started.said


def test_price_paid_with_deletions(tmp_path):
    table = PRICE_PAID.with_columns(status=pl.Series(cycled(*"ACAAAAAADA")))
    started = start(tmp_path, table, include_header=False, quote_style="always")
    started.gives(108, VALUE - PRICES[8::10].sum())


@pytest.mark.parametrize("has_index", [True, False])
def test_price_paid_after_pandas_numbered_its_columns(tmp_path, has_index):
    table = PRICE_PAID.rename({name: str(n) for n, name in enumerate(PRICE_PAID.columns)})
    start(tmp_path, table.with_row_index("") if has_index else table).gives(COUNT, VALUE)


def test_nominal_prices(tmp_path):
    prices = np.where(ROWS % 8 == 3, cycled(1, 10, 10), PRICES)
    started = start(tmp_path, PLAIN | {"Sale price": prices})
    started.gives(105, prices[prices > 10].sum())
    assert "nominal" in started.doubts
    start(tmp_path, PLAIN | {"Sale price": prices}, "--ask", typed="2\n").gives(COUNT)


def test_a_total_and_an_average_at_the_foot(tmp_path):
    text = frame({"id": ROWS + 1, "price": PRICES}).write_csv()
    start(tmp_path, f"{text}Total,{VALUE}\nAverage,{VALUE // COUNT}\n").gives(COUNT, VALUE)


def test_units_and_points_between_thousands(tmp_path):
    start(tmp_path, {"date": ISO, "Price (£000)": PRICES // 1000}).gives(COUNT, VALUE)
    assert "if it is in thousands" in start(tmp_path, {"date": ISO, "price": PRICES // 1000}).doubts
    prices = PRICES.clip(max=999_000)
    columns = {"Datum": ISO, "Kaufpreis": [f"{x // 1000}.000" for x in prices]}
    started = start(tmp_path, columns, separator=";")
    started.gives(COUNT, prices.sum())
    assert "read as a whole number" in started.doubts


@pytest.mark.parametrize("layout", ["New York", "Ames", "saved by pandas"])
def test_a_register_longer_than_the_rows_that_are_weighed(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(profile, "ROWS_READ", 30)
    start(tmp_path, LAYOUTS[layout]).gives(COUNT, VALUE)


def test_a_count_of_buyers_is_no_kind_and_late_mortgages_are_found(tmp_path, monkeypatch):
    monkeypatch.setattr(profile, "ROWS_READ", 30)
    sales = frame(PLAIN | {"GROUP_EN": "Sales", "TOTAL_BUYER": cycled(1, 2, 3)})
    started = start(tmp_path, pl.concat([sales, sales.with_columns(GROUP_EN=pl.lit("Mortgage"))]))
    started.gives(COUNT, VALUE)
    assert started.spec.data.buyer is None


def test_zeros_among_nominal_prices_need_no_warning(tmp_path):
    prices = np.where(ROWS % 8 == 3, cycled(0, 0, 10), PRICES)
    assert not start(tmp_path, PLAIN | {"Sale price": prices}).gives(105).warnings


def test_japans_quarters(tmp_path):
    quarters = [f"2024年第{(day.month + 2) // 3}四半期" for day in DAYS]
    started = start(
        tmp_path,
        {"取引価格": PRICES, "坪単価": PRICES // 30, "取引時期": quarters},
        encoding="cp932",
    )
    started.gives(COUNT, VALUE)
    assert not started.doubts
