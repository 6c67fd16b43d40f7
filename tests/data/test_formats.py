import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
from datetime import timedelta
from importlib import import_module

import polars as pl
import pyreadstat
import pytest
import xlsxwriter

from housingcli import InputError
from housingcli.data.formats import packing
from tests.data.surveys import SURVEY, assert_clean, read, save_rows


def r_object(value, **attributes):
    """R's serialization of a list of floats, of whole numbers, of text or of such objects."""

    def words(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def text(string):
        return words(0x8009, len(string.encode())) + string.encode()

    def pairs(items):
        return b"".join(words(0x402, 1) + text(k) + v for k, v in items.items()) + words(254)

    if isinstance(value, dict):
        return pairs(value)
    kind, pack = {
        float: (14, struct.Struct(">d").pack),
        int: (13, words),
        str: (16, text),
        bytes: (19, bytes),
    }[type(value[0])]
    body = words(kind | 0x200 * bool(attributes), len(value)) + b"".join(map(pack, value))
    return body + (pairs({k.rstrip("_"): v for k, v in attributes.items()}) if attributes else b"")


def r_frame(**columns):
    columns = {name: r_object(SURVEY[name].to_list()) for name in SURVEY.columns} | columns
    names, kind = r_object(list(columns)), r_object(["data.frame"])
    return r_object(list(columns.values()), names=names, class_=kind)


def r_file(content):
    return b"X\n" + struct.pack(">3i", 2, 0x40000, 0x20300) + content


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(content):
    buffer, entry = io.BytesIO(), tarfile.TarInfo("folder/survey")
    entry.size = len(content)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def lines(pattern, header):
    rows = (pattern.format(*row) for row in SURVEY.rows())
    return lambda path: path.write_text("\n".join([header, *rows, ""]))


WRITERS = {
    "csv": SURVEY.write_csv,
    "parquet": SURVEY.write_parquet,
    "feather": lambda path: SURVEY.write_ipc(path, compression="lz4"),
    "arrows": SURVEY.write_ipc_stream,
    "xlsx": lambda path: save_rows(path, SURVEY.rows()),
    "dta": lambda path: pyreadstat.write_dta(SURVEY, str(path)),
    "sav": lambda path: pyreadstat.write_sav(SURVEY, str(path)),
    "por": lambda path: pyreadstat.write_por(SURVEY, str(path)),
    "xpt": lambda path: pyreadstat.write_xport(SURVEY, str(path), file_format_version=5),
    "xpt8": lambda path: pyreadstat.write_xport(SURVEY, str(path), file_format_version=8),
    "rds": lambda path: path.write_bytes(r_file(r_frame())),
    "rda": lambda path: path.write_bytes(
        b"RDX2\n" + r_file(r_object({"n": r_object([1.0]), "survey": r_frame()}))
    ),
    "spaces": lines("{} {} {} {}", "hhid value income weight"),
    "aligned": lines("{:6}{:12}{:12}{:8} ", "  hhid       value      income  weight"),
    "write_table": lines('"{0}" "New York" {1} {2} {3}', '"city" "value" "income" "weight"'),
    "unquoted_row_names": lines("{} {} {} {}", "value income weight"),
    "tabs_row_names": lines("{}\t{}\t{}\t{}", "value\tincome\tweight"),
    "write_csv": lines('"{}",{},{},{}', '"","value","income","weight"'),
}
PACKERS = [
    bytes,
    gzip.compress,
    bz2.compress,
    lzma.compress,
    import_module(packing._CODECS["Zstandard"]).compress,
    lambda content: zipped({"README.txt": "", "__MACOSX/._a": "", "a/b.dat": content}),
    lambda content: zipped({"a.gz": gzip.compress(content)}),
    tarred,
]


@pytest.mark.parametrize("form", WRITERS)
def test_every_format_in_every_packing(tmp_path, form):
    WRITERS[form](path := tmp_path / f"a.{form}")
    for pack in PACKERS:
        (tmp_path / "packed").write_bytes(pack(path.read_bytes()))
        assert_clean(read(tmp_path / "packed"))


def test_an_archive_of_several_files_needs_one_named(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(zipped({"p.csv": "a", "x/h.csv": SURVEY.write_csv()}))
    with pytest.raises(InputError, match=r"p\.csv, x/h\.csv.*data\.member"):
        read(path)
    assert_clean(read(path, member="h.csv"))


def test_r_factors_and_labels(tmp_path):
    factor = {"levels": r_object(["Łódź", "20"]), "class_": r_object(["factor"])}
    incomes = [99998.0, *SURVEY["income"][1:]]
    frame = r_frame(
        area=r_object([1] * 100 + [2] * 19 + [-(2**31)], **factor),
        income=r_object(incomes, labels=r_object([99998.0], names=r_object(["Refused"]))),
    )
    (path := tmp_path / "a.rds").write_bytes(r_file(frame))
    assert_clean(read(path, where={"area": "Łódź"}), SURVEY[1:100])
    assert_clean(read(path, where={"area": 20}), SURVEY[100:119])
    path.write_bytes(b"RDX2\n" + r_file(r_object({"a": frame, "b": r_frame()})))
    with pytest.raises(InputError, match="data frames a, b"):
        read(path)
    assert_clean(read(path, sheet="b"))


@pytest.mark.parametrize(
    ("word", "encoding", "stated"),
    [
        ("Región", "latin-1", True),
        ("Región", "latin-1", False),
        ("Łódź", "cp1250", True),
        ("Łódź", "utf-8", False),
        ("Москва", "koi8_r", True),
        ("東京", "shift_jis", True),
    ],
)
def test_old_stata_in_any_encoding(tmp_path, word, encoding, stated):
    raw, path = word.encode(encoding), tmp_path / "a.dta"
    holder = "@" * len(raw)
    frame = SURVEY.with_columns(code=1, town=pl.lit(holder))
    pyreadstat.write_dta(frame, str(path), version=10, variable_value_labels={"code": {1: holder}})
    path.write_bytes(path.read_bytes().replace(holder.encode(), raw))
    options = {"encoding": encoding} if stated else {}
    assert_clean(read(path, where={"code": word, "town": word}, **options))


def test_a_code_stored_in_single_precision(tmp_path):
    SURVEY.with_columns(area=pl.lit(1.1, pl.Float32)).write_parquet(path := tmp_path / "a")
    for code in (1.1, {"min": 1.1, "max": 1.1}):
        assert_clean(read(path, where={"area": code}))


def test_fixed_width_text_needs_positions(tmp_path):
    rows = (f"{h:05}{v:07.0f}{i:7.0f}{1000 * w:05.0f}\n" for h, v, i, w in SURVEY.rows())
    (path := tmp_path / "a.dat").write_text("".join(rows))
    with pytest.raises(InputError, match="looks like fixed-width"):
        read(path)
    positions = {"value": "6-12", "income": [13, 19], "weight": "20-24"}
    assert_clean(read(path, positions=positions, scale={"weight": 0.001}))
    with pytest.raises(InputError, match="longest line has 24"):
        read(path, positions=positions | {"weight": "20-25"})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"value  income  weight\n1000  20  1\n2000      1\n", "line 3: 2 fields under 3"),
        (b"id value income weight\n1 250 000 20 1\n2 300 000 30 1\n", "line 2: 5 fields"),
        (b"id,value,income,weight\n1,250,000,20,1\n2,300,000,30,1\n", "line 2: 5 fields"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip archive.*Unpack"),
        (b"SQLite format 3\0", "SQLite.*Export"),
        (b"**COMPRESSED** **COMPRESSED**", "CPORT.*CIMPORT"),
        (b'[{"value": 1}]', "JSON"),
        (b"<html><table>", "web page"),
        (bytes(12) + b"\xc2\xea\x81\x60" + bytes(999), "as a SAS file"),
        (r_file(r_object([1.0])), "no data frame"),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_format_and_the_way_out(tmp_path, content, words):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "a.csv")


def test_numbers_beside_text_in_a_workbook(tmp_path):
    rows = [
        [h, v, f"{i:,.0f}".replace(",", ".") if h % 3 else i, w] for h, v, i, w in SURVEY.rows()
    ]
    path = save_rows(tmp_path / "a.xlsx", [*rows, [0, 1000.5, "k.A.", "k.A."]])
    assert_clean(read(path, missing="k.A."))
    assert_clean(read(path, missing="k.A.", decimal=","))
    save_rows(path, [*SURVEY.rows(), [0, 1000, "1.200", 1]])  # far from the others either way
    with pytest.raises(InputError, match="decimal mark or a thousands separator"):
        read(path)


def workbook(path, change):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([SURVEY.columns, *SURVEY.rows()]):
            sheet.write_row(number, 1, row)
        change(book, sheet)
    return path


def test_what_is_not_used_does_not_block_a_workbook(tmp_path):
    def clutter(book, sheet):
        sheet.write_column(0, 5, ["length", "x", 1, "=1/0"])
        sheet.write(4, 5, timedelta(minutes=40), book.add_format({"num_format": "[h]:mm"}))
        sheet.write_blank(900_000, 9_000, None, book.add_format({"bold": True}))
        sheet.write_formula(121, 2, "=SUM(C2:C121)", value="")
        book.add_worksheet("Notes").write_column("XFD1048575", [1, 2])

    assert_clean(read(workbook(tmp_path / "a.xlsx", clutter)))


@pytest.mark.parametrize("stored", ["", 0])
def test_formulas_with_no_stored_values_are_named(tmp_path, stored):
    path = workbook(tmp_path / "a.xlsx", lambda _, s: s.write_formula("D5", "=C5/5", value=stored))
    with pytest.raises(InputError, match=r"formulas in the column income .* no stored values"):
        read(path)


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded(tmp_path):
    with pytest.raises(InputError, match="reaches to XFD1048576"):
        read(workbook(tmp_path / "a.xlsx", lambda _, sheet: sheet.write("XFD1048576", "x")))
