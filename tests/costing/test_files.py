"""Files as agencies publish them. All figures here are made up."""

import gzip
import math
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
from pytest import approx
from typer.testing import CliRunner

import housingcli
from housingcli import InputError
from housingcli.cli.app import app
from housingcli.cli.init import init
from housingcli.data.formats import text_blocks
from housingcli.data.text.band_labels import band_of
from housingcli.law.schedule import parse_law, tax_function
from housingcli.run.examples import FOLDER
from tests.costing.tables import BY_BAND, spec_of

CLEAN = """low,high,n,worth
0,250000,3900,640
250000,500000,3700,1330
500000,2000000,1500,1200
2000000,,100,385
"""
KEYS = {"above": "low", "up_to": "high", "sales": "n", "value": "worth", "scale": {"value": 1e6}}
PUBLISHED = """Table 3: Sales by price band

Price band,Transactions,Value (£ million)
"Up to £250,000","3,900",640
"£250,001 to £500,000","3,700","1,330"
"£500,001 to £2m [note 2]","1,500","1,200"
Over £2m,100,385
Total,"9,200","3,555"
Source: made up,,
"""
SDLT = tax_function(parse_law("uk-marginal-2022"))


def solved(tmp_path, text, keys, **edits):
    (path := tmp_path / "sales.csv").write_text(text, encoding="utf-8")
    return housingcli.solve(spec_of({"file": path, **keys}, **edits))


def initialised(path):
    spec = path.with_suffix(".yaml")
    done = CliRunner().invoke(app, ["init", "--from-data", str(path), "--out", str(spec)])
    assert "for the costing model" in done.stdout
    law = {"policy.transaction_tax": "uk-marginal-2022", "currency": "GBP"}
    return housingcli.solve(spec, overrides=law)


@pytest.mark.parametrize(
    ("label", "limits"),
    [
        ("£250,001 to £500,000", (250_001, 5e5)),
        ("over 2m", (2e6, math.inf)),
        ("£1.5m+", (1.5e6, math.inf)),
        ("2 million or more", (2e6, math.inf)),
        ("Not more than £125k", (0, 125e3)),
        ("£1m to under £1.125m", (1e6, 1.125e6)),
        ("250-500k", (25e4, 5e5)),
        ("500k\u20131m", (5e5, 1e6)),
        ("250.000 bis 1,5 Mio €", (25e4, 1.5e6)),
        ("100 000 - 199 999", (1e5, 199_999)),
        ("250000-274999", (25e4, 274_999)),
        ("Total", None),
    ],
)
def test_labels(label, limits):
    assert band_of(label) == limits


