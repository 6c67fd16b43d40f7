"""A table's figures made whole: put in their units, with what was withheld or rounded mended."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from housingcli.data.formats.table import RawTable
from housingcli.data.tables.band import Band, unit_factor
from housingcli.data.tables.request import BandKeys, TableFile
from housingcli.data.tables.rounding import mean_inside, rounding_unit
from housingcli.data.text.units import count_unit_in_title, money_unit_in_title, unit_in_name
from housingcli.errors import InputError

Scales = Mapping[str | None, float]
_MOST_NOTES, _SLIGHT_SHARE = 3, 0.01


def scaled(band: Band, keys: BandKeys, options: TableFile, scales: Scales) -> Band:
    """The band in whole units. Until now, its `value` has held the mean if the table gives that."""
    count = band.count * scales.get(keys.count, 1)
    value = band.value * scales.get(keys.value, 1)
    if keys.mean in keys.figures(options):
        value = band.value * scales.get(keys.mean, 1) * count
    return replace(band, count=count, value=value, tax=band.tax * scales.get(keys.tax, 1))


def scales_of(bands: Sequence[Band], keys: BandKeys, options: TableFile, table: RawTable) -> Scales:
    """The spec's scales, and for other columns the units that their names or the title state."""
    # A negative scale has already given the figures their sign.
    stated: dict[str | None, float] = {key: abs(x) for key, x in options.scale.items()}
    figures, found = keys.figures(options), dict[str | None, float]()
    for key, name in figures.items():
        in_title = count_unit_in_title if key == keys.count else money_unit_in_title
        is_mean = key == keys.mean or (key == keys.tax and keys.is_mean_tax)
        unit = unit_in_name(name) or (None if is_mean else in_title(table.heading))
        if unit and key not in stated:
            found[key] = unit
    fits = unit_factor([scaled(band, keys, options, stated | found) for band in bands]) == 1
    for key, name in figures.items():
        if key in found and fits:
            table.notes.append(
                f"{name} was multiplied by {found[key]:,.0f}, the unit that the table states "
                "(data.scale)."
            )
        elif key in found:
            table.warnings.append(
                f"The table gives {name} in units of {found[key]:,.0f}, but that would put the "
                "means outside their bands, so it was not applied. State each unit in data.scale."
            )
    unexplained = unit_in_name(table.heading)
    if unexplained and not (found or stated or money_unit_in_title(table.heading)):
        table.warnings.append(
            f"The title says that some figures are in units of {unexplained:,.0f}, but not which. "
            f"If the counts are, write data.scale: {{{keys.count}: {unexplained:.0f}}}; if not, "
            f"{{{keys.count}: 1}}."
        )
    elif keys.count not in stated | found:
        _warn_of_fractions(bands, keys.count, figures[keys.count], table)
    return stated | found if fits else stated


def _warn_of_fractions(bands: Sequence[Band], key: str, name: str, table: RawTable) -> None:
    """Weighted counts have fractions too, but then the large ones do as well."""
    largest = max((band.count for band in bands if band.count % 1 > 0), default=0)
    if 0 < largest < 1000:
        table.warnings.append(
            f"{name} has counts such as {largest:g}, which are used as they stand. If they are "
            f"thousands, write data.scale: {{{key}: 1000}}; if the point separates thousands, "
            f'data.decimal: ",". Otherwise {{{key}: 1}} ends this warning.'
        )


def _listed(bands: Sequence[Band]) -> str:
    more = f" and {len(bands) - _MOST_NOTES} more" if len(bands) > _MOST_NOTES else ""
    return "; ".join(band.text for band in bands[:_MOST_NOTES]) + more


def with_counts(bands: Sequence[Band], keys: BandKeys, table: RawTable) -> list[Band]:
    """The bands that hold anything. A withheld count comes from the band's value, if it has one."""
    kept, unknown = [], []
    for band in bands:
        if band.count > 0:
            kept.append(band)
        elif math.isnan(band.count) and band.value > 0:
            if math.isinf(band.up_to):
                raise InputError(
                    f"{band.place}: the number of {keys.count} in the open band {band.text} is "
                    "withheld, and its value does not tell it. Put in an estimate."
                )
            kept.append(replace(band, count=band.value / ((band.above + band.up_to) / 2)))
            table.warnings.append(
                f"{band.place}: the number of {keys.count} is withheld. It is taken as "
                f"{kept[-1].count:,.0f}, the band's value over its middle."
            )
        elif math.isnan(band.count):
            unknown.append(band)
        elif band.value > 0 or band.tax > 0:
            table.warnings.append(
                f"{band.place}: the band {band.text} has money but no {keys.count}, and is left "
                f"out. If its {keys.count} were rounded to 0, put in an estimate."
            )
    if unknown:
        table.warnings.append(
            f"{unknown[0].place}: the number of {keys.count} is withheld in {_listed(unknown)}. "
            "They are missing from every total; put in an estimate if they matter."
        )
    return kept


