"""The costing's numbers, with their labels and units."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from housingcli.law.schedule import describe_law, law_name, named_levies
from housingcli.models.costing.solver.comparison import Costing, SalesCosting
from housingcli.models.costing.solver.ledger import Ledger, Totals, ratio
from housingcli.models.costing.solver.purchases import Examples
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import SalesLaw
from housingcli.numerics import Array
from housingcli.results.findings import Quantity
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.text import capitalised, listed
from housingcli.results.units import PLAIN, Unit, money, percent, rounded_money
from housingcli.spec.labels import Labels

SALES = Unit("a year", decimals=0)
YEARS = Unit("years from the announcement", decimals=2)
OF_PRICE = percent("of the price", 2)
CHANGE = percent("", 2)


@dataclass(frozen=True)
class Units:
    """The units of one sale's amounts, of totals and of a year's totals, and the spec's words."""

    price: Unit
    total: Unit
    yearly: Unit
    words: Labels

    @staticmethod
    def of(spec: CostingSpec, costing: SalesCosting) -> "Units":
        return Units.for_sales_worth(costing.ledger.old.value.sum(), spec.currency, spec.words)

    @staticmethod
    def for_sales_worth(value: float, currency: str, words: Labels | None = None) -> "Units":
        """Totals are shown in millions where the market is large enough."""
        words = words or Labels()
        price = money(currency)
        yearly = money(currency, "a year")
        if value < 5e8:
            return Units(price, price, yearly, words)
        decimals = 0 if value > 5e10 else 2
        return Units(price, price.in_millions(decimals), yearly.in_millions(decimals), words)

    @property
    def duty(self) -> str:
        """The transaction tax, as a heading."""
        return capitalised(self.words["transaction_tax"])


def short(table: Table, keys: Sequence[str], currency: str, title: str = "") -> Table:
    """Some columns of a table, with its amounts rounded as a sentence gives them."""
    view = table.view(*keys, title=title or table.title)
    for column in view.columns:
        if column.unit is not None and column.unit.is_money:
            column.unit = rounded_money(currency)
    return view


def buyer_column(kinds: Sequence[str], units: Units) -> Column:
    """The column `buyer`. A cell may list several kinds, or stand for all."""
    texts = (", ".join(units.words[kind] for kind in cell.split(", ")) for cell in kinds)
    return Column("buyer", "Buyer", PLAIN, kinds, texts=texts)


def describe_policy(policy: SalesLaw) -> str:
    if names := named_levies(policy.laws):
        return f"the levies {listed(names)}"
    own = [f"{kind}: {law_name(law)}" for kind, law in policy.buyers.items()]
    return describe_law(policy.transaction_tax) + (f" ({'; '.join(own)})" if own else "")


def price_text(price: float) -> str:
    """A price that is short enough for an axis, and never rounded: 250k or 1.5m."""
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
    costing: SalesCosting,
    units: Units,
    title: str,
    columns: Callable[[Ledger], list[Column]],
    note: str = "",
) -> list[Table]:
    """Three tables of the same columns: by band, by kind of buyer, and for the files by both."""
    ledger, kinds = costing.ledger, costing.kinds
    limits = list(pairwise(costing.largest.economy.limits.tolist()))
    buyers = buyer_column([kind for kind in kinds for _ in limits], units)
    cells = columns(ledger)
    for column in cells:
        column.values = [value for row in column.values for value in row]  # type: ignore[union-attr]
    by_band = [*band_columns(limits, units), *columns(ledger.summed(0))]
    by_buyer = [buyer_column(kinds, units), *columns(ledger.summed(1))]
    by_both = [buyers, *band_columns(limits * len(kinds), units), *cells]
    keys = {column.key for column in cells}

    def effects(name: str, grouping: str) -> GroupEffects | None:
        if "welfare_gain" in keys:
            return GroupEffects("welfare_gain", (name,), grouping)
        if "revenue_change" in keys:
            return GroupEffects("revenue_change", (name,), grouping, is_gain=False)
        return None

    return [
        Table("bands", f"{title} by price", by_band, note=note, effects=effects("band", "price")),
        Table(
            "buyers",
            f"{title} by kind of buyer",
            by_buyer,
            shown=len(kinds) > 1,
            effects=effects("buyer", "kind of buyer"),
        ),
        Table("bands_by_buyer", f"{title} by both", by_both, shown=False),
    ]


