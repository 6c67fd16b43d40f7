"""What each release wrote for its examples still opens, and gives the same results.

`stored` and `stored-b977838` are the output of the two builds of 0.1.0, and `store.py` wrote those
of later versions. None is ever written again: a later correction lists its values in
`corrections.json`, under the name of the stored file.
"""

import copy
import csv
import json
import re
from pathlib import Path

import pytest

import housingcli
from housingcli.parsing.yaml_text import parse_yaml
from housingcli.run.examples import FOLDER
from tests.release.labels import new_labels_with_commas

HERE = Path(__file__).parent
EXAMPLES = sorted(
    path.parent.relative_to(HERE).as_posix() for path in HERE.glob("stored*/*/calibrated.yaml")
)
COMMANDS = sorted(
    (path.parent.relative_to(HERE).as_posix(), path.stem)
    for pattern in ("solve", "counterfactual*", "welfare", "path*")
    for path in HERE.glob(f"stored*/*/{pattern}.json")
)
CURVES = [example for example in EXAMPLES if (HERE / example / "laffer.json").exists()]
CORRECTIONS = json.loads((HERE / "corrections.json").read_text("utf-8"))
# Relative and absolute. Three models iterate to a tolerance, so their last digits depend on the
# route: prices to 1e-5 in `lifecycle`, and values to 1e-7 a sweep in `search` and `credit`.
TOLERANCES = {
    "assignment": (1e-5, 1e-7),
    "costing": (1e-5, 1e-7),
    "inaction": (1e-5, 1e-7),
    "search": (1e-3, 1e-6),
    "credit": (1e-3, 1e-5),
    "lifecycle": (1e-3, 5e-5),
}
ROUNDING = 1e-7
"""A stored value below this is a zero with the solver's error, such as a balanced revenue."""
EFFORT = {"evaluations"}
"""Results that count the solver's work."""


def corrected(values, corrections):
    if not isinstance(corrections, dict):
        return corrections
    return values | {key: corrected(values[key], new) for key, new in corrections.items()}


def stored(example, name):
    summary = json.loads((HERE / example / f"{name}.json").read_text(encoding="utf-8"))
    # Since 0.2.0 the complete spec is stored once for each example, as it can be long.
    provenance = summary["provenance"]
    provenance["calibrated_spec"] = provenance["calibrated_spec"] or (
        HERE / example / "calibrated.yaml"
    )
    correction = CORRECTIONS.get(f"{example}/{name}.json", {})
    return summary | {"results": corrected(summary["results"], correction.get("results", {}))}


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
        relative, absolute = tolerance
        if abs(old) > ROUNDING:  # A small result must still keep its sign and its size.
            absolute = min(absolute, abs(old) / 10)
        assert new == pytest.approx(old, rel=relative, abs=absolute), where
    else:
        assert new == old, where


def assert_same_summary(result, old):
    new = result.summary() | {"files": {}}  # Saving a result adds the list of its files.
    for section in (None, "diagnostics", "provenance"):
        assert (old.get(section) or old).keys() <= (new.get(section) or new).keys()
    assert_holds(new["results"], old["results"], TOLERANCES[old["model"]], "results")
    assert_holds(new["units"], old["units"], (0, 0), "units")
    assert_holds(new["tables"], old["tables"], (0, 0), "tables")
    for name, columns in old["tables"].items():
        assert list(new["tables"][name])[: len(columns)] == list(columns), "new columns go last"
    assert new_labels_with_commas(result) == []


def find_shipped_files(section):
    """A stored spec names its files relative to the folder of examples."""
    for key, value in section.items():
        if isinstance(value, dict):
            find_shipped_files(value)
        elif key in ("file", "curves") and value:
            section[key] = str(FOLDER / value)


def cell(text):
    try:
        return float(text) if text else None
    except ValueError:
        return {"true": True, "false": False}.get(text, text)


@pytest.mark.parametrize("factor", [-1, 0, 0.8, 1.2])
def test_a_stored_value_below_the_absolute_tolerance_is_still_held(factor):
    gain = stored("stored/australia", "welfare")["results"]["entrant_gain"]
    assert abs(gain) < TOLERANCES["lifecycle"][1]
    with pytest.raises(AssertionError):
        assert_holds(factor * gain, gain, TOLERANCES["lifecycle"])


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_stored_calibration_opens_whole_and_solves_alike(example):
    path = HERE / example / "calibrated.yaml"
    written = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    assert_holds(housingcli.load_spec(path).spec.document(), written, (0, 0))
    assert_same_summary(housingcli.solve(path), stored(example, "solve-calibrated"))


@pytest.mark.parametrize(("example", "name"), COMMANDS)
def test_the_spec_in_a_stored_summary_gives_its_results(example, name):
    old = stored(example, name)
    old["tables"].pop("calibrations", None)  # It needs the survey, and a complete spec has none.
    spec, options = old["provenance"]["calibrated_spec"], old["provenance"]["options"]
    assert_same_summary(getattr(housingcli, old["command"])(spec, **options), old)


@pytest.mark.parametrize("example", CURVES)
def test_a_stored_laffer_curve_is_traced_alike(example):
    old = stored(example, "laffer")
    given = old["provenance"]
    result = housingcli.laffer(given["calibrated_spec"], given["options"]["taxes"])
    assert_same_summary(result, old)
    with (HERE / example / "laffer.csv").open(encoding="utf-8") as file:
        columns = {
            name: list(map(cell, rest)) for name, *rest in zip(*csv.reader(file), strict=True)
        }
    columns.pop("data", None)
    columns |= CORRECTIONS.get(f"{example}/laffer.csv", {}).get("columns", {})
    # A ratio of two differences, each as uncertain as the solver's tolerance.
    costs = {key: columns.pop(key) for key in list(columns) if key.endswith("cost_of_funds")}
    relative, absolute = TOLERANCES[old["model"]]
    assert_holds(result.tables["laffer"].to_dict(), columns, (relative, absolute))
    assert_holds(result.tables["laffer"].to_dict(), costs, (10 * relative, absolute))


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_released_example_calibrates_alike(example):
    old = stored(example, "calibrate")
    spec = copy.deepcopy(old["provenance"]["spec"])
    find_shipped_files(spec)
    is_first_release = example.startswith("stored/")
    if is_first_release and old["model"] == "assignment" and spec["data"] and spec["data"]["file"]:
        spec["calibration"]["drift"] = "cubic"  # the default there was wrong, and is now `power`
    assert_same_summary(housingcli.calibrate(spec), old)


def test_the_changelogs_recipe_gives_the_old_similar_houses(housing):
    changelog = (HERE.parent.parent / "CHANGELOG.md").read_text("utf-8")
    (edit,) = re.findall(r'--set "(reforms.similar-houses[^"]*)"', changelog)
    done = housing("welfare", "helsinki", "--reform", "similar-houses", "--set", edit, "--json")
    assert done.summary["results"]["welfare_gain"] == pytest.approx(21.6, abs=0.05)
