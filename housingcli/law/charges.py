"""The parts of a yearly tax, worked out for each home.

A part is a schedule on a base, or an amount, times a scale, and is zero for homes that do not meet
its condition. All four may be formulas on the homes' columns and on five reserved names.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from housingcli.errors import InputError
from housingcli.formulas.columns import Codes, Columns, Mask
from housingcli.formulas.evaluation import evaluate_condition, evaluate_numbers
from housingcli.formulas.tokens import tokens_of
from housingcli.formulas.tree import Arithmetic, Formula, Name, Node, Number, Use
from housingcli.law.yearly import YearlyLaw, YearlyPart, YearlySchedule, yearly_parts
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction
from housingcli.parsing.names import name_key

VALUE, INCOME, PRESENT_TAX, BILL, INDEX = "value", "income", "present_tax", "bill", "index"
RESERVED = (VALUE, INCOME, PRESENT_TAX, BILL, INDEX)
UNNAMED = "new yearly tax"
"""The levy to which a part with no name belongs."""
_DECIMALS = 6
"""A base is rounded to this many, so that 10% of 1,000,000 does not lie just above 100,000."""


def reserved_as(name: Name) -> str | None:
    """The reserved name that this is, or None for a column of the data."""
    key = name_key(name.text)
    return key if key in RESERVED and not name.is_quoted else None


@dataclass(frozen=True)
class HomeColumns(Columns):
    """What the formulas of a levy see. The mappings have their keys in the form of `name_key`."""

    by_role: Mapping[str, Array]
    """Under `value`, `income` and `present_tax`."""
    amounts: Mapping[str, Array]
    coded: Mapping[str, Codes]
    roles: Mapping[str, str] = field(default_factory=dict)
    """The role of each column of `amounts` that is the file's own name for one of `by_role`."""
    bill: Array | float = 0.0
    index: float = 1.0

    @property
    def size(self) -> int:
        return self.by_role[VALUE].size

    def role_of(self, name: Name) -> str | None:
        return reserved_as(name) or self.roles.get(name_key(name.text))

    def numbers(self, name: Name) -> Array:
        if (role := reserved_as(name)) is not None:
            return np.asarray({**self.by_role, BILL: self.bill, INDEX: self.index}[role])
        if (key := name_key(name.text)) in self.amounts:
            return self.amounts[key]
        try:
            return self.coded[key].as_numbers()
        except ValueError as error:
            raise InputError(f"{name.text} is used as a number, but holds {error}.") from None

    def codes(self, name: Name) -> Codes:
        if reserved_as(name) is None and (key := name_key(name.text)) in self.coded:
            return self.coded[key]
        return Codes.of_numbers(np.broadcast_to(self.numbers(name), self.size))

    def at_price(self, price: Array) -> Self:
        """The same homes, with this price as their value under any of its names."""
        value = self.by_role[VALUE]
        if price is value:
            return self
        names = [name for name, role in self.roles.items() if role == VALUE]
        repriced = {name: self.amounts[name] * (price / value) for name in names}
        by_role = {**self.by_role, VALUE: price}
        return replace(self, by_role=by_role, amounts={**self.amounts, **repriced})


@dataclass(frozen=True)
class Due:
    """One part of a yearly tax on each home: `factor`, times `schedule` at the home's price."""

    factor: Array | float
    schedule: TaxFunction | None = None
    """None if the amount does not follow the price."""
    met_blank: Mask | bool = False
    """The homes for which a blank counted as zero, or decided a condition."""

    def at(self, price: Array) -> Array:
        if self.schedule is None:
            return np.broadcast_to(self.factor, price.size)
        return self.factor * self.schedule(price)


def _or_zero(formula: Node, homes: HomeColumns) -> tuple[Array, Mask]:
    """A formula's numbers with zero for a blank, and the homes for which it met one."""
    numbers, chose_on_blank = evaluate_numbers(formula, homes)
    is_blank = np.isnan(numbers)
    return np.where(is_blank, 0.0, numbers), is_blank | chose_on_blank


def _multiple_of_value(base: Node, homes: HomeColumns) -> float | None:
    """The number k if the base is k times the value, and otherwise None."""
    match base:
        case Name() if reserved_as(base) == VALUE:
            return 1.0
        case Name() if homes.role_of(base) == VALUE:
            # The file's own column differs from the value by `stock.scale`.
            return float(f"{homes.numbers(base).max() / homes.by_role[VALUE].max():.10g}")
        case Arithmetic(first, rest) if all(operator in "*/" for operator, _ in rest):
            constant, multiples = 1.0, []
            for operator, operand in (("*", first), *rest):
                if isinstance(operand, Number) and operand.value > 0:
                    constant *= operand.value if operator == "*" else 1 / operand.value
                else:
                    multiple = _multiple_of_value(operand, homes) if operator == "*" else None
                    multiples.append(multiple)
            if len(multiples) == 1 and multiples[0] is not None:
                return constant * multiples[0]
    return None