def _remark(bands: Sequence[Band], unknown: Sequence[Band], text: str, table: RawTable) -> None:
    """Adds a note, or a warning if the unknown bands are more than a slight part of the table."""
    share = sum(band.rough_value for band in unknown) / sum(band.rough_value for band in bands)
    (table.warnings if share > _SLIGHT_SHARE else table.notes).append(text)


def with_withheld_tax(bands: Sequence[Band], name: str, table: RawTable) -> list[Band]:
    """A band whose tax is withheld takes the average rate of the nearest band of its group."""
    known = [band for band in bands if not math.isnan(band.tax)]
    unknown = [band for band in bands if math.isnan(band.tax)]
    if not unknown:
        return list(bands)
    if not known:
        raise InputError(f"{bands[0].place}: {name} has no figure for any band.")

    def estimated(band: Band) -> Band:
        def distance(other: Band) -> tuple[bool, bool, float]:
            gap = abs(other.above - band.above)
            return other.segment != band.segment, other.group != band.group, gap

        near = min(known, key=distance)
        return replace(band, tax=near.tax / near.rough_value * band.rough_value)

    text = f"{name} is not given for {_listed(unknown)}. The nearest band's average rate is used."
    _remark(bands, unknown, text, table)
    return [estimated(band) if math.isnan(band.tax) else band for band in bands]


def _check_units(bands: Sequence[Band], key: str, keys: BandKeys, scale: float) -> None:
    if (factor := unit_factor(bands)) != 1:
        band = max((band for band in bands if band.value > 0), key=lambda band: band.count)
        also = f", and likewise for {keys.tax}" if keys.tax and key == keys.value else ""
        raise InputError(
            f"{band.place}: the mean price comes to {band.value / band.count:,.4g} in the band "
            f"{band.text}, so the columns are in different units. If the limits and the "
            f"{keys.count} are whole, write data.scale: {{{key}: {scale * factor:.0e}}}{also}.",
            f"data.{key}",
        )


def with_means_inside(
    bands: Sequence[Band],
    key: str,
    keys: BandKeys,
    scale: float,
    count_unit: float,
    table: RawTable,
) -> list[Band]:
    """Moves into its band each mean that rounding has put outside. `key` gave the values."""
    _check_units(bands, key, keys, scale)
    if unknown := [band for band in bands if math.isnan(band.value)]:
        text = f"No value is given for {_listed(unknown)}. The mean there comes from the counts."
        _remark(bands, unknown, text, table)
    is_mean = key == keys.mean
    figures = [b.value / scale / (b.count if is_mean else 1) for b in bands if b.value >= 0]
    unit = scale * rounding_unit(figures, max(figures, default=0) / 50)
    inside, notes = [], []
    for band in bands:
        if math.isnan(band.value):
            inside.append(band)
            continue
        units = (0, unit * band.count) if is_mean else (count_unit, unit)
        mean = mean_inside((band.above, band.up_to), band.count, band.value, *units)
        found = (
            f"{band.place}: {band.count:,.10g} {keys.count} worth {band.value:,.0f} have a mean of "
            f"{band.value / band.count:,.0f}"
        )
        if mean is None:
            counts = "" if is_mean else f"{keys.count} to {count_unit:,.10g} and "
            raise InputError(
                f"{found}, outside the band {band.text}. Rounding {counts}values to {unit:,.10g} "
                "cannot explain that; check the row."
            )
        if mean != band.value / band.count:
            notes.append(
                f"{found}, not inside the band {band.text}. Rounding can explain that, so "
                f"{mean:,.0f} is used."
            )
        inside.append(replace(band, value=mean * band.count))
    if len(notes) > _MOST_NOTES:
        notes = [f"{notes[0]} The same is done in {len(notes) - 1} more bands."]
    table.notes += notes
    return inside
