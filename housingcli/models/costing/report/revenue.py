"""The revenue from sales, divided by levy and by segment."""

from housingcli.law.schedule import DUTY
from housingcli.models.costing.report.levies import LevyRow, levies_table, revenue_columns
from housingcli.models.costing.report.tables import Units
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.solver.levies import total_by_levy
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN


def _segments_table(costing: SalesCosting, units: Units, is_reform: bool) -> Table:
    totals = [market.ledger.summed() for market in costing.markets.values()]
    amounts = revenue_columns(
        [float(total.old.revenue) for total in totals],
        [float(total.new.revenue) for total in totals],
        [float(total.static) for total in totals],
        units.yearly,
        is_reform,
    )
    names = [str(name) for name in costing.markets]
    effects = GroupEffects("revenue_change", ("segment",), "segment", is_gain=False)
    return Table(
        "segments",
        "Revenue by segment",
        [
            Column("segment", "Segment", PLAIN, names, texts=(units.words[x] for x in names)),
            *amounts,
        ],
        shown=len(totals) > 1,
        effects=effects if is_reform else None,
    )


def revenue_tables(costing: SalesCosting, units: Units, is_reform: bool) -> list[Table]:
    """Build the table `levies`, and `segments` if the sales are divided."""
    rows = [
        LevyRow(name, DUTY, levy.baseline_revenue, levy.revenue, levy.static_change)
        for name, levy in total_by_levy(costing).items()
    ]
    tables = [levies_table(rows, units, is_reform)]
    if costing.is_segmented:
        tables.append(_segments_table(costing, units, is_reform))
    return tables
