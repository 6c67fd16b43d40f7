"""A yearly tax in place of duty: on England's stock, and on a synthetic roll of 10 million."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import HOUSING, Measure, against_imports, cost_ratio, in_turns, peak_memory

PARCELS, _AT_A_TIME, _AUTHORITIES = 10_000_000, 1_000_000, 300
_SPEC = """model: costing
currency: GBP
stock: {file: roll_synthetic.csv, value: value, tax: bill, groups: [authority]}
parameters: {turnover: 4%}
policy: {transaction_tax: england-2025/standard}
reforms:
  swap: {policy: {transaction_tax: 0, keep_present_tax: false}, balance: property_tax}
"""
_COUNT_NUMBA = """import sys, housingcli
housingcli.welfare("england-stock")
sys.exit("numba" in sys.modules)"""


def _parcels(seed: int) -> pl.DataFrame:
    rng = np.random.default_rng(seed)
    authority = rng.integers(_AUTHORITIES, size=_AT_A_TIME)
    value = np.exp(rng.normal(12.1 + authority / _AUTHORITIES, 0.55))
    names = pl.Series([f"E{number:08}" for number in range(_AUTHORITIES)])
    return pl.DataFrame(
        {
            "parcel": seed * _AT_A_TIME + np.arange(_AT_A_TIME),
            "authority": names.gather(authority),
            "value": value.astype(int),
            "bill": (3 * value**0.5 * np.exp(rng.normal(0, 0.2, _AT_A_TIME))).round(2),
        }
    )


def _roll() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        data, spec = Path(folder) / "roll_synthetic.csv", Path(folder) / "spec.yaml"
        with data.open("wb") as file:
            for seed in range(PARCELS // _AT_A_TIME):
                _parcels(seed).write_csv(file, include_header=not seed)
        spec.write_text(_SPEC, encoding="utf-8")
        swap = partial(peak_memory, HOUSING, "welfare", str(spec))
        script = f"import polars; polars.read_csv({str(data)!r}, columns=[1, 2, 3])"
        seconds = in_turns(swap, partial(peak_memory, sys.executable, "-c", script), 3)
        what = f"10 million parcels in {_AUTHORITIES} authorities"
        yield cost_ratio(f"{what}, against reading the used columns with polars", *seconds, 6)
        yield Measure("Its memory", swap(), "MB", at_most=1500)


def measure() -> Iterator[Measure]:
    yield against_imports("welfare", "england-stock", at_most=1.5)
    loads_numba = subprocess.run([sys.executable, "-c", _COUNT_NUMBA], capture_output=True)
    yield Measure("Times that it loads numba", loads_numba.returncode, "", at_most=0)
    yield from _roll()
