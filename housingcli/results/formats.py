"""Tables as CSV, and the summary as JSON."""

import csv
import io
import json
from collections.abc import Sequence

from housingcli.results.table import Table
from housingcli.results.text import printable


def to_json(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _csv_cell(value: object) -> object:
    if isinstance(value, bool | list):
        return json.dumps(value)
    if not isinstance(value, str):
        return value
    text = printable(value)
    # A spreadsheet would run such text as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(table: Table, data_kinds: Sequence[str] = ()) -> str:
    columns = table.to_dict()
    if data_kinds:
        columns["data"] = [" and ".join(data_kinds)] * len(table)
    for key in table.added:
        for name in (key, f"{key}_low", f"{key}_high"):
            if name in columns:
                columns[name] = columns.pop(name)
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in zip(*columns.values(), strict=True))
    return buffer.getvalue()
