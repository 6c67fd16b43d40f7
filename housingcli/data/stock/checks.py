"""Whether the amounts in a file of homes are what their keys say."""

import re
from collections.abc import Sequence

import numpy as np

from housingcli.data.derived import in_formula
from housingcli.data.stock.request import StockFile, StockRequest
from housingcli.errors import InputError
from housingcli.law.charges import INCOME, PRESENT_TAX, VALUE, reserved_as
from housingcli.numerics import Array
from housingcli.parsing.names import name_key
from housingcli.runtime import progress

_LOW_RATE, _HIGH_RATE = 0.002, 0.1
"""Yearly bills seldom lie outside these shares of value. A twelfth of 2.4% is the lower one."""
_MATERIAL = 0.005
FEWEST_FOR_A_TREND = 30
_MONTHLY = re.compile(r"month|monat|mensu|maand|(^|[^a-z])(pcm|mth)($|[^a-z])", re.IGNORECASE)
_BILLS_A_YEAR = {r"quarter|quartal|trimest": 4, r"half.?year|semi.?annual": 2, r"week": 52}
_MOST_TOP_CODES, _FEWEST_VALUES = 12, 50
_LONGEST_STAY = 150


def _negative_amounts_error(amounts: Array, name: str, role: str, factor: float) -> InputError:
    negative = np.count_nonzero(amounts < 0)
    if role != "base" and negative > np.count_nonzero(amounts > 0):
        cause = "is below zero" if factor > 0 else "has become negative"
        return InputError(
            f"{name} {cause} in {negative:,} of {amounts.size:,} rows. To reverse the sign of the "
            f"bills, write stock.scale: {{{role}: {-factor:.10g}}}.",
            f"stock.{role}",
        )
    limit = "min" if factor > 0 else "max"
    return InputError(
        f"{name} is below zero in {negative:,} rows, down to {amounts.min():,.10g}. If that is a "
        "code, list it under stock.missing; to leave those rows out, write stock.where: "
        f"{{{name}: {{{limit}: 0}}}}.",
        f"stock.{role}",
    )


def fill_blanks(amounts: Array, name: str, role: str, options: StockFile) -> list[str]:
    """Sets blank bills or bases to zero, in place, and gives a warning if there were any."""
    blank = np.isnan(amounts)
    if blank.all():
        raise InputError(f"{name} is blank in every row used.", f"stock.{role}")
    amounts[blank] = 0
    if amounts.min() < 0:
        raise _negative_amounts_error(amounts, name, role, options.scale.get(role, 1))
    if not blank.any():
        return []
    return [
        f"{name} is blank in {np.count_nonzero(blank):,} rows, and is taken as zero there. If it "
        "is unknown instead, leave those rows out with stock.where: "
        f"not is_blank({in_formula(name)})."
    ]


def building_amount_warnings(request: StockRequest) -> list[str]:
    """In a roll of buildings, warn of further amounts that may be the whole building's."""
    options = request.options
    names = [
        wanted.name
        for role, wanted in request.columns.items()
        if (wanted.is_money or role.startswith("base"))
        and not options.derivations.defined_as(wanted.name)
    ]
    return [
        f"{name} is taken as the amount for each home in its row. If it is the building's, define "
        f"a column as {in_formula(name)} / {in_formula(options.homes or '')} under stock.columns, "
        "and use that. If not, a copy under stock.columns ends this warning."
        for name in dict.fromkeys(names)
    ]


