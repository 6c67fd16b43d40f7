"""All five commands on one spec, as one HTML page."""

import shlex
from collections.abc import Mapping

from housingcli.batch.workers import Workers
from housingcli.errors import HousingError
from housingcli.models.common.reuse import reusing
from housingcli.models.registry import about
from housingcli.results.files import calibrated_yaml
from housingcli.results.result import Result
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.loader import SpecSource, load_spec
from housingcli.run.tasks import Grid, Task, laffer_task, parse_tax
from housingcli.runtime import progress
from housingcli.studies.report.html import Page, Section, render_page
from housingcli.studies.robustness.study import robustness_of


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
        lines.append(shlex.join(words))
    return "\n".join(lines)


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
        "Fit": Task("calibrate"),
        "The baseline": Task("solve"),
        "The reform": Task("counterfactual", reform, rate, path=path),
        "Winners and losers": Task("welfare", reform, rate, path=path),
        "The Laffer curve": laffer_task(given.model, tax_range, None),
    }
    for task in tasks.values():
        if task.reform is not None or task.tax is not None or task.taxes:
            with loaded.origin.locating_errors():
                check_task(given, task)
    sample = read_data(loaded)
    with loaded.origin.locating_errors():
        baseline = execute(given, sample, tasks["The baseline"])
    assert baseline.calibrated is not None
    sections = []
    for title, task in progress.track(tasks.items(), "Report sections"):
        try:
            if task.command == "calibrate":
                fit = execute(given, sample, task)
                refitted = (
                    "The other sections use the parameters as stated, not these refitted ones."
                )
                sections.append(
                    Section(title, fit, refitted * (fit.calibrated != baseline.calibrated))
                )
            elif task.command == "solve":
                sections.append(Section(title, baseline))
            else:
                sections.append(Section(title, execute(baseline.calibrated, None, task)))
        except HousingError as error:
            sections.append(Section(title, None, f"Not computed. {error}"))
    if robustness and isinstance(gains := sections[-2].result, Result):
        title, task = "How far it can be trusted", tasks["Winners and losers"]
        try:
            section = Section(title, robustness_of(loaded, sample, task, gains, Workers(jobs)))
        except HousingError as error:
            section = Section(title, None, f"Not computed. {error}")
        sections.insert(-1, section)
    del tasks["Fit"]
    return render_page(
        baseline, about(given.model), sections, calibrated_yaml(baseline), _commands(tasks)
    )
