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
from housingcli.data.sample import DataReport, Groups
from housingcli.data.stock.sample import StockSample
from housingcli.data.stock.shortening import MOST_ROWS, shortened
from housingcli.numerics import Array

PARCELS, _AT_A_TIME, _AUTHORITIES = 10_000_000, 1_000_000, 300
_SPEC = """model: costing
currency: GBP
stock: {file: roll_synthetic.csv, value: value, tax: bill, groups: [authority]}
parameters: {turnover: 4%}
policy: {transaction_tax: england-2025/standard}
reforms:
  swap: {policy: {transaction_tax: 0, keep_present_tax: false}, balance: property_tax}
"""
_SPEC_WITH_LEVIES = """model: costing
currency: GBP
stock:
  file: roll_synthetic.csv
  columns: {worth: land + buildings, land_share: land / (land + buildings)}
  value: worth
  tax: bill
  groups: [authority]
reforms:
  split:
    policy:
      keep_present_tax: false
      property_tax:
        - {name: land, base: land, rate: 1%}
        - {name: buildings, base: buildings, rate: 0.2%, exempt: 50000}
        - {name: large plots, where: land_share > 0.5, rate: 0.1%}
    balance: property_tax
    balance_levy: land
"""
_WELFARE = """import sys, housingcli
from housingcli.data.stock.cleaner import StockCleaner
if sys.argv[2] == "unaudited":
    StockCleaner.columns_to_audit = StockCleaner.audit = lambda self: None
housingcli.welfare(sys.argv[1])"""
_COUNT_NUMBA = """import sys, housingcli
housingcli.welfare("england-stock")
sys.exit("numba" in sys.modules)"""


def _parcels(seed: int) -> pl.DataFrame:
    rng = np.random.default_rng(seed)
    authority = rng.integers(_AUTHORITIES, size=_AT_A_TIME)
    value = np.exp(rng.normal(12.1 + authority / _AUTHORITIES, 0.55))
    names = pl.Series([f"E{number:08}" for number in range(_AUTHORITIES)])
    bill = (3 * value**0.5 * np.exp(rng.normal(0, 0.2, _AT_A_TIME))).round(2)
    land = (value * rng.uniform(0.2, 0.6, _AT_A_TIME)).astype(int)
    return pl.DataFrame(
        {
            "parcel": seed * _AT_A_TIME + np.arange(_AT_A_TIME),
            "authority": names.gather(authority),
            "value": value.astype(int),
            "bill": bill,
            "land": land,
            "buildings": value.astype(int) - land,
        }
    )


def _roll(what: str, spec_text: str, used: list[str], at_most: float) -> Iterator[Measure]:
    """Time `welfare` on a roll that has an id and the `used` columns."""
    with tempfile.TemporaryDirectory() as folder:
        data, spec = Path(folder) / "roll_synthetic.csv", Path(folder) / "spec.yaml"
        with data.open("wb") as file:
            for seed in range(PARCELS // _AT_A_TIME):
                _parcels(seed).select("parcel", *used).write_csv(file, include_header=not seed)
        spec.write_text(spec_text, encoding="utf-8")
        welfare = partial(peak_memory, HOUSING, "welfare", str(spec))
        script = f"import polars; polars.read_csv({str(data)!r}, columns={used})"
        seconds = in_turns(welfare, partial(peak_memory, sys.executable, "-c", script), 3)
        yield cost_ratio(f"{what}, against reading the used columns with polars", *seconds, at_most)
        yield Measure("Its memory", welfare(), "MB", at_most=1500)


def _rolls() -> Iterator[Measure]:
    what = f"10 million parcels in {_AUTHORITIES} authorities"
    yield from _roll(what, _SPEC, ["authority", "value", "bill"], 6)
    what = "The same with two derived columns and three levies"
    yield from _roll(what, _SPEC_WITH_LEVIES, ["authority", "land", "buildings", "bill"], 8)


def _write_roll_with_classes(path: Path) -> None:
    """A roll that gives the audit its full work: ids as text, class codes, and some copies."""
    classes = pl.Series(["101", "102", "104", "105", "111"])
    with path.open("wb") as file:
        for seed in range(PARCELS // _AT_A_TIME):
            parcels = _parcels(seed).with_columns(
                parcel="P-" + pl.col("parcel").cast(pl.String),
                class_code=classes.gather(np.arange(_AT_A_TIME) % 7 % classes.len()),
            )
            pl.concat([parcels[:-1000], parcels[:1000]]).write_csv(file, include_header=not seed)


def _audit() -> Measure:
    with tempfile.TemporaryDirectory() as folder:
        _write_roll_with_classes(Path(folder) / "roll_synthetic.csv")
        spec = Path(folder) / "spec.yaml"
        spec.write_text(_SPEC, encoding="utf-8")
        welfare = partial(peak_memory, sys.executable, "-c", _WELFARE, str(spec))
        seconds = in_turns(partial(welfare, "audited"), partial(welfare, "unaudited"), 3)
    return cost_ratio("10 million parcels with the audit, against without it", *seconds, 1.25)


def _shortening_misses(groups: int, seed: int, homes: int = 600_000) -> Array:
    """How far a shortened roll misses the whole one when a flat rate replaces the bills: in the
    shares who gain and lose, the homes above the 99.9th percentile, and each group's winners."""
    rng = np.random.default_rng(seed)
    area = rng.integers(groups, size=homes, dtype=np.int32)
    value = np.exp(rng.normal(12.3 + 0.6 * area / groups, 0.6))
    bill = 3 * value**0.55 * np.exp(rng.normal(-0.3 * area / groups, 0.25))
    whole = StockSample(
        {"value": value, "tax": bill},
        np.ones(homes),
        DataReport("", "", homes, homes),
        groups={"area": Groups(("",) * groups, area)},
    )
    threshold, found = np.quantile(value, 0.999), []
    for roll in (whole, shortened(whole, MOST_ROWS)):
        own, weight, codes = roll.columns["value"], roll.weights, roll.groups["area"].codes
        change = bill.sum() / value.sum() * own - roll.columns["tax"]
        shares = [np.average(holds, weights=weight) for holds in (change < 0, change > 100)]
        by_group = np.bincount(codes, weight * (change < 0)) / np.bincount(codes, weight)
        found.append(np.array([*shares, np.log(weight[own > threshold].sum()), *by_group]))
    miss = np.abs(found[1] - found[0])
    return np.array([miss[:2].max(), miss[2], np.sqrt(np.mean(miss[3:] ** 2))])


def _shortening(groups: int) -> Measure:
    shares, top, within = 100 * np.max([_shortening_misses(groups, s) for s in range(6)], axis=0)
    detail = f"the dearest homes {top:.2g}%; within a group {within:.2g} points"
    return Measure(
        f"Miss of a shortened roll in {groups} groups", shares, "points", detail, None, 0.5
    )


def measure() -> Iterator[Measure]:
    yield against_imports("welfare", "england-stock", at_most=1.5)
    growth = ("--path", "--set", "calendar.price_growth=0.03")
    yield against_imports("counterfactual", "england-stock", *growth, at_most=3)
    loads_numba = subprocess.run([sys.executable, "-c", _COUNT_NUMBA], capture_output=True)
    yield Measure("Times that it loads numba", loads_numba.returncode, "", at_most=0)
    yield from _rolls()
    yield _audit()
    yield from map(_shortening, (5, 300, 2000))
