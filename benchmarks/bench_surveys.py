"""Large surveys, and the cost of the bootstrap."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import HOUSING, Measure, command_time, cost_ratio, time_and_memory


def _solve_survey(rows: int, unused_columns: int) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    house = rng.normal(size=rows)
    frame = pl.DataFrame(
        {
            "TEN": rng.integers(1, 4, rows),
            "VALP": np.round(250_000 * np.exp(0.55 * house), -2),
            "HINCP": np.round(45_000 * np.exp(0.3 * house + rng.normal(0, 0.45, rows))),
            "WGTP": rng.integers(1, 300, rows),
        }
    ).cast(pl.Int64)
    frame = frame.with_columns(pl.col("WGTP").alias(f"x{n}") for n in range(unused_columns))
    with tempfile.TemporaryDirectory() as folder:
        frame.write_csv(path := Path(folder) / "synthetic.csv")
        return time_and_memory(HOUSING, "solve", "milwaukee", "--set", f"data.file={path}")


def measure() -> Iterator[Measure]:
    welfare = (HOUSING, "welfare", "milwaukee")
    once, draws = command_time(*welfare), time_and_memory(*welfare, "--bootstrap", "200")[0]
    yield cost_ratio("200 bootstrap draws on Milwaukee, against one `welfare`", draws, once, 25)
    small, large, wide = (
        _solve_survey(*size) for size in ((10**6, 0), (5 * 10**6, 0), (5 * 10**6, 40))
    )
    yield cost_ratio("`solve` on a CSV of 5 million rows, against 1 million", large[0], small[0], 5)
    yield Measure(
        "Its memory, with 4 columns used", large[1], "MB", f"{small[1]:.0f} MB at 1 million"
    )
    yield cost_ratio("The same with 40 unused columns", wide[0], large[0])
    yield Measure(
        "Its memory", wide[1] / large[1], "times as much", f"{wide[1]:.0f} MB", at_most=1.5
    )
