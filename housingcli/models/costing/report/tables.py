"""The costing's numbers, with their labels and units."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from housingcli.law.schedule import describe_law, law_name
from housingcli.models.costing.solver.comparison import Costing
from housingcli.models.costing.solver.ledger import Ledger, Totals, ratio
from housingcli.models.costing.solver.setup import EXAMPLE_RANKS
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import Policy
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, money, percent

SALES = Unit("a year", decimals=0)
OF_PRICE = percent("of the price", 2)
CHANGE = percent("", 2)


@dataclass(frozen=True)
class Units:
    price: Unit
    total: Unit
    yearly: Unit

    @staticmethod
    def of(spec: CostingSpec, costing: Costing) -> "Units":
        """Totals are shown in millions where the market is large enough."""
        value, price = costing.ledger.old.value.sum(), money(spec.currency)
        if value < 5e8:
            return Units(price, price, money(spec.currency, "a year"))
        text, decimals = f"million {price.text}", 0 if value > 5e10 else 2
        total, yearly = (
            Unit(t, decimals=decimals, millions=True) for t in (text, f"{text} a year")
        )
        return Units(price, total, yearly)


def describe_policy(policy: Policy) -> str:
    own = [f"{kind}: {law_name(law)}" for kind, law in policy.buyers.items()]
    return describe_law(policy.transaction_tax) + (f" ({'; '.join(own)})" if own else "")


def price_text(price: float) -> str:
    """Short enough for an axis, and never rounded: 250k, 1.5m."""
    size, letter = (1e6, "m") if price >= 1e6 else (1e3, "k") if price >= 1e4 else (1, "")
    return f"{price / size:,.8g}{letter}"


def band_text(above: float, up_to: float) -> str:
    if math.isinf(up_to):
        return f"over {price_text(above)}" if above else "all prices"
    return f"{price_text(above)} to {price_text(up_to)}" if above else f"up to {price_text(up_to)}"


def band_columns(limits: Sequence[tuple[float, float]], units: Units) -> list[Column]:
    return [
        Column("band", "Price", PLAIN, [band_text(*pair) for pair in limits]),
        Column("above", "Above", units.price, [pair[0] for pair in limits], shown=False),
        Column("up_to", "Up to", units.price, [pair[1] for pair in limits], shown=False),
    ]


def breakdowns(
    costing: Costing,
    units: Units,
    title: str,
    columns: Callable[[Ledger], list[Column]],
    note: str = "",
) -> list[Table]:
    """The same columns by band, by kind of buyer, and for the files by both."""
    ledger, kinds = costing.ledger, list(costing.economy.sales)
    limits = list(pairwise(costing.economy.limits.tolist()))
    buyers = Column("buyer", "Buyer", PLAIN, [kind for kind in kinds for _ in limits])
    cells = columns(ledger)
    for column in cells:
        column.values = [value for row in column.values for value in row]  # type: ignore[union-attr]
    by_band = [*band_columns(limits, units), *columns(ledger.summed(0))]
    by_buyer = [Column("buyer", "Buyer", PLAIN, kinds), *columns(ledger.summed(1))]
    by_both = [buyers, *band_columns(limits * len(kinds), units), *cells]
    gains = next((c.key for c in cells if c.key in ("welfare_gain", "revenue_change")), None)
    return [
        Table("bands", f"{title} by price", by_band, note=note, gains=gains),
        Table("buyers", f"{title} by kind of buyer", by_buyer, shown=len(kinds) > 1, gains=gains),
        Table("bands_by_buyer", f"{title} by both", by_both, shown=False),
    ]


def level_quantities(totals: Totals, units: Units, costing: Costing) -> list[Quantity]:
    has_sellers = costing.old.statute.has_sellers_part or costing.new.statute.has_sellers_part
    from_sellers = totals.from_sellers
    return [
        Quantity("revenue", "Revenue", units.yearly, totals.revenue),
        Quantity(
            "revenue_from_sellers", "Of it, from sellers", units.yearly, from_sellers, has_sellers
        ),
        Quantity(
            "statute_revenue", "Revenue before anchoring", units.yearly, totals.statute, False
        ),
        Quantity("sales", "Sales", SALES, totals.sales),
        Quantity("mean_price", "Mean price of sales", units.price, totals.mean_price),
        Quantity("value", "Value of sales", units.yearly, totals.value, shown=False),
        Quantity("average_rate", "Average tax", OF_PRICE, totals.average_rate),
    ]


def level_columns(ledger: Ledger, units: Units) -> list[Column]:
    totals = ledger.old
    return [
        Column("sales", "Sales", SALES, totals.sales),
        Column("mean_price", "Mean price", units.price, totals.mean_price),
        Column("revenue", "Revenue", units.yearly, totals.revenue),
        Column("average_rate", "Average tax", OF_PRICE, totals.average_rate),
        Column("value", "Value", units.yearly, totals.value, shown=False),
        Column("statute_revenue", "Before anchoring", units.yearly, totals.statute, shown=False),
    ]


def change_columns(ledger: Ledger, units: Units) -> list[Column]:
    old, new, flow = ledger.old, ledger.new, units.yearly
    return [
        Column("static_change", "Static", flow, ledger.static, signed=True),
        Column("change_from_sales", "From sales", flow, ledger.by_sales, signed=True),
        Column("change_from_prices", "From prices", flow, ledger.by_prices, signed=True),
        Column("revenue_change", "Total", flow, ledger.change, signed=True),
        Column("sales_change", "Sales", CHANGE, ratio(new.sales, old.sales) - 1, signed=True),
        Column("pay_more", "Pay more", SALES, ledger.pay_more),
        Column("pay_less", "Pay less", SALES, ledger.pay_less),
        Column("baseline_revenue", "Baseline", flow, old.revenue, shown=False),
        Column("reform_revenue", "Reform", flow, new.revenue, shown=False),
        Column("baseline_sales", "Baseline", SALES, old.sales, shown=False),
        Column("reform_sales", "Reform", SALES, new.sales, shown=False),
    ]


def gain_columns(ledger: Ledger, units: Units) -> list[Column]:
    flow, each = units.yearly, ratio(ledger.private_gain, ledger.old.sales)
    at_old_prices = ledger.static + ledger.by_sales
    return [
        Column("welfare_gain", "Buyers and sellers", flow, ledger.private_gain, signed=True),
        Column("gain_per_sale", "For each sale", units.price, each, signed=True),
        Column(
            "revenue_change_at_old_prices",
            "Revenue at old prices",
            flow,
            at_old_prices,
            signed=True,
        ),
        Column("net_gain", "Net gain", flow, ledger.net_gain, signed=True),
        Column("pay_more", "Pay more", SALES, ledger.pay_more),
        Column("pay_less", "Pay less", SALES, ledger.pay_less),
    ]


def distinct_kinds(costing: Costing) -> dict[str, str]:
    """A kind of buyer for each different pair of laws, with the names of all that share it."""
    sharing: dict[bytes, list[str]] = {}
    for kind in costing.economy.sales:
        taxes = [side.statute.taxes[kind] for side in (costing.old, costing.new)]
        parts = [part for tax in taxes for part in (tax.thresholds, tax.amounts, tax.rates)]
        sharing.setdefault(np.concatenate(parts).tobytes(), []).append(kind)
    return {kinds[0]: ", ".join(kinds) if len(sharing) > 1 else "all" for kinds in sharing.values()}


def examples_table(spec: CostingSpec, costing: Costing, units: Units) -> Table:
    prices = np.array(spec.tables.prices or costing.economy.round_prices(EXAMPLE_RANKS))
    kinds = distinct_kinds(costing)
    old, new = (
        np.concatenate([side.statute.taxes[kind](prices) for kind in kinds])
        for side in (costing.old, costing.new)
    )
    columns = [
        Column("buyer", "Buyer", PLAIN, [names for names in kinds.values() for _ in prices]),
        Column("price", "Price", units.price, np.tile(prices, len(kinds))),
        Column("baseline_tax", "Before", units.price, old),
        Column("reform_tax", "After", units.price, new),
        Column("change", "Change", units.price, new - old, signed=True),
    ]
    note = "The tax in law on one sale, at the same price before and after."
    return Table("examples", "Example purchases", columns, note=note)
