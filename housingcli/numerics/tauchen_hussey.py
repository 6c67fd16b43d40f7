"""A finite Markov chain for an AR(1) process, by Gauss-Hermite quadrature."""

from dataclasses import dataclass

import numpy as np

from housingcli.numerics import Array


@dataclass(frozen=True)
class Chain:
    states: Array
    transition: Array
    """The probability of moving from the row's state to the column's."""
    stationary: Array

    def spread(self, shares: Array) -> float:
        """The standard deviation under shares that are symmetric, as the states are."""
        return float(np.sqrt(shares @ self.states**2))

    def shares_with(self, spread: float) -> Array:
        """The stationary shares, tilted as a normal density would be, to the nearest spread."""
        squares = self.states**2 - (self.states**2).min()
        squares /= squares.max() if squares.max() > 1e-12 else np.inf
        low, high = -700.0, 5000.0
        for _ in range(60):
            logs = np.log(self.stationary) - (tilt := (low + high) / 2) * squares
            shares = np.exp(np.maximum(logs - logs.max(), -30))
            shares /= shares.sum()
            low, high = (tilt, high) if self.spread(shares) > spread else (low, tilt)
        return np.asarray(shares)

    def shares_by_step(self, first_spread: float | None, steps: int) -> Array:
        if first_spread is None:
            return np.tile(self.stationary, (steps, 1))
        shares = [self.shares_with(first_spread)]
        for _ in range(steps - 1):
            shares.append(shares[-1] @ self.transition)
        return np.array(shares)


def tauchen_hussey(count: int, persistence: float, shock_sd: float) -> Chain:
    """Tauchen and Hussey's chain, with Floden's wider nodes for a persistent process."""
    blend = 0.5 + persistence / 4
    spread = blend + (1 - blend) / np.sqrt(1 - persistence**2)
    roots, weights = np.polynomial.hermite_e.hermegauss(count)
    nodes = spread * roots
    logs = np.log(weights) + roots**2 / 2 - (nodes - persistence * nodes[:, None]) ** 2 / 2
    odds = np.exp(logs - logs.max(axis=1, keepdims=True))
    transition = odds / odds.sum(axis=1, keepdims=True)
    # The chain is reversible, so neighbouring states balance their flows.
    ratios = np.diag(transition, 1) / np.diag(transition, -1)
    stationary = np.cumprod([1.0, *ratios])
    return Chain(shock_sd * nodes, transition, stationary / stationary.sum())
