"""Many bracketed roots at once. scipy would take longer to import than most commands take."""

from collections.abc import Callable

import numpy as np

from housingcli.numerics import Array


def bracketed_roots(
    function: Callable[[Array], Array], low: Array, high: Array, tolerance: float
) -> Array:
    """Where `function` changes sign in each bracket, by the Illinois form of false position."""
    at_low, at_high = function(low), function(high)
    for _ in range(200):
        gap = np.where(at_high != at_low, at_high - at_low, 1.0)
        guess = high - at_high * (high - low) / gap
        found = function(guess)
        crossed = found * at_high < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = guess, found
        if np.all((np.abs(found) <= tolerance) | (np.abs(high - low) <= 1e-14 * np.abs(high))):
            break
    return high
