"""The steady state at any rate of transaction tax."""

import math

from housingcli.models.common.market import Market, Outcome
from housingcli.models.inaction.solver.steady import SteadyState, solve_steady_state
from housingcli.models.inaction.spec import InactionSpec


class Rates(Market[SteadyState, None]):
    """The welfare cost is what households lose against no tax, beyond the revenue."""

    def __init__(self, spec: InactionSpec) -> None:
        self.spec, self.own_level = spec, spec.policy.transaction_tax
        # With negative other costs there is no untaxed economy, and revenue has a pole.
        self.can_peak = (spec.parameters.other_costs or 0.0) >= 0
        self.untaxed_burden = self.burden(self.solve(0.0, None))[0] if self.can_peak else math.nan

    def solve(self, level: float, near: SteadyState | None) -> Outcome[SteadyState]:
        state = solve_steady_state(self.spec.with_tax(level))
        return Outcome(level, level, state.revenue, state.revenue, state.move_rate, math.nan, state)

    def burden(self, outcome: Outcome[SteadyState]) -> tuple[float, None]:
        return outcome.state.welfare_loss - outcome.revenue, None
