"""From a weighted survey to equally common house types."""

from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.assignment.calibration.notches import Notches
from housingcli.models.assignment.solver.setup import type_ranks
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.spec.houses import DEFAULT_TYPES, Data
from housingcli.numerics import Array, IntArray

MIN_ROWS = 20
_RANK_BINS = 2000
_KERNEL_POINTS = np.linspace(-3, 3, 61)


@dataclass(frozen=True)
class SurveyFacts:
    """What a reader needs to judge the curves. Arrays are by distinct reported value, rising."""

    values: Array
    rows: IntArray
    mass: Array
    """The weight of each row after trimming."""
    rows_trimmed: int
    rows_per_type: float
    rows_without_income: int
    at_notches: float
    """The share of households, after trimming, whose house is valued at a notch."""


@dataclass(frozen=True)
class Curves:
    value: Array
    income: Array
    queuing: Array
    survey: SurveyFacts | None = None


def _smooth_values(ranks: Array, log_values: Array, at: Array, bandwidth: float) -> Array:
    """The quantile function through the mid-ranks, smoothed. It rises strictly.

    Beyond the outer mid-ranks it goes on at a gentle slope, so that a top code yields no ties.
    The kernel narrows towards both ends and never reaches past them.
    """
    slopes = np.diff(log_values) / np.diff(ranks)
    typical = (log_values[-1] - log_values[0]) / (ranks[-1] - ranks[0])
    bottom = log_values[0] - ranks[0] * min(slopes[0], typical)
    top = log_values[-1] + (1 - ranks[-1]) * min(slopes[-1], typical)
    width = np.minimum(bandwidth, np.minimum(at, 1 - at) / 3)
    around = at[:, None] + width[:, None] * _KERNEL_POINTS
    quantiles = np.interp(around, np.r_[0, ranks, 1], np.r_[bottom, log_values, top])
    kernel = np.exp(-0.5 * _KERNEL_POINTS**2)
    return np.asarray(np.exp(quantiles @ kernel / kernel.sum()))


def _regress_on_rank(ranks: Array, mass: Array, income: Array, at: Array, width: float) -> Array:
    """Local-linear regression. Ranks are binned first, so the cost does not grow with the rows."""
    bins = np.minimum((ranks * _RANK_BINS).astype(np.int64), _RANK_BINS - 1)
    weight, rank_sum, income_sum = (np.bincount(bins, mass * x) for x in (1.0, ranks, income))
    used = weight > 0
    distance = rank_sum[used] / weight[used] - at[:, None]
    kernel = np.exp(-0.5 * (distance / width) ** 2)
    s0, s1, s2 = ((kernel * distance**power) @ weight[used] for power in range(3))
    t0, t1 = ((kernel * distance**power) @ income_sum[used] for power in range(2))
    with np.errstate(all="ignore"):
        return np.asarray((s2 * t0 - s1 * t1) / (s0 * s2 - s1**2))


def _net_income(spec: AssignmentSpec, data: Data, sample: Sample) -> Array:
    if "debt" not in sample.columns:
        return sample.columns["income"]
    debt = np.nan_to_num(sample.columns["debt"])
    if (debt < 0).any():
        raise InputError(
            f"{(debt < 0).sum():,} debts are negative (lowest {debt.min():,.10g}). If these are "
            "codes, list them under data.missing.",
            "data.debt",
        )
    rate = spec.parameters.interest_rate if data.debt_interest is None else data.debt_interest
    return sample.columns["income"] - rate * debt


def _rank_edges(data: Data, weight: Array) -> Array:
    """The ranks at which one distinct value gives way to the next. Households tied at a trimming
    point lose equal parts of their weight."""
    edges = np.r_[0, np.cumsum(weight)] / weight.sum()
    return np.asarray(np.clip(edges, data.trim, 1 - data.trim_top))


def weights_after_trimming(data: Data, sample: Sample) -> Array:
    group = np.unique(sample.columns["value"], return_inverse=True)[1]
    weight = np.bincount(group, sample.weights).astype(float)
    return np.asarray(sample.weights * (np.diff(_rank_edges(data, weight)) / weight)[group])


def curves_from_survey(spec: AssignmentSpec, data: Data, sample: Sample) -> Curves:
    size, rows = data.types or DEFAULT_TYPES, sample.weights.size
    income = _net_income(spec, data, sample)
    notches = Notches(spec)
    values, group, counts = np.unique(
        notches.snapped(sample.columns["value"]), return_inverse=True, return_counts=True
    )
    weight = np.bincount(group, sample.weights).astype(float)
    mean_income = np.bincount(group, sample.weights * income) / weight
    edges = _rank_edges(data, weight)
    edges = (edges - edges[0]) / (edges[-1] - edges[0])
    mass, middle = np.diff(edges), 0.5 * (edges[1:] + edges[:-1])
    kept = mass > 1e-12
    if rows < MIN_ROWS or kept.sum() < 5:
        raise InputError(
            f"{rows:,} usable rows with {kept.sum():,} different house values are too few to draw "
            f"curves from; at least {MIN_ROWS} rows and 5 values are needed.",
            "data.file",
        )
    at = type_ranks(size)
    outlays = _smooth_values(
        middle[kept], np.log(notches.outlays(values[kept])), at, data.value_bandwidth
    )
    prices, queuing = notches.prices_and_queuing(outlays)
    incomes = _regress_on_rank(
        middle[kept], mass[kept], mean_income[kept], at, data.income_bandwidth
    )
    if not incomes.min() > 0:
        raise InputError(
            f"the income curve is not positive at type {np.argmin(incomes > 0) + 1}. Look "
            "for codes among the incomes (data.missing), or widen data.income_bandwidth.",
            "data.income",
        )
    per_type = counts[kept].sum() / sample.report.imputations / size
    facts = SurveyFacts(
        values,
        counts,
        mass,
        int(counts[~kept].sum()),
        float(per_type),
        int((income <= 0).sum()),
        float(mass @ notches.holds(values)),
    )
    return Curves(prices, incomes, queuing, facts)
