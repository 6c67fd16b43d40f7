import json
import os
import subprocess
import sys

import pytest
from hypothesis import settings

from housingcli.runtime import threads

# The tests' own processes fill the cores, so more threads would only wait for each other. The tests
# of threads ask for them with `allow`.
os.environ["NUMBA_NUM_THREADS"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--record-order", action="store_true", help="Record the order of CSV files, at a release."
    )


def pytest_configure(config):
    if config.getoption("--record-order"):
        from tests.release.order_record import OrderRecorder

        config.pluginmanager.register(OrderRecorder())


@pytest.fixture
def allow(monkeypatch):
    """Sets the number of threads that share the work."""
    return lambda count: monkeypatch.setattr(threads, "_allowed", lambda: count)


@pytest.fixture
def housing(tmp_path):
    """Run the real program in an empty folder, and check its exit code."""

    def run(*arguments, exits=0, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "housingcli", *map(str, arguments)],
            cwd=tmp_path,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert done.returncode == exits, done.stderr
        assert "Traceback" not in done.stderr
        if "--json" in arguments and exits == 0:
            done.summary = json.loads(done.stdout)
        return done

    return run
