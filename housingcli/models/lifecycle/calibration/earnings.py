"""The yearly earnings process from an unbalanced panel, and its form for a longer period.

Log earnings are a year effect, a polynomial in age, an AR(1) part z and a transitory part. The
covariances of the residuals are matched by equally weighted minimum distance.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre

from housingcli.data.sample import Sample
from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle.spec import Panel
from housingcli.numerics import Array, IntArray

_MOST_YEARS = 100
_MOST_PERSISTENCE = 0.9999
_Pairs = tuple[IntArray, IntArray, Array, Array]


@dataclass(frozen=True)
class Process:
    """An estimated yearly process for log earnings, and the covariances that it was fitted to."""

    estimates: Array
    """Persistence, and the variances of the innovation, the transitory part and z at entry."""
    standard_errors: Array
    """The errors are clustered by person, and NaN for what is on a bound or was not estimated."""
    log_profile: Legendre
    """Mean log earnings as a polynomial in age, whose `domain` is the panel's ages."""
    lags: IntArray
    observed: Array
    fitted: Array
    """These three have an entry for each covariance that was matched."""
    people: int
    rows: int


@dataclass(frozen=True)
class _Rows:
    """The rows of the panel, sorted by person and year."""

    person: IntArray
    year: IntArray
    age: Array
    log_income: Array
    weight: Array


def _sorted_rows(sample: Sample, data: Panel) -> _Rows:
    year, age, income = (sample.columns[role] for role in ("year", "age", "income"))
    ids = sample.columns.get("person", sample.clusters)
    assert ids is not None
    if (year != np.round(year)).any() or np.ptp(year) >= _MOST_YEARS:
        raise InputError(f"must hold whole years that span less than {_MOST_YEARS}.", "data.year")
    if age.min() < 0 or age.max() > 120:
        found = f"holds ages from {age.min():g} to {age.max():g}"
        raise InputError(f"{found}; list any codes under data.missing.", "data.age")
    if data.in_logs and np.abs(income).max() > 50:
        raise InputError(f"is set, but income reaches {np.abs(income).max():g}.", "data.in_logs")
    order = np.lexsort((year, ids))
    person = np.unique(ids[order], return_inverse=True)[1]
    years = (year[order] - year.min()).astype(np.int64)
    gaps = np.where(np.diff(person) == 0, np.diff(years), -1)
    if repeats := int((gaps == 0).sum()):
        raise InputError(f"{repeats:,} rows repeat a person and year; keep one.", "data.person")
    spell = np.cumsum(np.append(False, gaps != 1))
    kept = np.isin(person, person[np.bincount(spell)[spell] >= data.min_years])
    if not kept.any():
        raise InputError(f"nobody is seen in {data.min_years} years in a row.", "data.min_years")
    rows = order[kept]
    logs = income[rows] if data.in_logs else np.log(income[rows])
    weights = sample.weights[rows] / sample.weights[rows].mean()
    person = np.unique(person[kept], return_inverse=True)[1]
    return _Rows(person, years[kept], age[rows], logs, weights)


def _group_means(group: IntArray, values: Array, weight: Array) -> Array:
    totals = np.bincount(group, weight)
    return np.bincount(group, weight * values) / np.where(totals > 0, totals, 1)


def _age_profile(rows: _Rows, degree: int) -> tuple[Legendre, Array]:
    """Regress log earnings on age and year effects, for the polynomial and the residuals."""
    domain = [rows.age.min(), rows.age.max()]
    if np.unique(rows.age).size <= degree:
        raise InputError("the panel has too few distinct ages for this.", "data.age_degree")
    terms = [Legendre.basis(k, domain)(rows.age) for k in range(1, degree + 1)]
    *within, income = (
        column - _group_means(rows.year, column, rows.weight)[rows.year]
        for column in (*terms, rows.log_income)
    )
    design, root = np.column_stack(within), np.sqrt(rows.weight)
    slopes, _, _, strengths = np.linalg.lstsq(design * root[:, None], income * root)
    if strengths.min() < 1e-8 * np.sqrt(root.size):
        raise InputError("cannot be told apart from the year: too few cohorts.", "data.age")
    return Legendre([0, *slopes], domain), income - design @ slopes


def _pairs(rows: _Rows, origin: IntArray, residual: Array) -> Iterator[_Pairs]:
    """For every two years of one person: the person, the covariance, the product and its weight."""
    for apart in range(int(np.bincount(rows.person).max())):
        early = np.flatnonzero(rows.person[apart:] == rows.person[: rows.person.size - apart])
        late = early + apart
        cell = origin[early] * _MOST_YEARS + rows.year[late] - rows.year[early]
        weight = (rows.weight[early] + rows.weight[late]) / 2
        yield rows.person[early], cell, residual[early] * residual[late], weight


