"""Reads a formula's text into a tree, and refuses all that the language does not have."""

import ast
import re
import warnings
from bisect import bisect_right
from functools import lru_cache
from itertools import pairwise
from typing import Annotated

from pydantic import BeforeValidator

from housingcli.errors import InputError, suggest
from housingcli.formulas.tokens import Token, refusal, tokens_of
from housingcli.formulas.tree import (
    Arithmetic,
    Call,
    Choice,
    Compare,
    Formula,
    Kind,
    Logic,
    Name,
    Node,
    Number,
    OneOf,
    SameCode,
    Text,
    kind_of,
)
from housingcli.parsing.fields import as_text
from housingcli.parsing.yaml_text import QUOTING_ADVICE

_MAX_DEPTH = 60
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_ORDERINGS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_ARGUMENTS = {
    "min": (2, 1000, "min(a, b)"),
    "max": (2, 1000, "max(a, b)"),
    "abs": (1, 1, "abs(x)"),
    "floor": (1, 1, "floor(x)"),
    "round": (1, 1, "round(x)"),
    "fill": (2, 2, "fill(x, default)"),
    "is_blank": (1, 1, "is_blank(x)"),
    "starts_with": (2, 2, "starts_with(x, 'text')"),
}
"""For each function: the fewest and the most arguments that it takes, and how it is written."""
_NOUNS = {"number": "a number", "condition": "a condition", "text": "text"}
_REMEDIES = {
    ("condition", "number"): ". To count it, write `1 if CONDITION else 0`",
    ("number", "condition"): ". Compare it with something, as in `x > 0`",
    ("text", "number"): ". The name of a column goes in backticks, or in no quotes",
}


