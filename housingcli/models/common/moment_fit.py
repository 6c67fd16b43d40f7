"""Calibration by the method of moments, for a model whose `calibration` is a `MomentCalibration`.

The model gives one function, from a complete spec to every possible target by name. It may raise
SolverError or InputError at a trial point, and may start from its last solution.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from housingcli.models.protocol import S
from housingcli.numerics import Array
from housingcli.numerics.moments import Estimate, Goal, Unknown, estimate
from housingcli.parsing.fields import Block
from housingcli.runtime import progress
from housingcli.spec.base import Spec
from housingcli.spec.moments import MomentCalibration

Moments = Mapping[str, float | None]


def sections(spec: Spec) -> tuple[MomentCalibration, Block]:
    sections = dict(spec)
    return sections["calibration"], sections["parameters"]


@dataclass(frozen=True)
class MomentFit(Generic[S]):
    spec: S
    """The complete spec, in which the fitted values are stated."""
    moments: Moments
    """All that the model's function returned at the fitted values, by key."""
    unknowns: Sequence[Unknown] = ()
    estimate: Estimate | None = None
    """The fit and its evidence, or None if there was nothing to fit."""

    @property
    def values(self) -> dict[str, float]:
        parameters = sections(self.spec)[1]
        return {unknown.name: getattr(parameters, unknown.name) for unknown in self.unknowns}

    def misses(self) -> dict[str, float | None]:
        """Each moment less its target, relative to the target unless that is zero."""
        return {
            name: None if found is None else (found - target.value) / (abs(target.value) or 1.0)
            for name, target in sections(self.spec)[0].targets.items()
            for found in [self.moments[name]]
        }


def to_fit(spec: Spec, refit: bool) -> tuple[str, ...]:
    """What `spec` leaves out, and with `refit` also `calibration.free`."""
    calibration, parameters = sections(spec)
    return tuple(calibration.to_fit(parameters, refit))


def fit_moments(
    spec: S, names: Sequence[str], moments: Callable[[S], Moments], difference: float = 1e-3
) -> MomentFit[S]:
    """Fit the named parameters.

    `difference` is the step of the numerical derivatives, as a share of each parameter's default
    range. Raise it for a model whose moments are noisy or move in small jumps.
    """
    calibration, parameters = sections(spec)
    if not names:
        return MomentFit(spec, moments(spec))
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
    tried: dict[bytes, tuple[S, Moments]] = {}

    def evaluate(values: Array) -> Array:
        progress.step("Calibrating", len(tried))
        trial = spec.changed(parameters=dict(zip(names, values.tolist(), strict=True)))
        found = moments(trial)
        tried[values.tobytes()] = trial, found
        return np.array([found[goal.name] for goal in goals], dtype=float)

    best = estimate(
        evaluate,
        unknowns,
        goals,
        tolerance=calibration.tolerance,
        difference=difference,
        max_evaluations=calibration.max_evaluations,
    )
    return MomentFit(*tried[best.values.tobytes()], unknowns, best)