@pytest.mark.parametrize(
    "text",
    [
        PUBLISHED,
        CLEAN,
        CLEAN + ",,9200,3555\n",
        CLEAN.replace("2000000,,", "2m,and over,").replace("\n250000,", "\n250001,"),
        "from;to;Number (000s);Value\n0;249 999;3,9;640000\n250 000;499 999;3,7;1330000\n"
        "500 000;1 999 999;1,5;1200000\n2 000 000;;0,1;385000\nAll;;9,2;3555000\n",
        "lower limit (thousands),sales,value\n"
        "2000,100,385\n500,1500,1200\n250,3700,1330\n0,3900,640\n",
    ],
)
def test_init_reads_a_table_however_it_is_laid_out(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
    result = initialised(path)
    assert result.results == approx(solved(tmp_path, CLEAN, KEYS).results) and not result.warnings


def test_init_on_hmrcs_table_and_on_a_workbook(tmp_path):
    (path := tmp_path / "hmrc.csv").write_bytes(BY_BAND.read_bytes())
    result = initialised(path)
    assert result.tables["buyers"]["revenue"][0] == approx(8314e6, rel=1e-4)
    assert "100 sales have no price band" in result.warnings[0]
    pl.read_csv(CLEAN.encode()).write_excel(book := tmp_path / "book.xlsx")
    assert initialised(book).results == approx(solved(tmp_path, CLEAN, KEYS).results)


@pytest.mark.parametrize(
    "name", ["acs2024_milwaukee", "sfs2019_canada", "helsinki_synthetic", "netherlands_synthetic"]
)
def test_a_survey_is_not_taken_for_sales(tmp_path, name):
    init(FOLDER / f"data/{name}.csv", tmp_path / "a.yaml")
    text = (tmp_path / "a.yaml").read_text()
    assert "model: assignment" in text and "CHECK" not in text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "\n250000,",
            "\n200000,",
            r"line 3: the bands 0 to 250,000 \(line 2\) and 200,000 .* overlap",
        ),
        ("\n250000,", "\n300000,", "line 3: the bands .* leave a gap"),
        ("1330", "1930", "line 3: .* mean of 521,622, outside the band .* cannot explain"),
        ("385", "15", "line 5: .* outside the band 2,000,000 and over"),
        ("3700", "", "line 3: n is blank"),
        ("3700", "many", "line 3, column n: 'many' is not a number"),
        ("3700", "-3700", "line 3: n is negative"),
        ("500000,2000000", "2000000,500000", "needs two rising limits"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        solved(tmp_path, CLEAN.replace(old, new), KEYS)


def test_a_total_that_does_not_match_is_noticed(tmp_path):
    keys = {"band": "Price band", "sales": "Transactions"}
    result = solved(tmp_path, PUBLISHED.replace("9,200", "9,900"), keys)
    assert "Is a band missing?" in result.warnings[0] and "is a guess" in result.warnings[1]


def test_percentiles_of_a_lognormal_give_its_revenue(tmp_path):
    def price(rank):
        return 3e5 * math.exp(0.5 * NormalDist().inv_cdf(rank))

    rows = "".join(f"p{rank},{price(rank / 100):.0f}\n" for rank in (10, 25, 50, 75, 90, 95, 99))
    (path := tmp_path / "ranks.csv").write_text(f"Percentile,Price\n{rows}Mean,340000\n")
    result, prices = initialised(path), [price((n + 0.5) / 1e5) for n in range(100_000)]
    assert result.results["mean_price"] == approx(np.mean(prices), rel=0.002)
    assert result.results["revenue"] == approx(SDLT(prices).sum(), rel=0.01)


@pytest.fixture
def register():
    rng = np.random.default_rng(0)
    return pl.DataFrame(
        {
            "price": (1000 * np.round(np.exp(rng.normal(5.7, 0.6, 600)))).astype(int),
            "date": np.datetime64("2023-01-01") + np.sort(rng.integers(731, size=600)),
            "buyer": rng.choice(["Mover", "First-time", "BTL"], 600),
        }
    )


def price_paid(register):
    line = '"{{5B8E6E5B-0000-4000-8000-{:012}}}","{}","{} 00:00","AB1 2CD","{}","N","F",'
    line += '"ROSE COURT, 1","","HIGH ST","","YORK","YORK","YORK","A","A"\r\n'
    rows = enumerate(register.rows())
    return "".join(line.format(n, price, day, "DO"[n % 2]) for n, (price, day, _) in rows)


LAYOUTS = {
    "plain": lambda frame, path: frame.write_csv(path),
    "no header": lambda frame, path: frame.write_csv(path, include_header=False),
    "price paid": lambda frame, path: path.write_text(price_paid(frame), newline=""),
    "gzip": lambda frame, path: path.write_bytes(gzip.compress(price_paid(frame).encode())),
    "parquet": lambda frame, path: frame.write_parquet(path),
    "workbook": lambda frame, path: frame.write_excel(path),
    "continental": lambda frame, path: frame.with_columns(
        pl.col("price").map_elements(lambda x: f"{x:,}".replace(",", ".") + ",00 €", pl.String)
    ).write_csv(path, separator=";", date_format="%d.%m.%Y"),
    "serial dates": lambda frame, path: frame.with_columns(
        pl.col("date").cast(pl.Int32) + 25_569
    ).write_csv(path),
    "american": lambda frame, path: frame.write_csv(path, date_format="%m/%d/%Y"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_init_reads_a_register_however_it_is_laid_out(tmp_path, register, layout, monkeypatch):
    LAYOUTS[layout](register, path := tmp_path / "sales.xlsx")
    monkeypatch.setattr(text_blocks, "BLOCK", 40_000)
    result = initialised(path)
    assert result.results["sales"] == approx(300) and result.data.rows_used == 600
    assert result.results["revenue"] == approx(SDLT(register["price"]).sum() / 2)


def test_a_register_is_selected_by_date_and_column_and_every_row_is_counted(tmp_path, register):
    keys = {"price": 2, "date": 3, "since": "2024-01-01", "where": {"5": "D"}}
    result = solved(tmp_path, price_paid(register), keys)
    kept = register.gather_every(2).filter(pl.col("date").dt.year() == 2024)
    assert result.results["revenue"] == approx(SDLT(kept["price"]).sum())
    assert sum(result.data.dropped.values()) == 600 - kept.height


def test_a_registers_buyers_pay_their_own_tax(tmp_path, register):
    keys, law = {"price": "price", "buyer": "buyer"}, parse_law("england-2025")
    unnamed = solved(tmp_path, register.write_csv(), keys, law="england-2025")
    assert "no kind of buyer 'btl'" in unnamed.warnings[0]
    kinds = {"BTL": "additional", "mover": "standard"}
    result = solved(tmp_path, register.write_csv(), keys | {"kinds": kinds}, law="england-2025")
    kind_of = {"BTL": "additional", "Mover": "standard", "First-time": "first_time"}
    due = sum(tax_function(law, kind_of[buyer])(price) for price, _, buyer in register.rows())
    assert result.results["revenue"] == approx(due) and result.warnings == []


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("250000,2024-01-05\nabout 9,2024-01-06\n", "line 3, column price: 'about 9' is not a num"),
        ("250000,2024-01-05\n250000,soon\n", "line 3, column date: 'soon' is not a date"),
        ("250000,01/02/2024\n", "data.day_first: the date '01/02/2024' could have"),
        ("250.000,2024-01-05\n310.000,2024-01-06\n", "data.decimal"),
        ("250,2024-01-05\n310,2024-01-06\n", "prices are in thousands"),
        ("250,000,2024-01-05\n310000,2024-01-06\n", "line 2: 3 fields"),
        ("0,2024-01-05\n", "no usable rows"),
    ],
)
def test_a_faulty_register_is_refused(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        solved(tmp_path, f"price,date\n{rows}", {"price": "price", "date": "date"})


def test_the_bootstrap_of_a_register_has_the_standard_error_of_a_sum(tmp_path, register):
    register.write_csv(path := tmp_path / "sales.csv")
    spec = spec_of({"file": path, "price": "price"})
    result = housingcli.solve(spec, bootstrap=200, jobs=1, figure_bands=False)
    assert "revenue_low" in result.tables["bands"].to_dict()
    assert "above_low" not in result.tables["bands"].to_dict()
    low, high = result.intervals["revenue"]
    assert high - low == approx(2 * 1.96 * SDLT(register["price"]).std() * 600**0.5, rel=0.2)
    with pytest.raises(InputError, match="sales from a register"):
        housingcli.solve("england", bootstrap=10)


def test_two_years_in_one_table_are_not_added_up(tmp_path):
    header, *rows = CLEAN.splitlines()
    lines = [
        f"year,{header}",
        *(f"{year},{row}" for year in ("2023-24", "2024-25") for row in rows),
    ]
    (path := tmp_path / "years.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=r"overlap.*year has '2023-24', '2024-25'"):
        solved(tmp_path, path.read_text(), KEYS)
    assert initialised(path).results == approx(solved(tmp_path, CLEAN, KEYS).results)


@pytest.mark.parametrize("text", ["price\n{}\n", "{}\n", "price\r\n\r\n{}\r\n\r\n"])
def test_a_register_of_prices_alone(tmp_path, register, text):
    (path := tmp_path / "sales.csv").write_text(text.format("\n".join(map(str, register["price"]))))
    result = initialised(path)
    assert (
        result.results["revenue"] == approx(SDLT(register["price"]).sum()) and not result.warnings
    )


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (np.datetime64("2024-04-06") + np.arange(365), 1),
        (np.datetime64("2024-01-02") + np.arange(357), 1),
        (np.repeat(np.datetime64("2024-01") + np.arange(18), 20), 1.5),
        (np.repeat([2023, 2024], 100), 2),
    ],
)
def test_the_dates_tell_how_long_a_register_runs(tmp_path, dates, years):
    text = "price,date\n" + "".join(f"300000,{day}\n" for day in dates)
    result = solved(tmp_path, text, {"price": "price", "date": "date"})
    assert result.results["sales"] == approx(len(dates) / years)
    assert [w[:23] for w in result.warnings] == (["The prices of 24 months"] if years == 2 else [])
