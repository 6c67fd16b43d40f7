"""Judging whether amounts are in the units that a model needs."""

import numpy as np
from numpy.typing import ArrayLike

from housingcli.data.sample import Sample

_USUAL_YEARS = 0.7, 18.0
"""The usual range of the median house value, in years of income. A cheap market whose incomes are
given by the month lies just above it."""
_MENDS = {
    "income: 12": ("incomes are monthly", 1 / 12),
    "income: 52": ("incomes are weekly", 1 / 52),
    "income: 1000": ("incomes are in thousands", 1e-3),
    "value: 1000": ("values are in thousands", 1e3),
    "value: 1000000": ("values are in millions", 1e6),
}


def value_to_income_warnings(value: ArrayLike, income: ArrayLike, from_file: bool) -> list[str]:
    incomes = np.asarray(income)
    if not (incomes > 0).any():
        return []
    for role, column in (("Values", np.asarray(value)), ("Incomes", incomes)):
        is_coded = column.max() <= 30 and not (column % 1).any() and column.size > 50
        if from_file and is_coded:
            return [
                f"{role} are whole numbers up to {column.max():.0f}, like codes of classes. They "
                "must be amounts, or bands such as 250000-274999; data.scale mends a large unit."
            ]
    years = float(np.median(np.asarray(value)) / np.median(incomes[incomes > 0]))
    if _USUAL_YEARS[0] < years < _USUAL_YEARS[1]:
        return []
    doubt = (
        f"The middle house is worth {years:,.4g} years of its owner's income. Check the units: "
        "incomes must be yearly, and in the same unit as values."
    )
    mends = [
        f" If {cause}, set data.scale: {{{edit}}}."
        for edit, (cause, factor) in _MENDS.items()
        if 1.2 < years * factor < _USUAL_YEARS[1]
    ]
    return [doubt + ("".join(mends) or " data.scale multiplies a column.") * from_file]


def thousands_warnings(value: ArrayLike, thresholds: ArrayLike) -> list[str]:
    """Warn if values and incomes both seem to be in thousands, and the tax has thresholds."""
    middle, lowest = np.median(np.asarray(value)), np.min(thresholds, initial=np.inf)
    if not (middle < 5_000 and 20 * middle < lowest < np.inf):
        return []
    return [
        f"The middle house is worth {middle:,.4g}, but the first tax threshold is {lowest:,.10g}. "
        "If amounts are in thousands, set data.scale: {value: 1000, income: 1000}."
    ]


def logarithm_warnings(sample: Sample) -> list[str]:
    """Warn if earnings seem to be logarithms, which spread far less widely than amounts do."""
    income = sample.columns["income"]
    not_positive = sum(n for why, n in sample.report.dropped.items() if "zero or less" in why)
    if income.max() > 25 or (np.log(income).std() > 0.25 and not_positive < 0.5 * income.size):
        return []
    return [
        f"Incomes run only from {income.min():.3g} to {income.max():.3g}, as logarithms would. If "
        "they are logarithms, set data.in_logs: true, or they are logged twice."
    ]
