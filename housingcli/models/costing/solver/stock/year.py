"""A full year under a yearly tax and a duty: each home's price and bills, and the revenue."""

from dataclasses import dataclass
from functools import cached_property

from housingcli.models.costing.solver.stock.homes import Stock
from housingcli.models.costing.solver.stock.moves import Moves
from housingcli.models.costing.solver.stock.yearly_tax import YearlyTax
from housingcli.numerics import Array


@dataclass(frozen=True)
class Year:
    """Arrays are amounts for one home of each row."""

    moves: Moves
    tax: YearlyTax
    price: Array
    """The price at which taxes fall due. It is the value, unless they are capitalised."""
    held_down: Array | float = 0.0
    """The extra fall in price of a home pushed down to a notch, as an equivalent yearly tax."""

    @property
    def stock(self) -> Stock:
        return self.tax.stock

    @cached_property
    def new_tax(self) -> Array:
        return self.tax(self.price)

    @cached_property
    def bill(self) -> Array:
        return self.tax.kept_bill + self.new_tax

    @cached_property
    def duty_on_sale(self) -> Array:
        return self.moves.duty.paid(self.price)

    @property
    def market_price(self) -> Array:
        return self.price * self.moves.price_ratio

    @property
    def yearly_receipts(self) -> Array:
        return self.tax.kept_bill + self.tax.collected * self.new_tax

    @property
    def duty_receipts(self) -> Array:
        return self.moves.taxed_turnover * self.duty_on_sale

    @property
    def receipts(self) -> Array:
        return self.yearly_receipts + self.duty_receipts

    @cached_property
    def unmatched_duty(self) -> float:
        """The duty on sales that match no home of the stock, or none that the law taxes."""
        moves, stock = self.moves, self.stock
        return moves.revenue - stock.total(moves.taxed_turnover * moves.duty.paid(stock.value))

    @property
    def duty_revenue(self) -> float:
        return self.stock.total(self.duty_receipts) + self.unmatched_duty

    @property
    def revenue(self) -> float:
        return self.stock.total(self.yearly_receipts) + self.duty_revenue
