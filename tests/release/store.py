"""Store what this version writes, as the fixtures that every later version is tested against.

Run this once, on the commit that is released:

    python -m tests.release.store EXAMPLE...

Name the examples that are new or changed since the last release. The names of the interface and
the order of CSV columns and rows are stored for the whole program.
"""

import csv
import inspect
import json
import sys
import tempfile
from pathlib import Path

import typer

import housingcli
from housingcli.api import Options
from housingcli.cli.app import app
from housingcli.law.schedule import presets
from housingcli.models.registry import model_names, spec_class
from housingcli.run.examples import example_names
from housingcli.run.schema import walk_fields

PRESET_PRICES = [1e5, 3e5, 1e6, 5e6]
STUDIES = {
    "compare": (["helsinki"],),
    "sweep": ("lognormal", {"parameters.elasticity": [1]}),
    "replicate": ("inaction",),
    "robustness": ("england",),
    "validate": ("inaction",),
}
SLOW_MODELS = ("lifecycle", "credit", "search")
"""Their examples are stored with one reform and no path, to keep the tests short."""
ONE_POINT = {"vary": {"name": ["one"]}, "jobs": 1}
ORDERED_RUNS = [
    *(
        ("sweep", example, ONE_POINT | {"run": run})
        for example in ("england", "england-stock", "netherlands", "lognormal")
        for run in ("solve", "calibrate", "counterfactual", "welfare", "laffer")
    ),
    *(
        ("robustness", example, {"run": run, "jobs": 1})
        for example, run in [
            ("england", "counterfactual"),
            ("england", "welfare"),
            ("dc", "welfare"),
            ("netherlands", "welfare"),
        ]
    ),
    *(
        (command, example, options)
        for command in ("counterfactual", "welfare")
        for example, options in [
            ("england", {}),
            ("england", {"reform": "holiday"}),
            ("england", {"reform": "flat", "path": True}),
            ("england-stock", {}),
            ("england-stock", {"reform": "next-sale"}),
            ("england-stock", {"reform": "credit", "path": True}),
            ("dc", {}),
            ("helsinki", {}),
            ("netherlands", {"path": True}),
            ("netherlands", {"reform": "holiday"}),
        ]
    ),
]


def csv_order(result, folder):
    """For each CSV file of a result, its columns; or its rows, if they have keys."""
    order = {}
    for path in result.save(folder):
        if path.suffix == ".csv":
            header, *rows = csv.reader(path.read_text("utf-8").splitlines())
            order[path.stem] = [row[0] for row in rows] if header[0] == "key" else header
    return order


def arguments_of(name):
    member = getattr(housingcli, name)
    if not inspect.isfunction(member):
        return []
    parameters = inspect.signature(member).parameters.values()
    return [f"{parameter.name}:{parameter.kind.name}" for parameter in parameters]


def study_names(result):
    tables = {name: list(table.to_dict()) for name, table in result.tables.items()}
    return {"results": list(result.results), "tables": tables}


def interface():
    commands = typer.main.get_command(app).commands
    flags = {
        name: sorted(flag for each in command.params for flag in each.opts if flag[0] == "-")
        for name, command in commands.items()
    }
    return {
        "flags": flags,
        "api": {name: arguments_of(name) for name in housingcli.__all__},
        "result": [name for name in dir(housingcli.solve("lognormal")) if name[0] != "_"],
        "options": list(Options.__annotations__),
        "spec_keys": {name: list(dict(walk_fields(spec_class(name)))) for name in model_names()},
        "presets": {
            name: preset.schedule.function()(PRESET_PRICES).tolist()
            for name, preset in presets().items()
        },
        "examples": {
            name: list(housingcli.load_spec(name).spec.reforms) for name in example_names()
        },
        "studies": {
            name: study_names(getattr(housingcli, name)(*arguments))
            for name, arguments in STUDIES.items()
        },
    }


def store_example(example, folder, scratch):
    def keep(result, name, *files):
        result.save(scratch)
        summary = json.loads((scratch / "summary.json").read_text("utf-8"))
        for key in ("leftovers", "leftover_checksums"):
            summary.pop(key, None)
        if name not in ("calibrate", "solve"):
            # A complete spec can be long, and `calibrated.yaml` holds it once.
            summary["provenance"]["spec"] = summary["provenance"]["calibrated_spec"] = None
        (folder / f"{name}.json").write_text(json.dumps(summary) + "\n", "utf-8")
        for file in files:
            (folder / file).write_bytes((scratch / file).read_bytes())

    folder.mkdir(parents=True)
    keep(housingcli.calibrate(example), "calibrate", "calibrated.yaml")
    complete = housingcli.load_spec(folder / "calibrated.yaml")
    spec = complete.spec
    keep(housingcli.solve(complete), "solve-calibrated")
    keep(housingcli.welfare(complete), "welfare")
    if spec.model in SLOW_MODELS:
        return
    keep(housingcli.laffer(complete, [0.0, 0.02, 0.04]), "laffer", "laffer.csv")
    for name, reform in spec.reforms.items():
        keep(housingcli.counterfactual(complete, name), f"counterfactual-{name}")
        if spec.has_path and not reform.timing.is_immediate:
            keep(housingcli.counterfactual(complete, name, path=True), f"path-{name}")


def main(examples):
    folder = Path(__file__).with_name(f"stored-{housingcli.__version__}")
    folder.mkdir()
    (folder / "interface.json").write_text(json.dumps(interface()) + "\n", "utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        for example in examples:
            store_example(example, folder / example, Path(scratch, example))
        lines = []
        for place, (command, spec, options) in enumerate(ORDERED_RUNS):
            result = getattr(housingcli, command)(spec, **options)
            order = csv_order(result, Path(scratch, str(place)))
            run = {"command": command, "spec": spec, "options": options, "order": order}
            lines.append(json.dumps(run))
    (folder / "order.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
