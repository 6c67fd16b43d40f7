"""The keys that say how to read a file, each with a file that is misread or refused without it.

Every file here holds the same synthetic rows as `plain`, and every reader of rows reads it.
"""

import zipfile

import numpy as np
import polars as pl

import housingcli
from housingcli.run.engine import read_data
from tests.lifecycle.economies import small

_random = np.random.default_rng(0)
ROWS = pl.DataFrame(
    {
        "id": np.arange(101, 161),
        "person": np.arange(60) // 3 + 201,
        "year": np.arange(60) % 3 + 2020,
        "age": np.arange(60) % 3 + 30,
        "value": _random.integers(100_000, 500_000, 60),
        "income": _random.integers(20_000, 90_000, 60),
        "weight": _random.integers(16, 32, 60) / 8,
        "wave": [2] * 60,
    }
)
OTHERS = ROWS.head(6).with_columns(pl.col("id", "person") + 500)
"""Further rows, which a key must leave out."""

EXPECTED = {
    "count": ROWS["weight"].sum(),
    "value": ROWS["weight"].dot(ROWS["value"]),
    "tax": ROWS["weight"].dot(ROWS["age"]),
}
"""The totals under `expect`, with the ages standing in for bills."""

AMOUNTS = {"value": "value", "income": "income"}
READERS = {
    ("assignment", "data"): ({"parameters": {"shock_sd": 0.5}}, AMOUNTS),
    ("inaction", "data"): ({}, AMOUNTS),
    ("lifecycle", "data"): (
        {"parameters": small().parameters.model_dump(exclude_defaults=True)},
        {"person": "person", "income": "income"},
    ),
    ("costing", "data"): ({}, {"price": "value"}),
    ("costing", "stock"): ({}, AMOUNTS),
}
"""By model and section: what else the spec needs, and the columns that it names."""


def read(reader, keys):
    (model, section), (spec, columns) = reader, READERS[reader]
    return read_data(housingcli.load_spec({"model": model, **spec, section: columns | keys}))


def totals(sample):
    """The sum of the weights, and the weighted sum of each amount."""
    amounts = [
        sample.columns[role] for role in ("value", "income", "price") if role in sample.columns
    ]
    return [sample.weights.sum(), *(sample.weights @ column for column in amounts)]


def _csv(rows, **options):
    return lambda path: rows.write_csv(path, **options)


def _with_others(**columns):
    others = OTHERS.with_columns(pl.lit(v, pl.Int64).alias(name) for name, v in columns.items())
    return _csv(pl.concat([ROWS, others]))


def _text(text, encoding="utf-8"):
    return lambda path: path.write_bytes(text.encode(encoding))


def _workbook(path):
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        for name, rows in (("old", OTHERS), ("new", ROWS)):
            sheet = book.add_worksheet(name)
            for number, row in enumerate([rows.columns, *rows.rows()]):
                sheet.write_row(number, 0, row)


def _archive(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("old.csv", OTHERS.write_csv())
        archive.writestr("new.csv", ROWS.write_csv())


plain = _csv(ROWS)
_FIXED_WIDTH = "".join("".join(f"{cell:07}" for cell in row) + "\n" for row in ROWS.rows())
_POSITIONS = {name: [7 * n + 1, 7 * n + 7] for n, name in enumerate(ROWS.columns)}
_LONG = ROWS.cast(pl.Float64).with_row_index().unpivot(index="index", value_name="figure")
_CZECH = ROWS.rename({"weight": "počet"}).write_csv()
_COMMAS = ROWS.write_csv(separator=";", float_precision=3).replace(".", ",")
# Split at the commas in this column's name, the header would seem to have every column too.
_COMMAS_IN_A_NAME = ROWS.with_columns(pl.lit(1).alias(",".join(["sum", *ROWS.columns, "etc"])))

AWKWARD_FILES = {
    "file": (plain, {}),
    "weight": (plain, {}),
    "columns": (
        _csv(ROWS.with_columns(half=pl.col("weight") / 2).drop("weight")),
        {"columns": {"weight": "2 * half"}},
    ),
    "where": (_with_others(wave=1), {"where": {"wave": 2}}),
    "where.NAME.min": (_with_others(wave=1), {"where": {"wave": {"min": 2}}}),
    "where.NAME.max": (_with_others(wave=3), {"where": {"wave": {"max": 2}}}),
    "missing": (_with_others(value=77_777, income=77_777), {"missing": 77_777}),
    "missing.NAME.min": (_with_others(value=8e5, income=8e5), {"missing": {"*": {"min": 8e5}}}),
    "missing.NAME.max": (_with_others(value=1, income=1), {"missing": {"*": {"max": 1}}}),
    "household": (_csv(pl.concat([ROWS, ROWS.head(9)])), {"household": "id"}),
    "scale": (_csv(ROWS.with_columns(pl.col("weight") * 4)), {"scale": {"weight": 0.25}}),
    "sheet": (_workbook, {"sheet": "new"}),
    "member": (_archive, {"member": "new.csv"}),
    "positions": (_text(_FIXED_WIDTH), {"positions": _POSITIONS}),
    "header_row": (_text(OTHERS.write_csv() + ROWS.write_csv()), {"header_row": 8}),
    "encoding": (_text(_CZECH, "cp1250"), {"encoding": "cp1250", "weight": "počet"}),
    "delimiter": (
        _csv(_COMMAS_IN_A_NAME, separator=" ", quote_style="never"),
        {"delimiter": "space"},
    ),
    "decimal": (_text(_COMMAS), {"decimal": ","}),
    "long.names": (_csv(_LONG), {"long": {"names": "variable", "values": "figure"}}),
    "long.values": (_csv(_LONG), {"long": {"names": "variable", "values": "figure"}}),
}
"""By key: what writes the file, and the keys with which it gives the plain file's totals."""

REGISTER = ("costing", "data")
"""A register of sales refuses `cluster` and `household`, as its own table shows."""
SURVEYS = [reader for reader in READERS if reader != REGISTER]
CASES = [
    (reader, key)
    for reader in READERS
    for key in AWKWARD_FILES
    if (reader, key) != (REGISTER, "household")
]
