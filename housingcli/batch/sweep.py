"""One command at every point of a grid, gathered into one tidy table."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from housingcli.batch.grid import grid_points
from housingcli.batch.journal import Journal
from housingcli.batch.sweep_table import sweep_findings
from housingcli.batch.workers import Workers
from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.results.result import Result
from housingcli.run.engine import check_task, execute, labelled, prepared, read_data, running
from housingcli.run.loader import LoadedSpec, SpecSource, load_spec
from housingcli.run.tasks import Grid, Task, parse_tax, task_for
from housingcli.runtime import progress
from housingcli.spec.base import Spec
from housingcli.version import loaded_code_hash

Outcome = dict[str, Any]


@dataclass(frozen=True)
class _Job:
    key: str
    spec: Spec
    sample: Sample | None
    task: Task


def _failure(error: HousingError) -> Outcome:
    return {"status": error.status, "reason": error.with_key}


def _run_job(job: _Job) -> tuple[str, Outcome]:
    try:
        result = execute(job.spec, job.sample, job.task)
    except HousingError as error:
        return job.key, _failure(error)
    order = result.released_order
    columns = [
        {
            "key": f"{quantity.group}.{quantity.key}" if quantity.group else quantity.key,
            "group": quantity.group,
            "label": quantity.label,
            "unit": asdict(quantity.unit),
            "shown": quantity.shown,
            "rank": order.rank(quantity.table_name, quantity.family or quantity.key),
            "value": quantity.value,
        }
        for quantity in result.findings.quantities
    ]
    return job.key, {
        "status": "ok",
        "recalibrated": bool(result.fitted),
        "warnings": " ".join(result.findings.diagnostics.warnings),
        "columns": columns,
    }


class _Planner:
    """Turns a point into a job, reading each different selection of the data once."""

    def __init__(self, loaded: LoadedSpec, task: Task) -> None:
        self.loaded = loaded
        self.task = task
        # Points computed by code that has no hash get keys which no later run will match.
        self.code = loaded_code_hash() or os.urandom(16).hex()
        self.request: object = None
        self.sample: Sample | None = None

    def job(self, point: Mapping[str, Any]) -> _Job:
        edits = {key: value for key, value in point.items() if key not in ("tax", "reform")}
        task = self.task
        if "tax" in point:
            task = replace(task, tax=parse_tax(point["tax"]))
        if "reform" in point:
            task = replace(task, reform=str(point["reform"]))
        loaded = load_spec(self.loaded, edits)
        with loaded.origin.locating_errors():
            check_task(loaded.spec, task)
            for name in {key.split(".")[1] for key in edits if key.startswith("reforms.")}:
                loaded.spec.sides_of(name)
        if (request := loaded.spec.data_requests()) != self.request:
            self.sample, self.request = read_data(loaded), request
        data = self.sample.report.sha256 if self.sample else None
        inputs = json.dumps([self.code, loaded.spec.document(), data, asdict(task)])
        return _Job(hashlib.sha256(inputs.encode()).hexdigest(), loaded.spec, self.sample, task)


def _calibrated_once(loaded: LoadedSpec, sample: Sample | None) -> tuple[LoadedSpec, list[str]]:
    with loaded.origin.locating_errors(), running(loaded.spec, sample) as model:
        completed = model.complete(prepared(loaded.spec, sample), sample)
    return load_spec(completed.spec), list(completed.warnings)


def _run_points(
    points: Sequence[Mapping[str, object]], planner: _Planner, journal: Journal, workers: Workers
) -> list[Outcome]:
    keys: dict[int, str] = {}
    refused: dict[int, Outcome] = {}
    earlier, started = set(journal.entries), set()

    def jobs_to_do() -> Iterator[_Job]:
        for index, point in enumerate(progress.track(points, "Points")):
            try:
                job = planner.job(point)
            except HousingError as error:
                refused[index] = _failure(InputError(str(error).replace("--set ", "--vary ")))
                continue
            keys[index] = job.key
            if job.key not in earlier and job.key not in started:
                started.add(job.key)
                yield job

    for key, outcome in workers.map(_run_job, jobs_to_do()):
        journal.add(key, outcome)
    if not keys:
        raise InputError(f"No point of the sweep is valid. The first: {refused[0]['reason']}")
    if kept := sum(key in earlier for key in keys.values()):
        progress.notice(f"{kept:,} of {len(points):,} points were kept from an earlier run.")
    return [refused.get(index) or journal.entries[keys[index]] for index in range(len(points))]


def sweep(
    spec: SpecSource,
    vary: Mapping[str, str | Iterable[object]],
    run: str = "solve",
    *,
    reform: str | None = None,
    tax: Grid | float | None = None,
    hold_calibration: bool = False,
    overrides: Mapping[str, object] | None = None,
    folder: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Run a command at every combination of the values in `vary`.

    Keys are dotted spec keys, or `tax` and `reform` for those options. Each point edits the spec
    before calibration, or with `hold_calibration` after it. Finished points are kept in `folder`.
    """
    points, workers = grid_points(vary), Workers(jobs, scheduler)
    given = load_spec(spec, overrides)
    task = task_for(given.spec, run, reform, tax, vary)
    sample = read_data(given)
    loaded, cautions = _calibrated_once(given, sample) if hold_calibration else (given, [])
    planner, journal = _Planner(loaded, task), Journal(None if folder is None else Path(folder))
    outcomes = _run_points(points, planner, journal, workers)
    findings = sweep_findings(task, points, outcomes, cautions)
    options = {"run": run, **task.options(), "hold_calibration": hold_calibration}
    report = sample.report if sample else None
    return Result("sweep", findings, labelled(given.spec, sample), None, report, options)
