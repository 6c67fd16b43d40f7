import os
import subprocess
import sys

import pytest

KERNEL = """
from housingcli.runtime.jit import kernel
from toy.inner import (
    shapes,
)

@kernel
def first(pair):
    return shapes.SCALE * pair.a
"""
SHAPES = """
from typing import NamedTuple
from toy.constants import SCALE

class Pair(NamedTuple):
    a: float
    b: float
"""
PROGRAM = """
import logging, sys
logging.basicConfig(level="INFO")
from toy.inner.shapes import Pair
from toy.kernels import first
print(first(Pair(a=1.0, b=2.0)))
if "numba.np.linalg" in sys.modules:
    logging.info("The compiler was imported")
"""


@pytest.fixture
def run(tmp_path):
    """Runs a kernel that reaches two files without kernels. Gives (value, compiled)."""
    (tmp_path / "toy" / "inner").mkdir(parents=True)
    sources = {"kernels": KERNEL, "inner/shapes": SHAPES, "constants": "SCALE = 10", "unused": ""}
    for name, text in sources.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)

    def run():
        env = {**os.environ, "HOUSING_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-Bc", PROGRAM]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        compiled = "Compiling" in done.stderr
        assert ("The compiler was imported" in done.stderr) == compiled
        return float(done.stdout), compiled

    assert run() == (10, True)
    return run


def test_an_edit_to_any_file_that_a_kernel_reaches_is_noticed(tmp_path, run):
    (tmp_path / "toy" / "unused.py").write_text("x = 1")
    assert run() == (10, False)
    swapped = SHAPES.replace("a: float\n    b: float", "b: float\n    a: float")
    (tmp_path / "toy" / "inner" / "shapes.py").write_text(swapped)
    assert run() == (10, True)
    (tmp_path / "toy" / "constants.py").write_text("SCALE = 30")
    assert run() == (30, True)


def test_a_damaged_entry_is_compiled_again(tmp_path, run):
    damages = {
        "*.nbi": lambda content: b"",
        "*.nbc": lambda content: content[:900] + bytes(600) + content[1500:],
    }
    for pattern, damage in damages.items():
        (path,) = (tmp_path / "cache").rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert run() == (10, True)
    assert run() == (10, False)
