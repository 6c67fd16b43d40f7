import csv
import logging
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import housingcli
from housingcli import InputError, SolverError
from housingcli.batch import cluster

PROGRAM = [sys.executable, "-m", "housingcli"]
LONG = ["sweep", "lognormal", "--run", "laffer", "--vary", "parameters.shock_sd=0.3:0.6:0.01"]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def kept_points(folder):
    journal = folder / "points.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def serial_table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    subprocess.run([*PROGRAM, *LONG, "--jobs", "1", "--out", folder, "--quiet"], check=True)
    return (folder / "sweep.csv").read_bytes()


def test_points_equal_single_runs_and_say_whether_they_recalibrate():
    vary = {"parameters.other_costs": "2%,0.08", "tax": "0:0.04:0.04"}
    table = housingcli.sweep("helsinki", vary, "welfare", jobs=1).tables["sweep"]
    single = housingcli.welfare("helsinki", tax=0, overrides={"parameters.other_costs": 0.08})
    assert table["parameters.other_costs"] == [0.02, 0.02, 0.08, 0.08]
    assert table["welfare_gain"][2] == single.results["welfare_gain"]
    assert table["recalibrated"] == [True] * 4
    vary = {"parameters.other_costs": [0.02]}
    held = housingcli.sweep("helsinki", vary, "welfare", hold_calibration=True).tables["sweep"]
    assert held["welfare_gain"] == [
        housingcli.welfare("helsinki", "low-costs").results["welfare_gain"]
    ]
    assert held["recalibrated"] == [False]


def test_a_failed_point_is_a_row_and_an_exit_code(housing, tmp_path):
    vary = "calibration.targets.trade_share=0.3,0.99,7"
    housing("sweep", "helsinki", "--vary", vary, "--jobs", 1, "--out", ".", "--plot", exits=3)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [row["status"] for row in rows] == ["ok", "no solution", "bad input"]
    assert "out of reach" in rows[1]["reason"] and rows[1]["revenue"] == ""


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"parameters.elasticty": "1,2"}, "mean 'elasticity'"),
        ({"parameters.years": "1:200:1", "parameters.elasticity": "0.2:2:0.01"}, "limit is 10,000"),
        ({"parameters.years": "0:1e90:1"}, "the limit"),
        ({"tax": "0.01,0.02"}, "takes no reform or single tax"),
    ],
)
def test_a_hopeless_sweep_is_refused(vary, words):
    with pytest.raises(InputError, match=words):
        housingcli.sweep("helsinki", vary)


def test_changed_inputs_never_reuse_points(tmp_path, caplog):
    def revenue(income, **overrides):
        (tmp_path / "c.csv").write_text(f"value,income\n1e5,3e4\n2e5,4e4\n3e5,{income}\n")
        overrides |= {"data.curves": str(tmp_path / "c.csv"), "parameters.drift": [0, 0, 0]}
        vary = {"parameters.shock_sd": "0.5"}
        result = housingcli.sweep("helsinki", vary, overrides=overrides, folder=tmp_path)
        return result.tables["sweep"]["revenue"][0]

    caplog.set_level(logging.INFO)
    assert len({revenue(5e4), revenue(6e4), revenue(6e4, **{"parameters.years": 9})}) == 3
    assert "kept from" not in caplog.text
    with (tmp_path / "points.jsonl").open("a") as journal:
        journal.write('{"key": "cut sho')
    revenue(7e4)
    revenue(7e4)
    assert "1 of 1 points were kept" in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_an_interrupted_sweep_goes_on(housing, tmp_path, serial_table, stop):
    command = [*LONG, "--jobs", "2", "--out", "."]
    with subprocess.Popen(
        [*PROGRAM, *command],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        wait_until(lambda: kept_points(tmp_path) >= 3)
        run.send_signal(getattr(signal, stop))
        errors = run.communicate(timeout=60)[1]  # returns only once the workers are gone too
    assert run.returncode != 0 and b"Traceback" not in errors
    assert "kept from an earlier run" in housing(*command).stderr
    assert kept_points(tmp_path) == 31
    assert (tmp_path / "sweep.csv").read_bytes() == serial_table


def test_a_cluster_gives_the_same_table_though_a_worker_dies(tmp_path, serial_table, monkeypatch):
    distributed = pytest.importorskip("distributed")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    # Without these, Dask would listen on every interface.
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*command, cwd=tmp_path / "elsewhere"):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(command, cwd=cwd, **quiet))
            stack.callback(process.kill)
            return process

        dask = [sys.executable, "-m", "dask"]
        scheduler = start(*dask, "scheduler", *loopback, "--port", str(port))
        client = stack.enter_context(distributed.Client(address, timeout=90, set_as_default=False))
        monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.3)
        with pytest.raises(SolverError, match="no workers"):
            housingcli.sweep("lognormal", {"name": "a"}, scheduler=address)
        options = [address, *loopback, "--nthreads", "1", "--no-nanny"]
        workers = [start(*dask, "worker", *options) for _ in range(2)]
        client.wait_for_workers(2, timeout=90)
        run = start(*PROGRAM, *LONG, "--scheduler", address, "--out", ".", cwd=tmp_path)
        wait_until(lambda: kept_points(tmp_path) >= 10 or run.poll() is not None)
        workers[0].kill()
        assert kept_points(tmp_path) < 31
        assert run.wait(timeout=180) == 0
        assert (tmp_path / "sweep.csv").read_bytes() == serial_table
        options = {"overrides": {"data.types": 12}, "bootstrap": 4}
        remote = housingcli.solve("milwaukee", scheduler=address, **options)
        assert remote.intervals == housingcli.solve("milwaukee", jobs=1, **options).intervals
        (tmp_path / "points.jsonl").unlink()
        client.close()
        command = [*PROGRAM, *LONG, "--scheduler", address, "--out", "."]
        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
            wait_until(lambda: kept_points(tmp_path) >= 1 or run.poll() is not None)
            scheduler.kill()
            errors = run.communicate(timeout=60)[1]
        assert run.returncode == 3 and errors.splitlines()[-1].startswith("Error: The cluster")
        assert "Traceback" not in errors


def test_an_absent_scheduler_or_extra_is_named(monkeypatch):
    pytest.importorskip("distributed")
    address = f"tcp://127.0.0.1:{free_port()}"
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        housingcli.sweep("lognormal", {"name": "a"}, scheduler=address)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        housingcli.sweep("lognormal", {"name": "a"}, scheduler=address)
