"""Try a seeded sample of mutants against the tests, in a copy of the repository."""

import argparse
import gc
import os
import random
import re
import shutil
import signal
import sys
import tempfile
from importlib import import_module
from itertools import accumulate
from pathlib import Path

from benchmarks.mutation.mutants import mutants_of
from benchmarks.mutation.runs import killer, likeliest_first, record

ROOT = Path(__file__).parents[2]
SOURCES = [
    "housingcli/models/costing/**/*.py",
    "housingcli/law/*.py",
    "housingcli/data/cleaning/*.py",
    "housingcli/studies/robustness/*.py",
    "housingcli/batch/variant_*.py",
]
TESTS = [
    "tests/costing/**/test_*.py",
    "tests/data/test_*.py",
    "tests/test_tax_law.py",
    "tests/test_reform_wording.py",
    "tests/test_robustness*.py",
    "tests/release/test_stored_results.py",
    "tests/keys/test_keys.py",
    "tests/test_docs.py",
    "tests/test_every_example.py",
]
# The other models and the manual's commands are slow, and reach little of this code.
LEFT_OUT = re.compile(
    r"test_(stored_results|every_example).py::(?!.*england)|test_docs.py::(?!test_generated)"
    r"|test_keys.py::(?!.*costing)"
)
HEAVY_LIBRARIES = (
    "numpy pandas polars scipy.optimize scipy.stats scipy.interpolate scipy.integrate numba "
    "matplotlib.figure matplotlib.backends.backend_agg pydantic.main rich.console typer yaml"
)


def _enter_copy(folder: Path) -> None:
    """Work in a copy of the repository, so that no mutant can be left in the real one. In a
    copy that is used again, only the tests are brought up to date."""
    if not (folder / "housingcli").exists():
        for name in ("housingcli", "configs", "docs", "examples"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, folder)
    shutil.copytree(ROOT / "tests", folder / "tests", dirs_exist_ok=True)
    os.chdir(folder)
    sys.path.insert(0, str(folder))
    os.environ["PYTHONPATH"] = str(folder)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutation", description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, default=100, help="the size of the sample")
    parser.add_argument("--only", type=int, nargs="+", help="try only these places in the sample")
    parser.add_argument("--seconds", type=float, default=60, help="of tests for each mutant")
    parser.add_argument("--folder", type=Path, help="keep the copy here, and use it again")
    options = parser.parse_args()

    # A run that is ended must still take its mutant out of the copy.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    os.environ.update(OPENBLAS_NUM_THREADS="1", POLARS_MAX_THREADS="1")
    for library in HEAVY_LIBRARIES.split():
        import_module(library)
    with tempfile.TemporaryDirectory() as scratch:
        _enter_copy((options.folder or Path(scratch)).resolve())
        sources = sorted(path for pattern in SOURCES for path in Path().glob(pattern))
        test_files = sorted(path for pattern in TESTS for path in Path().glob(pattern))
        tests = record(sources, test_files, lambda name: bool(LEFT_OUT.search(name)))
        mutants = [mutant for path in sources for mutant in mutants_of(path)]
        print(f"{len(mutants)} possible mutants, {len(tests)} tests.")
        gc.freeze()

        sample = dict(enumerate(random.Random(options.seed).sample(mutants, options.count), 1))
        places, survivors = options.only or list(sample), []
        for place in places:
            mutant = sample[place]
            reaching = likeliest_first([test for test in tests if test.reaches(mutant)])
            spent = accumulate((test.seconds for test in reaching), initial=0.0)
            chosen = [t for t, s in zip(reaching, spent, strict=False) if s < options.seconds]
            if chosen and (test := killer(mutant, chosen)):
                print(f"{place} killed {mutant}\n    by {test}")
            else:
                print(f"{place} SURVIVED {mutant}\n    {len(chosen)} of {len(reaching)} tests run")
                survivors.append(place)
        print(f"{len(survivors)} of {len(places)} survived:", *survivors)


if __name__ == "__main__":
    main()
