"""The solutions of the assignment model that its paper's cells, claims and figures share."""

from functools import cached_property

from housingcli import api
from housingcli.results.result import Result
from housingcli.results.table import Table
from housingcli.runtime import progress
from housingcli.spec.base import Spec

ELASTICITIES = ("2/3", "1", "4/3")


class Runs:
    @cached_property
    def calibrations(self) -> dict[str, Result]:
        """Helsinki, calibrated at each elasticity of substitution."""
        return {
            elasticity: api.calibrate("helsinki", overrides={"parameters.elasticity": elasticity})
            for elasticity in ELASTICITIES
        }

    def spec(self, elasticity: str = "1") -> Spec:
        calibrated = self.calibrations[elasticity].calibrated
        assert calibrated is not None
        return calibrated

    @cached_property
    def curves(self) -> dict[str, Result]:
        return {
            elasticity: api.laffer(self.spec(elasticity), "0:0.13")
            for elasticity in progress.track(ELASTICITIES, "Elasticities")
        }

    def by_rate(self, elasticity: str = "1") -> Table:
        """The Laffer table, whose row n is a tax of n%."""
        return self.curves[elasticity].tables["laffer"]

    @cached_property
    def replacement(self) -> Result:
        return api.counterfactual(self.spec(), "property-tax")

    @cached_property
    def gains(self) -> Result:
        return api.welfare(self.spec(), "property-tax")
