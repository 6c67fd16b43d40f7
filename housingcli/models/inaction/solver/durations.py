"""How long a stay lasts, and how long ago the households in a cross-section moved.

Both come from Brownian motion that starts at Q and is stopped at s or S. Its density has two
series: mirror images, which suit short times, and sine waves, which suit long ones. Distances here
are divided by the volatility, a step that the paper's appendix F leaves out.
"""

import math
from typing import Any

import numpy as np
from scipy.special import bdtrc, log_ndtr

from housingcli.models.inaction.solver.band import Band
from housingcli.models.inaction.solver.gaps import density, mean_stay
from housingcli.numerics import Array

_SHORT = 0.3
"""Times below this multiple of the squared width count as short."""
_IMAGES = np.arange(-3, 4)[:, None]
_EULER_TERMS, _EULER_MEAN, _EULER_DAMPING = 60, 12, 9.2


def _scaled(band: Band) -> tuple[float, float, float]:
    """The drift, the distance from s to Q and the width, at unit variance."""
    sigma = band.process.volatility
    return band.process.drift / sigma, (band.reset - band.lower) / sigma, band.width / sigma


def _delayed_stay_density(band: Band, years: Array) -> Array:
    """The density of stays with a delay. It inverts the discount on the next move, as a function of
    the rate, by Euler summation."""
    process, terms = band.process, np.arange(_EULER_TERMS + _EULER_MEAN + 1)[:, None]
    rates = (_EULER_DAMPING + 1j * math.pi * terms) / years

    def roots(rate: Any) -> tuple[Any, Any]:
        root = np.sqrt(process.drift**2 + 2 * rate * process.volatility**2)
        return (root - process.drift) / process.volatility**2, (
            root + process.drift
        ) / process.volatility**2

    reaches = (1 / root for root in roots(rates + 1 / process.move_delay))
    discounts = band.next_move(band.reset, *roots(rates), *reaches) / (
        1 + rates * process.move_delay
    )
    weights = (-1.0) ** terms * bdtrc(terms - _EULER_TERMS - 1, _EULER_MEAN, 0.5)
    weights[0] /= 2
    found: Array = math.exp(_EULER_DAMPING) / years * (weights * discounts.real).sum(axis=0)
    return np.maximum(found, 0)


def stay_density(band: Band, years: Array) -> Array:
    """The density of the time from one move to the next, at times above zero."""
    if band.process.move_delay:
        return _delayed_stay_density(band, years)
    drift, start, width = _scaled(band)
    is_short = years < _SHORT * width**2
    short, long = years[is_short], years[~is_short]
    waves = np.arange(1, 9)[:, None] * math.pi / width
    total = np.zeros(years.size)
    for distance, toward in ((start, -drift), (width - start, drift)):
        images = distance + 2 * width * _IMAGES
        exponent = -((distance - toward * short) ** 2 + images**2 - distance**2) / (2 * short)
        total[is_short] += (images * np.exp(exponent)).sum(0) / np.sqrt(2 * math.pi * short**3)
        decay = np.exp(toward * distance - (drift**2 + waves**2) * long / 2)
        total[~is_short] += (waves * np.sin(waves * distance) * decay).sum(0) / width
    return np.maximum(total, 0)


def _time_spent_after(band: Band, places: Array, years: Array) -> Array:
    """The time that a stay spends at each place after each of `years`, by a sine series."""
    drift, start, width = _scaled(band)
    count = math.ceil(3 * width / math.sqrt(years.min())) + 1
    waves = np.arange(1, count + 1) * math.pi / width
    rates = waves**2 / 2
    terms = (np.sin(waves * start) / (rates + drift**2 / 2))[:, None]
    series = np.sin(np.outer(places, waves)) @ (terms * np.exp(-np.outer(rates, years)))
    spent: Array = series * np.exp(drift * (places[:, None] - start) - drift**2 * years / 2)
    return 2 / width * spent


def _time_spent_before(band: Band, places: Array, years: float) -> Array:
    """The time that a stay spends at each place before each of `years`, by the method of images,
    for a drift well away from zero."""
    drift, start, width = _scaled(band)
    speed, root, drift_term = abs(drift), math.sqrt(years), drift * (places - start)
    spent = np.zeros(places.size)
    for sign in (1, -1):
        far = np.abs(places - sign * start + 2 * width * _IMAGES)
        arrived = np.exp(drift_term - speed * far + log_ndtr(speed * root - far / root))
        passed = np.exp(drift_term + speed * far + log_ndtr(-speed * root - far / root))
        spent += sign * (arrived - passed).sum(0)
    return spent / speed


def density_by_tenure(band: Band, gaps: Array, tenure_from: Array) -> Array:
    """The joint density of the gap (rows) and the class of time since moving (columns).

    The classes start at `tenure_from`, the first at zero, and the last is open.
    """
    drift, _, width = _scaled(band)
    sigma, years = band.process.volatility, tenure_from[1:]
    places, everyone = (gaps - band.lower) / sigma, density(band, gaps)
    flow = 1 / (sigma * mean_stay(band))
    # Under a strong drift the waves cancel at short times, by a factor e^(drift * width).
    by_images = int((years < _SHORT * width**2).sum()) if abs(drift) * width > 6 else 0
    longer = np.zeros((gaps.size, tenure_from.size + 1))
    longer[:, 0] = everyone
    for column, limit in enumerate(years[:by_images], start=1):
        longer[:, column] = everyone - flow * _time_spent_before(band, places, limit)
    if by_images < years.size:
        longer[:, by_images + 1 : -1] = flow * _time_spent_after(band, places, years[by_images:])
    return np.maximum(-np.diff(longer), 0)
