"""The stationary distribution of gaps (2.11), in forms that hold at any drift, zero included."""

import math

import numpy as np
from scipy.special import exprel, logsumexp

from housingcli.models.inaction.equations import density_ramp
from housingcli.models.inaction.solver.band import Band
from housingcli.numerics import Array

_PANEL_RULE = np.polynomial.legendre.leggauss(12)
_WINDOW_RULE = np.polynomial.legendre.leggauss(48)
_MOST_PANELS = 40


def _ramp_area(bend: float) -> float:
    if abs(bend) < 0.05:
        return 0.5 - bend / 12 + bend**3 / 720 - bend**5 / 30240
    return (1 - 1 / float(exprel(bend))) / bend


def _sides(band: Band) -> tuple[tuple[float, float], tuple[float, float]]:
    """The length and the bend of the density's ramps, below and above the reset point."""
    below, above, tilt = band.reset - band.lower, band.upper - band.reset, band.process.tilt
    return (below, tilt * below), (above, -tilt * above)


def _peak(band: Band) -> float:
    return 1 / sum(length * _ramp_area(bend) for length, bend in _sides(band))


def mean_stay(band: Band) -> float:
    """One over the flow of households out of the two ends of the band."""
    slopes = sum(1 / length / float(exprel(bend)) for length, bend in _sides(band))
    return 2 / (band.process.volatility**2 * _peak(band) * slopes)


def density(band: Band, gaps: Array) -> Array:
    (below, bend_below), (above, bend_above) = _sides(band)
    rising = density_ramp(np.clip((gaps - band.lower) / below, 0, 1), bend_below)
    falling = density_ramp(np.clip((band.upper - gaps) / above, 0, 1), bend_above)
    return _peak(band) * np.minimum(rising, falling)


def panel_edges(band: Band, longest: float = math.inf) -> Array:
    """Panels that split at the density's kink, and shrink into the layers a strong drift makes."""
    edges: list[float] = [band.upper]
    for start, end in ((band.lower, band.reset), (band.reset, band.upper)):
        count = min(max(math.ceil((end - start) / longest), 1), _MOST_PANELS)
        length = (end - start) / count
        edges += [start + panel * length for panel in range(count)]
        layer = 4 / band.process.roots[1]
        while layer < length / 2:
            edges += [start + layer, end - layer]
            layer *= 3
    return np.array(sorted(edges))


def gauss_nodes(edges: Array, rule: tuple[Array, Array] = _PANEL_RULE) -> tuple[Array, Array]:
    """Nodes and weights for the panels between `edges`, along the last axis."""
    halves = np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    nodes = edges[..., :-1, None] + halves * (rule[0] + 1)
    return nodes.reshape(shape), (halves * rule[1]).reshape(shape)


def households(band: Band, other: Band | None = None) -> tuple[Array, Array]:
    """Gaps and their masses, for exact means of functions of this band and of `other`."""
    edges = panel_edges(band)
    if other is not None:
        edges = np.union1d(edges, np.clip(panel_edges(other), band.lower, band.upper))
    gaps, weights = gauss_nodes(edges)
    return gaps, weights * density(band, gaps)


def quantiles(band: Band, levels: Array) -> Array:
    edges = np.union1d(panel_edges(band), np.linspace(band.lower, band.upper, 2001))
    gaps, weights = gauss_nodes(edges)
    masses = (weights * density(band, gaps)).reshape(edges.size - 1, -1).sum(axis=1)
    return np.interp(levels, np.append(0, masses.cumsum()), edges)


def noisy_log_density(band: Band, noise: float, measured: Array) -> Array:
    """The log density of the gap plus a normal error.

    The paper's closed form (E.31) cancels in the right tail. This integrates over the part of the
    band where the normal density is within e^-50 of its highest value there.
    """
    x = measured[:, None]
    reach = np.hypot(x - np.clip(x, band.lower, band.upper), 10 * noise)
    gaps, weights = gauss_nodes(np.clip(panel_edges(band), x - reach, x + reach), _WINDOW_RULE)
    masses = weights * density(band, gaps) / (noise * math.sqrt(2 * math.pi))
    with np.errstate(divide="ignore"):  # panels outside the window have no mass
        logs: Array = logsumexp(np.log(masses) - 0.5 * ((x - gaps) / noise) ** 2, axis=1)
    return logs
