"""Reads files of sales with a spec's `data`, and holds each to its account of rows."""

from housingcli.data.sales.reader import read_sales
from housingcli.data.sales.request import SalesFile
from housingcli.parsing.messages import validate


def read_file(path, **keys):
    sample = read_sales(path, validate(SalesFile, {"file": path.name, **keys}))
    report = sample.report
    assert report.rows_read == report.rows_used + sum(report.dropped.values())
    assert sample.repeats is None or sample.repeats.sum() == report.rows_used
    return sample


def read_text(folder, text, **keys):
    (path := folder / "sales.csv").write_text(text, encoding="utf-8")
    return read_file(path, **keys)


def totals(sample):
    """A year's sales, and their value."""
    prices = sample.columns.get("price", sample.columns.get("mean_price"))
    return sample.weights.sum(), sample.weights @ prices
