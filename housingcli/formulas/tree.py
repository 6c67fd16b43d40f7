"""A formula once it has been read: a tree of nodes, and what it needs of each column."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Literal

Kind = Literal["number", "condition", "text", "any"]
"""What a node gives. A bare column is of any kind until its place in the formula decides."""


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Name:
    text: str
    is_quoted: bool = False
    """Whether it was written in backticks, which always name a column of the data."""


@dataclass(frozen=True)
class Arithmetic:
    """A run of operations that is worked out from the left, such as `a - b + c`."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Compare:
    """One comparison of two numbers. A chain such as `1 < x <= 5` is a `Logic` of several."""

    left: "Node"
    operator: str
    right: "Node"


@dataclass(frozen=True)
class OneOf:
    """Whether a column or a text has one of some codes, as in `use == 'R'` or `use in [1, 2]`."""

    subject: "Node"
    codes: tuple[float | str, ...]


@dataclass(frozen=True)
class SameCode:
    """Whether two columns, or texts, hold the same code."""

    left: "Node"
    right: "Node"


@dataclass(frozen=True)
class Logic:
    operator: Literal["and", "or", "not"]
    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Choice:
    """`if_true if condition else if_false`."""

    condition: "Node"
    if_true: "Node"
    if_false: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Text | Name | Arithmetic | Compare | OneOf | SameCode | Logic | Choice | Call


def kind_of(node: Node) -> Kind:
    match node:
        case Name():
            return "any"
        case Text():
            return "text"
        case Compare() | OneOf() | SameCode() | Logic() | Call("is_blank" | "starts_with", _):
            return "condition"
        case Choice(_, first, second) | Call("fill", (first, second)):
            kind = kind_of(first)
            return kind_of(second) if kind == "any" else kind
    return "number"


class Role(Enum):
    """How a formula uses a column."""

    AMOUNT = "amount"
    """Its figures go into the result."""
    COMPARED = "compared"
    """Its figures are only compared with other numbers, as in `age >= 65`."""
    CODE = "code"
    """It is matched, or tested for blanks, so it may hold text."""


@dataclass(frozen=True)
class Use:
    name: Name
    role: Role
    codes: tuple[float | str, ...] = ()
    """The codes that the column is matched against."""


def _role_for(kind: Kind, as_number: Role) -> Role:
    return as_number if kind == "number" else Role.CODE


def uses_in(node: Node, role: Role) -> Iterator[Use]:
    """Each mention of a column under a node. `role` is the use that is made of the node itself."""
    match node:
        case Name():
            yield Use(node, role)
        case Arithmetic(first, rest):
            for operand in (first, *(operand for _, operand in rest)):
                yield from uses_in(operand, Role.AMOUNT)
        case Compare(left, _, right):
            yield from uses_in(left, Role.COMPARED)
            yield from uses_in(right, Role.COMPARED)
        case OneOf(Name() as name, codes):
            yield Use(name, Role.CODE, codes)
        case OneOf(subject, _) | Call("is_blank" | "starts_with", (subject, *_)):
            yield from uses_in(subject, _role_for(kind_of(subject), Role.COMPARED))
        case SameCode(left, right):
            yield from uses_in(left, Role.CODE)
            yield from uses_in(right, Role.CODE)
        case Logic(_, operands):
            for operand in operands:
                yield from uses_in(operand, Role.CODE)
        case Choice(condition, if_true, if_false):
            yield from uses_in(condition, Role.CODE)
            yield from uses_in(if_true, role)
            yield from uses_in(if_false, role)
        case Call(function, arguments):
            for argument in arguments:
                yield from uses_in(argument, role if function == "fill" else Role.AMOUNT)


@dataclass(frozen=True)
class Formula:
    text: str
    tree: Node
    kind: Kind
    """It is "any" only for a formula that is just the name of a column."""

    @property
    def uses(self) -> list[Use]:
        return list(uses_in(self.tree, _role_for(self.kind, Role.AMOUNT)))

    @property
    def names(self) -> list[Name]:
        """The names that the formula mentions, each once."""
        return list(dict.fromkeys(use.name for use in self.uses))
