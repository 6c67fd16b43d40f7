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
from housingcli.numerics.normal import fill_lognormal_tails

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
    last_found = np.zeros(2, np.int64)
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
            middle, tries = last_found[side], 0
            while first < last:
                # The neighbour's answer is nearly always within a step of this type's.
                middle = min(max(middle, first), last - 1) if tries < 3 else (first + last) // 2
                tries += 1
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
            k, last_found[side] = members[first], first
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


@kernel(_nrt=False, fastmath={"contract", "reassoc"})
def _flow(sign: float, cutoff: float, bound: Array, at_cutoff: Array, at_bound: Array) -> float:
    """Households cross at the cut-off, or at the end of their no-trade interval if later."""
    total = 0.0
    for j in range(bound.size):
        beyond, within = at_cutoff[j], at_bound[j]
        total += beyond if sign * (cutoff - bound[j]) >= 0 else within
    return total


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
    jacobian: Array,
) -> Array:
    """Flows down (row 0) and up (row 1) across each boundary.

    `jacobian` gets the derivatives of log(up/down), unless it is empty.
    With v the outlays or the qualities, d v[k+1] = carry[k] d v[k] + response[k] d W[k], and
    `proceeds_slope`, `by_own` and `by_partner` are derivatives by v.
    """
    n, precision, wants_jacobian = proceeds.size, 1 / shock_sd, jacobian.size > 0
    flows, scratch = np.empty((2, n - 1)), np.empty((8, n))
    bound_share, bound_density = scratch[:2], scratch[2:4]
    incomes, share, density, by_type = scratch[4], scratch[5], scratch[6], scratch[7]
    for side in range(2):
        for j in range(n):
            income = bound[side, j] - proceeds[j]
            at_bound = crossing(income, log_median[j], precision, 2.0 * side - 1)
            bound_share[side, j], bound_density[side, j] = at_bound
    for k in range(n - 1):
        cutoff, direct = cutoffs[k], 0.0
        for j in range(n):
            incomes[j], by_type[j] = cutoff - proceeds[j], 0.0
        for side in range(2):
            sign, own = 2.0 * side - 1, slice(0, k + 1) if side else slice(k + 1, n)
            # `crossing`, for all the types on this side at once.
            fill_lognormal_tails(
                incomes[own], log_median[own], precision, sign, share[own], density[own]
            )
            flow = NO_FLOW + _flow(
                sign, cutoff, bound[side, own], share[own], bound_share[side, own]
            )
            flows[side, k], scale = flow / n, -1 / flow
            for j in range(np.uint32(own.start), np.uint32(own.stop if wants_jacobian else 0)):
                if sign * (cutoff - bound[side, j]) >= 0:
                    direct += scale * density[j]
                    by_type[j] -= scale * density[j] * proceeds_slope[j]
                else:
                    weight = scale * bound_density[side, j]
                    by_type[j] += weight * (by_own[side, j] - proceeds_slope[j])
                    by_type[np.uint32(partner[side, j])] += weight * by_partner[side, j]
        if wants_jacobian:
            onward = by_type[n - 1]
            for i in range(n - 2, -1, -1):
                at = np.uint32(i)
                jacobian[k, at] = response[at] * onward
                onward = by_type[at] + carry[at] * onward
            jacobian[k, k] += direct
    return flows


@kernel
def step_length(cutoffs: Array, direction: Array, floor: float) -> float:
    """At most 1, and short enough that no cut-off doubles its distance from the floor."""
    longest = 1.0
    for k in range(cutoffs.size):
        longest = max(longest, abs(direction[k] / (cutoffs[k] - floor)))
    return 1 / longest


@kernel
def stepped(cutoffs: Array, direction: Array, length: float, floor: float, slack: float) -> Array:
    """A step that keeps the cut-offs in order, up to `slack`.

    The gap of a type that hardly trades is all but zero at the solution, and a hard bound there
    would trap the search.
    """
    moved, reached = np.empty(cutoffs.size), floor
    for k in range(cutoffs.size):
        give = slack if k else 0.0
        gap = cutoffs[k] - (cutoffs[k - 1] if k else floor) + give
        change = length * (direction[k] - (direction[k - 1] if k else 0.0)) / gap
        # Linear while a gap keeps half its size, then a hyperbola with the same slope.
        reached += gap * (1 + change if change > -0.5 else -0.25 / change) - give
        moved[k] = reached
    return moved
