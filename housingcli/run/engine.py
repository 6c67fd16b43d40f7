"""Runs one command on one spec: data, calibration, model, result. The same in every process."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

from housingcli.data.request import DataRequest
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.data.stock.request import StockRequest
from housingcli.data.totals import with_totals_checked
from housingcli.errors import InputError, SolverError
from housingcli.models.common.law_report import law_table
from housingcli.models.common.reform_report import transaction_tax_report
from housingcli.models.common.reuse import reusing
from housingcli.models.protocol import (
    Comparison,
    Model,
    ModelWithBands,
    ModelWithSchedules,
    TaxResponse,
)
from housingcli.models.registry import about, load_model, models_that
from housingcli.parsing.rates import rate_text
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.result import Result
from housingcli.results.text import capitalised
from housingcli.run.borrowed_responses import with_borrowed
from housingcli.run.law_remarks import law_remarks
from housingcli.run.loader import LoadedSpec
from housingcli.run.tasks import Task
from housingcli.runtime import progress
from housingcli.spec.base import Spec
from housingcli.spec.timing import Timing


def _read_file(loaded: LoadedSpec, request: DataRequest) -> Sample:
    files = loaded.origin.resolve_all(request.paths, f"{request.section}.{request.path_key}")
    if isinstance(request, StockRequest):
        from housingcli.data.stock.reader import read_stock

        return read_stock(files, request)
    if isinstance(request.options, SalesFile):
        from housingcli.data.sales.reader import read_sales

        return read_sales(files, request.options)
    from housingcli.data.reader import read_sample

    return read_sample(files, request)


def _joined(main: Sample, others: list[Sample]) -> Sample:
    """The main sample with the others attached, and with one account of all the files."""
    report = main.report
    for other in (sample.report for sample in others):
        report = replace(
            report,
            sha256=hashlib.sha256((report.sha256 + other.sha256).encode()).hexdigest(),
            notes=(*report.notes, other.sentence(), *other.notes),
            warnings=(*report.warnings, *other.warnings),
            audit=(*report.audit, *other.audit),
        )
    return replace(main, report=report, others=tuple(others))


def read_data(loaded: LoadedSpec) -> Sample | None:
    with loaded.origin.locating_errors():
        samples = [
            with_totals_checked(_read_file(loaded, request), request)
            for request in loaded.spec.data_requests()
        ]
        if not samples:
            return None
        sample = _joined(samples[0], samples[1:])
        loaded.spec.check_against(sample)
    return sample


def labelled(spec: Spec, sample: Sample | None) -> Spec:
    """The spec, marked as synthetic if the name of one of its data files says so."""
    parts = sample.parts.values() if sample else ()
    if any("synthetic" in file.lower() for part in parts for file in part.report.files):
        return spec.model_copy(update={"synthetic": True})
    return spec


def respond(loaded: LoadedSpec, change: float) -> tuple[Spec, TaxResponse]:
    """A spec's response to a change in its transaction tax, with every warning on the way."""
    sample = read_data(loaded)
    spec = prepared(loaded.spec, sample)
    with running(spec, sample) as model:
        completed = model.complete(spec, sample)
        response = model.tax_response(completed.spec, change)
    cautions = [*(sample.report.warnings if sample else ()), *spec.unit_warnings(sample)]
    cautions += [*completed.warnings, *response.warnings]
    return spec, replace(response, warnings=list(dict.fromkeys(cautions + law_remarks(spec)[1])))


def prepared(spec: Spec, sample: Sample | None) -> Spec:
    """The spec as a model gets it: labelled, and with what it borrows filled in."""
    return with_borrowed(labelled(spec, sample), respond)


def _taxed(spec: Spec, tax: float | str) -> Spec:
    try:
        return spec.with_preset(tax) if isinstance(tax, str) else spec.with_tax(tax)
    except InputError as error:
        raise InputError(f"--tax: {error}", lacking=error.lacking) from None


def _require_timing_key(spec: Spec, key: str, reform: str | None) -> None:
    if key not in spec.timing_keys:
        able = models_that(lambda other: key in other.timing_keys)
        reason = f"the {spec.model} model cannot honour this. These can: {able}."
        raise InputError(reason, f"reforms.{reform}.timing.{key}")


def _timing(spec: Spec, task: Task, name: str | None) -> Timing | None:
    """The timing of the path to follow, or None for a comparison of steady states. A temporary
    reform has no steady state of its own, so it always has a path."""
    timing = Timing() if name is None else spec.reforms[name].timing
    for key in timing.optional_keys:
        _require_timing_key(spec, key, name)
    if not spec.has_path and (task.path or not timing.is_immediate):
        able = models_that(lambda other: other.has_path)
        reason = f"the {spec.model} model does not follow a reform through time. These do: {able}."
        if task.path:
            raise InputError(f"--path: {reason}")
        raise InputError(reason, f"reforms.{name}.timing")
    return timing if task.path or timing.lasts is not None else None


def _comparison(spec: Spec, task: Task) -> Comparison[Spec]:
    if task.tax is not None:
        if task.reform is not None:
            raise InputError("Give either --reform or --tax, not both.")
        taxed, timing = _taxed(spec, task.tax), _timing(spec, task, None)
        label = task.tax if isinstance(task.tax, str) else rate_text(task.tax)
        return Comparison(f"tax-{label}", spec, taxed, timing=timing)
    name = task.reform if task.reform is not None else next(iter(spec.reforms), None)
    if name is None:
        raise InputError("The spec has no reforms. Add one under 'reforms', or give --tax RATE.")
    sides = spec.sides_of(name)
    return Comparison(name, *sides, spec.reforms[name].balance, _timing(spec, task, name))


