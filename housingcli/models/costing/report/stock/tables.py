"""The stock's numbers, overall and by value, group and income, with their labels and units."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from housingcli.data.sample import Groups
from housingcli.models.costing.report.tables import CHANGE, SALES, Units, band_text, short
from housingcli.models.costing.solver.ledger import ratio
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.homes import Stock
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.numerics import Array
from housingcli.numerics.round_numbers import quantiles, round_quantiles
from housingcli.results import wording
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.text import capitalised
from housingcli.results.units import PLAIN, Unit, money, percent

HOMES, OF_HOMES, OF_VALUE = Unit("", decimals=0), percent("of homes"), percent("of value", 3)
TURNOVER = percent("a year", 2)
MOST_SHOWN = 30
"""A table with more groups goes to its file only."""
_FIFTHS = ("poorest fifth", "second fifth", "middle fifth", "fourth fifth", "richest fifth")


def units_of(spec: CostingSpec, stock: Stock) -> Units:
    return Units.for_sales_worth(0.05 * stock.total(stock.value), spec.currency, spec.words)


def per_home(spec: CostingSpec) -> Unit:
    return money(spec.currency, "a year")


@dataclass(frozen=True)
class Breakdown:
    """One way of parting the homes into the rows of a table."""

    name: str
    """The table's name."""
    key: str
    label: str
    groups: Groups
    column: str | None = None
    """The data's column, for a breakdown by one of `stock.groups`."""
    limits: tuple[float, ...] = ()
    """For the breakdown by value: the lowest limit, and then each band's highest."""

    @property
    def is_short(self) -> bool:
        return len(self.groups.names) <= MOST_SHOWN

    @property
    def subject(self) -> str:
        return self.label if self.column else self.label.lower()


def _by_value(spec: CostingSpec, stock: Stock) -> Breakdown:
    limits = spec.tables.bands or spec.stated_homes.limits
    inner = np.array(limits or round_quantiles(stock.value, stock.weight, [0.2, 0.5, 0.8, 0.97]))
    edges = (0.0, *inner.tolist(), np.inf)
    names = tuple(band_text(*pair) for pair in pairwise(edges))
    codes = np.searchsorted(inner, stock.value).astype(np.int32)
    label = "Modelled value" if spec.is_modelled else "Value"
    return Breakdown("by_value", "band", label, Groups(names, codes), limits=edges)


def _by_income(stock: Stock) -> Breakdown:
    """Fifths of the homes whose income is known. Equal incomes stay in one fifth."""
    known = ~np.isnan(stock.income)
    limits = quantiles(stock.income[known], stock.weight[known], [0.2, 0.4, 0.6, 0.8])
    codes = np.where(known, np.searchsorted(limits, stock.income), 5).astype(np.int32)
    names = _FIFTHS if known.all() else (*_FIFTHS, "not known")
    return Breakdown("by_income", "fifth", "Income", Groups(names, codes))


def breakdowns(spec: CostingSpec, stock: Stock) -> list[Breakdown]:
    """By value first, then by income if it is known, and then by each column of groups."""
    found = [_by_value(spec, stock), *([_by_income(stock)] if stock.has_incomes else [])]
    for place, column in enumerate(spec.stated_homes.shown_groups, start=1):
        name = "by_" + re.sub("[^a-z0-9]+", "_", column.lower())[:40].strip("_")
        if name in ("by_", "by_value", "by_income", *(other.name for other in found)):
            name = f"by_group_{place}"
        label = spec.words[column]
        found.append(Breakdown(name, "group", label, stock.groups[column], column))
    return found


class Sums:
    """Totals and means within each row of a table."""

    def __init__(self, stock: Stock, groups: Groups) -> None:
        self.stock, self.groups, self.homes = stock, groups, stock.totals(groups)

    def total(self, amount: Array) -> Array:
        return self.stock.totals(self.groups, amount)

    def mean(self, amount: Array) -> Array:
        return ratio(self.total(amount), self.homes)

    def over(self, amount: Array, other: Array) -> Array:
        return ratio(self.total(amount), self.total(other))

    def heavy_bills(self, year: Year) -> Array:
        """Of the homes whose income is known, the share whose bill passes a tenth of it."""
        income = self.stock.income
        is_heavy = (year.bill > income / 10) & (year.bill > 0)
        return self.over(is_heavy.astype(float), np.isfinite(income).astype(float))


def overall(stock: Stock) -> Sums:
    return Sums(stock, stock.everyone)


