import numpy as np
import polars as pl
import pytest

import housingcli
from housingcli.data.guess import guess_columns
from housingcli.examples import FOLDER


def test_init_writes_a_spec_that_runs(housing, tmp_path):
    said = housing(
        "init", "--from-data", FOLDER / "data/acs2024_milwaukee.csv", "--out", "a/b.yaml"
    )
    assert "value: VALP" in said.stdout and "TEN in [1, 2]" in said.stdout
    assert (
        housingcli.solve(tmp_path / "a/b.yaml").results.items()
        <= housingcli.solve("milwaukee").results.items()
    )
    again = housing("init", "--from-data", "any.csv", "--out", "a/b.yaml", exits=2)
    assert "exists already" in again.stderr


@pytest.mark.parametrize("names", [("Nettoeinkommen", "Verkehrswert"), ("q7", "q12")])
def test_columns_are_guessed_by_name_or_else_by_size(tmp_path, names):
    rng = np.random.default_rng(0)
    income = np.exp(rng.normal(10.5, 0.5, 300))
    columns = {"nr": np.arange(10**7, 10**7 + 300), "other": rng.uniform(1e4, 9e4, 300)}
    columns |= dict(zip(names, (income, income * rng.uniform(3, 8, 300)), strict=True))
    pl.DataFrame(columns).write_csv(tmp_path / "a.csv", separator=";", decimal_comma=True)
    guess = guess_columns(tmp_path / "a.csv", {}, None)
    assert (guess.columns["income"], guess.columns["value"]) == names
    assert ("ONLY" in guess.reasons["value"]) == (names[0] == "q7")
