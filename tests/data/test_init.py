import os

import numpy as np
import polars as pl
import pyreadstat
import pytest

import housingcli
from housingcli.cli.init import init
from housingcli.data.guessing import profile as guessing
from housingcli.run.engine import read_data
from housingcli.run.examples import FOLDER
from tests.data.surveys import AMOUNTS, SURVEY, assert_clean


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
    loaded, text = started(tmp_path / "a.csv")
    assert (loaded.spec.data.income, loaded.spec.data.value) == names
    assert ("unchecked guess" in text) == (names[0] == "q7")


def started(path):
    """The spec that `init` writes, loaded, and its text."""
    init(path, path.with_suffix(".yaml"))
    return housingcli.load_spec(path.with_suffix(".yaml")), path.with_suffix(".yaml").read_text()


def saved(frame, folder):
    frame.write_csv(folder / "a.csv")
    return folder / "a.csv"


def test_labels_are_read_and_a_guess_by_size_is_marked(tmp_path):
    frame = SURVEY[AMOUNTS].with_columns(wealth=pl.col("value") * 2)
    frame.columns = ["V1", "V2", "V3", "V4"]
    labels = ["Value of the house", "Total family income", "Family weight", "Value of total wealth"]
    pyreadstat.write_dta(frame, str(tmp_path / "b.dta"), column_labels=labels)
    loaded, text = started(tmp_path / "b.dta")
    assert_clean(read_data(loaded))
    assert "CHECK" not in text
    loaded, text = started(saved(frame, tmp_path))
    assert (
        "CHECK" in text
        and "unchecked guess" in str(loaded.spec.unconfirmed)
        and loaded.spec.data.income
    )


@pytest.mark.parametrize("names", [AMOUNTS, ["a", "b", "weight"]])
def test_blank_rows_at_the_top_are_looked_past(tmp_path, monkeypatch, names):
    monkeypatch.setattr(guessing, "ROWS_READ", 50)
    frame = pl.concat([pl.DataFrame({"weight": [1.0] * 60}), SURVEY], how="diagonal")[AMOUNTS]
    frame.columns = names
    assert_clean(read_data(started(saved(frame, tmp_path))[0]))


@pytest.mark.parametrize(
    ("codes", "chosen"),
    [
        ([1, 2], [1, 2]),
        ([1, 1, 1, 3], None),
        ([1, -9], None),
        ([1, 9], None),
        ([1, None], None),
    ],
)
def test_no_selection_drops_a_house_or_admits_a_missing_code(tmp_path, codes, chosen):
    owners = SURVEY.with_columns(own=pl.Series(codes * (120 // len(codes))))
    renters = SURVEY.with_columns(pl.col("hhid") + 500, value=0.0, own=pl.lit(3, pl.Int64))
    loaded, _ = started(saved(pl.concat([owners, renters]), tmp_path))
    assert loaded.spec.data.where.get("own") == chosen
    assert_clean(read_data(loaded))


@pytest.mark.parametrize(
    "names",
    [
        "SERIALNO VALP HINCP WGTP",
        "serial valueh hhincome hhwt",
        "CONTROL MARKETVAL HINCP WEIGHT",
        "YY1 HOUSES INCOME WGT",
        "h_2020 p2_5 renthog facine3",
        "nquest valabit y pesofit",
        "pefamid pwaprval pefatinc pweight",
        "SA0010 HB0900 DI2000 HW0010",
    ],
)
def test_large_surveys_are_known_with_their_stacked_copies(tmp_path, names):
    frame = SURVEY.rename(dict(zip(SURVEY.columns, names.split(), strict=True)))
    decoys = {"net_income": SURVEY["income"] / 2, "DEBT2INC": SURVEY["weight"]}
    data = started(saved(pl.concat([frame.with_columns(**decoys)] * 5), tmp_path))[0].spec.data
    assert [data.cluster, data.value, data.income, data.weight, data.debt] == [*names.split(), None]


def test_persons_and_codes_are_dealt_with(tmp_path):
    renters = SURVEY.with_columns(pl.col("hhid") + 500, value=9999999.0)
    assert_clean(read_data(started(saved(pl.concat([SURVEY, SURVEY[:50], renters]), tmp_path))[0]))


def test_data_on_another_drive_is_named_in_full(tmp_path, monkeypatch):
    def as_on_windows(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", as_on_windows)
        loaded, _ = started(saved(SURVEY, tmp_path))
    assert loaded.spec.data.file == (tmp_path / "a.csv").as_posix()


def test_a_survey_that_pandas_saved_is_still_a_survey(tmp_path):
    loaded, text = started(saved(SURVEY.with_row_index(""), tmp_path))
    assert_clean(read_data(loaded))
    assert "CHECK" not in text


@pytest.mark.parametrize(
    ("names", "others"),
    [
        (["house_value", "q2"], {"year": pl.lit(2022)}),
        (["p30", "p20"], {"p10": pl.col("hhid") % 3 * 100 + 100}),
        (["value", "income"], {"interview_date": pl.date(2022, pl.col("hhid") % 12 + 1, 15)}),
        (
            ["home_value", "income"],
            {"purchase_price": pl.col("value") // 2, "purchase_date": pl.date(2022, 5, 17)},
        ),
    ],
)
def test_a_survey_with_a_date_or_a_purchase_price_is_still_a_survey(tmp_path, names, others):
    frame = SURVEY.with_columns(**others).rename({"value": names[0], "income": names[1]})
    data = started(saved(frame, tmp_path))[0].spec.data
    assert [data.value, data.income] == names


def test_an_r_file_with_many_columns_of_text(tmp_path):
    import pandas
    import rdata

    words = {f"q{n}": np.array([f"answer {n}"] * SURVEY.height, dtype=object) for n in range(10)}
    columns = {name: SURVEY[name].to_numpy() for name in AMOUNTS}
    rdata.write_rds(tmp_path / "a.rds", pandas.DataFrame(columns | words))
    assert_clean(read_data(started(tmp_path / "a.rds")[0]))
