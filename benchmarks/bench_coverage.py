"""How often 95% bootstrap intervals cover the truth, on surveys drawn from a known population."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

import housingcli
from benchmarks.harness import Measure
from housingcli.batch.workers import Workers

SURVEYS, HOUSEHOLDS, DRAWS, TYPES = 150, 2000, 100, 20
KEYS = ("welfare_gain", "baseline_revenue", "winners_share")


def _welfare(seed: int, households: int, **options: int) -> housingcli.Result:
    """On a simulated survey with heaped values, in which dear houses are oversampled."""
    rng = np.random.default_rng(seed)
    house = rng.normal(0.3, 1, households)
    columns = {
        "value": np.round(250_000 * np.exp(0.55 * house), -3),
        "income": 45_000 * np.exp(0.3 * house + rng.normal(0, 0.45, households)),
        "weight": np.exp(-0.3 * house),
    }
    with tempfile.TemporaryDirectory() as folder:
        pl.DataFrame(columns).write_parquet(path := Path(folder) / "synthetic.parquet")
        spec = {
            "model": "assignment",
            "data": {"file": str(path), "weight": "weight", "types": TYPES},
            "policy": {"transaction_tax": 0.02},
            "calibration": {"targets": {"trade_share": 0.33}},
            "reforms": {"swap": {"policy": {"transaction_tax": 0}, "balance": "property_tax"}},
        }
        return housingcli.welfare(spec, figure_bands=False, **options)


def _intervals(seed: int) -> tuple[list[list[float]], int]:
    result = _welfare(seed, HOUSEHOLDS, bootstrap=DRAWS, jobs=1)
    return [result.intervals[key] for key in KEYS], result.bootstrap["failed"]


def measure() -> Iterator[Measure]:
    truth = _welfare(0, 4_000_000).results
    found = list(Workers().map(_intervals, range(1, SURVEYS + 1)))
    intervals, failed = np.array([pair[0] for pair in found]), sum(pair[1] for pair in found)
    margin = 200 * (0.95 * 0.05 / SURVEYS) ** 0.5  # two standard errors of the study itself
    detail = f"{SURVEYS} surveys of {HOUSEHOLDS:,}, {DRAWS} draws each, {failed} failed"
    for place, key in enumerate(KEYS):
        covered = (intervals[:, place, 0] <= truth[key]) & (truth[key] <= intervals[:, place, 1])
        goal = round(95 - margin, 1)
        yield Measure(f"95% intervals that cover `{key}`", 100 * covered.mean(), "%", detail, goal)
