"""A sample's totals, and how they compare with the official ones under `expect`."""

from dataclasses import replace

import numpy as np

from housingcli.data.request import DataRequest
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.numerics import Array

_MOST_MISS = 0.05
_ADVICE = {
    "count": "Check which rows count ({0}.where), and whether each is counted once.",
    "value": "Check which rows count ({0}.where), the column of values, and its unit ({0}.scale).",
    "tax": "Check which rows count ({0}.where), the column of tax, and its unit ({0}.scale).",
}


def _first_of(sample: Sample, *roles: str) -> Array | None:
    """The first of these columns that the sample has, unless it is blank throughout."""
    for column in (sample.columns[role] for role in roles if role in sample.columns):
        return None if np.isnan(column[0]) and np.isnan(column).all() else column
    return None


def _values(sample: Sample) -> Array | None:
    """Each row's value. A band whose mean is withheld counts at its middle."""
    values = _first_of(sample, "value", "price", "mean_price")
    if values is None or "above" not in sample.columns:
        return values
    above, up_to = sample.columns["above"], sample.columns["up_to"]
    middles = (above + np.where(np.isnan(up_to), 2 * above, up_to)) / 2
    return np.where(np.isnan(values), middles, values)


def totals_of(sample: Sample) -> dict[str, float]:
    """The number of homes, owners or sales a year; and their value and tax, if the file has any."""
    # A stock's weights already allow for its imputations.
    copies = 1 if sample.section == "stock" else sample.report.imputations
    totals = {"count": float(sample.weights.sum()) / copies}
    amounts = {"value": _values(sample), "tax": _first_of(sample, "tax", "receipts")}
    for key, column in amounts.items():
        if column is not None:
            totals[key] = float(np.einsum("i,i", sample.weights, column)) / copies
    return totals


def _things(sample: Sample) -> str:
    if sample.section == "stock":
        return "homes"
    return "sales a year" if sample.buyers else "households"


def _sentence(sample: Sample, totals: dict[str, float]) -> str:
    text = f"In all: {totals['count']:,.0f} {_things(sample)}"
    if "value" in totals:
        text += f", worth {totals['value']:,.0f}"
    if "tax" in totals:
        text += f", with tax of {totals['tax']:,.0f}"
    return f"{text}."


def _unchecked_error(key: str, section: str) -> InputError:
    reason = f"cannot be checked, since the spec names no column of {key} in this file."
    if key == "tax" and section == "data":
        reason += " For sales, calibration.receipts compares the law's yield with receipts."
    return InputError(reason, f"{section}.expect.{key}")


def with_totals_checked(sample: Sample, request: DataRequest) -> Sample:
    """The sample with its totals at the head of its audit, and a warning of each that misses."""
    section = request.section
    expected = {key: total for key, total in request.options.expect or () if total is not None}
    if not (sample.buyers or section == "stock" or request.is_one_row_a_household):
        if expected:
            raise InputError("does not apply: this file has no totals.", f"{section}.expect")
        return sample
    totals = totals_of(sample)
    misses, warnings = [], []
    for key, official in expected.items():
        if key not in totals:
            raise _unchecked_error(key, section)
        miss = totals[key] / official - 1
        misses.append(f"{key} {miss:+z.1%}")
        if abs(miss) > _MOST_MISS:
            subject = f"number of {_things(sample)}" if key == "count" else f"total {key}"
            warnings.append(
                f"The {subject} in the data is {totals[key]:,.0f}, which is {abs(miss):.1%} "
                f"{'above' if miss > 0 else 'below'} the {official:,.0f} of "
                f"{section}.expect.{key}. {_ADVICE[key].format(section)}"
            )
    lines = [_sentence(sample, totals)]
    if misses:
        lines.append(f"Against {section}.expect: {', '.join(misses)}.")
    report = sample.report
    report = replace(report, warnings=(*warnings, *report.warnings), audit=(*lines, *report.audit))
    return replace(sample, report=report)
