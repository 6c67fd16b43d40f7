"""The homes of a complete spec as arrays, and their turnover as the spec or a survey gives it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Groups
from housingcli.errors import InputError
from housingcli.law.charges import INCOME, PRESENT_TAX, VALUE, HomeColumns
from housingcli.models.costing.spec.homes import Homes, TurnoverByGroup, numbers_in
from housingcli.models.costing.spec.stock_checks import turnover_column
from housingcli.numerics import Array
from housingcli.parsing.names import name_key

_RECENT_YEARS = 2.0


@dataclass(frozen=True)
class Stock:
    """Each array has an entry for each row. Unknown incomes and years are NaN."""

    columns: HomeColumns
    """The values, incomes and present bills, and all else that formulas can use."""
    weight: Array
    years_at_address: Array
    tenure_from: Array
    groups: Mapping[str, Groups]

    @staticmethod
    def of(homes: Homes) -> "Stock":
        value = numbers_in(homes.value)

        def column(text: str | None, default: float) -> Array:
            return np.full(value.size, default) if text is None else numbers_in(text)

        groups = {
            name: Groups(
                tuple(own.names), numbers_in(own.codes).astype(np.int32), tuple(own.values)
            )
            for name, own in homes.groups.items()
        }
        columns = HomeColumns(
            {VALUE: value, INCOME: column(homes.income, np.nan), PRESENT_TAX: column(homes.tax, 0)},
            {name_key(name): numbers_in(text) for name, text in homes.bases.items()},
            {name_key(name): own.as_codes for name, own in groups.items()},
            {name_key(name): role for name, role in homes.roles.items()},
        )
        years = column(homes.years_at_address, np.nan)
        return Stock(columns, column(homes.weight, 1.0), years, np.array(homes.tenure_from), groups)

    @property
    def value(self) -> Array:
        return self.columns.by_role[VALUE]

    @property
    def income(self) -> Array:
        return self.columns.by_role[INCOME]

    @property
    def present_bill(self) -> Array:
        return self.columns.by_role[PRESENT_TAX]

    @property
    def everyone(self) -> Groups:
        return Groups(("all",), np.zeros(self.value.size, np.int32))

    @property
    def has_incomes(self) -> bool:
        return not np.isnan(self.income).all()

    def total(self, per_home: Array | float = 1.0) -> float:
        return float(np.sum(self.weight * per_home))

    def mean(self, per_home: Array) -> float:
        return self.total(per_home) / self.total()

    def totals(self, groups: Groups, per_home: Array | float = 1.0) -> Array:
        return np.bincount(groups.codes, self.weight * per_home, len(groups.names)).astype(float)

    def column_of(self, turnover: TurnoverByGroup) -> str:
        return turnover_column(turnover, {name: own.names for name, own in self.groups.items()})


def measured_turnover(stock: Stock, groups: Groups) -> Array:
    """For each group, the share of owners who moved in within about two years, over those years.
    A group in which nobody gave an answer has everyone's."""
    years, starts = stock.years_at_address, stock.tenure_from[1:]
    span = starts[np.abs(np.log(starts / _RECENT_YEARS)).argmin()] if starts.size else _RECENT_YEARS
    recent, known = (stock.totals(groups, x.astype(float)) for x in (years < span, years >= 0))
    if not recent.sum():
        raise InputError(
            f"shows nobody who moved in within {span:g} years, so it gives no turnover. If it "
            "holds codes, add stock.tenure_codes and stock.tenure_from; or state "
            "parameters.turnover.",
            "stock.years_at_address",
        )
    everyone = np.full(known.size, recent.sum() / known.sum())
    return np.asarray(np.divide(recent, known, out=everyone, where=known > 0) / span)


def turnover_by_home(stock: Stock, stated: float | TurnoverByGroup | None) -> Array | None:
    """Sales per home and year, or None if the spec leaves them to the sales or has none."""
    if not isinstance(stated, TurnoverByGroup):
        return None if stated is None else np.full(stock.value.size, stated)
    groups = stock.groups[stock.column_of(stated)]
    if not stated.rates:
        return measured_turnover(stock, groups)[groups.codes]
    return np.array([stated.rates[name] for name in groups.names])[groups.codes]
