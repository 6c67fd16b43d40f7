"""Whatever value a key is given, the outcome is a checked result or a clear error."""

import math
import random

import pytest

import housingcli
from housingcli import HousingError, InputError
from housingcli.results.formats import to_json
from housingcli.run.schema import walk_fields

WRONG_KINDS = [None, "", "text", -1, 0, 1e99, [], [None], [[1]], {}, {"a": 1}, "5%"]
# Coarse grids, so that the slower models can take part.
QUICK = {
    "milwaukee": ({"data.types": 15}, 30),
    "netherlands": ({}, 60),
    "england": ({}, 15),
    "finland": ({"solver.points": 60, "solver.max_sweeps": 300}, 10),
    "australia": ({"solver": {"debt_nodes": 6, "savings_nodes": 12, "cash_nodes": 40}}, 6),
    "us-credit": ({"solver": {"wealth_points": 20, "productivity_step": 1.5}}, 6),
}


def numeric_keys(document, prefix=""):
    for key, value in document.items() if isinstance(document, dict) else enumerate(document):
        if isinstance(value, dict | list):
            yield from numeric_keys(value, f"{prefix}{key}.")
        elif isinstance(value, int | float) and not isinstance(value, bool):
            yield f"{prefix}{key}", value


@pytest.mark.parametrize("example", [*QUICK, "dc"])
def test_any_kind_of_value_loads_or_is_refused(example):
    loaded = housingcli.load_spec(example, {"reforms": {}})
    for key, _ in walk_fields(type(loaded.spec)):
        for value in WRONG_KINDS:
            try:
                to_json(housingcli.load_spec(loaded, {key: value}).spec.document())
            except InputError as error:
                assert "Input should" not in str(error) and "Value error" not in str(error)


@pytest.mark.parametrize("example", QUICK)
def test_true_and_nan_are_never_numbers(example):
    spec = housingcli.load_spec(example).spec
    for key, _ in numeric_keys({k: spec.document()[k] for k in ("parameters", "policy", "solver")}):
        for value in (True, math.nan, math.inf):
            with pytest.raises(InputError):
                housingcli.load_spec(spec, {key: value})


@pytest.mark.parametrize("example", QUICK)
def test_any_accepted_number_gives_a_result_or_a_refusal(example):
    coarse, runs = QUICK[example]
    loaded, draw = housingcli.load_spec(example, coarse), random.Random(0)
    loaded = housingcli.load_spec(loaded, {"parameters": loaded.spec.document()["parameters"]})
    document = loaded.spec.document()
    keys = list(numeric_keys({k: document[k] for k in ("parameters", "policy")}))
    solved = 0
    while runs:
        key, value = draw.choice(keys)
        changed = draw.choice([0, 1e-9, 0.5, 0.999, 30, -value, value / 3, value * 1.1, value * 3])
        try:
            edited = housingcli.load_spec(loaded, {key: changed})
        except InputError:
            continue
        runs -= 1
        try:
            result = housingcli.welfare(edited)
        except HousingError as error:
            assert len(str(error)) > 30
            continue
        solved += 1
        assert all(map(math.isfinite, result.findings.diagnostics.residuals.values()))
        assert " nan" not in repr(result) and to_json(result.summary())
    assert solved
