"""What commit 110e5a4 wrote for its examples still opens, and gives the same results.

The files under `stored` are that release's own output. They are never written again.
"""

import copy
import csv
import json
from pathlib import Path

import pytest

import housingcli
from housingcli.examples import FOLDER
from housingcli.spec.yaml_text import parse_yaml

STORED = Path(__file__).with_name("stored")
EXAMPLES = sorted(path.parent.name for path in STORED.glob("*/calibrated.yaml"))
# Relative and absolute. Three models iterate to a tolerance, so their last digits depend on the
# route: prices to 1e-5 in `lifecycle`, and values to 1e-7 a sweep in `search` and `credit`.
TOLERANCES = {
    "assignment": (1e-5, 1e-7),
    "inaction": (1e-5, 1e-7),
    "search": (1e-3, 1e-6),
    "credit": (1e-3, 1e-5),
    "lifecycle": (1e-3, 5e-5),
}
EFFORT = {"evaluations"}
"""Results that count the solver's work."""
CORRECTED = {
    # The top has ripples of 1e-8 of revenue. The stored 0.086652 is a lower one, as a scan shows.
    "ontario": {"peak_tax": 0.086706},
    # With solver.tolerance at 1e-9. The stored 0.022775 has the error of the default.
    "us-credit": {"pareto_low": 0.02275},
}
"""Results of `laffer` that were stored less exactly than they are compared."""


def stored(example, name):
    return json.loads((STORED / example / f"{name}.json").read_text(encoding="utf-8"))


def assert_holds(new, old, tolerance, where=""):
    """Everything in `old` is in `new`, which may have more."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}.{key} is gone"
            if key not in EFFORT:
                assert_holds(new[key], value, tolerance, f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for place, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, tolerance, f"{where}.{place}")
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=tolerance[0], abs=tolerance[1]), where
    else:
        assert new == old, where


def assert_same_summary(result, old):
    new = result.summary()
    for section in (None, "diagnostics", "provenance"):
        assert (old.get(section) or old).keys() <= (new.get(section) or new).keys()
    assert_holds(new["results"], old["results"], TOLERANCES[old["model"]], "results")
    assert_holds(new["units"], old["units"], (0, 0), "units")
    assert_holds(new["tables"], old["tables"], (0, 0), "tables")
    for name, columns in old["tables"].items():
        assert list(new["tables"][name])[: len(columns)] == list(columns), "new columns go last"


def cell(text):
    try:
        return float(text) if text else None
    except ValueError:
        return {"true": True, "false": False}.get(text, text)


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_stored_calibration_opens_whole_and_solves_alike(example):
    path = STORED / example / "calibrated.yaml"
    written = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    assert_holds(housingcli.load_spec(path).spec.document(), written, (0, 0))
    assert_same_summary(housingcli.solve(path), stored(example, "solve-calibrated"))


@pytest.mark.parametrize("command", ["solve", "counterfactual", "welfare"])
@pytest.mark.parametrize("example", EXAMPLES)
def test_the_spec_in_a_stored_summary_gives_its_results(example, command):
    old = stored(example, command)
    spec, options = old["provenance"]["calibrated_spec"], old["provenance"]["options"]
    assert_same_summary(getattr(housingcli, command)(spec, **options), old)


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_stored_laffer_curve_is_traced_alike(example):
    old = stored(example, "laffer")
    given = old["provenance"]
    result = housingcli.laffer(given["calibrated_spec"], given["options"]["taxes"])
    old["results"] |= CORRECTED.get(example, {})
    assert_same_summary(result, old)
    with (STORED / example / "laffer.csv").open(encoding="utf-8") as file:
        columns = {
            name: list(map(cell, rest)) for name, *rest in zip(*csv.reader(file), strict=True)
        }
    columns.pop("data", None)
    # A ratio of two differences, each as uncertain as the solver's tolerance.
    costs = {key: columns.pop(key) for key in list(columns) if key.endswith("cost_of_funds")}
    relative, absolute = TOLERANCES[old["model"]]
    assert_holds(result.tables["laffer"].to_dict(), columns, (relative, absolute))
    assert_holds(result.tables["laffer"].to_dict(), costs, (10 * relative, absolute))


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_released_example_calibrates_alike(example):
    old = stored(example, "calibrate")
    spec = copy.deepcopy(old["provenance"]["spec"])
    for key in ("file", "curves"):
        if (spec.get("data") or {}).get(key):
            spec["data"][key] = str(FOLDER / spec["data"][key])
    if old["model"] == "assignment" and spec["data"] and spec["data"]["file"]:
        spec["calibration"]["drift"] = "cubic"  # the default there was wrong, and is now `power`
    assert_same_summary(housingcli.calibrate(spec), old)
