"""Calibration by the method of moments, from a spec to the complete spec and its report.

A model whose `calibration` is a `spec.moments.MomentCalibration` needs one function, from a
complete spec to quantities that include every possible target:

    def _moments(spec: MySpec) -> list[Quantity]:
        return equilibrium_quantities(solve_spec(spec))

    def complete(spec: MySpec, sample: Sample | None) -> Completed[MySpec]:
        return complete_by_moments(spec, _moments)

    def calibrate(spec: MySpec, sample: Sample | None) -> tuple[MySpec, Findings]:
        fit = fit_moments(spec, _moments, refit=True)
        return fit.spec, fit.findings(solve_spec(fit.spec).diagnostics)

The function may raise SolverError or InputError at a trial point, and may start from its last
solution. `dataclasses.replace` adds a model's own tables to the findings.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np
from scipy.special import chdtrc

from housingcli import progress
from housingcli.models.protocol import Completed, S
from housingcli.numerics import Array
from housingcli.numerics.moments import Estimate, Goal, Unknown, estimate
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.spec.base import Spec
from housingcli.spec.fields import Block
from housingcli.spec.moments import MomentCalibration

_ESTIMATE = Unit(decimals=5)
_MISS = percent("of the target", 2)
_LARGE_MISS = 0.05


def _sections(spec: Spec) -> tuple[MomentCalibration, Block]:
    sections = dict(spec)
    return sections["calibration"], sections["parameters"]


@dataclass(frozen=True)
class MomentFit(Generic[S]):
    spec: S
    """Complete: the fitted values are stated."""
    moments: Mapping[str, Quantity]
    """All that the model's function returned at the fitted values, by key."""
    unknowns: Sequence[Unknown] = ()
    estimate: Estimate | None = None
    """None if there was nothing to fit."""

    @property
    def values(self) -> dict[str, float]:
        parameters = _sections(self.spec)[1]
        return {unknown.name: getattr(parameters, unknown.name) for unknown in self.unknowns}

    @property
    def values_text(self) -> str:
        return ", ".join(f"{name} = {value:.5g}" for name, value in self.values.items())

    def misses(self) -> dict[str, float | None]:
        """Model less target, relative to the target unless that is zero."""
        return {
            name: None if found is None else (found - target.value) / (abs(target.value) or 1.0)
            for name, target in _sections(self.spec)[0].targets.items()
            for found in [self.moments[name].value]
        }

    def warnings(self) -> list[str]:
        found, calibration = self.estimate, _sections(self.spec)[0]
        if found is None:
            return []
        targets = [target for target in calibration.targets.values() if target.weight]
        spare = len(targets) - len(self.unknowns)
        warnings = [
            f"{name} sits on its {side} bound, {self.values[name]:.6g}, so the bound and not the "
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
            chance = chdtrc(spare + len(found.on_bound), found.distance)
            if chance < 0.05:
                warnings.append(
                    "The misses are too large to be sampling error: the test of overidentifying "
                    f"restrictions gives J = {found.distance:.3g}, p = {chance:.2g}."
                )
        return warnings

    def fit_table(self) -> Table:
        targets = _sections(self.spec)[0].targets
        moments = [self.moments[name] for name in targets]
        errors = [target.standard_error for target in targets.values()]
        weights = [target.weight for target in targets.values()]
        columns = [
            Column("key", "Key", PLAIN, targets, shown=False),
            Column("moment", "Moment", PLAIN, [moment.label for moment in moments]),
            Column("target", "Target", None, [target.value for target in targets.values()]),
            Column("standard_error", "Std. error", None, errors, shown=any(errors)),
            Column("model", "Model", None, [moment.value for moment in moments]),
            Column("miss", "Miss", percent("", 2), self.misses().values(), signed=True),
            Column("weight", "Weight", PLAIN, weights, shown=set(weights) != {1}),
        ]
        units = [moment.unit for moment in moments]
        return Table("fit", "Targets and model", columns, bool(targets), units)

    def _standard_errors(self) -> list[float | None] | None:
        errors = None if self.estimate is None else self.estimate.standard_errors
        return None if errors is None else [float(error) for error in errors]

    def parameter_table(self) -> Table:
        errors, unknowns = self._standard_errors(), self.unknowns
        error_cells = errors or [None] * len(unknowns)
        columns = [
            Column("parameter", "Parameter", PLAIN, self.values),
            Column("estimate", "Estimate", _ESTIMATE, self.values.values()),
            Column("standard_error", "Std. error", _ESTIMATE, error_cells, shown=bool(errors)),
            Column("start", "Start", PLAIN, [unknown.start for unknown in unknowns]),
            Column("lower", "Lower bound", PLAIN, [unknown.lower for unknown in unknowns]),
            Column("upper", "Upper bound", PLAIN, [unknown.upper for unknown in unknowns]),
        ]
        note = "Standard errors treat the targets as independent." if errors else ""
        return Table("parameters", "Fitted parameters", columns, bool(unknowns), note=note)

    def figures(self) -> list[Figure]:
        table = self.fit_table()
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

    def findings(self, diagnostics: Diagnostics) -> Findings:
        """The report of `calibrate`, given the diagnostics of the equilibrium at the fit.

        Its results are every fittable parameter, `NAME_standard_error` where there is one, and
        each targeted moment with `NAME_target`.
        """
        calibration, parameters = _sections(self.spec)
        quantities = [
            Quantity(name, name, _ESTIMATE, getattr(parameters, name), shown=False)
            for name in calibration.fittable
        ]
        quantities += [
            Quantity(f"{name}_standard_error", f"{name}, standard error", _ESTIMATE, error, False)
            for name, error in zip(self.values, self._standard_errors() or (), strict=False)
        ]
        for name, target in calibration.targets.items():
            label, unit = self.moments[name].label, self.moments[name].unit
            quantities += [
                Quantity(name, label, unit, self.moments[name].value, shown=False),
                Quantity(f"{name}_target", f"{label}, target", unit, target.value, shown=False),
            ]
        if self.estimate is None:
            question = "Compares the model with its targets."
            answer = "Nothing was fitted: all is stated, and calibration.free is empty."
        else:
            used = [name for name, target in calibration.targets.items() if target.weight]
            question = (
                f"Fits {', '.join(self.values)} to {', '.join(used)} by the method of moments."
            )
            miss = self.estimate.largest_miss
            met = miss <= calibration.tolerance
            outcome = "every fitted target is met" if met else f"the largest miss is {miss:.2%}"
            answer = f"With {self.values_text}, {outcome}."
        evaluations = self.estimate.evaluations if self.estimate else 1
        quantities.append(Quantity("evaluations", "Solutions needed", PLAIN, evaluations, False))
        return Findings(
            question,
            answer,
            quantities,
            [self.parameter_table(), self.fit_table()],
            self.figures,
            diagnostics + Diagnostics(warnings=self.warnings()),
        )


def fit_moments(
    spec: S, moments: Callable[[S], Sequence[Quantity]], *, refit: bool, difference: float = 1e-3
) -> MomentFit[S]:
    """Fit what `spec` leaves out, and with `refit` also `calibration.free`.

    `difference` is the step of the numerical derivatives, as a share of each parameter's default
    range. Raise it for a model whose moments are noisy or move in small jumps.
    """
    calibration, parameters = _sections(spec)
    names = calibration.to_fit(parameters, refit)
    if not names:
        return MomentFit(spec, {moment.key: moment for moment in moments(spec)})
    unknowns = []
    for name in names:
        usual, stated = calibration.fittable[name], getattr(parameters, name)
        lower, upper = calibration.bounds(name, parameters)
        start = min(max(usual.start if stated is None else stated, lower), upper)
        unknowns.append(Unknown(name, start, lower, upper, usual.upper - usual.lower))
    goals = [
        Goal(name, target.value, target.weight, target.standard_error)
        for name, target in calibration.targets.items()
        if target.weight
    ]
    tried: dict[bytes, tuple[S, dict[str, Quantity]]] = {}

    def evaluate(values: Array) -> Array:
        progress.step("Calibrating", len(tried))
        trial = spec.changed(parameters=dict(zip(names, values.tolist(), strict=True)))
        found = {moment.key: moment for moment in moments(trial)}
        tried[values.tobytes()] = trial, found
        return np.array([found[goal.name].value for goal in goals], dtype=float)

    best = estimate(
        evaluate,
        unknowns,
        goals,
        tolerance=calibration.tolerance,
        difference=difference,
        max_evaluations=calibration.max_evaluations,
    )
    return MomentFit(*tried[best.values.tobytes()], unknowns, best)


def complete_by_moments(
    spec: S, moments: Callable[[S], Sequence[Quantity]], *, difference: float = 1e-3
) -> Completed[S]:
    """A model's `complete`. It solves nothing if every parameter is stated."""
    calibration, parameters = _sections(spec)
    names = calibration.to_fit(parameters, refit=False)
    if not names:
        return Completed(spec)
    progress.notice(f"Calibrating {', '.join(names)}, which the spec leaves out.")
    fit = fit_moments(spec, moments, refit=False, difference=difference)
    note = f"Calibrated on the way: {fit.values_text}."
    return Completed(fit.spec, fit.warnings(), [note], names)