def tables_by(
    parts: list[Breakdown], stock: Stock, title: str, columns: Callable[[Sums], list[Column]]
) -> list[Table]:
    tables = []
    for part in parts:
        sums = Sums(stock, part.groups)
        own = [
            Column(part.key, capitalised(part.label), PLAIN, part.groups.names),
            Column("homes", "Homes", HOMES, sums.homes),
            *columns(sums),
        ]
        effects = None
        if part.is_short and any(column.key == "mean_gain" for column in own):
            effects = GroupEffects("mean_gain", (part.key,), part.subject)
        heading = f"{title} by {part.subject}"
        family = "by_group" if part.column else None
        tables.append(Table(part.name, heading, own, part.is_short, effects=effects, family=family))
    return tables


def short_view(table: Table, spec: CostingSpec, *keys: str, rows: list[int] | None = None) -> Table:
    """Some columns of a table for a brief, with money as a sentence gives it, and no empty row."""
    if rows is None:
        counts = table.to_dict().get("homes", [1] * len(table))
        rows = [row for row, count in enumerate(counts) if count]
    view = short(table.view(rows=rows), [table.columns[0].key, *keys], spec.currency)
    for column in view.columns:
        if column.unit and column.unit.percent:
            column.unit = replace(column.unit, text="")
    return view


def _with_duty(spec: CostingSpec) -> str:
    return f"With {spec.words['transaction_tax']}"


def level_columns(sums: Sums, year: Year, spec: CostingSpec, units: Units) -> list[Column]:
    value, flow, has_incomes = year.price, units.yearly, year.stock.has_incomes
    expected = year.bill + year.moves.taxed_turnover * year.duty_on_sale
    return [
        Column("mean_value", "Mean value", units.price, sums.mean(value)),
        Column("mean_bill", "Mean bill", per_home(spec), sums.mean(year.bill)),
        Column("effective_rate", "Bill", OF_VALUE, sums.over(year.bill, value)),
        Column("effective_rate_with_duty", _with_duty(spec), OF_VALUE, sums.over(expected, value)),
        Column("turnover", "Turnover", TURNOVER, sums.mean(year.moves.turnover)),
        Column("value", "Value", units.total, sums.total(value), shown=False),
        Column("yearly_tax_revenue", "Yearly tax", flow, sums.total(year.yearly_receipts)),
        Column("transaction_tax_revenue", units.duty, flow, sums.total(year.duty_receipts)),
        *(
            [Column("heavy_bill_share", "Over a tenth of income", OF_HOMES, sums.heavy_bills(year))]
            if has_incomes
            else []
        ),
    ]


def level_quantities(year: Year, spec: CostingSpec, units: Units) -> list[Quantity]:
    stock, flow, price = year.stock, units.yearly, year.market_price
    new_tax, present = (
        stock.total(year.tax.collected * year.new_tax),
        stock.total(year.tax.kept_bill),
    )
    word = "Modelled value" if spec.is_modelled else "Value"
    rate = stock.total(year.bill) / stock.total(price) if price.any() else None
    quantities = [
        Quantity("homes", "Homes", HOMES, stock.total()),
        Quantity("value", f"{word} of all homes", units.total, stock.total(price)),
        Quantity("mean_value", f"{word}, mean", units.price, stock.mean(price)),
        Quantity("revenue", "Revenue, all taxes", flow, year.revenue),
        *(
            Quantity(
                f"{tax}_revenue",
                f"  {label}",
                flow,
                revenue,
                text=f"  {capitalised(spec.words[tax])}",
            )
            for tax, label, revenue in (
                ("present_tax", "The present yearly tax", present),
                ("property_tax", "The new yearly tax", new_tax),
                ("transaction_tax", "Duty", year.duty_revenue),
            )
        ),
        Quantity("effective_rate", "Yearly bills", OF_VALUE, rate),
        Quantity("mean_bill", "Mean yearly bill", per_home(spec), stock.mean(year.bill)),
        Quantity("liable_homes", "Homes that pay the new tax", HOMES, liable_homes(year)),
        Quantity("sales", "Sales", SALES, year.moves.sales),
        Quantity("turnover", "Sales per home", TURNOVER, stock.mean(year.moves.turnover), False),
    ]
    if stock.has_incomes:
        heavy = overall(stock).heavy_bills(year)[0]
        quantities.append(
            Quantity("heavy_bill_share", "Bill over a tenth of income", OF_HOMES, heavy)
        )
    return quantities


def liable_homes(year: Year) -> float:
    return year.stock.total((year.new_tax > 0).astype(float))


def new_tax_rate(sums: Sums, year: Year) -> Array:
    return sums.over(year.new_tax, year.price)


