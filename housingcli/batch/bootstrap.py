"""Sampling uncertainty: draw households again, recalibrate, rerun, and take percentiles."""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from housingcli.batch.workers import Workers
from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError, SolverError
from housingcli.models.registry import about
from housingcli.numerics import Array
from housingcli.results.figure import Figure, Series
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.result import Result
from housingcli.results.table import Table
from housingcli.run.engine import execute
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec

LEVEL = 0.95
MIN_DRAWS, MAX_DRAWS = 2, 10_000
MAX_TABLE_ROWS = 2_000
_TAIL = (1 - LEVEL) / 2

Numbers = dict[Hashable, Array]
"""Every number that a run reports, keyed by its place in the results, tables or figures."""


@dataclass(frozen=True)
class Bootstrap:
    draws: int
    seed: int
    workers: Workers
    figure_bands: bool

    def check(self, spec: Spec) -> None:
        if not MIN_DRAWS <= self.draws <= MAX_DRAWS:
            raise InputError(
                f"--bootstrap {self.draws}: must be from {MIN_DRAWS} to {MAX_DRAWS:,}."
            )
        if self.seed < 0:
            raise InputError(f"--seed {self.seed}: must be 0 or more.")
        surveys = [request for request in spec.data_requests() if request.is_survey]
        if not surveys:
            modelled = " Modelled values have no sampling error." if spec.is_modelled else ""
            raise InputError(
                "--bootstrap draws households from a survey, or sales from a register, and this "
                f"spec has none (data.file).{modelled}"
            )
        for request in surveys:
            if request.options.imputation and not request.options.cluster:
                raise InputError(
                    "with stacked imputations, name the household id here, so that --bootstrap "
                    "draws each household with all its imputations.",
                    f"{request.section}.cluster",
                )

    def add_intervals(self, result: Result, sample: Sample, task: Task) -> Result:
        return _add_intervals(result, sample, task, self)


def resample(sample: Sample, seed: int, draw: int, file: int = 0) -> Sample:
    """As many rows or clusters as there are, with replacement; repeats become weight. Each of a
    spec's files has random numbers of its own."""
    generator = np.random.default_rng([seed, draw, file] if file else [seed, draw])
    if (repeats := sample.repeats) is not None:
        rows = repeats.sum()
        times = generator.multinomial(rows, repeats / rows)
        return replace(sample, weights=sample.weights * times / repeats)
    groups = np.arange(sample.weights.size) if sample.clusters is None else sample.clusters
    size = int(groups.max()) + 1
    drawn = generator.integers(size, size=size)
    times = np.bincount(drawn, minlength=size)[groups]
    kept = np.flatnonzero(times)
    return sample.reweighted(kept, (sample.weights * times)[kept])


def _drawn_sections(spec: Spec, sample: Sample) -> list[str]:
    """The sections whose files are drawn again. Tables and long rolls stay as they are."""
    surveys = (request.section for request in spec.data_requests() if request.is_survey)
    return [section for section in surveys if sample.parts[section].has_sampling_error]


def _resample_files(spec: Spec, sample: Sample, seed: int, draw: int) -> Sample:
    drawn = _drawn_sections(spec, sample)
    main, *others = (
        resample(part, seed, draw, place) if section in drawn else part
        for place, (section, part) in enumerate(sample.parts.items())
    )
    return replace(main, others=tuple(others))


def _measured(values: Sequence[Any]) -> Array | None:
    """The values as an array if all are floats, else None: text and counts have no interval."""
    is_measured = all(value is None or isinstance(value, float) for value in values)
    return np.array(values, dtype=float) if is_measured else None


def _all_series(figures: Sequence[Figure]) -> Iterator[tuple[Hashable, Series]]:
    for figure in figures:
        for place, panel in enumerate(figure.panels):
            for index, series in enumerate(panel.series):
                if series.low is None:
                    yield (figure.name, place, index), series


def _numbers(findings: Findings, abscissas: Mapping[Hashable, Array]) -> Numbers:
    found: dict[Hashable, Array | None] = {
        (q.group, q.key): _measured([q.value]) for q in findings.quantities
    }
    for table in findings.tables:
        if len(table) <= MAX_TABLE_ROWS:
            found |= {("table", table.name, c.key): _measured(c.values) for c in table.columns}
    for key, series in _all_series(findings.figures() if abscissas else ()):
        x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
        if key in abscissas and np.array_equal(x, abscissas[key]):
            found[key] = y
        elif key in abscissas and series.kind == "line" and np.all(np.diff(x) > 0):
            found[key] = np.interp(abscissas[key], x, y, left=np.nan, right=np.nan)
    return {key: values for key, values in found.items() if values is not None}


def _run_draw(
    spec: Spec, sample: Sample, task: Task, seed: int, abscissas: Numbers, draw: int
) -> Numbers | str:
    try:
        drawn = _resample_files(spec, sample, seed, draw)
        return _numbers(execute(spec, drawn, task).findings, abscissas)
    except HousingError as error:
        return str(error)


