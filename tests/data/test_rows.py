"""Rows that are no households, codes that are no amounts, and amounts in other units."""

import numpy as np
import polars as pl
import pyreadstat
import pytest

import housingcli
from housingcli import InputError, SolverError
from housingcli.data.cleaning.summaries import unlabelled_summaries
from housingcli.models.assignment import commands
from housingcli.run.engine import read_data
from tests.data.surveys import AMOUNTS, SURVEY, assert_clean, read, save_rows, spec

ROWS = SURVEY.rows()


def total(label, rows=SURVEY):
    return (label, *rows[AMOUNTS].sum().row(0))


def mean(label, digits=6, rows=SURVEY):
    return (label, *(round(x, digits) for x in rows[AMOUNTS].mean().row(0)))


def in_groups(summary, above=False):
    parts = (SURVEY[:7], SURVEY[7:60], SURVEY[60:])
    return [r for part in parts for r in [*part.rows(), summary(part)][:: -1 if above else 1]]


TABLES = {
    "total first": [total("Total"), *ROWS],
    "unlabelled total inside": [*ROWS[:50], total(None), *ROWS[50:]],
    "rounded total": [*ROWS, (None, *(round(x, -3) for x in total(None)[1:]))],
    "total at both ends": [total(None), *ROWS, total(None)],
    "a total that is out of date": [*ROWS, total("Gesamt", SURVEY[:30])],
    "labelled statistics": [mean("Mean"), *ROWS, ("Median", 2e5, 4e4, 2), ("Max", 9e5, 9e4, 3)],
    "unlabelled mean": [*ROWS[:50], mean(None, 0), *ROWS[50:]],
    "unlabelled total and mean": [*ROWS, total(None), mean(None)],
    "subtotals": [*in_groups(lambda part: total(None, part)), total(None)],
    "subtotals above": in_groups(lambda part: total(None, part), above=True),
    "means of groups": in_groups(lambda part: mean("North average", rows=part)),
    "labels and units": [
        ("Home", "Value in 2019", "Income from 2018", "w"),
        (None, "€", "€", None),
        *ROWS,
    ],
}


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("form", TABLES)
def test_labels_totals_and_means_are_no_households(tmp_path, form, ending):
    assert_clean(read(save_rows(tmp_path / f"a.{ending}", TABLES[form])))


def test_a_category_called_average_is_no_mean(tmp_path):
    rows = [(("Average", "Somme", "Below average")[min(h % 30, 2)], *rest) for h, *rest in ROWS]
    assert_clean(read(save_rows(tmp_path / "a.csv", rows, ["condition", *AMOUNTS])))


def test_no_household_is_taken_for_a_summary_by_chance():
    rng = np.random.default_rng(0)
    for size in [25, 60, 300, 3000] * 50:
        columns = [pl.Series(unit * rng.integers(1, 9, size)) for unit in (5e4, 1e4)]
        assert not np.any(unlabelled_summaries(columns, True))
    even = pl.Series(np.linspace(1e4, 9e4, 41))
    assert not np.any(unlabelled_summaries([5 * even, even], True))


def test_a_total_that_cannot_be_proved_gets_a_warning(tmp_path):
    path = save_rows(tmp_path / "a.csv", [*ROWS, total(999, SURVEY[:90])])
    assert "line 122 holds" in read(path).report.warnings[0]


@pytest.mark.parametrize("name", ["serial", "Household ID", "q1"])
def test_persons_are_noticed_and_one_of_each_household_is_kept(tmp_path, name):
    rows = [row for row in ROWS for _ in range(1 + row[0] % 3)]
    path = save_rows(tmp_path / "a.csv", rows, [name, *AMOUNTS])
    (warning,) = read(path).report.warnings
    assert f"{name} repeats: 240 rows hold 120 ids" in warning and f"household: {name}" in warning
    assert_clean(read(path, household=name))
    save_rows(path, [*rows, (1, ROWS[0][1], 5.0, ROWS[0][3])], [name, *AMOUNTS])
    with pytest.raises(InputError, match="differ in income"):
        read(path, household=name)


def test_stacked_copies_are_noticed_with_or_without_an_id(tmp_path):
    pl.concat([SURVEY] * 5).write_csv(path := tmp_path / "a.csv")
    assert "data.cluster: hhid" in read(path).report.warnings[0]
    assert read(path, cluster="hhid").report.warnings == ()
    pl.concat([SURVEY[AMOUNTS]] * 5).write_csv(path)
    assert "480 of the 600 rows used repeat another" in read(path).report.warnings[0]


def stata(path, frame, **labels):
    pyreadstat.write_dta(frame, str(path), variable_value_labels=labels)
    return path


def with_income(*codes):
    return pl.concat(
        [
            SURVEY,
            *(
                SURVEY[:1].with_columns(hhid=pl.lit(-n, pl.Int64), income=float(code))
                for n, code in enumerate(codes)
            ),
        ]
    )


