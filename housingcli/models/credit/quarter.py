"""One quarter's equilibrium, given next quarter's policy.

A trial position (h, d, k) fixes next quarter's states, and so five expectations, which give q, R,
cs, c and mu in closed form. Newton's method then moves the position until the borrower's budget
and the goods market hold, and either the constraint binds or its multiplier is zero.
"""

import math

from housingcli.models.credit.economy import Axes, Economy
from housingcli.models.credit.interpolation import (
    CHANCE,
    COORDINATE,
    LEVEL,
    PLACE,
    inlined,
    interpolate,
    lean,
    locate,
)
from housingcli.numerics import Array

PRICE, CONSUMPTION, SAVER_CONSUMPTION, INTEREST, MULTIPLIER, SLACK, BUDGET, GOODS = range(8)
OUTCOMES = 8
"""What a trial position implies. The first three are the policy; the last two should be zero."""
NOW, SLOPES = 0, 1
"""Rows of `work`: the outcomes, then their derivatives in h, d and k."""

State = tuple[float, float, float, float]
"""A, Z, and the houses and cash that a borrower brings into the quarter."""
Triple = tuple[float, float, float]

_MOST_STEPS = 60
_DIFFERENCE = 1e-7


@inlined
def lean_of(e: Economy, productivity: float) -> float:
    """What the elasticities multiply: equations (16), (26) and (27)."""
    return (productivity - 1) * (e.in_booms if productivity > 1 else e.in_slumps)


@inlined
def unit_outputs(e: Economy, h: float, k: float) -> tuple[float, float]:
    """A borrower's and a saver's output at a productivity of 1."""
    hs = (1 - e.n * h) / (1 - e.n)
    return h**e.gamma, math.exp(e.gamma_saver * math.log(hs) + e.alpha * math.log(k))


@lean
def _try_position(
    e: Economy, axes: Axes, policy: Array, state: State, position: Triple, ahead: Array, out: Array
) -> bool:
    """Fills `out` and `ahead`. False if the position leaves no positive prices or consumption."""
    productivity, resources, houses, cash = state
    h, d, k = position
    y, ys = unit_outputs(e, h, k)
    gdp, kept = e.n * y + (1 - e.n) * ys, (1 - e.n) * (1 - e.delta) * k
    for j in range(ahead.shape[0]):
        a = axes.lowest + axes.step * ahead[j, LEVEL]
        ahead[j, COORDINATE] = (math.log(a * gdp + kept) - axes.centre) / axes.width
    for j in range(ahead.shape[0]):
        to = ahead[j]
        a = axes.lowest + axes.step * to[LEVEL]
        place = locate(policy, axes.wealth, int(to[LEVEL]), to[COORDINATE], h, a * y - d, to[PLACE])
        if math.isnan(place):
            return False
        to[PLACE] = place

    # Each group's expected marginal utility: alone, times the price, and times productivity.
    u = uq = ua = us = usq = usa = 0.0
    for j in range(ahead.shape[0]):
        to = ahead[j]
        a = axes.lowest + axes.step * to[LEVEL]
        q, c, cs = interpolate(policy, int(to[LEVEL]), to[COORDINATE], to[PLACE])
        if not (c > 0 and cs > 0):
            return False
        weight, saver_weight = to[CHANCE] / c, to[CHANCE] / cs
        u, uq, ua = u + weight, uq + weight * q, ua + weight * a
        us, usq, usa = us + saver_weight, usq + saver_weight * q, usa + saver_weight * a

    on_capital = usa * e.alpha * ys / k + us * (1 - e.delta)
    cs, interest = 1 / (e.beta_saver * on_capital), on_capital / us
    q = (usq + usa * e.gamma_saver * ys * (1 - e.n) / (1 - e.n * h)) / on_capital
    leaning, b = lean_of(e, productivity), d / interest
    on_debt = e.beta * interest * (1 + e.debt_elasticity * leaning) * u
    on_housing = e.beta * (uq + ua * e.gamma * y / h) / q
    c = (1 + e.housing_elasticity * leaning - e.m) / (on_housing - e.m * on_debt)
    out[PRICE], out[CONSUMPTION], out[SAVER_CONSUMPTION], out[INTEREST] = q, c, cs, interest
    out[MULTIPLIER], out[SLACK] = 1 - on_debt * c, e.m - b / (q * h)
    out[BUDGET] = (c - b - cash) / q + h - houses
    out[GOODS] = (e.n * c + (1 - e.n) * (cs + k)) / resources - 1
    return bool(0 < c < math.inf and 0 < q < math.inf)


