"""`housing robustness`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from housingcli.batch.variant_runs import run_variants
from housingcli.batch.workers import Workers
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.results.findings import Diagnostics
from housingcli.results.result import Result
from housingcli.results.text import listed
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.loader import LoadedSpec, SpecSource, load_spec
from housingcli.run.tasks import Grid, Task, task_for
from housingcli.spec.base import Reform
from housingcli.spec.variants import Variant, own_variants
from housingcli.studies.robustness.report import robustness_findings


def _overridden_warnings(reform: Reform, variants: Sequence[Variant]) -> list[str]:
    """A variant looks harmless if the reform puts its own value in place of the variant's."""
    fixed = {f"parameters.{key}" for key in (*reform.parameters, *reform.baseline.parameters)}
    keys = dict.fromkeys(key for variant in variants for key in variant.edits if key in fixed)
    if not keys:
        return []
    return [
        f"The reform sets {listed(keys)} itself, in every variant. So the ranges do not show how "
        "much that matters."
    ]


def robustness_of(
    loaded: LoadedSpec, sample: Sample | None, task: Task, own: Result, workers: Workers
) -> Result:
    """`own` is the result of `task` under the spec's own choices."""
    variants = [*loaded.spec.variants(), *own_variants(loaded.spec.robustness)]
    if not variants:
        raise InputError("This spec leaves no choice to vary. List some under `robustness`.")
    runs = run_variants(loaded, sample, task, variants, workers)
    findings = robustness_findings(own.findings, runs, own.released_order)
    if (name := own.options.get("reform")) is not None:
        overridden = Diagnostics(warnings=_overridden_warnings(loaded.spec.reforms[name], variants))
        findings = replace(findings, diagnostics=findings.diagnostics + overridden)
    return replace(
        own, command="robustness", findings=findings, options={"run": task.command, **own.options}
    )


def robustness(
    spec: SpecSource,
    run: str | None = None,
    *,
    reform: str | None = None,
    tax: Grid | float | None = None,
    path: bool = False,
    overrides: Mapping[str, object] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Run a command under the other defensible choices: the model's own, and the spec's.

    `run` is by default `welfare`, or `solve` if there is no reform.
    """
    loaded, workers = load_spec(spec, overrides), Workers(jobs, scheduler)
    has_reform = bool(loaded.spec.reforms) or reform is not None or tax is not None
    task = task_for(loaded.spec, run or ("welfare" if has_reform else "solve"), reform, tax)
    if path and task.command not in ("counterfactual", "welfare"):
        raise InputError("--path goes with --run counterfactual or --run welfare.")
    task = replace(task, path=path)
    with loaded.origin.locating_errors():
        check_task(loaded.spec, task)
        sample = read_data(loaded)
        own = execute(loaded.spec, sample, task)
    return robustness_of(loaded, sample, task, own, workers)
