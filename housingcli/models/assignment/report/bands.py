"""Sales, prices and gains by tax band."""

from dataclasses import dataclass, field

import numpy as np

from housingcli.models.assignment.report.tables import HOUSEHOLDS, OF_PRICE, Units
from housingcli.models.assignment.solver.bands import (
    FEWEST_TYPES,
    Bands,
    find_bands,
    hardest_hit,
    rate_changes,
)
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.results import wording
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, percent


@dataclass(frozen=True)
class BandReport:
    tables: list[Table] = field(default_factory=list)
    headline: str = ""
    """A sentence to add to the answer, with a space before it."""
    warnings: list[str] = field(default_factory=list)


def _names(bands: Bands) -> list[str]:
    return [
        f"up to {high:,.0f}"
        if low == 0
        else f"over {low:,.0f}"
        if high == np.inf
        else f"{low:,.0f} to {high:,.0f}"
        for low, high in zip(bands.above, bands.up_to, strict=True)
    ]


def _homes(bands: Bands, band: int, currency: str) -> str:
    """A band for a sentence: 'homes from £125,000 to £250,000'."""
    low, high = bands.above[band], bands.up_to[band]
    start = wording.amount(low, currency, figures=7)
    if high == np.inf:
        return f"homes above {start}"
    end = wording.amount(high, currency, figures=7)
    return f"homes from {start} to {end}" if low else f"homes up to {end}"


def _table(
    bands: Bands,
    units: Units,
    title: str,
    columns: list[Column],
    effects: GroupEffects | None = None,
) -> Table:
    enough = bands.types >= FEWEST_TYPES
    leading = [
        Column("band", "Band", PLAIN, _names(bands)),
        Column("above", "Above", units.price, bands.above, shown=False),
        Column("up_to", "Up to", units.price, bands.up_to, shown=False),
        Column("types", "Types", PLAIN, bands.types),
    ]
    flag = Column("enough_types", "Enough types", PLAIN, enough, shown=not enough.all())
    note = (
        f"Fewer than {FEWEST_TYPES} house types are too few for a reliable figure, and a band with "
        "none adds nothing to revenue. More types (data.types) follow the dearest houses better."
    )
    if enough.all():
        note = ""
    return Table("bands", title, [*leading, *columns, flag], note=note, effects=effects)


def of_equilibrium(found: Equilibrium, units: Units) -> list[Table]:
    if (bands := find_bands(found)) is None:
        return []
    duty = found.sellers * found.market.pricing.tax
    columns = [
        Column("mean_price", "Mean price", units.price, bands.mean(found.prices)),
        Column("trade_share", "Moving", units.trade, bands.mean(found.sellers)),
        Column(
            "share_of_sales",
            "Sales",
            percent("of all"),
            bands.total(found.sellers) / found.trade_share,
        ),
        Column(
            "share_of_duty", "Tax", percent("of all"), bands.total(duty) / (duty.mean() or np.nan)
        ),
    ]
    return [_table(bands, units, "By tax band", columns)]


def of_reform(
    old: Equilibrium, new: Equilibrium, spec: AssignmentSpec, gains: Gains | None = None
) -> BandReport:
    if (bands := find_bands(old, new)) is None:
        return BandReport()
    rates, units = rate_changes(bands, old, new), Units.of(spec)
    sales, prices = bands.change(old.sellers, new.sellers), bands.change(old.prices, new.prices)
    columns = [
        Column("tax_change", "Change in tax", OF_PRICE, rates, signed=True),
        Column("sales_change", "Sales", percent("change"), sales, signed=True),
        Column("price_change", "Prices", percent("change", 2), prices, signed=True),
    ]
    if gains is not None:
        columns += [
            Column("welfare_gain", "Mean gain", units.flow, bands.mean(gains.mean)),
            Column("winners_share", "Winners", HOUSEHOLDS, bands.mean(gains.winners)),
        ]
    title = "By the tax band of the house's baseline price"
    effect = "welfare_gain" if gains else "sales_change"
    effects = GroupEffects(effect, ("band",), "price band", is_gain=bool(gains))
    tables = [_table(bands, units, title, columns, effects)]
    if (hit := hardest_hit(bands, rates)) is None:
        return BandReport(tables)
    name, count = _names(bands)[hit], int(bands.types[hit])
    advice = "Use more types (data.types), or the `costing` model, which works from actual sales."
    if count == 0:
        unseen = (
            f"The reform changes the tax only where the model has no house type, in the band {name}"
        )
        return BandReport(tables, f" {unseen}, so these results miss it.", [f"{unseen}. {advice}"])
    lead = "The" if np.abs(rates).argmax() == hit else "Among the model's houses, the"
    headline = (
        f" {lead} tax {'rise' if rates[hit] > 0 else 'cut'} is largest on "
        f"{_homes(bands, hit, spec.currency)}, at {wording.share(abs(rates[hit]))} of the price: "
        f"their sales {wording.change(sales[hit])}"
    )
    if count >= FEWEST_TYPES:
        return BandReport(tables, f"{headline}.")
    few = f"{count} house type{'s' if count > 1 else ''}, too few for a reliable figure"
    is_alone = not np.any(rates[bands.types >= FEWEST_TYPES])
    warning = f"The reform affects only thin bands: the band {name} has {few}. {advice}"
    return BandReport(
        tables, f"{headline}, but that band has {few}.", ([warning] if is_alone else [])
    )
