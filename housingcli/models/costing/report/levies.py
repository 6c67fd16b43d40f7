"""The table of revenue by levy, for sales and for a stock of homes alike."""

from collections.abc import Iterable
from typing import NamedTuple

from housingcli.law.charges import UNNAMED
from housingcli.law.presets import places as preset_places
from housingcli.law.schedule import DUTY
from housingcli.models.costing.report.tables import Units
from housingcli.models.costing.solver.stock.levies import PRESENT
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit

_LABEL_KEYS = {DUTY: "transaction_tax", UNNAMED: "property_tax", PRESENT: "present_tax"}


def tax_column(key: str, label: str, names: list[str], units: Units, shown: bool = True) -> Column:
    """A column of taxes or levies, in which an unnamed one is shown in the spec's words."""
    labels = {name: units.words[tax] for name, tax in _LABEL_KEYS.items()}
    # A preset's levy is named for its place, which tells a reader nothing if it is the only one.
    places = [name for name in names if name in preset_places()]
    if len(places) == 1 and DUTY not in names:
        labels[places[0]] = labels[DUTY]
    return Column(key, label, PLAIN, names, shown=shown, texts=(labels.get(x, x) for x in names))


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
    rows: Iterable[tuple[str, str, float, float, float]], units: Units, is_reform: bool = True
) -> Table:
    """Build the table `levies`, which is shown if there are several.

    Each row has the fields of `LevyRow`.
    """
    levies = [LevyRow(*row) for row in rows]
    taxes = [row.tax for row in levies]
    amounts = revenue_columns(
        [row.baseline_revenue for row in levies],
        [row.revenue for row in levies],
        [row.static_change for row in levies],
        units.yearly,
        is_reform,
    )
    columns = [
        tax_column("levy", "Levy", [row.levy for row in levies], units),
        tax_column("tax", "Tax", taxes, units, shown=len(set(taxes)) > 1),
        *amounts,
    ]
    return Table("levies", "Revenue by levy", columns, shown=len(levies) > 1)
