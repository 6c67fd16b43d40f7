"""The commands as functions. Each returns a `Result`, and writes nothing until `save` is called.

`spec` is a path, the name of an example, a mapping, or the `calibrated` spec of an earlier result.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypedDict, Unpack

from housingcli.errors import InputError
from housingcli.results.result import Result
from housingcli.run.engine import check_task, execute, read_data
from housingcli.run.law_remarks import law_remarks
from housingcli.run.loader import LoadedSpec, SpecSource, load_spec
from housingcli.run.tasks import Grid, Task, laffer_task, parse_tax
from housingcli.runtime import progress

if TYPE_CHECKING:
    from housingcli.batch.bootstrap import Bootstrap

DEFAULT_EXAMPLE = "helsinki"


class Options(TypedDict, total=False):
    overrides: Mapping[str, object] | None
    """Dotted keys and their values, as `--set`."""
    bootstrap: int | None
    """The number of draws; `seed`, `jobs` and `scheduler` go with it."""
    seed: int | None
    jobs: int | None
    scheduler: str | None
    figure_bands: bool
    """False saves the bootstrap the work of drawing every figure."""


def _bootstrap_plan(options: Options) -> "Bootstrap | None":
    draws, jobs, scheduler = options.get("bootstrap"), options.get("jobs"), options.get("scheduler")
    if draws is None:
        if scheduler is not None:
            raise InputError("--scheduler spreads the draws of --bootstrap; give that too.")
        return None
    from housingcli.batch.bootstrap import Bootstrap
    from housingcli.batch.workers import Workers

    bands = options.get("figure_bands", True)
    return Bootstrap(draws, options.get("seed") or 0, Workers(jobs, scheduler), bands)


def _faulty_reforms(loaded: LoadedSpec) -> dict[str, str]:
    """For each reform that would be refused if it were run, where and why."""
    faults = {}
    for name in loaded.spec.reforms:
        try:
            with loaded.origin.locating_errors():
                check_task(loaded.spec, Task("counterfactual", name))
        except InputError as error:
            faults[name] = str(error)
    return faults


def _run(spec: SpecSource, task: Task, options: Options) -> Result:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    loaded, plan = load_spec(spec, options.get("overrides")), _bootstrap_plan(options)
    with loaded.origin.locating_errors():
        check_task(loaded.spec, task)
        if plan is not None:
            plan.check(loaded.spec)
        for name, fault in _faulty_reforms(loaded).items():
            progress.notice(f"The reform '{name}' is not run here, and could not be. {fault}")
        sample = read_data(loaded)
        result = execute(loaded.spec, sample, task)
    if plan is not None and sample is not None:
        result = plan.add_intervals(result, sample, task)
    if task.command == "welfare" and sample is not None:
        from housingcli.batch.second_opinions import with_second_opinions

        result = with_second_opinions(loaded, sample, task, result)
    return result


def solve(spec: SpecSource, **options: Unpack[Options]) -> Result:
    """The equilibrium under the spec's policy."""
    return _run(spec, Task("solve"), options)


def calibrate(spec: SpecSource, **options: Unpack[Options]) -> Result:
    """Fitted parameters and their fit. `Result.calibrated` is the complete spec."""
    return _run(spec, Task("calibrate"), options)


def counterfactual(
    spec: SpecSource,
    reform: str | None = None,
    *,
    tax: float | str | None = None,
    path: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Baseline, reform and change, for a named reform, a new tax rate, or the first reform."""
    return _run(spec, Task("counterfactual", reform, parse_tax(tax), path=path), options)


def welfare(
    spec: SpecSource,
    reform: str | None = None,
    *,
    tax: float | str | None = None,
    path: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The gain from a reform, and who wins and loses."""
    return _run(spec, Task("welfare", reform, parse_tax(tax), path=path), options)


def laffer(
    spec: SpecSource = DEFAULT_EXAMPLE,
    tax: Grid | None = None,
    *,
    scale: Grid | None = None,
    band: float | str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Revenue and its cost by tax rate, or by multiple of the spec's schedule.

    `tax` and `scale` are "FROM:TO[:STEP]" or the points themselves. With `band`, `tax` is the
    rate of the one band that starts at that price.
    """
    loaded = load_spec(spec, options.pop("overrides", None))
    return _run(loaded, laffer_task(loaded.spec, tax, scale, band), options)


def check(spec: SpecSource, *, overrides: Mapping[str, object] | None = None) -> list[str]:
    """Validate a spec, its reforms and its data without solving, and say what was found."""
    loaded = load_spec(spec, overrides)
    if faults := _faulty_reforms(loaded):
        raise InputError("\n".join(faults.values()))
    sample = read_data(loaded)
    valid = loaded.spec
    if sample is not None:
        with loaded.origin.locating_errors():
            valid.check_reforms_against(sample)
    lines = [f"{valid.name} is a valid spec for the {valid.model} model."]
    lines += [f"UNCONFIRMED {entry.sentence}" for entry in valid.unconfirmed]
    if sample is not None:
        lines += [sample.report.sentence(), *sample.report.notes, *sample.report.audit]
        lines += [f"Warning: {warning}" for warning in sample.report.warnings]
    lines += [
        f"Warning: {warning}" for warning in (*valid.unit_warnings(sample), *law_remarks(valid)[1])
    ]
    return [*lines, f"Reforms: {', '.join(valid.reforms) or 'none'}."]
