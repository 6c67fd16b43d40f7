"""Households in five equal groups. Whatever straddles two fifths is divided between them."""

import numpy as np

from housingcli.numerics import Array


def fifth_shares(values: Array, mass: Array) -> Array:
    """Each cell's share in each fifth of `mass`, lowest `values` first. Ties are divided alike."""
    place = np.unique(values.ravel(), return_inverse=True)[1]
    sizes = np.bincount(place, mass.ravel()) / max(mass.sum(), 1e-300)
    upper, edges = np.cumsum(sizes), np.linspace(0, 1, 6)[:, None]
    below = np.clip((edges - (upper - sizes)) / np.maximum(sizes, 1e-300), 0, 1)
    below[0], below[-1] = 0, 1
    return np.asarray(np.diff(below, axis=0)[:, place].reshape(5, *values.shape))


def fifth_means(amounts: Array) -> Array:
    """The mean in each fifth, of amounts for equally large groups that are already in order."""
    shares = fifth_shares(np.arange(float(amounts.size)), np.ones(amounts.size))
    return np.asarray(shares @ amounts / shares.sum(axis=1))