def level_quantities(
    totals: Totals, units: Units, costing: SalesCosting, same_homes: Array | None = None
) -> list[Quantity]:
    """The totals under one law. In a comparison, the mean price of the `same_homes` comes before
    that of the sales, which also moves with their mix."""
    has_sellers = costing.has_sellers_part
    from_sellers, is_compared = totals.from_sellers, same_homes is not None
    like_for_like = [
        Quantity("same_homes_price", "Price of the same homes", units.price, same_homes)
    ]
    mean_label = "Mean price as the mix changes" if is_compared else "Mean price of sales"
    bunches = bool(totals.bunched)
    return [
        Quantity("revenue", "Revenue", units.yearly, totals.revenue),
        Quantity(
            "revenue_from_sellers", "Of it, from sellers", units.yearly, from_sellers, has_sellers
        ),
        Quantity(
            "statute_revenue", "Revenue before anchoring", units.yearly, totals.statute, False
        ),
        Quantity("sales", "Sales", SALES, totals.sales),
        *(like_for_like if is_compared else []),
        Quantity("mean_price", mean_label, units.price, totals.mean_price),
        Quantity("value", "Value of sales", units.yearly, totals.value, shown=False),
        Quantity("average_rate", "Average tax", OF_PRICE, totals.average_rate),
        Quantity(
            "bunched_sales", "Sales that bunch at a threshold", SALES, totals.bunched, bunches
        ),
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


def _count_columns(ledger: Ledger) -> list[Column]:
    return [
        Column("pay_more", "Pay more tax", SALES, ledger.pay_more, shown=False),
        Column("pay_less", "Pay less tax", SALES, ledger.pay_less, shown=False),
    ]


def _incidence_columns(ledger: Ledger, units: Units, shown: bool = False) -> list[Column]:
    """Who pays, on the baseline's sales."""
    amounts = {
        "tax_change": ("Tax", ledger.tax_change),
        "price_paid_change": ("Price", ledger.price_paid_change),
        "buyers_cost_change": ("Buyers' cost", ledger.buyers_cost_change),
        "sellers_proceeds_change": ("Sellers keep", ledger.sellers_proceeds_change),
    }
    return [
        *(
            Column(key, label, units.yearly, amount, shown=shown, signed=True)
            for key, (label, amount) in amounts.items()
        ),
        Column("buyers_cost_more", "Cost more", SALES, ledger.cost_more, shown=False),
        Column("buyers_cost_less", "Cost less", SALES, ledger.cost_less, shown=False),
    ]


def incidence_tables(costing: SalesCosting, units: Units) -> list[Table]:
    """Views of the columns on who pays. The files of the main breakdowns hold them."""
    note = (
        "Changes on the baseline's sales. The buyers' cost is the price and their tax. It leaves "
        "out the home that they get, and a mover is both a buyer and a seller."
    )
    views = breakdowns(
        costing, units, "Who pays,", lambda own: _incidence_columns(own, units, shown=True), note
    )
    return [replace(view, name=f"incidence_{view.name}", saved=False) for view in views[:2]]


def change_columns(ledger: Ledger, units: Units) -> list[Column]:
    old, new, flow = ledger.old, ledger.new, units.yearly
    return [
        Column("static_change", "Static", flow, ledger.static, signed=True),
        Column("change_from_sales", "From sales", flow, ledger.by_sales, signed=True),
        Column("change_from_prices", "From prices", flow, ledger.by_prices, signed=True),
        Column("revenue_change", "Total", flow, ledger.change, signed=True),
        Column("sales_change", "Sales", CHANGE, ratio(new.sales, old.sales) - 1, signed=True),
        *_count_columns(ledger),
        Column("baseline_revenue", "Baseline", flow, old.revenue, shown=False),
        Column("reform_revenue", "Reform", flow, new.revenue, shown=False),
        Column("baseline_sales", "Baseline", SALES, old.sales, shown=False),
        Column("reform_sales", "Reform", SALES, new.sales, shown=False),
        Column("change_from_bunching", "From bunching", flow, ledger.by_bunching, shown=False),
        Column("bunched_sales", "Bunched", SALES, new.bunched, shown=False),
        Column("price_change", "Prices", CHANGE, ledger.price_change, signed=True),
        *_incidence_columns(ledger, units),
    ]


def gain_columns(ledger: Ledger, units: Units) -> list[Column]:
    flow, each = units.yearly, ratio(ledger.private_gain, ledger.old.sales)
    at_old_prices = ledger.revenue_at_old_prices
    return [
        Column("welfare_gain", "Buyers and sellers", flow, ledger.private_gain, signed=True),
        Column("gain_per_sale", "For each sale", units.price, each, signed=True),
        Column(
            "revenue_change_at_old_prices",
            "Revenue at the data's prices",
            flow,
            at_old_prices,
            signed=True,
        ),
        Column("net_gain", "Net gain", flow, ledger.net_gain, signed=True),
        *_count_columns(ledger),
        Column("price_change", "Prices", CHANGE, ledger.price_change, shown=False),
        *_incidence_columns(ledger, units),
    ]


def distinct_kinds(costing: Costing) -> dict[str, str]:
    """A kind of buyer for each different pair of laws, with the names of all that share it."""
    sharing: dict[bytes, list[str]] = {}
    for kind in costing.economy.sales:
        levies = [side.statute.levies[kind] for side in (costing.old, costing.new)]
        key = b"".join(levy.whole.fingerprint + levy.on_seller.fingerprint for levy in levies)
        sharing.setdefault(key, []).append(kind)
    return {kinds[0]: ", ".join(kinds) if len(sharing) > 1 else "all" for kinds in sharing.values()}


def examples_table(examples: Examples, all_sales: SalesCosting, units: Units) -> Table:
    purchases = examples.table
    costing = all_sales.markets[examples.segment]
    kinds = distinct_kinds(costing)
    rows = [list(costing.economy.sales).index(kind) for kind in kinds]
    buyers = np.repeat(list(kinds.values()), purchases.price.shape[1])

    def column(key: str, label: str, amounts: Array, signed: bool = True) -> Column:
        return Column(key, label, units.price, amounts[rows].ravel(), signed=signed)

    columns = [
        buyer_column(buyers.tolist(), units),
        column("price", "Price", purchases.price, signed=False),
        column("baseline_tax", "Tax before", purchases.old_tax, signed=False),
        column("reform_tax", "After", purchases.new_tax, signed=False),
        column("change", "Change", purchases.new_tax - purchases.old_tax),
        column("price_paid_change", "Price", purchases.price_change),
        column("buyers_cost_change", "Buyer's cost", purchases.buyers_cost_change),
        column("sellers_proceeds_change", "Seller keeps", purchases.sellers_proceeds_change),
    ]
    note = (
        "The tax in law on one sale, at the same price before and after. The last three are the "
        "changes once the price has moved, for a sale that does not bunch."
    )
    where = "" if examples.segment is None else f" in the segment {examples.segment}"
    return Table("examples", f"Example purchases{where}", columns, note=note)
