"""One small synthetic survey, for tests to save in many ways."""

import numpy as np
import polars as pl

import housingcli
from housingcli.run.engine import read_data

_rng = np.random.default_rng(0)
_income = np.exp(_rng.normal(10.6, 0.4, 120))
SURVEY = pl.DataFrame(
    {
        "hhid": np.arange(1, 121),
        "value": np.round(_income * _rng.uniform(3, 7, 120), -2),
        "income": _income.round(),
        "weight": _rng.uniform(1, 3, 120).round(3),
    }
)
AMOUNTS = ["value", "income", "weight"]


def spec(path, **data):
    return {
        "model": "assignment",
        "data": {"file": str(path), "weight": "weight", "types": 10, **data},
        "parameters": {"other_costs": 0.04},
        "policy": {"transaction_tax": 0.02},
        "calibration": {"targets": {"trade_share": 0.25}},
    }


def read(path, **data):
    return read_data(housingcli.load_spec(spec(path, **data)))


def assert_clean(sample, expected=SURVEY):
    found = np.column_stack([sample.columns["value"], sample.columns["income"], sample.weights])
    np.testing.assert_allclose(found, expected[AMOUNTS].sort(AMOUNTS).to_numpy(), rtol=1e-12)
    report = sample.report
    assert report.warnings == ()
    assert report.rows_read == report.rows_used + sum(report.dropped.values())


def save_rows(path, rows, header=SURVEY.columns):
    """As a workbook or as CSV, by the ending."""
    if path.suffix == ".xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate([header, *rows]):
                sheet.write_row(number, 1, row)
    else:
        lines = (",".join("" if c is None else str(c) for c in row) for row in [header, *rows])
        path.write_text("\n".join(lines), encoding="utf-8")
    return path