def test_labelled_codes_are_dropped_or_quoted(tmp_path):
    labels = {99998: "Don't know", -2: "Keine Angabe", 77777: "Same as last year"}
    sample = read(stata(tmp_path / "a.dta", with_income(99998, -2), income=labels))
    assert_clean(sample)
    assert sample.report.dropped == {"with no income": 2}
    (warning,) = read(stata(tmp_path / "a.dta", with_income(77777), income=labels)).report.warnings
    assert "77777 'Same as last year'" in warning


@pytest.mark.parametrize("code", [9999999, 999998, 99999, -9, 8888888])
def test_a_single_code_gets_a_warning(tmp_path, code):
    with_income(code).write_csv(tmp_path / "a.csv")
    assert f"{code} (1 row)" in read(tmp_path / "a.csv").report.warnings[0]


def test_bands_are_read_as_their_middles(tmp_path):
    bands = {1: "Under €150,000", 2: "150000-199999", 3: "200k to 300k", 4: "300.000 or more"}
    middles = {1: 75_000.0, 2: 174_999.5, 3: 250_000.0, 4: 450_000.0}
    coded = SURVEY.with_columns(value=pl.col("hhid") % 4 + 1)
    expected = coded.with_columns(pl.col("value").replace_strict(middles))
    coded.with_columns(pl.col("value").replace_strict(bands)).write_csv(tmp_path / "a.csv")
    for path in (tmp_path / "a.csv", stata(tmp_path / "a.dta", coded, value=bands)):
        assert_clean(sample := read(path), expected)
        assert "read as its middle" in sample.report.notes[0]
    with pytest.raises(InputError, match=r"codes of classes.*'Low'"):
        read(stata(tmp_path / "a.dta", coded, value={1: "Low", 2: "Fair", 3: "High", 4: "Top"}))
    coded.write_csv(tmp_path / "a.csv")
    assert "like codes of classes" in " ".join(housingcli.check(spec(tmp_path / "a.csv")))


@pytest.mark.parametrize(
    ("role", "factor"), [("income", 12), ("income", 52), ("income", 1000), ("value", 1000)]
)
def test_units_are_judged_and_mended(tmp_path, role, factor):
    SURVEY.with_columns(pl.col(role) / factor).write_csv(path := tmp_path / "a.csv")
    options = {"decimal": "."}
    inaction = housingcli.load_spec("milwaukee-moves").spec.document()
    inaction["data"] = {"file": str(path), "value": "value", "income": "income", **options}
    inaction["calibration"] = {}
    for given in (spec(path, **options), inaction):
        assert f"data.scale: {{{role}: {factor}}}" in " ".join(housingcli.check(given))
        mended = housingcli.check(given, overrides={f"data.scale.{role}": factor})
        assert "Warning" not in " ".join(mended)
    assert_clean(read(path, scale={role: factor}, **options))


def test_amounts_in_thousands_are_doubted_under_thresholds(tmp_path):
    SURVEY.with_columns(pl.col("value", "income") / 1000).write_csv(path := tmp_path / "a.csv")
    said = housingcli.check(spec(path), overrides={"policy.transaction_tax": "ontario-2017"})
    assert "{value: 1000, income: 1000}" in " ".join(said)


def test_a_failed_solver_names_the_units_first(tmp_path, monkeypatch):
    def fail(*_):
        raise SolverError("No equilibrium.")

    monkeypatch.setattr(commands, "complete", fail)
    SURVEY.write_csv(tmp_path / "a.csv")
    with pytest.raises(SolverError, match=r"^The middle house is worth .* No equilibrium"):
        housingcli.solve(spec(tmp_path / "a.csv", scale={"value": 1000}))


def test_a_register_of_sales_has_labels_and_a_scale_too(tmp_path):
    prices = SURVEY["value"].to_list()
    text = save_rows(tmp_path / "a.csv", [["Price paid"], *([p] for p in prices)], ["price"])
    frame = pl.DataFrame({"price": [*prices, 99998.0]})
    for path in (text, stata(tmp_path / "a.dta", frame, price={99998: "Not stated"})):
        data = {"file": str(path), "price": "price", "scale": {"price": 2}}
        given = housingcli.load_spec("england").spec.document() | {"data": data}
        given["calibration"], given["policy"] = {}, {"transaction_tax": 0.02}
        given["parameters"]["buyer_shares"] = {}
        sample = read_data(housingcli.load_spec(given))
        assert sample.weights @ sample.columns["price"] == 2 * sum(prices)
        assert sample.report.rows_read == 121


def test_scale_names_a_role_and_works_on_curves():
    plain, scaled = (
        read_data(housingcli.load_spec("helsinki", {"data.scale.income": k})) for k in (1, 2)
    )
    assert (scaled.columns["income"] == 2 * plain.columns["income"]).all()
    with pytest.raises(InputError, match="Did you mean 'income'"):
        housingcli.load_spec("helsinki", {"data.scale.incme": 2})
