"""What is said of a fit by the method of moments."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from housingcli.models.common.moment_fit import MomentFit, sections, to_fit
from housingcli.models.protocol import Completed, S
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.runtime import progress

Labels = Mapping[str, tuple[str, Unit]]
"""The label and the unit of each moment."""

_ESTIMATE = Unit(decimals=5)
_MISS = percent("of the target", 2)
_LARGE_MISS = 0.05


def _values_text(fit: MomentFit[Any]) -> str:
    return ", ".join(f"{name} = {value:.5g}" for name, value in fit.values.items())


def fit_warnings(fit: MomentFit[Any]) -> list[str]:
    found, calibration = fit.estimate, sections(fit.spec)[0]
    if found is None:
        return []
    targets = [target for target in calibration.targets.values() if target.weight]
    spare = len(targets) - len(fit.unknowns)
    warnings = [
        f"{name} sits on its {side} bound, {fit.values[name]:.6g}, so the bound and not the "
        "targets may have set it."
        for name, side in found.on_bound.items()
    ]
    if found.unidentified:
        cause = "there are fewer targets than parameters, so " if spare < 0 else ""
        warnings.append(
            f"Not identified: {', '.join(found.unidentified)}; {cause}other values fit as "
            "well, and may give other results. Add a target or fix a parameter."
        )
    if found.largest_miss > (_LARGE_MISS if spare > 0 else calibration.tolerance):
        warnings.append(f"The fit misses a target by {found.largest_miss:.2%}.")
    if found.standard_errors is None:
        if any(target.standard_error for target in targets):
            warnings.append("Standard errors are ignored unless every target has one.")
    elif spare > 0 and all(target.weight == 1 for target in targets):
        from scipy.special import chdtrc

        chance = chdtrc(spare + len(found.on_bound), found.distance)
        if chance < 0.05:
            warnings.append(
                "The misses are too large to be sampling error: the test of overidentifying "
                f"restrictions gives J = {found.distance:.3g}, p = {chance:.2g}."
            )
    return warnings


def _fit_table(fit: MomentFit[Any], labels: Labels) -> Table:
    targets = sections(fit.spec)[0].targets
    errors = [target.standard_error for target in targets.values()]
    weights = [target.weight for target in targets.values()]
    columns = [
        Column("key", "Key", PLAIN, targets, shown=False),
        Column("moment", "Moment", PLAIN, [labels[name][0] for name in targets]),
        Column("target", "Target", None, [target.value for target in targets.values()]),
        Column("standard_error", "Std. error", None, errors, shown=any(errors)),
        Column("model", "Model", None, [fit.moments[name] for name in targets]),
        Column("miss", "Miss", percent("", 2), fit.misses().values(), signed=True),
        Column("weight", "Weight", PLAIN, weights, shown=set(weights) != {1}),
    ]
    units = [labels[name][1] for name in targets]
    return Table("fit", "Targets and model", columns, bool(targets), units)


def _standard_errors(fit: MomentFit[Any]) -> list[float | None] | None:
    errors = None if fit.estimate is None else fit.estimate.standard_errors
    return None if errors is None else [float(error) for error in errors]


def _parameter_table(fit: MomentFit[Any]) -> Table:
    errors, unknowns = _standard_errors(fit), fit.unknowns
    error_cells = errors or [None] * len(unknowns)
    columns = [
        Column("parameter", "Parameter", PLAIN, fit.values),
        Column("estimate", "Estimate", _ESTIMATE, fit.values.values()),
        Column("standard_error", "Std. error", _ESTIMATE, error_cells, shown=bool(errors)),
        Column("start", "Start", PLAIN, [unknown.start for unknown in unknowns]),
        Column("lower", "Lower bound", PLAIN, [unknown.lower for unknown in unknowns]),
        Column("upper", "Upper bound", PLAIN, [unknown.upper for unknown in unknowns]),
    ]
    note = "Standard errors treat the targets as independent." if errors else ""
    return Table("parameters", "Fitted parameters", columns, bool(unknowns), note=note)


def _figures(table: Table) -> list[Figure]:
    misses, rows = np.array(table["miss"], dtype=float), np.arange(len(table))[::-1]
    if not np.isfinite(misses).any():
        return []
    fitted = np.array(table["weight"]) > 0
    series = [
        Series(label, misses[chosen], rows[chosen], "points")
        for label, chosen in (("Targeted", fitted), ("Not targeted", ~fitted))
        if chosen.any()
    ]
    reach = 1.2 * np.nanmax([0.01, *np.abs(misses)])
    x = Axis("Model less target", _MISS, limits=(-reach, reach))
    y = Axis("", limits=(-0.5, len(table) - 0.5), categories=table["moment"][::-1])
    panel = Panel("", x, y, series, [Guide("x", 0.0)])
    return [Figure("fit", "How far the model is from its targets", [panel])]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _largest_miss(fit: MomentFit[Any], labels: Labels, names: Sequence[str]) -> str:
    """The moment among `names` that is furthest from its target, with both values."""
    misses, targets = fit.misses(), sections(fit.spec)[0].targets
    name = max(names, key=lambda name: abs(misses[name] or 0.0))
    label, unit = labels[name]
    found, target = (
        wording.share(value, figures=3) if unit.percent else wording.number(value)
        for value in (fit.moments[name] or 0.0, targets[name].value)
    )
    return f"'{label}', at {f'{found} {unit.text}'.strip()} against {target}"


def _fit_answer(fit: MomentFit[Any], labels: Labels) -> str:
    """Say whether the targets are met, and how far off the model is where it was not fitted."""
    calibration = sections(fit.spec)[0]
    known = [name for name, miss in fit.misses().items() if miss is not None]
    fitted = [name for name in known if fit.estimate and calibration.targets[name].weight]
    if fit.estimate is None:
        answer = "Nothing was fitted: all is stated, and calibration.free is empty."
    elif fit.estimate.largest_miss <= calibration.tolerance:
        answer = "The model meets every target that it was fitted to."
    else:
        answer = (
            f"The model misses its targets by up to {wording.share(fit.estimate.largest_miss)}. "
            f"Furthest off is {_largest_miss(fit, labels, fitted)}."
        )
    if others := [name for name in known if name not in fitted]:
        answer += (
            " Among the figures that it was not fitted to, the furthest off is "
            f"{_largest_miss(fit, labels, others)}."
        )
    return answer


def _fit_brief(fit: MomentFit[Any], targets: Table, parameters: Table) -> Brief:
    question = "How close is the model to its targets?"
    if fit.unknowns:
        used = _counted(sum(weight > 0 for weight in targets["weight"]), "target")
        question = (
            f"How closely can the model match {used}, by adjusting "
            f"{_counted(len(fit.unknowns), 'parameter')}?"
        )
    estimates = [column.key for column in parameters.columns[:3] if column.shown]
    views = [targets.view(title=""), parameters.view(*estimates, title="")]
    return Brief(question, tables=[view for view in views if view.shown])


def fit_findings(fit: MomentFit[Any], labels: Labels, diagnostics: Diagnostics) -> Findings:
    """The report of `calibrate`, given the diagnostics of the equilibrium at the fit.

    Its results are every fittable parameter, `NAME_standard_error` where there is one, and
    each targeted moment with `NAME_target`.
    """
    calibration, parameters = sections(fit.spec)
    quantities = [
        Quantity(name, name, _ESTIMATE, getattr(parameters, name), shown=False)
        for name in calibration.fittable
    ]
    quantities += [
        Quantity(
            f"{name}_standard_error",
            f"{name}, standard error",
            _ESTIMATE,
            error,
            shown=False,
            family="standard_error",
        )
        for name, error in zip(fit.values, _standard_errors(fit) or (), strict=False)
    ]
    for name, target in calibration.targets.items():
        label, unit = labels[name]
        quantities += [
            Quantity(name, label, unit, fit.moments[name], shown=False, family="moment"),
            Quantity(
                f"{name}_target", f"{label}, target", unit, target.value, False, family="moment"
            ),
        ]
    question, notes = "Compares the model with its targets.", []
    if fit.estimate is not None:
        used = [name for name, target in calibration.targets.items() if target.weight]
        question = f"Fits {', '.join(fit.values)} to {', '.join(used)} by the method of moments."
        notes.append(f"The fit has {_values_text(fit)}.")
    table, estimates = _fit_table(fit, labels), _parameter_table(fit)
    evaluations = fit.estimate.evaluations if fit.estimate else 1
    quantities.append(Quantity("evaluations", "Solutions needed", PLAIN, evaluations, False))
    return Findings(
        question,
        _fit_answer(fit, labels),
        quantities,
        [estimates, table],
        lambda: _figures(table),
        diagnostics + Diagnostics(warnings=fit_warnings(fit)),
        notes,
        _fit_brief(fit, table, estimates),
    )


def complete_by_moments(spec: S, fit: Callable[[S, tuple[str, ...]], MomentFit[S]]) -> Completed[S]:
    """A model's `complete`. It calls `fit` only if a parameter is left out."""
    names = to_fit(spec, refit=False)
    if not names:
        return Completed(spec)
    progress.notice(f"Calibrating {', '.join(names)}, which the spec leaves out.")
    done = fit(spec, names)
    return Completed(
        done.spec, fit_warnings(done), [f"Calibrated on the way: {_values_text(done)}."], names
    )
