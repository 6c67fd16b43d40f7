"""Kernels that add up households' choices and gains at given prices."""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.assignment.equations import money_left, variation
from housingcli.models.assignment.solver.cutoffs import indifferent_consumption
from housingcli.numerics import Array, IntArray
from housingcli.numerics.normal import fill_lognormal_tails, tail_and_density
from housingcli.runtime.jit import kernel
from housingcli.runtime.threads import MOST_THREADS, Run, alone, together

_NODES, _WEIGHTS = (np.ascontiguousarray(part) for part in np.polynomial.legendre.leggauss(4))
_LONGEST_STEP = 0.25  # in standard deviations, for one Gauss rule
_REACH = 8.0  # standard deviations; the mass beyond is 1e-15
_NO_CHANGE = 1e-10  # of mean income: a gain below the solver's accuracy is none
_MANY_TYPES = 500


def runner(types: int) -> Run:
    return together if types >= _MANY_TYPES else alone


class Choices(NamedTuple):
    """All that is needed to tell what any household does; see the package for the symbols."""

    cutoffs: Array
    low: Array
    high: Array
    quality: Array
    proceeds: Array
    outlay: Array
    property_tax: Array


@kernel
def choice_intervals(j: int, choices: Choices) -> tuple[Array, IntArray, Array]:
    """For owners of j, in order of income: each interval's end, its house, and c - y there."""
    n = choices.quality.size
    ends, houses, offsets = np.empty(n), np.empty(n, np.int64), np.empty(n)
    count, reached = 0, 0.0
    for k in range(n):
        wealth = choices.cutoffs[k] if k < n - 1 else math.inf
        if k == j or (wealth < choices.high[j] and k > j):
            wealth = choices.high[j]
        elif k < j and wealth > choices.low[j]:
            wealth = choices.low[j]
        if wealth - choices.proceeds[j] > reached:
            reached = wealth - choices.proceeds[j]
            ends[count], houses[count] = reached, k
            offsets[count] = money_left(
                k != j, choices.proceeds[j], choices.outlay[k], choices.property_tax[j]
            )
            count += 1
    return ends[:count], houses[:count], offsets[:count]


@kernel
def mass_between(lower: float, upper: float) -> float:
    """The standard normal's mass, taken from the nearer tail to keep small masses accurate."""
    if lower > 0:
        return tail_and_density(lower)[0] - tail_and_density(upper)[0]
    return tail_and_density(-upper)[0] - tail_and_density(-lower)[0]


@kernel
def _fill_masses(
    ends: Array, own: int, log_median: float, sd: float, mass: Array, scratch: Array
) -> None:
    """The mass up to each end from the one before, by the tail that lies away from piece `own`."""
    last, medians, unused = ends.size - 1, scratch[0], scratch[1]
    medians[:last] = log_median
    fill_lognormal_tails(ends[:own], medians, 1 / sd, -1.0, mass[:own], unused)
    fill_lognormal_tails(ends[own:last], medians, 1 / sd, 1.0, mass[own + 1 :], unused)
    mass[own] = 1 - (mass[own - 1] if own else 0.0) - (mass[own + 1] if own < last else 0.0)
    for piece in range(own - 1, 0, -1):
        mass[piece] -= mass[piece - 1]
    for piece in range(own + 1, last):
        mass[piece] -= mass[piece + 1]


@kernel
def _allocate(
    member: int, members: int, choices: Choices, log_median: Array, shock_sd: float, parts: Array
) -> None:
    """The owners are divided among `parts` in one way, whatever the number of members."""
    n = log_median.size
    scratch = np.empty((4, n))
    mass, earned = scratch[0], scratch[1]
    for j in range(n):
        if j % len(parts) % members != member:
            continue
        totals = parts[j % len(parts)]
        ends, houses, offsets = choice_intervals(j, choices)
        own = int(np.searchsorted(houses, j))
        _fill_masses(ends, own, log_median[j], shock_sd, mass, scratch[2:])
        # Weighted by income, a log-normal is another one with a higher median.
        _fill_masses(ends, own, log_median[j] + shock_sd**2, shock_sd, earned, scratch[2:])
        mean_income, sold = math.exp(log_median[j] + 0.5 * shock_sd * shock_sd), 0.0
        for piece in range(ends.size):
            k = np.uint32(houses[piece])
            totals[2, k] += mean_income * earned[piece] + mass[piece] * offsets[piece]
            if k != j:
                sold += mass[piece]
                totals[1, k] += mass[piece]
        totals[0, j] = sold