class _Reader:
    """Turns Python's tree of the placeholders into ours, checking the kind of each part."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokens_of(text)
        words = [
            token.written if token.operand is None else f"t{place}"
            for place, token in enumerate(self.tokens)
        ]
        self.source = " ".join(words)
        self.offsets = [0]
        for word in words:
            self.offsets.append(self.offsets[-1] + len(word) + 1)

    def refusal_at(self, offset: int, reason: str) -> InputError:
        """An error about the token at this offset in the text that Python parsed."""
        if not 0 <= offset < len(self.source):
            return refusal(self.text, len(self.text), reason)
        return refusal(self.text, self.tokens[bisect_right(self.offsets, offset) - 1].start, reason)

    def _check_neighbours(self) -> None:
        for first, second in pairwise(self.tokens):
            if first.operand is not None and second.operand is not None:
                reason = "an operator is missing before this. A name with spaces goes in backticks"
                raise refusal(self.text, second.start, reason)

    def _check_thousands(self) -> None:
        """Python would read min(1,200, bill) as three numbers. In a list, such commas are usual."""
        in_list = False
        for place, token in enumerate(self.tokens):
            if token.written in ("[", "]"):
                in_list = token.written == "["
            is_grouped = re.match(r"[1-9]\d{0,2},\d{3}(?!\d)", self.text[token.start :])
            after_in = any(earlier.written == "in" for earlier in self.tokens[place - 2 : place])
            if is_grouped and isinstance(token.operand, Number) and not (in_list or after_in):
                raise refusal(
                    self.text,
                    token.start,
                    "write a number with no thousands separator; or, if these are two numbers, put "
                    "a space after the comma",
                )

    def parsed(self) -> ast.expr:
        if not self.tokens:
            raise InputError("the formula is empty")
        self._check_neighbours()
        self._check_thousands()
        written = [token.written for token in self.tokens]
        for opening, closing in ("()", "[]"):
            if written.count(opening) > written.count(closing):
                reason = f"a {closing} is missing. {QUOTING_ADVICE}"
                raise refusal(self.text, len(self.text), reason)
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self.source, mode="eval").body
        except SyntaxError as error:
            reason = "the formula cannot be read here"
            if "if" in written:
                reason += ". A choice is written `A if CONDITION else B`"
            raise self.refusal_at((error.offset or 0) - 1, reason) from None
        except (RecursionError, MemoryError):
            raise self.refusal_at(0, "the formula is nested too deeply") from None

    def token_of(self, node: ast.Name) -> Token:
        return self.tokens[int(node.id[1:])]

    def of_kind(self, node: ast.expr, wanted: Kind, depth: int) -> Node:
        tree = self.read(node, depth)
        self.require(tree, wanted, node)
        return tree

    def require(self, tree: Node, wanted: Kind, place: ast.expr) -> None:
        kind = kind_of(tree)
        if "any" not in (kind, wanted) and kind != wanted:
            remedy = _REMEDIES.get((kind, wanted), "")
            reason = f"this is {_NOUNS[kind]}, where {_NOUNS[wanted]} is needed{remedy}"
            raise self.refusal_at(place.col_offset, reason)

    def read(self, node: ast.expr, depth: int) -> Node:
        if depth > _MAX_DEPTH:
            raise self.refusal_at(node.col_offset, "the formula is nested too deeply")
        depth += 1
        match node:
            case ast.Name():
                operand = self.token_of(node).operand
                assert operand is not None
                return operand
            case ast.BinOp():
                return self._arithmetic(node, depth)
            case ast.UnaryOp(ast.Not(), operand):
                return Logic("not", (self.of_kind(operand, "condition", depth),))
            case ast.UnaryOp(sign, operand):
                return _signed(self.of_kind(operand, "number", depth), isinstance(sign, ast.USub))
            case ast.BoolOp(operator, values):
                operands = tuple(self.of_kind(value, "condition", depth) for value in values)
                return Logic("and" if isinstance(operator, ast.And) else "or", operands)
            case ast.Compare():
                return self._comparisons(node, depth)
            case ast.IfExp(test, body, otherwise):
                if_true = self.read(body, depth)
                if_false = self.of_kind(otherwise, kind_of(if_true), depth)
                return Choice(self.of_kind(test, "condition", depth), if_true, if_false)
            case ast.Call(ast.Name() as function, arguments, []):
                return self._call(function, arguments, depth)
            case ast.Tuple() | ast.List():
                reason = "a list belongs only after `in`, and decimals are written with a point"
                raise self.refusal_at(node.col_offset, reason)
        raise self.refusal_at(node.col_offset, "a formula cannot have this")

    def _arithmetic(self, node: ast.expr, depth: int) -> Arithmetic:
        """A long sum is a deep tree to Python, so its left side is followed in a loop."""
        steps = []
        while isinstance(node, ast.BinOp):
            steps.append((_ARITHMETIC[type(node.op)], node.right))
            node = node.left
        first = self.of_kind(node, "number", depth)
        rest = [(sign, self.of_kind(operand, "number", depth)) for sign, operand in steps[::-1]]
        return Arithmetic(first, tuple(rest))

    def _comparisons(self, node: ast.Compare, depth: int) -> Node:
        sides = pairwise([node.left, *node.comparators])
        links = [
            self._comparison(left, operator, right, depth)
            for (left, right), operator in zip(sides, node.ops, strict=True)
        ]
        return links[0] if len(links) == 1 else Logic("and", tuple(links))

    def _comparison(self, left: ast.expr, operator: ast.cmpop, right: ast.expr, depth: int) -> Node:
        if type(operator) in _ORDERINGS:
            first, second = (self.of_kind(side, "number", depth) for side in (left, right))
            return Compare(first, _ORDERINGS[type(operator)], second)
        if isinstance(operator, ast.In | ast.NotIn):
            test = self._membership(left, right, depth)
        else:
            test = self._equality(left, right, depth)
        return Logic("not", (test,)) if isinstance(operator, ast.NotEq | ast.NotIn) else test

    def _value(self, node: ast.expr, depth: int) -> Node:
        """A number, a text or a column, but not a condition."""
        tree = self.read(node, depth)
        if kind_of(tree) == "condition":
            self.require(tree, "number", node)
        return tree

    def _equality(self, left: ast.expr, right: ast.expr, depth: int) -> Node:
        first, second = (self._value(side, depth) for side in (left, right))
        for subject, other in ((first, second), (second, first)):
            if isinstance(other, Number | Text) and kind_of(subject) != "number":
                return OneOf(subject, (other.value,))
        if "number" not in (kind_of(first), kind_of(second)):
            return SameCode(first, second)
        self.require(first, "number", left)
        self.require(second, "number", right)
        return Compare(first, "==", second)

    def _membership(self, left: ast.expr, right: ast.expr, depth: int) -> Node:
        if not isinstance(right, ast.List | ast.Tuple) or not right.elts:
            raise self.refusal_at(right.col_offset, "`in` needs a list, such as [1, 2] or ['a']")
        subject = self._value(left, depth)
        codes = []
        for element in right.elts:
            code = self.read(element, depth)
            if not isinstance(code, Number | Text):
                reason = "a list holds only numbers, and text in quotes"
                raise self.refusal_at(element.col_offset, reason)
            if kind_of(subject) == "number":
                self.require(code, "number", element)
            codes.append(code.value)
        return OneOf(subject, tuple(codes))

    def _call(self, function: ast.Name, arguments: list[ast.expr], depth: int) -> Call:
        token = self.token_of(function)
        name = token.written.lower()
        if not isinstance(token.operand, Name):
            raise self.refusal_at(function.col_offset, "an operator is missing after this")
        if name not in _ARGUMENTS:
            reason = f"there is no such function. {suggest(name, _ARGUMENTS, 'functions')}"
            raise self.refusal_at(function.col_offset, reason)
        fewest, most, pattern = _ARGUMENTS[name]
        if not fewest <= len(arguments) <= most:
            raise self.refusal_at(function.col_offset, f"this function is written {pattern}")
        if name not in ("fill", "is_blank", "starts_with"):
            return Call(name, tuple(self.of_kind(each, "number", depth) for each in arguments))
        trees = tuple(self._value(argument, depth) for argument in arguments)
        if name == "fill":
            self.require(trees[1], kind_of(trees[0]), arguments[1])
        if name == "starts_with" and (kind_of(trees[0]) == "number" or type(trees[1]) is not Text):
            raise self.refusal_at(function.col_offset, f"this function is written {pattern}")
        return Call(name, trees)


def _signed(operand: Node, is_negative: bool) -> Node:
    factor = -1.0 if is_negative else 1.0
    if isinstance(operand, Number):
        return Number(factor * operand.value)
    return Arithmetic(Number(factor), (("*", operand),))


@lru_cache(maxsize=512)
def parse_formula(text: str, wanted: Kind = "any") -> Formula:
    """Read a formula, which must give a number or be a condition if `wanted` says so."""
    reader = _Reader(text)
    tree = reader.of_kind(reader.parsed(), wanted, 0)
    kind = kind_of(tree)
    if kind == "any":
        is_copy = wanted == "any" and isinstance(tree, Name)
        kind = "number" if wanted == "any" and not is_copy else wanted
    return Formula(text, tree, kind)


def _checked(kind: Kind) -> BeforeValidator:
    def check(given: object) -> str:
        if isinstance(given, dict | list | bool) or given is None:
            example = "age >= 65" if kind == "condition" else "land + buildings"
            raise InputError(f'must be a formula in double quotes, such as "{example}"')
        return parse_formula(as_text(given), kind).text

    return BeforeValidator(check, json_schema_input_type=str | float)


# A spec keeps a formula as its text, which `parse_formula` reads again from its cache.
AnyFormula = Annotated[str, _checked("any")]
NumberFormula = Annotated[str, _checked("number")]
Condition = Annotated[str, _checked("condition")]
