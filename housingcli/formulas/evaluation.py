"""Works a formula out for every row at once.

A blank number is NaN. Arithmetic on a blank, and division by zero, give a blank, and every
comparison with a blank is false, so that `not` and `!=` make it true.
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from housingcli.errors import InputError
from housingcli.formulas.columns import Codes, Columns, Mask
from housingcli.formulas.tree import (
    Arithmetic,
    Call,
    Choice,
    Compare,
    Logic,
    Name,
    Node,
    Number,
    OneOf,
    SameCode,
    Text,
    kind_of,
)
from housingcli.numerics import Array
from housingcli.parsing.names import code_key

_LARGEST = 1e100
_ROUNDING = 1e-14
"""Two numbers this close, relative to their size, are equal: 7% of 100 is 7, not 7.000000000000001.
Without this, a home that is exactly at a limit could fall on either side of it."""
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


@dataclass(frozen=True)
class Verdict:
    """A condition's result for each row."""

    holds: Mask
    is_undecided: Mask
    """Where the result rests on a comparison with a blank number."""


def _finite(numbers: Array) -> Array:
    is_too_large = np.abs(numbers) >= _LARGEST
    return np.where(is_too_large, np.nan, numbers) if is_too_large.any() else numbers


def _floor(numbers: Array) -> Array:
    nearest = np.rint(numbers)
    is_whole = np.abs(numbers - nearest) <= _ROUNDING * np.abs(numbers)
    return np.where(is_whole, nearest, np.floor(numbers))


def _compared(left: Array, operator: str, right: Array) -> Mask:
    is_equal = np.abs(left - right) <= _ROUNDING * np.abs(left)
    if operator == "==":
        return np.asarray(is_equal)
    is_beyond = left < right if operator.startswith("<") else left > right
    return np.asarray(is_beyond | is_equal if operator.endswith("=") else is_beyond & ~is_equal)


def _merged(takes_first: Mask, first: Codes, second: Codes) -> Codes:
    shifted = np.where(second.places < 0, -1, second.places + len(first.values))
    labels = [*(first.labels or first.values), *(second.labels or second.values)]
    places = np.where(takes_first, first.places, shifted)
    return Codes([*first.values, *second.values], places, labels)


