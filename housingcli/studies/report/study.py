"""All five commands on one spec, as one HTML page."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from housingcli.batch.second_opinions import with_second_opinions
from housingcli.batch.workers import Workers
from housingcli.errors import HousingError, InputError
from housingcli.models.common.reuse import reusing
from housingcli.models.registry import about
from housingcli.results.files import calibrated_yaml
from housingcli.results.result import Result
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.loader import SpecSource, load_spec
from housingcli.run.tasks import Grid, Task, laffer_task, parse_tax
from housingcli.runtime import progress
from housingcli.runtime.shell import command_line
from housingcli.spec.base import Spec
from housingcli.studies.report.brief import brief_html
from housingcli.studies.report.page import Page, Section, render_page
from housingcli.studies.report.reforms import reforms_table
from housingcli.studies.robustness.study import robustness_of

_CURVE = "Other rates of tax"


def _has_curve(spec: Spec, task: Task) -> bool:
    """Whether the spec can have a transaction tax at all. A stock with no turnover cannot."""
    try:
        check_task(spec, task)
    except InputError:
        return False
    return True


def _commands(tasks: Mapping[str, Task]) -> str:
    lines = []
    for task in tasks.values():
        words = ["housing", task.command, "calibrated.yaml"]
        words += ["--reform", task.reform] if task.reform is not None else []
        words += [f"--tax={task.tax}"] if task.tax is not None else []
        words += ["--path"] if task.path else []
        if taxes := task.taxes:
            step = f":{taxes[1] - taxes[0]:.10g}" if len(taxes) > 1 else ""
            words.append(f"--tax={taxes[0]:g}:{taxes[-1]:g}{step}")
        lines.append(command_line(*words))
    return "\n".join(lines)


def _section(title: str, compute: Callable[[], Result]) -> Section:
    try:
        return Section(title, compute())
    except HousingError as error:
        return Section(title, None, f"Not computed. {error}")


def _on_complete_spec(baseline: Result, task: Task) -> Result:
    """Run a task without calibrating again. The warnings on the data still go with its result."""
    assert baseline.calibrated is not None
    return replace(execute(baseline.calibrated, None, task), data=baseline.data)


@reusing()
def report(
    spec: SpecSource,
    reform: str | None = None,
    *,
    tax: float | str | None = None,
    tax_range: Grid | None = None,
    path: bool = False,
    overrides: Mapping[str, object] | None = None,
    robustness: bool = True,
    jobs: int | None = None,
) -> Page:
    """A self-contained page. A part that cannot be computed says why, and the rest stands."""
    loaded = load_spec(spec, overrides)
    given, rate = loaded.spec, parse_tax(tax)
    if reform is None and rate is None:
        reform = next(iter(given.reforms), None)
    tasks = {
        "The baseline": Task("solve"),
        "What changes": Task("counterfactual", reform, rate, path=path),
        "Winners and losers": Task("welfare", reform, rate, path=path),
        _CURVE: laffer_task(given, tax_range, None),
    }
    if tax_range is None and not _has_curve(given, tasks[_CURVE]):
        del tasks[_CURVE]
    for task in tasks.values():
        if task.reform is not None or task.tax is not None or task.taxes:
            with loaded.origin.locating_errors():
                check_task(given, task)
    sample = read_data(loaded)
    with loaded.origin.locating_errors():
        baseline = execute(given, sample, tasks["The baseline"])
    complete, model = baseline.calibrated, about(given.model).suited_to(given)
    assert complete is not None
    change, gains, *curve = (
        _section(title, partial(_on_complete_spec, baseline, task))
        for title, task in progress.track(list(tasks.items())[1:], "Report sections")
    )
    if sample is not None and isinstance(own := gains.result, Result):
        gains = replace(gains, result=with_second_opinions(loaded, sample, tasks[gains.title], own))
    variants = Section("How far it can be trusted", None)
    has_variants = bool(given.variants() or given.robustness)
    if robustness and has_variants and isinstance(own := gains.result, Result):
        vary = partial(robustness_of, loaded, sample, tasks[gains.title], own, Workers(jobs))
        variants = _section(variants.title, vary)
    fit = _section("The fit", partial(execute, given, sample, Task("calibrate")))
    if fit.result is not None and fit.result.calibrated != complete:
        refitted = "The other sections use the parameters as stated, not these refitted ones."
        fit = replace(fit, remark=refitted)
    sections = [change, gains, variants, *curve, Section("The baseline", baseline), fit]
    remark = ""
    if gains.result is None and (reform is not None or rate is not None):
        remark = "The reform's gains could not be computed, so this page describes the baseline."
    return render_page(
        baseline,
        model,
        brief_html(gains.result or baseline, variants.result, model.limits, model.title, remark),
        reforms_table(complete, gains.result),
        [section for section in sections if section.result or section.remark],
        (calibrated_yaml(baseline), _commands(tasks)),
    )
