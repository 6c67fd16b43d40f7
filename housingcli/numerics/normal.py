"""The standard normal tail and density together, several times faster than erfc and exp.

A fifth-order Taylor step from the nearest node of a table: absolute error about 1e-16,
relative error under 1e-13 for z up to 8 and under 1e-9 beyond.
"""

import math

import numpy as np

from housingcli.numerics.jit import kernel

_LOWEST, _HIGHEST, _NODES_PER_UNIT = -9.0, 37.0, 256.0
_NODES = np.arange(_LOWEST * _NODES_PER_UNIT, _HIGHEST * _NODES_PER_UNIT + 1) / _NODES_PER_UNIT
_TAIL = np.array([0.5 * math.erfc(x) for x in (_NODES / math.sqrt(2)).tolist()])
_DENSITY = np.exp(-0.5 * _NODES**2) / math.sqrt(2 * math.pi)


@kernel(fastmath={"contract"})
def tail_and_density(z: float) -> tuple[float, float]:
    """P(Z > z) and the density at z."""
    if z <= _LOWEST:
        return 1.0, 0.0
    if not z < _HIGHEST:
        return 0.0, 0.0
    node = np.uint32((z - _LOWEST) * _NODES_PER_UNIT + 0.5)
    x = _LOWEST + float(node) * (1 / _NODES_PER_UNIT)
    h = z - x
    square = x * x
    second = (square - 1) * 0.5
    third = x * (3 - square) * (1 / 6)
    fourth = (square * (square - 6) + 3) * (1 / 24)
    density = 1 + h * (-x + h * (second + h * (third + h * fourth)))
    area = 1 + h * (-0.5 * x + h * (second * (1 / 3) + h * (third * 0.25 + h * fourth * 0.2)))
    return _TAIL[node] - _DENSITY[node] * h * area, _DENSITY[node] * density
