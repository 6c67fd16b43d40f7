"""Telling a file's format from its first bytes, and what to do about one that is not read."""

import re

from housingcli.errors import InputError

START = 512
"""How many bytes at the start of a file it takes to tell its format."""
_READ = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY|\x17rE)",
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar(\x00|  \x00)",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1",
    "Feather": rb"ARROW1",
    "Arrow stream": rb"\xff\xff\xff\xff",
    "Stata": rb"<stata_dta>",
    "old Stata": rb"[\x66-\x73][\x01\x02]\x01",  # no mark but a version and a byte order
    "SPSS": rb"\$FL[23]",
    "portable SPSS": rb".{0,60}ASCII SPSS PORT FILE",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "R": rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00|B\n[\x02\x03]\x00|"
    rb"A\s+[23]\s+\d{6}\s+(131840|197888)\s",
}
_EXPORT = "Export the table as CSV or Parquet."
_UNPACK = "Unpack it, and name the file in it."
_RESAVE = "Open it in a spreadsheet, and save it as xlsx or CSV."
_MARKED = rb"(\xef\xbb\xbf)?\s*"
_NOT_READ = {
    rb"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"\x1f\x9d|\x04\x22\x4d\x18": ("packed with compress or LZ4", _UNPACK),
    rb"SQLite format 3": ("an SQLite database", _EXPORT),
    rb".{8}DUCK.\x00": ("a DuckDB database", _EXPORT),
    rb".{4}Standard (Jet|ACE)": ("an Access database", _EXPORT),
    rb"\x89HDF|CDF[\x01\x02]": ("an HDF5 or NetCDF file", _EXPORT),
    rb"MATLAB \d": ("a MATLAB file", "Export the table with writetable, as CSV."),
    rb"New MicroTSP|EViews File": ("an EViews workfile", _EXPORT),
    rb"FEA1": ("a Feather file of version 1", "Write it again with a recent arrow, or as CSV."),
    rb"ORC[\x00-\x1f]|Obj\x01": ("an ORC or Avro file", _EXPORT),
    rb"\x80[\x02-\x05]|\x93NUMPY": ("a Python pickle or array", _EXPORT),
    rb"\*\*COMPRESSED\*\*|LIB CONTROL": ("a SAS CPORT file", "Restore it with PROC CIMPORT."),
    rb"\x00{12}\xc2\xea\x81\x63": ("a SAS catalogue of formats", "Name the .sas7bdat file."),
    rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f].{3}\x00": ("a dBase table", _RESAVE),
    rb"\x09[\x00\x02\x04][\x04\x06]\x00": ("a workbook of Excel 4 or earlier", _RESAVE),
    rb"%PDF": ("a PDF document", "Copy the table into a spreadsheet, or ask for the data file."),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the data with git lfs pull."),
    _MARKED + rb"(?i:<!doctype html|<html|<table)": (
        "a web page",
        f"If a download failed, fetch it again. If it holds the table: {_RESAVE.lower()}",
    ),
    _MARKED + rb"<\?xml": ("XML", _RESAVE),
    _MARKED + rb'(\[\s*)?\{\s*"|' + _MARKED + rb"\[\s*\[": ("JSON", _EXPORT),
}


def not_read(name: str, what: str, way_out: str = _EXPORT) -> InputError:
    return InputError(f"{name} is {what}, which is not read. {way_out}")


def kind_of(start: bytes, name: str) -> str:
    for kind, mark in _READ.items():
        if re.match(mark, start, re.DOTALL):
            return kind
    for mark, refusal in _NOT_READ.items():
        if re.match(mark, start, re.DOTALL):
            raise not_read(name, *refusal)
    return "text"
