"""A finite Markov chain for an AR(1) process, by Gauss-Hermite quadrature."""

from dataclasses import dataclass

import numpy as np

from housingcli.numerics import Array


@dataclass(frozen=True)
class Chain:
    states: Array
    transition: Array
    """From row to column."""
    stationary: Array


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
