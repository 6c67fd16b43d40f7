import csv
import json
import os
import shutil
import subprocess
import sys

import pytest

import housingcli
from housingcli.cli.app import app
from housingcli.results.folder import write_files

PROGRAM = [sys.executable, "-m", "housingcli"]
MARKUP = "=1+1 [bold]<b>&_$x$ \x1b[31m"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_laffer_defaults_to_helsinki_and_says_so(housing, tmp_path):
    done = housing("laffer", "--tax", "0:0.12")
    assert "helsinki example" in done.stderr
    assert "SYNTHETIC" in done.stdout and "Revenue peaks at a tax of 10.3%" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    (table,) = tmp_path.glob("outputs/*/laffer.csv")
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(row["tax"]) for row in rows] == [k / 100 for k in range(13)]


def test_json_is_the_summary_and_matches_the_api(housing, tmp_path):
    summary = housing("counterfactual", "helsinki", "--tax", "4%", "--json", "--out", "a").summary
    assert summary == json.loads((tmp_path / "a/summary.json").read_text())
    assert summary["results"] == housingcli.counterfactual("helsinki", tax=0.04).results
    assert summary["units"].keys() == summary["results"]["change"].keys()
    assert summary["diagnostics"]["residuals"]["market_clearing"] < 1e-10
    assert summary["provenance"]["synthetic"] and len(summary["provenance"]["data_hash"]) == 64


def test_a_calibrated_spec_runs_elsewhere_without_its_data(housing, tmp_path):
    housing("examples", "ontario", "--out", "my stüdy")
    direct = housing("welfare", "my stüdy/ontario.yaml", "--json").summary
    housing("calibrate", "my stüdy/ontario.yaml", "--out", "fit")
    shutil.rmtree(tmp_path / "my stüdy")
    (tmp_path / "fit/calibrated.yaml").rename(tmp_path / "moved.yaml")
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    moved = housing("welfare", "moved.yaml", "--json", "--set", "name=Åbo", env=ascii_locale)
    assert moved.summary["provenance"]["spec"]["name"] == "Åbo"
    assert moved.summary["results"] == direct["results"]
    assert "Calibrating" not in moved.stderr


def test_copying_an_example_keeps_an_edited_spec(housing, tmp_path):
    (tmp_path / "helsinki.yaml").write_text("mine")
    housing("examples", "helsinki", exits=2)
    assert (tmp_path / "helsinki.yaml").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("solve helsinky", 2, "Did you mean 'helsinki'"),
        ("solve helsinki --set policy.transaction_taxx=0", 2, "mean 'transaction_tax'"),
        ("welfare helsinki --tax 2", 2, "0.02 or 2%"),
        ("welfare helsinki --reform abolsh", 2, "mean 'abolish'"),
        ("laffer --tax 0.12:0 --quiet", 2, "reversed"),
        ("solve helsinki --set data.curves=none.csv", 2, "no file"),
        ("solve milwaukee --set data.income=HINC", 2, "mean 'HINCP'"),
        ("solve milwaukee --set data.types=2001", 2, "at most 2,000"),
        ("solve helsinki --set data.curves=flat.csv", 2, "type 3 has 200 after 200"),
        ("solve helsinki --bootstrap 10", 2, "this spec has none"),
        ("solve helsinki --quiet --set calibration.targets.trade_share=0.99", 3, "out of reach"),
        ("welfare helsinki --quiet --set reforms.property-tax.revenue=1e6", 3, "No property tax"),
    ],
)
def test_bad_input_gets_one_message_and_harms_nothing(housing, tmp_path, arguments, code, words):
    (tmp_path / "flat.csv").write_text("value,income\n100,10\n200,20\n200,30\n")
    write_files(tmp_path / "out", {"summary.json": "earlier"})
    before = files_in(tmp_path)
    done = housing(*arguments.split(), "--out", "out", exits=code)
    assert words in done.stderr and done.stderr.count("\n") == 1 and done.stdout == ""
    assert files_in(tmp_path) == before


