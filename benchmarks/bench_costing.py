"""A costing from a band table, and from a synthetic register of 10 million sales in two layouts."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import (
    HOUSING,
    Measure,
    against_imports,
    command_time,
    cost_ratio,
    peak_memory,
)

SALES, _AT_A_TIME = 10_000_000, 1_000_000
_SPEC = """model: costing
currency: GBP
data: {{file: sales_synthetic.csv, {columns}}}
parameters: {{sales_response: 6, price_response: 2}}
policy: {{transaction_tax: england-2024{kind}}}
reforms: {{april: {{policy: {{transaction_tax: england-2025{kind}}}}}}}
"""


def _sales(seed: int) -> pl.DataFrame:
    rng = np.random.default_rng(seed)
    kinds = pl.Series(["standard"] * 3 + ["first_time", "additional"])
    return pl.DataFrame(
        {
            "price": np.exp(rng.normal(12.6, 0.65, _AT_A_TIME)).astype(int),
            "date": np.datetime64("2024-04-01") + rng.integers(365, size=_AT_A_TIME),
            "buyer": kinds.gather(rng.integers(5, size=_AT_A_TIME)),
        }
    )


def _as_price_paid(sales: pl.DataFrame) -> pl.DataFrame:
    address = "AB1 2CD|T|N|F|ROSE COURT, 12||HIGH STREET|OLD TOWN|LONDON|CAMDEN|GREATER LONDON|A|A"
    return sales.select(
        pl.format("{{{}-0000-4000-8000-0123456789AB}}", pl.int_range(pl.len()) + 10**7),
        "price",
        pl.col("date").dt.strftime("%Y-%m-%d 00:00"),
        *(pl.lit(text).alias(str(place)) for place, text in enumerate(address.split("|"))),
    )


def _register(name: str, is_price_paid: bool, is_indexed: bool = False) -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        data, spec = Path(folder) / "sales_synthetic.csv", Path(folder) / "spec.yaml"
        with data.open("wb") as file:
            for seed in range(SALES // _AT_A_TIME):
                if is_price_paid:
                    rows = _as_price_paid(_sales(seed))
                    rows.write_csv(file, include_header=False, quote_style="always")
                else:
                    _sales(seed).write_csv(file, include_header=not seed)
        columns, kind, reading = "price: price, date: date, buyer: buyer", "", ""
        if is_price_paid:
            columns, kind = "price: 2, date: 3", "/standard"
            reading = ", has_header=False, columns=[1, 2]"
        if is_indexed:
            columns += ", price_index: 5%"
        spec.write_text(_SPEC.format(columns=columns, kind=kind), encoding="utf-8")
        costing = (HOUSING, "counterfactual", str(spec))
        read = (sys.executable, "-c", f"import polars; polars.read_csv({str(data)!r}{reading})")
        ours, baseline = (command_time(*command, repeats=2) for command in (costing, read))
        what = f"10 million sales, {name} ({data.stat().st_size / 1e9:.1f} GB)"
        goal = None if is_indexed else 5
        yield cost_ratio(
            f"{what}, against reading the used columns with polars", ours, baseline, goal
        )
        yield Measure("Its memory", peak_memory(*costing), "MB", at_most=1500)


def measure() -> Iterator[Measure]:
    yield against_imports("counterfactual", "england", at_most=1.3)
    yield from _register("with a price, a date and a buyer", False)
    yield from _register("the same, with a price index", False, is_indexed=True)
    yield from _register("laid out as the Price Paid file", True)
