"""The solutions of the life-cycle model that its paper's cells, claims and figures share."""

from functools import cached_property

from housingcli import api
from housingcli.models.lifecycle.report.findings import counterfactual_findings, welfare_findings
from housingcli.models.lifecycle.solver.comparison import Pair, solve_pair
from housingcli.models.lifecycle.solver.welfare import compare_welfare
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import Comparison
from housingcli.results.result import Result

FOR_ADVICE = "australia-policy"
_REFORM = "no-negative-gearing"


class Experiment:
    """The end of negative gearing, in one example."""

    def __init__(self, example: str) -> None:
        self.example = example

    @cached_property
    def baseline(self) -> Result:
        return api.solve(self.example)

    @property
    def spec(self) -> LifecycleSpec:
        assert isinstance(self.baseline.calibrated, LifecycleSpec)
        return self.baseline.calibrated

    def solve(self, reform: str, balance: str | None = None) -> Pair:
        return solve_pair(Comparison(reform, *self.spec.sides_of(reform), balance))

    @cached_property
    def rebated(self) -> Pair:
        """The reform with its revenue handed back."""
        return self.solve(_REFORM)

    @cached_property
    def not_rebated(self) -> Pair:
        return self.solve(_REFORM, "spending")

    @cached_property
    def changes(self) -> Result:
        return Result("counterfactual", counterfactual_findings(self.rebated, None), self.spec)

    def _welfare(self, pair: Pair) -> Result:
        gains = compare_welfare(pair.baseline, pair.reform)
        return Result("welfare", welfare_findings(pair, gains, None), self.spec)

    @cached_property
    def gains(self) -> Result:
        return self._welfare(self.rebated)

    @cached_property
    def gains_without_rebate(self) -> Result:
        return self._welfare(self.not_rebated)


class Runs:
    def __init__(self) -> None:
        self.as_published = Experiment("australia")
        self.for_advice = Experiment(FOR_ADVICE)
