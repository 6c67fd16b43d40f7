"""Weighted quantiles, and the round numbers nearest to them."""

import numpy as np

from housingcli.numerics import Array

ROUND_PRICES = np.outer(10.0 ** np.arange(-3, 16), [1, 1.5, 2, 3, 5, 7.5]).ravel()


def quantiles(amounts: Array, weights: Array, ranks: list[float]) -> Array:
    order = np.argsort(amounts)
    places = np.searchsorted(np.cumsum(weights[order]), np.array(ranks) * weights.sum())
    return np.asarray(amounts[order[places]])


def round_quantiles(amounts: Array, weights: Array, ranks: list[float]) -> Array:
    """The round numbers nearest to these quantiles, each given once."""
    distance = np.abs(np.log(ROUND_PRICES / quantiles(amounts, weights, ranks)[:, None]))
    return np.unique(ROUND_PRICES[distance.argmin(axis=1)])
