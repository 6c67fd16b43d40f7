"""The workbook, read back with calamine and with a plain XML parser."""

import csv
import io
import json
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import fastexcel
import pytest
from hypothesis import given
from hypothesis import strategies as st

import housingcli
from housingcli.results import workbook
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, money, percent, rounded_money
from housingcli.results.workbook import sheet_name, to_xlsx

AWKWARD_TEXT = [
    *("=1+1", "+A1", "-2", "@SUM(A1)", "{=A1}", "https://example.org", "007", "1/2"),
    *("<r><t>markup</t></r>", "Ynys Môn", "東京", "a & b"),
]


def rows_of(content, sheet):
    """Every cell of a sheet as text, from A1 on."""
    reader = fastexcel.read_excel(content)
    return reader.load_sheet(sheet, header_row=None, dtypes="string").to_polars().rows()


def cells_of(content, sheet_number):
    """The number and the number format of each numeric cell, by its address."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        sheet = ElementTree.fromstring(archive.read(f"xl/worksheets/sheet{sheet_number}.xml"))
    codes = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00"}
    codes |= {f.get("numFmtId"): f.get("formatCode") for f in styles.iterfind(".//{*}numFmt")}
    formats = [codes.get(style.get("numFmtId")) for style in styles.find("{*}cellXfs")]
    assert sheet.find(".//{*}f") is None, "a cell holds a formula"
    return {
        cell.get("r"): (float(cell.findtext("{*}v")), formats[int(cell.get("s", 0))])
        for cell in sheet.iterfind(".//{*}c")
        if cell.get("t") is None and cell.findtext("{*}v")
    }


def result_with(*tables, quantities=()):
    return Result("solve", Findings("Why?", "Because.", quantities, tables))


def test_the_command_writes_every_number_of_every_csv_file(housing, tmp_path):
    summary = housing("welfare", "england", "--xlsx", "--json", "--out", "d").summary
    content = (tmp_path / "d/results.xlsx").read_bytes()
    assert "results.xlsx" in summary["files"]
    sheets = fastexcel.read_excel(content).sheet_names
    assert sheets[:2] == ["Answer", "law"]
    for name in summary["tables"]:
        with (tmp_path / f"d/{name}.csv").open(encoding="utf-8") as file:
            fields = [field for row in csv.reader(file) for field in row]
        numbers = [float(field) for field in fields if is_number(field)]
        cells = cells_of(content, sheets.index(name) + 1)
        assert [value for value, _ in cells.values()] == pytest.approx(numbers, rel=1e-15)
    paragraphs = [row[1] for row in rows_of(content, "Answer")]
    assert set(summary["answer"].splitlines()) <= set(paragraphs)


def is_number(field):
    try:
        float(field)
    except ValueError:
        return False
    return True


def test_the_first_sheet_has_all_that_qualifies_the_answer_and_each_sheet_the_mark():
    edits = {"synthetic": True, "assumptions": ["=Rents are a guess."], "source": "Tilastokeskus"}
    result = housingcli.solve("lognormal", overrides=edits)
    doubts = Diagnostics(warnings=["The grid is coarse."])
    result = replace(result, findings=replace(result.findings, diagnostics=doubts, notes=["Note."]))
    content = to_xlsx(result)
    rows = rows_of(content, "Answer")
    assert ("Warnings", "The grid is coarse.") in rows
    assert ("Assumptions", "=Rents are a guess.") in rows
    assert ("Source", "Tilastokeskus") in rows
    assert "Note." in [row[1] for row in rows]
    for sheet in fastexcel.read_excel(content).sheet_names:
        assert any(result.marks[0] in row for row in rows_of(content, sheet))


def test_numbers_keep_their_stored_units_and_get_formats():
    rate = Column("rate", "Rate", percent("of price", 2), [0.025, None])
    rate.intervals = [(0.02, 0.03), None]
    columns = [
        Column("year", "Year", PLAIN, [2025, 2026]),
        Column("tax", "Tax", money("GBP", "a year").in_millions(1), [1.5e9, -2e6], signed=True),
        rate,
        Column("gain", "Gain", rounded_money("EUR"), [3.42e9, float("nan")]),
        Column("residual", "Residual", PLAIN, [1.5e-9, 0.1234567]),
    ]
    content = to_xlsx(result_with(Table("t", "Title", columns)))
    signed = "+#,##0;-#,##0;#,##0"
    assert cells_of(content, 2) == {
        "A6": (2025, "0"),
        "B6": (1.5e9, signed),
        "C6": (0.025, "#,##0.00%"),
        "D6": (0.02, "#,##0.00%"),
        "E6": (0.03, "#,##0.00%"),
        "F6": (3.42e9, "#,##0"),
        "G6": (1.5e-9, "0.0E+00"),
        "A7": (2026, "0"),
        "B7": (-2e6, signed),
        "G7": (0.1234567, "#,##0.0000"),
    }
    labels, units = rows_of(content, "t")[-4:-2]
    assert labels[1:5] == ("Tax", "Rate", "Rate (low)", "Rate (high)")
    assert units[1:6] == ("GBP a year", "% of price", "% of price", "% of price", "EUR")


def test_a_change_in_a_percentage_is_in_points_and_each_row_has_its_unit():
    old, new = ([Quantity("owners", "Owners", percent("of all"), share)] for share in (0.5, 0.75))
    content = to_xlsx(result_with(quantities=side_by_side(old, new)))
    change, number_format = cells_of(content, 2)["E6"]
    assert change == 0.25 and number_format.startswith('+#,##0.0%" pts";')
    assert rows_of(content, "comparison")[-1][-1] == "% of all"


def test_a_row_has_the_specs_own_words_even_after_rows_are_put_in_their_released_order():
    quantities = [
        Quantity("a_new_result", "New tax", PLAIN, 1.0, text="New levy"),
        Quantity("mean_price", "Tax", PLAIN, 2.0, text="Stamp duty"),
    ]
    result = replace(
        result_with(quantities=quantities), spec=housingcli.load_spec("lognormal").spec
    )
    assert result.tables["results"]["quantity"] == ["Tax", "New tax"]
    rows = [row[1:3] for row in rows_of(to_xlsx(result), "results")[-2:]]
    assert rows == [("Stamp duty", "2"), ("New levy", "1")]


def test_users_text_stays_text():
    table = Table("it's [a]/b", "=A1", [Column("group", "=B1", PLAIN, AWKWARD_TEXT)], note="=C1")
    content = to_xlsx(result_with(table))
    assert cells_of(content, 1) == cells_of(content, 2) == {}
    texts = [row[0] for row in rows_of(content, "it's _a__b") if row[0]]
    assert texts == ["=A1", "=C1", "=B1", *AWKWARD_TEXT]


@given(st.lists(st.text("aA'[]:*?/\\ \n\0😀") | st.sampled_from(["history", "x" * 40, "😀" * 20])))
def test_sheet_names_obey_excels_rules(wanted):
    names = []
    for name in wanted:
        names.append(sheet_name(name, names))
    assert len({name.lower() for name in names} - {"history"}) == len(wanted)
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 62
        assert not set(name) & set("[]:*?/\\\n\0") and name == name.strip("'")


def test_a_table_too_long_for_excel_says_that_it_is_cut(monkeypatch, caplog):
    caplog.set_level("INFO")
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    content = to_xlsx(result_with(Table("long", "Title", [Column("n", "N", PLAIN, [1, 2, 3])])))
    assert list(cells_of(content, 2)) == ["A6", "A7"]
    assert "long.csv has it all" in caplog.text
    assert "long.csv has it all" in str(rows_of(content, "long"))


def test_the_folder_keeps_an_edited_workbook_and_names_a_stale_one(tmp_path):
    result = result_with(Table("t", "Title", [Column("n", "N", PLAIN, [1])]))
    path = tmp_path / "results.xlsx"
    assert path in result.save(tmp_path, xlsx=True)
    first = path.read_bytes()
    path.write_bytes(b"an analyst's work")
    result.save(tmp_path, xlsx=True)
    assert path.read_bytes() == first
    assert (tmp_path / "results.edited.xlsx").read_bytes() == b"an analyst's work"
    result.save(tmp_path)
    leftovers = json.loads((tmp_path / "summary.json").read_text())["leftovers"]
    assert leftovers == ["results.edited.xlsx", "results.xlsx"]
