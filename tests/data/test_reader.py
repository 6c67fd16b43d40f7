import gzip
import zipfile

import numpy as np
import polars as pl
import pyreadstat
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from housingcli import InputError
from housingcli.data.formats import packing, text_blocks, workbook
from housingcli.data.reader import read_sample
from housingcli.data.request import DataRequest, SurveyFile, Wanted

ROWS = [(1, 250000.0, 41000.5, 12.5), (2, 1250000.0, -3000.0, 7.25), (3, 0.0, 20000.0, 9.0)]
NAMES = ["tenure", "value", "income", "weight"]
CLEAN = "tenure,value,income,weight\n1,250000,41000.5,12.5\n2,1250000,-3000,7.25\n3,0,20000,9\n"
EXPECTED = [[250000.0, 1250000.0], [41000.5, -3000.0], [12.5, 7.25]]


def read(path, **options):
    options = SurveyFile(**{"weight": "weight", "where": {"tenure": [1, 2]}, **options})
    columns = {"value": Wanted("value", positive=True), "income": Wanted("income")}
    return read_sample(path, DataRequest(str(path), columns, options))


def numbers(sample):
    return [a.tolist() for a in (sample.columns["value"], sample.columns["income"], sample.weights)]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="survey.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


GERMAN = "Tenure;Value;Income;Weight\n1;250.000 €;41.000,50 €;12,5\n2;1.250.000 €;-3.000 €;7,25\n"
AS_SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows code page": GERMAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no final line end": CLEAN.strip(),
    "title, gaps and source": "Owners; 2024, by value\n\n"
    + CLEAN.replace("\n2", "\n\n,,,\n2")
    + "Source: us\n",
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "header case and spaces": CLEAN.replace("tenure,value", " TENURE , Value\u00a0"),
    "trailing delimiters": CLEAN.replace("\n", ",\n").replace("weight,", "weight"),
    "repeated header": CLEAN.replace("\n2", "\ntenure,value,income,weight\n2"),
    "reversed rows": "\n".join([CLEAN.split()[0], *CLEAN.split()[:0:-1]]),
    "accounting": 'tenure,value,income,weight\n\'01\',"$250,000","$41,000.50",12.5\n'
    '"02","$1,250,000","($3,000)",7.25\n',
    "spaces and apostrophes": "tenure|value|income|weight\n1.0|250 000|41'000.5|12.5\n"
    "2.0|1\u202f250\u202f000|\u22123000|7.25\n",
    "indian grouping": 'tenure,value,income,weight\n1,"2,50,000",41000.5,12.5\n'
    '2,"12,50,000",-3e3,7.25\n',
    "quotes in other columns": 'note,tenure,value,income,weight\n"a,\nb",1,250000,41000.5,12.5\n'
    '5" pipe,2,1250000,-3000,7.25\n',
    "text for renters": CLEAN.replace("3,0,", "3,not asked,"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_text_files_as_people_save_them(saved, form):
    sample = read(saved(AS_SAVED[form]))
    assert numbers(sample) == EXPECTED
    report = sample.report
    assert report.rows_read == report.rows_used + sum(report.dropped.values())


@pytest.mark.parametrize("form", ["gzip", "utf-16 with tabs", "quotes in other columns"])
def test_block_boundaries_change_nothing(saved, form, monkeypatch):
    for size in range(44, 80):
        monkeypatch.setattr(text_blocks, "BLOCK", size * (2 if "16" in form else 1))
        assert numbers(read(saved(AS_SAVED[form]))) == EXPECTED


def test_parquet_stata_and_spss(tmp_path):
    frame = pl.DataFrame(ROWS, schema=NAMES, orient="row")
    labels = {"variable_value_labels": {"tenure": {1: "Mortgage", 2: "Outright", 3: "Rented"}}}
    frame.write_parquet(tmp_path / "a [1].parquet")
    pyreadstat.write_dta(frame, str(tmp_path / "a.dta"), **labels)
    pyreadstat.write_dta(frame, str(tmp_path / "old.dta"), version=10, **labels)
    pyreadstat.write_sav(frame, str(tmp_path / "a.sav"), **labels)
    for path in tmp_path.iterdir():
        assert numbers(read(path)) == EXPECTED
        if path.suffix != ".parquet":
            assert numbers(read(path, where={"TENURE": ["mortgage", "Outright"]})) == EXPECTED


def test_workbook_with_data_on_a_later_sheet(tmp_path):
    def write(*sheets):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            book.add_worksheet("Notes").write(0, 0, "The value of homes")
            for name in sheets:
                sheet = book.add_worksheet(name)
                sheet.write(1, 1, "A title")
                for row, cells in enumerate([NAMES, ROWS[0], [], *ROWS[1:]], start=3):
                    sheet.write_row(row, 2, cells)
        return tmp_path / "a.xlsx"

    assert numbers(read(write("Data"))) == EXPECTED
    with pytest.raises(InputError, match="2023, 2024") as refusal:
        read(write("2023", "2024"))
    assert refusal.value.key == "data.sheet"
    assert numbers(read(tmp_path / "a.xlsx", sheet=2024)) == EXPECTED


def test_an_ambiguous_separator_is_settled_by_its_key(saved):
    path = saved("tenure;value;income;weight\n1;250.000;41.000;1\n")
    with pytest.raises(InputError, match=r"line 2, column value: '250\.000'") as refusal:
        read(path)
    assert refusal.value.key == "data.decimal"
    assert numbers(read(path, decimal=","))[0] == [250000]
    assert numbers(read(path, decimal="."))[0] == [250]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("250000,4", "250,000,4"), "line 2: 5 fields"),
        (CLEAN.replace("41000.5", "refused"), "line 2, column income: 'refused'.*data.missing"),
        (CLEAN.replace("41000.5", "41k"), "'41k' is not a number"),
        (CLEAN.replace("-3000", '"30,5"'), "decimal mark"),
        (CLEAN.replace("41000.5", "$41000").replace("-3000", "€3000"), r"both \$ and €"),
        (CLEAN.replace("1,250000", '1,"250000'), "never closed"),
        (CLEAN.replace("income", "incme"), "Did you mean 'incme'"),
        (CLEAN.replace("income", "value"), "2 columns called 'value'"),
        (CLEAN.replace("\n1,", "\nown,").replace("\n2,", "\nown,"), "Its values: own, 3"),
        ("", "is empty"),
        (b"PAR1 broken", "cannot be read as a Parquet file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cannot be read"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(saved, content, words):
    with pytest.raises(InputError, match=words):
        read(saved(content))


def test_every_dropped_row_has_a_reason(saved):
    more = "1,-9,5,1\n1,,5,1\n1,9999999,5,1\n1,7,NA,1\n1,7,5,0\n1,7,5,\n\n"
    report = read(saved(CLEAN + more), missing={"value": {"min": 9999998}}).report
    assert report.dropped == {
        "empty": 1,
        "outside the selection on tenure": 1,
        "with no weight": 1,
        "with a weight of zero or less": 1,
        "with no value": 2,
        "with value zero or less": 1,
        "with no income": 1,
    }


def test_ranges_and_words_that_look_blank_select_rows(saved):
    assert numbers(read(saved(CLEAN), where={"tenure": {"max": 2}})) == EXPECTED
    named = CLEAN.replace("\n1,", "\nNA,").replace("\n2,", "\nNone,")
    assert numbers(read(saved(named), where={"tenure": ["NA", "None"]})) == EXPECTED


def test_undeclared_codes_are_flagged(saved):
    path = saved(CLEAN + "1,5000,-9,1\n" * 2)
    assert "-9 (2 rows)" in read(path).report.warnings[0]
    assert numbers(read(path, missing=[-9])) == EXPECTED


def test_a_row_of_totals_is_not_a_household(saved):
    rows = "".join(f"1,{k}00,{k},1\n" for k in range(1, 7))
    sample = read(saved(f"tenure,value,income,weight\n{rows}Total,2100,21,6\n"), where={})
    assert sample.report.dropped == {"holding column totals": 1}


def test_limits_are_enforced(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="unpacks to more than"):
        read(saved(gzip.compress((CLEAN + ("3,0,0," + " " * 999 + "\n") * 40_000).encode())))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "x" * 101)
    monkeypatch.setattr(workbook, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="limit for a workbook"):
        read(tmp_path / "a.xlsx")
    monkeypatch.setattr(packing, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than 10 bytes"):
        read(saved(CLEAN))


REUSING_FILES = settings(
    max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@REUSING_FILES
@given(
    st.integers(0, len(CLEAN)),
    st.text("0123456789.,;-e\"'\n\t €a\0#", max_size=8) | st.binary(max_size=8),
)
def test_any_damage_gives_finite_numbers_or_a_refusal(saved, at, damage):
    damage = damage.encode() if isinstance(damage, str) else damage
    try:
        sample = read(saved(CLEAN.encode()[:at] + damage + CLEAN.encode()[at:]))
    except InputError as error:
        assert "cannot be read as" not in str(error)
    else:
        assert np.isfinite(numbers(sample)).all() and sample.weights.min() > 0


@REUSING_FILES
@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'.", " ."]))
def test_any_grouped_amount_reads_back(saved, cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert numbers(read(saved(f"tenure;value;income;weight\n1;5;{text};1\n")))[1] == [cents / 100]
