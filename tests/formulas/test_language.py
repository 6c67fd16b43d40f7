"""The language of formulas, against values worked out by hand and against pandas."""

import math
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from housingcli import InputError
from housingcli.formulas.columns import Codes, Columns
from housingcli.formulas.evaluation import evaluate_codes, evaluate_condition, evaluate_numbers
from housingcli.formulas.syntax import parse_formula
from housingcli.parsing.names import name_key

NAN = math.nan
NUMBERS = {"x": [1.0, 2.5, -2.5, NAN], "y": [0.0, 5.0, 2.0, 1.0], "land_value": [10.0] * 4}
TEXTS = {
    "class": Codes(["01", "340R", "Flat  A"], np.array([0, 1, 2, -1])),
    "other": Codes(["1.0", "flat a"], np.array([0, 0, 1, -1])),
    "tenure": Codes(["1", "2"], np.array([0, 1, 1, 0]), ["Owner", "Renter"]),
    "flag": Codes(["true", "false"], np.array([0, 1, 0, -1])),
}


class FourRows(Columns):
    size = 4

    def numbers(self, name):
        if name_key(name.text) not in NUMBERS:
            raise InputError("no such numbers")
        return np.array(NUMBERS[name_key(name.text)])

    def codes(self, name):
        return TEXTS.get(name_key(name.text)) or Codes.of_numbers(self.numbers(name))


def evaluate(text):
    formula = parse_formula(text)
    if formula.kind == "number":
        return evaluate_numbers(formula.tree, FourRows())[0].tolist()
    if formula.kind == "condition":
        return evaluate_condition(formula.tree, FourRows()).holds.astype(int).tolist()
    codes = evaluate_codes(formula.tree, FourRows())
    return [None if place < 0 else codes.values[place] for place in codes.places]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 8 / 4 / 2", [6] * 4),
        ("-(x - 1) * 2", [0, -3, 7, NAN]),
        ("1.5% * 200 + 007", [10] * 4),
        ("x / y", [NAN, 0.5, -1.25, NAN]),
        ("1 / (1 / y)", [NAN, 5, 2, 1]),
        ("min(x, y, 2)", [0, 2, -2.5, NAN]),
        ("MAX(x, 0)", [1, 2.5, 0, NAN]),
        ("round(x)", [1, 3, -3, NAN]),
        ("floor(x) + abs(x)", [2, 4.5, -0.5, NAN]),
        ("floor(0.29 * 100)", [29] * 4),
        ("fill(x, -1)", [1, 2.5, -2.5, -1]),
        ("`Land Value` \u2212 LAND_VALUE", [0] * 4),
        ("x if x > 0 else 7 if y > 1 else 8", [1, 2.5, 7, 8]),
        ("+".join(["y"] * 500), [0, 2500, 1000, 500]),
        ("1 < y <= 5", [0, 1, 1, 0]),
        ("7% * 100 <= 7 and not 7% * 100 > 7", [1] * 4),
        ("x == 1", [1, 0, 0, 0]),
        ("x != 1", [0, 1, 1, 1]),
        ("not x < 2", [0, 1, 0, 1]),
        ("x + 1 in [2, -1.5]", [1, 0, 1, 0]),
        ("x not in [1, 2.5]", [0, 0, 1, 1]),
        ("class == 1", [1, 0, 0, 0]),
        ("class in ['340r', \u2018FLAT a\u2019]", [0, 1, 1, 0]),
        ("y in [101,102]", [0] * 4),
        ("starts_with(class, '0') OR starts_with(class, 'flat a')", [1, 0, 1, 0]),
        ("class == other", [1, 0, 1, 0]),
        ("tenure == 'owner' and tenure == 1", [1, 0, 0, 1]),
        ("is_blank(class) and is_blank(x) and is_blank(x * 2)", [0, 0, 0, 1]),
        ("flag and y >= 0", [1, 0, 1, 0]),
        ("flag != true", [0, 1, 0, 1]),
        ("'low' if y < 2 else class", ["low", "340R", "Flat  A", "low"]),
        ("fill(class, 'none')", ["01", "340R", "Flat  A", "none"]),
    ],
    ids=lambda value: str(value)[:40],
)
def test_values(text, expected):
    assert evaluate(text) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("x ** 2", "character 3 .*no powers"),
        ("x % 2", "character 3 .*no remainders"),
        ("x.real", "character 2"),
        ("x[0]", "cannot have this"),
        ("__import__('os')", "no such function"),
        ("mn(x, y)", "Did you mean 'min'"),
        ("min(x)", r"written min\(a, b\)"),
        ("min(*x)", "written"),
        ("land value", "character 6 .*backticks"),
        ("x = 1", "write =="),
        ("x > 1 & y > 1", "write `and`"),
        ("min(1,200, x)", "character 5 .*thousands"),
        ("x > 1,5", "decimals are written with a point"),
        ("min(1200", "double quotes"),
        ("(x > 1) * 5", "this is a condition, where a number is needed"),
        ("x + 1 and y > 1", "this is a number, where a condition is needed"),
        ("x >= 'a'", "this is text"),
        ("1 if x > 1 else 'a'", "character 17 .*this is text"),
        ("if(x > 1, 2, 3)", "A if CONDITION else B"),
        ("x in y", "needs a list"),
        ("2(x)", "operator is missing"),
        ("y and x > 1", "y is used as a condition"),
        ("1e400", "too large"),
        ("x +", "at the end"),
        ("-" * 999 + "x", "nested too deeply"),
        ("(" * 400 + "x" + ")" * 400, "cannot be read|nested too deeply"),
        ("x" * 1001, "1,000 characters"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_point_at_the_place(text, words):
    with pytest.raises(InputError, match=words):
        evaluate(text)


@pytest.mark.parametrize(
    ("text", "is_undecided"),
    [("x > 1", True), ("not x > 1", True), ("x > 1 or y == 1", False), ("x > 1 and y > 3", False)],
)
def test_a_blank_is_reported_only_where_it_decides(text, is_undecided):
    verdict = evaluate_condition(parse_formula(text).tree, FourRows())
    assert verdict.is_undecided.tolist() == [False, False, False, is_undecided]


sums = st.recursive(
    st.sampled_from(["x", "y", "2", "0.5"]),
    lambda parts: st.tuples(parts, st.sampled_from("+-*"), parts).map(lambda p: f"({' '.join(p)})"),
    max_leaves=4,
)
signs = st.sampled_from(["<", "<=", ">", ">=", "==", "!="])
conditions = st.recursive(
    st.tuples(sums, signs, sums).map(lambda parts: "x + " + " ".join(parts)),
    lambda parts: st.tuples(parts, st.sampled_from(["and", "or", "and not"]), parts).map(" ".join),
    max_leaves=3,
)


@settings(max_examples=60)
@given(conditions)
def test_conditions_agree_with_pandas(text):
    assert evaluate(text) == pd.DataFrame(NUMBERS).eval(text).astype(int).tolist()


WORDS = [
    *("x", "y", "class", "flag", "1", "5%", "'a'", "`x`", "true", "and", "or", "not", "in", "if"),
    *("else", "min", "fill", "is_blank", "starts_with", "round", "==", "!=", "<", "\0", "\n"),
    *"()[],+-*/()",
]
any_text = st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join) | st.text(max_size=20)


def gives_a_value_or_a_refusal(text):
    start = time.process_time()
    with suppress(InputError):
        assert len(evaluate(text)) == 4
    assert time.process_time() - start < 2


@settings(max_examples=500)
@given(any_text)
def test_any_text_gives_a_value_or_a_refusal(text):
    gives_a_value_or_a_refusal(text)
