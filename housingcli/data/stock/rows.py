"""A survey or a roll, with one home a row, as a sample."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from housingcli.data.cleaning.cleaner import CleanRows, RowRequest, read_rows
from housingcli.data.request import Files
from housingcli.data.sample import Groups
from housingcli.data.stock import checks
from housingcli.data.stock.cleaner import StockCleaner
from housingcli.data.stock.request import COLUMN, MAX_GROUPS, MAX_ROWS, SECTION, StockRequest
from housingcli.data.stock.sample import StockSample
from housingcli.data.stock.shortening import MOST_ROWS, shortened
from housingcli.data.text.units import price_unit_warnings
from housingcli.errors import InputError
from housingcli.numerics import Array
from housingcli.numerics.round_numbers import round_quantiles

_MOST_SORTED = 500_000
_MOST_SURVEYED = 2_000_000
"""A longer file is shortened as it is read, and cannot be drawn again by the bootstrap."""
_BAND_RANKS = [0.1, 0.3, 0.5, 0.75, 0.9, 0.97, 0.995]


def _checked(groups: Groups, column: str) -> Groups:
    if len(groups.names) > MAX_GROUPS:
        raise InputError(
            f"{column} has {len(groups.names):,} different values, and the limit is "
            f"{MAX_GROUPS:,}. Name a coarser column, or select an area with stock.where.",
            "stock.groups",
        )
    return groups.with_blanks_named()


def _in_order(sample: StockSample) -> StockSample:
    groups = [*sample.coded.values(), *sample.groups.values()]
    keys: list[NDArray[Any]] = [sample.weights, *(own.codes for own in groups)]
    keys += [] if sample.clusters is None else [sample.clusters]
    order = np.lexsort([*keys, *reversed(list(sample.columns.values()))])
    return sample.reweighted(order, sample.weights[order])


def _clean_rows(files: Files, request: RowRequest) -> CleanRows:
    """Further bases and groups have no key of their own here, so their errors say who asks."""
    try:
        return read_rows(files, request, StockCleaner)
    except InputError as error:
        if (error.key or "").startswith("stock.base "):
            raise InputError(f"{error} It is named as a property_tax_base.", "stock.file") from None
        if (error.key or "").startswith((f"stock.{COLUMN}", "stock.coded.")):
            raise InputError(f"{error} A formula of a levy names it.", "stock.file") from None
        if (error.key or "").startswith("stock.groups."):
            reason = f"{error} Groups are also named by `balance_within` and parameters.turnover."
            raise InputError(reason, "stock.groups") from None
        raise


def _per_home(buildings: dict[str, Array]) -> dict[str, Array]:
    """The columns with each building's value and bill shared equally among its homes."""
    homes = buildings.pop("homes")
    totals = [role for role in buildings if role.startswith("total_")]
    shared = {role.removeprefix("total_"): buildings.pop(role) / homes for role in totals}
    return shared | buildings


def read_homes(files: Files, request: StockRequest) -> StockSample:
    options = request.options
    amounts = {
        role: replace(wanted, is_money=role not in ("years_at_address", "homes"))
        if role not in request.formula_numbers
        else wanted
        for role, wanted in request.columns.items()
    }
    named = {f"groups.{place}": name for place, name in enumerate(options.groups)}
    coded = {f"coded.{place}": name for place, name in enumerate(request.coded)}
    wanted = RowRequest(options, amounts, named | coded, "home", SECTION, limit=MAX_ROWS)
    ids = dict.fromkeys(options.id, "stock.id")
    clean = _clean_rows(files, replace(wanted, further_columns=ids))
    report = clean.report
    rows = report.rows_used
    notes, warnings = list(report.notes), list(report.warnings)
    columns = {role: clean.amounts[role] for role in amounts}
    for role in (role for role in columns if role.startswith(("tax", "total_tax", "base"))):
        warnings += checks.fill_blanks(columns[role], amounts[role].name, role.split()[0], options)
    weights = clean.amounts.get("weight", np.broadcast_to(1.0, rows))
    if options.homes:
        weights = weights * columns["homes"]
        columns = _per_home(columns)
        warnings += checks.building_amount_warnings(request)
    value = columns["value"]
    if report.imputations > 1:  # Each home has a row in every imputation.
        weights = weights / report.imputations
    notes += checks.reserved_name_notes(request, clean.header)
    value_key = "total_value" if options.homes else "value"
    if value_key not in options.scale:
        warnings += price_unit_warnings(amounts[value_key].name, "", value_key, SECTION)
    if "tax" in columns:
        on_bills = checks.bill_remarks(value, columns["tax"], weights, options)
        notes, warnings = notes + on_bills[0], warnings + on_bills[1]
    if options.years_at_address:
        columns["years_at_address"] = checks.years_since_moving(
            columns["years_at_address"], options
        )
    if not (options.weight or options.homes):
        notes.append("No weight column is named: each row is one home.")
    is_long = rows > (_MOST_SURVEYED if options.weight else _MOST_SORTED)
    top_code = options.top_code or (None if is_long else checks.lowest_top_code(value))
    sample = StockSample(
        columns,
        weights,
        replace(report, notes=tuple(notes), warnings=tuple(warnings)),
        clean.groups["cluster"].codes.astype(np.int64) if options.cluster and not is_long else None,
        section=SECTION,
        groups={name: _checked(clean.groups[role], name) for role, name in named.items()},
        top_code=top_code,
        coded={name: clean.groups[role].with_blanks_named() for role, name in coded.items()},
        base=options.base,
        statutes=request.statutes,
    )
    sample = _in_order(shortened(sample, MOST_ROWS) if is_long else sample)
    limits = round_quantiles(sample.columns["value"], sample.weights, _BAND_RANKS)
    return replace(sample, value_limits=tuple(limits.tolist()))
