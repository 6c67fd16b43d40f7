"""`python -m benchmarks [NAME...]`: run each `bench_NAME.measure()` and print Markdown tables."""

import compileall
import sys
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits

import housingcli
from benchmarks.harness import Measure


def _row(measure: Measure) -> str:
    goals = [f"at least {measure.at_least:g}"] if measure.at_least is not None else []
    goals += [f"at most {measure.at_most:g}"] if measure.at_most is not None else []
    goal = " and ".join(goals) + ("" if measure.met else ": MISSED")
    value = f"{measure.value:,.0f}" if measure.value >= 100 else f"{measure.value:.3g}"
    return f"| {measure.name} | {value} {measure.unit} | {goal} | {measure.detail} |"


def main() -> int:
    known = sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark is called {min(unknown)}. There are: {', '.join(known)}.")
    compileall.compile_dir(Path(housingcli.__file__).parent, quiet=1)  # as an install does
    missed = 0
    for name in sys.argv[1:] or known:
        module = import_module(f"benchmarks.bench_{name}")
        print(f"\n## {name}\n\n| what | result | goal | detail |\n|---|---|---|---|", flush=True)
        with threadpool_limits(1, "blas"):
            for measure in module.measure():
                print(_row(measure), flush=True)
                missed += not measure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
