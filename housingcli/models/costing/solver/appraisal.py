"""Everything that `counterfactual` and `welfare` need to know about a reform."""

from dataclasses import dataclass

from housingcli.models.costing.solver.comparison import SalesCosting, solve_pair
from housingcli.models.costing.solver.outlook import Outlook, outlook_of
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
    outlook: Outlook | None


def appraise(comparison: Comparison[CostingSpec]) -> Appraisal:
    costing = solve_pair(comparison)
    return Appraisal(
        comparison,
        costing,
        vary_assumptions(comparison, costing),
        example_purchases(comparison, costing),
        outlook_of(comparison, costing),
    )
