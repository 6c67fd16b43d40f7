"""`init` on rolls, and with the user's word. The rows are made up, in publishers' layouts."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import housingcli
from housingcli.data.guessing import profile
from housingcli.data.totals import totals_of
from housingcli.run.engine import read_data
from tests.data.starting import (
    AREAS,
    COUNT,
    LABELS,
    PRICES,
    SALES,
    YEARS_BUILT,
    cycled,
    frame,
    start,
    written,
)

ROWS = np.arange(COUNT)
VALUE = PRICES.sum()
LAND = PRICES * np.array(cycled(2, 3, 5)) // 10
BILLS = PRICES // 100
LAST_SALES = [f"{max(year, 1975)}-05-17" for year in YEARS_BUILT]
LAYOUTS = {
    "Vancouver": {
        "PID": [None if n % 30 == 0 else f"012-{n:03}-456" for n in ROWS],
        "LEGAL_TYPE": cycled("STRATA", "LAND"),
        "FOLIO": 120_000_000_000 + 7919 * ROWS,
        "PREVIOUS_LAND_VALUE": LAND - 900,
        "PREVIOUS_IMPROVEMENT_VALUE": PRICES - LAND + 70,
        "CURRENT_LAND_VALUE": LAND,
        "CURRENT_IMPROVEMENT_VALUE": PRICES - LAND,
        "TAX_ASSESSMENT_YEAR": 2024,
        "YEAR_BUILT": YEARS_BUILT,
        "TAX_LEVY": BILLS,
    },
    "Boston": {
        "PID": [f"01{7 * n:05}000" for n in ROWS],
        "ZIPCODE": cycled("02128", "02134"),
        "PTYPE": cycled(101, 102),
        "OWNER": cycled("A", "B", "C"),
        "AV_LAND": LAND,
        "AV_BLDG": PRICES - LAND,
        "AV_TOTAL": PRICES,
        "GROSS_TAX": [f" ${bill:,}.00 " for bill in BILLS],
        "LIVING_AREA": 11 * AREAS,
    },
    "Milwaukee": {
        "TAXKEY": 10_001_000 + 1013 * ROWS,
        "YR_ASSMT": 2024,
        "C_A_CLASS": cycled(1, 5),
        "C_A_LAND": LAND,
        "C_A_IMPRV": PRICES - LAND,
        "C_A_TOTAL": PRICES,
        "CONVEY_DATE": LAST_SALES,
        "CONVEY_FEE": PRICES[::-1] * 0.003,
        "NR_UNITS": 1,
        "OWNER_NAME_1": cycled("A", "B", "C"),
    },
    "with each home's last sale": {
        "parcel_number": 880_000 + 91 * ROWS,
        "market_value": PRICES,
        "taxable_land": LAND,
        "sale_date": LAST_SALES,
        "sale_price": PRICES[::-1] // 2,
        "updated": written("%Y-%m-%d"),
    },
    "with no telling name": {"parcel_id": [f"R{n}" for n in ROWS], "lv": LAND, "jv": PRICES},
    "with the area's income": {
        "pin": [f"R{n}" for n in ROWS],
        "value": PRICES,
        "tract_median_income": PRICES // 5 + 900,
    },
    "in thousands, with bills below zero": {"total value": PRICES // 1000, "tax": -BILLS},
}


def totals(started, **overrides):
    return totals_of(read_data(housingcli.load_spec(started.spec_file, overrides)))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_roll_is_read_as_one(tmp_path, layout):
    started = start(tmp_path, LAYOUTS[layout])
    has_bills = any(name.lower().endswith(("tax", "levy")) for name in LAYOUTS[layout])
    bills = {"tax": BILLS.sum()} if has_bills else {}
    assert totals(started) == approx({"count": COUNT, "value": VALUE, **bills})
    assert "Warning" not in started.said and "the file is taken as" not in started.doubts


def test_a_total_with_no_telling_name_is_unconfirmed(tmp_path):
    assert "only because it is the sum" in start(tmp_path, LAYOUTS["Milwaukee"]).doubts


def test_a_smaller_amount_makes_no_survey_of_a_register(tmp_path):
    columns = {"valor": PRICES, "data": written("%Y-%m-%d"), "financiado": LAND}
    assert start(tmp_path, columns).spec.data.price == "valor"


def test_copies_buildings_and_instalments_are_unconfirmed(tmp_path):
    units = np.array(cycled(0, 4, 30, 9))
    value = PRICES * units.clip(1)
    rows = frame({"pin": ROWS + 500, "units": units, "value": value})
    rows = rows.with_columns(spring_tax=value // 200, autumn_tax=value // 200)
    started = start(tmp_path, pl.concat([rows, rows[:5]]))
    assert list(totals(started).values())[:2] == approx([units.clip(1).sum(), value.sum()])
    keys = {entry.key for entry in started.spec.unconfirmed}
    assert keys == {"stock.id", "stock.homes", "stock.total_tax"}
    assert "spring_tax + autumn_tax" in started.doubts


@pytest.mark.parametrize("rows_read", [30, 1000])
def test_every_role_can_be_stated(tmp_path, monkeypatch, rows_read):
    monkeypatch.setattr(profile, "ROWS_READ", rows_read)
    columns = {"a": ROWS, "b": LAND, "c": PRICES - LAND, "d": BILLS, "e": written("%Y-%m-%d")}
    text = "x,y,z,v,w\n" + frame(columns).write_csv().replace("a,b,c,d", "a,b,c,a")

    def stated(*roles, kind):
        options = [word for role in roles for word in ("--column", role)]
        return start(tmp_path, text, "--kind", kind, "--header-row", "2", *options)

    stock = stated("value=B + c", "tax={position: 4}", "id=1", "id=e", kind="stock")
    assert totals(stock) == {"count": COUNT, "value": VALUE, "tax": BILLS.sum()}
    assert not stock.doubts and len(stock.spec.stock.id) == 2
    assert totals(stated("price=b + c", "date=e", kind="register"))["value"] == approx(VALUE)
    assert stated("price=b", "date=", kind="register").spec.data.date is None
    assert totals(stated("value=b + c", "income=c", kind="survey"))["value"] == VALUE
    for role, error in (("valu=b", "Did you mean 'value'"), ("value=q", "no column 'q'")):
        with pytest.raises(housingcli.InputError, match=error):
            stated(role, kind="stock")


def test_a_roll_with_no_header(tmp_path):
    options = ("--kind", "stock", "--column", "value=2")
    started = start(tmp_path, {"a": cycled("x", "y"), "b": PRICES}, *options, include_header=False)
    assert totals(started) == {"count": COUNT, "value": VALUE}


def test_the_roles_of_a_table_can_be_stated(tmp_path):
    table = {"k": ["house"] * 4 + ["flat"] * 4, "p": LABELS * 2, "q": SALES * 2, "r": 7}
    for role in ("segment", "sum_over"):
        options = ("--column", "band=p", "--column", "sales=r", "--column", f"{role}=k")
        started = start(tmp_path, table, *options)
        assert totals(started)["count"] == 56 and not started.doubts
    limits = {"x": [0, 1e5, 2e5, 5e5], "y": [1e5, 2e5, 5e5, None], "sales": SALES}
    assert totals(start(tmp_path, limits))["count"] == 8100


@pytest.mark.parametrize("is_across", [True, False])
def test_lettered_bands_wait_for_their_limits(tmp_path, is_across):
    bands = {f"band_{x}": [n, 3 * n, 5 * n] for x, n in zip("abcd", SALES, strict=True)}
    table = frame({"area": ["North", "South", "West"], **bands})
    rows = table if is_across else table.unpivot(index="area", value_name="dwellings")
    started = start(tmp_path, rows)
    with pytest.raises(housingcli.InputError, match="band_limits: is blank"):
        totals(started)
    limits = {"A": 0, "B": 4e4, "C": 6e4, "D": 9e4}
    result = housingcli.solve(started.spec_file, overrides={"stock.band_limits": limits})
    assert result.results["homes"] == approx(9 * 8100)


def test_a_block_counts_once_by_its_deed_and_not_by_a_flats_own_value(tmp_path):
    sales = frame({"sale_date": written("%Y-%m-%d"), "sale_price": PRICES, "appraised": LAND})
    sales = sales.with_columns(page=pl.Series([f"B{n // 2}" for n in ROWS]))
    block = {"sale_date": "2024-04-10", "sale_price": 3_600_000}
    flats = frame({**block, "appraised": cycled(61, 62, 63, count=40), "page": "B999"})
    started = start(tmp_path, pl.concat([sales, flats], how="vertical_relaxed"))
    started.gives(COUNT + 1, VALUE + 3_600_000)


def test_no_sale_id_is_written_for_repeats_that_chance_explains(tmp_path):
    random = np.random.default_rng(0)
    days = np.datetime64("2024-01-01") + random.integers(366, size=6000)
    sales = frame({"date": days.astype(str), "price": 10_000 * random.integers(20, 50, 6000)})
    sales = sales.with_columns(county=pl.Series(random.choice(["A", "B"], 6000)))
    blocks = [sales[n].with_columns(pl.col("price") * 30) for n in range(4) for _ in range(9)]
    started = start(tmp_path, pl.concat([sales, *blocks]))
    assert not started.spec.data.sale_id and "data.sale_id" in started.said
