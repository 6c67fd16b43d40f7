"""Every name that a release offered is still there."""

import inspect
import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
import typer

import housingcli
from housingcli.api import Options
from housingcli.cli.app import app
from housingcli.law.schedule import presets
from housingcli.models.registry import load_model, spec_class
from housingcli.results.findings import Effect
from housingcli.results.table import Column
from housingcli.results.units import PLAIN
from housingcli.run.schema import walk_fields
from tests.release.store import PRESET_PRICES, STUDIES, csv_order

RELEASES = [
    json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("stored*/interface.json"))
]
ORDERS = [
    run
    for path in sorted(Path(__file__).parent.glob("stored*/order.json"))
    for run in json.loads(path.read_text("utf-8"))
]
"""The order in which each release's files gave their results, as columns or as rows."""


def released(section):
    return [entry for release in RELEASES for entry in release.get(section, {}).items()]


@pytest.mark.parametrize(("command", "flags"), released("flags"))
def test_commands_keep_their_flags(command, flags):
    parameters = typer.main.get_command(app).commands[command].params
    assert set(flags) <= {flag for parameter in parameters for flag in parameter.opts}


@pytest.mark.parametrize(("name", "arguments"), released("api"))
def test_the_api_keeps_its_names_and_the_order_of_arguments(name, arguments):
    found = getattr(housingcli, name)
    parameters = inspect.signature(found).parameters.values() if arguments else ()
    now = [f"{parameter.name}:{parameter.kind.name}" for parameter in parameters]
    positional = [entry for entry in arguments if "POSITIONAL" in entry]
    assert set(arguments) <= set(now)
    assert now[: len(positional)] == positional


def test_options_and_results_keep_their_names():
    result = housingcli.solve("lognormal")
    assert isinstance(result, housingcli.Result)
    for release in RELEASES:
        assert set(release["result"]) <= set(dir(result))
        assert set(release["options"]) <= Options.__annotations__.keys()


@pytest.mark.parametrize(("example", "reforms"), released("examples"))
def test_examples_keep_their_reforms_and_new_ones_go_last(example, reforms):
    assert list(housingcli.load_spec(example).spec.reforms)[: len(reforms)] == reforms


@pytest.mark.parametrize(("model", "keys"), released("spec_keys"))
def test_specs_keep_their_keys(model, keys):
    assert set(keys) <= dict(walk_fields(spec_class(model))).keys()


@pytest.mark.parametrize(("name", "due"), released("presets"))
def test_presets_keep_their_amounts(name, due):
    assert presets()[name].schedule.function()(PRESET_PRICES) == pytest.approx(due)


@pytest.mark.parametrize(("study", "arguments"), STUDIES.items())
def test_studies_keep_their_results_and_columns(study, arguments):
    result = getattr(housingcli, study)(*arguments)
    for old in (old for name, old in released("studies") if name == study):
        assert set(old["results"]) <= result.results.keys()
        for name, columns in old["tables"].items():
            assert set(columns) <= result.tables[name].to_dict().keys()


@pytest.mark.parametrize("old", ORDERS, ids=lambda old: f"{old['command']}-{old['spec']}")
def test_new_results_go_last_in_each_file(old, tmp_path):
    result = getattr(housingcli, old["command"])(old["spec"], **old["options"])
    now = csv_order(result, tmp_path)
    for name, keys in old["order"].items():
        assert now[name][: len(keys)] == keys, name


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("welfare", {}),
        ("sweep", {"vary": {"name": ["one"]}, "run": "welfare", "jobs": 1}),
        ("robustness", {"jobs": 1}),
    ],
)
def test_what_is_added_to_a_model_goes_last(command, options, monkeypatch, tmp_path, request):
    """The example has modelled values, so its files end with the column `data`."""
    if request.config.getoption("--record-order"):
        pytest.skip("The made-up result must not be recorded.")
    run = partial(getattr(housingcli, command), "england-surcharge", **options)
    before = csv_order(run(), tmp_path / "before")
    model = load_model("costing")

    def with_new_results_first(comparison, welfare=model.welfare):
        findings = welfare(comparison)
        tables = [
            replace(table, columns=[Column("new", "", PLAIN, [1.0] * len(table)), *table.columns])
            for table in findings.tables
        ]
        quantities = [Effect("new", "New", PLAIN, 1.0), *findings.quantities]
        return replace(findings, quantities=quantities, tables=tables)

    monkeypatch.setattr(model, "welfare", with_new_results_first)
    after = csv_order(run(), tmp_path / "after")
    assert "new" in after["by_value" if command == "welfare" else command]
    for name, keys in before.items():
        assert [key for key in after[name] if key != "new"] == keys
        if "new" in after[name] and "data" in keys:
            assert after[name].index("new") > keys.index("data"), name
    if command == "welfare":
        assert after["results"].index("new") > after["results"].index("winners_share")


def test_milwaukee_takes_another_file_with_the_four_columns_it_used(tmp_path):
    rows = [f"1,{100_000 + 997 * n},{30_000 + 211 * n + 5_000 * (n % 7)},9" for n in range(600)]
    (file := tmp_path / "other.csv").write_text("\n".join(["TEN,VALP,HINCP,WGTP", *rows]))
    spec = housingcli.load_spec("milwaukee", {"data.file": str(file), "data.types": 20})
    assert housingcli.solve(spec).results["revenue"] > 0
