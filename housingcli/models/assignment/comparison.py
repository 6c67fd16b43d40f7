"""The two equilibria of a reform, and the words for what they differ in."""

from dataclasses import dataclass
from typing import cast

from housingcli.errors import SolverError
from housingcli.models.assignment.equilibrium import (
    Equilibrium,
    Instrument,
    balance_revenue,
)
from housingcli.models.assignment.setup import build_economy, build_taxes, solve_spec
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.tables import describe_policy
from housingcli.models.protocol import Comparison
from housingcli.results.findings import Diagnostics


@dataclass(frozen=True)
class Pair:
    baseline: Equilibrium
    reform: Equilibrium
    question: str
    scale: float | None
    """The multiple of the reform's transaction tax that balances revenue, if that was asked."""
    diagnostics: Diagnostics


def solve_pair(comparison: Comparison[AssignmentSpec]) -> Pair:
    spec, key = comparison.reform, f"reforms.{comparison.name}"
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
        + comparison.changes_text
        + (f"; both have {both}" if both else "")
        + ". Nothing is recalibrated."
    )
    edited = {*comparison.changes, *(given.parameters if given else ())}
    warnings = [
        f"House qualities were calibrated for another {name} and are held fixed, so prices no "
        f"longer match the data. --set parameters.{name}=... calibrates them again."
        for name in sorted(edited & {"elasticity", "years", "interest_rate"})
    ]
    diagnostics = baseline.diagnostics + reform.diagnostics + Diagnostics(warnings=warnings)
    return Pair(baseline, reform, question, scale, diagnostics)
