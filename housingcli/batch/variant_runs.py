"""One command under each variant of a spec, reduced to its headlines and its groups' gains."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from housingcli.batch.workers import Workers
from housingcli.data.request import DataRequest
from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.results.findings import Findings, Quantity
from housingcli.results.table import GroupEffects, Table
from housingcli.results.units import Unit, percent
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.loader import LoadedSpec, load_spec
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec
from housingcli.spec.variants import Variant

_ROUNDING = 1e-7
"""A relative change below this is the solver's error in an amount that a reform holds fixed."""


@dataclass(frozen=True)
class GroupTable:
    """The table that holds a group's effect."""

    name: str
    heading: str
    effects: GroupEffects
    rows: int


@dataclass(frozen=True)
class Measure:
    label: str
    unit: Unit
    value: float | None
    dividing_line: float | None
    """The value that divides one conclusion from its opposite: zero for a gain, or a half for a
    share of households."""
    table: GroupTable | None = None
    """None for a headline result."""
    shown: bool = True
    family: str = ""
    """The key that `released_order` knows this measure by."""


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
    key = quantity.key
    measure = Measure(
        quantity.label.strip(),
        quantity.unit,
        _number(quantity.value),
        quantity.dividing_line,
        shown=quantity.shown,
        family=quantity.family or key,
    )
    if quantity.group is None:
        return key, measure
    change = replace(measure, dividing_line=0.0, family=f"change.{measure.family}")
    old = _number(baseline.get(key))
    if not old or change.value is None:
        return f"change.{key}", replace(change, label=f"{change.label} (change)")
    # The change is relative because a level's unit can depend on the variant, as moves in a period
    # do.
    relative = change.value / abs(old)
    if abs(relative) <= _ROUNDING:
        relative = 0.0
    return f"relative_change.{key}", replace(change, unit=percent("change", 2), value=relative)


def _groups(table: Table, effects: GroupEffects) -> Iterator[tuple[str, Measure]]:
    (column,) = (column for column in table.columns if column.key == effects.column)
    source = GroupTable(table.name, f"{table.title} ({column.label.lower()})", effects, len(table))
    family = f"{table.family or table.name}.*"
    for row, value in enumerate(column.values):
        name = ", ".join(str(table[key][row]) for key in effects.names)
        unit = column.unit or table.row_units[row]
        yield (
            f"{table.name}.{name}",
            Measure(name, unit, _number(value), 0.0, source, family=family),
        )


def measures_of(findings: Findings) -> dict[str, Measure]:
    """The results that can be ranged over variants: the headlines, then each group's effect."""
    baseline = {q.key: q.value for q in findings.quantities if q.group == "baseline"}
    headlines = [q for q in findings.quantities if q.group in (None, "change")]
    measures = dict(_headline(quantity, baseline) for quantity in headlines)
    for table in findings.tables:
        if table.effects is not None:
            measures.update(_groups(table, table.effects))
    return measures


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
