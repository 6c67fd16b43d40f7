"""The growth of values, bills, incomes and the number of homes along a path."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from housingcli.errors import InputError
from housingcli.formulas.tree import Role, uses_in
from housingcli.law.charges import INCOME, PRESENT_TAX, VALUE, YearlyCharge
from housingcli.models.costing.solver.stock.homes import Stock
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.calendar import Calendar
from housingcli.numerics import Array
from housingcli.parsing.names import name_key


@dataclass(frozen=True)
class Growth:
    calendar: Calendar
    rates: Mapping[str, float]
    """The yearly growth of each role, and of each other column that grows, by its `name_key`."""

    @staticmethod
    def of(spec: CostingSpec, stock: Stock) -> "Growth":
        calendar = spec.calendar
        of_valuations = 0.0 if spec.stated_homes.frozen else calendar.price_growth
        rates = {VALUE: of_valuations, PRESENT_TAX: of_valuations, INCOME: calendar.price_growth}
        for name, rate in calendar.growth.items():
            rates[stock.columns.roles.get(name_key(name), name_key(name))] = rate
        return Growth(calendar, rates)

    def require_rates_for(self, charges: Iterable[YearlyCharge], stock: Stock) -> None:
        """Refuse a path on which prices grow while nothing is said of a column that is taxed."""
        if not self.calendar.price_growth:
            return
        for charge in charges:
            for use in uses_in(charge.base, Role.AMOUNT):
                is_known = stock.columns.role_of(use.name) or name_key(use.name.text) in self.rates
                if use.role is not Role.CODE and not (is_known or charge.is_zero):
                    raise InputError(
                        f"needs a rate for {use.name.text}, since prices grow and the levy "
                        f"'{charge.levy}' depends on it. Write {{{use.name.text}: "
                        f"{100 * self.calendar.price_growth:g}%}} if it grows with prices, or "
                        f"{{{use.name.text}: 0}} if it stays as it is.",
                        "calendar.growth",
                    )

    def _factor(self, rate: float, years: float) -> float:
        return float((1 + rate) ** (self.calendar.since_data + years))

    def of_values(self, years: float) -> float:
        """Values so many years after the announcement, over those in the data."""
        return self._factor(self.rates[VALUE], years)

    def of_homes(self, years: float) -> float:
        """The number of homes, and of sales, over that in the data."""
        return self._factor(self.calendar.sales_growth, years)

    def grown(self, stock: Stock, years: float) -> Stock:
        """The homes of the data so many years after the announcement. Their number is unchanged."""
        if not any(self.rates.values()):
            return stock
        columns = stock.columns

        def grow(amounts: Array, name: str) -> Array:
            rate = self.rates.get(name, 0.0)
            return amounts * self._factor(rate, years) if rate else amounts

        amounts = dict(columns.amounts)
        # A column of groups may hold numbers too, such as a count of people.
        for name in columns.coded.keys() & self.rates.keys() - columns.by_role.keys():
            amounts.setdefault(name, columns.coded[name].as_numbers())
        grown = replace(
            columns,
            by_role={role: grow(column, role) for role, column in columns.by_role.items()},
            amounts={
                name: grow(column, columns.roles.get(name, "" if name in columns.by_role else name))
                for name, column in amounts.items()
            },
        )
        return replace(stock, columns=grown)