@inlined
def _cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def _slopes(work: Array, outcome: int) -> Triple:
    return work[SLOPES, outcome], work[SLOPES + 1, outcome], work[SLOPES + 2, outcome]


@inlined
def _predict(work: Array, outcome: int, step: Triple) -> float:
    slopes = _slopes(work, outcome)
    now: float = work[NOW, outcome]
    return now + slopes[0] * step[0] + slopes[1] * step[1] + slopes[2] * step[2]


@lean
def _newton_step(work: Array, binds: bool) -> Triple:
    third = SLACK if binds else MULTIPLIER
    a, b, c = _slopes(work, BUDGET), _slopes(work, GOODS), _slopes(work, third)
    bc, ca, ab = _cross(b, c), _cross(c, a), _cross(a, b)
    scale = -1 / (a[0] * bc[0] + a[1] * bc[1] + a[2] * bc[2])
    x, y, z = work[NOW, BUDGET] * scale, work[NOW, GOODS] * scale, work[NOW, third] * scale
    return (
        x * bc[0] + y * ca[0] + z * ab[0],
        x * bc[1] + y * ca[1] + z * ab[1],
        x * bc[2] + y * ca[2] + z * ab[2],
    )


@lean
def _measure_slopes(
    e: Economy, axes: Axes, policy: Array, state: State, position: Triple, ahead: Array, work: Array
) -> bool:
    h, d, k = position
    for i in range(3):
        # Each nudge leaves the borrower richer, and so is feasible if the position is.
        nudge = _DIFFERENCE * (h if i == 0 else -h * work[NOW, PRICE] if i == 1 else k)
        nearby = h + nudge * (i == 0), d + nudge * (i == 1), k + nudge * (i == 2)
        row = work[SLOPES + i]
        if not _try_position(e, axes, policy, state, nearby, ahead, row):
            return False
        for outcome in range(OUTCOMES):
            row[outcome] = (row[outcome] - work[NOW, outcome]) / nudge
    return True


@lean
def settle(
    e: Economy,
    axes: Axes,
    policy: Array,
    state: State,
    position: Array,
    ahead: Array,
    work: Array,
    tolerance: float,
) -> bool:
    """Move `position` to the equilibrium, and leave the outcomes there in `work`.

    The slopes in `work` are used while they serve; a NaN in the first asks for new ones. The last
    step, which is within `tolerance`, is taken on the slopes alone. On failure `position` is kept.
    """
    h, d, k = position[0], position[1], position[2]
    step, last = (0.0, 0.0, 0.0), math.inf
    for attempt in range(_MOST_STEPS):
        trial = h + step[0], d + step[1], k + step[2]
        if not _try_position(e, axes, policy, state, trial, ahead, work[NOW]):
            work[SLOPES, 0] = math.nan
            step = 0.5 * step[0], 0.5 * step[1], 0.5 * step[2]
            if last == math.inf:  # nowhere to retreat to, so deleverage
                h, d = 0.95 * h, d - 0.1 * abs(d)
            continue
        h, d, k = trial
        room, size = min(h, 1 / e.n - h), math.nan
        for fresh in range(2):
            if fresh and not _measure_slopes(e, axes, policy, state, trial, ahead, work):
                break
            step = _newton_step(work, True)
            if _predict(work, MULTIPLIER, step) < 0:
                step = _newton_step(work, False)
            owed = abs(step[1]) / (h * work[NOW, PRICE])
            size = max(abs(step[0]) / room, owed, abs(step[2]) / k)
            if math.isnan(work[SLOPES, 0]):
                size = math.nan
            elif size < 0.1 * last:
                break
        if not size < math.inf:
            break
        if size < tolerance:
            position[0], position[1], position[2] = h + step[0], d + step[1], k + step[2]
            for outcome in range(OUTCOMES):
                work[NOW, outcome] = _predict(work, outcome, step)
            return True
        # Shorter steps late in the search break a cycle between the two sides of the kink.
        share = min(1.0, 0.2 / size) * (0.5 if attempt > 12 and size > 0.7 * last else 1.0)
        step, last = (share * step[0], share * step[1], share * step[2]), size
    work[SLOPES, 0] = math.nan
    return False
