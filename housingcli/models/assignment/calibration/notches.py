"""Observed values under a tax that jumps.

What rises smoothly with a house's rank is the buyer's outlay, tax and queuing included. Values
stand still at a threshold while the outlay crosses the jump. Smoothing the values themselves would
leave the jump in the outlay, where calibration would take it for a jump in quality.
"""

import numpy as np

from housingcli.models.assignment.solver.economy import OutlayCurve
from housingcli.models.assignment.solver.setup import annuity_of, build_taxes
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.numerics import Array

_JUST_BELOW = 1e-3
"""A price within this share below a threshold, such as 249,950, is at it."""


class Notches:
    """Turns observed values into outlays under a notched tax. Without notches, or under the paper's
    method, an outlay is simply the value."""

    def __init__(self, spec: AssignmentSpec) -> None:
        self.taxes, given = build_taxes(spec), spec.parameters
        statute = self.taxes.statute
        is_notch = (statute.jumps > 0) & (spec.calibration.method == "exact")
        self.thresholds, self.jumps = statute.thresholds[is_notch], statute.jumps[is_notch]
        self._terms = self.taxes, given.interest_rate, annuity_of(given), 1.0

    def _curve(self, size: int) -> OutlayCurve:
        return OutlayCurve(*self._terms, np.zeros(size))

    def snapped(self, values: Array) -> Array:
        for threshold in self.thresholds:
            is_at = (values <= threshold) & (values >= threshold * (1 - _JUST_BELOW))
            values = np.where(is_at, threshold, values)
        return values

    def holds(self, values: Array) -> Array:
        return np.isin(values, self.thresholds).astype(float)

    def _widths(self, values: Array) -> Array:
        """The most that a buyer at each value could lose in queuing."""
        tax, widths = self._curve(0).tax, np.zeros(values.size)
        for threshold, jump in zip(self.thresholds, tax.jumps[tax.jumps > 0], strict=False):
            widths[values == threshold] = jump
        return widths

    def outlays(self, values: Array) -> Array:
        """The outlays for distinct values in rising order. A value at a threshold is placed in the
        middle of its jump."""
        if not self.thresholds.size:
            return values
        net = values - self.taxes.on_seller * self.taxes.statute(values)
        outlays = self._curve(values.size).outlay(net * (1 - 1e-14), self._widths(values) / 2)
        # A seller just past a notch keeps less than one at it, so such values are out of order.
        return np.asarray(np.maximum.accumulate(outlays) * (1 + 1e-12 * np.arange(values.size)))

    def prices_and_queuing(self, outlays: Array) -> tuple[Array, Array]:
        if not self.thresholds.size:
            return outlays, np.zeros(outlays.size)
        pricing = self._curve(outlays.size).pricing(outlays)
        prices = pricing.net_value + self.taxes.on_seller * pricing.tax
        at_notch = self.snapped(prices * (1 - 1e-12))
        return np.where(pricing.slope == 0, at_notch, prices), pricing.queuing

    def queuing_of_ties(self, values: Array) -> Array:
        """The cost of queuing for types given as curves. Those that share a threshold are spread
        evenly across its jump."""
        queuing, widths = np.zeros(values.size), self._widths(values)
        for threshold in self.thresholds:
            if (tied := np.flatnonzero(values == threshold)).size > 1:
                queuing[tied] = widths[tied] * (np.arange(tied.size) + 0.5) / tied.size
        return queuing
