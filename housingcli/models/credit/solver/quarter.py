"""One quarter's equilibrium, given next quarter's policy.

A trial position (h, d, k) fixes next quarter's states, and so five expectations, which give q, R,
cs, c and mu in closed form. Newton's method then moves the position until the borrower's budget
and the goods market hold, and either the constraint binds or its multiplier is zero.
"""

import math

from housingcli.models.credit import equations
from housingcli.models.credit.equations import Economy, Expected, total_resources, unit_outputs
from housingcli.models.credit.solver.economy import Axes
from housingcli.models.credit.solver.interpolation import (
    CHANCE,
    COORDINATE,
    LEVEL,
    PLACE,
    interpolate,
    locate,
)
from housingcli.numerics import Array
from housingcli.runtime.jit import inlined, no_alloc

PRICE, CONSUMPTION, SAVER_CONSUMPTION, INTEREST, MULTIPLIER, SLACK, BUDGET, GOODS = range(8)
OUTCOMES = 8
"""What a trial position implies. The first three are the policy; the last two should be zero."""
NOW, SLOPES = 0, 1
"""The rows of `work`: the outcomes, then their derivatives in h, d and k."""

State = tuple[float, float, float, float]
"""The state of a quarter: A, Z, and the houses and cash that a borrower brings into it."""
Triple = tuple[float, float, float]

_MOST_STEPS = 60
_DIFFERENCE = 1e-7


@no_alloc
def _try_position(
    e: Economy, axes: Axes, policy: Array, state: State, position: Triple, ahead: Array, out: Array
) -> bool:
    """Fills `out` and `ahead`. False if the position leaves no positive prices or consumption."""
    productivity, resources, houses, cash = state
    h, d, k = position
    y, ys = unit_outputs(e, h, k)
    for j in range(ahead.shape[0]):
        a = axes.lowest + axes.step * ahead[j, LEVEL]
        ahead[j, COORDINATE] = (
            math.log(total_resources(e, a, y, ys, k)) - axes.centre
        ) / axes.width
    for j in range(ahead.shape[0]):
        to = ahead[j]
        a = axes.lowest + axes.step * to[LEVEL]
        place = locate(policy, axes.wealth, int(to[LEVEL]), to[COORDINATE], h, a * y - d, to[PLACE])
        if math.isnan(place):
            return False
        to[PLACE] = place

    goods = house = output = saver_goods = saver_house = saver_output = 0.0
    for j in range(ahead.shape[0]):
        to = ahead[j]
        a = axes.lowest + axes.step * to[LEVEL]
        q, c, cs = interpolate(policy, int(to[LEVEL]), to[COORDINATE], to[PLACE])
        if not (c > 0 and cs > 0):
            return False
        weight, saver_weight = to[CHANCE] / c, to[CHANCE] / cs
        goods, house, output = goods + weight, house + weight * q, output + weight * a
        saver_goods += saver_weight
        saver_house += saver_weight * q
        saver_output += saver_weight * a
    borrower, saver = (
        Expected(goods, house, output),
        Expected(saver_goods, saver_house, saver_output),
    )

    cs = equations.saver_consumption(e, saver, ys, k)
    interest = equations.gross_interest(e, saver, cs)
    q, b = equations.saver_house_price(e, saver, cs, ys, h), d / interest
    housing_tax, debt_tax = equations.tax_rates(e, productivity)
    on_debt = equations.cost_of_debt(e, borrower, interest, debt_tax)
    on_housing = equations.return_on_housing(e, borrower, q, y, h)
    c = equations.borrower_consumption(e, on_housing, on_debt, housing_tax)
    out[PRICE], out[CONSUMPTION], out[SAVER_CONSUMPTION], out[INTEREST] = q, c, cs, interest
    out[MULTIPLIER] = equations.collateral_multiplier(c, on_debt)
    out[SLACK] = equations.collateral_slack(e, b, q, h)
    out[BUDGET] = equations.borrower_overspend(c, b, q, h, houses, cash)
    out[GOODS] = equations.excess_demand_for_goods(e, c, cs, k, resources)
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


@no_alloc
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


@no_alloc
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


@no_alloc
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
