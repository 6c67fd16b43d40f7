"""The one function that gives prices, bills and sales under any law, always from the origin.

The origin is the spec's own `policy`: the homes have their values, present bills and turnover
under it. Both sides of a reform, each row of a Laffer curve and each spell of a path are reached
from it in the same way. So undoing a reform reverses it, and two steps add up to one.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.responses import Responses
from housingcli.models.costing.solver.stock.growth import Growth
from housingcli.models.costing.solver.stock.homes import Stock
from housingcli.models.costing.solver.stock.moves import HomeSales, Moves, sales_at_origin
from housingcli.models.costing.solver.stock.prices import Capitalisation, capitalised_prices
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.solver.stock.yearly_tax import InheritedTax, YearlyTax
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import Parameters
from housingcli.numerics import Array


@dataclass(frozen=True)
class Temporary:
    """A law that ends. Its prices are reached from those of the baseline, which then returns."""

    baseline: Year
    years_left: float
    future_weight: float
    """The share of the duty on future sales that the law changes: equation (8)."""


@dataclass(frozen=True)
class Behaviour:
    """How sales and prices respond on one side of a reform."""

    parameters: Parameters
    has_price_response: bool = False
    """Whether the sales' price response applies. If not, only capitalisation moves prices."""
    temporary: Temporary | None = None


@dataclass(frozen=True)
class StockOrigin:
    """The homes, their sales and their yearly tax under the spec's own policy, at one date."""

    sales: HomeSales
    tax: YearlyTax

    @staticmethod
    def of(spec: CostingSpec) -> "StockOrigin":
        stock = Stock.of(spec.stated_homes)
        tax = YearlyTax.of(spec.yearly_statute(spec.origin), stock, spec.parameters.collected)
        return StockOrigin(sales_at_origin(spec, stock), tax)

    @property
    def stock(self) -> Stock:
        return self.sales.stock

    @cached_property
    def year(self) -> Year:
        return Year(self.sales.moves, self.tax, self.stock.value)

    def later(self, growth: Growth, years: float) -> "StockOrigin":
        """The origin so many years after the announcement, with its values grown and its law
        indexed."""
        stock = growth.grown(self.stock, years)
        indexed_for = max(years, 0.0)
        sales = self.sales.later(stock, growth.of_values(years), indexed_for)
        tax = self.tax.on(stock, indexed_for)
        return self if sales is self.sales and tax is self.tax else StockOrigin(sales, tax)

    def moves_under(self, statute: Statute, behaviour: Behaviour) -> Moves:
        """The sales under a law of duty. They do not depend on the yearly tax."""
        responses = Responses.of(behaviour.parameters, self.sales.buyers.kinds)
        temporary = behaviour.temporary
        if not behaviour.has_price_response:
            return self.sales.under(Side(statute, responses.without_price_response()))
        if temporary is None:
            return self.sales.under(Side(statute, responses))
        side = Side(statute, responses.for_temporary_law(temporary.future_weight))
        return self.sales.under(side, temporary.baseline.moves)

    def prices_under(
        self, moves: Moves, tax: InheritedTax, behaviour: Behaviour
    ) -> tuple[Array, Array | float]:
        """Each home's price, and the field `held_down` of its `Year`."""
        parameters, temporary = behaviour.parameters, behaviour.temporary
        capitalisation = Capitalisation(
            parameters.capitalisation,
            parameters.discount_rate,
            self.sales.moves.turnover,
            math.inf if temporary is None else temporary.years_left,
        )
        start = self.year if temporary is None else temporary.baseline
        return capitalised_prices(start, tax, moves.duty, capitalisation)

    def year_under(self, moves: Moves, tax: YearlyTax, behaviour: Behaviour) -> Year:
        """A full year with these sales and this yearly tax."""
        return Year(moves, tax, *self.prices_under(moves, tax.inherited, behaviour))

    def baseline_of(self, spec: CostingSpec, behaviour: Behaviour) -> Year:
        """A full year under a spec's policy, which is usually the origin's own."""
        moves = self.sales.moves
        if spec.policy.on_sales != spec.origin.on_sales:
            moves = self.moves_under(self.sales.statute(spec.policy), behaviour)
        elif spec.yearly_statute(spec.policy) == spec.yearly_statute(spec.origin):
            return self.year
        return self.year_under(moves, self.tax_of(spec), behaviour)

    def tax_of(self, spec: CostingSpec) -> YearlyTax:
        return YearlyTax.of(spec.yearly_statute(spec.policy), self.stock, spec.parameters.collected)