def covariances(estimates: Array, since_entry: IntArray, lags: IntArray) -> Array:
    """The covariances that a process implies. Without a fourth estimate, it is stationary."""
    persistence, innovation, transitory, *entry = estimates
    variance = innovation / (1 - persistence**2)
    if entry:
        variance = variance + (entry[0] - variance) * persistence ** (2 * since_entry)
    return np.asarray(variance * persistence**lags + transitory * (lags == 0))


def estimate_process(sample: Sample, data: Panel) -> Process:
    rows = _sorted_rows(sample, data)
    profile, residual = _age_profile(rows, data.age_degree)
    origin = rows.year
    if not data.stationary:
        # Reported ages stall and skip, so each person gets one year of birth.
        born = _group_means(rows.person, rows.year - rows.age, np.ones(rows.age.size))
        ages = rows.year - np.floor(born + 0.5).astype(np.int64)[rows.person]
        origin = ages - ages.min()
    cells = (int(origin.max()) + 1) * _MOST_YEARS
    counts, weights, sums = np.zeros((3, cells))
    for _, cell, product, weight in _pairs(rows, origin, residual):
        counts += np.bincount(cell, minlength=cells)
        weights += np.bincount(cell, weight, cells)
        sums += np.bincount(cell, weight * product, cells)
    used = np.flatnonzero(counts >= data.min_pairs)
    origins, lags = np.divmod(used, _MOST_YEARS)
    if np.unique(lags).size < 3 or used.size < 6:
        raise InputError(
            f"too few people are seen in several years: the process needs covariances at three "
            f"lags, each from {data.min_pairs} people (data.min_pairs).",
            "data.person",
        )
    since_entry = origins - origins[0]
    observed = sums[used] / weights[used]
    if (size := observed[lags == 0].mean()) < 1e-8:
        raise InputError("does not vary among people of the same age and year.", "data.income")
    start = np.array([0.9, 0.1 * size, 0.3 * size, 0.5 * size][: 3 if data.stationary else 4])
    from scipy.optimize import least_squares

    fit = least_squares(
        lambda estimates: (covariances(estimates, since_entry, lags) - observed) / size,
        start,
        "3-point",
        bounds=(0, [_MOST_PERSISTENCE, np.inf, np.inf, np.inf][: start.size]),
        x_scale=start,
        ftol=1e-14,
        xtol=1e-12,
        gtol=1e-12,
        max_nfev=2000,
    )
    if not fit.success:
        raise SolverError(
            "The fit of the earnings process did not settle. Try data.stationary: true, or a "
            "larger data.min_pairs."
        )
    # The sandwich formula, from each person's influence on the estimates.
    inside = (fit.active_mask == 0) & (fit.x > 1e-7 * start)
    response, means = np.zeros((start.size, cells)), np.zeros(cells)
    response[np.ix_(inside, used)] = np.linalg.pinv(size * fit.jac[:, inside]) / weights[used]
    means[used] = observed
    people = int(rows.person.max()) + 1
    influence = np.zeros((start.size, people))
    for person, cell, product, weight in _pairs(rows, origin, residual):
        for total, slopes in zip(influence, response, strict=True):
            total += np.bincount(person, slopes[cell] * weight * (product - means[cell]), people)
    estimates, errors = np.full((2, 4), np.nan)
    estimates[: start.size] = fit.x
    errors[: start.size] = np.where(inside, np.linalg.norm(influence, axis=1), np.nan)
    fitted = covariances(fit.x, since_entry, lags)
    return Process(estimates, errors, profile, lags, observed, fitted, people, residual.size)


def to_period(estimates: Array, years: int) -> tuple[float, float]:
    """Persistence and shock s.d. of an AR(1) for the mean of log earnings over `years`.

    It has that mean's variance and first autocovariance, the transitory part included.
    """
    apart = np.subtract.outer(np.arange(years), np.arange(years))
    variance, covariance = (
        covariances(estimates[:3], apart, np.abs(apart + lag)).mean() for lag in (0, years)
    )
    persistence = covariance / variance
    return float(persistence), float(np.sqrt(variance * (1 - persistence**2)))


def entry_spread(estimates: Array, years: int) -> float:
    """The s.d. of the mean of log earnings over the first `years`, the transitory part included."""
    ages = np.arange(years)
    apart = np.abs(np.subtract.outer(ages, ages))
    return float(np.sqrt(covariances(estimates, np.minimum.outer(ages, ages), apart).mean()))


def period_profile(process: Process, ages: IntArray, replacement_rate: float) -> Array:
    """Mean earnings over each row of `ages`. The polynomial is never used outside the panel."""
    youngest, oldest = process.log_profile.domain
    yearly = np.exp(process.log_profile(np.clip(ages, youngest, oldest)))
    return np.asarray((yearly * np.where(ages > oldest, replacement_rate, 1)).mean(axis=1))
