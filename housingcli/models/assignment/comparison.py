"""The two equilibria of a reform, and the words for what they differ in."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from housingcli.errors import InputError, SolverError
from housingcli.models.assignment.equilibrium import (
    Equilibrium,
    Instrument,
    balance_revenue,
)
from housingcli.models.assignment.setup import build_economy, build_taxes, solve_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.tables import describe_policy
from housingcli.models.protocol import Comparison


@dataclass(frozen=True)
class Pair:
    baseline: Equilibrium
    reform: Equilibrium
    question: str
    scale: float | None
    """The multiple of the reform's transaction tax that balances revenue, if that was asked."""


def changed_parameters(comparison: Comparison[AssignmentSpec]) -> dict[str, str]:
    before, after = dict(comparison.baseline.parameters), dict(comparison.reform.parameters)
    changed = [name for name in before if before[name] != after[name]]
    return {
        name: f"{name} {np.round(after[name], 4)} in place of {np.round(before[name], 4)}"
        for name in changed
    }


def solve_pair(comparison: Comparison[AssignmentSpec]) -> Pair:
    spec, key = comparison.reform, f"reforms.{comparison.name}"
    changes = changed_parameters(comparison)
    for name in changes.keys() & {"elasticity", "years", "interest_rate"}:
        raise InputError(
            "house qualities are measured for one value of this, so a reform cannot change it. "
            f"Use --set parameters.{name}=..., which calibrates them again.",
            f"{key}.parameters.{name}",
        )
    baseline, scale, balanced = solve_spec(comparison.baseline), None, ""
    if comparison.balance is None:
        reform = solve_spec(spec)
    else:
        stated = spec.reforms[comparison.name].revenue
        target = baseline.revenue if stated is None else stated
        instrument = cast(Instrument, comparison.balance)
        try:
            reform, level = balance_revenue(
                build_economy(spec), build_taxes(spec), instrument, target
            )
        except SolverError as error:
            raise SolverError(str(error), f"{key}.balance") from None
        if instrument == "property_tax":
            spec = spec.changed(policy={"property_tax": level})
        else:
            spec, scale = spec.with_scale(level), level
        balanced = f", set to raise {'the same' if stated is None else 'the stated'} revenue"
    given = spec.reforms[comparison.name].baseline if comparison.name in spec.reforms else None
    both = ", ".join(f"{k} {v}" for k, v in given.parameters.items()) if given else ""
    question = (
        f"Compares a baseline with {describe_policy(comparison.baseline)} against "
        f"{describe_policy(spec)}{balanced}"
        + "".join(f", and {change}" for change in changes.values())
        + (f"; both have {both}" if both else "")
        + ". Nothing is recalibrated."
    )
    return Pair(baseline, reform, question, scale)