def _bounds(draws: Sequence[Numbers], key: Hashable, size: int) -> Array | None:
    """The low and high ends of a number's intervals, as two rows. They are NaN where too many draws
    leave the number undefined."""
    values = np.array([d[key] for d in draws if key in d and d[key].size == size])
    if not values.size:
        return None
    values[~np.isfinite(values)] = np.nan
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a number that no draw defines
        bounds = np.nanquantile(values, [_TAIL, 1 - _TAIL], axis=0, method="median_unbiased")
    bounds[:, np.isfinite(values).sum(axis=0) < (1 - _TAIL) * len(draws)] = np.nan
    return np.asarray(bounds)


def _pairs(bounds: Array) -> list[tuple[float, float] | None]:
    return [None if np.isnan(low) else (low, high) for low, high in bounds.T.tolist()]


def _table_with_intervals(table: Table, draws: Sequence[Numbers]) -> Table:
    columns = [copy(column) for column in table.columns]
    for column in columns:
        bounds = _bounds(draws, ("table", table.name, column.key), len(table))
        if bounds is not None and (bounds[1] > bounds[0]).any():
            column.intervals = _pairs(bounds)
    return replace(table, columns=columns)


def _figures_with_bands(figures: Sequence[Figure], draws: Sequence[Numbers]) -> list[Figure]:
    banded = {}
    for key, series in _all_series(figures):
        if (bounds := _bounds(draws, key, np.size(series.y))) is not None:
            banded[id(series)] = replace(series, low=bounds[0], high=bounds[1])
    note = f"Bands and whiskers: {LEVEL:.0%} bootstrap intervals."
    return [
        replace(
            figure,
            note=f"{figure.note} {note}".strip(),
            panels=[
                replace(p, series=[banded.get(id(s), s) for s in p.series]) for p in figure.panels
            ],
        )
        if any(id(series) in banded for _, series in _all_series([figure]))
        else figure
        for figure in figures
    ]


def _cautions(asked: int, failures: Counter[str], sample: Sample) -> list[str]:
    cautions = []
    if failures:
        reason = min(failures, key=lambda text: (-failures[text], text))
        account = f"{failures.total()} of {asked} bootstrap draws failed"
        if failures.total() > asked / 2 or asked - failures.total() < MIN_DRAWS:
            raise SolverError(f"{account}, too many for an interval. For example: {reason}")
        cautions.append(f"{account}, so the intervals may be too narrow. For example: {reason}")
    if asked < 100:
        cautions.append(
            f"{asked} draws give only rough intervals; use 200 or more for publication."
        )
    if sample.clusters is not None and sample.clusters.max() < 19:
        cautions.append(
            f"With only {sample.clusters.max() + 1} clusters, intervals are unreliable."
        )
    return cautions


def _add_intervals(result: Result, sample: Sample, task: Task, plan: Bootstrap) -> Result:
    assert result.spec is not None
    if not _drawn_sections(result.spec, sample):
        raise InputError(
            f"--bootstrap: {sample.report.file} is so long that it was shortened, and its sampling "
            "error is negligible. Use `housing robustness` for the doubts that remain."
        )
    findings = result.findings
    figures = result.figures if plan.figure_bands else ()
    abscissas = {key: np.asarray(series.x, dtype=float) for key, series in _all_series(figures)}
    work = partial(_run_draw, result.spec, sample, task, plan.seed, abscissas)
    outcomes = plan.workers.map(work, range(plan.draws))
    finished = list(progress.track(outcomes, "Bootstrap draws", plan.draws))
    draws = [outcome for outcome in finished if not isinstance(outcome, str)]
    failures = Counter(outcome for outcome in finished if isinstance(outcome, str))
    cautions = _cautions(plan.draws, failures, sample)
    quantities = []
    for quantity in findings.quantities:
        bounds = _bounds(draws, (quantity.group, quantity.key), 1)
        interval = None if bounds is None or quantity.value is None else _pairs(bounds)[0]
        if interval is None and isinstance(quantity.value, float):
            cautions.append(f"{quantity.key} has no interval: too many draws leave it undefined.")
        quantities.append(replace(quantity, interval=interval))
    unit = "rows" if sample.clusters is None else "clusters"
    note = (
        f"In brackets: {LEVEL:.0%} intervals from {len(draws)} bootstrap draws of {unit}, each "
        f"recalibrated ({failures.total()} failed; seed {plan.seed}). They reflect sampling error "
        "alone, not doubt about the model or its assumed inputs."
    )
    draw_figures: Callable[[], Sequence[Figure]] = partial(_figures_with_bands, figures, draws)
    known_faults = about(result.spec.model).interval_faults
    caution = [sentence for key, sentence in known_faults.items() if key in result.results]
    findings = replace(
        findings,
        quantities=quantities,
        tables=[_table_with_intervals(table, draws) for table in findings.tables],
        figures=draw_figures if plan.figure_bands else findings.figures,
        diagnostics=findings.diagnostics + Diagnostics(warnings=cautions),
        notes=[note, *caution, *findings.notes],
    )
    account = {"draws": plan.draws, "failed": failures.total(), "level": LEVEL, "resampled": unit}
    return replace(result, findings=findings, seed=plan.seed, bootstrap=account)