@dataclass(frozen=True)
class YearlyCharge:
    """One part of a yearly tax, with its formulas read."""

    levy: str
    schedule: TaxFunction | None
    """With any scale that is a number. None if the part is an `amount`."""
    base: Node
    """The amount itself, if there is no schedule."""
    where: Node | None = None
    scale: Node | None = None
    formulas: Sequence[Formula] = ()
    is_marked_personal: bool = False
    indexed: float = 0.0

    @staticmethod
    def of(part: YearlyPart, default_base: str | None) -> "YearlyCharge":
        """`default_base` is the column on which a part with no `base` falls, if not on value."""
        base: Node = Name(VALUE) if default_base is None else Name(default_base, is_quoted=True)
        if not isinstance(part, YearlySchedule):
            return YearlyCharge(UNNAMED, TaxFunction.flat(part), base)
        trees = {key: formula.tree for key, formula in part.formulas.items()}
        is_amount = "amount" in trees
        scale = trees.get("scale")
        if is_amount and not isinstance(part.scale, str):
            scale = Number(part.scale)
        return YearlyCharge(
            part.name or UNNAMED,
            None if is_amount else part.function(),
            trees.get("amount") or trees.get("base") or base,
            trees.get("where"),
            scale,
            list(part.formulas.values()),
            part.personal,
            part.indexed or 0.0,
        )

    @property
    def names(self) -> list[Name]:
        return [name for formula in self.formulas for name in formula.names]

    @property
    def uses_bill(self) -> bool:
        return BILL in map(reserved_as, self.names)

    @property
    def condition_uses_bill(self) -> bool:
        conditions = (formula for formula in self.formulas if formula.kind == "condition")
        return any(reserved_as(name) == BILL for formula in conditions for name in formula.names)

    @property
    def is_zero(self) -> bool:
        return self.schedule is not None and self.schedule.is_zero

    def is_personal(self, homes: HomeColumns) -> bool:
        """Whether the part depends on who owns the home, so that a buyer does not inherit it."""
        roles = set(map(homes.role_of, self.names))
        return self.is_marked_personal or not roles.isdisjoint((INCOME, BILL))

    def schedule_on_value(self, homes: HomeColumns) -> TaxFunction | None:
        """The schedule as a function of a home's value, if its base is a multiple of that."""
        multiple = _multiple_of_value(self.base, homes)
        if self.schedule is None or multiple is None:
            return None
        return self.schedule.of_multiple(multiple)

    @property
    def values_of_note(self) -> Array:
        """The values at which the part may bend or jump: its thresholds if it falls on value, and
        the numbers in any formula that names `value`."""
        one_home = HomeColumns({VALUE: np.ones(1)}, {}, {})
        schedule = self.schedule_on_value(one_home)
        values = [] if schedule is None else schedule.thresholds.tolist()
        for formula in self.formulas:
            if VALUE in map(reserved_as, formula.names):
                operands = (token.operand for token in tokens_of(formula.text))
                values += [each.value for each in operands if isinstance(each, Number)]
        return np.array(values)

    def due(self, homes: HomeColumns, years: float = 0.0) -> Due:
        """What each home owes under this part, so many years after the announcement."""
        index = (1 + self.indexed) ** years
        homes = replace(homes, index=index)
        factor: Array | float = 1.0
        met_blank: Mask | bool = False
        if self.scale is not None:
            factor, met_blank = _or_zero(self.scale, homes)
        schedule = self.schedule_on_value(homes)
        if schedule is None:
            amount, has_no_base = _or_zero(self.base, homes)
            met_blank = met_blank | has_no_base
            if self.schedule is not None:
                amount = index * self.schedule((np.maximum(amount, 0) / index).round(_DECIMALS))
            factor = factor * amount
        if self.where is not None:
            verdict = evaluate_condition(self.where, homes)
            factor = np.where(verdict.holds, factor, 0.0)
            met_blank = (met_blank & verdict.holds) | verdict.is_undecided
        if schedule is not None and index != 1:
            schedule = schedule.indexed(index)
        return Due(factor, schedule, met_blank)


@dataclass(frozen=True)
class YearlyStatute:
    """A yearly tax, with all that decides the bills at the data's values."""

    law: YearlyLaw
    default_base: str | None
    keeps_present_tax: bool

    @cached_property
    def charges(self) -> tuple[YearlyCharge, ...]:
        return tuple(YearlyCharge.of(part, self.default_base) for part in yearly_parts(self.law))

    @property
    def is_zero(self) -> bool:
        return all(charge.is_zero for charge in self.charges)

    @property
    def column_uses(self) -> list[Use]:
        """Each mention of one of the data's columns in the formulas."""
        uses = (use for charge in self.charges for each in charge.formulas for use in each.uses)
        return [use for use in uses if reserved_as(use.name) is None]

    def static_amounts(self, homes: HomeColumns) -> Iterator[tuple[str, Array]]:
        """Each part's levy, and what each home owes under it."""
        value = homes.by_role[VALUE]
        bill = homes.by_role[PRESENT_TAX] if self.keeps_present_tax else np.zeros(value.size)
        for charge in self.charges:
            amount = charge.due(replace(homes, bill=bill)).at(value)
            bill = bill + amount
            yield charge.levy, amount
