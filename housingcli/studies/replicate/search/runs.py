"""The solutions of the search model that its paper's cells, claims and figures share."""

from functools import cached_property
from typing import Any

from housingcli import api
from housingcli.results.result import Result
from housingcli.runtime import progress

EXPERIMENTS = {
    "matching 1.0": "easy-matching",
    "matching 0.6": "hard-matching",
    "limit 12.41": "limit-85",
    "limit 10.95": "limit-75",
    "tax 0": "abolish",
    "tax 3.2%": "double",
}
"""The rows of Table 1, and the example's reform for each."""


class Runs:
    @cached_property
    def baseline(self) -> Result:
        return api.solve("finland")

    @cached_property
    def experiments(self) -> dict[str, dict[str, Any]]:
        """The results of `counterfactual` for each row of Table 1."""
        return {
            row: api.counterfactual("finland", reform).results
            for row, reform in progress.track(EXPERIMENTS.items(), "Experiments")
        }

    def under(self, row: str) -> dict[str, float]:
        """The equilibrium in one row of Table 1."""
        results: dict[str, float] = self.experiments[row]["reform"]
        return results

    @cached_property
    def both_frictions(self) -> dict[str, float]:
        """The equilibrium with both the harder matching and the tighter borrowing limit."""
        overrides = {"parameters.match_efficiency": 0.6, "parameters.borrowing_limit": 12.41}
        return api.solve("finland", overrides=overrides).results
