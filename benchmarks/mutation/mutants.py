"""Every small change that can be made to a source file, one at a time."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
_PAIRS = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("any", "all")]
OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}


@dataclass(frozen=True)
class Mutant:
    """One node of a file's syntax tree, and what takes its place."""

    path: Path
    node: ast.expr | ast.stmt
    replacement: ast.expr | ast.stmt
    lines: range | None
    """The lines that a test must run to reach the change, or None if it runs on import."""

    def __str__(self) -> str:
        old, new = (ast.unparse(node)[:120] for node in (self.node, self.replacement))
        return f"{self.path}:{self.node.lineno}: {old}  ->  {new}"

    def applied_to(self, source: str) -> str:
        """The text of the file with this one change."""
        target, replacement = _place(self.node), self.replacement

        class Replace(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> Any:
                return replacement if _place(node) == target else self.generic_visit(node)

        return ast.unparse(Replace().visit(ast.parse(source)))


def _place(node: ast.AST) -> tuple[object, ...]:
    corners = ("lineno", "col_offset", "end_lineno", "end_col_offset")
    return type(node), *(getattr(node, corner, None) for corner in corners)


def _with(node: ast.AST, **fields: object) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _replacements(node: ast.AST) -> Iterator[ast.expr | ast.stmt]:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op):
            yield from (_with(node, op=other()) for other in OPERATORS.get(type(op), []))
        case ast.Compare(ops=ops):
            for at, comparison in enumerate(ops):
                for other in OPERATORS[type(comparison)]:
                    yield _with(node, ops=[*ops[:at], other(), *ops[at + 1 :]])
        case ast.UnaryOp(op=ast.Not() | ast.USub() | ast.Invert(), operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield ast.Constant(2 * value if 0 < value < 1 else value + 1)
        case ast.IfExp(body=body, orelse=orelse):
            yield _with(node, body=orelse, orelse=body)
        case ast.Call(func=ast.Name(id="abs"), args=[argument]):
            yield argument
        case ast.Call(func=ast.Name(id=name) as function) if name in OPPOSITES:
            yield _with(node, func=_with(function, id=OPPOSITES[name]))
        case ast.Call(func=ast.Attribute(attr=name) as function) if name in OPPOSITES:
            yield _with(node, func=_with(function, attr=OPPOSITES[name]))
    match node:
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()):
            yield ast.Pass()
        case ast.AugAssign() | ast.Raise() | ast.Break() | ast.Continue():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute()]):
            yield ast.Pass()


def _mutants_under(path: Path, node: Any, first_line: int, in_function: bool) -> Iterator[Mutant]:
    if isinstance(node, ast.stmt):
        first_line = node.lineno
    for replacement in _replacements(node):
        lines = range(first_line, node.end_lineno + 1) if in_function else None
        yield Mutant(path, node, replacement, lines)
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns"):
            continue
        is_body = isinstance(node, ast.FunctionDef) and field == "body"
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from _mutants_under(path, child, first_line, in_function or is_body)


def mutants_of(path: Path) -> Iterator[Mutant]:
    """Every mutant of a file, in a fixed order. Text and type annotations are left alone."""
    return _mutants_under(path, ast.parse(path.read_text(encoding="utf-8")), 1, False)
