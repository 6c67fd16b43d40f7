"""The stationary distribution of gaps (2.11), in forms that hold at any drift, zero included.

With a delay it is, inside the band, that of a band wider by `overshoot`, with exponential tails.
"""

import math

import numpy as np
from scipy.special import exprel, logsumexp

from housingcli.models.inaction.equations import density_ramp
from housingcli.models.inaction.solver.band import Band
from housingcli.numerics import Array

_PANEL_RULE = np.polynomial.legendre.leggauss(12)
_WINDOW_RULE = np.polynomial.legendre.leggauss(48)
_MOST_PANELS = 40
_TAILS = 36


def _ramp_area(bend: float) -> float:
    if abs(bend) < 0.05:
        return 0.5 - bend / 12 + bend**3 / 720 - bend**5 / 30240
    return (1 - 1 / float(exprel(bend))) / bend


def _sides(band: Band) -> tuple[tuple[float, float], tuple[float, float]]:
    """The length and the bend of the density's ramps, below and above the reset point."""
    extra, tilt = band.process.overshoot, band.process.tilt
    below, above = band.reset - band.lower + extra, band.upper - band.reset + extra
    return (below, tilt * below), (above, -tilt * above)


def _peak(band: Band) -> float:
    area, extra = 0.0, band.process.overshoot
    for (length, bend), tail in zip(_sides(band), band.process.tails, strict=True):
        area += length * _ramp_area(bend)
        if extra:
            at_end = float(density_ramp(np.array(extra / length), bend))
            area += at_end * (tail - extra * _ramp_area(bend * extra / length))
    return 1 / area


def mean_stay(band: Band) -> float:
    """The mean stay, which is one over the flow of households out of the two ends of the band."""
    slopes = sum(1 / length / float(exprel(bend)) for length, bend in _sides(band))
    return 2 / (band.process.volatility**2 * _peak(band) * slopes)


def density(band: Band, gaps: Array) -> Array:
    (below, bend_below), (above, bend_above) = _sides(band)
    inside, extra = np.clip(gaps, band.lower, band.upper), band.process.overshoot
    rising = density_ramp(np.clip((inside - band.lower + extra) / below, 0, 1), bend_below)
    falling = density_ramp(np.clip((band.upper - inside + extra) / above, 0, 1), bend_above)
    found: Array = _peak(band) * np.minimum(rising, falling)
    if extra:
        found *= np.exp(-np.abs(gaps - inside) / np.where(gaps < inside, *band.process.tails))
    return found


def span(band: Band, tails: float) -> tuple[float, float]:
    """The band, and this many lengths of each tail."""
    below, above = band.process.tails
    return band.lower - tails * below, band.upper + tails * above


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
    if band.process.move_delay:
        shortest = min(band.process.reaches(band.process.discount_rate))
        for end, far in zip((band.lower, band.upper), span(band, _TAILS), strict=True):
            count = math.ceil(math.log2(_TAILS * max(band.process.tails) / shortest))
            edges += (end + (far - end) / 2.0 ** np.arange(count)).tolist()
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
        edges = np.union1d(edges, np.clip(panel_edges(other), edges[0], edges[-1]))
    gaps, weights = gauss_nodes(edges)
    return gaps, weights * density(band, gaps)


def quantiles(band: Band, levels: Array) -> Array:
    edges = np.union1d(panel_edges(band), np.linspace(*span(band, 8), 2001))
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
