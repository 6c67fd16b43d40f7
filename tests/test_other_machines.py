"""What Windows, macOS and other versions would do, as far as Linux can simulate it."""

import errno
import gzip
import io
import math
import os
import pickle
import platform
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import polars as pl
import pytest

import housingcli
from housingcli import InputError, version
from housingcli.batch import cluster
from housingcli.batch.workers import Workers
from housingcli.cli import console
from housingcli.runtime.progress import COMPILING, Reporter, notice, reporting_to
from tests.data.test_reader import read


def test_a_pipe_in_a_windows_code_page_keeps_every_letter(housing):
    done = housing("check", "lognormal", "--set", "name=Łódź", env={"PYTHONIOENCODING": "cp1252"})
    assert "Łódź" in done.stdout


def test_a_closed_pipe_as_windows_reports_it(monkeypatch, tmp_path):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed((tmp_path / "pipe").open("wb")) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "stderr", pipe)
        console.say("unheard")
        with console.tolerating_closed_pipe():
            print("unread")


@pytest.mark.parametrize("code", [errno.EINVAL, errno.EPIPE])
def test_an_error_from_elsewhere_is_not_taken_for_a_closed_pipe(code):
    with pytest.raises(OSError, match="elsewhere"), console.tolerating_closed_pipe():
        raise OSError(code, "elsewhere")


@pytest.mark.parametrize("jobs", [1, 2])
def test_workers_pass_on_that_they_compile_and_nothing_else(jobs):
    heard, reporter = [], Reporter()
    reporter.notice = heard.append
    with reporting_to(reporter):
        list(Workers(jobs).map(notice, [COMPILING, "Calibrating.", COMPILING]))
    assert heard == [COMPILING]


def test_workers_hold_accelerate_to_one_thread():
    assert list(Workers(2).map(os.getenv, ["VECLIB_MAXIMUM_THREADS"] * 2)) == ["1", "1"]


@pytest.mark.parametrize(
    ("python", "code", "words"),
    [
        ("3.99.0", None, r"runs Python 3\.99\.0"),
        (platform.python_version(), ModuleNotFoundError(), "is not installed"),
        (platform.python_version(), "0123", "is another version"),
        (platform.python_version(), None, "Restart the worker"),
    ],
)
def test_an_unlike_dask_worker_is_named_and_is_sent_no_bytecode(python, code, words):
    def run(question, workers, on_error):
        assert pickle.loads(pickle.dumps(question)) is question
        return {"w": python if question is platform.python_version else code}

    with pytest.raises(InputError, match=words):
        cluster._check_workers(SimpleNamespace(run=run, nthreads=lambda: {"w": 1}), set(), "a")


CHANGED_NUMBA = """
import sys, types, numba, numba.core
njit, seen = numba.njit, set()
def public(**options):
    seen.update(options)
    return lambda function: (lambda x, compiled=njit(**options)(function): compiled(x))
from housingcli.runtime import jit
jit.numba = types.SimpleNamespace(njit=public, config=object(), __version__="99")
sys.modules["numba.core.cpu"] = types.SimpleNamespace()
[jit._is_accepted(option) for option in jit._PRIVATE_OPTIONS]
sys.modules["numba.core.cpu"] = numba.core.cpu
import toy
print(toy.twice(2.0), sorted(seen))
"""


def test_kernels_run_on_a_numba_without_its_internals(tmp_path):
    toy = "from housingcli.runtime.jit import inner\n@inner\ndef twice(x): return 2 * x"
    (tmp_path / "toy.py").write_text(toy)
    env = {**os.environ, "HOUSING_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", CHANGED_NUMBA]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.stdout == "4.0 ['cache', 'error_model', 'fastmath', 'nogil']\n", done.stderr


@pytest.mark.parametrize(
    "change",
    [
        "rtsys.initialize = lambda *, typed, start=rtsys.initialize: start(typed)",
        "Cache._guard_against_spurious_io_errors = lambda self, path: None",
    ],
)
def test_kernels_load_when_numba_changes_a_private_signature(change, tmp_path):
    """The change is in force only while the kernel is defined, so that numba itself still works."""
    (tmp_path / "toy.py").write_text("def twice(x): return 2 * x")
    program = f"""
from numba.core.caching import Cache
from numba.core.runtime import rtsys
from housingcli.runtime.jit import kernel
import toy
start, guard = rtsys.initialize, Cache._guard_against_spurious_io_errors
{change}
twice = kernel(toy.twice)
rtsys.initialize, Cache._guard_against_spurious_io_errors = start, guard
print(twice(2.0))
"""
    env = {**os.environ, "HOUSING_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.stdout == "4.0\n", done.stderr


def test_python_can_call_every_kernel_that_has_no_compiled_way_in():
    program = """
import importlib, pkgutil, numba, housingcli
from housingcli.models.lifecycle.equations import reluctance_to_buy
print(*reluctance_to_buy(0.5, -2.0, -1.0))
count = 0
for module in pkgutil.walk_packages(housingcli.__path__, "housingcli."):
    if not module.name.endswith(("__main__", "replication")):
        for member in vars(importlib.import_module(module.name)).values():
            if numba.extending.is_jitted(member) and member.targetoptions.get("no_cpython_wrapper"):
                member.py_func = lambda: "uncompiled"
                count += member() == "uncompiled"
print(count)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    chance, value, count = map(float, done.stdout.split())
    assert (chance, value) == pytest.approx((1 - 1 / math.e, -2 + 1 / math.e))
    assert count > 60


def test_code_that_is_replaced_after_loading_has_no_hash(tmp_path):
    shutil.copy(version.__file__, tmp_path)
    (tmp_path / "model.py").write_text("RATE = 1")

    def newly_loaded():
        return SimpleNamespace(**runpy.run_path(str(tmp_path / "version.py")))

    worker = newly_loaded()
    before = newly_loaded().loaded_code_hash()
    (tmp_path / "model.py").write_text("RATE = 20")
    assert worker.loaded_code_hash() is None
    assert newly_loaded().loaded_code_hash() not in (None, before)


def test_a_process_that_outlives_an_upgrade_leaves_no_numbers_behind(tmp_path, monkeypatch):
    def sweep():
        housingcli.sweep("england", {"name": ["one"]}, folder=tmp_path, jobs=1)
        return len((tmp_path / "points.jsonl").read_text().splitlines())

    with monkeypatch.context() as patch:
        patch.setattr(version, "_STAMPS_WHEN_LOADED", [])
        assert sweep() == 1
        with pytest.raises(InputError, match="Restart the workers"):
            cluster._work(pickle.dumps(abs), pickle.dumps(-1))
    assert [sweep(), sweep()] == [2, 2]


def test_a_full_temporary_folder_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    pl.DataFrame({"value": [1.0]}).write_parquet(tmp_path / "a.parquet")
    (packed := tmp_path / "a.gz").write_bytes(gzip.compress((tmp_path / "a.parquet").read_bytes()))

    class Full(io.BytesIO):
        def write(self, block):
            raise OSError(errno.ENOSPC, "No space left on device")

    def open_file(path, mode="r", original=Path.open, **more):
        return Full() if mode == "wb" else original(path, mode, **more)

    monkeypatch.setattr(Path, "open", open_file)
    with pytest.raises(InputError, match=r"temporary folder .*No space left.*TMPDIR"):
        read(packed)
