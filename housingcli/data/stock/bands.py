"""A table of homes by band of value, as a sample."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from housingcli.data.cleaning.categories import groups_of
from housingcli.data.cleaning.codes import shown
from housingcli.data.cleaning.rows import Rows
from housingcli.data.formats.dispatch import file_hash
from housingcli.data.request import Files
from housingcli.data.sample import NO_GROUP, Groups
from housingcli.data.sections import errors_in_section, report_in_section
from housingcli.data.stock import checks
from housingcli.data.stock.request import SECTION, StockRequest
from housingcli.data.stock.sample import StockSample
from housingcli.data.tables.band import Band
from housingcli.data.tables.bands import BandReader, pooled
from housingcli.data.tables.layout import table_query
from housingcli.errors import InputError
from housingcli.numerics import Array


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


def _group_name(band: Band) -> str:
    return NO_GROUP if band.group is None else shown(band.group)


def _sets_of_bands(bands: list[Band], keeps_parts: bool) -> list[list[Band]]:
    """The bands of each group, in order. Each is pooled apart, so the limit on bands holds for each
    and not for the table. The parts that are summed over stay apart if formulas tell them apart."""
    sets = defaultdict(list)
    for band in bands:
        sets[_group_name(band), str(band.part) if keeps_parts else ""].append(band)
    return [
        [replace(band, group=key[0]) for band in pooled(sets[key], lambda _: "", "data.sum_over")]
        for key in sorted(sets)
    ]


def _formula_columns(
    rows: Rows, bands: list[Band], request: StockRequest
) -> tuple[dict[str, Array], dict[str, Groups]]:
    """Each band's cell in the columns that formulas use: the numbers by role, and the codes."""
    row_at = {rows.place_of_row(row): row for row in range(rows.lines.len())}
    places = [row_at[band.place] for band in bands]
    numbers = {
        role: rows.numbers(name).gather(places).to_numpy()
        for role, name in request.formula_numbers.items()
    }
    codes = {
        name: groups_of(rows.cells[name].gather(places), rows.table.labels.get(name, {}))
        for name in request.coded
    }
    return numbers, {name: groups.with_blanks_named() for name, groups in codes.items()}


def read_homes_by_band(files: Files, request: StockRequest) -> StockSample:
    options = request.options
    in_formulas = [*request.formula_numbers.values(), *request.coded]
    keys = options.band_keys
    roles = {
        "groups" if role == keys.group else role: name
        for role, name in keys.columns(options).items()
    }
    with errors_in_section(SECTION):
        query = table_query(files, options, roles, dict.fromkeys(in_formulas, "data.file"))
        reader = _HomesReader(query, options, keys)
        sets = _sets_of_bands(reader.read(), keeps_parts=bool(in_formulas))
        bands = [band for own in sets for band in own]
        numbers, coded = _formula_columns(reader.rows, bands, request)
    homes, value, tax = np.array([(band.count, band.value, band.tax) for band in bands]).T
    columns = {
        "above": np.array([band.above for band in bands]),
        "up_to": np.array([b.up_to if math.isfinite(b.up_to) else math.nan for b in bands]),
        "value": value / homes,
    }
    if options.tax or options.total_tax:
        columns["tax"] = tax / homes
        table = reader.rows.table
        role = str(keys.tax)
        table.warnings += checks.fill_blanks(columns["tax"], roles[role], role, options)
        rough = np.array([band.rough_value for band in bands]) / homes
        notes, warnings = checks.bill_remarks(rough, columns["tax"], homes, options)
        table.notes += notes
        table.warnings += warnings
    names, codes = np.unique([_group_name(band) for band in bands], return_inverse=True)
    groups = Groups(tuple(names.tolist()), codes.astype(np.int32))
    return StockSample(
        columns | numbers,
        homes,
        report_in_section(reader.rows.report(file_hash(query)), SECTION),
        section=SECTION,
        groups=dict.fromkeys(options.groups, groups),
        coded=coded,
        statutes=request.statutes,
        band_sets=np.repeat(np.arange(len(sets)), [len(own) for own in sets]),
    )
