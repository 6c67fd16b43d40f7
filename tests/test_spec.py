import json
import math

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import housingcli
from housingcli import InputError, load_spec
from housingcli.batch.grid import grid_points
from housingcli.models.registry import model_names, spec_class
from housingcli.parsing.overrides import parse_overrides
from housingcli.parsing.rates import parse_range, parse_rate
from housingcli.parsing.yaml_text import dump_yaml, parse_yaml
from housingcli.run.examples import example_names
from housingcli.run.schema import json_schema, walk_fields

SPEC = """\
model: assignment
data: {curves: c.csv}
parameters:
  shock_sd: 0.4
policy:
  transaction_tax: 0.02
"""
TYPED = st.text("0123456789.:%-+eE/, _=[]{}'\"#&*!|>anif", max_size=14) | st.text(max_size=8)


def load_text(tmp_path, text):
    (tmp_path / "a.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
    return load_spec(tmp_path / "a.yaml").spec


def test_yaml_scalars_read_as_people_mean_them():
    document = parse_yaml("a: 1e-8\nb: NO\nc: 0:0.12\nd: 010\ne: 2024-01-01\nf: '1'", "test")[0]
    assert document == {"a": 1e-8, "b": "NO", "c": "0:0.12", "d": 10, "e": "2024-01-01", "f": "1"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("shock_sd", "shok_sd", r"a\.yaml, line 4: parameters\.shok_sd: .*mean 'shock_sd'"),
        ("shock_sd: 0.4", "transaction_tax: 0", "belongs under 'policy'"),
        ("0.02", "2", r"line 6: policy\.transaction_tax: found 2; .*write 0\.02 or 2%"),
        ("0.02", "1", "write 0.01 or 1%"),
        ("0.02", "0,02", "decimal point"),
        ("0.4", "true", "found true; must be a number"),
        ("0.4", ".nan", "must be a number"),
        ("0.4", "1e999", "finite"),
        ("0.4", "7", "found 7.*at least 0.02 and at most 2"),
        ("0.02\n", "0.02\npolicy: {}\n", "line 7: the key 'policy' is already set on line 5"),
        ("0.02\n", "0.02\nreforms:\n  a: {policy: {tax: 0}}\n", r"line 8: reforms\.a\.policy\.tax"),
        ("0.02\n", "0.02\nreforms:\n  a: {balance: property}\n", "mean 'property_tax'"),
        ("0.02\n", "0.02\nreforms:\n  a: {parameters: {shock_sd: }}\n", "give a value"),
        ("0.02\n", "0.02\nformat: 2\n", "upgrade"),
        ("assignment", "asignment", "line 1: model: .*mean 'assignment'"),
        ("  shock", "\tshock", "line 4.*not tabs"),
        ("0.4", "!!python/name:os.system x", "tags"),
        ("0.4", "[" * 5000 + "]" * 5000, "nested more than 20"),
        ("0.4", "&a [*a]", "no finished anchor"),
        ("0.4", "0.4 #" + "x" * 2_000_000, "2,000,000 bytes"),
    ],
    ids=lambda text: text[:24],
)
def test_errors_name_the_place_and_the_cause(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        load_text(tmp_path, SPEC.replace(old, new))
        housingcli.check(tmp_path / "a.yaml")


def test_a_faulty_reform_blocks_only_itself_and_is_saved_as_written(tmp_path):
    faulty = {
        "typo": {"polcy": {"transaction_tax": 0}},
        "late": {"timing": {"phase_in": 2, "lasts": 1}},
        "range": {"policy": {"transaction_tax": 3}},
        "bare": 7,
    }
    edits = {f"reforms.{name}": reform for name, reform in faulty.items()}
    edits["policy.transaction_tax"] = "1.5%"  # below the rate of the example's holiday
    housingcli.counterfactual("netherlands", tax="2%", overrides=edits)
    housingcli.calibrate("netherlands", overrides=edits).save(tmp_path)
    saved = tmp_path / "calibrated.yaml"
    assert faulty.items() <= parse_yaml(saved.read_text("utf-8"), "")[0]["reforms"].items()
    assert housingcli.welfare(saved, "abolish").results["welfare_gain"] > 0
    with pytest.raises(InputError) as listed:
        housingcli.check(saved)
    for name in ("holiday", *faulty):
        assert f": reforms.{name}" in str(listed.value)
        with pytest.raises(InputError, match=rf"line \d+: reforms\.{name}"):
            housingcli.welfare(saved, name)


def test_aliases_cannot_expand_without_limit(tmp_path):
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="100,000 values"):
        load_text(tmp_path, "\n".join(["a0: &a0 [1]", *levels]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_files_read_the_same(tmp_path, encoding):
    windows = SPEC.replace("\n", "\r\n").replace("0.02", "2 %").encode(encoding)
    assert load_text(tmp_path, windows) == load_text(tmp_path, SPEC)


@pytest.mark.parametrize("example", example_names())
def test_examples_survive_being_written_out(example):
    spec = load_spec(example).spec
    assert load_spec(parse_yaml(dump_yaml(spec.document()), "test")[0]).spec == spec


@given(st.text(max_size=20) | TYPED)
def test_any_text_survives_being_written_out(text):
    assert parse_yaml(dump_yaml({"name": text}), "test")[0] == {"name": text}


@pytest.mark.parametrize("model", model_names())
def test_every_field_is_described(model):
    assert [key for key, field in walk_fields(spec_class(model)) if not field.description] == []
    schema = json_schema(model)
    assert schema["properties"]["model"]["const"] == model
    assert '"ge"' not in json.dumps(schema)


def test_ranges():
    assert parse_range("0:0.03", "--tax") == [0, 0.01, 0.02, 0.03]
    assert parse_range("-1%:2%:2%", "--tax") == [-0.01, 0.01, 0.02]
    assert parse_rate("1.1%") == 0.011


@settings(max_examples=500)
@given(TYPED, st.sampled_from(["policy.transaction_tax", "parameters", "data.where.a", "a..b"]))
def test_typed_text_is_understood_or_refused(text, key):
    attempts = [
        lambda: abs(parse_rate(text)) < math.inf,
        lambda: (points := parse_range(text, "--tax")) == sorted(points),
        lambda: len(grid_points({key: text})) > 0,
        lambda: load_spec("milwaukee", parse_overrides([f"{key}={text}"])).spec.model,
        lambda: load_spec("milwaukee", parse_overrides([text])).spec.model,
    ]
    for attempt in attempts:
        try:
            assert attempt()
        except InputError as error:
            assert str(error)


def test_a_complete_spec_may_pass_the_limits_of_a_written_one(tmp_path):
    """It holds the name of every group, here eight columns of 4,000 long names."""
    rows = range(4000)
    groups = {f"g{n}": [f"{'ward ' * 16}{n} {row}" for row in rows] for n in range(8)}
    pl.DataFrame({"value": [1e5 + row for row in rows], **groups}).write_csv(tmp_path / "homes.csv")
    stock = {"file": str(tmp_path / "homes.csv"), "value": "value", "groups": list(groups)}
    spec = {"model": "costing", "stock": stock, "policy": {"property_tax": 0.01}}
    fit = housingcli.calibrate(spec, overrides={"parameters.turnover": 0.05})
    fit.save(tmp_path / "out")
    assert (written := tmp_path / "out" / "calibrated.yaml").stat().st_size > 2_000_000
    assert housingcli.solve(written).results["revenue"] == pytest.approx(fit.results["revenue"])