def allocate(choices: Choices, log_median: Array, shock_sd: float) -> Array:
    """Rows, by type and as shares of one type: sellers, buyers, residents' total consumption."""
    parts = np.zeros((MOST_THREADS, 3, log_median.size))
    runner(log_median.size)(_allocate, choices, log_median, shock_sd, parts)
    return np.asarray(parts.sum(axis=0))


@kernel
def variations_at(j: int, incomes: Array, old: Choices, new: Choices, rho: float) -> Array:
    """Rows for owners of j at increasing `incomes`: the gain, the old house and the new house."""
    old_ends, old_houses, before = choice_intervals(j, old)
    new_ends, new_houses, after = choice_intervals(j, new)
    found = np.empty((3, incomes.size))
    a = b = 0
    for i in range(incomes.size):
        while old_ends[a] < incomes[i]:
            a += 1
        while new_ends[b] < incomes[i]:
            b += 1
        quality_gain = old.quality[new_houses[b]] - old.quality[old_houses[a]]
        found[0, i] = variation(incomes[i], before[a], after[b], quality_gain, rho)
        found[1, i], found[2, i] = old_houses[a], new_houses[b]
    return found


@kernel
def add_up_gains(
    member: int,
    members: int,
    old: Choices,
    new: Choices,
    log_median: Array,
    sd: float,
    rho: float,
    totals: Array,
) -> None:
    """Add by type first owned: mean gain, winners, losers, and the share with no finite gain.

    The gain jumps where a choice changes, so it is integrated between both regimes' cut-offs.
    """
    for j in range(member, log_median.size, members):
        old_ends, old_houses, before = choice_intervals(j, old)
        new_ends, new_houses, after = choice_intervals(j, new)
        a = b = 0
        lower, top = -_REACH, _REACH + sd
        while lower < top:
            end = old_ends[a] if old_ends[a] < new_ends[b] else new_ends[b]
            upper = (math.log(end) - log_median[j]) / sd
            upper = upper if upper < top else top
            if upper > lower:
                cash = after[b] - before[a]
                better = old.quality[new_houses[b]] - old.quality[old_houses[a]]
                mass = mass_between(lower, upper)
                if better == 0:
                    if abs(cash) > _NO_CHANGE:
                        totals[0, j] += mass * cash
                        totals[1 if cash > 0 else 2, j] += mass
                else:
                    # Those above the break-even income prefer the better house, if it costs more.
                    even = lower
                    if better * cash < 0:
                        income = indifferent_consumption(abs(cash), abs(better), rho)[0]
                        income -= after[b] if better > 0 else before[a]
                        if income > 0:
                            even = (math.log(income) - log_median[j]) / sd
                            even = lower if even < lower else upper if even > upper else even
                    richer = mass_between(even, upper)
                    totals[1 if better > 0 else 2, j] += richer
                    totals[2 if better > 0 else 1, j] += mass - richer
                    steps = int((upper - lower) / _LONGEST_STEP) + 1
                    half = 0.5 * (upper - lower) / steps
                    for step in range(steps):
                        for node in range(4):
                            z = lower + half * (2 * step + 1 + _NODES[node])
                            weight = half * _WEIGHTS[node] * tail_and_density(abs(z))[1]
                            income = math.exp(log_median[j] + sd * z)
                            gain = variation(income, before[a], after[b], better, rho)
                            if gain < math.inf:
                                totals[0, j] += weight * gain
                            else:
                                totals[3, j] += weight
                lower = upper
            if old_ends[a] <= end:
                a += 1
            if new_ends[b] <= end:
                b += 1
