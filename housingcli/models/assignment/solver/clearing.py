"""Kernels for market clearing and its analytic Jacobian.

The unknowns are the cut-offs W. Given them and the qualities, the outlays follow in closed form,
type by type; given them and the outlays, so do the qualities. So one Newton system serves both the
equilibrium and the exact calibration, and increasing W keeps every type on the buyers' envelope.
Markets clear when as many households move up across each boundary between types as move down,
which is the paper's demand (12) to (15), summed over the types below the boundary.
"""

import math

import numpy as np

from housingcli.models.assignment.equations import (
    crossing,
    price_step,
    tie,
    utility_rise,
)
from housingcli.numerics import Array, IntArray
from housingcli.numerics.jit import kernel

# Keeps the log of a flow finite at a trial point where nobody crosses a boundary.
NO_FLOW = 1e-200
_FAST = {"contract"}  # fused multiply-add only: infinities must keep their meaning


@kernel
def fill_outlays(cutoffs: Array, quality: Array, rho: float, outlay: Array, carry: Array) -> None:
    """From `outlay[0]` upwards. d b[k+1] = carry[k] d b[k] + (1 - carry[k]) d W[k]."""
    for k in range(cutoffs.size):
        step, carry[k] = price_step(cutoffs[k] - outlay[k], quality[k + 1] - quality[k], rho)
        outlay[k + 1] = outlay[k] + step


@kernel
def no_trade_bounds(
    members: IntArray,
    cutoffs: Array,
    quality: Array,
    outlay: Array,
    keep: Array,
    rho: float,
    for_prices: bool,
) -> tuple[Array, IntArray, Array, Array]:
    """L (row 0) and H (row 1), the type bought there, and the derivatives of each.

    `members` are the types that anyone buys, and `cutoffs` lie between them. Staying beats buying
    on one interval of that envelope, so its ends are found by bisection. The derivatives are by
    the cost (`for_prices`) or the quality of the owned type and of the bought one.
    """
    n = quality.size
    bound, partner = np.empty((2, n)), np.empty((2, n), np.int64)
    by_own, by_partner = np.empty((2, n)), np.empty((2, n))
    below = above = 0
    for j in range(n):
        while below < members.size and members[below] < j:
            below += 1
        above = below + 1 if below < members.size and members[below] == j else below
        for side in range(2):
            sign = 2.0 * side - 1
            first, last = (above, members.size - 1) if side else (0, below - 1)
            bound[side, j], partner[side, j] = sign * math.inf, j
            by_own[side, j] = by_partner[side, j] = 0.0
            if first > last:
                continue
            while first < last:
                middle = (first + last) // 2
                k = members[middle] if side else members[middle + 1]
                dearer = outlay[k] if side else keep[j]
                cost_gap, quality_gap = (
                    sign * (outlay[k] - keep[j]),
                    sign * (quality[k] - quality[j]),
                )
                if (
                    cost_gap <= 0
                    or utility_rise(cutoffs[middle] - dearer, cost_gap, rho) <= quality_gap
                ):
                    last = middle
                else:
                    first = middle + 1
            k = members[first]
            cost_gap = sign * (outlay[k] - keep[j])
            consumption = by_cost = by_quality = 0.0
            if cost_gap > 0:
                consumption, by_cost, by_quality = tie(
                    cost_gap, sign * (quality[k] - quality[j]), rho
                )
            bound[side, j] = (outlay[k] if side else keep[j]) + consumption
            partner[side, j] = k
            if for_prices:
                by_own[side, j] = 1 - side - sign * by_cost
                by_partner[side, j] = side + sign * by_cost
            else:
                by_own[side, j], by_partner[side, j] = -sign * by_quality, sign * by_quality
    return bound, partner, by_own, by_partner


@kernel(fastmath=_FAST)
def boundary_flows(
    cutoffs: Array,
    bound: Array,
    partner: IntArray,
    by_own: Array,
    by_partner: Array,
    proceeds: Array,
    proceeds_slope: Array,
    log_median: Array,
    shock_sd: float,
    carry: Array,
    response: Array,
) -> tuple[Array, Array]:
    """Flows down (row 0) and up (row 1) across each boundary, and the Jacobian of log(up/down).

    With v the outlays or the qualities, d v[k+1] = carry[k] d v[k] + response[k] d W[k], and
    `proceeds_slope`, `by_own` and `by_partner` are derivatives by v.
    """
    n, precision = proceeds.size, 1 / shock_sd
    flows, jacobian = np.empty((2, n - 1)), np.empty((n - 1, n - 1))
    bound_share, bound_density = np.empty((2, n)), np.empty((2, n))
    density, by_type = np.empty(n), np.empty(n)
    for side in range(2):
        for j in range(n):
            income = bound[side, j] - proceeds[j]
            at_bound = crossing(income, log_median[j], precision, 2.0 * side - 1)
            bound_share[side, j], bound_density[side, j] = at_bound
    for k in range(n - 1):
        cutoff, direct = cutoffs[k], 0.0
        for j in range(n):
            by_type[j] = 0.0
        for side in range(2):
            sign, flow = 2.0 * side - 1, NO_FLOW
            first, stop = (0, k + 1) if side else (k + 1, n)
            for j in range(first, stop):
                if sign * (cutoff - bound[side, j]) >= 0:
                    share, density[j] = crossing(
                        cutoff - proceeds[j], log_median[j], precision, sign
                    )
                else:
                    share, density[j] = bound_share[side, j], bound_density[side, j]
                flow += share
            flows[side, k] = flow / n
            scale = -1 / flow
            for j in range(first, stop):
                weight = scale * density[j]
                by_type[j] -= weight * proceeds_slope[j]
                if sign * (cutoff - bound[side, j]) >= 0:
                    direct += weight
                else:
                    by_type[j] += weight * by_own[side, j]
                    by_type[partner[side, j]] += weight * by_partner[side, j]
        onward = by_type[n - 1]
        for i in range(n - 2, -1, -1):
            jacobian[k, i] = response[i] * onward
            onward = by_type[i] + carry[i] * onward
        jacobian[k, k] += direct
    return flows, jacobian
