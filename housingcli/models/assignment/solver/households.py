"""Kernels that add up households' choices and gains at given prices."""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.assignment.equations import money_left, variation
from housingcli.models.assignment.solver.cutoffs import indifferent_consumption
from housingcli.numerics import Array, IntArray
from housingcli.numerics.normal import fill_lognormal_tails, tail_and_density
from housingcli.runtime.jit import inner_loop, no_alloc_exact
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


class Intervals(NamedTuple):
    """What the owners of one type choose, over intervals of rising income."""

    ends: Array
    houses: IntArray
    offsets: Array
    """Consumption less income."""

    @classmethod
    def empty(cls, types: int) -> "Intervals":
        return cls(np.empty(types), np.empty(types, np.int64), np.empty(types))


@no_alloc_exact
def _fill_intervals(j: int, choices: Choices, intervals: Intervals) -> int:
    """Fill the start of `intervals` for the owners of j, and return how many there are."""
    n, (ends, houses, offsets) = choices.quality.size, intervals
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
    return count


def choices_by_income(j: int, incomes: Array, choices: Choices) -> tuple[IntArray, Array]:
    """For owners of j at each of `incomes`: the house chosen, and consumption less income."""
    ends, houses, offsets = intervals = Intervals.empty(choices.quality.size)
    count = _fill_intervals(j, choices, intervals)
    places = ends[:count].searchsorted(incomes)
    return houses[:count][places], offsets[places]


def utilities(quality: Array, consumption: Array, rho: float) -> Array:
    """Utility (3), quality + g(c). It is NaN for a household with nothing to consume."""
    logs = np.log(np.where(consumption > 0, consumption, np.nan))
    return np.asarray(quality + (np.expm1(rho * logs) / rho if rho else logs))


@inner_loop
def _mass_between(lower: float, upper: float) -> float:
    """The standard normal's mass, taken from the nearer tail to keep small masses accurate."""
    if lower > 0:
        return tail_and_density(lower)[0] - tail_and_density(upper)[0]
    return tail_and_density(-upper)[0] - tail_and_density(-lower)[0]


@inner_loop
def _fill_masses(
    ends: Array, own: int, log_median: float, sd: float, mass: Array, scratch: Array
) -> None:
    """The mass up to each end from the one before, by the tail that lies away from piece `own`."""
    last, medians, unused = ends.size - 1, scratch[2], scratch[3]
    for piece in range(last):
        medians[piece] = log_median
    fill_lognormal_tails(ends[:own], medians, 1 / sd, -1.0, mass, unused)
    fill_lognormal_tails(ends[own:last], medians, 1 / sd, 1.0, mass[own + 1 :], unused)
    mass[own] = 1 - (mass[own - 1] if own else 0.0) - (mass[own + 1] if own < last else 0.0)
    for piece in range(own - 1, 0, -1):
        mass[piece] -= mass[piece - 1]
    for piece in range(own + 1, last):
        mass[piece] -= mass[piece + 1]


@no_alloc_exact
def _fill_totals(
    member: int,
    members: int,
    choices: Choices,
    log_median: Array,
    shock_sd: float,
    parts: Array,
    intervals: Intervals,
    scratch: Array,
) -> None:
    """The owners are divided among `parts` in one way, whatever the number of members."""
    mass, earned, houses, offsets = scratch[0], scratch[1], intervals.houses, intervals.offsets
    for j in range(log_median.size):
        if j % len(parts) % members != member:
            continue
        totals, count, own = parts[j % len(parts)], _fill_intervals(j, choices, intervals), 0
        while own < count and houses[own] < j:
            own += 1
        ends = intervals.ends[:count]
        _fill_masses(ends, own, log_median[j], shock_sd, mass, scratch)
        # Weighted by income, a log-normal is another one with a higher median.
        _fill_masses(ends, own, log_median[j] + shock_sd * shock_sd, shock_sd, earned, scratch)
        mean_income, sold = math.exp(log_median[j] + 0.5 * shock_sd * shock_sd), 0.0
        for piece in range(ends.size):
            k = np.uint32(houses[piece])
            totals[2, k] += mean_income * earned[piece] + mass[piece] * offsets[piece]
            if k != j:
                sold += mass[piece]
                totals[1, k] += mass[piece]
        totals[0, j] = sold


def _allocate(
    member: int, members: int, choices: Choices, log_median: Array, shock_sd: float, parts: Array
) -> None:
    space = Intervals.empty(log_median.size), np.empty((4, log_median.size))
    _fill_totals(member, members, choices, log_median, shock_sd, parts, *space)


def allocate(choices: Choices, log_median: Array, shock_sd: float) -> Array:
    """Rows, by type and as shares of one type: sellers, buyers, residents' total consumption."""
    parts = np.zeros((MOST_THREADS, 3, log_median.size))
    runner(log_median.size)(_allocate, choices, log_median, shock_sd, parts)
    return np.asarray(parts.sum(axis=0))


@no_alloc_exact
def _fill_variations(
    incomes: Array, before: Array, after: Array, quality_gain: Array, rho: float, gains: Array
) -> None:
    for i in range(incomes.size):
        gains[i] = variation(incomes[i], before[i], after[i], quality_gain[i], rho)


def variations_at(
    j: int, incomes: Array, old: Choices, new: Choices, rho: float
) -> tuple[Array, IntArray, IntArray]:
    """For owners of j at each of `incomes`: the gain, the old house and the new house."""
    old_houses, before = choices_by_income(j, incomes, old)
    new_houses, after = choices_by_income(j, incomes, new)
    quality_gain, gains = old.quality[new_houses] - old.quality[old_houses], np.empty(incomes.size)
    _fill_variations(incomes, before, after, quality_gain, rho, gains)
    return gains, old_houses, new_houses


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
    space = Intervals.empty(log_median.size), Intervals.empty(log_median.size)
    _fill_gains(member, members, old, new, log_median, sd, rho, totals, *space)


@no_alloc_exact
def _fill_gains(
    member: int,
    members: int,
    old: Choices,
    new: Choices,
    log_median: Array,
    sd: float,
    rho: float,
    totals: Array,
    old_intervals: Intervals,
    new_intervals: Intervals,
) -> None:
    (old_ends, old_houses, before), (new_ends, new_houses, after) = old_intervals, new_intervals
    for j in range(member, log_median.size, members):
        _fill_intervals(j, old, old_intervals)
        _fill_intervals(j, new, new_intervals)
        a = b = 0
        lower, top = -_REACH, _REACH + sd
        while lower < top:
            end = old_ends[a] if old_ends[a] < new_ends[b] else new_ends[b]
            upper = (math.log(end) - log_median[j]) / sd
            upper = upper if upper < top else top
            if upper > lower:
                cash = after[b] - before[a]
                better = old.quality[new_houses[b]] - old.quality[old_houses[a]]
                mass = _mass_between(lower, upper)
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
                    richer = _mass_between(even, upper)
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
