"""The table of revenue by levy, for sales and for a stock of homes alike."""

from collections.abc import Iterable
from typing import NamedTuple

from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit


class LevyRow(NamedTuple):
    """One levy's amounts for a full year."""

    levy: str
    tax: str
    """The tax of which the levy is a part, as the table `taxes` names it."""
    baseline_revenue: float
    revenue: float
    static_change: float


def revenue_columns(
    baseline: list[float], reform: list[float], static: list[float], unit: Unit, is_reform: bool
) -> list[Column]:
    """Build the four amounts of a table of revenue. With no reform, only one of them is shown."""
    change = [after - before for before, after in zip(baseline, reform, strict=True)]
    return [
        Column("baseline_revenue", "Baseline", unit, baseline, shown=is_reform),
        Column("revenue", "Reform" if is_reform else "Revenue", unit, reform),
        Column("revenue_change", "Change", unit, change, shown=is_reform, signed=True),
        Column("static_change", "Static change", unit, static, shown=is_reform, signed=True),
    ]


def levies_table(
    rows: Iterable[tuple[str, str, float, float, float]], unit: Unit, is_reform: bool = True
) -> Table:
    """Build the table `levies`, which is shown if there are several.

    Each row has the fields of `LevyRow`, and `unit` is that of a year's revenue.
    """
    levies = [LevyRow(*row) for row in rows]
    taxes = [row.tax for row in levies]
    amounts = revenue_columns(
        [row.baseline_revenue for row in levies],
        [row.revenue for row in levies],
        [row.static_change for row in levies],
        unit,
        is_reform,
    )
    columns = [
        Column("levy", "Levy", PLAIN, [row.levy for row in levies]),
        Column("tax", "Tax", PLAIN, taxes, shown=len(set(taxes)) > 1),
        *amounts,
    ]
    return Table("levies", "Revenue by levy", columns, shown=len(levies) > 1)
