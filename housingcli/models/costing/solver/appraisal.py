"""Everything that `counterfactual` and `welfare` need to know about a reform."""

from dataclasses import dataclass

from housingcli.models.costing.solver.comparison import SalesCosting, solve_pair
from housingcli.models.costing.solver.path import Path, trace_path
from housingcli.models.costing.solver.purchases import Examples, example_purchases
from housingcli.models.costing.solver.sensitivity import Sensitivity, vary_assumptions
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison


@dataclass(frozen=True)
class Appraisal:
    comparison: Comparison[CostingSpec]
    costing: SalesCosting
    sensitivity: Sensitivity
    examples: Examples
    path: Path | None

    @property
    def is_temporary(self) -> bool:
        timing = self.comparison.timing
        return timing is not None and timing.lasts is not None


def appraise(comparison: Comparison[CostingSpec]) -> Appraisal:
    costing, timing = solve_pair(comparison), comparison.timing
    return Appraisal(
        comparison,
        costing,
        vary_assumptions(comparison, costing),
        example_purchases(comparison, costing),
        None if timing is None else trace_path(costing, comparison.reform, timing),
    )