def rises_with(amounts: Array, value: Array, least_correlation: float = 0.2) -> bool:
    """Whether amounts go up with value, as bills do and rates or codes do not.

    With too few rows to tell, they are taken to.
    """
    some = slice(None, None, 1 + value.size // 10_000)
    is_usable = (amounts[some] > 0) & (value[some] > 0)
    logs = np.log([amounts[some][is_usable], value[some][is_usable]])
    if logs.shape[1] < FEWEST_FOR_A_TREND or np.ptp(logs[1]) == 0:
        return True
    return bool(np.ptp(logs[0]) > 0 and np.corrcoef(logs)[0, 1] > least_correlation)


def _low_bills_warning(name: str, key: str, rate: float, rises: bool, factor: float) -> str:
    """Offer twelve times the bills as the remedy only if that would make them plausible."""
    start = f"The bills in {name} come to {rate:.3%} of value"
    end = f"If they are right, stock.scale: {{{key}: 1}} ends this warning." if factor == 1 else ""
    if rises and 12 * rate >= _LOW_RATE:
        remedy = f"stock.scale: {{{key}: {12 * factor:g}}}"
        return f"{start}, and may be monthly. If so, set {remedy}. {end}".strip()
    reason = "which is too little for any instalment" if rises else "and do not rise with it"
    return (
        f"{start}, {reason}. They may be codes or rates. Name another column under stock.{key}, "
        f"or work the bill out under stock.columns, as in `assessed * mills / 1000`. {end}"
    ).strip()


def bill_remarks(
    value: Array, bill: Array, weight: Array, options: StockFile
) -> tuple[list[str], list[str]]:
    """Notes and warnings on the present bills. Bills that mostly exceed values are refused."""
    name, key = options.tax or options.total_tax, "tax" if options.tax else "total_tax"
    over = np.flatnonzero(bill > value)
    if over.size > value.size / 2:
        advice = "Check that the columns are not swapped, and give their units in stock.scale."
        if options.is_table and options.tax:
            advice = "If it holds each band's total, name it under stock.total_tax."
        reason = f"{name} is above the home's value in {over.size:,} of {value.size:,} rows."
        raise InputError(f"{reason} {advice}", f"stock.{key}")
    notes, warnings = list[str](), list[str]()
    total = float(np.einsum("i,i", weight, bill))
    if over.size:
        share = float(weight[over] @ bill[over]) / total
        is_material = share >= _MATERIAL or over.size >= _MATERIAL * value.size
        (warnings if is_material else notes).append(
            f"In {over.size:,} rows the yearly bill is above the home's value, such as "
            f"{bill[over[0]]:,.0f} on {value[over[0]]:,.0f}. They hold {share:.1%} of all bills, "
            "and are kept. stock.where can leave out nominal values, and stock.missing codes."
        )
    rate = total / float(np.einsum("i,i", weight, value))
    is_named_monthly = _MONTHLY.search(name or "") and key not in options.scale
    named = [n for words, n in _BILLS_A_YEAR.items() if re.search(words, (name or "").lower())]
    if named and key not in options.scale:
        warnings.append(
            f"The bills in {name} are taken as yearly, despite that name. If there are {named[0]} "
            f"a year, set stock.scale: {{{key}: {named[0]}}}. If not, {{{key}: 1}} ends this "
            "warning."
        )
    elif rate > 0 and (is_named_monthly or rate < _LOW_RATE) and options.scale.get(key) != 1:
        rises = bool(is_named_monthly) or rises_with(bill, value)
        warnings.append(_low_bills_warning(name or "", key, rate, rises, options.scale.get(key, 1)))
    if rate > _HIGH_RATE:
        warnings.append(
            f"The bills in {name} come to {rate:.0%} of value each year. Values must be market "
            "values, in the same unit as bills. stock.scale multiplies a column, and a formula "
            "under stock.columns can undo an assessment ratio that differs by class."
        )
    return notes, warnings


def years_since_moving(years: Array, options: StockFile) -> Array:
    """The years at the address. In classes, each is the start of its class."""
    name, key = options.years_at_address, "stock.years_at_address"
    known = ~np.isnan(years)
    if not known.any():
        raise InputError(f"{name} is blank in every row used.", key)
    starts = np.array(options.tenure_from or [])
    if options.tenure_codes:
        found = np.full(years.size, np.nan)
        for code, start in zip(options.tenure_codes, starts, strict=True):
            found[years == code] = start
        if (unknown := years[known & np.isnan(found)]).size:
            reason = (
                f"lacks {unknown[0]:g}, which {name} holds. Add it, or list it under `missing`."
            )
            raise InputError(reason, "stock.tenure_codes")
        return found
    low, high = np.nanmin(years), np.nanmax(years)
    if low < 0 or high > _LONGEST_STAY:
        raise InputError(
            f"{name} runs from {low:,.10g} to {high:,.10g}, but must be years since moving in, not "
            "dates. stock.scale converts months, and stock.missing lists codes for no answer.",
            key,
        )
    if not starts.size:
        return years
    return np.where(known, starts[np.searchsorted(starts, years, side="right") - 1], np.nan)


def lowest_top_code(value: Array) -> float | None:
    """The lowest of a few highest values that many rows share, where the next below is rare.

    A survey that pools several years has a top code for each.
    """
    values, counts = (part[::-1] for part in np.unique(value, return_counts=True))
    if values.size < _FEWEST_VALUES or counts[0] < max(5, value.size / 1000):
        return None
    for place in range(1, _MOST_TOP_CODES + 1):
        if 3 * counts[place] <= counts[:place].min():
            return float(values[place - 1])
    return None


def reserved_name_notes(request: StockRequest, header: Sequence[str]) -> list[str]:
    """Say which was taken, where a formula has a reserved name that is also another column's."""
    options = request.options
    meanings = {
        VALUE: (options.value, "value"),
        INCOME: (options.income, "income"),
        PRESENT_TAX: (options.tax, "tax"),
    }
    charges = (charge for statute in request.statutes for charge in statute.charges)
    used = {reserved_as(name) for charge in charges for name in charge.names}
    notes = []
    for name in (*header, *options.columns):
        if (key := name_key(name)) not in used:
            continue
        column, role = meanings.get(key, (None, ""))
        if name_key(column or "") == key and role not in options.scale:
            continue
        meaning = f"the meaning of stock.{role}" if role else "its reserved meaning"
        notes.append(
            f"In the formulas of levies, {key} has {meaning}, and is not the column {name}. For "
            f"that column, write `{name}` in backticks."
        )
    for note in notes:
        progress.notice_once(note)
    return notes
