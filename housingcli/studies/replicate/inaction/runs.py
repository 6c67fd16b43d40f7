"""The solutions of the inaction model that its paper's cells, claims and figures share."""

from functools import cached_property

import numpy as np

from housingcli import api
from housingcli.numerics import Array
from housingcli.results.result import Result
from housingcli.results.table import Table
from housingcli.spec.base import Spec

TAX = 0.06
TOTAL_COSTS = (2, 3, 6, 10, 15, 20)
"""The costs of a move with the tax, in percent, at which the paper calibrates the model."""
DEMAND_COSTS = (10, 15, 20)
"""Those of its Figure 5.1."""
LINEAR_RESPONSE = 8.0
"""Van Ommeren and Van Leuvensteijn's 8% more moves for each point less, as the paper uses it."""
BILLION = 1e9


class Runs:
    def __init__(self) -> None:
        self._gains: dict[tuple[int, int], dict[str, float]] = {}
        self._demand_curves: dict[int, Table] = {}

    @cached_property
    def steady_states(self) -> dict[int, Result]:
        """The Netherlands, calibrated at each total cost of a move."""
        return {
            total: api.solve("netherlands", overrides={"parameters.other_costs": total / 100 - TAX})
            for total in TOTAL_COSTS
        }

    def spec(self, total: int) -> Spec:
        calibrated = self.steady_states[total].calibrated
        assert calibrated is not None
        return calibrated

    def gains(self, total: int, cut: int) -> dict[str, float]:
        """The results of `welfare` for a cut of so many points, from a total cost in percent."""
        if (total, cut) not in self._gains:
            self._gains[total, cut] = api.welfare(self.spec(total), tax=TAX - cut / 100).results
        return self._gains[total, cut]

    def demand_curve(self, total: int) -> Table:
        """The Laffer table from the lowest possible tax up to the Dutch one."""
        if total not in self._demand_curves:
            taxes = f"{max(TAX - total / 100, 0):.3f}:{TAX}:0.001"
            self._demand_curves[total] = api.laffer(self.spec(total), taxes).tables["laffer"]
        return self._demand_curves[total]

    @cached_property
    def deadweight_losses(self) -> dict[str, Array]:
        """Four measures of the tax's yearly loss, in billions, at each of `DEMAND_COSTS`."""
        curves = [self.demand_curve(total) for total in DEMAND_COSTS]
        revenue = np.array([curve["revenue"][-1] for curve in curves]) / BILLION
        extra_sales = np.array([curve["relative_sales"] for curve in curves]) - 1
        return {
            "welfare_cost": np.array([curve["welfare_cost"][-1] for curve in curves]) / BILLION,
            "area": revenue * np.trapezoid(extra_sales, curves[0]["tax"]) / TAX,
            "triangle": revenue * extra_sales[:, 0] / 2,
            "linear": revenue * (LINEAR_RESPONSE * TAX / 2),
        }