def change_columns(
    sums: Sums, costing: StockCosting, spec: CostingSpec, units: Units
) -> list[Column]:
    old, new = costing.old, costing.new
    flow = units.yearly
    yearly, duty = new.yearly_receipts - old.yearly_receipts, new.duty_receipts - old.duty_receipts
    prices = sums.over(new.market_price, old.market_price) - 1
    return [
        Column("baseline_effective_rate", "Bill before", OF_VALUE, sums.over(old.bill, old.price)),
        Column("effective_rate", "Bill after", OF_VALUE, sums.over(new.bill, new.price)),
        Column("yearly_tax_change", "Yearly taxes", flow, sums.total(yearly), signed=True),
        Column("transaction_tax_change", units.duty, flow, sums.total(duty), signed=True),
        Column("revenue_change", "Total", flow, sums.total(yearly + duty), signed=True),
        Column(
            "price_change", "Prices", CHANGE, prices, signed=True, shown=bool(costing.price_change)
        ),
        Column("property_tax", "New tax", OF_VALUE, new_tax_rate(sums, new), shown=False),
        *_mean_changes(sums, costing, spec, shown=False),
    ]


def _mean_changes(
    sums: Sums, costing: StockCosting, spec: CostingSpec, shown: bool
) -> list[Column]:
    changes = {
        "bill_change": ("Change in bill", costing.bill_change),
        "expected_change": (_with_duty(spec), costing.expected_change),
    }
    return [
        Column(key, label, per_home(spec), sums.mean(change), signed=True, shown=shown)
        for key, (label, change) in changes.items()
    ]


def shares_of_homes(sums: Sums, costing: StockCosting, margin: float) -> dict[str, Array]:
    expected = costing.owners_loss
    conditions = {
        "clear_winners_share": expected < -margin,
        "clear_losers_share": expected > margin,
        "lower_bill_share": costing.bill_change < 0,
        "winners_share": expected < 0,
        "losers_share": expected > 0,
    }
    return {key: sums.mean(holds.astype(float)) for key, holds in conditions.items()}


def gain_columns(sums: Sums, costing: StockCosting, spec: CostingSpec) -> list[Column]:
    old, new, margin = costing.old, costing.new, spec.tables.margin
    shares, has_incomes = shares_of_homes(sums, costing, margin), old.stock.has_incomes
    least = wording.amount(margin, spec.currency, figures=6)
    labels = {
        "clear_winners_share": f"Gain over {least}",
        "clear_losers_share": f"Lose over {least}",
        "lower_bill_share": "Bill falls",
    }
    hidden = {
        "mean_gain": ("Expected gain", per_home(spec), sums.mean(0 - costing.expected_change)),
        "baseline_bill": ("Bill before", per_home(spec), sums.mean(old.bill)),
        "bill": ("Bill after", per_home(spec), sums.mean(new.bill)),
        "relative_bill_change": (
            "Change in bill",
            CHANGE,
            sums.over(costing.bill_change, old.bill),
        ),
        "price_change": ("Prices", CHANGE, sums.over(new.market_price, old.market_price) - 1),
        "property_tax": ("New tax", OF_VALUE, new_tax_rate(sums, new)),
    }
    columns = [
        *_mean_changes(sums, costing, spec, shown=True),
        *(Column(k, labels.get(k, k), OF_HOMES, x, shown=k in labels) for k, x in shares.items()),
        *(Column(key, *column, shown=False) for key, column in hidden.items()),
    ]
    if has_incomes:
        before, after = sums.heavy_bills(old), sums.heavy_bills(new)
        columns += [
            Column("baseline_heavy_bill_share", "Before", OF_HOMES, before, shown=False),
            Column("heavy_bill_share", "Over a tenth of income", OF_HOMES, after),
        ]
    return columns


def balancing_table(costing: StockCosting, units: Units) -> list[Table]:
    """The scale, or the flat rate, that holds revenue in each group."""
    if costing.within is None or costing.scales is None:
        return []
    new, groups = costing.new, costing.new.stock.groups[costing.within]
    flat_rate = new.tax.flat_balancing_rate
    columns = [
        Column("group", capitalised(units.words[costing.within]), PLAIN, groups.names),
        Column("balancing_rate", "Rate", percent("", 3), costing.scales * flat_rate)
        if flat_rate is not None
        else Column("scale", "Scale", Unit("", decimals=4), costing.scales),
        Column("property_tax", "New tax", OF_VALUE, new_tax_rate(Sums(new.stock, groups), new)),
    ]
    title = f"What holds revenue, by {units.words[costing.within]}"
    return [Table("balance", title, columns, shown=len(groups.names) <= MOST_SHOWN)]
