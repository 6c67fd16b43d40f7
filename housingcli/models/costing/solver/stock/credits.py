"""The credit for duty that owners paid before a reform, and how much of it they use."""

from dataclasses import dataclass

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.stock.year import Year
from housingcli.numerics import Array


@dataclass(frozen=True)
class Credits:
    """The owners of each row of homes bought at a range of dates, and so hold a range of credits.

    A survey's classes of years are spread evenly. In its open class, and without a survey, stays
    end at the rate of turnover.
    """

    duty_paid: Array
    years: float
    """The length of the credit: those who bought longer ago than this get nothing."""
    class_start: Array
    class_width: Array
    """The years since the purchase that each owner's class covers. Infinite for an open class."""
    turnover: Array

    @staticmethod
    def of(baseline: Year, years: float) -> "Credits":
        stock = baseline.stock
        if stock.tenure_from.size:
            start = stock.years_at_address
            ends = np.append(stock.tenure_from, np.inf)
            end = ends[np.searchsorted(stock.tenure_from, start, side="right")]
        else:
            start = np.floor(stock.years_at_address)
            end = start + 1
        width = np.where(np.isnan(start), np.inf, end - start)
        duty_paid = baseline.moves.duty.on_buyer(stock.value)
        return Credits(duty_paid, years, np.nan_to_num(start), width, baseline.moves.turnover)

    def _years_of_eligibility(self, limit: Array | float) -> Array:
        """The integral, from 0 to `limit`, of the share of owners who bought within so many
        years."""
        beyond = np.maximum(limit - self.class_start, 0)
        is_open = np.isinf(self.class_width)
        width = np.where(is_open, 1, self.class_width)
        within = np.minimum(beyond, width)
        evenly = within**2 / (2 * width) + (beyond - within)
        rate = np.maximum(self.turnover, 1e-12)
        at_turnover = beyond + np.expm1(-rate * beyond) / rate
        return np.asarray(np.where(is_open, at_turnover, evenly))

    def mean_used(self, rise: Array) -> Array:
        """The mean credit that owners have used once their bills have risen by this much in all.

        An owner uses the lesser of the rise and the credit. The mean of that is the integral, over
        amounts up to the rise, of the share of owners whose credit is larger.
        """
        latest = equations.years_ago_for_credit(self.duty_paid, rise, self.years)
        eligibility = self._years_of_eligibility(self.years) - self._years_of_eligibility(latest)
        return self.duty_paid / self.years * eligibility
