"""A baseline and a reform, solved."""

from dataclasses import dataclass
from typing import cast

from housingcli.errors import SolverError
from housingcli.models.common.reuse import reused
from housingcli.models.lifecycle.solver.equilibrium import (
    Checks,
    Instrument,
    Start,
    solve_equilibrium,
)
from housingcli.models.lifecycle.solver.households import Households
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import Comparison


@dataclass(frozen=True)
class Pair:
    comparison: Comparison[LifecycleSpec]
    instrument: Instrument
    baseline: Households
    reform: Households
    checks: tuple[Checks, Checks]


@reused
def solve_pair(comparison: Comparison[LifecycleSpec]) -> Pair:
    before, after = comparison.baseline, comparison.reform
    instrument = cast(Instrument, comparison.balance or "transfer")
    old = solve_equilibrium(before)
    try:
        new = solve_equilibrium(after, Start(old.prices), instrument)
    except SolverError as error:
        raise SolverError(f"Under the reform: {error}") from None
    return Pair(comparison, instrument, old.households, new.households, (old.checks, new.checks))
