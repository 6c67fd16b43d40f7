"""A table of homes by band of value, as a sample."""

import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from housingcli.data.cleaning.codes import shown
from housingcli.data.formats.dispatch import file_hash
from housingcli.data.sample import NO_GROUP, Groups
from housingcli.data.sections import errors_in_section, report_in_section
from housingcli.data.stock import checks
from housingcli.data.stock.request import SECTION, StockFile
from housingcli.data.stock.sample import StockSample
from housingcli.data.tables.band import Band
from housingcli.data.tables.bands import BandReader, pooled
from housingcli.data.tables.layout import table_query
from housingcli.errors import InputError


class _HomesReader(BandReader):
    def _overlap(self, lower: Band, upper: Band, both: str) -> InputError:
        error = super()._overlap(lower, upper, both)
        return InputError(str(error).replace(f"data.{self.keys.group}", "stock.groups"), error.key)

    def as_published(self) -> list[Band]:
        """The bands with their total tax, also where the table gives the mean bill."""
        bands = super().as_published()
        if self.keys.tax == "total_tax":
            return bands
        return [replace(band, tax=band.tax * band.count) for band in bands]


def _by_group(bands: list[Band]) -> dict[str, list[Band]]:
    """Each group is pooled apart, so the limit on bands holds for each and not for the table."""
    found = defaultdict(list)
    for band in bands:
        found[NO_GROUP if band.group is None else shown(band.group)].append(band)
    return {name: pooled(found[name], lambda _: "", "data.sum_over") for name in sorted(found)}


def read_homes_by_band(path: Path, options: StockFile) -> StockSample:
    keys = options.band_keys
    roles = {
        "groups" if role == keys.group else role: name
        for role, name in keys.columns(options).items()
    }
    with errors_in_section(SECTION):
        query = table_query(path, options, roles)
        reader = _HomesReader(query, options, keys)
        groups = _by_group(reader.read())
    bands = [band for own in groups.values() for band in own]
    homes, value, tax = np.array([(band.count, band.value, band.tax) for band in bands]).T
    columns = {
        "above": np.array([band.above for band in bands]),
        "up_to": np.array([b.up_to if math.isfinite(b.up_to) else math.nan for b in bands]),
        "value": value / homes,
    }
    if options.tax or options.total_tax:
        columns["tax"], table = tax / homes, reader.rows.table
        table.warnings += checks.fill_blanks(columns["tax"], roles[str(keys.tax)], str(keys.tax))
        rough = np.array([band.rough_value for band in bands]) / homes
        notes, warnings = checks.bill_remarks(rough, columns["tax"], homes, options)
        table.notes += notes
        table.warnings += warnings
    codes = np.repeat(np.arange(len(groups), dtype=np.int32), [len(g) for g in groups.values()])
    return StockSample(
        columns,
        homes,
        report_in_section(reader.rows.report(file_hash(query)), SECTION),
        section=SECTION,
        groups={name: Groups(tuple(groups), codes) for name in options.groups},
    )
