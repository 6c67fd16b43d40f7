"""A baseline and a reform, solved."""

from dataclasses import dataclass
from typing import cast

from housingcli.errors import SolverError
from housingcli.models.common.reuse import reused
from housingcli.models.lifecycle.solver.equilibrium import (
    Budget,
    Checks,
    Instrument,
    Start,
    solve_equilibrium,
)
from housingcli.models.lifecycle.solver.households import Households
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import Comparison

PATH_BLEND = 0.001
"""The `saving_blend` of a path whose spec has none. Some of its many markets would meet a jump."""


@dataclass(frozen=True)
class Pair:
    """The steady states before and after a reform."""

    comparison: Comparison[LifecycleSpec]
    instrument: Instrument
    baseline: Households
    reform: Households
    checks: tuple[Checks, Checks]


@reused
def solve_pair(comparison: Comparison[LifecycleSpec]) -> Pair:
    before, after = comparison.baseline, comparison.reform
    if comparison.timing is not None and not before.solver.saving_blend:
        before, after = (x.changed(solver={"saving_blend": PATH_BLEND}) for x in (before, after))
    instrument = cast(Instrument, comparison.balance or "transfer")
    old = solve_equilibrium(before)
    budget = Budget(instrument, property_taxes=old.households.duty + old.households.land_tax)
    try:
        new = solve_equilibrium(after, Start(old.prices), budget)
    except SolverError as error:
        raise SolverError(f"Under the reform: {error}") from None
    return Pair(comparison, instrument, old.households, new.households, (old.checks, new.checks))
