"""A small workbook that would fill the memory once loaded is refused before it is loaded."""

import zipfile

import pytest
import xlsxwriter

from housingcli import InputError
from housingcli.data.formats import sheet_scan
from housingcli.data.formats import workbook as workbook_reader
from tests.data.test_reader import EXPECTED, NAMES, ROWS, numbers, read

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)
MANIFEST = '<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest"/>'


def cell(value=None, copies=1):
    opening = f'<table:table-cell table:number-columns-repeated="{copies}"'
    if value is None:
        return f"{opening}/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"{opening} office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def row(*cells, copies=1):
    opening = f'<table:table-row table:number-rows-repeated="{copies}">'
    return f"{opening}{''.join(cells)}</table:table-row>"


def ods(path, below="", other_sheet=""):
    data = "".join(row(*map(cell, values)) for values in (NAMES, *ROWS))
    sheets = f'<table:table table:name="data">{data}{below}</table:table>'
    if other_sheet:
        sheets += f'<table:table table:name="notes">{other_sheet}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", MANIFEST)
        archive.writestr(
            "content.xml", f"<office:document-content {NAMESPACES}>{body}</office:document-content>"
        )
    return path


STRAY = row(cell(), copies=1_000_000) + row(cell(copies=199), cell("x"))


def test_the_empty_rows_that_a_spreadsheet_saves_are_no_obstacle(tmp_path):
    padding = row(cell(copies=16_384), copies=1_048_000)
    assert numbers(read(ods(tmp_path / "a.ods", padding))) == EXPECTED


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"below": STRAY}, "'data' of a.ods reaches to GR1000005"),
        ({"other_sheet": row(cell("x")) + STRAY}, "'notes' of a.ods reaches to GR1000002"),
        ({"below": row(cell(1, copies=100), copies=1_000_000)}, "spans 100,000,400 cells"),
        ({"below": row(cell("x" * 32_000), copies=200_000)}, "6,400,000,.* characters"),
    ],
)
def test_an_ods_file_that_expands_too_far_is_refused(tmp_path, parts, words):
    with pytest.raises(InputError, match=words):
        read(ods(tmp_path / "a.ods", **parts))


def test_a_shared_string_counts_once_for_each_cell_that_uses_it(tmp_path, monkeypatch):
    def workbook(uses):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            for place, values in enumerate([NAMES, *ROWS]):
                sheet.write_row(place, 0, values)
            sheet.write_column(0, 4, ["remark", *["x" * 1000] * uses])
        return tmp_path / "a.xlsx"

    for module in (sheet_scan, workbook_reader):
        monkeypatch.setattr(module, "MAX_CHARACTERS", 2500)
    assert numbers(read(workbook(2))) == EXPECTED
    with pytest.raises(InputError, match=r"hold 3,0\d\d characters"):
        read(workbook(3))
