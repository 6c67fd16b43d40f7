import errno
import json
import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

import housingcli
from housingcli import InputError
from housingcli.results import folder as folders
from housingcli.results.folder import WORK, check_writable, write_run
from housingcli.runtime.locks import LOCK_FILE

FIRST, SECOND = ("a.csv", "b.csv", "a.tex"), ("a.csv", "b.csv", "c.csv")


def save(folder, run, names):
    write_run(folder, dict.fromkeys(names, run), {"provenance": {"version": run}})


def runs_in(folder):
    """Which run each file in sight belongs to."""
    texts = {p.name: p.read_text() for p in folder.iterdir() if p.is_file() and p.name != LOCK_FILE}
    if "summary.json" in texts:
        texts["summary.json"] = json.loads(texts["summary.json"])["provenance"]["version"]
    return texts


def whole(run, names):
    return dict.fromkeys((*names, "summary.json"), run)


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def test_a_rerun_deletes_nothing_and_names_what_is_not_its_own(tmp_path, caplog):
    caplog.set_level("INFO")
    for name in ("mine.tex", "notes.txt"):
        (tmp_path / name).write_text("mine")
    save(tmp_path, "1", FIRST)
    save(tmp_path, "2", SECOND)
    left = {"a.tex": "1", "mine.tex": "mine", "notes.txt": "mine"}
    assert runs_in(tmp_path) == whole("2", SECOND) | left
    assert tuple(summary_in(tmp_path)["files"]) == SECOND
    assert summary_in(tmp_path)["leftovers"] == ["a.tex", "mine.tex"]
    assert caplog.messages[-1].endswith("not from this run: a.tex, mine.tex")


def test_commands_that_take_turns_in_a_folder_make_no_copies(tmp_path):
    for run, names in enumerate([["a.csv"], ["b.csv"], ["c.csv"], ["a.csv"]]):
        save(tmp_path, str(run), names)
    assert runs_in(tmp_path) == whole("3", ["a.csv"]) | {"b.csv": "1", "c.csv": "2"}


def test_edits_and_strangers_files_are_set_aside(tmp_path):
    save(tmp_path, "1", FIRST)
    for name in ("a.csv", "a.tex", "c.csv"):
        (tmp_path / name).write_text("mine")
    save(tmp_path, "2", SECOND)
    kept = {"a.edited.csv": "mine", "c.earlier.csv": "mine"}
    assert runs_in(tmp_path) == whole("2", SECOND) | kept | {"a.tex": "mine"}
    save(tmp_path, "3", FIRST)
    assert runs_in(tmp_path) == whole("3", FIRST) | kept | {"a.edited.tex": "mine", "c.csv": "2"}


def test_a_script_that_shares_a_folder_or_moves_its_summary_keeps_working(housing, tmp_path):
    housing("laffer", "netherlands", "--out", "d")
    done = housing("welfare", "netherlands", "--tax", "2%", "--out", "d", "--json")
    assert "laffer.csv" in done.summary["leftovers"] and (tmp_path / "d/laffer.csv").exists()
    before = (tmp_path / "d/results.csv").read_text()
    (tmp_path / "d/summary.json").rename(tmp_path / "first.json")
    done = housing("solve", "netherlands", "--set", "policy.transaction_tax=2%", "--out", "d")
    assert "kept as results.earlier.csv" in done.stderr
    assert (tmp_path / "d/results.earlier.csv").read_text() == before