class _Evaluation:
    """A constant stays a single number here, and is spread over the rows only at the end."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.chose_on_blank: Mask = np.zeros((), bool)

    def numbers(self, node: Node) -> Array:
        match node:
            case Number(value):
                return np.asarray(value)
            case Name():
                return self.columns.numbers(node)
            case Arithmetic(first, rest):
                result = self.numbers(first)
                for operator, operand in rest:
                    result = _OPERATORS[operator](result, self.numbers(operand))
                    if operator in "*/":
                        result = _finite(result)
                return result
            case Choice(condition, if_true, if_false):
                takes_first = self._choice(condition)
                return np.where(takes_first, self.numbers(if_true), self.numbers(if_false))
            case Call(function, arguments):
                return self._function(function, [self.numbers(each) for each in arguments])
        raise AssertionError(f"{node} is not a number")

    @staticmethod
    def _function(function: str, arguments: list[Array]) -> Array:
        first = arguments[0]
        match function:
            case "min":
                return reduce(np.minimum, arguments)
            case "max":
                return reduce(np.maximum, arguments)
            case "abs":
                return np.abs(first)
            case "floor":
                return _floor(first)
            case "round":
                return np.asarray(np.sign(first) * _floor(np.abs(first) + 0.5))
        return np.where(np.isnan(first), arguments[1], first)

    def _choice(self, condition: Node) -> Mask:
        verdict = self.verdict(condition)
        self.chose_on_blank = self.chose_on_blank | verdict.is_undecided
        return verdict.holds

    def codes(self, node: Node) -> Codes:
        match node:
            case Text(value):
                return Codes([value], np.full(self.columns.size, 0 if value.strip() else -1))
            case Name():
                return self.columns.codes(node)
            case Choice(condition, if_true, if_false):
                return _merged(self._choice(condition), self.codes(if_true), self.codes(if_false))
            case Call("fill", (first, default)):
                given = self.codes(first)
                return _merged(given.places >= 0, given, self.codes(default))
        raise AssertionError(f"{node} is not text")

    def verdict(self, node: Node) -> Verdict:
        match node:
            case Compare(left, operator, right):
                first, second = self.numbers(left), self.numbers(right)
                return Verdict(_compared(first, operator, second), np.isnan(first + second))
            case OneOf(subject, codes) if kind_of(subject) == "number":
                equalities = (Compare(subject, "==", Number(float(code))) for code in codes)
                return self.verdict(Logic("or", tuple(equalities)))
            case Logic("not", (operand,)):
                verdict = self.verdict(operand)
                return Verdict(~verdict.holds, verdict.is_undecided)
            case Logic(operator, operands):
                return _combined([self.verdict(each) for each in operands], operator == "and")
            case Choice(condition, if_true, if_false):
                takes_first = self._choice(condition)
                yes, no = self.verdict(if_true), self.verdict(if_false)
                holds = np.where(takes_first, yes.holds, no.holds)
                return Verdict(holds, np.where(takes_first, yes.is_undecided, no.is_undecided))
        return Verdict(self._test_of_codes(node), np.zeros((), bool))

    def _test_of_codes(self, node: Node) -> Mask:
        match node:
            case OneOf(Name() as name, codes):
                return self.columns.one_of(name, codes)
            case OneOf(subject, codes):
                return self.codes(subject).one_of(codes)
            case SameCode(left, right):
                return _are_the_same(self.codes(left), self.codes(right))
            case Call("is_blank", (Name() as name,)):
                return self.columns.is_blank(name)
            case Call("is_blank", (subject,)) if kind_of(subject) == "number":
                return np.asarray(np.isnan(self.numbers(subject)))
            case Call("is_blank", (subject,)):
                return np.asarray(self.codes(subject).places < 0)
            case Call("starts_with", (Name() as name, Text(prefix))):
                return self.columns.starts_with(name, prefix)
            case Call("starts_with", (subject, Text(prefix))):
                return self.codes(subject).starts_with(prefix)
        return self._as_truth(node)

    def _as_truth(self, node: Node) -> Mask:
        """A column may stand for a condition only if it holds one."""
        codes = self.codes(node)
        if codes.test(lambda value: value.lower() not in ("true", "false")).any():
            name = node.text if isinstance(node, Name) else "x"
            raise InputError(
                f"{name} is used as a condition, but does not hold true and false. Compare it with "
                f"something, as in `{name} == 1` or `{name} > 0`."
            )
        return codes.test(lambda value: value.lower() == "true")


def _combined(verdicts: list[Verdict], needs_all: bool) -> Verdict:
    """`and` or `or`. An operand that settles the result makes blanks in the others harmless."""
    holds = reduce(np.logical_and if needs_all else np.logical_or, (v.holds for v in verdicts))
    settling = [~v.is_undecided & (v.holds != needs_all) for v in verdicts]
    is_undecided = reduce(np.logical_or, (verdict.is_undecided for verdict in verdicts))
    return Verdict(holds, is_undecided & ~reduce(np.logical_or, settling))


def _are_the_same(first: Codes, second: Codes) -> Mask:
    numbering: dict[float | str, int] = {}

    def numbered(codes: Codes, blank: int) -> Array:
        numbers = [numbering.setdefault(code_key(value), len(numbering)) for value in codes.values]
        return np.asarray(np.array([*numbers, blank])[codes.places])

    return np.asarray(numbered(first, -1) == numbered(second, -2))


def evaluate_numbers(tree: Node, columns: Columns) -> tuple[Array, Mask]:
    """A formula's number for each row, and the rows in which a blank number decided an `if`."""
    evaluation = _Evaluation(columns)
    with np.errstate(all="ignore"):
        numbers = evaluation.numbers(tree)
    size = columns.size
    return np.broadcast_to(numbers, size), np.broadcast_to(evaluation.chose_on_blank, size)


def evaluate_condition(tree: Node, columns: Columns) -> Verdict:
    evaluation = _Evaluation(columns)
    with np.errstate(all="ignore"):
        verdict = evaluation.verdict(tree)
    is_undecided = verdict.is_undecided | evaluation.chose_on_blank
    size = columns.size
    return Verdict(np.broadcast_to(verdict.holds, size), np.broadcast_to(is_undecided, size))


def evaluate_codes(tree: Node, columns: Columns) -> Codes:
    with np.errstate(all="ignore"):
        return _Evaluation(columns).codes(tree)