def check_task(spec: Spec, task: Task) -> None:
    """Refuse a task that does not fit the spec, before any slow work."""
    if task.command in ("counterfactual", "welfare"):
        _comparison(spec, task)
    if task.band is not None and not spec.has_band_rates:
        able = models_that(lambda other: other.has_band_rates)
        raise InputError(f"--band: the {spec.model} model cannot vary one band. These can: {able}.")
    for tax in task.taxes or ():
        _taxed(spec, tax)
    for scale in task.scales or ():
        spec.with_scale(scale)


@contextmanager
def running(spec: Spec, sample: Sample | None) -> Iterator[Model[Any]]:
    """The spec's model, with linear algebra on one thread.

    The rounding of a threaded solve depends on the number of threads; results must not.
    If the model fails, doubts about the units come first: they are the likelier cause.
    """
    model = load_model(spec.model)
    with _thread_pools(spec.model).limit(limits=1, user_api="blas"), reusing():
        try:
            yield model
        except (SolverError, InputError) as error:
            if cautions := spec.unit_warnings(sample):
                said = f"{' '.join(cautions)} With the amounts as they are: {error.with_key}"
                raise type(error)(said) from error
            raise


_POOLS: dict[str, Any] = {}


def _thread_pools(model: str) -> Any:
    """The controller of the libraries' threads. It is kept for each model, since finding the
    libraries is slow and only a newly imported model can add one."""
    from threadpoolctl import ThreadpoolController

    if model not in _POOLS:
        _POOLS[model] = ThreadpoolController()
    return _POOLS[model]


def _with_reform_described(findings: Findings, comparison: Comparison[Spec]) -> Findings:
    """Open the brief with the reform's own description, and give it a table of the law."""
    brief = findings.brief
    if brief.law is None:
        brief = replace(brief, law=law_table([transaction_tax_report(comparison)]))
    reform = comparison.as_written
    if reform and (description := reform.description.strip().rstrip(".")):
        brief = replace(brief, question=f"{capitalised(description)}. {brief.question}".strip())
    return replace(findings, brief=brief)


def _dispatch(model: Model[Any], spec: Spec, task: Task) -> Findings:
    if task.command == "solve":
        return model.solve(spec)
    if task.command == "laffer":
        if task.scales is not None:
            return cast(ModelWithSchedules[Spec], model).laffer_by_scale(spec, task.scales)
        if task.band is not None:
            by_band = cast(ModelWithBands[Spec], model).laffer_by_band
            return by_band(spec, task.band, task.taxes or ())
        return model.laffer(spec, task.taxes or ())
    comparison = _comparison(spec, task)
    compare = model.welfare if task.command == "welfare" else model.counterfactual
    findings = _with_reform_described(compare(comparison), comparison)
    if task.tax is None:
        reform = spec.reforms[comparison.name]
        has_path = any(table.name == "path" for table in findings.tables)
        if comparison.timing is None and not (reform.timing.is_immediate or has_path):
            note = "This is the reform once it is fully in force; --path follows its timing."
            findings = replace(findings, notes=[note, *findings.notes])
        description = reform.description.rstrip(".")
        opening = f"Reform '{comparison.name}'{': ' if description else ''}{description}."
        findings = replace(findings, question=f"{opening} {findings.question}")
    return findings


def _with_law_remarks(findings: Findings, spec: Spec, task: Task) -> Findings:
    sides = [spec]
    if task.command in ("counterfactual", "welfare"):
        comparison = _comparison(spec, task)
        sides += [comparison.baseline, comparison.reform]
    notes, warnings = law_remarks(*sides)
    cautions = Diagnostics(warnings=warnings) + findings.diagnostics
    return replace(findings, diagnostics=cautions, notes=[*findings.notes, *notes])


def _known_misses(spec: Spec, task: Task) -> list[str]:
    """Where real reforms contradict the model, if the result is about the transaction tax."""
    if task.command in ("counterfactual", "welfare"):
        comparison = _comparison(spec, task)
        old, new = (dict(dict(side)["policy"]) for side in (comparison.baseline, comparison.reform))
        if all(old.get(key) == new.get(key) for key in ("transaction_tax", "buyers")):
            return []
    elif task.command != "laffer":
        return []
    return list(about(spec.model).misses_of(spec).values())


def execute(spec: Spec, sample: Sample | None, task: Task) -> Result:
    check_task(spec, task)
    if task.command in ("counterfactual", "welfare") and task.tax is None and task.reform is None:
        task = replace(task, reform=next(iter(spec.reforms)))
        progress.notice(f"No reform was named, so this is the spec's first: {task.reform}.")
    spec = prepared(spec, sample)
    fitted = task.command == "calibrate"
    with running(spec, sample) as model:
        if task.command == "calibrate":
            calibrated, findings = model.calibrate(spec, sample)
        else:
            completed = model.complete(spec, sample)
            calibrated, fitted = completed.spec, bool(completed.fitted)
            findings = _dispatch(model, calibrated, task)
            cautions = Diagnostics(warnings=completed.warnings)
            notes = [*_known_misses(calibrated, task), *findings.notes, *completed.notes]
            findings = replace(findings, diagnostics=cautions + findings.diagnostics, notes=notes)
    findings = _with_law_remarks(findings, calibrated, task)
    cautions = Diagnostics(warnings=spec.unit_warnings(sample))
    findings = replace(findings, diagnostics=cautions + findings.diagnostics)
    data = sample.report if sample else None
    return Result(task.command, findings, spec, calibrated, data, task.options(), fitted)