def test_a_summary_cannot_list_files_elsewhere(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out").mkdir()
    listed = {"provenance": {"version": "1"}, "files": {"../mine": None, f"{tmp_path}/mine": None}}
    (tmp_path / "out/summary.json").write_text(json.dumps(listed))
    save(tmp_path / "out", "2", SECOND)
    assert (tmp_path / "mine").exists()


def test_a_folder_from_before_files_were_listed_keeps_its_figures(tmp_path):
    result = housingcli.solve("lognormal")
    first = result.save(tmp_path, plot=True, latex=True)
    (tmp_path / "summary.json").write_text(json.dumps(result.summary()))
    second = result.save(tmp_path)
    assert set(first) == set(tmp_path.iterdir())
    assert set(summary_in(tmp_path)["leftovers"]) == {path.name for path in {*first} - {*second}}


def test_a_calibrated_spec_stays_while_it_is_the_input(tmp_path):
    housingcli.calibrate("netherlands").save(tmp_path)
    housingcli.solve(tmp_path / "calibrated.yaml").save(tmp_path)
    assert "calibrated.yaml" in json.loads((tmp_path / "summary.json").read_text())["files"]
    assert (tmp_path / "calibrated.yaml").exists()


def test_a_kill_at_any_step_mixes_nothing_and_is_mended(tmp_path, monkeypatch):
    out, replace, steps = tmp_path / "out", os.replace, count()
    save(out, "1", FIRST)

    def photographed(source, target):
        replace(source, target)
        shutil.copytree(out, tmp_path / f"killed{next(steps)}")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", photographed)
        save(out, "2", SECOND)
    assert next(steps) >= 8
    for killed in tmp_path.glob("killed*"):
        found, complete = runs_in(killed), (whole("1", FIRST), whole("2", SECOND) | {"a.tex": "1"})
        assert len({found[name] for name in found if name != "a.tex"}) <= 1
        assert "summary.json" not in found or found in complete
        check_writable(killed)
        assert runs_in(killed) in complete and not (killed / WORK).exists()


@pytest.mark.parametrize("opened_late", [False, True])
def test_a_file_that_is_open_elsewhere_changes_nothing(tmp_path, monkeypatch, opened_late):
    save(tmp_path, "1", FIRST)
    replace = os.replace

    def as_on_windows(source, target):
        if source == tmp_path / "b.csv" and not (opened_late and source == target):
            raise PermissionError(errno.EACCES, "Access is denied", source, None, target)
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.raises(InputError, match="open"):
        save(tmp_path, "2", SECOND)
    assert runs_in(tmp_path) == whole("1", FIRST) and not (tmp_path / WORK).exists()


@pytest.mark.parametrize("has_fcntl", [True, False])
def test_writers_take_turns(tmp_path, monkeypatch, has_fcntl):
    if not has_fcntl:
        pytest.importorskip("filelock")
        monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr(folders, "_sync", lambda folder: time.sleep(0.01))
    runs = [(str(run), (FIRST, SECOND)[run % 2]) for run in range(8)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda run: save(tmp_path, *run), runs))
    found = runs_in(tmp_path)
    assert found.keys() == {*FIRST, *SECOND, "summary.json"}
    assert any(whole(*run).items() <= found.items() for run in runs)


@pytest.mark.parametrize(
    "command",
    [
        "solve australia",
        "robustness australia",
        "report australia",
        "sweep australia --vary name=a",
        "compare",
        "replicate",
        "validate",
    ],
)
def test_the_destination_is_checked_before_the_work(housing, tmp_path, command):
    (tmp_path / "file").touch()
    done = housing(*command.split(), "--out", "file/below", exits=2)
    assert "is a file; name a folder" in done.stderr and done.stderr.count("\n") == 1


def test_a_script_runs_again_in_a_folder_that_its_commands_shared(tmp_path):
    (tmp_path / "summary.json").write_text(
        json.dumps({"provenance": {"version": "0"}, "command": "solve", "tables": ["a"]})
    )
    for name in ("a.csv", "b.csv", "c.csv"):
        (tmp_path / name).write_text("0")
    save(tmp_path, "1", ["a.csv", "b.csv"])
    save(tmp_path, "2", ["c.csv"])
    assert runs_in(tmp_path) == whole("2", ["c.csv"]) | {
        "a.csv": "1",
        "b.csv": "1",
        "b.earlier.csv": "0",
        "c.earlier.csv": "0",
    }


def test_a_calibrated_spec_outlives_other_commands(tmp_path):
    save(tmp_path, "1", ["a.csv", "calibrated.yaml"])
    save(tmp_path, "2", ["b.csv"])
    assert runs_in(tmp_path) == whole("2", ["b.csv"]) | {"a.csv": "1", "calibrated.yaml": "1"}
    save(tmp_path, "3", ["calibrated.yaml"])
    assert runs_in(tmp_path) == whole("3", ["calibrated.yaml"]) | {"a.csv": "1", "b.csv": "2"}
