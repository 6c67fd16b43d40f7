"""The two equilibria of a reform."""

from dataclasses import dataclass, replace
from typing import cast

from housingcli.errors import SolverError
from housingcli.models.assignment.solver.balance import Instrument, balance_revenue
from housingcli.models.assignment.solver.equilibrium import Equilibrium, solve_equilibrium
from housingcli.models.assignment.solver.setup import build_economy, build_taxes, solve_spec
from housingcli.models.assignment.solver.welfare import (
    Gains,
    compare_welfare,
    gains_from_property_tax,
)
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.reuse import reused
from housingcli.models.protocol import Comparison


@dataclass(frozen=True)
class Pair:
    comparison: Comparison[AssignmentSpec]
    baseline: Equilibrium
    reform: Equilibrium
    reform_spec: AssignmentSpec
    """The reformed spec, with the tax that balances revenue filled in."""
    scale: float | None
    """The multiple of the reform's transaction tax that balances revenue, if that was asked."""


@reused
def solve_pair(comparison: Comparison[AssignmentSpec]) -> Pair:
    spec, key = comparison.reform, f"reforms.{comparison.name}"
    baseline, scale = solve_spec(comparison.baseline), None
    if comparison.balance is None:
        reform = solve_spec(spec)
    else:
        stated = spec.reforms[comparison.name].revenue
        target = baseline.revenue if stated is None else stated
        instrument = cast(Instrument, comparison.balance)
        try:
            reform, level = balance_revenue(
                build_economy(spec), build_taxes(spec), instrument, target, baseline
            )
        except SolverError as error:
            raise SolverError(str(error), f"{key}.balance") from None
        if instrument == "property_tax":
            spec = spec.changed(policy={"property_tax": level})
        else:
            spec, scale = spec.with_scale(level), level
    return Pair(comparison, baseline, reform, spec, scale)


@dataclass(frozen=True)
class References:
    """What the figures set beside a reform's gains."""

    without_taxes: Gains
    from_high_tax: Gains | None
    """The same switch to a property tax, from `figures.high_tax`."""


def solve_references(pair: Pair) -> References:
    spec, old, from_high = pair.comparison.baseline, pair.baseline, None
    high = spec.figures.high_tax
    replaces = (
        pair.comparison.balance == "property_tax" and not pair.reform.transaction_tax_paid.any()
    )
    if replaces and high is not None and high != spec.policy.transaction_tax:
        from_high = gains_from_property_tax(solve_spec(spec.with_tax(high)))
    untaxed = solve_equilibrium(old.economy, replace(old.taxes.scaled(0), property_rate=0.0))
    return References(compare_welfare(old, untaxed), from_high)
