"""One command under each variant of a spec, reduced to its headlines and its groups' gains."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from housingcli.batch.workers import Workers
from housingcli.data.request import DataRequest
from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.results.findings import Findings, Quantity
from housingcli.results.table import Table
from housingcli.results.units import Unit, percent
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.loader import LoadedSpec, load_spec
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec
from housingcli.spec.variants import Variant

_SIGNED = re.compile("gain|change|present_value|jump")
_ROUNDING = 1e-7
"""A relative change below this is the solver's error in an amount that a reform holds fixed."""


@dataclass(frozen=True)
class Measure:
    label: str
    unit: Unit
    value: float | None
    dividing_line: float | None
    """The value that divides one conclusion from its opposite: zero for a gain, or a half for a
    share of households."""
    table: str = ""
    """The title of the table that holds this measure, if it is a group's gain."""
    shown: bool = True


@dataclass(frozen=True)
class Run:
    variant: Variant
    measures: Mapping[str, Measure] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    status: str = "ok"
    reason: str = ""


def _number(value: object) -> float | None:
    return value if isinstance(value, float) else None


def _headline(quantity: Quantity, baseline: Mapping[str, object]) -> tuple[str, Measure]:
    key, label, value = quantity.key, quantity.label.strip(), _number(quantity.value)
    if quantity.group is None:
        dividing_line = (
            0.5 if key.endswith("winners_share") else 0.0 if _SIGNED.search(key) else None
        )
        return key, Measure(label, quantity.unit, value, dividing_line, shown=quantity.shown)
    # Relative, because a level's unit can depend on the variant, as moves in a period do.
    if (old := _number(baseline.get(key))) and value is not None:
        relative = value / abs(old) if abs(value / old) > _ROUNDING else 0.0
        return f"relative_change.{key}", Measure(
            label, percent("change", 2), relative, 0.0, shown=quantity.shown
        )
    return f"change.{key}", Measure(
        f"{label}, change", quantity.unit, value, 0.0, shown=quantity.shown
    )


def _groups(table: Table) -> Iterator[tuple[str, Measure]]:
    (gains,) = (column for column in table.columns if column.key == table.gains)
    names = [
        c.values for c in table.columns if c.shown and all(isinstance(v, str) for v in c.values)
    ]
    for row, value in enumerate(gains.values):
        name = ", ".join(str(column[row]) for column in names)
        unit = gains.unit or table.row_units[row]
        yield (
            f"{table.name}.{name}",
            Measure(name, unit, _number(value), 0.0, f"{table.title} ({gains.label.lower()})"),
        )


def measures_of(findings: Findings) -> dict[str, Measure]:
    baseline = {q.key: q.value for q in findings.quantities if q.group == "baseline"}
    headlines = (_headline(q, baseline) for q in findings.quantities if q.group in (None, "change"))
    return dict(headlines) | {
        key: found for table in findings.tables if table.gains for key, found in _groups(table)
    }


@dataclass(frozen=True)
class _Job:
    place: int
    variant: Variant
    spec: Spec
    sample: Sample | None
    task: Task


def _failed(variant: Variant, error: HousingError) -> Run:
    return Run(variant, status=error.status, reason=error.with_key.replace("--set ", ""))


def _run_job(job: _Job) -> tuple[int, Run]:
    try:
        findings = execute(job.spec, job.sample, job.task).findings
    except HousingError as error:
        return job.place, _failed(job.variant, error)
    return job.place, Run(job.variant, measures_of(findings), findings.diagnostics.warnings)


def run_variants(
    loaded: LoadedSpec,
    sample: Sample | None,
    task: Task,
    variants: Sequence[Variant],
    workers: Workers,
) -> list[Run]:
    """Run the task under each variant. `sample` is the spec's own, and serves every variant that
    reads the same rows."""
    runs: dict[int, Run] = {}

    def jobs() -> Iterator[_Job]:
        for place, variant in enumerate(variants):
            try:
                edited = load_spec(loaded, variant.edits)
                if edited.spec.model != loaded.spec.model:
                    raise InputError("a variant cannot change the model; see `housing compare`.")
                with edited.origin.locating_errors():
                    check_task(edited.spec, task)
                ours, theirs = loaded.spec.data_requests(), edited.spec.data_requests()
                is_same = len(ours) == len(theirs) and all(
                    map(DataRequest.reads_like, ours, theirs)
                )
                yield _Job(
                    place, variant, edited.spec, sample if is_same else read_data(edited), task
                )
            except HousingError as error:
                runs[place] = _failed(variant, error)

    runs.update(progress.track(workers.map(_run_job, jobs()), "Variants", len(variants)))
    return [runs[place] for place in range(len(variants))]
