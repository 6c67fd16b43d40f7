"""Every key of every spec does what it should, and no key is without a case.

A new key needs a row in its model's table, in this folder. `cases.py` explains the rows. Work out
the direction from the economics before you run it.
"""

import re

import pytest

from housingcli.errors import InputError
from housingcli.law.schedule import Schedule
from housingcli.models.registry import model_names, spec_class
from housingcli.parsing.messages import block_in
from housingcli.run.schema import walk_fields
from tests.keys import (
    assignment,
    costing_sales,
    costing_stock,
    credit,
    inaction,
    lifecycle,
    reading,
    schedules,
    search,
    shared,
)

TABLES = {
    "assignment": [assignment],
    "costing": [costing_sales, costing_stock, schedules],
    "credit": [credit],
    "inaction": [inaction],
    "lifecycle": [lifecycle],
    "search": [search],
}
CASES = {model: [c for table in tables for c in table.CASES] for model, tables in TABLES.items()}

WITHOUT_A_CASE = {
    "model": "It chooses the model, so each table has its own.",
    "unconfirmed": "It changes no number, and tests/data/test_unconfirmed.py follows its keys.",
    "robustness": "Only `housing robustness` reads it, and tests/test_robustness.py runs that.",
}
"""Keys that no command's result can show, each with the reason. It holds for keys within them."""

SHARED_CODE = re.compile(
    r"reforms\.NAME\.(baseline|policy|parameters)"
    r"|calibration\.(free\.NAME|targets\.NAME|tolerance|max_evaluations)"
)
"""One piece of code reads these keys for all models, so a case in any model counts."""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files that the tables' specs name."""
    folder = tmp_path_factory.mktemp("keys")
    for table in (table for tables in TABLES.values() for table in tables):
        for name, text in getattr(table, "FILES", {}).items():
            with (folder / name).open("x", encoding="utf-8") as file:
                file.write(text())
    return folder


@pytest.mark.parametrize(
    "case", [pytest.param(c, id=f"{model}:{c.key}") for model in CASES for c in CASES[model]]
)
def test_a_key_does_what_its_table_says(case, folder, monkeypatch):
    monkeypatch.chdir(folder)
    case.check()


@pytest.mark.parametrize(
    ("reader", "key"),
    [pytest.param(*case, id="{}:{}.{}".format(*case[0], case[1])) for case in reading.CASES],
)
def test_a_key_for_reading_gives_the_plain_files_totals(reader, key, tmp_path):
    write, keys = reading.AWKWARD_FILES[key]
    path = tmp_path / {"sheet": "rows.xlsx", "member": "rows.zip"}.get(key, "rows.csv")
    write(path)
    keys = {"file": str(path), "weight": "weight", **keys}
    amounts = reading.READERS[reader][1].values()
    columns = [reading.ROWS[name] for name in ("value", "income") if name in amounts]
    weights = reading.ROWS["weight"]
    expected = pytest.approx([weights.sum(), *(weights.dot(column) for column in columns)])
    assert reading.totals(reading.read(reader, keys)) == expected
    del keys[key.partition(".")[0]]
    try:
        misread = reading.totals(reading.read(reader, keys))
    except InputError:
        return
    assert misread != expected, "The file is read rightly without the key."


@pytest.mark.parametrize("key", reading.EXPECTED)
@pytest.mark.parametrize("reader", reading.READERS, ids=":".join)
def test_expect_warns_of_a_miss_or_is_refused(reader, key, tmp_path):
    reading.plain(path := tmp_path / "rows.csv")
    is_stock = reader[1] == "stock"
    keys = {"file": str(path), "weight": "weight", **({"tax": "age"} if is_stock else {})}

    def misses(factor):
        sample = reading.read(reader, keys | {"expect": {key: factor * reading.EXPECTED[key]}})
        return [warning for warning in sample.report.warnings if f"expect.{key}" in warning]

    if reader[0] == "lifecycle" or (key == "tax" and not is_stock):
        with pytest.raises(InputError, match="expect"):
            misses(1)
        return
    assert not misses(1.05) and not misses(0.955)
    assert "5.7% below" in misses(1.06)[0] and "5.3% above" in misses(0.95)[0]


@pytest.mark.parametrize("reader", reading.SURVEYS, ids=":".join)
def test_cluster_groups_the_rows_that_the_bootstrap_draws(reader, tmp_path):
    reading.plain(path := tmp_path / "rows.csv")
    keys = {"file": str(path), "cluster": "wave"}
    assert set(reading.read(reader, keys).clusters) == {0}
    assert len(set(reading.read(reader, keys | {"cluster": "person"}).clusters)) == 20


@pytest.mark.parametrize(
    "run",
    [
        pytest.param(assignment.gains, id="assignment"),
        pytest.param(costing_sales.reform, id="costing"),
        pytest.param(credit.economy, id="credit"),
        pytest.param(inaction.reform, id="inaction"),
        pytest.param(lifecycle.economy, id="lifecycle"),
        pytest.param(search.reform, id="search"),
    ],
)
def test_labels_change_no_number(run):
    assert run.given(shared.LABELS).result().results == run.result().results


def keys_with_cases(model):
    """The keys that the tests above set, without the places in lists."""
    keys = [case.key for case in CASES[model]] + list(shared.LABELS)
    keys += [f"{section}.{key}" for (own, section), key in reading.CASES if own == model]
    sections = [section for own, section in reading.READERS if own == model]
    keys += [f"{section}.expect.{key}" for section in sections for key in reading.EXPECTED]
    keys += [f"{section}.cluster" for own, section in reading.SURVEYS if own == model]
    keys = [re.sub(r"\.\d+(?=\.|$)", "", key) for key in keys]
    # A key that is set in a reform is also a key of the section that the reform changes.
    return keys + [key.removeprefix("reforms.trial.") for key in keys]


def is_among(key, keys):
    """Whether `keys` has this key, or one within it."""
    pattern = re.compile(re.escape(key).replace("NAME", r"\w+") + r"(\.|$)")
    return any(pattern.match(other) for other in keys)


def is_empty_section(field):
    block = block_in(field.annotation)
    return block is not None and not block.model_fields


@pytest.mark.parametrize("model", model_names())
def test_every_key_has_a_case(model):
    own, anywhere = keys_with_cases(model), [k for other in CASES for k in keys_with_cases(other)]
    lacking = [
        key
        for key, field in walk_fields(spec_class(model), stop_at=Schedule)
        if not is_empty_section(field)
        and not any(f"{key}.".startswith(f"{exempt}.") for exempt in WITHOUT_A_CASE)
        and not is_among(key, anywhere if SHARED_CODE.match(key) else own)
    ]
    assert not lacking, f"These keys need a row in tests/keys: {', '.join(lacking)}"


def test_every_key_of_a_schedule_has_a_case():
    keys = [f"policy.transaction_tax.{key}" for key, _ in walk_fields(Schedule)]
    assert [key for key in keys if not is_among(key, keys_with_cases("costing"))] == []