def test_different_runs_get_different_folders(tmp_path, monkeypatch):
    from housingcli.cli.deliver import default_folder

    monkeypatch.chdir(tmp_path)
    text = housingcli.load_spec("lognormal").origin.path.read_text()
    write_files(tmp_path, {"a/x.yaml": text, "b/x.yaml": text, "lognormal.yaml": text + "#"})
    specs = [
        housingcli.load_spec(s) for s in ("a/x.yaml", "b/x.yaml", "lognormal.yaml", "lognormal")
    ]
    specs += [
        housingcli.load_spec("lognormal", {"name": n}) for n in ("a/b", "a b", "A b", "../..")
    ]
    folders = {default_folder("solve", spec) for spec in specs}
    assert len({str(folder).lower() for folder in folders}) == len(specs)
    assert {folder.parent.name for folder in folders} == {"outputs"}


def test_a_failed_write_leaves_earlier_results_whole(tmp_path):
    write_files(tmp_path, {"results.csv": "earlier", "summary.json": "earlier", "mine.txt": "mine"})
    before = files_in(tmp_path)
    housingcli.solve("lognormal")  # so that only results are written under the limit
    command = [
        "sh",
        "-c",
        'ulimit -f 2; exec "$@"',
        "sh",
        *PROGRAM,
        "solve",
        "lognormal",
        "--out",
        ".",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "Earlier results are as they were" in done.stderr
    assert files_in(tmp_path) == before


def test_a_closed_pipe_is_no_error(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "solve", "lognormal"], cwd=tmp_path, **pipes) as process:
        process.stdout.close()
        errors = process.stderr.read()
    assert b"Error" not in errors and process.returncode == 0


def test_users_text_stays_text(housing, tmp_path):
    edits = ["--set", f"name={json.dumps(MARKUP)}", "--set", 'currency="=A1"']
    done = housing("solve", "lognormal", *edits, "--latex", "--plot", "--out", ".")
    assert "[bold]<b>" in done.stdout and "\x1b" not in done.stdout
    assert (
        r"{[}bold{]}\textless{}b\textgreater{}\&\_\$x\$" in (tmp_path / "results.tex").read_text()
    )
    assert ",'=A1," in (tmp_path / "results.csv").read_text()
    assert (tmp_path / "no_trade_region.pdf").read_bytes().startswith(b"%PDF")


def test_first_runs_at_once_share_one_compilation(tmp_path):
    env = {**os.environ, "HOUSING_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*PROGRAM, "solve", "netherlands", "--json"]
    runs = [subprocess.Popen(command, cwd=tmp_path, env=env, **pipes) for _ in range(3)]
    outputs = [run.communicate() for run in runs]
    expected = housingcli.solve("netherlands").results
    assert [json.loads(out)["results"] for out, _ in outputs] == [expected] * 3
    assert any("Compiling" in errors for _, errors in outputs)


@pytest.mark.parametrize(
    "arguments", ["--help", "--version", "examples", "schema", "solve helsinki --set a=1"]
)
def test_light_commands_load_no_numba(tmp_path, arguments):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], *arguments.split()]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert "typer" in imports and "numba" not in imports and "scipy" not in imports


def test_every_command_has_an_example_in_its_help():
    for command in app.registered_commands:
        assert f"housing {command.callback.__name__}" in command.callback.__doc__


def test_after_compile_no_command_compiles(housing, tmp_path):
    env = {"HOUSING_CACHE_DIR": str(tmp_path / "cache")}
    assert str(tmp_path / "cache") in housing("compile", "inaction", "--jobs", "1", env=env).stdout
    later = housing("welfare", "netherlands-delay", "--reform", "phase-out", "--path", env=env)
    assert "Compiling" not in later.stderr
    assert "Did you mean 'inaction'" in housing("compile", "inactoin", exits=2).stderr
