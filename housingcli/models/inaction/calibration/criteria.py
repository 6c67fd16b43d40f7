"""What the model predicts for a survey's histogram, and how far that is from the data.

Every method is posed as least squares. For the likelihoods the residuals are deviance residuals,
so half their sum of squares is minus the mean log likelihood of the bars, up to a constant.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, xlog1py

from housingcli.models.inaction.calibration.survey import Histogram
from housingcli.models.inaction.calibration.volatility import volatility_for_stay
from housingcli.models.inaction.equations import Process, move_cost
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band, solve_band
from housingcli.models.inaction.solver.durations import density_by_tenure
from housingcli.models.inaction.spec import Parameters
from housingcli.numerics import Array

_FLOOR = 1e-200
"""The least probability, which keeps logs finite at trial values some 30 standard deviations from
an observed bar."""


class Point(NamedTuple):
    volatility: float
    total_cost: float
    noise: float
    noise_mean: float


def _bar_probabilities(edges: Array, centres: Array, noise: float) -> Array:
    """P(centre + error falls in each bar), from the nearer tail so that neither one cancels."""
    z = (edges[:, None] - centres) / noise
    above, signed_tail = np.ones((2, edges.size + 2, centres.size))
    above[0] = signed_tail[0] = signed_tail[-1] = 0
    above[1:-1] = ~np.signbit(z)
    signed_tail[1:-1] = np.copysign(ndtr(-np.abs(z)), z)
    return np.diff(above, axis=0) - np.diff(signed_tail, axis=0)


@dataclass(frozen=True)
class Criterion:
    parameters: Parameters
    histogram: Histogram
    is_likelihood: bool
    stay: float | None
    """The mean stay, if it is imposed. It then sets the volatility at every point."""

    def band(self, point: Point) -> Band:
        drift, rate = self.parameters.drift, self.parameters.discount_rate
        cost, volatility = move_cost(self.parameters, point.total_cost), point.volatility
        if self.stay is not None:
            volatility = volatility_for_stay(self.stay, drift, rate, cost)
        return solve_band(Process(drift, volatility, rate), cost)

    def predicted(self, point: Point) -> Array:
        """The model's counterpart of `histogram.shares`."""
        band, data = self.band(point), self.histogram
        if not self.is_likelihood:
            heights = gaps.density(band, data.centres - point.noise_mean)
            return np.pad(heights * data.bar_width, 1)[:, None]
        finest = point.noise
        if data.tenure_from.size:
            finest = min(finest, band.process.volatility * math.sqrt(data.tenure_from[1]))
        at, weights = gaps.gauss_nodes(gaps.panel_edges(band, 4 * finest))
        if data.tenure_from.size:
            known, unknown = density_by_tenure(band, at, data.tenure_from), data.shares[:, -1].sum()
            densities = np.column_stack([(1 - unknown) * known, unknown * known.sum(axis=1)])
        else:
            densities = gaps.density(band, at)[:, None]
        bars = _bar_probabilities(data.edges - point.noise_mean, at, point.noise)
        shares: Array = np.maximum(bars @ (weights[:, None] * densities), _FLOOR)
        return shares

    def residuals(self, point: Point) -> Array:
        model, data = self.predicted(point).ravel(), self.histogram.shares.ravel()
        if not self.is_likelihood:
            return (data - model)[1:-1] / self.histogram.bar_width
        excess = data / model - 1
        deviance = 2 * model * np.maximum(xlog1py(1 + excess, excess) - excess, 0)
        residuals: Array = np.copysign(np.sqrt(deviance), excess)
        return residuals

    def cell_weights(self, point: Point) -> Array:
        """Near the optimum, the criterion is half the sum of these times the squared misses."""
        if self.is_likelihood:
            return 1 / self.predicted(point).ravel()
        return np.full(self.histogram.shares.size, self.histogram.bar_width**-2)
