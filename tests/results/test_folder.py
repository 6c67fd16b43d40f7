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
from housingcli.locks import LOCK_FILE
from housingcli.results import folder as folders
from housingcli.results.folder import WORK, check_writable, write_run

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


def test_a_rerun_removes_the_earlier_files_and_no_others(tmp_path):
    (tmp_path / "mine.tex").write_text("mine")
    save(tmp_path, "1", FIRST)
    save(tmp_path, "2", SECOND)
    assert runs_in(tmp_path) == whole("2", SECOND) | {"mine.tex": "mine"}
    assert tuple(json.loads((tmp_path / "summary.json").read_text())["files"]) == SECOND


def test_edits_are_kept_and_a_strangers_file_is_not_replaced(tmp_path):
    save(tmp_path, "1", FIRST)
    for name in ("a.csv", "a.tex"):
        (tmp_path / name).write_text("mine")
    save(tmp_path, "2", SECOND)
    expected = whole("2", SECOND) | {"a.edited.csv": "mine", "a.tex": "mine"}
    assert runs_in(tmp_path) == expected
    with pytest.raises(InputError, match=r"a\.tex is in the way"):
        save(tmp_path, "3", FIRST)
    assert runs_in(tmp_path) == expected


def test_a_summary_cannot_list_files_elsewhere(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out").mkdir()
    listed = {"provenance": {"version": "1"}, "files": {"../mine": None, f"{tmp_path}/mine": None}}
    (tmp_path / "out/summary.json").write_text(json.dumps(listed))
    save(tmp_path / "out", "2", SECOND)
    assert (tmp_path / "mine").exists()


def test_a_folder_from_before_files_were_listed_is_cleared_too(tmp_path):
    result = housingcli.solve("lognormal")
    result.save(tmp_path, plot=True, latex=True)
    (tmp_path / "summary.json").write_text(json.dumps(result.summary()))
    assert set(result.save(tmp_path)) == set(tmp_path.iterdir())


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
        found, complete = runs_in(killed), (whole("1", FIRST), whole("2", SECOND))
        assert len(set(found.values())) <= 1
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
    assert runs_in(tmp_path) in [whole(*run) for run in runs]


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
    assert runs_in(tmp_path) == whole("2", ["c.csv"]) | {"b.edited.csv": "0", "c.edited.csv": "0"}


def test_a_calibrated_spec_outlives_other_commands(tmp_path):
    save(tmp_path, "1", ["a.csv", "calibrated.yaml"])
    save(tmp_path, "2", ["b.csv"])
    assert runs_in(tmp_path) == whole("2", ["b.csv"]) | {"calibrated.yaml": "1"}
    save(tmp_path, "3", ["calibrated.yaml"])
    assert runs_in(tmp_path) == whole("3", ["calibrated.yaml"])
