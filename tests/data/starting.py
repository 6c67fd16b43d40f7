"""Made-up sales, and `init` followed by `solve`, for the tests of `init`."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl
from pytest import approx
from typer.testing import CliRunner

import housingcli
from housingcli.cli.app import app

COUNT = 120
RANDOM = np.random.default_rng(7)
PRICES = (np.exp(RANDOM.normal(12.6, 0.55, COUNT)) // 1000 * 1000).astype(int)
AREAS = RANDOM.integers(35, 180, COUNT)
YEARS_BUILT = RANDOM.integers(1900, 2025, COUNT)
DAYS = [date(2024, 1, 1) + timedelta(round(365 * n / (COUNT - 1))) for n in range(COUNT)]
TWO_YEARS = [date(2023, 1, 1) + timedelta(round(730 * n / (COUNT - 1))) for n in range(COUNT)]
LABELS = ["Up to 250,000", "250,001 to 500,000", "500,001 to 1,000,000", "Over 1,000,000"]
SALES, MILLIONS = [4000, 3000, 900, 200], [670, 1070, 610, 700]


def written(form, days=DAYS):
    return [day.strftime(form) for day in days]


def cycled(*values, count=COUNT):
    return [values[n % len(values)] for n in range(count)]


def frame(columns):
    """A table from lists, and from single values that fill their column."""
    series = {
        n: pl.Series(x, strict=False)
        for n, x in columns.items()
        if not isinstance(x, str | int | float | None)
    }
    filled = {
        n: pl.lit(x, pl.Int64 if x is None else None) for n, x in columns.items() if n not in series
    }
    return pl.DataFrame(series).with_columns(**filled).select(pl.col(name) for name in columns)


@dataclass
class Started:
    spec_file: object
    printed: str
    asked: str

    @property
    def spec(self):
        return housingcli.load_spec(self.spec_file).spec

    @property
    def said(self):
        """What was printed, without its line breaks."""
        return " ".join(self.printed.split())

    @property
    def doubts(self):
        """The guesses and the assumptions, but for the placeholders that every spec has."""
        spec = self.spec
        assumed = [text for text in spec.assumptions if "2% tax" not in text]
        return " ".join([*(entry.doubt for entry in spec.unconfirmed), *assumed])

    def gives(self, sales, value=None, **overrides):
        """Checks a year's sales and their value, by the revenue at the placeholder 2%."""
        result = housingcli.solve(self.spec_file, overrides=overrides)
        assert result.results["sales"] == approx(sales)
        if value is not None:
            assert result.results["revenue"] == approx(0.02 * value, rel=1e-4)
        return result


def run_init(path, *options, typed=""):
    spec = path.with_name("spec.yaml")
    spec.unlink(missing_ok=True)
    arguments = ["init", "--from-data", str(path), "--out", str(spec), *options]
    done = CliRunner().invoke(app, arguments, input=typed, catch_exceptions=False)
    return Started(spec, done.stdout, done.stderr)


def start(folder, content, *options, typed="", encoding="utf-8", **csv):
    """Runs `init` on some text, a table, or the columns of one."""
    if isinstance(content, dict):
        content = frame(content)
    text = content if isinstance(content, str) else content.write_csv(**csv)
    (folder / "data.csv").write_bytes(text.encode(encoding))
    return run_init(folder / "data.csv", *options, typed=typed)
