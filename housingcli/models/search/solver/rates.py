"""The market at any rate of transaction tax."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from housingcli.errors import HousingError, SolverError
from housingcli.models.common.market import Market, Outcome
from housingcli.models.search.solver.comparison import on_one_grid
from housingcli.models.search.solver.iteration import Iterate
from housingcli.models.search.solver.refinement import Checks, Nearby, Solved
from housingcli.models.search.solver.welfare import Gains
from housingcli.models.search.spec import SearchSpec


@dataclass(frozen=True)
class TaxPoint:
    moments: Mapping[str, float | None]
    checks: Checks
    solution: Iterate


@dataclass(frozen=True)
class LumpSum:
    steady_state_cost: float
    checks: Checks | None
    """The checks of the economy with a lump-sum tax, or None if there is no tax to replace."""


class Rates(Market[TaxPoint, LumpSum]):
    """The welfare cost is the gain, in money, from raising the same revenue by a lump sum."""

    precision = 1e-4
    has_separate_burden = True

    def __init__(self, spec: SearchSpec) -> None:
        self.spec, self.own_level = spec, spec.policy.transaction_tax
        self._taxed, self._untaxed = Nearby(), Nearby()
        self._in_full: deque[Solved] = deque()
        """The full solutions, in order, until `burden` has used them. They are too large to keep
        for every row."""

    def _outcome(self, level: float, solved: Solved) -> Outcome[TaxPoint]:
        found = solved.equilibrium
        point = TaxPoint(found.moments(), solved.checks, found.solution)
        duty, price = found.transaction_tax_revenue, found.mean_price or math.nan
        return Outcome(
            level, level, found.revenue, duty, found.sales, price, point, not found.is_frozen
        )

    def solve(self, level: float, near: TaxPoint | None) -> Outcome[TaxPoint]:
        solved = self._taxed.solve(self.spec.with_tax(level), checks_grid=True)
        self._in_full.append(solved)
        return self._outcome(level, solved)

    def solve_unchecked(self, level: float, near: TaxPoint) -> Outcome[TaxPoint]:
        return self._outcome(level, self._taxed.solve(self.spec.with_tax(level)))

    def burden(self, outcome: Outcome[TaxPoint]) -> tuple[float, LumpSum]:
        taxed = self._in_full.popleft()
        found = taxed.equilibrium
        assert found.solution is outcome.state.solution
        if outcome.level == 0:
            return 0.0, LumpSum(0.0, None)
        lump_sum = found.spec.policy.lump_sum_tax + outcome.duty
        try:
            spec = found.spec.changed(policy={"transaction_tax": 0, "lump_sum_tax": lump_sum})
            old, new = on_one_grid(taxed, self._untaxed.solve(spec))
        except HousingError as error:
            raise SolverError(f"A lump sum cannot replace it: {error}") from None
        gain, consumption = Gains(old.equilibrium, new.equilibrium).overall, found.consumption
        return gain.inherited * consumption, LumpSum(gain.steady_state * consumption, new.checks)
