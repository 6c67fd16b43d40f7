"""The solutions of the credit model that its paper's cells, claims and figures share."""

from functools import cached_property

from housingcli import api
from housingcli.results.result import Result
from housingcli.runtime import progress

EXAMPLE = "us-credit"
_ELASTICITY = 0.03
"""That of the paper's Figure 1."""
SLUMPS_ONLY = "subsidy in slumps only, 0.03"
_OTHER_RULES = {
    "tax in booms only, 0.03": {"housing_tax_elasticity": 0.03, "rule": "booms_only"},
    SLUMPS_ONLY: {"housing_tax_elasticity": 0.03, "rule": "slumps_only"},
    "debt tax, 0.03": {"debt_tax_elasticity": 0.03},
    "debt tax, 0.04": {"debt_tax_elasticity": 0.04},
}


def _frontier(overrides: dict[str, str]) -> Result:
    return api.laffer(EXAMPLE, "0:0.05:0.01", overrides=overrides)


class Runs:
    @cached_property
    def baseline(self) -> Result:
        return api.solve(EXAMPLE)

    @cached_property
    def gains(self) -> dict[str, float]:
        """The results of `welfare` for the housing tax."""
        return api.welfare(EXAMPLE, tax=_ELASTICITY).results

    @cached_property
    def other_gains(self) -> dict[str, tuple[float, float]]:
        """The gains of borrowers and of savers from each of the rules of section 5."""
        gains = {}
        for rule, policy in progress.track(_OTHER_RULES.items(), "Rules"):
            overrides = {"reforms.other": {"policy": policy}}
            results = api.welfare(EXAMPLE, "other", overrides=overrides).results
            gains[rule] = results["borrower_gain"], results["saver_gain"]
        return gains

    @cached_property
    def housing_tax(self) -> Result:
        return api.counterfactual(EXAMPLE, tax=_ELASTICITY)

    @cached_property
    def debt_tax(self) -> Result:
        return api.counterfactual(EXAMPLE, "debt-tax")

    @cached_property
    def housing_frontier(self) -> Result:
        return _frontier({})

    @cached_property
    def debt_frontier(self) -> Result:
        return _frontier({"experiments.tax_base": "debt"})

    @cached_property
    def booms_frontier(self) -> Result:
        return _frontier({"policy.rule": "booms_only"})

    @cached_property
    def slumps_frontier(self) -> Result:
        return _frontier({"policy.rule": "slumps_only"})
